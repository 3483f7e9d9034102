"""An open workstation: the core's `Workstation`, its screen, and the standard's update state."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any

import networkx as nx

import phigs
from phigs.standard import description
from phigs.standard.description import WorkstationType
from phigs.standard.screens import Screen


class OpenWorkstation:
    """The workstation always holds the requested values. `_pending` keeps the current ones, where they lag."""

    def __init__(
        self, store: phigs.Store, kind: WorkstationType, specific_type: int, connection: object, screen: Screen
    ) -> None:
        self.kind, self.specific_type, self.connection, self.screen = kind, specific_type, connection, screen
        width, height = size = kind.raster_size()
        self.workstation = description.new_workstation(store, size, kind.antialias)
        self.viewport: tuple[float, ...] = (0, width, 0, height, 0, 1)  # the core's has no depth
        self.color_model = description.COLOR_MODELS[0]
        self.colors_as_set: dict[int, tuple[str, tuple[float, ...]]] = {}  # the core's are brought into gamut
        self.view_order = list(range(description.VIEW_TABLE_SIZE))
        self.deferral, self.modification = description.DEFERRAL, description.MODIFICATION
        self._pending: dict[Hashable, Any] = {}
        self._shown: tuple[Any, ...] = ()
        self._settings_changed = False

    @property
    def defers(self) -> bool:
        """Every mode but WAIT lets a workstation bring its picture up to date whenever it likes."""
        return self.deferral == "wait"

    @property
    def is_empty(self) -> bool:
        return not (self._shown if self.defers else self.workstation.postings)

    @property
    def is_correct(self) -> bool:
        return not self._pending and not self._differs(self._contents())

    @contextmanager
    def changing(self, setting: Hashable = None, current: object = None) -> Iterator[phigs.Workstation]:
        """A block that changes the workstation. A `setting` with an update state keeps `current` until an update."""
        yield self.workstation
        self._settings_changed = True
        if setting is not None and self.defers and not (self.is_empty and self.modification != "nive"):
            self._pending.setdefault(setting, current)
        else:
            self._pending.pop(setting, None)

    def update_state(self, setting: Hashable, requested: Any) -> tuple[bool, Any]:
        """Whether a setting is pending, and its current value."""
        return setting in self._pending, self._pending.get(setting, requested)

    def regenerate(self, always: bool = False) -> None:
        """Show the picture, if it has changed."""
        contents = self._contents()
        if always or self._differs(contents):
            self.screen.show(self.workstation)
        self._shown, self._settings_changed = contents, False
        self._pending.clear()

    def close(self) -> None:
        """Show the last picture, and let go of the screen even if that fails."""
        try:
            self.regenerate()
        finally:
            self.workstation.unpost_all()
            self.screen.close()

    def _differs(self, contents: tuple[Any, ...]) -> bool:
        return contents != self._shown or (self._settings_changed and bool(contents))

    def _contents(self) -> tuple[Any, ...]:
        """All that is posted. It is quick to compare, since an element that has not changed is the same object."""
        store, postings = self.workstation.store, self.workstation.postings
        if not postings:
            return ()
        networks = nx.bfs_layers(store.graph, [structure for structure, _ in postings])
        return postings, {structure: store[structure][:] for layer in networks for structure in layer}
