"""Turn a chunk of instances into primitives on the raster, listed by row of tiles."""

from raster.compiler.lanes import greatest, ints, lane_numbers, maximum, minimum, select
from raster.compiler.memory import append_lanes, at, load_lanes
from raster.compiler.translation import kernel, subroutine
from raster.kernels.access import drawing_flags, prefetch_record, reserve
from raster.kernels.algebra import cofactors, handedness, is_projective, multiply
from raster.kernels.caps import set_up_cap
from raster.kernels.copies import FEWEST_COPIES, count_copies, keep_matrix, set_up_copies
from raster.kernels.expand import belongs
from raster.kernels.lines import set_up_points, set_up_segments
from raster.kernels.triangles import set_up_triangles
from raster.records.frame import BACK, TILE_BITS, UNWANTED, Chunk, Job, Wave
from raster.records.layout import I32, LANES, Buffer
from raster.records.scene import GeometryRecord, SideRecord


@kernel
def tile_count(pixels: int) -> int:
    return ((pixels - 1) >> TILE_BITS) + 1


@kernel
def _side_flags(job: Job, wave: Wave, side: SideRecord) -> int:
    if not belongs(wave, job.style, side, job.geometry):
        return UNWANTED
    return job.geometry.corners | drawing_flags(job.style, side, job.geometry)


@kernel
def _take_up(job: Job, wave: Wave, number: int) -> None:
    """Make an instance the job's."""
    prefetch_record(wave.instances.items, number + 2 * LANES)
    instance = wave.instances.items[number]
    style, world = instance.style, instance.world
    job.number, job.instance, job.geometry, job.style = number, instance, instance.geometry, style
    job.view = job.frame.views[style.view]
    multiply(job.matrix, job.view.matrix, world)
    sign = handedness(world)
    job.handedness = sign * job.view.handedness
    job.front_flags = _side_flags(job, wave, style.front)
    # The back is told apart only if it looks different, so that more primitives are shaded together.
    job.back_flags = _side_flags(job, wave, style.back) | (BACK if style.two_sided or not style.front.shown else 0)
    instance.projective = is_projective(world)
    normals = instance.normal_matrix
    normals[0], normals[1], normals[2] = cofactors(world.x, world.y, world.z, sign)


@kernel
def _set_up_together(job: Job, wave: Wave, first: int, count: int) -> bool:
    handedness_sum = 0.0
    for lane in range(count):
        _take_up(job, wave, first + lane)
        keep_matrix(job, lane)
        handedness_sum += job.handedness
    return handedness_sum == count * job.handedness and set_up_copies(job, first, count)


@kernel
def _set_up_alone(job: Job, wave: Wave, number: int) -> None:
    _take_up(job, wave, number)
    if job.geometry.corners == 3 and job.style.section_part:
        set_up_cap(job)
    elif job.geometry.corners == 3:
        set_up_triangles(job)
    elif job.geometry.corners == 2:
        set_up_segments(job)
    else:
        set_up_points(job)


@subroutine
def _range_of(tiles: Buffer[I32], shift: int) -> tuple[int, int]:
    """The first and last column (shift 0) or row (shift 8) of tiles in some boxes."""
    lows, highs = ints(0xFF), ints(-1)
    for first in range(0, tiles.count, LANES):
        boxes, present = load_lanes(tiles.items + first) >> shift, lane_numbers() < tiles.count - first
        lows = select(present, minimum(boxes & 0xFF, lows), lows)
        highs = select(present, maximum(boxes >> 16 & 0xFF, highs), highs)
    return -greatest(-lows), greatest(highs)


@kernel
def _list_by_row(job: Job, chunk: Chunk) -> None:
    """Rows, not tiles, keep the lists short when primitives are large."""
    frame, tiles, count = job.frame, job.tiles.items, job.tiles.count
    rows, members, member_tiles = tile_count(frame.height), chunk.members, chunk.member_tiles
    members.count = member_tiles.count = 0
    top, bottom = _range_of(job.tiles, 8)
    chunk.left, chunk.right = _range_of(job.tiles, 0)
    if not reserve(frame, chunk.row_starts, rows + 1):
        return
    for row in range(rows):
        chunk.row_starts.items[row] = total = members.count
        if not top <= row <= bottom:
            continue
        if not (reserve(frame, members, count + LANES) and reserve(frame, member_tiles, count + LANES)):
            return
        indexes, listed = members.items, member_tiles.items
        for first in range(0, count, LANES):
            boxes = load_lanes(tiles + first)
            inside = ((boxes >> 8 & 0xFF) <= row) & ((boxes >> 24 & 0xFF) >= row) & (lane_numbers() < count - first)
            append_lanes(indexes + total, inside, lane_numbers() + first)
            total += append_lanes(listed + total, inside, boxes)
        members.count = member_tiles.count = total
    chunk.row_starts.items[rows] = members.count


@kernel
def set_up_chunk(job: Job, wave: Wave, chunk: Chunk) -> None:
    job.chunk = chunk
    chunk.primitives.count = chunk.details.count = job.tiles.count = 0
    first, job.copies.geometry = chunk.first_instance, at(GeometryRecord, 0)
    while first < chunk.end_instance:
        count = count_copies(wave, first, chunk.end_instance)
        if count < FEWEST_COPIES or not _set_up_together(job, wave, first, count):
            for number in range(first, first + count):
                _set_up_alone(job, wave, number)
        first += count
    _list_by_row(job, chunk)
