"""Immutable display lists, which nest and can be shared."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from raster.geometry import Geometry
from raster.style import RGB, WHITE, Style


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


class Group:
    """Draws and calls in drawing order. `draws` counts the draws, with every call expanded."""

    __slots__ = ("draws", "entries")

    def __init__(self, entries: Sequence[Draw | Call]) -> None:
        self.entries = tuple(entries)
        self.draws: int = sum(e.group.draws if isinstance(e, Call) else 1 for e in self.entries)

    @classmethod
    def join(cls, groups: Sequence["Group"]) -> "Group":
        """A group that calls each of `groups` with no transform."""
        return cls([Call(group) for group in groups])
