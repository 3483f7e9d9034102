"""What every reader makes of a file: a tree of nodes, holding parts of one material each."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np

from phigs.errors import ModelError
from raster.style import RGB
from traversal.geometry.shape import Kind
from traversal.values.arrays import Array, Matrix

if TYPE_CHECKING:
    from phigs.models.readers.images import Texture

NONE = -1  # in an `Indexed`, for a corner that has no row
FLAT = 0  # the smoothing group of faces that are smooth with no neighbor


class Material(NamedTuple):
    """Colors are as displayed. `color` multiplies the texture and the part's own colors."""

    color: RGB
    opacity: float = 1.0
    specular: float = 0.2
    exponent: float = 30.0
    lit: bool = True
    texture: "Texture | None" = None


class Indexed(NamedTuple):
    """Rows of data, and the number of each corner's row."""

    rows: Array
    numbers: Array


@dataclass(eq=False)
class Part:
    """Faces, polylines or points, as loops of `sizes` corners that name vertices."""

    kind: Kind
    vertices: Array
    corners: Array
    sizes: Array
    material: Material | None = None
    colors: Array | None = None  # RGB or RGBA from 0 to 1, for each vertex
    loop_colors: Array | None = None
    normals: Indexed | None = None
    uv: Indexed | None = None  # from the top left of the image
    smoothing: Array | None = None  # each face's group; faces of different groups meet in a crease

    def __post_init__(self) -> None:
        outside = (self.corners < 0) | (self.corners >= len(self.vertices))
        if outside.any():
            raise ModelError(f"vertex {self.corners[outside][0]} is used, but there are {len(self.vertices)}")

    @classmethod
    def points(cls, vertices: Array, **data: Any) -> Self:
        return cls(Kind.MARKER, vertices, np.arange(len(vertices)), np.ones(len(vertices), np.int64), **data)

    def starts(self) -> Array:
        """Where each loop begins among the corners."""
        return np.asarray(np.cumsum(self.sizes) - self.sizes)

    def sound(self, note: Callable[[str], None]) -> tuple["Part", Array]:
        """The loops that can be drawn, and their numbers. `note` is told of the others."""
        kept = self.sizes >= {Kind.SURFACE: 3, Kind.LINE: 2}.get(self.kind, 1)
        if not kept.all():
            note("faces or lines with too few vertices were dropped")
        finite = np.isfinite(self.vertices.take(self.corners, axis=0))
        if not finite.all():
            note("whatever uses a vertex that is not a finite number was dropped")
            kept[np.repeat(np.arange(len(kept)), self.sizes)[~finite.all(axis=1)]] = False
        loops = np.flatnonzero(kept)
        return self if kept.all() else self.select(loops), loops

    def select(self, loops: Array, starts: Array | None = None) -> "Part":
        """The loops with these numbers. Unused vertices stay."""
        sizes = self.sizes[loops]
        corners = spans((self.starts() if starts is None else starts)[loops], sizes)
        normals, uv = (data and Indexed(data.rows, data.numbers[corners]) for data in (self.normals, self.uv))
        colors, smoothing = (None if data is None else data[loops] for data in (self.loop_colors, self.smoothing))
        return Part(
            self.kind,
            self.vertices,
            self.corners[corners],
            sizes,
            self.material,
            self.colors,
            colors,
            normals,
            uv,
            smoothing,
        )

    def split(self, keys: Array) -> Iterator[tuple[int, "Part"]]:
        """A part for each integer that `keys` gives a loop."""
        if len(keys) and keys.min() == keys.max():
            yield int(keys[0]), self
        elif len(keys):
            order, starts = np.argsort(keys, kind="stable"), self.starts()
            for loops in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
                yield int(keys[loops[0]]), self.select(loops, starts)


@dataclass(eq=False)
class Node:
    """A structure to be. A node that is the child of several is an instance."""

    name: str
    parts: list[Part] = field(default_factory=list)
    children: list["Node"] = field(default_factory=list)
    matrix: Matrix | None = None


def spans(starts: Array, sizes: Array) -> Array:
    """The ranges that begin at `starts`, end to end.

    >>> spans(np.array([10, 0]), np.array([2, 3])).tolist()
    [10, 11, 0, 1, 2]
    """
    numbers: Array = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
    return numbers


def unit_colors(levels: Array) -> Array:
    """Colors from 0 to 1, out of a file that may count to 255 without saying so."""
    levels = np.nan_to_num(levels)
    scaled: Array = np.clip(levels / (255 if levels.max(initial=0) >= 2 else 1), 0, 1)
    return scaled


def to_display(linear: Any) -> Array:
    """Linear light as sRGB. The pipeline has no gamma step, so its colors are those that a display takes."""
    linear = np.clip(np.nan_to_num(linear), 0, 1)
    display: Array = np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    return display.round(7)


def to_linear(display: Any) -> Array:
    display = np.asarray(display)
    linear: Array = np.where(display <= 0.04045, display / 12.92, ((display + 0.055) / 1.055) ** 2.4)
    return linear
