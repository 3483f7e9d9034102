"""Scan convert a line segment or a marker in one tile."""

from typing import NamedTuple

from raster.frame_records import LAST_PIXEL, SUBPIXEL_BITS, SUBPIXELS, Primitive, Queued, Worker
from raster.kernels.algebra import floor
from raster.kernels.coverage import (
    Pen,
    area_of,
    block_at,
    cover,
    detail_of,
    has_detail,
    instance_of,
    is_within,
    lane_x,
    lane_y,
)
from raster.language.compiler import kernel, subroutine
from raster.language.lanes import (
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
)
from raster.language.values import Lanes, Mask
from raster.scene_records import StyleRecord
from raster.style import Marker

FRACTION_BITS = 20  # of a thin line's minor coordinate; enough for the longest line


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
def _is_in_dash(style: StyleRecord, distance: Lanes) -> Mask:
    period = style.dash_ends[style.dash_count - 1]
    distance -= floor(distance / period) * period
    drawn = mask_of(-1)
    for index in range(style.dash_count - 1):
        drawn ^= distance >= style.dash_ends[index]
    return drawn


@kernel
def _ink(pen: Pen, queued: Queued, segment: Segment, left: int, top: int, mask: Mask) -> int:
    """Cover the masked pixels of the block at `left` and `top`."""
    along, aside = _measure(segment, lane_x() + left, lane_y() + top)
    nearest = clamp(along, 0.0, segment.length)
    depth = nearest * segment.rise + segment.depth
    if has_detail(queued.primitive):
        detail, style = detail_of(queued), instance_of(pen.worker, queued.primitive).style
        gain = maximum(aside * detail.rise_right, aside * -detail.rise_left)
        gain += maximum((along - nearest) * segment.rise, 0.0)
        depth += minimum(gain, detail.reach) + detail.lift
        if style.dash_count:
            # The nudge keeps a pixel that is exactly at the start of a dash from being lost to rounding.
            mask &= _is_in_dash(style, nearest + (detail.phase + 1 / 128))
    return cover(pen, block_at(left, top), mask, depth)


