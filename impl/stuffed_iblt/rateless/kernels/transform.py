"""The fast Fourier transform in a prime field: between N coefficients and N values.

A polynomial modulo x²ʰ - w² is known by its remainders modulo xʰ - w and xʰ + w. Halving so again
and again ends in remainders modulo linear factors, which are values. The moduli form a tree, in
which node j has the children 2j and 2j + 1, and its w is called twiddle j.
"""

import numpy as np

from stuffed_iblt.compact.batches import Words
from stuffed_iblt.compact.kernels.machine import ONE, u64
from stuffed_iblt.compact.kernels.modular import Modulus, minus, times
from stuffed_iblt.compiling import subroutine
from stuffed_iblt.rateless.code import SUMS
from stuffed_iblt.rateless.kernels.field import plus

# Where a transform starts: it gives the values at the roots of xᴺ - 1, or at those of xᴺ + 1.
NEAR, FAR = u64(0), u64(1)


def twiddles_of(non_square: int, p: int) -> Words:
    """A row of twiddles for N up to `SUMS`, and a row of their inverses. All are lifted."""
    twiddles = [1]
    while len(twiddles) < SUMS:
        root = pow(non_square, p // (4 * len(twiddles)), p)
        twiddles += [w * root % p for w in twiddles]
    return np.array([[(pow(w, e, p) << 64) % p for w in twiddles] for e in (1, -1)], np.uint64)


@subroutine
def evaluate(a: Words, side: int, twiddles: Words, field: Modulus) -> None:
    """From coefficients to values, in place."""
    half, nodes = u64(len(a)) >> ONE, ONE
    while half:
        for node in range(nodes):
            first, w = node * half << ONE, twiddles[0, side * nodes + node]
            for i in range(first, first + half):
                u, v = a[i], times(a[i + half], w, field)
                a[i], a[i + half] = plus(u, v, field), minus(u, v, field.q)
        half, nodes = half >> ONE, nodes << ONE


@subroutine
def interpolate(a: Words, side: int, twiddles: Words, field: Modulus) -> None:
    """`evaluate`, backwards. The coefficients come out N times too large."""
    half, nodes = ONE, u64(len(a)) >> ONE
    while nodes:
        for node in range(nodes):
            first, w = node * half << ONE, twiddles[1, side * nodes + node]
            for i in range(first, first + half):
                u, v = a[i], a[i + half]
                a[i], a[i + half] = plus(u, v, field), times(minus(u, v, field.q), w, field)
        half, nodes = half << ONE, nodes >> ONE
