"""Reading and writing the binary form."""

import functools
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, BinaryIO, TypeAlias

from phigs.archive import bulk, limits, records, sharing
from phigs.archive.contents import (
    Contents,
    calls_of,
    check_storable,
    place,
    refuse_cycles,
    settings_from,
    stored_settings,
)
from phigs.archive.index import Calls, Entry, Index, in_order, index_content
from phigs.archive.packing import Packed, Pool, packer
from phigs.archive.unpacking import Unpacker
from phigs.elements import Element, ExecuteStructure
from phigs.errors import ArchiveError, InvalidValueError, LimitError, PhigsError
from phigs.store import paths
from phigs.store.network import structure_id
from phigs.store.structure import references
from traversal.reachable import reachable
from traversal.settings import Settings
from traversal.values.fields import StructureId

Record: TypeAlias = tuple[StructureId, Packed, Calls]

_INSTANCES = b"\x81\xb0ExecuteInstances"  # how each starts


def structure_records(structures: Iterable[tuple[StructureId, Sequence[Element]]], pool: Pool) -> Iterator[Record]:
    pack = packer(pool.share)
    for structure, held in structures:
        sharing.refuse_name(structure)
        elements = list(held)
        try:
            packed = pack(("structure", structure, elements))
        except PhigsError:
            for position, element in enumerate(elements, 1):
                with at(place(structure, position)):
                    pack(element)
            raise
        yield structure, packed, calls_of(elements)


def workstation_record(settings: Settings, pool: Pool) -> Packed:
    with at("the workstation"):
        return packer(pool.share)(("workstation", tuple(stored_settings(settings).items())))


@contextmanager
def at(where: object) -> Iterator[None]:
    """Say where an error of ours arose."""
    try:
        yield
    except PhigsError as error:
        error.args = (f"{where}: {error}",)
        raise


def write_records(
    file: BinaryIO, structures: Iterable[Record], workstation: Packed | None, shared: Callable[[str], Packed | None]
) -> None:
    """Write a whole archive, in one pass. The structures must come in order. `shared` finds the values they use."""
    used = set(sharing.names_in(workstation.content) if workstation else ())

    def with_shared_values() -> Iterator[Record]:
        for record in structures:
            used.update(sharing.names_in(record[1].content))
            yield record
        found = functools.cache(shared)
        for name in sorted(reachable(lambda name: sharing.names_in(p.content) if (p := found(name)) else (), used)):
            if packed := found(name):
                yield name, packed, []

    file.write(records.header())
    size, entries = records.HEADER_BYTES, []
    for structure, packed, calls in with_shared_values():
        extent = records.write_record(file, packed)
        entries.append(Entry(structure, extent, calls, _INSTANCES in packed.content))
        size += extent.size
        limits.check_size("the archive", size, limits.FILE_BYTES)
    last = None if workstation is None else records.write_record(file, workstation)
    size += last.size if last else 0
    index = records.write_record(file, packer()(index_content(entries, last)))
    limits.check_size("the archive", size + index.size + records.TRAILER_BYTES, limits.FILE_BYTES)
    file.write(records.trailer(size))


def write(file: BinaryIO, contents: Contents) -> None:
    (structures, settings), pool = contents, Pool()
    workstation = None if settings is None else workstation_record(settings, pool)
    in_turn = ((name, structures[name]) for name in in_order(structures))
    write_records(file, structure_records(in_turn, pool), workstation, pool.record)


def parse_structure(content: Any) -> tuple[StructureId, tuple[Element, ...]]:
    if kind_of(content) != "structure" or len(content) != 3 or type(content[2]) is not tuple:
        raise InvalidValueError("the record does not hold a structure")
    structure = structure_id(content[1])
    check_storable(structure, content[2])
    return structure, content[2]


def parse_workstation(content: Any) -> Settings:
    pairs = content[1] if type(content) is tuple and len(content) == 2 and kind_of(content) == "workstation" else None
    if type(pairs) is tuple and all(type(pair) is tuple and len(pair) == 2 and kind_of(pair) for pair in pairs):
        stored = dict(pairs)
        if len(stored) == len(pairs):
            return settings_from(stored)
    raise InvalidValueError("the record does not hold a workstation")


