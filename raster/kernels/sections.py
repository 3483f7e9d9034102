"""Find the section of a solid by one of the style's clip planes, as the segments around it.

The segments are in `job.cuts`, in no order. Each starts exactly where another ends, so they wind around the section
and the other way around its holes.
"""

from raster.compiler.lanes import bits_of, lane_numbers, lowest_bit, magnitude, minimum, sqrt, vec4
from raster.compiler.memory import gather_triples
from raster.compiler.translation import kernel, subroutine
from raster.kernels.access import point_at, points_at, push, reserve
from raster.kernels.algebra import TINY, cross, direction, dot, dot4, heights, largest, pull_back
from raster.kernels.project import model_plane
from raster.kernels.sorting import sort
from raster.records.frame import Job, Volume
from raster.records.layout import LANES, Lanes, Mask, Vec4
from raster.records.options import SectionPart

LEAST_GAP = 1e-7  # of the geometry's size
GAP_ROUNDS = 14  # each bridges gaps four times as wide as the last, and so at length any gap
KEY_ERROR = 1e-6
PLANE_ERROR = 1e-12  # relative
TAKEN = -1

# An end is named by twice the number of its cut, plus 1 unless it is the start.


@kernel
def _end(job: Job, end: int) -> Vec4:
    cut = job.cuts.items[end >> 1]
    return cut.end if end & 1 else cut.start


@subroutine
def _add_cut(job: Job, start: Vec4, end: Vec4, row: int, beyond: Vec4) -> None:
    if largest(end - start) > 0.0 and reserve(job.frame, job.cuts, 1):
        cut = push(job.cuts)
        cut.start, cut.end, cut.row, cut.beyond = start, end, row, beyond


@kernel
def _bridge(job: Job, one: int, other: int, beyond: Vec4) -> None:
    """Add a cut from the one of two ends that is not a start to the one that is."""
    last, first = (one, other) if one & 1 else (other, one)
    _add_cut(job, _end(job, last), _end(job, first), job.cuts.items[last >> 1].row, beyond)


@kernel
def _size(job: Job) -> float:
    return largest(job.geometry.high - job.geometry.low) + TINY


@subroutine
def _list_end(job: Job, end: int, axis: Vec4) -> None:
    if reserve(job.frame, job.keys, 1):
        entry = push(job.keys)
        entry.value, entry.item = dot(_end(job, end) - job.geometry.low, axis) / _size(job), end


@kernel
def _crossing(plane: Vec4, kept: Vec4, lost: Vec4) -> Vec4:
    above = dot4(plane, kept)
    return kept + (lost - kept) * (above / (above - dot4(plane, lost)))


@subroutine
def _cut_triangle(job: Job, plane: Vec4, row: int) -> None:
    vertices, corners = job.geometry.vertices, job.geometry.indices + 3 * row
    a, b, c = point_at(vertices, corners[0]), point_at(vertices, corners[1]), point_at(vertices, corners[2])
    start = end = a
    for _ in range(3):
        if dot4(plane, a) >= 0.0 > dot4(plane, b):
            start = _crossing(plane, a, b)
        elif dot4(plane, b) >= 0.0 > dot4(plane, a):
            end = _crossing(plane, b, a)
        a, b, c = b, c, a
    _add_cut(job, start, end, row, direction(cross(direction(b - a), direction(c - a))))


@kernel
def _are_kept(job: Job, plane: Vec4, vertices: Lanes) -> Mask:
    return heights(points_at(job.geometry.vertices, vertices), plane.x, plane.y, plane.z, plane.w) >= 0.0


@kernel
def _cut_triangles(job: Job, plane: Vec4) -> None:
    geometry = job.geometry
    reach = dot(magnitude(plane), geometry.high - geometry.low)
    if magnitude(dot4(plane, geometry.low + geometry.high)) > 1.001 * reach:
        return
    for first in range(0, geometry.rows, LANES):
        corners = gather_triples(geometry.indices, minimum(lane_numbers() + first, geometry.rows - 1) * 3)
        a, b, c = _are_kept(job, plane, corners.x), _are_kept(job, plane, corners.y), _are_kept(job, plane, corners.z)
        crossed = bits_of(((a ^ b) | (a ^ c)) & (lane_numbers() < geometry.rows - first))
        while crossed:
            _cut_triangle(job, plane, first + lowest_bit(crossed))
            crossed &= crossed - 1


