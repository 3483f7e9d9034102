"""Values as MessagePack. Whatever is not a scalar or a tuple is a map with one entry: `{type: [fields]}`."""

import functools
import operator
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import msgpack
import numpy as np

from phigs.archive import limits, sharing
from phigs.archive.values import DEFINITION, DTYPES, TYPES, USE, defaults, identical, not_storable
from phigs.elements.unknown import Unknown
from traversal.values.arrays import Array
from traversal.values.frozen_table import Table
from traversal.values.value import REQUIRED, Value

BLOB_BYTES = 4096  # an array this large lies apart from the rest, so that it is read and written without a copy

_DTYPE_NAMES = {dtype: name for name, dtype in DTYPES.items()}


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


def packer(share: Callable[[Any], str | None] | None = None) -> Callable[[Any], Packed]:
    """A function that packs a value, or raises a `PhigsError` if an archive cannot hold it.

    Each large array, and each value that may be shared, is first offered to `share`, which may name it instead.
    """
    blobs: list[memoryview] = []

    def tag_array(array: Array) -> Any:
        name = _DTYPE_NAMES.get(array.dtype)
        if name is None:
            name, array = array.dtype.name, array.astype(DTYPES[array.dtype.name])
        if array.nbytes < BLOB_BYTES:
            return {"array": (name, array.shape, array.tobytes())}
        limits.check_size("an array", array.nbytes, limits.ARRAY_BYTES)
        if share and (shared := share(array)):
            return {USE: (shared,)}
        blobs.append(np.ascontiguousarray(array).data.cast("B"))
        return {"array": (name, array.shape, len(blobs) - 1)}

    def offering(tagger: Callable[[Any], Any]) -> Callable[[Any], Any]:
        return lambda value: {USE: (name,)} if share and (name := share(value)) else tagger(value)

    taggers = {**_taggers(), np.ndarray: tag_array}
    for kind in (Unknown, *sharing.SHARED_TYPES):
        taggers[kind] = offering(taggers[kind])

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


class Pool:
    """The shared values that a writer has met, by name. Both forms use one, so they give the same names."""

    def __init__(self) -> None:
        self.values: dict[str, Any] = {}
        self._packed: dict[str, Packed] = {}
        self._names: dict[int, tuple[object, str | None]] = {}  # by identity, which holding the value keeps its own
        self._pack_value, self._pack_array = packer(self.share_array), packer()

    def share(self, value: Any) -> str | None:
        """The name of a value that is stored apart, as part of an element or a setting; None for any other."""
        if type(value) is Unknown:
            return self._name(value.values[0], self._pack_value) if sharing.is_wrapping(value) else None
        return self._name(value, self._pack_value) if type(value) in sharing.SHARED_TYPES else None

    def share_array(self, value: Any) -> str | None:
        """As `share`, for part of a shared value. Its large arrays lie apart too, so textures can share an image."""
        large = type(value) is np.ndarray and value.nbytes >= BLOB_BYTES
        return self._name(value, self._pack_array) if large else None

    def record(self, name: str) -> Packed | None:
        if (packed := self._packed.get(name)) is None:
            return None
        # The value was packed by itself, to be named. It comes last in its record, where this has a nil.
        start = msgpack.packb(("structure", name, [{DEFINITION: [None]}]))[:-1]
        return Packed(start + packed.content, packed.blobs)

    def _name(self, value: Any, pack: Callable[[Any], Packed]) -> str | None:
        if id(value) not in self._names:
            content, blobs = packed = pack(value)
            name = None
            if blobs or len(content) >= BLOB_BYTES or sharing.names_in(content):
                name = sharing.name_for([content, *blobs])
                self.values[name], self._packed[name] = value, packed
            self._names[id(value)] = value, name
        return self._names[id(value)][1]
