"""Sweeps a circle along a path, for `phigs.shapes.tube`."""

import math
from typing import NamedTuple

import numpy as np

from raster.errors import InvalidValueError
from raster.style import Vector
from traversal.geometry.transforms import cross, dot
from traversal.values.arrays import NO_VERTEX, Array
from traversal.values.fields import unit

_CREASE = math.cos(math.radians(40) / 2)  # of half the bend
_LONGEST_MITER = 4  # radii


class Swept(NamedTuple):
    """Quadrilaterals, and the padded triangles of caps."""

    vertices: Array
    normals: Array
    sources: Array  # for each vertex, its point of the path
    faces: Array
    edge_flags: Array


def perpendicular(direction: Vector) -> Vector:
    """Some unit vector at right angles to another."""
    return unit(cross(direction, (0, 0, 1) if abs(direction[2]) < 0.9 else (0, 1, 0)))


def sweep(points: Array, radii: Array, present: Array, sides: int, closed: bool) -> Swept:
    """A tube for each run of points that are `present`."""
    order = np.arange(len(points))
    if closed:  # start after a gap, if there is one, and come back to it
        order = np.roll(order, -int(present.argmin()))
        order, closed = np.append(order, order[0]), bool(present.all())
    pieces = []
    for run in np.split(order, np.flatnonzero(~present[order])):
        run = run[present[run]]
        run = run[np.diff(points[run], axis=0, prepend=np.nan).any(axis=1)]
        if len(run) > 1:
            pieces += _pieces(points[run], radii[run], run, sides, closed)
    if not pieces:
        raise InvalidValueError("path must have two points in a row that differ")
    starts = np.cumsum([0] + [len(piece.vertices) for piece in pieces[:-1]], dtype=np.int32)
    pieces = [
        piece._replace(faces=np.where(piece.faces == NO_VERTEX, NO_VERTEX, piece.faces + start))
        for piece, start in zip(pieces, starts, strict=True)
    ]
    return Swept(*map(np.concatenate, zip(*pieces, strict=True)))


def _lengths(vectors: Array) -> Array:
    return np.sqrt(_dots(vectors, vectors))


def _dots(a: Array, b: Array) -> Array:
    dots: Array = (a * b).sum(axis=-1, keepdims=True)
    return dots


def _carry(before: Array, miters: Array) -> Array:
    """A vector across each segment that arrives at a point. Mirroring it in each miter carries it on untwisted."""
    across = [perpendicular(before[0].tolist())]
    for x, y, z in miters[:-1].tolist():
        (a, b, c), twice = across[-1], 2 * dot(across[-1], (x, y, z))
        across.append((a - twice * x, b - twice * y, c - twice * z))
    return np.array(across)


def _pieces(points: Array, radii: Array, sources: Array, sides: int, closed: bool) -> list[Swept]:
    """The wall of one tube, and its caps. A closed one's last point repeats its first."""
    steps = np.diff(points, axis=0)
    segments = np.hstack([steps, -np.diff(radii)[:, None]]) / _lengths(steps)  # a direction, and how the tube narrows
    arriving = np.concatenate([segments[-1:] if closed else segments[:1], segments])
    leaving = np.concatenate([segments, segments[:1] if closed else segments[-1:]])
    before, after = arriving[:, :3], leaving[:, :3]
    miters = before + after  # the normal of the plane in which two segments meet
    for point in np.flatnonzero(_lengths(miters) < 1e-6):  # the path doubles back
        miters[point] = perpendicular(before[point].tolist())
    miters /= _lengths(miters)

    across = _carry(before, miters)
    beside = np.cross(before, across)
    angles = np.arange(sides) * math.tau / sides
    if closed:  # the way round may have turned the circle, so every segment takes a share of turning it back
        turned = math.atan2(dot(across[-1], beside[0]), dot(across[-1], across[0]))
        angles = angles - np.linspace(0, turned, len(points))[:, None]
    spokes = np.cos(angles)[..., None] * across[:, None] + np.sin(angles)[..., None] * beside[:, None]
    lean, squareness = _dots(spokes, miters[:, None]), _dots(before, miters)
    reach = lean / np.maximum(squareness, 1 / _LONGEST_MITER)[:, None]
    rings = points[:, None] + radii[:, None, None] * (spokes - reach * before[:, None])
    if closed:
        rings[-1] = rings[0]

    # Each point has the normals of the segment that arrives and of the one that leaves, or shares their mean.
    inward = spokes + (arriving[:, 3:] * before)[:, None]
    outward = spokes - 2 * lean * miters[:, None] + (leaving[:, 3:] * after)[:, None]
    creased = squareness[:, 0] < _CREASE
    mean = inward + outward
    normals = np.stack([np.where(creased[:, None, None], own, mean) for own in (inward, outward)], axis=1)
    used = np.column_stack([creased, np.ones_like(creased)])
    used[0], used[-1] = (False, True), (True, False)
    owners = np.nonzero(used)[0]
    normals = normals[used].reshape(-1, 3)

    here = np.flatnonzero(np.diff(owners))[:, None] * sides + np.arange(sides)
    ahead = np.roll(here, -1, axis=1)
    faces = np.stack([here, ahead, ahead + sides, here + sides], axis=-1).reshape(-1, 4).astype(np.int32)
    vertices, flags = rings[owners].reshape(-1, 3), np.ones(faces.shape, bool)
    wall = Swept(vertices, normals / _lengths(normals), sources[owners].repeat(sides), faces, flags)
    ends = () if closed else ((0, rings[0, ::-1], -before[0]), (-1, rings[-1], after[-1]))
    return [wall, *(_cap(ring, points[end], normal, sources[end]) for end, ring, normal in ends if radii[end])]


def _cap(ring: Array, center: Array, normal: Array, source: int) -> Swept:
    sides = len(ring)
    here = np.arange(sides, dtype=np.int32)
    faces = np.column_stack([here, np.roll(here, -1), np.full_like(here, sides), np.full_like(here, NO_VERTEX)])
    flags = np.tile((True, False, False, False), (sides, 1))
    return Swept(np.vstack([ring, center]), np.tile(normal, (sides + 1, 1)), np.full(sides + 1, source), faces, flags)
