"""Stroke text and its attributes."""

from collections.abc import Hashable
from typing import Annotated, Any

import numpy as np

from phigs.elements.base import Attribute, ColorAttribute, Primitive
from raster.errors import InvalidValueError
from traversal.geometry.shape import Kind, Shape
from traversal.geometry.text import HorizontalAlignment, Lettering, TextPath, VerticalAlignment, set_text
from traversal.state import State
from traversal.tables.aspects import Font, TextPrecision
from traversal.tables.indexes import BundleIndex
from traversal.values import fields
from traversal.values.arrays import in_3d
from traversal.values.fields import Number, Pair, Point, String, unit
from traversal.values.value import Converted, default


def _lettering(
    state: State, height: float, up: tuple[float, float], path: str, alignment: tuple[str, str]
) -> Lettering:
    return Lettering(state.text_font, state.character_expansion, state.character_spacing, height, up, path, alignment)


class Text(Primitive):
    """Stroke text at `position`, which is transformed like any other geometry.

    It lies in the plane of two `directions`, by default x and y; the first is the text's own x axis. The
    character height starts at 0.01 modeling units.
    """

    position: Point
    text: String
    directions: Annotated[
        Converted[tuple[tuple[float, ...], ...] | None, Any],
        fields.optional(fields.tuple_of(fields.direction, 2)),
    ] = default(None)

    def _check(self) -> None:
        if self.directions is not None and not np.cross(unit(self.directions[0]), unit(self.directions[1])).any():
            raise InvalidValueError(f"directions {self.directions} are parallel")

    def _variant(self, state: State) -> Lettering:
        return _lettering(
            state, state.character_height, state.character_up_vector, state.text_path, state.text_alignment
        )

    def _shape(self, state: State) -> Shape:
        right, second = map(unit, self.directions or ((1, 0, 0), (0, 1, 0)))
        normal = unit(np.cross(right, second))
        axes, origin = np.array([right, np.cross(normal, right)]), in_3d(np.array(self.position))
        strokes = set_text(self.text, self._variant(state))
        vertices = origin + strokes.points @ axes
        normals = np.tile(normal, (len(vertices), 1))
        return Shape(Kind.TEXT, vertices, strokes.loops, normals=normals, outline=origin + strokes.corners @ axes)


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
        anchor, offset = in_3d(np.array([self.position])), in_3d(np.array(self.offset))
        strokes = set_text(self.text, self._lettering(state))
        lead = None
        if state.annotation_style == "lead-line" and offset.any():
            lead = Shape(Kind.LINE, anchor.repeat(2, axis=0), (2,), offsets=np.array([np.zeros(3), offset]))
        vertices = anchor.repeat(len(strokes.points), axis=0)
        offsets = offset + in_3d(strokes.points)
        return Shape(Kind.TEXT, vertices, strokes.loops, offsets=offsets, lead=lead, outline=anchor)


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
