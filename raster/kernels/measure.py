"""Find bounds and other summaries for the geometries and groups that have none yet, and check indices."""

from raster.compiler.lanes import magnitude, maximum, minimum, vec4
from raster.compiler.memory import at
from raster.compiler.translation import kernel, subroutine
from raster.kernels.access import entry_of, is_blended, number_at, point_at, push, reserve, transform_of
from raster.kernels.algebra import HUGE, apply, dot, is_projective
from raster.records.frame import BAD_INDEX, GUARD_BAND, Frame
from raster.records.layout import I32, Pointer, Vec4
from raster.records.scene import Entry, GeometryRecord, GroupRecord, SideRecord, Table


@subroutine
def _check_indices(frame: Frame, indices: Pointer[I32], count: int, limit: int) -> None:
    for place in range(count):
        if not 0 <= indices[place] < limit:
            frame.fault, frame.fault_value = BAD_INDEX, indices[place]
            return


@subroutine
def _has_translucent_row(colors: Table, rows: int) -> bool:
    least = 1.0
    for row in range(rows if colors.width == 4 else 0):
        least = minimum(number_at(colors, 4 * row + 3), least)
    return least < 1.0


@kernel
def _measure_geometry(frame: Frame, geometry: GeometryRecord) -> None:
    _check_indices(frame, geometry.indices, geometry.rows * geometry.corners, geometry.vertex_count)
    if geometry.facets:
        _check_indices(frame, geometry.facets, geometry.rows, geometry.facet_count)
    if geometry.anchors:
        _check_indices(frame, geometry.anchors, geometry.facet_count, geometry.vertex_count)
    low, high = vec4(HUGE, HUGE, HUGE, 1.0), vec4(-HUGE, -HUGE, -HUGE, 1.0)
    for vertex in range(geometry.vertex_count):
        point = point_at(geometry.vertices, vertex)
        low, high = minimum(point, low), maximum(point, high)
    geometry.low, geometry.high = low, high
    by_vertex = _has_translucent_row(geometry.colors, geometry.vertex_count)
    geometry.translucent = by_vertex or _has_translucent_row(geometry.facet_colors, geometry.facet_count)
    geometry.measured = frame.fault == 0


@kernel
def margin_of(entry: Entry, geometry: GeometryRecord) -> float:
    """How many pixels a draw may reach beyond its vertices."""
    if geometry.offsets.width:
        return float(GUARD_BAND)
    return 0.0 if geometry.corners == 3 else 0.5 * entry.style.width + 1.0


@kernel
def _include_box(group: GroupRecord, entry: Entry, low: Vec4, high: Vec4) -> None:
    if entry.transform:
        m = transform_of(group, entry)
        half = (high - low) * 0.5 + (magnitude(high) + magnitude(low)) * 1e-12
        center = apply(m, (low + high) * 0.5)
        extent = magnitude(m.x) * half.x + magnitude(m.y) * half.y + magnitude(m.z) * half.z
        low, high = center - extent, center + extent
        group.unbounded |= is_projective(m)
    group.unbounded |= entry.absolute != 0 or not dot(low, low) + dot(high, high) < HUGE
    group.low, group.high = minimum(low, group.low), maximum(high, group.high)


@kernel
def _include_views(group: GroupRecord, first: int, last: int, margin: float) -> None:
    group.first_view, group.last_view = minimum(first, group.first_view), maximum(last, group.last_view)
    group.margin = maximum(margin, group.margin)


@kernel
def _include_side(group: GroupRecord, entry: Entry, side: SideRecord, geometry: GeometryRecord) -> None:
    blended = is_blended(entry.style, side, geometry)
    group.translucent |= side.shown and blended
    group.opaque |= side.shown and not blended


@kernel
def _include_draw(frame: Frame, group: GroupRecord, entry: Entry) -> None:
    geometry = at(GeometryRecord, entry.target)
    if not geometry.measured:
        _measure_geometry(frame, geometry)
    if geometry.rows:
        _include_box(group, entry, geometry.low, geometry.high)
        _include_views(group, entry.style.view, entry.style.view, margin_of(entry, geometry))
        _include_side(group, entry, entry.style.front, geometry)
        _include_side(group, entry, entry.style.back, geometry)


@kernel
def _include_call(group: GroupRecord, entry: Entry) -> None:
    child = at(GroupRecord, entry.target)
    if child.opaque or child.translucent:
        _include_box(group, entry, child.low, child.high)
        _include_views(group, child.first_view, child.last_view, child.margin)
        group.unbounded |= child.unbounded
        group.opaque |= child.opaque
        group.translucent |= child.translucent


@kernel
def _enter(frame: Frame, group: GroupRecord) -> None:
    if reserve(frame, frame.stack, 1):
        level = push(frame.stack)
        level.group, level.position = group, 0
        group.low, group.high = vec4(HUGE, HUGE, HUGE, 1.0), vec4(-HUGE, -HUGE, -HUGE, 1.0)
        group.first_view, group.last_view = 2**31 - 1, -1


@subroutine
def measure(frame: Frame) -> None:
    """Visit the new groups, children first. After an edit, they are only those on the path to it."""
    stack = frame.stack
    stack.count = 0
    if not frame.root.measured:
        _enter(frame, frame.root)
    while stack.count and not frame.fault:
        level = stack.items[stack.count - 1]
        group = level.group
        if level.position == group.count:
            group.measured = True
            stack.count -= 1
            continue
        entry = entry_of(group, level.position)
        if entry.style:
            _include_draw(frame, group, entry)
        elif at(GroupRecord, entry.target).measured:
            _include_call(group, entry)
        else:
            _enter(frame, at(GroupRecord, entry.target))
            continue
        level.position += 1
