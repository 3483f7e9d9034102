"""The types that an archive can hold, and how a value is taken apart and put together in either form."""

import difflib
import functools
import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from phigs.archive import limits
from phigs.elements.base import Element
from phigs.elements.unknown import Unknown
from phigs.errors import InvalidValueError
from traversal.settings import Settings
from traversal.values import fields
from traversal.values.arrays import Array
from traversal.values.frozen_table import Table
from traversal.values.value import REQUIRED, Value

_OWN_FORM = (Unknown, Settings)


def _our_types(base: type[Value]) -> Iterator[type[Value]]:
    for kind in base.__subclasses__():
        ours = kind.__module__.startswith(("phigs.elements.", "traversal."))
        if ours and kind not in _OWN_FORM and not kind._abstract:
            yield kind
        yield from _our_types(kind)


TYPES: Mapping[str, type[Value]] = {kind.__name__: kind for kind in _our_types(Value)}
ELEMENT_TYPES = frozenset({Unknown, *(kind for kind in TYPES.values() if issubclass(kind, Element))})

DTYPES = {
    name: np.dtype(name).newbyteorder("<")
    for name in ("bool", "float16", "float32", "float64", *(f"{u}int{n}" for u in ("", "u") for n in (8, 16, 32, 64)))
}

# Fields that JSON gave by name cannot be put in order unless their type is known. They travel as the
# (name, value) pairs of one value of this type, which a release that knows the names can take apart.
NAMED = "named"
USE, DEFINITION = "shared", "shared value"  # a reference to a shared value, and the one element of its record


@functools.cache
def defaults(kind: type[Value]) -> tuple[Any, ...]:
    """The stored form of each field's default, or `REQUIRED`."""
    return tuple(REQUIRED if field.default is REQUIRED else field.check(field.default) for field in kind._fields)


def identical(a: Any, b: Any) -> bool:
    """Whether two values are stored alike. Equality is too loose: it takes -0.0 for 0.0, and 1 for 1.0."""
    kind = type(a)
    if a is b or kind is not type(b):
        return a is b
    if kind is float:
        return bool(a == b and math.copysign(1, a) == math.copysign(1, b))
    if kind is tuple:
        return len(a) == len(b) and all(map(identical, a, b))
    if kind is np.ndarray:
        return bool(a.dtype == b.dtype and a.shape == b.shape and a.tobytes() == b.tobytes())
    if kind is Table:
        return identical(tuple(a.items()), tuple(b.items()))
    return identical(a._values(), b._values()) if isinstance(a, Value) else bool(a == b)


def given_fields(value: Value) -> dict[str, Any]:
    """The fields that are not at their defaults."""
    parts = zip(value._fields, value._values(), defaults(type(value)), strict=True)
    return {field.name: part for field, part, default in parts if not identical(part, default)}


def not_storable(value: object) -> InvalidValueError:
    kind = type(value)
    return InvalidValueError(
        f"{kind.__module__}.{kind.__qualname__} cannot be saved: an archive holds only the types that phigs defines"
    )


def unknowns(value: Any) -> Iterator[Unknown]:
    """The outermost unknown values within a value."""
    if type(value) is Unknown:
        yield value
    elif type(value) in (tuple, list, Table):
        for item in value.values() if type(value) is Table else value:
            yield from unknowns(item)


def named_fields(values: Sequence[Any]) -> dict[str, Any] | None:
    """The fields of a value, if they were given by name."""
    if len(values) == 1 and type(values[0]) is Unknown and values[0].type == NAMED:
        pairs = values[0].values
        if all(type(pair) is tuple and len(pair) == 2 and type(pair[0]) is str for pair in pairs):
            return dict(pairs) if len(dict(pairs)) == len(pairs) else None
    return None


def build(name: str, values: Sequence[Any] | dict[str, Any]) -> Value:
    """A value from its fields, in order or by name. What a newer release added makes it `Unknown`.

    Raises `InvalidValueError` if the fields are ones that no release could have written.
    """
    kind = TYPES.get(name)
    named = values if isinstance(values, dict) else named_fields(values)
    if kind is not None:
        given = dict(zip((field.name for field in kind._fields), values, strict=False)) if named is None else named
        for field in kind._fields:
            if field.default is REQUIRED and field.name not in given:
                others = f", and has {', '.join(map(repr, given))}" if named else ""
                raise InvalidValueError(f"{name} lacks its field {field.name!r}{others}")
        extra = len(values) > len(kind._fields) if named is None else given.keys() - _field_names(kind)
        try:
            if not extra:  # a tuple of integers is one color where a list is color indexes, and JSON had a list
                return kind(**{key: list(item) if type(item) is tuple else item for key, item in given.items()})
        except InvalidValueError:
            if not any(unknowns(list(given.values()))):
                raise
    if isinstance(values, dict):
        return Unknown(name, (Unknown(NAMED, tuple(values.items())),))
    return Unknown(name, tuple(values))


def _field_names(kind: type[Value]) -> list[str]:
    return [field.name for field in kind._fields]


def build_table(*pairs: Any) -> Table[Any, Any]:
    table = fields.table_of(fields.identifier, lambda entry: entry)(pairs)
    if len(table) < len(pairs) or len({type(index) for index, _ in pairs}) > 1:
        raise InvalidValueError("a table's indexes must all differ, and be all integers or all strings")
    return table


def build_array(dtype: Any, shape: Any, data: bytes) -> Array:
    """A read-only array over `data`, which is not copied."""
    try:
        array = np.ndarray(shape, DTYPES[dtype], data)
    except (KeyError, TypeError, ValueError):
        array = None
    if array is None or array.shape != shape or array.nbytes != len(data):
        raise fields.refuse("an array's type and a shape that fits its bytes", (dtype, shape))
    if not data and math.prod(filter(None, shape)) > limits.EMPTY_ROWS:
        raise fields.refuse(f"an empty array whose other axes come to at most {limits.EMPTY_ROWS}", shape)
    return array


def explain(value: Unknown) -> str:
    """What about a value is unknown. In a file edited by hand it is likely a slip, so a near miss is named."""
    kind, named = TYPES.get(value.type), named_fields(value.values)
    if value.type == USE:
        return "a shared value that the file lacks"
    if value.type == DEFINITION:
        return next(map(explain, unknowns(value.values)), value.type)
    if kind is None:
        return f"the type {suggesting(value.type, list(TYPES))}"
    if named is None and len(value.values) > len(kind._fields):
        return f"a {value.type} with {len(value.values)} fields"
    for name in named or ():
        if name not in _field_names(kind):
            return f"the {value.type} field {suggesting(name, _field_names(kind))}"
    return next(map(explain, unknowns(list(named.values()) if named else value.values)), value.type)


def suggesting(name: str, known: Sequence[str]) -> str:
    near = difflib.get_close_matches(name, known, n=1, cutoff=0.75)
    return f"{name!r} (did you mean {near[0]!r}?)" if near else repr(name)
