"""The entries of the data mapping table, which turn a primitive's data into colors."""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike

from raster.errors import InvalidValueError
from traversal.values import arrays, fields
from traversal.values.arrays import Array
from traversal.values.fields import Numbers, optional
from traversal.values.value import Converted, Value, default

MAX_COLORS = 65536


@functools.lru_cache(maxsize=64)
def _named_map(name: str) -> Array:
    import cmap

    stem = name.removesuffix("_r")
    try:
        colormap = cmap.Colormap(cmap.Catalog().resolve(stem))  # in full, or it logs that the name has other uses
    except (KeyError, ValueError):
        raise fields.refuse('a list of colors, or the name of a color map such as "viridis"', name) from None
    rgba = colormap.lut(len(colormap.color_stops) if colormap.interpolation == "nearest" else 256)
    rows = (rgba[:: 1 if stem == name else -1, : 3 if (rgba[:, 3] == 1).all() else 4] * 255 + 0.5).astype(np.uint8)
    return arrays.frozen(rows)


def _colors(value: Any) -> Array:
    if isinstance(value, str):
        return _named_map(value)
    colors = arrays.colors(value)
    if colors.ndim == 1 or not 1 <= len(colors) <= MAX_COLORS:
        raise fields.refuse(f"from 1 to {MAX_COLORS:,} names or rows of RGB or RGBA", value)
    return colors


def _limits(value: Any) -> tuple[float, ...]:
    low, high = fields.pair(value)
    if not 1e-300 < high - low < math.inf:
        raise fields.refuse("(low, high) with low below high", value)
    return low, high


def _bands(value: Any) -> int | tuple[float, ...]:
    if fields.is_integer(value):
        return fields.integer_in(1, MAX_COLORS)(value)
    boundaries = fields.tuple_of(fields.number)(value)
    if len(boundaries) >= MAX_COLORS or any(a > b for a, b in itertools.pairwise(boundaries)):
        raise fields.refuse(f"a count, or fewer than {MAX_COLORS:,} boundaries in rising order", value)
    return boundaries


def _rgba(value: Any) -> tuple[float, ...]:
    if isinstance(value, str) and value.lower() == "transparent":
        return 0.0, 0.0, 0.0, 0.0
    rows = arrays.colors(value if isinstance(value, str | np.ndarray) else tuple(fields.items(value)))
    if rows.ndim != 2 or len(rows) != 1:
        raise fields.refuse("a name, or RGB or RGBA", value)
    color: tuple[float, ...] = arrays.one_color(rows[0])
    return color


_Color = Annotated[Converted[tuple[float, ...], str | ArrayLike], _rgba]
_OptionalColor = Annotated[Converted[tuple[float, ...] | None, str | ArrayLike | None], optional(_rgba)]


class DataMapping(Value):
    """Colors each pixel of a primitive by the `data` there, in place of any other color.

    `colors` is a list of names or of RGB or RGBA rows, evenly spaced from the low to the high of `limits`. Or it
    names a map of the cmap library, such as "viridis", "coolwarm" or "turbo_r"; the colors are kept, not the name.

    - `bands`: with None, colors blend smoothly. A count makes that many equal bands, and a list gives the values
      at which one band ends and the next begins. The bands take evenly spaced colors, from first to last.
    - `missing`: the color of NaN or masked data.
    - `below`, `above`: the colors of data outside the limits. With None they are those at the ends.
    - `column`: which value to use, from 0, where `data` has several in each row.

    The three colors may be RGBA or "transparent".

    >>> DataMapping(["blue", "white", "red"], (-1, 1), bands=5).colors.shape
    (3, 3)
    """

    colors: Annotated[Converted[Array, str | ArrayLike | Sequence[Any]], _colors]
    limits: Annotated[Numbers, _limits] = default((0.0, 1.0))
    bands: Annotated[Converted[int | tuple[float, ...] | None, int | ArrayLike | None], optional(_bands)] = default(
        None
    )
    missing: _Color = default((0.5, 0.5, 0.5))
    below: _OptionalColor = default(None)
    above: _OptionalColor = default(None)
    column: Annotated[int, fields.integer_in(0, 2**31 - 1)] = 0

    def _check(self) -> None:
        low, high = self.limits
        if isinstance(self.bands, tuple) and not all(low <= value <= high for value in self.bands):
            raise InvalidValueError(f"the boundaries of bands must lie within the limits, {low:g} to {high:g}")
