"""Scan convert triangles in one tile, with exact integer edge functions."""

from raster.compiler.lanes import (
    bits_of,
    clamp,
    doubles,
    floats,
    highest_bit,
    ints,
    lane_numbers,
    lowest_bit,
    magnitude,
    maximum,
    minimum,
    select,
)
from raster.compiler.memory import store_lanes
from raster.compiler.translation import kernel, subroutine
from raster.kernels.algebra import rounded
from raster.kernels.claim import Pen, claim_surface, within
from raster.kernels.coverage import (
    Area,
    Primitives,
    area_margin,
    area_of,
    block_at,
    depth_at,
    lane_x,
    lane_y,
    pixels_of,
    plan_depths,
)
from raster.kernels.project import Snapped
from raster.kernels.ties import pack_slope, tolerance
from raster.records.frame import CLOCKWISE, IN_ORDER, SUBPIXELS, TILE, UNTESTED, Depths, Edges, Primitive, Worker
from raster.records.layout import Lanes, Mask

FAR_FROM_EDGE = 1 << 30  # no tile is wide enough for an edge function to come back from this


@kernel
def _plan_edge(worker: Worker, edges: Edges, start: Snapped, end: Snapped, clockwise: Mask) -> None:
    across = select(clockwise, start.y - end.y, end.y - start.y)
    down = select(clockwise, end.x - start.x, start.x - end.x)
    top_left = (across > 0) | ((across == 0) & (down > 0))
    value = doubles(across) * doubles(worker.sample_x - start.x) + doubles(down) * doubles(worker.sample_y - start.y)
    # Samples are whole pixels apart, so the subpixel bits are the same at all of them, and can be dropped.
    value = rounded((value - select(top_left, doubles(127.5), 128.5)) * (1 / SUBPIXELS))
    store_lanes(edges.value, ints(clamp(value, -FAR_FROM_EDGE, FAR_FROM_EDGE)))
    store_lanes(edges.across, across)
    store_lanes(edges.down, down)


@kernel
def plan_triangles(worker: Worker, batch: Primitives) -> None:
    a, b, c, edges = batch.a, batch.b, batch.c, worker.plan.edges
    clockwise = (batch.flags & CLOCKWISE) != 0
    _plan_edge(worker, edges[0], a, b, clockwise)
    _plan_edge(worker, edges[1], b, c, clockwise)
    _plan_edge(worker, edges[2], c, a, clockwise)
    x1, y1, x2, y2 = doubles(b.x - a.x), doubles(b.y - a.y), doubles(c.x - a.x), doubles(c.y - a.y)
    rise1, rise2, scale = doubles(b.z - a.z), doubles(c.z - a.z), 1.0 / (x1 * y2 - y1 * x2)
    across, down = (rise1 * y2 - rise2 * y1) * scale, (rise2 * x1 - rise1 * x2) * scale
    value = doubles(a.z) + across * doubles(worker.sample_x - a.x) + down * doubles(worker.sample_y - a.y)
    across, down = floats(across) * SUBPIXELS, floats(down) * SUBPIXELS
    plan_depths(worker.plan.depths, batch, floats(value), across, down)
    slopes, size = pack_slope(across, down), maximum(maximum(magnitude(a.z), magnitude(b.z)), magnitude(c.z))
    store_lanes(worker.plan.slopes, slopes)
    store_lanes(worker.plan.tolerances, tolerance(size, slopes))


@kernel
def _edge_at(edges: Edges, lane: int, x: Lanes, y: Lanes) -> Lanes:
    return x * edges.across[lane] + (y * edges.down[lane] + edges.value[lane])


@kernel
def _claim(pen: Pen, lane: int, block: int, x: Lanes, y: Lanes, margin: Lanes) -> None:
    plan = pen.worker.plan
    claim_surface(
        pen, block, within(margin, depth_at(plan.depths, lane, x, y)), plan.slopes[lane], plan.tolerances[lane]
    )


@kernel
def fill_block(pen: Pen, lane: int, block: int) -> None:
    """Draw one block of a planned triangle."""
    edges, (x, y) = pen.worker.plan.edges, pixels_of(block)
    margin = _edge_at(edges[0], lane, x, y) | _edge_at(edges[1], lane, x, y) | _edge_at(edges[2], lane, x, y)
    _claim(pen, lane, block, x, y, margin)


@kernel
def _best_in_blocks(edges: Edges, lane: int, top: int) -> Lanes:
    """The edge function's greatest value in each block of a row."""
    across, down = edges.across[lane], edges.down[lane]
    return lane_numbers() * (4 * across) + (
        edges.value[lane] + down * top + 3 * (maximum(across, 0) + maximum(down, 0))
    )


@kernel
def _covers_tile(edges: Edges, lane: int) -> bool:
    return edges.value[lane] + (TILE - 1) * (minimum(edges.across[lane], 0) + minimum(edges.down[lane], 0)) >= 0


@kernel
def _depth_range(depths: Depths, lane: int) -> tuple[float, float]:
    """Bounds on what `depth_at` can give in the tile, rounding included."""
    value, across, down = depths.value[lane], depths.across[lane] * (TILE - 1), depths.down[lane] * (TILE - 1)
    low, high = minimum(across, 0.0) + minimum(down, 0.0), maximum(across, 0.0) + maximum(down, 0.0)
    noise, least, most = 1e-6 * (high - low + magnitude(value)), depths.least[lane], depths.most[lane]
    return clamp(value + low - noise, least, most), clamp(value + high + noise, least, most)


@kernel
def _fill_row(pen: Pen, lane: int, top: int, start: int, end: int, limits: Area) -> None:
    """Cover the blocks of a row that start between two columns."""
    edges, x, y = pen.worker.plan.edges, lane_x() + start, lane_y() + top
    a, b, c = _edge_at(edges[0], lane, x, y), _edge_at(edges[1], lane, x, y), _edge_at(edges[2], lane, x, y)
    step_a, step_b, step_c = 4 * edges[0].across[lane], 4 * edges[1].across[lane], 4 * edges[2].across[lane]
    for block in range(block_at(start, top), block_at(end, top) + 1):
        _claim(pen, lane, block, x, y, a | b | c | area_margin(limits, x, y))
        a, b, c, x = a + step_a, b + step_b, c + step_c, x + 4


@subroutine
def fill_triangle(pen: Pen, primitive: Primitive, lane: int) -> None:
    """Fill a planned triangle row by row, unless all of it is behind what the tile already holds."""
    worker, edges = pen.worker, pen.worker.plan.edges
    deepest, nearest = _depth_range(worker.plan.depths, lane)
    if nearest + worker.plan.tolerances[lane] < worker.floor and not pen.flags & UNTESTED:
        return
    area = area_of(worker, primitive)
    for top in range(area.top & ~3, area.bottom + 1, 4):
        best = _best_in_blocks(edges[0], lane, top) | _best_in_blocks(edges[1], lane, top)
        blocks = bits_of((best | _best_in_blocks(edges[2], lane, top)) >= 0)
        start, end = maximum(4 * lowest_bit(blocks), area.left & ~3), minimum(4 * highest_bit(blocks), area.right)
        if start <= end:
            _fill_row(pen, lane, top, start, end, area)
    whole = area.right - area.left == TILE - 1 and area.bottom - area.top == TILE - 1
    plain = not pen.flags & (IN_ORDER | UNTESTED)
    if (
        whole
        and plain
        and _covers_tile(edges[0], lane)
        and _covers_tile(edges[1], lane)
        and _covers_tile(edges[2], lane)
    ):
        worker.floor = maximum(deepest - worker.plan.tolerances[lane], worker.floor)
