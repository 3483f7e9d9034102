"""Prepare the primitives that turned out to be visible in a tile: fetch, light and weight their corners.

Each visible primitive gets a number, and three items in each of the worker's arrays. Its `planes` are:

- the weight of corner 1 as a function of the pixel's x, y and 1, then that corner's `q`;
- the same for corner 2;
- the depth of corner 0, the rise to corners 1 and 2, then the depth of its anchor.
"""

from raster.frame_records import BACK, BLOCKS, CORNERS, SUBPIXELS, Instance, Primitive, Queued, Run, Worker
from raster.kernels.access import facet_of, point_at, row_at
from raster.kernels.algebra import TINY, apply, cofactors, cross, handedness, largest, normalize
from raster.kernels.coverage import detail_of, has_detail, instance_of
from raster.kernels.lighting import illuminate
from raster.kernels.views import to_lighting
from raster.language.compiler import kernel, subroutine
from raster.language.lanes import bits_of, lane_numbers, minimum, triple, vec4
from raster.language.memory import address_of, gather_vectors, scatter, scatter_vectors
from raster.language.values import LANES, Float4, Pointer, Vec4
from raster.scene_records import GeometryRecord, SideRecord
from raster.style import ColorSource, Shading

# A run's mode.
LIT_AT_CORNERS = 1
LIT_AT_PIXELS = 2
VARYING = 4  # the color differs from corner to corner
PATTERNED = 8  # x and y of the color are a place in the pattern


@kernel
def _mode(instance: Instance, side: SideRecord) -> int:
    geometry, smooth = instance.geometry, side.shading != Shading.FLAT
    lit = side.lit and (geometry.corners == 3 or geometry.normals.width > 0 or geometry.facet_normals.width > 0)
    if instance.style.pattern.rows and geometry.corners == 3:
        return PATTERNED | VARYING | (LIT_AT_PIXELS if lit else 0)
    varying = VARYING if smooth and side.source == ColorSource.VERTEX and geometry.colors.width else 0
    if not lit:
        return varying
    if side.shading == Shading.NORMAL:
        return LIT_AT_PIXELS | varying
    return LIT_AT_CORNERS | (VARYING if smooth else 0)


@kernel
def _set_planes(worker: Worker, planes: Pointer[Float4], p: Primitive) -> None:
    x1, y1, x2, y2 = float(p.x1 - p.x0), float(p.y1 - p.y0), float(p.x2 - p.x0), float(p.y2 - p.y0)
    x, y = float(worker.sample_x - p.x0), float(worker.sample_y - p.y0)
    if p.flags & CORNERS == 3:
        scale = 1.0 / (x1 * y2 - y1 * x2)
        first = vec4(y2 * SUBPIXELS, -x2 * SUBPIXELS, x * y2 - y * x2, 0.0) * scale
        second = vec4(-y1 * SUBPIXELS, x1 * SUBPIXELS, y * x1 - x * y1, 0.0) * scale
    else:
        first = vec4(x1 * SUBPIXELS, y1 * SUBPIXELS, x * x1 + y * y1, 0.0) * (1.0 / (x1 * x1 + y1 * y1 + TINY))
        second = vec4(0, 0, 0, 0)
    planes[0], planes[1] = vec4(first.x, first.y, first.z, p.q1), vec4(second.x, second.y, second.z, p.q2)
    planes[2] = vec4(p.z0, p.z1 - p.z0, p.z2 - p.z0, p.z0)


@kernel
def _anchor(geometry: GeometryRecord, row: int) -> int:
    return geometry.anchors[facet_of(geometry, row)] if geometry.anchors else geometry.indices[geometry.corners * row]


@kernel
def _vertex(geometry: GeometryRecord, row: int, corner: int) -> int:
    return geometry.indices[geometry.corners * row + minimum(corner, geometry.corners - 1)]


@kernel
def _facet_color(instance: Instance, side: SideRecord, row: int) -> Vec4:
    """The color of a primitive that does not take one from each vertex."""
    geometry = instance.geometry
    if geometry.facet_colors.width and side.source != ColorSource.ATTRIBUTE:
        return row_at(geometry.facet_colors, facet_of(geometry, row))
    if geometry.colors.width and side.source == ColorSource.VERTEX:
        return row_at(geometry.colors, _anchor(geometry, row))
    return side.color if side.has_color else instance.color


