"""Flatten the groups into instances, a wave at a time, skipping what is out of view."""

from raster.compiler.lanes import minimum, vec4
from raster.compiler.memory import at, zero
from raster.compiler.translation import kernel, subroutine
from raster.kernels.access import entry_of, is_blended, is_chained, push, reserve, transform_of
from raster.kernels.algebra import multiply, set_columns, set_identity
from raster.kernels.measure import margin_of
from raster.kernels.views import is_out_of_view
from raster.records.frame import WAVE_CHUNKS, Frame, Level, Wave
from raster.records.layout import Vec4
from raster.records.scene import Entry, GeometryRecord, GroupRecord, Matrix, SideRecord, StyleRecord

CHUNK_COST = 4096  # in rows of indices: enough to hide the cost of handing it out
INSTANCE_COST = 8
CHAINED_ROWS = 1 << 20  # segments that depend on those before them stay in one chunk, up to this many
CULLED_VIEWS = 8  # a group that uses a wider range of views is entered without a test


@kernel
def restart(frame: Frame) -> None:
    """Go back to before the first entry of the root."""
    frame.stack.count = frame.next_draw = frame.next_row = 0
    if reserve(frame, frame.stack, 1):
        level = push(frame.stack)
        level.group, level.position = frame.root, 0
        level.color = vec4(1, 1, 1, 1)
        set_identity(level.world)


@kernel
def _place(world: Matrix, level: Level, entry: Entry) -> None:
    m = transform_of(level.group, entry) if entry.transform else level.world
    if not entry.absolute and entry.transform:
        multiply(world, level.world, m)
    elif not entry.absolute or entry.transform:
        set_columns(world, m.x, m.y, m.z, m.w)
    else:
        set_identity(world)


@kernel
def _color(level: Level, entry: Entry) -> Vec4:
    return entry.color if entry.color.w else level.color


@kernel
def _is_group_hidden(frame: Frame, group: GroupRecord, world: Matrix) -> bool:
    if group.unbounded or group.count == 1 or group.last_view - group.first_view >= CULLED_VIEWS:
        return False
    view = group.first_view
    while view <= group.last_view and is_out_of_view(
        frame, frame.views[view], world, group.low, group.high, group.margin
    ):
        view += 1
    return view > group.last_view


@kernel
def _call(frame: Frame, wave: Wave, level: Level, entry: Entry) -> None:
    group = at(GroupRecord, entry.target)
    level.position += 1
    if group.translucent if wave.translucent else group.opaque:
        inner = frame.stack.items[frame.stack.count]
        _place(inner.world, level, entry)
        if not _is_group_hidden(frame, group, inner.world):
            inner.group, inner.position, inner.color = group, 0, _color(level, entry)
            frame.stack.count += 1
            return
    frame.next_draw += group.draws


@kernel
def belongs(wave: Wave, style: StyleRecord, side: SideRecord, geometry: GeometryRecord) -> bool:
    """Whether a wave draws this side."""
    return side.shown and is_blended(style, side, geometry) == wave.translucent


@kernel
def _draw(frame: Frame, wave: Wave, level: Level, entry: Entry, room: int) -> int:
    """Add an instance for as many of a draw's remaining rows as there is room for. Returns its cost."""
    geometry, style = at(GeometryRecord, entry.target), entry.style
    first, end, cost = frame.next_row, geometry.rows, 0
    if first < end and (belongs(wave, style, style.front, geometry) or belongs(wave, style, style.back, geometry)):
        instance = wave.instances.items[wave.instances.count]
        _place(instance.world, level, entry)
        view, margin = frame.views[style.view], margin_of(entry, geometry)
        if end <= 16 or not is_out_of_view(frame, view, instance.world, geometry.low, geometry.high, margin):
            end = minimum(end, first + (CHAINED_ROWS if is_chained(frame, style, geometry) else room))
            instance.geometry, instance.style, instance.color = geometry, style, _color(level, entry)
            instance.draw, instance.first_row, instance.end_row = frame.next_draw, first, end
            instance.chunk = wave.chunks.count - 1
            wave.instances.count += 1
            cost = end - first + INSTANCE_COST
    if end < geometry.rows:
        frame.next_row = end
    else:
        frame.next_row = 0
        frame.next_draw += 1
        level.position += 1
    return cost


@kernel
def _fill_chunk(frame: Frame, wave: Wave) -> None:
    stack, room = frame.stack, CHUNK_COST
    while room > 0 and stack.count and reserve(frame, stack, 1) and reserve(frame, wave.instances, 1):
        level = stack.items[stack.count - 1]
        if level.position == level.group.count:
            stack.count -= 1
            continue
        entry = entry_of(level.group, level.position)
        if entry.style:
            room -= _draw(frame, wave, level, entry, room + 16)
        else:
            _call(frame, wave, level, entry)


@subroutine
def expand(frame: Frame, wave: Wave) -> None:
    """Fill a wave, carrying on from where the last one stopped. The translucent wave has no limit."""
    wave.instances.count = wave.chunks.count = 0
    while frame.stack.count and (wave.translucent or wave.chunks.count < WAVE_CHUNKS):
        if frame.fault or not reserve(frame, wave.chunks, 1):
            return
        chunk = push(wave.chunks)
        if wave.chunks.count > wave.chunks_made:
            zero(chunk)
            wave.chunks_made += 1
        chunk.first_instance = wave.instances.count
        _fill_chunk(frame, wave)
        chunk.end_instance = wave.instances.count
