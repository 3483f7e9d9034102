"""The elements of the X Consortium's sample implementation, by their numbers in the PEX 5 protocol.

A short integer is followed by padding to four bytes, which holds whatever was in memory.
"""

from phigs.phar.fields import Fields
from phigs.phar.layouts import Dialect, Layout, call, counted, number, one_of, option, reals, square
from phigs.phar.pex_primitives import PRIMITIVES, general_color
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from phigs.standard.content import Content

_SHORT, _BYTE = "h2x", "B3x"
_real, _index, _integer = Fields.real, number("H2x"), number("i")
_path, _method = option(e.TextPath, _SHORT), option(e.Approximation, _SHORT)
_switch, _line_type = option(e.Switch, _BYTE), option(e.LineType, _SHORT)
_style = option(e.InteriorStyle, _SHORT, {own: own - 1 for own in range(6)})
_reflectance = option(e.ReflectanceModel, _SHORT)
_shading = option(e.InteriorShading, _SHORT, {3: 4, 4: 5})  # ISO later put data shading before these two

_ASPECTS = """
    marker_type marker_size marker_color text_font text_precision character_expansion character_spacing text_color
    line_type line_width line_color curve_approximation line_shading
    interior_style interior_style_index interior_color shading reflectance_model surface_properties
    back_interior_style back_interior_style_index back_interior_color
    back_shading back_reflectance_model back_surface_properties
    surface_approximation edge_flag edge_type edge_width edge_color
"""
_aspect = one_of({1 << bit: aspect for bit, aspect in enumerate(_ASPECTS.split())}, "I")


def _reversed(layout: Layout) -> Layout:
    """For the elements whose two arguments are stored the other way round."""
    return lambda fields: (content := layout(fields))._replace(arguments=content.arguments[::-1])


def _alignment(routine: str) -> Layout:
    return _reversed(call(routine, option(e.Vertical, "H"), option(e.Horizontal, "H")))


def _local(routine: str, size: int) -> Layout:
    return _reversed(call(routine, option(e.Composition, _SHORT), square(size)))


def _volume(routine: str, size: int) -> Layout:
    return call(routine, option(e.ClipOperator, "h"), counted(2, size, code="H"))


def _properties(fields: Fields) -> p.ReflectanceProperties:
    ambient, diffuse, specular, exponent, _ = fields.reals(5).tolist()  # the transmission is always 0
    return p.ReflectanceProperties(ambient, diffuse, specular, general_color(fields), exponent)


def _lights(fields: Fields) -> Content:
    lists = []
    for count in fields.unpack("HH"):
        lists.append(fields.integers(count, "H").tolist())
        fields.align()
    return Content("set_light_source_state", tuple(lists))


def _characteristics(fields: Fields) -> p.SurfaceCharacteristics:
    kind = option(e.Characteristics, _SHORT)(fields)
    if kind == "isoparametric":
        return p.SurfaceCharacteristics(kind, option(e.Placement, _SHORT)(fields), fields.unpack("HH"))
    if kind in ("modeling-levels", "world-levels"):
        origin, direction = fields.reals(2, 3).tolist()
        return p.SurfaceCharacteristics(kind, origin=origin, direction=direction, levels=counted(code="H2x")(fields))
    return p.SurfaceCharacteristics(kind)


