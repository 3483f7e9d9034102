"""From the visible parts of segments to long strokes: dashed, colored, put in order and joined."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from raster.paths.arrays import Array, lengths, spread
from raster.paths.figures import Figures, ribbons, shaped
from raster.paths.primitives import Primitives
from raster.paths.trails import (
    Path,
    Pen,
    Trails,
    distinct,
    follow,
    paints_of,
    paths_of,
    rgba_keys,
    straightened,
    straightest_pairs,
)
from raster.paths.visibility import Pieces, sift
from raster.records.paths import BURIED, MARK, OUTLINE, UNIFORM, UNORDERED

_SHORTEST = 0.03  # pixels; a shorter remnant of a segment comes of rounding
_WIDE = 0.75  # a stroke with at least this radius shows the shape of its ends, and which way it crosses another
_COLOR_STEP = 3  # levels between the parts of a stroke whose color changes


class _Strokes(NamedTuple):
    records: Array  # of their figures
    ends: Array  # (n, 2, 2)
    blunt: Array  # (n, 2) whether each end stops square
    burials: Array
    colors: Array

    def only(self, which: Array) -> "_Strokes":
        return _Strokes(*(each[which] for each in self))

    def parts(self, which: Array, shares: Array, blunt: Array | bool) -> "_Strokes":
        """Stretches between (n, 2) shares of the way along some strokes. `blunt` is for the new ends."""
        parts, t = self.only(which), shares[..., None]
        ends = parts.ends[:, :1] * (1 - t) + parts.ends[:, 1:] * t
        return parts._replace(ends=ends, blunt=np.where(shares == (0, 1), parts.blunt, blunt))


def _ends(figures: Figures) -> Array:
    ends: Array = figures.points.take(figures.records["first"][:, None] + np.arange(2), axis=0)
    return ends


def _from_pieces(primitives: Primitives, subjects: Figures, pieces: Pieces) -> _Strokes:
    records, ends = pieces.figures.records, _ends(pieces.figures)
    moved = ends != _ends(subjects.only(pieces.subjects))
    cut, hatching = moved[..., 0] | moved[..., 1], primitives.corners[records["source"]] == 3
    # An outline is cut where it meets another, whose stroke covers a round end.
    blunt = (cut | hatching[:, None]) & ((records["radius"] >= _WIDE) & (records["flags"] & OUTLINE == 0))[:, None]
    strokes = _Strokes(records, ends, blunt, pieces.burials, np.zeros((len(ends), 4), np.int16))
    return strokes.only(~(cut[:, 0] | cut[:, 1]) | (lengths(ends[:, 1] - ends[:, 0]) >= _SHORTEST))


def _dashed(primitives: Primitives, strokes: _Strokes) -> _Strokes:
    patterns: dict[tuple[float, ...], int] = {(): 0}
    sources = strokes.records["source"]
    kinds = primitives.styled(lambda s: patterns.setdefault(s.dash if sum(s.dash) > 0 else (), len(patterns)), sources)
    kinds = kinds * (primitives.corners[sources] == 2)
    if not kinds.any():
        return strokes
    parts = [strokes.only(kinds == 0)]
    for pattern, kind in list(patterns.items())[1:]:
        these, limits = strokes.only(kinds == kind), np.cumsum([0, *pattern * (1 + len(pattern) % 2)])
        origins, _ = primitives.vertices(these.records["source"], 1)
        start, stop = (lengths(these.ends - origins) + primitives.phases(these.records["source"])[:, None]).T
        cycles, dashes = np.floor(start / limits[-1]), limits[:-1].reshape(-1, 2)
        which, place = spread((np.floor(stop / limits[-1]) - cycles + 1).astype(np.intp).clip(0) * len(dashes))
        reach = dashes[place % len(dashes)] + ((cycles[which] + place // len(dashes)) * limits[-1])[:, None]
        shares = ((reach - start[which, None]) / np.maximum(stop - start, 1e-9)[which, None]).clip(0, 1)
        drawn = shares[:, 0] < shares[:, 1]
        parts.append(these.parts(which[drawn], shares[drawn], True))
    return _Strokes(*map(np.concatenate, zip(*parts, strict=True)))


def _colored(primitives: Primitives, strokes: _Strokes) -> _Strokes:
    """A stroke whose color changes is split into stretches that each have one."""
    colors, variations = primitives.colors_at(strokes.records["source"], strokes.ends[:, 0])
    graded = variations != UNIFORM
    if graded.any():
        ends, counts = strokes.ends[graded], np.ones(len(colors), np.intp)
        last, _ = primitives.colors_at(strokes.records["source"][graded], ends[:, 1])
        needed = np.abs(last - colors[graded]).max(axis=1) / _COLOR_STEP
        counts[graded] = np.ceil(np.minimum(needed, lengths(ends[:, 1] - ends[:, 0]))).clip(1)
        which, place = spread(counts)
        shares = (place[:, None] + (0, 1)) / counts[which, None]
        strokes = strokes.parts(which, shares, colors[which, 3:] < 255)  # round ends would be blended twice
        colors, _ = primitives.colors_at(strokes.records["source"], (strokes.ends[:, 0] + strokes.ends[:, 1]) / 2)
    return strokes._replace(colors=colors).only(colors[:, 3] > 0)


def _paints(strokes: _Strokes, groups: Array) -> tuple[Array, Array]:
    records = strokes.records
    return paints_of(records["order"], groups, strokes.burials, rgba_keys(strokes.colors), records["radius"])


def _under_ribbons(primitives: Primitives, strokes: _Strokes, groups: Array) -> tuple[_Strokes, Array]:
    """Bury the stretch of a stroke that passes behind a wide one of another color, if that is painted sooner."""
    hues, wide = rgba_keys(strokes.colors >> 5), strokes.records["radius"] >= _WIDE
    if not wide.any() or (hues == hues[0]).all():
        return strokes, groups
    records = strokes.records.copy()
    records["hue"], records["rank"] = hues, _paints(strokes, groups)[0]
    records["flags"] &= ~(BURIED | MARK | OUTLINE)
    pieces = sift(primitives, shaped(records, strokes.ends), ribbons(records[wide], strokes.ends[wide]))
    parts, ends = strokes.only(pieces.subjects), _ends(pieces.figures)
    blunt = np.where((ends == parts.ends).all(axis=2), parts.blunt, parts.colors[:, 3:] < 255)
    return parts._replace(ends=ends, blunt=blunt, burials=parts.burials + pieces.burials), groups[pieces.subjects]


def stroke_paths(
    primitives: Primitives, subjects: Figures, pieces: Pieces, group_of: Callable[[Array], Array], steps: int
) -> tuple[Trails, list[Path]]:
    """The paths for some pieces of segments, on a grid with so many steps to a pixel."""
    strokes = _colored(primitives, _dashed(primitives, _from_pieces(primitives, subjects, pieces)))
    strokes, groups = _under_ribbons(primitives, strokes, group_of(strokes.records["source"]))
    records, ends = strokes.records, np.rint(strokes.ends * steps).astype(np.int64)

    # The two facets of an edge both draw it, and a plotter should not. Blending twice does show, so that stays.
    middles = (strokes.ends[:, 0] + strokes.ends[:, 1]) / 2
    depths = (records["across"] * middles[:, 0] + records["down"] * middles[:, 1] + records["depth"]).round(6)
    kinds = np.where(strokes.colors[:, 3] < 255, -1 - np.arange(len(ends)), records["radius"])
    kept = distinct(ends, kinds, np.where(records["flags"] & UNORDERED, np.inf, depths), records["order"])
    is_dot = (ends[kept, 0] == ends[kept, 1]).all(axis=1)
    kept = kept[~is_dot | ((records["flags"][kept] & OUTLINE == 0) & ~strokes.blunt[kept].any(axis=1))]
    strokes, ends, groups = strokes.only(kept), ends[kept], groups[kept]

    paints, samples = _paints(strokes, groups)
    trails, visited = follow(primitives, ends, paints, straightest_pairs(ends, paints))
    samples = samples.repeat(2)
    colors, radii = strokes.colors[samples], strokes.records["radius"][samples].astype(np.float64)
    trails = _capped(trails, strokes.blunt.ravel()[visited], ((radii >= _WIDE) & (colors[:, 3] == 255))[::2])
    pens = [Pen.ROUND, Pen.BLUNT] * (len(samples) // 2)
    return paths_of(straightened(trails, False), pens, colors, 2 * radii, groups[samples], strokes.burials[samples])


def _capped(trails: Trails, blunt: Array, dotted: Array) -> Trails:
    """Paint n becomes 2n, or 2n + 1 for a trail with a blunt end. If its paint is `dotted`, a round end gets a dot."""
    lasts = np.roll(trails.starts, -1)
    squared = (blunt[trails.starts] | blunt[lasts])[trails.starts.cumsum() - 1]
    dots = (squared & ~blunt & (trails.starts | lasts) & dotted[trails.paints]).nonzero()[0].repeat(2)
    return Trails(
        np.concatenate([trails.points, trails.points[dots]]),
        np.concatenate([trails.starts, np.arange(len(dots)) % 2 == 0]),
        np.concatenate([2 * trails.paints + squared, 2 * trails.paints[dots]]),
    )
