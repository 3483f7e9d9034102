"""The elements of OpenPHIGS as CERN keeps it. They are its C structures: four-byte fields, and strings with no padding.

A color had room for three components until it gained an alpha in 2026. Nothing in a file says which it has, but an
element's length does.
"""

import functools
from collections.abc import Sequence
from typing import Any

import numpy as np

from phigs.phar.fields import Fields
from phigs.phar.layouts import (
    Dialect,
    Layout,
    Rows,
    call,
    counted,
    joined,
    list_of,
    number,
    one_of,
    option,
    reals,
    square,
)
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from phigs.standard.content import Content, in_dimension
from phigs.standard.datatypes import as_text
from traversal.tables.bundles import ASPECTS
from traversal.values.arrays import Array

_COMPONENTS = {0: 0, 1: 3, 2: 4}  # by color model: an index, RGB and RGBA
_PARTS = {0: (False, False), 1: (True, False), 2: (False, True), 3: (True, True)}  # a color, and a normal

_real, _integer = Fields.real, number("i")
_path, _switch, _line_type = option(e.TextPath, "i"), option(e.Switch, "i"), option(e.LineType, "i")
_alignment = option(e.Horizontal, "i"), option(e.Vertical, "i")
_reflectance, _shading = option(e.ReflectanceModel, "i"), option(e.InteriorShading, "i")
_style = one_of(dict(enumerate(["empty", "hollow", "solid", "hatch", "pattern"])), "i")

_PLUS_ASPECTS = """
    shading surface_properties reflectance_model reflectance_model back_interior_style back_interior_style_index
    back_interior_color back_shading back_surface_properties back_reflectance_model
"""
_aspect = one_of(dict(enumerate([*ASPECTS, *_PLUS_ASPECTS.split()])), "i")


def _string(fields: Fields) -> str:
    return as_text(bytes(fields.take(fields.left)).partition(b"\0")[0])


def _integers(fields: Fields) -> Array:
    return fields.integers(fields.integer("I"))


def _list(fields: Fields) -> Any:
    return _integers(fields).tolist()


def _local(fields: Fields) -> Content:
    composition = option(e.Composition, "i")(fields)
    return Content("set_local_transformation_3", (fields.reals(4, 4), composition))


def _colors(room: int, model: int, fields: Fields, count: int) -> p.Colors:
    """Each color takes `room` words, whatever its model."""
    if components := _COMPONENTS[model]:
        return p.Colors("rgb", fields.reals(count, room)[:, :components])
    return p.Colors("index", fields.integers(count * room)[::room])


def _color(room: int, fields: Fields) -> p.GeneralColor:
    model, values = _colors(room, fields.integer(), fields, 1)
    return p.GeneralColor(model, values[0].tolist())


def _properties(room: int, fields: Fields) -> p.ReflectanceProperties:
    """A highlight has no use for an alpha."""
    (ambient, diffuse, specular), color = fields.reals(3).tolist(), _color(room, fields)
    opaque = color if color.model == "index" else color._replace(value=color.value[:3])
    return p.ReflectanceProperties(ambient, diffuse, specular, opaque, fields.real())


def _kinds(room: int, fields: Fields, size: int = 3) -> tuple[Rows, bool, Rows]:
    """How the facets lie, whether there are edge flags, and how the vertices lie. Only bare points are ever 2D."""
    for_facets, has_edges, for_vertices, model = fields.unpack("iiii")

    def rows(point: int, kind: int) -> Rows:
        has_color, has_normal = _PARTS[kind]
        return Rows(point, room * has_color, 3 * has_normal, 0, functools.partial(_colors, room, model))

    return rows(0, for_facets), has_edges == 1, rows(3 if for_vertices else size, for_vertices)


def _flags(lists: Sequence[Array] | None, sizes: Array) -> Array | None:
    """A flag for every edge. A contour may have been given fewer, and its other edges are then not drawn."""
    if lists is None:
        return None
    flags = np.zeros(sizes.sum(), np.int32)
    for given, start, size in zip(lists, np.cumsum(sizes) - sizes, sizes, strict=False):
        flags[start : start + min(size, len(given))] = given[:size]
    return flags


def _fill_area_set(room: int, size: int, fields: Fields) -> Content:
    facet_rows, has_edges, vertex_rows = _kinds(room, fields, size)
    facet, contours = facet_rows.facets(fields, 1), fields.count()
    edges = [_integers(fields) for _ in contours] if has_edges else None
    sizes, vertices, _ = vertex_rows.lists(fields, contours)
    arguments = facet, sizes, _flags(edges, sizes), vertices._replace(points=vertices.points[:, :size])
    return Content(f"{in_dimension('fill_area_set', size)}_with_data", arguments)


