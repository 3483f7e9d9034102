"""Turn a chunk of instances into primitives on the raster, listed by row of tiles."""

from raster.frame_records import BACK, TILE_BITS, UNWANTED, Chunk, Frame, Job, Wave
from raster.kernels.access import drawing_flags, reserve
from raster.kernels.algebra import cofactors, handedness, is_projective, multiply
from raster.kernels.expand import belongs
from raster.kernels.lines import set_up_points, set_up_segments
from raster.kernels.triangles import set_up_triangles
from raster.language.compiler import kernel
from raster.language.values import LANES
from raster.scene_records import SideRecord


@kernel
def tile_count(pixels: int) -> int:
    return ((pixels - 1) >> TILE_BITS) + 1


@kernel
def _side_flags(job: Job, wave: Wave, side: SideRecord) -> int:
    if not belongs(wave, job.style, side, job.geometry):
        return UNWANTED
    return job.geometry.corners | drawing_flags(job.style, side, job.geometry)


@kernel
def _set_up_instance(job: Job, wave: Wave, number: int) -> None:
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
    if job.geometry.corners == 3:
        set_up_triangles(job)
    elif job.geometry.corners == 2:
        set_up_segments(job)
    else:
        set_up_points(job)


@kernel
def _list_by_row(frame: Frame, chunk: Chunk) -> None:
    """A counting sort. Rows, not tiles, keep the lists short when primitives are large."""
    rows, primitives = tile_count(frame.height), chunk.primitives.items
    if not reserve(frame, chunk.row_starts, rows + 2):
        return
    starts = chunk.row_starts.items
    for row in range(rows + 2):
        starts[row] = 0
    for index in range(chunk.primitives.count):
        for row in range(primitives[index].top >> TILE_BITS, (primitives[index].bottom >> TILE_BITS) + 1):
            starts[row + 2] += 1
    for row in range(rows):
        starts[row + 2] += starts[row + 1]
    total = starts[rows + 1] + LANES
    if not (reserve(frame, chunk.members, total) and reserve(frame, chunk.columns, total)):
        return
    members, columns = chunk.members.items, chunk.columns.items
    for index in range(chunk.primitives.count):
        primitive = primitives[index]
        span = primitive.left >> TILE_BITS | (primitive.right >> TILE_BITS) << 16
        for row in range(primitive.top >> TILE_BITS, (primitive.bottom >> TILE_BITS) + 1):
            place = starts[row + 1]
            members[place], columns[place], starts[row + 1] = index, span, place + 1


@kernel
def set_up_chunk(job: Job, wave: Wave, chunk: Chunk) -> None:
    job.chunk = chunk
    chunk.primitives.count = chunk.details.count = 0
    for number in range(chunk.first_instance, chunk.end_instance):
        _set_up_instance(job, wave, number)
    _list_by_row(job.frame, chunk)
