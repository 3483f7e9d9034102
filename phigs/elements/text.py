"""Text and its attributes."""

import warnings
from collections.abc import Hashable, Iterable
from typing import Annotated, Any

import numpy as np

from phigs.elements.base import Attribute, ColorAttribute, Primitive
from phigs.elements.font import Font as OutlineFont
from phigs.errors import InvalidValueError, PhigsWarning
from raster.style import Vector
from traversal.geometry.fonts.outlined import Typeset
from traversal.geometry.shape import Kind, Shape, equal_loops
from traversal.geometry.text import (
    X_AXIS,
    Y_AXIS,
    HorizontalAlignment,
    Lettering,
    TextPath,
    VerticalAlignment,
    glyphs_of,
    placed,
)
from traversal.state import State
from traversal.tables.aspects import Font, TextPrecision
from traversal.tables.indexes import BundleIndex
from traversal.values import fields
from traversal.values.arrays import Array
from traversal.values.fields import Number, Pair, Point, String, unit
from traversal.values.value import Converted, default

_TO_THE_FRONT = 1e7  # an offset in z, which the rasterizer stops at the front of the view


def _lettering(
    state: State, height: float, up: tuple[float, float], path: str, alignment: tuple[str, str]
) -> Lettering:
    return Lettering(state.text_font, state.character_expansion, state.character_spacing, height, up, path, alignment)


def _warn_of(missing: Iterable[str]) -> None:
    for characters in missing:
        codes = " ".join(f"U+{ord(character):04X}" for character in characters)
        warnings.warn(f"the font has no {characters!r} ({codes}), so a box is drawn in its place", PhigsWarning, 1)


def _in_3d(point: tuple[float, ...]) -> Vector:
    return point[0], point[1], point[2] if len(point) == 3 else 0.0


def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def _repeated(row: Vector, count: int) -> Array:
    """`np.broadcast_to`, in a fraction of its time."""
    return np.ndarray((count, 3), np.float64, np.array(row), 0, (0, 8))


def _outline_font(value: object) -> object:
    if value is not None and not isinstance(value, OutlineFont | Typeset):
        raise fields.refuse("a phigs.Font (SetTextFont chooses among the stroke fonts)", value)
    return value


_OwnFont = Annotated[Converted[Typeset | None, OutlineFont | None], _outline_font]


def _keep_glyphs(element: "Text | AnnotationText", font: OutlineFont | Typeset) -> None:
    """Put in the place of a font just what the text needs of it."""
    if isinstance(font, OutlineFont):
        object.__setattr__(element, "font", font._typeset(element.text))
    elif font.text != element.text:
        raise InvalidValueError(f"has only the glyphs for {font.text!r}; give the font again with a new text")


