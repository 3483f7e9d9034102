"""What an archive holds, whichever form it is stored in."""

from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from typing import Any, NamedTuple, TypeAlias

from phigs.archive.index import Calls
from phigs.archive.values import (
    ELEMENT_TYPES,
    defaults,
    explain,
    given_fields,
    identical,
    not_storable,
    suggesting,
    unknowns,
)
from phigs.elements import Element, ExecuteStructure
from phigs.elements.unknown import Unknown, stored_value
from phigs.errors import ArchiveError, CycleError, InvalidValueError, warn
from phigs.store import cycles
from phigs.store.structure import references
from traversal.settings import Settings
from traversal.values.fields import StructureId, checked, text
from traversal.values.frozen_table import Table

Structures: TypeAlias = Mapping[StructureId, Sequence[Element]]

_CARRIER = "newer"  # the field of `Settings` that keeps the (name, value) pairs this release cannot use
_SETTINGS = {field.name: usual for field, usual in zip(Settings._fields, defaults(Settings), strict=True)}
_SETTINGS.pop(_CARRIER, None)
_MOST_NAMED = 5


class Contents(NamedTuple):
    """Unlike a store, an archive may lack structures that it executes or posts."""

    structures: Structures
    settings: Settings | None = None

    def refuse_cycles(self) -> None:
        """Raises `ArchiveError`, since no sound file has one."""
        try:
            refuse_cycles({structure: references(elements) for structure, elements in self.structures.items()})
        except CycleError as error:
            raise ArchiveError(str(error)) from None

    def absent_posted(self) -> set[StructureId]:
        return {root for root, _ in (self.settings.postings if self.settings else ()) if root not in self.structures}

    def absent_executed(self) -> set[StructureId]:
        executed = {callee for elements in self.structures.values() for _, callee in references(elements)}
        return executed - self.structures.keys()


def calls_of(elements: Iterable[Element]) -> Calls:
    """The executes that an index lists. `references` also has those of `ExecuteInstances`."""
    return [(at, element.structure) for at, element in enumerate(elements, 1) if type(element) is ExecuteStructure]


def refuse_cycles(topology: Mapping[StructureId, Calls]) -> None:
    callers = [structure for structure, calls in topology.items() if calls]
    cycles.refuse_cycles(lambda parent: [child for _, child in topology.get(parent, ())], callers)


def place(structure: StructureId, position: int | None = None) -> str:
    return f"structure {structure!r}" + f", element {position}" * (position is not None)


def check_storable(structure: StructureId, elements: Sequence[Any]) -> None:
    """Refuse all but our own elements."""
    if not ELEMENT_TYPES.issuperset(map(type, elements)):
        position, culprit = next(pair for pair in enumerate(elements, 1) if type(pair[1]) not in ELEMENT_TYPES)
        reason = not_storable(culprit) if isinstance(culprit, Element) else f"{culprit!r:.60} is not an element"
        raise InvalidValueError(f"{place(structure, position)}: {reason}")


def listed(words: Iterable[str]) -> str:
    words = list(words)
    return ", ".join(words[:_MOST_NAMED]) + f" and {len(words) - _MOST_NAMED:,} more" * (len(words) > _MOST_NAMED)


def _usable(name: str, value: Any) -> Any:
    """A setting without the parts that are unknown."""
    if type(value) is Table:
        return Table((index, entry) for index, entry in value.items() if not any(unknowns(entry)))
    if type(value) in (tuple, list):
        return tuple(item for item in value if not any(unknowns(item)))
    return _SETTINGS[name] if type(value) is Unknown else value


def settings_from(stored: Mapping[str, Any]) -> Settings:
    """Raises a `PhigsError` for a bad value. What is unknown is carried along, and has no effect."""
    usable, newer = {}, []
    for name, value in stored.items():
        if name not in _SETTINGS or any(unknowns(value)):
            newer.append((checked("a setting's name", text, name), checked(name, stored_value, value)))
        if name in _SETTINGS:
            usable[name] = _usable(name, value) if any(unknowns(value)) else value
    if newer:
        usable[_CARRIER] = tuple(sorted(newer))
    return Settings(**usable)


def stored_settings(settings: Settings) -> dict[str, Any]:
    """The settings that are not at their defaults, in the order of their names."""
    stored = given_fields(settings)
    for name, value in stored.pop(_CARRIER, ()):
        if name not in _SETTINGS or identical(getattr(settings, name), _as_loaded(name, value)):
            stored[name] = value
        elif type(value) is Table:
            kept = {index: entry for index, entry in value.items() if any(unknowns(entry))}
            stored[name] = Table(kept) | getattr(settings, name)
        else:
            warn(f"the workstation's {name} has been changed, so what a newer release put there is not saved")
    return dict(sorted(stored.items()))


def _as_loaded(name: str, value: Any) -> Any:
    with suppress(InvalidValueError):
        return next(field for field in Settings._fields if field.name == name).check(_usable(name, value))


def warn_of_unknown(name: object, contents: Contents) -> None:
    """One warning for all the elements that this release does not know, and one for the settings."""
    firsts: dict[str, str] = {}
    count = 0
    for structure, elements in contents.structures.items():
        if Unknown in map(type, elements):
            for position, element in enumerate(elements, 1):
                if type(element) is Unknown:
                    count += 1
                    if element.type not in firsts:
                        firsts[element.type] = f"{explain(element)} in {place(structure, position)}"
    if count:
        kept = "1 element is kept, and draws" if count == 1 else f"{count:,} elements are kept, and draw"
        _warn_newer(name, firsts.values(), f"{kept} nothing")
    if newer := getattr(contents.settings, _CARRIER, ()):
        found = [
            f"{explain(next(unknowns(value)))} in the workstation's {setting}"
            if setting in _SETTINGS
            else f"the workstation setting {suggesting(setting, list(_SETTINGS))}"
            for setting, value in newer
        ]
        _warn_newer(name, found, "what is unknown is kept, and has no effect")


def _warn_newer(name: object, found: Iterable[str], outcome: str) -> None:
    warn(f"{name}: phigs does not know {listed(found)}, which may be from a newer release; {outcome}")
