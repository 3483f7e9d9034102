"""The elements that set colors, by index in PHIGS and also directly in PHIGS PLUS; and the color models."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from phigs import elements as el
from phigs.standard import plus_types as p
from phigs.standard.content import Content, declare_element, describes
from phigs.standard.errors import error
from traversal.values.arrays import Array
from traversal.values.color import COLOR_MODELS, GivenColor, components, decoded, encoded, resolve
from traversal.values.fields import checked

_DIM = 0.01  # a luminance that every displayable hue can have


def to_rgb(model: str, given: Sequence[float]) -> Any:
    """A direct color as RGB.

    In ISO PHIGS a CIELUV color is fully lit when Y is 1, whatever its hue. The core's Y is luminance.
    """
    color = checked("a color", components, given)
    if model != "cieluv":
        return resolve(color, model)
    dim = list(map(decoded, COLOR_MODELS[model].to_rgb(*color[:2], _DIM)))
    return tuple(encoded(light / max(dim) * color[2]) for light in dim)


def from_rgb(model: str, rgb: Sequence[float]) -> tuple[float, ...]:
    color = COLOR_MODELS[model].from_rgb(*rgb)
    return (*color[:2], decoded(max(rgb))) if model == "cieluv" else color


def core_color(color: p.GeneralColor) -> Any:
    """An index, or a direct color as RGB. The core checks it."""
    if isinstance(color.model, int):
        raise error(110, color.model)
    return color.value if color.model in ("index", "rgb") else to_rgb(color.model, color.value)


def core_colors(colors: p.Colors | None) -> Any:
    """An array of indexes, or of RGB colors. None stays None."""
    if colors is None or colors.model in ("index", "rgb"):
        return colors and colors.values
    count = math.prod(colors.values.shape[:-1])
    rows = [
        core_color(p.GeneralColor(colors.model, row)) for row in colors.values.reshape(count, colors.values.shape[-1])
    ]
    return np.reshape(rows, (*colors.values.shape[:-1], 3))


def standard_colors(colors: Array | None) -> p.Colors | None:
    """An element's rows of colors, or grid of direct colors. The standard has no alpha."""
    if colors is None or colors.ndim == 1:
        return None if colors is None else p.Colors("index", colors)
    return p.Colors("rgb", colors[..., :3] / 255 if colors.dtype == np.uint8 else colors[..., :3])


def general_color(color: GivenColor) -> p.GeneralColor:
    resolved = resolve(color)
    return p.GeneralColor("index", resolved) if isinstance(resolved, int) else p.GeneralColor("rgb", resolved[:3])


def _color(name: str, kind: Any, by_index: bool = True) -> None:
    """Declare a color's routine in PHIGS PLUS and, if it has one, in PHIGS. An index reads back as the latter."""
    make: Callable[[Any], el.Element] = kind
    declare_element(name, lambda color: make(core_color(color)), [p.GeneralColor])
    if by_index:
        declare_element(f"{name}_index", make, [int])

    @describes(kind)
    def describe(made: Any) -> Content:
        if by_index and isinstance(made.color, int):
            return Content(f"{name}_index", (made.color,))
        return Content(name, (general_color(made.color),))


_color("set_polyline_color", el.SetLineColor)
_color("set_polymarker_color", el.SetMarkerColor)
_color("set_text_color", el.SetTextColor)
_color("set_interior_color", el.SetInteriorColor)
_color("set_edge_color", el.SetEdgeColor)
_color("set_back_interior_color", el.SetBackInteriorColor, by_index=False)
