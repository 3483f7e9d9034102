"""Surfaces, lines and markers.

`normals`, `colors` and `data` have one row for each vertex or, on a surface, one for each face. Where the two
counts are equal they mean the vertices, and `facet_normals`, `facet_colors` and `facet_data` say the other. Colors
are rows of RGB or RGBA (0 to 1, or 0 to 255 in a uint8 array), names, or a flat list of color indexes. `data` are
numbers for a `DataMapping` to color, and `texture_coordinates` a (u, v) in a `Texture` for each vertex.

A masked point is missing, and with `nan_is_missing=True` so is one with a NaN. The faces, segments and markers
that touch it are left out.
"""

from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike

from phigs.elements.base import Primitive
from phigs.elements.pointwise import Pointwise, Surface, check_rows, data_rows
from raster.errors import InvalidValueError
from raster.geometry import Integers
from traversal.geometry.shape import Kind, Shape, equal_loops
from traversal.state import State
from traversal.values import arrays
from traversal.values.arrays import (
    NO_VERTEX,
    Array,
    ColorGrid,
    Colors,
    Data,
    Faces,
    Flags,
    FloatArray,
    Normals,
    OptionalArray,
    PointLists,
    TextureCoordinates,
    coordinates,
    in_3d,
)
from traversal.values.fields import Switch, optional
from traversal.values.value import Converted, default

Points = Annotated[FloatArray, arrays.points(0, coordinates)]


def _check_flags(flags: Array | None, shape: tuple[int, ...]) -> None:
    if flags is not None and flags.shape != shape:
        raise InvalidValueError(f"edge_flags must have the shape {shape}, one for each edge, not {flags.shape}")


def _joined(lists: Array | tuple[Array, ...]) -> tuple[Array, Array | tuple[int, ...]]:
    """The vertices and loops of several lists of points."""
    if isinstance(lists, np.ndarray):
        return in_3d(lists.reshape(-1, lists.shape[2])), equal_loops(*lists.shape[:2])
    return in_3d(np.concatenate(lists)) if lists else np.empty((0, 3)), tuple(map(len, lists))


def _point_count(lists: Array | tuple[Array, ...]) -> int:
    return lists.shape[0] * lists.shape[1] if isinstance(lists, np.ndarray) else sum(map(len, lists))


def _grid_faces(rows: int, columns: int) -> Array:
    """The quadrilaterals of a grid of vertices, counter-clockwise if columns run right and rows run up."""
    number = np.arange(rows * columns, dtype=np.int32).reshape(rows, columns)
    return np.stack([number[:-1, :-1], number[:-1, 1:], number[1:, 1:], number[1:, :-1]], axis=-1).reshape(-1, 4)


class Polygon(Surface):
    """One flat face, convex or not, whose front is the side from which its points run counter-clockwise.

    `normals` and `colors` have a row for each point, or a single row for the face. `edge_flags` say which
    edges, each named by the point it leaves, are drawn when edges are on.

    >>> Polygon([(0, 0), (1, 0), (0, 1)], colors=["red", "lime", "blue"]).colors.shape
    (3, 3)
    """

    points: Annotated[FloatArray, arrays.points(3, coordinates)]
    normals: Normals = default(None)
    colors: Colors = default(None)
    edge_flags: Flags = default(None)
    texture_coordinates: TextureCoordinates = default(None)
    data: Data = default(None)
    nan_is_missing: Switch = False

    def _check(self) -> None:
        self._settle_gaps()
        if not (self.normals is self.colors is self.edge_flags is self.texture_coordinates is self.data is None):
            self._check_data(len(self.points), 1)
            _check_flags(self.edge_flags, (len(self.points),))

    def _shape(self, state: State) -> Shape:
        return self._surface(self.points, (len(self.points),), edge_flags=self.edge_flags)


class PolygonSet(Surface):
    """One flat face with several contours. What lies inside an odd number of them is filled, so they make holes.

    `normals`, `colors` and `edge_flags` run through the points of all the contours in order.
    """

    contours: Annotated[PointLists, arrays.point_lists(3, coordinates)]
    normals: Normals = default(None)
    colors: Colors = default(None)
    edge_flags: Flags = default(None)
    texture_coordinates: TextureCoordinates = default(None)
    data: Data = default(None)
    facet_normals: Normals = default(None)
    facet_colors: Colors = default(None)
    facet_data: Data = default(None)
    nan_is_missing: Switch = False

    def _check(self) -> None:
        self._settle_gaps()
        self._check_data(_point_count(self.contours), 1)
        _check_flags(self.edge_flags, (_point_count(self.contours),))

    def _shape(self, state: State) -> Shape:
        return self._surface(*_joined(self.contours), edge_flags=self.edge_flags, one_face=len(self.contours) > 1)


