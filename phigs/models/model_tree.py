"""What every reader makes of a file: a tree of nodes, holding parts of one material each."""

import dataclasses
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

import numpy as np

from phigs.elements import Element
from phigs.errors import ModelError
from raster.style import BLACK, RGB
from traversal.geometry.shape import Kind, equal_loops
from traversal.tables.textures import Texture
from traversal.values.arrays import Array, Matrix

NONE = -1  # in an `Indexed`, for a corner that has no row
FLAT = 0  # the smoothing group of faces that are smooth with no neighbor


class Material(NamedTuple):
    """Colors are as displayed. `color` multiplies the texture and the part's own colors."""

    color: RGB
    opacity: float = 1.0
    specular: float = 0.2
    exponent: float = 30.0
    lit: bool = True
    texture: Texture | None = None
    cutoff: float | None = None  # if given, a pixel with at least this alpha is opaque, and the others are cut out
    two_sided: bool = True
    emission: RGB = BLACK
    emission_texture: Texture | None = None  # which multiplies `emission`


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
    uv: Indexed | None = None  # which a texture's transform takes to its image
    smoothing: Array | None = None  # each face's group; faces of different groups meet in a crease

    def __post_init__(self) -> None:
        outside = (self.corners < 0) | (self.corners >= len(self.vertices))
        if outside.any():
            raise ModelError(f"vertex {self.corners[outside][0]} is used, but there are {len(self.vertices)}")

    @classmethod
    def points(cls, vertices: Array, **data: Any) -> Self:
        return cls(Kind.MARKER, vertices, np.arange(len(vertices)), np.ones(len(vertices), np.int64), **data)

    @classmethod
    def triangles(cls, vertices: Array, corners: Array | None = None, **data: Any) -> Self:
        """Without `corners`, the vertices are taken three at a time."""
        corners = np.arange(len(vertices)) if corners is None else corners.reshape(-1)
        return cls(Kind.SURFACE, vertices, corners, equal_loops(len(corners) // 3, 3), **data)

    def starts(self) -> Array:
        """Where each loop begins among the corners."""
        return np.asarray(np.cumsum(self.sizes) - self.sizes)

    def sound(self, note: Callable[[str], None]) -> tuple["Part", Array]:
        """The loops that can be drawn, and their numbers. `note` is told of the others."""
        kept = self.sizes >= {Kind.SURFACE: 3, Kind.LINE: 2}.get(self.kind, 1)
        if not kept.all():
            note("faces or lines with too few vertices were dropped")
        used = self.vertices if len(self.vertices) <= len(self.corners) else self.vertices.take(self.corners, axis=0)
        if not np.isfinite(used).all() and not (finite := np.isfinite(self.vertices[self.corners])).all():
            note("whatever uses a vertex that is not a finite number was dropped")
            kept[np.repeat(np.arange(len(kept)), self.sizes)[~finite.all(axis=1)]] = False
        loops = np.flatnonzero(kept)
        return self if kept.all() else self.select(loops), loops

    def select(self, loops: Array, starts: Array | None = None) -> "Part":
        """The loops with these numbers. Unused vertices stay."""
        sizes = self.sizes[loops]
        corners = spans((self.starts() if starts is None else starts)[loops], sizes)
        normals, uv = (data and Indexed(data.rows, data.numbers[corners]) for data in (self.normals, self.uv))
        colors, groups = (None if data is None else data[loops] for data in (self.loop_colors, self.smoothing))
        return dataclasses.replace(
            self,
            corners=self.corners[corners],
            sizes=sizes,
            loop_colors=colors,
            normals=normals,
            uv=uv,
            smoothing=groups,
        )

    def split(self, keys: Array) -> Iterator[tuple[int, "Part"]]:
        """A part for each integer that `keys` gives a loop."""
        if len(keys) and keys.min() == keys.max():
            yield int(keys[0]), self
        elif len(keys):
            order, starts = np.argsort(keys, kind="stable"), self.starts()
            for loops in np.split(order, np.flatnonzero(np.diff(keys[order])) + 1):
                yield int(keys[loops[0]]), self.select(loops, starts)


class Curved(NamedTuple):
    """A curve or a surface that the file gives exactly, and that is an element as it stands."""

    kind: Kind
    element: Element
    material: Material | None


class Placement(NamedTuple):
    """A child under a matrix, in place of its parent's own; or under each of (n, 4, 4), within its parent's."""

    node: "Node"
    matrices: Array


@dataclass(eq=False)
class Node:
    """A structure to be. A node that is the child of several is an instance."""

    name: str
    parts: list[Part] = field(default_factory=list)
    children: list["Node"] = field(default_factory=list)
    matrix: Matrix | None = None
    placements: list[Placement] = field(default_factory=list)
    curved: list[Curved] = field(default_factory=list)
    hidden: bool = False
    structure: str | None = None  # its identifier, once it has been built


def spans(starts: Array, sizes: Array) -> Array:
    """The ranges that begin at `starts`, end to end.

    >>> spans(np.array([10, 0]), np.array([2, 3])).tolist()
    [10, 11, 0, 1, 2]
    """
    numbers: Array = np.repeat(starts - (np.cumsum(sizes) - sizes), sizes) + np.arange(sizes.sum())
    return numbers
