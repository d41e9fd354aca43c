"""The first symbols of a stream, as one linear state, and how many a capacity needs."""

from __future__ import annotations

import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from math import isqrt

import numpy as np

from stuffed_iblt.compact.batches import Words
from stuffed_iblt.compact.layout import CHECKSUM
from stuffed_iblt.compact.placement import FINGERPRINT_PRIME, WORD
from stuffed_iblt.rateless import engine, stream
from stuffed_iblt.rateless.arrays import Batch, difference, total
from stuffed_iblt.rateless.code import SUMS, Code
from stuffed_iblt.rateless.ladders import FIRST_CELL, cells_in, frame_of
from stuffed_iblt.rateless.solver import Solver


def symbols_for(capacity: int, limit: int) -> int:
    """The length of a prefix that decodes this many keys, in all but one case in a thousand.

    The sums alone have a formula. With cells it is a curve above the measured lengths, which for a
    larger limit allows for the worst counts: multiples of 16, to which check bits are blind.

    >>> symbols_for(100, limit=1), symbols_for(50, limit=9)
    (101, 101)
    """
    sums = capacity * min(limit, 2) + 1
    if sums <= SUMS:
        return sums
    margin = min(14 * isqrt(capacity), 3 * capacity // 4)
    for_false_peels = 0 if limit == 1 else min(capacity, 1_700)
    symbols = capacity * 109 // 100 + margin + for_false_peels
    step = stream.step_in(frame_of(symbols))
    return -(-symbols // step) * step


def _frames(symbols: int) -> Iterator[tuple[int, slice]]:
    """Each frame that has cells among so many symbols, and its rows among those cells."""
    for frame in range(frame_of(symbols - 1) + 1):
        numbers = cells_in(frame)
        yield frame, slice(numbers.start - FIRST_CELL, min(numbers.stop, symbols) - FIRST_CELL)


def prefix_bytes(code: Code, symbols: int) -> int:
    """The length of `Prefix.to_bytes()`. A checksum follows the sums and each whole frame."""
    cells = sum(
        (rows.stop - rows.start) // stream.GROUP * stream.group_bytes(code, frame)
        for frame, rows in _frames(symbols)
    )
    checksums = max(frame_of(symbols) + 1, 0) * CHECKSUM.size
    return stream.HEADER_BYTES + min(symbols, SUMS) * stream.sum_bytes(code) + cells + checksums


@dataclass(eq=False)
class Prefix:
    """The sums take the numbers below the first cell, so n symbols end just before cell n."""

    code: Code
    fingerprint: int
    sums: Words
    cells: Words

    @staticmethod
    def empty(code: Code, symbols: int) -> Prefix:
        sums = np.zeros((min(symbols, SUMS), code.width), np.uint64)
        return Prefix(code, 0, sums, np.zeros((symbols - len(sums), code.width + 1), np.uint64))

    def __len__(self) -> int:
        return len(self.sums) + len(self.cells)

    def add(self, keys: Batch) -> None:
        points, fingerprint = engine.embed(self.code, keys)
        engine.add_sums(self.code, points, 0, self.sums)
        engine.add_cells(self.code, points, FIRST_CELL, self.cells)
        self.fingerprint = (self.fingerprint + fingerprint) % FINGERPRINT_PRIME

    def first(self, symbols: int) -> Prefix:
        sums, cells = self.sums[:symbols], self.cells[: max(symbols - SUMS, 0)]
        return Prefix(self.code, self.fingerprint, sums.copy(), cells.copy())

    def plus(self, factor: int, other: Prefix) -> Prefix:
        fingerprint = (self.fingerprint + factor * other.fingerprint) % FINGERPRINT_PRIME
        sums = self._combined(self.sums, factor, other.sums)
        return Prefix(self.code, fingerprint, sums, self._combined(self.cells, factor, other.cells))

    def _combined(self, mine: Words, factor: int, theirs: Words) -> Words:
        prime, width = self.code.prime, self.code.width
        if abs(factor) != 1:
            moduli = np.array([*[prime] * width, WORD][: mine.shape[1]], object)
            theirs = (theirs.astype(object) * (factor % (prime * WORD)) % moduli).astype(np.uint64)
        return (difference if factor == -1 else total)(mine, theirs, prime, width)

    def solve(self) -> Batch | None:
        solver = Solver(self.code, self.fingerprint)
        solver.take_sums(self.sums)
        for _, rows in _frames(len(self)):
            if answer := solver.answer():
                return answer
            solver.take_cells(self.cells[rows], np.zeros_like(self.cells[rows]))
        return solver.answer()

    def to_bytes(self) -> bytes:
        """The start of the stream that an `Encoder` would give."""
        code, checksum = self.code, stream.first_checksum(self.code)
        parts = [stream.header(code, self.fingerprint), stream.pack_sums(code, self.sums)]
        parts += [stream.pack_cells(code, f, self.cells[rows]) for f, rows in _frames(len(self))]
        for whole in range(max(frame_of(len(self)) + 2, 1)):
            checksum = zlib.crc32(parts[whole], checksum)
            parts[whole] += CHECKSUM.pack(checksum)
        return b"".join(parts)

    @staticmethod
    def from_bytes(code: Code, symbols: int, data: bytes) -> Prefix:
        """For data of the right length."""
        prefix, at = Prefix.empty(code, symbols), stream.HEADER_BYTES
        prefix.fingerprint = stream.read_header(code, data[:at])
        size = len(prefix.sums) * stream.sum_bytes(code)
        prefix.sums[:] = stream.unpack_sums(code, data[at : at + size])
        for frame, rows in _frames(symbols):
            at += size + CHECKSUM.size
            size = (rows.stop - rows.start) // stream.GROUP * stream.group_bytes(code, frame)
            prefix.cells[rows] = stream.unpack_cells(code, frame, data[at : at + size])
        if prefix.to_bytes() != data:
            raise ValueError("the sketch is damaged: a checksum within it does not match")
        return prefix
