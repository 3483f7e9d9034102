"""PHIGS PLUS: the primitives that carry colors, normals and data.

`sizes` are the numbers of vertices in each contour or polyline, and `edges` a flat array of edge flags, or None.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from phigs import elements as el
from phigs.elements.pointwise import data_rows
from phigs.standard import datatypes as t
from phigs.standard import plus_types as p
from phigs.standard.content import Content, declare_element, describes, element, in_dimension
from phigs.standard.errors import error
from phigs.standard.routine import inquiry, signature
from phigs.standard.routines import primitives
from phigs.standard.routines.colors import core_colors, standard_colors
from phigs.standard.state import OPEN
from traversal.values.arrays import NO_VERTEX, Array, in_3d

_ROWS = ("colors", "normals", "data")


def _rows(facets: p.FacetData, vertices: p.VertexData) -> dict[str, Any]:
    """The core's arguments for what the facets and vertices carry."""
    rows = {"colors": core_colors(vertices.colors), "normals": vertices.normals, "data": vertices.data}
    return rows | {
        "facet_colors": core_colors(facets.colors),
        "facet_normals": facets.normals,
        "facet_data": facets.data,
    }


def _carried(made: Any, points: Array) -> tuple[p.FacetData, p.VertexData]:
    """What an element's facets and vertices carry."""
    given = made._given()
    facets = {name: given.get(f"facet_{name}") for name in _ROWS}
    vertices: dict[str, Any] = {}
    points = points.reshape(-1, points.shape[-1])
    for name in _ROWS:
        if (rows := given.get(name)) is not None:
            (vertices if len(rows) == len(points) else facets)[name] = rows
    for part in (facets, vertices):
        part["colors"] = standard_colors(part.get("colors"))
        if (data := part.get("data")) is not None:
            part["data"] = data_rows(data)
    return p.FacetData(**facets), p.VertexData(points, **vertices)


def _sound(make: Callable[..., el.Element]) -> Callable[..., el.Element]:
    """`make`, less the normals if one is zero or not finite. The primitive then has its geometric normals."""

    def without_bad_normals(value: Any) -> Any:
        normals = getattr(value, "normals", None)
        is_bad = normals is not None and not (np.isfinite(normals).all() and normals.any(axis=1).all())
        return value._replace(normals=None) if is_bad else value

    return lambda *arguments: make(*map(without_bad_normals, arguments))


def _surface(name: str, otherwise: Callable[..., el.Element] | None = None) -> Callable[[Any], Any]:
    """Declare a surface's routines in 3D and in 2D, which differ only in the points that they are given."""

    def decorate(make: Callable[..., el.Element]) -> Any:
        for size in (3, 2):
            declare_element(_name(name, size), make, signature(make)[0], _sound(otherwise or make))
        return make

    return decorate


def _name(name: str, size: int) -> str:
    return f"{in_dimension(name, size)}_with_data"


def _content(name: str, made: Any, points: Array, *between: Any) -> Content:
    facets, vertices = _carried(made, points)
    flags = made.edge_flags if made.edge_flags is None else made.edge_flags.ravel().astype(np.int32)
    return Content(_name(name, points.shape[-1]), (facets, *between, flags, vertices))


def _flags(edges: Array | None, *shape: int) -> Array | None:
    if edges is not None and edges.size != np.prod(shape):
        raise error(513, f"there are {edges.size}, and {np.prod(shape)} edges")
    return None if edges is None else edges.reshape(shape) != 0


def _check_indexes(indexes: Array, vertices: p.VertexData) -> None:
    if indexes.size and not 0 <= indexes.min() <= indexes.max() < len(vertices.points):
        raise error(504)


def _kept(rows: Any, wanted: Array) -> Any:
    """Some rows of an array, or of each array of a tuple."""
    if isinstance(rows, tuple):
        return type(rows)(*[_kept(part, wanted) for part in rows])
    return rows[wanted] if isinstance(rows, np.ndarray) else rows


def _split(rows: Array, sizes: Array) -> list[Array]:
    return np.split(rows, np.cumsum(sizes))[:-1]


def _joined(lists: Any) -> tuple[Array, Array]:
    """The sizes of some lists of points, and all their points."""
    return np.array([len(part) for part in lists], int), np.concatenate(lists) if len(lists) else np.empty((0, 3))


def _long_polylines(sizes: p.IntegerArray, vertices: p.VertexData) -> el.Element:
    return polyline_set_3_with_color(sizes[sizes > 1], _kept(vertices, np.repeat(sizes > 1, sizes)))


@element(otherwise=_long_polylines)
def polyline_set_3_with_color(sizes: p.IntegerArray, vertices: p.VertexData) -> el.Element:
    return el.PolylineSet(_split(vertices.points, sizes), core_colors(vertices.colors))


@describes(el.PolylineSet)
def _polyline_set(made: el.PolylineSet) -> Content:
    (sizes, points), colors = _joined(made.polylines), made.colors
    colors = colors if colors is None or len(colors) == len(points) else np.repeat(colors, sizes, axis=0)
    return Content("polyline_set_3_with_color", (sizes, p.VertexData(in_3d(points), standard_colors(colors))))


def _long_contours(facet: p.FacetData, sizes: Array, edges: Array | None, vertices: p.VertexData) -> el.Element:
    wanted = np.repeat(sizes > 2, sizes)
    return fill_area_set(facet, sizes[sizes > 2], _kept(edges, wanted), _kept(vertices, wanted))  # type: ignore[no-any-return]


