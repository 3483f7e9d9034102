"""How the faces of a surface join: the edges that may show in a drawing of it, and the bodies that it is made of.

Faces join where their edges lie in one place, whether or not they share vertices, and whichever way each is wound.
"""

import math
from typing import NamedTuple

import numpy as np

from traversal.geometry import facets
from traversal.geometry.facets import Outline
from traversal.geometry.normals import components, cross, dot
from traversal.geometry.shape import Shape
from traversal.values.arrays import Array

_NEAR = 1e-6  # of a shape's size; points that are closer count as one
_FLAT = 1 - 1e-9  # the cosine of a bend that only rounding has made
_SLIVERS_IN_A_ROW = 3


class _Joints(NamedTuple):
    """The edges of a surface, and for each the one that it lies along."""

    edges: Outline
    partners: Array  # -1 at a boundary, and where more than two faces meet
    opposed: Array  # the partner runs the same way, so its face is wound the other way round
    real: Array  # neither it nor its face has collapsed
    lengths: Array
    areas: Array  # of the faces; these two take the shape's size as 1
    tolerance: float


def features(shape: Shape, crease_angle: float) -> tuple[Outline, Array]:
    """The edges that can be boundaries, creases or silhouettes, and their `neighbors` as `Geometry` takes them.

    A crease is where faces bend by more than `crease_angle` radians.
    """
    joints = _joints(shape)
    edges, partners = joints.edges._replace(normals=_sound_normals(joints)), joints.partners
    beyond = edges.facets[partners]
    cosines = dot(edges.normals.take(edges.facets, 0), edges.normals.take(beyond, 0)) * (1 - 2 * joints.opposed)
    sharp = (partners < 0) | (cosines < min(math.cos(crease_angle), _FLAT))
    neighbors = np.where(sharp, ~edges.facets, np.where(joints.opposed, ~beyond, beyond))
    kept = (joints.real & (sharp | (cosines < _FLAT))).nonzero()[0]
    return edges._replace(segments=edges.segments.take(kept, 0), facets=edges.facets[kept]), neighbors[kept]


def colored_by_body(shape: Shape) -> Shape:
    """The shape with each set of joined faces in one color, which is that of the largest."""
    edges, partners, *_, areas, _ = _joints(shape)
    by_area = (-areas).argsort(kind="stable")
    ranks, joined = by_area.argsort(), partners >= 0
    largest = by_area[components(len(areas), ranks[edges.facets[joined]], ranks[edges.facets[partners[joined]]])[ranks]]
    sources = np.arange(len(shape.vertices))
    sources[edges.segments[:, 0]] = edges.anchors[largest[edges.facets]]
    return shape._replace(
        colors=None if shape.colors is None else shape.colors[sources],
        facet_colors=None if shape.facet_colors is None else shape.facet_colors[largest],
    )


def _joints(shape: Shape) -> _Joints:
    edges = _wound_outline(shape)
    low, high = shape.vertices.min(axis=0).astype(np.float64), shape.vertices.max(axis=0).astype(np.float64)
    size = (high / 2 - low / 2).max() or 1.0
    rounding = np.finfo(np.result_type(shape.vertices, np.float32)).eps * max(-low.min(), high.max()) / size
    points, tolerance = (shape.vertices / 2 - low / 2) / size, max(_NEAR, float(rounding))

    starts, ends = (points.take(column, 0) for column in edges.segments.T)
    steps, firsts = ends - starts, _firsts(edges)
    lengths = np.sqrt(dot(steps, steps))
    turns = np.add.reduceat(cross(starts - points.take(edges.anchors[edges.facets], 0), steps), firsts)
    real = lengths > tolerance
    real &= (np.bincount(edges.facets, real) > 2)[edges.facets]

    partners, opposed = np.full(len(real), -1), np.zeros(len(real), bool)
    for gap in (0.0, tolerance):  # exactly at first, since in a dense mesh all points are near others
        loose = (real & (partners < 0)).nonzero()[0]
        start, end = _places(points, edges.segments.take(loose, 0), gap).T
        one, other = _pairs(np.minimum(start, end) * len(points) + np.maximum(start, end))
        partners[loose[one]], partners[loose[other]] = loose[other], loose[one]
        opposed[loose[one]] = opposed[loose[other]] = start[one] == start[other]
    return _Joints(edges, partners, opposed, real, lengths, np.sqrt(dot(turns, turns)) / 2, tolerance)


def _wound_outline(shape: Shape) -> Outline:
    """With each face's true normal. A normal that was given only says which side is the front."""
    edges = facets.outline(shape._replace(facet_normals=None))
    if shape.facet_normals is not None:
        reverse = dot(shape.facet_normals, edges.normals) < 0
        rows = reverse[edges.facets]
        edges.normals[reverse], edges.segments[rows] = -edges.normals[reverse], edges.segments[rows, ::-1]
    return edges


def _firsts(edges: Outline) -> Array:
    """The first edge of each face."""
    return np.flatnonzero(np.diff(edges.facets, prepend=-1))


def _ranks(values: Array, gap: float = 0) -> Array:
    """Numbers from 0, which values share if no more than `gap` parts them."""
    order, ranks = values.argsort(), np.zeros(len(values), np.int64)
    ranks[order[1:]] = (np.diff(values[order]) > gap).cumsum()
    return ranks


def _places(points: Array, vertices: Array, gap: float) -> Array:
    """In place of each vertex number, one that it shares with those that lie in the same place."""
    used = np.zeros(len(points), bool)
    used[vertices] = True
    x, y, z = (_ranks(column[used], gap) for column in points.T)
    places: Array = _ranks(_ranks(x * len(points) + y) * len(points) + z)[(used.cumsum() - 1)[vertices]]
    return places


def _pairs(keys: Array) -> tuple[Array, Array]:
    """The two places of each key that occurs exactly twice."""
    order = keys.argsort()
    same = np.pad(np.diff(keys[order]) == 0, 1)
    firsts = (same[1:-1] & ~same[:-2] & ~same[2:]).nonzero()[0]
    return order[firsts], order[firsts + 1]


def _sound_normals(joints: _Joints) -> Array:
    """The normal of a sliver is only rounding error, so it takes that of the face along its longest edge."""
    (_, owners, normals, _), partners = joints.edges, joints.partners
    longest = np.maximum.reduceat(joints.lengths, _firsts(joints.edges))
    thin = 2 * joints.areas < joints.tolerance * longest
    rows = (thin[owners] & (joints.lengths == longest[owners]) & (partners >= 0)).nonzero()[0]
    for _ in range(_SLIVERS_IN_A_ROW):
        normals[owners[rows]] = normals[owners[partners[rows]]] * (1 - 2 * joints.opposed[rows, None])
    return normals
