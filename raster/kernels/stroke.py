"""Scan convert a line segment or a marker in one tile."""

from typing import NamedTuple

from raster.compiler.lanes import (
    bits_of,
    clamp,
    doubles,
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
)
from raster.compiler.memory import store_lanes
from raster.compiler.translation import kernel, subroutine
from raster.kernels.algebra import floor, rounded
from raster.kernels.claim import Pen, claim, claim_stroke, claim_untied, is_level, within
from raster.kernels.coverage import (
    Primitives,
    area_margin,
    area_of,
    block_at,
    chunk_of,
    depth_at,
    detail_of,
    has_detail,
    instance_of,
    lane_x,
    lane_y,
    pixels_of,
    plan_depths,
)
from raster.records.frame import (
    HALF_PIXEL,
    IN_ORDER,
    LAST_PIXEL,
    SUBPIXEL_BITS,
    SUBPIXELS,
    TILE,
    Paths,
    Primitive,
    Worker,
)
from raster.records.layout import Lanes, Mask
from raster.records.options import Marker
from raster.records.scene import StyleRecord

FRACTION_BITS = 20  # of a thin line's minor coordinate; enough for the longest line
FAR_FROM_TILE = 512 << FRACTION_BITS


class Segment(NamedTuple):
    """In pixels, from the place where the tile's first pixel is sampled."""

    x: float
    y: float
    unit_x: float
    unit_y: float
    length: float
    depth: float
    rise: float  # for each pixel along it


@kernel
def _segment(worker: Worker, p: Primitive) -> Segment:
    dx, dy = (p.x1 - p.x0) / SUBPIXELS, (p.y1 - p.y0) / SUBPIXELS
    if dx == 0.0 and dy == 0.0:
        dx = 1e-6
    length = sqrt(dx * dx + dy * dy)
    scale = 1.0 / length
    x, y = (p.x0 - worker.sample_x) / SUBPIXELS, (p.y0 - worker.sample_y) / SUBPIXELS
    return Segment(x, y, dx * scale, dy * scale, length, p.z0, (p.z1 - p.z0) * scale)


@kernel
def _measure(segment: Segment, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes]:
    """How far along the segment, and to its right, some pixels are."""
    dx, dy = floats(x) - segment.x, floats(y) - segment.y
    return dx * segment.unit_x + dy * segment.unit_y, dy * segment.unit_x - dx * segment.unit_y


@kernel
def _way_to(segment: Segment, along: Lanes, x: Lanes, y: Lanes) -> tuple[Lanes, Lanes]:
    """From some pixels to points of the segment."""
    return along * segment.unit_x + (segment.x - floats(x)), along * segment.unit_y + (segment.y - floats(y))


@kernel
def _is_in_dash(style: StyleRecord, distance: Lanes) -> Mask:
    period = style.dash_ends[style.dash_count - 1]
    distance -= floor(distance / period) * period
    drawn = mask_of(-1)
    for index in range(style.dash_count - 1):
        drawn ^= distance >= style.dash_ends[index]
    return drawn


@kernel
def _ink(pen: Pen, primitive: Primitive, segment: Segment, left: int, top: int, mask: Mask) -> None:
    """Cover the masked pixels of the block at `left` and `top`."""
    along, aside = _measure(segment, lane_x() + left, lane_y() + top)
    nearest = clamp(along, 0.0, segment.length)
    depth = nearest * segment.rise + segment.depth
    if has_detail(primitive):
        detail, style = detail_of(pen.worker, primitive), instance_of(pen.worker, primitive).style
        gain = maximum(aside * detail.rise_right, aside * -detail.rise_left)
        gain += maximum((along - nearest) * segment.rise, 0.0)
        depth = minimum(depth + minimum(gain + detail.slack, detail.reach), detail.ceiling) + detail.lift
        if style.dash_count:
            # The nudge keeps a pixel that is exactly at the start of a dash from being lost to rounding.
            mask &= _is_in_dash(style, nearest * detail.pace + (detail.phase + 1 / 128))
    dx, dy = _way_to(segment, nearest, lane_x() + left, lane_y() + top)
    claim_stroke(pen, block_at(left, top), mask, depth, dx, dy)


@kernel
def _plan_thin_depths(worker: Worker, batch: Primitives) -> None:
    a, b = batch.a, batch.b
    dx, dy = floats(b.x - a.x) * (1 / SUBPIXELS), floats(b.y - a.y) * (1 / SUBPIXELS)
    rise = (b.z - a.z) / maximum(dx * dx + dy * dy, 1e-12)
    across, down = dx * rise, dy * rise
    before = (across * floats(a.x - worker.sample_x) + down * floats(a.y - worker.sample_y)) * (1 / SUBPIXELS)
    plan_depths(worker.plan.paths.depths, batch, a.z - before, across, down)