def _names(fields: Fields) -> list[int]:
    return fields.integers(fields.left // 4).tolist()  # type: ignore[no-any-return]


def _structure(fields: Fields) -> int:
    """An X resource identifier, which a 64-bit build widens and aligns to eight bytes."""
    return fields.integer("4xq" if fields.left == 12 else "i")


def _data(fields: Fields) -> bytes:
    return bytes(fields.take(_index(fields)))


_ATTRIBUTES: dict[int, Layout] = {
    1: call("set_marker_type", option(e.MarkerType, _SHORT)),
    2: call("set_marker_size_scale_factor", _real),
    3: call("set_polymarker_color_index", _index),
    4: call("set_polymarker_color", general_color),
    5: call("set_polymarker_index", _index),
    6: call("set_text_font", option(e.Font, _SHORT)),
    7: call("set_text_precision", option(e.Precision, _SHORT)),
    8: call("set_character_expansion_factor", _real),
    9: call("set_character_spacing", _real),
    10: call("set_text_color_index", _index),
    11: call("set_text_color", general_color),
    12: call("set_character_height", _real),
    13: call("set_character_up_vector", reals(2)),
    14: call("set_text_path", _path),
    15: _alignment("set_text_alignment"),
    16: call("set_annotation_text_character_height", _real),
    17: call("set_annotation_text_character_up_vector", reals(2)),
    18: call("set_annotation_text_path", _path),
    19: _alignment("set_annotation_text_alignment"),
    20: call("set_annotation_style", option(e.AnnotationStyle, _SHORT)),
    21: call("set_text_index", _index),
    22: call("set_linetype", _line_type),
    23: call("set_linewidth_scale_factor", _real),
    24: call("set_polyline_color_index", _index),
    25: call("set_polyline_color", general_color),
    26: call("set_curve_approximation_criteria", lambda fields: p.CurveApproximation(_method(fields), fields.real())),
    27: call("set_polyline_shading_method", option(e.LineShading, _SHORT)),
    28: call("set_polyline_index", _index),
    29: call("set_interior_style", _style),
    30: call("set_interior_style_index", number(_SHORT)),
    31: call("set_interior_color_index", _index),
    32: call("set_interior_color", general_color),
    33: call("set_reflectance_properties", _properties),
    34: call("set_reflectance_model", _reflectance),
    35: call("set_interior_shading_method", _shading),
    36: call("set_back_interior_style", _style),
    37: call("set_back_interior_style_index", number(_SHORT)),
    39: call("set_back_interior_color", general_color),
    40: call("set_back_reflectance_properties", _properties),
    41: call("set_back_reflectance_model", _reflectance),
    42: call("set_back_interior_shading_method", _shading),
    43: call(
        "set_surface_approximation_criteria",
        lambda fields: p.SurfaceApproximation(_method(fields), (fields.real(), fields.real())),
    ),
    44: call("set_facet_culling_mode", option(e.Culling, _SHORT)),
    45: call("set_facet_distinguishing_mode", _switch),
    46: call("set_pattern_size", reals(2)),
    47: call("set_pattern_reference_point", reals(2)),
    48: call("set_pattern_reference_point_and_vectors", reals(3), reals(2, 3)),
    49: call("set_interior_index", _index),
    50: call("set_edge_flag", _switch),
    51: call("set_edgetype", _line_type),
    52: call("set_edgewidth_scale_factor", _real),
    53: call("set_edge_color_index", _index),
    54: call("set_edge_color", general_color),
    55: call("set_edge_index", _index),
    56: call("set_individual_asf", _aspect, option(e.AspectSource, _BYTE)),
    57: _local("set_local_transformation_3", 4),
    58: _local("set_local_transformation", 3),
    59: call("set_global_transformation_3", square(4)),
    60: call("set_global_transformation", square(3)),
    61: call("set_modeling_clipping_indicator", one_of({0: True, 1: False}, _BYTE)),
    62: _volume("set_modeling_clipping_volume_3", 3),
    63: _volume("set_modeling_clipping_volume", 2),
    64: call("restore_modeling_clipping_volume"),
    65: call("set_view_index", _index),
    66: _lights,
    67: call("set_depth_cue_index", _index),
    68: call("set_pick_identifier", _integer),
    69: call("set_hlhsr_identifier", option(e.HiddenSurface, "i")),
    70: call("set_color_mapping_index", _index),
    71: call("set_rendering_color_model", option(e.RenderingModel, _SHORT)),
    72: call("set_parametric_surface_characteristics", _characteristics),
    73: call("add_names_to_set", _names),
    74: call("remove_names_from_set", _names),
    75: call("execute_structure", _structure),
    76: call("label", _integer),
    77: call("application_data", _data),
    78: call("generalized_structure_element", _integer, _data),
}

PEX = Dialect("PEX", 4, [_ATTRIBUTES | PRIMITIVES])
