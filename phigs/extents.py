"""Measuring text without drawing it."""

from typing import NamedTuple

from phigs.elements import text as elements
from phigs.elements.font import Font
from traversal.geometry.text import Lettering, glyphs_of, lay_out
from traversal.values import fields
from traversal.values.fields import checked


class TextExtent(NamedTuple):
    """The rectangle around a text, and the offset at which more would run on from its last line."""

    left: float
    right: float
    bottom: float
    top: float
    concatenation: tuple[float, float]


def text_extent(
    text: str,
    height: float = 1.0,
    *,
    font: str | int | Font = "sans",
    expansion: float = 1.0,
    spacing: float = 0.0,
    path: str = "right",
    alignment: tuple[str, str] = ("normal", "normal"),
) -> TextExtent:
    """The room that upright text takes, relative to its position, in the units of `height`.

    `font` is a stroke font or a `Font`, and the other options are the text attributes. A bad one raises
    `InvalidValueError`.

    >>> extent = text_extent("PHIGS", height=2.1, font="mono")
    >>> round(extent.right - extent.left, 6)
    7.5
    """
    text = checked("the text", fields.text, text)
    aligned = elements.SetTextAlignment(*checked("the alignment", fields.tuple_of(fields.text, 2), alignment))
    lettering = Lettering(
        "sans" if isinstance(font, Font) else elements.SetTextFont(font).font,
        elements.SetCharacterExpansion(expansion).factor,
        elements.SetCharacterSpacing(spacing).spacing,
        abs(elements.SetCharacterHeight(height).height),
        (0.0, 1.0),
        elements.SetTextPath(path).path,
        (aligned.horizontal, aligned.vertical),
    )
    typeset = font._typeset(text) if isinstance(font, Font) else None
    _, _, box, advance = lay_out(glyphs_of(text, typeset, lettering), lettering)
    left, right, bottom, top, across, up = (lettering.height * each for each in (*box, advance.real, advance.imag))
    return TextExtent(left, right, bottom, top, (across, up))
