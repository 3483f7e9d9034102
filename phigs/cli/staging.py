"""What the options of `render` do to a scene."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

import phigs
from phigs.many_frames import Reel
from phigs.models import studio
from traversal.geometry.transforms import cross, dot
from traversal.values.fields import unit


def _radians(degrees: float | None) -> float | None:
    return None if degrees is None else math.radians(degrees)


@dataclass(frozen=True)
class Staging:
    """Opens a file as the frames to draw. It is plain data, so that it can be sent to other processes."""

    structure: str | None
    size: tuple[int, int] | None
    device: str | None
    antialias: bool | None
    background: str | None
    hidden_line: bool
    up: Any
    azimuth: float | None
    elevation: float | None
    fit: bool
    eye: Any
    target: Any
    zoom: float | None
    field_of_view: float | None
    projection: str | None
    turntable: int | None

    def __call__(self, path: Any) -> Reel:
        workstation = phigs.open_scene(
            path,
            self.structure,
            size=self.size,
            device=self.device,
            background=self.background,
            up=self.up,
            azimuth=_radians(self.azimuth),
            elevation=_radians(self.elevation),
            antialias=self.antialias,
        ).workstation
        assert workstation is not None
        if self.hidden_line:
            workstation.hidden_surface_mode = "hidden-line"
        if any([self.fit, self.eye, self.target, self.zoom, self.field_of_view, self.projection]):
            workstation.camera = self._camera(workstation)
        return Reel.of(workstation, self.turntable)

    def _camera(self, workstation: phigs.Workstation) -> phigs.Camera:
        camera, refit = workstation.camera, bool(self.fit or self.field_of_view or self.projection)
        if not isinstance(camera, phigs.Camera):
            camera, refit = workstation.look_at(), True
        if refit or self.eye or self.target:
            box = studio.box(workstation)
        if refit:
            lens = camera.replace(
                field_of_view=_radians(self.field_of_view) or camera.field_of_view,
                projection=self.projection or camera.projection,
            )
            camera = studio.fitted(lens, workstation, box)
        if self.eye or self.target:
            camera = _placed(self.eye or camera.eye, self.target or camera.target, camera, box)
        return camera.zoom(self.zoom) if self.zoom else camera


def _placed(eye: Any, target: Any, camera: phigs.Camera, box: Any) -> phigs.Camera:
    """The camera elsewhere, with planes around the box for depth cues."""
    distance, radius = math.dist(eye, box.mean(axis=0)), 0.51 * math.dist(*box) or 1.0
    sight, up, ahead = np.subtract(target, eye), camera.up, distance
    if sight.any():
        ahead = dot(box.mean(axis=0) - eye, unit(sight))
        if math.hypot(*cross(unit(sight), unit(up))) < 1e-6:
            up = (0, 0, -1) if abs(up[1]) > abs(up[2]) else (0, 1, 0)  # looking straight down leaves none
    far = distance + radius
    near = max(ahead - radius, far / 1000)
    return camera.replace(eye=eye, target=target, up=up, near=near, far=far, clip_front=False, clip_back=False)
