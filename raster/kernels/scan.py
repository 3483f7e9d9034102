"""Queue a tile's primitives, and scan convert them in order, sixteen at a time."""

import ctypes

from raster.compiler.lanes import bits_of, floats, ints, lane_numbers, longs, lowest_bit, maximum, minimum, select
from raster.compiler.memory import address_of, append_lanes, at, load_lanes, prefetch, store_lanes
from raster.compiler.translation import kernel, subroutine
from raster.kernels.access import reserve
from raster.kernels.claim import Pen
from raster.kernels.coverage import Primitives, load_primitives, primitive_in
from raster.kernels.fill import fill_block, fill_triangle, plan_triangles
from raster.kernels.settle import settle
from raster.kernels.stroke import plan_thin_lines, stroke_block, stroke_marker, stroke_thin, stroke_wide
from raster.records.frame import (
    BACK,
    BLOCKS,
    BLOCKS_ACROSS,
    CORNERS,
    DETAIL_SHIFT,
    IN_ORDER,
    MAX_FRAGMENTS,
    MAX_SLOTS,
    MAX_STAMPS,
    SCISSORED,
    THIN,
    TILE,
    TILE_BITS,
    UNTESTED,
    Primitive,
    Wave,
    Worker,
)
from raster.records.layout import LANES, Lanes

PRIMITIVE_SIZE = ctypes.sizeof(Primitive)
LOOK_AHEAD = 3 * LANES  # the queue is padded by this much, to be read in lanes and prefetched
SMALL = 1  # among the manners: the primitive is drawn as a list of strokes, one for each block of its box
MANNER_SHIFT = 1


@subroutine
def queue_primitives(worker: Worker, wave: Wave) -> int:
    """Add a wave's primitives that may touch the tile to the queue, and return its new length."""
    row, column, queue = worker.top >> TILE_BITS, worker.left >> TILE_BITS, worker.queue
    for number in range(wave.chunks.count):
        chunk = wave.chunks.items[number]
        if not chunk.left <= column <= chunk.right:
            continue
        start, end = chunk.row_starts.items[row], chunk.row_starts.items[row + 1]
        room = end - start + LOOK_AHEAD
        if not (reserve(worker.frame, queue, room) and reserve(worker.frame, worker.found, room)):
            break
        count, tiles, members, found = 0, chunk.member_tiles.items, chunk.members.items, worker.found.items
        for first in range(start, end, LANES):
            boxes = load_lanes(tiles + first)
            inside = ((boxes & 0xFF) <= column) & ((boxes >> 16 & 0xFF) >= column) & (lane_numbers() < end - first)
            count += append_lanes(found + count, inside, load_lanes(members + first))
        for first in range(0, count, LANES):
            addresses = longs(load_lanes(found + first)) * PRIMITIVE_SIZE + address_of(chunk.primitives.items)
            store_lanes(queue.items + queue.count + first, addresses)
        queue.count += count
    for index in range(LOOK_AHEAD if queue.count else 0):
        queue.items[queue.count + index] = queue.items[0]
    return queue.count


@kernel
def _plan(worker: Worker, batch: Primitives) -> Lanes:
    """Fill in the worker's plan. Returns the manner of each primitive: some of its flags, and `SMALL`."""
    flags, box, plan = batch.flags, batch.box, worker.plan
    triangles, thin = (flags & CORNERS) == 3, (flags & THIN) != 0
    if bits_of(triangles):
        plan_triangles(worker, batch)
    if bits_of(thin):
        plan_thin_lines(worker, batch)
    left, top = maximum(box.left - worker.left, 0) >> 2, maximum(box.top - worker.top, 0) >> 2
    across = (minimum(box.right - worker.left, TILE - 1) >> 2) - left + 1
    count = ((minimum(box.bottom - worker.top, TILE - 1) >> 2) - top + 1) * across
    store_lanes(plan.first_block, top * BLOCKS_ACROSS + left)
    store_lanes(plan.blocks_across, across)
    store_lanes(plan.block_count, count)
    worker.has_backs |= bits_of((flags & BACK) != 0) != 0
    simple = (triangles & ((flags & SCISSORED) == 0)) | (thin & (flags >> DETAIL_SHIFT == 0))
    return (flags & (CORNERS | THIN | IN_ORDER | UNTESTED)) << MANNER_SHIFT | select(
        simple & (count <= LANES), SMALL, 0
    )


@kernel
def _draw_small(worker: Worker, flags: int, first: int, end: int, slot_of_lane_0: int) -> None:
    """Draw some lanes of the plan in one flat loop. A loop for each would end in a mispredicted branch."""
    plan, strokes, layers, count = worker.plan, worker.strokes, worker.layers, 0
    for lane in range(first, end):
        across = ints(plan.blocks_across[lane])
        rows = ints((floats(lane_numbers()) + 0.5) / floats(across))
        blocks = lane_numbers() + rows * (BLOCKS_ACROSS - across) + plan.first_block[lane]
        store_lanes(strokes + count, blocks + lane * BLOCKS)
        count += plan.block_count[lane]
    for index in range(count):
        lane, block = strokes[index] >> 8, strokes[index] & (BLOCKS - 1)
        pen = Pen(worker, layers, slot_of_lane_0 + lane, flags)
        if flags & THIN:
            stroke_block(pen, primitive_in(worker, pen.slot), lane, block)
        else:
            fill_block(pen, lane, block)


@kernel
def _draw_one(pen: Pen, primitive: Primitive, lane: int) -> None:
    if pen.flags & CORNERS == 3:
        fill_triangle(pen, primitive, lane)
    elif pen.flags & THIN:
        stroke_thin(pen, primitive, lane)
    elif pen.flags & CORNERS == 2:
        stroke_wide(pen, primitive)
    else:
        stroke_marker(pen, primitive)


@kernel
def is_overflowing(worker: Worker) -> bool:
    """Whether there are too many translucent fragments, and fewer blocks could be taken at a time."""
    return worker.fragments.count > MAX_FRAGMENTS and worker.end_block - worker.first_block > 1


@subroutine
def draw_queue(worker: Worker, wave: Wave, start: int, end: int) -> None:
    """Draw a part of the queue on the worker's layers. It stops early after a fault, or if it overflows."""
    worker.wave, worker.settled, worker.has_backs, queue = wave, start, False, worker.queue.items
    for first in range(start, end, LANES):
        if worker.frame.fault or is_overflowing(worker):
            end = first
            break
        for ahead in range(first + LANES, first + 2 * LANES):
            prefetch(at(Primitive, queue[ahead]))
        manners, lane = _plan(worker, load_primitives(queue + first)), 0
        while lane < minimum(LANES, end - first):
            manner = manners[lane]
            flags = manner >> MANNER_SHIFT
            # Stamps are settled after owners, so a primitive that takes pixels at once must wait for them.
            stamp_limit = MAX_STAMPS - BLOCKS - 1 if flags & IN_ORDER else 0
            if first - worker.settled > MAX_SLOTS - LANES or worker.stamp_count > stamp_limit:
                settle(worker, first + lane)
            worker.deferred |= flags & IN_ORDER == 0
            slot = first - worker.settled + 1
            if manner & SMALL:
                others = bits_of((manners != manner) & (lane_numbers() > lane)) | 1 << LANES
                last = minimum(lowest_bit(others), end - first)
                _draw_small(worker, flags, lane, last, slot)
                lane = last
            else:
                _draw_one(Pen(worker, worker.layers, slot + lane, flags), at(Primitive, queue[first + lane]), lane)
                lane += 1
    settle(worker, end)
