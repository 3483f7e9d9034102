"""Set up line segments and points."""

from raster.compiler.lanes import (
    bits_of,
    clamp,
    floats,
    ints,
    lane_numbers,
    lowest_bit,
    magnitude,
    mask_of,
    maximum,
    minimum,
    select,
    sqrt,
    vec4,
)
from raster.compiler.memory import gather
from raster.compiler.translation import kernel, subroutine
from raster.kernels.access import column_at, is_chained, is_thin, point_at, reserve
from raster.kernels.algebra import TINY, apply, invert, largest, rounded
from raster.kernels.clip import add_detail, clip_polygon, load_polygon, polygon_area
from raster.kernels.outlines import fit_to_facet, fit_to_rim, shown_flags
from raster.kernels.project import (
    Projected,
    Snapped,
    displace,
    emit,
    faces_beyond,
    has_pixels,
    is_inside,
    is_kept,
    model_plane,
    perspective_weight,
    pixel_box,
    project,
    repeat,
    snap,
)
from raster.kernels.silhouettes import shown_rows
from raster.records.frame import (
    CORNERS,
    LAST_PIXEL,
    SUBPIXEL_BITS,
    SUBPIXELS,
    THIN,
    UNWANTED,
    ClipVertex,
    Cut,
    Detail,
    Job,
)
from raster.records.layout import LANES, Lanes, Mask, Vec4
from raster.records.options import Marker
from raster.records.scene import MAX_WIDTH, GeometryRecord

STEEP = 1.07  # the slope past which a line counts as upright; not 1, which lines often have to within rounding


@kernel
def _snap_within(job: Job, vertex: Projected) -> Snapped:
    """A point on the right or bottom limit belongs to the pixel inside it, so that a border shows."""
    box = job.view.box
    x, y, z = snap(box, vertex)
    return Snapped(minimum(x, int(rounded(box.high.x)) - 1), minimum(y, int(rounded(box.high.y)) - 1), z)


@kernel
def _is_continued(geometry: GeometryRecord, row: int) -> bool:
    return row + 1 < geometry.rows and geometry.indices[2 * row + 2] == geometry.indices[2 * row + 1]


@subroutine
def _is_open_end(geometry: GeometryRecord, row: int) -> bool:
    """Whether the next segment does not start at this one's end, and its polyline did not either."""
    indices, first = geometry.indices, row
    if _is_continued(geometry, row):
        return False
    while first and _is_continued(geometry, first - 1):
        first -= 1
    start, end = indices[2 * first], indices[2 * row + 1]
    gap = point_at(geometry.vertices, end) - point_at(geometry.vertices, start)
    if geometry.offsets.width:
        gap = magnitude(gap) + magnitude(point_at(geometry.offsets, end) - point_at(geometry.offsets, start))
    return first == row or largest(gap) > 0.0


@kernel
def _open_ends(geometry: GeometryRecord, rows: Lanes, starts: Lanes, ends: Lanes) -> Mask:
    """`_is_open_end` for each lane. Only the last segment of a longer polyline needs a search."""
    continued = (gather(geometry.indices, minimum(rows + 1, geometry.rows - 1) * 2) == ends) & (
        rows + 1 < geometry.rows
    )
    joined = gather(geometry.indices + 1, maximum(rows - 1, 0) * 2) == starts
    found, doubtful = bits_of(~continued & ~joined), bits_of(~continued & joined & (rows == lane_numbers() + rows[0]))
    while doubtful:
        lane, doubtful = lowest_bit(doubtful), doubtful & (doubtful - 1)
        found |= _is_open_end(geometry, rows[lane]) << lane
    return mask_of(found)


@kernel
def _emit_segments(job: Job, mask: Mask, p: Projected, q: Projected, rows: Lanes, flags: Lanes) -> None:
    a, b = _snap_within(job, p), _snap_within(job, q)
    reach = int(0.5 * job.style.width * SUBPIXELS)
    if is_thin(job.frame, job.style):
        flags, reach = flags | THIN, 0
        mask &= (((a.x ^ b.x) | (a.y ^ b.y)) >> SUBPIXEL_BITS | (flags & LAST_PIXEL)) != 0
    box = pixel_box(job.view.touched, a, b, b, reach, reach)
    weight = perspective_weight(p.w * q.reciprocal)
    emit(job, mask & has_pixels(box), (a, b, b), (weight, weight), box, rows, flags)


