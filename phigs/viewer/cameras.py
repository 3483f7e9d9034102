"""The viewer's camera: where it starts, and how it moves without losing the scene between its planes."""

import math
from collections.abc import Sequence
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np
from numpy.typing import NDArray

from phigs import Camera, InvalidValueError, View
from traversal.geometry.transforms import as_4x4

Box: TypeAlias = NDArray[Any]
Area: TypeAlias = Sequence[float]  # (xmin, xmax, ymin, ymax)

_DEPTH_RANGE = 1000  # the most that `far / near` may be, until the eye is very close to its target
_NARROWEST, _WIDEST = 1e-6, 3.14


class Sphere(NamedTuple):
    """The part of the world that a moving camera keeps between its front and back planes."""

    center: Any
    radius: float

    @classmethod
    def around(cls, box: Box) -> Self:
        return cls(box.mean(axis=0), 1.01 * math.dist(*box) / 2)

    def holding(self, other: "Sphere") -> Self:
        return self._replace(radius=max(self.radius, math.dist(self.center, other.center) + other.radius))


def sides(area: Area) -> tuple[float, float]:
    return area[1] - area[0], area[3] - area[2]


def center(area: Area) -> tuple[float, float]:
    return (area[0] + area[1]) / 2, (area[2] + area[3]) / 2


def holds(area: Area, point: Sequence[float]) -> bool:
    return area[0] <= point[0] <= area[1] and area[2] <= point[1] <= area[3]


def like(view: View, area: Area, scene: Sphere, off_center: bool = False) -> Camera:
    """A camera that shows what a view shows in an area of NPC, with its target level with the scene's center.

    It looks down the middle of the area, unless the view shares that with others and so may be `off_center`.
    """
    try:
        with np.errstate(all="ignore"):
            return _like(view, area, scene, off_center)
    except (np.linalg.LinAlgError, InvalidValueError):  # a view may flatten space, and a camera cannot
        return Camera.framing(np.add.outer([-scene.radius / 3**0.5, scene.radius / 3**0.5], scene.center))


def _like(view: View, area: Area, scene: Sphere, off_center: bool) -> Camera:
    to_npc = as_4x4(view.mapping) @ as_4x4(view.orientation)
    to_world = np.linalg.inv(to_npc)
    x, y = center(area)
    if off_center and to_npc[3, :3].any():  # where the perspective vanishes
        x, y = to_npc[:2, :3] @ to_npc[3, :3] / (to_npc[3, :3] @ to_npc[3, :3])
    elif off_center:
        x, y, _ = _project(to_npc, scene.center)
    back, front = (_project(to_world, (x, y, z)) for z in view.clip_limits[4:])
    depth = np.linalg.norm(back - front)
    forward = (back - front) / depth
    inside = np.clip((scene.center - front) @ forward, 0, depth)
    target = front + inside * forward
    reach, z = min(sides(area)) / 2, _project(to_npc, target)[2]
    rightward, upward = (_project(to_world, end) - target for end in ((x + reach, y, z), (x, y + reach, z)))
    half_height = math.hypot(*upward)

    *eye, weight = to_world[:, 2]  # the one point that projects to no x and y; at infinity if rays are parallel
    perspective = abs(weight) * depth > 1e-9 * np.linalg.norm(eye)
    distance = np.linalg.norm(target - eye / weight) if perspective else inside + 4 * max(half_height, scene.radius)
    return Camera(
        target - distance * forward,
        target,
        _upright(upward / half_height, forward),
        2 * math.atan(half_height / distance),
        "perspective" if perspective else "parallel",
        near=float(distance - inside),
        far=float(distance - inside + depth),
        shift=np.subtract((x, y), center(area)) / (2 * reach),
        stretch=round(half_height / math.hypot(*rightward), 12),
    )


def _project(matrix: NDArray[Any], point: Any) -> Any:
    image = matrix @ (*point, 1)
    return image[:3] / image[3]


def _upright(up: Any, forward: Any) -> Any:
    """The world axis that stands upright in the picture, if one does: orbiting about it keeps the ground level."""
    right = np.cross(forward, up)
    axes = [axis for axis in (*np.eye(3), *-np.eye(3)) if abs(axis @ right) < 1e-6 and axis @ up > 0.05]
    return max(axes, key=lambda axis: axis @ up, default=up)


def magnified(camera: Camera, factor: float) -> Camera:
    """With a longer or shorter lens."""
    angle = 2 * math.atan(math.tan(camera.field_of_view / 2) / factor)
    return camera.replace(field_of_view=min(max(angle, _NARROWEST), _WIDEST))


def zoomed(camera: Camera, factor: float, right: float, up: float) -> Camera:
    """Zoom about a point of the picture. A parallel camera stays put, since coming closer could only clip."""
    camera = camera.pan(right, up)
    camera = magnified(camera, factor) if camera.projection == "parallel" else camera.zoom(factor)
    return camera.pan(-right, -up)


def fitted(camera: Camera, box: Box, aspect: float) -> Camera:
    if camera.projection == "parallel":  # zooming has changed its lens
        camera = camera.replace(field_of_view=Camera((0, 0, 1)).field_of_view)
    direction = np.subtract(camera.target, camera.eye)
    return Camera.framing(
        box, direction, camera.up, aspect=aspect, field_of_view=camera.field_of_view, projection=camera.projection
    ).replace(viewport=camera.viewport, protect_mask=camera.protect_mask)


def with_planes(camera: Camera, before: Camera, scene: Sphere) -> Camera:
    """The camera with its planes where `before` had them in the scene, so that a depth cue holds, or farther out."""
    if not (before.clip_front or before.clip_back):
        return camera
    if before.near is None or before.far is None:
        return camera.replace(near=None, far=None)
    was, depth = _depth_of(scene.center, before), _depth_of(scene.center, camera)
    behind = max(before.far - was, scene.radius)
    pushed_back = before.near <= 1.001 * before.far / _DEPTH_RANGE  # by the eye, so it has lost its place
    in_front = max(was - before.near, behind if pushed_back else scene.radius)
    distance = math.dist(camera.eye, camera.target)
    far = max(depth + behind, distance)
    return camera.replace(near=max(depth - in_front, min(far / _DEPTH_RANGE, distance / 100)), far=far)


def _depth_of(point: Any, camera: Camera) -> float:
    forward = np.subtract(camera.target, camera.eye) / math.dist(camera.eye, camera.target)
    return float(np.subtract(point, camera.eye) @ forward)
