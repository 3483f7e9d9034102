"""The faces of a surface: their normals, triangles and outlines."""

from typing import NamedTuple

import numpy as np

from traversal.geometry import contours
from traversal.geometry.contours import Cuts
from traversal.geometry.normals import cross, dot, largest, normalized
from traversal.geometry.shape import Shape
from traversal.values.arrays import Array


class Triangulation(NamedTuple):
    """Triangles in the order of their facets. Where `facets` is None, each triangle is its own."""

    triangles: Array
    facets: Array | None = None
    normals: Array | None = None  # of the facets
    anchors: Array | None = None  # each facet's first vertex
    cuts: Cuts | None = None  # vertices to add, where the edges of a face cross


class Outline(NamedTuple):
    """The edge that leaves each corner."""

    segments: Array
    facets: Array
    normals: Array
    anchors: Array


class _Corners:
    """Every corner of a shape, with the fan of triangles that spreads from the start of its loop."""

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        self.vertex = shape.corner_vertices()
        self.sizes = np.asarray(shape.loops, np.int32)
        ends = self.sizes.cumsum()
        self.starts = ends - self.sizes
        self.loop = np.arange(len(ends), dtype=np.int32).repeat(self.sizes)
        self.following = np.arange(1, len(self.vertex) + 1)
        self.following[ends - 1] = self.starts
        self.first = self.starts.take(self.loop)
        points = shape.vertices.take(self.vertex, 0).astype(np.float64, copy=False)
        spokes = points - points.take(self.first, 0)
        # Each loop is brought to unit size, so that products neither overflow nor vanish.
        self.spokes = spokes / np.maximum.reduceat(largest(spokes), self.starts).take(self.loop)[:, None]
        self.fan = cross(self.spokes, self.spokes.take(self.following, 0))
        self.winding = np.add.reduceat(self.fan, self.starts)
        for loop in (dot(self.winding, self.winding) < 1e-24).nonzero()[0]:  # a figure of eight cancels out
            fan = self.fan[self.of(loop)]
            self.winding[loop] = fan[dot(fan, fan).argmax()]

    def of(self, loop: int | np.intp) -> slice:
        return slice(self.starts[loop], self.starts[loop] + self.sizes[loop])

    def facet_normals(self, rule: str) -> Array:
        if self.shape.facet_normals is not None:
            return normalized(self.shape.facet_normals)
        normals = self.winding
        if rule != "area":
            at = self.starts if rule == "first-points" else self.starts + self.sizes - 3
            a, b, c = (self.spokes[at + k] for k in range(3))
            ruled = cross(b - a, c - a)
            normals = np.where(dot(ruled, ruled)[:, None] > 1e-24, ruled, normals)
        return normalized(normals[[normals.any(axis=1).argmax()]] if self.shape.one_face else normals)

    def defy_a_fan(self) -> Array:
        """For each loop, whether a triangle of its fan turns the wrong way, or the fan may overlap itself."""
        winding = self.winding.take(self.loop, 0)
        wrong = dot(self.fan, winding) < -1e-12
        if self.sizes.max() > 4:  # two triangles cannot go all the way round
            past_half_a_turn = dot(cross(self.spokes.take(self.first + 1, 0), self.spokes), winding) < -1e-12
            number = np.arange(len(self.vertex))
            back_at_the_start = ~self.spokes.any(axis=1) & (number > self.first) & (self.following > number)
            wrong |= past_half_a_turn | back_at_the_start
        awkward: Array = np.logical_or.reduceat(wrong, self.starts)
        return awkward

    def anchors(self) -> Array:
        anchors: Array = self.vertex[self.starts[:1] if self.shape.one_face else self.starts]
        return anchors


def outline(shape: Shape, rule: str = "area") -> Outline:
    """The boundaries of a surface's faces. `rule` is the geometric normal rule."""
    corners = _Corners(shape)
    segments = np.stack([corners.vertex, corners.vertex.take(corners.following)], axis=1)
    return Outline(segments, corners.loop * (not shape.one_face), corners.facet_normals(rule), corners.anchors())


