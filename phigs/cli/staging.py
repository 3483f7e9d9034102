"""What the options of `render` do to a scene."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

import phigs


def _radians(degrees: float | None) -> float | None:
    return None if degrees is None else math.radians(degrees)


@dataclass(frozen=True)
class Staging:
    """Opens a file as a workstation. It is plain data, so that it can be sent to other processes."""

    structure: str | None
    size: tuple[int, int] | None
    device: str | None
    antialias: bool | None
    background: str | None
    transparent: bool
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

    def __call__(self, path: Any) -> phigs.Workstation:
        workstation = phigs.open_scene(
            path,
            self.structure,
            size=self.size,
            device=self.device,
            background=None if self.transparent else self.background,
            up=self.up,
            azimuth=_radians(self.azimuth),
            elevation=_radians(self.elevation),
        ).workstation
        assert workstation is not None
        if self.antialias is not None:
            workstation.antialias = self.antialias
        if self.transparent:
            workstation.background = None
        if self.hidden_line:
            workstation.hidden_surface_mode = "hidden-line"
        if any([self.fit, self.eye, self.target, self.zoom, self.field_of_view, self.projection]):
            workstation.camera = self._camera(workstation)
        return workstation

    def _camera(self, workstation: phigs.Workstation) -> phigs.Camera:
        camera, refit = workstation.camera, bool(self.fit or self.field_of_view or self.projection)
        if not isinstance(camera, phigs.Camera):
            camera, refit = workstation.look_at(), True
        lens = {
            "field_of_view": _radians(self.field_of_view) or camera.field_of_view,
            "projection": self.projection or camera.projection,
        }
        if refit or self.eye or self.target:
            workstation.look_at()  # says so if there is nothing to see
            boxes = [phigs.bounds(workstation.store, root, workstation) for root, _ in workstation.postings]
            corners = np.concatenate([box for box in boxes if box is not None])
            box = np.array([corners.min(axis=0), corners.max(axis=0)])
        if refit:
            left, right, bottom, top = workstation.viewport or (0, workstation.size[0], 0, workstation.size[1])
            direction, aspect = np.subtract(camera.target, camera.eye), (right - left) / (top - bottom)
            camera = phigs.Camera.framing(box, direction, camera.up, aspect=aspect, **lens)  # type: ignore[arg-type]
        if self.eye or self.target:
            camera = _placed(self.eye or camera.eye, self.target or camera.target, camera, box)
        return camera.zoom(self.zoom) if self.zoom else camera


def _placed(eye: Any, target: Any, camera: phigs.Camera, box: Any) -> phigs.Camera:
    """The camera elsewhere, with planes that keep all of the box in view."""
    distance, radius = math.dist(eye, box.mean(axis=0)), 0.51 * math.dist(*box) or 1.0
    sight, up = np.subtract(target, eye), camera.up
    if sight.any():
        ahead = float((box.mean(axis=0) - eye) @ sight / np.linalg.norm(sight))
        if np.linalg.norm(np.cross(sight, up)) < 1e-6 * np.linalg.norm(sight) * np.linalg.norm(up):
            up = (0, 0, -1) if abs(up[1]) > abs(up[2]) else (0, 1, 0)  # looking straight down leaves none
    else:
        ahead = distance
    far = distance + radius
    return camera.replace(eye=eye, target=target, up=up, near=max(ahead - radius, far / 1000), far=far)
