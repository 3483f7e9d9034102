"""Views: the PHIGS view orientation and mapping, and a look-at camera that makes both."""

import itertools
import math
from typing import Annotated, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from raster.errors import InvalidValueError
from traversal.geometry.transforms import IDENTITY, rotate
from traversal.values import arrays, fields
from traversal.values.arrays import Matrix, Transform
from traversal.values.fields import Mask, Numbers, Position, Switch, checked, unit
from traversal.values.value import Value, default

UNIT_SQUARE = (0.0, 1.0, 0.0, 1.0)
UNIT_CUBE = (*UNIT_SQUARE, 0.0, 1.0)

_projection = fields.one_of("parallel", "perspective")
_DEFAULT_FIELD_OF_VIEW = math.radians(30)
_DEPTH_RANGE = 1000  # the most that a camera lets `far / near` be, where it chooses them itself


def view_orientation(reference_point: ArrayLike, normal: ArrayLike, up: ArrayLike) -> Matrix:
    """The matrix from world to view reference coordinates.

    `reference_point` becomes the origin, `normal` (which points toward the viewer) the z axis, and `up` as
    nearly as it can the y axis. Raises `InvalidValueError` if a vector is zero or the two are parallel.

    >>> view_orientation((5, 0, 0), normal=(1, 0, 0), up=(0, 0, 1)) @ (6, 2, 3, 1)
    array([2., 3., 1., 1.])
    """
    origin = checked("the view reference point", fields.vector, reference_point)
    normal = checked("the view plane normal", fields.vector, normal)
    up = checked("the view up vector", fields.vector, up)
    if not any(normal):
        raise InvalidValueError("the view plane normal is zero", 159)
    if not any(up):
        raise InvalidValueError("the view up vector is zero", 160)
    n = unit(normal)
    right = _cross(unit(up), n)
    if math.hypot(*right) < 1e-7:
        raise InvalidValueError(f"the view up vector {up} is parallel to the line of sight", 161)
    u = unit(right)
    matrix = IDENTITY.copy()
    matrix[:3, :3] = u, _cross(n, u), n
    matrix[:3, 3] -= matrix[:3, :3] @ origin
    return matrix


def _cross(a: tuple[float, ...], b: tuple[float, ...]) -> tuple[float, float, float]:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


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
    perspective = checked("the projection", _projection, projection) == "perspective"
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
    return _mapping(window, viewport, perspective, eye, view_plane, back, front)


def _mapping(
    window: tuple[float, ...],
    viewport: tuple[float, ...],
    perspective: bool,
    eye: tuple[float, ...],
    view_plane: float,
    back: float,
    front: float,
) -> Matrix:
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
    rows.append(viewport[4] * w + (z - back * one) * slope * (w @ (0, 0, front, 1)))
    # A view plane behind the eye would leave the whole volume with a negative w.
    return np.array([*rows, w]) if w @ (0, 0, back, 1) > 0 else -np.array([*rows, w])


class View(Value):
    """A view table entry: two matrices, and the part of NPC that primitives are clipped to.

    `clip_limits` are (xmin, xmax, ymin, ymax, zmin, zmax); where a `clip_` switch is off, the unit cube
    takes their place. `protect_mask` is the frame buffer mask until an element sets another.
    """

    orientation: Transform = default(IDENTITY)
    mapping: Transform = default(IDENTITY)
    clip_limits: Annotated[Numbers, fields.limits(3, 0, 1, errors=(153, 154))] = default(UNIT_CUBE)
    clip_xy: Switch = True
    clip_back: Switch = True
    clip_front: Switch = True
    protect_mask: Mask = 0

    def _matrices(self, window: tuple[float, ...]) -> tuple[Matrix, Matrix, tuple[float, ...]]:
        clips = (self.clip_xy,) * 4 + (self.clip_back, self.clip_front)
        limits = [own if on else whole for own, whole, on in zip(self.clip_limits, UNIT_CUBE, clips, strict=True)]
        return self.orientation, self.mapping, tuple(limits)


