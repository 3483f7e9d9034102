"""The meshes that everyone needs.

Each is one closed element, centered on the origin with y as its axis, whose faces point outward. Normals
are those of the true surface, so rims are hard and the rest is smooth. With edges on, a shape shows its
quadrilaterals and the outlines of its caps. A bad size or count raises `InvalidValueError`.
"""

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from phigs.elements.primitives import IndexedPolygons, Mesh
from phigs.errors import InvalidValueError
from traversal.values import fields
from traversal.values.arrays import NO_VERTEX, Array
from traversal.values.fields import checked

__all__ = ["box", "cone", "cylinder", "sphere", "torus"]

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


def _lengths(size: Any) -> tuple[float, ...]:
    several = isinstance(size, Iterable) and not isinstance(size, str) and getattr(size, "ndim", 1) > 0
    return fields.tuple_of(fields.positive, 3)(size if several else (size,) * 3)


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
