"""The meshes that everyone needs.

Each is one element. The solids are closed, with faces that point outward, and unless they are given points
they are centered on the origin with y as their axis. Normals are those of the true surface, so rims are hard
and the rest is smooth. With edges on, a shape shows its quadrilaterals and the outlines of its caps. A bad size
or count raises `InvalidValueError`.
"""

import itertools
import math
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from phigs.elements.primitives import IndexedPolygons, Mesh, QuadrilateralMesh
from phigs.errors import InvalidValueError
from traversal.geometry import tubes
from traversal.geometry.transforms import cross
from traversal.values import arrays, fields
from traversal.values.arrays import NO_VERTEX, Array
from traversal.values.fields import checked, refuse

__all__ = ["arrow", "box", "cone", "cylinder", "height_field", "sphere", "torus", "tube"]

_MOST_STEPS = 4096
_steps = fields.integer_in(3, _MOST_STEPS)


def box(size: float | ArrayLike = 1.0) -> Mesh:
    """A box of six quadrilaterals. `size` is its length along x, y and z, or one length for a cube.

    >>> box((4, 2, 1)).vertices.max(axis=0).tolist()
    [2.0, 1.0, 0.5]
    """
    lengths = checked("size", _lengths, size)
    top = np.array([(-1, -1, 1), (1, -1, 1), (1, 1, 1), (-1, 1, 1)])
    near = np.array([np.roll(top, turn, axis=1) for turn in (1, 2, 0)])
    corners = np.concatenate([near, -near[:, ::-1]])
    normals = np.repeat(corners.mean(axis=1), 4, axis=0)
    return Mesh(corners.reshape(-1, 3) * lengths / 2, np.arange(24, dtype=np.int32).reshape(6, 4), normals)


def sphere(radius: float = 0.5, *, segments: int = 32, rings: int = 16) -> IndexedPolygons:
    """A sphere of `segments` faces around and `rings` from pole to pole.

    >>> len(sphere(segments=8, rings=4).faces)
    32
    """
    radius = checked("radius", fields.positive, radius)
    angles = np.linspace(0, math.pi, checked("rings", fields.integer_in(2, _MOST_STEPS), rings) + 1)
    normals = np.column_stack([np.sin(angles), -np.cos(angles)])
    normals[-1, 0] = 0
    return _revolve(segments, _Profile(radius * normals, normals))


def cylinder(radius: float = 0.5, height: float = 1.0, *, segments: int = 32) -> IndexedPolygons:
    """A cylinder with both caps, from y = −height / 2 to height / 2."""
    radius, top = checked("radius", fields.positive, radius), checked("height", fields.positive, height) / 2
    rims = (radius, -top), (radius, top)
    return _revolve(segments, _straight((0, -top), rims[0]), _straight(*rims), _straight(rims[1], (0, top)))


def cone(radius: float = 0.5, height: float = 1.0, *, segments: int = 32) -> IndexedPolygons:
    """A cone with its base at y = −height / 2 and its tip at height / 2."""
    radius, top = checked("radius", fields.positive, radius), checked("height", fields.positive, height) / 2
    return _revolve(segments, _straight((0, -top), (radius, -top)), _straight((radius, -top), (0, top)))


def torus(radius: float = 0.375, tube_radius: float = 0.125, *, segments: int = 48, sides: int = 24) -> Mesh:
    """A ring of `segments` × `sides` quadrilaterals. `radius` reaches the middle of the tube."""
    radius = checked("radius", fields.positive, radius)
    if checked("tube_radius", fields.positive, tube_radius) >= radius:
        raise InvalidValueError(f"tube_radius must be less than radius ({radius:g}), not {tube_radius:g}")
    normals = _circle(checked("sides", _steps, sides))
    normals = np.concatenate([normals, normals[:1]])
    ring = _revolve(segments, _Profile(tube_radius * normals + (radius, 0), normals))
    count = sides * segments  # the last circle of vertices repeats the first
    assert ring.normals is not None
    return Mesh(ring.vertices[:count], ring.faces % count, ring.normals[:count])


