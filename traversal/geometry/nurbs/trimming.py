"""Triangles over the part of a grid in the unit square that lies inside an odd number of loops.

The square is sliced into upright slabs wherever an edge of a loop ends or crosses another line. Within a slab the
edges and the grid's rows lie one above another, with trapezoids between them. Trapezoids are joined again within
each cell, and then every corner that lies on a neighbor's side becomes a corner of that neighbor too. So triangles
meet only at whole edges, and no crack opens when they are bent onto a surface.

A point is the complex number u + iv, which NumPy sorts by u and then by v.
"""

from typing import NamedTuple

import numpy as np

from raster.errors import LimitError
from traversal.values.arrays import Array

# Coordinates this close are one. An edge is then upright or at least `SAME` wide, so that the height at which it
# leaves a slab is known to well within `_SAME_HEIGHT`.
SAME, _SAME_HEIGHT = 1e-6, 1e-8
_ROUNDING = 1e-15
_MOST_ROUNDS = 32  # of looking for crossings; each round at least halves those left on an edge
_MOST_CROSSINGS = 20_000_000  # of a line over a slab


class _Crossings(NamedTuple):
    """Each line's way across each slab, from the bottom of the first slab to the top of the last."""

    slab: Array
    line: Array  # the edges of the loops are numbered first, and then the grid's rows
    left: Array  # its height on each side
    right: Array


def triangulate(us: Array, vs: Array, starts: Array, ends: Array) -> tuple[Array, Array]:
    """The points, and counter-clockwise triangles that each lie in one cell, for loops given as their edges."""
    edges = np.stack([starts, ends])
    starts, ends = np.sort(_welded(edges.real, us, SAME) + 1j * _welded(edges.imag, vs, SAME), axis=0)
    sides = np.union1d(us, np.concatenate([starts.real, ends.real]).clip(0, 1))
    crossings = _crossings(sides, vs, starts, ends)
    for _ in range(_MOST_ROUNDS):
        finer = np.union1d(sides, _meetings(sides, crossings))
        if len(finer) == len(sides):
            break
        sides, crossings = finer, _crossings(finer, vs, starts, ends)
    return _triangles(_trapezoids(us, sides, crossings, len(starts)))


def snapped(values: Array, lines: Array, reach: float = SAME) -> Array:
    """Move values that are within reach of a line onto it."""
    nearest = lines[((lines[1:] + lines[:-1]) / 2).searchsorted(values)]
    return np.where(abs(values - nearest) <= reach, nearest, values)


def _welded(values: Array, lines: Array, reach: float) -> Array:
    """Make values that are nearly the same as each other, or as a line, exactly so."""
    distinct, which = np.unique(values, return_inverse=True)
    leads = np.diff(distinct, prepend=-np.inf) > reach
    return snapped(distinct[leads][leads.cumsum() - 1], lines, reach)[which].reshape(values.shape)


def _runs(starts: Array, counts: Array, step: int = 1) -> tuple[Array, Array]:
    """Runs of so many consecutive numbers from each start: which run each number is in, and the numbers."""
    run = np.arange(len(counts)).repeat(counts)
    return run, starts[run] + step * (np.arange(len(run)) - (counts.cumsum() - counts)[run])


def _crossings(sides: Array, vs: Array, starts: Array, ends: Array) -> _Crossings:
    slabs = len(sides) - 1
    first, last = (sides.searchsorted(point.real.clip(0, 1)) for point in (starts, ends))
    if (last - first).sum() + slabs * len(vs) > _MOST_CROSSINGS:
        raise LimitError("the trimming loops are too intricate for so fine a surface; ask for a coarser one")
    edge, slab = _runs(first, last - first)
    a, b = starts[edge], ends[edge]
    share = (sides[np.stack([slab, slab + 1])] - a.real) / (b.real - a.real)
    heights = _welded(a.imag * (1 - share) + b.imag * share, vs, _SAME_HEIGHT)

    # Two edges that run together, as on a bridge to a hole, bound nothing.
    order = np.lexsort((*heights, slab))
    firsts = np.flatnonzero(np.diff(np.vstack([slab, heights])[:, order], prepend=np.inf).any(axis=0))
    kept = order[firsts[np.diff(firsts, append=len(order)) % 2 == 1]]
    edge, slab, heights = edge[kept], slab[kept], heights[:, kept]

    row = np.tile(np.arange(len(vs)), slabs)
    slab, line = np.append(slab, np.arange(slabs).repeat(len(vs))), np.append(edge, len(starts) + row)
    left, right = (np.append(side, vs[row]) for side in heights)
    order = np.lexsort((left + right, slab))
    return _Crossings(slab[order], line[order], left[order], right[order])


