"""An open workstation: the core's `Workstation`, its picture file, and the standard's update state."""

import os
from collections.abc import Hashable, Iterator
from contextlib import contextmanager
from typing import Any

import networkx as nx

import phigs
from phigs.fortran import description
from phigs.fortran.errors import error
from phigs.fortran.state import system


class Display:
    """The workstation always holds the requested values. `_pending` keeps the current ones, where they lag."""

    def __init__(self, wkid: int, connection: int, generic_type: int) -> None:
        self.wkid, self.connection, self.generic_type = wkid, connection, generic_type
        taken = [display.specific_type for display in system.displays.values()]
        self.specific_type: int = max(taken, default=description.FIRST_SPECIFIC_TYPE) + 1
        width, height = size = description.raster_size()
        self.workstation = description.new_workstation(system.store, size, description.ANTIALIASED[generic_type])
        self.viewport: tuple[float, ...] = (0, width, 0, height, 0, 1)  # the core's has no depth
        self.color_model = description.COLOR_MODELS[0]
        self.colors_as_set: dict[int, tuple[str, tuple[float, ...]]] = {}  # the core's are brought into gamut
        self.view_order = list(range(description.VIEW_TABLE_SIZE))
        self.deferral, self.modification = description.DEFERRAL, description.MODIFICATION
        self._file_name = _picture_name(wkid, connection)
        self._frames = 0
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
        """Write the picture, if it has changed.

        With nothing posted the file is left as it was: programs clear up before they close a workstation.
        """
        contents = self._contents()
        if contents and (always or self._differs(contents)):
            frame = self.workstation.render()
            frame.save(self._file_name.format(workstation=self.wkid, frame=self._frames + 1))
            self._frames += 1
        self._shown, self._settings_changed = contents, False
        self._pending.clear()

    def _differs(self, contents: tuple[Any, ...]) -> bool:
        return contents != self._shown or (self._settings_changed and bool(contents))

    def _contents(self) -> tuple[Any, ...]:
        """All that is posted. It is quick to compare, since an element that has not changed is the same object."""
        store, postings = self.workstation.store, self.workstation.postings
        if not postings:
            return ()
        networks = nx.bfs_layers(store.graph, [structure for structure, _ in postings])
        return postings, {structure: store[structure][:] for layer in networks for structure in layer}


def _picture_name(wkid: int, connection: int) -> str:
    """A format for the file's name. Only a unit named *.png counts: a connection may be any number at all."""
    opened = system.program.file_name(connection)
    if opened is not None and opened.lower().endswith(".png"):
        return opened.replace("{", "{{").replace("}", "}}")
    name = os.environ.get("PHIGS_PICTURE") or "phigs-{workstation}.png"
    try:
        name.format(workstation=wkid, frame=1)
    except (LookupError, ValueError, AttributeError, TypeError):
        raise error(55, f"PHIGS_PICTURE may name only {{workstation}} and {{frame}}, but it is {name!r}") from None
    return name
