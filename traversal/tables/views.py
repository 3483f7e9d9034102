"""The three kinds of view: PHIGS's own pair of matrices, a look-at camera, and a flat overlay.

Each has `_matrices(window)`, which the renderer calls with the part of NPC that is shown, and which gives the
orientation, the mapping and the clip limits.
"""

import itertools
import math
from typing import Annotated, Any, Self, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from raster.errors import InvalidValueError
from raster.style import Vector
from traversal.geometry import pinhole
from traversal.geometry.projection import UNIT_CUBE as UNIT_CUBE
from traversal.geometry.projection import UNIT_SQUARE as UNIT_SQUARE
from traversal.geometry.projection import projection_name, unchecked_mapping, up_vector
from traversal.geometry.projection import view_mapping as view_mapping
from traversal.geometry.projection import view_orientation as view_orientation
from traversal.geometry.transforms import IDENTITY, axis_vector, dot, product, rotate, transform_points
from traversal.values import arrays, fields
from traversal.values.arrays import Matrix, Transform
from traversal.values.fields import Mask, Numbers, Pair, Position, Switch, checked, unit
from traversal.values.value import Converted, Value, default

_DEFAULT_FIELD_OF_VIEW = math.radians(30)
_DEPTH_RANGE = 1000  # the most that a camera lets `far / near` be, where it chooses them itself
_FOREMOST = 2048.0  # the NPC z that a camera's scene cannot pass, and before which overlays lie
_ANCHORS = {
    "upper-left": (0.0, 1.0), "top": (0.5, 1.0), "upper-right": (1.0, 1.0),
    "left": (0.0, 0.5), "center": (0.5, 0.5), "right": (1.0, 0.5),
    "lower-left": (0.0, 0.0), "bottom": (0.5, 0.0), "lower-right": (1.0, 0.0),
}  # fmt: skip

