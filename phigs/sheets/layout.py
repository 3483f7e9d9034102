"""Three aligned views and an isometric one, arranged on a page at one scale."""

import itertools
import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from phigs.errors import InvalidValueError
from traversal.tables.views import Camera
from traversal.values.arrays import Array

MARGIN = 10.0  # outside the border
TITLE_HEIGHT = 16.0
LEAST_GAP = 14.0  # around each view, which holds its caption
_STEPS = (1, 2, 5)  # of the scales that ISO 5455 recommends, in each power of ten


class Projection(NamedTuple):
    """One view of a sheet."""

    name: str
    axes: Array  # the directions in the scene that run right, up and toward the eye, as rows
    box: Array  # the low and high corners of the scene along those axes
    column: int
    row: int  # from the bottom

    @property
    def size(self) -> Array:
        """Its width and height, in the scene's units."""
        return np.asarray(self.box[1, :2] - self.box[0, :2])

    @property
    def middle(self) -> Array:
        """The point of the scene that it is centered on."""
        return np.asarray(self.box.mean(axis=0) @ self.axes)


class Arrangement(NamedTuple):
    scale: float  # millimeters for each unit
    centers: Array  # on paper, of each view


def projections(upright: Array, first_angle: bool, measure: Callable[[Array], Array]) -> list[Projection]:
    """`upright` has the scene's right, top and front as rows, and `measure` finds its box along such axes.

    In third-angle projection each view lies on the side that it is seen from, and in first-angle on the other.
    The isometric view is last.
    """
    right, top, front = upright
    hand, row = (-1, 1) if first_angle else (1, 0)
    corner, across = (hand * right + top + front) / math.sqrt(3), (right - hand * front) / math.sqrt(2)
    views = [
        ("FRONT", [right, top, front], 0, row),
        ("TOP", [right, -front, top], 0, 1 - row),
        ("LEFT" if first_angle else "RIGHT", [-hand * front, top, hand * right], 1, row),
        ("ISOMETRIC", [across, np.cross(corner, across), corner], 1, 1 - row),
    ]
    return [Projection(name, np.array(axes), measure(np.array(axes)), *cell) for name, axes, *cell in views]


def arrange(views: list[Projection], page: Array, scale: float | None) -> Arrangement:
    """Without a scale, take the largest standard one that fits. Raises `InvalidValueError` if there is no room."""
    cells = np.array([(view.column, view.row) for view in views])
    sizes = np.array([view.size for view in views])
    spans = np.array([(sizes * (cells == k)).max(axis=0) for k in range(2)])  # of each column, and of each row
    room = page - 2 * MARGIN - (0, TITLE_HEIGHT)
    most = float(((room - 3 * LEAST_GAP) / spans.sum(axis=0)).min())
    if most <= 0:
        raise InvalidValueError(f"a page of {page[0]:g} × {page[1]:g} mm is too small for a sheet")
    if scale is None:
        scale = _standard_scale(most)
    elif scale > most:
        fits = ratio(_standard_scale(most))
        raise InvalidValueError(f"the views do not fit on the page at {ratio(scale)}; they do at {fits}")
    spans *= scale
    gap = (room - spans.sum(axis=0)) / 3
    middles = (spans + gap).cumsum(axis=0) - spans / 2 - page / 2 + (MARGIN, MARGIN + TITLE_HEIGHT)
    return Arrangement(scale, middles[cells, [0, 1]])


def _standard_scale(most: float) -> float:
    power = math.floor(math.log10(most))
    scales = (step * 10.0**exponent for step, exponent in itertools.product(_STEPS, (power - 1, power)))
    return max(scale for scale in scales if scale <= most)


def ratio(scale: float) -> str:
    """As a drawing states it.

    >>> ratio(0.2), ratio(10)
    ('1:5', '10:1')
    """
    return f"{scale:g}:1" if scale >= 1 else f"1:{1 / scale:g}"


def camera(view: Projection, center: Array, scale: float, page: Array) -> Camera:
    """A camera over the whole page, which shows the middle of the view at `center`."""
    radius, half, middle = 0.51 * math.dist(*view.box), page.min() / 2 / scale, view.middle
    distance = 2 * max(radius, half)
    return Camera(
        middle + distance * view.axes[2],
        middle,
        view.axes[1],
        field_of_view=2 * math.atan(half / distance),
        projection="parallel",
        near=distance - radius,
        far=distance + radius,
        shift=center / page.min(),
    )