@kernel
def plan_thin_lines(worker: Worker, batch: Primitives) -> None:
    """One pixel in each step of the major axis, from the pixel that holds the start to the one that holds the end.

    That last pixel is left to the next segment, if there is one, so a polyline has no gap and no pixel twice.
    """
    paths, left, top = worker.plan.paths, worker.left << SUBPIXEL_BITS, worker.top << SUBPIXEL_BITS
    x0, x1, y0, y1 = batch.a.x - left, batch.b.x - left, batch.a.y - top, batch.b.y - top
    columns = magnitude((x1 >> SUBPIXEL_BITS) - (x0 >> SUBPIXEL_BITS))
    steep = magnitude((y1 >> SUBPIXEL_BITS) - (y0 >> SUBPIXEL_BITS)) > columns
    u0, u1, v0, v1 = select(steep, y0, x0), select(steep, y1, x1), select(steep, x0, y0), select(steep, x1, y1)
    slope = ints(clamp(floats(v1 - v0) / floats(u1 - u0), -2.0, 2.0) * (1 << FRACTION_BITS))
    at_zero = (doubles(v0) * (1 << FRACTION_BITS) + doubles(HALF_PIXEL - u0) * doubles(slope)) * (1 / SUBPIXELS)
    start, end = u0 >> SUBPIXEL_BITS, u1 >> SUBPIXEL_BITS
    last = select((batch.flags & LAST_PIXEL) != 0, end, select(end > start, end - 1, end + 1))
    store_lanes(paths.steep, ints(select(steep, -1, 0)))
    store_lanes(paths.slope, slope)
    store_lanes(paths.at_zero, ints(rounded(clamp(at_zero, -FAR_FROM_TILE, FAR_FROM_TILE))))
    store_lanes(paths.start_u, start)
    store_lanes(paths.end_u, end)
    store_lanes(paths.start_v, v0 >> SUBPIXEL_BITS)
    store_lanes(paths.end_v, v1 >> SUBPIXEL_BITS)
    store_lanes(paths.least_u, minimum(start, last))
    store_lanes(paths.most_u, maximum(start, last))
    _plan_thin_depths(worker, batch)


@kernel
def _path_at(paths: Paths, lane: int, u: Lanes) -> tuple[Lanes, Lanes]:
    """The v of some steps, as near the true line as stays connected to both ends; and negative if not drawn."""
    taken, remaining = magnitude(u - paths.start_u[lane]), magnitude(u - paths.end_u[lane])
    v = (u * paths.slope[lane] + paths.at_zero[lane]) >> FRACTION_BITS
    v = clamp(v, paths.end_v[lane] - remaining, remaining + paths.end_v[lane])
    v = clamp(v, paths.start_v[lane] - taken, taken + paths.start_v[lane])
    return v, (u - paths.least_u[lane]) | (paths.most_u[lane] - u)


@subroutine
def _ink_block(pen: Pen, primitive: Primitive, block: int, margin: Lanes, depth: Lanes) -> None:
    segment, (x, y) = _segment(pen.worker, primitive), pixels_of(block)
    dx, dy = _way_to(segment, clamp(_measure(segment, x, y)[0], 0.0, segment.length), x, y)
    claim(pen, block, within(margin, depth), 0, dx, dy)


@kernel
def stroke_block(pen: Pen, primitive: Primitive, lane: int, block: int) -> None:
    """Draw one block of a planned thin line."""
    paths, (x, y) = pen.worker.plan.paths, pixels_of(block)
    swap = (x ^ y) & paths.steep[lane]
    v, margin = _path_at(paths, lane, x ^ swap)
    margin, depth = margin | -magnitude(v - (y ^ swap)), depth_at(paths.depths, lane, x, y)
    if is_level(pen, block):
        claim_untied(pen, block, within(margin, depth), 0)
    else:
        _ink_block(pen, primitive, block, margin, depth)


@subroutine
def stroke_thin(pen: Pen, primitive: Primitive, lane: int) -> None:
    """Follow a planned line from block to block."""
    paths, segment = pen.worker.plan.paths, _segment(pen.worker, primitive)
    steep = paths.steep[lane] != 0
    lane_u, lane_v = select(steep, lane_y(), lane_x()), select(steep, lane_x(), lane_y())
    for block_u in range(maximum(paths.least_u[lane], 0) & ~3, minimum(paths.most_u[lane] + 1, TILE), 4):
        v, margin = _path_at(paths, lane, lane_u + block_u)
        drawn = margin >= 0
        pending = bits_of(drawn & (v >= 0) & (v < TILE))
        while pending:
            block_v = v[lowest_bit(pending)] & ~3
            pending &= ~bits_of((v & ~3) == block_v)
            left, top = select(steep, block_v, block_u), select(steep, block_u, block_v)
            _ink(pen, primitive, segment, left, top, drawn & (v == lane_v + block_v))


