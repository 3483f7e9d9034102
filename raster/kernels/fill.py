"""Scan convert a triangle in one tile, with exact integer edge functions."""

from typing import NamedTuple

from raster.frame_records import CLOCKWISE, IN_ORDER, SUBPIXEL_BITS, SUBPIXELS, TILE, UNTESTED, Primitive
from raster.kernels.coverage import Area, Pen, area_of, block_at, cover, is_within, lane_x, lane_y
from raster.language.compiler import kernel, subroutine
from raster.language.lanes import (
    bits_of,
    clamp,
    floats,
    highest_bit,
    lane_numbers,
    lowest_bit,
    maximum,
    minimum,
)
from raster.language.values import Lanes

FAR_FROM_EDGE = 1 << 30  # no tile is wide enough for an edge function to come back from this
SMALL = 12  # pixels; up to this width it is quicker to test every block than to find a row's ends


class Edge(NamedTuple):
    """`value + across * x + down * y` is negative at the pixels outside it."""

    value: int
    across: int
    down: int


class Slope(NamedTuple):
    """Depth as a function of the pixel, and its range."""

    value: float
    across: float
    down: float
    least: float
    most: float


class Triangle(NamedTuple):
    """Its functions count pixels from the first block of its area."""

    first: Edge
    second: Edge
    third: Edge
    depth: Slope


@kernel
def _edge(x0: int, y0: int, x1: int, y1: int, sign: int) -> Edge:
    across, down = (y0 - y1) * sign, (x1 - x0) * sign
    top_left = (across << 32) + down > 0
    # Samples are whole pixels apart, so the low bits are the same at all of them and cannot change a sign.
    value = ((x0 * y1 - x1 * y0) * sign - 1 + top_left) >> SUBPIXEL_BITS
    return Edge(clamp(value, -FAR_FROM_EDGE, FAR_FROM_EDGE), across, down)


@kernel
def _prepare(p: Primitive, origin_x: int, origin_y: int) -> Triangle:
    x0, x1, x2 = p.x0 - origin_x, p.x1 - origin_x, p.x2 - origin_x
    y0, y1, y2 = p.y0 - origin_y, p.y1 - origin_y, p.y2 - origin_y
    sign = 1 if p.flags & CLOCKWISE else -1
    scale = 1.0 / ((x1 - x0) * (y2 - y0) - (y1 - y0) * (x2 - x0))
    rise1, rise2 = p.z1 - p.z0, p.z2 - p.z0
    across = (rise1 * (y2 - y0) - rise2 * (y1 - y0)) * scale
    down = (rise2 * (x1 - x0) - rise1 * (x2 - x0)) * scale
    least, most = minimum(minimum(p.z0, p.z1), p.z2), maximum(maximum(p.z0, p.z1), p.z2)
    depth = Slope(p.z0 - across * x0 - down * y0, across * SUBPIXELS, down * SUBPIXELS, least, most)
    return Triangle(_edge(x0, y0, x1, y1, sign), _edge(x1, y1, x2, y2, sign), _edge(x2, y2, x0, y0, sign), depth)


@kernel
def _values(edge: Edge) -> Lanes:
    return lane_x() * edge.across + lane_y() * edge.down + edge.value


@kernel
def _fill_row(pen: Pen, triangle: Triangle, area: Area, y: int, start: int, end: int) -> int:
    """Cover the blocks of a row from pixel `start` to pixel `end`, counted like the triangle's functions."""
    first, second, third, slope = triangle
    left, top = area.left & ~3, area.top & ~3
    a = _values(first) + (first.across * start + first.down * y)
    b = _values(second) + (second.across * start + second.down * y)
    c = _values(third) + (third.across * start + third.down * y)
    row_depth = floats(lane_y() + y) * slope.down + slope.value
    x, covered = start, 0
    while x <= end:
        columns = lane_x() + x
        inside = ((a | b | c) >= 0) & is_within(area, columns + left, lane_y() + (y + top))
        depth = clamp(floats(columns) * slope.across + row_depth, slope.least, slope.most)
        covered |= cover(pen, block_at(left + x, top + y), inside, depth)
        a, b, c, x = a + 4 * first.across, b + 4 * second.across, c + 4 * third.across, x + 4
    return covered


@kernel
def _best_in_blocks(edge: Edge, y: int) -> Lanes:
    """The edge function's greatest value in each block of a row."""
    corner = edge.value + edge.down * y + 3 * (maximum(edge.across, 0) + maximum(edge.down, 0))
    return lane_numbers() * (4 * edge.across) + corner


@kernel
def _covers_tile(edge: Edge) -> bool:
    return edge.value + (TILE - 1) * (minimum(edge.across, 0) + minimum(edge.down, 0)) >= 0


@kernel
def _depth_range(slope: Slope) -> tuple[float, float]:
    """Bounds on the depths that `_fill_row` can compute in the tile, rounding included."""
    across, down = slope.across * (TILE - 1), slope.down * (TILE - 1)
    low, high = minimum(across, 0.0) + minimum(down, 0.0), maximum(across, 0.0) + maximum(down, 0.0)
    noise = 1e-6 * (high - low + maximum(slope.value, -slope.value))
    return (
        clamp(slope.value + low - noise, slope.least, slope.most),
        clamp(slope.value + high + noise, slope.least, slope.most),
    )


@subroutine
def _fill_large(pen: Pen, primitive: Primitive, area: Area) -> int:
    worker, left, top = pen.worker, area.left & ~3, area.top & ~3
    triangle = _prepare(primitive, worker.sample_x + left * SUBPIXELS, worker.sample_y + top * SUBPIXELS)
    first, second, third, slope = triangle
    deepest, nearest = _depth_range(slope)
    if nearest < worker.floor and not pen.flags & UNTESTED:
        return 0
    covered = 0
    for y in range(0, area.bottom - top + 1, 4):
        blocks = bits_of((_best_in_blocks(first, y) | _best_in_blocks(second, y) | _best_in_blocks(third, y)) >= 0)
        if blocks:
            end = minimum(4 * highest_bit(blocks), area.right - left)
            covered |= _fill_row(pen, triangle, area, y, 4 * lowest_bit(blocks), end)
    whole = area.right - area.left == TILE - 1 and area.bottom - area.top == TILE - 1
    plain = not pen.flags & (IN_ORDER | UNTESTED)
    if whole and plain and _covers_tile(first) and _covers_tile(second) and _covers_tile(third):
        worker.floor = maximum(deepest, worker.floor)
    return covered


@kernel
def fill_triangle(pen: Pen, primitive: Primitive) -> int:
    """Returns nonzero if it covered any pixel."""
    worker = pen.worker
    area = area_of(worker, primitive)
    if area.right - area.left > SMALL:
        return _fill_large(pen, primitive, area)
    left, top = area.left & ~3, area.top & ~3
    triangle = _prepare(primitive, worker.sample_x + left * SUBPIXELS, worker.sample_y + top * SUBPIXELS)
    y = covered = 0
    while y <= area.bottom - top:
        covered |= _fill_row(pen, triangle, area, y, 0, area.right - left)
        y += 4
    return covered
