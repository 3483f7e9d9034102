"""Take vertices to the raster, sixteen at a time, and write primitives out."""

from typing import NamedTuple

from raster.compiler.lanes import clamp, doubles, floats, ints, maximum, minimum, select, triple
from raster.compiler.memory import append_lanes, append_records
from raster.compiler.translation import kernel
from raster.kernels.access import points_at, reserve
from raster.kernels.algebra import apply_to_points, heights, pull_back, rounded
from raster.kernels.views import Z_TOLERANCE
from raster.records.frame import IN_ORDER, SUBPIXEL_BITS, TILE_BITS, Job, Scissor, Volume
from raster.records.layout import LANES, Lanes, Mask, Triple, Vec4

_DEPTH_GRID = 2.0**20  # adding this rounds a depth to 2 ** -32, so that noise around 0 is still a tie
IN_ORDER_EFFORT = 200.0  # how many times longer a pixel may take if it is shaded in its turn, sorted and blended


class Projected(NamedTuple):
    """Vertices in double precision."""

    model: Triple
    homogeneous: Triple
    w: Lanes
    reciprocal: Lanes


class Snapped(NamedTuple):
    """Vertices on the subpixel grid."""

    x: Lanes
    y: Lanes
    z: Lanes


class Box(NamedTuple):
    """Rectangles of pixels, limits included."""

    left: Lanes
    top: Lanes
    right: Lanes
    bottom: Lanes


@kernel
def project(job: Job, vertices: Lanes) -> Projected:
    model = points_at(job.geometry.vertices, vertices)
    homogeneous, w = apply_to_points(job.matrix, model)
    return Projected(model, homogeneous, w, 1.0 / w)


@kernel
def repeat(raster: Vec4) -> Projected:
    """One homogeneous raster point in every lane."""
    homogeneous = triple(doubles(raster.x), doubles(raster.y), doubles(raster.z))
    return Projected(homogeneous, homogeneous, doubles(raster.w), doubles(1.0 / raster.w))


@kernel
def is_inside(volume: Volume, vertex: Projected) -> Mask:
    """False for anything infinite or NaN."""
    p, low, high = vertex.homogeneous * vertex.reciprocal, volume.low, volume.high
    across = (p.x >= low.x) & (p.x <= high.x) & (p.y >= low.y) & (p.y <= high.y)
    return across & (p.z >= low.z) & (p.z <= high.z) & (vertex.reciprocal > 0.0)


@kernel
def faces_beyond(volume: Volume, vertex: Projected) -> Lanes:
    """A bit for each face of the volume that the vertex is beyond."""
    p, w, low, high = vertex.homogeneous, vertex.w, volume.low, volume.high
    code = select(p.x < w * low.x, 1, 0) | select(p.x > w * high.x, 2, 0)
    code |= select(p.y < w * low.y, 4, 0) | select(p.y > w * high.y, 8, 0)
    return ints(code | select(p.z < w * low.z, 16, 0) | select(p.z > w * high.z, 32, 0))


@kernel
def model_plane(job: Job, number: int) -> Vec4:
    """One of the style's clip planes, in modeling coordinates."""
    return pull_back(job.instance.world, job.style.planes[number])


@kernel
def is_kept(plane: Vec4, vertex: Projected) -> Mask:
    return heights(vertex.model, plane.x, plane.y, plane.z, plane.w) >= 0.0


@kernel
def front_of(job: Job) -> float:
    """An offset brings a vertex no further forward than this, so it is never lost to the front limit."""
    return job.view.box.high.z - Z_TOLERANCE


@kernel
def displace(job: Job, vertex: Projected, vertices: Lanes) -> tuple[Projected, Mask]:
    """The vertices moved by their offsets, and whether each was in view before."""
    seen = is_inside(job.view.box, vertex)
    for number in range(job.style.plane_count):
        seen &= is_kept(model_plane(job, number), vertex)
    p, stretch = vertex.homogeneous * vertex.reciprocal, job.view.stretch
    offset = points_at(job.geometry.offsets, vertices)
    moved = triple(p.x + offset.x * stretch.x, p.y + offset.y * stretch.y, minimum(p.z + offset.z, front_of(job)))
    return Projected(vertex.model, moved, doubles(1.0), doubles(1.0)), seen


@kernel
def snap(volume: Volume, vertex: Projected) -> Snapped:
    p, low, high = vertex.homogeneous * vertex.reciprocal, volume.low, volume.high
    x, y = ints(rounded(clamp(p.x, low.x, high.x))), ints(rounded(clamp(p.y, low.y, high.y)))
    return Snapped(x, y, floats((p.z + _DEPTH_GRID) - _DEPTH_GRID))


@kernel
def pixel_box(scissor: Scissor, a: Snapped, b: Snapped, c: Snapped, before: Lanes | int, after: Lanes | int) -> Box:
    """The pixels that hold the corners' bounds, once those are widened by some subpixels at each end."""
    return Box(
        maximum((minimum(minimum(a.x, b.x), c.x) - before) >> SUBPIXEL_BITS, scissor.left),
        maximum((minimum(minimum(a.y, b.y), c.y) - before) >> SUBPIXEL_BITS, scissor.top),
        minimum((maximum(maximum(a.x, b.x), c.x) + after) >> SUBPIXEL_BITS, scissor.right),
        minimum((maximum(maximum(a.y, b.y), c.y) + after) >> SUBPIXEL_BITS, scissor.bottom),
    )


@kernel
def has_pixels(box: Box) -> Mask:
    return (box.left <= box.right) & (box.top <= box.bottom)


@kernel
def perspective_weight(ratio: Lanes) -> Lanes:
    """From the first corner's w over another's."""
    return clamp(floats(ratio), 1e-18, 1e18)


@kernel
def emit(
    job: Job,
    mask: Mask,
    corners: tuple[Snapped, Snapped, Snapped],
    weights: tuple[Lanes, Lanes],
    box: Box,
    rows: Lanes,
    flags: Lanes,
) -> None:
    """Append a `Primitive` to the chunk for each lane of the mask."""
    primitives = job.chunk.primitives
    if reserve(job.frame, primitives, LANES + 1) and reserve(job.frame, job.tiles, 2 * LANES):
        (a, b, c), (q1, q2) = corners, weights
        low, high, instance = box.left | (box.top << 16), box.right | (box.bottom << 16), ints(job.number)
        words = (a.x, a.y, b.x, b.y, c.x, c.y, a.z, b.z, c.z, q1, q2, low, high, rows, instance, flags)
        primitives.count += append_records(primitives.items + primitives.count, mask, words)
        tiles = box.left >> TILE_BITS | (box.top >> TILE_BITS) << 8
        tiles |= (box.right >> TILE_BITS) << 16 | (box.bottom >> TILE_BITS) << 24
        job.tiles.count += append_lanes(job.tiles.items + job.tiles.count, mask, tiles)
        area = floats(box.right - box.left + 8) * floats(box.bottom - box.top + 8)  # in whole blocks, at the most
        job.effort += select(mask, area * select((flags & IN_ORDER) != 0, IN_ORDER_EFFORT, 1.0), 0.0)
