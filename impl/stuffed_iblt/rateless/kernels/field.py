"""Field arithmetic beyond `compact.kernels.modular`. A *lifted* element is one times 2⁶⁴."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numba
from llvmlite import ir
from numba.extending import intrinsic

from stuffed_iblt.compact.batches import Words
from stuffed_iblt.compact.kernels.machine import ONE, ZERO, high_product, u64
from stuffed_iblt.compact.kernels.modular import Modulus, minus, times
from stuffed_iblt.compiling import inlined, subroutine

Triple: TypeAlias = tuple[int, int, int]
NOTHING = ZERO, ZERO, ZERO

_intrinsic: Any = intrinsic
_word: Any = numba.uint64
_types: Any = numba.types


def _multiply_add(_: Any, total: Any, a: Any, b: Any) -> Any:
    """total + a · b, where the total is three words, lowest first."""

    def emit(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        word, double, wide = ir.IntType(64), ir.IntType(128), ir.IntType(192)
        product = builder.mul(*(builder.zext(factor, double) for factor in values[1:]))
        before = wide(0)
        for i in range(3):
            part = builder.zext(builder.extract_value(values[0], i), wide)
            before = builder.or_(before, builder.shl(part, wide(64 * i)))
        result = builder.add(before, builder.zext(product, wide))
        words = [builder.trunc(builder.lshr(result, wide(64 * i)), word) for i in range(3)]
        return context.make_tuple(builder, signature.return_type, words)

    triple = _types.UniTuple(_word, 3)
    return triple(triple, _word, _word), emit


multiply_add: Callable[[Triple, int, int], Triple] = _intrinsic(_multiply_add)


@inlined
def plus(a: int, b: int, field: Modulus) -> int:
    return minus(a, field.q - b, field.q)


@inlined
def lifted(element: int, field: Modulus) -> int:
    return times(element, field.lift, field)


@inlined
def residue(count: int, field: Modulus) -> int:
    size = u64(abs(count))
    if size >= field.q:
        size %= field.q
    return minus(ZERO, size, field.q) if count < 0 else size


@inlined
def reduced(total: Triple, field: Modulus) -> int:
    """What `times` does to one product, for a sum of at most 256.

    Only the largest prime lets the middle word exceed it, or the sum reach the high word. For that
    prime, 2⁶⁴ - q is small.
    """
    low, middle, high = total
    excess = high_product(low * field.inverse, field.q)
    upper = minus(min(middle, middle - field.q), field.q - high * (ZERO - field.q), field.q)
    return minus(upper, excess, field.q)


@inlined
def dot(a: Words, b: Words, size: int, field: Modulus) -> int:
    """The sum of `times(a[k], b[k])`. It reduces once at the end, which is three times as fast."""
    total = NOTHING
    for k in range(u64(size)):
        total = multiply_add(total, a[k], b[k])
    return reduced(total, field)


@subroutine
def power(base: int, exponent: int, field: Modulus) -> int:
    """The base and the result are lifted."""
    result = lifted(ONE, field)
    while exponent:
        if exponent & ONE:
            result = times(result, base, field)
        base, exponent = times(base, base, field), exponent >> ONE
    return result


@inlined
def inverse(element: int, field: Modulus) -> int:
    return power(element, field.q - u64(2), field)


@subroutine
def invert_all(elements: Words, field: Modulus, spare: Words) -> None:
    """With one inversion, of their product. If an element is 0, they all become 0."""
    product = lifted(ONE, field)
    for i in range(len(elements)):
        spare[i], product = product, times(product, elements[i], field)
    rest = inverse(product, field)
    for i in range(len(elements) - 1, -1, -1):
        elements[i], rest = times(rest, spare[i], field), times(rest, elements[i], field)
