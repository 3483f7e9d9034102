"""The color of a block's pixels, each of which may belong to a different primitive of one run."""

from typing import NamedTuple

from raster.compiler.lanes import bits_of, clamp, floats, maximum, triple, vec4
from raster.compiler.memory import gather_triples, gather_vectors, scalars
from raster.compiler.translation import kernel, subroutine
from raster.kernels.algebra import apply
from raster.kernels.corners import (
    GLOWING,
    LIT_AT_CORNERS,
    LIT_AT_PIXELS,
    LOOKED_UP,
    MAPPED,
    PATTERNED,
    TEXTURED,
    VARYING,
)
from raster.kernels.coverage import pixels_of
from raster.kernels.lighting import Lit, depth_cue, illuminate, spread, total
from raster.kernels.lookup import Footprint, Rgba, cell_numbers, map_data, recolor, sample
from raster.records.frame import SUBPIXELS, Run, Worker
from raster.records.layout import Float4, Lanes, Pointer, Triple


class Owners(NamedTuple):
    """Where each lane's primitive has its items in the worker's arrays."""

    items: Lanes
    uniform: bool  # they are all the same, as in most blocks of a large triangle


class Pixels(NamedTuple):
    """Where a block's pixels lie in their primitives."""

    owners: Owners
    first: Triple  # the weight of corner 1, and its change for a pixel across and one down
    second: Triple  # the same for corner 2
    x: Lanes
    y: Lanes
    depth: Lanes
    anchor_depth: Lanes


class Shaded(NamedTuple):
    color: Triple
    alpha: Lanes
    depth: Lanes


@kernel
def _fetch(items: Pointer[Float4], owners: Owners) -> tuple[Triple, Lanes]:
    if owners.uniform:
        item = scalars(items + owners.items[0])
        return triple(item[0], item[1], item[2]), floats(item[3])
    return gather_vectors(items, owners.items)


@kernel
def _interpolate(items: Pointer[Float4], pixels: Pixels) -> tuple[Triple, Lanes]:
    """By way of differences, so that a constant stays exactly what it is."""
    owners, first, second = pixels.owners, pixels.first.x, pixels.second.x
    (a, a_w), (b, b_w), (c, c_w) = _fetch(items, owners), _fetch(items + 1, owners), _fetch(items + 2, owners)
    return a + (b - a) * first + (c - a) * second, a_w + (b_w - a_w) * first + (c_w - a_w) * second


@kernel
def _locate(worker: Worker, run: Run, block: int, owners: Owners) -> Pixels:
    """Only what the run needs is worked out, and the compiler drops what a caller does not use."""
    columns, rows = pixels_of(block)
    x, y, depth, anchor_depth = floats(columns), floats(rows), floats(0.0), floats(0.0)
    needs_depth = run.style.cue.enabled or worker.frame.detailed or run.mode & LIT_AT_PIXELS != 0
    if not (needs_depth or run.mode & (VARYING | LOOKED_UP)):
        return Pixels(owners, triple(0.0, 0.0, 0.0), triple(0.0, 0.0, 0.0), x, y, depth, anchor_depth)
    (one, q1), (two, q2) = _fetch(worker.planes, owners), _fetch(worker.planes + 1, owners)
    first, second = clamp(one.x * x + one.y * y + one.z, 0.0, 1.0), clamp(two.x * x + two.y * y + two.z, 0.0, 1.0)
    if needs_depth:
        depths, anchor_depth = _fetch(worker.planes + 2, owners)
        depth = depths.x + depths.y * first + depths.z * second
    # Perspective makes each weight a quotient of two functions that are linear on the raster.
    scale = 1.0 / (maximum(1.0 - first - second, 0.0) + first * q1 + second * q2)
    first, second = first * q1 * scale, second * q2 * scale
    across, down = one.x * (q1 - 1.0) + two.x * (q2 - 1.0), one.y * (q1 - 1.0) + two.y * (q2 - 1.0)
    one = triple(first, (one.x * q1 - first * across) * scale, (one.y * q1 - first * down) * scale)
    two = triple(second, (two.x * q2 - second * across) * scale, (two.y * q2 - second * down) * scale)
    return Pixels(owners, one, two, x, y, depth, anchor_depth)


@kernel
def _unproject(worker: Worker, run: Run, x: Lanes, y: Lanes, z: Lanes) -> Triple:
    """The lighting coordinates of pixels. This is cheaper than interpolating, and exact at any size."""
    m = worker.frame.views[run.style.view].unproject
    base, across, down = apply(m, vec4(worker.sample_x, worker.sample_y, 0, 1)), m.x * SUBPIXELS, m.y * SUBPIXELS
    point = spread(across) * x + spread(down) * y + (spread(m.z) * z + spread(base))
    return point * (1.0 / (x * across.w + y * down.w + (z * m.z.w + base.w)))


