"""Markers and hatches, which the rasterizer makes pixel by pixel, as figures."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from raster.paths.arrays import Array, spread
from raster.paths.figures import Figures, from_primitives, shaped, triangles
from raster.paths.primitives import Primitives
from raster.records.paths import MARK
from raster.style import Marker

_LARGEST_DOT = 3  # pixels across; a disc up to this size shows or hides as a whole
_SAG = 0.03  # pixels; how far the sides of a circle's polygon may be from it
_PLUS = np.array([[(-1, 0), (1, 0)], [(0, -1), (0, 1)]])
_CROSS = np.array([[(-1, -1), (1, 1)], [(-1, 1), (1, -1)]])
_STROKES = {Marker.PLUS: _PLUS, Marker.CROSS: _CROSS, Marker.ASTERISK: np.concatenate([_PLUS, _CROSS * 0.7071])}
_SQUARE = np.array([[(-1, -1), (1, -1), (1, 1), (-1, 1)]])


def _circle(radius: float) -> Array:
    """The corners of a polygon that stands for the unit circle, at this size."""
    sides = min(4 * math.ceil(math.pi / 4 * math.sqrt(radius / (2 * _SAG))), 256)
    turns = np.arange(sides) * (2 * math.pi / sides)
    return np.stack([np.cos(turns), np.sin(turns)], axis=1).round(9)


def markers(primitives: Primitives, numbers: Array) -> Iterator[Figures]:
    """Polygons for discs and squares, and segments for the rest."""
    kinds, radii = primitives.styled(lambda style: style.marker, numbers), primitives.marker_widths(numbers) / 2
    pens = primitives.styled(lambda style: max(style.marker_stroke, 1) / 2, numbers)
    radii[kinds == Marker.DOT] = 0.5
    kinds[(kinds == Marker.DISC) & (radii <= _LARGEST_DOT / 2)] = Marker.DOT
    for kind in np.unique(kinds).tolist():
        these = kinds == kind
        radius, pen = radii[these], pens[these]
        if kind == Marker.DOT:
            parts, pen = np.zeros((1, 2, 2)), radius
        elif kind in (Marker.SQUARE, Marker.DISC):
            parts, pen = _SQUARE if kind == Marker.SQUARE else _circle(radius.max())[None], 0 * pen
        elif kind == Marker.CIRCLE:
            corners = _circle(radius.max())
            parts = np.stack([corners, np.roll(corners, -1, axis=0)], axis=1)
        else:
            parts = _STROKES[kind]
        centers, depths = primitives.vertices(numbers[these], 1)
        records = from_primitives(primitives, numbers[these], 0 * centers[:, 0], centers[:, 0], depths[:, 0])
        records["flags"] |= MARK
        records["radius"], (records["center_x"], records["center_y"]) = pen, centers[:, 0].T
        shapes = centers[:, None] + parts * np.maximum(radius - pen, 0)[:, None, None, None]
        yield shaped(records.repeat(len(parts)), shapes.reshape(-1, parts.shape[1], 2))


class Ruling(NamedTuple):
    """The lines where `across * x + down * y` is `offset` more than a multiple of `period`."""

    across: int
    down: int
    offset: float
    period: int
    width: float


def rulings(hatch: Array) -> list[Ruling]:
    """The rows, columns and diagonals that a hatch is made of, or none if it holds anything else."""
    period, found = len(hatch), []
    if hatch.shape != (period, period) or hatch.all():
        return []
    (rows, columns), explained = np.indices(hatch.shape), np.zeros_like(hatch)
    for across, down in ((0, 1), (1, 0), (1, 1), (-1, 1)):
        lines = (across * columns + down * rows) % period
        whole = np.bincount(lines[hatch], minlength=period) == period
        explained |= whole[lines]
        for first in (whole & ~np.roll(whole, 1)).nonzero()[0].tolist():
            count = int(np.roll(whole, -first).argmin())
            offset = first + (count - 1 + across + down) / 2  # pixels have their centers at halves
            found.append(Ruling(across, down, offset, period, count / math.sqrt(across**2 + down**2)))
    return found if (explained == hatch).all() else []


def hatches(primitives: Primitives, numbers: Array) -> Iterator[Figures]:
    """The segments that hatched triangles are drawn with."""
    for style in np.unique(primitives.style[numbers]).tolist():
        faces = triangles(primitives, numbers[primitives.style[numbers] == style])
        yield from (_ruled(faces, ruling) for ruling in rulings(np.asarray(primitives.styles[style].hatch)))


def _ruled(faces: Figures, ruling: Ruling) -> Figures:
    corners = faces.points.reshape(-1, 3, 2)
    heights = (ruling.across * corners[..., 0] + ruling.down * corners[..., 1] - ruling.offset) / ruling.period
    rising = heights.argsort(axis=1, kind="stable")  # so that two triangles cut the edge that they share alike
    heights, corners = np.take_along_axis(heights, rising, 1), np.take_along_axis(corners, rising[..., None], 1)
    firsts, ends = np.ceil(heights[:, ::2]).astype(np.intp).T
    face, place = spread(ends - firsts)
    line = firsts[face] + place

    def crossing(low: Array | int, high: Array | int) -> Array:
        share = (line - heights[face, low]) / (heights[face, high] - heights[face, low])
        point: Array = corners[face, low] + (corners[face, high] - corners[face, low]) * share[:, None]
        return point

    records, upper = faces.records[face], (line >= heights[face, 1]).astype(np.intp)
    records["radius"] = ruling.width / 2
    return shaped(records, np.stack([crossing(0, 2), crossing(upper, upper + 1)], axis=1))
