"""The entries of the bundle tables, which set several aspects of a primitive by one index."""

from collections.abc import Iterable
from typing import Annotated, Any, ClassVar

from raster.style import WHITE
from traversal.tables.aspects import Font, InteriorStyle, LineType, MarkerType, TextPrecision
from traversal.values import fields
from traversal.values.color import Paint
from traversal.values.fields import Integer, Number, Switch
from traversal.values.value import Converted, Value, default


def _attribute(value: Any) -> Any:
    if not getattr(value, "_only_attributes", False):
        raise fields.refuse("attribute elements", value)
    return value


Attributes = Annotated[Converted[tuple[Any, ...], Iterable[Any]], fields.tuple_of(_attribute)]


class Bundle(Value, abstract=True):
    """A table entry that supplies the aspects whose source is "bundled".

    The further aspects of PHIGS PLUS, such as the shading, are given in `attributes`, as the elements that would set
    them. One that no bundle gives keeps its individual value.
    """

    _aspects: ClassVar[tuple[str, ...]]  # the state field that each field stands in for


class LineBundle(Bundle):
    """The aspects of polylines."""

    _aspects = ("line_type", "line_width", "line_color")
    type: LineType = "solid"
    width: Number = 1.0
    color: Paint = default(WHITE)
    attributes: Attributes = default(())


class MarkerBundle(Bundle):
    """The aspects of polymarkers."""

    _aspects = ("marker_type", "marker_size", "marker_color")
    type: MarkerType = "asterisk"
    size: Number = 1.0
    color: Paint = default(WHITE)


class TextBundle(Bundle):
    """The aspects of text and annotation text."""

    _aspects = ("text_font", "text_precision", "character_expansion", "character_spacing", "text_color")
    font: Font = "sans"
    precision: TextPrecision = "stroke"
    expansion: Number = 1.0
    spacing: Number = 0.0
    color: Paint = default(WHITE)


class InteriorBundle(Bundle):
    """The aspects of interiors."""

    _aspects = ("interior_style", "interior_style_index", "interior_color")
    style: InteriorStyle = "solid"
    style_index: Integer = 1
    color: Paint = default(WHITE)
    attributes: Attributes = default(())


class EdgeBundle(Bundle):
    """The aspects of edges."""

    _aspects = ("edge_flag", "edge_type", "edge_width", "edge_color")
    flag: Switch = False
    type: LineType = "solid"
    width: Number = 1.0
    color: Paint = default(WHITE)


class AttributeBundle(Bundle):
    """An entry of a workstation's `reflectance_bundles` or `surface_bundles`, which have only PHIGS PLUS aspects.

    >>> from phigs import elements as el
    >>> glossy = AttributeBundle([el.SetReflectanceModel("specular"), el.SetSurfaceProperties(specular=1)])
    """

    _aspects = ()
    attributes: Attributes = default(())


BUNDLES: dict[str, type[Bundle]] = {
    "line": LineBundle,
    "marker": MarkerBundle,
    "text": TextBundle,
    "interior": InteriorBundle,
    "edge": EdgeBundle,
    "reflectance": AttributeBundle,
    "surface": AttributeBundle,
}
ASPECTS = tuple(aspect for bundle in BUNDLES.values() for aspect in bundle._aspects)

# The further aspects of PHIGS PLUS, with the state fields that each stands for. A back face has the second lot too.
_ONE_SIDED = ("line_shading", "curve_approximation", "surface_approximation", "isoparametric_lines")
_TWO_SIDED = {
    **{aspect: (aspect,) for aspect in (*InteriorBundle._aspects, "shading", "surface_properties")},
    "reflectance_model": ("illuminated", "reflection_components"),
}
ASPECT_FIELDS: dict[str, tuple[str, ...]] = {
    **{aspect: (aspect,) for aspect in (*ASPECTS, *_ONE_SIDED)},
    **_TWO_SIDED,
    **{f"back_{aspect}": tuple(f"back_{name}" for name in names) for aspect, names in _TWO_SIDED.items()},
}
