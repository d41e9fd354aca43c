"""The plain code and the kernels give the same bytes, peel alike, and explain the same sums."""

from random import Random

import numpy as np
import pytest

from sketch_checks.measure.compact.trials import Vector
from sketch_spec import Multiset
from stuffed_iblt.compact.batches import as_dict, key_integers
from stuffed_iblt.rateless import Decoder, Encoder, RatelessSketch, StreamError
from stuffed_iblt.rateless.arrays import Batch
from stuffed_iblt.rateless.code import PRIMES, Code
from stuffed_iblt.rateless.kernels import Kernels
from stuffed_iblt.rateless.plain import Plain

SHAPES = [(1, 64), (1, 10), (1, 31), (3, 39), (2**31, 16), (1, 47), (100, 55), (1, 180)]


@pytest.mark.parametrize(("limit", "key_bits"), SHAPES)
def test_same_stream_and_same_peels(use, limit, key_bits):
    vector, seen = Vector.draw(np.random.default_rng(1), 500, limit, key_bits), []
    for twin in ("plain", "kernels"):
        use(twin)
        alice, bob = (side(limit=limit, key_bits=key_bits, seed=9) for side in (Encoder, Decoder))
        alice.update_many(vector.keys, vector.counts)
        data = alice.read(30_000)
        assert bob.feed(data)
        assert vector.equals(*bob.decode_arrays())
        work = bob._reader._solver.work
        seen.append([data, *(array.tolist() for array in (*work.found(), work.states, work.cells))])
    assert seen[0] == seen[1]


def test_same_false_peels_in_a_table_with_old_frames(use):
    vector, found = Vector.draw(np.random.default_rng(2), 2_500), []
    alice = Encoder()
    alice.update_many(vector.keys, vector.counts)
    data = alice.read(40_000)
    for twin in ("kernels", "plain"):
        use(twin)
        bob = Decoder()
        assert bob.feed(data)
        assert vector.equals(*bob.decode_arrays())
        found.append(bob._reader._solver.work.found().rows[:, 0].tolist())
    assert found[0] == found[1]
    assert len(set(found[0])) < len(found[0]), "no false peel was undone, so none was compared"


def test_the_twins_may_take_turns(use):
    sketch, entries = RatelessSketch(capacity=300, limit=2), {}
    for twin, keys in ("plain", range(150)), ("kernels", range(150, 300)):
        use(twin)
        sketch.update_many(keys, -2)
        entries |= dict.fromkeys(keys, -2)
    assert sketch.decode() == entries


def sums_of(entries, prime, number):
    rows = [
        [sum(c * pow(x, j + 1, prime) for x, c in entries.items()) % prime] for j in range(number)
    ]
    return np.array(rows, np.uint64)


@pytest.mark.parametrize("twin", [Plain, Kernels])
@pytest.mark.parametrize("size", PRIMES)
def test_sums_explain_what_they_should_and_no_more(twin, size):
    code, random = Code(1, 8 * size - 1, 0), Random(size)
    p = code.prime
    unity = next(w for a in range(2, 99) if (w := pow(a, 2**16, p)) != 1)
    for entries in (
        {},
        {2: 1, p - 1: -1},
        {random.randrange(1, p): 1 for _ in range(127)},
        {random.randrange(1, p): random.choice([-2, -1, 1, 1, 1, 3]) for _ in range(60)},
        {random.randrange(1, p): random.randrange(1, p // 2) for _ in range(63)},
        {7 * pow(unity, i, p) % p: 1 for i in range(20)},  # all have the same label
    ):
        needed = min(sum(map(abs, entries.values())), 2 * len(entries)) + 1
        assert as_dict(*twin(code).explain(sums_of(entries, p, needed))) == entries
        if entries:
            assert twin(code).explain(sums_of(entries, p, needed - 1)) is None


@pytest.mark.parametrize("twin", [Plain, Kernels])
@pytest.mark.parametrize(("limit", "key_bits"), [*SHAPES, (2**31, 1024)])
def test_cells_are_read_as_the_format_says(twin, limit, key_bits):
    code, random = Code(limit, key_bits, 0), Random(key_bits)

    def groups_of(cells, bits):
        for group in (cells[at : at + 8] for at in range(0, len(cells), 8)):
            yield from (x.to_bytes(code.element_bytes, "little") for c in group for x in c[:-1])
            yield sum(c[-1] << i * bits for i, c in enumerate(group)).to_bytes(bits, "little")

    for frame in range(6):
        bits = code.tag_bits(frame)
        elements = [0, code.prime - 1, *(random.randrange(code.prime) for _ in range(9))]
        cells = [
            [*random.choices(elements, k=code.width), random.getrandbits(bits)] for _ in range(24)
        ]
        assert twin(code).unpack_cells(frame, b"".join(groups_of(cells, bits))).tolist() == cells
        random.choice(cells)[random.randrange(code.width)] = code.prime
        with pytest.raises(StreamError, match="out of range"):
            twin(code).unpack_cells(frame, b"".join(groups_of(cells, bits)))


@pytest.mark.parametrize("twin", [Plain, Kernels])
@pytest.mark.parametrize("width", [1, 3])
def test_points_are_totalled_even_if_they_begin_or_end_alike(twin, width):
    random, totalled = Random(width), twin(Code(1, 64 * width, 0)).totalled
    for size in [0, 1, 200, 5_000, *[2, 3, 5] * 200]:  # small tables fill up to their last slot
        words = [7, 7 + 2**40, *(random.getrandbits(64) for _ in range(size // 8 + 1))]
        rows = np.array(random.choices(words, k=size * width), np.uint64).reshape(size, width)
        counts = random.choices([-2, -1, 1, 2], k=size)
        expected = Multiset(zip(key_integers(rows), counts, strict=True))
        totals = totalled([Batch(rows, np.array(counts, np.int64))])
        assert as_dict(*totals) == dict(expected)
        assert len(totals.rows) == len(expected)
