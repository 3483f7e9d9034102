"""Set up triangles: transform, cull, clip, and drop those that cover no sample."""

from raster.compiler.lanes import (
    bits_of,
    doubles,
    ints,
    lane_numbers,
    lowest_bit,
    mask_of,
    maximum,
    minimum,
    select,
    triple,
)
from raster.compiler.memory import gather_triples
from raster.compiler.translation import kernel, subroutine
from raster.kernels.clip import add_detail, clip_polygon, load_polygon, polygon_area, snapped_area
from raster.kernels.lines import set_up_cuts
from raster.kernels.project import (
    Box,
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
from raster.records.frame import CLOCKWISE, HALF_PIXEL, SCISSORED, SUBPIXEL_BITS, UNWANTED, Job
from raster.records.layout import LANES, Lanes, Mask, Triple, Vec4

TINY_SPAN = 1 << 12  # subpixels between corners, up to which edge functions fit in 32 bits


@kernel
def _edge(a: Snapped, b: Snapped, box: Box, clockwise: Mask) -> Triple:
    """How far inside an edge the box's first pixel center is, and the gain for a pixel across and one down."""
    across, down = select(clockwise, a.y - b.y, b.y - a.y), select(clockwise, b.x - a.x, a.x - b.x)
    x, y = (box.left << SUBPIXEL_BITS) + HALF_PIXEL - a.x, (box.top << SUBPIXEL_BITS) + HALF_PIXEL - a.y
    return triple(across * x + down * y, across << SUBPIXEL_BITS, down << SUBPIXEL_BITS)


@kernel
def _margin(edges: tuple[Triple, Triple, Triple], x: int, y: int) -> Lanes:
    """Negative if a pixel of the box has its center outside the triangle."""
    e, f, g = edges
    return (e.x + e.y * x + e.z * y) | (f.x + f.y * x + f.z * y) | (g.x + g.y * x + g.z * y)


@kernel
def _row_margins(edges: tuple[Triple, Triple, Triple], y: int) -> Triple:
    return triple(_margin(edges, 0, y), _margin(edges, 1, y), _margin(edges, 2, y))


@kernel
def _trim(first: Lanes, last: Lanes, empty: Triple) -> tuple[Lanes, Lanes]:
    """A range of up to three rows or columns, without the empty ones at its ends; -1 marks those."""
    return first - empty.x - (empty.x & empty.y), minimum(first + 2 + empty.z + (empty.z & empty.y), last)


@kernel
def _tighten(a: Snapped, b: Snapped, c: Snapped, box: Box, clockwise: Mask) -> Box:
    """Shrink the boxes of tiny triangles to the centers that they cover. In a fine mesh, half cover none."""
    spans = (b.x - a.x + TINY_SPAN) | (c.x - a.x + TINY_SPAN) | (b.y - a.y + TINY_SPAN) | (c.y - a.y + TINY_SPAN)
    tiny = ((spans & -2 * TINY_SPAN) == 0) & (maximum(box.right - box.left, box.bottom - box.top) < 3)
    if not bits_of(tiny):
        return box
    edges = _edge(a, b, box, clockwise), _edge(b, c, box, clockwise), _edge(c, a, box, clockwise)
    u, v, w = _row_margins(edges, 0), _row_margins(edges, 1), _row_margins(edges, 2)
    left, right = _trim(
        box.left, box.right, triple((u.x & v.x & w.x) >> 31, (u.y & v.y & w.y) >> 31, (u.z & v.z & w.z) >> 31)
    )
    top, bottom = _trim(
        box.top, box.bottom, triple((u.x & u.y & u.z) >> 31, (v.x & v.y & v.z) >> 31, (w.x & w.y & w.z) >> 31)
    )
    return Box(
        select(tiny, left, box.left),
        select(tiny, top, box.top),
        select(tiny, right, box.right),
        select(tiny, bottom, box.bottom),
    )


@kernel
def emit_snapped(
    job: Job,
    mask: Mask,
    corners: tuple[Snapped, Snapped, Snapped],
    ratios: tuple[Lanes, Lanes],
    rows: Lanes,
    detail: int,
) -> None:
    """Emit those that are not culled and may cover a sample. `ratios` are for `perspective_weight`."""
    a, b, c = corners
    area = doubles(b.x - a.x) * doubles(c.y - a.y) - doubles(b.y - a.y) * doubles(c.x - a.x)
    clockwise = area > 0.0
    flags = ints(select(area * job.handedness > 0.0, job.front_flags, job.back_flags))
    mask &= (area != 0.0) & (flags != UNWANTED)
    if not bits_of(mask):
        return
    inset = 0 if job.frame.antialias else HALF_PIXEL
    box = pixel_box(job.view.centers, a, b, c, 1 - inset if inset else 0, -1 - inset)
    limits = job.view.centers
    at_limit = (box.left == limits.left) | (box.top == limits.top)
    at_limit |= (box.right == limits.right) | (box.bottom == limits.bottom)
    if inset:
        box = _tighten(a, b, c, box, clockwise)
    mask &= has_pixels(box)
    if bits_of(mask):
        weights = perspective_weight(ratios[0]), perspective_weight(ratios[1])
        flags |= select(clockwise, CLOCKWISE, 0) | select(at_limit, SCISSORED, 0) | detail
        emit(job, mask, corners, weights, box, rows, flags)


@kernel
def _emit_triangles(job: Job, mask: Mask, p: Projected, q: Projected, r: Projected, rows: Lanes, detail: int) -> None:
    corners = snap(job.view.guard, p), snap(job.view.guard, q), snap(job.view.guard, r)
    emit_snapped(job, mask, corners, (p.w * q.reciprocal, p.w * r.reciprocal), rows, detail)


@subroutine
def emit_triangle(job: Job, a: Vec4, b: Vec4, c: Vec4, row: int, detail: int) -> None:
    """One triangle, with homogeneous corners on the raster."""
    _emit_triangles(job, mask_of(1), repeat(a), repeat(b), repeat(c), ints(row), detail)


@subroutine
def _clip_triangle(job: Job, row: int) -> None:
    if not (load_polygon(job, row) and clip_polygon(job, job.view.guard)):
        return
    vertices, total = job.polygon.items, polygon_area(job)
    for index in range(2, job.polygon.count):
        a, b, c = vertices[0], vertices[index - 1], vertices[index]
        if snapped_area(a, b, c) * total > 0.0:  # snapping can turn a sliver of the fan over
            emit_triangle(job, a.raster, b.raster, c.raster, row, add_detail(job, a, b, c))


@kernel
def _sort_out(job: Job, present: Mask, a: Projected, b: Projected, c: Projected) -> tuple[int, int]:
    """The bits of the triangles that are wholly kept, and of those that need clipping."""
    view = job.view
    whole = is_inside(view.guard, a) & is_inside(view.guard, b) & is_inside(view.guard, c)
    if bits_of(~whole):
        present &= whole | ((faces_beyond(view.box, a) & faces_beyond(view.box, b) & faces_beyond(view.box, c)) == 0)
    for number in range(job.style.plane_count):
        plane = model_plane(job, number)
        first, second, third = is_kept(plane, a), is_kept(plane, b), is_kept(plane, c)
        whole &= first & second & third
        present &= first | second | third
    return bits_of(present & whole), bits_of(present & ~whole)


@subroutine
def set_up_triangles(job: Job) -> None:
    end = job.instance.end_row
    for first in range(job.instance.first_row, end, LANES):
        rows = minimum(lane_numbers() + first, end - 1)
        corners = gather_triples(job.geometry.indices, rows * 3)
        a, b, c = project(job, corners.x), project(job, corners.y), project(job, corners.z)
        present = lane_numbers() < end - first
        if job.geometry.offsets.width:
            (a, first_seen), (b, second_seen) = displace(job, a, corners.x), displace(job, b, corners.y)
            c, third_seen = displace(job, c, corners.z)
            present &= first_seen & second_seen & third_seen
        whole, cut = _sort_out(job, present, a, b, c)
        # Order decides ties in depth, so the pieces of a clipped triangle go in its place.
        while whole | cut:
            earlier = whole & ((cut & -cut) - 1)
            if earlier and not job.style.cuts_only:
                _emit_triangles(job, mask_of(earlier), a, b, c, rows, 0)
            if cut and job.style.cuts_only:
                set_up_cuts(job, first + lowest_bit(cut))
            elif cut:
                _clip_triangle(job, first + lowest_bit(cut))
            whole, cut = whole & ~earlier, cut & (cut - 1)