@kernel
def stroke_thin(pen: Pen, queued: Queued) -> int:
    """One pixel in each step of the major axis, from the pixel that holds the start to the one that holds the end.

    That last pixel is left to the next segment, if there is one, so a polyline has no gap and no pixel twice.
    In between the pixels follow the true line, as closely as they can while staying connected to both ends.
    """
    worker, p = pen.worker, queued.primitive
    area, segment = area_of(worker, p), _segment(worker, p)
    x0, x1 = p.x0 - (worker.left << SUBPIXEL_BITS), p.x1 - (worker.left << SUBPIXEL_BITS)
    y0, y1 = p.y0 - (worker.top << SUBPIXEL_BITS), p.y1 - (worker.top << SUBPIXEL_BITS)
    columns = magnitude((x1 >> SUBPIXEL_BITS) - (x0 >> SUBPIXEL_BITS))
    steep = magnitude((y1 >> SUBPIXEL_BITS) - (y0 >> SUBPIXEL_BITS)) > columns
    # From here on, u is the major axis and v the minor one.
    u0, u1, v0, v1 = select(steep, y0, x0), select(steep, y1, x1), select(steep, x0, y0), select(steep, x1, y1)
    lane_u, lane_v = select(steep, lane_y(), lane_x()), select(steep, lane_x(), lane_y())
    first_u, last_u = select(steep, area.top, area.left), select(steep, area.bottom, area.right)
    first_v, last_v = select(steep, area.left, area.top), select(steep, area.right, area.bottom)
    start_u, start_v, end_u, end_v = u0 >> SUBPIXEL_BITS, v0 >> SUBPIXEL_BITS, u1 >> SUBPIXEL_BITS, v1 >> SUBPIXEL_BITS
    slope = int(clamp((v1 - v0) / (u1 - u0), -2.0, 2.0) * (1 << FRACTION_BITS))
    at_zero = (v0 << (FRACTION_BITS - SUBPIXEL_BITS)) + ((SUBPIXELS // 2 - u0) * slope >> SUBPIXEL_BITS)
    at_zero = clamp(at_zero, -512 << FRACTION_BITS, 512 << FRACTION_BITS)
    covered, block_u = 0, first_u & ~3
    while block_u <= last_u:
        u = lane_u + block_u
        taken, remaining = magnitude(u - start_u), magnitude(u - end_u)
        v = clamp((u * slope + at_zero) >> FRACTION_BITS, end_v - remaining, remaining + end_v)
        v = clamp(v, start_v - taken, taken + start_v)
        drawn = (
            (u >= first_u)
            & (u <= last_u)
            & (u != (-1 if pen.flags & LAST_PIXEL else end_u))
            & (v >= first_v)
            & (v <= last_v)
        )
        pending = bits_of(drawn)
        while pending:
            block_v = v[lowest_bit(pending)] & ~3
            pending &= ~bits_of((v & ~3) == block_v)
            left, top = select(steep, block_v, block_u), select(steep, block_u, block_v)
            covered |= _ink(pen, queued, segment, left, top, drawn & (v == lane_v + block_v))
        block_u += 4
    return covered


@subroutine
def stroke_wide(pen: Pen, queued: Queued) -> int:
    """The samples within half the width of the segment. Its round ends make the joins of a polyline."""
    worker = pen.worker
    area, segment = area_of(worker, queued.primitive), _segment(worker, queued.primitive)
    radius = 0.5 * instance_of(worker, queued.primitive).style.width
    # Samples exactly on the boundary count on one side only, the same one whichever way the line runs.
    nudge = 1 / 512 if segment.unit_x - 2.0 * segment.unit_y > 0.0 else -1 / 512
    covered = 0
    for top in range(area.top & ~3, area.bottom + 1, 4):
        _, middles = _measure(segment, lane_numbers() * 4 + 1, ints(top + 1))
        blocks = bits_of(magnitude(middles) < radius + 3.0) & ((2 << (area.right >> 2)) - (1 << (area.left >> 2)))
        while blocks:
            left, blocks = 4 * lowest_bit(blocks), blocks & (blocks - 1)
            x, y = lane_x() + left, lane_y() + top
            along, aside = _measure(segment, x, y)
            beyond, aside = along - clamp(along, 0.0, segment.length), aside + nudge
            inside = (beyond * beyond + aside * aside < radius * radius) & is_within(area, x, y)
            covered |= _ink(pen, queued, segment, left, top, inside)
    return covered


@kernel
def _is_in_marker(style: StyleRecord, columns: Lanes, rows: Lanes, dx: Lanes, dy: Lanes) -> Mask:
    """Strokes count `columns` and `rows` from the center's pixel; curves take the exact `dx` and `dy`."""
    marker, radius = style.marker, 0.5 * style.width
    center, squared = (columns | rows) == 0, dx * dx + dy * dy
    if marker == Marker.SQUARE:
        return (dx >= -radius) & (dx < radius) & (dy >= -radius) & (dy < radius)
    if marker == Marker.DISC:
        return center if radius < 0.75 else squared <= radius * radius
    if marker == Marker.CIRCLE:
        if radius < 0.75:
            return center
        inner = maximum(radius - 1.0, 0.0)
        return (squared <= radius * radius) & (squared >= inner * inner)
    columns, rows = magnitude(columns), magnitude(rows)
    arm, furthest = int(radius), maximum(columns, rows)
    upright = (minimum(columns, rows) == 0) & (furthest <= arm)
    if marker == Marker.PLUS:
        return upright
    if marker == Marker.ASTERISK:
        return upright | ((columns == rows) & (furthest <= int(0.7071 * radius + 0.25)))
    return (columns == rows) & (furthest <= arm) if marker == Marker.CROSS else center


@subroutine
def stroke_marker(pen: Pen, p: Primitive) -> int:
    worker = pen.worker
    area, style = area_of(worker, p), instance_of(worker, p).style
    column, row = (p.x0 >> SUBPIXEL_BITS) - worker.left, (p.y0 >> SUBPIXEL_BITS) - worker.top
    center_x, center_y = (p.x0 - worker.sample_x) / SUBPIXELS, (p.y0 - worker.sample_y) / SUBPIXELS
    covered = 0
    for top in range(area.top & ~3, area.bottom + 1, 4):
        for left in range(area.left & ~3, area.right + 1, 4):
            x, y = lane_x() + left, lane_y() + top
            inside = _is_in_marker(style, x - column, y - row, floats(x) - center_x, floats(y) - center_y)
            covered |= cover(pen, block_at(left, top), inside & is_within(area, x, y), floats(p.z0))
    return covered
