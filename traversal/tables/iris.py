"""IRIS GL's lighting definitions, and what the bound ones come to in the pipeline's terms."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from raster.style import BLACK, RGB, WHITE, Homogeneous, Light, Material, Vector
from traversal.values.fields import unit


class MaterialDefinition(NamedTuple):
    emission: RGB = BLACK
    ambient: RGB = (0.2, 0.2, 0.2)
    diffuse: RGB = (0.8, 0.8, 0.8)
    specular: RGB = BLACK
    shininess: float = 0.0
    alpha: float = 1.0
    colorindexes: Vector = (0.0, 127.5, 255.0)


class LightDefinition(NamedTuple):
    ambient: RGB = BLACK
    lcolor: RGB = WHITE
    position: Homogeneous = (0.0, 0.0, 1.0, 0.0)
    spotdirection: Vector = (0.0, 0.0, -1.0)
    spotlight: tuple[float, float] = (0.0, 180.0)


class ModelDefinition(NamedTuple):
    ambient: RGB = (0.2, 0.2, 0.2)
    localviewer: bool = False
    attenuation: tuple[float, float] = (1.0, 0.0)
    twoside: bool = False
    half_angle: bool = False


DEFAULTS: dict[str, Any] = {
    "material": MaterialDefinition(),
    "light": LightDefinition(),
    "lmodel": ModelDefinition(),
}


class Binding(NamedTuple):
    """A bound definition. A light keeps the modeling matrix that it was bound under, row by row."""

    deftype: str
    number: int
    matrix: tuple[float, ...] = ()


class Lighting(NamedTuple):
    """All that is bound, when that is enough to turn lighting on."""

    front: MaterialDefinition
    back: MaterialDefinition
    model: ModelDefinition
    lights: tuple[Light, ...]

    def material(self, definition: MaterialDefinition, color_map: bool) -> Material:
        red, green, blue = np.add(definition.emission, np.multiply(definition.ambient, self.model.ambient)).tolist()
        specular = WHITE if color_map else definition.specular
        return Material(
            emission=BLACK if color_map else (red, green, blue),
            ambient=BLACK if color_map else definition.ambient,
            diffuse=WHITE if color_map else definition.diffuse,
            specular=specular if definition.shininess else BLACK,
            exponent=definition.shininess,
            tinted=False,
            half_angle=self.model.half_angle,
            local_viewer=self.model.localviewer,
            finite_eye=True,
            color_indexes=definition.colorindexes if color_map else None,
        )


def bound_lighting(definitions: Mapping[tuple[str, int], Any], bindings: Mapping[str, Binding]) -> Lighting | None:
    """None unless both a material and a model are bound. An index with no definition counts as 0."""
    bound = {target: definitions[binding[:2]] for target, binding in bindings.items() if binding[:2] in definitions}
    if "material" not in bound or "lmodel" not in bound:
        return None
    model = bound["lmodel"]
    lights = [_light(bound[target], bindings[target], model) for target in bound if target.startswith("light")]
    back = bound.get("backmaterial", bound["material"]) if model.twoside else bound["material"]
    return Lighting(bound["material"], back, model, tuple(lights))


def _light(definition: LightDefinition, binding: Binding, model: ModelDefinition) -> Light:
    matrix = np.reshape(binding.matrix, (4, 4))
    *position, w = (matrix @ definition.position).tolist()
    axis = (matrix[:3, :3] @ definition.spotdirection).tolist()
    exponent, spread = definition.spotlight
    is_spot = spread < 180 and w != 0
    if (is_spot and not any(axis)) or (w == 0 and not any(position)):
        return Light()  # a flattening transform has left it no direction to shine in
    x, y, z = (coordinate / w for coordinate in position) if w else unit(position)
    return Light(
        ambient=definition.ambient,
        color=definition.lcolor,
        position=(x, y, z, float(w != 0)),
        attenuation=model.attenuation if w and any(model.attenuation) else (1.0, 0.0),
        max_weight=1.0,
        spot_direction=unit(axis) if is_spot else None,
        spot_exponent=exponent if is_spot else 0.0,
        spot_cosine=math.cos(math.radians(spread)),
    )
