"""From a picture to the bytes of a vector file."""

import numpy as np

from phigs.errors import InvalidValueError, LimitError
from phigs.workstation.hardcopy.groups import Groups
from phigs.workstation.hardcopy.page import INCH, Layout, Page
from phigs.workstation.hardcopy.postscript import eps, pdf
from phigs.workstation.hardcopy.svg import svg
from raster.paths.drawing import Drawing, draw_paths
from traversal.drawing.picture import Picture

_RESOLUTION = 300  # dots per inch
_USUAL_PIXELS = 4096  # along the longer side, past which only a resolution that is asked for goes


def document(picture: Picture, kind: str, layout: Layout) -> bytes:
    """`kind` is one of `formats.VECTOR`, and the layout has been checked."""
    size = picture.target.size
    page = layout.place(size, None if layout.scale is None else layout.scale / picture.pixels_per_unit())
    factor = page.pixel / INCH * (layout.resolution or _RESOLUTION)
    if layout.resolution is None:
        factor = min(factor, max(_USUAL_PIXELS / max(size), 1))
    groups = Groups(picture.locator)
    try:
        drawing = draw_paths(picture.image, groups, factor, blends=kind != "EPS")
    except LimitError as error:
        advice = "; try a lower resolution" if layout.resolution else ""
        raise LimitError(f"cannot make the {kind} file: {error}{advice}") from None
    _check_fit(drawing, page)
    return b"".join(
        svg(drawing, page, groups.nests) if kind == "SVG" else (pdf if kind == "PDF" else eps)(drawing, page)
    )


def _check_fit(drawing: Drawing, page: Page) -> None:
    """At a given scale the picture's empty margins may hang over the page, but nothing that is drawn."""
    points = drawing.points / 10**drawing.decimals
    if drawing.underlay is not None:
        corner, extent = np.reshape(drawing.underlay.box, (2, 2))
        points = np.vstack([points, corner, corner + extent])
    reach = np.abs(points.clip(0, drawing.size) - np.divide(drawing.size, 2)).max(axis=0, initial=0)
    width, height = 2 * page.pixel * reach
    if width > page.width + 0.01 or height > page.height + 0.01:
        raise InvalidValueError(
            f"at this scale the drawing needs {width:.0f} × {height:.0f} mm,"
            f" and the page is {page.width:g} × {page.height:g} mm"
        )
