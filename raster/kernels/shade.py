"""The color of a block's pixels, each of which may belong to a different primitive of one run."""

from typing import NamedTuple

from raster.compiler.lanes import bits_of, clamp, floats, ints, maximum, triple, vec4
from raster.compiler.memory import gather_triples, gather_vectors
from raster.compiler.translation import kernel
from raster.kernels.algebra import apply, floor
from raster.kernels.corners import LIT_AT_PIXELS, PATTERNED, VARYING
from raster.kernels.coverage import pixels_of
from raster.kernels.lighting import depth_cue, illuminate, spread
from raster.records.frame import SUBPIXELS, Run, Worker
from raster.records.layout import Float4, Lanes, Pointer, Triple
from raster.records.scene import Grid


class Owners(NamedTuple):
    """Where each lane's primitive has its items in the worker's arrays."""

    places: Lanes
    uniform: bool  # they are all the same, as in most blocks of a large triangle


class Shaded(NamedTuple):
    color: Triple
    alpha: Lanes
    depth: Lanes


@kernel
def _fetch(items: Pointer[Float4], owners: Owners) -> tuple[Triple, Lanes]:
    if owners.uniform:
        item = items[owners.places[0]]
        return spread(item), floats(item.w)
    return gather_vectors(items, owners.places)


@kernel
def _interpolate(items: Pointer[Float4], owners: Owners, first: Lanes, second: Lanes) -> tuple[Triple, Lanes]:
    """By way of differences, so that a constant stays exactly what it is."""
    (a, a_w), (b, b_w), (c, c_w) = _fetch(items, owners), _fetch(items + 1, owners), _fetch(items + 2, owners)
    return a + (b - a) * first + (c - a) * second, a_w + (b_w - a_w) * first + (c_w - a_w) * second


@kernel
def _wrap(place: Lanes, count: int) -> Lanes:
    whole = floor(clamp(place, -4e6, 4e6))
    return clamp(ints(whole - floor((whole + 0.5) / count) * count), 0, count - 1)


@kernel
def cell_numbers(grid: Grid, columns: Lanes, rows: Lanes) -> Lanes:
    """The cells of a grid that repeats in both directions."""
    return _wrap(rows, grid.rows) * grid.columns + _wrap(columns, grid.columns)


@kernel
def _unproject(worker: Worker, run: Run, x: Lanes, y: Lanes, z: Lanes) -> Triple:
    """The lighting coordinates of pixels. This is cheaper than interpolating, and exact at any size."""
    m = worker.frame.views[run.style.view].unproject
    base, across, down = apply(m, vec4(worker.sample_x, worker.sample_y, 0, 1)), m.x * SUBPIXELS, m.y * SUBPIXELS
    point = spread(across) * x + spread(down) * y + (spread(m.z) * z + spread(base))
    return point * (1.0 / (x * across.w + y * down.w + (z * m.z.w + base.w)))


@kernel
def shade(worker: Worker, run: Run, block: int, numbers: Lanes) -> Shaded:
    """Every lane must hold the number of a primitive in the run."""
    style, mode = run.style, run.mode
    owners = Owners(numbers * 3, bits_of(numbers != numbers[0]) == 0)
    columns, rows = pixels_of(block)
    x, y = floats(columns), floats(rows)
    first = second = depth = anchor_depth = floats(0.0)
    needs_depth = style.cue.enabled or worker.frame.detailed or mode & LIT_AT_PIXELS != 0
    if needs_depth or mode & VARYING:
        (one, q1), (two, q2) = _fetch(worker.planes, owners), _fetch(worker.planes + 1, owners)
        first, second = clamp(one.x * x + one.y * y + one.z, 0.0, 1.0), clamp(two.x * x + two.y * y + two.z, 0.0, 1.0)
        if needs_depth:
            depths, anchor_depth = _fetch(worker.planes + 2, owners)
            depth = depths.x + depths.y * first + depths.z * second
        scale = 1.0 / (maximum(1.0 - first - second, 0.0) + first * q1 + second * q2)
        first, second = first * q1 * scale, second * q2 * scale

    if mode & VARYING:
        color, alpha = _interpolate(worker.colors, owners, first, second)
    else:
        color, alpha = _fetch(worker.colors, owners)
    if mode & PATTERNED:
        color = gather_triples(style.pattern.cells, cell_numbers(style.pattern, color.x, color.y) * 3)
    if mode & LIT_AT_PIXELS:
        normal, _ = _interpolate(worker.normals, owners, first, second)
        position = _unproject(worker, run, x, y, depth) if run.side.needs_position else triple(0.0, 0.0, 0.0)
        color = illuminate(worker.frame, run, color, normal, position)
    if style.cue.enabled:
        color = depth_cue(worker.frame.device, style, color, depth if style.cue.per_pixel else anchor_depth)
    return Shaded(color, alpha, depth)
