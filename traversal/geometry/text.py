"""Lays out lines of glyphs by the PHIGS rules for path, alignment and spacing."""

import math
from collections.abc import Sequence
from typing import Annotated, NamedTuple

import numpy as np

from raster.style import Vector
from traversal.geometry.fonts import stroked
from traversal.geometry.fonts.glyphs import Glyph, Lines
from traversal.geometry.fonts.outlined import Typeset
from traversal.values import fields
from traversal.values.arrays import Array

TextPath = Annotated[str, fields.one_of("right", "left", "up", "down")]
HorizontalAlignment = Annotated[str, fields.one_of("normal", "left", "center", "right")]
VerticalAlignment = Annotated[str, fields.one_of("normal", "top", "cap", "half", "base", "bottom")]

# What "normal" alignment means on each path. "first" is the base line of the first line.
_NORMAL = {
    "right": ("left", "first"),
    "left": ("right", "first"),
    "up": ("center", "base"),
    "down": ("center", "top"),
}
_SHARES = {"left": 0.0, "center": 0.5, "right": 1.0}  # of a width, that lies left of the text position
_CORNERS = (Glyph(0.0, 1, np.zeros(2).tobytes(), b""),) * 4  # of the extent, which are placed as glyphs are

X_AXIS, Y_AXIS = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0)


class Lettering(NamedTuple):
    """The attributes that decide the shape of a text."""

    font: str | int
    expansion: float
    spacing: float
    height: float
    up: tuple[float, float]
    path: str
    alignment: tuple[str, str]


class Layout(NamedTuple):
    """Upright text of height 1, with the text position at the origin. A point is the complex number x + iy."""

    glyphs: Sequence[Glyph]
    places: list[complex]  # of the middle of each glyph's base line
    box: tuple[float, float, float, float]  # left, right, bottom and top
    advance: complex  # where more text would go, to run on from the last line


class Placed(NamedTuple):
    """Text in space."""

    points: Array
    parts: Array  # the number of points in each stroke, or the corners of triangles
    corners: Array  # of the extent, counter-clockwise from the lower left


def glyphs_of(text: str, typeset: Typeset | None, lettering: Lettering) -> Lines:
    """A text in its outline font, or else in the stroke font. As PHIGS says, an unknown font number means font 1."""
    if typeset is not None:
        return typeset.lines(in_reading_order=lettering.path in ("up", "down"))
    return stroked.lines(text, lettering.font if isinstance(lettering.font, str) else "mono")


def lay_out(lines: Lines, lettering: Lettering) -> Layout:
    """Each line is aligned along the path on its own, and the lines together across it."""
    horizontal, vertical = lettering.alignment
    if horizontal == "normal":
        horizontal = _NORMAL[lettering.path][0]
    if vertical == "normal":
        vertical = _NORMAL[lettering.path][1]
    arrange = _in_rows if lettering.path in ("right", "left") else _in_columns
    return arrange(lines, lettering, _SHARES[horizontal], vertical)


def _level(lines: Lines, vertical: str, lowest: float, highest: float) -> float:
    """The height that an alignment names, in text whose base lines run from `lowest` to `highest`."""
    match vertical:
        case "first":
            return highest
        case "top":
            return highest + lines.top
        case "cap":
            return highest + 1
        case "half":
            return (lowest + highest + 1) / 2
        case "base":
            return lowest
    return lowest + lines.bottom


def _in_rows(lines: Lines, lettering: Lettering, share: float, vertical: str) -> Layout:
    onward = 1 if lettering.path == "right" else -1
    expansion, spacing = abs(lettering.expansion) * onward, lettering.spacing * onward
    leading = lines.top - lines.bottom
    base = -_level(lines, vertical, (1 - len(lines.glyphs)) * leading, 0.0)
    top, widest = base + lines.top, 0.0
    glyphs: list[Glyph] = []
    places: list[complex] = []
    for line in lines.glyphs:
        pen, middles = 0.0, []
        for glyph in line:
            width = glyph.width * expansion
            middles.append(pen + width * 0.5)
            pen += width + spacing
        if lettering.spacing < 0 and line:  # then any character may be the outermost
            edges = [
                x + glyph.width * expansion * side
                for x, glyph in zip(middles, line, strict=True)
                for side in (-0.5, 0.5)
            ]
        else:
            edges = [0.0, pen - spacing if line else 0.0]
        left = min(edges)
        length = max(edges) - left
        start = complex(-left - length * share, base)
        glyphs += line
        places += [start + middle for middle in middles]
        widest, base = max(widest, length), base - leading
    box = 0 - widest * share, widest * (1 - share), start.imag + lines.bottom, top
    return Layout(glyphs, places, box, complex(start.real + pen, start.imag - top + lines.top))


def _in_columns(lines: Lines, lettering: Lettering, share: float, vertical: str) -> Layout:
    step = (lines.top - lines.bottom + lettering.spacing) * (1 if lettering.path == "up" else -1)
    column = lines.column * abs(lettering.expansion)
    width = column * len(lines.glyphs) if any(lines.glyphs) else 0.0
    left, bottom, top = 0 - width * share, math.inf, -math.inf
    glyphs: list[Glyph] = []
    places: list[complex] = []
    for number, line in enumerate(lines.glyphs):
        lowest, highest = sorted((0.0, step * max(len(line) - 1, 0)))
        first = -_level(lines, vertical, lowest, highest)
        glyphs += line
        places += [complex(left + (number + 0.5) * column, first + step * row) for row in range(len(line))]
        bottom, top = min(bottom, first + lowest + lines.bottom), max(top, first + highest + lines.top)
    # One more character would be aligned as is normal for the path: going down, by its top.
    onward = first + step * len(line) + (lines.top if lettering.path == "down" else 0) if line else 0.0
    return Layout(glyphs, places, (left, left + width, bottom, top), complex(number * column, onward))


def placed(lines: Lines, lettering: Lettering, origin: Vector, x_axis: Vector, y_axis: Vector) -> Placed:
    """Lay out text in the plane of two unit axes. Scenes can have many labels, so each call to NumPy counts."""
    glyphs, places, (left, right, bottom, top), _ = lay_out(lines, lettering)
    _, sizes, drawings, parts = zip(*glyphs, *_CORNERS, strict=True)
    corners = [complex(left, bottom), complex(right, bottom), complex(right, top), complex(left, top)]
    flat = np.frombuffer(bytearray().join(drawings), complex)
    if lettering.expansion != 1:
        flat.real *= abs(lettering.expansion)
    flat += np.array(places + corners, complex).repeat(sizes)

    points = np.empty((len(flat), 3))
    if (x_axis, y_axis, lettering.up) == (X_AXIS, Y_AXIS, (0.0, 1.0)):
        upright = np.ndarray(len(flat), complex, points, 0, (24,))
        np.add(flat * abs(lettering.height), complex(origin[0], origin[1]), upright)
        points[:, 2] = origin[2]
    else:
        sine, cosine, _ = fields.unit((*lettering.up, 0))
        flat *= abs(lettering.height)
        for axis, x, y, start in zip(points.T, x_axis, y_axis, origin, strict=True):
            # Not a matrix product, whose last digit would depend on the processor.
            np.add(flat.real * (cosine * x - sine * y) + flat.imag * (sine * x + cosine * y), start, axis)

    joined = np.frombuffer(b"".join(parts), np.int32)
    if lines.filled:
        firsts = np.cumsum((0, *sizes[:-1]), dtype=np.int32)
        joined = joined + firsts.repeat([len(part) // joined.itemsize for part in parts])
    return Placed(points[:-4], joined, points[-4:])
