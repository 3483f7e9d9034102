"""The container of PLY: a header that lays out tables, and their rows as text or bytes."""

import re
from typing import NamedTuple, TypeAlias

import numpy as np

from phigs.errors import ModelError
from phigs.files import decode_text
from phigs.models.model_tree import spans
from phigs.models.readers.rows import Rows
from phigs.models.readers.source import Source, malformed
from traversal.geometry.shape import equal_loops
from traversal.values.arrays import Array

_HEADER_END = re.compile(rb"[\r\n][ \t]*end_header[ \t]*(\r\n|\n|\r)", re.IGNORECASE)
_TEXT_HEADER_END = re.compile(r"(?im)^[ \t]*end_header\b")
_FORMAT = re.compile(r"(?im)^[ \t]*format[ \t]+(\S+)")
_TEXT_COMMENT = re.compile(r"(?im)^[ \t]*comment\b.*")
_BYTE_ORDERS = {"binary_little_endian": "<", "binary_big_endian": ">"}
_TYPES = {"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4", "float": "f4"}
_TYPES |= {"double": "f8"} | {f"float{8 * size}": f"f{size}" for size in (2, 4, 8)}
_TYPES |= {f"{name}{8 * size}": f"{name[0]}{size}" for name in ("int", "uint") for size in (1, 2, 4, 8)}
_CUT_SHORT = "it ends before the last of the rows that its header counts"


class Column(NamedTuple):
    """A property of every row: its values end to end, and how many each row has."""

    values: Array
    sizes: Array


class _Property(NamedTuple):
    item: np.dtype
    length: np.dtype | None  # if it is a list


class _Layout(NamedTuple):
    rows: int
    properties: dict[str, _Property]


Table: TypeAlias = dict[str, Column]


def header_of(data: bytes) -> str:
    end = _HEADER_END.search(data)
    return _TEXT_HEADER_END.split(decode_text(data[: end.end()] if end else data), 1)[0]


def read_tables(source: Source, header: str) -> dict[str, Table]:
    """The table of each element that has rows."""
    encoding = _FORMAT.search(header)
    if header.lstrip()[:3].lower() != "ply" or not encoding:
        raise ModelError("it does not have a PLY header")
    with malformed("the PLY header"):
        order = "=" if encoding[1].lower() == "ascii" else _BYTE_ORDERS[encoding[1].lower()]
        layouts = _layouts(header, order)
    with malformed("the PLY data"):
        if order == "=":
            return _text_tables(source, layouts, header)
        if (header_end := _HEADER_END.search(source.data)) is None:
            raise ModelError(_CUT_SHORT)
        tables, end = _tables(_Body(np.frombuffer(source.data, np.uint8)), layouts, header_end.end())
        if source.data[end:].strip(b"\0\r\n "):
            source.note(f"{len(source.data) - end:,} bytes after the rows that its header counts were ignored")
        return tables


def _layouts(header: str, order: str) -> dict[str, _Layout]:
    layouts: dict[str, _Layout] = {}
    for keyword, *words in filter(None, map(str.split, header.lower().split("\n"))):
        if keyword == "element":
            layouts[words[0]] = _Layout(int(words[1]), {})
        elif keyword == "property":
            if not layouts or len(words) != (4 if "list" in words[:1] else 2):
                raise ModelError(f"its header has the malformed line {' '.join([keyword, *words])!r}")
            *length, item = (np.dtype(order + _TYPES[word]) for word in words[:-1] if word != "list")
            properties = layouts[[*layouts][-1]].properties
            name = words[-1] if words[-1] not in properties else f"{words[-1]} {len(properties)}"
            properties[name] = _Property(item, length[0] if length else None)
    return {name: layout for name, layout in layouts.items() if layout.rows > 0 and layout.properties}


