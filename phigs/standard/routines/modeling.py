"""Modeling transformations and clipping, and the utilities that make their matrices."""

from collections.abc import Sequence

import numpy as np

import phigs
from phigs import elements as el
from phigs.standard import datatypes as t
from phigs.standard import enumerations as e
from phigs.standard.content import (
    Content,
    as_given,
    checked_once,
    declare_element,
    describes,
    element,
    in_dimension,
    simple,
)
from phigs.standard.errors import OTHER_ERROR, error
from phigs.standard.routine import inquiry
from phigs.standard.routines.primitives import in_space
from phigs.standard.state import OPEN
from traversal.values.arrays import Array

declare_element("set_local_transformation_3", checked_once(el.SetLocalTransform), [t.Matrix4, e.Composition])
declare_element("set_local_transformation", el.SetLocalTransform, [t.Matrix3, e.Composition])
declare_element("set_global_transformation_3", checked_once(el.SetGlobalTransform), [t.Matrix4])
declare_element("set_global_transformation", el.SetGlobalTransform, [t.Matrix3])


@describes(el.SetLocalTransform)
def _local(made: el.SetLocalTransform) -> Content:
    return Content(in_dimension("set_local_transformation", len(made.matrix) - 1), (made.matrix, made.compose))


@describes(el.SetGlobalTransform)
def _global(made: el.SetGlobalTransform) -> Content:
    return Content(in_dimension("set_global_transformation", len(made.matrix) - 1), (made.matrix,))


@element()
def set_modeling_clipping_volume_3(operator: e.ClipOperator, half_spaces: t.HalfSpaces3) -> el.Element:
    """One with a zero normal has no effect."""
    return el.SetModelingClipVolume(half_spaces, operator)


@element()
def set_modeling_clipping_volume(operator: e.ClipOperator, half_spaces: t.HalfSpaces2) -> el.Element:
    if len(half_spaces):
        return set_modeling_clipping_volume_3(operator, half_spaces)
    # With no points, the core's element could not say that it is 2D.
    return as_given(Content("set_modeling_clipping_volume", (operator, ())), set_modeling_clipping_volume_3)


@describes(el.SetModelingClipVolume)
def _volume(made: el.SetModelingClipVolume) -> Content:
    vectors = [vector for half_space in made.half_spaces for vector in half_space]
    size = max(map(len, vectors), default=3)
    half_spaces = np.reshape([in_space(vector, size) for vector in vectors], (-1, 2, size))
    return Content(in_dimension("set_modeling_clipping_volume", size), (made.operator, half_spaces))


simple("set_modeling_clipping_indicator", el.SetModelingClipIndicator, e.Clipping)
simple("restore_modeling_clipping_volume", el.RestoreModelingClipVolume)


def in_plane(matrix: Array) -> Array:
    """The 3×3 matrix that does to x and y what a 4×4 one does."""
    return matrix[np.ix_((0, 1, 3), (0, 1, 3))]


@inquiry(OPEN)
def translate_3(shift: t.Vector3) -> t.Matrix4:
    return phigs.translate(*shift)


@inquiry(OPEN)
def translate(shift: t.Vector2) -> t.Matrix3:
    return in_plane(phigs.translate(*shift))


@inquiry(OPEN)
def scale_3(factors: t.Vector3) -> t.Matrix4:
    return phigs.scale(*factors)


@inquiry(OPEN)
def scale(factors: t.Vector2) -> t.Matrix3:
    return in_plane(phigs.scale(*factors))


@inquiry(OPEN)
def rotate_x(angle: float) -> t.Matrix4:
    return phigs.rotate(angle, "x")


@inquiry(OPEN)
def rotate_y(angle: float) -> t.Matrix4:
    return phigs.rotate(angle, "y")


@inquiry(OPEN)
def rotate_z(angle: float) -> t.Matrix4:
    return phigs.rotate(angle, "z")


@inquiry(OPEN)
def rotate(angle: float) -> t.Matrix3:
    return in_plane(rotate_z(angle))


@inquiry(OPEN)
def compose_matrix_3(last: t.Matrix4, first: t.Matrix4) -> t.Matrix4:
    return last @ first


@inquiry(OPEN)
def compose_matrix(last: t.Matrix3, first: t.Matrix3) -> t.Matrix3:
    return last @ first


def _transformed(point: Sequence[float], matrix: Array) -> list[float]:
    *moved, w = (matrix @ (*point, 1)).tolist()
    if w == 0:
        raise error(OTHER_ERROR, "the point goes to infinity")
    return [coordinate / w for coordinate in moved]


@inquiry(OPEN)
def transform_point_3(point: t.Point3, matrix: t.Matrix4) -> t.Point3:
    return _transformed(point, matrix)


@inquiry(OPEN)
def transform_point(point: t.Point2, matrix: t.Matrix3) -> t.Point2:
    return _transformed(point, matrix)


@inquiry(OPEN)
def build_transformation_matrix_3(
    fixed: t.Point3, shift: t.Vector3, x_angle: float, y_angle: float, z_angle: float, factors: t.Vector3
) -> t.Matrix4:
    """Scale and rotate about a fixed point, and then shift."""
    turn = rotate_z(z_angle) @ rotate_y(y_angle) @ rotate_x(x_angle)
    there, back = np.add(fixed, shift).tolist(), np.negative(fixed).tolist()
    return compose_matrix_3(translate_3(there) @ turn @ scale_3(factors), translate_3(back))


@inquiry(OPEN)
def build_transformation_matrix(fixed: t.Point2, shift: t.Vector2, angle: float, factors: t.Vector2) -> t.Matrix3:
    return in_plane(build_transformation_matrix_3((*fixed, 0), (*shift, 0), 0, 0, angle, (*factors, 1)))


@inquiry(OPEN)
def compose_transformation_matrix_3(
    last: t.Matrix4, fixed: t.Point3, shift: t.Vector3, x: float, y: float, z: float, factors: t.Vector3
) -> t.Matrix4:
    return last @ build_transformation_matrix_3(fixed, shift, x, y, z, factors)


@inquiry(OPEN)
def compose_transformation_matrix(
    last: t.Matrix3, fixed: t.Point2, shift: t.Vector2, angle: float, factors: t.Vector2
) -> t.Matrix3:
    return last @ build_transformation_matrix(fixed, shift, angle, factors)
