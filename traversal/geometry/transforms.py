"""Modeling matrices. They act on column vectors, so `a @ b` applies `b` first."""

import math
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from traversal.values.arrays import Array, Matrix, frozen
from traversal.values.fields import checked, direction, number, one_of, point, unit

IDENTITY: Matrix = frozen(np.eye(4))

_AXES = {"x": (1, 0, 0), "y": (0, 1, 0), "z": (0, 0, 1)}


def translate(x: float | ArrayLike, y: float | None = None, z: float = 0.0) -> Matrix:
    """The 4×4 matrix that moves points by (x, y, z), given as numbers or as one vector.

    >>> translate(1, 2, 3) @ (0, 0, 0, 1)
    array([1., 2., 3., 1.])
    """
    matrix = IDENTITY.copy()
    offset = checked("the translation", point, x if y is None else (x, y, z))
    matrix[0, 3], matrix[1, 3], matrix[2, 3] = (*offset, z)[:3]
    return matrix


def scale(x: float | ArrayLike, y: float | None = None, z: float | None = None) -> Matrix:
    """The 4×4 matrix that scales about the origin. One factor scales all axes, and two leave z alone.

    The factors may also be given as one vector.

    >>> scale(2) @ (1, 1, 1, 1)
    array([2., 2., 2., 1.])
    """
    if y is None and z is None:
        factors: object = x if isinstance(x, Iterable) else (x, x, x)
    else:
        factors = (x, 1 if y is None else y, 1 if z is None else z)
    return np.diag([*(*checked("the scale", point, factors), 1.0)[:3], 1.0])


def rotate(angle: float, axis: str | ArrayLike = "z") -> Matrix:
    """The 4×4 matrix that turns by `angle` radians, counter-clockwise as seen from the tip of `axis`.

    `axis` is "x", "y", "z" or a vector. Raises `InvalidValueError` if it is zero.

    >>> (rotate(np.pi / 2, "z") @ (1, 0, 0, 1)).round(9)
    array([0., 1., 0., 1.])
    """
    if isinstance(axis, str):
        axis = _AXES[checked("the axis", one_of(*_AXES), axis)]
    x, y, z = unit(checked("the axis", direction, axis))
    cross = np.array([(0, -z, y), (z, 0, -x), (-y, x, 0)])
    angle = checked("the angle", number, angle)
    matrix = IDENTITY.copy()
    matrix[:3, :3] += math.sin(angle) * cross + (1 - math.cos(angle)) * cross @ cross
    return matrix


def as_4x4(matrix: Matrix) -> Matrix:
    """A 3×3 matrix is a 2D transform, which leaves z alone."""
    if len(matrix) == 4:
        return matrix
    full = IDENTITY.copy()
    full[np.ix_((0, 1, 3), (0, 1, 3))] = matrix
    return full


def product(left: Matrix, right: Matrix) -> Matrix:
    """`left @ right`, with no work where either is `IDENTITY`."""
    if left is IDENTITY:
        return right
    return left if right is IDENTITY else left.dot(right)


def transform_points(matrix: Matrix, points: Array) -> Any:
    """(n, 3) points through a matrix, or through a stack of matrices."""
    moved = points @ matrix[..., :3].swapaxes(-1, -2) + matrix[..., None, :, 3]
    return moved[..., :3] / moved[..., 3:]
