"""Immutable display lists, which nest and can be shared."""

import ctypes
import struct
from array import array
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from raster.errors import InvalidValueError
from raster.geometry import Geometry
from raster.records.scene import Entry, GroupRecord
from raster.style import RGB, WHITE, Style

INHERITED: RGB = (-1.0, -1.0, -1.0)  # the color of the nearest enclosing call that has one, or else white


class Draw(NamedTuple):
    """Draw some geometry. `transform` is relative to the group, or if `absolute`, to the world."""

    geometry: Geometry
    style: Style
    color: RGB = WHITE
    transform: NDArray[np.float64] | None = None
    absolute: bool = False


class Call(NamedTuple):
    """Draw another group. `transform` is relative to the calling group, or if `absolute`, to the world."""

    group: "Group"
    transform: NDArray[np.float64] | None = None
    absolute: bool = False
    color: RGB = INHERITED  # for the draws beneath it whose own is `INHERITED`


# `GroupRecord` and `Entry` again, because struct packs several times faster than ctypes.
_HEADER = struct.Struct(f"qq{ctypes.sizeof(GroupRecord) - 16}x")
_ENTRY = struct.Struct("QQ4fii")
_MATRIX_SIZE = 16 * 8
_FLOAT64 = np.dtype(np.float64)
_MANY = 2**62  # sharing can make more draws than any integer type holds; `render` refuses them


class Group:
    """Draws and calls in drawing order. `draws` counts the draws, with every call expanded.

    A group packs itself into a record, which holds the addresses of its geometries, styles and groups.
    Its references to those objects keep the addresses valid. Transforms are copied.
    """

    __slots__ = ("__weakref__", "_entries", "_joined", "_record", "address", "draws")

    def __init__(self, entries: Sequence[Draw | Call]) -> None:
        self._entries = entries = tuple(entries)
        self._joined: tuple[Group, ...] = ()
        draws = 0
        parts, matrices = [b""], []
        end = _HEADER.size + _ENTRY.size * len(entries)
        for entry in entries:
            place = 0
            if (transform := entry.transform) is not None:
                if transform.shape != (4, 4):
                    raise InvalidValueError(f"a transform must be 4 × 4, not {transform.shape}")
                matrices.append(np.asarray(transform, _FLOAT64).tobytes("F"))
                place, end = end, end + _MATRIX_SIZE
            if isinstance(entry, Call):
                draws, target, style = draws + entry.group.draws, entry.group.address, 0
            else:
                draws, target, style = draws + 1, entry.geometry.address, entry.style.address
            red, green, blue = color = tuple(entry.color)
            parts.append(_ENTRY.pack(target, style, red, green, blue, color != INHERITED, place, entry.absolute))
        parts[0] = _HEADER.pack(len(entries), min(draws, _MANY))
        self._record = array("Q", b"".join(parts + matrices))
        self.address: int = self._record.buffer_info()[0]
        self.draws: int = draws

    @classmethod
    def join(cls, groups: Sequence["Group"]) -> "Group":
        """A group that calls each of `groups` with no transform."""
        self = cls.__new__(cls)
        self._entries, self._joined = (), tuple(groups)
        self.draws = sum([group.draws for group in self._joined])
        header = _HEADER.pack(len(self._joined), min(self.draws, _MANY))
        # An entry that is all zeros but for its first word is a plain call.
        self._record = array("Q", header + bytes(_ENTRY.size * len(self._joined)))
        self._record[_HEADER.size // 8 :: ctypes.sizeof(Entry) // 8] = array("Q", [g.address for g in self._joined])
        self.address = self._record.buffer_info()[0]
        return self

    @property
    def entries(self) -> tuple[Draw | Call, ...]:
        """The draws and calls, in order."""
        return self._entries or tuple(map(Call, self._joined))

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy packs itself afresh, since addresses do not travel."""
        return Group, (self.entries,)
