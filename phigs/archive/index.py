"""The index: where each record lies and what each structure executes.

It is stored as columns, so an archive opens quickly however many structures it has.
"""

import itertools
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, Self, TypeAlias

import numpy as np

from phigs.archive import sharing
from phigs.archive.records import HEADER_BYTES, Extent
from phigs.errors import ArchiveError
from phigs.store.paths import Topology
from traversal.values.arrays import Array
from traversal.values.fields import StructureId

Calls: TypeAlias = list[tuple[int, StructureId]]  # the position and the target of each ExecuteStructure

_COLUMNS = 7


def sort_key(structure: StructureId) -> tuple[bool, StructureId]:
    """The one order of an archive: integers rising, then strings by code point."""
    return type(structure) is str, structure


def in_order(structures: Iterable[StructureId]) -> list[StructureId]:
    return sorted(structures, key=sort_key)


class Entry(NamedTuple):
    structure: StructureId
    extent: Extent
    calls: Calls
    has_instances: bool = False


def index_content(entries: Sequence[Entry], workstation: Extent | None) -> tuple[Any, ...]:
    """What the index record holds."""
    structures = [entry.structure for entry in entries]
    calls = [call for entry in entries for call in entry.calls]
    absent = in_order({callee for _, callee in calls}.difference(structures))
    numbers = dict(zip([*structures, *absent], itertools.count()))
    extents = [entry.extent for entry in entries] + ([workstation] if workstation else [])
    return (
        "index",
        structures,
        [*absent, *(entry.structure for entry in entries if entry.has_instances)],
        np.array([extent.size for extent in extents], np.uint64),
        np.array([extent.checksum for extent in extents], np.uint32),
        np.array([len(entry.calls) for entry in entries], np.uint32),
        np.array([position for position, _ in calls], np.uint32),
        np.array([numbers[callee] for _, callee in calls], np.uint32),
    )


class Index:
    """The rows are the structures and shared values in the order of their records, and then any workstation."""

    def __init__(self, names: tuple[StructureId, ...], count: int, *columns: Array) -> None:
        self.rows = dict(zip(names[:count], range(count), strict=True))
        shared = [name for name in self.rows if type(name) is str and name.startswith(sharing.PREFIX)]
        self.shared = {name: self.rows.pop(name) for name in filter(sharing.is_name, shared)}
        self.structures = tuple(self.rows)
        self.with_instances = self.rows.keys() & names[count:]  # the columns do not say what their instances execute
        self.workstation = count if len(columns[0]) > count else None
        self.topology: tuple[Topology, Topology] | None = None  # downward and upward, once a reader has worked it out
        self._names = names
        self._sizes, self._checksums, call_counts, self._positions, self._callees = columns
        self._ends = np.cumsum(self._sizes) + np.uint64(HEADER_BYTES)
        self._last_calls = np.cumsum(call_counts, dtype=np.int64)
        self.end = int(self._ends[-1]) if len(self._ends) else HEADER_BYTES

    @classmethod
    def parse(cls, content: Any) -> Self:
        """Raises `ArchiveError` unless the columns agree with each other."""
        if type(content) is not tuple or len(content) != 1 + _COLUMNS or type(content[0]) is not str:
            raise ArchiveError("this is not an index")
        kind, structures, absent, *columns = content
        sizes, checksums, call_counts, positions, callees = columns
        sound = (
            kind == "index"
            and type(structures) is type(absent) is tuple
            and set(map(type, structures + absent)) <= {int, str}
            and all(type(column) is np.ndarray and column.ndim == 1 for column in columns)
            and [column.dtype.str for column in columns] == ["<u8", "<u4", "<u4", "<u4", "<u4"]
            and len(sizes) == len(checksums)
            and len(sizes) - len(structures) in (0, 1)
            and sizes.max(initial=0) < 2**40
            and len(call_counts) == len(structures)
            and call_counts.sum() == len(positions) == len(callees)
            and (callees < len(structures) + len(absent)).all()
        )
        index = cls(structures + absent, len(structures), *columns) if sound else None
        if index is None or len(index.rows) + len(index.shared) != len(structures):
            raise ArchiveError("its columns disagree")
        return index

    def place(self, row: int) -> tuple[int, int, int]:
        """Where a record starts, and the size and checksum that should be found there."""
        size = self._sizes.item(row)
        return self._ends.item(row) - size, size, self._checksums.item(row)

    def calls(self, structure: StructureId) -> Calls:
        """A structure's `ExecuteStructure` elements. One that is not in the archive counts as empty."""
        row = self.rows.get(structure)
        if row is None:
            return []
        first, last = self._last_calls.item(row - 1) if row else 0, self._last_calls.item(row)
        if first == last:
            return []
        callees = map(self._names.__getitem__, self._callees[first:last].tolist())
        return list(zip(self._positions[first:last].tolist(), callees, strict=True))
