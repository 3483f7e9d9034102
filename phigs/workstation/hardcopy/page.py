"""The paper of a vector file, and where the picture lies on it. Lengths are in millimeters."""

from typing import Any, NamedTuple

from phigs.errors import InvalidValueError
from traversal.values import fields
from traversal.values.fields import checked

INCH = 25.4
PIXEL = INCH / 96  # as in CSS
PAPERS = {
    "a0": (841, 1189),
    "a1": (594, 841),
    "a2": (420, 594),
    "a3": (297, 420),
    "a4": (210, 297),
    "a5": (148, 210),
    "letter": (215.9, 279.4),
    "legal": (215.9, 355.6),
    "tabloid": (279.4, 431.8),
}
_SIDES = (1, 1e6)  # the least and the most of a page


class Page(NamedTuple):
    """The picture is in the middle of it."""

    width: float
    height: float
    pixel: float  # the side of one of the picture's pixels
    left: float  # from the page's top left corner to the picture's
    top: float
    chosen: bool  # its size was asked for, and is not just the picture's


def _paper(value: Any) -> str | tuple[float, ...]:
    if isinstance(value, str):
        return str(fields.one_of(*PAPERS)(value.lower()))
    return tuple(fields.tuple_of(fields.positive, 2)(value))


class Layout(NamedTuple):
    """The options of `Frame.save` that only vector files have."""

    page: Any = None
    scale: float | None = None
    resolution: float | None = None

    def checked(self) -> "Layout":
        """Raises `InvalidValueError` for an option that makes no sense."""
        positive = fields.optional(fields.positive)
        page, scale = checked("page", fields.optional(_paper), self.page), checked("scale", positive, self.scale)
        return Layout(page, scale, checked("resolution", positive, self.resolution))

    def place(self, size: tuple[int, int], pixel: float | None) -> Page:
        """The page for a picture of so many pixels, which fills it unless the side of a `pixel` is given."""
        paper = self.page or tuple(side * (pixel or PIXEL) for side in size)
        width, height = sorted(PAPERS[paper], reverse=size[0] > size[1]) if isinstance(paper, str) else paper
        chosen = bool(self.page or pixel)
        if chosen and not _SIDES[0] <= min(width, height) <= max(width, height) <= _SIDES[1]:
            raise InvalidValueError(f"a page cannot be {width:g} × {height:g} mm; its sides can be from 1 mm to 1 km")
        pixel = pixel or min(width / size[0], height / size[1])
        return Page(width, height, pixel, (width - size[0] * pixel) / 2, (height - size[1] * pixel) / 2, chosen)