@_surface("fill_area_set", _long_contours)
def fill_area_set(
    facet: p.FacetData, sizes: p.IntegerArray, edges: p.IntegerArray, vertices: p.VertexData
) -> el.Element:
    rows = _rows(facet, vertices)
    for name in _ROWS:  # one row for the facet cannot be taken for the vertices'
        if rows[name] is None:
            rows[name], rows[f"facet_{name}"] = rows[f"facet_{name}"], None
    return el.PolygonSet(_split(vertices.points, sizes), edge_flags=_flags(edges, len(vertices.points)), **rows)


@describes(el.PolygonSet)
def _fill_area_set(made: el.PolygonSet) -> Content:
    """With no data at all, it is the fill area set of PHIGS."""
    sizes, points = _joined(made.contours)
    if made._given().keys() <= {"texture_coordinates"} and made.edge_flags is None:
        return Content(in_dimension("fill_area_set", points.shape[1]), (made.contours,))
    return _content("fill_area_set", made, points, sizes)


def _long_sets(facets: p.FacetData, contours: Array, sizes: Array, indexes: Array, edges: Any, vertices: Any) -> Any:
    long, corners = sizes > 2, np.repeat(sizes > 2, sizes)
    left = np.bincount(np.repeat(np.arange(len(contours)), contours)[long], minlength=len(contours))
    return set_of_fill_area_sets(
        _kept(facets, left > 0), left[left > 0], sizes[long], indexes[corners], _kept(edges, corners), vertices
    )


# fmt: off
@_surface("set_of_fill_area_sets", _long_sets)
def set_of_fill_area_sets(
    facets: p.FacetData, contours: p.IntegerArray, sizes: p.IntegerArray, indexes: p.IntegerArray,
    edges: p.IntegerArray, vertices: p.VertexData,
) -> el.Element:
    """`contours` has the number of contours in each facet. `indexes` count the vertices from 0."""
    _check_indexes(indexes, vertices)
    flags = _flags(edges, len(indexes))
    return el.IndexedPolygonSets(vertices.points, indexes, sizes, contours, edge_flags=flags, **_rows(facets, vertices))
# fmt: on


@describes(el.IndexedPolygonSets)
def _set_of_fill_area_sets(made: el.IndexedPolygonSets) -> Content:
    return _content("set_of_fill_area_sets", made, made.vertices, made.contours, made.sizes, made.corners)


@_surface("triangle_set")
def triangle_set(
    facets: p.FacetData, indexes: p.IntegerArray, edges: p.IntegerArray, vertices: p.VertexData
) -> el.Element:
    """`indexes` is (triangles, 3), and counts the vertices from 0."""
    _check_indexes(indexes, vertices)
    return el.IndexedPolygons(
        vertices.points, indexes, edge_flags=_flags(edges, *indexes.shape), **_rows(facets, vertices)
    )


@describes(el.IndexedPolygons)
def _indexed_polygons(made: el.IndexedPolygons) -> Content:
    if made.faces.shape[1] == 3:
        return _content("triangle_set", made, made.vertices, made.faces)
    used = made.faces != NO_VERTEX
    sizes = used.sum(axis=1)
    name, (*before, flags, vertices) = _content("set_of_fill_area_sets", made, made.vertices)
    return Content(name, (*before, np.ones_like(sizes), sizes, made.faces[used], _kept(flags, used.ravel()), vertices))


@_surface("triangle_strip")
def triangle_strip(facets: p.FacetData, edges: p.IntegerArray, vertices: p.VertexData) -> el.Element:
    """There are 2n − 3 edges, between the vertices 0-1, 0-2, 1-2, 1-3 and so on."""
    flags = _flags(edges, max(2 * len(vertices.points) - 3, 0))
    return el.TriangleStrip(vertices.points, edge_flags=flags, **_rows(facets, vertices))


describes(el.TriangleStrip)(lambda made: _content("triangle_strip", made, made.points))


@_surface("quadrilateral_mesh")
def quadrilateral_mesh(
    facets: p.FacetData, size: tuple[int, int], edges: p.IntegerArray, vertices: p.VertexData
) -> el.Element:
    """`size` is (columns, rows) of vertices, row by row. Each has two edges: along its row, and along its column."""
    columns, rows = size
    grid = vertices.points.reshape(rows, columns, vertices.points.shape[1])
    return el.QuadrilateralMesh(grid, edge_flags=_flags(edges, rows, columns, 2), **_rows(facets, vertices))


describes(el.QuadrilateralMesh)(
    lambda made: _content("quadrilateral_mesh", made, made.points, made.points.shape[1::-1])
)


@element()
def cell_array_3_plus(corners: t.Parallelogram, cells: p.Colors) -> el.Element:
    """The cells are (rows, columns) colors."""
    return primitives.cell_array(corners, core_colors(cells))


@describes(el.CellArray)
def _cell_array(made: el.CellArray) -> Content:
    """With color indexes, it is the cell array of PHIGS."""
    corners = made.corners
    if made.colors.ndim == 2:
        return (
            Content("cell_array", (corners, made.colors))
            if len(corners) == 2
            else Content("cell_array_3", (in_3d(corners), made.colors))
        )
    if len(corners) == 2:
        (px, py), (qx, qy) = corners
        corners = np.array([(px, py), (qx, py), (px, qy)])
    return Content("cell_array_3_plus", (in_3d(corners), standard_colors(made.colors)))


@inquiry(OPEN)
def compute_fill_area_set_geometric_normal(contours: t.PointLists3) -> t.Vector3:
    """From the first three points of a contour that are not in line."""
    for points in contours:
        spokes = np.asarray(points[1:] - points[:1], np.float64)
        spokes = spokes[spokes.any(axis=1)]
        normals = np.cross(spokes[:1], spokes[1:]) if len(spokes) > 1 else ()
        for normal in filter(np.any, normals):
            return (normal / np.linalg.norm(normal)).tolist()  # type: ignore[no-any-return]
    raise error(505)
