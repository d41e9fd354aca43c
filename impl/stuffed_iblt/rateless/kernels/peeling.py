"""`Plain.peel`, compiled. It takes the same steps in the same order."""

from stuffed_iblt.compact.batches import Words
from stuffed_iblt.compact.kernels.machine import ONE, ZERO, i64, prefetch, u64
from stuffed_iblt.compact.kernels.modular import lift_reciprocal, minus, times
from stuffed_iblt.compiling import inlined, kernel
from stuffed_iblt.rateless import arrays, ladders
from stuffed_iblt.rateless.arrays import IDLE, SPENT, WAITING, Peeling
from stuffed_iblt.rateless.kernels.encoding import add_share, share_of
from stuffed_iblt.rateless.kernels.geometry import (
    Geometry,
    cell_in,
    frame_of,
    hash_of,
    head_of,
    rung,
    segment_of,
    tag_of,
)

_FIRST_CELL, _OPENING_SHIFT = u64(ladders.FIRST_CELL), u64(arrays.OPENING_SHIFT)


@kernel
def peel(g: Geometry, work: Peeling, theirs: Words, ours: Words, spare: Words) -> None:
    """`spare` has room for what a point adds to a cell, and for the numbers of all its cells."""
    # The compiler makes a copy of each call, and can strip the first of all loops over a point.
    if g.width == ONE:
        _peel(g, work, theirs, ours, spare)
    else:
        _peel(g, work, theirs, ours, spare)


@inlined
def _peel(g: Geometry, work: Peeling, theirs: Words, ours: Words, spare: Words) -> None:
    share, places = spare[: g.width + ONE], spare[g.width + ONE :]
    arrived, floor = u64(work.progress[0]), u64(work.progress[1])
    end = arrived + u64(len(theirs))
    for newest in range(arrived, end):
        for w in range(g.width + ONE):
            q = g.field.q if w < g.width else ZERO  # a tag just wraps round
            share[w] = minus(theirs[newest - arrived, w], ours[newest - arrived, w], q)
        add_share(g, work.cells, newest, share)
        if newest & newest - ONE == ZERO:
            floor = max(newest >> ONE, _FIRST_CELL)
        height = _wake(work, newest, floor, newest, ZERO)
        while True:
            while height:
                cell, height = u64(work.stack[height - ONE]), height - ONE
                work.states[cell] = IDLE
                count = _sole_entry(g, work, cell)
                if count:
                    height = _remove(g, work, cell, count, floor, newest, height, places, share)
            if floor == _FIRST_CELL or u64(work.spent[frame_of(floor)]) < floor >> _OPENING_SHIFT:
                break
            floor >>= ONE
            for cell in range(floor, floor + floor):
                height = _wake(work, cell, floor, newest, height)
    work.progress[0], work.progress[1] = end, floor


@inlined
def _wake(work: Peeling, cell: int, floor: int, newest: int, height: int) -> int:
    if floor <= cell <= newest and work.states[cell] == IDLE:
        work.states[cell], work.stack[height] = WAITING, cell
        height += ONE
    return height


@inlined
def _sole_entry(g: Geometry, work: Peeling, cell: int) -> int:
    """The count of a pure cell, or 0. The point goes to the first free row of `work.points`."""
    if g.limit == ONE:
        count, tries = i64(1), 2
    else:
        count, tries = i64(work.cells[cell, g.width] + g.limit & (ONE << g.count_bits) - ONE), 1
        count -= i64(g.limit)
    if count == 0 or count > i64(g.limit):
        return 0
    for _ in range(tries):
        if _fits(g, work.cells[cell], cell, count, work.points[work.progress[2]]):
            return count
        count = -count
    return 0


@inlined
def _fits(g: Geometry, contents: Words, cell: int, count: int, point: Words) -> bool:
    for w in range(g.width):
        if contents[w] == ZERO:
            return False
        point[w] = contents[w] if count > 0 else g.field.q - contents[w]
    if abs(count) > 1:
        factor = lift_reciprocal(abs(count), g.field)
        for w in range(g.width):
            point[w] = times(point[w], factor, g.field)
    digest, word = hash_of(g, point, ZERO, g.width), u64(point[0]) - ONE
    return (
        u64(contents[g.width] - u64(count) * tag_of(g, digest) & g.tag_masks[frame_of(cell)])
        == ZERO
        and cell_in(g, digest, segment_of(g, digest, cell)) == cell
        and word <= g.mask
        and head_of(g, word, g.salt) <= g.largest_head
    )


@inlined
def _remove(
    g: Geometry,
    work: Peeling,
    cell: int,
    count: int,
    floor: int,
    newest: int,
    height: int,
    places: Words,
    share: Words,
) -> int:
    """Peel what `_sole_entry` found, unless one of its cells is vacant. Returns the new height."""
    found, end = work.progress[2], u64(len(work.cells))
    digest, segment, degree = hash_of(g, work.points[found], ZERO, g.width), ZERO, ZERO
    while rung(g, digest, segment) < end:
        places[degree] = place = cell_in(g, digest, segment)
        prefetch(work.cells, place * (g.width + ONE))
        degree, segment = degree + u64(place - _FIRST_CELL < end - _FIRST_CELL), segment + ONE
    for place in places[:degree]:
        if place <= newest and work.cells[place, 0] == ZERO and work.states[place] != SPENT:
            return height
    work.states[cell], work.counts[found] = SPENT, count
    work.spent[frame_of(cell)] += 1
    work.progress[2] += 1
    share_of(g, work.points[found], digest, -count, share)
    for place in places[:degree]:
        add_share(g, work.cells, place, share)
        height = _wake(work, place, floor, newest, height)
    return height
