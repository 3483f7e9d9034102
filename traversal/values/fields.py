"""Field types for scalars and short tuples. Each check returns the canonical form of what it accepts."""

import math
import reprlib
import sys
from collections.abc import Callable, Iterable, Mapping
from numbers import Integral, Real
from typing import Annotated, Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from raster.errors import InvalidValueError
from raster.style import Vector
from traversal.values.frozen_table import Table
from traversal.values.value import Converted

T = TypeVar("T")
Check: TypeAlias = Callable[[Any], T]

StructureId: TypeAlias = int | str


def refuse(expected: str, value: object, number: int | None = None) -> InvalidValueError:
    """The error for a value that is not what its field expects."""
    huge = isinstance(value, int) and value.bit_length() > 256  # Python refuses to print the very longest
    shown = "a number so large" if huge else " ".join(reprlib.repr(value).split())
    return InvalidValueError(f"must be {expected}, not {shown}", number)


def checked(name: str, check: Check[T], value: object) -> T:
    """Check the argument of a function, naming it in any error."""
    try:
        return check(value)
    except InvalidValueError as error:
        raise InvalidValueError(f"{name} {error}", error.number) from None


def number(value: Any) -> float:
    if type(value) is float and math.isfinite(value):
        return value
    if type(value) is np.ndarray and value.ndim == 0:
        value = value.item()
    if type(value) is int or (isinstance(value, Real) and not isinstance(value, bool)):
        try:
            if math.isfinite(value):
                return float(value)
        except OverflowError:
            pass
    raise refuse("a finite number", value)


def number_in(low: float, high: float = math.inf, error: int | None = None) -> Check[float]:
    def check(value: Any) -> float:
        if type(value) is float and low <= value < high:  # the usual case, and NaN is not in it
            return value
        result = number(value)
        if not low <= result <= high:
            raise refuse(f"at least {low:g}" if high == math.inf else f"from {low:g} to {high:g}", value, error)
        return result

    return check


def radians_in(low: float, high: float) -> Check[float]:
    def check(value: Any) -> float:
        if not low <= number(value) <= high:
            raise refuse(f"from {low:g} to {high:g} radians", value)
        return float(value)

    return check


def positive(value: Any) -> float:
    if number(value) <= 0:
        raise refuse("greater than 0", value)
    return float(value)


def is_integer(value: object) -> bool:
    return type(value) is int or (isinstance(value, Integral) and not isinstance(value, bool))


def integer_in(low: int = -(2**63), high: int = 2**63 - 1, error: int | None = None) -> Check[int]:
    def check(value: Any) -> int:
        if not is_integer(value):
            raise refuse("an integer", value)
        if not low <= value <= high:
            raise refuse(f"at least {low}" if value < low else f"at most {high}", value, error)
        return int(value)

    return check


integer = integer_in()
fraction = number_in(0, 1)
non_negative = number_in(0)


def switch(value: Any) -> bool:
    if isinstance(value, bool | np.bool_) or (is_integer(value) and value in (0, 1)):
        return bool(value)
    raise refuse("True or False", value)


def text(value: Any) -> str:
    if not isinstance(value, str):
        raise refuse("a string", value)
    if not value.isascii():
        try:
            value.encode()
        except UnicodeEncodeError:
            raise refuse("valid Unicode text", value) from None
    return str.__str__(value)


def data(value: Any) -> bytes | str:
    if isinstance(value, bytes | bytearray | memoryview):
        return bytes(value)
    if isinstance(value, str):
        return text(value)
    raise refuse("bytes or a string", value)


def identifier(value: Any) -> StructureId:
    if (type(value) is str and value.isascii()) or (type(value) is int and value.bit_length() < 64):
        return value
    if isinstance(value, str):
        return text(value)
    if is_integer(value):
        return integer(value)
    raise refuse("an integer or a string", value)


def one_of(*options: str) -> Check[str]:
    def check(value: Any) -> str:
        if type(value) is str and value in options:
            return sys.intern(value)
        if isinstance(value, str) and value.lower() in options:
            return options[options.index(value.lower())]
        raise refuse(f"one of {', '.join(map(repr, options))}", value)

    return check


def numbered(options: Mapping[int, str]) -> Check[str | int]:
    """An option by name or by its PHIGS number. An unknown number is kept, as the standard requires."""
    named = one_of(*options.values())
    return lambda value: options.get(value, integer(value)) if is_integer(value) else named(value)


