"""Normals for geometry that came without them."""

from typing import NamedTuple

import numpy as np

from traversal.values.arrays import Array

CHUNK = 1 << 15  # rows at a time, which bounds the temporary arrays
_CACHED = 1 << 12  # triangles whose temporary arrays stay in the processor's cache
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
    chunks = [slice(start, start + _CACHED) for start in range(0, len(triangles), _CACHED)]
    facing, angles = np.empty((3, len(triangles)), np.float32), np.empty((len(triangles), 3), np.float32)
    sums = np.zeros((3, len(vertices)))
    for chunk in chunks:
        corners = np.array(vertices.take(triangles[chunk].T, 0).transpose(2, 0, 1), np.float64, order="C")
        x, y, z = edges = _unit(corners[:, _NEXT] - corners)
        facing[:, chunk] = _unit(np.array([a[0] * b[1] - b[0] * a[1] for a, b in ((y, z), (z, x), (x, y))]))
        angles[chunk] = np.arccos(np.clip(-_dot(edges, edges[:, _PREVIOUS]), -1, 1)).T
        _accumulate(sums, triangles[chunk], facing[:, chunk, None] * angles[chunk])
    normals = _unit(sums).astype(np.float32)

    # No crease can meet a vertex whose triangles all lie within half the angle of their mean.
    doubtful = np.zeros(len(vertices), bool)
    for chunk in chunks:
        apart = _dot(normals.take(triangles[chunk].T, 1), facing[:, None, chunk]) < np.cos(crease_angle / 2)
        doubtful[triangles[chunk].T[apart]] = True
    if not doubtful.any():
        return Smoothed(None, triangles, np.ascontiguousarray(normals.T))

    places = np.flatnonzero(doubtful.take(triangles))  # among all the corners
    facing = facing.take(places // 3, 1)
    labels = _fans(triangles.reshape(-1), places, facing, np.cos(crease_angle))
    leads = labels == np.arange(len(labels))
    fan, owners = (np.cumsum(leads) - 1)[labels], triangles.take(places[leads]).astype(np.int64)
    first = np.full(len(vertices), len(owners))  # each vertex stays with its first fan
    np.minimum.at(first, owners, np.arange(len(owners)))
    is_extra = first[owners] != np.arange(len(owners))
    numbers = np.where(is_extra, len(vertices) + np.cumsum(is_extra) - 1, owners)
    sums = np.zeros((3, len(owners)))
    _accumulate(sums, fan, facing * angles.take(places))

    sources = np.concatenate([np.arange(len(vertices)), owners[is_extra]])
    normals = normals.T.take(sources, 0)
    normals[numbers] = _unit(sums).T
    triangles = triangles.astype(np.int32, order="C")
    triangles.reshape(-1)[places] = numbers[fan]
    return Smoothed(sources, triangles, normals)


# These take vectors with x, y and z along the first axis, where NumPy is several times faster than on rows of three.


def _dot(a: Array, b: Array) -> Array:
    total: Array = a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
    return total


def _unit(vectors: Array) -> Array:
    """As `normalized`, in place."""
    vectors /= abs(vectors).max(axis=0, initial=_TINY)
    vectors /= np.maximum(np.sqrt(_dot(vectors, vectors)), _TINY)
    return vectors


def _accumulate(sums: Array, where: Array, vectors: Array) -> None:
    places = where.astype(np.intp).ravel()
    for total, terms in zip(sums, vectors, strict=True):
        np.add.at(total, places, terms.astype(np.float64).ravel())


def _fans(corners: Array, places: Array, facing: Array, least_cosine: float) -> Array:
    """Label the corners at `places`: those joined around a vertex by smooth edges take the first one's number."""
    vertex, corner = corners.take(places).astype(np.int64) << 32, places % 3
    edges = np.concatenate(
        [vertex | corners.take(places - corner + step[corner]).astype(np.int64) for step in (_NEXT, _PREVIOUS)]
    )
    order = np.argsort(edges, kind="stable")
    shared = np.flatnonzero(np.diff(edges.take(order)) == 0)
    a, b = order[shared] % len(vertex), order[shared + 1] % len(vertex)
    smooth = _dot(facing.take(a, 1), facing.take(b, 1)) > least_cosine + 1e-6
    return components(len(vertex), a[smooth], b[smooth])


def components(count: int, a: Array, b: Array) -> Array:
    """For each of `count` nodes, the least one that links from `a` to `b` connect it with."""
    labels = np.arange(count)
    while (apart := labels[a] != labels[b]).any():
        first, second = labels[a[apart]], labels[b[apart]]
        np.minimum.at(labels, np.maximum(first, second), np.minimum(first, second))
        while ((shorter := labels[labels]) != labels).any():
            labels = shorter
    return labels
