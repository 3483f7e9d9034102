"""From a user's drags, keys and wheel to the cameras of a shot."""

from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain
from typing import NamedTuple

import numpy as np

import phigs
from phigs import elements as el
from phigs.viewer import cameras, viewpoints
from phigs.viewer.cameras import Box, Sphere
from phigs.viewer.stage import Shot, Stage
from phigs.viewer.viewpoints import Layout, Slot, Viewpoint


class Move(NamedTuple):
    """Distances are in units of the picture's shorter side, and places are measured from its center."""

    kind: str
    amounts: tuple[float, ...] = ()


# And how many amounts each takes. "grab" chooses the view that the moves after it act on, by a place in it.
MOVES = {"grab": 2, "orbit": 2, "pan": 2, "zoom": 3, "fit": 0, "reset": 0}

_DEPTH_CUES = (el.SetDepthCueMode, el.SetDepthCueIndex, el.DoDepthCueSwitch)


class Steering:
    def __init__(self, stage: Stage) -> None:
        self._stage = stage
        self._viewpoints: list[Viewpoint] | None = None
        self._outdated = False

    def follow(self) -> None:
        """The scene has changed. A drag goes on with what was known of it, and the next one measures it again."""
        self._outdated = True

    def moved(self, shot: Shot, moves: Sequence[Move], held: Slot = None) -> tuple[Shot, Slot]:
        """The shot after these moves of the view that is `held`, by default the largest; and which is held then."""
        with self._stage.lock:
            for move in moves:
                if move.kind == "reset":
                    shot = shot._replace(cameras={})
                    continue
                known = self._known(shot, afresh=move.kind == "grab" or not shot.cameras)
                with self._stage.arranged(shot) as working:
                    layout = Layout(working)
                if move.kind == "grab":
                    now = [self._as_it_stands(each, shot, layout) for each in known]
                    held = viewpoints.under(move.amounts, now, layout)
                    continue
                held = viewpoints.largest(known, layout) if held is None else held
                for viewpoint in known:
                    if viewpoint.slot == held and (camera := self._move(shot, viewpoint, move, layout)):
                        shot = shot._replace(cameras={**shot.cameras, held: camera})
        return shot, held

    def _known(self, shot: Shot, afresh: bool) -> list[Viewpoint]:
        if self._viewpoints is None or (afresh and self._outdated):
            for measure in ("_box", "_is_cued"):
                vars(self).pop(measure, None)
            try:
                self._viewpoints = self._survey(Shot(shot.room, draft=shot.draft))
            except phigs.LimitError:  # it may be drawable with a part hidden
                self._viewpoints = self._survey(shot._replace(cameras={}))
            self._outdated = False
        return self._viewpoints

    def _survey(self, shot: Shot) -> list[Viewpoint]:
        with self._stage.arranged(shot) as working:
            if working.camera:
                return [Viewpoint(None, working.camera)]
            return viewpoints.survey(working, self._stage.frame(shot).views)

    def _as_it_stands(self, viewpoint: Viewpoint, shot: Shot, layout: Layout) -> Viewpoint:
        camera = shot.cameras.get(viewpoint.slot)
        return viewpoint if camera is None else viewpoint._replace(view=self._placed(camera, viewpoint, layout))

    def _placed(self, camera: phigs.Camera, viewpoint: Viewpoint, layout: Layout) -> phigs.Camera:
        return layout.placed(camera, self._stage.own_view(viewpoint.slot))

    def _move(self, shot: Shot, viewpoint: Viewpoint, move: Move, layout: Layout) -> phigs.Camera | None:
        scene = self._sphere(viewpoint)
        camera = shot.cameras.get(viewpoint.slot) or (scene and self._starting(shot, viewpoint, scene, layout))
        if not scene or not camera:
            return None
        area = layout.area(self._placed(camera, viewpoint, layout))
        width, height = cameras.sides(area)
        with suppress(phigs.InvalidValueError), np.errstate(all="ignore"):  # it stops where its numbers give out
            if move.kind == "fit":
                return self._fitted(camera, shot, viewpoint, scene, width / height)
            if move.kind == "orbit":
                moved = camera.orbit(*move.amounts)
            elif move.kind == "pan":
                moved = camera.pan(*np.multiply(move.amounts, layout.unit / min(width, height)))
            else:
                factor, x, y = move.amounts
                pivot = np.subtract(layout.npc(x, y), cameras.center(area)) / min(width, height)
                moved = cameras.zoomed(camera, factor, *(pivot - camera.shift))
            return cameras.with_planes(moved, camera, scene)
        return camera

    def _starting(self, shot: Shot, viewpoint: Viewpoint, scene: Sphere, layout: Layout) -> phigs.Camera:
        """A camera that shows what the view now does."""
        with self._stage.arranged(shot) as working:
            view = working.camera or self._stage.own_view(viewpoint.slot) or viewpoint.view
        if isinstance(view, phigs.Camera):
            return view
        inset = layout.inset(view) if self._stage.own_view(viewpoint.slot) is not None else None
        area = inset or layout.area(phigs.View())
        camera = cameras.like(view, area, scene, off_center=viewpoint.box is not None and inset is None)
        return camera.replace(protect_mask=view.protect_mask, viewport=inset or camera.viewport)

    def _sphere(self, viewpoint: Viewpoint) -> Sphere | None:
        """A scene's own camera says where the scene is, which spares a walk for its bounds."""
        if isinstance(viewpoint.view, phigs.Camera):
            return Sphere(viewpoint.view.target, 0.0)
        box = self._box if viewpoint.box is None else viewpoint.box
        if box is None:
            return None
        # Under a depth cue the planes are part of the look, so they are not pushed out to clear the scene.
        return Sphere.around(box)._replace(radius=0.0) if self._is_cued else Sphere.around(box)

    def _fitted(
        self, camera: phigs.Camera, shot: Shot, viewpoint: Viewpoint, scene: Sphere, aspect: float
    ) -> phigs.Camera:
        whole, shown = self._box if viewpoint.box is None else viewpoint.box, None
        if whole is None:
            return camera
        if viewpoint.box is None and (shot.hidden or shot.isolated is not None):
            with self._stage.arranged(shot._replace(until=None)) as working:
                shown = _bounds(working)
        fitted = cameras.fitted(camera, whole if shown is None else shown, aspect)
        return cameras.with_planes(fitted, camera, scene.holding(Sphere.around(whole)))

    @cached_property
    def _is_cued(self) -> bool:
        original = self._stage.original
        return not set(map(type, chain(original.initial_attributes, *original.store.values()))).isdisjoint(_DEPTH_CUES)

    @cached_property
    def _box(self) -> Box | None:
        try:
            return _bounds(self._stage.original)
        except phigs.LimitError:
            return None


def _bounds(workstation: phigs.Workstation) -> Box | None:
    boxes = [phigs.bounds(workstation.store, root, workstation) for root, _ in workstation.postings]
    corners = [corner for box in boxes if box is not None for corner in box]
    return np.array([np.min(corners, axis=0), np.max(corners, axis=0)]) if corners else None