def _set_of_fill_area_sets(room: int, fields: Fields) -> Content:
    (facet_rows, has_edges, vertex_rows), sets = _kinds(room, fields), fields.count()
    facets = facet_rows.facets(fields, len(sets))
    edges = [flags for _ in sets for flags in list_of(_integers)(fields)] if has_edges else None
    loops = [list_of(_integers)(fields) for _ in sets]
    vertices, _ = vertex_rows.vertices(fields, fields.integer("I"))
    contours = np.array([len(each) for each in loops], int)
    sizes, indexes = joined([contour for each in loops for contour in each])
    arguments = facets, contours, sizes, indexes, _flags(edges, sizes), vertices
    return Content("set_of_fill_area_sets_3_with_data", arguments)


def _layouts(room: int) -> dict[int, Layout]:
    """For colors of `room` words. Type 78, an alpha for whatever follows, is not here: no element of ours says that."""
    color, properties = functools.partial(_color, room), functools.partial(_properties, room)
    return {
        2: call("add_names_to_set", _list),
        3: call("remove_names_from_set", _list),
        4: call("fill_area", counted(2)),
        5: call("fill_area_3", counted(3)),
        6: call("fill_area_set", list_of(counted(2))),
        7: call("fill_area_set_3", list_of(counted(3))),
        8: functools.partial(_fill_area_set, room, 3),
        9: functools.partial(_set_of_fill_area_sets, room),
        10: call("polyline", counted(2)),
        11: call("polyline_3", counted(3)),
        12: call("polymarker", counted(2)),
        13: call("polymarker_3", counted(3)),
        14: call("text", reals(2), _string),
        15: call("set_interior_index", _integer),
        16: call("set_interior_color_index", _integer),
        17: call("set_interior_style", _style),
        18: call("set_back_interior_style", _style),
        19: call("set_interior_style_index", _integer),
        20: call("set_back_interior_style_index", _integer),
        21: call("set_polyline_color_index", _integer),
        22: call("set_linewidth_scale_factor", _real),
        23: call("set_linetype", _line_type),
        24: call("set_polyline_index", _integer),
        25: call("set_polymarker_index", _integer),
        26: call("set_polymarker_color_index", _integer),
        27: call("set_marker_size_scale_factor", _real),
        28: call("set_marker_type", option(e.MarkerType, "i", {7: -2})),  # its square
        29: call("set_edge_index", _integer),
        30: call("set_edge_color_index", _integer),
        31: call("set_edgewidth_scale_factor", _real),
        32: call("set_edgetype", _line_type),
        33: call("set_edge_flag", _switch),
        34: call("set_text_index", _integer),
        35: call("set_text_font", option(e.Font, "i")),
        36: call("set_text_precision", option(e.Precision, "i")),
        37: call("set_text_path", _path),
        38: call("set_text_alignment", *_alignment),
        39: call("set_character_height", _real),
        40: call("set_character_expansion_factor", _real),
        41: call("set_character_spacing", _real),
        42: call("set_character_up_vector", reals(2)),
        43: call("set_text_color_index", _integer),
        44: call("set_individual_asf", _aspect, option(e.AspectSource, "i")),
        45: _local,
        46: call("set_global_transformation_3", square(4)),
        47: call("set_view_index", _integer),
        48: call("execute_structure", _integer),
        49: call("label", _integer),
        50: call("set_pick_identifier", _integer),
        51: call("set_hlhsr_identifier", option(e.HiddenSurface, "i", {2: 0})),  # its 2 passes every depth test
        52: call("set_interior_color", color),
        53: call("set_back_interior_color", color),
        54: call("set_polyline_color", color),
        55: call("set_polymarker_color", color),
        56: call("set_edge_color", color),
        57: call("set_text_color", color),
        58: call("set_light_source_state", _list, _list),
        59: call("set_interior_shading_method", _shading),
        60: call("set_back_interior_shading_method", _shading),
        61: call("set_reflectance_model", _reflectance),
        62: call("set_back_reflectance_model", _reflectance),
        63: call("set_reflectance_properties", properties),
        64: call("set_back_reflectance_properties", properties),
        65: call("set_facet_distinguishing_mode", _switch),
        66: call("set_facet_culling_mode", option(e.Culling, "i")),
        67: call("annotation_text_relative_3", reals(3), reals(3), _string),
        68: call("annotation_text_relative", reals(2), reals(2), _string),
        69: call("set_annotation_text_character_height", _real),
        70: call("set_annotation_text_character_up_vector", reals(2)),
        71: call("set_annotation_text_path", _path),
        72: call("set_annotation_text_alignment", *_alignment),
        73: call("set_annotation_style", option(e.AnnotationStyle, "i")),
        74: call("set_modeling_clipping_volume_3", option(e.ClipOperator, "i"), counted(2, 3)),
        75: call("set_modeling_clipping_indicator", _switch),
        76: functools.partial(_fill_area_set, room, 2),
        77: call("generalized_structure_element", _integer, lambda fields: bytes(fields.take(fields.integer()))),
        79: call("text_3", reals(3), reals(2, 3), _string),
        80: call("set_reflectance_model", _reflectance),
        81: call("set_back_interior_color", lambda fields: p.GeneralColor("index", fields.integer())),
    }


OPENPHIGS = Dialect("OpenPHIGS", 1, [_layouts(4), _layouts(3)])