class Mesh(Surface):
    """Faces that share vertices. Each row of `faces` is a counter-clockwise list of vertex numbers, from 0.

    `normals` and `colors` have a row for each vertex or for each face; where the counts are equal they mean
    the vertices, and `facet_normals` and `facet_colors` say the other. A mesh with no normals is smooth
    across shared edges that bend by less than 60°, and creased along the others.

    >>> Mesh([(0, 0, 0), (1, 0, 0), (0, 1, 0)], [(0, 1, 3)])
    Traceback (most recent call last):
    phigs.InvalidValueError: Mesh: faces must be indexes of the 3 vertices, not 3 at [0, 2]
    """

    vertices: Points
    faces: Faces
    normals: Normals = default(None)
    colors: Colors = default(None)
    facet_normals: Normals = default(None)
    facet_colors: Colors = default(None)
    texture_coordinates: TextureCoordinates = default(None)
    data: Data = default(None)
    facet_data: Data = default(None)
    nan_is_missing: Switch = False

    def _check(self) -> None:
        self._settle_gaps()
        arrays.check_faces(self.faces, len(self.vertices))
        self._check_data(len(self.vertices), len(self.faces))

    def _shape(self, state: State) -> Shape:
        return self._indexed(self.vertices, self.faces)


class IndexedPolygons(Surface):
    """A mesh whose faces may differ in length, and whose edges can be hidden one by one.

    `edge_flags` has the form of `faces`: for each corner, whether the edge that leaves it is drawn. The
    stored rows of short faces are padded with -1 and False.
    """

    vertices: Points
    faces: Annotated[Converted[Integers, ArrayLike], arrays.ragged_faces]
    normals: Normals = default(None)
    colors: Colors = default(None)
    facet_normals: Normals = default(None)
    facet_colors: Colors = default(None)
    edge_flags: Annotated[OptionalArray, optional(arrays.ragged_flags)] = default(None)
    texture_coordinates: TextureCoordinates = default(None)
    data: Data = default(None)
    facet_data: Data = default(None)
    nan_is_missing: Switch = False

    def _check(self) -> None:
        self._settle_gaps()
        arrays.check_faces(self.faces, len(self.vertices), padded=True)
        self._check_data(len(self.vertices), len(self.faces))
        _check_flags(self.edge_flags, self.faces.shape)

    def _shape(self, state: State) -> Shape:
        used = self.faces != NO_VERTEX
        flags = None if self.edge_flags is None else self.edge_flags[used]
        return self._surface(self.vertices, used.sum(axis=1), corners=self.faces[used], edge_flags=flags)


class TriangleStrip(Surface):
    """A triangle for every three points in a row, all facing the way that the first does.

    `edge_flags` are for the edges between the points 0-1, 0-2, 1-2, 1-3, 2-3 and so on.
    """

    points: Annotated[FloatArray, arrays.points(3, coordinates)]
    normals: Normals = default(None)
    colors: Colors = default(None)
    facet_normals: Normals = default(None)
    facet_colors: Colors = default(None)
    texture_coordinates: TextureCoordinates = default(None)
    data: Data = default(None)
    facet_data: Data = default(None)
    edge_flags: Flags = default(None)
    nan_is_missing: Switch = False

    def _check(self) -> None:
        self._settle_gaps()
        self._check_data(len(self.points), len(self.points) - 2)
        _check_flags(self.edge_flags, (2 * len(self.points) - 3,))

    def _shape(self, state: State) -> Shape:
        first = np.arange(len(self.points) - 2, dtype=np.int32)
        odd = first % 2
        faces, flags = np.stack([first, first + 1 + odd, first + 2 - odd], axis=1), self.edge_flags
        if flags is not None:  # the ends of edge k add up to k + 1
            flags = flags[faces + np.roll(faces, -1, axis=1) - 1].ravel()
        return self._indexed(self.points, faces, edge_flags=flags)


class QuadrilateralMesh(Surface):
    """The faces of a (rows, columns, 3) grid of points. From the front, columns run right and rows run up.

    Normals, colors, texture coordinates and data run row by row, and may be given in the grid's own shape.
    `edge_flags` is (rows, columns, 2): from each point, the edge to the next column and that to the next row.
    """

    points: Annotated[FloatArray, lambda value: arrays.grid(value, coordinates)]
    normals: Normals = default(None)
    colors: Colors = default(None)
    facet_normals: Normals = default(None)
    facet_colors: Colors = default(None)
    texture_coordinates: TextureCoordinates = default(None)
    data: Data = default(None)
    facet_data: Data = default(None)
    edge_flags: Flags = default(None)
    nan_is_missing: Switch = False

    def _check(self) -> None:
        self._settle_gaps()
        rows, columns, _ = self.points.shape
        self._check_data(rows * columns, (rows - 1) * (columns - 1))
        _check_flags(self.edge_flags, (rows, columns, 2))

    def _given(self) -> dict[str, Any]:
        given, (rows, columns, _) = super()._given(), self.points.shape
        for name in given.keys() & {"data", "facet_data"}:
            if (shape := given[name].shape[:2]) in ((rows, columns), (rows - 1, columns - 1)):
                given[name] = given[name].reshape(shape[0] * shape[1], -1)
        return given

    def _shape(self, state: State) -> Shape:
        (rows, columns, width), flags = self.points.shape, self.edge_flags
        if flags is not None:
            flags = np.stack([flags[:-1, :-1, 0], flags[:-1, 1:, 1], flags[1:, :-1, 0], flags[:-1, :-1, 1]], -1).ravel()
        return self._indexed(self.points.reshape(-1, width), _grid_faces(rows, columns), edge_flags=flags)


