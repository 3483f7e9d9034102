"""PHIGS PLUS: the primitives that carry colors and normals."""

import numpy as np

from phigs import elements as el
from phigs.errors import InvalidValueError
from phigs.standard import datatypes as t
from phigs.standard.content import Content, as_given
from phigs.standard.routine import routine
from phigs.standard.routines.colors import core_color
from phigs.standard.routines.primitives import _sound_contours
from phigs.standard.state import STRUCTURE, system
from traversal.values.arrays import Array


def _core_colors(colors: t.Colors | None) -> Array | None:
    if colors is None or colors.model == "index":
        return colors and colors.values
    return np.array([core_color(t.GeneralColor(colors.model, row)) for row in colors.values])


@routine(STRUCTURE)
def fill_area_set_3_with_data(facet: t.FacetData, sizes: list[int], edges: t.EdgeFlags, vertices: t.VertexData) -> None:
    """`sizes` has the number of vertices in each contour. Data at the vertices takes the place of the facet's."""
    contours = np.split(vertices.points, np.cumsum(sizes))[:-1]
    normals = facet.normals if vertices.normals is None else vertices.normals
    made: el.Element
    try:
        made = el.PolygonSet(contours, normals, _core_colors(vertices.colors or facet.colors), edges)
    except InvalidValueError as refusal:
        if refusal.number is not None:
            raise
        made = as_given(Content("fill_area_set_3", (contours,)), _sound_contours)
    system.editor.add(made)
