"""The one form that every primitive reduces to: loops of vertices."""

import functools
from collections.abc import Hashable, Sequence
from enum import IntEnum, auto
from operator import attrgetter
from typing import Any, NamedTuple

import numpy as np

from traversal.values.arrays import Array


class Kind(IntEnum):
    """Which attributes a shape is drawn with."""

    SURFACE = auto()
    CELLS = auto()
    LINE = auto()
    MARKER = auto()
    TEXT = auto()
    GLYPHS = auto()  # filled text, whose loops are triangles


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
    lead: "Shape | None" = None  # lines that go with it: an annotation's lead line, or isoparametric lines
    outline: Array | None = None  # the corners that a spatial search takes for text
    texture_coordinates: Array | None = None  # (n, 2)
    data: Array | None = None  # (n, k) values for a data mapping
    facet_data: Array | None = None
    sizes: Array | None = None  # (n,) of markers, as multiples of the marker size
    facet_numbers: Array | None = None  # where missing points have left facets out, the numbers of the others

    def corner_vertices(self) -> Array:
        return np.arange(len(self.vertices), dtype=np.int32) if self.corners is None else self.corners

    def all_triangles(self) -> bool:
        corners = self.vertices if self.corners is None else self.corners
        return not self.one_face and len(corners) == 3 * len(self.loops)

    def facet_count(self) -> int:
        if self.facet_numbers is not None:
            return int(self.facet_numbers.max(initial=-1)) + 1
        if self.kind in (Kind.SURFACE, Kind.CELLS, Kind.GLYPHS):
            return 1 if self.one_face else len(self.loops)
        return len(self.vertices) - (0 if self.kind is Kind.MARKER else len(self.loops))


@functools.lru_cache(maxsize=256)
def equal_loops(count: int, size: int) -> Array:
    """The `loops` of `count` faces with `size` corners each, in no memory."""
    return np.broadcast_to(np.int32(size), count)


VERTEX_ROWS = ("vertices", "normals", "colors", "offsets", "texture_coordinates", "data", "sizes")
FACET_ROWS = ("facet_normals", "facet_colors", "facet_data")
_ROWS = (*VERTEX_ROWS, *FACET_ROWS, "edge_flags")
_rows_of = attrgetter(*_ROWS)


def merge_key(shape: Shape) -> Hashable:
    """Shapes with the same key can be merged with no effect on their pixels. None is for those that cannot."""
    if shape.one_face or shape.facet_numbers is not None or not len(shape.loops) or not len(shape.vertices):
        return None
    layouts = [None if rows is None else (rows.dtype, rows.shape[1:]) for rows in _rows_of(shape)]
    lead = shape.lead and (merge_key(shape.lead) or id(shape))
    translucent = _has_alpha(shape.colors) or _has_alpha(shape.facet_colors)
    return shape.kind, shape.corners is None, shape.all_triangles(), lead, translucent, *layouts


def _has_alpha(colors: Array | None) -> bool:
    if colors is None or colors.shape[1:] != (4,):
        return False
    return bool(colors[:, 3].min() < (255 if colors.dtype == np.uint8 else 1))


def merge(shapes: Sequence[Shape]) -> Shape:
    """Shapes of one `merge_key` as a single shape, with their facets in order."""
    first = shapes[0]
    if len(shapes) == 1:
        return first
    columns: dict[str, Any] = dict(zip(Shape._fields, zip(*shapes, strict=True), strict=True))
    merged: dict[str, Any]
    merged = {name: np.concatenate(columns[name]) for name in (*_ROWS, "loops") if getattr(first, name) is not None}
    if first.corners is not None:
        starts = np.cumsum([0, *map(len, columns["vertices"][:-1])], dtype=np.int32)
        corners = np.concatenate(columns["corners"], dtype=np.int32, casting="unsafe")
        merged["corners"] = corners + starts.repeat(list(map(len, columns["corners"])))
    return first._replace(**merged, lead=first.lead and merge(columns["lead"]), outline=None)
