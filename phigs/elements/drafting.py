"""The attributes of technical drawing: which edges are drawn, hidden lines, and sections."""

import math
from typing import Annotated

from phigs.elements.base import Attribute
from traversal.tables.aspects import LINE_TYPES
from traversal.values import fields
from traversal.values.fields import Integer

CREASE_ANGLE = math.radians(29)  # just under a chamfer of 30°


class SetEdgeSelection(Attribute, sets="edge_selection"):
    """Choose which edges of surfaces are drawn, where the edge flag is on or hidden lines are removed.

    "all", as at the start, is the outline of every face. "silhouettes" is what a drafter would draw: where a
    surface turns away from the eye, where it ends or is cut by modeling clipping, and where its faces bend by more
    than `crease_angle` radians, by default 29°. A primitive's own edge flags are then ignored.

    >>> SetEdgeSelection("silhouettes", crease_angle=1.0).crease_angle
    1.0
    """

    selection: Annotated[str, fields.one_of("all", "silhouettes")]
    crease_angle: Annotated[float, fields.radians_in(0, math.pi)] = CREASE_ANGLE


class SetHiddenLineType(Attribute, sets="hidden_line_type"):
    """Draw the hidden parts of edges and polylines too, in this line type and at half their width.

    `type` is "dashed", "dotted", "dash-dotted" or "solid"; or "none", as at the start, to leave them out.

    >>> SetHiddenLineType("dashed")
    SetHiddenLineType('dashed')
    """

    type: Annotated[str | int, fields.numbered({0: "none", **LINE_TYPES})]


class SetSectionStyle(Attribute, sets="section_style"):
    """Close each solid where modeling clipping cuts it, with a cap in its own color.

    `style` is "solid", "hatch", or "none" as at the start. `hatch` is one of the hatches that
    `SetInteriorStyleIndex` lists; the background color lies between its lines. Each surface primitive is taken as
    the boundary of a solid. A cap is lit and picked as that primitive, and has an outline where edges are drawn.

    >>> SetSectionStyle("hatch").hatch
    3
    """

    style: Annotated[str, fields.one_of("none", "solid", "hatch")]
    hatch: Integer = 3