def kind_of(content: Any) -> str | None:
    """The string that a record's content begins with."""
    return content[0] if type(content) is tuple and content and type(content[0]) is str else None


def damage(where: str, error: PhigsError) -> PhigsError:
    """The error for a part of a file. One that is only too large is not damaged."""
    message = str(error) if str(error).startswith(where) else f"{where}: {error}"
    return LimitError(message) if isinstance(error, LimitError) else ArchiveError(message)


def read_index(file: BinaryIO, offset: int, size: int) -> Index:
    end = size - records.TRAILER_BYTES
    try:
        packed, extent = records.read_record(file, offset, end)
        index = Index.parse(Unpacker().unpack(packed))
        if index.end != offset or offset + extent.size != end:
            raise ArchiveError("it does not account for the whole file")
    except PhigsError as error:
        raise damage("the index", error) from None
    return index


def _shared_record(file: BinaryIO, index: Index, name: str) -> Packed | None:
    with at(f"the value {name}"):
        return records.read_listed(file, *index.place(index.shared[name])) if name in index.shared else None


class Reader:
    """Reads the records that an index lists, and no others. Raises `ArchiveError` for any that is not as listed."""

    def __init__(self, file: BinaryIO, index: Index) -> None:
        self.index = index
        self._file = file
        self._unpacker = Unpacker(functools.partial(_shared_record, file, index))

    @property
    def met_unknown(self) -> bool:
        return self._unpacker.met_unknown

    def packed(self, structure: StructureId) -> Record:
        """A structure's record, checked but not unpacked."""
        try:
            packed = records.read_listed(self._file, *self.index.place(self.index.rows[structure]))
            return structure, packed, self.index.calls(structure)
        except PhigsError as error:
            raise damage(place(structure), error) from None

    def packed_workstation(self) -> Packed | None:
        try:
            row = self.index.workstation
            return None if row is None else records.read_listed(self._file, *self.index.place(row))
        except PhigsError as error:
            raise damage("the workstation", error) from None

    def packed_shared(self, name: str) -> Packed | None:
        return _shared_record(self._file, self.index, name)

    def structure(self, structure: StructureId) -> tuple[Element, ...]:
        _, packed, calls = self.packed(structure)
        try:
            content = self._unpacker.unpack(packed)
        except PhigsError as error:
            raise damage(place(structure, self._unpacker.position_of_fault(packed)), error) from None
        try:
            found, elements = parse_structure(content)
            if found != structure or (calls_of(elements) if ExecuteStructure in map(type, elements) else []) != calls:
                raise ArchiveError("the record disagrees with the index")
        except PhigsError as error:
            raise damage(place(structure), error) from None
        return elements

    def structures(self, names: Sequence[StructureId]) -> dict[StructureId, tuple[Element, ...]]:
        """As `structure` for each, but quicker."""
        self._unpacker.unchecked = unchecked = bulk.Unchecked()
        found = dict(zip(names, map(self.structure, names), strict=True))
        self._unpacker.unchecked = None
        try:
            unchecked.check()
        except InvalidValueError:  # reading them one by one says where the fault is
            return dict(zip(names, map(Reader(self._file, self.index).structure, names), strict=True))
        return found

    def settings(self) -> Settings | None:
        packed = self.packed_workstation()
        try:
            return None if packed is None else parse_workstation(self._unpacker.unpack(packed))
        except PhigsError as error:
            raise damage("the workstation", error) from None

    def links(self, structure: StructureId) -> Calls:
        """What a structure executes, and where. Its record is read only if it has `ExecuteInstances`."""
        if structure in self.index.with_instances:
            return references(self.structure(structure))
        return self.index.calls(structure)

    def topology(self) -> tuple[paths.Topology, paths.Topology]:
        """Every structure's links downward, and upward."""
        if self.index.topology is None:
            topology = {structure: self.links(structure) for structure in self.index.structures}
            try:
                refuse_cycles(topology)
            except PhigsError as error:
                raise damage("the index", error) from None
            self.index.topology = topology, paths.reverse(topology)
        return self.index.topology

    def contents(self) -> Contents:
        """Cycles are left for the caller to find, since a store looks for them anyway."""
        return Contents(self.structures(self.index.structures), self.settings())