@subroutine
def _emit_segment(job: Job, a: ClipVertex, b: ClipVertex, row: int, flags: int) -> None:
    _emit_segments(job, mask_of(1), repeat(a.raster), repeat(b.raster), ints(row), ints(flags))


@subroutine
def set_up_cuts(job: Job, row: int) -> None:
    """The segments along which the style's planes cut a triangle. They are shaded as parts of it."""
    if not (load_polygon(job, row) and clip_polygon(job, job.view.box)):
        return
    vertices, count = job.polygon.items, job.polygon.count
    flags = job.front_flags if polygon_area(job) * job.handedness >= 0.0 else job.back_flags
    for index in range(count if flags != UNWANTED else 0):
        a, b = vertices[index], vertices[index + 1 if index + 1 < count else 0]
        reference = add_detail(job, a, b, b) if a.starts_cut else 0
        if reference:
            _emit_segment(job, a, b, row, flags & ~CORNERS | 2 | LAST_PIXEL | reference)


@kernel
def _last_detail(job: Job) -> Detail:
    return job.chunk.details.items[job.chunk.details.count - 1]


@kernel
def _fix_dashes(detail: Detail, a: ClipVertex, b: ClipVertex) -> None:
    """Lay the dash pattern along the raster's x or y, for segments that come in no order.

    It then runs on from each to the next, and is the same on all that lie along one line.
    """
    start = a.raster / a.raster.w
    step = b.raster / b.raster.w - start
    place, gain = (start.y, step.y) if magnitude(step.y) > STEEP * magnitude(step.x) else (start.x, step.x)
    detail.phase, detail.pace = place / SUBPIXELS, gain / sqrt(step.x * step.x + step.y * step.y + TINY)


@subroutine
def set_up_rim(job: Job, cut: Cut, normal: Vec4) -> None:
    """A segment around a section that has this normal. It must be in view."""
    job.polygon.count, flags = 0, shown_flags(job)
    if flags == UNWANTED or not reserve(job.frame, job.polygon, 2):
        return
    a, b = job.polygon.items[0], job.polygon.items[1]
    a.model, a.raster, a.weights = cut.start, apply(job.matrix, cut.start), vec4(1, 0, 0, 0)
    b.model, b.raster, b.weights = cut.end, apply(job.matrix, cut.end), vec4(1, 0, 0, 0)
    reference = add_detail(job, a, b, b)
    if reference and fit_to_rim(job, _last_detail(job), normal, cut.beyond):
        _fix_dashes(_last_detail(job), a, b)
        _emit_segment(job, a, b, cut.row, flags & ~CORNERS | 2 | LAST_PIXEL | reference)


@subroutine
def _set_up_segment(job: Job, row: int, phase: float) -> float:
    """The way of a segment that is clipped, dashed or an outline. Returns its length in pixels."""
    if not (load_polygon(job, row) and clip_polygon(job, job.view.box)):
        return 0.0
    a, b = job.polygon.items[0], job.polygon.items[1]
    reference, flags = add_detail(job, a, b, b), job.front_flags
    if not reference:
        return 0.0
    geometry, detail = job.geometry, _last_detail(job)
    detail.phase = phase
    if geometry.facet_normals.width:
        flags = fit_to_facet(job, row, detail)
        if geometry.neighbors or job.style.hidden_only:
            _fix_dashes(detail, a, b)
    if flags != UNWANTED:
        flags |= LAST_PIXEL if b.weights.x > 0.0 or geometry.neighbors or _is_open_end(geometry, row) else 0
        _emit_segment(job, a, b, row, flags | reference)
    step = b.raster / b.raster.w - a.raster / a.raster.w
    return sqrt(step.x * step.x + step.y * step.y) / SUBPIXELS


