"""The primitives of the sample implementation, as the PEX 5 protocol lays them out, and its colors."""

from typing import Any

import numpy as np

from phigs.phar.fields import Fields
from phigs.phar.layouts import Layout, Part, Rows, call, counted, joined, list_of, reals, square
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from phigs.standard.content import Content, in_dimension
from phigs.standard.datatypes import as_text
from traversal.values.arrays import Array

_MODELS = dict(enumerate(["index", "rgb", "cieluv", "hsv", "hls"]))
_HAS_COLOR, _HAS_NORMAL, _HAS_EDGE = 1, 2, 4
_IS_RATIONAL = {0: True, 1: False}
_CHARACTER_BYTES = {0: 1}  # by their code for the width. PEX has wider characters, which PHIGS cannot ask for.


def _colors(model: int, fields: Fields, count: int) -> p.Colors:
    """An index takes the first half of a word."""
    values = fields.reals(count, 3) if _MODELS[model] != "index" else fields.integers(2 * count, "H")[::2]
    return p.Colors(_MODELS[model], values)


def general_color(fields: Fields) -> p.GeneralColor:
    model, values = _colors(fields.integer("h2x"), fields, 1)
    return p.GeneralColor(model, values[0].tolist())


def _rows(point: int, model: int, flags: int) -> Rows:
    """The color model means nothing unless there are colors, and is then often left unset."""
    color = flags & _HAS_COLOR and (1 if _MODELS[model] == "index" else 3)
    normal, edge = 3 * bool(flags & _HAS_NORMAL), int(bool(flags & _HAS_EDGE))
    return Rows(point, color, normal, edge, lambda fields, count: _colors(model, fields, count))


