"""Immutable tables, for the workstation and for entries that elements define."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from typing import Any, TypeVar

Key = TypeVar("Key", bound=Hashable)
Entry = TypeVar("Entry")


class Table(Mapping[Key, Entry]):
    """A hashable mapping that iterates in the order of its keys."""

    __slots__ = ("_entries", "_hash")

    def __init__(self, entries: Mapping[Key, Entry] | Iterable[tuple[Key, Entry]] = ()) -> None:
        self._entries = dict(entries)
        self._hash: int | None = None

    def __or__(self, entries: Mapping[Key, Entry]) -> "Table[Key, Entry]":
        return Table({**self._entries, **entries})

    def __getitem__(self, key: Key) -> Entry:
        return self._entries[key]

    def __contains__(self, key: object) -> bool:
        return key in self._entries

    def __iter__(self) -> Iterator[Key]:
        keys: list[Any] = list(self._entries)
        return iter(sorted(keys))

    def __len__(self) -> int:
        return len(self._entries)

    def __hash__(self) -> int:
        if self._hash is None:
            self._hash = hash(frozenset(self._entries.items()))
        return self._hash

    def __reduce__(self) -> tuple[Any, ...]:
        return Table, (self._entries,)  # string hashes differ between processes

    def __repr__(self) -> str:
        return repr(dict(self))
