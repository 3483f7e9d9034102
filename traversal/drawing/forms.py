"""The rasterizer's geometry for one part of a shape: its fill, its edges, its lines or its points."""

import math
from enum import Enum, auto
from typing import Any, NamedTuple

import numpy as np

from raster.geometry import Geometry
from raster.style import Vector
from traversal.geometry import facets
from traversal.geometry.normals import CHUNK, cross, dot, normalized, vertex_normals
from traversal.geometry.shape import Kind, Shape
from traversal.values.arrays import Array

CREASE_ANGLE = math.radians(60)


class Part(Enum):
    """What is drawn of a shape."""

    FILL = auto()
    BOUNDARY = auto()  # of a hollow interior
    EDGES = auto()
    LINES = auto()
    LEAD = auto()
    POINTS = auto()


class Form(NamedTuple):
    """All that a geometry depends on, besides its shape."""

    part: Part
    geometric_normal: str = "area"
    smooth: bool = False  # vertex normals are needed
    seamless: bool = False  # edges between triangles of one plane are left out
    pattern: tuple[Vector, Vector, Vector] | None = None  # its corner, and one cell's width and height


class Traits(NamedTuple):
    """All that a style depends on, besides the state. Color indexes count as such only on a device with ramps."""

    kind: Kind
    vertex_colors: str | None  # "direct" or "index"
    facet_colors: str | None
    indexes: tuple[int, ...]  # those that the colors use, in order
    has_normals: bool
    has_lead: bool
    painted: bool = False  # its facet colors stand for the color attribute, which changed from primitive to primitive


def traits_of(shape: Shape, ramps: bool) -> Traits:
    given = shape.colors, shape.facet_colors
    kinds = [None if rows is None else "index" if ramps and rows.ndim == 1 else "direct" for rows in given]
    used = [np.unique(rows).tolist() for rows in given if ramps and rows is not None and rows.ndim == 1]
    indexes = tuple(sorted(set().union(*used)))
    return Traits(shape.kind, kinds[0], kinds[1], indexes, shape.normals is not None, shape.lead is not None)


def drawn_shape(shape: Shape, form: Form) -> Shape:
    return shape.lead if form.part is Part.LEAD and shape.lead else shape


def geometry_of(shape: Shape, form: Form) -> Geometry:
    """Its rows are in the order of their facets."""
    shape = drawn_shape(shape, form)
    arrays: dict[str, Any] = {"vertices": shape.vertices}
    if form.part is not Part.EDGES:
        arrays["normals"] = None if shape.normals is None else _unit_normals(shape.normals)
        arrays["colors"] = pipeline_colors(shape.colors)
        arrays["facet_colors"] = pipeline_colors(shape.facet_colors)
    if form.part is Part.FILL:
        return _fill(shape, form, arrays)
    if form.part is Part.POINTS:
        return Geometry(indices=shape.corner_vertices()[:, None], **arrays)
    if form.part in (Part.LINES, Part.LEAD):
        return Geometry(indices=facets.segments(shape), offsets=shape.offsets, **arrays)
    edges = segments, numbers, normals, anchors = facets.outline(shape, form.geometric_normal)
    drawn = shape.edge_flags if form.part is Part.EDGES else None
    if drawn is None and form.seamless and shape.all_triangles():
        drawn = ~facets.seams(shape.vertices, edges)
    if drawn is not None:
        segments, numbers = segments[drawn], numbers[drawn]
    return Geometry(indices=segments, facets=numbers, facet_normals=normals, anchors=anchors, **arrays)


def _unit_normals(normals: Array) -> Array:
    unit = np.empty(normals.shape, np.float32)
    for start in range(0, len(normals), CHUNK):
        unit[start : start + CHUNK] = normalized(normals[start : start + CHUNK])
    return unit


def pipeline_colors(colors: Array | None) -> Array | None:
    """Rows of floats, for colors in any of the forms that primitives hold. An index is a row of one."""
    if colors is None:
        return None
    if colors.ndim == 1:
        return colors[:, None].astype(np.float32)
    return colors / np.float32(255) if colors.dtype == np.uint8 else colors


def _fill(shape: Shape, form: Form, arrays: dict[str, Any]) -> Geometry:
    triangles, numbers, normals, anchors, cuts = facets.triangulate(shape, form.geometric_normal)
    per_vertex = [name for name in ("vertices", "normals", "colors") if arrays[name] is not None]
    if cuts is not None:
        arrays.update({name: cuts.appended_to(arrays[name]) for name in per_vertex})
    if form.smooth and shape.corners is not None and shape.normals is None and shape.facet_normals is None:
        sources, triangles, arrays["normals"] = vertex_normals(arrays["vertices"], triangles, CREASE_ANGLE)
        if sources is not None:
            arrays.update({name: arrays[name][sources] for name in per_vertex})
    if form.pattern is not None:
        # Each facet sees the pattern in its own way, so no vertex can be shared.
        for name in ("vertices", "normals", "colors"):
            if arrays[name] is not None:
                rows = arrays[name]
                arrays[name] = rows[triangles.ravel() if anchors is None else np.append(triangles, anchors)]
        corners = arrays["vertices"][: triangles.size].reshape(-1, 3, 3)
        coordinates = np.zeros((len(arrays["vertices"]), 2))
        coordinates[: triangles.size] = _pattern_coordinates(corners, *np.array(form.pattern)).reshape(-1, 2)
        arrays["pattern_coordinates"] = coordinates
        anchors = None if anchors is None else triangles.size + np.arange(len(anchors))
        triangles = np.arange(triangles.size).reshape(-1, 3)
    return Geometry(indices=triangles, facets=numbers, facet_normals=normals, anchors=anchors, **arrays)


def _pattern_coordinates(corners: Array, origin: Array, across: Array, up: Array) -> Array:
    """Solve `corner = origin + column · across + row · up + distance · normal` by Cramer's rule."""
    normal = normalized(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))[:, None]
    # A facet that sees the pattern edge on takes the pattern's normal for whichever axis points out of it.
    axes = normalized(np.array([across, up, cross(normalized(across), normalized(up))]))
    out_across, out_up, facing = np.abs(dot(axes[:, None, None], normal))[..., None]
    across = np.where((facing < 1e-6) & (out_across > out_up), axes[2] * dot(across, axes[0]), across)
    up = np.where((facing < 1e-6) & (out_across <= out_up), axes[2] * dot(up, axes[1]), up)
    volume = dot(cross(across, up), normal)
    volume[volume == 0] = np.inf  # the facet has no area
    offsets = corners - origin
    return np.stack([dot(cross(offsets, up), normal) / volume, dot(cross(across, offsets), normal) / volume], -1)
