"""What a sheet has besides its views, as elements in the coordinates of the paper."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from phigs import elements as el
from phigs.sheets.layout import MARGIN, TITLE_HEIGHT, ratio
from traversal.values.arrays import Array

THICK = 1.9  # pixels, at 96 to the inch: the usual half millimeter
_ENTRY, _CAPTION = 3.5, 2.5  # the heights of letters; an entry's label is half as high
_PADDING = 2.0
_ADVANCE = 1.05  # of a wide capital, for a height of 1
_SYMBOL_WIDTH = 28.0
_OVERSHOOT, _ARROW = 4.0, 5.0  # of a cutting plane's line
_NOTE_STYLE = el.SetCharacterHeight(_CAPTION), el.SetTextAlignment("center", "half")


def border(page: Array, title: str, size: Iterable[float], scale: float, first_angle: bool) -> Iterator[el.Element]:
    """The border, with a title block along its foot."""
    entries = {
        "TITLE": " ".join(title.split()),
        "WIDTH × DEPTH × HEIGHT": " × ".join(f"{side:.5g}" for side in size),
        "SCALE": ratio(scale),
        "PROJECTION": "FIRST ANGLE" if first_angle else "THIRD ANGLE",
    }
    right, top = page / 2 - MARGIN
    left, bottom = -right, -top
    ceiling = bottom + TITLE_HEIGHT
    needs = np.array([max(len(text), len(label) / 2, 8) + 2 for label, text in entries.items()])
    walls = left + np.append(0, needs.cumsum()) / needs.sum() * (right - left - _SYMBOL_WIDTH)
    yield el.SetLineWidth(THICK)
    yield el.Polyline([(left, bottom), (right, bottom), (right, top), (left, top), (left, bottom)])
    yield el.Polyline([(left, ceiling), (right, ceiling)])
    yield el.SetLineWidth(1)
    yield el.PolylineSet([[(x, bottom), (x, ceiling)] for x in walls[1:]])
    height = min(_ENTRY, (walls[-1] - left) / needs.sum() / _ADVANCE)
    for x, (label, text) in zip(walls, entries.items(), strict=False):
        yield el.SetCharacterHeight(height / 2)
        yield el.Text((x + _PADDING, ceiling - _PADDING - height / 2), label)
        yield el.SetCharacterHeight(height)
        yield el.Text((x + _PADDING, bottom + 2 * _PADDING), text)
    yield from _projection_symbol(np.array([right - _SYMBOL_WIDTH / 2, bottom + TITLE_HEIGHT / 2]), first_angle)


def _projection_symbol(center: Array, first_angle: bool) -> Iterator[el.Element]:
    """A cone with its tip cut off, and the view of its small end where the convention puts that."""
    apart = np.array([5.5 if first_angle else -5.5, 0])
    circle = np.array([(math.cos(angle), math.sin(angle)) for angle in np.linspace(0, math.tau, 49)])
    cone = np.array([(-4, -2), (4, -4), (4, 4), (-4, 2), (-4, -2)])
    yield el.PolylineSet([center - apart + cone, center + apart + 2 * circle, center + apart + 4 * circle])


def caption(center: Array, size: Array, text: str, lowered: bool) -> Iterator[el.Element]:
    """Under a view of this size, and if `lowered`, clear of a cutting plane's line."""
    yield from _NOTE_STYLE
    yield el.Text(center - (0, size[1] / 2 + _OVERSHOOT * lowered + 2 * _CAPTION), text)


def cutting_line(middle: Array, size: Array, sight: Array, letter: str) -> Iterator[el.Element]:
    """The trace of a cutting plane across a view of this size, with arrows the way that its section looks."""
    along = sight[::-1] * (-1, 1)
    ends = middle + np.outer([-1, 1], along) * (abs(along) @ size / 2 + _OVERSHOOT)
    yield from _NOTE_STYLE
    yield el.SetLineType("dash-dotted")
    yield el.Polyline(ends)
    yield el.SetLineType("solid")
    for end in ends:
        tip, barb = end + _ARROW * sight, end + 0.5 * _ARROW * sight
        yield el.PolylineSet([[end, tip], [barb - 0.7 * along, tip, barb + 0.7 * along]])
        yield el.Text(tip + _CAPTION * sight, letter)
