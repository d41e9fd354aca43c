"""`rateless.backyard`, compiled, but for the roots. Everything is lifted on the way in."""

from stuffed_iblt.compact.batches import Counts, Words
from stuffed_iblt.compact.kernels.machine import ONE, i64, u64
from stuffed_iblt.compact.kernels.modular import Modulus, times
from stuffed_iblt.compiling import kernel, subroutine
from stuffed_iblt.rateless.kernels.field import dot, invert_all, lifted
from stuffed_iblt.rateless.kernels.polynomials import (
    clear,
    combine,
    copy,
    quotient_of,
    reverse,
    subtract,
    trimmed,
    values_at,
)

ROWS = 6


@kernel
def locators(sums: Words, reciprocals: Words, field: Modulus, rows: Words) -> tuple[int, int]:
    """The sizes of two polynomials, left in rows 0 and 1, whose roots are the points' x.

    Both are 0 if neither series is a short fraction. `reciprocals` has -1/j, lifted.
    """
    m, backwards, series = len(sums), rows[0], rows[1]
    for j in range(m):
        backwards[m - 1 - j] = lifted(sums[j, 0], field)
    series[0] = lifted(ONE, field)
    for j in range(1, m + 1):
        series[j] = times(dot(series, backwards[m - j :], j, field), reciprocals[j], field)
    top, below = _short_fraction(m + 1, field, rows)
    if below:
        return top, below
    for j in range(m):
        series[j] = lifted(sums[j, 0], field)
    return 0, _short_fraction(m, field, rows)[1]


@subroutine
def _short_fraction(terms: int, field: Modulus, rows: Words) -> tuple[int, int]:
    """For the series in row 1. Top and bottom go to rows 0 and 1, reversed."""
    # Most attempts fail, so the first run leaves out the denominators, which are half the work.
    for below_size in range(2):
        before, top, below_before, below = rows[2], rows[3], rows[4], rows[5]
        copy(rows[1], terms, top)
        for row in (before, below_before, below):
            clear(row)
        before[terms] = below[0] = lifted(ONE, field)
        before_size, size = terms + 1, trimmed(top, terms)
        # A quotient of degree 2 or more is what leaves a term to spare.
        while before_size - size < 2:
            if size == 0:
                return 0, 0
            factors = quotient_of(before, top, size, field)
            combine(before, factors, top, size, field)
            if below_size:
                combine(below_before, factors, below, below_size, field)
                below_before, below, below_size = below, below_before, below_size + 1
            before, before_size, top, size = top, size, before, trimmed(before, size)
    reverse(top, size, rows[0])
    reverse(below, below_size, rows[1])
    return size, below_size


@kernel
def weigh(
    xs: Words, columns: Words, field: Modulus, rows: Words, points: Words, counts: Counts
) -> None:
    """The points and counts with these x. Each is isolated by the polynomial of all the others.

    That is the locator over X - x. Its dot product with a column is one polynomial in x for all
    the points, as in Forney's formula.
    """
    n, locator, polynomial = len(xs), rows[0], rows[1]
    clear(locator)
    locator[n] = lifted(ONE, field)
    for k in range(n):
        subtract(locator[n - 1 - k :], xs[k], locator[n - k :], k + 1, field)
    divisors, values, spare = rows[2][:n], rows[3][:n], rows[4]
    for i in range(n):
        polynomial[i] = times(locator[i + 1], lifted(u64(i + 1), field), field)
    values_at(polynomial, n, xs, field, divisors)
    for k in range(n):
        divisors[k] = times(divisors[k], xs[k], field)  # the sums start at j = 1
        points[k, 0] = times(xs[k], ONE, field)
    for w in range(len(columns)):
        if w < 2:
            invert_all(divisors, field, spare)
        for i in range(n):
            polynomial[i] = dot(columns[w], locator[i + 1 :], n - i, field)
        values_at(polynomial, n, xs, field, values)
        for k in range(n):
            ratio = times(values[k], divisors[k], field)
            if w:
                points[k, w] = ratio
            else:
                counts[k] = i64(ratio) if ratio <= field.q >> ONE else -i64(field.q - ratio)
                divisors[k] = lifted(values[k], field)
