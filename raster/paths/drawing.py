"""Decide what of a scene paths can hold, and make those paths and the image under them."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from raster.errors import LimitError
from raster.group import Group
from raster.paths import marks
from raster.paths.arrays import Array
from raster.paths.figures import Figures, joined, segments, triangles
from raster.paths.primitives import Primitives
from raster.paths.regions import fill_paths, seam_paths
from raster.paths.strokes import stroke_paths
from raster.paths.trails import Path, Trails, rgba_keys
from raster.paths.underlay import Underlay, underlay
from raster.paths.visibility import visible_parts, within_views
from raster.records.paths import BEHIND_OPEN, DETAILED, GRADED, MARK, OPEN, UNORDERED, VEIL
from raster.render import Image, Scene, render
from raster.style import RGB, Style

MOST_FACES = 100_000  # that are painted as polygons, seen or not
MOST_MARKERS = 50_000
_LEAST_STEPS = 50_000  # of the grid that points are rounded to, along the longer side


class Drawing(NamedTuple):
    """What to paint: the background, the underlay, and then the paths in order."""

    size: tuple[int, int]
    background: tuple[int, int, int] | None
    underlay: Underlay | None
    paths: list[Path]
    points: Array  # (n, 2) whole numbers, which count pixels to so many `decimals`
    starts: Array  # whether each point starts a polyline
    decimals: int


def draw_paths(image: Image, group_of: Callable[[Array], Array], factor: float = 1, blends: bool = True) -> Drawing:
    """An image's scene as paths. Its draws must name slots.

    `group_of` is given the numbers of the draws that show, in order, and returns a group for each; no path spans
    two groups. The underlay has `factor` pixels for each of the image's. Unless the page `blends`, no path is
    translucent.
    """
    try:
        return _Draftsman(image.scene, blends).drawing(group_of, factor)
    except MemoryError:
        raise LimitError("there is not enough memory to find the visible parts of this scene") from None


def _is_blank(style: Style, background: RGB) -> bool:
    """Whether it is there only to hide what is behind it."""
    sides = [side for side in (style.front, style.back) if side is not None]
    return all(side.color == background and side.material is None and side.alpha == 1 for side in sides)


def _works_on_pixels(style: Style) -> bool:
    """Whether what it draws depends on the bits of the frame buffer, or is a hatch that no lines make."""
    masked = bool(style.protect_mask & 0xFFFFFF) or style.comparison is not None
    return masked or (style.hatch is not None and not marks.rulings(style.hatch))


class _Draftsman:
    """Sorts the primitives into `faces` and `lines`, and marks those that are `pictured`: left to the underlay."""

    def __init__(self, scene: Scene, blends: bool) -> None:
        self.scene, self.primitives = scene, Primitives(scene)
        primitives, target = self.primitives, scene.target
        blank = render(Group([]), [], target._replace(size=(8, 8), transparent=False), 1).rgb
        self.background = None if target.transparent else tuple(np.rint(blank.mean(axis=(0, 1))).astype(int).tolist())
        corners, hatched = primitives.corners, primitives.styled(lambda style: style.hatch is not None)
        self.pictured = primitives.styled(_works_on_pixels) | ((corners == 1) & (np.sum(corners == 1) > MOST_MARKERS))
        uncertain = self.pictured.any()  # no figure tells what these cover

        shapes = joined(list(marks.markers(primitives, ((corners == 1) & ~self.pictured).nonzero()[0])))
        filled = shapes.records["count"] > 2
        faces = joined([triangles(primitives, ((corners == 3) & ~hatched).nonzero()[0]), shapes.only(filled)])
        hatches = marks.hatches(primitives, ((corners == 3) & hatched & ~self.pictured).nonzero()[0])
        shapes = joined([shapes.only(~filled), *hatches])
        lines = joined([segments(primitives, (corners == 2).nonzero()[0]), within_views(primitives, shapes)])
        last_uncertain = primitives.draw[self.pictured].max(initial=-1)

        self.colors = np.zeros((len(corners), 4), np.int16)  # of the faces' primitives
        self.unpainted = np.zeros(len(corners), bool)
        self._color(faces)
        self.faces, sources = within_views(primitives, faces), lines.records["source"]
        self.flattened = uncertain or not primitives.complete or self._must_flatten(blends, hatched)
        if self.flattened:
            kept = primitives.solid[sources] & ~self.pictured[sources] & (primitives.draw[sources] > last_uncertain)
            lines = lines.only(kept & (lines.records["flags"] & UNORDERED != 0) if uncertain else kept)
            self.pictured[:] = True
            self.pictured[lines.records["source"]] = False
        self.lines, sources = lines, self.faces.records["source"]
        self.faces.records["flags"] |= np.where(self.pictured[sources], OPEN, VEIL) * ~self._opaque(sources)

    def _opaque(self, sources: Array) -> Array:
        opaque: Array = self.primitives.solid[sources] | (~self.pictured[sources] & (self.colors[sources, 3] == 255))
        return opaque

    def _color(self, faces: Figures) -> None:
        """Find the color of each face. A draw is pictured if any of its faces has several, or it has too many."""
        primitives, sources, firsts = self.primitives, faces.records["source"], faces.records["first"]
        colors, variations = primitives.colors_at(sources, faces.points[firsts])
        uneven = (variations == DETAILED) & (faces.records["flags"] & MARK == 0)
        graded = (variations == GRADED).nonzero()[0]
        corners = [faces.points[firsts[graded] + corner] for corner in range(3)]
        for points in (*corners[1:], (corners[0] + corners[1] + corners[2]) / 3):
            other, _ = primitives.colors_at(sources[graded], points)
            uneven[graded] |= np.abs(other - colors[graded]).max(axis=1) > 1
        draws, which = np.unique(primitives.draw[sources], return_inverse=True)
        pictured = np.bincount(which[uneven], minlength=len(draws)) > 0

        unpainted = primitives.styled(lambda style: _is_blank(style, self.scene.target.background), sources)
        if self.background is not None:
            unpainted |= rgba_keys(colors) == rgba_keys(np.array([(*self.background, 255)]))
        counts = np.bincount(which[~unpainted], minlength=len(draws)) * ~pictured
        sizes, alike = np.unique(counts, return_counts=True)  # draws of one size fare alike, as instances should
        pictured |= counts >= sizes[(sizes * alike).cumsum() > MOST_FACES].min(initial=2**62)
        self.pictured[sources] |= pictured[which]
        self.colors[sources], self.unpainted[sources] = colors, unpainted

    def _must_flatten(self, blends: bool, hatched: Array) -> bool:
        """Whether something that can be seen through has to be in the underlay, and so all that is behind it."""
        primitives, clear = self.primitives, ~self.primitives.solid
        if not blends:
            sides = primitives.styled(lambda style: any(side and side.alpha < 1 for side in (style.front, style.back)))
            if (clear & (~hatched | sides)).any():
                return True
        return bool(np.isin(primitives.style[clear], primitives.style[self.pictured]).any())

    def drawing(self, group_of: Callable[[Array], Array], factor: float) -> Drawing:
        primitives, faces, sources = self.primitives, self.faces, self.faces.records["source"]
        decimals = max(math.ceil(math.log10(_LEAST_STEPS / max(primitives.size))), 1)
        steps, clear = 10**decimals, self.colors[sources, 3] == 0
        painted = ~(self.pictured[sources] | self.unpainted[sources] | clear)
        occluders = faces.only(self.pictured[sources] | ~clear) if clear.any() else faces
        fills = visible_parts(primitives, faces.only(painted), occluders)
        strokes = visible_parts(primitives, self.lines, occluders)

        shown = np.unique(primitives.draw[np.append(*(each.figures.records["source"] for each in (fills, strokes)))])
        groups = group_of(shown)

        def groups_of(numbers: Array) -> Array:
            return groups[shown.searchsorted(primitives.draw[numbers])]

        filled = fills.figures.records["source"]
        regions = fill_paths(primitives, fills, self.colors[filled], groups_of(filled), steps)
        backed = faces.only((painted | self.pictured[sources]) & (faces.records["flags"] & VEIL == 0))
        parts = [
            seam_paths(primitives, *regions, backed, steps),
            regions,
            stroke_paths(primitives, self.lines, strokes, groups_of, steps),
        ]
        return Drawing(primitives.size, self.background, self._underlay(factor), *_in_order(parts), decimals)

    def _underlay(self, factor: float) -> Underlay | None:
        """Opaque polygons are in it too, so that no background shows where they meet what is pictured."""
        primitives, faces = self.primitives, self.faces
        pictured = faces.only(self.pictured[faces.records["source"]])
        if self.flattened:
            box = (0, 0, *primitives.size)
        elif len(pictured.records):
            low, high = pictured.bounds()
            left, top = np.floor(low[:2].min(axis=1)).clip(0).astype(int).tolist()
            right, bottom = np.minimum(np.ceil(high[:2].max(axis=1)), primitives.size).astype(int).tolist()
            box = (left, top, max(right - left, 1), max(bottom - top, 1))
        else:
            return None
        needed, backing = self.pictured | self.unpainted, faces.records["flags"] & (VEIL | MARK | UNORDERED) == 0
        needed[faces.records["source"][backing]] = True
        needed[self.lines.records["source"][self.lines.records["flags"] & BEHIND_OPEN != 0]] = True
        needed &= ~np.isin(primitives.style, primitives.style[~primitives.solid & ~self.pictured])
        omitted = np.setdiff1d(primitives.style, primitives.style[needed]).tolist()
        return underlay(self.scene, box, factor, {primitives.styles[number] for number in omitted})


def _in_order(parts: list[tuple[Trails, list[Path]]]) -> tuple[list[Path], Array, Array]:
    """All the paths, deepest first, with their points and starts."""
    paths, offset = [], 0
    for trails, some in parts:
        paths += [path._replace(first=path.first + offset, end=path.end + offset) for path in some]
        offset += len(trails.points)
    points, starts, _ = map(np.concatenate, zip(*(trails for trails, _ in parts), strict=True))
    return sorted(paths, key=lambda path: -path.burial), points, starts
