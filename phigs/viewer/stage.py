"""Drawing a scene as a page asks for it, on one working workstation that keeps its caches."""

import threading
from collections.abc import Sequence
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

import phigs
from phigs.viewer import cameras
from phigs.viewer.cameras import Box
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
_MOTIONS = {"orbit": phigs.Camera.orbit, "pan": phigs.Camera.pan, "zoom": cameras.zoomed}


class Stage:
    def __init__(self, workstation: phigs.Workstation) -> None:
        self._original = workstation
        self._masked = Masked(workstation.store, [root for root, _ in workstation.postings])
        self._working = workstation.copy(self._masked.store, pick_filter=None)
        self._lock = threading.RLock()
        self._last: tuple[Shot, phigs.Frame] | None = None

    def frame(self, shot: Shot) -> phigs.Frame:
        with self._lock:
            if self._last is None or self._last[0] != shot:
                self._masked.show(shot.hidden, shot.isolated)
                self._resize(self._size(shot.room))
                self._working.camera = shot.camera or self._own_camera()
                until = self._masked.reachable(shot.until) if shot.until else None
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
            return self._original.copy(camera=camera)

    def _move(self, shot: Shot, move: Move) -> phigs.Camera | None:
        box = self._box
        if box is None:
            return shot.camera
        camera = shot.camera or cameras.starting(self.frame(shot).views, self._original.window, box)
        with suppress(phigs.InvalidValueError), np.errstate(all="ignore"):  # it stops where its numbers give out
            if move.kind == "fit":
                return self._fitted(camera, shot, box)
            return cameras.with_planes(_MOTIONS[move.kind](camera, *move.amounts), camera, box)  # type: ignore[operator]
        return camera

    def _fitted(self, camera: phigs.Camera, shot: Shot, box: Box) -> phigs.Camera:
        self._masked.show(shot.hidden, shot.isolated)
        shown = _bounds(self._working) if shot.hidden or shot.isolated is not None else None
        width, height = self._size(shot.room)
        left, right, bottom, top, *_ = self._original.window or self._original.viewport or (0, width, 0, height)
        fitted = cameras.fitted(camera, box if shown is None else shown, (right - left) / (top - bottom))
        return cameras.with_planes(fitted, camera, box)

    @cached_property
    def _box(self) -> Box | None:
        return _bounds(self._original)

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