def arrow(
    start: ArrayLike = (0, 0, 0),
    end: ArrayLike = (0, 1, 0),
    radius: float | None = None,
    *,
    head_radius: float | None = None,
    head_length: float | None = None,
    segments: int = 24,
) -> IndexedPolygons:
    """A round arrow with its tail at `start` and its tip at `end`.

    The shaft's `radius` is by default a fortieth of the length. The head is then 2.5 times as wide, and 2.5
    times its own radius long, or half of the arrow if that is less.

    >>> arrow((1, 0, 0), (1, 0, 5)).vertices[:, 2].max().item()
    5.0
    """
    tail, tip = (np.array((*checked(name, fields.point, at), 0.0)[:3]) for name, at in (("start", start), ("end", end)))
    if not (length := math.dist(tail, tip)):
        raise InvalidValueError(f"an arrow needs a length, but start and end are both {tuple(tail.tolist())}")
    size = fields.optional(fields.positive)
    radius = checked("radius", size, radius) or length / 40
    head_radius = checked("head_radius", size, head_radius) or 2.5 * radius
    head_length = checked("head_length", size, head_length) or min(2.5 * head_radius, length / 2)
    if head_radius <= radius:
        raise InvalidValueError(f"head_radius must be more than radius ({radius:g}), not {head_radius:g}")
    if head_length >= length:
        raise InvalidValueError(f"head_length must be less than the arrow's length ({length:g}), not {head_length:g}")
    neck = length - head_length
    outline = (0, 0), (radius, 0), (radius, neck), (head_radius, neck), (0, length)
    upright = _revolve(segments, *itertools.starmap(_straight, itertools.pairwise(outline)))
    along = fields.unit(tip - tail)
    across = tubes.perpendicular(along)
    axes = np.array([across, along, cross(across, along)])
    assert upright.normals is not None
    vertices, normals = ((rows[:, :, None] * axes).sum(axis=1) for rows in (upright.vertices, upright.normals))
    return upright.replace(vertices=tail + vertices, normals=normals)


def tube(
    path: ArrayLike,
    radius: float | ArrayLike = 0.05,
    *,
    sides: int = 16,
    closed: bool = False,
    colors: ArrayLike | None = None,
) -> IndexedPolygons:
    """A round tube along a `path` of 2D or 3D points, with flat caps, or if `closed` joined to its own start.

    `radius` is one number, or one for each point, and `colors` has a row for each point. The tube does not
    twist, and is mitered at corners: smoothly where the path bends by less than 40°, and creased elsewhere.
    A point that repeats the one before is passed over, and a masked point leaves a gap.

    >>> tube([(0, 0, 0), (0, 0, 3)], radius=0.5).vertices.max(axis=0).tolist()
    [0.5, 0.5, 3.0]
    """
    mask: Any = np.ma.getmaskarray(path) if np.ma.isMaskedArray(path) else None
    points = arrays.in_3d(checked("path", arrays.points(2), path if mask is None else np.ma.filled(path, 0)))
    radii = checked("radius", arrays.floats, radius if _is_several(radius) else [radius])
    if radii.shape not in ((1,), (len(points),)) or (radii < 0).any() or not radii.any():
        raise InvalidValueError(f"radius {refuse(f'a positive number, or one for each point ({len(points)})', radius)}")
    rows = checked("colors", fields.optional(arrays.colors), colors)
    if rows is not None and len(rows) != len(points):
        raise InvalidValueError(f"colors must have one row for each point ({len(points)}), not {len(rows)}")
    present = np.ones(len(points), bool) if mask is None else ~mask.any(axis=1)
    swept = tubes.sweep(
        points.astype(np.float64),
        np.broadcast_to(radii, len(points)),
        present,
        checked("sides", _steps, sides),
        checked("closed", fields.switch, closed),
    )
    own = None if rows is None else rows[swept.sources]
    return IndexedPolygons(swept.vertices, swept.faces, swept.normals, own, edge_flags=swept.edge_flags)


