"""Set up copies of one small mesh side by side, a copy in each lane.

A box would leave a quarter of the lanes empty, and project each of its eight corners four or five times. Here each
corner is projected once for sixteen boxes, and a face that all of them turn away is dropped at once. The primitives
are the same, and end up in the same order, as if each copy had been set up on its own.
"""

from raster.compiler.lanes import bits_of, lane_numbers, triple
from raster.compiler.memory import address_of, as_doubles, load_lanes, store_lanes
from raster.compiler.translation import kernel, subroutine
from raster.kernels.access import point_at, reserve
from raster.kernels.project import Projected, Snapped, is_inside, snap
from raster.kernels.triangles import emit_snapped
from raster.records.frame import COPIED_POINTS, COPIED_ROWS, Copies, Instance, Job, Wave
from raster.records.layout import LANES, Lanes, Vec4
from raster.records.scene import GeometryRecord

FEWEST_COPIES = 6


@kernel
def _is_copy(instance: Instance, first: Instance) -> bool:
    whole = instance.end_row - instance.first_row == first.geometry.rows
    same_geometry = address_of(instance.geometry) == address_of(first.geometry)
    return whole and same_geometry and address_of(instance.style) == address_of(first.style)


@kernel
def count_copies(wave: Wave, first: int, end: int) -> int:
    """How many instances from the first can share the lanes; at least one."""
    instances, count = wave.instances.items + first, 0
    geometry, style = instances[0].geometry, instances[0].style
    if geometry.corners == 3 and geometry.rows <= COPIED_ROWS and not (geometry.offsets.width or style.plane_count):
        while count < LANES and first + count < end and _is_copy(instances[count], instances[0]):
            count += 1
    return count if count and not style.cuts_only else 1


@kernel
def keep_matrix(job: Job, lane: int) -> None:
    """Make the job's instance the copy in a lane."""
    for place in range(16):
        job.copies.matrices[place * LANES + lane] = as_doubles(job.matrix)[place]


@subroutine
def _find_points(copies: Copies, geometry: GeometryRecord) -> None:
    """List the places of a mesh's vertices, each once. One too many is counted if they do not fit."""
    copies.geometry, copies.count = geometry, 0
    for corner in range(3 * geometry.rows):
        point, number = point_at(geometry.vertices, geometry.indices[corner]), 0
        while number < copies.count and bits_of(copies.points[number] == point) != 0b1111:
            number += 1
        copies.count += number == copies.count
        if number == COPIED_POINTS:
            return
        copies.points[number], copies.corners[corner] = point, number


@kernel
def _heights(copies: Copies, row: int, p: Vec4) -> Lanes:
    """A row of each lane's matrix, applied to a point. It rounds as `algebra.heights` does."""
    m, column = copies.matrices + row * LANES, 4 * LANES
    linear = load_lanes(m) * p.x + load_lanes(m + column) * p.y + load_lanes(m + 2 * column) * p.z
    return linear + load_lanes(m + 3 * column)


@kernel
def _project_points(job: Job, present: int) -> bool:
    """False if any copy needs clipping."""
    copies, guard = job.copies, job.view.guard
    for number in range(copies.count):
        p = copies.points[number]
        raster, w = (
            triple(_heights(copies, 0, p), _heights(copies, 1, p), _heights(copies, 2, p)),
            _heights(copies, 3, p),
        )
        vertex = Projected(raster, raster, w, 1.0 / w)
        if present & ~bits_of(is_inside(guard, vertex)):
            return False
        copies.x[number], copies.y[number], copies.z[number] = snap(guard, vertex)
        store_lanes(copies.w + number * LANES, w)
        store_lanes(copies.reciprocals + number * LANES, vertex.reciprocal)
    return True


@kernel
def _snapped(copies: Copies, number: int) -> Snapped:
    return Snapped(copies.x[number], copies.y[number], copies.z[number])


@kernel
def _sort_by_copy(job: Job, first: int, first_instance: int) -> None:
    """The primitives from `first` came row by row, each with its lane beneath its row's number."""
    count, starts = job.chunk.primitives.count - first, job.copies.starts
    if not (reserve(job.frame, job.chunk.primitives, count) and reserve(job.frame, job.tiles, count)):
        return
    primitives, tiles = job.chunk.primitives.items + first, job.tiles.items + first
    store_lanes(starts + 1, lane_numbers() * 0)
    starts[0] = 0
    for index in range(count):
        primitives[count + index], tiles[count + index] = primitives[index], tiles[index]
        starts[(primitives[index].row & (LANES - 1)) + 1] += 1
    for lane in range(1, LANES):
        starts[lane] += starts[lane - 1]
    for index in range(count, 2 * count):
        lane, row = primitives[index].row & (LANES - 1), primitives[index].row >> 4
        place = starts[lane]
        primitives[place], tiles[place], starts[lane] = primitives[index], tiles[index], place + 1
        primitives[place].row, primitives[place].instance = row, first_instance + lane


@subroutine
def set_up_copies(job: Job, first_instance: int, count: int) -> bool:
    """Set up the copies whose matrices were kept. False, with nothing done, if they must be taken one by one."""
    copies, first = job.copies, job.chunk.primitives.count
    if address_of(copies.geometry) != address_of(job.geometry):
        _find_points(copies, job.geometry)
    if copies.count > COPIED_POINTS or not _project_points(job, (1 << count) - 1):
        return False
    for row in range(job.geometry.rows):
        a, b, c = copies.corners[3 * row], copies.corners[3 * row + 1], copies.corners[3 * row + 2]
        w, reciprocals = load_lanes(copies.w + a * LANES), copies.reciprocals
        ratios = w * load_lanes(reciprocals + b * LANES), w * load_lanes(reciprocals + c * LANES)
        corners = _snapped(copies, a), _snapped(copies, b), _snapped(copies, c)
        emit_snapped(job, lane_numbers() < count, corners, ratios, lane_numbers() + row * LANES, 0)
    _sort_by_copy(job, first, first_instance)
    return True
