"""Look sixteen colors up in a pattern, a texture or a color map."""

from typing import NamedTuple

from raster.compiler.lanes import (
    bits_of,
    clamp,
    floats,
    highest_bit,
    ints,
    magnitude,
    maximum,
    minimum,
    reinterpret,
    select,
    triple,
)
from raster.compiler.memory import gather, gather_vectors, prefetch
from raster.compiler.texels import gather_pairs, multiply_halves, scale_halves
from raster.compiler.translation import kernel, subroutine
from raster.kernels.algebra import dot, floor
from raster.records.layout import Lanes, Mask, Triple
from raster.records.options import Wrap
from raster.records.scene import (
    ABOVE,
    BELOW,
    FIRST_COLOR,
    MISSING,
    ColorMapRecord,
    Grid,
    LevelsRecord,
    StyleRecord,
    TextureRecord,
)

_ONE_BITS = 0x3F800000
_OCTAVE_BITS = 1 << 23
_LOW_BYTES, _BOTH_WHOLE = 0x00FF00FF, 0x01000100
_FULL = 255 * 256 - 8  # the least that a full component comes to, after the truncations of blending
_SLACK = 1e-6  # of a color map's range; interpolation can take a value at a limit this far past it


class Rgba(NamedTuple):
    color: Triple
    alpha: Lanes


class Footprint(NamedTuple):
    """Where pixels lie in a texture. Each part is a coordinate, and its change for a pixel across and one down."""

    u: Triple
    v: Triple


class Squares(NamedTuple):
    """The four texels around each pixel: the numbers of the left two, and how far the pixel is from the first."""

    lower: Lanes
    upper: Lanes
    right: Lanes
    up: Lanes


class Sums(NamedTuple):
    """Weighted texels, with two components in each lane, in 256ths of a byte's steps."""

    red_blue: Lanes
    green_alpha: Lanes


@kernel
def _mix(a: Rgba, b: Rgba, share: Lanes) -> Rgba:
    return Rgba(a.color + (b.color - a.color) * share, a.alpha + (b.alpha - a.alpha) * share)


@kernel
def _wrap(place: Lanes, count: int) -> Lanes:
    whole = floor(clamp(place, -4e6, 4e6))
    return clamp(ints(whole - floor((whole + 0.5) / count) * count), 0, count - 1)


@kernel
def cell_numbers(grid: Grid, columns: Lanes, rows: Lanes) -> Lanes:
    """The cells of a grid that repeats in both directions."""
    return _wrap(rows, grid.rows) * grid.columns + _wrap(columns, grid.columns)


@kernel
def _transformed(row: Triple, at: Footprint) -> Triple:
    moved = at.u * row.x + at.v * row.y
    return triple(moved.x + row.z, moved.y, moved.z)


@kernel
def _fold(coordinate: Lanes, wrap: int) -> Lanes:
    """Into 0 to 1."""
    if wrap == Wrap.REPEAT:
        coordinate -= floor(coordinate)
    elif wrap == Wrap.MIRROR:
        coordinate = 1.0 - magnitude(coordinate - floor(coordinate * 0.5) * 2.0 - 1.0)
    return clamp(coordinate, 0.0, 1.0)


@kernel
def _detail(texture: TextureRecord, u: Triple, v: Triple) -> Lanes:
    """The level whose texels are as large as the pixel's longer side."""
    u, v = u * texture.width, v * texture.height
    squared = maximum(u.y * u.y + v.y * v.y, u.z * u.z + v.z * v.z)
    # The bits of a float are its logarithm, to within a twelfth of an octave.
    octaves = floats(reinterpret(clamp(squared, 1.0, 1e30)) - _ONE_BITS) * (1 / _OCTAVE_BITS)
    return minimum(octaves * 0.5, texture.last_level)


@kernel
def _locate(texture: TextureRecord, u: Lanes, v: Lanes, level: Lanes) -> Squares:
    width, height = maximum(ints(texture.width) >> level, 1), maximum(ints(texture.height) >> level, 1)
    x, y = u * floats(width) + 0.5, v * floats(height) + 0.5  # from the center of the border's first texel
    column, row = ints(x), ints(y)
    starts = gather(texture.starts, level) if bits_of(level != level[0]) else ints(texture.starts[level[0]])
    lower = starts + row * (width + 2) + column
    return Squares(lower, lower + width + 2, x - floats(column), y - floats(row))


@kernel
def _sharpen(squares: Squares, mask: Mask) -> Squares:
    right, up = squares.right, squares.up
    right, up = select(mask, floats(right >= 0.5), right), select(mask, floats(up >= 0.5), up)
    return Squares(squares.lower, squares.upper, right, up)


