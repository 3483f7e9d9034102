"""A data mapping, which neither format has, as a texture or as colors."""

import dataclasses

import numpy as np

from phigs.models.model_tree import Material
from raster.geometry import Geometry
from raster.style import WHITE
from traversal.tables.data_mappings import DataMapping
from traversal.tables.textures import Texture
from traversal.values.arrays import Array

_RAMP = 1024  # texels between the limits
_MARGIN = 256  # texels beyond each, where a reader's mipmaps would lose a single one


def colored_by_data(geometry: Geometry, material: Material, mapping: DataMapping) -> tuple[Geometry, Material]:
    """A surface's values look up a texture if it has no other, since blending their colors loses those between."""
    values, facet_values = (
        None if rows is None or rows.shape[1] <= mapping.column else rows[:, mapping.column].astype(np.float64)
        for rows in (geometry.data, geometry.facet_data)
    )
    bare = dataclasses.replace(geometry, colors=None, facet_colors=None)
    if values is None and facet_values is not None:
        return dataclasses.replace(bare, facet_colors=_colors(mapping, facet_values)), material
    if values is None:
        return geometry, material
    if geometry.indices.shape[1] < 3 or material.texture or material.emission_texture:
        return dataclasses.replace(bare, colors=_colors(mapping, values)), material
    texture, uv = _ramp(mapping, values)
    return dataclasses.replace(bare, texture_coordinates=uv), material._replace(color=WHITE, texture=texture)


def _ramp(mapping: DataMapping, values: Array) -> tuple[Texture, Array]:
    """The mapping from left to right, and each value's place in it. Any missing values take the upper half."""
    low, high = mapping.limits
    step, missing = (high - low) / _RAMP, np.isnan(values)
    row = low + step * (np.arange(-_MARGIN, _RAMP + _MARGIN) + 0.5)
    rows = np.repeat([row * np.nan, row], _MARGIN, axis=0) if missing.any() else row[None]
    places = ((np.nan_to_num(values, nan=low) - low) / step).clip(-1e6, 1e6)
    places = np.where((places >= 0) & (values <= high), places.clip(0.01, _RAMP - 0.01), places)  # a limit is inside
    uv = np.column_stack([(places + _MARGIN) / len(row), np.where(missing, 1, 0.25)])
    return Texture(_colors(mapping, rows), "nearest", "clamp"), uv


def _colors(mapping: DataMapping, values: Array) -> Array:
    rgba = mapping.colors_at(values)
    return rgba[..., :3] if (rgba[..., 3] == 1).all() else rgba
