"""The `Shape` of a NURBS curve or surface."""

import math
from collections.abc import Callable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from traversal.geometry.normals import cross, dot, normalized
from traversal.geometry.nurbs import approximation, trimming
from traversal.geometry.nurbs.approximation import Criterion
from traversal.geometry.nurbs.splines import Axis, Basis, Spline
from traversal.geometry.shape import Kind, Shape, equal_loops
from traversal.values.arrays import Array, in_3d

_SQUARE = np.array([0, 1, 1 + 1j, 1j])
_TRIM_SHARE = 1 / 4  # of a surface's deviation, by which its trimming curves may stray along it
_NUDGE = 1e-7  # off a pole, to where the normal is defined


class Trim(NamedTuple):
    """A curve in a surface's unit square of parameters."""

    curve: Spline
    is_edge: bool


def curve_shape(curve: Spline, method: str | int, value: float, values: Mapping[str, Array]) -> Shape:
    """`values` are further fields of the shape, with a row for each control point."""
    unit, span = _at_unit_size(curve)
    basis, loops = _polylines(unit, approximation.criterion(method, [value], span))
    blended = _blended(curve, values, lambda spline: spline.on_grid([basis]))
    return Shape(Kind.LINE, in_3d(curve.on_grid([basis])), loops, **blended)


def surface_shape(
    surface: Spline,
    loops: Sequence[Sequence[Trim]],
    method: str | int,
    limits: Sequence[float],
    isoparametric: tuple[Sequence[int], str],
    values: Mapping[str, Array],
) -> Shape:
    unit, span = _at_unit_size(surface)
    wanted = approximation.criterion(method, limits, span)
    grid = approximation.cuts(unit, wanted)
    counts, placement = isoparametric
    ruled = [
        trimming.snapped(_isoparametric_values(axis, count, placement), cuts)
        for axis, count, cuts in zip(surface.axes, counts, grid, strict=True)
    ]
    us, vs = map(np.union1d, grid, ruled)
    approximation.check_pieces((len(us) - 1) * (len(vs) - 1))

    starts, ends, is_edge = _trim_edges(unit, grid, loops, wanted)
    points, triangles = trimming.triangulate(us, vs, starts, ends)
    sources, corners, from_below = _split_at_creases(surface.axes, points, triangles)
    parameters = np.array([points.real, points.imag])[:, sources]
    u, v = map(Axis.basis, surface.axes, parameters, from_below)
    vertices, normals = surface.at(u, v), _normals(unit, parameters, from_below, u, v)
    blended = _blended(surface, values, lambda spline: spline.at(u, v))
    blended.setdefault("texture_coordinates", parameters.T.copy())
    return Shape(
        Kind.SURFACE,
        vertices,
        equal_loops(len(triangles), 3),
        corners,
        normals,
        edge_flags=_edge_flags(points, triangles, starts[~is_edge], ends[~is_edge]),
        lead=_isoparametric_lines(ruled, points, triangles, sources, vertices, normals),
        **blended,
    )


def _blended(spline: Spline, values: Mapping[str, Array], evaluate: Callable[[Spline], Array]) -> dict[str, Any]:
    with np.errstate(all="ignore"):  # data may be infinite or missing
        return {name: evaluate(spline._replace(points=rows)) for name, rows in values.items()}


def _at_unit_size(spline: Spline) -> tuple[Spline, float]:
    """A copy to take measurements on, near the origin and with a span of 1, and the span of the original."""
    rows = spline.points.reshape(-1, spline.points.shape[-1]) / 4  # so that no difference overflows
    span = math.hypot(*np.ptp(rows, axis=0).tolist()) or 1.0
    return spline._replace(points=((rows - rows[0]) / span).reshape(spline.points.shape)), span * 4


def _polylines(curve: Spline, wanted: Criterion) -> tuple[Basis, Array]:
    """Where to take a curve's points, and how many each line has. A knot that comes `order` times starts a new line."""
    [axis], [cuts] = curve.axes, approximation.cuts(curve, wanted)
    at = np.sort(np.append(cuts, axis.breaks(axis.order)))
    last = np.diff(at, append=1) == 0
    return axis.basis(at, last), np.diff(np.flatnonzero(last), prepend=-1)


