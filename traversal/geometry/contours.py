"""Triangles for a flat face of any outline, filled by the odd-even rule."""

from collections.abc import Iterator
from typing import NamedTuple

import mapbox_earcut
import numpy as np

from raster.errors import LimitError
from traversal.values.arrays import Array

MAX_CROSSINGS = 50_000

_MOST_TOUCHING = 1000  # points; a longer outline that only touches itself is cut into ears all the same
# Past these, an outline is trusted not to cross itself, so that no outline takes more than a few seconds:
_MOST_PAIRS = 10_000_000  # of edges that lie side by side
_MOST_SLAB_EDGES = 50_000_000
_AT_A_TIME, _SLABS = 1 << 15, 256


class Cuts(NamedTuple):
    """New points, each a share of the way from one old point to another."""

    starts: Array
    ends: Array
    shares: Array

    def appended_to(self, rows: Array) -> Array:
        """Per-point data, with rows for the new points added."""
        shares = self.shares[:, None]
        return np.concatenate([rows, rows[self.starts] * (1 - shares) + rows[self.ends] * shares])


def fill(points: Array, loops: Array) -> tuple[Array, Cuts | None]:
    """Counter-clockwise triangles over 2D contours. Edges that cross or touch need new points, after the old.

    Raises `LimitError` if the edges cross more than `MAX_CROSSINGS` times.
    """
    contours = np.split(np.arange(len(points)), np.cumsum(loops)[:-1])
    following = np.concatenate([np.roll(contour, -1) for contour in contours])
    moves = (points != points[following]).any(axis=1)
    crossings, touches = _meetings(points[moves], points[following[moves]])
    heights, cuts = np.unique(np.concatenate([points[:, 1], crossings])), None
    tangled = len(crossings) or (touches and len(points) <= _MOST_TOUCHING)
    if tangled and _slab_count(points, following, heights) <= _MOST_SLAB_EDGES:
        triangles, cuts = _trapezoids(points, following, heights)
        points = cuts.appended_to(points)
    else:
        triangles = _ears(points, contours)
    a, b, c = points[triangles.T]
    return np.where((_turn(b - a, c - a) < 0)[:, None], triangles[:, ::-1], triangles), cuts


def _turn(a: Array, b: Array) -> Array:
    turn: Array = a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
    return turn


def _side_by_side(starts: Array, ends: Array) -> Iterator[tuple[Array, Array]]:
    """The pairs of edges whose heights overlap, some thousands at a time, up to `_MOST_PAIRS`."""
    low, high = np.minimum(starts[:, 1], ends[:, 1]), np.maximum(starts[:, 1], ends[:, 1])
    order = low.argsort()
    # In this order, an edge's partners are those after it, up to the last that starts below its top.
    counts = low[order].searchsorted(high[order] + 1e-9, "right") - np.arange(1, len(order) + 1)
    totals = counts.cumsum()
    for first in range(0, min(counts.sum(), _MOST_PAIRS), _AT_A_TIME):
        pairs = np.arange(first, min(first + _AT_A_TIME, totals[-1]))
        places = totals.searchsorted(pairs, "right")
        yield order[places], order[places + totals[places] - pairs]


def _sides(starts: Array, ends: Array, others: Array, other_ends: Array) -> tuple[Array, Array, int]:
    """How far the ends of other edges are to the left of some edges, and how many of them start on those."""
    before, after = _turn(ends - starts, others - starts), _turn(ends - starts, other_ends - starts)
    near = np.flatnonzero(abs(before) < 1e-12)
    between = ((others[near] - starts[near]) * (others[near] - ends[near])).sum(axis=1) <= 0
    return before, after, int(between.sum())


def _meetings(starts: Array, ends: Array) -> tuple[Array, bool]:
    """The y of each point where two edges cross, and whether any touch but where one follows another."""
    heights, crossings, touches = [np.empty(0)], 0, 0
    for a, b in _side_by_side(starts, ends):
        first, second = (starts[a], ends[a]), (starts[b], ends[b])
        (before, after, on_first), (left, right, on_second) = _sides(*first, *second), _sides(*second, *first)
        crossing = (before * after < -1e-24) & (left * right < -1e-24)
        y0, y1, before, after = second[0][crossing, 1], second[1][crossing, 1], before[crossing], after[crossing]
        heights.append(y0 + before / (before - after) * (y1 - y0))
        crossings, touches = crossings + len(y0), touches + on_first + on_second
        if crossings > MAX_CROSSINGS:
            raise LimitError(f"the outline of a face crosses itself more than the limit of {MAX_CROSSINGS:,} times")
    return np.concatenate(heights), touches > len(starts)