def _points(size: int, hints: int = 0) -> Part:
    """The points that fill an element, after some bytes of hints to the renderer."""

    def read(fields: Fields) -> Array:
        fields.take(hints)
        return fields.reals(fields.left // (4 * size), size)

    return read


def _string(fields: Fields) -> str:
    """A list of runs of characters, of which the sample implementation writes one."""
    runs = []
    for _ in fields.count("H2x"):
        width, length = fields.unpack("2xB3xH")
        runs.append(fields.take(length * _CHARACTER_BYTES[width]))
        fields.align()
    return as_text(b"".join(runs).partition(b"\0")[0])


def _cells(fields: Fields) -> Array:
    columns, rows = fields.unpack("II")
    return fields.integers(rows * columns, "H").reshape(rows, columns)


def _cell_array_plus(fields: Fields) -> Content:
    model, corners, (columns, rows) = fields.integer("h2x"), fields.reals(3, 3), fields.unpack("II")
    colors = _colors(model, fields, rows * columns)
    cells = colors._replace(values=colors.values.reshape(rows, columns, *colors.values.shape[1:]))
    return Content("cell_array_3_plus", (corners, cells))


def _generalized(size: int) -> Layout:
    def read(fields: Fields) -> Content:
        identifier, points, length = fields.unpack("iII")
        arguments = fields.reals(points, size), identifier, bytes(fields.take(length))
        return Content(in_dimension("generalized_drawing_primitive", size), arguments)

    return read


def _polyline_set(fields: Fields) -> Content:
    sizes, vertices, _ = _rows(3, *fields.unpack("hH")).lists(fields, fields.count())
    return Content("polyline_set_3_with_color", (sizes, vertices))


def _fill_area_set(fields: Fields) -> Content:
    (model, for_facet, for_vertices), contours = fields.unpack("4xhHH2x"), fields.count()
    facet = _rows(0, model, for_facet).facets(fields, 1)
    sizes, vertices, edges = _rows(3, model, for_vertices).lists(fields, contours)
    return Content("fill_area_set_3_with_data", (facet, sizes, edges, vertices))


def _shared(fields: Fields, kinds: list[int], facets: int, vertices: int) -> tuple[p.FacetData, p.VertexData]:
    """The facets and then the vertices of a mesh. `kinds` are the color model, and what each of the two has."""
    model, for_facets, for_vertices = kinds
    facet_data = _rows(0, model, for_facets).facets(fields, facets)
    return facet_data, _rows(3, model, for_vertices).vertices(fields, vertices)[0]


def _triangle_strip(fields: Fields) -> Content:
    *kinds, count = fields.unpack("hHH2xI")
    facets, vertices = _shared(fields, kinds, max(count - 2, 0), count)
    return Content("triangle_strip_3_with_data", (facets, None, vertices))


def _quadrilateral_mesh(fields: Fields) -> Content:
    model, columns, rows, *flags = fields.unpack("hHHHH2x")
    facets, vertices = _shared(fields, [model, *flags], max(columns - 1, 0) * max(rows - 1, 0), columns * rows)
    facets, vertices = p.transposed(facets, columns - 1, rows - 1), p.transposed(vertices, columns, rows)
    return Content("quadrilateral_mesh_3_with_data", (facets, (rows, columns), None, vertices))


def _set_of_fill_area_sets(fields: Fields) -> Content:
    *kinds, has_edges, facet_count, vertex_count, corners = fields.unpack("2xhHHH2xHHH2x")
    facets, vertices = _shared(fields, kinds, facet_count, vertex_count)
    edges = fields.integers(corners, "B") if has_edges else None
    fields.align()
    read = list_of(lambda fields: fields.integers(fields.integer("H"), "H"), "H")
    sets = [read(fields) for _ in range(facet_count)]
    contours = np.array([len(each) for each in sets], int)
    sizes, indexes = joined([contour for each in sets for contour in each])
    return Content("set_of_fill_area_sets_3_with_data", (facets, contours, sizes, indexes, edges, vertices))


def _curve(fields: Fields, order: int, kind: int, size: int) -> tuple[p.Spline, Any]:
    """A curve's limits, knots and control points, in space or in a surface's parameters."""
    limits, (knots, points), is_rational = tuple(fields.reals(2).tolist()), fields.unpack("II"), _IS_RATIONAL[kind]
    spline = p.Spline(np.array([order]), [fields.reals(knots)], is_rational, fields.reals(points, size + is_rational))
    return spline, limits


def _spline_curve(fields: Fields) -> Content:
    order, kind = fields.unpack("HH")
    return Content("non_uniform_b_spline_curve", _curve(fields, order, kind, 3))


def _trimming_curve(fields: Fields) -> p.TrimmingCurve:
    is_visible, order, kind, method = fields.unpack("?xHHh")
    approximation = p.CurveApproximation(e.options_of(e.Approximation).option(method), fields.real())
    return p.TrimmingCurve(is_visible, approximation, *_curve(fields, order, kind, 2))


def _spline_surface(fields: Fields) -> Content:
    """Along the control points, u changes fastest."""
    kind, *orders, u_knots, v_knots, along_u, along_v = fields.unpack("HHH2xIIHH")
    loops, is_rational = fields.count(), _IS_RATIONAL[kind]
    knots = [fields.reals(u_knots), fields.reals(v_knots)]
    control = fields.reals(along_v, along_u, 3 + is_rational).swapaxes(0, 1)
    trims = [list_of(_trimming_curve)(fields) for _ in loops]
    return Content("non_uniform_b_spline_surface", (p.Spline(np.array(orders), knots, is_rational, control), trims))


PRIMITIVES: dict[int, Layout] = {
    79: call("polymarker_3", _points(3)),
    80: call("polymarker", _points(2)),
    81: call("text_3", reals(3), reals(2, 3), _string),
    82: call("text", reals(2), _string),
    83: call("annotation_text_relative_3", reals(3), reals(3), _string),
    84: call("annotation_text_relative", reals(2), reals(2), _string),
    85: call("polyline_3", _points(3)),
    86: call("polyline", _points(2)),
    87: _polyline_set,
    88: _spline_curve,
    89: call("fill_area_3", _points(3, hints=4)),
    90: call("fill_area", _points(2, hints=4)),
    92: call("fill_area_set_3", list_of(counted(3), "4xI")),
    93: call("fill_area_set", list_of(counted(2), "4xI")),
    94: _fill_area_set,
    95: _triangle_strip,
    96: _quadrilateral_mesh,
    97: _set_of_fill_area_sets,
    98: _spline_surface,
    99: call("cell_array_3", square(3), _cells),
    100: call("cell_array", square(2), _cells),
    101: _cell_array_plus,
    102: _generalized(3),
    103: _generalized(2),
}