@kernel
def _prefetch_below(texture: TextureRecord, squares: Squares) -> None:
    """Guess at the texels of the block below. A processor cannot see them coming, since rows lie far apart."""
    lower = squares.lower
    ahead = texture.texels + (lower[12] + lower[4] - 2 * lower[0])
    stride = squares.upper[0] - lower[0]
    for texel in (lower[1], lower[7], lower[8], lower[14]):
        prefetch(ahead + texel)
        prefetch(ahead + (texel + stride))


@kernel
def _doubled(weight: Lanes) -> Lanes:
    return weight | weight << 16


@kernel
def _blend_row(texture: TextureRecord, numbers: Lanes, right: Lanes, weight: Lanes) -> Sums:
    """Some texels blended with the next ones by `right` 256ths, and then weighted."""
    (a, b), left, scale = gather_pairs(texture.texels, numbers), _BOTH_WHOLE - right, _doubled(ints(weight * 65535.0))
    red_blue = multiply_halves(a & _LOW_BYTES, left) + multiply_halves(b & _LOW_BYTES, right)
    green_alpha = multiply_halves(a >> 8 & _LOW_BYTES, left) + multiply_halves(b >> 8 & _LOW_BYTES, right)
    return Sums(scale_halves(red_blue, scale), scale_halves(green_alpha, scale))


@kernel
def _add(a: Sums, b: Sums) -> Sums:
    return Sums(a.red_blue + b.red_blue, a.green_alpha + b.green_alpha)


@kernel
def _blend(texture: TextureRecord, squares: Squares, weight: Lanes) -> Sums:
    right, up = _doubled(ints(squares.right * 256.0 + 0.5)), squares.up * weight
    _prefetch_below(texture, squares)
    return _add(_blend_row(texture, squares.lower, right, weight - up), _blend_row(texture, squares.upper, right, up))


@kernel
def _fraction(halves: Lanes) -> Lanes:
    return minimum(floats(halves & 0xFFFF) * (1 / _FULL), 1.0)


@subroutine
def sample(texture: TextureRecord, at: Footprint) -> Rgba:
    """Filter a texture. The changes in the footprint matter only if it is mipmapped."""
    across, up = (_transformed(texture.to_u, at), _transformed(texture.to_v, at)) if texture.moved else (at.u, at.v)
    u, v, detail = _fold(across.x, texture.wrap_u), _fold(up.x, texture.wrap_v), _detail(texture, across, up)
    level = ints(detail)
    squares, share = _locate(texture, u, v, level), detail - floats(level)
    sums = _blend(texture, squares if texture.bilinear else _sharpen(squares, detail == 0.0), 1.0 - share)
    if bits_of(share > 0.0):
        sums = _add(sums, _blend(texture, _locate(texture, u, v, minimum(level + 1, texture.last_level)), share))
    color = triple(_fraction(sums.red_blue), _fraction(sums.green_alpha), _fraction(sums.red_blue >> 16))
    return Rgba(triple(1.0, 1.0, 1.0) if texture.alpha_only else color, _fraction(sums.green_alpha >> 16))


@kernel
def _search_bands(color_map: ColorMapRecord, place: Lanes) -> Lanes:
    """The last band that starts at or before each place, found bit by bit."""
    band, last = ints(0), color_map.steps - 1
    for bit in range(highest_bit(last), -1, -1):
        trial = minimum(band + (1 << bit), last)
        band = select(gather(color_map.band_starts, trial) <= place, trial, band)
    return band


@kernel
def _entries(color_map: ColorMapRecord, numbers: Lanes) -> Rgba:
    color, alpha = gather_vectors(color_map.colors, numbers)
    return Rgba(color, alpha)


@subroutine
def map_data(color_map: ColorMapRecord, place: Lanes) -> Rgba:
    """The colors at some places in a color map."""
    steps, slack = color_map.steps, color_map.steps * _SLACK
    inside, within = (place >= -slack) & (place <= steps + slack), clamp(place, 0.0, steps)
    step = _search_bands(color_map, within) if color_map.band_starts else minimum(ints(within), steps - 1)
    numbers = select(inside, step + FIRST_COLOR, select(place < 0.0, BELOW, select(place > 0.0, ABOVE, MISSING)))
    found = _entries(color_map, numbers)
    if color_map.banded:
        return found
    return _mix(found, _entries(color_map, numbers + 1), select(inside, within - floats(step), 0.0))


@kernel
def _level(component: LevelsRecord, color: Triple) -> Lanes:
    return gather(component.levels, clamp(ints(dot(component.weights, color)), 0, component.last))


@subroutine
def recolor(style: StyleRecord, color: Triple) -> Triple:
    color = clamp(color, 0.0, 1.0)
    return triple(_level(style.new_red, color), _level(style.new_green, color), _level(style.new_blue, color))