class Camera(Value):
    """A view from `eye` toward `target` that fills its part of the raster without distortion.

    `field_of_view` is the full angle in radians across the shorter side; a "parallel" camera shows as much
    at the target as a "perspective" one would. `near` and `far` are the distances from the eye to the
    front and back planes, by default a hundredth of the target's and a hundred times it. `viewport`
    (xmin, xmax, ymin, ymax) is in fractions of the picture, from its lower left corner. `protect_mask` is as
    for a `View`.

    >>> Camera(eye=(0, 0, 4)).orbit(math.pi / 2).eye[0]
    4.0
    """

    eye: Position
    target: Position = default((0, 0, 0))
    up: Position = default((0, 1, 0))
    field_of_view: Annotated[float, fields.radians_in(1e-6, 3.14)] = _DEFAULT_FIELD_OF_VIEW
    projection: Annotated[str, _projection] = "perspective"
    near: Annotated[float | None, fields.optional(fields.positive)] = None
    far: Annotated[float | None, fields.optional(fields.positive)] = None
    viewport: Annotated[Numbers, fields.limits(2, 0, 1, errors=(152, 155))] = default(UNIT_SQUARE)
    protect_mask: Mask = 0

    def _check(self) -> None:
        if self.eye == self.target:
            raise InvalidValueError(f"the eye and the target are both at {self.eye}", 159)
        with np.errstate(all="ignore"):
            self._orientation()
        near, far = self._planes()
        if not 0 < near < far < math.inf:
            raise InvalidValueError(f"near ({near:g}) must be less than far ({far:g})", 164)

    @classmethod
    def framing(
        cls,
        bounds: ArrayLike,
        direction: ArrayLike = (-0.55, -0.4, -1),
        up: ArrayLike = (0, 1, 0),
        *,
        aspect: float | None = None,
        field_of_view: float = _DEFAULT_FIELD_OF_VIEW,
        projection: str = "perspective",
    ) -> Self:
        """A camera that looks along `direction` at the whole of a box, given as its (low, high) corners.

        With the picture's `aspect` (width / height) the box is fitted closely. Without it, the box fits at
        any aspect and from any direction, as a turntable needs. The front and back planes touch the
        sphere around the box, so a depth cue spans the scene.
        """
        box = checked("bounds", arrays.points(2), bounds)
        if box.shape != (2, 3):
            raise InvalidValueError(f"bounds must be two 3D corners, not an array of shape {box.shape}")
        center = box.mean(axis=0, dtype=np.float64)
        corners = np.array(list(itertools.product(*box.T.tolist()))) - center
        radius = math.hypot(*corners[0]) * 1.02 or 1.0
        backward = -np.array(unit(checked("direction", fields.direction, direction)))
        draft = cls(backward, (0, 0, 0), up, field_of_view, projection)
        tangent = math.tan(draft.field_of_view / 2)
        perspective = draft.projection == "perspective"
        distance = radius / (math.sin(draft.field_of_view / 2) if perspective else tangent)
        if aspect is not None and corners.any():
            x, y, z = draft._orientation()[:3, :3] @ corners.T
            wide, tall = _stretch(checked("aspect", fields.positive, aspect))
            needed = 1.06 * np.maximum(abs(x) / wide, abs(y) / tall) / tangent
            distance = float((needed + z * perspective).max())
        distance = max(distance, radius * 1.01)
        return draft.replace(
            eye=center + distance * backward, target=center, near=distance - radius, far=distance + radius
        )

    def orbit(self, azimuth: float, elevation: float = 0.0) -> Self:
        """The camera swung about its target: to its right around `up`, and upward, stopping at the poles."""
        offset = np.subtract(self.eye, self.target)
        from_pole = math.acos(np.clip(np.dot(unit(offset), unit(self.up)), -1, 1))
        rise = from_pole - min(max(from_pole - elevation, 0.01), math.pi - 0.01) if elevation else 0.0
        turn = rotate(azimuth, self.up) @ rotate(-rise, self._orientation()[0, :3])
        return self.replace(eye=self.target + turn[:3, :3] @ offset)

    def pan(self, right: float, up: float) -> Self:
        """The camera and its target moved sideways, in units of the picture's shorter side."""
        shift = 2 * self._half_height() * (np.array([right, up]) @ self._orientation()[:2, :3])
        return self.replace(eye=self.eye + shift, target=self.target + shift)

    def zoom(self, factor: float) -> Self:
        """The camera moved along its line of sight, so that the target looks `factor` times as large."""
        factor = checked("the zoom factor", fields.positive, factor)
        eye = self.target + np.subtract(self.eye, self.target) / factor
        if self.near is None or self.far is None:
            return self.replace(eye=eye)
        # The planes stay with the scene. Once the eye has pushed the front plane back, the back plane
        # alone remembers how deep the scene is.
        behind = self.far - self._distance()
        before = behind if self.near <= 1.001 * self.far / _DEPTH_RANGE else self._distance() - self.near
        distance = self._distance() / factor
        far = max(distance + behind, distance / _DEPTH_RANGE)
        return self.replace(eye=eye, near=max(distance - before, far / _DEPTH_RANGE), far=far)

    def _distance(self) -> float:
        return math.dist(self.eye, self.target)

    def _half_height(self) -> float:
        return self._distance() * math.tan(self.field_of_view / 2)

    def _planes(self) -> tuple[float, float]:
        return self.near or self._distance() / 100, self.far or self._distance() * 100

    def _orientation(self) -> Matrix:
        return view_orientation(self.eye, np.subtract(self.eye, self.target), self.up)

    def _matrices(self, window: tuple[float, ...]) -> tuple[Matrix, Matrix, tuple[float, ...]]:
        x0, x1 = (window[0] + (window[1] - window[0]) * share for share in self.viewport[:2])
        y0, y1 = (window[2] + (window[3] - window[2]) * share for share in self.viewport[2:])
        viewport = (x0, x1, y0, y1, 0.0, 1.0)
        u, v = (self._half_height() * factor for factor in _stretch((x1 - x0) / (y1 - y0)))
        near, far = self._planes()
        perspective = self.projection == "perspective"
        mapping = _mapping((-u, u, -v, v), viewport, perspective, (0, 0, 0), -self._distance(), -far, -near)
        return self._orientation(), mapping, viewport


def _stretch(aspect: float) -> tuple[float, float]:
    """The picture's width and height, with the shorter of them 1."""
    return max(aspect, 1.0), max(1 / aspect, 1.0)


view: fields.Check[Any] = fields.instance_of(View, Camera)
