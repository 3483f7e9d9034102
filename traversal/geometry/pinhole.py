"""Reads a calibrated camera, given in OpenCV's convention, as the fields of a `Camera`."""

import math
from typing import Any

import numpy as np

from raster.errors import InvalidValueError
from traversal.geometry.transforms import cross, dot
from traversal.values import arrays, fields
from traversal.values.arrays import Array
from traversal.values.fields import checked, refuse

_RIGID = 1e-2  # how far a rotation may be from one, as when it was printed with three decimals


def lens(matrix: Any, size: Any) -> dict[str, Any]:
    """The field of view, shift, stretch and skew that an intrinsic matrix comes to in an image of `size`."""
    (fx, skew, cx), (_, fy, cy), _ = checked("the intrinsic matrix", _intrinsics, matrix).tolist()
    width, height = checked("the size", fields.tuple_of(fields.integer_in(1), 2), size)
    side = min(width, height)
    return {
        "field_of_view": 2 * math.atan(side / 2 / fy),
        "shift": ((cx + 0.5 - width / 2) / side, (height / 2 - cy - 0.5) / side),  # OpenCV counts from a pixel's center
        "stretch": fx / fy,
        "skew": 0.0 - skew / fy,  # its y runs down
    }


def placement(pose: Any, extrinsics: Any) -> dict[str, Any]:
    """The eye, target and up of a camera-to-world `pose`, or of world-to-camera `extrinsics`."""
    if extrinsics is None:
        right, down, forward, eye = checked("the pose", _rigid, np.eye(4) if pose is None else pose).T.tolist()
    elif pose is None:
        rows = checked("the extrinsics", _rigid, extrinsics)
        right, down, forward = rows[:, :3].tolist()
        inverse = zip(cross(down, forward), cross(forward, right), cross(right, down), strict=True)
        eye = [0.0 - dot(row, rows[:, 3].tolist()) / dot(right, cross(down, forward)) for row in inverse]
    else:
        raise InvalidValueError("give a pose or extrinsics, not both: each is the inverse of the other")
    return {"eye": eye, "target": np.add(eye, forward), "up": np.subtract(0.0, down)}


def _intrinsics(value: Any) -> Array:
    k = arrays.floats(value).astype(np.float64)
    if k.shape != (3, 3) or k[1, 0] or k[2].tolist() != [0, 0, 1] or k[0, 0] <= 0 or k[1, 1] <= 0:
        raise refuse("[[fx, skew, cx], [0, fy, cy], [0, 0, 1]] with positive focal lengths", k.tolist())
    return k


def _rigid(value: Any) -> Array:
    """The top three rows."""
    matrix = arrays.floats(value).astype(np.float64)
    if matrix.shape not in ((3, 4), (4, 4)) or not np.allclose(matrix[3:], (0, 0, 0, 1), atol=1e-6):
        raise refuse("a 3×4 matrix [R | t], or a 4×4 one that ends with the row (0, 0, 0, 1)", matrix.tolist())
    rotation = matrix[:3, :3]
    if abs(rotation).max() > 2 or abs(rotation @ rotation.T - np.eye(3)).max() > _RIGID or np.linalg.det(rotation) < 0:
        raise refuse("a rotation and a translation, with no scaling or mirroring", matrix.tolist())
    return matrix[:3]