@kernel
def _set_up_one_by_one(job: Job) -> None:
    geometry, style, primitives = job.geometry, job.style, job.chunk.primitives
    phase, previous, opening = 0.0, -1, -1
    for row in range(job.instance.first_row, job.instance.end_row):
        starts, count = not (row and _is_continued(geometry, row - 1)), primitives.count
        if starts:
            phase, previous = 0.0, -1
        phase += _set_up_segment(job, row, phase)
        drawn = primitives.count > count
        if drawn and is_chained(job.frame, style, geometry):
            closes = not (_is_continued(geometry, row) or _is_open_end(geometry, row))
            joined = _last_detail(job).joined
            joined[0], joined[1] = previous, opening if closes else -1
        previous = count if drawn else -1
        opening = previous if starts else opening
        if style.dash_count:
            period = style.dash_ends[style.dash_count - 1]
            phase -= period * int(minimum(phase / period, 1e15))


@kernel
def _set_up_silhouettes(job: Job) -> None:
    invert(job.inverse, job.matrix)
    for first in range(job.instance.first_row, job.instance.end_row, LANES):
        shown = shown_rows(job, first)
        while shown:
            _set_up_segment(job, first + lowest_bit(shown), 0.0)
            shown &= shown - 1


@subroutine
def set_up_segments(job: Job) -> None:
    geometry, box, end = job.geometry, job.view.box, job.instance.end_row
    if geometry.neighbors:
        _set_up_silhouettes(job)
        return
    if is_chained(job.frame, job.style, geometry) or geometry.facet_normals.width:
        _set_up_one_by_one(job)
        return
    for first in range(job.instance.first_row, end if job.front_flags != UNWANTED else 0, LANES):
        rows = minimum(lane_numbers() + first, end - 1)
        starts, ends = gather(geometry.indices, rows * 2), gather(geometry.indices + 1, rows * 2)
        flags = ints(select(_open_ends(geometry, rows, starts, ends), job.front_flags | LAST_PIXEL, job.front_flags))
        a, b = project(job, starts), project(job, ends)
        present = lane_numbers() < end - first
        if geometry.offsets.width:
            (a, first_seen), (b, second_seen) = displace(job, a, starts), displace(job, b, ends)
            present &= first_seen & second_seen
        inside = is_inside(box, a) & is_inside(box, b)
        if bits_of(~inside):
            present &= inside | ((faces_beyond(box, a) & faces_beyond(box, b)) == 0)
        for number in range(job.style.plane_count):
            plane = model_plane(job, number)
            inside &= is_kept(plane, a) & is_kept(plane, b)
            present &= is_kept(plane, a) | is_kept(plane, b)
        whole, cut = bits_of(present & inside), bits_of(present & ~inside)
        while whole | cut:
            earlier = whole & ((cut & -cut) - 1)
            if earlier:
                _emit_segments(job, mask_of(earlier), a, b, rows, flags)
            if cut:
                _set_up_segment(job, first + lowest_bit(cut), 0.0)
            whole, cut = whole & ~earlier, cut & (cut - 1)


@subroutine
def set_up_points(job: Job) -> None:
    style, end, sizes = job.style, job.instance.end_row, job.geometry.sizes
    flags = job.front_flags | (THIN | LAST_PIXEL if style.marker == Marker.DOT else 0)
    for first in range(job.instance.first_row, end if job.front_flags != UNWANTED else 0, LANES):
        rows = minimum(lane_numbers() + first, end - 1)
        vertices, width = gather(job.geometry.indices, rows), floats(style.width)
        vertex = project(job, vertices)
        kept = (lane_numbers() < end - first) & is_inside(job.view.box, vertex)
        for number in range(style.plane_count):
            kept &= is_kept(model_plane(job, number), vertex)
        if sizes.width:
            width = clamp(column_at(sizes, vertices, 0) * style.unlimited_width, style.marker_stroke, MAX_WIDTH)
        a, reach = _snap_within(job, vertex), ints(width * 0.5 + 1.0) * (0 if flags & THIN else SUBPIXELS)
        box = pixel_box(job.view.touched, a, a, a, reach, reach)
        emit(job, kept & has_pixels(box), (a, a, a), (width, width), box, rows, ints(flags))
