"""`Encoder` and `Decoder`, as a user meets them."""

import io
import subprocess
import sys
from random import Random

import numpy as np
import pytest

from sketch_spec import DecodeError, Multiset
from stuffed_iblt.rateless import Decoder, Encoder, StreamError, engine
from stuffed_iblt.rateless.code import Code
from stuffed_iblt.rateless.stream import _seed_hash


def vector(size, limit=1, key_bits=64, seed=0):
    random, entries = Random(seed), {}
    while len(entries) < size:
        entries[random.getrandbits(key_bits)] = random.choice([-1, 1]) * random.randint(1, limit)
    return entries


def holding(side, entries, **parameters):
    party = side(**parameters)
    party.update_many(entries)
    return party


def exchange(alice, bob, size=64):
    while not bob.feed(alice.read(size)):
        pass
    return bob.decode()


def stream_of(entries, **parameters):
    """As much as a receiver with no keys needs, to the byte."""
    alice, bob = holding(Encoder, entries, **parameters), Decoder(**parameters)
    exchange(alice, bob, size=1)
    alice.rewind()
    return alice.read(bob.bytes_fed)


@pytest.mark.parametrize("size", [0, 1, 63, 64, 127, 128, 200])
@pytest.mark.parametrize(
    ("limit", "key_bits"), [(1, 64), (1, 8), (2**31, 8), (2, 31), (7, 63), (1, 65), (2**31, 1024)]
)
def test_the_difference_comes_back(size, limit, key_bits):
    parameters = {"limit": limit, "key_bits": key_bits, "seed": size}
    difference, shared = vector(size, limit, key_bits), vector(50, 2**70, key_bits, seed=1)
    alice = holding(Encoder, Multiset(shared) + Multiset(difference), **parameters)
    assert exchange(alice, holding(Decoder, shared, **parameters)) == difference


