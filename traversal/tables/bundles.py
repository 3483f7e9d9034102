"""The entries of the bundle tables, which set several aspects of a primitive by one index."""

from typing import ClassVar

from raster.style import WHITE
from traversal.tables.aspects import Font, InteriorStyle, LineType, MarkerType, TextPrecision
from traversal.values.color import Color
from traversal.values.fields import Integer, Number, Switch
from traversal.values.value import Value, default


class Bundle(Value, abstract=True):
    """A table entry that supplies the aspects whose source is "bundled"."""

    _aspects: ClassVar[tuple[str, ...]]  # the state field that each field stands in for


class LineBundle(Bundle):
    """The aspects of polylines."""

    _aspects = ("line_type", "line_width", "line_color")
    type: LineType = "solid"
    width: Number = 1.0
    color: Color = default(WHITE)


class MarkerBundle(Bundle):
    """The aspects of polymarkers."""

    _aspects = ("marker_type", "marker_size", "marker_color")
    type: MarkerType = "asterisk"
    size: Number = 1.0
    color: Color = default(WHITE)


class TextBundle(Bundle):
    """The aspects of text and annotation text."""

    _aspects = ("text_font", "text_precision", "character_expansion", "character_spacing", "text_color")
    font: Font = "sans"
    precision: TextPrecision = "stroke"
    expansion: Number = 1.0
    spacing: Number = 0.0
    color: Color = default(WHITE)


class InteriorBundle(Bundle):
    """The aspects of interiors."""

    _aspects = ("interior_style", "interior_style_index", "interior_color")
    style: InteriorStyle = "solid"
    style_index: Integer = 1
    color: Color = default(WHITE)


class EdgeBundle(Bundle):
    """The aspects of edges."""

    _aspects = ("edge_flag", "edge_type", "edge_width", "edge_color")
    flag: Switch = False
    type: LineType = "solid"
    width: Number = 1.0
    color: Color = default(WHITE)


BUNDLES: dict[str, type[Bundle]] = {
    "line": LineBundle,
    "marker": MarkerBundle,
    "text": TextBundle,
    "interior": InteriorBundle,
    "edge": EdgeBundle,
}
ASPECTS = tuple(aspect for bundle in BUNDLES.values() for aspect in bundle._aspects)
