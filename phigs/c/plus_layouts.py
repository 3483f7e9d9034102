"""The layouts of PHIGS PLUS's colors, tables and facilities, which the sample implementation took from a draft."""

import ctypes
from typing import Annotated, Any

import numpy as np

from phigs.c.constants import MACROS
from phigs.c.function import adapts, call
from phigs.c.layouts import array_of
from phigs.c.memory import address_of, array_at
from phigs.c.passing import C_TYPES, Address, Layout, Plain, Slots, Variants, filler, form, layout_in, members_of, whole
from phigs.c.structures import TYPES
from phigs.standard import datatypes as t
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from traversal.values.arrays import Array

Reals = Annotated[Array, "(n,)"]
array_of(Reals, "Pfloat_list")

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


def _color_words(colors: p.Colors) -> Array:
    """An array of `Pcoval`, as floats."""
    words = np.zeros((*colors.values.shape[: None if colors.model == "index" else -1], _COLOR_WORDS), "f")
    put_colors(words, colors)
    return words


def _cells_members(cells: p.Colors) -> tuple[Any, ...]:
    words = _color_words(cells)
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


_DataMapping = tuple[e.DataMapping, Reals, e.ColorType, int, Address]


def _data_mapping(given: Any) -> p.DataMappingMethod:
    """Mapping by color has no data, so the other members need not have been set."""
    if given.method == MACROS["PDATA_MAP_COLOUR"]:
        return p.DataMappingMethod()
    method, ranges, model, count, colors = layout_in(_DataMapping, "Pdata_map_rep").of(given)
    return p.DataMappingMethod(method, None, 1, ranges, colors_in(array_at(colors, "f", count, _COLOR_WORDS), model))


def _data_mapping_members(kept: p.DataMappingMethod) -> Any:
    colors = kept.colors and (kept.colors.model, len(kept.colors.values), _color_words(kept.colors))
    return filler(_DataMapping, "Pdata_map_rep", (kept.method, kept.ranges, *(colors or [None] * 3)))


whole(p.DataMappingMethod, "Pdata_map_rep", _data_mapping, _data_mapping_members)

_LIGHT_TYPES = e.options_of(e.LightType)
_LIGHT_HINTS = dict(zip(p.LightSource._fields, members_of(p.LightSource), strict=True))
_LIGHTS = Variants(
    "Plight_src_rec",
    {name: (name, {each: _LIGHT_HINTS[each] for each in ("color", *more)}) for name, more in p.LIGHT_FIELDS.items()},
)


def _light(given: Any) -> p.LightSource:
    kind = _LIGHT_TYPES.option(given.type)
    return p.LightSource(kind, **_LIGHTS.read(kind, ctypes.addressof(given.rec)))


def _light_members(light: p.LightSource) -> tuple[int, Any]:
    return _LIGHT_TYPES.number(light.type), _LIGHTS.filler(light.type, light)


whole(p.LightSource, "Plight_src_bundle", _light, _light_members)

C_TYPES |= {
    p.ReflectanceProperties: "Prefl_props",
    p.DepthCueRepresentation: "Pdcue_bundle",
    p.PolylineRepresentation: "Pline_bundle_plus",
    p.PolymarkerRepresentation: "Pmarker_bundle_plus",
    p.TextRepresentation: "Ptext_bundle_plus",
    p.FullInteriorRepresentation: "Pint_bundle_plus",
    p.EdgeRepresentation: "Pedge_bundle_plus",
    p.ReflectanceRepresentation: "Prefl_bundle",
    p.SurfaceRepresentation: "Ppara_surf_bundle",
}


_MAPPINGS = Variants(
    "Pcolr_map_data",
    {
        "pseudo": ("meth_r2", {"model": e.ColorModel, "weights": Reals, "colors": list[t.Components]}),
        "pseudo-n": ("meth_r3", {"model": e.ColorModel, "lists": list[Reals]}),
    },
)


@adapts()
def set_color_mapping_representation(workstation: int, index: int, method: e.ColorMapping, data: Address) -> None:
    given = p.ColorMapping(method, **_MAPPINGS.read(method, data))
    if given.colors is not None:
        given = given._replace(colors=np.reshape(given.colors, (-1, 3)))
    call("set_color_mapping_representation", workstation, index, given)


def _mapping(found: p.ColorMapping) -> tuple[Any, Any]:
    return found.method, _MAPPINGS.filler(found.method, found)


@adapts()
def inquire_color_mapping_representation(ws: int, index: int, realized: e.Realized) -> tuple[e.ColorMapping, Plain]:
    return _mapping(call("inquire_color_mapping_representation", ws, index, realized))


@adapts()
def inquire_predefined_color_mapping_representation(workstation_type: int, index: int) -> tuple[e.ColorMapping, Plain]:
    return _mapping(call("inquire_predefined_color_mapping_representation", workstation_type, index))


@adapts()
def inquire_interior_facilities_plus(
    workstation_type: int,
) -> tuple[list[e.InteriorStyle], list[int], int, list[e.ReflectanceModel], list[e.InteriorShading]]:
    styles, hatches, predefined, shadings = call("inquire_interior_facilities_plus", workstation_type)
    models, _ = call("inquire_reflectance_facilities", workstation_type)
    shadings = [each for each in shadings if each != 3]  # the draft had no shading by data
    return styles, hatches, predefined, models, shadings


@adapts()
def inquire_dynamics_of_workstation_attributes_plus(workstation_type: int) -> tuple[e.Dynamics, e.Dynamics, e.Dynamics]:
    """Of light sources, depth cues and color mappings."""
    return call("inquire_dynamics_of_workstation_attributes_plus", workstation_type)[3:]  # type: ignore[no-any-return]


@adapts()
def inquire_workstation_state_table_lengths_plus(workstation_type: int) -> Plain:
    *_, lights, depth_cues, mappings = call("inquire_workstation_state_table_lengths_plus", workstation_type)
    return *call("inquire_workstation_state_table_lengths", workstation_type), depth_cues, lights, mappings
