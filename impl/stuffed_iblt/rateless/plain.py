"""The rateless sketch's loops in ordinary Python: slow, and the same results as `kernels`."""

from collections.abc import Iterable, Sequence

import numpy as np

from sketch_spec import Multiset
from stuffed_iblt.compact.batches import Words, key_integers, key_rows
from stuffed_iblt.compact.placement import FINGERPRINT_PRIME, WORD
from stuffed_iblt.rateless import backyard, stream
from stuffed_iblt.rateless.arrays import (
    IDLE,
    OPENING_SHIFT,
    SPENT,
    WAITING,
    Batch,
    Peeling,
    difference,
    total,
)
from stuffed_iblt.rateless.code import Code, Point
from stuffed_iblt.rateless.ladders import FIRST_CELL, cells_in, frame_of


class Plain:
    """The loops that `engine` lists, for one code."""

    def __init__(self, code: Code) -> None:
        self.code = code

    def embed(self, keys: Batch) -> tuple[Words, int]:
        embedded = [self.code.embed(key) for key in key_integers(keys.rows)]
        counts = keys.each_count().tolist()
        fingerprint = sum(count * mark for (_, mark), count in zip(embedded, counts, strict=True))
        return self._rows([point for point, _ in embedded]), fingerprint % FINGERPRINT_PRIME

    def keys_at(self, points: Words) -> Words | None:
        keys = [next(self.code.keys_at(point), None) for point in points.tolist()]
        known = [key for key in keys if key is not None]
        return key_rows(known, self.code.key_bits) if len(known) == len(keys) else None

    def add_sums(self, points: Batch, first: int, sums: Words) -> None:
        p, xs, counts = self.code.prime, points.rows[:, 0].tolist(), points.each_count().tolist()
        starts = [count * pow(x, first, p) for count, x in zip(counts, xs, strict=True)]
        for i in range(self.code.width):
            factors = points.rows[:, i].tolist() if i else [1] * len(xs)
            terms = [start * factor for start, factor in zip(starts, factors, strict=True)]
            for j in range(len(sums)):
                terms = [term * x % p for term, x in zip(terms, xs, strict=True)]
                sums[j, i] = (sums.item(j, i) + sum(terms)) % p

    def add_cells(self, points: Batch, first: int, cells: Words) -> None:
        among = range(first, first + len(cells))
        for point, count in zip(points.rows.tolist(), points.each_count().tolist(), strict=True):
            digest = self.code.digest(point)
            for cell in self.code.cells_of(digest, among):
                self._add(cells[cell - first], point, digest, count)

    def _add(self, contents: Words, point: Point, digest: int, count: int) -> None:
        for i, element in enumerate(point):
            contents[i] = (contents.item(i) + count * element) % self.code.prime
        contents[-1] = (contents.item(-1) + count * self.code.tag(digest)) % WORD

    def unpack_cells(self, frame: int, data: bytes) -> Words:
        return stream.unpack_cells(self.code, frame, data)

    def peel(self, work: Peeling, theirs: Words, ours: Words) -> None:
        """Let the cells arrive one at a time, so that it never matters how they were fed.

        A crowded cell that is tested again and again passes in the end, by accident. So only the
        newest two frames are tested, and an older one once the frame after it has begun to peel.
        """
        arrived, floor, _ = work.progress.tolist()
        end, field = arrived + len(theirs), (self.code.prime, self.code.width)
        waiting = work.cells[arrived:end]
        waiting[:] = total(waiting, difference(theirs, ours, *field), *field)
        for newest in range(arrived, end):
            if newest == cells_in(frame_of(newest)).start:
                floor = max(newest // 2, FIRST_CELL)
            self._drain(work, [newest], floor, newest)
            while floor > FIRST_CELL and work.spent[frame_of(floor)] >= floor >> OPENING_SHIFT:
                floor //= 2
                self._drain(work, range(floor, 2 * floor), floor, newest)
        work.progress[:2] = end, floor

    def _drain(self, work: Peeling, cells: Iterable[int], floor: int, newest: int) -> None:
        """Peel these cells, and all that this frees.

        No cell is peeled twice. So a false peel cannot start a loop: it wastes its cell, and leaves
        the negative of a stray point in the others, to be found like any other entry.
        """
        stack: list[int] = []

        def wake(cell: int) -> None:
            if floor <= cell <= newest and work.states[cell] == IDLE:
                work.states[cell] = WAITING
                stack.append(cell)

        for cell in cells:
            wake(cell)
        while stack:
            work.states[cell := stack.pop()] = IDLE
            if not (entry := self.code.sole_entry(cell, work.cells[cell].tolist())):
                continue
            point, count = entry
            digest = self.code.digest(point)
            places = list(self.code.cells_of(digest, range(FIRST_CELL, len(work.cells))))
            if any(self._is_vacant(work, place) for place in places if place <= newest):
                continue
            work.states[cell] = SPENT
            work.spent[frame_of(cell)] += 1
            work.points[work.progress[2]], work.counts[work.progress[2]] = point, count
            work.progress[2] += 1
            for place in places:
                self._add(work.cells[place], point, digest, -count)
                wake(place)

    @staticmethod
    def _is_vacant(work: Peeling, cell: int) -> bool:
        """No true key lands in an empty cell, unless a false peel emptied it."""
        return bool(work.cells[cell, 0] == 0 and work.states[cell] != SPENT)

    def explain(self, sums: Words) -> Batch | None:
        entries = backyard.explain(sums.T.tolist(), self.code.prime)
        if entries is None:
            return None
        return Batch(self._rows(list(entries)), np.array(list(entries.values()), np.int64))

    def totalled(self, batches: list[Batch]) -> Batch:
        """A total too large for the array wraps round, and the fingerprint refuses it."""
        rows, counts = Batch.joined(batches)
        totals = Multiset(zip(key_integers(rows), counts.tolist(), strict=True))
        wrapped = np.array([count % WORD for count in totals.values()], np.uint64)
        return Batch(key_rows(totals, 64 * self.code.width), wrapped.view(np.int64))

    def _rows(self, points: Sequence[Point]) -> Words:
        return np.array(points, np.uint64).reshape(-1, self.code.width)
