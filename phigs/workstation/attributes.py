"""A workstation's settings and tables, as attributes and mappings that check what they are given."""

from collections.abc import Iterator, Mapping, MutableMapping
from typing import Any, Generic, Protocol, Self, overload

from phigs.errors import InvalidValueError, PhigsError, UndefinedEntryError
from raster.style import RGB
from traversal.drawing.device_colors import Coloring
from traversal.settings import TABLES, Settings
from traversal.values import color
from traversal.values.fields import checked, refuse
from traversal.values.frozen_table import Table
from traversal.values.value import Given, Stored


class Owner(Protocol):
    _settings: Settings


def changed(settings: Settings, **changes: Any) -> Settings:
    """`settings.replace`, with errors that speak of the workstation."""
    try:
        return settings.replace(**changes)
    except InvalidValueError as error:
        message = str(error).replace("Settings:", "Workstation:", 1).replace("has no field", "has no setting", 1)
        raise InvalidValueError(message, error.number) from None


def _as_mapping(table: str, entries: Any) -> dict[Any, Any]:
    try:
        return dict(entries)
    except (TypeError, ValueError):
        raise InvalidValueError(f"{table} {refuse('a mapping from index to entry', entries)}") from None


class Setting(Generic[Stored, Given]):
    """An attribute that stands for the field of the same name in its owner's settings."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    @overload
    def __get__(self, instance: None, owner: type) -> Self: ...
    @overload
    def __get__(self, instance: Owner, owner: type) -> Stored: ...
    def __get__(self, instance: Owner | None, owner: type) -> Any:
        return self if instance is None else self._read(instance)

    def __set__(self, instance: Owner, value: Given) -> None:
        instance._settings = changed(instance._settings, **{self._name: value})

    def _read(self, instance: Owner) -> Any:
        return getattr(instance._settings, self._name)


class Entries(MutableMapping[int, Any]):
    """A live view of one table."""

    def __init__(self, owner: Owner, name: str) -> None:
        self._owner, self._name = owner, name

    def _own(self) -> Table[int, Any]:
        table: Table[int, Any] = getattr(self._owner._settings, self._name)
        return table

    def _shown(self) -> Mapping[int, Any]:
        return self._own()

    def _stored(self, entry: Any) -> Any:
        return checked(f"an entry of {self._name}", TABLES[self._name][1], entry)

    def __getitem__(self, index: int) -> Any:
        table = self._shown()
        if index not in table:
            raise UndefinedEntryError(f"{self._name} has no entry {index!r}", 101)
        return table[index]

    def __setitem__(self, index: int, entry: Any) -> None:
        self.update({index: entry})

    def update(self, entries: Any = (), /) -> None:
        """Set several entries: all of them, or if one is refused, none."""
        check, entries = TABLES[self._name][0], _as_mapping(self._name, entries)
        new = {checked(f"an index of {self._name}", check, k): self._stored(v) for k, v in entries.items()}
        self._owner._settings = changed(self._owner._settings, **{self._name: self._own() | new})

    def __delitem__(self, index: int) -> None:
        self[index]
        rest = {other: entry for other, entry in self._own().items() if other != index}
        self._owner._settings = changed(self._owner._settings, **{self._name: rest})

    def clear(self) -> None:
        self._owner._settings = changed(self._owner._settings, **{self._name: ()})

    def __iter__(self) -> Iterator[int]:
        return iter(sorted(self._shown()))

    def __len__(self) -> int:
        return len(self._shown())

    def __repr__(self) -> str:
        return repr(dict(self))


class ColorEntries(Entries):
    """A color table, read and written in the workstation's color model. Deleting an entry restores its default."""

    def __init__(self, owner: Owner, name: str) -> None:
        super().__init__(owner, "display_colors" if owner._settings.facilities().ramps else name)

    def _shown(self) -> Mapping[int, RGB]:
        settings = self._owner._settings
        return settings.rendering_table() if self._name == "colors" else dict(enumerate(settings.display_table()))

    def _stored(self, entry: Any) -> Any:
        return color.resolve(checked("a color", color.direct_color, entry), self._owner._settings.color_model)

    def __getitem__(self, index: int) -> RGB:
        return color.COLOR_MODELS[self._owner._settings.color_model].from_rgb(*super().__getitem__(index))


class ColorProcessingEntries(Entries):
    """The color processing table. Entry 0, the device's own, can be read, and is not listed with those set."""

    def __getitem__(self, index: int) -> Any:
        return Coloring(self._owner._settings).default_processing if index == 0 else super().__getitem__(index)

    def __delitem__(self, index: int) -> None:
        super().__delitem__(checked(f"an index of {self._name}", TABLES[self._name][0], index))


class PatternEntries(Entries):
    """The pattern table, whose entries are arrays of cells."""

    def __getitem__(self, index: int) -> Any:
        return super().__getitem__(index).colors


class TableSetting(Setting[MutableMapping[int, Stored], Mapping[int, Any]]):
    """An attribute that gives a live view of a table. Assigning a mapping to it replaces every entry."""

    def __init__(self, view: type[Entries] = Entries) -> None:
        self._view = view

    def _read(self, instance: Owner) -> Entries:
        return self._view(instance, self._name)

    def __set__(self, instance: Owner, value: Mapping[int, Any]) -> None:
        table, entries, before = self._read(instance), _as_mapping(self._name, value), instance._settings
        try:
            table.clear()
            table.update(entries)
        except PhigsError:
            instance._settings = before
            raise
