"""From the visible parts of segments to long strokes: dashed, colored, put in order and joined."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from raster.paths.arrays import Array, TooIntricateError, lengths, rows, spread
from raster.paths.figures import Figures, ribbons, shaped
from raster.paths.primitives import Primitives
from raster.paths.trails import (
    Path,
    Pen,
    Trails,
    distinct,
    follow,
    key_of,
    paints_of,
    paths_of,
    rgba_keys,
    straightened,
    straightest_pairs,
)
from raster.paths.visibility import Pieces, sift
from raster.records.paths import OUTLINE, RIBBON, UNIFORM, UNORDERED

_SHORTEST = 0.03  # pixels; a shorter remnant of a segment comes of rounding
_WIDE = 0.75  # a stroke with at least this radius shows the shape of its ends, and which way it crosses another
_SPLITS = 30_000  # that crossings may make, besides a few for each segment
_STRATA = 64
_COLOR_STEP = 3  # levels between the parts of a stroke whose color changes


class _Strokes(NamedTuple):
    records: Array  # of their figures
    ends: Array  # (n, 2, 2)
    blunt: Array  # (n, 2) whether each end stops square
    burials: Array
    colors: Array

    def only(self, which: Array) -> "_Strokes":
        return _Strokes(*(rows(each, which) for each in self))

    def parts(self, which: Array, shares: Array, blunt: Array | bool) -> "_Strokes":
        """Stretches between (n, 2) shares of the way along some strokes. `blunt` is for the new ends."""
        parts, t = self.only(which), shares[..., None]
        ends = parts.ends[:, :1] * (1 - t) + parts.ends[:, 1:] * t
        return parts._replace(ends=ends, blunt=np.where(shares == (0, 1), parts.blunt, blunt))


def _joined(parts: list[_Strokes]) -> _Strokes:
    parts = [part for part in parts if len(part.ends)] or parts[:1]
    return _Strokes(*map(np.concatenate, zip(*parts, strict=True))) if len(parts) > 1 else parts[0]


def _from_pieces(primitives: Primitives, subjects: Figures, pieces: Pieces) -> _Strokes:
    records, ends = pieces.figures.records, pieces.figures.shapes(2)
    moved = ends != rows(subjects.shapes(2), pieces.subjects)
    cut, hatching = moved[..., 0] | moved[..., 1], primitives.corners[records["source"]] == 3
    # A wide outline is mostly cut where it meets another, whose stroke covers a round end.
    blunt = (cut | hatching[:, None]) & ((records["radius"] < _WIDE) | (records["flags"] & OUTLINE == 0))[:, None]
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
        places = primitives.dash_places(these.records["source"], these.ends)
        turned = places[:, 0] > places[:, 1]
        these.ends[turned], these.blunt[turned] = these.ends[turned, ::-1], these.blunt[turned, ::-1]
        start, stop = np.sort(places, axis=1).T
        cycles, dashes = np.floor(start / limits[-1]), limits[:-1].reshape(-1, 2)
        which, place = spread((np.floor(stop / limits[-1]) - cycles + 1).astype(np.intp).clip(0) * len(dashes))
        reach = dashes[place % len(dashes)] + ((cycles[which] + place // len(dashes)) * limits[-1])[:, None]
        shares = ((reach - start[which, None]) / np.maximum(stop - start, 1e-9)[which, None]).clip(0, 1)
        drawn = shares[:, 0] < shares[:, 1]
        parts.append(these.parts(which[drawn], shares[drawn], True))
    return _joined(parts)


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


def _paints(strokes: _Strokes, group_of: Callable[[Array], Array]) -> tuple[Array, Array]:
    records, colors = strokes.records, rgba_keys(strokes.colors)
    return paints_of(records["order"], group_of(records["source"]), strokes.burials, colors, records["radius"])


def _depths(records: Array, points: Array) -> Array:
    """At a point of each. What has no depth test counts as nearest."""
    depths = records["across"] * points[:, 0] + records["down"] * points[:, 1] + records["depth"]
    return np.where(records["flags"] & UNORDERED, 1e30, depths)


def _crossed(primitives: Primitives, strokes: _Strokes, group_of: Callable[[Array], Array]) -> _Strokes:
    """Bury the stretch of a stroke that passes behind one of another color, if that is painted sooner."""
    records, hues = strokes.records.copy(), rgba_keys(strokes.colors >> 5)
    hiding = records["radius"] >= _WIDE
    # Thin hatches, and the thin edges of solids, often meet and seldom hide anything.
    edges = (records["flags"] & OUTLINE != 0) & (primitives.corners == 3).any()
    hiding |= ~edges & (primitives.corners[records["source"]] != 3)
    if not hiding.any() or (hues == hues[0]).all():
        return strokes
    records["hue"], records["rank"] = hues, _paints(strokes, group_of)[0]
    records["flags"] = records["flags"] & UNORDERED | RIBBON
    try:
        pieces = sift(
            primitives, shaped(records, strokes.ends), ribbons(records[hiding], strokes.ends[hiding]), _SPLITS
        )
    except TooIntricateError:
        return _stratified(strokes)
    parts, ends = strokes.only(pieces.subjects), pieces.figures.shapes(2)
    blunt = np.where((ends == parts.ends).all(axis=2), parts.blunt, parts.colors[:, 3:] < 255)
    return parts._replace(ends=ends, blunt=blunt, burials=parts.burials + pieces.burials)


def _stratified(strokes: _Strokes) -> _Strokes:
    """For a tangle with too many crossings to settle one by one: bury each stretch by its depth."""
    depths = np.stack([_depths(strokes.records, strokes.ends[:, side]) for side in (0, 1)], axis=1)
    limits = np.sort(depths, axis=None)[:: max(depths.size // _STRATA, 1)]
    strata = len(limits) - limits.searchsorted(depths, "right")
    counts = np.abs(strata[:, 1] - strata[:, 0]) + 1
    which, place = spread(counts)
    parts = strokes.parts(which, (place[:, None] + (0, 1)) / counts[which, None], strokes.colors[which, 3:] < 255)
    middles = _depths(parts.records, (parts.ends[:, 0] + parts.ends[:, 1]) / 2)
    return parts._replace(burials=parts.burials + len(limits) - limits.searchsorted(middles, "right"))


def _without_repeats(strokes: _Strokes, steps: int) -> _Strokes:
    """A plotter should not go over a segment twice. A translucent repeat does show, if it is in a path of its own."""
    records, ends = strokes.records, np.rint(strokes.ends * steps).astype(np.int64)
    clear, depths = strokes.colors[:, 3] < 255, _depths(records, (strokes.ends[:, 0] + strokes.ends[:, 1]) / 2)
    repeated = np.ones(len(ends), bool)
    repeated[distinct(ends, np.where(clear, -1, 1) * records["radius"], depths.round(6), records["order"])] = False
    starts, stops = key_of(ends).T
    specks = (starts == stops) & ((records["flags"] & OUTLINE != 0) | strokes.blunt[:, 0] | strokes.blunt[:, 1])
    return strokes._replace(burials=strokes.burials + repeated).only((clear | ~repeated) & ~specks)


def stroke_paths(
    primitives: Primitives, sifted: list[tuple[Figures, Pieces]], group_of: Callable[[Array], Array], steps: int
) -> tuple[Trails, list[Path]]:
    """The paths for some segments and their pieces, on a grid with so many steps to a pixel."""
    strokes = _joined([_from_pieces(primitives, subjects, pieces) for subjects, pieces in sifted])
    strokes = _colored(primitives, _dashed(primitives, strokes))
    strokes = _without_repeats(_crossed(primitives, strokes, group_of), steps)
    ends, (paints, firsts) = np.rint(strokes.ends * steps).astype(np.int64), _paints(strokes, group_of)
    trails, visited = follow(primitives, ends, paints, straightest_pairs(ends, paints))
    samples = strokes.only(firsts.repeat(2))
    radii, groups = samples.records["radius"].astype(np.float64), group_of(samples.records["source"])
    trails = _capped(trails, strokes.blunt.ravel()[visited], ((radii >= _WIDE) & (samples.colors[:, 3] == 255))[::2])
    pens = [Pen.ROUND, Pen.BLUNT] * (len(radii) // 2)
    return paths_of(straightened(trails, False), pens, samples.colors, 2 * radii, groups, samples.burials)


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
