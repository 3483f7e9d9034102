"""The paths of a scene in the order of painting, and the image under them."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from raster.errors import LimitError
from raster.paths.arrays import Array, TooIntricateError
from raster.paths.division import Division, Reach
from raster.paths.hidden import hidden_lines
from raster.paths.primitives import Primitives
from raster.paths.regions import region_paths
from raster.paths.strokes import stroke_paths
from raster.paths.trails import Path, Trails
from raster.paths.underlay import Underlay, underlay
from raster.paths.visibility import sift, visible_parts
from raster.records.paths import UNORDERED, VEIL
from raster.render import Image

_LEAST_STEPS = 50_000  # of the grid that points are rounded to, along the longer side

GroupOf = Callable[[Array], Array]


class Drawing(NamedTuple):
    """What to paint: the background, the underlay, and then the paths in order."""

    size: tuple[int, int]
    background: tuple[int, ...] | None  # RGB, from 0 to 255
    underlay: Underlay | None
    paths: list[Path]
    points: Array  # (n, 2) whole numbers, which count pixels to so many `decimals`
    starts: Array  # whether each point starts a polyline
    decimals: int


def draw_paths(image: Image, group_of: GroupOf, factor: float = 1, blends: bool = True) -> Drawing:
    """An image's scene as paths. Its draws must name slots.

    `group_of` is given the numbers of the draws that show, in order, and returns a group for each; no path spans
    two groups. The underlay has `factor` pixels for each of the image's. Unless the page `blends`, no path is
    translucent. A scene that would make too many paths leaves more to the underlay.
    """
    try:
        primitives = Primitives(image.scene)
        for reach in (Reach.TRANSLUCENT if blends else Reach.OPAQUE, Reach.LINES):
            with suppress(TooIntricateError):
                return _drawing(primitives, Division(primitives, reach), group_of, factor)
        return _drawing(primitives, Division(primitives, Reach.NOTHING), group_of, factor)
    except MemoryError:
        raise LimitError("there is not enough memory to find the visible parts of this scene") from None


def _drawing(primitives: Primitives, division: Division, group_of: GroupOf, factor: float) -> Drawing:
    faces, sources = division.faces, division.faces.records["source"]
    pictured, shows = division.pictured[sources], division.colors[sources, 3] > 0
    painted, occluders = shows & ~(pictured | division.unpainted[sources]), faces.only(pictured | shows)
    fills = visible_parts(primitives, faces.only(painted), occluders)
    strokes = visible_parts(primitives, division.lines, occluders)
    hidden = hidden_lines(primitives, division.buried, occluders, strokes.figures)
    dashes = sift(primitives, hidden, occluders.only(occluders.records["flags"] & UNORDERED != 0))

    filled = fills.figures.records["source"]
    shown = np.unique(primitives.draw[np.hstack([each.figures.records["source"] for each in (fills, strokes, dashes)])])
    groups = group_of(shown)

    def groups_of(numbers: Array) -> Array:
        return groups[shown.searchsorted(primitives.draw[numbers])]

    decimals = max(math.ceil(math.log10(_LEAST_STEPS / max(primitives.size))), 1)
    backed = faces.only((painted | pictured) & (faces.records["flags"] & VEIL == 0))
    parts = [
        *region_paths(primitives, fills, division.colors[filled], groups_of(filled), backed, 10**decimals),
        stroke_paths(primitives, [(division.lines, strokes), (hidden, dashes)], groups_of, 10**decimals),
    ]
    box = division.image_box()
    image = box and underlay(primitives.scene, box, factor, division.omitted_styles())
    return Drawing(primitives.size, primitives.background, image, *_in_order(parts), decimals)


def _in_order(parts: list[tuple[Trails, list[Path]]]) -> tuple[list[Path], Array, Array]:
    """All the paths, deepest first, with their points and starts."""
    paths, offset = [], 0
    for trails, some in parts:
        paths += [path._replace(first=path.first + offset, end=path.end + offset) for path in some]
        offset += len(trails.points)
    points, starts, _ = map(np.concatenate, zip(*(trails for trails, _ in parts), strict=True))
    return sorted(paths, key=lambda path: -path.burial), points, starts