@kernel
def _corner_values(items: Pointer[Float4], run: Run, pixels: Pixels) -> tuple[Triple, Lanes]:
    return _interpolate(items, pixels) if run.mode & VARYING else _fetch(items, pixels.owners)


@kernel
def _light(worker: Worker, run: Run, pixels: Pixels, color: Triple) -> Lit:
    normal, position = _interpolate(worker.normals, pixels)[0], triple(0.0, 0.0, 0.0)
    if run.side.needs_position:
        position = _unproject(worker, run, pixels.x, pixels.y, pixels.depth)
    return illuminate(worker.frame, run, color, normal, position)


@kernel
def _finish(worker: Worker, run: Run, pixels: Pixels, color: Triple, alpha: Lanes) -> Shaded:
    style = run.style
    if style.cue.enabled:
        depth = pixels.depth if style.cue.per_pixel else pixels.anchor_depth
        color = depth_cue(worker.frame.device, style, color, depth)
    if style.new_red.levels:
        color = recolor(style, color)
    return Shaded(color, alpha, pixels.depth)


@kernel
def _with_changes(a: Lanes, b: Lanes, c: Lanes, pixels: Pixels) -> Triple:
    """One number of the three corners at the pixels, with its changes."""
    first, second = pixels.first * (b - a), pixels.second * (c - a)
    return triple(a + first.x + second.x, first.y + second.y, first.z + second.z)


@kernel
def _places(worker: Worker, pixels: Pixels) -> tuple[Footprint, Lanes]:
    """The pixels' places in the pattern or textures, and in the color map."""
    places, owners = worker.places, pixels.owners
    a, b, c = _fetch(places, owners)[0], _fetch(places + 1, owners)[0], _fetch(places + 2, owners)[0]
    footprint = Footprint(_with_changes(a.x, b.x, c.x, pixels), _with_changes(a.y, b.y, c.y, pixels))
    return footprint, _with_changes(a.z, b.z, c.z, pixels).x


@kernel
def _look_up(run: Run, footprint: Footprint, place: Lanes) -> Rgba:
    """What the color map and the texture multiply the color by."""
    found = map_data(run.style.color_map, place) if run.mode & MAPPED else Rgba(triple(1.0, 1.0, 1.0), floats(1.0))
    if run.mode & TEXTURED and run.style.texture.width:
        texel = sample(run.style.texture, footprint)
        return Rgba(found.color * texel.color, found.alpha * texel.alpha)
    return found


@kernel
def _glow(run: Run, footprint: Footprint) -> Triple:
    if run.mode & TEXTURED and run.style.emission_texture.width:
        return run.style.emission * sample(run.style.emission_texture, footprint).color
    return run.style.emission


@kernel
def _shade_with_lookups(worker: Worker, run: Run, block: int, owners: Owners) -> Shaded:
    """Lighting is linear in the color but for highlights, so a lookup can multiply what was lit at the corners."""
    style, mode, pixels = run.style, run.mode, _locate(worker, run, block, owners)
    footprint, place = _places(worker, pixels)
    found = _look_up(run, footprint, place)
    (color, alpha), added = _corner_values(worker.colors, run, pixels), triple(0.0, 0.0, 0.0)
    if mode & PATTERNED:
        color = gather_triples(style.pattern.cells, cell_numbers(style.pattern, footprint.u.x, footprint.v.x) * 3)
    if mode & LIT_AT_PIXELS:
        color, added = _light(worker, run, pixels, color)
    elif mode & LIT_AT_CORNERS and run.side.material.shiny:
        added = _corner_values(worker.normals, run, pixels)[0]
    if mode & GLOWING:
        added += _glow(run, footprint)
    return _finish(worker, run, pixels, total(style, Lit(color * found.color, added)), alpha * found.alpha)


@subroutine
def _shade_either_way(worker: Worker, run: Run, block: int, owners: Owners) -> Shaded:
    """Compiled once for each case, its many fetches share their tests and addresses."""
    if owners.uniform:
        return _shade_with_lookups(worker, run, block, Owners(owners.items, True))
    return _shade_with_lookups(worker, run, block, Owners(owners.items, False))


@kernel
def shade(worker: Worker, run: Run, block: int, numbers: Lanes) -> Shaded:
    """Every lane must hold the number of a primitive in the run."""
    owners = Owners(numbers * 3, bits_of(numbers != numbers[0]) == 0)
    if run.mode & LOOKED_UP:
        return _shade_either_way(worker, run, block, owners)
    pixels = _locate(worker, run, block, owners)
    color, alpha = _corner_values(worker.colors, run, pixels)
    if run.mode & LIT_AT_PIXELS:
        color = total(run.style, _light(worker, run, pixels, color))
    return _finish(worker, run, pixels, color, alpha)
