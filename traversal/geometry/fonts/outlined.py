"""Text that has been set in an outline font, and its glyphs as triangles. No font or font library is needed here."""

import functools
import itertools
import math
from typing import Annotated, Any

import numpy as np

from raster.errors import InvalidValueError
from traversal.geometry import contours
from traversal.geometry.fonts.glyphs import Glyph, Lines, split_lines
from traversal.values import arrays, fields
from traversal.values.arrays import Array
from traversal.values.fields import String, tuple_of
from traversal.values.value import Converted, Value

UNITS = 4096  # to the height of a capital
START, END, CONTROL = range(3)  # what a point of an outline is: of a contour, of a line or curve, of a curve

_DEVIATION = 4  # units by which straight edges may stray from a curve
_MOST_STEPS = 64  # for one curve


def _rows(width: int) -> fields.Check[Array]:
    def check(value: Any) -> Array:
        if not (isinstance(value, np.ndarray) and value.dtype in (np.int16, np.int32) and value.shape[1:] == (width,)):
            raise fields.refuse(f"an int16 or int32 array of the shape (n, {width})", value)
        return arrays.frozen(value)

    return check


class Typeset(Value):
    """One text as a font has shaped it, with the glyphs that it uses. A `phigs.Font` makes it for a text element.

    Lengths are in `UNITS`. An outline has a row (x, y, role) for each point, and is filled by the odd-even rule.
    `placements` has a row (line, cluster, outline, x, y, advance) for each glyph from left to right, in which
    the cluster is the place in its line of the first character that the glyph stands for.
    """

    font: String  # its name, for messages
    text: String
    body: Annotated[Converted[tuple[int, ...], Any], tuple_of(fields.integer_in(-(2**31), 2**31), 2)]  # bottom, top
    outlines: Annotated[Converted[tuple[Array, ...], Any], tuple_of(_rows(3))]
    placements: Annotated[Array, _rows(6)]
    missing: Annotated[Converted[tuple[str, ...], Any], tuple_of(fields.text)]  # clusters that are drawn as boxes

    def _check(self) -> None:
        lines = len(split_lines(self.text))
        for line, _, outline, *_ in self.placements.tolist():
            if not (0 <= line < lines and 0 <= outline < len(self.outlines)):
                raise InvalidValueError(f"placements name line {line} and outline {outline}, and one is not there")

    def __repr__(self) -> str:
        return f"<{self.font}>"

    def lines(self, in_reading_order: bool) -> Lines:
        """Glyphs run from left to right, unless they are to be stacked `in_reading_order`."""
        outlines = [outline.astype(np.int32).tobytes() for outline in self.outlines]
        rows = self.placements.tolist()
        if in_reading_order:
            rows.sort(key=lambda row: row[:2])
        lines: list[list[Glyph]] = [[] for _ in split_lines(self.text)]
        for (line, _), cluster in itertools.groupby(rows, lambda row: row[:2]):
            lines[line].append(_glyph(tuple([(outlines[row[2]], *row[3:]) for row in cluster])))
        column = max((glyph.width for line in lines for glyph in line), default=0.0)
        return Lines(lines, self.body[0] / UNITS, self.body[1] / UNITS, column, self.missing, filled=True)


@functools.lru_cache(maxsize=4096)
def _glyph(cluster: tuple[tuple[bytes, int, int, int], ...]) -> Glyph:
    """The glyphs of one cluster as one: a ligature, say, or a letter and its marks."""
    width = sum(advance for *_, advance in cluster)
    pen, size, points, corners = -width / 2, 0, [], []
    for outline, x, y, advance in cluster:
        own, triangles = _filled(outline)
        points.append(own + np.array([pen + x, y]) / UNITS)
        corners.append(triangles + size)
        pen, size = pen + advance, size + len(own)
    return Glyph(width / UNITS, size, np.concatenate(points).tobytes(), np.concatenate(corners).tobytes())


@functools.lru_cache(maxsize=4096)
def _filled(outline: bytes) -> tuple[Array, Array]:
    """The points and triangles of an outline, in character heights."""
    loops = [loop for loop in _flattened(np.frombuffer(outline, np.int32).reshape(-1, 3)) if len(set(loop)) > 2]
    if not loops:
        return np.empty((0, 2)), np.empty((0, 3), np.int32)
    points = np.concatenate(loops).view(np.float64).reshape(-1, 2) / UNITS
    triangles, cuts = contours.fill(points, np.array([len(loop) for loop in loops]))
    return points if cuts is None else cuts.appended_to(points), triangles.astype(np.int32)


def _flattened(outline: Array) -> list[list[complex]]:
    """Each contour as a polygon. A point is the complex number x + iy."""
    loops: list[list[complex]] = []
    controls: list[complex] = []
    for x, y, role in outline.tolist():
        if role == START or not loops:
            loops.append([complex(x, y)])
        elif role == CONTROL:
            controls = [*controls[-1:], complex(x, y)]
        else:
            loops[-1] += _along([loops[-1][-1], *controls, complex(x, y)])
            controls = []
    return [loop[:-1] if loop[0] == loop[-1] else loop for loop in loops]


def _along(curve: list[complex]) -> list[complex]:
    """Points along a Bézier curve, after its first. Wang's formula says how many are enough."""
    degree = len(curve) - 1
    bend = max((abs(a - 2 * b + c) for a, b, c in zip(curve, curve[1:], curve[2:], strict=False)), default=0)
    steps = min(math.ceil(math.sqrt(degree * (degree - 1) * bend / (8 * _DEVIATION))), _MOST_STEPS)
    points = []
    for step in range(1, steps):
        between = curve
        while len(between) > 1:
            between = [a + (b - a) * (step / steps) for a, b in itertools.pairwise(between)]
        points += between
    return [*points, curve[-1]]
