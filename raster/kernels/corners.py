"""Fetch and light the corners of sixteen visible primitives.

Each visible primitive has a number, and three items in each of the worker's arrays. Its `colors`, `normals` and
`places` are those of its corners. A place is (u, v) in the pattern or textures, and then one in the color map. A
primitive that is lit at its corners and then has a lookup keeps its highlights in `normals`. Its `planes` are:

- the weight of corner 1 as a function of the pixel's x, y and 1, then that corner's `q`;
- the same for corner 2;
- the depth of corner 0, the rise to corners 1 and 2, then the depth of its anchor.
"""

import ctypes
from typing import NamedTuple

from raster.compiler.lanes import (
    bits_of,
    clamp,
    doubles,
    floats,
    ints,
    lane_numbers,
    lowest_bit,
    magnitude,
    maximum,
    minimum,
    select,
    triple,
)
from raster.compiler.memory import (
    as_doubles,
    gather,
    gather_triples,
    gather_vectors,
    load_lanes,
    scalars,
    scatter_vectors,
    store_lanes,
)
from raster.compiler.translation import kernel, subroutine
from raster.kernels.access import column_at, narrow, points_at, vectors_at
from raster.kernels.algebra import TINY, apply_to_points, direction, dot, heights, invert, multiply, normalize
from raster.kernels.coverage import Primitives, load_primitives
from raster.kernels.lighting import illuminate, spread, total
from raster.kernels.views import FAR
from raster.records.frame import CORNERS, SUBPIXELS, Instance, Run, Worker
from raster.records.layout import F32, LANES, Lanes, Mask, Pointer, Triple
from raster.records.options import ColorSource, Shading
from raster.records.scene import ColorMapRecord, GeometryRecord, StyleRecord, Table

# A run's mode.
LIT_AT_CORNERS = 1
LIT_AT_PIXELS = 2
VARYING = 4  # the color differs from corner to corner
PATTERNED = 8
TEXTURED = 16  # by either of the style's textures
MAPPED = 32
GLOWING = 64
LOOKED_UP = PATTERNED | TEXTURED | MAPPED | GLOWING


_INSTANCE_SIZE = ctypes.sizeof(Instance)


class Kin(NamedTuple):
    """The lanes of a batch whose instances share a geometry. The other lanes repeat one of them."""

    first: Instance
    mask: Mask
    rows: Lanes
    instances: Lanes
    alone: bool  # they are all of the first instance


class Corner(NamedTuple):
    color: Triple
    alpha: Lanes
    normal: Triple
    position: Triple  # in lighting coordinates


@kernel
def _facets(geometry: GeometryRecord, rows: Lanes) -> Lanes:
    return gather(geometry.facets, rows) if geometry.facets else rows


@kernel
def _vertices(geometry: GeometryRecord, rows: Lanes, corner: int) -> Lanes:
    return gather(geometry.indices + minimum(corner, geometry.corners - 1), rows * geometry.corners)


@subroutine
def _anchors(geometry: GeometryRecord, rows: Lanes) -> Lanes:
    return gather(geometry.anchors, _facets(geometry, rows)) if geometry.anchors else _vertices(geometry, rows, 0)


@subroutine
def _colors_at(style: StyleRecord, table: Table, rows: Lanes) -> tuple[Triple, Lanes]:
    if table.width == 1:
        indexes = column_at(table, rows, 0)
        if not style.palette_size:
            return triple(indexes, indexes, indexes), floats(1.0)
        table, rows = style.palette, ints(clamp(indexes, 0.0, style.palette_size - 1.0))
    return vectors_at(table, rows), column_at(table, rows, 3) if table.width == 4 else floats(1.0)


