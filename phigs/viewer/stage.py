"""Drawing a scene as a page asks for it, on one working workstation that keeps its caches."""

import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from itertools import chain, takewhile
from typing import NamedTuple

import numpy as np

import phigs
from phigs import elements as el
from phigs.viewer import cameras
from phigs.viewer.cameras import Box, Sphere
from phigs.viewer.hiding import Masked
from phigs.viewer.outline import Name, Path

MAX_SIDE = 4096  # pixels


class Shot(NamedTuple):
    """All that decides a picture."""

    room: tuple[int, int] | None = None  # the pixels that the page has for it; None asks for the scene's own size
    camera: phigs.Camera | None = None  # None shows the scene's own views
    hidden: frozenset[Name] = frozenset()
    isolated: Name | None = None
    until: Path | None = None


class Move(NamedTuple):
    kind: str
    amounts: tuple[float, ...] = ()


MOVES = {"orbit": 2, "pan": 2, "zoom": 3, "fit": 0, "reset": 0}  # and how many amounts each takes
_DEPTH_CUES = (el.SetDepthCueMode, el.SetDepthCueIndex, el.DoDepthCueSwitch)
_MOTIONS: dict[str, Callable[..., phigs.Camera]] = {
    "orbit": phigs.Camera.orbit,
    "pan": phigs.Camera.pan,
    "zoom": cameras.zoomed,
}


