"""The loops of the sketch, each done by whichever twin suits the job.

Loading the kernels takes about a second, and compiling them the first time far longer. So plain
Python does the work until it would have spent that second, and the kernels do it from then on.
The results are the same.
"""

from functools import lru_cache
from typing import TYPE_CHECKING, TypeAlias

from stuffed_iblt.compact.batches import Words
from stuffed_iblt.rateless.arrays import Batch, Peeling
from stuffed_iblt.rateless.code import Code
from stuffed_iblt.rateless.plain import Plain

if TYPE_CHECKING:
    from stuffed_iblt.rateless.kernels import Kernels

Twin: TypeAlias = "Plain | Kernels"

_patience = 1e6  # microseconds of plain Python that this process will still put up with


def twin_for(code: Code, microseconds: float) -> Twin:
    """Who does a job that takes plain Python about so long, for each element of a point."""
    global _patience
    _patience -= microseconds * code.width
    if _patience > 0:
        return Plain(code)
    return _kernels_for(code.limit, code.key_bits, code.seed)  # a `Code` is slow to hash


@lru_cache(maxsize=64)
def _kernels_for(limit: int, key_bits: int, seed: int) -> "Kernels":
    from stuffed_iblt.rateless.kernels import Kernels  # loads Numba

    return Kernels(Code(limit, key_bits, seed))


def _twin_for_batch(code: Code, batch: Batch, microseconds_a_row: float) -> Twin:
    too_large_for_kernels = batch.counts.dtype == object
    return (
        Plain(code)
        if too_large_for_kernels
        else twin_for(code, len(batch.rows) * microseconds_a_row)
    )


def embed(code: Code, keys: Batch) -> tuple[Batch, int]:
    """The points of these keys, and their fingerprint."""
    points, fingerprint = _twin_for_batch(code, keys, 4).embed(keys)
    return Batch(points, keys.counts), fingerprint


def keys_at(code: Code, points: Words) -> Words | None:
    """The first key at each point, unless some point has none."""
    return twin_for(code, 10 * len(points)).keys_at(points)


def add_sums(code: Code, points: Batch, first: int, sums: Words) -> None:
    """Add to the power sums that come after the `first`."""
    if len(sums) and len(points.rows):
        _twin_for_batch(code, points, 1 + len(sums) / 5).add_sums(points, first, sums)


def add_cells(code: Code, points: Batch, first: int, cells: Words) -> None:
    """Add to the cells numbered from `first`."""
    if len(cells) and len(points.rows):
        frames = (len(cells) // first + 1).bit_length()
        _twin_for_batch(code, points, 6 * frames).add_cells(points, first, cells)


def unpack_cells(code: Code, frame: int, data: bytes) -> Words:
    """Whole groups of a frame's cells, from the stream."""
    return twin_for(code, 0).unpack_cells(frame, data)


def peel(code: Code, work: Peeling, theirs: Words, ours: Words) -> None:
    """Add the difference of the next cells to the work, and go on peeling."""
    twin_for(code, 80 * len(theirs)).peel(work, theirs, ours)


def explain(code: Code, sums: Words) -> Batch | None:
    """The few points that have these power sums, if there are such."""
    return twin_for(code, (30 + len(sums)) * len(sums) / code.width).explain(sums)


def totalled(code: Code, batches: list[Batch]) -> Batch:
    """One entry a point. A false peel and its correction cancel here."""
    return twin_for(code, sum(len(batch.rows) for batch in batches)).totalled(batches)
