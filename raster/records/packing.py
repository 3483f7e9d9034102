"""Pack the terms of a style into the records that the kernels read."""

import ctypes
import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from raster.errors import InvalidValueError
from raster.records import scene as records
from raster.terms import (
    BLACK,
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
    gray_level,
)

LARGEST = 1e30  # leaves room in single precision to add and scale


class Kept(list[object]):
    """The arrays that a record points into, which must be kept as long as it is."""

    def address(self, array: NDArray[Any]) -> int:
        self.append(array)
        return array.ctypes.data


def pack_grid(kept: Kept, cells: NDArray[Any] | None, cell_shape: tuple[int, ...]) -> records.Grid:
    if cells is None:
        return records.Grid()
    cells = np.ascontiguousarray(cells, np.float32)
    if cells.ndim < 2 or cells.shape[2:] != cell_shape or cells.size == 0:
        raise InvalidValueError(f"a hatch or pattern cannot have the shape {cells.shape}")
    return records.Grid(kept.address(cells), *cells.shape[:2])


def pack_lights(kept: Kept, lights: tuple[Light, ...], gray: bool) -> int:
    """The address of their records."""
    packed = (records.LightRecord * len(lights))(*(_light(light, gray) for light in lights))
    kept.append(packed)
    return ctypes.addressof(packed)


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
        max_weight=min(light.max_weight, LARGEST),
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
        exponent=min(material.exponent, LARGEST),
        specular_index=material.specular_index,
        shiny=material.exponent > 0 if mapped else any(material.specular),
        tinted=material.tinted,
        half_angle=material.half_angle,
        local_viewer=material.local_viewer,
        finite_eye=material.finite_eye,
        color_mapped=mapped,
    )


def pack_side(side: Side | None, lights: tuple[Light, ...], gray: bool) -> records.SideRecord:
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
        translucent=side.alpha < 1,
        normal_sign=-1.0 if side.reverse_normals else 1.0,
        color=(*(BLACK if side.color is None else side.color), 1.0),
        material=material,
    )


def pack_cue(cue: DepthCue | None) -> records.CueRecord:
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
        slope=(cue.sfront - cue.sback) / span if span > 1 / LARGEST else 0.0,
        color=_color(cue.color),
    )


def pack_quantizer(quantization: Quantization) -> records.Quantizer:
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


def pack_comparison(comparison: Comparison | None) -> records.ComparisonRecord:
    if comparison is None:
        return records.ComparisonRecord()
    return records.ComparisonRecord(
        mask=comparison.mask & 0xFFFFFF,
        value=comparison.value & 0xFFFFFF,
        has_otherwise=comparison.otherwise is not None,
        otherwise=BLACK if comparison.otherwise is None else _color(comparison.otherwise),
        quantizer=pack_quantizer(comparison.otherwise_quantization),
    )
