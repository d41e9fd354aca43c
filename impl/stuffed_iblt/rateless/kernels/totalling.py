"""`Plain.totalled`, compiled. A hash table with linear probing stands in for the dictionary."""

import numpy as np
from numpy.typing import NDArray

from stuffed_iblt.compact.batches import Counts, Words
from stuffed_iblt.compact.kernels.machine import HALF_WORD, ONE, ZERO, high_product, prefetch, u64
from stuffed_iblt.compiling import inlined, kernel

_LOOKAHEAD = u64(16)


@kernel
def total(rows: Words, counts: Counts, multiplier: int, slots: NDArray[np.uint32]) -> int:
    """Move one row a point to the front, unless its total is 0, and count those.

    A slot holds 0, or the number of a row plus 1. There are more slots than rows.
    """
    size, room = u64(len(rows)), u64(len(slots))
    for k in range(size):
        prefetch(slots, _home(rows, min(k + _LOOKAHEAD, size - ONE), multiplier, room))
        at = _home(rows, k, multiplier, room)
        while slots[at] and not _are_equal(rows, k, slots[at] - ONE):
            at = at + ONE if at + ONE < room else ZERO
        if slots[at]:
            counts[slots[at] - ONE] += counts[k]
            counts[k] = 0
        else:
            slots[at] = k + ONE
    kept = ZERO
    for k in range(size):
        for w in range(rows.shape[1]):
            rows[kept, w] = rows[k, w]
        counts[kept] = count = counts[k]
        kept += u64(count != 0)
    return kept


@inlined
def _home(rows: Words, k: int, multiplier: int, room: int) -> int:
    word = ZERO
    for w in range(rows.shape[1]):
        word = (word ^ word >> HALF_WORD ^ rows[k, w]) * multiplier
    return high_product(word, room)


@inlined
def _are_equal(rows: Words, k: int, other: int) -> bool:
    differences = ZERO
    for w in range(rows.shape[1]):
        differences |= rows[k, w] ^ rows[other, w]
    return differences == ZERO
