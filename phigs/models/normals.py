"""Normals for the faces that a file gave none, which keep hard edges hard and the rest smooth."""

import dataclasses

import numpy as np

from phigs.models.model_tree import FLAT, NONE, Indexed, Part
from traversal.geometry.facets import triangulate
from traversal.geometry.normals import cross, largest, normalized, vertex_normals
from traversal.geometry.shape import Kind, Shape
from traversal.values.arrays import Array

_OF_NO_AREA = 0, 0, 1  # the normal of a face that has none
_GRID = 2**20  # steps across a part, within one of which points count as the same


def with_normals(part: Part, crease_angle: float) -> Part:
    """The part with a usable normal at each corner. Its loops must be sound: see `Part.sound`."""
    if part.kind is not Kind.SURFACE or not len(part.corners):
        return part
    if part.normals is None:
        return dataclasses.replace(part, normals=_derive(part, crease_angle))
    rows, numbers = part.normals
    usable = (numbers != NONE) & _usable(rows.take(numbers, axis=0))
    if usable.all():
        return part
    derived = _derive(part, crease_angle)
    mixed = Indexed(np.concatenate([rows, derived.rows]), np.where(usable, numbers, len(rows) + derived.numbers))
    return dataclasses.replace(part, normals=mixed)


def _usable(normals: Array) -> Array:
    size = largest(normals)
    return (size > 1e-30) & (size < 1e30)  # NaN is neither


def _weld(vertices: Array, corners: Array) -> Array:
    """For each corner, the first vertex that stands in its place. Files repeat them at seams, and STL everywhere."""
    if len(vertices) > 2 * len(corners):  # a small part of a large file
        used, corners = np.unique(corners, return_inverse=True)
        return np.asarray(used[_weld(vertices[used], corners)])
    halves = np.nan_to_num(vertices.T.astype(np.float64, order="C"), posinf=0, neginf=0) / 2  # so as not to overflow
    halves -= halves.min(axis=1, keepdims=True)
    x, y, z = np.rint(halves / (halves.max() or 1) * _GRID).astype(np.int64)
    _, first, place = np.unique(x << 42 | y << 21 | z, return_index=True, return_inverse=True)
    welded: Array = first[place][corners]
    # Where small things lie far apart, the grid swallows whole edges. Then only equal points are the same.
    swallowed = np.flatnonzero(welded[1:] == welded[:-1])
    if (
        np.count_nonzero((vertices[corners[swallowed]] != vertices[corners[swallowed + 1]]).any(axis=1))
        > len(corners) / 8
    ):
        _, first, place = np.unique(halves.T, axis=0, return_index=True, return_inverse=True)
        welded = first[place.reshape(-1)][corners]
    return welded


def _flat(part: Part) -> Indexed:
    """The normal of each triangle, at each of its corners."""
    a, b, c = part.vertices.take(part.corners.reshape(-1, 3).T, axis=0).astype(np.float64) / 2
    rows = normalized(cross(normalized(b - a), normalized(c - a)))
    rows[~_usable(rows)] = _OF_NO_AREA
    return Indexed(rows.astype(np.float32).repeat(3, axis=0), np.arange(len(part.corners)))


def _derive(part: Part, crease_angle: float) -> Indexed:
    if crease_angle == 0 and (part.sizes == 3).all():
        return _flat(part)
    vertices, corners = part.vertices, _weld(part.vertices, part.corners)
    face = np.repeat(np.arange(len(part.sizes)), part.sizes)
    if part.smoothing is not None:
        group = np.where(part.smoothing == FLAT, -1 - np.arange(len(part.sizes)), part.smoothing)[face]
        distinct, corners = np.unique(group * len(vertices) + corners, return_inverse=True)
        vertices = vertices[distinct % len(vertices)]

    with np.errstate(all="ignore"):
        cut = triangulate(Shape(Kind.SURFACE, vertices, part.sizes, corners))
        whole = (cut.triangles < len(vertices)).all(axis=1)  # the rest use points where a face crosses itself
        smoothed = vertex_normals(vertices, cut.triangles[whole], crease_angle)
    rows, numbers = smoothed.normals, smoothed.triangles.reshape(-1)
    if cut.facets is not None and cut.normals is not None:
        # A corner takes the normal of its vertex in a triangle of its face, or failing that the face's own.
        keys = (cut.facets[whole, None].astype(np.int64) * len(vertices) + cut.triangles[whole]).reshape(-1)
        keys, numbers, wanted = np.append(keys, NONE), np.append(numbers, NONE), face * len(vertices) + corners
        order = np.argsort(keys)
        found = order.take(np.searchsorted(keys, wanted, sorter=order), mode="clip")
        numbers = np.where(keys[found] == wanted, numbers[found], len(rows) + face)
        rows = np.concatenate([rows, cut.normals], dtype=np.float32, casting="same_kind")
    rows[~_usable(rows)] = _OF_NO_AREA
    return Indexed(rows, numbers)
