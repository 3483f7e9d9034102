"""The one form that every primitive reduces to: loops of vertices."""

from collections.abc import Hashable, Sequence
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from traversal.values.arrays import Array


class Kind(Enum):
    """Which attributes a shape is drawn with."""

    SURFACE = auto()
    CELLS = auto()
    LINE = auto()
    MARKER = auto()
    TEXT = auto()


class Shape(NamedTuple):
    """A primitive's geometry in modeling coordinates.

    A loop is the boundary of a face, a polyline, or a list of markers. Its corners follow one another in
    `corners`, which holds vertex numbers; without it, every vertex is one corner. The facets of a shape,
    which a pick reports, are its faces, its line segments or its markers.
    """

    kind: Kind
    vertices: Array  # (n, 3)
    loops: Array | tuple[int, ...]  # the number of corners in each
    corners: Array | None = None
    normals: Array | None = None
    colors: Array | None = None  # rows of RGB or RGBA, or color indexes
    facet_normals: Array | None = None
    facet_colors: Array | None = None
    edge_flags: Array | None = None  # for each corner, whether the edge that leaves it is drawn
    one_face: bool = False  # the loops bound a single face together, and so may be holes
    offsets: Array | None = None  # (n, 3) added in NPC after projection
    lead: "Shape | None" = None  # a line that goes with annotation text
    outline: Array | None = None  # the corners that a spatial search takes for text

    def corner_vertices(self) -> Array:
        return np.arange(len(self.vertices), dtype=np.int32) if self.corners is None else self.corners

    def all_triangles(self) -> bool:
        corners = self.vertices if self.corners is None else self.corners
        return not self.one_face and len(corners) == 3 * len(self.loops)

    def facet_count(self) -> int:
        if self.kind in (Kind.SURFACE, Kind.CELLS):
            return 1 if self.one_face else len(self.loops)
        return len(self.vertices) - (0 if self.kind is Kind.MARKER else len(self.loops))


def equal_loops(count: int, size: int) -> Array:
    """The `loops` of `count` faces with `size` corners each, in no memory."""
    return np.broadcast_to(np.int32(size), count)


_SMALL = 64  # vertices; a shape with more is worth a draw of its own
_ROWS = ("vertices", "normals", "colors", "facet_normals", "facet_colors", "edge_flags")


def batch_key(shape: Shape) -> Hashable:
    """Shapes with the same key can be merged with no effect on their pixels. None is for those that cannot."""
    if len(shape.vertices) > _SMALL or shape.one_face or shape.kind is Kind.TEXT:
        return None
    if shape.corners is not None and len(shape.corners) > 6 * _SMALL:
        return None
    rows = (
        shape.vertices,
        shape.normals,
        shape.colors,
        shape.facet_normals,
        shape.facet_colors,
        shape.edge_flags,
    )
    layouts = [None if array is None else (array.dtype, array.shape[1:]) for array in rows]
    return shape.kind, shape.corners is None, shape.all_triangles(), *layouts


def merge(shapes: Sequence[Shape]) -> Shape:
    """Shapes of one `batch_key` as a single shape, with their facets in order."""
    first = shapes[0]
    if len(shapes) == 1:
        return first
    merged: dict[str, Any] = {
        name: np.concatenate([getattr(shape, name) for shape in shapes])
        for name in (*_ROWS, "loops")
        if getattr(first, name) is not None
    }
    if first.corners is not None:
        starts = np.cumsum([0] + [len(shape.vertices) for shape in shapes[:-1]])
        merged["corners"] = np.concatenate(
            [
                shape.corner_vertices().astype(np.int32) + start
                for shape, start in zip(shapes, starts.tolist(), strict=True)
            ]
        )
    return first._replace(**merged)
