"""The two matrices of a PHIGS view: from the world to view reference coordinates, and from there to NPC."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from raster.errors import InvalidValueError
from traversal.geometry.transforms import IDENTITY, cross, dot, named_axis
from traversal.values import fields
from traversal.values.arrays import Matrix
from traversal.values.fields import checked, unit

UNIT_SQUARE = (0.0, 1.0, 0.0, 1.0)
UNIT_CUBE = (*UNIT_SQUARE, 0.0, 1.0)

projection_name = fields.one_of("parallel", "perspective")


def up_vector(value: Any) -> tuple[float, ...]:
    """Check a vector or an axis's name. A zero vector is left for `view_orientation`, which has its ISO number."""
    return fields.vector(named_axis(value))


def view_orientation(reference_point: ArrayLike, normal: ArrayLike, up: ArrayLike) -> Matrix:
    """The matrix from world to view reference coordinates.

    `reference_point` becomes the origin, `normal` (which points toward the viewer) the z axis, and `up` as
    nearly as it can the y axis. `up` may be an axis's name, such as "z". Raises `InvalidValueError` if a vector
    is zero or the two are parallel.

    >>> view_orientation((5, 0, 0), normal=(1, 0, 0), up=(0, 0, 1)) @ (6, 2, 3, 1)
    array([2., 3., 1., 1.])
    """
    origin = checked("the view reference point", fields.vector, reference_point)
    normal = checked("the view plane normal", fields.vector, normal)
    up = checked("the view up vector", up_vector, up)
    if not any(normal):
        raise InvalidValueError("the view plane normal is zero", 159)
    if not any(up):
        raise InvalidValueError("the view up vector is zero", 160)
    n = unit(normal)
    right = cross(unit(up), n)
    if math.hypot(*right) < 1e-7:
        raise InvalidValueError(f"the view up vector {up} is parallel to the line of sight", 161)
    u = unit(right)
    return np.array([*((*axis, 0.0 - dot(axis, origin)) for axis in (u, cross(n, u), n)), IDENTITY[3]])


def view_mapping(
    window: ArrayLike,
    viewport: ArrayLike = UNIT_CUBE,
    projection: str = "parallel",
    reference_point: ArrayLike | None = None,
    view_plane: float = 0.0,
    back_plane: float = -1.0,
    front_plane: float = 1.0,
) -> Matrix:
    """The matrix from view reference coordinates to NPC.

    `window` (umin, umax, vmin, vmax) lies on the plane z = `view_plane`. With the back and front planes it
    bounds the volume that fills `viewport` (xmin, xmax, ymin, ymax, zmin, zmax). The projection
    `reference_point` is the eye of a "perspective" view. A "parallel" view projects along the line from it
    to the window's center, or squarely without it.

    Raises `InvalidValueError`, with the ISO error number, if these describe no volume.

    >>> view_mapping((-2, 2, -1, 1)) @ (2, 0, 1, 1)
    array([1. , 0.5, 1. , 1. ])
    """
    window = checked("the window", fields.limits(2, errors=(151, 151)), window)
    viewport = checked("the viewport", fields.limits(3, 0, 1, errors=(152, 155)), viewport)
    perspective = checked("the projection", projection_name, projection) == "perspective"
    view_plane, back, front = checked("a plane", fields.vector, (view_plane, back_plane, front_plane))
    if reference_point is None:
        if perspective:
            raise InvalidValueError("a perspective view needs a projection reference point")
        reference_point = (
            (window[0] + window[1]) / 2,
            (window[2] + window[3]) / 2,
            max(front, view_plane) + 1,
        )
    eye = checked("the projection reference point", fields.vector, reference_point)
    if front == back and viewport[4] != viewport[5]:
        raise InvalidValueError("the front and back planes coincide, but the viewport has depth", 158)
    if eye[2] == view_plane:
        raise InvalidValueError("the projection reference point is on the view plane", 163)
    if back < eye[2] < front or (perspective and eye[2] in (back, front)):
        raise InvalidValueError("the projection reference point is between the front and back planes", 162)
    if back > front:
        raise InvalidValueError("the back plane is in front of the front plane", 164)
    return unchecked_mapping(window, viewport, perspective, eye, view_plane, back, front)


def unchecked_mapping(
    window: tuple[float, ...],
    viewport: tuple[float, ...],
    perspective: bool,
    eye: tuple[float, ...],
    view_plane: float,
    back: float,
    front: float,
) -> Matrix:
    """`view_mapping`, for arguments that are known to describe a volume."""
    # Each row is a linear function of (x, y, z, 1). `w` is 1 on the view plane.
    x, y, z, one = IDENTITY
    reach = eye[2] - view_plane
    height = (z - view_plane * one) / reach
    w = one - height if perspective else one
    rows = []
    for axis, coordinate in enumerate((x, y)):
        (low, high), (start, end) = window[2 * axis : 2 * axis + 2], viewport[2 * axis : 2 * axis + 2]
        projected = coordinate - height * (eye[axis] if perspective else eye[axis] - (low + high) / 2)
        rows.append(start * w + (projected - low * w) * (end - start) / (high - low))
    slope = (viewport[5] - viewport[4]) / (front - back) if front != back else 0.0
    rows.append(viewport[4] * w + (z - back * one) * slope * (w[2] * front + w[3]))
    # A view plane behind the eye would leave the whole volume with a negative w.
    return np.array([*rows, w]) if w[2] * back + w[3] > 0 else -np.array([*rows, w])
