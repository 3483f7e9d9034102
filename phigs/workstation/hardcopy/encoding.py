"""Numbers, points and images as the bytes of a file."""

import numpy as np
from PIL import Image

from phigs.workstation.formats import encoded
from raster.paths.drawing import Drawing
from raster.paths.trails import Path
from traversal.values.arrays import Array


def number(value: float, decimals: int = 4) -> str:
    """Never with an exponent, which PDF does not allow.

    >>> number(12.5), number(3.0), number(-1e-9)
    ('12.5', '3', '0')
    """
    return f"{value:z.{decimals}f}".rstrip("0").rstrip(".")


def numbers(*values: float, decimals: int = 4) -> str:
    return " ".join([number(value, decimals) for value in values])


def _characters(values: Array, decimals: int) -> list[Array]:
    """The columns of whole numbers written with a decimal point. A zero byte stands where there is no character."""
    rest = np.abs(values)
    columns, begun = [], np.zeros(len(values), bool)
    for place in range(max(len(str(rest.max(initial=0))), decimals + 1)):
        if place == decimals:
            columns.append(begun * ord("."))
        more, (rest, digits) = rest > 0, np.divmod(rest, 10)
        begun |= digits > 0
        columns.append((digits + ord("0")) * (begun if place < decimals else more | (place == decimals)))
    return [(values < 0) * ord("-"), *reversed(columns)]


class Outlines:
    """The points of a drawing's paths as text. The two patterns are for the start of a polyline, and for the rest.

    They have one length, and `x` and `y` in the same places.
    """

    def __init__(self, drawing: Drawing, start: bytes, step: bytes) -> None:
        columns: list[Array] = []
        for first, other in zip(start, step, strict=True):
            if first in b"xy":
                columns += _characters(drawing.points[:, b"xy".index(first)].astype(np.int32), drawing.decimals)
            else:
                columns.append(np.where(drawing.starts, first, other))
        table = np.array(columns, np.uint8).T
        self._text: bytes = table.tobytes().replace(b"\0", b"")
        self._offsets = np.append(0, (table != 0).sum(axis=1).cumsum())

    def of(self, path: Path) -> bytes:
        return self._text[self._offsets[path.first] : self._offsets[path.end]]


def png(pixels: Array) -> bytes:
    return encoded(Image.fromarray(pixels), "PNG")


def deflated(pixels: Array) -> bytes:
    """The rows as PNG filters and compresses them, which PDF and PostScript can read too."""
    data, place, parts = png(pixels), 8, []
    while place < len(data):
        length = int.from_bytes(data[place : place + 4])
        if data[place + 4 : place + 8] == b"IDAT":
            parts.append(data[place + 8 : place + 8 + length])
        place += length + 12
    return b"".join(parts)
