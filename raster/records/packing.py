"""Pack a style into the record that the kernels read."""

import ctypes
import itertools
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from raster.errors import InvalidValueError
from raster.records import scene as records
from raster.style import (
    BLACK,
    MAX_WIDTH,
    RGB,
    Bitwise,
    Comparison,
    Cube,
    DepthCue,
    Index,
    Light,
    Material,
    Nearest,
    Quantization,
    Side,
    Style,
    gray_level,
)

_LARGEST = 1e30  # leaves room in single precision to add and scale


def pack_style(style: Style) -> tuple[records.StyleRecord, list[Any]]:
    """The record, and the arrays that it points into, which must be kept as long as it is."""
    kept: list[Any] = []

    def keep(array: NDArray[Any]) -> int:
        kept.append(array)
        return array.ctypes.data

    def grid(cells: NDArray[Any] | None, cell_shape: tuple[int, ...]) -> records.Grid:
        if cells is None:
            return records.Grid()
        cells = np.ascontiguousarray(cells, np.float32)
        if cells.ndim < 2 or cells.shape[2:] != cell_shape or cells.size == 0:
            raise InvalidValueError(f"a hatch or pattern cannot have the shape {cells.shape}")
        return records.Grid(keep(cells), *cells.shape[:2])

    gray = isinstance(style.quantization, Index)
    lights = (records.LightRecord * len(style.lights))(*(_light(light, gray) for light in style.lights))
    kept.append(lights)
    dash = style.dash * (1 + len(style.dash) % 2) if sum(style.dash) > 0 else ()
    palette = np.ascontiguousarray(() if style.palette is None else style.palette, np.float32).reshape(-1, 3)
    masked = bool(style.protect_mask & 0xFFFFFF) or style.comparison is not None
    record = records.StyleRecord(
        view=max(-1, min(style.view, 2**31 - 1)),
        marker=style.marker,
        width=min(style.width, MAX_WIDTH) if style.width > 1 else 1.0,
        protect_mask=style.protect_mask & 0xFFFFFF,
        depth_test=style.depth_test,
        blue_only=style.blue_only and not gray,
        two_sided=style.front is not None and style.back is not None and style.front != style.back,
        in_order=masked or style.hatch is not None,
        unmixable=masked or gray or style.blue_only,
        light_count=len(lights),
        plane_count=len(style.clip_planes),
        dash_count=len(dash),
        lights=ctypes.addressof(lights),
        planes=keep(np.array(style.clip_planes, np.float64).reshape(len(style.clip_planes), 4)),
        dash_ends=keep(np.array([min(end, _LARGEST) for end in itertools.accumulate(dash)], np.float32)),
        hatch=grid(style.hatch, ()),
        pattern=grid(style.pattern, (3,)),
        palette=records.Table(keep(palette), 3),
        palette_size=len(palette),
        quantizer=_quantizer(style.quantization),
        cue=_cue(style.depth_cue),
        comparison=_comparison(style.comparison),
        front=_side(style.front, style.lights, gray),
        back=_side(style.back, style.lights, gray),
    )
    return record, kept


def _color(color: RGB, gray: bool = False) -> tuple[float, ...]:
    red, green, blue = color
    return (gray_level(color),) * 3 if gray else (red, green, blue)


def _light(light: Light, gray: bool) -> records.LightRecord:
    x, y, z, w = light.position
    local = w != 0 and not light.follows_view
    return records.LightRecord(
        ambient=_color(light.ambient, gray),
        color=_color(light.color, gray),
        position=(x / w, y / w, z / w, 1.0) if local else (x, y, z, 0.0),
        spot_direction=BLACK if light.spot_direction is None else tuple(light.spot_direction),
        spot_exponent=light.spot_exponent,
        spot_cosine=light.spot_cosine if light.spot_cosine > -1 else -math.inf,
        constant_attenuation=light.attenuation[0],
        linear_attenuation=light.attenuation[1],
        max_weight=min(light.max_weight, _LARGEST),
        shines=any(light.color),
        is_spot=light.spot_direction is not None,
        follows_view=light.follows_view,
    )


def _material(material: Material, gray: bool) -> records.MaterialRecord:
    mapped = gray and material.color_indexes is not None
    return records.MaterialRecord(
        emission=_color(material.emission, gray),
        ambient=_color(material.ambient, gray),
        diffuse=_color(material.diffuse, gray),
        specular=_color(material.specular, gray),
        color_indexes=BLACK if material.color_indexes is None else tuple(material.color_indexes),
        exponent=min(material.exponent, _LARGEST),
        specular_index=material.specular_index,
        shiny=material.exponent > 0 if mapped else any(material.specular),
        tinted=material.tinted,
        half_angle=material.half_angle,
        local_viewer=material.local_viewer,
        finite_eye=material.finite_eye,
        color_mapped=mapped,
    )


def _side(side: Side | None, lights: tuple[Light, ...], gray: bool) -> records.SideRecord:
    if side is None:
        return records.SideRecord()
    material = records.MaterialRecord() if side.material is None else _material(side.material, gray)
    return records.SideRecord(
        shown=True,
        lit=side.material is not None,
        has_color=side.color is not None,
        needs_position=(material.shiny and material.local_viewer) or any(light.position[3] for light in lights),
        shading=side.shading,
        source=side.source,
        alpha=side.alpha,
        normal_sign=-1.0 if side.reverse_normals else 1.0,
        color=(*(BLACK if side.color is None else side.color), 1.0),
        material=material,
    )


def _cue(cue: DepthCue | None) -> records.CueRecord:
    if cue is None:
        return records.CueRecord()
    span = cue.zfront - cue.zback
    return records.CueRecord(
        enabled=True,
        per_pixel=cue.per_pixel,
        zfront=cue.zfront,
        zback=cue.zback,
        sfront=cue.sfront,
        sback=cue.sback,
        slope=(cue.sfront - cue.sback) / span if span > 1 / _LARGEST else 0.0,
        color=_color(cue.color),
    )


def _quantizer(quantization: Quantization) -> records.Quantizer:
    match quantization:
        case Bitwise(bits, padding, dither) if all(0 <= count <= 8 for count in bits):
            return records.Quantizer(records.BITWISE, dither, padding & 0xFF, *bits)
        case Cube(offset, levels, dither) if all(1 <= count <= 256 for count in levels):
            return records.Quantizer(records.CUBE, dither, offset, *levels)
        case Index():
            return records.Quantizer(records.INDEX)
        case Nearest():
            return records.Quantizer(records.NEAREST)
    raise InvalidValueError(f"{quantization!r} is not a usable quantization")


def _comparison(comparison: Comparison | None) -> records.ComparisonRecord:
    if comparison is None:
        return records.ComparisonRecord()
    return records.ComparisonRecord(
        mask=comparison.mask & 0xFFFFFF,
        value=comparison.value & 0xFFFFFF,
        has_otherwise=comparison.otherwise is not None,
        otherwise=BLACK if comparison.otherwise is None else _color(comparison.otherwise),
        quantizer=_quantizer(comparison.otherwise_quantization),
    )
