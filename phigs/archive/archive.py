"""The archive file of ISO PHIGS: structures go in and come out by identifier."""

import heapq
import io
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from phigs.archive import binary, json_form, old
from phigs.archive.contents import Contents, Structures, listed, refuse_cycles, warn_of_unknown
from phigs.archive.forms import Source, check_name, names_json, reading
from phigs.archive.index import Index, in_order, sort_key
from phigs.archive.locking import locked
from phigs.archive.opener import Opened, Opener, in_memory
from phigs.archive.packing import Packed, Pool
from phigs.errors import ConflictError, StructureNotFoundError, warn
from phigs.files import FilePath, as_path, atomic_write
from phigs.store import Store, paths
from phigs.store.network import structure_id
from phigs.store.structure import callees, references
from phigs.workstation import Workstation
from raster.collector import collector_paused
from traversal import protocols
from traversal.reachable import reachable
from traversal.settings import Settings
from traversal.values.fields import StructureId, checked, identifier, instance_of, one_of, optional, set_of, switch

if TYPE_CHECKING:
    import networkx as nx

Identifiers: TypeAlias = StructureId | Iterable[StructureId]

_conflict = one_of("maintain", "abandon", "update")
_store = instance_of(Store)


class Archive(Collection[StructureId]):
    """An archive file, as the collection of its structures' identifiers.

    Every call sees the file as it is then, and holds nothing open afterward. Questions read only the index.
    A change is atomic, waits for any other writer, and keeps the stored workstation. A missing file is made
    by the first `add`, or at once with `create=True`, which also takes a file of no bytes for a missing one.

    Where a method takes `structures`, they are one identifier or several, and `networks=True` brings in
    their descendants. Any call may raise `ArchiveError`, `FileError` or `LimitError` as `load` does.
    An archive of the PEX sample implementation or OpenPHIGS can only be read: a change raises `FileError` (406).

    >>> import tempfile
    >>> from phigs import elements as el
    >>> parts = Store.from_structures({"car": [el.ExecuteStructure("wheel")], "boat": []})
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     archive = Archive(f"{folder}/parts.phigs")
    ...     archive.add(parts)
    ...     archive.retrieve(Store(), "car", networks=True)
    ('boat', 'car', 'wheel')
    ('car', 'wheel')
    """

    def __init__(self, path: FilePath, *, create: bool = False) -> None:
        self._path = as_path(path).absolute()  # the same file, wherever the process goes next
        self._file = Opener(self._path)
        if checked("create", switch, create) and not self._file.size():
            with locked(self._path):
                if not self._file.size():  # another process may have got there first
                    self._rewrite(in_memory(Contents({}), is_json=names_json(self._path)), {}, ())
        if self._file.size() is not None:
            self._index()

    @property
    def path(self) -> Path:
        """The file, as an absolute path."""
        return self._path

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        pass

    def __repr__(self) -> str:
        return f"Archive({str(self._path)!r})"

    def __iter__(self) -> Iterator[StructureId]:
        return iter(self._index().structures)

    def __len__(self) -> int:
        return len(self._index().structures)

    def __contains__(self, structure: object) -> bool:
        return structure in self._index().rows

    @property
    def graph(self) -> "nx.DiGraph[StructureId]":
        """A new networkx graph of what executes what. An edge has the `count` of its executes.

        A node's `archived` is False for a structure that is executed here but is not in the archive.
        """
        import networkx as nx

        graph: nx.DiGraph[StructureId] = nx.DiGraph()
        with self._file.open() as (_, reader, _), reading(self._path):
            topology, _ = reader.topology()
            for parent, links in topology.items():
                graph.add_node(parent, archived=True)
                counts: Mapping[StructureId, int] = Counter(child for _, child in links)
                if parent in reader.index.with_instances:
                    counts = callees(parent, reader.structure(parent))
                for child, count in counts.items():
                    graph.add_node(child, archived=child in topology)
                    graph.add_edge(parent, child, count=count)
        return graph

    def paths_to_descendants(
        self, structure: StructureId, order: str = "top-first", depth: int = 0
    ) -> Iterator[protocols.Path]:
        """As `Store.paths_to_descendants`. A structure that is executed but not archived counts as empty."""
        down, _ = self._topology()
        return paths.paths(lambda part: down.get(part, ()), self._member(structure, down), order, depth, downward=True)

    def paths_to_ancestors(
        self, structure: StructureId, order: str = "top-first", depth: int = 0
    ) -> Iterator[protocols.Path]:
        """As `Store.paths_to_ancestors`."""
        down, up = self._topology()
        return paths.paths(lambda part: up.get(part, ()), self._member(structure, down), order, depth, downward=False)

    def conflicts(
        self, store: Store, network: StructureId | None = None, source: str = "store"
    ) -> tuple[StructureId, ...]:
        """The identifiers that are in both the archive and a store.

        With `network`, only that structure and its descendants count, as they are in the `source`: "store"
        or "archive". Raises `StructureNotFoundError` (201) if the source lacks that structure.
        """
        checked("store", _store, store)
        source = checked("source", one_of("store", "archive"), source)
        with self._file.open() as (_, reader, _), reading(self._path):
            rows = reader.index.rows
            among: Iterable[StructureId] = rows if len(rows) < len(store) else store
            if network is not None and source == "archive":
                among = reachable(_archived_children(reader), [self._member(network, rows)])
            elif network is not None:
                store[network]  # raises if it is missing
                among = reachable(store._children, [structure_id(network)])
        return tuple(in_order(structure for structure in among if structure in rows and structure in store))

    def add(
        self,
        store: Store,
        structures: Identifiers | None = None,
        *,
        networks: bool = False,
        conflict: str = "update",
        workstation: Workstation | None = None,
    ) -> tuple[StructureId, ...]:
        """Copy structures of a store, by default all, into the archive. Returns those that were written.

        If the archive has one already, `conflict` decides: "update" replaces it, "maintain" keeps it, and
        "abandon" raises `ConflictError` (405). One that the store lacks gives a `PhigsWarning` (200).
        Raises `CycleError` if the archived structures would come to execute each other in a circle.
        A `workstation` takes the place of the stored one.
        """
        checked("store", _store, store)
        checked("workstation", optional(instance_of(Workstation)), workstation)
        settings = None if workstation is None else workstation._snapshot()
        conflict = checked("conflict", _conflict, conflict)
        asked = _select(structures, store, networks, lambda part: store._children(part) if part in store else ())
        with self._changing(missing_ok=True) as opened:
            chosen = _resolve([part for part in asked if part in store], opened.reader.index.rows, conflict, "archive")
            _warn_missing(asked, store, "the store lacks {}, so that is not archived", 200)
            if chosen or settings is not None or self._file.size() is None:
                self._rewrite(opened, {structure: store[structure] for structure in chosen}, (), settings)
        return chosen

    def retrieve(
        self, store: Store, structures: Identifiers | None = None, *, networks: bool = False, conflict: str = "abandon"
    ) -> tuple[StructureId, ...]:
        """Copy structures, by default all, into a store, reading only their records. Returns those copied.

        If the store has one already, `conflict` decides as for `add`. One that is replaced stays posted, and
        its editors point at its last element. One that the archive lacks comes as an empty structure, with a
        `PhigsWarning` (408). Any other that they execute is created empty if the store lacks it.
        """
        checked("store", _store, store)
        conflict = checked("conflict", _conflict, conflict)
        with self._file.open() as (_, reader, _), reading(self._path), collector_paused():
            rows = reader.index.rows
            chosen = _resolve(_select(structures, rows, networks, _archived_children(reader)), store, conflict, "store")
            found = dict.fromkeys(chosen, ()) | reader.structures([part for part in chosen if part in rows])
        if reader.met_unknown:
            warn_of_unknown(self._path, Contents(found))
        _warn_missing(chosen, rows, "the archive lacks {}, so that is retrieved empty", 408)
        store.merge(found, conflict="update")
        return chosen

    def delete(self, structures: Identifiers, *, networks: bool = False) -> tuple[StructureId, ...]:
        """Take structures out of the archive, and return those deleted. Elements that execute them stay.

        One that the archive lacks gives a `PhigsWarning` (407).
        """
        named = checked("structures", set_of(identifier), structures)
        with self._changing() as opened:
            rows = opened.reader.index.rows
            with reading(self._path):
                asked = _select(named, rows, networks, _archived_children(opened.reader))
            _warn_missing(asked, rows, "the archive lacks {}, so that is not deleted", 407)
            chosen = tuple(structure for structure in asked if structure in rows)
            if chosen:
                self._rewrite(opened, {}, set(chosen))
        return chosen

    def delete_all(self) -> None:
        """Take every structure out of the archive."""
        with self._changing() as opened:
            self._rewrite(opened, {}, opened.reader.index.rows)

    @contextmanager
    def _changing(self, *, missing_ok: bool = False) -> Iterator[Opened]:
        old.protect(self._path)
        with locked(self._path), self._file.open(missing_ok=missing_ok) as opened:
            yield opened

    def _member(self, structure: StructureId, among: Mapping[StructureId, Any]) -> StructureId:
        if (structure := structure_id(structure)) not in among:
            raise StructureNotFoundError(f"structure {structure!r} is not in {self._path}", 201)
        return structure

    def _index(self) -> Index:
        with self._file.open() as opened:
            return opened.reader.index

    def _topology(self) -> tuple[paths.Topology, paths.Topology]:
        with self._file.open() as opened, reading(self._path):
            return opened.reader.topology()

    def _rewrite(
        self, opened: Opened, added: Structures, deleted: Collection[StructureId], settings: Settings | None = None
    ) -> None:
        """Write the archive anew. The records that stay are verified and copied, but not unpacked."""
        if not self._file.size():
            check_name(self._path)
        reader = opened.reader
        kept = in_order(part for part in reader.index.structures if part not in added and part not in deleted)
        with reading(self._path):
            topology = {structure: reader.links(structure) for structure in kept}
            workstation = reader.packed_workstation() if settings is None else None
        refuse_cycles({structure: references(elements) for structure, elements in added.items()} | topology)

        def copies() -> Iterator[binary.Record]:
            with reading(self._path):
                yield from map(reader.packed, kept)

        def shared(name: str) -> Packed | None:
            with reading(self._path):
                return pool.record(name) or reader.packed_shared(name)

        pool = Pool()
        if settings is not None:
            workstation = binary.workstation_record(settings, pool)
        structures = heapq.merge(copies(), binary.structure_records(added.items(), pool), key=lambda r: sort_key(r[0]))
        with atomic_write(self._path) as file, opened.file:  # Windows cannot replace a file that is open
            if opened.is_json:
                buffer = io.BytesIO()
                binary.write_records(buffer, structures, workstation, shared)
                json_form.write(file, Source(buffer, buffer.tell()).reader().contents())
            else:
                binary.write_records(file, structures, workstation, shared)


