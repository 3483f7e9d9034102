"""Reading the scene's records, and growing buffers."""

from typing import Any

from raster.compiler.lanes import doubles, floats, maximum, triple, vec4
from raster.compiler.memory import (
    address_of,
    as_doubles,
    at,
    gather,
    gather_triples,
    item_size,
    move_bytes,
    prefetch,
    reallocate,
)
from raster.compiler.translation import kernel, subroutine
from raster.records.frame import IN_ORDER, OUT_OF_MEMORY, UNTESTED, Frame
from raster.records.layout import CACHE_LINE, AnyBuffer, Buffer, Lanes, Pointer, Triple, Vec4
from raster.records.options import ColorSource
from raster.records.scene import INDEX, GeometryRecord, SideRecord, StyleRecord, Table

THIN_WIDTH = 1.5


@subroutine
def _grow(frame: Frame, buffer: AnyBuffer, needed: int, size: int) -> bool:
    capacity, padding = maximum(needed, 2 * buffer.capacity), buffer.items - buffer.memory
    memory = reallocate(buffer.memory, capacity * size + CACHE_LINE)
    if not memory:
        frame.fault = OUT_OF_MEMORY
        return False
    items = (memory + CACHE_LINE - 1) & -CACHE_LINE
    if items != memory + padding:
        move_bytes(items, memory + padding, buffer.capacity * size)
    buffer.items, buffer.capacity, buffer.memory = items, capacity, memory
    return True


@kernel
def reserve(frame: Frame, buffer: Buffer[Any], more: int) -> bool:
    """Make room for more items, which may move the others. False, and a fault, if there is no memory."""
    needed = buffer.count + more
    return needed <= buffer.capacity or _grow(frame, at(AnyBuffer, address_of(buffer)), needed, item_size(buffer.items))


@kernel
def push(buffer: Buffer[Any]) -> Any:
    """The next record of a buffer that has room for it."""
    buffer.count += 1
    return buffer.items[buffer.count - 1]


@kernel
def prefetch_record(records: Pointer[Any], number: int) -> None:
    """Start to fetch a record of several cache lines. It need not exist."""
    for offset in range(0, item_size(records), CACHE_LINE):
        prefetch(at(AnyBuffer, address_of(records + number) + offset))


@kernel
def number_at(table: Table, place: int) -> float:
    return as_doubles(table.data)[place] if table.double else table.data[place]


@kernel
def point_at(table: Table, row: int) -> Vec4:
    """A row of a table with three columns, and w = 1."""
    if table.double:
        wide = as_doubles(table.data) + 3 * row
        return vec4(wide[0], wide[1], wide[2], 1.0)
    data = table.data + 3 * row
    return vec4(data[0], data[1], data[2], 1.0)


@kernel
def points_at(table: Table, rows: Lanes) -> Triple:
    """A row for each lane, in double precision."""
    if table.double:
        return gather_triples(as_doubles(table.data), rows * 3)
    points = gather_triples(table.data, rows * 3)
    return triple(doubles(points.x), doubles(points.y), doubles(points.z))


@kernel
def column_at(table: Table, rows: Lanes, column: int) -> Lanes:
    """One number of a row for each lane, in single precision."""
    places = rows * table.width + column
    return floats(gather(as_doubles(table.data), places)) if table.double else gather(table.data, places)


@kernel
def narrow(v: Triple) -> Triple:
    return triple(floats(v.x), floats(v.y), floats(v.z))


@kernel
def vectors_at(table: Table, rows: Lanes) -> Triple:
    """The first three numbers of a row for each lane, in single precision."""
    if table.double:
        return narrow(gather_triples(as_doubles(table.data), rows * table.width))
    return gather_triples(table.data, rows * table.width)


@kernel
def facet_of(geometry: GeometryRecord, row: int) -> int:
    return geometry.facets[row] if geometry.facets else row


@kernel
def has_alpha(side: SideRecord, geometry: GeometryRecord) -> bool:
    return side.translucent or (geometry.translucent and side.source != ColorSource.ATTRIBUTE)


@kernel
def is_blended(style: StyleRecord, side: SideRecord, geometry: GeometryRecord) -> bool:
    """Cut-outs count as opaque. So do color indexes, which cannot be blended: their alpha is a screen door.

    Hidden lines count as blended, since they too must wait for all that is opaque.
    """
    return style.hidden_only or (has_alpha(side, geometry) and style.quantizer.method != INDEX and not style.cuts_out)


@kernel
def is_thin(frame: Frame, style: StyleRecord) -> bool:
    """Whether its lines are one pixel in each step."""
    return style.width < THIN_WIDTH and not frame.antialias


@kernel
def is_chained(frame: Frame, style: StyleRecord, geometry: GeometryRecord) -> bool:
    """Whether segments carry on a dash pattern, or must not draw again what they share at a joint."""
    if geometry.corners != 2 or geometry.neighbors:
        return False
    return style.dash_count > 0 or ((style.in_order or has_alpha(style.front, geometry)) and not is_thin(frame, style))


@kernel
def drawing_flags(style: StyleRecord, side: SideRecord, geometry: GeometryRecord) -> int:
    in_order = style.in_order or has_alpha(side, geometry)
    return (IN_ORDER if in_order else 0) | (0 if style.depth_test else UNTESTED)