def _encloses(outer: Array, inner: Array) -> bool:
    """By a vote of some of the inner contour's edge midpoints, since the two may touch."""
    samples = ((inner + np.roll(inner, 1, axis=0)) / 2)[:: len(inner) // 8 + 1, None]
    a, b = outer - samples, np.roll(outer, 1, axis=0) - samples
    crossed = ((a[..., 1] > 0) != (b[..., 1] > 0)) & (_turn(a, b) * (b[..., 1] - a[..., 1]) > 0)
    return bool((crossed.sum(axis=1) % 2).mean() > 0.5)


def _ears(points: Array, contours: list[Array]) -> Array:
    """Contours that do not cross: each one at an even depth is cut up with those directly inside it."""
    outlines = [points[contour] for contour in contours]
    low, high = (np.array([extreme(outline, axis=0) for outline in outlines]) for extreme in (np.min, np.max))
    around = []
    for i, outline in enumerate(outlines):
        boxed = np.flatnonzero(((low <= low[i]) & (high >= high[i])).all(axis=1))
        around.append([j for j in boxed if j != i and _encloses(outlines[j], outline)])
    regions = {i: [contours[i]] for i, outers in enumerate(around) if len(outers) % 2 == 0}
    for i, outers in enumerate(around):
        if i not in regions and (parent := max(outers, key=lambda j: len(around[j]))) in regions:
            regions[int(parent)].append(contours[i])
    triangles = [np.empty(0, np.int64)]
    for rings in regions.values():
        numbers, ends = np.concatenate(rings), np.cumsum([len(ring) for ring in rings], dtype=np.uint32)
        triangles.append(numbers[mapbox_earcut.triangulate_float64(points[numbers], ends)])
    return np.concatenate(triangles).reshape(-1, 3)


def _slab_count(points: Array, following: Array, heights: Array) -> int:
    """How many times in all the edges pass from one of some heights to the next."""
    levels = heights.searchsorted(points[:, 1])
    return int(abs(levels - levels[following]).sum())


def _trapezoids(points: Array, following: Array, heights: Array) -> tuple[Array, Cuts]:
    """Between two heights at which nothing ends or crosses, every other gap between the edges is inside."""
    y0, y1 = points[:, 1], points[following, 1]
    low, high, edges, shares = np.minimum(y0, y1), np.maximum(y0, y1), [np.empty(0, np.int64)], [np.empty(0)]
    for first in range(0, len(heights) - 1, _SLABS):
        some = heights[first : first + _SLABS + 1]
        near = np.flatnonzero((low < some[-1]) & (high > some[0]) & (low < high))
        left, right, bottom, top = _gaps(points[near], points[following[near]], some)
        # Four new points to a trapezoid: lower left, upper left, lower right, upper right.
        sides = near[np.stack([left, left, right, right], axis=1).ravel()]
        edges.append(sides)
        shares.append((np.stack([bottom, top, bottom, top], axis=1).ravel() - y0[sides]) / (y1[sides] - y0[sides]))
    starts = np.concatenate(edges)
    triangles = len(points) + np.arange(0, len(starts), 4)[:, None] + (0, 2, 3, 0, 3, 1)
    return triangles.reshape(-1, 3), Cuts(starts, following[starts], np.concatenate(shares))


def _gaps(starts: Array, ends: Array, heights: Array) -> tuple[Array, Array, Array, Array]:
    """The left and right edge, bottom and top of each inside gap. It goes on up while its edges stay the same."""
    (x0, y0), (x1, y1), bottoms, tops = starts.T, ends.T, heights[:-1, None], heights[1:, None]
    active = (np.minimum(y0, y1) <= bottoms) & (np.maximum(y0, y1) >= tops)
    order = np.where(active, x0 + ((bottoms + tops) / 2 - y0) / (y1 - y0) * (x1 - x0), np.inf).argsort(kind="stable")
    slab, gap = np.nonzero(np.arange(len(starts) // 2) < active.sum(axis=1, keepdims=True) // 2)
    # Numbered so, the pieces of one gap are consecutive, and no two gaps are.
    pieces = np.sort((order[slab, 2 * gap] * len(starts) + order[slab, 2 * gap + 1]) * len(heights) + slab)
    firsts, lasts = pieces[np.diff(pieces, prepend=-2) != 1], pieces[np.diff(pieces, append=-2) != 1]
    left, right = np.divmod(firsts // len(heights), len(starts))
    return left, right, heights[firsts % len(heights)], heights[lasts % len(heights) + 1]
