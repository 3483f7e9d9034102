"""The elements that set colors: by index in PHIGS, and also directly in PHIGS PLUS."""

from collections.abc import Sequence
from typing import Any

from phigs import elements as el
from phigs.fortran import constants as c
from phigs.fortran.arguments import Reals, first
from phigs.fortran.content import Content, describes, insert
from phigs.fortran.errors import error
from phigs.fortran.routine import Routine
from phigs.fortran.state import STRUCTURE
from traversal.values.color import COLOR_MODELS, GivenColor, components, resolve
from traversal.values.fields import checked

_INDIRECT, _RGB = 0, 1
_DIM = 0.01  # a luminance that every displayable hue can have


def to_rgb(model: str, given: Reals) -> Any:
    """A direct color as RGB.

    In ISO PHIGS a CIELUV color is fully lit when Y is 1, whatever its hue. The core's Y is luminance.
    """
    color = checked("a color", components, given)
    if model != "cieluv":
        return resolve(color, model)  # type: ignore[arg-type]
    dim = COLOR_MODELS[model].to_rgb(*color[:2], _DIM)
    return tuple(level / max(dim) * color[2] for level in dim)


def from_rgb(model: str, rgb: Sequence[float]) -> tuple[float, ...]:
    color = COLOR_MODELS[model].from_rgb(*rgb)
    return (*color[:2], max(rgb)) if model == "cieluv" else color


def general_color(ctype: str | int, coli: int, ncc: int, colr: Reals) -> Any:
    """An index, or a direct color as RGB."""
    if ctype == "index":
        return coli
    if isinstance(ctype, int):
        raise error(110, str(ctype))
    return to_rgb(ctype, first(ncc, colr))


def color_fields(color: GivenColor) -> tuple[int, int, tuple[float, ...]]:
    """The color type, the index (or 0) and the components of a color of the core."""
    resolved = resolve(color)
    return (_INDIRECT, resolved, ()) if isinstance(resolved, int) else (_RGB, 0, resolved)


def _color(kind: type[el.Element], general: tuple[str, str], by_index: tuple[str, str] | None = None) -> None:
    """Declare a color element's routines, each with its element type."""

    def create(ctype: c.ColorType, ncc: int, coli: int, colr: Reals) -> None:
        insert(kind, general_color(ctype, coli, ncc, colr))

    Routine(general[0], create, (c.ColorType, int, int, Reals), (), STRUCTURE)
    if by_index:
        Routine(by_index[0], lambda coli: insert(kind, coli), [int], (), STRUCTURE)

    @describes(kind)
    def describe(color: GivenColor) -> Content:
        ctype, index, rgb = color_fields(color)
        return (
            Content(by_index[1], [index])
            if by_index and not rgb
            else Content(general[1], [ctype, len(rgb) or index], rgb)
        )


_color(el.SetLineColor, ("psplc", "PEPLC"), ("psplci", "PEPLCI"))
_color(el.SetMarkerColor, ("pspmc", "PEPMC"), ("pspmci", "PEPMCI"))
_color(el.SetTextColor, ("pstxc", "PETXC"), ("pstxci", "PETXCI"))
_color(el.SetInteriorColor, ("psic", "PEIC"), ("psici", "PEICI"))
_color(el.SetEdgeColor, ("psedc", "PEEDC"), ("psedci", "PEEDCI"))
_color(el.SetBackInteriorColor, ("psbic", "PEBIC"))
