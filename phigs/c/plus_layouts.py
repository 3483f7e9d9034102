"""The layouts of PHIGS PLUS's colors, tables and facilities, which the sample implementation took from a draft."""

import ctypes
from typing import Any

import numpy as np

from phigs.c.function import adapts, call
from phigs.c.memory import address_of, array_at
from phigs.c.passing import C_TYPES, Address, Layout, Plain, Slots, filler, form, layout_in, whole
from phigs.c.structures import TYPES
from phigs.standard import datatypes as t
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from traversal.values.arrays import Array

COLOR_TYPES = e.options_of(e.ColorType)
_COLOR_WORDS = ctypes.sizeof(TYPES["Pcoval"]) // 4


def colors_in(words: Array, model: Any) -> p.Colors:
    """The colors in an array of floats, along whose last axis each begins."""
    return p.Colors(model, words[..., 0].view("i").copy() if model == "index" else words[..., :3].copy())


def put_colors(words: Array, colors: p.Colors) -> None:
    if colors.model == "index":
        words[..., 0].view("i")[...] = colors.values
    else:
        words[..., :3] = colors.values


def cells_at(address: int, model: Any, columns: int, rows: int) -> p.Colors:
    return colors_in(array_at(address, "f", max(rows, 0), max(columns, 0), _COLOR_WORDS), model)


def _cells_members(cells: p.Colors) -> tuple[Any, ...]:
    words = np.zeros((*cells.values.shape[:2], _COLOR_WORDS), "f")
    put_colors(words, cells)
    return words.shape[1::-1], COLOR_TYPES.number(cells.model), words


def _cells(given: Any) -> p.Colors:
    return cells_at(address_of(given.colr_array), COLOR_TYPES.option(given.type), given.dims.size_x, given.dims.size_y)


whole(p.Colors, "Ppat_rep_plus", _cells, _cells_members)


@form({p.GeneralColor: "Pgcolr"})
def _general_color(slots: Slots) -> Layout:
    def from_c(number: int, data: bytes) -> p.GeneralColor:
        words = memoryview(data)
        return p.GeneralColor(COLOR_TYPES.option(number), tuple(words.cast("f")) if number else words.cast("i")[0])

    def to_c(color: p.GeneralColor, _: object) -> tuple[int, Any]:
        return COLOR_TYPES.number(color.model), {"ind" if color.model == "index" else "general": color.value}

    return Layout([*slots.take(), slots.take_whole()], from_c, to_c)


# For each type of light, the fields that it has, their data types, and its record's C type.
_LIGHTS = {
    name: (fields, t.tuple_of(*map(p.LightSource.__annotations__.get, fields)), f"P{c_name}_light_src_rec")
    for name, c_name in zip(p.LIGHT_FIELDS, ("amb", "dir", "pos", "spot"), strict=True)
    for fields in [("color", *p.LIGHT_FIELDS[name])]
}


def _light(given: Any) -> p.LightSource:
    name = e.options_of(e.LightType).option(given.type)
    if name not in _LIGHTS:
        return p.LightSource(name)
    fields, hint, c_type = _LIGHTS[name]
    return p.LightSource(name, **dict(zip(fields, layout_in(hint, c_type).of(given.rec), strict=True)))


def _light_members(light: p.LightSource) -> tuple[int, Any]:
    fields, hint, c_type = _LIGHTS[light.type]
    return e.options_of(e.LightType).number(light.type), filler(hint, c_type, [getattr(light, each) for each in fields])


whole(p.LightSource, "Plight_src_bundle", _light, _light_members)

C_TYPES |= {
    p.ReflectanceProperties: "Prefl_props",
    p.DepthCueRepresentation: "Pdcue_bundle",
    p.PolylineRepresentation: "Pline_bundle_plus",
    p.PolymarkerRepresentation: "Pmarker_bundle_plus",
    p.TextRepresentation: "Ptext_bundle_plus",
    p.FullInteriorRepresentation: "Pint_bundle_plus",
    p.EdgeRepresentation: "Pedge_bundle_plus",
}


@adapts()
def set_color_mapping_representation(workstation: int, index: int, method: e.ColorMapping, data: Address) -> None:
    """The one method that there is has no data."""
    call("set_color_mapping_representation", workstation, index, p.ColorMapping(method))


@adapts()
def inquire_color_mapping_representation(ws: int, index: int, realized: e.Realized) -> tuple[e.ColorMapping, Plain]:
    return call("inquire_color_mapping_representation", ws, index, realized).method, {}


@adapts()
def inquire_predefined_color_mapping_representation(workstation_type: int, index: int) -> tuple[e.ColorMapping, Plain]:
    return call("inquire_predefined_color_mapping_representation", workstation_type, index).method, {}


@adapts()
def inquire_interior_facilities_plus(
    workstation_type: int,
) -> tuple[list[e.InteriorStyle], list[int], int, list[e.ReflectanceModel], list[e.InteriorShading]]:
    *plain, shadings = call("inquire_interior_facilities_plus", workstation_type)
    models, _ = call("inquire_reflectance_facilities", workstation_type)
    return *plain, models, [each for each in shadings if each != 3]  # the draft had no shading by data


@adapts()
def inquire_dynamics_of_workstation_attributes_plus(workstation_type: int) -> tuple[e.Dynamics, e.Dynamics, e.Dynamics]:
    """Of light sources, depth cues and color mappings."""
    return call("inquire_dynamics_of_workstation_attributes_plus", workstation_type)[3:]  # type: ignore[no-any-return]


@adapts()
def inquire_workstation_state_table_lengths_plus(workstation_type: int) -> Plain:
    *_, lights, depth_cues, mappings = call("inquire_workstation_state_table_lengths_plus", workstation_type)
    return *call("inquire_workstation_state_table_lengths", workstation_type), depth_cues, lights, mappings
