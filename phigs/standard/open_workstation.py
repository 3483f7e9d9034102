"""An open workstation: the core's `Workstation`, its screen, and the standard's update state."""

from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any

import phigs
from phigs.standard import description
from phigs.standard.description import WorkstationType
from phigs.standard.screens import Screen
from traversal.reachable import reachable


class OpenWorkstation:
    """The workstation always holds the requested values. `_pending` keeps the current ones, where they lag."""

    def __init__(
        self, store: phigs.Store, kind: WorkstationType, specific_type: int, connection: object, screen: Screen
    ) -> None:
        self.kind, self.specific_type, self.connection, self.screen = kind, specific_type, connection, screen
        width, height = size = kind.raster_size()
        self.workstation = description.new_workstation(store, size, kind.antialias)
        self.workstation.initial_attributes = kind.initial_attributes
        self.viewport: tuple[float, ...] = (0, width, 0, height, 0, 1)  # the core's has no depth
        self.color_model = description.COLOR_MODELS[0]
        self.colors_as_set: dict[int, tuple[str, tuple[float, ...]]] = {}  # the core's are brought into gamut
        self.kept_tables = {name: dict(entries) for name, entries in description.KEPT_TABLES.items()}
        self.view_order = list(range(description.VIEW_TABLE_SIZE))
        self.deferral, self.modification = description.DEFERRAL, description.MODIFICATION
        self._pending: dict[Hashable, Any] = {}
        self._shown: tuple[Any, ...] = ()
        self._followed: tuple[Any, ...] = ()
        self._changes = 0  # to its settings and tables
        self.devices: dict[Any, Any] = {}  # what the input routines keep for each device that has been used

    @property
    def takes_input(self) -> bool:
        return self.kind.category != "output"

    @property
    def defers(self) -> bool:
        """Every mode but WAIT lets a workstation bring its picture up to date whenever it likes."""
        return self.deferral == "wait"

    @property
    def is_empty(self) -> bool:
        return not (self._shown if self.defers else self.workstation.postings)

    @property
    def is_correct(self) -> bool:
        return not self._pending and self._contents() == self._shown

    @contextmanager
    def changing(self, setting: Hashable = None, current: object = None) -> Iterator[phigs.Workstation]:
        """A block that changes the workstation. A `setting` with an update state keeps `current` until an update."""
        yield self.workstation
        self._changes += 1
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
        if always or contents != self._shown:
            self.screen.show(self.workstation)
        self._shown = self._followed = contents
        self._pending.clear()

    def follow(self) -> None:
        """Unless it defers, show a picture that has changed, though no routine has asked for it."""
        if not self.defers and (contents := self._contents()) != self._followed:
            self.screen.follow(self.workstation)
            self._followed = contents

    def close(self) -> None:
        """Show the last picture, and let go of the screen even if that fails."""
        try:
            self.regenerate()
        finally:
            if self.takes_input:
                self.workstation.input._leave()
            try:
                self.screen.close()
            finally:
                self.workstation.unpost_all()

    def _contents(self) -> tuple[Any, ...]:
        """All that a picture depends on. It is quick to compare, as an unchanged element is the same object."""
        store, postings = self.workstation.store, self.workstation.postings
        networks = reachable(store._children, [structure for structure, _ in postings])
        return (self._changes, postings, {each: store[each][:] for each in networks}) if postings else ()
