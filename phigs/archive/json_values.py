"""Values as JSON. As in the binary form, what is not a scalar or a list is `{type: fields}`."""

import base64
from collections.abc import Callable
from contextlib import suppress
from typing import Any, TypeAlias

import numpy as np

from phigs.archive import limits
from phigs.archive.values import (
    DTYPES,
    TYPES,
    USE,
    build,
    build_array,
    build_table,
    given_fields,
    identical,
    named_fields,
    not_storable,
)
from phigs.elements import ExecuteInstances
from phigs.elements.unknown import Unknown
from phigs.errors import InvalidValueError
from traversal.values import fields
from traversal.values.arrays import Array, frozen
from traversal.values.frozen_table import Table
from traversal.values.value import Value

Share: TypeAlias = Callable[[Any], str | None]  # the name of a value, if it is stored apart
Resolve: TypeAlias = Callable[[Any], Any]  # the value that the fields of a reference stand for

_MOST_INSTANCES_LISTED = 1000  # nobody edits more by hand, and a million would take a minute to print
_SCALARS = (type(None), bool, int, float, str)


class Members(tuple[tuple[str, Any], ...]):
    """A JSON object as it was parsed. A repeated name is refused later, when it is known where it is."""

    def as_dict(self) -> dict[str, Any]:
        members = dict(self)
        if len(members) < len(self):
            names = [name for name, _ in self]
            raise InvalidValueError(f"{next(name for name in members if names.count(name) > 1)!r} is given twice")
        return members

    def __repr__(self) -> str:
        return f"{{{', '.join(f'{name!r}: ...' for name, _ in self)}}}"


def to_json(value: Any, share: Share = lambda value: None) -> Any:
    """A value as what `json.dumps` takes."""
    kind = type(value)
    if kind in _SCALARS:
        return value
    if kind is tuple:
        return [to_json(item, share) for item in value]
    if name := share(value):
        return {USE: [name]}
    if kind is bytes:
        return {"bytes": base64.b64encode(value).decode()}
    if kind is Table:
        return {"table": to_json(tuple(value.items()), share)}
    if kind is np.ndarray:
        return _write_array(value)
    return (_write_unknown if kind is Unknown else _write_value)(value, share)


def _write_value(value: Value, share: Share) -> Any:
    kind = type(value)
    if TYPES.get(kind.__name__) is not kind:
        raise not_storable(value)
    if isinstance(value, ExecuteInstances) and len(value.matrices) > _MOST_INSTANCES_LISTED:
        parts = given_fields(value).items()
        return {kind.__name__: {name: array_as_bytes(p) if type(p) is np.ndarray else p for name, p in parts}}
    checks = {field.name: field.check for field in kind._fields}
    return {
        kind.__name__: {name: _write_field(part, checks[name], share) for name, part in given_fields(value).items()}
    }


def _write_field(value: Any, check: Callable[[Any], Any], share: Share) -> Any:
    """Arrays are plain lists wherever the field would make the very same arrays of them."""
    parts = value if type(value) is tuple else (value,)
    if parts and all(
        type(part) is np.ndarray and part.dtype != np.float32 and not share(part) and np.isfinite(part).all()
        for part in parts
    ):
        plain = [part.tolist() for part in value] if type(value) is tuple else value.tolist()
        with suppress(InvalidValueError):
            if identical(check(plain), value):
                return plain
    return to_json(value, share)


def _write_unknown(value: Unknown, share: Share) -> Any:
    if (named := named_fields(value.values)) is None:
        return {value.type: to_json(value.values, share)}
    return {value.type: {name: to_json(part, share) for name, part in named.items()}}


def _write_array(array: Array) -> Any:
    limits.check_size("an array", array.nbytes, limits.ARRAY_BYTES)
    if array.size and np.isfinite(array).all():
        values = _shortest(array).tolist()
        with suppress(InvalidValueError):
            if identical(_typed(array.dtype.name, values), array):
                return {"array": {"dtype": array.dtype.name, "values": values}}
    return array_as_bytes(array)


def array_as_bytes(array: Array) -> Any:
    dtype = array.dtype.name
    data = array.astype(DTYPES[dtype]).tobytes()
    return {"array": {"dtype": dtype, "shape": list(array.shape), "bytes": base64.b64encode(data).decode()}}


def _shortest(array: Array) -> Array:
    """Single precision with no more digits than it takes: 0.1 rather than 0.10000000149011612."""
    if array.dtype != np.float32:
        return array
    short = np.array([float(str(number)) for number in array.flat]).reshape(array.shape)
    return np.where(short.astype(np.float32) == array, short, array)  # rounding twice can miss


def from_json(node: Any, resolve: Resolve) -> Any:
    """The value that parsed JSON stands for. Raises a `PhigsError` if there is none."""
    if type(node) is list:
        return [item if type(item) in _SCALARS else from_json(item, resolve) for item in node]
    if type(node) is not Members:
        return node
    if len(node) != 1:
        raise InvalidValueError(f'{node!r:.60} must have one member, as in {{"Label": {{"label": 1}}}}')
    ((name, body),) = node
    if name == "bytes":
        return _read_bytes(body)
    if name == "array":
        return _read_array(body)
    if name == "table":
        return build_table(*fields.items(from_json(body, resolve)))
    if type(body) is Members:
        return build(name, {field: from_json(part, resolve) for field, part in body.as_dict().items()})
    if type(body) is not list:
        raise fields.refuse(f"an object or a list of the fields of {name!r}", body)
    return resolve(body) if name == USE else build(name, from_json(body, resolve))


def _read_bytes(body: Any) -> bytes:
    try:
        return base64.b64decode(fields.text(body), validate=True)
    except ValueError:
        raise fields.refuse("bytes in base64", body) from None


def _read_array(body: Any) -> Array:
    match body.as_dict() if type(body) is Members else None:
        case {"dtype": str(dtype), "values": values, **rest} if not rest:
            return _typed(dtype, values)
        case {"dtype": dtype, "shape": list(shape), "bytes": data, **rest} if not rest:
            return build_array(dtype, tuple(shape), _read_bytes(data))
    raise InvalidValueError('an array must have "dtype" and "values", or "dtype", "shape" and "bytes"')


def _typed(dtype: str, values: Any) -> Array:
    if dtype not in DTYPES:
        raise fields.refuse(f"an array of {', '.join(DTYPES)}", dtype)
    with suppress(ValueError, TypeError, OverflowError), np.errstate(all="ignore"):
        given = np.asarray(values)
        if given.dtype.kind in "biuf":
            array = given.astype(dtype)
            if np.isfinite(array).all() if array.dtype.kind == "f" else (array == given).all():
                return frozen(array)
    raise fields.refuse(f"a rectangular array of finite numbers that {dtype} can hold", values)
