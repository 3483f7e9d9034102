"""What a font hands to the layout. Lengths are in character heights: a capital is 1 high."""

from collections.abc import Sequence
from typing import NamedTuple


class Glyph(NamedTuple):
    """One character with its accents, drawn around the middle of its base line.

    The arrays are kept as bytes, because joining bytes is several times faster than concatenating small arrays.
    """

    width: float
    size: int  # the number of points
    points: bytes  # float64 x and y
    parts: bytes  # int32: the number of points in each stroke, or the corners of the triangles of a filled glyph


class Lines(NamedTuple):
    """A text in one font. Every character's body reaches from `bottom` to `top`, and lines are that far apart."""

    glyphs: Sequence[Sequence[Glyph]]  # of each line, of which there is at least one
    bottom: float
    top: float
    column: float  # the width of text that runs up or down
    missing: Sequence[str]  # the characters that the font lacks, for which there are boxes
    filled: bool = False


def split_lines(text: str) -> list[str]:
    """The lines of a text, whichever system's line ends it has. A tab counts as a space."""
    return text.replace("\t", " ").replace("\r\n", "\n").replace("\r", "\n").split("\n")