def _trim_edges(
    surface: Spline, grid: Sequence[Array], loops: Sequence[Sequence[Trim]], wanted: Criterion
) -> tuple[Array, Array, Array]:
    """The starts and ends of the straight edges that stand for the loops, and whether each is drawn as an edge."""
    if not loops:
        return _SQUARE, np.roll(_SQUARE, -1), np.ones(4, bool)
    # A curve is measured with each parameter stretched by the most that the surface stretches it.
    nodes = surface.on_grid([axis.basis(cuts) for axis, cuts in zip(surface.axes, grid, strict=True)])
    steps = np.diff(nodes, axis=0), np.diff(nodes, axis=1).swapaxes(0, 1)
    stretch = [(np.sqrt(dot(step, step)).T / np.diff(cuts)).max() for step, cuts in zip(steps, grid, strict=True)]
    limit = max(wanted.limits) if wanted.measure == "constant" else min(wanted.limits)
    along = Criterion(wanted.measure, (limit * (_TRIM_SHARE if wanted.measure == "deviation" else 1),))

    starts, ends, is_edge = [], [], []
    for loop in loops:
        lines = [
            curve.on_grid([_polylines(curve._replace(points=curve.points * stretch), along)[0]]) for curve, _ in loop
        ]
        u, v = np.concatenate(lines).T
        starts.append(u + 1j * v)
        ends.append(np.roll(starts[-1], -1))  # which closes any gap between one curve and the next
        is_edge.append(np.repeat([trim.is_edge for trim in loop], [len(line) for line in lines]))
    return np.concatenate(starts), np.concatenate(ends), np.concatenate(is_edge)


def _split_at_creases(axes: Sequence[Axis], points: Array, triangles: Array) -> tuple[Array, Array, Array]:
    """A surface may fold along a knot that is repeated enough, so a point there is one vertex for each side.

    Gives the point of each vertex, the vertex of each corner, and on each axis whether a vertex is on the lower side.
    """
    keys = triangles * 4
    for bit, axis, at in zip((1, 2), axes, (points.real, points.imag), strict=True):
        on_a_crease = np.isin(at, axis.breaks(axis.order - 1))[triangles]
        keys += bit * (on_a_crease & (at[triangles] > at[triangles].min(axis=1, keepdims=True)))
    keys, corners = np.unique(keys, return_inverse=True)
    return keys // 4, corners.ravel().astype(np.int32), np.array([keys & 1 > 0, keys & 2 > 0])


def _normals(surface: Spline, parameters: Array, from_below: Array, u: Basis, v: Basis) -> Array:
    along_u, along_v = surface.tangents(u, v)
    normals = cross(along_u, along_v)
    pole = np.sqrt(dot(normals, normals)) <= 1e-10 * (dot(along_u, along_u) + dot(along_v, along_v))
    if pole.any():
        at = parameters[:, pole]
        nearby = (at + np.where(from_below[:, pole] | (at > 1 - _NUDGE), -_NUDGE, _NUDGE)).clip(0, 1)
        normals[pole] = cross(*surface.tangents(*map(Axis.basis, surface.axes, nearby)))
    return np.where(normals.any(axis=1, keepdims=True), normalized(normals), (0.0, 0.0, 1.0))


def _edge_flags(points: Array, triangles: Array, hidden_starts: Array, hidden_ends: Array) -> Array:
    """The edges that belong to one triangle only, unless they lie along a hidden edge of a loop."""
    start, end = triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()
    flags = np.isin(start * len(points) + end, end * len(points) + start, assume_unique=True, invert=True)
    border = np.flatnonzero(flags)
    middles = (points[start[border]] + points[end[border]]) / 2
    moves = hidden_starts != hidden_ends
    for origin, step in zip(hidden_starts[moves], (hidden_ends - hidden_starts)[moves], strict=True):
        nearest = origin + step * ((middles - origin) / step).real.clip(0, 1)
        flags[border[abs(middles - nearest) < 4 * trimming.SAME]] = False
    return flags


def _isoparametric_values(axis: Axis, count: int, placement: str) -> Array:
    if placement == "uniform" and not count:
        return np.empty(0)
    ends = np.array([0.0, 1.0]) if placement == "uniform" else axis.spans()
    approximation.check_pieces((count + 1) * (len(ends) - 1))
    return approximation.divided(ends, count + 1)


def _isoparametric_lines(
    ruled: Sequence[Array], points: Array, triangles: Array, sources: Array, vertices: Array, normals: Array
) -> Shape | None:
    """The edges of the triangles that lie on those values. With normals, the surface they lie in cannot hide them."""
    if not any(map(len, ruled)):
        return None
    edges = np.stack([triangles.ravel(), np.roll(triangles, -1, axis=1).ravel()], axis=1)
    found = []
    for values, across, along in zip(ruled, (points.real, points.imag), (points.imag, points.real), strict=True):
        on_a_line = edges[np.isin(across, values)[edges[:, 0]] & (across[edges[:, 0]] == across[edges[:, 1]])]
        ordered = np.unique(np.take_along_axis(on_a_line, along[on_a_line].argsort(axis=1), 1), axis=0)
        found.append(ordered[across[ordered[:, 0]].argsort(kind="stable")])
    segments = np.concatenate(found)
    if not len(segments):
        return None
    last = np.append(segments[1:, 0] != segments[:-1, 1], True)
    path = segments[np.stack([np.ones_like(last), last], axis=1)]
    facing = np.add.reduceat(normals, sources.searchsorted(np.arange(len(points))))
    return Shape(
        Kind.LINE,
        vertices[sources.searchsorted(path)],
        np.diff(np.flatnonzero(last), prepend=-1) + 1,
        facet_normals=normalized(facing[segments[:, 0]] + facing[segments[:, 1]]),
    )
