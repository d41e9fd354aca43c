"""The arrays that both twins work on. A row is a key, a point, a power sum or a cell."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from stuffed_iblt.compact.batches import Counts, Words
from stuffed_iblt.rateless.ladders import FIRST_CELL, FRAMES

IDLE, WAITING, SPENT = range(3)
# A frame is worth testing once a sixteenth of the next one has been peeled.
OPENING_SHIFT = 4


class Batch(NamedTuple):
    """Keys or points, with a count each or one count for all. Counts past 63 bits are objects."""

    rows: Words
    counts: Counts

    def each_count(self) -> Counts:
        if len(self.counts) == len(self.rows):
            return self.counts
        return np.broadcast_to(self.counts, len(self.rows))

    def negated(self) -> "Batch":
        return Batch(self.rows, -self.counts)

    def chosen(self, which: NDArray[np.bool_]) -> "Batch":
        return Batch(self.rows[which], self.each_count()[which])

    @staticmethod
    def joined(batches: "list[Batch]") -> "Batch":
        rows, counts = zip(*((batch.rows, batch.each_count()) for batch in batches), strict=True)
        return Batch(np.concatenate(rows), np.concatenate(counts))


class Peeling(NamedTuple):
    """A decoding in progress. The first two arrays are indexed by the numbers of the cells."""

    cells: Words  # what has arrived, minus the receiver's own keys and all that were found
    states: NDArray[np.uint8]
    stack: NDArray[np.uint32]  # scratch space for the cells that wait
    points: Words  # what was found
    counts: Counts
    spent: Counts  # how many cells of each frame were peeled
    progress: Counts  # the next cell to arrive, the first cell worth testing, the number found

    @staticmethod
    def empty(width: int, end: int) -> "Peeling":
        return Peeling(
            cells=np.zeros((end, width + 1), np.uint64),
            states=np.zeros(end, np.uint8),
            stack=np.empty(end, np.uint32),
            points=np.empty((end, width), np.uint64),
            counts=np.empty(end, np.int64),
            spent=np.zeros(FRAMES, np.int64),
            progress=np.array([FIRST_CELL, FIRST_CELL, 0], np.int64),
        )

    def grown(self, end: int) -> "Peeling":
        larger, cells, found = (
            Peeling.empty(self.points.shape[1], end),
            len(self.cells),
            self.found(),
        )
        larger.cells[:cells], larger.states[:cells] = self.cells, self.states
        larger.points[: len(found.rows)], larger.counts[: len(found.rows)] = found
        return larger._replace(spent=self.spent, progress=self.progress)

    def found(self, first: int = 0) -> Batch:
        last = self.progress[2]
        return Batch(self.points[first:last], self.counts[first:last])


def difference(a: Words, b: Words, prime: int, width: int) -> Words:
    """a - b for rows of `width` field elements. A tag after them wraps round like any word."""
    result = a - b
    result[:, :width] += (a[:, :width] < b[:, :width]) * np.uint64(prime)
    return result


def total(a: Words, b: Words, prime: int, width: int) -> Words:
    return difference(a, difference(np.zeros_like(b), b, prime, width), prime, width)
