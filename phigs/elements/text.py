"""Text and its attributes."""

import warnings
from collections.abc import Hashable
from typing import Annotated, Any

import numpy as np

from phigs.elements.base import Attribute, ColorAttribute, Primitive
from phigs.errors import InvalidValueError, PhigsWarning
from raster.style import Vector
from traversal.geometry.shape import Kind, Shape
from traversal.geometry.text import (
    X_AXIS,
    Y_AXIS,
    HorizontalAlignment,
    Lettering,
    Placed,
    TextPath,
    VerticalAlignment,
    lay_out,
    placed,
    stroke_lines,
)
from traversal.state import State
from traversal.tables.aspects import Font, TextPrecision
from traversal.tables.indexes import BundleIndex
from traversal.values import fields
from traversal.values.arrays import Array
from traversal.values.fields import Number, Pair, Point, String, unit
from traversal.values.value import Converted, default


def _lettering(
    state: State, height: float, up: tuple[float, float], path: str, alignment: tuple[str, str]
) -> Lettering:
    return Lettering(state.text_font, state.character_expansion, state.character_spacing, height, up, path, alignment)


def _set(text: str, lettering: Lettering, origin: Vector, x_axis: Vector, y_axis: Vector) -> Placed:
    result = placed(lay_out(stroke_lines(text, lettering.font), lettering), lettering, origin, x_axis, y_axis)
    for missing in filter(None, result.missing):
        codes = " ".join(f"U+{ord(character):04X}" for character in missing)
        warnings.warn(f"the font has no {missing!r} ({codes}), so a box is drawn in its place", PhigsWarning, 1)
    return result


def _in_3d(point: tuple[float, ...]) -> Vector:
    return point[0], point[1], point[2] if len(point) == 3 else 0.0


def _cross(a: Vector, b: Vector) -> Vector:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


def _repeated(row: Vector, count: int) -> Array:
    """`np.broadcast_to`, in a fraction of its time."""
    return np.ndarray((count, 3), np.float64, np.array(row), 0, (0, 8))


class Text(Primitive):
    """Text at `position`, which is transformed like any other geometry.

    It lies in the plane of two `directions`, by default x and y; the first is the text's own x axis. The
    character height starts at 0.01 modeling units. A line feed starts a new line. A character that the font
    lacks is drawn as a box, with a `PhigsWarning`.

    >>> Text((0.1, 0.5), "10³ µm")
    Text((0.1, 0.5), '10³ µm')
    """

    position: Point
    text: String
    directions: Annotated[
        Converted[tuple[tuple[float, ...], ...] | None, Any],
        fields.optional(fields.tuple_of(fields.direction, 2)),
    ] = default(None)

    def _check(self) -> None:
        if self.directions is not None and not any(_cross(*map(unit, self.directions))):
            raise InvalidValueError(f"directions {self.directions} are parallel")

    def _variant(self, state: State) -> Lettering:
        return _lettering(
            state, state.character_height, state.character_up_vector, state.text_path, state.text_alignment
        )

    def _shape(self, state: State) -> Shape:
        right, up, normal = X_AXIS, Y_AXIS, (0.0, 0.0, 1.0)
        if self.directions is not None:
            right, second = map(unit, self.directions)
            normal = unit(_cross(right, second))
            up = _cross(normal, right)
        points, loops, corners, _ = _set(self.text, self._variant(state), _in_3d(self.position), right, up)
        return Shape(Kind.TEXT, points, loops, normals=_repeated(normal, len(points)), outline=corners)


class AnnotationText(Primitive):
    """Text that faces the viewer at a fixed size, `offset` in NPC from where `position` is seen.

    It is drawn only if `position` is in view, and at that point's depth plus any z of the offset.
    """

    position: Point
    text: String
    offset: Point = default((0, 0))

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
        offset = _in_3d(self.offset)
        offsets, loops, _, _ = _set(self.text, self._lettering(state), offset, X_AXIS, Y_AXIS)
        anchors = _repeated(_in_3d(self.position), len(offsets) + 2)
        lead = None
        if state.annotation_style == "lead-line" and any(offset):
            lead = Shape(Kind.LINE, anchors[:2], (2,), offsets=np.array([(0, 0, 0), offset]))
        return Shape(Kind.TEXT, anchors[2:], loops, offsets=offsets, lead=lead, outline=anchors[:1])


class SetTextColor(ColorAttribute, sets="text_color"):
    """The color of text and annotation text."""


class SetTextFont(Attribute, sets="text_font"):
    """One of "sans", "sans-bold", "mono", "serif", "serif-bold", "italic", "script" and "gothic"."""

    font: Font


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
