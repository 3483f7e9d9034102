"""Groups of draws and calls, which nest and can be shared."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from raster import display_list
from raster.display_list import DisplayList
from raster.errors import InvalidValueError
from raster.geometry import Geometry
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


class Group(DisplayList):
    """Draws and calls in drawing order. `draws` counts the draws, with every call expanded. Transforms are copied."""

    __slots__ = ("_entries",)

    def __init__(self, entries: Sequence[Draw | Call]) -> None:
        self._entries = entries = tuple(entries)
        draws = sum([entry.group.draws if isinstance(entry, Call) else 1 for entry in entries])
        super().__init__(b"".join(map(_commands, entries)), draws, entries)

    @classmethod
    def join(cls, groups: Sequence["Group"]) -> "Group":
        """A group that calls each of `groups` with no transform."""
        return cls([Call(group) for group in groups])

    @property
    def entries(self) -> tuple[Draw | Call, ...]:
        """The draws and calls, in order."""
        return self._entries

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy packs itself afresh, since addresses do not travel."""
        return Group, (self.entries,)


def _commands(entry: Draw | Call) -> bytes:
    setting = b""
    if entry.transform is not None or entry.absolute:
        matrix = np.eye(4) if entry.transform is None else np.asarray(entry.transform, np.float64)
        if matrix.shape != (4, 4):
            raise InvalidValueError(f"a transform must be 4 × 4, not {matrix.shape}")
        setting = display_list.set_global(matrix) if entry.absolute else display_list.set_local(matrix)
    if tuple(entry.color) != INHERITED:
        setting += display_list.set_color(0, entry.color)
    if isinstance(entry, Call):
        action = display_list.call(entry.group)
    else:
        action = display_list.draw(entry.geometry.address, entry.style)
    return display_list.ENTER + setting + action + display_list.LEAVE if setting else action
