"""A workstation's settings and tables, as attributes and mappings that check what they are given."""

from collections import ChainMap
from collections.abc import Iterator, Mapping, MutableMapping
from typing import Any, Generic, Protocol, Self, overload

from phigs.errors import InvalidValueError, UndefinedEntryError
from phigs.workstation.working_settings import WorkingSettings
from raster.style import RGB
from traversal.drawing.device_colors import Coloring
from traversal.settings import TABLES
from traversal.values import color
from traversal.values.fields import checked, refuse
from traversal.values.value import Given, Stored


class Owner(Protocol):
    _working: WorkingSettings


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
        instance._working.change(**{self._name: value})

    def _read(self, instance: Owner) -> Any:
        return instance._working.setting(self._name)


class BackgroundSetting(Setting[color.GivenColor | None, color.ColorLike | None]):
    """The background, where "transparent" and an alpha of 0 are other ways to say None."""

    def __set__(self, instance: Owner, value: Any) -> None:
        if isinstance(value, str) and value.lower() == "transparent":
            value = None
        elif isinstance(value, tuple | list) or getattr(value, "ndim", 0) == 1:
            if len(value) == 4 and value[3] not in (0, 1):
                raise InvalidValueError(f"Workstation: background {refuse('opaque or wholly transparent', value)}")
            value = value if len(value) != 4 else value[:3] if value[3] else None
        super().__set__(instance, value)


class Entries(MutableMapping[int, Any]):
    """A live view of one table."""

    def __init__(self, working: WorkingSettings, name: str) -> None:
        self._working, self._name = working, name

    def _shown(self) -> Mapping[int, Any]:
        return self._working.table(self._name)

    def _stored(self, entry: Any) -> Any:
        return checked(f"an entry of {self._name}", TABLES[self._name][1], entry)

    def _checked(self, entries: Any) -> dict[int, Any]:
        try:
            given = dict(entries)
        except (TypeError, ValueError):
            raise InvalidValueError(f"{self._name} {refuse('a mapping from index to entry', entries)}") from None
        check = TABLES[self._name][0]
        return {checked(f"an index of {self._name}", check, k): self._stored(v) for k, v in given.items()}

    def __getitem__(self, index: int) -> Any:
        table = self._shown()
        if index not in table:
            raise UndefinedEntryError(f"{self._name} has no entry {index!r}", 101)
        return table[index]

    def __setitem__(self, index: int, entry: Any) -> None:
        self.update({index: entry})

    def update(self, entries: Any = (), /) -> None:
        """Set several entries: all of them, or if one is refused, none."""
        self._working.update(self._name, self._checked(entries))

    def _replace(self, entries: Any) -> None:
        self._working.change(**{self._name: self._checked(entries)})

    def __delitem__(self, index: int) -> None:
        self[index]
        self._working.discard(self._name, index)

    def clear(self) -> None:
        self._replace(())

    def __iter__(self) -> Iterator[int]:
        return iter(sorted(self._shown()))

    def __len__(self) -> int:
        return len(self._shown())

    def __repr__(self) -> str:
        return repr(dict(self))


class ColorEntries(Entries):
    """A color table, read and written in the workstation's color model. Deleting an entry restores its default."""

    def __init__(self, working: WorkingSettings, name: str) -> None:
        self._is_one_table = working.device.facilities().ramps
        super().__init__(working, "display_colors" if self._is_one_table else name)

    def _shown(self) -> Mapping[int, RGB]:
        names = ("display_colors", "colors") if self._is_one_table else (self._name,)
        tables: list[Any] = [*map(self._working.table, names), self._working.default_colors(self._name)]
        return ChainMap(*tables)

    def _stored(self, entry: Any) -> Any:
        return color.resolve(checked("a color", color.direct_color, entry), self._working.setting("color_model"))

    def __getitem__(self, index: int) -> RGB:
        return color.COLOR_MODELS[self._working.setting("color_model")].from_rgb(*super().__getitem__(index))


class ColorProcessingEntries(Entries):
    """The color processing table. Entry 0, the device's own, can be read, and is not listed with those set."""

    def __getitem__(self, index: int) -> Any:
        return Coloring(self._working.settled()).default_processing if index == 0 else super().__getitem__(index)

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
        return self._view(instance._working, self._name)

    def __set__(self, instance: Owner, value: Mapping[int, Any]) -> None:
        self._read(instance)._replace(value)
