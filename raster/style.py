"""How a primitive is colored, lit, depth cued and stored: `Style`, and from `terms` all that it is made of."""

import ctypes
import itertools
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from raster.errors import InvalidValueError
from raster.lazy import lazy
from raster.records import packing
from raster.records.lookups import pack_color_map, pack_levels, pack_texture
from raster.records.options import ColorSource, Marker, SectionPart, Shading, Wrap
from raster.records.scene import MAX_WIDTH, StyleRecord, Table
from raster.terms import (
    BLACK,
    RGB,
    WHITE,
    Bitwise,
    ColorMap,
    Comparison,
    Cube,
    DepthCue,
    Homogeneous,
    Index,
    Light,
    Material,
    Nearest,
    Quantization,
    Recoloring,
    Side,
    Texture,
    Vector,
    gray_level,
)

__all__ = [
    "BLACK",
    "MAX_WIDTH",
    "RGB",
    "WHITE",
    "Bitwise",
    "ColorMap",
    "ColorSource",
    "Comparison",
    "Cube",
    "DepthCue",
    "Homogeneous",
    "Index",
    "Light",
    "Marker",
    "Material",
    "Nearest",
    "Quantization",
    "Recoloring",
    "SectionPart",
    "Shading",
    "Side",
    "Style",
    "Texture",
    "Vector",
    "Wrap",
    "gray_level",
]

_PLAIN, _NEAREST = Side(), Nearest()


@dataclass(frozen=True, eq=False)
class Style:
    """Everything about a draw but its geometry, transform and color. Make it once and share it."""

    view: int = 0  # index into the views given to `render`
    front: Side | None = _PLAIN  # None culls that side
    back: Side | None = _PLAIN
    lights: tuple[Light, ...] = ()
    depth_test: bool = True  # off: drawn over what is there, and hides nothing that comes later
    clip_planes: tuple[Homogeneous, ...] = ()  # world points with `plane · (x, y, z, 1) ≥ 0` are kept
    width: float = 1.0  # of a line, or across a marker, in pixels
    dash: tuple[float, ...] = ()  # drawn and skipped lengths in pixels, running on along joined segments
    marker: Marker = Marker.DOT
    hatch: NDArray[np.bool_] | None = None  # tiled over the raster; only its true pixels are drawn
    pattern: NDArray[np.float32] | None = None  # (rows, columns, 3) cells that replace the surface's color
    depth_cue: DepthCue | None = None
    blue_only: bool = False  # red and green pass through lighting and depth cueing unchanged
    quantization: Quantization = _NEAREST
    protect_mask: int = 0
    comparison: Comparison | None = None
    palette: NDArray[np.float32] | None = None  # (n, 3) what each color index stands for; the last for any past it
    # These are for colors, and do nothing to color indexes:
    color_map: ColorMap | None = None  # for the sides whose source of color is the geometry's data
    texture: Texture | None = None  # multiplies color and alpha
    cutoff: float | None = None  # draw opaque where alpha is at least this, and nothing elsewhere
    emission: RGB = BLACK  # added after lighting
    emission_texture: Texture | None = None  # multiplies `emission`
    marker_stroke: int = 1  # the width in pixels of a marker's lines, and the least of a marker
    cuts_only: bool = False  # of triangles, draw only the lines along which `clip_planes` cut them
    hidden_only: bool = False  # draw it last, and only where it is hidden
    recoloring: Recoloring | None = None  # after depth cueing, and not for color indexes
    # Of triangles, draw only a part of the section of the solid that they bound, by this one of `clip_planes`:
    section: tuple[int, SectionPart] | None = None

    @lazy
    def address(self) -> int:
        """Where the kernels find this style, for as long as it lives."""
        packed = self.__dict__.setdefault("_packed", _pack(self))
        return ctypes.addressof(packed[0])

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy packs itself afresh, since addresses do not travel."""
        return Style, tuple(getattr(self, field.name) for field in fields(self))


def _pack(style: Style) -> tuple[StyleRecord, packing.Kept]:
    """The record, and the arrays that it points into."""
    kept, gray = packing.Kept(), isinstance(style.quantization, Index)
    dash = style.dash * (1 + len(style.dash) % 2) if sum(style.dash) > 0 else ()
    palette = np.ascontiguousarray(() if style.palette is None else style.palette, np.float32).reshape(-1, 3)
    stroke = int(min(max(style.marker_stroke, 1), MAX_WIDTH))
    masked = bool(style.protect_mask & 0xFFFFFF) or style.comparison is not None
    plane, part = style.section or (0, 0)
    if part and not 0 <= plane < len(style.clip_planes):
        raise InvalidValueError(f"a section needs one of the {len(style.clip_planes)} clip planes, not number {plane}")
    record = StyleRecord(
        view=max(-1, min(style.view, 2**31 - 1)),
        marker=style.marker,
        marker_stroke=stroke,
        width=min(style.width, MAX_WIDTH) if style.width > stroke else stroke,
        unlimited_width=style.width,
        protect_mask=style.protect_mask & 0xFFFFFF,
        depth_test=style.depth_test,
        blue_only=style.blue_only and not gray,
        two_sided=style.front is not None and style.back is not None and style.front != style.back,
        in_order=masked or style.hatch is not None or style.hidden_only,
        unmixable=masked or gray or style.blue_only,
        cuts_only=style.cuts_only,
        hidden_only=style.hidden_only,
        section_part=part,
        section_plane=plane,
        light_count=len(style.lights),
        plane_count=len(style.clip_planes),
        dash_count=len(dash),
        lights=packing.pack_lights(kept, style.lights, gray),
        planes=kept.address(np.array(style.clip_planes, np.float64).reshape(len(style.clip_planes), 4)),
        dash_ends=kept.address(np.array([min(end, packing.LARGEST) for end in itertools.accumulate(dash)], np.float32)),
        hatch=packing.pack_grid(kept, style.hatch, ()),
        pattern=packing.pack_grid(kept, style.pattern, (3,)),
        palette=Table(kept.address(palette), 3),
        palette_size=len(palette),
        quantizer=packing.pack_quantizer(style.quantization),
        cue=packing.pack_cue(style.depth_cue),
        comparison=packing.pack_comparison(style.comparison),
        front=packing.pack_side(style.front, style.lights, gray),
        back=packing.pack_side(style.back, style.lights, gray),
    )
    if not gray:
        _pack_lookups(style, record, kept)
    return record, kept


def _pack_lookups(style: Style, record: StyleRecord, kept: packing.Kept) -> None:
    if style.color_map is not None:
        record.color_map = pack_color_map(kept, style.color_map)
    if style.texture is not None:
        record.texture = pack_texture(kept, style.texture)
    if any(style.emission):
        record.glows, record.emission = True, tuple(style.emission)  # type: ignore[assignment]
        if style.emission_texture is not None:
            record.emission_texture = pack_texture(kept, style.emission_texture)
    if style.recoloring is not None:
        components = zip(*style.recoloring, strict=True)
        record.new_red, record.new_green, record.new_blue = (pack_levels(kept, *each) for each in components)
    if style.cutoff is not None:
        record.cuts_out, record.cutoff = True, style.cutoff
    for side in (record.front, record.back):
        side.translucent |= record.texture.translucent or (
            record.color_map.translucent and side.source == ColorSource.DATA
        )
