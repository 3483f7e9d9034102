"""Finding out what in a file is intact, without trusting any one part of it."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple

import msgpack

from phigs.archive import binary, json_form, old, records, sharing
from phigs.archive.contents import Contents, place, refuse_cycles, warn_of_unknown
from phigs.archive.forms import Source, check_name, open_source, reading, write_contents
from phigs.archive.index import Index, in_order
from phigs.archive.packing import Packed
from phigs.archive.unpacking import Unpacker
from phigs.elements import Element
from phigs.errors import ArchiveError, CycleError, InvalidValueError, PhigsError
from phigs.files import FilePath, as_path
from phigs.store.structure import references
from traversal.settings import Settings
from traversal.values.fields import StructureId, identifier

_MARKS = {records.HEADER_MARK: "header", records.RECORD_MARK: "record", records.TRAILER_MARK: "trailer"}
_ANY_MARK = re.compile(b"|".join(map(re.escape, _MARKS)))
_LONGEST_MARK = max(map(len, _MARKS))
_CHUNK_BYTES = 2**16
_NAME_BYTES = 4096

_JSON_PART = re.compile(r'(?P<structure>\{\s*"(?:id"\s*:\s*(?P<id>"(?:[^"\\\n]|\\.)*+"|-?\d+(?=\s*,))?|elements"))')
_JSON_WORKSTATION = re.compile(r'"workstation"\s*:\s*(?=\{)')


@dataclass(frozen=True)
class ArchiveReport:
    """The state of a file: the structures that are `intact`, those that are `lost`, and a line for each problem.

    If the index is lost too, `lost` has only the identifiers that can still be made out, and a problem says so.
    `absent` has those that are executed or posted but were never in the file, which is no damage. A report is
    true if it is `ok`.
    """

    intact: tuple[StructureId, ...]
    lost: tuple[StructureId, ...]
    problems: tuple[str, ...]
    absent: tuple[StructureId, ...] = ()

    @property
    def ok(self) -> bool:
        """Whether the file is sound, so that `load` reads it."""
        return not self.problems

    def __bool__(self) -> bool:
        return self.ok


def check(path: FilePath) -> ArchiveReport:
    """Verify every byte and every element of an archive in any form. Damage is reported, not raised.

    Raises `ArchiveError` for a foreign or newer file, and `FileError` if it cannot be read.

    >>> import tempfile, phigs
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     phigs.save(f"{folder}/a.phigs", phigs.Store.from_structures({"a": []}))
    ...     check(f"{folder}/a.phigs")
    ArchiveReport(intact=('a',), lost=(), problems=(), absent=())
    """
    return _survey(as_path(path))[1]


def salvage(path: FilePath, target: FilePath) -> ArchiveReport:
    """Write to `target` every intact structure of a damaged archive, and its workstation if that is intact.

    Returns the report that `check` gives. Elements that execute a lost structure are kept, so that it can be
    added again. If no structure is intact, nothing is written. Raises as `check` and `save` do, and
    `InvalidValueError` if `target` is the damaged file.
    """
    path, target = as_path(path), as_path(target, "target")
    check_name(target)
    with suppress(OSError):
        if path.samefile(target):
            raise InvalidValueError(f"{target} is the file being salvaged; write to another file")
    contents, report = _survey(path)
    if report.intact:
        write_contents(target, contents)
    return report


class _Findings:
    def __init__(self) -> None:
        self.structures: dict[StructureId, Sequence[Element]] = {}
        self.settings: Settings | None = None
        self.named: set[StructureId] = set()  # all that the file is known to have held
        self.problems: list[str] = []

    def attempt(self, read: Callable[..., Any], *arguments: Any) -> Any:
        """What `read` gives, or None and a problem."""
        try:
            return read(*arguments)
        except PhigsError as error:
            if isinstance(error, ArchiveError) and error.reason != "damaged":
                raise
            self.problems.append(str(error))
            return None

    def keep(self, structure: StructureId, elements: Sequence[Element] | None) -> None:
        self.named.add(structure)
        if structure in self.structures:
            self.problems.append(f"{place(structure)} is given twice; the first is kept")
        elif elements is not None:
            self.structures[structure] = elements

    def break_cycles(self) -> None:
        topology = {structure: references(elements) for structure, elements in self.structures.items()}
        while True:
            try:
                return refuse_cycles(topology)
            except CycleError as error:
                self.problems.append(str(error))
                del topology[error.cycle[-2]], self.structures[error.cycle[-2]]

    def without_a_list(self) -> None:
        """With nothing to say what the file held, what it executes or posts is the best guide."""
        self.problems.append("there is no list of the structures, so others may be lost that cannot be named")
        self.named.update(callee for elements in self.structures.values() for _, callee in references(elements))
        self.named.update(structure for structure, _ in (self.settings.postings if self.settings else ()))


def _survey(path: Path) -> tuple[Contents, ArchiveReport]:
    found = _Findings()
    with reading(path):
        source = open_source(path)
        with source.file:
            {"binary": _survey_binary, "json": _survey_json, "old": _survey_old}[source.form](source, found)
    found.break_cycles()
    contents = Contents(found.structures, found.settings)
    warn_of_unknown(path, contents)
    intact, lost = in_order(found.structures), in_order(found.named - found.structures.keys())
    absent = in_order((contents.absent_posted() | contents.absent_executed()) - found.named)
    return contents, ArchiveReport(tuple(intact), tuple(lost), tuple(found.problems), tuple(absent))


def _survey_old(source: Source, found: _Findings) -> None:
    (structures, found.settings), found.named, found.problems = old.survey(source.whole())
    found.structures.update(structures)


def _survey_binary(source: Source, found: _Findings) -> None:
    file, size, _ = source
    found.attempt(records.check_header, file)
    index = found.attempt(lambda: binary.read_index(file, records.read_trailer(file, size)[0], size))
    if index is None:
        return _scan(file, size, found)
    reader = binary.Reader(file, index)
    for structure in index.structures:
        found.keep(structure, found.attempt(reader.structure, structure))
    found.settings = found.attempt(reader.settings)
    for name in index.shared:
        found.attempt(reader.packed_shared, name)
    return None


class _Piece(NamedTuple):
    kind: str
    start: int
    end: int | None  # None for a record that is broken
    packed: Packed | None = None
    fault: str = ""  # how it is broken


def _pieces(file: BinaryIO, size: int) -> Iterator[_Piece]:
    """Whatever begins with a mark, but nothing from inside a record that is intact."""
    position = 0
    while position < size:
        file.seek(position)
        match = _ANY_MARK.match(file.read(_LONGEST_MARK))
        if match is None:
            file.seek(position)
            match = _ANY_MARK.search(file.read(_CHUNK_BYTES + _LONGEST_MARK))
            position += _CHUNK_BYTES if match is None else match.start()
            continue
        piece = _Piece(_MARKS[match[0]], position, None)
        if piece.kind == "record":
            try:
                packed, extent = records.read_record(file, position, size)
                piece = piece._replace(end=position + extent.size, packed=packed)
            except PhigsError as error:
                piece = piece._replace(fault=str(error))
        else:
            length = records.HEADER_BYTES if piece.kind == "header" else records.TRAILER_BYTES
            piece = piece._replace(end=position + length)
        yield piece
        position = piece.end if piece.packed and piece.end else position + 1


def _own_pieces(file: BinaryIO, size: int) -> Iterator[_Piece]:
    """Leaves out an archive that shows through a broken record, whose application data it was."""
    runs: list[list[_Piece]] = []
    for piece in _pieces(file, size):
        if not runs or runs[-1][-1].end != piece.start:
            runs.append([])
        runs[-1].append(piece)
    for run in runs:
        begins_late = run[0].kind == "header" and run is not runs[0]
        ends_early = run[-1].kind == "trailer" and run is not runs[-1] and run[0].start > 0
        if not (begins_late or ends_early):
            yield from run


def _scan(file: BinaryIO, size: int, found: _Findings) -> None:
    pieces, shared = [], {}
    for piece in _own_pieces(file, size):
        names = _make_out(piece.packed.content[:_NAME_BYTES])[1] if piece.packed else []
        if names and sharing.is_name(names[0]):
            shared[names[0]] = piece.packed
        elif piece.kind == "record":
            pieces.append(piece)
    unpacker, index, guessed = Unpacker(shared.get), None, set[StructureId]()
    for piece in pieces:
        try:
            if piece.packed is None:
                raise ArchiveError(piece.fault)
            content = unpacker.unpack(piece.packed)
            if binary.kind_of(content) == "index":
                index = Index.parse(content)
            elif binary.kind_of(content) == "workstation":
                found.settings = binary.parse_workstation(content)
            else:
                found.keep(*binary.parse_structure(content))
        except PhigsError as error:
            what, structure = _make_out(records.peek_content(file, piece.start, _NAME_BYTES))
            found.problems.append(f"{what}, at byte {piece.start:,}: {error}")
            guessed.update(name for name in structure if not sharing.is_name(name))
    if index is None:
        found.named |= guessed
        found.without_a_list()
    else:
        found.named.update(index.structures)
    if found.settings is None and (index is None or index.workstation is not None):
        found.problems.append("the workstation is lost" if index else "no workstation is left, if there was one")


def _make_out(content: bytes) -> tuple[str, list[StructureId]]:
    """What a broken record seems to have held."""
    stream = msgpack.Unpacker(max_buffer_size=_NAME_BYTES, max_map_len=0)
    stream.feed(content)
    with suppress(ValueError, msgpack.UnpackException):
        stream.read_array_header()
        kind = stream.unpack()
        if kind == "structure":
            structure = identifier(stream.unpack())
            return place(structure), [structure]
        if kind in ("workstation", "index"):
            return f"the {kind}", []
    return "a record", []


def _survey_json(source: Source, found: _Findings) -> None:
    text = found.attempt(source.text)
    if text is None:
        return
    parsed = found.attempt(json_form.parse, text)
    workstation, nodes = parsed or _json_parts(text, found)
    resolve = json_form.resolver(nodes)
    for number, node in enumerate(nodes, 1):
        structure = found.attempt(json_form.structure_name, node, number)
        if structure is not None and not sharing.is_name(structure):
            found.keep(structure, found.attempt(json_form.read_structure, structure, node, resolve))
    found.settings = found.attempt(json_form.read_settings, workstation, resolve)
    if parsed is None:
        found.without_a_list()


def _json_parts(text: str, found: _Findings) -> tuple[Any, list[Any]]:
    """The workstation and the structures that can be parsed, each by itself."""
    decoder, workstation, nodes = json_form.decoder(), None, []
    if match := _JSON_WORKSTATION.search(text):
        try:
            workstation = decoder.raw_decode(text, match.end())[0]
        except (ValueError, RecursionError):
            found.problems.append("the workstation is lost")
    position = 0
    while match := _JSON_PART.search(text, position):
        try:
            node, position = decoder.raw_decode(text, match.start())
            nodes.append(node)
        except (ValueError, RecursionError):
            position = match.end()
            with suppress(ValueError):
                if not sharing.is_name(name := identifier(json.loads(match["id"] or ""))):
                    found.named.add(name)
    return workstation, nodes
