"""The compiled loops, behind a class that allocates for them. Importing this loads Numba."""

import secrets
from functools import cache
from itertools import count

import numpy as np

from stuffed_iblt.compact.batches import Counts, Words
from stuffed_iblt.compact.kernels.machine import u64
from stuffed_iblt.rateless import stream
from stuffed_iblt.rateless.arrays import Batch, Peeling
from stuffed_iblt.rateless.code import SUMS, Code
from stuffed_iblt.rateless.kernels import (
    backyard,
    encoding,
    labels,
    peeling,
    roots,
    totalling,
    transform,
    unpacking,
)
from stuffed_iblt.rateless.kernels.geometry import Geometry

# No result depends on it. Made from the seed, it would let a sender aim many points at one slot.
_SCATTER = u64(secrets.randbits(64) | 1)


class Kernels:
    """The twin of `Plain`."""

    def __init__(self, code: Code) -> None:
        self.code = code
        self.geometry = Geometry.of(code)

    def embed(self, keys: Batch) -> tuple[Words, int]:
        points = np.empty(keys.rows.shape, np.uint64)
        return points, encoding.embed(self.geometry, *_flat(keys), points.reshape(-1))

    def keys_at(self, points: Words) -> Words | None:
        keys = np.empty(points.shape, np.uint64)
        possible = encoding.unembed(self.geometry, points.reshape(-1), keys.reshape(-1))
        top_bits = self.code.key_bits - 64 * (self.code.width - 1)
        return keys if possible and int(keys[:, -1].max(initial=0)) >> top_bits == 0 else None

    def add_sums(self, points: Batch, first: int, sums: Words) -> None:
        # The padding keeps the rows out of each other's cache sets.
        scratch = np.empty((encoding.STRIDE + self.code.width, encoding.BLOCK + 8), np.uint64)
        powers, terms = scratch[: encoding.STRIDE], scratch[encoding.STRIDE :]
        encoding.add_sums(self.geometry, *_flat(points), u64(first), sums, powers, terms)

    def add_cells(self, points: Batch, first: int, cells: Words) -> None:
        share = np.empty(cells.shape[1], np.uint64)
        encoding.add_cells(self.geometry, *_flat(points), u64(first), cells, share)

    def unpack_cells(self, frame: int, data: bytes) -> Words:
        code = self.code
        groups = len(data) // stream.group_bytes(code, frame)
        cells = np.empty((stream.GROUP * groups, code.width + 1), np.uint64)
        sizes = code.element_bytes, code.tag_bits(frame)
        stream.require_in_range(code, unpacking.unpack_cells(data + bytes(8), *sizes, cells))
        return cells

    def peel(self, work: Peeling, theirs: Words, ours: Words) -> None:
        spare = np.empty(self.geometry.rungs.shape[1] + self.code.width + 1, np.uint64)
        peeling.peel(self.geometry, work, theirs, ours, spare)

    def explain(self, sums: Words) -> Batch | None:
        field, (reciprocals, unity, twiddles) = self.geometry.field, _constants(self.code.prime)
        rows = np.empty((backyard.ROWS, roots.ROOM), np.uint64)
        sizes = backyard.locators(sums, reciprocals, field, rows)
        if not any(sizes):
            return None
        xs, found, shop = np.empty(SUMS, np.uint64), 0, roots.Workshop.of(twiddles)
        for locator, size in zip(rows, sizes, strict=False):
            if size > 1:  # a constant has no roots, and a call costs microseconds
                found += roots.find_roots(locator, size, unity, field, shop, xs[found:])
        points = Batch(np.empty((found, self.code.width), np.uint64), np.empty(found, np.int64))
        backyard.weigh(xs[:found], sums.T.copy(), field, rows, *points)
        return points

    def totalled(self, batches: list[Batch]) -> Batch:
        rows, counts = Batch.joined(batches)
        slots = np.zeros(3 * len(rows), np.uint32)
        kept = totalling.total(rows, counts, _SCATTER, slots)
        return Batch(rows[:kept], counts[:kept])


def _flat(batch: Batch) -> tuple[Words, Counts]:
    """Numba compiles anew for read-only arrays, so all input is made read-only."""
    rows, counts = batch.rows.reshape(-1), batch.counts.reshape(-1)
    rows.flags.writeable = counts.flags.writeable = False
    return rows, counts


@cache
def _constants(p: int) -> tuple[Words, int, Words]:
    """-1/j for every sum j, a root of unity of order 2¹⁶, and the twiddles. All are lifted."""
    reciprocals = [0, *((-pow(j, -1, p) << 64) % p for j in range(1, SUMS + 1))]
    non_square = next(a for a in count(2) if pow(a, p // 2, p) != 1)
    unity = pow(non_square, p >> labels.LEVELS, p)
    twiddles = transform.twiddles_of(non_square, p)
    return np.array(reciprocals, np.uint64), u64((unity << 64) % p), twiddles
