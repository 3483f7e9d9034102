"""Where to cut a spline, so that straight pieces between the cuts are as good as a PHIGS PLUS criterion asks."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from raster.errors import LimitError
from traversal.geometry.nurbs.splines import Axis, Basis, Spline
from traversal.values.arrays import Array

METHODS = {
    1: "default",
    2: "constant",
    3: "size",
    4: "size-npc",
    5: "size-device",
    6: "deviation",
    7: "deviation-npc",
    8: "deviation-device",
    9: "relative",
    10: "relative-npc",
    11: "relative-device",
}
MAX_PIECES = 1_000_000  # segments of a curve, or cells of a surface

_PIXELS = 1024  # across the primitive, for the criteria in device coordinates
_USUAL_QUALITY = 0.5
_MARGIN = 1.05  # on an error, which is estimated from a few points
_SPARE = 1.1  # on the number of parts that a piece is cut into, so that few need cutting again
_NARROWEST = 1e-12  # of a parameter's range; cutting a narrower piece would only meet rounding error
_THIRDS = np.arange(4) / 3
_AT_ONCE = 1 << 11  # cells measured, which bounds the temporary arrays


class Criterion(NamedTuple):
    """What each piece must keep to along each axis. Lengths are shares of the primitive's span."""

    measure: Literal["constant", "size", "deviation"]
    limits: tuple[float, ...]


def criterion(method: str | int, values: Sequence[float], span: float) -> Criterion:
    """`span` is the diagonal of the box around the control points. As PHIGS says, an unknown method means 1.

    A shape does not depend on the view, so criteria in NPC and in pixels take the primitive to fill it.
    """
    measure, _, space = str(method).partition("-")
    unit = {"": span, "npc": 1, "device": _PIXELS}.get(space, 1)
    if measure == "constant":
        return Criterion("constant", tuple(values))
    if measure == "size":
        return Criterion("size", tuple(value / unit for value in values))
    if measure == "deviation":
        return Criterion("deviation", (min(values) / unit,) * len(values))
    quality = min(max(values[0], 0), 1) if measure == "relative" else _USUAL_QUALITY
    return Criterion("deviation", (10 ** (-2 - 2 * quality),) * len(values))


def cuts(spline: Spline, wanted: Criterion) -> list[Array]:
    """The parameter values on each axis, the knots among them. A surface is cut into a grid, so it has no cracks."""
    grid = [axis.spans() for axis in spline.axes]
    if wanted.measure == "constant":
        return _divided(grid, [max(limit // 1, 0) + 1 for limit in wanted.limits])
    # A piece must be short enough to bend only once before a few points can say how much it bends.
    grid = _divided(grid, [axis.order - 1 for axis in spline.axes])
    while True:
        excess = [
            found * (np.diff(ends) > _NARROWEST) * _MARGIN / max(limit, 1e-100)
            for found, ends, limit in zip(_measured(spline, grid, wanted.measure), grid, wanted.limits, strict=True)
        ]
        if not any((each > 1).any() for each in excess):
            return grid
        # Halving a piece halves its size, and quarters its deviation.
        counts = excess if wanted.measure == "size" else map(np.sqrt, excess)
        grid = _divided(grid, [np.where(each > 1, np.ceil(each * _SPARE), 1) for each in counts])


def divided(ends: Array, counts: Array | float) -> Array:
    """Cut each interval into so many equal parts."""
    counts = np.broadcast_to(counts, len(ends) - 1).astype(np.int64)
    interval = np.arange(len(counts)).repeat(counts)
    steps = np.arange(len(interval)) - (counts.cumsum() - counts)[interval]
    return np.append(ends[interval] + np.diff(ends)[interval] * (steps / counts[interval]), ends[-1])


def check_pieces(count: float) -> None:
    if count > MAX_PIECES:
        raise LimitError(f"a curve or surface would be cut into over {MAX_PIECES:,} pieces; ask for a coarser one")


def _divided(grid: Sequence[Array], counts: Sequence[Array | float]) -> list[Array]:
    parts = [np.broadcast_to(np.maximum(count, 1), len(ends) - 1) for ends, count in zip(grid, counts, strict=True)]
    check_pieces(math.prod(float(each.clip(max=MAX_PIECES + 1).sum()) for each in parts))
    return [divided(ends, each) for ends, each in zip(grid, parts, strict=True)]


def _measured(spline: Spline, grid: Sequence[Array], measure: str) -> list[Array]:
    """For each interval of each axis, the worst size or deviation of the pieces over it."""
    first, *others = spline.axes
    across = [_samples(axis, ends) for axis, ends in zip(others, grid[1:], strict=True)]
    columns = len(grid[1]) - 1 if others else 1
    step, blocks = _AT_ONCE // columns + 1, []
    for start in range(0, len(grid[0]) - 1, step):
        ends = grid[0][start : start + step + 1]
        points = spline.on_grid([_samples(first, ends), *across])
        cells = points.reshape(len(ends) - 1, len(_THIRDS), columns, -1, points.shape[-1])
        blocks.append(_sizes(cells) if measure == "size" else _deviations(cells))
    along_u, along_v = np.concatenate(blocks, axis=1)
    return [along_u.max(axis=1), along_v.max(axis=0)][: len(grid)]


def _samples(axis: Axis, ends: Array) -> Basis:
    at = ends[:-1, None] + np.diff(ends)[:, None] * _THIRDS
    at[:, -1] = ends[1:]
    return axis.basis(at.ravel(), np.tile(_THIRDS == 1, len(at)))


def _longest(vectors: Array) -> Array:
    """In each cell of a (cells, samples, cells, samples, coordinates) array."""
    squares = sum(vectors[..., k] * vectors[..., k] for k in range(vectors.shape[-1]))
    longest: Array = np.sqrt(np.max(squares, axis=(1, 3), initial=0))
    return longest


def _sizes(cells: Array) -> Array:
    return np.array([3 * _longest(np.diff(cells, axis=axis)) for axis in (1, 3)])


def _deviations(cells: Array) -> Array:
    """A triangle in a cell du by dv is within (|Suu| du² + 2 |Suv| du dv + |Svv| dv²) / 8 of the surface.

    That is at most the larger of the two results, each of which is twice one axis's share of the sum.
    """
    bend_u, bend_v = (9 / 8 * _longest(np.diff(cells, 2, axis)) for axis in (1, 3))
    twist = 9 / 8 * _longest(np.diff(np.diff(cells, axis=1), axis=3))
    is_surface = cells.shape[3] > 1
    return np.array([bend_u + twist, bend_v + twist]) * (2 if is_surface else 1)
