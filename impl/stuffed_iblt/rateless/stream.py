"""Symbols as bytes: version 1 of the stream's format.

A header, the power sums, and then frame after frame of cells. Each of those ends with a checksum of
the seed and all bytes before it.
"""

import hashlib
import struct
import zlib

import numpy as np
from numpy.typing import NDArray

from sketch_spec import DecodeError
from stuffed_iblt.compact.batches import Words
from stuffed_iblt.compact.layout import CHECKSUM
from stuffed_iblt.compact.placement import FINGERPRINT_PRIME
from stuffed_iblt.rateless.code import Code
from stuffed_iblt.rateless.ladders import cells_in

MAGIC = b"\x89RS"
VERSION = 1
# Magic, version; key bits, limit, a hash of the seed; fingerprint.
HEADER = struct.Struct("<3sB" + "HI2s" + "Q")
HEADER_BYTES = HEADER.size + CHECKSUM.size
GROUP = 8  # cells travel in eights, so that their tags fill whole bytes


class StreamError(DecodeError, ValueError):
    """A stream is damaged, cut short, or made with other parameters."""


def first_checksum(code: Code) -> int:
    return zlib.crc32(code.seed.to_bytes(8, "little"))


def _seed_hash(seed: int) -> bytes:
    return hashlib.shake_128(b"rateless stream 1" + seed.to_bytes(8, "little")).digest(2)


def header(code: Code, fingerprint: int) -> bytes:
    return HEADER.pack(
        MAGIC, VERSION, code.key_bits, code.limit, _seed_hash(code.seed), fingerprint
    )


def require_known_format(data: bytes, magic: bytes = MAGIC, kind: str = "stream") -> None:
    """Refuse as soon as the first bytes allow."""
    if not magic.startswith(data[: len(magic)]):
        raise StreamError(f"not a rateless {kind}: it starts with {data[:16]!r}, not {magic!r}")
    if len(data) > len(magic) and data[len(magic)] != VERSION:
        raise StreamError(
            f"the {kind} has format version {data[len(magic)]}, and this release reads only "
            f"{VERSION}: it is damaged, or it needs a newer release of stuffed-iblt"
        )


def read_header(code: Code, data: bytes) -> int:
    """Check a header and its checksum against the receiver's code, and return the fingerprint."""
    require_known_format(data)
    _, _, key_bits, limit, seed_hash, fingerprint = HEADER.unpack_from(data)
    for name, theirs, ours in ("key_bits", key_bits, code.key_bits), ("limit", limit, code.limit):
        if theirs != ours:
            raise StreamError(f"the stream has {name}={theirs}, not {ours}, or it is damaged")
    if seed_hash != _seed_hash(code.seed):
        raise StreamError(f"the stream has another seed than {code.seed}, or it is damaged")
    (checksum,) = CHECKSUM.unpack_from(data, HEADER.size)
    if checksum != zlib.crc32(data[: HEADER.size], first_checksum(code)):
        raise StreamError("the stream's header is damaged, or it has another seed")
    if fingerprint >= FINGERPRINT_PRIME:
        raise StreamError("the stream is damaged: its fingerprint is out of range")
    return int(fingerprint)


def sum_bytes(code: Code) -> int:
    return code.width * code.element_bytes


def group_bytes(code: Code, frame: int) -> int:
    return GROUP * sum_bytes(code) + code.tag_bits(frame)


def step_in(frame: int) -> int:
    """A receiver tries to finish after so many cells, and so reads under 1% more than it needs."""
    return max(len(cells_in(frame)) // 128, GROUP)


def require_in_range(code: Code, largest_element: int) -> None:
    if largest_element >= code.prime:
        raise StreamError("the stream is damaged: a value is out of range")


def pack_sums(code: Code, sums: Words) -> bytes:
    return _low_bytes(sums, code.element_bytes).tobytes()


def unpack_sums(code: Code, data: bytes) -> Words:
    elements = _words(np.frombuffer(data, np.uint8).reshape(-1, code.element_bytes))
    require_in_range(code, int(elements.max(initial=0)))
    return elements.reshape(-1, code.width)


def pack_cells(code: Code, frame: int, cells: Words) -> bytes:
    """Each group has the elements of its cells, and then their tags, lowest bit first."""
    groups, bits = len(cells) // GROUP, code.tag_bits(frame)
    elements = _low_bytes(cells[:, :-1], code.element_bytes).reshape(groups, -1)
    tags = (cells[:, -1:] >> np.arange(bits, dtype=np.uint64)).astype(np.uint8) & 1
    packed = np.packbits(tags.reshape(groups, GROUP * bits), axis=1, bitorder="little")
    return np.hstack([elements, packed]).tobytes()


def unpack_cells(code: Code, frame: int, data: bytes) -> Words:
    groups = np.frombuffer(data, np.uint8).reshape(-1, group_bytes(code, frame))
    split, bits = GROUP * sum_bytes(code), code.tag_bits(frame)
    cells = np.zeros((GROUP * len(groups), code.width + 1), np.uint64)
    cells[:, :-1] = unpack_sums(code, groups[:, :split].tobytes())
    if bits:
        tags = np.unpackbits(groups[:, split:], axis=1, bitorder="little").reshape(-1, bits)
        cells[:, -1] = _words(np.packbits(tags, axis=1, bitorder="little"))
    return cells


def _low_bytes(words: Words, size: int) -> NDArray[np.uint8]:
    return np.ascontiguousarray(words, "<u8").view(np.uint8).reshape(-1, 8)[:, :size]


def _words(rows: NDArray[np.uint8]) -> Words:
    padded = np.zeros((len(rows), 8), np.uint8)
    padded[:, : rows.shape[1]] = rows
    return padded.view("<u8")[:, 0].astype(np.uint64, copy=False)