def height_field(
    heights: ArrayLike, x: ArrayLike | None = None, y: ArrayLike | None = None, *, up: str = "y", **surface: Any
) -> QuadrilateralMesh:
    """The surface through a (rows, columns) array of `heights`. One that is masked or NaN leaves a hole.

    `x` gives the place of each column and `y` of each row, by default 0, 1, 2 and so on; they may also be
    grids, as `numpy.meshgrid` makes them. With `up="z"` the points are (x, y, height). With "y" that same
    surface is laid flat for a camera whose up is y, at (x, height, −y). Other keywords, such as `colors`, are
    those of `QuadrilateralMesh`.

    >>> height_field([[0, 1], [2, 3]], x=[10, 20], up="z").points[1, 1].tolist()
    [20.0, 1.0, 3.0]
    """
    height = checked("heights", _heights, heights)
    rows, columns = height.shape
    across = checked("x", _places((columns,), height.shape), np.arange(columns) if x is None else x)
    away = checked("y", _places((rows, 1), height.shape), np.arange(rows) if y is None else y)
    is_z_up = checked("up", fields.one_of("y", "z"), up) == "z"
    points = np.dstack((across, away, height) if is_z_up else (across, height, 0.0 - away))
    return QuadrilateralMesh(np.ma.masked_invalid(points), **surface)


def _heights(value: Any) -> Array:
    """With NaN for what is masked."""
    with suppress(TypeError, ValueError):
        heights: Array = np.ma.filled(np.ma.array(value).astype(float, casting="same_kind"), np.nan)
        if heights.ndim == 2 and min(heights.shape) >= 2:
            return heights
    raise refuse("an array of numbers with at least 2 rows and 2 columns", value)


def _places(line: tuple[int, ...], grid: tuple[int, ...]) -> fields.Check[Array]:
    """A check for the coordinates along one axis of a grid, which have the shape `line` when they are a list."""

    def check(value: Any) -> Array:
        places = arrays.floats(value)
        if places.shape not in (line[:1], grid):
            raise InvalidValueError(f"must have the shape {line[:1]} or {grid}, not {places.shape}")
        return np.broadcast_to(places.reshape(line) if places.ndim == 1 else places, grid)

    return check


def _is_several(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0


def _lengths(size: Any) -> tuple[float, ...]:
    return fields.tuple_of(fields.positive, 3)(size if _is_several(size) else (size,) * 3)


class _Profile(NamedTuple):
    """A smooth curve, as rows of (distance from the axis, y), with the outside on its right."""

    points: Array
    normals: Array


def _straight(start: tuple[float, float], end: tuple[float, float]) -> _Profile:
    out, up, _ = fields.unit((end[1] - start[1], start[0] - end[0], 0))
    return _Profile(np.array([start, end], float), np.array([(out, up)] * 2))


def _circle(steps: int, start: float = 0.0) -> Array:
    angles = (np.arange(steps) + start) * math.tau / steps
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _revolve(segments: int, *profiles: _Profile) -> IndexedPolygons:
    """Sweep curves around the y axis. Where one meets the axis, its faces are triangles."""
    segments = checked("segments", _steps, segments)
    here = np.arange(segments, dtype=np.int32)
    ahead, unused = np.roll(here, -1), np.full_like(here, NO_VERTEX)
    vertices: list[Array] = []
    normals, faces, flags = [], [], []
    for profile in profiles:
        flat = bool((profile.points[:, 1] == profile.points[0, 1]).all())
        for row, ((distance, y), (out, up)) in enumerate(zip(*profile, strict=True)):
            upper = len(vertices) * segments
            lower = upper - segments
            # A tip has no one normal, so each face that meets there has its own, from its middle.
            cosine, sine = _circle(segments, 0.0 if distance else 0.5).T
            vertices.append(np.column_stack([distance * cosine, np.full(segments, y), -distance * sine]) + 0.0)
            normals.append(np.column_stack([out * cosine, np.full(segments, up), -out * sine]))
            if row == 0:
                continue
            if distance and profile.points[row - 1, 0]:
                corners, drawn = (lower + here, lower + ahead, upper + ahead, upper + here), (True,) * 4
            else:
                rim = (upper + ahead, upper + here) if distance else (lower + here, lower + ahead)
                corners, drawn = (
                    (*rim, (lower if distance else upper) + here, unused),
                    (True, not flat, not flat, False),
                )
            faces.append(np.column_stack(corners))
            flags.append(np.tile(drawn, (segments, 1)))
    return IndexedPolygons(
        np.concatenate(vertices), np.concatenate(faces), np.concatenate(normals), edge_flags=np.concatenate(flags)
    )
