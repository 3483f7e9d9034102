"""The parts that a `Style` is made of: lights, materials, sides, lookups, depth cues and rules for storing."""

import math
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from raster.records.options import ColorSource, Shading, Wrap

RGB: TypeAlias = tuple[float, float, float]
Vector: TypeAlias = tuple[float, float, float]
Homogeneous: TypeAlias = tuple[float, float, float, float]

BLACK: RGB = (0.0, 0.0, 0.0)
WHITE: RGB = (1.0, 1.0, 1.0)


def gray_level(color: RGB) -> float:
    """How bright a color looks."""
    red, green, blue = color
    return 0.30 * red + 0.59 * green + 0.11 * blue


class Light(NamedTuple):
    """One term of the lighting sum, in world coordinates.

    It adds `ambient · Ma + color · (Md · N·L + Ms · g^exponent)`, all times the weight
    `min(max_weight, 1 / (c1 + c2 · distance)) · s^spot_exponent`. The second term is zero where
    N·L ≤ 0, and the weight is zero where `s`, the cosine off the spot's axis, is below `spot_cosine`.
    """

    ambient: RGB = BLACK
    color: RGB = BLACK
    position: Homogeneous = (0.0, 0.0, 1.0, 0.0)  # w = 0: the unit vector to the light, not attenuated
    attenuation: tuple[float, float] = (1.0, 0.0)
    max_weight: float = math.inf
    spot_direction: Vector | None = None  # a unit vector, or None for no spot
    spot_exponent: float = 0.0
    spot_cosine: float = -1.0
    follows_view: bool = False  # `position` is a direction in view reference coordinates


class Material(NamedTuple):
    """How a surface reflects light. The lit color is `emission` plus the lights' terms, clamped to 1."""

    emission: RGB = BLACK
    ambient: RGB = WHITE
    diffuse: RGB = WHITE
    specular: RGB = BLACK
    exponent: float = 1.0
    tinted: bool = True  # `ambient` and `diffuse` are multiplied by the surface's own color
    half_angle: bool = False  # the highlight's `g` is N·H instead of R·V
    local_viewer: bool = True  # V points at the eye; otherwise along the view's +z axis
    specular_index: int = -1  # ramp lighting: `specular` is scaled by this index's place in the ramp
    color_indexes: Vector | None = None  # ambient, diffuse and specular indexes: replaces ramp lighting
    finite_eye: bool = False  # in a parallel view, a local viewer is at the view reference origin


class Side(NamedTuple):
    """The look of one side of a surface. Points, and lines that bound no facet, show the front."""

    material: Material | None = None  # None is unlit, as are lines and points that have no normals
    shading: Shading = Shading.COLOR
    color: RGB | None = None  # None takes the color of the draw
    source: ColorSource = ColorSource.VERTEX
    alpha: float = 1.0
    reverse_normals: bool = False


class Texture(NamedTuple):
    """An image that is looked up at a geometry's `texture_coordinates`, where (0, 0) is its lower left corner."""

    pixels: NDArray[np.uint8]  # (rows, columns, 3 or 4), top row first; they must not change
    bilinear: bool = True  # otherwise the nearest texel, where the image is enlarged or not mipmapped
    mipmapped: bool = True  # where the image is shrunk, blend two of its successive halvings
    wrap: tuple[Wrap, Wrap] = (Wrap.REPEAT, Wrap.REPEAT)
    transform: tuple[tuple[float, ...], ...] = ((1, 0, 0), (0, 1, 0))  # applied to (u, v, 1)
    alpha_only: bool = False


class ColorMap(NamedTuple):
    """RGBA for each value of a geometry's `data`."""

    colors: NDArray[np.float32]  # (n, 4), evenly spaced from one limit to the other, or one for each band
    limits: tuple[float, float]
    missing: Homogeneous  # for NaN
    below: Homogeneous
    above: Homogeneous
    banded: bool = False
    boundaries: tuple[float, ...] = ()  # the n - 1 values between bands, if those are not equal
    column: int = 0


class Recoloring(NamedTuple):
    """Each component of a finished color becomes one of its `levels`, which divide 0 to 1 into equal steps."""

    levels: tuple[tuple[float, ...], ...]  # for red, green and blue
    weights: tuple[Vector, ...]  # for each of them, the mixture of the old color that chooses its level


class DepthCue(NamedTuple):
    """Blend toward `color` by NPC depth; color indexes blend toward the start of their ramp instead."""

    zfront: float = 1.0
    zback: float = 0.0
    sfront: float = 1.0
    sback: float = 0.0
    color: RGB = BLACK
    per_pixel: bool = True  # otherwise a facet, line segment or point takes the depth of its anchor


class Bitwise(NamedTuple):
    """Keep the top `bits` of red, green and blue, under the low bits of `padding`."""

    bits: tuple[int, int, int]
    padding: int = 0
    dither: bool = False


class Cube(NamedTuple):
    """Pick from a color cube that starts at `offset` in the display table; blue varies fastest."""

    offset: int
    levels: tuple[int, int, int]
    dither: bool = True


@dataclass(frozen=True)
class Nearest:
    """Pick the nearest color of the display table; with no table, `round(255 c)`."""


@dataclass(frozen=True)
class Index:
    """The pipeline carries a color index, repeated in all three components, and stores it as it is."""


Quantization: TypeAlias = Bitwise | Cube | Nearest | Index


class Comparison(NamedTuple):
    """Write only where `(stored & mask) == (value & mask)`; elsewhere write `otherwise`, if there is one."""

    mask: int
    value: int
    otherwise: RGB | None = None
    otherwise_quantization: Quantization = Nearest()
