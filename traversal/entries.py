"""The entries of a workstation's tables, other than views: lights, depth cues, bundles and the like."""

import math
from collections.abc import Callable, Iterable
from typing import Annotated, Any, ClassVar, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from raster import style
from raster.errors import InvalidValueError
from raster.style import BLACK, RGB, WHITE
from traversal import fields
from traversal.color import Color, LightColor
from traversal.fields import (
    Direction,
    Fraction,
    Integer,
    Mask,
    Names,
    NonNegative,
    Number,
    Position,
    Switch,
    unit,
)
from traversal.value import Converted, Value, default

Palette: TypeAlias = Callable[[Any], RGB]  # gives the RGB of any color

LINE_TYPES = {1: "solid", 2: "dashed", 3: "dotted", 4: "dash-dotted"}
MARKER_TYPES = {1: "dot", 2: "plus", 3: "asterisk", 4: "circle", 5: "cross", -1: "disc", -2: "square"}
FONTS = {
    1: "mono",
    2: "serif",
    -1: "sans",
    -2: "sans-bold",
    -3: "serif-bold",
    -4: "italic",
    -5: "script",
    -6: "gothic",
}

LineType = Annotated[str | int, fields.numbered(LINE_TYPES)]
MarkerType = Annotated[str | int, fields.numbered(MARKER_TYPES)]
Font = Annotated[str | int, fields.numbered(FONTS)]
TextPrecision = Annotated[str, fields.one_of("string", "character", "stroke")]
InteriorStyle = Annotated[str, fields.one_of("hollow", "solid", "pattern", "hatch", "empty")]
HiddenSurface = Annotated[str | int, fields.numbered({0: "none", 1: "z-buffer", 2: "hidden-line"})]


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


def check_planes(zfront: float, zback: float) -> None:
    if zfront < zback:
        raise InvalidValueError(f"zfront {zfront:g} is behind zback {zback:g}; z = 1 is the front")


class DepthCue(Value):
    """Fades primitives toward `color` with depth in NPC, where z = 1 is the front.

    A primitive keeps the share `sfront` of its own color at `zfront` and before it, and `sback` at `zback`
    and behind it. In a perspective view NPC depth is not linear in distance.
    """

    zfront: Number = 1.0
    zback: Number = 0.0
    sfront: Fraction = 1.0
    sback: Fraction = 0.0
    color: Color = default(BLACK)
    enabled: Switch = True

    def _check(self) -> None:
        check_planes(self.zfront, self.zback)


class ColorProcessing(Value):
    """How a color passes through the pipeline and into the frame buffer.

    Under the model "rgb_b_only", lighting and depth cueing change blue alone. `bits` are the numbers of
    red, green and blue bits that BITWISE quantization keeps, and `padding` fills the bits above them.
    With `bits=None` the nearest displayable color is stored instead.
    """

    model: Annotated[str, fields.one_of("rgb_normal", "rgb_b_only")] = "rgb_normal"
    bits: Annotated[
        Converted[tuple[int, int, int] | None, ArrayLike | None],
        fields.optional(fields.tuple_of(fields.integer_in(0, 8), 3)),
    ] = default((3, 3, 2))
    padding: Mask = 0
    dither: Switch = False


class Filter(Value):
    """Accepts a name set that has a name of `include` and none of `exclude`.

    Without `include` it accepts all but `exclude`; an empty `include` accepts nothing, as in PHIGS.

    >>> Filter(include=["bolt", "nut"], exclude=["spare"]).accepts({"bolt", "steel"})
    True
    """

    include: Annotated[
        Converted[tuple[int | str, ...] | None, Iterable[int | str] | int | None],
        fields.optional(fields.set_of(fields.identifier)),
    ] = default(None)
    exclude: Names = default(())

    def accepts(self, names: frozenset[int | str] | set[int | str]) -> bool:
        """Whether a primitive with these names passes the filter."""
        return (self.include is None or not names.isdisjoint(self.include)) and names.isdisjoint(self.exclude)


class Bundle(Value, abstract=True):
    """A table entry that supplies the aspects whose source is "bundled"."""

    _aspects: ClassVar[tuple[str, ...]]  # the state field that each field stands in for


class LineBundle(Bundle):
    """The aspects of polylines."""

    _aspects = ("line_type", "line_width", "line_color")
    type: LineType = "solid"
    width: Number = 1.0
    color: Color = default(WHITE)


class MarkerBundle(Bundle):
    """The aspects of polymarkers."""

    _aspects = ("marker_type", "marker_size", "marker_color")
    type: MarkerType = "asterisk"
    size: Number = 1.0
    color: Color = default(WHITE)


class TextBundle(Bundle):
    """The aspects of text and annotation text."""

    _aspects = ("text_font", "text_precision", "character_expansion", "character_spacing", "text_color")
    font: Font = "sans"
    precision: TextPrecision = "stroke"
    expansion: Number = 1.0
    spacing: Number = 0.0
    color: Color = default(WHITE)


class InteriorBundle(Bundle):
    """The aspects of interiors."""

    _aspects = ("interior_style", "interior_style_index", "interior_color")
    style: InteriorStyle = "solid"
    style_index: Integer = 1
    color: Color = default(WHITE)


class EdgeBundle(Bundle):
    """The aspects of edges."""

    _aspects = ("edge_flag", "edge_type", "edge_width", "edge_color")
    flag: Switch = False
    type: LineType = "solid"
    width: Number = 1.0
    color: Color = default(WHITE)


BUNDLES: dict[str, type[Bundle]] = {
    "line": LineBundle,
    "marker": MarkerBundle,
    "text": TextBundle,
    "interior": InteriorBundle,
    "edge": EdgeBundle,
}
ASPECTS = tuple(aspect for bundle in BUNDLES.values() for aspect in bundle._aspects)

ViewIndex = Annotated[int, fields.integer_in(0, error=114)]
BundleIndex = Annotated[int, fields.integer_in(1, error=100)]
TableIndex = Annotated[int, fields.integer_in(0)]


def changeable_index(error: int | None = None) -> fields.Check[int]:
    """The index of a table whose entry 0 is fixed."""

    def check(value: object) -> int:
        if fields.integer(value) < 1:
            raise fields.refuse("at least 1, since entry 0 cannot be changed", value, error)
        return fields.integer(value)

    return check
