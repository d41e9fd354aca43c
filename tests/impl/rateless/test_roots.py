"""The compiled root finder, on polynomials that FLINT multiplied out from known roots."""

import math
from itertools import count, product
from random import Random

import numpy as np
import pytest
from flint import nmod_poly

from stuffed_iblt.compact.kernels.modular import Modulus
from stuffed_iblt.compiling import kernel
from stuffed_iblt.rateless.code import PRIMES
from stuffed_iblt.rateless.kernels import _constants, field, polynomials, roots

pytestmark = pytest.mark.parametrize("p", PRIMES.values())


def lifted(polynomial, p):
    f = np.full(roots.ROOM, p - 1, np.uint64)
    f[: len(polynomial)] = [(int(c) << 64) % p for c in polynomial.coeffs()]
    return f


def roots_found(planted, p, times=(1,)):
    polynomial = math.prod(
        (nmod_poly([-x % p, 1], p) for x in planted), start=nmod_poly([*times], p)
    )
    f, found = lifted(polynomial, p), np.empty(roots.ROOM, np.uint64)
    _, unity, twiddles = _constants(p)
    shop = roots.Workshop.of(twiddles)
    for scratch in shop[1:]:
        scratch[:] = 12_345  # stale words must not matter
    number = roots.find_roots(f, len(polynomial), unity, Modulus.of(p), shop, found)
    return sorted(x * pow(2, -64, p) % p for x in found[:number].tolist())


def non_square(p):
    return next(a for a in count(2) if pow(a, p // 2, p) != 1)


def test_every_degree(p):
    random = Random(p)
    for degree in range(128):
        planted = sorted({random.randrange(1, p) for _ in range(degree)})
        assert roots_found(planted, p, times=[random.randrange(1, p)]) == planted


def test_roots_at_the_points_where_the_transform_evaluates(p):
    unity = pow(non_square(p), p // 256, p)
    for planted in (
        [pow(unity, 2 * i, p) for i in range(127)],
        [pow(unity, 2 * i + 1, p) for i in range(127)],
        range(127),
        range(1, 3 * 127, 3),  # after each of 380 shifts, one of them is 1, 0 or -1
    ):
        assert roots_found(planted, p) == sorted(planted)


def test_roots_that_share_a_label(p):
    unlabelled = pow(non_square(p), 2**16, p)
    planted = [x * pow(unlabelled, i, p) % p for x in (3, 10, 77) for i in range(40)]
    assert roots_found(planted, p) == sorted(planted)


def test_labels_that_part_one_at_a_time_fill_the_stack(p):
    planted = [5 * pow(non_square(p), 2**i, p) % p for i in range(17)]
    for factor in (1, p - 1, pow(5, -1, p)):
        scaled = [x * factor % p for x in planted]
        assert roots_found(scaled, p) == sorted(scaled)


def test_repeated_roots_come_once_and_factors_without_roots_are_dropped(p):
    rootless = [p - non_square(p), 0, 1]
    assert roots_found([5] * 100 + [9, 11, 11], p, times=rootless) == [5, 9, 11]
    assert roots_found([], p, times=rootless) == []


@kernel
def dot(a, b, modulus):
    return field.dot(a, b, len(a), modulus)


def test_a_dot_product_is_reduced_even_at_its_largest(p):
    random = Random(p)
    for size in range(257):
        a, b = ([p - random.choice([1, 1, 2, 2**20]) for _ in range(size)] for _ in "ab")
        expected = sum(x * y for x, y in zip(a, b, strict=True)) * pow(2, -64, p) % p
        assert dot(np.array(a, np.uint64), np.array(b, np.uint64), Modulus.of(p)) == expected


@kernel
def reduced(words, modulus):
    return field.reduced((words[0], words[1], words[2]), modulus)


def test_a_sum_is_reduced_whatever_its_three_words(p):
    edges = [0, 1, p - 1, p, p + 1, 2**64 - 1]
    for words in product(edges, edges, [0, 1, 255]):
        total = sum(word << 64 * i for i, word in enumerate(words))
        if total <= 256 * (p - 1) ** 2:
            expected = total * pow(2, -64, p) % p
            assert reduced(np.array(words, np.uint64), Modulus.of(p)) == expected


@kernel
def gcd(a, size, b, b_size, modulus):
    return polynomials.gcd(a, size, b, b_size, modulus)


def test_a_gcd_whatever_the_gap_between_the_degrees(p):
    random = Random(p)
    for shared, shorter, gap in product([1, 2, 9], [1, 2, 7], range(1, 7)):
        common, a, b = (
            nmod_poly([random.randrange(1, p) for _ in range(size)], p)
            for size in (shared, shorter + gap, shorter)
        )
        a, b = a * common, b * common
        result, expected = lifted(a, p), a.gcd(b)
        size = gcd(result, len(a), lifted(b, p), len(b), Modulus.of(p))
        assert result[:size].tolist() == lifted(expected, p)[: len(expected)].tolist()