def _meetings(sides: Array, crossings: _Crossings) -> Array:
    """The u of each point where a line crosses the next one up."""
    left, right = np.diff(crossings.left), np.diff(crossings.right)
    crossed = (np.diff(crossings.slab) == 0) & (left * right < 0)
    slab, left, right = crossings.slab[1:][crossed], left[crossed], right[crossed]
    return _welded(sides[slab] + np.diff(sides)[slab] * (left / (left - right)), sides, _ROUNDING)


def _trapezoids(us: Array, sides: Array, crossings: _Crossings, edges: int) -> Array:
    """The four corners of each piece of a cell that is inside, counter-clockwise from the lower left."""
    slab, line, left, right = crossings
    inside = np.cumsum(line < edges) % 2 == 1  # above each line; a slab is crossed an even number of times
    middle = (left + right) / 2
    lower = np.flatnonzero(inside[:-1] & (middle[:-1] >= 0) & (middle[1:] <= 1) & (middle[1:] > middle[:-1]))
    lower = lower[np.lexsort((slab[lower], line[lower + 1], line[lower]))]

    # A trapezoid carries on the one before it if it lies between the same lines, in the next slab of the same cell.
    carries_on = (np.diff(line[lower]) == 0) & (np.diff(line[lower + 1]) == 0) & (np.diff(slab[lower]) == 1)
    begins = np.isin(sides, us)[slab[lower]]
    begins[:1] = True
    begins[1:] |= ~carries_on
    first, last = lower[begins], lower[np.roll(begins, -1)]
    u_left, u_right = sides[slab[first]], sides[slab[last] + 1]
    heights = (
        left[first],
        right[last],
        np.maximum(right[last + 1], right[last]),
        np.maximum(left[first + 1], left[first]),
    )
    corners: Array = np.stack([u_left, u_right, u_right, u_left], axis=1) + 1j * np.stack(heights, axis=1)
    return corners


def _triangles(trapezoids: Array) -> tuple[Array, Array]:
    points, corners = np.unique(trapezoids, return_inverse=True)
    corners = corners.reshape(-1, 4)
    by_rows = np.lexsort((points.real, points.imag))
    place_in_rows = by_rows.argsort()

    # The points on an upright side follow each other in `points`, and those on a level side in `by_rows`.
    faces, rings = [], []
    crowded = np.zeros(len(corners), bool)
    for side, step in enumerate((1, 1, -1, -1)):
        start, end = corners[:, side], corners[:, (side + 1) % 4]
        if side % 2:
            counts = abs(end - start)
            face, ring = _runs(start, counts, step)
        else:
            level = points.imag[start] == points.imag[end]
            counts = np.where(level, abs(place_in_rows[end] - place_in_rows[start]), 1)
            face, places = _runs(place_in_rows[start], counts, step)
            ring = by_rows[places]
        faces.append(face)
        rings.append(ring)
        crowded |= counts > 1
    order = np.concatenate(faces).argsort(kind="stable")
    face, ring = np.concatenate(faces)[order], np.concatenate(rings)[order]
    following = np.where(np.diff(face, append=-1) == 0, np.roll(ring, -1), corners[face, 0])

    # A fan from a corner would lay triangles with no area along a crowded side, so those spread from the middle.
    hubs = corners[:, 0].copy()
    hubs[crowded] = len(points) + np.arange(np.count_nonzero(crowded))
    a, b, c, d = trapezoids[crowded].T
    triangles = np.stack([hubs[face], ring, following], axis=1)
    return np.append(points, (a + b + c + d) / 4), triangles[(ring != hubs[face]) & (following != hubs[face])]
