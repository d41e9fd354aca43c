"""The powers of x modulo f that `roots` sorts by. Squaring is done on values, not coefficients.

A polynomial with N coefficients is held as 2N values: the *near* ones at the roots of R = xᴺ - 1,
and the *far* ones at those of xᴺ + 1. Its square has room there. The remainder is Montgomery's, as
in `times`: add the multiple of f that makes the near values 0, and divide by R, which is -2 at
every far point. To make up for those divisions, every power is held times R.
"""

from stuffed_iblt.compact.batches import Words
from stuffed_iblt.compact.kernels.machine import ONE, ZERO, i64, u64
from stuffed_iblt.compact.kernels.modular import Modulus, times
from stuffed_iblt.compiling import inlined, subroutine
from stuffed_iblt.rateless.code import SUMS
from stuffed_iblt.rateless.kernels.field import inverse, invert_all, lifted, plus
from stuffed_iblt.rateless.kernels.polynomials import clear, copy, divide, scale
from stuffed_iblt.rateless.kernels.transform import FAR, NEAR, evaluate, interpolate

LEVELS = 16
# Rows of values. A square is weighted by one of the first two: the second also multiplies it by x.
_WEIGHTS, _WEIGHTS_TIMES_X, _F, _POWER, _SPARE = range(ROWS := 5)


@inlined
def terms_for(size: int) -> int:
    """N, for an f of this size."""
    terms = 2
    while terms < size:
        terms *= 2
    return terms


@subroutine
def label(f: Words, size: int, field: Modulus, twiddles: Words, rows: Words, labels: Words) -> bool:
    """Row i of `labels` becomes R · x^(2ⁱk) modulo a monic f, unless f shares a root with R."""
    n, exponent = terms_for(size), field.q - ONE
    nth = inverse(lifted(u64(n), field), field)
    if not _find_weights(f, size, n, nth, field, twiddles, rows):
        return False
    bit = ZERO
    while exponent >> bit >= u64(SUMS):  # the top bits need no squaring
        bit += ONE
    _start_at(i64(exponent >> bit), f, size, n, field, twiddles, rows)
    power = rows[_POWER]
    near, far, f_over_r = power[:n], power[n : 2 * n], rows[_F, n:]
    while bit:
        bit -= ONE
        weights = rows[_WEIGHTS_TIMES_X if exponent >> bit & ONE else _WEIGHTS]
        for i in range(2 * n):
            power[i] = times(times(power[i], power[i], field), weights[i], field)
        # The near values are now those of what f is to be multiplied by.
        interpolate(near, NEAR, twiddles, field)
        evaluate(near, FAR, twiddles, field)
        for i in range(n):
            far[i] = plus(far[i], times(near[i], f_over_r[i], field), field)
            near[i] = times(far[i], nth, field)
        interpolate(near, FAR, twiddles, field)
        if bit <= LEVELS:
            copy(near, n, labels[LEVELS - i64(bit)])
        evaluate(near, NEAR, twiddles, field)
    return True


@inlined
def _find_weights(
    f: Words, size: int, n: int, nth: int, field: Modulus, twiddles: Words, rows: Words
) -> bool:
    """They are -1/Nf at the near points, and 1/R at the far ones. There f is divided by R too."""
    weights, with_x, f_values, spare = (
        rows[_WEIGHTS],
        rows[_WEIGHTS_TIMES_X],
        rows[_F],
        rows[_SPARE],
    )
    spare[0], spare[1] = ZERO, lifted(ONE, field)
    _evaluate_twice(spare, 2, with_x[: 2 * n], field, twiddles)
    _evaluate_twice(f, size, f_values[: 2 * n], field, twiddles)
    copy(f_values, n, weights)
    invert_all(weights[:n], field, spare)
    scale(weights, n, field.q - nth, field)
    minus_half = lifted(field.q >> ONE, field)
    scale(f_values[n:], n, minus_half, field)
    for i in range(2 * n):
        weights[i] = weights[i] if i < n else minus_half
        with_x[i] = times(with_x[i], weights[i], field)
    return bool(weights[0])


@inlined
def _start_at(
    exponent: int, f: Words, size: int, n: int, field: Modulus, twiddles: Words, rows: Words
) -> None:
    """The power becomes R · x^exponent modulo f."""
    start, one = rows[_SPARE], lifted(ONE, field)
    clear(start)
    start[exponent], start[exponent + n] = field.q - one, one
    divide(start, exponent + n + 1, f, size, field, rows[_POWER])
    _evaluate_twice(start, size - 1, rows[_POWER, : 2 * n], field, twiddles)


@subroutine
def _evaluate_twice(a: Words, size: int, values: Words, field: Modulus, twiddles: Words) -> None:
    n = len(values) // 2
    clear(values)
    for side, half in ((NEAR, values[:n]), (FAR, values[n:])):
        copy(a, size, half)
        evaluate(half, side, twiddles, field)