Anchor = Annotated[str, fields.one_of(*_ANCHORS)]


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

    `up` is a vector, or an axis's name such as "z". `field_of_view` is the full angle in radians across the
    shorter side; a "parallel" camera shows as much at the target as a "perspective" one would. `viewport`
    (xmin, xmax, ymin, ymax) is in fractions of the picture, from its lower left corner. `protect_mask` is as
    for a `View`.

    `near` and `far` are the distances from the eye to the front and back planes, by default a hundredth of
    the target's and a hundred times it. Depth cues and `Frame.depth` run from one to the other. With
    `clip_front` or `clip_back` off that is all a plane does: what lies beyond it is drawn, and it stays with
    the scene when the camera moves.

    `shift` moves the target from the picture's center, right and up, in units of the shorter side. `stretch`
    widens the picture, and `skew` leans its top to the right. `from_intrinsics` works all three out.

    >>> Camera(eye=(0, 0, 4)).orbit(math.pi / 2).eye[0]
    4.0
    """

    eye: Position
    target: Position = default((0, 0, 0))
    up: Annotated[Converted[Vector, str | ArrayLike], up_vector] = default((0, 1, 0))
    field_of_view: Annotated[float, fields.radians_in(1e-6, 3.14)] = _DEFAULT_FIELD_OF_VIEW
    projection: Annotated[str, projection_name] = "perspective"
    near: Annotated[float | None, fields.optional(fields.positive)] = None
    far: Annotated[float | None, fields.optional(fields.positive)] = None
    viewport: Annotated[Numbers, fields.limits(2, 0, 1, errors=(152, 155))] = default(UNIT_SQUARE)
    protect_mask: Mask = 0
    clip_front: Switch = True
    clip_back: Switch = True
    shift: Pair = default((0, 0))
    stretch: Annotated[float, fields.positive] = 1.0
    skew: fields.Number = 0.0

    def _check(self) -> None:
        if self.eye == self.target:
            raise InvalidValueError(f"the eye and the target are both at {self.eye}", 159)
        with np.errstate(all="ignore"):
            self._orientation()
        near, far = self._planes()
        if not 0 < near < far < math.inf:
            raise InvalidValueError(f"near ({near:g}) must be less than far ({far:g})", 164)

    @classmethod
    @np.errstate(all="ignore")  # the constructor refuses what has overflowed
    def framing(
        cls,
        bounds: ArrayLike,
        direction: ArrayLike = (-0.55, -0.4, -1),
        up: str | ArrayLike = (0, 1, 0),
        *,
        aspect: float | None = None,
        field_of_view: float = _DEFAULT_FIELD_OF_VIEW,
        projection: str = "perspective",
    ) -> Self:
        """A camera that looks along `direction` at the whole of a box, given as its (low, high) corners.

        With the picture's `aspect` (width / height) the box is fitted closely. Without it, the box fits at
        any aspect and from any direction, as a turntable needs. The front and back planes touch the
        sphere around the box, so a depth cue spans the scene. They do not clip.

        >>> Camera.framing([(0, 0, 0), (2, 4, 6)], up="z").target
        (1.0, 2.0, 3.0)
        """
        box = checked("bounds", arrays.points(2), bounds)
        if box.shape != (2, 3):
            raise InvalidValueError(f"bounds must be two 3D corners, not an array of shape {box.shape}")
        center = box.mean(axis=0, dtype=np.float64)
        corners = np.array(list(itertools.product(*box.T.tolist()))) - center
        radius = math.hypot(*corners[0]) * 1.02 or 1.0
        backward = -np.array(unit(checked("direction", axis_vector, direction)))
        draft = cls(backward, (0, 0, 0), up, field_of_view, projection)
        tangent = math.tan(draft.field_of_view / 2)
        perspective = draft.projection == "perspective"
        distance = radius / (math.sin(draft.field_of_view / 2) if perspective else tangent)
        if aspect is not None and corners.any():
            x, y, z = transform_points(view_orientation((0, 0, 0), backward, draft.up), corners).T
            wide, tall = _sides(checked("aspect", fields.positive, aspect))
            needed = 1.06 * np.maximum(abs(x) / wide, abs(y) / tall) / tangent
            distance = float((needed + z * perspective).max())
        distance = max(distance, radius * 1.01)
        return draft.replace(
            eye=center + distance * backward,
            target=center,
            near=distance - radius,
            far=distance + radius,
            clip_front=False,
            clip_back=False,
        )

    @classmethod
    def from_intrinsics(
        cls,
        matrix: ArrayLike,
        size: tuple[int, int],
        pose: ArrayLike | None = None,
        *,
        extrinsics: ArrayLike | None = None,
        near: float | None = None,
        far: float | None = None,
    ) -> Self:
        """A pinhole camera in OpenCV's convention: x runs right, y down and z forward.

        `matrix` is [[fx, skew, cx], [0, fy, cy], [0, 0, 1]] for an image of `size` (width, height), with the
        center of the top left pixel at (0, 0). A raster of that size shows exactly that image, and one of the
        same shape shows it scaled. `pose` is the 4×4 matrix from the camera to the world. Or give `extrinsics`,
        its inverse: the [R | t] that calibration gives. With neither, the camera is at the origin.

        What is nearer than `near`, by default 0.01 world units, or beyond `far`, if that is given, is clipped.
        Raises `InvalidValueError` for matrices of another form.

        >>> Camera.from_intrinsics([[500, 0, 319.5], [0, 500, 239.5], [0, 0, 1]], (640, 480)).up
        (0.0, -1.0, 0.0)
        """
        if far is None and near is not None:
            planes: dict[str, Any] = {"far": _DEPTH_RANGE * checked("near", fields.positive, near), "clip_back": False}
        else:
            planes = {"far": far, "clip_back": far is not None}
        return cls(**pinhole.placement(pose, extrinsics), **pinhole.lens(matrix, size), near=near, **planes)

    def replace(self, **changes: Any) -> Self:
        """A copy with some fields changed. Raises `InvalidValueError` as the constructor would.

        A `near` or `far` that is given here clips, unless `clip_front` or `clip_back` is given too.
        """
        given = {switch: True for plane, switch in (("near", "clip_front"), ("far", "clip_back")) if plane in changes}
        camera = super().replace(**given | changes)
        moved = (camera.eye, camera.target) != (self.eye, self.target)
        if given or not moved or camera.clip_front or camera.clip_back:
            return camera
        forward = unit(np.subtract(camera.target, camera.eye))
        return camera._with_planes_of(self, dot(forward, np.subtract(self.target, camera.eye)))

    def orbit(self, azimuth: float, elevation: float = 0.0) -> Self:
        """The camera swung about its target: to its right around `up`, and upward, stopping at the poles."""
        offset = np.subtract(self.eye, self.target)
        from_pole = math.acos(min(max(dot(unit(offset), unit(self.up)), -1), 1))
        rise = from_pole - min(max(from_pole - elevation, 0.01), math.pi - 0.01) if elevation else 0.0
        turn = product(rotate(azimuth, self.up), rotate(-rise, self._orientation()[0, :3]))
        return super().replace(eye=self.target + transform_points(turn, offset[None])[0])

    def pan(self, right: float, up: float) -> Self:
        """The camera and its target moved sideways, in units of the picture's shorter side."""
        across, upward = self._orientation()[:2, :3]
        step = 2 * self._half_height() * ((right - self.skew * up) / self.stretch * across + up * upward)
        return super().replace(eye=self.eye + step, target=self.target + step)

    def zoom(self, factor: float) -> Self:
        """The camera moved along its line of sight, so that the target looks `factor` times as large.

        A parallel camera that does not clip narrows its field of view instead of moving into the scene.
        """
        factor = checked("the zoom factor", fields.positive, factor)
        distance = self._distance() / factor
        if self.projection == "parallel" and not self.clip_front and distance < self._distance() - self._planes()[0]:
            return super().replace(field_of_view=max(2 * math.atan(math.tan(self.field_of_view / 2) / factor), 1e-6))
        camera = super().replace(eye=self.target + np.subtract(self.eye, self.target) / factor)
        return camera._with_planes_of(self, distance)

    def _with_planes_of(self, old: Self, depth: float) -> Self:
        """With the planes as far from `old`'s target, which now lies at `depth`, as `old` had them."""
        if old.near is None or old.far is None or depth <= 0:
            return self
        # Once the eye has pushed the front plane back, the back plane alone remembers how deep the scene is.
        behind = old.far - old._distance()
        before = behind if old.near <= 1.001 * old.far / _DEPTH_RANGE else old._distance() - old.near
        far = max(depth + behind, depth / _DEPTH_RANGE)
        near = max(depth - before, far / _DEPTH_RANGE)
        return super().replace(near=near, far=far) if near < far else self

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
        half, distance, (near, far) = self._half_height(), self._distance(), self._planes()
        (u, v), (right, up) = (half * side for side in _sides((x1 - x0) / (y1 - y0))), self.shift
        seen = (-u - 2 * half * right, u - 2 * half * right, -v - 2 * half * up, v - 2 * half * up)
        perspective = self.projection == "perspective"
        # A parallel projection runs from the eye to the middle of what is seen, and must stay square.
        eye = (0, 0, 0) if perspective else (-2 * half * right, -2 * half * up, 0)
        mapping = unchecked_mapping(seen, (x0, x1, y0, y1, 0, 1), perspective, eye, -distance, -far, -near)
        mapping[:, 1] += self.skew * mapping[:, 0]
        mapping[:, 0] *= self.stretch
        front = 1.0
        if not self.clip_front:  # it then clips where a default plane would, just before the eye
            z, w = mapping[2:, 3] - mapping[2:, 2] * min(near, distance / 100)
            front = min(max(z / w, 1.0), _FOREMOST) if w > 0 else _FOREMOST
        return self._orientation(), mapping, (x0, x1, y0, y1, 0.0 if self.clip_back else -math.inf, front)


class Overlay(Value):
    """The view that `SetOverlay` makes: flat, before the scene, with the picture's shorter side 1 long."""

    anchor: Anchor = "lower-left"

    @property
    def protect_mask(self) -> int:
        return 0

    def _matrices(self, window: tuple[float, ...]) -> tuple[Matrix, Matrix, tuple[float, ...]]:
        (left, right, bottom, top), (across, up) = window[:4], _ANCHORS[self.anchor]
        mapping = IDENTITY.copy()
        mapping[0, 0] = mapping[1, 1] = min(right - left, top - bottom)
        mapping[:3, 3] = left + (right - left) * across, bottom + (top - bottom) * up, 2 * _FOREMOST
        return IDENTITY, mapping, (left, right, bottom, top, _FOREMOST, 3 * _FOREMOST)


def _sides(aspect: float) -> tuple[float, float]:
    """The picture's width and height, with the shorter of them 1."""
    return max(aspect, 1.0), max(1 / aspect, 1.0)


AnyView: TypeAlias = View | Camera | Overlay

view: fields.Check[Any] = fields.instance_of(View, Camera)
