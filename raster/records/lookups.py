"""Pack textures and color maps into the tables that the kernels look colors up in."""

import weakref
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from raster.errors import InvalidValueError, LimitError
from raster.records.options import Wrap
from raster.records.packing import Kept
from raster.records.scene import ColorMapRecord, LevelsRecord, TextureRecord
from raster.terms import ColorMap, Texture, Vector

MAX_TEXELS = 2**30  # with their borders and halvings, a place among them fits in 32 bits
_STRIP = 1 << 16  # texels of a halving that are made at a time, so that the work stays in the cache


class _Pyramid(NamedTuple):
    """An image and its halvings as RGBA, bottom row first.

    Each has a border of the texels that wrapping finds there, so a kernel reads any four neighbors with no test.
    """

    texels: NDArray[np.uint8]
    starts: NDArray[np.int32]
    translucent: bool


# Styles are made afresh whenever a table changes, so pyramids are kept for as long as their pixels live.
_pyramids: dict[int, dict[tuple[bool, ...], _Pyramid]] = {}


def pack_texture(kept: Kept, texture: Texture) -> TextureRecord:
    pixels = texture.pixels
    if pixels.ndim != 3 or pixels.shape[2] not in (3, 4) or not pixels.size or pixels.dtype != np.uint8:
        raise InvalidValueError(f"a texture cannot be {pixels.dtype} of the shape {pixels.shape}")
    if id(pixels) not in _pyramids:
        weakref.finalize(pixels, _pyramids.pop, id(pixels), None).atexit = False
    known = _pyramids.setdefault(id(pixels), {})
    layout = texture.mipmapped, texture.wrap[0] == Wrap.REPEAT, texture.wrap[1] == Wrap.REPEAT
    pyramid = known.get(layout) or known.setdefault(layout, _pyramid(pixels, *layout))
    return TextureRecord(
        texels=kept.address(pyramid.texels),
        starts=kept.address(pyramid.starts),
        width=pixels.shape[1],
        height=pixels.shape[0],
        last_level=len(pyramid.starts) - 1,
        wrap_u=texture.wrap[0],
        wrap_v=texture.wrap[1],
        to_u=tuple(texture.transform[0]),
        to_v=tuple(texture.transform[1]),
        moved=tuple(map(tuple, texture.transform)) != ((1, 0, 0), (0, 1, 0)),
        bilinear=texture.bilinear,
        translucent=pyramid.translucent,
        alpha_only=texture.alpha_only,
    )


def _pyramid(pixels: NDArray[np.uint8], mipmapped: bool, repeat_u: bool, repeat_v: bool) -> _Pyramid:
    rows, columns, components = pixels.shape
    count = max(rows, columns).bit_length() if mipmapped else 1
    shapes = [(max(rows >> level, 1) + 2, max(columns >> level, 1) + 2) for level in range(count)]
    starts = np.cumsum([0, *(height * width for height, width in shapes)])
    if starts[-1] > MAX_TEXELS:
        raise LimitError(f"a texture of {columns} × {rows} is past the limit of {MAX_TEXELS:,} texels")
    texels = np.full((starts[-1], 4), 255, np.uint8)
    levels = [texels[starts[k] : starts[k + 1]].reshape(*shape, 4) for k, shape in enumerate(shapes)]
    for component in range(components):  # several times faster than copying short rows
        levels[0][1:-1, 1:-1, component] = pixels[::-1, :, component]
    translucent = components == 4 and bool(pixels[..., 3].min() < 255)
    for number, level in enumerate(levels):
        if number:
            _halve(levels[number - 1][1:-1, 1:-1], level[1:-1, 1:-1], translucent)
        level[:, (0, -1)] = level[:, (-2, 1) if repeat_u else (1, -2)]
        level[(0, -1), :] = level[(-2, 1) if repeat_v else (1, -2), :]
    return _Pyramid(texels, starts[:-1].astype(np.int32), translucent)


def _halve(source: NDArray[np.uint8], target: NDArray[np.uint8], translucent: bool) -> None:
    """Give each texel the mean of the area that it covers. Colors count by their alpha, so hidden ones don't bleed."""
    step = _STRIP // target.shape[1] + 1
    for first in range(0, len(target), step):
        rows = source[2 * first : 2 * (first + step) + len(source) % 2].astype(np.float32)
        if translucent:
            rows[..., 3] += np.float32(1 / 16)  # where all are hidden, they count equally
            rows[..., :3] *= rows[..., 3:]
        means = _means_of_pairs(rows, first, len(source))
        means = _means_of_pairs(means.swapaxes(0, 1), 0, source.shape[1]).swapaxes(0, 1)
        if translucent:
            means[..., :3] /= means[..., 3:]
        target[first : first + step] = np.rint(means)


def _means_of_pairs(rows: NDArray[np.float32], first: int, total: int) -> NDArray[np.float32]:
    """Halve some rows of `total`, from pair number `first`. With an odd total, each result spans parts of three."""
    if total == 1:
        return rows
    if total % 2 == 0:
        return (rows[::2] + rows[1::2]) * np.float32(0.5)
    number, half = np.arange(first, first + len(rows) // 2, dtype=np.float32)[:, None, None], np.float32(total // 2)
    sums: NDArray[np.float32] = rows[:-1:2] * (half - number) + rows[1::2] * half + rows[2::2] * (number + 1)
    return sums / np.float32(total)


def pack_color_map(kept: Kept, color_map: ColorMap) -> ColorMapRecord:
    colors, (low, high), boundaries = color_map.colors, color_map.limits, color_map.boundaries
    if colors.ndim != 2 or colors.shape[1] != 4 or not len(colors) or len(boundaries) not in (0, len(colors) - 1):
        raise InvalidValueError(f"a color map cannot have the shape {colors.shape} and {len(boundaries)} boundaries")
    if not (low < high and color_map.column >= 0):
        raise InvalidValueError(f"a color map cannot have the limits {low} to {high} and column {color_map.column}")
    # The last color comes twice, so that there is always a next one to blend with.
    table = np.vstack([color_map.missing, color_map.below, color_map.above, colors, colors[-1]], dtype=np.float32)
    steps = len(colors) if color_map.banded else max(len(colors) - 1, 1)
    scale = steps / (high - low)
    return ColorMapRecord(
        colors=kept.address(table),
        band_starts=kept.address(np.float32((np.array((low, *boundaries)) - low) * scale)) if boundaries else None,  # type: ignore[arg-type]
        low=low,
        scale=scale,
        steps=steps,
        column=color_map.column,
        banded=color_map.banded,
        translucent=bool(table[:, 3].min() < 1),
    )


def pack_levels(kept: Kept, levels: tuple[float, ...], weights: Vector) -> LevelsRecord:
    if not levels:
        raise InvalidValueError("a recoloring needs at least one level of each component")
    scaled = tuple(weight * len(levels) for weight in weights)
    return LevelsRecord(levels=kept.address(np.array(levels, np.float32)), weights=scaled, last=len(levels) - 1)