def _set(
    element: "Text | AnnotationText", lettering: Lettering, origin: Vector, x_axis: Vector, y_axis: Vector
) -> tuple[Kind, Array, Array, Array | None, Array]:
    """The kind, vertices, loops and corners of a text's shape, and the corners of its extent."""
    lines = glyphs_of(element.text, element.font, lettering)
    if lines.missing:
        _warn_of(lines.missing)
    points, parts, extent = placed(lines, lettering, origin, x_axis, y_axis)
    if lines.filled:
        return Kind.GLYPHS, points, equal_loops(len(parts) // 3, 3), parts, extent
    return Kind.TEXT, points, parts, None, extent


class Text(Primitive):
    """Text at `position`, which is transformed like any other geometry.

    It lies in the plane of two `directions`, by default x and y; the first is the text's own x axis. The
    character height starts at 0.01 modeling units. A line feed starts a new line.

    With a `phigs.Font` as its `font` it is filled, and keeps the glyphs that it uses. Without, it is drawn in the
    strokes of `SetTextFont`. A character that the font lacks is drawn as a box, with a `PhigsWarning`.

    >>> Text((0.1, 0.5), "10³ µm")
    Text((0.1, 0.5), '10³ µm')
    """

    position: Point
    text: String
    directions: Annotated[
        Converted[tuple[tuple[float, ...], ...] | None, Any],
        fields.optional(fields.tuple_of(fields.direction, 2)),
    ] = default(None)
    font: _OwnFont = default(None)

    def _check(self) -> None:
        if self.directions is not None and not any(_cross(*map(unit, self.directions))):
            raise InvalidValueError(f"directions {self.directions} are parallel")
        if self.font is not None:
            _keep_glyphs(self, self.font)

    def _variant(self, state: State) -> Hashable:
        return self._lettering(state), bool(state.lm_bindings)

    @staticmethod
    def _lettering(state: State) -> Lettering:
        return _lettering(
            state, state.character_height, state.character_up_vector, state.text_path, state.text_alignment
        )

    def _shape(self, state: State) -> Shape:
        right, up, normal = X_AXIS, Y_AXIS, (0.0, 0.0, 1.0)
        if self.directions is not None:
            right, second = map(unit, self.directions)
            normal = unit(_cross(right, second))
            up = _cross(normal, right)
        kind, points, loops, corners, extent = _set(self, self._lettering(state), _in_3d(self.position), right, up)
        normals = _repeated(normal, len(points)) if state.lm_bindings else None  # only IRIS GL lights text
        return Shape(kind, points, loops, corners, normals, outline=extent)


class AnnotationText(Primitive):
    """Text that faces the viewer at a fixed size, `offset` in NPC from where `position` is seen.

    It is drawn only if `position` is in view, and at that point's depth plus any z of the offset. With `on_top`
    it is drawn whole, in front of every surface, wherever it comes in the traversal. `text` and `font` are as
    for `Text`.

    >>> AnnotationText((1, 2, 3), "inlet", offset=(0.02, 0))
    AnnotationText((1.0, 2.0, 3.0), 'inlet', offset=(0.02, 0.0))
    """

    position: Point
    text: String
    offset: Point = default((0, 0))
    on_top: fields.Switch = False
    font: _OwnFont = default(None)

    def _check(self) -> None:
        if self.font is not None:
            _keep_glyphs(self, self.font)

    def _variant(self, state: State) -> Hashable:
        return self._lettering(state), state.annotation_style

    @staticmethod
    def _lettering(state: State) -> Lettering:
        return _lettering(
            state,
            state.annotation_height,
            state.annotation_up_vector,
            state.annotation_path,
            state.annotation_alignment,
        )

    def _shape(self, state: State) -> Shape:
        (x, y, z), lift = _in_3d(self.offset), _TO_THE_FRONT * self.on_top
        offset = x, y, z + lift
        kind, offsets, loops, corners, _ = _set(self, self._lettering(state), offset, X_AXIS, Y_AXIS)
        anchors = _repeated(_in_3d(self.position), len(offsets) + 2)
        lead = None
        if state.annotation_style == "lead-line" and any(self.offset):
            lead = Shape(Kind.LINE, anchors[:2], (2,), offsets=np.array([(0, 0, lift), offset]))
        return Shape(kind, anchors[2:], loops, corners, offsets=offsets, lead=lead, outline=anchors[:1])


class SetTextColor(ColorAttribute, sets="text_color"):
    """The color of text and annotation text."""


class SetTextFont(Attribute, sets="text_font"):
    """The stroke font: "sans", "sans-bold", "mono", "serif", "serif-bold", "italic", "script" or "gothic"."""

    font: Font


class SetTextWeight(Attribute, sets="text_weight"):
    """The width in pixels of the strokes of text and annotation text. It starts at 1, and filled text ignores it.

    >>> SetTextWeight(2.5)
    SetTextWeight(2.5)
    """

    weight: Number


class SetTextPrecision(Attribute, sets="text_precision"):
    """The least precision wanted: "string", "character" or "stroke". Text is always drawn at the highest."""

    precision: TextPrecision


class SetCharacterExpansion(Attribute, sets="character_expansion"):
    """Scale the width of characters."""

    factor: Number


class SetCharacterSpacing(Attribute, sets="character_spacing"):
    """Extra room between characters, as a fraction of the character height."""

    spacing: Number


class SetCharacterHeight(Attribute, sets="character_height"):
    """The height of a capital letter of text, in modeling units."""

    height: Number


class SetCharacterUpVector(Attribute, sets="character_up_vector"):
    """Which way is up for text, in the text's own plane."""

    vector: Pair

    def _check(self) -> None:
        if not any(self.vector):
            raise InvalidValueError("vector must not be zero")


class SetTextPath(Attribute, sets="text_path"):
    """The way that each character follows the last: "right", "left", "up" or "down"."""

    path: TextPath


class SetTextAlignment(Attribute, sets="text_alignment"):
    """Which part of the text lies at its position.

    `horizontal` is "left", "center" or "right", and `vertical` is "top", "cap", "half", "base" or
    "bottom". "normal" is whichever suits the text path.
    """

    horizontal: HorizontalAlignment = "normal"
    vertical: VerticalAlignment = "normal"


class SetTextIndex(Attribute, sets="text_index"):
    """Choose the text bundle."""

    index: BundleIndex


class SetAnnotationHeight(SetCharacterHeight, sets="annotation_height"):
    """The height of a capital letter of annotation text, in NPC."""


class SetAnnotationUpVector(SetCharacterUpVector, sets="annotation_up_vector"):
    """Which way is up for annotation text, on the screen."""


class SetAnnotationPath(SetTextPath, sets="annotation_path"):
    """The text path of annotation text."""


class SetAnnotationAlignment(SetTextAlignment, sets="annotation_alignment"):
    """The alignment of annotation text."""


class SetAnnotationStyle(Attribute, sets="annotation_style"):
    """Leave annotation text "unconnected", or join it to its position by a "lead-line" in the line attributes."""

    style: Annotated[str | int, fields.numbered({1: "unconnected", 2: "lead-line"})]
