"""From the symbols of a difference to its keys: peel the cells, and ask the sums for the rest."""

from itertools import islice, product

import numpy as np

from stuffed_iblt.compact import batches
from stuffed_iblt.compact.batches import Words
from stuffed_iblt.compact.placement import FINGERPRINT_PRIME
from stuffed_iblt.rateless import engine
from stuffed_iblt.rateless.arrays import Batch, Peeling
from stuffed_iblt.rateless.code import SUMS, Code
from stuffed_iblt.rateless.ladders import DENSITY, FIRST_CELL

_GAUGE_END = 8 * FIRST_CELL
# How many of the first cells 1.4 backyards of keys would occupy, and a margin for chance.
_LOADS = 1.4 * SUMS * DENSITY / np.arange(FIRST_CELL, _GAUGE_END)
_MOST_OCCUPIED = np.cumsum(np.append(12, 1 - np.exp(-_LOADS)))
_MOST_READINGS = 4096
_FIRST_ROOM = 8 * FIRST_CELL  # a smaller table would cost more to grow than it saves


class Solver:
    """It takes the symbols in their order, and can be asked for the answer at any time."""

    def __init__(self, code: Code, fingerprint: int) -> None:
        self.code, self.fingerprint = code, fingerprint
        self.sums: Words = np.zeros((0, code.width), np.uint64)
        self.work = Peeling.empty(code.width, _FIRST_ROOM)
        self._subtracted = 0  # how many of the points found have left the sums
        self._tried: tuple[int, int] | None = None

    @property
    def next_cell(self) -> int:
        return self.work.progress.item(0)

    @property
    def found(self) -> int:
        return self.work.progress.item(2)

    def take_sums(self, sums: Words) -> None:
        self.sums = np.concatenate([self.sums, sums])

    def take_cells(self, theirs: Words, ours: Words) -> None:
        """The next cells of the sender, and of the receiver. All are of one frame."""
        if (start := self.next_cell) == len(self.work.cells):
            self.work = self.work.grown(2 * start)
            found = self.work.found().negated()
            engine.add_cells(self.code, found, start, self.work.cells[start:])
        engine.peel(self.code, self.work, theirs, ours)

    def occupied(self, cells: range) -> float:
        """The share of these cells that still hold something."""
        return int(np.count_nonzero(self.work.cells[cells.start : cells.stop, 0])) / len(cells)

    def answer(self) -> Batch | None:
        """The keys and their counts, if all can be found and the fingerprint agrees."""
        state = len(self.sums), self.found
        if state == self._tried or not len(self.sums) or self._is_crowded():
            return None
        engine.add_sums(self.code, self.work.found(self._subtracted).negated(), 0, self.sums)
        self._tried, self._subtracted = state, self.found
        rest = engine.explain(self.code, self.sums)
        if rest is None or not (rest.rows.all() and rest.counts.all()):
            return None
        return self._verified(engine.totalled(self.code, [self.work.found(), rest]))

    def _is_crowded(self) -> bool:
        """Whether the first cells show far more keys than the sums can explain. It saves a try."""
        gauge = self.work.cells[FIRST_CELL : min(self.next_cell, _GAUGE_END), 0]
        return bool(np.count_nonzero(gauge) > _MOST_OCCUPIED[len(gauge)])

    def _verified(self, points: Batch) -> Batch | None:
        """Of the keys that these points may stand for, those with the right fingerprint."""
        code, last_shared = self.code, max(2**self.code.shuffled_bits - self.code.prime + 1, 0)
        plain, shared = points, Batch(points.rows[:0], points.counts[:0])
        if points.rows.min(initial=code.prime) <= last_shared:
            which = points.rows.min(axis=1) <= last_shared
            plain, shared = points.chosen(~which), points.chosen(which)
        rows = engine.keys_at(code, plain.rows)
        if rows is None:
            return None
        keys, counts = Batch(rows, plain.counts), shared.counts
        missing = self.fingerprint - engine.embed(code, keys)[1]
        if not len(counts):
            return None if missing % FINGERPRINT_PRIME else keys
        choices = (islice(code.keys_at(point), 4) for point in shared.rows.tolist())
        for reading in islice(product(*choices), _MOST_READINGS):
            marks = (code.embed(key)[1] * int(c) for key, c in zip(reading, counts, strict=True))
            if (missing - sum(marks)) % FINGERPRINT_PRIME == 0:
                return Batch.joined([keys, Batch(batches.key_rows(reading, code.key_bits), counts)])
        return None