@kernel
def _fetch_colors(colors: Pointer[Float4], instance: Instance, run: Run, row: int) -> None:
    geometry, side = instance.geometry, run.side
    if geometry.colors.width and side.source == ColorSource.VERTEX and side.shading != Shading.FLAT:
        for corner in range(3):
            colors[corner] = row_at(geometry.colors, _vertex(geometry, row, corner))
    else:
        colors[0] = colors[1] = colors[2] = _facet_color(instance, side, row)
    if run.mode & PATTERNED:
        for corner in range(3):
            place = vec4(0, 0, 0, 0)
            if geometry.pattern_coordinates.width:
                place = row_at(geometry.pattern_coordinates, _vertex(geometry, row, corner))
            colors[corner] = vec4(place.x, place.y, 0.0, colors[corner].w)


@kernel
def _facet_normal(geometry: GeometryRecord, row: int) -> Vec4:
    if geometry.facet_normals.width:
        return point_at(geometry.facet_normals, facet_of(geometry, row))
    if geometry.corners < 3:
        return point_at(geometry.normals, _anchor(geometry, row))
    corners, vertices = geometry.indices + 3 * row, geometry.vertices
    origin = point_at(vertices, corners[0])
    normal = cross(point_at(vertices, corners[1]) - origin, point_at(vertices, corners[2]) - origin)
    return normal * (1.0 / (largest(normal) + TINY))


@subroutine
def _project_corner(instance: Instance, point: Vec4, normal: Vec4) -> tuple[Vec4, Vec4]:
    """A point and its normal under a projective transform, which turns normals differently everywhere."""
    m = instance.world
    moved = apply(m, point)
    point = moved / moved.w
    x, y, z = cofactors(m.x - point * m.x.w, m.y - point * m.y.w, m.z - point * m.z.w, handedness(m))
    return point, x * normal.x + y * normal.y + z * normal.z


@kernel
def _fetch_surface(worker: Worker, number: int, instance: Instance, run: Run, row: int) -> None:
    """The corners' normals, and their positions if the lighting needs them."""
    geometry, side, carry = instance.geometry, run.side, instance.normal_matrix
    flat = side.shading == Shading.FLAT
    smooth = geometry.normals.width > 0 and not flat
    placed = instance.projective or (side.needs_position and run.mode & LIT_AT_CORNERS != 0)
    normal = vec4(0, 0, 0, 0) if smooth else _facet_normal(geometry, row)
    for corner in range(3 if run.mode & (VARYING | LIT_AT_PIXELS) else 1):
        vertex = _anchor(geometry, row) if flat else _vertex(geometry, row, corner)
        if smooth:
            normal = point_at(geometry.normals, vertex)
        turned = carry[0] * normal.x + carry[1] * normal.y + carry[2] * normal.z
        if placed:
            point = point_at(geometry.vertices, vertex)
            if instance.projective:
                point, turned = _project_corner(instance, point, normal)
            else:
                point = apply(instance.world, point)
            worker.positions[3 * number + corner] = to_lighting(worker.frame.views[run.style.view], point)
        worker.normals[3 * number + corner] = turned * side.normal_sign


@kernel
def _fetch(worker: Worker, run: Run, number: int, primitive: Primitive) -> None:
    instance, row, planes = instance_of(worker, primitive), primitive.row, worker.planes + 3 * number
    _set_planes(worker, planes, primitive)
    _fetch_colors(worker.colors + 3 * number, instance, run, row)
    if run.mode & (LIT_AT_CORNERS | LIT_AT_PIXELS):
        _fetch_surface(worker, number, instance, run, row)
    if run.style.cue.enabled and not run.style.cue.per_pixel:
        anchor = point_at(instance.geometry.vertices, _anchor(instance.geometry, row))
        anchor = apply(worker.frame.views[run.style.view].matrix, apply(instance.world, anchor))
        depths = planes[2]
        planes[2] = vec4(depths.x, depths.y, depths.z, anchor.z / anchor.w if anchor.w > 0.0 else 1.0)
    if worker.frame.detailed:
        worker.draws[number], worker.facets[number] = instance.draw, facet_of(instance.geometry, row)


