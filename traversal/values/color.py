"""Colors as applications give them, and the five color models."""

import colorsys
import functools
from collections.abc import Callable
from numbers import Real
from typing import Annotated, Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from raster.style import RGB
from traversal.values.fields import integer_in, is_integer, non_negative, number_in, one_of, refuse, tuple_of
from traversal.values.value import Converted

ResolvedColor: TypeAlias = int | RGB  # an index, or direct RGB
GivenColor: TypeAlias = int | RGB | str  # a tuple is in whichever color model is in force; a name is RGB

color_index = integer_in(0, 2**24 - 1, error=113)
components = tuple_of(number_in(0, 1, error=118), 3)
_intensities = tuple_of(non_negative, 3)


@functools.lru_cache(maxsize=1024)
def named_color(name: str) -> RGB:
    """A CSS color name or "#rrggbb", as RGB."""
    from PIL import ImageColor

    try:
        red, green, blue = ImageColor.getrgb(name)  # type: ignore[misc]
        if max(red, green, blue) <= 255:
            return red / 255, green / 255, blue / 255
    except ValueError:
        pass
    raise refuse('a CSS color name or "#rrggbb"', name)


def direct_color(value: Any) -> Any:
    if isinstance(value, str):
        named_color(value)
        return value.lower()
    return components(value)


def color(value: Any) -> Any:
    return color_index(value) if type(value) is not tuple and is_integer(value) else direct_color(value)


def light_color(value: Any) -> Any:
    """As `color`, but it may be brighter than 1, and a float is that level of gray."""
    if isinstance(value, str) or is_integer(value):
        return color(value)
    return _intensities((value,) * 3 if isinstance(value, Real) else value)


def _primaries_to_xyz() -> Any:
    """From the chromaticities of Rec. 709's red, green and blue, and of D65 white."""
    x, y = np.array([(0.64, 0.33), (0.30, 0.60), (0.15, 0.06), (0.3127, 0.3290)]).T
    xyz = np.array([x / y, np.ones(4), (1 - x - y) / y])
    return xyz[:, :3] * np.linalg.solve(xyz[:, :3], xyz[:, 3])


_RGB_TO_XYZ = _primaries_to_xyz()


def _cieluv_to_rgb(u: float, v: float, luminance: float) -> RGB:
    v = max(v, 1e-9)
    xyz = luminance * np.array([9 * u / (4 * v), 1, (12 - 3 * u - 20 * v) / (4 * v)])
    # The gray of this luminance has white's chromaticity, so the way to it keeps both hue and Y.
    away = np.linalg.solve(_RGB_TO_XYZ, xyz) - luminance
    room = [(1 - luminance if step > 0 else luminance) / abs(step) for step in away if abs(step) > 1e-12]
    red, green, blue = np.clip(luminance + min([1, *room]) * away, 0, 1).tolist()
    return red, green, blue


def _rgb_to_cieluv(*rgb: float) -> RGB:
    x, y, z = (_RGB_TO_XYZ @ (rgb if any(rgb) else (1, 1, 1))).tolist()
    scale = x + 15 * y + 3 * z
    return 4 * x / scale, 9 * y / scale, min(y, 1.0) if any(rgb) else 0.0


def _complement(a: float, b: float, c: float) -> RGB:
    return 1 - a, 1 - b, 1 - c


class ColorModel(NamedTuple):
    to_rgb: Callable[..., RGB]
    from_rgb: Callable[..., RGB]


COLOR_MODELS = {
    "rgb": ColorModel(lambda *rgb: rgb, lambda *rgb: rgb),
    "cieluv": ColorModel(_cieluv_to_rgb, _rgb_to_cieluv),
    "hsv": ColorModel(colorsys.hsv_to_rgb, colorsys.rgb_to_hsv),
    "hls": ColorModel(colorsys.hls_to_rgb, colorsys.rgb_to_hls),
    "cmy": ColorModel(_complement, _complement),
}


def resolve(color: GivenColor, model: str = "rgb") -> ResolvedColor:
    """A direct color as RGB. An index stays an index."""
    if isinstance(color, str):
        return named_color(color)
    if model == "rgb" or isinstance(color, int):
        return color
    red, green, blue = (min(max(level, 0.0), 1.0) for level in COLOR_MODELS[model].to_rgb(*color))
    return red, green, blue


ColorLike: TypeAlias = int | str | ArrayLike

Color = Annotated[Converted[GivenColor, ColorLike], color]
LightColor = Annotated[Converted[GivenColor, ColorLike], light_color]
ColorModelName = Annotated[str, one_of(*COLOR_MODELS)]
