"""Colors as files count them, and as the pipeline does."""

from typing import Any

import numpy as np

from raster.style import RGB
from traversal.values.arrays import Array


def unit_colors(levels: Array) -> Array:
    """Colors from 0 to 1, out of a file that may count to 255 without saying so."""
    levels = np.nan_to_num(levels)
    scaled: Array = np.clip(levels / (255 if levels.max(initial=0) >= 2 else 1), 0, 1)
    return scaled


def to_display(linear: Any) -> Array:
    """Linear light as sRGB. The pipeline has no gamma step, so its colors are those that a display takes."""
    linear = np.clip(np.nan_to_num(linear), 0, 1)
    display: Array = np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
    return display.round(7)


def to_linear(display: Any) -> Array:
    display = np.asarray(display)
    linear: Array = np.where(display <= 0.04045, display / 12.92, ((display + 0.055) / 1.055) ** 2.4)
    return linear


def rgb(levels: Any) -> RGB:
    red, green, blue = map(float, levels)
    return red, green, blue
