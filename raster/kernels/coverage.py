"""The blocks and pixels of a tile, and the primitives that are drawn on it."""

from typing import NamedTuple

from raster.compiler.lanes import clamp, floats, lane_numbers, maximum, minimum, reinterpret
from raster.compiler.memory import at, gather_records, store_lanes
from raster.compiler.translation import kernel
from raster.kernels.project import Box, Snapped
from raster.records.frame import (
    BLOCKS_ACROSS,
    DETAIL_SHIFT,
    HALF_PIXEL,
    SUBPIXEL_BITS,
    TILE,
    Chunk,
    Depths,
    Detail,
    Instance,
    Primitive,
    Worker,
)
from raster.records.layout import Lanes, Pointer


class Area(NamedTuple):
    """Pixels of the tile, limits included."""

    left: int
    top: int
    right: int
    bottom: int


class Primitives(NamedTuple):
    """A `Primitive` in each lane."""

    a: Snapped
    b: Snapped
    c: Snapped
    q1: Lanes
    q2: Lanes
    box: Box
    row: Lanes
    instance: Lanes
    flags: Lanes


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
    return lane_x() + 4 * (block & (BLOCKS_ACROSS - 1)), lane_y() + 4 * (block >> 4)


@kernel
def area_of(worker: Worker, primitive: Primitive) -> Area:
    return Area(
        maximum(primitive.left - worker.left, 0),
        maximum(primitive.top - worker.top, 0),
        minimum(primitive.right - worker.left, TILE - 1),
        minimum(primitive.bottom - worker.top, TILE - 1),
    )


@kernel
def area_margin(area: Area, x: Lanes, y: Lanes) -> Lanes:
    """Negative outside the area."""
    return (x - area.left) | (area.right - x) | (y - area.top) | (area.bottom - y)


@kernel
def move_to_sample(worker: Worker, offset_x: int, offset_y: int) -> None:
    """Sample every pixel this many subpixels from its center."""
    worker.sample_x = (worker.left << SUBPIXEL_BITS) + HALF_PIXEL + offset_x
    worker.sample_y = (worker.top << SUBPIXEL_BITS) + HALF_PIXEL + offset_y


@kernel
def primitive_in(worker: Worker, slot: int) -> Primitive:
    return at(Primitive, worker.queue.items[worker.settled + slot - 1])


@kernel
def instance_of(worker: Worker, primitive: Primitive) -> Instance:
    return worker.wave.instances.items[primitive.instance]


@kernel
def has_detail(primitive: Primitive) -> bool:
    return primitive.flags >> DETAIL_SHIFT != 0


@kernel
def chunk_of(worker: Worker, primitive: Primitive) -> Chunk:
    return worker.wave.chunks.items[instance_of(worker, primitive).chunk]


@kernel
def detail_of(worker: Worker, primitive: Primitive) -> Detail:
    return chunk_of(worker, primitive).details.items[(primitive.flags >> DETAIL_SHIFT) - 1]


@kernel
def load_primitives(addresses: Pointer[int]) -> Primitives:
    x0, y0, x1, y1, x2, y2, z0, z1, z2, q1, q2, low, high, row, instance, flags = gather_records(addresses)
    a, b, c = Snapped(x0, y0, reinterpret(z0)), Snapped(x1, y1, reinterpret(z1)), Snapped(x2, y2, reinterpret(z2))
    box = Box(low & 0xFFFF, low >> 16, high & 0xFFFF, high >> 16)
    return Primitives(a, b, c, reinterpret(q1), reinterpret(q2), box, row, instance, flags)


@kernel
def plan_depths(depths: Depths, batch: Primitives, value: Lanes, across: Lanes, down: Lanes) -> None:
    store_lanes(depths.value, value)
    store_lanes(depths.across, across)
    store_lanes(depths.down, down)
    store_lanes(depths.least, minimum(minimum(batch.a.z, batch.b.z), batch.c.z))
    store_lanes(depths.most, maximum(maximum(batch.a.z, batch.b.z), batch.c.z))


@kernel
def depth_at(depths: Depths, lane: int, x: Lanes, y: Lanes) -> Lanes:
    depth = floats(x) * depths.across[lane] + (floats(y) * depths.down[lane] + depths.value[lane])
    return clamp(depth, depths.least[lane], depths.most[lane])
