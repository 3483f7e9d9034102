"""The settings of one workstation, while a program changes them."""

import threading
from collections.abc import Mapping
from typing import Any

from phigs.errors import InvalidValueError
from raster.style import RGB
from traversal.settings import Settings


def changed(settings: Settings, **changes: Any) -> Settings:
    """`settings.replace`, with errors that speak of the workstation."""
    try:
        return settings.replace(**changes)
    except InvalidValueError as error:
        message = str(error).replace("Settings:", "Workstation:", 1).replace("has no field", "has no setting", 1)
        raise InvalidValueError(message, error.number) from None


class WorkingSettings:
    """An immutable `Settings`, and the tables that have been edited since it was made.

    Making a `Settings` for each new entry would copy its table each time. So a table that is edited becomes a
    plain dict, until someone asks for the `settled` whole. Any thread may do that.
    """

    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._edited: dict[str, dict[int, Any]] = {}
        self._default_colors: dict[str, Mapping[int, RGB]] = {}
        self._lock = threading.RLock()
        # All that decides whether an entry fits, with no entries to check again.
        self.device = Settings().replace(
            device=settings.device, depth=settings.depth, direct_color=settings.direct_color
        )

    def settled(self) -> Settings:
        with self._lock:
            if self._edited:
                self._settings = changed(self._settings, **self._edited)
                self._edited = {}
            return self._settings

    def setting(self, name: str) -> Any:
        """The value of a field that is not a table."""
        return getattr(self._settings, name)

    def change(self, **changes: Any) -> None:
        """Assign whole fields: all of them, or if one is refused, none."""
        with self._lock:
            self._settings = changed(self.settled(), **changes)

    def table(self, name: str) -> Mapping[int, Any]:
        with self._lock:
            table: Mapping[int, Any] = self._edited[name] if name in self._edited else getattr(self._settings, name)
            return table

    def default_colors(self, name: str) -> Mapping[int, RGB]:
        """What the device has in "colors" or "display_colors" where nothing is set."""
        if name not in self._default_colors:
            table = self.device.rendering_table() if name == "colors" else dict(enumerate(self.device.display_table()))
            self._default_colors[name] = table
        return self._default_colors[name]

    def update(self, name: str, entries: Mapping[int, Any]) -> None:
        entries = dict(getattr(changed(self.device, **{name: entries}), name))
        with self._lock:
            self._editable(name).update(entries)

    def discard(self, name: str, index: int) -> None:
        with self._lock:
            self._editable(name).pop(index, None)

    def _editable(self, name: str) -> dict[int, Any]:
        if name not in self._edited:
            self._edited[name] = dict(self.table(name))
        return self._edited[name]
