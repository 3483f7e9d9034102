"""Modeling matrices. They act on column vectors, so `a @ b` applies `b` first.

Nothing here uses NumPy's `@`, whose last bit depends on the processor: these results reach pixels.
"""

import math
import sys
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from raster.style import Vector
from traversal.values.arrays import Array, Matrix, frozen
from traversal.values.fields import checked, direction, number, one_of, point, unit

IDENTITY: Matrix = frozen(np.eye(4))

_AXES: dict[str, Vector] = {
    "x": (1.0, 0.0, 0.0),
    "y": (0.0, 1.0, 0.0),
    "z": (0.0, 0.0, 1.0),
    "-x": (-1.0, 0.0, 0.0),
    "-y": (0.0, -1.0, 0.0),
    "-z": (0.0, 0.0, -1.0),
}
_axis_name = one_of(*_AXES)
_PLAIN = frozenset({float, int, np.float64})
_HIGHEST, _LOWEST = sys.float_info.max, -sys.float_info.max


def named_axis(value: Any) -> Any:
    """The vector that a name such as "z" or "-x" stands for. Anything but a string is left for the next check."""
    return _AXES[_axis_name(value.removeprefix("+"))] if isinstance(value, str) else value


def axis_vector(value: Any) -> tuple[float, ...]:
    """Check a direction, which may be given by an axis's name."""
    return direction(named_axis(value))


def _are_plain(x: Any, y: Any, z: Any) -> bool:
    """Whether three values are finite numbers that need no conversion, as in nearly every call."""
    return bool(
        type(x) in _PLAIN and type(y) in _PLAIN and type(z) in _PLAIN
        and _LOWEST <= x <= _HIGHEST and _LOWEST <= y <= _HIGHEST and _LOWEST <= z <= _HIGHEST
    )  # fmt: skip


def _three(name: str, vector: Any, third: float) -> tuple[float, ...]:
    """The numbers of a 2D or 3D vector, with `third` for the one that it may lack."""
    numbers = vector.tolist() if type(vector) is np.ndarray else vector
    if type(numbers) in (list, tuple) and len(numbers) == 3 and _are_plain(*numbers):
        return tuple(numbers)
    return (*checked(name, point, vector), third)[:3]


def translate(x: float | ArrayLike, y: float | None = None, z: float = 0.0) -> Matrix:
    """The 4×4 matrix that moves points by (x, y, z), given as numbers or as one vector.

    Raises `InvalidValueError` for what is not a finite number.

    >>> translate(1, 2, 3) @ (0, 0, 0, 1)
    array([1., 2., 3., 1.])
    """
    if y is None or not _are_plain(x, y, z):
        x, y, z = _three("the translation", x if y is None else (x, y, z), z)
    matrix = IDENTITY.copy()
    matrix[0, 3], matrix[1, 3], matrix[2, 3] = x, y, z
    return matrix


def scale(x: float | ArrayLike, y: float | None = None, z: float | None = None) -> Matrix:
    """The 4×4 matrix that scales about the origin. One factor scales all axes, and two leave z alone.

    The factors may also be given as one vector. Raises `InvalidValueError` for what is not a finite number.

    >>> scale(2) @ (1, 1, 1, 1)
    array([2., 2., 2., 1.])
    """
    if y is None and z is None:
        factors: object = (x, x, x) if type(x) in _PLAIN or not isinstance(x, Iterable) else x
    else:
        factors = (x, 1 if y is None else y, 1 if z is None else z)
    matrix = IDENTITY.copy()
    matrix[0, 0], matrix[1, 1], matrix[2, 2] = _three("the scale", factors, 1.0)
    return matrix


def rotate(angle: float, axis: str | ArrayLike = "z") -> Matrix:
    """The 4×4 matrix that turns by `angle` radians, counter-clockwise as seen from the tip of `axis`.

    `axis` is "x", "y", "z", "-z" and so on, or a vector. Raises `InvalidValueError` if it is zero.

    >>> (rotate(np.pi / 2, "z") @ (1, 0, 0, 1)).round(9)
    array([0., 1., 0., 1.])
    """
    named = _AXES.get(axis) if type(axis) is str else None
    x, y, z = named or unit(checked("the axis", axis_vector, axis))
    if not _are_plain(angle, 0.0, 0.0):
        angle = checked("the angle", number, angle)
    sine, versine = math.sin(angle), 1 - math.cos(angle)
    vx, vy, vz = versine * x, versine * y, versine * z
    matrix = IDENTITY.copy()
    matrix[0, 0], matrix[1, 1], matrix[2, 2] = 1 - (vz * z + vy * y), 1 - (vz * z + vx * x), 1 - (vy * y + vx * x)
    # Adding zero turns −0 into 0, so that equal rotations are equal elements.
    matrix[0, 1], matrix[1, 0] = vy * x - sine * z + 0.0, vx * y + sine * z + 0.0
    matrix[1, 2], matrix[2, 1] = vz * y - sine * x + 0.0, vy * z + sine * x + 0.0
    matrix[2, 0], matrix[0, 2] = vx * z - sine * y + 0.0, vz * x + sine * y + 0.0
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
    return left if right is IDENTITY else products(left, right)


@np.errstate(all="ignore")  # what an overflowing matrix places is not drawn, and that is no fault
def products(left: Matrix, right: Matrix) -> Matrix:
    """`left @ right` for matrices or stacks of them, summed in an order that no processor changes."""
    matrix: Matrix = np.add.reduce(left[..., None] * right[..., None, :, :], -2)
    return matrix


def inverse(matrix: Matrix) -> Array:
    """Or the nearest thing to one, since a view may flatten depth. For picks and input: its last bits may vary."""
    try:
        return np.linalg.inv(matrix)
    except np.linalg.LinAlgError:
        return np.linalg.pinv(matrix)


def transform_points(matrix: Matrix, points: Array) -> Any:
    """(n, 3) points through a matrix, or through a stack of matrices."""
    moved = matrix[..., :1] * points[:, 0]  # a row for each coordinate, so that NumPy's inner loops are the long ones
    moved += matrix[..., 1:2] * points[:, 1]
    moved += matrix[..., 2:3] * points[:, 2]
    moved += matrix[..., 3:]
    return (moved[..., :3, :] / moved[..., 3:, :]).swapaxes(-1, -2)


def dot(a: Iterable[float], b: Iterable[float]) -> float:
    """Of two vectors of three numbers."""
    (ax, ay, az), (bx, by, bz) = a, b
    return ax * bx + ay * by + az * bz


def cross(a: Iterable[float], b: Iterable[float]) -> Vector:
    """Of two vectors of three numbers."""
    (ax, ay, az), (bx, by, bz) = a, b
    return ay * bz - az * by, az * bx - ax * bz, ax * by - ay * bx
