"""PHIGS PLUS's primitives with data, from C's arguments and back to a `Pelem_data`.

A flag says what each vertex or facet carries: 1 for a color, plus 2 for a normal, plus 4 for a data value. They lie
in an array of structures of just those members, which is handled here as floats, with a row for each.
"""

import ctypes
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from phigs.c.content import outward
from phigs.c.errors import error
from phigs.c.function import adapts, call
from phigs.c.memory import array_at, copy_at, counted
from phigs.c.passing import Address, items_at
from phigs.c.plus_layouts import COLOR_TYPES, cells_at, colors_in, put_colors
from phigs.c.structures import TYPES
from phigs.standard import datatypes as t
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from traversal.values.arrays import Array

_Run = tuple[int, Address]  # a count, and where that many things are
_FIELDS = {"point": "points", "colr": "colors", "norm": "normals", "data": "data"}
_WIDTHS = {"points": 3, "colors": 3, "normals": 3, "data": 1}


class _Rows(NamedTuple):
    """The vertices or the facets: the C type of a row for each flag, and the error for any other flag.

    A type that is a single field is followed by that field's name.
    """

    kind: Any
    c_types: Sequence[str]
    bad_flag: int

    def _columns(self, flag: int) -> tuple[int, dict[str, int]]:
        """The number of floats in a row, and where each field of `kind` begins."""
        if not 0 <= flag < len(self.c_types):
            raise error(self.bad_flag, flag)
        name, _, only = self.c_types[flag].partition(" ")
        row = TYPES[name]
        starts = {only: 0} if only else {_FIELDS[each]: getattr(row, each).offset // 4 for each, _ in row._fields_}
        return ctypes.sizeof(row) // 4, starts

    def read(self, flag: int, model: Any, runs: Sequence[_Run]) -> Any:
        width, starts = self._columns(flag)
        parts = [array_at(address, "f", count, width) for count, address in runs]
        words = np.concatenate([np.empty((0, width), "f"), *parts])
        found: dict[str, Any] = {name: words[:, start : start + _WIDTHS[name]] for name, start in starts.items()}
        return self.kind(**found | ({"colors": colors_in(found["colors"], model)} if "colors" in found else {}))

    def written(self, given: Any) -> tuple[int, Array | None]:
        """The flag and the rows. Of several data values, C has room for the first."""
        flag = (given.colors is not None) + 2 * (given.normals is not None) + 4 * (given.data is not None)
        if not self.c_types[flag]:
            return flag, None
        width, starts = self._columns(flag)
        first = getattr(given, next(iter(starts)))
        words = np.zeros((len(getattr(first, "values", first)), width), "f")
        for name, start in starts.items():
            if name == "colors":
                put_colors(words[:, start:], given.colors)
            else:
                words[:, start : start + _WIDTHS[name]] = getattr(given, name)[:, : _WIDTHS[name]]
        return flag, words


_VERTEX_TYPES = "Ppoint3 points,Pptco3,Pptnorm3,Pptconorm3,Pptdata3,Pptcodata3,Pptnormdata3,Pptconormdata3"
_FACET_TYPES = ",Pcoval colors,Pvec3 normals,Pconorm3,Pfloat data,Pcodata3,Pnormdata3,Pconormdata3"
_VERTICES = _Rows(p.VertexData, _VERTEX_TYPES.split(","), -162)
_FACETS = _Rows(p.FacetData, _FACET_TYPES.split(","), -161)


def _runs(address: int, count: int) -> list[_Run]:
    """An array of lists of any type, since they all have a count and then a pointer."""
    return items_at(_Run, "Pint_list", address, count)


def _sizes(runs: Sequence[_Run]) -> Array:
    return np.array([counted(count) for count, _ in runs], int)


def _integers(runs: Sequence[_Run]) -> Array:
    return np.concatenate([np.empty(0, "i"), *(copy_at(address, "i", count) for count, address in runs)])


def _array(union: int, count: int) -> list[_Run]:
    """The array that a union of pointers points to. With no items, the union itself need not be there."""
    return [(count, items_at(Address, "Pfacet_vdata_arr3", union, 1)[0])] if counted(count) else []


def _facets(flag: int, model: Any, union: int, count: int) -> p.FacetData:
    return _FACETS.read(flag, model, _array(union, count)) if flag else p.FacetData()


def _written(facets: p.FacetData, vertices: p.VertexData) -> tuple[int, int, int, Any, Any]:
    """The flags, the color type, and the rows. C has one color type for both, and the vertices' colors come first."""
    model = (vertices.colors or facets.colors or p.Colors("index", None)).model
    if facets.colors and facets.colors.model != model:
        facets = facets._replace(colors=None)
    (facet_flag, facet_rows), (vertex_flag, vertex_rows) = _FACETS.written(facets), _VERTICES.written(vertices)
    return facet_flag, vertex_flag, COLOR_TYPES.number(model), facet_rows, vertex_rows


def _split(items: Any, sizes: Array) -> list[Any]:
    ends = np.cumsum(sizes).tolist()
    return [items[start:end] for start, end in zip([0, *ends], ends, strict=False)]


def _lists(items: Any, sizes: Array, union_member: str = "") -> list[Any]:
    """A list of C's lists, each with so many of the items."""
    return [(len(part), {union_member: part} if union_member else part) for part in _split(items, sizes)]


def _edge_lists(edges: Array | None, sizes: Array) -> list[Any] | None:
    return None if edges is None else _lists(edges.astype("i"), sizes, "edges")


@adapts()
def polyline_set_3_with_color(flag: int, model: e.ColorType, count: int, lists: Address) -> None:
    if flag > 1:
        raise error(-162, flag)
    runs = _runs(lists, count)
    call("polyline_set_3_with_color", _sizes(runs), _VERTICES.read(flag, model, runs))


@outward("polyline_set_3_with_color")
def _polyline_set(sizes: Array, vertices: p.VertexData) -> Any:
    _, flag, model, _, rows = _written(p.FacetData(), vertices)
    return {"plsd3": (flag, model, len(sizes), _lists(rows, sizes, "points"))}


# fmt: off
@adapts()
def fill_area_set_3_with_data(
    facet_flag: int, has_edges: int, vertex_flag: int, model: e.ColorType, facet: Address, count: int,
    edge_lists: Address, lists: Address,
) -> None:
    runs, edges = _runs(lists, count), _integers(_runs(edge_lists, count)) if has_edges else None
    facets = _FACETS.read(facet_flag, model, [(1, facet)]) if facet_flag else p.FacetData()
    call("fill_area_set_3_with_data", facets, _sizes(runs), edges, _VERTICES.read(vertex_flag, model, runs))


@adapts()
def set_of_fill_area_sets_3_with_data(
    facet_flag: int, has_edges: int, vertex_flag: int, model: e.ColorType, count: int, facets: Address,
    edge_lists: Address, index_lists: Address, vertices: _Run,
) -> None:
    def contours(address: int) -> list[_Run]:
        return [contour for length, lists in _runs(address, count) for contour in _runs(lists, length)]

    indexes, edges = contours(index_lists), _integers(contours(edge_lists)) if has_edges else None
    call(
        "set_of_fill_area_sets_3_with_data", _facets(facet_flag, model, facets, count),
        _sizes(_runs(index_lists, count)), _sizes(indexes), _integers(indexes), edges,
        _VERTICES.read(vertex_flag, model, [vertices]),
    )


@adapts()
def triangle_set_3_with_data(
    facet_flag: int, has_edges: int, vertex_flag: int, model: e.ColorType, count: int, facets: Address,
    edges: Address, indexes: Address, vertices: _Run,
) -> None:
    call(
        "triangle_set_3_with_data", _facets(facet_flag, model, facets, count), copy_at(indexes, "i", count, 3),
        copy_at(edges, "i", 3 * count) if has_edges else None, _VERTICES.read(vertex_flag, model, [vertices]),
    )


@adapts()
def triangle_strip_3_with_data(
    facet_flag: int, vertex_flag: int, model: e.ColorType, count: int, facets: Address, vertices: Address
) -> None:
    points = _VERTICES.read(vertex_flag, model, _array(vertices, count))
    call("triangle_strip_3_with_data", _facets(facet_flag, model, facets, max(count - 2, 0)), None, points)


@adapts()
def quadrilateral_mesh_3_with_data(
    facet_flag: int, vertex_flag: int, model: e.ColorType, size: tuple[int, int], facets: Address, vertices: Address
) -> None:
    columns, rows = map(counted, size)
    points = _VERTICES.read(vertex_flag, model, _array(vertices, columns * rows))
    carried = _facets(facet_flag, model, facets, max(columns - 1, 0) * max(rows - 1, 0))
    carried, points = p.transposed(carried, columns - 1, rows - 1), p.transposed(points, columns, rows)
    call("quadrilateral_mesh_3_with_data", carried, (rows, columns), None, points)
# fmt: on


@outward("fill_area_set_3_with_data")
def _fill_area_set(facet: p.FacetData, sizes: Array, edges: Array | None, vertices: p.VertexData) -> Any:
    facet_flag, vertex_flag, model, facet_row, rows = _written(facet, vertices)
    flags = facet_flag, edges is not None, vertex_flag
    return {"fasd3": (*flags, model, facet_row, len(sizes), _edge_lists(edges, sizes), _lists(rows, sizes, "points"))}


@outward("set_of_fill_area_sets_3_with_data")
def _sets(facets: p.FacetData, contours: Array, sizes: Array, indexes: Array, edges: Any, vertices: Any) -> Any:
    facet_flag, vertex_flag, model, facet_rows, rows = _written(facets, vertices)
    edge_lists = None if edges is None else _lists(_edge_lists(edges, sizes), contours)
    lists = edge_lists, _lists(_lists(indexes.astype("i"), sizes), contours), (len(rows), {"points": rows})
    return {"sofas3": (facet_flag, edges is not None, vertex_flag, model, len(contours), {"colrs": facet_rows}, *lists)}


@outward("triangle_set_3_with_data")
def _triangle_set(facets: p.FacetData, indexes: Array, edges: Array | None, vertices: p.VertexData) -> Any:
    facet_flag, vertex_flag, model, facet_rows, rows = _written(facets, vertices)
    arrays = {"colrs": facet_rows}, edges, indexes.astype("i"), (len(rows), {"points": rows})
    return {"tset3": (facet_flag, edges is not None, vertex_flag, model, len(indexes), *arrays)}


@outward("triangle_strip_3_with_data")
def _triangle_strip(facets: p.FacetData, _: object, vertices: p.VertexData) -> Any:
    *flags, facet_rows, rows = _written(facets, vertices)
    return {"tsd3": (*flags, len(rows), {"colrs": facet_rows}, {"points": rows})}


@outward("quadrilateral_mesh_3_with_data")
def _quadrilateral_mesh(facets: p.FacetData, size: tuple[int, int], _: object, vertices: p.VertexData) -> Any:
    columns, rows = size
    turned = p.transposed(facets, columns - 1, rows - 1), p.transposed(vertices, columns, rows)
    *flags, facet_rows, vertex_rows = _written(*turned)
    return {"qmd3": (*flags, (rows, columns), {"colrs": facet_rows}, {"points": vertex_rows})}


@adapts()
def cell_array_3_plus(corners: t.Parallelogram, size: tuple[int, int], model: e.ColorType, cells: Address) -> None:
    call("cell_array_3_plus", corners, cells_at(cells, model, *size))


@adapts()
def compute_fill_area_set_geometric_normal(flag: int, count: int, lists: Address) -> t.Vector3:
    contours = [_VERTICES.read(flag, "index", [run]).points for run in _runs(lists, count)]
    return call("compute_fill_area_set_geometric_normal", contours)  # type: ignore[no-any-return]