class CellArray(Primitive):
    """An unlit image on a parallelogram. `colors` is (rows, columns, 3) RGB or (rows, columns) indexes.

    `corners` are three points: the outer corner of the first cell, the far end of the first row, and the
    far end of the first column. In 2D they may be two opposite corners of an upright rectangle.
    """

    corners: Annotated[FloatArray, arrays.points(2)]
    colors: ColorGrid

    def _check(self) -> None:
        if len(self.corners) != 3 and self.corners.shape != (2, 2):
            raise InvalidValueError(f"corners must be three points, or two in 2D, not {self.corners.shape}")

    def _shape(self, state: State) -> Shape:
        origin, *ends = in_3d(self.corners).astype(np.float64)
        across, down = np.diag(ends[0] - origin)[:2] if len(ends) == 1 else ends - origin
        rows, columns = self.colors.shape[:2]
        row, column = np.linspace(0, 1, rows + 1), np.linspace(0, 1, columns + 1)
        vertices = origin + row[:, None, None] * down + column[:, None] * across
        return Shape(
            Kind.CELLS,
            vertices.reshape(-1, 3),
            equal_loops(rows * columns, 4),
            _grid_faces(rows + 1, columns + 1).reshape(-1),
            facet_colors=self.colors.reshape(rows * columns, *self.colors.shape[2:]),
        )


class Polyline(Pointwise):
    """Joined line segments. `colors` and `data` have a row for each point; so has `normals`, for IRIS GL lighting."""

    points: Annotated[FloatArray, arrays.points(2, coordinates)]
    colors: Colors = default(None)
    normals: Normals = default(None)
    data: Data = default(None)
    nan_is_missing: Switch = False

    def _check(self) -> None:
        self._settle_gaps()
        if not (self.colors is self.normals is self.data is None):
            self._check_point_rows("colors", "normals", "data")

    def _shape(self, state: State) -> Shape:
        loops, data = (len(self.points),), data_rows(self.data)
        return self._present(Shape(Kind.LINE, in_3d(self.points), loops, None, self.normals, self.colors, data=data))


class PolylineSet(Pointwise):
    """Many polylines: a list of point lists, or one (polylines, points, 3) array.

    `colors` and `data` have a row for each point of all the polylines in order, or one for each polyline.
    """

    polylines: Annotated[PointLists, arrays.point_lists(2, coordinates)]
    colors: Colors = default(None)
    normals: Normals = default(None)
    data: Data = default(None)
    nan_is_missing: Switch = False

    def _check(self) -> None:
        self._settle_gaps()
        for name in ("colors", "data"):
            check_rows(name, getattr(self, name), point=_point_count(self.polylines), polyline=len(self.polylines))
        check_rows("normals", self.normals, point=_point_count(self.polylines))

    def _shape(self, state: State) -> Shape:
        vertices, loops = _joined(self.polylines)
        colors, data = (
            rows if rows is None or len(rows) == len(vertices) else np.repeat(rows, loops, axis=0)
            for rows in (self.colors, data_rows(self.data))
        )
        return self._present(Shape(Kind.LINE, vertices, loops, None, self.normals, colors, data=data))


class Polymarker(Pointwise):
    """A marker at each point, of a size in pixels. `colors`, `normals` and `data` have a row for each.

    `sizes` has a number for each, which multiplies the marker size.
    """

    points: Points
    colors: Colors = default(None)
    normals: Normals = default(None)
    data: Data = default(None)
    sizes: Annotated[OptionalArray, optional(arrays.sizes)] = default(None)
    nan_is_missing: Switch = False

    def _check(self) -> None:
        self._settle_gaps()
        self._check_point_rows("colors", "normals", "data", "sizes")

    def _shape(self, state: State) -> Shape:
        shape = Shape(Kind.MARKER, in_3d(self.points), (len(self.points),), None, self.normals, self.colors)
        return self._present(shape._replace(data=data_rows(self.data), sizes=self.sizes))
