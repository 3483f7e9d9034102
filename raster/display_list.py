"""Display lists: streams of commands that set transforms, colors and tags, draw geometry, and call other lists.

A list passes its transform, colors and tags on to those that it calls, and gets none back. Each matrix and color
stands in it once, as plain numbers, so a copy with one changed is cheap. `Group` is the simple way to make a list.
"""

import ctypes
import struct
from array import array
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from raster.records import commands as records
from raster.records.commands import GroupRecord
from raster.style import RGB, Style

HEAD_SIZE = ctypes.sizeof(records.Command)
_HEADER = struct.Struct(f"q{ctypes.sizeof(GroupRecord) - 8}x")
_MANY = 2**62  # sharing can make more draws than any integer type holds; `render` refuses them

# The records again, because struct packs several times faster than ctypes.
_HEAD, _COLOR, _DRAW, _CALL = (struct.Struct(f"hhi{rest}") for rest in ("", "4f", "QQ", "Q"))
_INSTANCES = struct.Struct("hhiqQQqQi?3x")
_MATRIX_SIZE = ctypes.sizeof(records.MatrixCommand)
_LOCAL = {
    compose: _HEAD.pack(records.LOCAL, _MATRIX_SIZE, operand)
    for compose, operand in (("replace", records.REPLACE), ("pre", records.PRE), ("post", records.POST))
}
_GLOBAL = _HEAD.pack(records.GLOBAL, _MATRIX_SIZE, 0)

ENTER, LEAVE, _END = (_HEAD.pack(code, HEAD_SIZE, 0) for code in (records.ENTER, records.LEAVE, records.END))
"""What lies between `ENTER` and `LEAVE` is as a called list."""


class DisplayList:
    """An immutable stream of commands. `draws` counts its draws, with every call expanded.

    Commands hold the addresses of geometries, styles and other lists; `kept` must keep those alive.
    """

    __slots__ = ("__weakref__", "_kept", "_record", "address", "draws")

    def __init__(self, commands: bytes | bytearray, draws: int, kept: object) -> None:
        self._record = array("Q", b"".join((_HEADER.pack(min(draws, _MANY)), commands, _END)))
        self._kept = kept
        self.address: int = self._record.buffer_info()[0]
        self.draws = draws

    def _commands(self) -> bytearray:
        """A copy, from which to make a list that differs in a few numbers."""
        return bytearray(memoryview(self._record).cast("B")[_HEADER.size : -HEAD_SIZE])


def set_local(matrix: NDArray[np.float64], compose: str = "replace") -> bytes:
    return _LOCAL[compose] + matrix.tobytes()


def set_global(matrix: NDArray[np.float64]) -> bytes:
    return _GLOBAL + matrix.tobytes()


def set_color(register: int, color: RGB | int) -> bytes:
    """An int is an index into the palette of each style that draws with it."""
    if isinstance(color, int):
        return _COLOR.pack(records.COLOR, _COLOR.size, register, color, color, color, 1)
    return _COLOR.pack(records.COLOR, _COLOR.size, register, color[0], color[1], color[2], 0)


def color_in(command: bytes) -> tuple[int, bytes] | None:
    """If a command only sets a color: its register, and the color as float32 RGB or one index."""
    if len(command) != _COLOR.size or command[0] != records.COLOR:
        return None
    return command[4], command[8:12] if command[-1] else command[8:20]


def holds_numbers(command: bytes) -> bool:
    """Whether it is one command that sets a matrix or a color. Another with the same head can take its place."""
    return bool(command) and command[0] <= records.COLOR and command[2] == len(command)


def set_tag(tag: int, in_force: bool) -> bytes:
    return _HEAD.pack(records.TAG, HEAD_SIZE, tag if in_force else ~tag)


def draw(geometry: int, style: Style) -> bytes:
    """Draw the geometry at an address, in the color of register 0. Tags do not affect it."""
    return _DRAW.pack(records.DRAW, _DRAW.size, 0, geometry, style.address)


def draw_slot(geometry: int, slot: int, register: int) -> bytes:
    """Draw the geometry at an address, in whichever style a frame has in the slot, unless tags hide it."""
    return _DRAW.pack(records.DRAW_SLOT, _DRAW.size, register, geometry, slot)


def call(other: DisplayList) -> bytes:
    return _CALL.pack(records.CALL, _CALL.size, 0, other.address)


def include(other: DisplayList) -> bytes:
    """Go through a list as if its commands stood here. It must not include another, and is never culled."""
    return _CALL.pack(records.INCLUDE, _CALL.size, 0, other.address)


def call_instances(
    lists: NDArray[np.uint64], matrices: NDArray[np.float64], colors: NDArray[np.floating[Any]] | None, register: int
) -> bytes:
    """Make a call for each of (n, 4, 4) matrices, which apply before the local transform.

    `lists` holds one address, or n. `colors` has n rows, of RGB or of one index. The arrays are not copied.
    """
    table = (0, 0, False) if colors is None else (colors.ctypes.data, colors.shape[1], colors.itemsize == 8)
    head = records.INSTANCES, _INSTANCES.size, register
    return _INSTANCES.pack(*head, len(matrices), matrices.ctypes.data, lists.ctypes.data, len(lists) > 1, *table)


class TagFilter(NamedTuple):
    """Accepts a draw if a tag of `include` is in force (or there is no such list) and none of `exclude`."""

    include: Sequence[int] | None = ()
    exclude: Sequence[int] = ()


class Slots(NamedTuple):
    """What one frame supplies to `draw_slot` commands, so that styles and filters change with no list changing."""

    table: "array[int]"  # a `SlotRecord` each: the view, which must never change, and the addresses of two styles
    kept: Sequence[Style] = ()  # those styles
    complete: bool = True  # no style is missing, so what is out of view need not be checked for one
    tag_count: int = 0
    hidden: TagFilter = TagFilter()
    highlighted: TagFilter = TagFilter()

    def tag_roles(self) -> NDArray[np.int32] | None:
        """The role of each tag, or None if no tag has one."""
        lists = (*self.hidden, *self.highlighted)
        if not any(lists):
            return None
        roles = np.zeros(self.tag_count, np.int32)
        for tags, role in zip(lists, (records.HIDES, records.SHOWS, records.HIGHLIGHTS, records.DIMS), strict=True):
            roles[list(tags or ())] |= role
        return roles
