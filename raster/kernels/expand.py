"""Flatten the display lists into instances, a wave at a time, skipping what is hidden or out of view."""

from raster.compiler.lanes import clamp, maximum, minimum, vec4
from raster.compiler.memory import at, zero
from raster.compiler.translation import kernel, subroutine
from raster.kernels.access import is_blended, is_chained, number_at, point_at, prefetch_record, push, reserve
from raster.kernels.commands import begin, obey, place_instance, push_root, undo_tags
from raster.kernels.measure import margin_of
from raster.kernels.views import is_out_of_view
from raster.records.commands import (
    CALL,
    DRAW,
    INSTANCES,
    REGISTERS,
    CallCommand,
    Command,
    DrawCommand,
    GroupRecord,
    InstancesCommand,
    Level,
)
from raster.records.frame import NO_STYLE, WAVE_CHUNKS, Frame, Wave
from raster.records.layout import LANES, Vec4
from raster.records.scene import GeometryRecord, Matrix, SideRecord, StyleRecord, Table

CHUNK_COST = 4096  # in rows of indices: enough to hide the cost of handing it out
INSTANCE_COST = 8
CHUNK_COMMANDS = 1 << 15  # a chunk ends after so many even if they draw nothing, so that no wave takes long
LARGEST_WAVE = 3  # times the first
CHAINED_ROWS = 1 << 20  # segments that depend on those before them stay in one chunk, up to this many
CULLED_VIEWS = 8  # a group that uses a wider range of views is entered without a test


@kernel
def restart(frame: Frame) -> None:
    """Go back to before the first command of the root."""
    expansion = frame.expansion
    undo_tags(frame, 0)
    expansion.stack.count = expansion.next_draw = expansion.next_row = 0
    if reserve(frame, expansion.stack, 1):
        inherited = push_root(frame, frame.root).inherited
        inherited.tag_counts = expansion.first_tag_counts
        for register in range(REGISTERS):
            inherited.colors[register] = vec4(1, 1, 1, 0)


@kernel
def may_be_translucent(frame: Frame, group: GroupRecord) -> bool:
    return group.translucent or (group.slotted and frame.expansion.translucent_slots)


@kernel
def _is_group_out_of_view(frame: Frame, group: GroupRecord, world: Matrix) -> bool:
    if group.unbounded or group.draws == 1 or group.last_view - group.first_view >= CULLED_VIEWS:
        return False
    view, margin = group.first_view, maximum(group.margin, frame.expansion.slot_margin)
    while view <= group.last_view and is_out_of_view(frame, frame.views[view], world, group.low, group.high, margin):
        view += 1
    return view > group.last_view and frame.expansion.culling


@kernel
def _call(frame: Frame, wave: Wave, level: Level, inner: Level, group: GroupRecord) -> None:
    """Enter a group under the transform that is in `inner.world`, or pass over it."""
    wanted = may_be_translucent(frame, group) if wave.translucent else group.opaque
    if wanted and not _is_group_out_of_view(frame, group, inner.world):
        inner.inherited = level.inherited
        begin(frame, inner, group)
        frame.expansion.stack.count += 1
    else:
        frame.expansion.next_draw += group.draws


@kernel
def _color_at(colors: Table, row: int) -> Vec4:
    """As a register holds it."""
    first, step = row * colors.width, minimum(colors.width - 1, 1)
    red, green, blue = number_at(colors, first), number_at(colors, first + step), number_at(colors, first + 2 * step)
    return vec4(red, green, blue, 1 - step)


@kernel
def _call_instance(frame: Frame, wave: Wave, level: Level, inner: Level, command: InstancesCommand) -> None:
    if level.instance == command.count:
        level.position, level.instance = level.position + command.head.size, 0
        return
    _call(frame, wave, level, inner, place_instance(inner.world, level, command))
    if command.colors.width:
        inner.inherited.colors[command.head.operand] = _color_at(command.colors, level.instance)
    level.instance += 1


@kernel
def belongs(wave: Wave, style: StyleRecord, side: SideRecord, geometry: GeometryRecord) -> bool:
    """Whether a wave draws this side."""
    return side.shown and is_blended(style, side, geometry) == wave.translucent


