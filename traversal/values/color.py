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

ResolvedColor: TypeAlias = int | RGB  # an index, or direct RGB; a primitive's may have an alpha after it
GivenColor: TypeAlias = int | RGB | str  # a tuple is in whichever color model is in force; a name is RGB

color_index = integer_in(0, 2**24 - 1, error=113)
_components = tuple_of(number_in(0, 1, error=118), 3, 4)
_intensities = tuple_of(non_negative, 3, 4)


@functools.lru_cache(maxsize=1024)
def named_color(name: str) -> Any:
    """A CSS color name, "#rrggbb" or "#rrggbbaa" as RGB, with its alpha if that is below 1."""
    from PIL import ImageColor

    try:
        levels = (0, 0, 0, 0) if name.lower() == "transparent" else ImageColor.getrgb(name)
        if max(levels) <= 255:
            return _without_full_alpha(tuple(level / 255 for level in levels))
    except ValueError:
        pass
    raise refuse('a CSS color name or "#rrggbb"', name)


def _without_full_alpha(levels: tuple[float, ...]) -> tuple[float, ...]:
    return levels[:3] if levels[3:] == (1,) else levels


def has_alpha(color: GivenColor) -> bool:
    return not isinstance(color, int) and len(named_color(color) if isinstance(color, str) else color) > 3


def _opaque(checked: Any, value: object) -> Any:
    if has_alpha(checked):
        raise refuse("opaque, since only the colors of primitives can have an alpha below 1", value)
    return checked


def components(value: Any) -> Any:
    return _opaque(_without_full_alpha(_components(value)), value)


def paint(value: Any) -> Any:
    """The color of a primitive: an index, a name, or three components and perhaps an alpha."""
    if type(value) in (tuple, list) and len(value) == 3:
        red, green, blue = value
        if type(red) is type(green) is type(blue) is float and 0 <= red <= 1 and 0 <= green <= 1 and 0 <= blue <= 1:
            return red, green, blue
    elif type(value) is not tuple:
        if is_integer(value):
            return color_index(value)
        if isinstance(value, str):
            named_color(value)
            return value.lower()
    levels = _components(value)
    return levels if len(levels) == 3 else _without_full_alpha(levels)


def color(value: Any) -> Any:
    """As `paint`, but opaque."""
    return _opaque(paint(value), value)


def direct_color(value: Any) -> Any:
    return color(value) if isinstance(value, str) else components(value)


def light_color(value: Any) -> Any:
    """As `color`, but it may be brighter than 1, and a float is that level of gray."""
    if isinstance(value, str) or is_integer(value):
        return color(value)
    return _opaque(_without_full_alpha(_intensities((value,) * 3 if isinstance(value, Real) else value)), value)


def _primaries_to_xyz() -> Any:
    """From the chromaticities of Rec. 709's red, green and blue, and of D65 white."""
    x, y = np.array([(0.64, 0.33), (0.30, 0.60), (0.15, 0.06), (0.3127, 0.3290)]).T
    xyz = np.array([x / y, np.ones(4), (1 - x - y) / y])
    return xyz[:, :3] * np.linalg.solve(xyz[:, :3], xyz[:, 3])


_RGB_TO_XYZ = _primaries_to_xyz()


def encoded(light: float) -> float:
    """The component that shows a share of full light, by the sRGB curve."""
    return 12.92 * light if light <= 0.0031308 else 1 - 1.055 * (1 - float(light ** (1 / 2.4)))


def decoded(component: float) -> float:
    return component / 12.92 if component <= 0.04045 else float((1 - (1 - component) / 1.055) ** 2.4)


def _cieluv_to_rgb(u: float, v: float, luminance: float) -> RGB:
    v = max(v, 1e-9)
    xyz = luminance * np.array([9 * u / (4 * v), 1, (12 - 3 * u - 20 * v) / (4 * v)])
    # The gray of this luminance has white's chromaticity, so the way to it keeps both hue and Y.
    away = np.linalg.solve(_RGB_TO_XYZ, xyz) - luminance
    room = [(1 - luminance if step > 0 else luminance) / abs(step) for step in away if abs(step) > 1e-12]
    red, green, blue = map(encoded, np.clip(luminance + min([1, *room]) * away, 0, 1).tolist())
    return red, green, blue


def _rgb_to_cieluv(*rgb: float) -> RGB:
    x, y, z = (_RGB_TO_XYZ @ (list(map(decoded, rgb)) if any(rgb) else (1, 1, 1))).tolist()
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
        rgb: RGB = named_color(color)
        return rgb
    if model == "rgb" or isinstance(color, int):
        return color
    red, green, blue = (min(max(level, 0.0), 1.0) for level in COLOR_MODELS[model].to_rgb(*color[:3]))
    return red, green, blue, *color[3:]


ColorLike: TypeAlias = int | str | ArrayLike

Color = Annotated[Converted[GivenColor, ColorLike], color]
Paint = Annotated[Converted[GivenColor, ColorLike], paint]
LightColor = Annotated[Converted[GivenColor, ColorLike], light_color]
ColorModelName = Annotated[str, one_of(*COLOR_MODELS)]
