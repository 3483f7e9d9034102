"""What every kind of primitive does with the pixels of a tile: find its area, and claim blocks of it."""

from typing import NamedTuple

from raster.frame_records import (
    BLOCKS_ACROSS,
    DETAIL_SHIFT,
    HALF_PIXEL,
    IN_ORDER,
    SUBPIXEL_BITS,
    TILE,
    UNTESTED,
    Detail,
    Instance,
    Layers,
    Primitive,
    Queued,
    Worker,
)
from raster.language.compiler import kernel
from raster.language.lanes import bits_of, lane_numbers, maximum, minimum, select
from raster.language.values import Lanes, Mask


class Area(NamedTuple):
    """Pixels of the tile, limits included."""

    left: int
    top: int
    right: int
    bottom: int


class Pen(NamedTuple):
    """What a primitive leaves on the pixels that it covers."""

    worker: Worker
    layers: Layers
    slot: int
    flags: int


@kernel
def lane_x() -> Lanes:
    """Each lane's column in its block."""
    return lane_numbers() & 3


@kernel
def lane_y() -> Lanes:
    return lane_numbers() >> 2


@kernel
def block_at(x: int, y: int) -> int:
    """The block that holds a pixel of the tile."""
    return (y >> 2) * BLOCKS_ACROSS + (x >> 2)


@kernel
def pixels_of(block: int) -> tuple[Lanes, Lanes]:
    """The columns and rows in the tile of a block's pixels."""
    return lane_x() + 4 * (block & (BLOCKS_ACROSS - 1)), lane_y() + 4 * (block // BLOCKS_ACROSS)


@kernel
def area_of(worker: Worker, primitive: Primitive) -> Area:
    return Area(
        maximum(primitive.left - worker.left, 0),
        maximum(primitive.top - worker.top, 0),
        minimum(primitive.right - worker.left, TILE - 1),
        minimum(primitive.bottom - worker.top, TILE - 1),
    )


@kernel
def is_within(area: Area, x: Lanes, y: Lanes) -> Mask:
    return ((x - area.left) | (area.right - x) | (y - area.top) | (area.bottom - y)) >= 0


@kernel
def move_to_sample(worker: Worker, offset_x: int, offset_y: int) -> None:
    """Sample every pixel this many subpixels from its center."""
    worker.sample_x = (worker.left << SUBPIXEL_BITS) + HALF_PIXEL + offset_x
    worker.sample_y = (worker.top << SUBPIXEL_BITS) + HALF_PIXEL + offset_y


@kernel
def instance_of(worker: Worker, primitive: Primitive) -> Instance:
    return worker.wave.instances.items[primitive.instance]


@kernel
def has_detail(primitive: Primitive) -> bool:
    return primitive.flags >> DETAIL_SHIFT != 0


@kernel
def detail_of(queued: Queued) -> Detail:
    return queued.chunk.details.items[(queued.primitive.flags >> DETAIL_SHIFT) - 1]


@kernel
def cover(pen: Pen, block: int, mask: Mask, depth: Lanes) -> int:
    """Claim the pixels of a block that pass the depth test, to be shaded later. Returns their bits."""
    worker, old = pen.worker, pen.layers.depth[block]
    if not pen.flags & (IN_ORDER | UNTESTED):
        mask &= depth >= old
        pen.layers.depth[block] = select(mask, depth, old)
    elif pen.flags & IN_ORDER:
        bits = bits_of(mask if pen.flags & UNTESTED else mask & (depth >= old))
        stamp = worker.stamps[worker.stamp_count]
        stamp.depth, stamp.block, stamp.slot, stamp.bits = depth, block, pen.slot, bits
        worker.stamp_count += bits != 0
        return bits
    worker.owners[block] = select(~mask, worker.owners[block], pen.slot)
    return bits_of(mask)
