"""Colors that are looked up at each pixel: textures, and the data mapping of PHIGS PLUS."""

from typing import Annotated

from phigs.elements.base import Attribute
from raster.style import WHITE
from traversal.tables.data_mappings import DataMapping
from traversal.tables.indexes import TableIndex, changeable_index
from traversal.tables.textures import Texture
from traversal.values import fields
from traversal.values.color import Color, resolve
from traversal.values.value import default
from traversal.walker import Cursor


class SetTextureRepresentation(Attribute):
    """Define a texture table entry, from 1, for the rest of this structure. `SetTextureIndex` chooses it."""

    index: Annotated[int, changeable_index()]
    texture: Annotated[Texture, fields.instance_of(Texture)]

    def _apply(self, cursor: Cursor) -> None:
        cursor.define("textures", self.index, self.texture)


class SetTextureIndex(Attribute, sets="texture_index"):
    """Choose the texture of surfaces that have `texture_coordinates`. 0, like any index with no entry, is none."""

    index: TableIndex


class SetEmission(Attribute):
    """Make surfaces glow: `color` is added after lighting, whatever their own color. It starts black.

    On surfaces that have `texture_coordinates`, it is multiplied by the texture of `texture_index`, if there is one.

    >>> SetEmission("orange", texture_index=2).texture_index
    2
    """

    color: Color = default(WHITE)
    texture_index: TableIndex = 0

    def _apply(self, cursor: Cursor) -> None:
        cursor.set(emission_color=resolve(self.color, cursor.state.direct_color_model))
        cursor.set(emission_texture_index=self.texture_index)


class SetDataMappingRepresentation(Attribute):
    """Define a data mapping table entry, from 1, for the rest of this structure. `SetDataMappingIndex` chooses it."""

    index: Annotated[int, changeable_index()]
    mapping: Annotated[DataMapping, fields.instance_of(DataMapping)]

    def _apply(self, cursor: Cursor) -> None:
        cursor.define("data_mappings", self.index, self.mapping)


class SetDataMappingIndex(Attribute, sets="data_mapping_index"):
    """Choose the mapping that colors primitives that have `data`. 0, like any index with no entry, is none."""

    index: TableIndex
