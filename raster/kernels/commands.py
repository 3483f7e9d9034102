"""Carry out the commands that move through display lists and set their transforms, colors and tags."""

import ctypes

from raster.compiler.lanes import vec4
from raster.compiler.memory import address_of, at
from raster.compiler.translation import kernel, subroutine
from raster.kernels.access import push, reserve
from raster.kernels.algebra import multiply, set_columns, set_identity
from raster.records.commands import (
    COLOR,
    DIMS,
    END,
    ENTER,
    GLOBAL,
    HIDES,
    HIGHLIGHTS,
    IN_FORCE,
    LEAVE,
    LOCAL,
    PRE,
    REPLACE,
    SHOWS,
    TAG,
    CallCommand,
    ColorCommand,
    Command,
    GroupRecord,
    InstancesCommand,
    Level,
    MatrixCommand,
)
from raster.records.frame import Frame
from raster.records.layout import Pointer
from raster.records.scene import Matrix

COMMANDS_OFFSET = ctypes.sizeof(GroupRecord)


@kernel
def _load(m: Matrix, r: Pointer[float]) -> None:
    """From sixteen numbers, row by row."""
    x, y = vec4(r[0], r[4], r[8], r[12]), vec4(r[1], r[5], r[9], r[13])
    set_columns(m, x, y, vec4(r[2], r[6], r[10], r[14]), vec4(r[3], r[7], r[11], r[15]))


@kernel
def begin(frame: Frame, level: Level, group: GroupRecord) -> None:
    """Stand at the start of a group, under the transform that is in `level.world`."""
    level.global_, level.has_local = level.world, False
    level.group, level.position = group, address_of(group) + COMMANDS_OFFSET
    level.resume, level.instance, level.tag_mark = 0, 0, frame.expansion.tag_log.count


@kernel
def push_root(frame: Frame, group: GroupRecord) -> Level:
    """Begin a group in its own coordinates. The stack must have room."""
    level: Level = push(frame.expansion.stack)
    set_identity(level.world)
    begin(frame, level, group)
    return level


@kernel
def place_instance(world: Matrix, level: Level, command: InstancesCommand) -> GroupRecord:
    """Find the transform and the group of the level's next instance."""
    _load(world, command.matrices + 16 * level.instance)
    if level.has_local:
        multiply(world, level.local, world)
    multiply(world, level.global_, world)
    return at(GroupRecord, command.groups[level.instance * command.group_step])


@kernel
def _set_local(level: Level, command: MatrixCommand) -> None:
    if command.head.operand == REPLACE or not level.has_local:
        _load(level.local, command.rows)
    else:
        _load(level.world, command.rows)
        if command.head.operand == PRE:
            multiply(level.local, level.local, level.world)
        else:
            multiply(level.local, level.world, level.local)
    level.has_local = True
    multiply(level.world, level.global_, level.local)


@kernel
def _set_global(level: Level, command: MatrixCommand) -> None:
    _load(level.global_, command.rows)
    if level.has_local:
        multiply(level.world, level.global_, level.local)
    else:
        level.world = level.global_


@subroutine
def _set_tag(frame: Frame, level: Level, operand: int) -> None:
    """Only a count of each role is needed to judge a draw, so a filter costs the same whatever it names."""
    expansion, adding = frame.expansion, operand >= 0
    tag = operand if adding else -1 - operand
    role = expansion.tags[tag]
    if role and adding != (role & IN_FORCE != 0) and reserve(frame, expansion.tag_log, 1):
        expansion.tags[tag] = role ^ IN_FORCE
        expansion.tag_log.items[expansion.tag_log.count] = tag
        expansion.tag_log.count += 1
        roles = vec4(role & HIDES, (role & SHOWS) >> 1, (role & HIGHLIGHTS) >> 2, (role & DIMS) >> 3)
        level.inherited.tag_counts += roles * (1.0 if adding else -1.0)


@kernel
def undo_tags(frame: Frame, mark: int) -> None:
    expansion = frame.expansion
    while expansion.tag_log.count > mark:
        expansion.tag_log.count -= 1
        expansion.tags[expansion.tag_log.items[expansion.tag_log.count]] ^= IN_FORCE


@kernel
def obey(frame: Frame, level: Level, command: Command) -> None:
    """Carry out any command that comes before `DRAW`. The stack must have room for one more level."""
    stack, code, address = frame.expansion.stack, command.code, level.position
    level.position += command.size
    if code == LOCAL:
        _set_local(level, at(MatrixCommand, address))
    elif code == GLOBAL:
        _set_global(level, at(MatrixCommand, address))
    elif code == COLOR:
        level.inherited.colors[command.operand] = at(ColorCommand, address).color
    elif code == TAG:
        if frame.expansion.tags:
            _set_tag(frame, level, command.operand)
    elif code == ENTER:
        inner = push(stack)
        inner.world, inner.inherited = level.world, level.inherited
        begin(frame, inner, level.group)
        inner.position = level.position
    elif code == END and level.resume:
        level.position, level.resume = level.resume, 0
    elif code == END or code == LEAVE:  # noqa: SIM109
        undo_tags(frame, level.tag_mark)
        stack.count -= 1
        if code == LEAVE:
            stack.items[stack.count - 1].position = level.position
    else:
        level.resume, level.position = level.position, address_of(at(CallCommand, address).group) + COMMANDS_OFFSET
