"""Reading and writing the JSON form, which has an element on each line."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import Any, BinaryIO

import numpy as np

from phigs.archive import limits, records, sharing
from phigs.archive.binary import at, damage
from phigs.archive.contents import (
    Contents,
    Structures,
    check_storable,
    place,
    settings_from,
    stored_settings,
)
from phigs.archive.index import in_order
from phigs.archive.json_values import Members, Resolve, array_as_bytes, from_json, to_json
from phigs.archive.packing import Pool
from phigs.archive.values import DEFINITION
from phigs.elements import Element
from phigs.errors import ArchiveError, InvalidValueError, PhigsError
from traversal.settings import Settings
from traversal.values import fields
from traversal.values.fields import StructureId

FORMAT = "PHIGS archive"

_LONGEST_ELEMENT = 600  # room for a matrix; a longer element has a line for each row, so that its edits diff well
_LONGEST_SETTING = 100
_INDENT = "  "

_dumps = json.JSONEncoder(ensure_ascii=False, allow_nan=False, check_circular=False).encode
_TOKENS = re.compile(r'"(?:[^"\\\n]|\\.)*+"|[][{},]|-?\d+')


def write(file: BinaryIO, contents: Contents) -> None:
    size = 0
    for text in _pieces(contents):
        size += file.write(text.encode())
        limits.check_size("the JSON form", size, limits.JSON_BYTES)


def _pieces(contents: Contents) -> Iterator[str]:
    (structures, settings), pool = contents, Pool()
    yield f'{{\n  "format": "{FORMAT}",\n  "version": {records.VERSION},\n'
    if settings is not None:
        with at("the workstation"):
            stored = {name: to_json(value, pool.share) for name, value in stored_settings(settings).items()}
        lines = [f"{_dumps(name)}: {_layout(node, 2, _LONGEST_SETTING)}" for name, node in stored.items()]
        yield f'  "workstation": {_block("{", lines, "}", 1)},\n'
    yield '  "structures": ['
    for count, (structure, lines) in enumerate(_records(structures, pool)):
        yield f'{"," if count else ""}\n    {{"id": {_dumps(structure)}, "elements": {_block("[", lines, "]", 2)}}}'
    yield "\n  ]\n}\n"


def _records(structures: Structures, pool: Pool) -> Iterator[tuple[StructureId, list[str]]]:
    """The structures, and then the shared values, each with a line for each element."""
    for structure in in_order(structures):
        yield structure, _element_lines(structure, structures[structure], pool)
    for name, value in sorted(pool.values.items()):
        node = array_as_bytes(value) if type(value) is np.ndarray else to_json(value, pool.share_array)
        yield name, [_layout({DEFINITION: [node]}, 3, _LONGEST_ELEMENT)]


def _element_lines(structure: StructureId, elements: Sequence[Element], pool: Pool) -> list[str]:
    sharing.refuse_name(structure)
    lines: list[str] = []
    try:
        lines.extend(_layout(to_json(element, pool.share), 3, _LONGEST_ELEMENT) for element in elements)
    except PhigsError:
        with at(place(structure, len(lines) + 1)):
            raise
    return lines


def _block(start: str, lines: Iterable[str], end: str, depth: int) -> str:
    inside = ",".join(f"\n{_INDENT * (depth + 1)}{line}" for line in lines)
    return f"{start}{inside}\n{_INDENT * depth}{end}" if inside else start + end


def _layout(node: Any, depth: int, width: int) -> str:
    """On one line if that is short, and otherwise a line for each member."""
    line = _dumps(node)
    if len(line) <= width or type(node) not in (list, dict):
        return line
    if type(node) is list:
        if type(node[0]) not in (list, dict):  # a row of numbers, or a table's index and entry
            return line
        return _block("[", (_layout(item, depth + 1, width) for item in node), "]", depth)
    if len(node) == 1:
        return "".join(f"{{{_dumps(name)}: {_layout(part, depth, width)}}}" for name, part in node.items())
    members = (f"{_dumps(name)}: {_layout(part, depth + 1, width)}" for name, part in node.items())
    return _block("{", members, "}", depth)


def decoder() -> json.JSONDecoder:
    return json.JSONDecoder(object_pairs_hook=Members, parse_int=_integer)


def _integer(digits: str) -> int | float:
    """Python refuses to parse the very longest, with no word of where they are; as floats, a field refuses them."""
    return int(digits) if len(digits) < 40 else float(digits)


def parse(text: str) -> tuple[Any, list[Any]]:
    """The workstation and the structures, as parsed. Raises `ArchiveError`."""
    try:
        root = decoder().decode(text)
    except (json.JSONDecodeError, RecursionError) as error:
        if FORMAT not in text and not f'{{"format":"{FORMAT}"'.startswith("".join(text[:200].split())[:16]):
            raise ArchiveError("it is neither the binary form nor the JSON form of one", reason="foreign") from None
        raise _syntax_error(text, error) from None
    if type(root) is not Members or ("format", FORMAT) not in root:
        raise ArchiveError(f'it is JSON, but lacks "format": "{FORMAT}"', reason="foreign")
    version = dict(root).get("version")
    if type(version) is not int or version < 1:
        raise ArchiveError(f'"version" {fields.refuse(str(records.VERSION), version)}')
    if version > records.VERSION:
        raise records.newer(version)
    try:
        members = _members(root, ("format", "version", "structures"), "workstation")
        if type(members["structures"]) is not list:
            raise InvalidValueError('"structures" must be a list')
    except PhigsError as error:
        raise damage("the top level", error) from None
    return members.get("workstation"), members["structures"]


def _syntax_error(text: str, error: json.JSONDecodeError | RecursionError) -> ArchiveError:
    if not isinstance(error, json.JSONDecodeError):
        return ArchiveError("its brackets are nested too deeply")
    reason = error.msg.removesuffix(" at").removesuffix(" starting")
    if error.pos >= len(text.rstrip()):
        reason = "it is cut short"
    where = f"{_locate(text, error.pos)}line {error.lineno}, column {error.colno}"
    return ArchiveError(f"{where}: {reason[:1].lower()}{reason[1:]}")


def _locate(text: str, end: int) -> str:
    """The structure and element that `text[:end]` stops in, which the parser does not tell."""
    keys: list[str] = []  # the token before each bracket that is still open
    previous, structure, position = "", None, 0
    for match in _TOKENS.finditer(text, 0, end):
        token = match[0]
        if token in "[{":
            keys.append(previous)
            if len(keys) in (3, 4):
                structure, position = (None, 0) if len(keys) == 3 else (structure, 1)
        elif token in "]}":
            del keys[-1:]
        elif token == ",":
            position += len(keys) == 4
        elif len(keys) == 3 and previous == '"id"':
            with suppress(ValueError):
                structure = json.loads(token)
        previous = token
    if keys[1:2] != ['"structures"'] or len(keys) < 3 or structure is None:
        return "the workstation, " * (keys[1:2] == ['"workstation"'])
    return f"{place(structure, position if len(keys) > 3 else None)}, "


def _members(node: Any, required: tuple[str, ...], *optional: str) -> dict[str, Any]:
    if type(node) is not Members:
        raise fields.refuse("an object", node)
    members = node.as_dict()
    for name in members:
        if name not in required + optional:
            raise InvalidValueError(f"{name!r} is not one of {', '.join(map(repr, required + optional))}")
    for name in required:
        if name not in members:
            raise InvalidValueError(f"{name!r} is missing")
    return members


def structure_name(node: Any, number: int) -> StructureId:
    """The identifier of the `number`th structure in the file."""
    try:
        if type(node) is not Members or "id" not in dict(node):
            raise fields.refuse('an object with "id" and "elements"', node)
        return fields.checked('"id"', fields.identifier, dict(node)["id"])
    except PhigsError as error:
        raise damage(f'item {number} of "structures"', error) from None


def resolver(nodes: list[Any]) -> Resolve:
    """Finds the shared values among the parsed items of "structures"."""
    shared = {name: node for node in nodes if type(node) is Members and sharing.is_name(name := dict(node).get("id"))}
    values = sharing.Resolver()

    def resolve(fields: Any) -> Any:
        return values.resolve(
            fields, lambda name: read_structure(name, shared[name], resolve) if name in shared else None
        )

    return resolve


def read_structure(structure: StructureId, node: Any, resolve: Resolve) -> list[Element]:
    elements: list[Element] = []
    position = None
    try:
        nodes = _members(node, ("id", "elements"))["elements"]
        if type(nodes) is not list:
            raise InvalidValueError('"elements" must be a list')
        for position, element in enumerate(nodes, 1):  # noqa: B007
            elements.append(_read_value(element, resolve))
        position = None
        check_storable(structure, elements)
    except PhigsError as error:
        raise damage(place(structure, position), error) from None
    return elements


def read_settings(node: Any, resolve: Resolve) -> Settings | None:
    try:
        if node is not None and type(node) is not Members:
            raise fields.refuse("an object", node)
        stored = {}
        for name, part in ({} if node is None else node.as_dict()).items():
            with at(ascii(name).strip("'")):
                stored[name] = _read_value(part, resolve)
        return None if node is None else settings_from(stored)
    except PhigsError as error:
        raise damage("the workstation", error) from None


def _read_value(node: Any, resolve: Resolve) -> Any:
    try:
        return from_json(node, resolve)
    except RecursionError:
        raise InvalidValueError("its brackets are nested too deeply") from None


def read(text: str) -> Contents:
    workstation, nodes = parse(text)
    structures: dict[StructureId, list[Element]] = {}
    resolve = resolver(nodes)
    for number, node in enumerate(nodes, 1):
        structure = structure_name(node, number)
        if structure in structures:
            raise ArchiveError(f"{place(structure)} is given twice")
        if not sharing.is_name(structure):
            structures[structure] = read_structure(structure, node, resolve)
    contents = Contents({name: structures[name] for name in in_order(structures)}, read_settings(workstation, resolve))
    contents.refuse_cycles()
    return contents