@kernel
def _nearest_mate(job: Job, place: int, gap: float) -> int:
    """Among the later keys, the place of the nearest end of the other kind within `gap`, or 0."""
    keys, size, found = job.keys.items, _size(job), 0
    point, limit = _end(job, keys[place].item), keys[place].value + gap + KEY_ERROR
    for other in range(place + 1, job.keys.count):
        if keys[other].value > limit:
            break
        if keys[other].item != TAKEN and (keys[other].item ^ keys[place].item) & 1:
            step = (_end(job, keys[other].item) - point) / size
            if sqrt(dot(step, step)) <= gap:
                found, gap = other, sqrt(dot(step, step))
    return found


@subroutine
def _close_gaps(job: Job, beyond: Vec4) -> None:
    """Where the surface has cracks or holes, join the loose ends, beginning with the nearest."""
    job.keys.count, gap = 0, 0.0
    for end in range(2 * job.cuts.count):
        _list_end(job, end, vec4(0.48, 0.6, 0.64, 0.0))  # few things line up across this direction
    keys = job.keys.items
    sort(keys, job.keys.count)
    for _ in range(GAP_ROUNDS + 1):
        loose = 0
        for place in range(0 if job.frame.fault else job.keys.count):
            if keys[place].item == TAKEN:
                continue
            mate = _nearest_mate(job, place, gap)
            if mate:
                _bridge(job, keys[place].item, keys[mate].item, beyond)
                keys[mate].item = TAKEN
            else:
                keys[loose] = keys[place]
                loose += 1
        job.keys.count, gap = loose, 4.0 * gap if gap else LEAST_GAP


@subroutine
def _trim(job: Job, own: Vec4, plane: Vec4, beyond: Vec4) -> None:
    """Keep the part of the section that is above another plane, and close it along the line where the two meet."""
    cuts, count, line = job.cuts.items, 0, direction(cross(direction(own), direction(plane)))
    job.keys.count = 0
    for number in range(job.cuts.count):
        start, end = cuts[number].start, cuts[number].end
        start_kept, end_kept = dot4(plane, start) >= 0.0, dot4(plane, end) >= 0.0
        if start_kept or end_kept:
            cuts[count] = cuts[number]
            cuts[count].start = start if start_kept else _crossing(plane, end, start)
            cuts[count].end = end if end_kept else _crossing(plane, start, end)
            if start_kept != end_kept:
                _list_end(job, 2 * count + start_kept, line)
            count += 1
    job.cuts.count, keys, mate = count, job.keys.items, 0
    sort(keys, job.keys.count)
    # Along the line, the nth cut that leaves the kept side is followed by the nth that enters it.
    for place in range(job.keys.count):
        if keys[place].item & 1:
            while mate < job.keys.count and keys[mate].item & 1:
                mate += 1
            if mate < job.keys.count:
                _bridge(job, keys[place].item, keys[mate].item, beyond)
            mate += 1


@kernel
def _is_same(plane: Vec4, other: Vec4) -> bool:
    """A volume may have one plane twice, and rounding alone would then decide what each keeps of the other's cap."""
    return bits_of(magnitude(plane - other) > (magnitude(plane) + largest(plane)) * PLANE_ERROR) == 0


@subroutine
def find_section(job: Job, volume: Volume) -> None:
    """Fill `job.cuts`, for as much of the section as the other planes keep and lies in a volume."""
    style, unseen = job.style, vec4(0, 0, 0, 0)
    own, closed = model_plane(job, style.section_plane), style.section_part != SectionPart.RIM
    job.cuts.count = 0
    _cut_triangles(job, own)
    if not job.cuts.count:
        return
    _close_gaps(job, direction(own) if closed else unseen)
    for number in range(style.plane_count):
        if not _is_same(style.planes[number], style.planes[style.section_plane]):
            plane = model_plane(job, number)
            _trim(job, own, plane, direction(plane) if closed else unseen)
    for number in range(6):
        _trim(job, own, pull_back(job.matrix, volume.planes[number]), unseen)