def _archived_children(reader: binary.Reader) -> Callable[[StructureId], Iterable[StructureId]]:
    return lambda structure: [child for _, child in reader.links(structure) if child in reader.index.rows]


def _select(
    structures: Identifiers | None,
    everything: Iterable[StructureId],
    networks: bool,
    children: Callable[[StructureId], Iterable[StructureId]],
) -> list[StructureId]:
    networks = checked("networks", switch, networks)
    if structures is None:
        return in_order(everything)
    named = checked("structures", set_of(identifier), structures)
    return in_order(reachable(children, named) if networks else named)


def _resolve(
    asked: list[StructureId], present: Mapping[StructureId, Any], conflict: str, holder: str
) -> tuple[StructureId, ...]:
    """Those to copy, given the ones that the destination has."""
    if conflict == "abandon" and (clashes := [repr(structure) for structure in asked if structure in present]):
        raise ConflictError(f"the {holder} already has {listed(clashes)}; use conflict='update' or 'maintain'", 405)
    return tuple(structure for structure in asked if conflict == "update" or structure not in present)


def _warn_missing(asked: Iterable[StructureId], present: Mapping[StructureId, Any], message: str, number: int) -> None:
    """Before the change, so that nothing has changed if warnings are errors."""
    if missing := [repr(structure) for structure in asked if structure not in present]:
        warn(message.format(f"structure {listed(missing)}"), number)
