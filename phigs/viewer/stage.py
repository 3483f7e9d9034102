"""Drawing a scene as a page asks for it, on one working workstation that keeps its caches."""

import threading
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from itertools import takewhile
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

import phigs
from phigs import elements as el
from phigs.viewer import cameras
from phigs.viewer.hiding import Masked, with_cameras
from phigs.viewer.outline import Name, Path, Place
from phigs.viewer.viewpoints import Layout, Slot
from phigs.workstation.working_settings import WorkingSettings
from traversal.settings import Settings

MAX_SIDE = 4096  # pixels


class Shot(NamedTuple):
    """All that decides a picture."""

    room: tuple[int, int] | None = None  # the pixels that the page has for it; None asks for the scene's own size
    cameras: Mapping[Slot, phigs.Camera] = MappingProxyType({})  # in place of some of the scene's own views
    hidden: frozenset[Name] = frozenset()
    isolated: Name | None = None
    until: Path | None = None
    draft: bool = False  # for a picture on the move: anti-aliasing would take three quarters of its time


class Stage:
    """Draws `original` without changing it. The store is copied only once a shot needs other elements than it has."""

    def __init__(self, workstation: phigs.Workstation) -> None:
        self.original = workstation
        self.lock = threading.RLock()
        self._masked: Masked | None = None
        self._working = workstation.copy()
        self._last: tuple[Shot, phigs.Frame] | None = None
        self.follow(())

    def follow(self, edited: Iterable[Name]) -> None:
        """The original has changed: these structures, and perhaps its settings and postings."""
        with self.lock:
            # The viewer's own picks pass no filter.
            adopt_settings(self._working, self.original._settings.replace(pick_filter=None))
            self._working.hints, self._last = False, None
            if self._masked is not None:
                self._masked.follow(edited)

    def frame(self, shot: Shot) -> phigs.Frame:
        with self.lock:
            if self._last is None or self._last[0] != shot:
                until = self._arrange(shot)
                self._last = shot, self._working.render(until=until)
            return self._last[1]

    @contextmanager
    def arranged(self, shot: Shot) -> Iterator[phigs.Workstation]:
        """The working workstation, as it stands for a shot."""
        with self.lock:
            self._arrange(shot)
            yield self._working

    def with_cameras(self, shot: Shot) -> phigs.Workstation:
        """The scene as it was given, with nothing hidden, seen through a shot's cameras."""
        with self.lock:  # a new workstation registers with the store
            store = self.original.store.copy()
            workstation = self.original.copy(store)
            for (name, position), camera in self._aim(workstation, shot.cameras).items():
                store.merge({name: with_cameras(store[name], [(position, camera)])}, conflict="update")
            return workstation

    def own_view(self, slot: Slot) -> phigs.View | phigs.Camera | None:
        if isinstance(slot, Place):
            (element,) = self.original.store[slot.structure][slot.position - 1 : slot.position] or (None,)
            return element.view if isinstance(element, el.SetViewRepresentation) else None
        return self.original.camera if slot is None else self.original.views.get(slot)

    def _arrange(self, shot: Shot) -> Path | None:
        """Leave on the working workstation what the shot shows, and return the path to draw it up to."""
        self._resize(self._size(shot.room))
        self._working.antialias = self.original.antialias and not shot.draft
        in_elements = self._aim(self._working, shot.cameras)
        if self._masked is None and (in_elements or shot.hidden or shot.isolated is not None):
            self._masked = Masked(self.original.store)
            self._working = self._working.copy(self._masked.store)
            self._working.hints = False
        postings, until = self.original.postings, shot.until
        if masked := self._masked:
            masked.show(shot.hidden, shot.isolated, in_elements)
            if until and not masked.wants(last := until[0][0]):
                postings, until = tuple(takewhile(lambda posting: posting[0] != last, postings)), None
            postings = tuple(posting for posting in postings if masked.wants(posting[0]))
            until = until and masked.reachable(until)
        repost(self._working, postings)
        return until

    def _aim(self, workstation: phigs.Workstation, aims: Mapping[Slot, phigs.Camera]) -> dict[Place, phigs.Camera]:
        """Set a workstation's camera and view table, and return the cameras that belong in elements."""
        layout = Layout(workstation)
        placed = {slot: layout.placed(camera, self.own_view(slot)) for slot, camera in aims.items()}
        entries = {slot: camera for slot, camera in placed.items() if isinstance(slot, int)}
        workstation.camera = placed.get(None) or self._own_camera(workstation.size)
        if (views := self.original._settings.views | entries) != workstation._settings.views:
            workstation.views = views
        return {slot: camera for slot, camera in placed.items() if isinstance(slot, Place)}

    def _size(self, room: tuple[int, int] | None) -> tuple[int, int]:
        """A workstation with a window or a viewport was laid out for its own shape, so it keeps that."""
        width, height = self.original.size
        if room is None:
            scale = min(MAX_SIDE / max(width, height), 1)
        elif self.original.window or self.original.viewport:
            scale = min(room[0] / width, room[1] / height)
        else:
            return room
        return max(round(width * scale), 1), max(round(height * scale), 1)

    def _resize(self, size: tuple[int, int]) -> None:
        self._working.viewport = None
        self._working.size = size
        if viewport := self.original.viewport:
            self._working.viewport = [
                edge / self.original.size[k // 2] * size[k // 2] for k, edge in enumerate(viewport)
            ]

    def _own_camera(self, size: tuple[int, int]) -> phigs.Camera | phigs.View | None:
        """In a picture of another shape, it is given a lens wide enough to show all that it did."""
        original, camera = self.original, self.original.camera
        if not isinstance(camera, phigs.Camera) or original.window or original.viewport:
            return camera
        own, new = (np.divide(each, min(each)) for each in (original.size, size))
        factor = float((new / own).min())
        return cameras.magnified(camera, factor) if factor < 1 else camera


def adopt_settings(workstation: phigs.Workstation, settings: Settings) -> None:
    """Give a workstation another's settings and tables, leaving it its postings and what it has recorded."""
    workstation._working = WorkingSettings(settings.replace(postings=()))


def repost(workstation: phigs.Workstation, postings: tuple[tuple[Name, float], ...]) -> None:
    if postings != workstation.postings:
        workstation.unpost_all()
        for root, priority in postings:
            workstation.post(root, priority)
