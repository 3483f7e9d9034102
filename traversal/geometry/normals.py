"""Normals for geometry that came without them."""

from typing import NamedTuple

import numpy as np

from traversal.values.arrays import Array

CHUNK = 1 << 15  # rows at a time, which bounds the temporary arrays
_NEXT, _PREVIOUS = np.array([1, 2, 0]), np.array([2, 0, 1])
_TINY = np.finfo(np.float64).tiny


def cross(a: Array, b: Array) -> Array:
    """`np.cross` of rows, without its set-up time, which is most of the work for a small shape."""
    product: Array = a.take(_NEXT, -1) * b.take(_PREVIOUS, -1) - a.take(_PREVIOUS, -1) * b.take(_NEXT, -1)
    return product


def dot(a: Array, b: Array) -> Array:
    """Dot products of rows, summed in an order that no processor or array length changes."""
    terms = a * b
    total: Array = terms[..., 0] + terms[..., 1] + terms[..., 2]
    return total


def largest(rows: Array) -> Array:
    """The largest magnitude in each row, and never zero."""
    size = np.abs(rows)
    result: Array = np.maximum(np.maximum(size[..., 0], size[..., 1]), np.maximum(size[..., 2], _TINY, dtype=float))
    return result


def normalized(rows: Array) -> Array:
    """Rows scaled to length 1, however long or short they are. A zero row stays zero."""
    rows = rows / largest(rows)[..., None]
    unit: Array = rows / np.maximum(np.sqrt(dot(rows, rows)), _TINY)[..., None]
    return unit


class Smoothed(NamedTuple):
    """A mesh whose vertices have been split along its creases. The old vertices keep their numbers."""

    sources: Array | None  # the old vertex that each vertex is a copy of; None if nothing was split
    triangles: Array
    normals: Array


def vertex_normals(vertices: Array, triangles: Array, crease_angle: float) -> Smoothed:
    """Normals that are smooth across each shared edge that bends by less than `crease_angle` radians.

    A triangle counts at a vertex by its angle there, so the way that faces were cut up does not matter.
    """
    chunks = [slice(start, start + CHUNK) for start in range(0, len(triangles), CHUNK)]
    facing, angles = np.empty((2, len(triangles), 3), np.float32)
    sums = np.zeros((3, len(vertices)))
    for chunk in chunks:
        corners = vertices.take(triangles[chunk], 0).astype(np.float64, copy=False)
        edges = normalized(corners.take(_NEXT, 1) - corners)
        facing[chunk] = normalized(cross(edges[:, 0], edges[:, 1]))
        angles[chunk] = np.arccos(np.clip(-dot(edges, edges.take(_PREVIOUS, 1)), -1, 1))
        _accumulate(sums, triangles[chunk], facing[chunk, None] * angles[chunk, :, None])
    normals = np.empty((len(vertices), 3), np.float32)
    for start in range(0, len(vertices), CHUNK):
        normals[start : start + CHUNK] = normalized(sums.T[start : start + CHUNK])

    # No crease can meet a vertex whose triangles all lie within half the angle of their mean.
    doubtful = np.zeros(len(vertices), bool)
    for chunk in chunks:
        apart = dot(normals.take(triangles[chunk], 0), facing[chunk, None]) < np.cos(crease_angle / 2)
        doubtful[triangles[chunk][apart]] = True
    if not doubtful.any():
        return Smoothed(None, triangles, normals)

    triangle, corner = np.nonzero(doubtful[triangles])
    fan = _fans(triangles, triangle, corner, facing, np.cos(crease_angle))
    leaders, fan = np.unique(fan, return_inverse=True)
    owners = triangles[triangle[leaders], corner[leaders]].astype(np.int64)
    is_extra = np.ones(len(owners), bool)
    is_extra[np.unique(owners, return_index=True)[1]] = False
    numbers = np.where(is_extra, len(vertices) + np.cumsum(is_extra) - 1, owners)
    sums = np.zeros((3, len(owners)))
    _accumulate(sums, fan, facing[triangle] * angles[triangle, corner, None])

    sources = np.concatenate([np.arange(len(vertices)), owners[is_extra]])
    normals = normals[sources]
    normals[numbers] = normalized(sums.T)
    triangles = triangles.astype(np.int32)
    triangles[triangle, corner] = numbers[fan]
    return Smoothed(sources, triangles, normals)


def _accumulate(sums: Array, where: Array, vectors: Array) -> None:
    for axis in range(3):
        np.add.at(sums[axis], where.ravel(), vectors[..., axis].ravel().astype(np.float64))


def _fans(triangles: Array, triangle: Array, corner: Array, facing: Array, least_cosine: float) -> Array:
    """Label the given corners, so that those joined around a vertex by smooth edges share a label."""
    vertex = triangles[triangle, corner].astype(np.int64) << 32
    edges = np.concatenate([vertex | triangles[triangle, step[corner]].astype(np.int64) for step in (_NEXT, _PREVIOUS)])
    order = np.argsort(edges, kind="stable")
    shared = np.flatnonzero(edges[order[1:]] == edges[order[:-1]])
    a, b = order[shared] % len(vertex), order[shared + 1] % len(vertex)
    smooth = dot(facing[triangle[a]], facing[triangle[b]]) > least_cosine + 1e-6
    a, b = a[smooth], b[smooth]
    labels = np.arange(len(vertex))
    while (apart := labels[a] != labels[b]).any():
        first, second = labels[a[apart]], labels[b[apart]]
        np.minimum.at(labels, np.maximum(first, second), np.minimum(first, second))
        while ((shorter := labels[labels]) != labels).any():
            labels = shorter
    return labels