@kernel
def _of_each(numbers: Pointer[F32], kin: Kin) -> Triple:
    """Three numbers of each lane's instance, given where they are in the wave's first."""
    if kin.alone:
        numbers += kin.instances[0] * (_INSTANCE_SIZE // 4)
        return triple(numbers[0], numbers[1], numbers[2])
    return gather_vectors(numbers, kin.instances * (_INSTANCE_SIZE // 4))[0]


@kernel
def _color(worker: Worker, kin: Kin, run: Run, vertices: Lanes) -> tuple[Triple, Lanes]:
    """For flat shading the vertices are the anchors."""
    geometry, side = kin.first.geometry, run.side
    if run.mode & MAPPED:
        return triple(1.0, 1.0, 1.0), floats(1.0)
    by_vertex = geometry.colors.width > 0 and side.source >= ColorSource.VERTEX
    by_facet = geometry.facet_colors.width > 0 and side.source != ColorSource.ATTRIBUTE
    if by_facet and (side.shading == Shading.FLAT or not by_vertex):
        return _colors_at(run.style, geometry.facet_colors, _facets(geometry, kin.rows))
    if by_vertex:
        return _colors_at(run.style, geometry.colors, vertices)
    if side.has_color:
        return spread(side.color), floats(1.0)
    return _of_each(scalars(worker.wave.instances.items[0].color), kin), floats(1.0)


@kernel
def _scaled_to_one(v: Triple) -> Triple:
    """Doubles of any size as floats."""
    size = magnitude(v)
    return narrow(v * (1.0 / (maximum(maximum(size.x, size.y), size.z) + TINY)))


@subroutine
def _facet_normals(geometry: GeometryRecord, rows: Lanes, anchors: Lanes) -> Triple:
    if geometry.facet_normals.width:
        return vectors_at(geometry.facet_normals, _facets(geometry, rows))
    if geometry.corners < 3:
        return vectors_at(geometry.normals, anchors)
    corners = gather_triples(geometry.indices, rows * 3)
    origin = points_at(geometry.vertices, corners.x)
    u, v = points_at(geometry.vertices, corners.y) - origin, points_at(geometry.vertices, corners.z) - origin
    return _scaled_to_one(triple(u.y * v.z - u.z * v.y, u.z * v.x - u.x * v.z, u.x * v.y - u.y * v.x))


@subroutine
def _project_normals(worker: Worker, instance: Instance, vertices: Lanes, normal: Triple) -> Triple:
    """A projective transform turns a normal differently at each point, so carry its tangent plane."""
    m, n = worker.spare_matrix, triple(doubles(normal.x), doubles(normal.y), doubles(normal.z))
    invert(m, instance.world)
    offset: Lanes = -dot(n, points_at(instance.geometry.vertices, vertices))
    x, y = heights(n, m.x.x, m.x.y, m.x.z, 0.0) + offset * m.x.w, heights(n, m.y.x, m.y.y, m.y.z, 0.0) + offset * m.y.w
    return _scaled_to_one(triple(x, y, heights(n, m.z.x, m.z.y, m.z.z, 0.0) + offset * m.z.w))


@kernel
def _normal(worker: Worker, kin: Kin, run: Run, vertices: Lanes) -> Triple:
    instance, rows = kin.first, kin.rows
    geometry, m, style = instance.geometry, scalars(worker.wave.instances.items[0].normal_matrix), instance.style
    if style.section_part:
        return spread(-direction(style.planes[style.section_plane]))
    if geometry.normals.width and run.side.shading != Shading.FLAT:
        n = vectors_at(geometry.normals, vertices)
    else:
        n = _facet_normals(geometry, rows, vertices)
    if instance.projective:
        return _project_normals(worker, instance, vertices, n)
    return _of_each(m, kin) * n.x + _of_each(m + 4, kin) * n.y + _of_each(m + 8, kin) * n.z


@kernel
def _position(worker: Worker, kin: Kin, vertices: Lanes) -> Triple:
    instance = kin.first
    view, p = worker.frame.views[instance.style.view], points_at(instance.geometry.vertices, vertices)
    if kin.alone:
        p, w = apply_to_points(instance.world, p)
        if instance.projective:
            p /= w
    else:
        m, each = as_doubles(worker.wave.instances.items[0].world), kin.instances * (_INSTANCE_SIZE // 8)
        linear = gather_triples(m, each) * p.x + gather_triples(m + 4, each) * p.y + gather_triples(m + 8, each) * p.z
        p = linear + gather_triples(m + 12, each)
    return clamp(narrow(triple(p.x - view.origin.x, p.y - view.origin.y, p.z - view.origin.z) * view.scale), -FAR, FAR)


@kernel
def _fetch_corner(worker: Worker, kin: Kin, run: Run, corner: int) -> Corner:
    geometry, rows, side = kin.first.geometry, kin.rows, run.side
    normal = position = triple(0.0, 0.0, 0.0)
    if not run.mode and not geometry.colors.width:
        vertices = rows  # they are not needed, and would only be cache misses
    else:
        vertices = _anchors(geometry, rows) if side.shading == Shading.FLAT else _vertices(geometry, rows, corner)
    color, alpha = _color(worker, kin, run, vertices)
    if run.mode & (LIT_AT_CORNERS | LIT_AT_PIXELS):
        normal = _normal(worker, kin, run, vertices) * side.normal_sign
    if run.mode & LIT_AT_CORNERS and side.needs_position:
        position = _position(worker, kin, vertices)
    return Corner(color, alpha, normal, position)


@kernel
def _next_kin(worker: Worker, batch: Primitives, sources: Lanes, pending: int) -> Kin:
    """The first pending lane, with the others that have the same source."""
    lane = lowest_bit(pending)
    same, number = sources == sources[lane], batch.instance[lane]
    rows, instances = select(same, batch.row, batch.row[lane]), select(same, batch.instance, number)
    return Kin(worker.wave.instances.items[number], same, rows, instances, bits_of(instances != number) == 0)


@kernel
def _prepare_corner(worker: Worker, run: Run, batch: Primitives, first: int, corner: int) -> None:
    sources, items = load_lanes(worker.sources + first), (lane_numbers() + first) * 3
    color = normal = position = triple(0.0, 0.0, 0.0)
    alpha, pending = floats(1.0), (1 << LANES) - 1
    while pending:
        kin = _next_kin(worker, batch, sources, pending)
        found, same = _fetch_corner(worker, kin, run, corner), kin.mask
        color, alpha = select(same, found.color, color), select(same, found.alpha, alpha)
        normal, position = select(same, found.normal, normal), select(same, found.position, position)
        pending &= ~bits_of(same)
    if run.mode & LIT_AT_CORNERS:
        lit = illuminate(worker.frame, run, color, normal, position)
        color = lit.body if run.mode & LOOKED_UP else total(run.style, lit)
        if run.mode & LOOKED_UP:
            scatter_vectors(worker.normals + corner, items, lit.highlight, alpha)
    scatter_vectors(worker.colors + corner, items, color, alpha)
    if run.mode & LIT_AT_PIXELS:
        scatter_vectors(worker.normals + corner, items, normalize(normal), alpha)


@kernel
def _place_in_map(color_map: ColorMapRecord, geometry: GeometryRecord, rows: Lanes, vertices: Lanes) -> Lanes:
    """Worked out in double precision, since data may differ only in their last digits. NaN stays NaN."""
    by_vertex = geometry.data.width > color_map.column
    table = geometry.data if by_vertex else geometry.facet_data
    cells = (vertices if by_vertex else _facets(geometry, rows)) * table.width + color_map.column
    values = gather(as_doubles(table.data), cells) if table.double else doubles(gather(table.data, cells))
    return floats(minimum(doubles(FAR), maximum(doubles(-FAR), (values - color_map.low) * color_map.scale)))


@subroutine
def _prepare_places(worker: Worker, run: Run, batch: Primitives, first: int, corner: int) -> None:
    sources, items = load_lanes(worker.sources + first), (lane_numbers() + first) * 3
    place, pending = triple(0.0, 0.0, 0.0), (1 << LANES) - 1
    while pending:
        instance, same, rows, _, _ = _next_kin(worker, batch, sources, pending)
        geometry, u, v, value = instance.geometry, place.x, place.y, place.z
        vertices = _vertices(geometry, rows, corner)
        if geometry.coordinates.width:
            u, v = column_at(geometry.coordinates, vertices, 0), column_at(geometry.coordinates, vertices, 1)
        if run.mode & MAPPED:
            value = _place_in_map(run.style.color_map, geometry, rows, vertices)
        place = select(same, triple(u, v, value), place)
        pending &= ~bits_of(same)
    scatter_vectors(worker.places + corner, items, place, floats(0.0))


@subroutine
def _anchor_depths(worker: Worker, instance: Instance, rows: Lanes) -> Lanes:
    geometry, m = instance.geometry, worker.spare_matrix
    multiply(m, worker.frame.views[instance.style.view].matrix, instance.world)
    p, w = apply_to_points(m, points_at(geometry.vertices, _anchors(geometry, rows)))
    return floats(select(w > 0.0, p.z / w, 1.0))


@kernel
def _prepare_facets(worker: Worker, run: Run, batch: Primitives, first: int) -> Lanes:
    """Note the draws and facets if they are kept, and return the anchors' depths if the cue uses them."""
    cue, draws, facets, depths = run.style.cue, ints(0), ints(0), batch.a.z
    anchored = cue.enabled and not cue.per_pixel
    pending = (1 << LANES) - 1 if anchored or worker.frame.detailed else 0
    while pending:
        instance, same, rows, _, _ = _next_kin(worker, batch, batch.instance, pending)
        draws, facets = select(same, ints(instance.draw), draws), select(same, _facets(instance.geometry, rows), facets)
        if anchored:
            depths = select(same, _anchor_depths(worker, instance, rows), depths)
        pending &= ~bits_of(same)
    store_lanes(worker.draws + first, draws)
    store_lanes(worker.facets + first, facets)
    return depths


@kernel
def _prepare_planes(worker: Worker, batch: Primitives, items: Lanes, anchor_depths: Lanes) -> None:
    a, b, c = batch.a, batch.b, batch.c
    x1, y1, x2, y2 = doubles(b.x - a.x), doubles(b.y - a.y), doubles(c.x - a.x), doubles(c.y - a.y)
    x, y = doubles(worker.sample_x - a.x), doubles(worker.sample_y - a.y)
    # A segment is taken as the side of a right triangle whose third corner has no weight.
    triangle = (batch.flags & CORNERS) == 3
    x2, y2 = select(triangle, x2, -y1), select(triangle, y2, x1)
    scale = 1.0 / (x1 * y2 - y1 * x2 + TINY)
    first = narrow(triple(y2 * SUBPIXELS, x2 * -SUBPIXELS, x * y2 - y * x2) * scale)
    second = narrow(triple(y1 * -SUBPIXELS, x1 * SUBPIXELS, y * x1 - x * y1) * select(triangle, scale, 0.0))
    scatter_vectors(worker.planes, items, first, batch.q1)
    scatter_vectors(worker.planes + 1, items, second, batch.q2)
    scatter_vectors(worker.planes + 2, items, triple(a.z, b.z - a.z, c.z - a.z), anchor_depths)


@kernel
def prepare_corners(worker: Worker, run: Run, first: int) -> None:
    """Fill in the items from number `first`. Lanes past the end of the run spoil those of later runs."""
    batch, items = load_primitives(worker.addresses + first), (lane_numbers() + first) * 3
    _prepare_planes(worker, batch, items, _prepare_facets(worker, run, batch, first))
    for corner in range(3 if run.mode & (VARYING | LIT_AT_PIXELS) else 1):
        _prepare_corner(worker, run, batch, first, corner)
    for corner in range(3 if run.mode & LOOKED_UP else 0):
        _prepare_places(worker, run, batch, first, corner)
