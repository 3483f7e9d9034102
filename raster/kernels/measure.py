"""Find bounds and other summaries for the geometries and groups that have none yet, and check indices."""

from raster.compiler.lanes import magnitude, maximum, minimum, vec4
from raster.compiler.memory import at
from raster.compiler.translation import kernel, subroutine
from raster.kernels.access import is_blended, number_at, point_at, reserve
from raster.kernels.algebra import HUGE, apply, dot, is_projective
from raster.kernels.commands import obey, place_instance, push_root
from raster.records.commands import (
    CALL,
    DRAW,
    END,
    GLOBAL,
    INSTANCES,
    CallCommand,
    Command,
    DrawCommand,
    GroupRecord,
    InstancesCommand,
    Level,
)
from raster.records.frame import BAD_INDEX, GUARD_BAND, Frame
from raster.records.layout import I32, Pointer, Vec4
from raster.records.scene import GeometryRecord, Matrix, SideRecord, StyleRecord, Table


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
def margin_of(geometry: GeometryRecord, width: float) -> float:
    """How many pixels a draw may reach beyond its vertices."""
    if geometry.offsets.width or geometry.sizes.width:
        return float(GUARD_BAND)
    return 0.0 if geometry.corners == 3 else 0.5 * width + 1.0


@kernel
def _include_box(group: GroupRecord, m: Matrix, low: Vec4, high: Vec4) -> None:
    half = (high - low) * 0.5 + (magnitude(high) + magnitude(low)) * 1e-12
    center = apply(m, (low + high) * 0.5)
    extent = magnitude(m.x) * half.x + magnitude(m.y) * half.y + magnitude(m.z) * half.z
    low, high = center - extent, center + extent
    group.unbounded |= is_projective(m) or not dot(low, low) + dot(high, high) < HUGE
    group.low, group.high = minimum(low, group.low), maximum(high, group.high)


@kernel
def _include_views(group: GroupRecord, first: int, last: int, margin: float) -> None:
    group.first_view, group.last_view = minimum(first, group.first_view), maximum(last, group.last_view)
    group.margin = maximum(margin, group.margin)


@kernel
def _include_side(group: GroupRecord, style: StyleRecord, side: SideRecord, geometry: GeometryRecord) -> None:
    blended = is_blended(style, side, geometry)
    group.translucent |= side.shown and blended
    group.opaque |= side.shown and not blended


@kernel
def _include_draw(frame: Frame, level: Level, command: DrawCommand) -> None:
    group, geometry = level.group, command.geometry
    if not geometry.measured:
        _measure_geometry(frame, geometry)
    if not geometry.rows:
        return
    _include_box(group, level.world, geometry.low, geometry.high)
    if command.head.code == DRAW:
        style = at(StyleRecord, command.style)
        _include_views(group, style.view, style.view, margin_of(geometry, style.width))
        _include_side(group, style, style.front, geometry)
        _include_side(group, style, style.back, geometry)
    else:
        view = frame.expansion.slots[command.style].view
        _include_views(group, view, view, margin_of(geometry, 0.0))
        group.slotted = group.opaque = True
        group.translucent |= geometry.translucent


@kernel
def _enter(frame: Frame, group: GroupRecord) -> None:
    push_root(frame, group)
    group.low, group.high = vec4(HUGE, HUGE, HUGE, 1.0), vec4(-HUGE, -HUGE, -HUGE, 1.0)
    group.first_view, group.last_view = 2**31 - 1, -1


@kernel
def _include_call(frame: Frame, group: GroupRecord, world: Matrix, child: GroupRecord) -> bool:
    """False if the child must be measured first, which then begins."""
    if not child.measured:
        _enter(frame, child)
    elif child.opaque or child.translucent:
        _include_box(group, world, child.low, child.high)
        _include_views(group, child.first_view, child.last_view, child.margin)
        group.unbounded |= child.unbounded
        group.opaque |= child.opaque
        group.translucent |= child.translucent
        group.slotted |= child.slotted
    return child.measured


@kernel
def _include_instance(frame: Frame, level: Level, spare: Matrix, command: InstancesCommand) -> None:
    if level.instance == command.count:
        level.position, level.instance = level.position + command.head.size, 0
    elif _include_call(frame, level.group, spare, place_instance(spare, level, command)):
        level.instance += 1


@subroutine
def measure(frame: Frame) -> None:
    """Visit the new groups, children first. After an edit, they are only those on the path to it."""
    stack = frame.expansion.stack
    stack.count = frame.expansion.tag_log.count = 0
    if not frame.root.measured and reserve(frame, stack, 1):
        _enter(frame, frame.root)
    while stack.count and not frame.fault and reserve(frame, stack, 1):
        level = stack.items[stack.count - 1]
        command = at(Command, level.position)
        if command.code < DRAW:
            level.group.unbounded |= command.code == GLOBAL
            level.group.measured = command.code == END and not level.resume
            obey(frame, level, command)
        elif command.code == INSTANCES:
            _include_instance(frame, level, stack.items[stack.count].world, at(InstancesCommand, level.position))
        elif command.code != CALL:
            _include_draw(frame, level, at(DrawCommand, level.position))
            level.position += command.size
        elif _include_call(frame, level.group, level.world, at(CallCommand, level.position).group):
            level.position += command.size


@kernel
def _include_slot(frame: Frame, style: StyleRecord) -> None:
    if style:
        expansion, front, back = frame.expansion, style.front, style.back
        expansion.slot_margin = maximum(expansion.slot_margin, 0.5 * style.width + 1.0)
        translucent = (front.shown and front.translucent) or (back.shown and back.translucent)
        expansion.translucent_slots |= style.hidden_only or (translucent and not style.cuts_out)


@subroutine
def measure_slots(frame: Frame) -> None:
    """A group is measured once, so what this frame's styles add to its reach is kept apart."""
    expansion = frame.expansion
    expansion.slot_margin, expansion.translucent_slots = 0.0, False
    for number in range(expansion.slot_count):
        _include_slot(frame, expansion.slots[number].plain)
        _include_slot(frame, expansion.slots[number].highlighted)