def seams(vertices: Array, edges: Outline) -> Array:
    """Which edges only part two faces of one plane. Vertices at one place count as one."""
    rows = np.ascontiguousarray(vertices + 0.0)  # the sum turns -0 into 0
    _, places = np.unique(rows.view((np.void, 3 * rows.itemsize)).ravel(), return_inverse=True)
    starts, ends = places[edges.segments.T]
    keys = np.minimum(starts, ends) * len(vertices) + np.maximum(starts, ends)
    order = keys.argsort(kind="stable")
    pairs = np.flatnonzero(keys[order[1:]] == keys[order[:-1]])
    a, b = order[pairs], order[pairs + 1]
    flat = dot(edges.normals[edges.facets[a]], edges.normals[edges.facets[b]]) > 1 - 1e-6
    found = np.zeros(len(keys), bool)
    found[a[flat]] = found[b[flat]] = True
    return found


def triangulate(shape: Shape, rule: str = "area") -> Triangulation:
    """Cut a surface's faces into triangles that are counter-clockwise about their facet's normal."""
    if not len(shape.loops) or (shape.all_triangles() and shape.facet_normals is None):
        return Triangulation(shape.corner_vertices().reshape(-1, 3))
    corners = _Corners(shape)
    normals = corners.facet_normals(rule)
    if shape.one_face:
        triangles, cuts = _cut_up(corners, slice(None), corners.sizes, normals[0], len(shape.vertices))
        return Triangulation(triangles, np.zeros(len(triangles), np.int32), normals, corners.anchors(), cuts)

    awkward = corners.defy_a_fan()
    number = np.arange(len(corners.vertex))
    blade = ((corners.following > number) & (number > corners.first) & ~awkward.take(corners.loop)).nonzero()[0]
    triangles = corners.vertex.take(np.array([corners.first.take(blade), blade, blade + 1]).T)
    facets = corners.loop.take(blade)
    if shape.facet_normals is not None or rule != "area":
        reverse = (dot(normals, corners.winding) < 0).take(facets)
        triangles[reverse] = triangles[reverse][:, (0, 2, 1)]
    whole = Triangulation(triangles, facets, normals, corners.anchors())
    return _with_awkward_faces(whole, corners, normals, awkward.nonzero()[0]) if awkward.any() else whole


def _with_awkward_faces(fans: Triangulation, corners: _Corners, normals: Array, loops: Array) -> Triangulation:
    all_triangles, all_facets, all_cuts = [fans.triangles], [np.asarray(fans.facets)], []
    vertices = len(corners.shape.vertices)
    for loop in loops:
        triangles, cuts = _cut_up(corners, corners.of(loop), corners.sizes[[loop]], normals[loop], vertices)
        all_triangles.append(triangles)
        all_facets.append(np.full(len(triangles), loop, np.int32))
        if cuts is not None:
            all_cuts.append(cuts)
            vertices += len(cuts.shares)
    facets = np.concatenate(all_facets)
    order = facets.argsort(kind="stable")
    return fans._replace(
        triangles=np.concatenate(all_triangles, dtype=np.int32, casting="unsafe")[order],
        facets=facets[order],
        cuts=Cuts(*map(np.concatenate, zip(*all_cuts, strict=True))) if all_cuts else None,
    )


def _cut_up(corners: _Corners, span: slice, loops: Array, normal: Array, first_new: int) -> tuple[Array, Cuts | None]:
    """One face, as seen along the axis nearest to its plane's normal. New vertices count from `first_new`."""
    vertex = corners.vertex[span].astype(np.int64)
    points = corners.shape.vertices[vertex].astype(np.float64)
    points -= points[0].copy()
    points /= largest(points).max()
    if not np.isfinite(points).all():
        return np.empty((0, 3), np.int32), None
    windings = corners.winding[np.unique(corners.loop[span])]
    winding = windings[dot(windings, windings).argmax()]
    axis = np.abs(winding).argmax()
    plane = [(axis + 1) % 3, (axis + 2) % 3]
    seen_from_behind = (winding[axis] < 0) != (winding @ normal < 0)
    triangles, cuts = contours.fill(np.ascontiguousarray(points[:, plane[::-1] if seen_from_behind else plane]), loops)
    if cuts is None:
        return vertex[triangles], None
    return triangles - len(vertex) + first_new, Cuts(vertex[cuts.starts], vertex[cuts.ends], cuts.shares)


def segments(shape: Shape) -> Array:
    """The line segments of a shape's polylines."""
    is_start = np.ones(len(shape.vertices), bool)
    is_start[np.cumsum(shape.loops, dtype=np.intp) - 1] = False
    return np.arange(len(is_start), dtype=np.int32)[is_start, None] + np.array([0, 1], np.int32)
