"""Display lists as the kernels see them: a `GroupRecord`, followed by commands of various sizes up to an `END`."""

from typing import Annotated

from raster.records.layout import F32, I16, I32, Buffer, Float4, Pointer, Record, Ref, Vec4
from raster.records.scene import GeometryRecord, Matrix, StyleRecord, Table

LOCAL, GLOBAL, COLOR, TAG, ENTER, LEAVE, INCLUDE, END, DRAW, DRAW_SLOT, CALL, INSTANCES = range(12)
REPLACE, PRE, POST = range(3)  # how `LOCAL` composes
REGISTERS = 5  # colors that are in force at once

# What a tag counts toward while it is in force, and whether it is.
HIDES, SHOWS, HIGHLIGHTS, DIMS, IN_FORCE = 1, 2, 4, 8, 16


class GroupRecord(Record):
    draws: int
    # Found by the first render, for everything beneath:
    measured: bool
    unbounded: bool  # the box means nothing, because of an absolute or projective transform
    opaque: bool
    translucent: bool
    slotted: bool  # it draws with styles that each frame supplies, which may be wider or translucent
    first_view: I32
    last_view: I32
    margin: F32  # how many pixels a primitive may reach beyond the box
    low: Vec4
    high: Vec4


class Command(Record):
    """How every command begins. The operand of `TAG` is the tag's number to add it, or the complement to remove it."""

    code: I16
    size: I16
    operand: I32


class MatrixCommand(Record):
    head: Command
    rows: Annotated[Pointer[float], 16]


class ColorCommand(Record):
    head: Command  # its operand is the register
    color: Float4  # RGB and 0, or three times an index into the style's palette and 1


class DrawCommand(Record):
    head: Command  # its operand is the register that holds its color
    geometry: Ref[GeometryRecord]
    style: int  # an address, or for `DRAW_SLOT` the number of a slot


class CallCommand(Record):
    head: Command
    group: Ref[GroupRecord]


class InstancesCommand(Record):
    head: Command  # its operand is the register that the colors go to
    count: int
    matrices: Pointer[float]
    groups: Pointer[int]
    group_step: int  # 1 if each instance has its own group, and 0 if they share the first
    colors: Table


class SlotRecord(Record):
    view: int
    plain: Ref[StyleRecord]  # either may be null, and drawing with it is then a fault
    highlighted: Ref[StyleRecord]


class Inherited(Record):
    """What a call passes on, besides its transform."""

    colors: Annotated[Pointer[Float4], REGISTERS]
    tag_counts: Vec4  # how many of the tags in force hide, show, highlight and dim


class Level(Record):
    """One execution of a display list, or of the commands between `ENTER` and `LEAVE`."""

    world: Matrix
    global_: Matrix
    local: Matrix
    inherited: Inherited
    has_local: bool
    group: Ref[GroupRecord]
    position: int  # the address of the next command
    resume: int  # where to go on after an included list, or 0
    instance: int  # how many of the current command's instances are done
    tag_mark: int  # the length of the tag log as it began


class Expansion(Record):
    """Where the expansion of the root stands, and what the frame supplies to it."""

    slots: Pointer[SlotRecord]
    slot_count: int
    tags: Pointer[I32]  # null if no tag has a role
    first_tag_counts: Vec4
    culling: bool
    slot_margin: float
    translucent_slots: bool
    next_draw: int
    next_row: int
    stack: Buffer[Level]
    tag_log: Buffer[I32]  # the tags that have come into force or gone out of it, to be undone on return