@kernel
def _light_corners(worker: Worker, run: Run) -> None:
    """Light the colors in place, or for lighting at pixels, give the normals one length."""
    step = 1 if run.mode & (VARYING | LIT_AT_PIXELS) else 3
    for first in range(3 * run.first, 3 * run.end, step * LANES):
        corners = minimum(lane_numbers() * step + first, 3 * run.end - step)
        normal, spare = gather_vectors(worker.normals, corners)
        if run.mode & LIT_AT_PIXELS:
            scatter_vectors(worker.normals, corners, normalize(normal), spare)
            continue
        position = triple(0.0, 0.0, 0.0)
        if run.side.needs_position:
            position, spare = gather_vectors(worker.positions, corners)
        color, alpha = gather_vectors(worker.colors, corners)
        scatter_vectors(worker.colors, corners, illuminate(worker.frame, run, color, normal, position), alpha)


@subroutine
def _reweigh(values: Pointer[Float4], queued: Queued) -> None:
    """From values at the corners of a primitive, to those at the corners of a clipped piece of it."""
    base, first, second = values[0], values[1] - values[0], values[2] - values[0]
    for corner in range(3):
        weights = detail_of(queued).weights[corner]
        values[corner] = base + first * weights.y + second * weights.z


@kernel
def _finish_run(worker: Worker, run: Run, clipped: bool) -> None:
    if run.mode & (LIT_AT_CORNERS | LIT_AT_PIXELS):
        _light_corners(worker, run)
    for number in range(run.first, run.end if clipped else 0):
        queued = worker.slots[worker.visible[number]]
        if has_detail(queued.primitive):
            if run.mode & VARYING:
                _reweigh(worker.colors + 3 * number, queued)
            if run.mode & LIT_AT_PIXELS:
                _reweigh(worker.normals + 3 * number, queued)


@kernel
def _list_visible(worker: Worker) -> int:
    """Fill `visible` with the slots that own a pixel or a stamp, fronts first, and return how many."""
    numbers = worker.numbers
    for block in range(BLOCKS if worker.deferred else 0):
        owners = worker.owners[block]
        if bits_of(owners != owners[0]):
            scatter(numbers, owners, 1)
        else:
            numbers[owners[0]] = 1
    for index in range(worker.stamp_count):
        numbers[worker.stamps[index].slot] = 1
    count = 0
    for side in range(0, (worker.seen_flags & BACK) + 1, BACK):
        for slot in range(1, worker.slot_count):
            worker.visible[count] = slot
            count += numbers[slot] & (worker.slots[slot].primitive.flags & BACK == side)
    return count


@subroutine
def prepare_visible(worker: Worker) -> None:
    """Number the visible primitives, divide them into runs, and fill in their items."""
    count, number = _list_visible(worker), 0
    worker.run_count = 0
    while number < count:
        run, primitive = worker.runs[worker.run_count], worker.slots[worker.visible[number]].primitive
        instance, back = instance_of(worker, primitive), primitive.flags & BACK
        run.style, run.first = instance.style, number
        run.side = run.style.back if back else run.style.front
        run.mode = _mode(instance, run.side)
        clipped, last = False, primitive.instance
        while number < count:
            slot = worker.visible[number]
            primitive = worker.slots[slot].primitive
            if primitive.flags & BACK != back:
                break
            if primitive.instance != last:
                instance, last = instance_of(worker, primitive), primitive.instance
                if address_of(instance.style) != address_of(run.style) or _mode(instance, run.side) != run.mode:
                    break
            _fetch(worker, run, number, primitive)
            worker.numbers[slot], worker.run_numbers[number] = number, worker.run_count
            clipped |= has_detail(primitive)
            number += 1
        run.end = number
        worker.run_count += 1
        _finish_run(worker, run, clipped)