def optional(check: Check[T]) -> Check[T | None]:
    return lambda value: None if value is None else check(value)


def instance_of(*types: type) -> Check[Any]:
    def check(value: Any) -> Any:
        if not isinstance(value, types):
            raise refuse(f"of type {' or '.join(kind.__name__ for kind in types)}", value)
        return value

    return check


def items(value: Any) -> Iterable[Any]:
    """The members of a collection; a string is not one."""
    if type(value) in (tuple, list):
        return value  # type: ignore[no-any-return]
    if isinstance(value, str | bytes | Mapping) or not isinstance(value, Iterable) or getattr(value, "ndim", 1) == 0:
        raise refuse("a sequence", value)
    return value


def tuple_of(check: Check[T], *lengths: int) -> Check[tuple[T, ...]]:
    def check_all(value: Any) -> tuple[T, ...]:
        result = tuple(map(check, items(value)))
        if lengths and len(result) not in lengths:
            raise refuse(f"{' or '.join(map(str, lengths))} values", value)
        return result

    return check_all


def set_of(check: Check[T]) -> Check[tuple[T, ...]]:
    """Distinct members, sorted with numbers before strings. A lone member stands for itself."""

    def check_all(value: Any) -> tuple[T, ...]:
        members = [value] if isinstance(value, str | Integral) else items(value)
        return tuple(sorted(set(map(check, members)), key=lambda member: (isinstance(member, str), member)))

    return check_all


def table_of(check_key: Check[Any], check_entry: Check[T]) -> Check[Table[Any, T]]:
    """A table, from a mapping or from (key, entry) pairs."""
    pairs = tuple_of(any_pair)

    def check(value: Any) -> Table[Any, T]:
        return Table(
            (checked("index", check_key, key), checked(f"entry {key}", check_entry, entry))
            for key, entry in (value.items() if isinstance(value, Mapping) else pairs(value))
        )

    return check


any_pair = tuple_of(lambda item: item, 2)
pair = tuple_of(number, 2)
point = tuple_of(number, 2, 3)
vector = tuple_of(number, 3)


def direction(value: Any) -> tuple[float, ...]:
    result = vector(value)
    if not any(result):
        raise refuse("a vector that is not zero", value)
    return result


def limits(
    axes: int, low: float = -math.inf, high: float = math.inf, errors: tuple[int, int] | None = None
) -> Check[tuple[float, ...]]:
    """(xmin, xmax, ymin, ymax, ...). `errors` are the ISO numbers for an empty box and one out of range."""
    numbers = tuple_of(number, 2 * axes)
    empty, outside = errors or (None, None)

    def check(value: Any) -> tuple[float, ...]:
        box = numbers(value)
        if box[0] >= box[1] or box[2] >= box[3] or box[4:5] > box[5:]:
            raise refuse("(xmin, xmax, ymin, ymax, ...) with each minimum below its maximum", value, empty)
        if min(box) < low or max(box) > high:
            raise refuse(f"within {low:g} to {high:g}", value, outside)
        return box

    return check


def unit(value: Iterable[float]) -> Vector:
    """A non-zero vector scaled to length 1, however long or short it is."""
    x, y, z = value
    largest = max(abs(x), abs(y), abs(z))
    x, y, z = x / largest, y / largest, z / largest
    length = math.hypot(x, y, z)
    return x / length, y / length, z / length


Numbers: TypeAlias = Converted[tuple[float, ...], ArrayLike]

Number = Annotated[float, number]
NonNegative = Annotated[float, non_negative]
Fraction = Annotated[float, fraction]
Integer = Annotated[int, integer]
Switch = Annotated[bool, switch]
String = Annotated[str, text]
Data = Annotated[bytes | str, data]
Identifier = Annotated[StructureId, identifier]
Names = Annotated[Converted[tuple[int | str, ...], Iterable[int | str] | int], set_of(identifier)]
Mask = Annotated[int, integer_in(0, 2**32 - 1)]
Pair = Annotated[Numbers, pair]
Point = Annotated[Numbers, point]
Position = Annotated[Converted[Vector, ArrayLike], vector]
Direction = Annotated[Converted[Vector, ArrayLike], direction]
