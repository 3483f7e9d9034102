"""Plain descriptions of how a primitive is lit, shaded, depth cued and stored."""

import ctypes
import math
from dataclasses import dataclass, fields
from enum import IntEnum
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from raster.lazy import lazy

RGB: TypeAlias = tuple[float, float, float]
Vector: TypeAlias = tuple[float, float, float]
Homogeneous: TypeAlias = tuple[float, float, float, float]

BLACK: RGB = (0.0, 0.0, 0.0)
WHITE: RGB = (1.0, 1.0, 1.0)

MAX_WIDTH = 4096.0  # pixels; wider lines and markers are drawn this wide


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


class Shading(IntEnum):
    """Where the color is worked out."""

    FLAT = 0  # once for each facet, at its anchor, with the facet's normal
    COLOR = 1  # at the vertices
    NORMAL = 2  # at each pixel


class ColorSource(IntEnum):
    """The most detailed source of color to use. One that the geometry lacks falls back to the one before.

    Flat shading prefers a facet's color to the vertex color at its anchor.
    """

    ATTRIBUTE = 0
    FACET = 1
    VERTEX = 2


class Side(NamedTuple):
    """The look of one side of a surface. Points, and lines that bound no facet, show the front."""

    material: Material | None = None  # None is unlit, as are lines and points that have no normals
    shading: Shading = Shading.COLOR
    color: RGB | None = None  # None takes the color of the draw
    source: ColorSource = ColorSource.VERTEX
    alpha: float = 1.0
    reverse_normals: bool = False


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


class Marker(IntEnum):
    """The shape drawn at a point, numbered as in PHIGS."""

    DOT = 1  # one pixel, whatever the size
    PLUS = 2
    ASTERISK = 3
    CIRCLE = 4
    CROSS = 5
    DISC = 6
    SQUARE = 7


_PLAIN = Side()


@dataclass(frozen=True, eq=False)
class Style:
    """Everything about a draw but its geometry, transform and color. Make it once and share it."""

    view: int = 0  # index into the views given to `render`
    front: Side | None = _PLAIN  # None culls that side
    back: Side | None = _PLAIN
    lights: tuple[Light, ...] = ()
    depth_test: bool = True  # off: drawn over what is there, and hides nothing that comes later
    clip_planes: tuple[Homogeneous, ...] = ()  # world points with `plane · (x, y, z, 1) ≥ 0` are kept
    width: float = 1.0  # of a line, or across a marker, in pixels
    dash: tuple[float, ...] = ()  # drawn and skipped lengths in pixels, running on along joined segments
    marker: Marker = Marker.DOT
    hatch: NDArray[np.bool_] | None = None  # tiled over the raster; only its true pixels are drawn
    pattern: NDArray[np.float32] | None = None  # (rows, columns, 3) cells that replace the surface's color
    depth_cue: DepthCue | None = None
    blue_only: bool = False  # red and green pass through lighting and depth cueing unchanged
    quantization: Quantization = Nearest()
    protect_mask: int = 0
    comparison: Comparison | None = None
    palette: NDArray[np.float32] | None = None  # (n, 3) what each color index stands for; the last for any past it

    @lazy
    def address(self) -> int:
        """Where the kernels find this style, for as long as it lives."""
        from raster.records.packing import pack_style

        packed = self.__dict__.setdefault("_packed", pack_style(self))
        return ctypes.addressof(packed[0])

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy packs itself afresh, since addresses do not travel."""
        return Style, tuple(getattr(self, field.name) for field in fields(self))
