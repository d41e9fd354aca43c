"""`stream.unpack_cells`, compiled. NumPy's calls would cost more than a few cells' peeling."""

from stuffed_iblt.compact.batches import Words
from stuffed_iblt.compact.kernels.machine import WORD_BITS, ZERO, u64
from stuffed_iblt.compiling import inlined, kernel
from stuffed_iblt.rateless.stream import GROUP

_BYTE = u64(8)


@kernel
def unpack_cells(data: bytes, element_bytes: int, tag_bits: int, cells: Words) -> int:
    """Fill `cells`, and return the largest element. The data ends with 8 bytes of padding."""
    bit, width, largest = ZERO, cells.shape[1] - 1, ZERO
    element_bits = _BYTE * u64(element_bytes)
    for first in range(0, len(cells), GROUP):
        for cell in range(first, first + GROUP):
            for w in range(width):
                cells[cell, w] = element = _bits_at(data, bit, element_bits)
                bit, largest = bit + element_bits, max(largest, element)
        for cell in range(first, first + GROUP):
            cells[cell, width] = _bits_at(data, bit, u64(tag_bits)) if tag_bits else ZERO
            bit += u64(tag_bits)
    return largest


@inlined
def _bits_at(data: bytes, first: int, length: int) -> int:
    word = ZERO
    for i in range(_BYTE):
        word |= u64(data[first // _BYTE + i]) << _BYTE * i
    return word >> first % _BYTE & ~ZERO >> WORD_BITS - length
