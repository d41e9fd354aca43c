"""Updates, a block of keys at a time.

A block's cells are all computed before any is touched. So the hashing can run on vectors, and the
processor then waits for many cache lines at once, not for one after another.
"""

import numpy as np
from numpy.typing import NDArray

from stuffed_iblt.compact.batches import Counts, Words
from stuffed_iblt.compact.kernels.geometry import (
    MARKS,
    Geometry,
    add_marks,
    cell_of,
    geometry_in,
    mark_of,
    scramble_in_loop,
    shuffle,
)
from stuffed_iblt.compact.kernels.machine import ONE, WORD_BITS, ZERO, u64
from stuffed_iblt.compact.kernels.modular import minus, multiply, times
from stuffed_iblt.compact.kernels.vectors import high_products, prefetch_run, subtract
from stuffed_iblt.compiling import inlined, kernel

Regions = NDArray[np.uint8]

BLOCK = u64(256)


@kernel
def add_keys(
    constants: Words,
    table: Words,
    keys: Words,
    counts: Counts,
    block: Words,
    cells: Words,
    lead: int,
) -> int:
    """Add keys to a table, and return the sum of their marks. No counts means all 1.

    `block` has a row for each word of a cell, and three more. It and `cells` are scratch space.
    Sorted keys sweep along the lanes, and then `lead` says how many cells ahead to prefetch.
    """
    g = geometry_in(constants)
    hashes, marks, starts = block[g.words], block[g.words + ONE], block[g.words + u64(2)]
    fingerprint, done, todo = ZERO, ZERO, u64(len(keys)) // g.key_words
    while done < todo:
        size = min(BLOCK, todo - done)
        for j in range(g.degree if lead else ZERO):
            reached = j * g.lane + done * g.lane // todo
            prefetch_run(table, reached + lead, size * g.lane // todo + ONE)
        _cut(g, keys[done * g.key_words :], size, block, hashes)
        _hash(g, size, block[0], hashes, marks, starts)
        for j in range(g.degree):
            for k in range(size):
                cells[j, k] = cell_of(g, starts[k], hashes[k], j)
            # Apart, so that cells of one word do not pay for a multiplication by 1.
            for k in range(size if g.words > ONE else ZERO):
                cells[j, k] *= g.words
        if len(counts):
            share = counts[done : done + size]
            for w in range(g.words):
                multiply(block[w], share, g.limb if w else g.first)
            multiply(marks, share, MARKS)
        _scatter(g, table, size, block, cells)
        fingerprint, done = add_marks(fingerprint, marks, size), done + size
    return fingerprint


@inlined
def _cut(g: Geometry, keys: Words, size: int, block: Words, tail_hashes: Words) -> None:
    """Heads go to the block's first row, and limbs to the rows after it."""
    for k in range(size):
        block[0, k] = keys[k * g.key_words] & ~ZERO >> WORD_BITS - g.head_bits
        tail_hashes[k] = g.salt
    for w in range(ONE, g.words):
        at, shift = divmod(g.head_bits + (w - ONE) * g.limb_bits, WORD_BITS)
        for k in range(size):
            limb = keys[k * g.key_words + at] >> shift
            if shift + g.limb_bits > WORD_BITS:
                limb |= keys[k * g.key_words + at + ONE] << WORD_BITS - shift
            block[w, k] = limb = limb & (ONE << g.limb_bits) - ONE
            tail_hashes[k] = scramble_in_loop(g, tail_hashes[k] ^ limb)


@inlined
def _hash(g: Geometry, size: int, heads: Words, hashes: Words, marks: Words, starts: Words) -> None:
    """Most of `Placement.footprint`. Heads become first words, and the tails' hashes digests."""
    for k in range(size):
        marks[k] = shuffle(g, heads[k] ^ hashes[k])
    for k in range(size):
        hi = high_products(marks[k], g.per_radix)  # at most 1 too small
        lo = marks[k] - hi * g.radix
        hi, lo = hi + u64(lo >= g.radix), min(lo, lo - g.radix)
        heads[k], starts[k], hashes[k] = ONE + g.span * lo, hi * g.stride, hashes[k] ^ lo
    for k in range(size):
        hashes[k] = scramble_in_loop(g, hashes[k])
    for k in range(size):
        marks[k] = mark_of(g, hashes[k], marks[k])


@inlined
def _scatter(g: Geometry, table: Words, size: int, block: Words, cells: Words) -> None:
    for w in range(g.words):
        words, column, q = block[w], table[w:], g.limb.q if w else g.first.q
        for k in range(size):
            words[k] = q - words[k]
        for j in range(g.degree):
            subtract(column, cells[j], words, size, q)


@kernel
def find_regions(constants: Words, keys: Words, shift: int, regions: Regions) -> None:
    """For each one-word key, the part of a lane that it starts in: the top bits of its shuffle."""
    g = geometry_in(constants)
    for k in range(u64(len(keys))):
        regions[k] = shuffle(g, keys[k] ^ g.salt) >> shift


@kernel
def sort_by_region(
    regions: Regions,
    keys: Words,
    counts: Counts,
    into_keys: Words,
    into_counts: Counts,
    ends: Words,
) -> None:
    """A counting sort. `ends` has a zero for each region, and one more."""
    for region in regions:
        ends[region + ONE] += ONE
    for region in range(ONE, u64(len(ends))):
        ends[region] += ends[region - ONE]
    for k in range(u64(len(keys))):
        at = ends[regions[k]]
        into_keys[at], ends[regions[k]] = keys[k], at + ONE
        if len(counts):
            into_counts[at] = counts[k]


@kernel
def add_multiple(constants: Words, table: Words, other: Words, factors: Words) -> None:
    """Add a multiple of `other`, given minus the factor, lifted, for the first word and a limb."""
    g = geometry_in(constants)
    for at in range(ZERO, u64(len(table)), g.words):
        table[at] = minus(table[at], times(other[at], factors[0], g.first), g.first.q)
        for w in range(at + ONE, at + g.words):
            table[w] = minus(table[w], times(other[w], factors[-1], g.limb), g.limb.q)
