"""The sizes and shapes, in pixels, of lines, markers and hatches. `scale` is the workstation's line scale."""

import math
from typing import Any

import numpy as np

from raster.style import MAX_WIDTH, Marker
from traversal.values.arrays import Array

MARKER_PIXELS = 7
_DASHES: dict[str | int, tuple[int, ...]] = {"dashed": (8, 4), "dotted": (1, 3), "dash-dotted": (8, 3, 1, 3)}
_PROPORTIONAL_WIDTH = 4.0  # past this, dashes grow more slowly than the width, or a wide line would be one dash
_HATCHES = 6
_MOST_HATCH_SCALE = 32


def stroke(line_type: str | int, width: float, scale: float) -> dict[str, Any]:
    """The fields of a line's `Style`."""
    width = min(max(width, 1.0), MAX_WIDTH)
    step = max(min(width, math.sqrt(width * _PROPORTIONAL_WIDTH)) * scale, 1.0)
    return {"width": width * scale, "dash": tuple(length * step for length in _DASHES.get(line_type, ()))}


def marker(marker_type: str | int, size: float, scale: float) -> dict[str, Any]:
    """The fields of a marker's `Style`. A dot has no size, but grows with the picture."""
    shape = Marker[marker_type.upper()] if isinstance(marker_type, str) else Marker.ASTERISK
    if shape is Marker.DOT and scale > 1:
        return {"marker": Marker.DISC, "width": scale}
    return {"marker": shape, "width": size * MARKER_PIXELS * scale, "marker_stroke": round(scale)}


def hatch(index: int, scale: float) -> Array:
    """Horizontal, vertical, rising, falling, square or diagonal lines; closer for a negative index.

    Any other index is 1.
    """
    index = index if 1 <= abs(index) <= _HATCHES else 1
    spacing, thickness = 4 if index < 0 else 8, max(round(min(scale, _MOST_HATCH_SCALE)), 1)
    row, column = np.indices((spacing * thickness,) * 2)
    lines = [line % len(row) < thickness for line in (row, column, row + column, row - column)]
    hatches: list[Array] = [*lines, lines[0] | lines[1], lines[2] | lines[3]]
    return hatches[abs(index) - 1]
