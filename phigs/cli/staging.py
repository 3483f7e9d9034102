"""What the options of `render` do to a scene."""

import functools
import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar

import numpy as np

import phigs
from phigs.cli.drafting import Drafting
from phigs.many_frames import MAX_TURNTABLE, Reel, Shot
from phigs.models import Model, studio
from phigs.workstation.hardcopy.page import Layout
from traversal.geometry.transforms import cross, dot
from traversal.values.fields import unit

T = TypeVar("T")

_POSES_FRAMED = 50  # of an animation, whose bounds the camera is fitted to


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
    drafting: Drafting
    up: Any
    azimuth: float | None
    elevation: float | None
    fit: bool
    eye: Any
    target: Any
    zoom: float | None
    field_of_view: float | None
    projection: str | None
    camera: str | None
    scale: float | None
    turntable: int | None
    fps: int
    play: bool
    time: float | None
    animation: str | None
    format: str
    layout: Layout

    def __call__(self, path: Any) -> Reel:
        save = functools.partial(phigs.Frame.save, format=self.format, **self.layout._asdict())
        return self._reel(path)._replace(save=save)

    def _reel(self, path: Any) -> Reel:
        source, structure, up = path, self.structure, self.up
        if self.drafting.sheet:
            source, structure, up = self.drafting.sheet_of(path, structure, up), None, None
        scene = phigs.open_scene(
            source,
            structure,
            size=self.size,
            device=self.device,
            background=self.background,
            up=up,
            azimuth=_radians(self.azimuth),
            elevation=_radians(self.elevation),
            antialias=self.antialias,
        )
        workstation = scene.workstation
        assert workstation is not None
        if self.hidden_line:
            workstation.hidden_surface_mode = "hidden-line"
        if self.scale is not None:
            size = [max(round(side * self.scale), 1) for side in workstation.size]
            workstation = workstation.copy(size=size, line_scale=workstation.line_scale * self.scale)
        if not (self.play or self.time is not None or self.animation is not None or self.camera is not None):
            self._aim(workstation)
            self.drafting.apply(workstation)
            return Reel.of(workstation, self.turntable)
        if not isinstance(scene, Model):
            raise phigs.InvalidValueError(f"{path} is not a model, so it has no animations or cameras to choose from")
        reel = self._filmed(scene, workstation)
        self.drafting.apply(workstation, reel.shots[0].camera)
        return reel

    def _filmed(self, model: Model, workstation: phigs.Workstation) -> Reel:
        """The model in one pose or many, through its own camera or through one that has room for them all."""
        pose, times = functools.partial(model.pose, animation=self.animation), self._times(model)

        def in_each_pose(times: Iterable[float | None], look: Callable[[], T]) -> Iterator[T]:
            for time in times:
                if time is not None:
                    pose(time)
                yield look()

        cameras: Iterable[phigs.Camera | None]
        if self.camera is not None:
            cameras = list(in_each_pose(times, functools.partial(model.camera, self.camera)))
        else:
            some = times[:: -(-len(times) // _POSES_FRAMED)] + times[-1:]
            corners = np.concatenate(list(in_each_pose(dict.fromkeys(some), lambda: studio.box(workstation))))
            box = np.array([corners.min(axis=0), corners.max(axis=0)])
            assert isinstance(workstation.camera, phigs.Camera)
            workstation.camera = studio.fitted(workstation.camera, workstation, box)
            self._aim(workstation, box)
            cameras = studio.turntable(workstation, self.turntable, box) if self.turntable else [None] * len(times)
        return Reel(workstation, [Shot(*shot) for shot in zip(cameras, times, strict=True)], pose)

    def _times(self, model: Model) -> list[float | None]:
        """For each frame. The end of an animation is left out, since in a loop it is the start."""
        start = self.time or 0.0
        if not self.play:
            return [None if self.time is None and self.animation is None else start] * (self.turntable or 1)
        length = max(model.duration(self.animation) - start, 0.0)
        if self.turntable:
            return [start + length * frame / self.turntable for frame in range(self.turntable)]
        if length * self.fps > MAX_TURNTABLE:
            raise phigs.LimitError(f"{length:g} seconds of animation are past the limit of {MAX_TURNTABLE:,} frames")
        return [start + frame / self.fps for frame in range(max(round(length * self.fps), 1))]

    def _aim(self, workstation: phigs.Workstation, box: Any = None) -> None:
        """Apply the camera options that `open_scene` has not, for a scene within `box` if that is known."""
        if not any([self.fit, self.eye, self.target, self.zoom, self.field_of_view, self.projection]):
            return
        camera, refit = workstation.camera, bool(self.fit or self.field_of_view or self.projection)
        if not isinstance(camera, phigs.Camera):
            camera, refit = workstation.look_at(), True
        if box is None and (refit or self.eye or self.target):
            box = studio.box(workstation)
        if refit:
            lens = camera.replace(
                field_of_view=_radians(self.field_of_view) or camera.field_of_view,
                projection=self.projection or camera.projection,
            )
            camera = studio.fitted(lens, workstation, box)
        if self.eye or self.target:
            camera = _placed(self.eye or camera.eye, self.target or camera.target, camera, box)
        workstation.camera = camera.zoom(self.zoom) if self.zoom else camera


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
