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
from raster.compiler.memory import gather, gather_triples, gather_vectors
from raster.compiler.translation import kernel, subroutine
from raster.kernels.algebra import floor
from raster.records.layout import Lanes, Triple
from raster.records.options import Wrap
from raster.records.scene import ABOVE, BELOW, FIRST_COLOR, MISSING, ColorMapRecord, Grid, TextureRecord

_ONE_BITS = 0x3F800000
_OCTAVE_BITS = 1 << 23
_SLACK = 1e-6  # of a color map's range; interpolation can take a value at a limit this far past it


class Rgba(NamedTuple):
    color: Triple
    alpha: Lanes


class Footprint(NamedTuple):
    """Where pixels lie in a texture. Each part is a coordinate, and its change for a pixel across and one down."""

    u: Triple
    v: Triple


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
def _unpack(texels: Lanes) -> Rgba:
    """With green and blue left in their places, which saves shifting each texel."""
    color = triple(floats(texels & 0xFF), floats(texels & 0xFF00), floats(texels & 0xFF0000))
    return Rgba(color, floats(texels >> 24 & 0xFF))


@kernel
def _between(texture: TextureRecord, numbers: Lanes, share: Lanes) -> Rgba:
    """Some texels, blended with those to their right."""
    neighbors = gather_triples(texture.texels, numbers)
    return _mix(_unpack(neighbors.x), _unpack(neighbors.y), share)


@kernel
def _sample_level(texture: TextureRecord, u: Lanes, v: Lanes, level: Lanes, sharp: Lanes) -> Rgba:
    width, height = maximum(ints(texture.width) >> level, 1), maximum(ints(texture.height) >> level, 1)
    x, y = u * floats(width) + 0.5, v * floats(height) + 0.5  # from the center of the border's first texel
    column, row = ints(x), ints(y)
    right, up = x - floats(column), y - floats(row)
    if not texture.bilinear:
        right, up = select(sharp, floats(right >= 0.5), right), select(sharp, floats(up >= 0.5), up)
    starts = gather(texture.starts, level) if bits_of(level != level[0]) else ints(texture.starts[level[0]])
    numbers = starts + row * (width + 2) + column
    return _mix(_between(texture, numbers, right), _between(texture, numbers + width + 2, right), up)


@subroutine
def sample(texture: TextureRecord, at: Footprint) -> Rgba:
    """Filter a texture. The changes in the footprint matter only if it is mipmapped."""
    across, up = _transformed(texture.to_u, at), _transformed(texture.to_v, at)
    u, v, detail = _fold(across.x, texture.wrap_u), _fold(up.x, texture.wrap_v), _detail(texture, across, up)
    level = ints(detail)
    found, share = _sample_level(texture, u, v, level, detail == 0.0), detail - floats(level)
    if bits_of(share > 0.0):
        found = _mix(found, _sample_level(texture, u, v, minimum(level + 1, texture.last_level), share < 0.0), share)
    color = found.color * triple(1 / 0xFF, 1 / 0xFF00, 1 / 0xFF0000)
    return Rgba(triple(1.0, 1.0, 1.0) if texture.alpha_only else color, found.alpha / 0xFF)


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
