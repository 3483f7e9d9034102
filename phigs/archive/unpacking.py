"""Values from MessagePack. What recurs in an archive comes back as one object, and is checked only once."""

from collections.abc import Callable, Hashable, Sequence
from typing import Any

import msgpack
import numpy as np

from phigs.archive import bulk, sharing
from phigs.archive.packing import Packed
from phigs.archive.values import DEFINITION, DTYPES, TYPES, USE, build, build_array, build_table
from phigs.elements import SetLocalTransform
from phigs.elements.unknown import Unknown
from phigs.errors import InvalidValueError, PhigsError
from traversal.values.arrays import Array

_TRUSTED_BYTES = 16384
_MOST_REMEMBERED = 16384  # values of one field; with so many distinct, remembering more does not pay
_SAMPLED_BYTES = 256  # of a blob, to find one that may be the same
_FLOAT64 = DTYPES["float64"]


class Unpacker:
    """Unpacks the records of one archive. Only the known types are constructed, and each checks its own fields.

    `fetch` gives the record of a shared value, or None if there is none of that name. While `unchecked` is set, it
    makes the elements that it can.
    """

    def __init__(self, fetch: Callable[[str], Packed | None] = lambda name: None) -> None:
        self.met_unknown = False
        self.unchecked: bulk.Unchecked | None = None
        self._fetch = fetch
        self._resolver = sharing.Resolver()
        self._blobs: Sequence[bytes | memoryview] = ()
        self._blobs_used = 0
        self._makers: dict[str, Callable[..., Any]] = {**TYPES, "table": build_table}
        self._simple: dict[Hashable, Any] = {}
        self._arrays: dict[Hashable, Array] = {}
        self._with_arrays: dict[Hashable, tuple[Any, Any]] = {}

    def unpack(self, packed: Packed) -> Any:
        """Raises a `PhigsError` if this is not what a packer makes."""
        content, self._blobs = packed
        self._blobs_used = 0
        try:
            if len(content) > _TRUSTED_BYTES:  # a list is allocated at the length it claims
                self._stream(packed).skip()
            value = msgpack.unpackb(  # a dictionary of options would take as long as a small element
                content, object_pairs_hook=self._value, use_list=False, max_map_len=1, max_ext_len=0, ext_hook=_refuse
            )
        except InvalidValueError:
            raise
        except (ValueError, msgpack.UnpackException) as error:
            raise InvalidValueError(f"the MessagePack is malformed ({str(error) or type(error).__name__})") from None
        if self._blobs_used != len(self._blobs):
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
        except (ValueError, msgpack.UnpackException, PhigsError):
            return position
        return None

    def _stream(self, packed: Packed) -> Any:
        stream = msgpack.Unpacker(
            max_buffer_size=len(packed.content),
            object_pairs_hook=self._value,
            use_list=False,
            max_map_len=1,
            max_ext_len=0,
            ext_hook=_refuse,
        )
        stream.feed(packed.content)
        return stream

    def _value(self, pairs: list[tuple[str, Any]]) -> Any:
        (pair,) = pairs
        name, values = pair
        if type(values) is not tuple:
            raise InvalidValueError(f"the fields of {name!r} are not a list")
        try:
            if name == "array":
                dtype, shape, data = values
                if type(data) is not bytes:
                    return self._blob(dtype, shape, data)
                if shape == (4, 4) and dtype == "float64" and len(data) == 128:  # a matrix, which seldom recurs
                    return np.ndarray((4, 4), _FLOAT64, data)
                if (array := self._arrays.get(values)) is None:
                    array = self._arrays[values] = build_array(dtype, shape, data)
                return array
            make, first = self._makers[name], type(values[0]) if values else None
            if first is np.ndarray and make is not SetLocalTransform:
                # Equal arrays are one object by now. The fields are kept, so that no other can take their identities.
                if (known := self._with_arrays.get(key := (make, *map(id, values)))) is None:
                    known = self._with_arrays[key] = self._make(make, values), values
                return known[0]
            if len(values) != 1 or (first is not int and first is not str):  # equal floats may not be stored alike
                return make(*values)
            # Labels, executes, indexes and options recur all through a scene.
            if (value := self._simple.get(pair)) is None:
                value = make(*values)
                if len(self._simple) < _MOST_REMEMBERED:
                    self._simple[pair] = value
            return value
        except (KeyError, TypeError, ValueError) as error:
            if name in ("array", "table", "bytes"):
                raise InvalidValueError(f"bad {name}: {error}") from None
        if name == USE:
            value = self._resolver.resolve(values, self._shared_elements)
            self.met_unknown |= type(value) is Unknown
            return value
        self.met_unknown |= name != DEFINITION
        return build(name, values)  # slower, but it can tell what is new from what is wrong

    def _make(self, kind: Any, values: tuple[Any, ...]) -> Any:
        return self.unchecked.make(kind, values) if self.unchecked and kind in bulk.KINDS else kind(*values)

    def _blob(self, dtype: Any, shape: Any, number: Any) -> Array:
        if type(number) is not int or not number == self._blobs_used < len(self._blobs):
            raise InvalidValueError("its data is neither bytes nor the number of the next blob")
        self._blobs_used += 1
        data = bytes(self._blobs[number])
        key = dtype, shape, data[:: len(data) // _SAMPLED_BYTES | 1], len(data)
        if (array := self._arrays.get(key)) is None or array.base != data:
            array = self._arrays[key] = build_array(dtype, shape, data)
        return array

    def _shared_elements(self, name: str) -> Any:
        if (packed := self._fetch(name)) is None:
            return None
        interrupted = self._blobs, self._blobs_used  # this record is read in the middle of another
        try:
            content = self.unpack(packed)
        finally:
            self._blobs, self._blobs_used = interrupted
        return content[2] if type(content) is tuple and len(content) == 3 else ()


def _refuse(code: int, data: bytes) -> None:
    raise InvalidValueError(f"extension type {code} is no part of the format")
