"""The kinds of light source, and the term that each adds to the lighting sum."""

import math
from collections.abc import Callable
from typing import Annotated, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from raster import style
from raster.style import RGB
from traversal.values import fields
from traversal.values.color import LightColor
from traversal.values.fields import (
    Direction,
    NonNegative,
    Position,
    unit,
)
from traversal.values.value import Converted, Value, default

Palette: TypeAlias = Callable[[Any], RGB]  # gives the RGB of any color


def attenuation(value: object) -> tuple[float, ...]:
    coefficients = fields.tuple_of(fields.non_negative, 2)(value)
    if not any(coefficients):
        raise fields.refuse("two coefficients that are not both zero", value)
    return coefficients


Attenuation = Annotated[Converted[tuple[float, float], ArrayLike], attenuation]


class Light(Value, abstract=True):
    """A light source. Its color may be brighter than 1, and a float is that level of gray.

    An int is a color index, as everywhere: full white is 1.0, not 1.

    Positions and directions are in world coordinates: modeling transforms do not move a light.
    """

    color: LightColor

    def _term(self, palette: Palette) -> style.Light:
        raise NotImplementedError


class AmbientLight(Light):
    """Light that comes equally from everywhere. It adds the ambient term only.

    >>> AmbientLight(0.25)
    AmbientLight((0.25, 0.25, 0.25))
    """

    def _term(self, palette: Palette) -> style.Light:
        return style.Light(ambient=palette(self.color))


class DirectionalLight(Light):
    """Parallel rays. `direction` is the way the light travels: (0, 0, -1) lights what faces +z."""

    direction: Direction

    def _term(self, palette: Palette) -> style.Light:
        x, y, z = unit(self.direction)
        return style.Light(color=palette(self.color), position=(-x, -y, -z, 0.0))


class Headlight(Light):
    """Parallel rays that turn with the view.

    `direction` is the way the light travels in view reference coordinates, where x is to the right, y is
    up, and the viewer looks along -z.
    """

    direction: Direction = default((0, 0, -1))

    def _term(self, palette: Palette) -> style.Light:
        return DirectionalLight(self.color, self.direction)._term(palette)._replace(follows_view=True)


class PositionalLight(Light):
    """Rays from a point, weakened by `1 / (c1 + c2 · distance)` where `attenuation` is (c1, c2).

    Color shading lights only the vertices, so a light close to a large face needs normal shading.
    """

    position: Position
    attenuation: Attenuation = default((1, 0))

    def _term(self, palette: Palette) -> style.Light:
        return style.Light(color=palette(self.color), position=(*self.position, 1.0), attenuation=self.attenuation)


class SpotLight(Light):
    """A positional light in a cone about `direction`, falling off as cosine to the power `exponent`.

    `spread` is the angle from the axis to the cone's edge in radians: half of the full opening.
    """

    position: Position
    direction: Direction
    exponent: NonNegative
    spread: Annotated[float, fields.radians_in(0, float(np.float32(math.pi)))]
    attenuation: Attenuation = default((1, 0))

    def _term(self, palette: Palette) -> style.Light:
        bulb = PositionalLight(self.color, self.position, self.attenuation)._term(palette)
        return bulb._replace(
            spot_direction=unit(self.direction),
            spot_exponent=self.exponent,
            spot_cosine=math.cos(self.spread),
        )


light = fields.instance_of(AmbientLight, DirectionalLight, Headlight, PositionalLight, SpotLight)
