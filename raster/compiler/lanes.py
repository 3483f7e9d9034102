"""Arithmetic on `Lanes`, `Triple` and `Vec4`, as LLVM vector instructions.

LLVM splits a vector into whatever registers the processor has. Every operation here is exactly rounded.
"""

import functools
import operator
from collections.abc import Callable
from typing import Any, Protocol, TypeVar

from llvmlite import ir
from numba.core import cgutils, types

from raster.compiler.translation import BIT, DOUBLE, FLOAT, INT, LONG, Address, NativeType, define_operator, primitive
from raster.records.layout import LANES, Lanes, Triple, Vec4

T = TypeVar("T")


def element(value: Any) -> Any:
    """The LLVM type of a scalar, or of a vector's elements."""
    return getattr(value.type, "element", value.type)


def _is_real(kind: Any) -> bool:
    return not isinstance(kind, ir.IntType)


def _bits(kind: Any) -> int:
    return int({FLOAT: 32, DOUBLE: 64}.get(kind) or kind.width)


def convert(builder: Any, value: Any, kind: Any) -> Any:
    """A scalar or vector with its elements converted to `kind`; reals are truncated to integers."""
    source = element(value)
    if source == kind:
        return value
    target = ir.VectorType(kind, value.type.count) if isinstance(value.type, ir.VectorType) else kind
    if source == BIT and _is_real(kind):
        return builder.uitofp(value, target)
    if _is_real(source) != _is_real(kind):
        return (builder.fptosi if _is_real(source) else builder.sitofp)(value, target)
    if _bits(kind) < _bits(source):
        return (builder.fptrunc if _is_real(kind) else builder.trunc)(value, target)
    if _is_real(kind):
        return builder.fpext(value, target)
    return (builder.zext if source.width <= 8 else builder.sext)(value, target)


def shuffle(builder: Any, first: Any, second: Any, order: Any) -> Any:
    """The elements at `order` in two vectors laid end to end."""
    order = list(order)
    return builder.shuffle_vector(first, second, ir.VectorType(INT, len(order))(order))


def broadcast(builder: Any, value: Any, shape: Any) -> Any:
    """A scalar repeated to fill a vector type. A vector is returned as it is."""
    if isinstance(value.type, ir.VectorType):
        return value
    one = builder.insert_element(shape(ir.Undefined), convert(builder, value, shape.element), INT(0))
    return shuffle(builder, one, one, [0] * shape.count)


def _alike(builder: Any, *values: Any) -> list[Any]:
    for value in values:
        if isinstance(value.type, ir.VectorType):
            return [broadcast(builder, other, value.type) for other in values]
    if any(value.type == DOUBLE for value in values):
        return [convert(builder, value, DOUBLE) for value in values]
    return list(values)


def call_intrinsic(builder: Any, name: str, returns: Any, *operands: Any) -> Any:
    """Call a function of LLVM's or of the C library."""
    shape = ir.FunctionType(returns, [operand.type for operand in operands])
    return builder.call(cgutils.get_or_insert_function(builder.module, shape, name), operands)


def _math(builder: Any, name: str, value: Any) -> Any:
    count = f"v{value.type.count}" if isinstance(value.type, ir.VectorType) else ""
    return call_intrinsic(builder, f"llvm.{name}.{count}f{_bits(element(value))}", value.type, value)


def _over_triples(emit: Callable[..., Any]) -> Callable[..., Any]:
    @functools.wraps(emit)
    def each(builder: Any, *values: Any) -> Any:
        triples = [isinstance(value.type, ir.ArrayType) for value in values]
        if not any(triples):
            return emit(builder, *values)
        columns = (
            [builder.extract_value(v, i) if is_triple else v for v, is_triple in zip(values, triples, strict=True)]
            for i in range(3)
        )
        return cgutils.pack_array(builder, [emit(builder, *column) for column in columns])

    return each


class Elementwise(Protocol):
    """Takes scalars, vectors or triples, and returns the kind of its first operand."""

    def __call__(self, first: T, /, *others: object) -> T: ...


class Choice(Protocol):
    def __call__(self, condition: Lanes | bool, first: T, second: object, /) -> T: ...


def _elementwise(emit: Callable[..., Any]) -> Elementwise:
    return primitive(None)(_over_triples(emit))


def _compare(symbol: str, builder: Any, left: Any, right: Any) -> Any:
    left, right = _alike(builder, left, right)
    return (builder.fcmp_ordered if _is_real(element(left)) else builder.icmp_signed)(symbol, left, right)


def _arithmetic(on_integers: str, on_reals: str) -> Callable[..., Any]:
    @_over_triples
    def emit(builder: Any, left: Any, right: Any) -> Any:
        left, right = _alike(builder, left, right)
        return getattr(builder, on_reals if _is_real(element(left)) else on_integers)(left, right)

    def emit_or_step(builder: Any, left: Any, right: Any) -> Any:
        return left.step(builder, right) if isinstance(left, Address) else emit(builder, left, right)

    return emit_or_step