class Stage:
    def __init__(self, workstation: phigs.Workstation) -> None:
        self._original = workstation
        self._masked = Masked(workstation.store)
        self._working = workstation.copy(self._masked.store, pick_filter=None)
        self._lock = threading.RLock()
        self._last: tuple[Shot, phigs.Frame] | None = None
        self._sphere: Sphere | None = None

    def frame(self, shot: Shot) -> phigs.Frame:
        with self._lock:
            if self._last is None or self._last[0] != shot:
                until = self._mask(shot)
                self._resize(self._size(shot.room))
                self._aim(self._working, shot.camera)
                self._last = shot, self._working.render(until=until)
            return self._last[1]

    def moved(self, shot: Shot, moves: Sequence[Move]) -> Shot:
        """The shot after these moves of its camera."""
        with self._lock:
            for move in moves:
                shot = shot._replace(camera=None if move.kind == "reset" else self._move(shot, move))
        return shot

    def with_camera(self, camera: phigs.Camera) -> phigs.Workstation:
        """The scene's own workstation, with nothing hidden, seen through another camera."""
        with self._lock:  # a new workstation registers with the store
            workstation = self._original.copy()
            self._aim(workstation, camera)
            return workstation

    def _aim(self, workstation: phigs.Workstation, camera: phigs.Camera | None) -> None:
        if self._entry is None:
            workstation.camera = camera or self._own_camera()
        else:
            workstation.views[self._entry] = camera or self._original.views[self._entry]

    @cached_property
    def _entry(self) -> int | None:
        """The scene's one view table entry, if it uses just one. Moving that alone leaves menus in view 0 in place."""
        views = self._original.views
        if self._original.camera or el.SetViewRepresentation in self.element_types:
            return None
        used = {element.index for element in self._elements() if type(element) is el.SetViewIndex} & set(views) - {0}
        # A camera has no protect mask to stand in for a view's.
        return next((index for index in used if len(used) == 1 and not getattr(views[index], "protect_mask", 0)), None)

    @cached_property
    def element_types(self) -> set[type]:
        return set(map(type, self._elements()))

    def _elements(self) -> Iterator[el.Element]:
        return chain(self._original.initial_attributes, *self._original.store.values())

    def _move(self, shot: Shot, move: Move) -> phigs.Camera | None:
        scene = self._sphere = self._sphere or self._find_sphere(shot)
        if scene is None:
            return shot.camera
        camera = shot.camera or cameras.starting(self.frame(shot).views, self._original.window, scene)
        with suppress(phigs.InvalidValueError), np.errstate(all="ignore"):  # it stops where its numbers give out
            if move.kind == "fit":
                return self._fitted(camera, shot, scene)
            return cameras.with_planes(_MOTIONS[move.kind](camera, *move.amounts), camera, scene)
        return camera

    def _find_sphere(self, shot: Shot) -> Sphere | None:
        """A scene's own camera says where the scene is, which spares a walk for its bounds."""
        view = self._original.camera or cameras.main_view(self.frame(shot._replace(camera=None)).views)
        if isinstance(view, phigs.Camera):
            return Sphere(view.target, 0.0)
        if self._box is None:
            return None
        whole = Sphere.around(self._box)
        # Under a depth cue the planes are part of the look, so they are not pushed out to clear the scene.
        return whole if self.element_types.isdisjoint(_DEPTH_CUES) else whole._replace(radius=0.0)

    def _fitted(self, camera: phigs.Camera, shot: Shot, scene: Sphere) -> phigs.Camera:
        if self._box is None:
            return camera
        self._mask(shot._replace(until=None))
        shown = _bounds(self._working) if shot.hidden or shot.isolated is not None else None
        width, height = self._size(shot.room)
        left, right, bottom, top, *_ = self._original.window or self._original.viewport or (0, width, 0, height)
        fitted = cameras.fitted(camera, self._box if shown is None else shown, (right - left) / (top - bottom))
        return cameras.with_planes(fitted, camera, scene.holding(Sphere.around(self._box)))

    @cached_property
    def _box(self) -> Box | None:
        try:
            return _bounds(self._original)
        except phigs.LimitError:  # it may be drawable with a part hidden
            return _bounds(self._working)

    def _mask(self, shot: Shot) -> Path | None:
        """Leave on the working workstation what the shot shows, and return the path to draw it up to."""
        self._masked.show(shot.hidden, shot.isolated)
        postings, until = self._original.postings, shot.until
        if until and not self._masked.wants(last := until[0][0]):
            postings, until = tuple(takewhile(lambda posting: posting[0] != last, postings)), None
        postings = tuple(posting for posting in postings if self._masked.wants(posting[0]))
        if postings != self._working.postings:
            self._working.unpost_all()
            for root, priority in postings:
                self._working.post(root, priority)
        return until and self._masked.reachable(until)

    def _size(self, room: tuple[int, int] | None) -> tuple[int, int]:
        """A workstation with a window or a viewport was laid out for its own shape, so it keeps that."""
        width, height = self._original.size
        if room is None:
            scale = min(MAX_SIDE / max(width, height), 1)
        elif self._original.window or self._original.viewport:
            scale = min(room[0] / width, room[1] / height)
        else:
            return room
        return max(round(width * scale), 1), max(round(height * scale), 1)

    def _resize(self, size: tuple[int, int]) -> None:
        self._working.viewport = None
        self._working.size = size
        if viewport := self._original.viewport:
            self._working.viewport = [
                edge / self._original.size[k // 2] * size[k // 2] for k, edge in enumerate(viewport)
            ]

    def _own_camera(self) -> phigs.Camera | phigs.View | None:
        """In a picture of another shape, it is given a lens wide enough to show all that it did."""
        original, camera = self._original, self._original.camera
        if not isinstance(camera, phigs.Camera) or original.window or original.viewport:
            return camera
        own, new = (np.divide(size, min(size)) for size in (original.size, self._working.size))
        factor = float((new / own).min())
        return cameras.magnified(camera, factor) if factor < 1 else camera


def _bounds(workstation: phigs.Workstation) -> Box | None:
    boxes = [phigs.bounds(workstation.store, root, workstation) for root, _ in workstation.postings]
    corners = [corner for box in boxes if box is not None for corner in box]
    return np.array([np.min(corners, axis=0), np.max(corners, axis=0)]) if corners else None
