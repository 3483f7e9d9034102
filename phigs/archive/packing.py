"""Values as MessagePack. Whatever is not a scalar or a tuple is a map with one entry: `{type: [fields]}`."""

import functools
import operator
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import msgpack
import numpy as np

from phigs.archive import limits
from phigs.archive.values import DTYPES, TYPES, build, build_array, build_table, defaults, identical, not_storable
from phigs.elements.unknown import Unknown
from phigs.errors import InvalidValueError
from traversal.values.arrays import Array
from traversal.values.frozen_table import Table
from traversal.values.value import REQUIRED, Value

BLOB_BYTES = 4096  # an array this large lies apart from the rest, so that it is read and written without a copy

_DTYPE_NAMES = {dtype: name for name, dtype in DTYPES.items()}
_TRUSTED_BYTES = 16384
_EXACT = (int, str)  # if two of these are equal they are stored alike, which is not so of floats
_MOST_SHARED = 16384


class Packed(NamedTuple):
    """MessagePack, and the bytes of the large arrays that it refers to by number."""

    content: bytes
    blobs: Sequence[bytes | memoryview]


def _tagger(kind: type[Value]) -> Callable[[Any], Any]:
    """Gives a value's map. Defaults at the end are left out, so that a release can append fields."""
    name, usual = kind.__name__, defaults(kind)
    if not usual:
        return lambda value: {name: ()}
    get = operator.attrgetter(*(field.name for field in kind._fields))
    if len(usual) == 1 and usual[0] is REQUIRED:
        return lambda value: {name: (get(value),)}
    required = sum(default is REQUIRED for default in usual)
    several = len(usual) > 1

    def tag(value: Any) -> Any:
        values = get(value) if several else (get(value),)
        last = len(values) - 1
        while last >= required and (values[last] is usual[last] or identical(values[last], usual[last])):
            last -= 1
        return {name: values[: last + 1]}

    return tag


@functools.cache
def _taggers() -> dict[type, Callable[[Any], Any]]:
    return {
        **{kind: _tagger(kind) for kind in TYPES.values()},
        Table: lambda table: {"table": tuple(table.items())},
        Unknown: lambda unknown: {unknown.type: unknown.values},
    }


def packer() -> Callable[[Any], Packed]:
    """A function that packs a value, or raises a `PhigsError` if an archive cannot hold it."""
    blobs: list[memoryview] = []

    def tag_array(array: Array) -> Any:
        name = _DTYPE_NAMES.get(array.dtype)
        if name is None:
            name, array = array.dtype.name, array.astype(DTYPES[array.dtype.name])
        if array.nbytes < BLOB_BYTES:
            return {"array": (name, array.shape, array.tobytes())}
        limits.check_size("an array", array.nbytes, limits.ARRAY_BYTES)
        blobs.append(np.ascontiguousarray(array).data.cast("B"))
        return {"array": (name, array.shape, len(blobs) - 1)}

    taggers = {**_taggers(), np.ndarray: tag_array}

    def tag(value: Any) -> Any:
        try:
            tagger = taggers[type(value)]
        except KeyError:
            raise not_storable(value) from None
        return tagger(value)

    engine = msgpack.Packer(default=tag)

    def pack(value: Any) -> Packed:
        blobs.clear()
        return Packed(engine.pack(value), blobs.copy())

    return pack


class Unpacker:
    """Unpacks values. Only the known types are constructed, and each checks its own fields."""

    def __init__(self) -> None:
        self.met_unknown = False
        self._blobs: Sequence[bytes | memoryview] = ()
        self._blobs_used = 0
        self._sharing = True
        self._shared: dict[tuple[str, Any], Value] = {}
        self._makers: dict[str, Callable[..., Any]] = {**TYPES, "table": build_table}
        self._options = {"use_list": False, "max_map_len": 1, "max_ext_len": 0, "ext_hook": _refuse_extension}

    def unpack(self, packed: Packed) -> Any:
        """Raises a `PhigsError` if this is not what a packer makes."""
        self._blobs, self._blobs_used = packed.blobs, 0
        try:
            if len(packed.content) > _TRUSTED_BYTES:  # a list is allocated at the length it claims
                self._stream(packed).skip()
            value = msgpack.unpackb(packed.content, object_pairs_hook=self._value, **self._options)
        except InvalidValueError:
            raise
        except (ValueError, msgpack.UnpackException) as error:
            raise InvalidValueError(f"the MessagePack is malformed ({str(error) or type(error).__name__})") from None
        if self._blobs_used != len(packed.blobs):
            raise InvalidValueError("it has arrays that nothing uses")
        return value

    def position_of_fault(self, packed: Packed) -> int | None:
        """Which element of a structure's record cannot be unpacked, counting from 1."""
        self._blobs, self._blobs_used = packed.blobs, 0
        stream, position = self._stream(packed), None
        try:
            for _ in range(stream.read_array_header() - 1):
                stream.skip()
            for position in range(1, stream.read_array_header() + 1):  # noqa: B007
                stream.unpack()
        except (ValueError, msgpack.UnpackException):
            return position
        return None

    def _stream(self, packed: Packed) -> Any:
        stream = msgpack.Unpacker(max_buffer_size=len(packed.content), object_pairs_hook=self._value, **self._options)
        stream.feed(packed.content)
        return stream

    def _value(self, pairs: list[tuple[str, Any]]) -> Any:
        (key,) = pairs
        name, values = key
        if type(values) is not tuple:
            raise InvalidValueError(f"the fields of {name!r} are not a list")
        try:
            if name == "array":
                dtype, shape, data = values
                return build_array(dtype, shape, data if type(data) is bytes else self._blob(data))
            if not self._sharing or len(values) != 1 or type(values[0]) not in _EXACT:
                return self._makers[name](*values)
            # Labels, executes, indexes and options recur all through a scene, and can be one object each.
            if (value := self._shared.get(key)) is None:
                value = self._shared[key] = self._makers[name](*values)
                self._sharing = len(self._shared) < _MOST_SHARED  # with so many distinct, looking does not pay
            return value
        except (KeyError, TypeError, ValueError) as error:
            if name in ("array", "table", "bytes"):
                raise InvalidValueError(f"bad {name}: {error}") from None
        self.met_unknown = True
        return build(name, values)  # slower, but it can tell what is new from what is wrong

    def _blob(self, number: Any) -> Any:
        if type(number) is not int or not number == self._blobs_used < len(self._blobs):
            raise InvalidValueError("its data is neither bytes nor the number of the next blob")
        self._blobs_used += 1
        return self._blobs[number]


def _refuse_extension(code: int, data: bytes) -> None:
    raise InvalidValueError(f"extension type {code} is no part of the format")
