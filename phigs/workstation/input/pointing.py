"""From pixels of a workstation's picture to the values of the pointing devices, and back for their echoes."""

from collections.abc import Iterator, Sequence
from typing import Any, Protocol

import numpy as np

from phigs.elements import SetPickIdentifier
from phigs.store import Store
from phigs.workstation.frame import Frame
from phigs.workstation.input.measures import Location, Picked, Stroke
from phigs.workstation.input.setups import LocatorSetup, PickSetup, Setup, StrokeSetup
from traversal.drawing.renderer import windows
from traversal.geometry.transforms import as_4x4, inverse, transform_points
from traversal.protocols import Path
from traversal.settings import Settings
from traversal.tables.filters import Filter
from traversal.tables.views import View
from traversal.values.arrays import Array

APERTURE = 4  # pixels, so that a thin line can be picked

Places = Sequence[Sequence[float]]  # (column, row) from the top left; whole numbers are the pixels' centers


class Drawn(Protocol):
    """What input needs of a `Workstation`."""

    hints: bool

    @property
    def pick_filter(self) -> Any: ...
    @pick_filter.setter
    def pick_filter(self, value: Any) -> None: ...
    @property
    def _settings(self) -> Settings: ...
    @property
    def store(self) -> Store: ...
    def render(self) -> Frame: ...


class Pointing:
    """The picture that a workstation would draw now. `priority` lists view indexes, the first to be tried first.

    A caller that has drawn it already gives the `frame`.
    """

    def __init__(self, workstation: Drawn, priority: Sequence[int] = (), frame: Frame | None = None) -> None:
        self._frame = frame
        self._workstation, self._settings, self._priority = workstation, workstation._settings, priority
        (left, right, bottom, top), self._shown = windows(self._settings)
        width, height = self._settings.size
        self._corner, self._pixel = np.array([left, top]), np.array([(right - left) / width, (bottom - top) / height])

    def measure(self, setup: Setup, places: Places) -> Any:
        """What a device gives for a pointer that went over these places.

        For a locator or a stroke that is None if they are outside the workstation's window, or in no view.
        """
        if isinstance(setup, PickSetup):
            return self._pick(setup, *places[-1])
        if isinstance(setup, LocatorSetup):
            stroke = self._locate(places[-1:], setup.value.point)
            return stroke and Location(stroke.points[0], stroke.view)
        assert isinstance(setup, StrokeSetup)
        kept = setup.kept
        if not places:
            return Stroke(kept, setup.value.view)
        stroke = self._locate(places, kept[-1] if kept else (0, 0, 0))
        return stroke and Stroke(_spaced(kept, stroke.points, setup.interval)[: setup.buffer_size], stroke.view)

    def places(self, points: Places, view: int) -> list[list[float]]:
        """Where points of the world are seen through a view, but for any that are not finite."""
        with np.errstate(all="ignore"):
            npc = transform_points(self._view(view)[0], np.reshape(points, (-1, 3)))
        found: list[list[float]] = ((npc[:, :2] - self._corner) / self._pixel - 0.5)[np.isfinite(npc).all(1)].tolist()
        return found

    def _locate(self, places: Places, initial: Sequence[float]) -> Stroke | None:
        """A pointer has no depth. It takes that of the surface under it, or with none that of the initial point."""
        npc = self._corner + (np.array(places) + 0.5) * self._pixel
        for index in self._views() if _holds(self._shown, npc) else ():
            matrix, limits = self._view(index)
            if _holds(limits, npc):
                with np.errstate(all="ignore"):
                    level = np.nan_to_num(transform_points(matrix, np.array([initial]))[0, 2])
                    depth, (back, front) = self._depth(places), limits[4:]
                    on_surface = (depth != 0) & (back <= depth) & (depth <= front)
                    depth = np.where(on_surface, depth, min(max(level, back, 0), front, 1))
                    points = transform_points(inverse(matrix), np.column_stack([npc, depth]))
                if np.isfinite(points).all():
                    return Stroke(tuple(map(tuple, points.tolist())), index)
        return None

    def _depth(self, places: Places) -> Array:
        columns, rows = np.clip(np.round(places), 0, np.subtract(self._settings.size, 1)).astype(int).T
        return np.asarray(self._drawn().depth[rows, columns], float)

    def _drawn(self, pick_filter: Filter | None = None) -> Frame:
        """A frame keeps the pick filter that it was drawn with, so another filter takes another frame."""
        workstation, own = self._workstation, self._settings.pick_filter
        if self._frame is not None and pick_filter in (None, own):
            return self._frame
        hints = workstation.hints
        try:  # hints are for pictures that the program asks for
            workstation.hints, workstation.pick_filter = False, pick_filter or own
            return workstation.render()
        finally:
            workstation.hints, workstation.pick_filter = hints, own

    def _views(self) -> Iterator[int]:
        """A workstation's camera stands in for every view, as view 0."""
        if self._settings.camera is None:
            defined = self._settings.views
            yield from dict.fromkeys([*self._priority, *sorted(defined)])
        yield 0

    def _view(self, index: int) -> tuple[Array, Sequence[float]]:
        """The matrix from the world to NPC, and the limits that input must lie in, whether or not they clip."""
        view = self._settings.camera or self._settings.views.get(index, View())
        orientation, mapping, limits = view._matrices(self._shown)
        return as_4x4(mapping) @ as_4x4(orientation), view.clip_limits if isinstance(view, View) else limits

    def _pick(self, setup: PickSetup, column: float, row: float) -> Picked | None:
        width, height = self._settings.size
        if not (0 <= round(column) < width and 0 <= round(row) < height):
            return None
        pick = self._drawn(setup.filter).pick(round(column), round(row), APERTURE)
        return None if pick is None else Picked(pick.path, self.pick_identifiers(pick.path), pick.face, pick.point)

    def pick_identifiers(self, path: Path) -> tuple[int | str, ...]:
        """The identifier in force at each step of a path."""
        store, found = self._workstation.store, [self._settings.start().pick_identifier]
        for structure, position in path:
            setter = store.search(structure, SetPickIdentifier, start=position, direction="backward")
            element = store.element(structure, setter or 0)
            found.append(element.identifier if isinstance(element, SetPickIdentifier) else found[-1])
        return tuple(found[1:])


def _holds(limits: Sequence[float], npc: Array) -> bool:
    return bool(((npc >= limits[0:4:2]) & (npc <= limits[1:4:2])).all())


def _spaced(kept: Places, new: Places, interval: Sequence[float]) -> tuple[Any, ...]:
    points, gaps = list(kept), np.array(interval)
    for point in new:
        if not points or not gaps.any() or (abs(np.subtract(point, points[-1])) >= gaps)[gaps > 0].any():
            points.append(point)
    return tuple(points)