@kernel
def _style(frame: Frame, level: Level, command: DrawCommand) -> StyleRecord:
    """Null for a draw that its tags hide."""
    if command.head.code == DRAW:
        return at(StyleRecord, command.style)
    counts, slot = level.inherited.tag_counts, frame.expansion.slots[command.style]
    if counts.x and not counts.y:
        return at(StyleRecord, 0)
    style = slot.highlighted if counts.z and not counts.w else slot.plain
    if not style and not frame.fault:
        frame.fault, frame.fault_value = NO_STYLE, frame.expansion.next_draw
    return style


@kernel
def _resolved(style: StyleRecord, color: Vec4) -> Vec4:
    if color.w and style.palette_size:
        return point_at(style.palette, int(clamp(color.x, 0.0, style.palette_size - 1.0)))
    return color


@kernel
def _draw(frame: Frame, wave: Wave, level: Level, command: DrawCommand, room: int) -> int:
    """Add an instance for as many of a draw's remaining rows as there is room for. Returns its cost."""
    expansion, geometry, style = frame.expansion, command.geometry, _style(frame, level, command)
    first, end, cost = expansion.next_row, geometry.rows, 0
    if (
        style
        and first < end
        and (belongs(wave, style, style.front, geometry) or belongs(wave, style, style.back, geometry))
    ):
        view, margin = frame.views[style.view], margin_of(geometry, style.width)
        if end <= 16 or not is_out_of_view(frame, view, level.world, geometry.low, geometry.high, margin):
            if not style.section_part:  # which takes all the rows at once
                end = minimum(end, first + (CHAINED_ROWS if is_chained(frame, style, geometry) else room))
            prefetch_record(wave.instances.items, wave.instances.count + LANES)
            instance = push(wave.instances)
            instance.world, instance.geometry, instance.style = level.world, geometry, style
            instance.color[0] = _resolved(style, level.inherited.colors[command.head.operand])
            instance.draw, instance.first_row, instance.end_row = expansion.next_draw, first, end
            instance.chunk = wave.chunks.count - 1
            cost = end - first + INSTANCE_COST
    if end < geometry.rows:
        expansion.next_row = end
    else:
        expansion.next_row = 0
        expansion.next_draw += 1
        level.position += command.head.size
    return cost


@kernel
def _fill_chunk(frame: Frame, wave: Wave) -> int:
    """Returns its cost."""
    stack, room = frame.expansion.stack, CHUNK_COST
    for _ in range(CHUNK_COMMANDS):
        if not (room > 0 and stack.count and reserve(frame, stack, 1) and reserve(frame, wave.instances, 1)):
            break
        level, inner = stack.items[stack.count - 1], stack.items[stack.count]
        command = at(Command, level.position)
        if command.code < DRAW:
            obey(frame, level, command)
        elif command.code == CALL:
            inner.world, group = level.world, at(CallCommand, level.position).group
            level.position += command.size
            _call(frame, wave, level, inner, group)
        elif command.code == INSTANCES:
            _call_instance(frame, wave, level, inner, at(InstancesCommand, level.position))
        else:
            room -= _draw(frame, wave, level, at(DrawCommand, level.position), room + 16)
    return CHUNK_COST - room


@subroutine
def expand(frame: Frame, wave: Wave) -> None:
    """Add chunks to a wave, carrying on from where the last one stopped."""
    # Each wave shades what the next may cover, so a scene that needs many has larger ones.
    room = WAVE_CHUNKS * CHUNK_COST * minimum(1 + frame.waves // 5, LARGEST_WAVE)
    while frame.expansion.stack.count and room > 0:
        if frame.fault or not reserve(frame, wave.chunks, 1):
            return
        chunk = push(wave.chunks)
        if wave.chunks.count > wave.chunks_made:
            zero(chunk)
            wave.chunks_made += 1
        chunk.first_instance = wave.instances.count
        room -= maximum(_fill_chunk(frame, wave), CHUNK_COST)
        chunk.end_instance = wave.instances.count
