"""PHIGS PLUS: lights, reflectance, shading and depth cueing."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np

import phigs
from phigs import elements as el
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from phigs.standard.content import Content, declare_element, describes, element, fields_of, simple
from phigs.standard.description import TABLE_SIZE
from phigs.standard.errors import error
from phigs.standard.routine import inquiry, routine
from phigs.standard.routines.colors import core_color, general_color
from phigs.standard.routines.facilities import (
    StrokeFacilities,
    constant,
    inquire_interior_facilities,
    inquire_polyline_facilities,
    several,
)
from phigs.standard.routines.tables import Table
from phigs.standard.state import OPEN, WORKSTATION, system

LIGHTS = Table("lights", 1, 129)
LIGHTS.declare_list("light_source")

_LIGHTS: dict[str | int, Any] = {
    "ambient": phigs.AmbientLight,
    "directional": phigs.DirectionalLight,
    "positional": phigs.PositionalLight,
    "spot": phigs.SpotLight,
}


@routine(WORKSTATION)
def set_light_source_representation(workstation: int, index: int, light: p.LightSource) -> None:
    def make() -> object:
        if light.type not in _LIGHTS:
            raise error(131, light.type)
        fields = {name: getattr(light, name) for name in p.LIGHT_FIELDS[light.type]}
        if not 0 <= fields.get("spread", 0) <= float(np.float32(math.pi)):
            raise error(132)
        return _LIGHTS[light.type](core_color(light.color), **fields)

    LIGHTS.set(workstation, index, make)


def _light_source(light: Any) -> p.LightSource:
    name = next(name for name, kind in _LIGHTS.items() if isinstance(light, kind))
    fields = {field: getattr(light, field) for field in p.LIGHT_FIELDS[name]}
    return p.LightSource(name, general_color(light.color), **fields)


@inquiry(WORKSTATION)
def inquire_light_source_representation(workstation: int, index: int, realized: e.Realized) -> p.LightSource:
    return _light_source(LIGHTS.get(workstation, index, realized=False))


@inquiry(OPEN)
def inquire_predefined_light_source_representation(workstation_type: int, index: int) -> p.LightSource:
    return _light_source(LIGHTS.get_predefined(workstation_type, index))


@inquiry(OPEN)
def inquire_light_source_facilities(workstation_type: int) -> tuple[list[e.LightType], int, int]:
    """The types, how many lights can be on at once, and how many are predefined."""
    return list(_LIGHTS), TABLE_SIZE, len(system.predefined(workstation_type).lights)


@element()
def set_light_source_state(on: list[int], off: list[int]) -> el.Element:
    if min(on + off, default=1) < 1:
        raise error(133)
    if set(on) & set(off):
        raise error(135)
    return el.SetLightSourceState(on, off)


describes(el.SetLightSourceState)(lambda made: Content("set_light_source_state", fields_of(made)))


def _reflectance_properties(name: str, kind: Any) -> None:
    make: Callable[..., el.Element] = kind

    def create(given: p.ReflectanceProperties) -> el.Element:
        return make(given.ambient, given.diffuse, given.specular, core_color(given.specular_color), given.exponent)

    declare_element(name, create, [p.ReflectanceProperties])

    @describes(kind)
    def describe(made: el.SetSurfaceProperties) -> Content:
        color = general_color(made.specular_color)
        return Content(
            name, (p.ReflectanceProperties(made.ambient, made.diffuse, made.specular, color, made.exponent),)
        )


_reflectance_properties("set_reflectance_properties", el.SetSurfaceProperties)
_reflectance_properties("set_back_reflectance_properties", el.SetBackSurfaceProperties)


def _shading_for(method: int) -> str:
    """Method 3 is color shading when there is no data to map, and method 4 approximates normal shading."""
    return {3: "color", 4: "normal"}.get(method, "flat")


simple("set_reflectance_model", el.SetReflectanceModel, e.ReflectanceModel, otherwise=lambda _: "none")
simple("set_back_reflectance_model", el.SetBackReflectanceModel, e.ReflectanceModel, otherwise=lambda _: "none")
simple("set_interior_shading_method", el.SetShading, e.InteriorShading, otherwise=_shading_for)
simple("set_back_interior_shading_method", el.SetBackShading, e.InteriorShading, otherwise=_shading_for)
simple("set_polyline_shading_method", el.SetLineShading, e.LineShading, otherwise=lambda _: "flat")
simple("set_facet_distinguishing_mode", el.SetFaceDistinguishing, e.Switch)
simple("set_facet_culling_mode", el.SetFaceCulling, e.Culling)

_MODELS, _SHADINGS = (list(e.options_of(each).options.values()) for each in (e.ReflectanceModel, e.InteriorShading))

constant("reflectance_facilities", tuple[list[e.ReflectanceModel], int], (_MODELS, 0))  # none are predefined
several("dynamics_of_workstation_attributes_plus", e.Dynamics, ["regeneration"] * 6)

# Of the data mapping, reflectance, parametric surface, light source, depth cue and color mapping tables.
several("workstation_state_table_lengths_plus", int, [TABLE_SIZE] * 6)


@inquiry(OPEN)
def inquire_polyline_facilities_plus(workstation_type: int) -> tuple[StrokeFacilities, list[e.LineShading]]:
    return inquire_polyline_facilities(workstation_type), ["flat", "color"]


@inquiry(OPEN)
def inquire_interior_facilities_plus(
    workstation_type: int,
) -> tuple[list[e.InteriorStyle], list[int], int, list[e.InteriorShading]]:
    """As for PHIGS, and then the shading methods."""
    return *inquire_interior_facilities(workstation_type), _SHADINGS


DEPTH_CUES = Table("depth_cues", 1, 120)
_NO_DEPTH_CUE = p.DepthCueRepresentation(False, 0, 1, 1, 1, p.GeneralColor("index", 0))  # entry 0


@element()
def set_depth_cue_index(index: int) -> el.Element:
    if index < 0:
        raise error(119, index)
    return el.SetDepthCueIndex(index)


describes(el.SetDepthCueIndex)(lambda made: Content("set_depth_cue_index", (made.index,)))


@routine(WORKSTATION)
def set_depth_cue_representation(workstation: int, index: int, cue: p.DepthCueRepresentation) -> None:
    def make() -> phigs.DepthCue:
        if not 0 <= cue.back_plane <= cue.front_plane <= 1:
            raise error(130)
        color = core_color(cue.color)
        return phigs.DepthCue(cue.front_plane, cue.back_plane, cue.front_scale, cue.back_scale, color, cue.enabled)

    DEPTH_CUES.set(workstation, index, make)


@inquiry(WORKSTATION)
def inquire_depth_cue_representation(workstation: int, index: int, realized: e.Realized) -> p.DepthCueRepresentation:
    """An entry that is not defined is realized as entry 0."""
    cues = system.workstation(workstation).workstation.depth_cues
    if index < 0 or (index and index not in cues and not realized):
        raise error(119 if index < 0 else 101, index)
    if (cue := cues.get(index)) is None:
        return _NO_DEPTH_CUE
    return p.DepthCueRepresentation(cue.enabled, cue.zback, cue.zfront, cue.sback, cue.sfront, general_color(cue.color))


@inquiry(OPEN)
def inquire_predefined_depth_cue_representation(workstation_type: int, index: int) -> p.DepthCueRepresentation:
    system.workstation_type(workstation_type)
    if index:
        raise error(119 if index < 0 else 102, index)
    return _NO_DEPTH_CUE


@inquiry(WORKSTATION)
def inquire_list_of_depth_cue_indices(workstation: int) -> list[int]:
    return [0, *system.workstation(workstation).workstation.depth_cues]


constant("depth_cue_facilities", int, 1)  # the number of predefined entries
