"""The textures, data mapping, emission and color mapping that a state has in force, in the rasterizer's terms."""

import functools
from typing import Any

import numpy as np

from raster import style
from traversal.drawing.device_colors import Coloring
from traversal.drawing.forms import Traits
from traversal.geometry.shape import Kind
from traversal.settings import Settings
from traversal.state import State
from traversal.tables.data_mappings import DataMapping
from traversal.tables.textures import Texture


def texture_in_force(state: State, settings: Settings, index: int) -> Texture | None:
    return state.textures.get(index) or settings.textures.get(index)


def mapping_in_force(state: State, settings: Settings) -> DataMapping | None:
    return state.data_mappings.get(state.data_mapping_index) or settings.data_mappings.get(state.data_mapping_index)


def lookups(state: State, traits: Traits, coloring: Coloring, plain: bool) -> dict[str, Any]:
    """The fields of a `Style`, for those that apply. A `plain` color takes only the alpha of its texture."""
    settings, found = coloring.settings, dict[str, Any]()
    if traits.has_coordinates and (texture := texture_in_force(state, settings, state.texture_index)):
        found.update(texture=_texture(texture)._replace(alpha_only=plain), cutoff=texture.cutoff)
    if plain:
        return found
    if (mapping := mapping_in_force(state, settings)) and mapping.column < traits.data_columns:
        found["color_map"] = _color_map(mapping)
    if traits.kind is Kind.SURFACE and any(emission := coloring.rgb(state.emission_color, state)):
        texture = texture_in_force(state, settings, state.emission_texture_index)
        found.update(emission=emission, emission_texture=texture and _texture(texture))
    return found


def recoloring(state: State, settings: Settings) -> style.Recoloring | None:
    if (mapping := settings.color_mappings.get(state.color_mapping_index)) is None:
        return None
    weights = np.eye(3) if mapping.weights is None else np.tile(mapping.weights, (3, 1)) / sum(mapping.weights)
    rows = tuple([(red, green, blue) for red, green, blue in weights.tolist()])
    return style.Recoloring((mapping.red, mapping.green, mapping.blue), rows)


def _texture(texture: Texture) -> style.Texture:
    across, up = (style.Wrap[mode.upper()] for mode in texture.wrap)
    bilinear, mipmapped = not texture.filter.startswith("nearest"), texture.filter.endswith("mipmapped")
    return style.Texture(texture.image, bilinear, mipmapped, (across, up), texture.transform)


@functools.lru_cache(maxsize=16)
def _color_map(mapping: DataMapping) -> style.ColorMap:
    (low, high), bands = mapping.limits, mapping.bands
    missing, below, above = map(tuple, mapping.colors_at([np.nan, -np.inf, np.inf]).tolist())
    boundaries = bands if isinstance(bands, tuple) else ()
    colors = mapping._table().astype(np.float32)
    return style.ColorMap(colors, (low, high), missing, below, above, bands is not None, boundaries, mapping.column)
