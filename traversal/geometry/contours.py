"""Triangles for a flat face of any outline, filled by the odd-even rule."""

import itertools
from typing import NamedTuple

import mapbox_earcut
import numpy as np

from traversal.values.arrays import Array

_MOST_TESTED = 1000  # points; testing for crossed edges is quadratic, so longer outlines are trusted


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
    """Counter-clockwise triangles over 2D contours. Edges that cross or touch need new points, after the old."""
    contours = np.split(np.arange(len(points)), np.cumsum(loops)[:-1])
    following = np.concatenate([np.roll(contour, -1) for contour in contours])
    moves = (points != points[following]).any(axis=1)
    crossings = _meeting_heights(points[moves], points[following[moves]]) if len(points) <= _MOST_TESTED else None
    cuts = None
    if crossings is not None:
        triangles, cuts = _trapezoids(points, following, crossings)
        points = cuts.appended_to(points)
    else:
        triangles = _ears(points, contours)
    a, b, c = points[triangles.T]
    return np.where((_turn(b - a, c - a) < 0)[:, None], triangles[:, ::-1], triangles), cuts


def _turn(a: Array, b: Array) -> Array:
    turn: Array = a[..., 0] * b[..., 1] - a[..., 1] * b[..., 0]
    return turn


def _meeting_heights(starts: Array, ends: Array) -> Array | None:
    """The y of each point where two edges cross, or None if edges meet only where one follows another."""
    edges, offsets = ends - starts, starts - starts[:, None]
    before, after = _turn(edges[:, None], offsets), _turn(edges[:, None], ends - starts[:, None])
    straddles = before * after < -1e-24
    line, edge = np.nonzero(np.triu(straddles & straddles.T))
    on_edge = (abs(before) < 1e-12) & (np.einsum("ijk,ijk->ij", offsets, starts - ends[:, None]) <= 0)
    if not len(line) and on_edge.sum() <= 2 * len(edges):  # every edge has its own two ends on it
        return None
    shares = before[line, edge] / (before[line, edge] - after[line, edge])
    heights: Array = starts[edge, 1] + shares * edges[edge, 1]
    return heights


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


def _trapezoids(points: Array, following: Array, crossings: Array) -> tuple[Array, Cuts]:
    """Between two heights at which nothing ends or crosses, every other gap between the edges is inside."""
    (x0, y0), (x1, y1) = points.T, points[following].T
    edges, shares = [np.empty(0, np.int64)], [np.empty(0)]
    for bottom, top in itertools.pairwise(np.unique(np.concatenate([y0, crossings]))):
        active = np.flatnonzero((np.minimum(y0, y1) <= bottom) & (np.maximum(y0, y1) >= top))
        share = (np.array([bottom, top]) - y0[active, None]) / (y1 - y0)[active, None]
        order = np.argsort(x0[active] + share.mean(axis=1) * (x1 - x0)[active])
        edges.append(active[order].repeat(2))
        shares.append(share[order].ravel())
    starts = np.concatenate(edges)
    # Four new points to a trapezoid: lower left, upper left, lower right, upper right.
    triangles = len(points) + np.arange(0, len(starts), 4)[:, None] + (0, 2, 3, 0, 3, 1)
    return triangles.reshape(-1, 3), Cuts(starts, following[starts], np.concatenate(shares))
