"""The entries of the data mapping table, which turn a primitive's data into colors."""

import functools
import itertools
import math
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike

from raster.errors import InvalidValueError
from traversal.values import arrays, color, fields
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
    rgba = color.resolve(color.paint(value))
    if isinstance(rgba, int):
        raise fields.refuse("a name, or RGB or RGBA", value)
    return rgba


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

    def _table(self) -> Array:
        """RGBA for each band, or without bands for each of `colors`."""
        table = np.ones((len(self.colors), 4))
        table[:, : self.colors.shape[1]] = self.colors / 255 if self.colors.dtype == np.uint8 else self.colors
        if self.bands is None:
            return table
        count = len(self.bands) + 1 if isinstance(self.bands, tuple) else self.bands
        return _blend(table, np.arange(count) * (len(table) - 1) / max(count - 1, 1))

    def colors_at(self, values: ArrayLike) -> Array:
        """The RGBA, from 0 to 1, of each of some values. A value on a boundary is in the band above it.

        >>> DataMapping(["black", "red"], (0, 10)).colors_at([5, 12]).tolist()
        [[0.5, 0.0, 0.0, 1.0], [1.0, 0.0, 0.0, 1.0]]
        """
        data = fields.checked("values", arrays.data, values).astype(np.float64)
        (low, high), table = self.limits, self._table()
        within = np.nan_to_num(data, nan=low).clip(low, high)
        if self.bands is None:
            colors = _blend(table, (within - low) / (high - low) * (len(table) - 1))
        elif isinstance(self.bands, tuple):
            colors = table[np.searchsorted(self.bands, within, side="right")]
        else:  # rounded as the rasterizer rounds, so that a value on a boundary does not fall short of it
            places = ((within - low) * (self.bands / (high - low))).astype(np.float32)
            colors = table[places.astype(int).clip(max=self.bands - 1)]
        for rgba, where in ((self.missing, np.isnan(data)), (self.below, data < low), (self.above, data > high)):
            if rgba is not None:
                colors[where] = (*rgba, 1.0)[:4]
        return colors


def _blend(table: Array, places: Array) -> Array:
    """The colors at fractional row numbers."""
    rows = places.astype(int)
    following = table[np.minimum(rows + 1, len(table) - 1)]
    blended: Array = table[rows] + (following - table[rows]) * (places - rows)[..., None]
    return blended
