"""Polynomials with lifted coefficients, lowest first. Each is an array and a size: degree + 1."""

from stuffed_iblt.compact.batches import Words
from stuffed_iblt.compact.kernels.machine import ONE, ZERO, u64
from stuffed_iblt.compact.kernels.modular import Modulus, minus, times
from stuffed_iblt.compiling import inlined, subroutine
from stuffed_iblt.rateless.kernels.field import (
    NOTHING,
    Triple,
    dot,
    inverse,
    multiply_add,
    plus,
    reduced,
)

FOLD = u64(16)


@subroutine
def copy(source: Words, size: int, into: Words) -> None:
    for i in range(size):
        into[i] = source[i]


@subroutine
def clear(a: Words) -> None:
    for i in range(len(a)):
        a[i] = ZERO


@inlined
def reverse(a: Words, size: int, into: Words) -> None:
    for i in range(size):
        into[i] = a[size - 1 - i]


@inlined
def trimmed(a: Words, size: int) -> int:
    while size and a[size - 1] == ZERO:
        size -= 1
    return size


@subroutine
def scale(a: Words, size: int, factor: int, field: Modulus) -> None:
    for i in range(size):
        a[i] = times(a[i], factor, field)


@subroutine
def subtract(a: Words, factor: int, b: Words, size: int, field: Modulus) -> None:
    """a -= factor · b."""
    for i in range(size):
        a[i] = minus(a[i], times(b[i], factor, field), field.q)


@inlined
def make_monic(a: Words, size: int, field: Modulus) -> None:
    scale(a, size, inverse(a[size - 1], field), field)


@subroutine
def divide(a: Words, size: int, b: Words, b_size: int, field: Modulus, spare: Words) -> None:
    """Long division by a monic b, in place: a becomes the remainder, followed by the quotient."""
    n = b_size - 1
    reverse(b, n, spare)
    for i in range(size - 1, -1, -1):
        total = NOTHING
        for k in range(u64(max(n - i - 1, 0)), u64(min(n, size - i - 1))):
            total = multiply_add(total, a[u64(i + 1) + k], spare[k])
        a[u64(i)] = minus(a[u64(i)], reduced(total, field), field.q)


@inlined
def reduce(a: Words, size: int, b: Words, b_size: int, field: Modulus, folds: Words) -> None:
    """a %= b, for a monic b. It takes `FOLD` terms at a time, where `divide` must wait for each.

    `folds[i, j]` becomes coefficient i of xⁿ⁺ʲ modulo b.
    """
    n = u64(b_size - 1)
    for i in range(n):
        folds[i, 0] = minus(ZERO, b[i], field.q)
    for j in range(FOLD - ONE):
        below, top = ZERO, folds[n - ONE, j]
        for i in range(n):
            folds[i, j + ONE], below = minus(below, times(b[i], top, field), field.q), folds[i, j]
    end = u64(size)
    while end > n:
        start = max(end, n + FOLD) - FOLD
        low, high = a[start - n :], a[start:]
        for i in range(n):
            low[i] = plus(low[i], dot(folds[i], high, end - start, field), field)
        end = start


@inlined
def quotient_of(a: Words, b: Words, b_size: int, field: Modulus) -> Triple:
    """For an a of one degree more than b, the arguments with which `combine` cancels two terms.

    Scaling a spares a division.
    """
    lead, top = b[b_size - 1], a[b_size]
    second = times(top, b[b_size - 2], field) if b_size > 1 else ZERO
    constant = minus(second, times(lead, a[b_size - 1], field), field.q)
    return times(lead, lead, field), constant, minus(ZERO, times(lead, top, field), field.q)


@subroutine
def combine(a: Words, factors: Triple, b: Words, b_size: int, field: Modulus) -> None:
    """a becomes r · a + (s + tx) · b, for the factors r, s and t."""
    (r, s, t), below = factors, ZERO
    for i in range(u64(b_size + 1)):
        here = b[i] if i < b_size else ZERO
        total = multiply_add(multiply_add(multiply_add(NOTHING, a[i], r), here, s), below, t)
        a[i], below = reduced(total, field), here


@subroutine
def gcd(a: Words, size: int, b: Words, b_size: int, field: Modulus) -> int:
    """For a b shorter than a. It ends up in a, monic. Both are destroyed."""
    into, b_size = a, trimmed(b, b_size)
    while b_size:
        while size >= b_size:
            shift = max(size - b_size - 1, 0)  # at equal sizes, a has a cancelled 0 on top
            factors = quotient_of(a[shift:], b, b_size, field)
            scale(a, shift, factors[0], field)
            combine(a[shift:], factors, b, b_size, field)
            size = trimmed(a, size)
        a, size, b, b_size = b, b_size, a, size
    copy(a, size, into)
    make_monic(into, size, field)
    return size


@inlined
def multiply(a: Words, size: int, b: Words, b_size: int, field: Modulus, spare: Words) -> int:
    """a *= b, and its new size."""
    reverse(b, b_size, spare)
    for i in range(size + b_size - 2, -1, -1):
        first = max(i - b_size + 1, 0)
        a[i] = dot(a[first:], spare[b_size - 1 - i + first :], min(i + 1, size) - first, field)
    return size + b_size - 1


@subroutine
def values_at(a: Words, size: int, xs: Words, field: Modulus, values: Words) -> None:
    """Horner's rule, for all points in step, so that no product waits for another."""
    clear(values)
    for i in range(size - 1, -1, -1):
        for k in range(len(xs)):
            values[k] = plus(times(values[k], xs[k], field), a[i], field)


@inlined
def shift_by_one(a: Words, size: int, field: Modulus) -> None:
    """a(x) becomes a(x + 1), as in Pascal's triangle."""
    for last in range(size - 1):
        for i in range(size - 2, last - 1, -1):
            a[i] = plus(a[i], a[i + 1], field)