@pytest.mark.parametrize("key_bits", [8, 14])
def test_a_whole_universe(key_bits):
    entries = {key: (-1) ** (key // 3) for key in range(2**key_bits)}
    alice = holding(Encoder, entries, key_bits=key_bits)
    assert exchange(alice, Decoder(key_bits=key_bits)) == entries


@pytest.mark.parametrize("key_bits", [64, 128])
@pytest.mark.parametrize("others", [0, 200])
def test_keys_that_share_their_point(either_twin, key_bits, others):
    code = Code(1, key_bits, seed=5)
    low, high = code.keys_at((1, 2**40)[: code.width])
    _, other = code.keys_at((2**40, 77)[-code.width :])
    assert code.embed(low)[0] == code.embed(high)[0]
    for key in (low, high):
        entries = vector(others, 1, key_bits) | {key: -1, other: 1, 0: 1, 2**key_bits - 1: 1}
        alice = holding(Encoder, entries, key_bits=key_bits, seed=5)
        assert exchange(alice, Decoder(key_bits=key_bits, seed=5), size=800) == entries


@pytest.mark.parametrize("place", [0, 1])
def test_the_last_element_that_two_keys_share(either_twin, place):
    code, point = Code(1, 128, seed=5), [2**40, 2**40]
    point[place] = 2**64 - code.prime + 1
    low, high = code.keys_at(tuple(point))
    for key in (low, high):
        alice = holding(Encoder, {key: 1}, key_bits=128, seed=5)
        assert exchange(alice, Decoder(key_bits=128, seed=5, max_bytes=1_000)) == {key: 1}


@pytest.mark.parametrize(("size", "needed"), [(0, 32), (1, 40), (10, 112), (100, 832), (127, 1048)])
def test_few_differences_cost_a_word_each_and_32_bytes(size, needed):
    assert len(stream_of(vector(size))) == needed


@pytest.mark.parametrize(
    ("size", "runs", "bits"), [(300, 20, 96), (1_000, 10, 90), (30_000, 1, 72)]
)
def test_many_differences_cost_little_more(size, runs, bits):
    bobs = [Decoder(seed=seed) for seed in range(runs)]
    for bob in bobs:
        exchange(holding(Encoder, vector(size), seed=bob.seed), bob)
    assert np.mean([8 * bob.bytes_fed / size for bob in bobs]) <= bits


def test_it_does_not_matter_how_the_stream_is_cut():
    entries, random = vector(700, 3), Random(1)
    data = stream_of(entries, limit=3)
    for longest in (2, 100, 10**6):
        alice, bob = holding(Encoder, entries, limit=3), Decoder(limit=3)
        while (left := len(data) - 1 - bob.bytes_fed) > 0:
            at, piece = bob.bytes_fed, alice.read(min(random.randint(0, longest), left))
            assert piece == data[at : at + len(piece)]
            assert not bob.feed(piece)
        assert bob.feed(alice.read(1))
        assert bob.feed(b"what comes after is not looked at")
        assert bob.decode() == entries


def test_one_stored_stream_serves_many():
    keys = list(vector(2_000))
    stored = holding(Encoder, keys).read(30_000)
    for missing in (0, 3, 500, 2_000):
        bob = holding(Decoder, keys[missing:])
        assert exchange(io.BytesIO(stored), bob) == dict.fromkeys(keys[:missing], 1)


def test_an_update_changes_the_symbols_in_place_and_rewinds(monkeypatch):
    entries = vector(5_000)
    expected = holding(Encoder, entries | {1: 2**80, 2: -1}).read(50_000)
    alice = holding(Encoder, entries)
    alice.read(20_000)
    rows, add_cells = [], engine.add_cells
    monkeypatch.setattr(
        engine, "add_cells", lambda *args: (rows.append(len(args[1].rows)), add_cells(*args))
    )
    alice.update(1, 2**80)
    alice.update_many([2], -1)
    assert alice.read(20_000) == expected[:20_000]
    assert 0 < max(rows) <= 2
    assert alice.read(30_000) == expected[20_000:]


def test_symbols_that_nobody_reads_are_not_computed(monkeypatch):
    monkeypatch.setattr(engine, "add_cells", None)
    keys = np.arange(10_000, dtype=np.uint64)
    alice, bob = holding(Encoder, keys), holding(Decoder, keys[3:])
    assert len(exchange(alice, bob, size=8)) == 3
    assert len(alice._source._sums) == len(bob._source._sums) == 8


def test_the_receiver_may_update_after_feeding():
    bob = Decoder()
    assert bob.feed(holding(Encoder, [1, 2, 3]).read(100))
    bob.update(2)
    assert bob.decode() == {1: 1, 3: 1}


def test_arrays_are_copied_on_the_way_in_and_out():
    keys, counts = np.array([[1, 2], [3, 4]], np.uint64), np.array([1, -1])
    alice, bob = Encoder(key_bits=128), Decoder(key_bits=128)
    alice.update_many(keys, counts)
    keys[:], counts[:] = 9, 9
    exchange(alice, bob)
    for array in bob.decode_arrays():
        array[:] = 0
    assert bob.decode() == {1 + 2 * 2**64: 1, 3 + 4 * 2**64: -1}


def test_the_most_negative_count_of_an_array(either_twin):
    alice, bob = Encoder(), Decoder()
    alice.update_many([4, 5], np.array([-(2**63), 1]))
    bob.update(4, -(2**63))
    assert exchange(alice, bob) == {5: 1}


@pytest.mark.parametrize("side", [Encoder, Decoder])
@pytest.mark.parametrize(
    ("keys", "counts"),
    [
        ([1, 2**64], None),
        ([1, -1], None),
        ([1, 2.0], None),
        ([1, 2], [1]),
        ([1, 2], True),
        ([1, 2], [1, 0.5]),
        (np.ma.array([1, 2], mask=[0, 1]), None),
    ],
)
def test_a_bad_batch_changes_nothing(side, keys, counts):
    parties = {Encoder: Encoder(), Decoder: Decoder()}
    with pytest.raises((TypeError, ValueError)):
        parties[side].update_many(keys, counts)
    assert exchange(*parties.values()) == {}


@pytest.mark.parametrize(
    "bad", [{"limit": 0}, {"limit": 2**31 + 1}, {"key_bits": 7}, {"key_bits": 1025}, {"seed": -1}]
)
def test_bad_parameters_are_named(bad):
    with pytest.raises(ValueError, match=next(iter(bad))):
        Encoder(**bad)


@pytest.mark.parametrize("theirs", [{"limit": 2}, {"key_bits": 63}, {"seed": 1}])
def test_other_parameters_are_named(theirs):
    bob = Decoder()
    with pytest.raises(StreamError, match=next(iter(theirs))):
        bob.feed(Encoder(**theirs).read(24))
    with pytest.raises(StreamError, match=next(iter(theirs))):
        bob.decode()


def test_another_seed_with_the_same_short_hash():
    ours = Encoder().read(12)
    twin = next(seed for seed in range(1, 10**6) if _seed_hash(seed) == ours[10:])
    with pytest.raises(StreamError, match="another seed"):
        Decoder().feed(Encoder(seed=twin).read(24))


@pytest.mark.parametrize(
    ("data", "complaint"), [(b"ssh: no", "not a rateless stream"), (b"\x89RS\x02", "version 2")]
)
def test_other_data_is_refused_at_once(data, complaint):
    with pytest.raises(StreamError, match=complaint):
        Decoder().feed(data)


def test_a_damaged_byte_is_reported_or_does_no_harm():
    entries = vector(200)
    needed, data = len(stream_of(entries)), holding(Encoder, entries).read(10_000)
    for at in [*range(40), *range(40, needed, 13)]:
        damaged, bob = bytearray(data), Decoder()
        damaged[at] ^= 1 << at % 8
        try:
            assert bob.feed(damaged)
        except StreamError:
            continue
        assert at > 1_052, "the header and the sums are vouched for before any cell is read"
        assert bob.decode() == entries


@pytest.mark.parametrize("kept", [0, 3, 24, 500, 1_050, -1])
def test_a_stream_that_is_cut_short(kept):
    entries = vector(300)
    data, bob = stream_of(entries), Decoder()
    with pytest.raises(StreamError, match="cut short"):
        exchange(io.BytesIO(data[:kept]), bob)
    with pytest.raises(StreamError, match="cut short"):
        bob.decode()
    assert bob.feed(data[kept:])
    assert bob.decode() == entries


def test_a_few_counts_past_the_limit_come_back():
    entries = vector(60, 2**61) | vector(500, seed=1)
    assert exchange(holding(Encoder, entries), Decoder()) == entries


@pytest.mark.parametrize(
    "entries",
    [
        {key: 5 * count for key, count in vector(300).items()},
        {1: Code(1, 64, 0).prime},  # only the fingerprint sees it
        {1: 2**61 - 1, 2: 2**64},
    ],
)
def test_many_or_huge_counts_past_the_limit_stop_early(entries):
    bob = Decoder()
    with pytest.raises(DecodeError, match="exceed limit=1"):
        exchange(holding(Encoder, entries), bob, size=1_000)
    assert bob.bytes_fed < 300_000


def test_a_count_that_the_fingerprint_cannot_see():
    entries = {1: 2**61 - 1, 2: 1 - 2**61}
    assert exchange(holding(Encoder, entries), Decoder(), size=1) == entries


def test_the_receiver_stops_at_max_bytes():
    data = stream_of(vector(300))
    assert Decoder(max_bytes=len(data)).feed(data + bytes(99))
    with pytest.raises(DecodeError, match="max_bytes"):
        Decoder(max_bytes=len(data) - 1).feed(data)


def test_small_inputs_never_load_numba_and_large_ones_do():
    program = """
import sys
from stuffed_iblt.rateless import Decoder, Encoder
alice, bob = Encoder(limit=2**31, key_bits=128), Decoder(limit=2**31, key_bits=128)
alice.update_many(range(5_000)), bob.update_many(range(20, 5_000))
while not bob.feed(alice.read(64)):
    pass
print(len(bob.decode()), "numba" in sys.modules)
alice.update_many(range(200_000))
print("numba" in sys.modules)
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout.split() == ["20", "False", "True"], done.stderr
