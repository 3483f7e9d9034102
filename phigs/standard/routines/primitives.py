"""The output primitives of PHIGS.

The routines for each are followed by the way back, from the element to the call. For fill area sets and cell arrays
that is in `with_data`, since the same elements can carry data.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np

from phigs import elements as el
from phigs.standard import datatypes as t
from phigs.standard.content import Content, checked_once, declare_element, describes, element, in_dimension
from phigs.standard.errors import error
from traversal.values.arrays import Array

X_AND_Y = ((1, 0, 0), (0, 1, 0))


def in_space(point: Sequence[float], size: int = 3) -> tuple[float, ...]:
    return (*point, 0.0)[:size]


def _without_edges(points: Array) -> el.Element:
    """Only a fill area set has edges."""
    return el.Polygon(points, None, None, np.zeros(len(points), bool))


def _point_list(name: str, kind: type[el.Element], make: Any = None) -> None:
    """Declare a primitive that is one list of points."""
    declare_element(f"{name}_3", checked_once(make or kind), [t.Points3])
    declare_element(name, checked_once(make or kind), [t.Points2])
    describes(kind)(lambda made: Content(in_dimension(name, made.points.shape[1]), (made.points,)))


_point_list("polyline", el.Polyline)
_point_list("polymarker", el.Polymarker)
_point_list("fill_area", el.Polygon, _without_edges)


def _sound_contours(contours: Sequence[Array]) -> el.Element:
    """A contour of fewer than three points bounds nothing, so the others are drawn without it."""
    return el.PolygonSet([contour for contour in contours if len(contour) > 2])


declare_element("fill_area_set_3", el.PolygonSet, [t.PointLists3], _sound_contours)
declare_element("fill_area_set", el.PolygonSet, [t.PointLists2], _sound_contours)


def _legible_text_3(position: t.Point3, directions: t.Axes, string: str) -> el.Element:
    """Directions that span no plane count as x and y."""
    return el.Text(position, t.legible(string), directions if np.cross(*directions).any() else X_AND_Y)


@element(otherwise=_legible_text_3)
def text_3(position: t.Point3, directions: t.Axes, string: str) -> el.Element:
    return el.Text(position, string, directions)


@element(otherwise=lambda position, string: el.Text(position, t.legible(string)))
def text(position: t.Point2, string: str) -> el.Element:
    return el.Text(position, string)


@describes(el.Text)
def _text(made: el.Text) -> Content:
    if len(made.position) == 2 and made.directions is None:
        return Content("text", (made.position, made.text))
    return Content("text_3", (in_space(made.position), made.directions or X_AND_Y, made.text))


def _annotation(position: Sequence[float], offset: Sequence[float], string: str) -> el.Element:
    return el.AnnotationText(position, string, offset)


def _legible_annotation(position: Sequence[float], offset: Sequence[float], string: str) -> el.Element:
    return _annotation(position, offset, t.legible(string))


declare_element("annotation_text_relative_3", _annotation, [t.Point3, t.Vector3, str], _legible_annotation)
declare_element("annotation_text_relative", _annotation, [t.Point2, t.Vector2, str], _legible_annotation)


@describes(el.AnnotationText)
def _annotation_text(made: el.AnnotationText) -> Content:
    size = max(len(made.position), len(made.offset))
    arguments = in_space(made.position, size), in_space(made.offset, size), made.text
    return Content(in_dimension("annotation_text_relative", size), arguments)


def cell_array(corners: Array, cells: Array) -> el.Element:
    if not cells.size:
        raise error(117)
    return el.CellArray(corners, cells)


declare_element("cell_array_3", cell_array, [t.Parallelogram, t.Cells])
declare_element("cell_array", cell_array, [t.Rectangle, t.Cells])


declare_element("generalized_drawing_primitive_3", el.GeneralizedDrawingPrimitive, [t.Points3, int, bytes])
declare_element("generalized_drawing_primitive", el.GeneralizedDrawingPrimitive, [t.Points2, int, bytes])


@describes(el.GeneralizedDrawingPrimitive)
def _generalized(made: el.GeneralizedDrawingPrimitive) -> Content:
    name = in_dimension("generalized_drawing_primitive", made.points.shape[1])
    return Content(name, (made.points, made.identifier, t.as_bytes(made.data)))
