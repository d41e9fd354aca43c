"""The roots of a polynomial, with one exponentiation.

The prime is 2¹⁶k + 1, so xᵏ is one of the 2¹⁶ roots of unity for every x: a 16-bit label. Sixteen
squarings take the label to 1. Going back from there, each square root has two signs, and a gcd
sorts the polynomial's roots by that sign. Roots that share a whole label are shifted and tried
again. Cantor and Zassenhaus use only the first sign, and need an exponentiation for each split.
"""

from typing import NamedTuple

import numpy as np

from stuffed_iblt.compact.batches import Counts, Words
from stuffed_iblt.compact.kernels.machine import ONE, ZERO, u64
from stuffed_iblt.compact.kernels.modular import Modulus, minus
from stuffed_iblt.compiling import inlined, kernel, subroutine
from stuffed_iblt.rateless.code import SUMS
from stuffed_iblt.rateless.kernels.field import lifted, plus, power
from stuffed_iblt.rateless.kernels.labels import LEVELS, ROWS, label, terms_for
from stuffed_iblt.rateless.kernels.polynomials import (
    FOLD,
    copy,
    divide,
    gcd,
    make_monic,
    multiply,
    reduce,
    shift_by_one,
)

ROOM = SUMS + 2
_MOST_SHIFTS = 1024  # ends the search on any input; honest sums need one or none


class Workshop(NamedTuple):
    """A constant table, and scratch space."""

    twiddles: Words
    labels: Words  # xᵏ and its repeated squares, modulo the polynomial
    factors: Words  # a stack, whose top is being split
    notes: Counts  # for each factor: its size, its level, and the exponent of its label there
    folds: Words
    spare: Words

    @staticmethod
    def of(twiddles: Words) -> "Workshop":
        shapes = (LEVELS + 1, ROOM), (LEVELS + 2, ROOM), (ROOM, FOLD), (ROWS, 2 * ROOM)
        labels, factors, folds, spare = (np.empty(shape, np.uint64) for shape in shapes)
        notes = np.empty((len(factors), 3), np.int64)
        return Workshop(twiddles, labels, factors, notes, folds, spare)


@kernel
def find_roots(
    f: Words, size: int, unity: int, field: Modulus, shop: Workshop, roots: Words
) -> int:
    """Put the distinct roots of f, lifted, in `roots` and count them. `unity` has order 2¹⁶.

    A factor whose roots share a label waits in f, and is split after the others.
    """
    found, shift = 0, ZERO
    if size < 2 or f[size - 1] == ZERO:
        return found
    make_monic(f, size, field)
    while size > 1 and shift < _MOST_SHIFTS:
        if f[0] and label(f, size, field, shop.twiddles, shop.spare, shop.labels):
            # By Fermat, the part where the last label is 1 has each root of f once.
            terms = terms_for(size)
            size = _part_where(LEVELS, lifted(ONE, field), f, size, terms, field, shop)
            height = _push(f, size, LEVELS, 0, 0, shop)
            f[0], size = lifted(ONE, field), 1
            while height:
                height -= 1
                factor, length = shop.factors[height], shop.notes[height, 0]
                if length == 2:
                    roots[found] = minus(lifted(shift, field), factor[0], field.q)
                    found += 1
                elif shop.notes[height, 1] == 0:
                    size = multiply(f, size, factor, length, field, shop.spare[0])
                else:
                    height = _split(height, terms, unity, field, shop)
        shift_by_one(f, size, field)
        shift += ONE
    return found


@inlined
def _split(height: int, terms: int, unity: int, field: Modulus, shop: Workshop) -> int:
    """Replace the factor at this height by its parts for the two signs, and return the height."""
    size, level, root = shop.notes[height, 0], shop.notes[height, 1] - 1, shop.notes[height, 2] // 2
    factor, part = shop.spare[2], shop.spare[3]
    copy(shop.factors[height], size, factor)
    copy(factor, size, part)
    taken = _part_where(level, power(unity, u64(root), field), part, size, terms, field, shop)
    divide(factor, size, part, taken, field, shop.spare[0])
    height = _push(part, taken, level, root, height, shop)
    other_root = root + 2 ** (LEVELS - 1)
    return _push(factor[taken - 1 :], size - taken + 1, level, other_root, height, shop)


@subroutine
def _part_where(
    level: int, value: int, f: Words, size: int, terms: int, field: Modulus, shop: Workshop
) -> int:
    """Cut f down to the roots at which a label has this value, and return its size.

    Labels are held times R = xᴺ - 1, so the value is too.
    """
    gap = shop.spare[1]
    copy(shop.labels[level], terms, gap)
    gap[0], gap[terms] = plus(gap[0], value, field), minus(ZERO, value, field.q)
    reduce(gap, terms + 1, f, size, field, shop.folds)
    return gcd(f, size, gap, size - 1, field)


@inlined
def _push(factor: Words, size: int, level: int, exponent: int, height: int, shop: Workshop) -> int:
    if size == 1:
        return height
    copy(factor, size, shop.factors[height])
    shop.notes[height, 0], shop.notes[height, 1], shop.notes[height, 2] = size, level, exponent
    return height + 1