@kernel
def _is_near(segment: Segment, radius: float, x: Lanes, y: Lanes) -> Mask:
    along, aside = _measure(segment, x, y)
    beyond = along - clamp(along, 0.0, segment.length)
    # Samples exactly on the boundary count on one side only, the same one whichever way the line runs.
    aside += 1 / 512 if segment.unit_x - 2.0 * segment.unit_y > 0.0 else -1 / 512
    return beyond * beyond + aside * aside < radius * radius


@subroutine
def _is_in_joint(worker: Worker, primitive: Primitive, radius: float, x: Lanes, y: Lanes) -> Mask:
    """The pixels that a neighbor in the polyline has drawn. Blending or comparing them again would show."""
    taken, joined = mask_of(0), detail_of(worker, primitive).joined
    for end in range(2):
        if joined[end] >= 0:
            taken |= _is_near(_segment(worker, chunk_of(worker, primitive).primitives.items[joined[end]]), radius, x, y)
    return taken


@subroutine
def stroke_wide(pen: Pen, primitive: Primitive) -> None:
    """The samples within half the width of the segment. Its round ends make the joins of a polyline."""
    worker = pen.worker
    area, segment = area_of(worker, primitive), _segment(worker, primitive)
    radius = 0.5 * instance_of(worker, primitive).style.width
    for top in range(area.top & ~3, area.bottom + 1, 4):
        _, middles = _measure(segment, lane_numbers() * 4 + 1, ints(top + 1))
        blocks = bits_of(magnitude(middles) < radius + 3.0) & ((2 << (area.right >> 2)) - (1 << (area.left >> 2)))
        while blocks:
            left, blocks = 4 * lowest_bit(blocks), blocks & (blocks - 1)
            x, y = lane_x() + left, lane_y() + top
            inside = _is_near(segment, radius, x, y) & (area_margin(area, x, y) >= 0)
            if pen.flags & IN_ORDER and has_detail(primitive):
                inside &= ~_is_in_joint(worker, primitive, radius, x, y)
            _ink(pen, primitive, segment, left, top, inside)


@kernel
def _is_in_marker(style: StyleRecord, radius: float, columns: Lanes, rows: Lanes, dx: Lanes, dy: Lanes) -> Mask:
    """Strokes count `columns` and `rows` from the center's pixel; curves take the exact `dx` and `dy`."""
    marker, stroke = style.marker, style.marker_stroke
    center, squared = (columns | rows) == 0, dx * dx + dy * dy
    if marker == Marker.SQUARE:
        return (dx >= -radius) & (dx < radius) & (dy >= -radius) & (dy < radius)
    if marker == Marker.DISC:
        return center if radius < 0.75 else squared <= radius * radius
    if marker == Marker.CIRCLE:
        if radius < 0.75:
            return center
        inner = maximum(radius - stroke, 0.0)
        return (squared <= radius * radius) & (squared >= inner * inner)
    # In half pixels, since the middle of a stroke of even width lies between two.
    across, down = magnitude(2 * columns - (~stroke & 1)), magnitude(2 * rows - (~stroke & 1))
    arm, furthest, diagonal = 2 * int(radius), maximum(across, down), magnitude(across - down) <= stroke
    upright = (minimum(across, down) < stroke) & (furthest <= arm)
    if marker == Marker.PLUS:
        return upright
    if marker == Marker.ASTERISK:
        return upright | (diagonal & (furthest <= 2 * int(0.7071 * radius + 0.25)))
    return diagonal & (furthest <= arm)


@subroutine
def stroke_marker(pen: Pen, p: Primitive) -> None:
    worker = pen.worker
    area, style = area_of(worker, p), instance_of(worker, p).style
    column, row = (p.x0 >> SUBPIXEL_BITS) - worker.left, (p.y0 >> SUBPIXEL_BITS) - worker.top
    center_x, center_y = (p.x0 - worker.sample_x) / SUBPIXELS, (p.y0 - worker.sample_y) / SUBPIXELS
    for top in range(area.top & ~3, area.bottom + 1, 4):
        for left in range(area.left & ~3, area.right + 1, 4):
            x, y = lane_x() + left, lane_y() + top
            dx, dy = floats(x) - center_x, floats(y) - center_y
            inside = _is_in_marker(style, 0.5 * p.q1, x - column, y - row, dx, dy) & (area_margin(area, x, y) >= 0)
            claim_stroke(pen, block_at(left, top), inside, floats(p.z0), -dx, -dy)