class _Body:
    """The rows of all the tables: the bytes of a binary file, or the numbers of a text one."""

    def __init__(self, cells: Array) -> None:
        self.cells, self.binary = cells, cells.dtype == np.uint8

    def width(self, dtype: np.dtype) -> int:
        return dtype.itemsize if self.binary else 1

    def view(self, dtype: np.dtype) -> Array:
        """The value of this type that would start at each cell."""
        if not self.binary:
            return self.cells
        return np.ndarray(max(len(self.cells) - dtype.itemsize + 1, 0), dtype, self.cells, strides=(1,))

    def take(self, places: Array, dtype: np.dtype) -> Array:
        values: Array = self.view(dtype)[places]
        if self.binary:
            return values.astype(dtype.newbyteorder("="), copy=False)
        # Text keeps all its digits. An integer keeps its type, which says what a color counts to, if it fits.
        return whole if dtype.kind != "f" and ((whole := values.astype(dtype)) == values).all() else values


def _text_tables(source: Source, layouts: dict[str, _Layout], header: str) -> dict[str, Table]:
    """A row is a line, and may have words to spare. Failing that, line breaks mean nothing."""
    *_, text = _TEXT_HEADER_END.split(source.text(), 1)
    text = (_TEXT_COMMENT.sub("", text) if "comment" in text else text) + "\n"
    values, sizes = Rows(text, np.arange(text.count("\n")) + header.count("\n") + 1).numbers()
    body, sizes = _Body(values), sizes[sizes > 0]
    if len(sizes) == sum(layout.rows for layout in layouts.values()):
        tables, ends, first = {}, np.cumsum(sizes), 0
        for name, layout in layouts.items():
            lines = slice(first, first := first + layout.rows)
            if (found := _columns(body, layout, (ends - sizes)[lines], ends[lines])) is None:
                break
            tables[name] = found[0]
            source.note(
                "values of {} that its header does not name were ignored",
                [name] * (found[1] < ends[lines]).any().item(),
            )
        else:
            return tables
    tables, end = _tables(body, layouts, 0)
    if end < len(values):
        source.note(f"{len(values) - end:,} numbers after the rows that its header counts were ignored")
    return tables


def _tables(body: _Body, layouts: dict[str, _Layout], start: int) -> tuple[dict[str, Table], int]:
    """The tables of rows that follow one another, and where they end."""
    tables, size = {}, len(body.cells)
    for name, layout in layouts.items():
        if layout.rows > size - start:
            raise ModelError(_CUT_SHORT)
        # Nearly always every row is as long as the first. If not, each must be measured to find the next.
        step = _row_starts(body, layout._replace(rows=2), start)[1] - start
        starts = start + step * np.arange(layout.rows)
        found = _columns(body, layout, starts, np.minimum(starts + step, size))
        if found is None or (found[1] != starts + step).any():
            found = _columns(body, layout, np.array(_row_starts(body, layout, start)), size)
        if found is None:
            raise ModelError(_CUT_SHORT)
        tables[name], start = found[0], int(found[1][-1])
    return tables, start


def _row_starts(body: _Body, layout: _Layout, place: int) -> list[int]:
    steps = [
        (body.width(item), None, 0) if length is None else (body.width(length), body.view(length), body.width(item))
        for item, length in layout.properties.values()
    ]
    starts = [place]
    for _ in range(layout.rows - 1):
        for width, lengths, item_width in steps:
            if place + width > len(body.cells):
                raise ModelError(_CUT_SHORT)
            place += width if lengths is None else width + item_width * max(int(lengths[place]), 0)
        starts.append(place)
    return starts


def _columns(body: _Body, layout: _Layout, places: Array, limits: Array | int) -> tuple[Table, Array] | None:
    """The table of the rows that start at `places`, and where each ends. None if one passes its limit."""
    table = {}
    for name, (item, length) in layout.properties.items():
        first = item if length is None else length
        if (places + body.width(first) > limits).any():
            return None
        values, places = body.take(places, first), places + body.width(first)
        if length is None:
            table[name] = Column(values, equal_loops(layout.rows, 1))
            continue
        sizes, width = values.astype(np.int64), body.width(item)
        if ((sizes != values) | (sizes < 0) | (sizes > (limits - places) // width)).any():
            return None
        offsets = spans(np.zeros_like(sizes), sizes) * width
        table[name], places = Column(body.take(np.repeat(places, sizes) + offsets, item), sizes), places + sizes * width
    return table, places
