"""The rasterizer's geometry for one part of a shape: its fill, its edges, its lines or its points."""

import math
from enum import IntEnum, auto
from typing import Any, NamedTuple

import numpy as np

from raster.geometry import Geometry
from traversal.drawing import patterns
from traversal.geometry import facets, features
from traversal.geometry.normals import CHUNK, normalized, vertex_normals
from traversal.geometry.shape import FACET_ROWS, VERTEX_ROWS, Kind, Shape
from traversal.values.arrays import Array

CREASE_ANGLE = math.radians(60)


class Part(IntEnum):
    """What is drawn of a shape."""

    FILL = auto()
    BOUNDARY = auto()  # of a hollow interior
    CUTS = auto()  # the boundary that modeling clipping adds to a hollow interior
    SOLID = auto()  # the fill with one color for each body, which caps are cut from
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
    pattern: patterns.Placement | None = None
    crease_angle: float | None = None  # with one, the only edges are silhouettes, boundaries and creases


class Traits(NamedTuple):
    """All that a style depends on, besides the state. Color indexes count as such only on a device with ramps."""

    kind: Kind
    vertex_colors: str | None  # "direct" or "index"
    facet_colors: str | None
    indexes: tuple[int, ...]  # those that the colors use, in order
    has_normals: bool
    has_lead: bool
    has_coordinates: bool  # for a texture
    data_columns: int
    painted: bool = False  # its facet colors stand for the color attribute, which changed from primitive to primitive


def traits_of(shape: Shape, ramps: bool) -> Traits:
    given = shape.colors, shape.facet_colors
    kinds = [None if rows is None else "index" if ramps and rows.ndim == 1 else "direct" for rows in given]
    used = [np.unique(rows).tolist() for rows in given if ramps and rows is not None and rows.ndim == 1]
    indexes = tuple(sorted(set().union(*used)))
    columns = max(0 if rows is None else rows.shape[1] for rows in (shape.data, shape.facet_data))
    has = shape.normals is not None, shape.lead is not None, shape.texture_coordinates is not None
    return Traits(shape.kind, kinds[0], kinds[1], indexes, *has, columns)


def drawn_shape(shape: Shape, form: Form) -> Shape:
    return shape.lead if form.part is Part.LEAD and shape.lead else shape


def geometry_of(shape: Shape, form: Form) -> Geometry:
    """Its rows are in the order of their facets."""
    shape = drawn_shape(shape, form)
    if form.part is Part.SOLID:
        shape = features.colored_by_body(shape)
    arrays: dict[str, Any] = {"vertices": shape.vertices, "offsets": shape.offsets}
    if form.part is not Part.EDGES:
        arrays["normals"] = None if shape.normals is None else _unit_normals(shape.normals)
        arrays["colors"] = pipeline_colors(shape.colors)
        arrays["facet_colors"] = pipeline_colors(shape.facet_colors)
        arrays.update(texture_coordinates=shape.texture_coordinates, data=shape.data, facet_data=shape.facet_data)
    if form.part in (Part.FILL, Part.CUTS, Part.SOLID):
        arrays.update(_fill(shape, form, arrays))
    elif form.part is Part.POINTS:
        arrays.update(indices=shape.corner_vertices()[:, None], sizes=_column(shape.sizes))
    elif form.part in (Part.LINES, Part.LEAD):
        arrays.update(indices=facets.segments(shape), facet_normals=shape.facet_normals)
    else:
        arrays.update(_outline(shape, form))
    if shape.facet_numbers is not None:
        arrays.update(_renumbered(arrays, shape.facet_numbers, shape.facet_count()))
    return Geometry(**arrays)


def _column(values: Array | None) -> Array | None:
    return None if values is None else values[:, None]


def _outline(shape: Shape, form: Form) -> dict[str, Any]:
    if form.crease_angle is not None:
        edges, neighbors = features.features(shape, form.crease_angle)
        return _outline_arrays(edges) | {"neighbors": neighbors}
    edges = facets.outline(shape, form.geometric_normal)
    drawn = shape.edge_flags if form.part is Part.EDGES else None
    if drawn is None and form.seamless and shape.all_triangles():
        drawn = ~facets.seams(shape.vertices, edges)
    if drawn is not None:
        edges = edges._replace(segments=edges.segments[drawn], facets=edges.facets[drawn])
    return _outline_arrays(edges)


def _outline_arrays(edges: facets.Outline) -> dict[str, Any]:
    return dict(zip(("indices", "facets", "facet_normals", "anchors"), edges, strict=True))


def _renumbered(arrays: dict[str, Any], numbers: Array, count: int) -> dict[str, Any]:
    """Give facets back the numbers that they had before some were left out, since picks report those."""
    changed = {"facets": numbers if arrays.get("facets") is None else numbers[arrays["facets"]]}
    if (neighbors := arrays.get("neighbors")) is not None:
        changed["neighbors"] = np.append(numbers, ~numbers[::-1])[neighbors]
    for name in (*FACET_ROWS, "anchors"):
        if (rows := arrays.get(name)) is not None:
            changed[name] = np.zeros((count, *rows.shape[1:]), rows.dtype)
            changed[name][numbers] = rows
    return changed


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


def _fill(shape: Shape, form: Form, arrays: dict[str, Any]) -> dict[str, Any]:
    triangles, numbers, normals, anchors, cuts = facets.triangulate(shape, form.geometric_normal)
    rows = {name: arrays[name] for name in VERTEX_ROWS if arrays.get(name) is not None}
    if cuts is not None:
        rows = {name: cuts.appended_to(each) for name, each in rows.items()}
    if form.smooth and shape.corners is not None and shape.normals is None and shape.facet_normals is None:
        sources, triangles, derived = vertex_normals(rows["vertices"], triangles, CREASE_ANGLE)
        rows = {name: each if sources is None else each[sources] for name, each in rows.items()} | {"normals": derived}
    if form.pattern is not None:
        # Each facet sees the pattern in its own way, so no vertex can be shared.
        sources = triangles.ravel() if anchors is None else np.append(triangles, anchors)
        rows = {name: each[sources] for name, each in rows.items()}
        corners = rows["vertices"][: triangles.size].reshape(-1, 3, 3)
        rows["pattern_coordinates"] = np.zeros((len(sources), 2))
        rows["pattern_coordinates"][: triangles.size] = patterns.coordinates(corners, form.pattern).reshape(-1, 2)
        anchors = None if anchors is None else triangles.size + np.arange(len(anchors))
        triangles = np.arange(triangles.size).reshape(-1, 3)
    return {**rows, "indices": triangles, "facets": numbers, "facet_normals": normals, "anchors": anchors}