_BINARY = ((NativeType, types.Type), (types.Type, NativeType), (NativeType, NativeType))
for _name, _instructions in {
    "add": ("add", "fadd"),
    "sub": ("sub", "fsub"),
    "mul": ("mul", "fmul"),
    "truediv": ("", "fdiv"),
    "and": ("and_", ""),
    "or": ("or_", ""),
    "xor": ("xor", ""),
    "lshift": ("shl", ""),
    "rshift": ("ashr", ""),
}.items():
    for _form in (f"__{_name}__", f"__i{_name}__"):
        define_operator(getattr(operator, _form), _arithmetic(*_instructions), *_BINARY)
for _name, _symbol in {"lt": "<", "le": "<=", "gt": ">", "ge": ">=", "eq": "==", "ne": "!="}.items():
    define_operator(getattr(operator, _name), functools.partial(_compare, _symbol), *_BINARY)
define_operator(operator.invert, lambda builder, value: builder.not_(value), (NativeType,))
define_operator(operator.neg, lambda builder, value: _arithmetic("sub", "fsub")(builder, LONG(0), value), (NativeType,))


@_elementwise
def minimum(builder: Any, first: Any, second: Any) -> Any:
    """The smaller; `second` if either is NaN."""
    first, second = _alike(builder, first, second)
    return builder.select(_compare("<", builder, first, second), first, second)


@_elementwise
def maximum(builder: Any, first: Any, second: Any) -> Any:
    """The larger; `second` if either is NaN."""
    first, second = _alike(builder, first, second)
    return builder.select(_compare(">", builder, first, second), first, second)


@_elementwise
def clamp(builder: Any, value: Any, low: Any, high: Any) -> Any:
    """`value` kept within limits; NaN becomes `low`."""
    return minimum(builder, maximum(builder, value, low), high)


@_elementwise
def sqrt(builder: Any, value: Any) -> Any:
    return _math(builder, "sqrt", value)


@_elementwise
def magnitude(builder: Any, value: Any) -> Any:
    """The absolute value."""
    if _is_real(element(value)):
        return _math(builder, "fabs", value)
    return maximum(builder, value, builder.neg(value))


def _select(builder: Any, condition: Any, first: Any, second: Any) -> Any:
    """`first` where the condition holds and `second` elsewhere, with no branch."""
    if isinstance(condition.type, ir.VectorType) and not isinstance(first.type, ir.VectorType):
        first = broadcast(builder, first, ir.VectorType(FLOAT if first.type == DOUBLE else INT, LANES))
    return builder.select(condition, *_alike(builder, first, second))


select: Choice = _elementwise(_select)  # type: ignore[assignment]


def _conversion(kind: Any) -> Callable[..., Lanes]:
    return primitive(Lanes)(
        lambda builder, value: convert(builder, broadcast(builder, value, ir.VectorType(kind, LANES)), kind)
    )


# Each converts lanes, or repeats a scalar. Reals are truncated, and must be in range.
ints, longs, floats, doubles = map(_conversion, (INT, LONG, FLOAT, DOUBLE))


@primitive(Lanes)
def reinterpret(builder: Any, value: Any) -> Any:
    """The bits of floats as ints, or of ints as floats."""
    return builder.bitcast(value, ir.VectorType(INT if element(value) == FLOAT else FLOAT, LANES))


@primitive(Lanes)
def lane_numbers(builder: Any) -> Any:
    """0, 1, …, 15."""
    return ir.VectorType(INT, LANES)(list(range(LANES)))


@primitive(int)
def bits_of(builder: Any, mask: Any) -> Any:
    """A mask as an integer, with lane 0 in the lowest bit."""
    return builder.zext(builder.bitcast(mask, ir.IntType(mask.type.count)), LONG)


@primitive(Lanes)
def mask_of(builder: Any, bits: Any) -> Any:
    return builder.bitcast(builder.trunc(bits, ir.IntType(LANES)), ir.VectorType(BIT, LANES))


@primitive(int)
def lowest_bit(builder: Any, bits: Any) -> Any:
    """The place of the lowest set bit; 64 if there is none."""
    return builder.cttz(bits, BIT(0))


@primitive(int)
def highest_bit(builder: Any, bits: Any) -> Any:
    """The place of the highest set bit; −1 if there is none."""
    return builder.sub(LONG(63), builder.ctlz(bits, BIT(0)))


@primitive(int)
def greatest(builder: Any, values: Any) -> Any:
    """The greatest of some ints."""
    return builder.sext(call_intrinsic(builder, f"llvm.vector.reduce.smax.v{LANES}i32", INT, values), LONG)


@primitive(Triple)
def triple(builder: Any, *components: Any) -> Any:
    """Three lanes side by side. Scalars are repeated as floats."""
    return cgutils.pack_array(builder, [broadcast(builder, c, ir.VectorType(FLOAT, LANES)) for c in components])


@primitive(Vec4)
def vec4(builder: Any, *components: Any) -> Any:
    result = ir.VectorType(DOUBLE, 4)(ir.Undefined)
    for place, component in enumerate(components):
        result = builder.insert_element(result, convert(builder, component, DOUBLE), INT(place))
    return result
