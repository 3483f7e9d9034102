"""The attributes of lines, markers, interiors and edges, and their bundles."""

import math
from typing import Annotated, Any

import numpy as np

from phigs.elements.base import Attribute, ColorAttribute
from traversal.state import State
from traversal.tables.aspects import InteriorStyle, LineType, MarkerType
from traversal.tables.bundles import ASPECT_FIELDS, ASPECTS
from traversal.tables.indexes import BundleIndex
from traversal.values import fields
from traversal.values.fields import Integer, Number, Pair, Point, Switch
from traversal.values.value import Converted, default


class SetLineColor(ColorAttribute, sets="line_color"):
    """The color of polylines and of annotation lead lines."""


class SetLineType(Attribute, sets="line_type"):
    """Draw lines "solid", "dashed", "dotted" or "dash-dotted"."""

    type: LineType


class SetLineWidth(Attribute, sets="line_width"):
    """The width of lines in pixels. Nothing is drawn thinner than 1."""

    width: Number


class SetLineShading(Attribute, sets="line_shading"):
    """With "color", vertex colors blend along a segment; with "flat", it takes its first vertex's."""

    shading: Annotated[str, fields.one_of("flat", "color")]


class SetLineIndex(Attribute, sets="line_index"):
    """Choose the line bundle. An index with no entry means bundle 1, in this and every bundle table."""

    index: BundleIndex


class SetMarkerColor(ColorAttribute, sets="marker_color"):
    """The color of markers."""


class SetMarkerType(Attribute, sets="marker_type"):
    """Draw each marker as a "dot", "plus", "asterisk", "circle", "cross", "disc" or "square"."""

    type: MarkerType


class SetMarkerSize(Attribute, sets="marker_size"):
    """Scale markers from their nominal 7 pixels. A dot is always one pixel."""

    size: Number


class SetMarkerIndex(Attribute, sets="marker_index"):
    """Choose the marker bundle."""

    index: BundleIndex


class SetInteriorColor(ColorAttribute, sets="interior_color"):
    """The color of surfaces that carry none of their own.

    An int is a color index. A name or "#rrggbb" is direct RGB; a tuple is in the direct color model.

    >>> SetInteriorColor((0, 1, 1)).color
    (0.0, 1.0, 1.0)
    """


class SetInteriorStyle(Attribute, sets="interior_style"):
    """Fill surfaces "solid", or with a "hatch" or "pattern"; draw them "hollow" in outline, or "empty"."""

    style: InteriorStyle


class SetInteriorStyleIndex(Attribute, sets="interior_style_index"):
    """Choose the entry of the pattern table, or the hatch.

    Hatches 1 to 6 are horizontal, vertical, rising, falling, square and diagonal crossed lines, 8 pixels
    apart. -1 to -6 are the same at 4 pixels.
    """

    index: Integer


class SetInteriorIndex(Attribute, sets="interior_index"):
    """Choose the interior bundle."""

    index: BundleIndex


class SetBackInteriorStyle(SetInteriorStyle, sets="back_interior_style"):
    """The interior style of back faces, while face distinguishing is on. Until it is set, they follow the front."""


class SetBackInteriorStyleIndex(SetInteriorStyleIndex, sets="back_interior_style_index"):
    """The pattern or hatch of back faces."""


class SetBackInteriorIndex(SetInteriorIndex, sets="back_interior_index"):
    """Choose the interior bundle that gives back faces their bundled aspects."""


class SetReflectanceIndex(Attribute, sets="reflectance_index"):
    """Choose the reflectance bundle, which gives the reflectance model and the surface properties."""

    index: BundleIndex


class SetBackReflectanceIndex(SetReflectanceIndex, sets="back_reflectance_index"):
    """Choose the reflectance bundle of back faces."""


class SetSurfaceIndex(Attribute, sets="surface_index"):
    """Choose the surface bundle, which gives the approximation and the isoparametric lines of a `NurbsSurface`."""

    index: BundleIndex


class SetPatternSize(Attribute, sets="pattern_size"):
    """The width and height of one repeat of the pattern, in modeling coordinates. A size with a zero is ignored."""

    size: Pair

    def _setting(self, state: State) -> tuple[float, ...]:
        return self.size if all(self.size) else state.pattern_size


class SetPatternReferencePoint(Attribute, sets="pattern_frame"):
    """The lower left corner of the pattern, and two `vectors` along its width and height (by default x and y).

    The pattern is projected from there onto each facet, along the facet's normal. Vectors that are parallel or
    zero make the element do nothing.
    """

    point: Point
    vectors: Annotated[
        Converted[tuple[tuple[float, ...], ...] | None, Any],
        fields.optional(fields.tuple_of(fields.vector, 2)),
    ] = default(None)

    def _setting(self, state: State) -> tuple[tuple[float, ...], ...]:
        across, up = self.vectors or ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0))
        spans = any(across) and any(up) and math.hypot(*np.cross(fields.unit(across), fields.unit(up))) > 1e-9
        return ((*self.point, 0.0)[:3], across, up) if spans else state.pattern_frame


class SetEdgeFlag(Attribute, sets="edge_flag"):
    """Turn on or off the edges of surfaces, which follow each face's outline. They start off."""

    on: Switch


class SetEdgeColor(ColorAttribute, sets="edge_color"):
    """The color of edges."""


class SetEdgeType(Attribute, sets="edge_type"):
    """The line type of edges."""

    type: LineType


class SetEdgeWidth(Attribute, sets="edge_width"):
    """The width of edges in pixels."""

    width: Number


class SetEdgeIndex(Attribute, sets="edge_index"):
    """Choose the edge bundle."""

    index: BundleIndex


class SetAspectSource(Attribute, sets="bundled_aspects"):
    """Take an aspect from its bundle ("bundled") or from its own element ("individual", at the start).

    `aspect` is the name of its state field, such as "line_width" or "back_shading"; or "reflectance_model" or
    "back_reflectance_model"; or "all", for those that are fields of the bundles.
    """

    aspect: Annotated[str, fields.one_of(*ASPECT_FIELDS, "all")]
    source: Annotated[str, fields.one_of("bundled", "individual")]

    def _setting(self, state: State) -> frozenset[str]:
        aspects = frozenset(ASPECTS if self.aspect == "all" else [self.aspect])
        return state.bundled_aspects | aspects if self.source == "bundled" else state.bundled_aspects - aspects
