"""STL, binary or text. Its facet normals only repeat what the order of the vertices says, and are ignored."""

import re
from contextlib import suppress

import numpy as np

from phigs.errors import FileError, ModelError
from phigs.models.model_tree import Node, Part
from phigs.models.readers.rows import parse
from phigs.models.readers.source import Source
from traversal.values.arrays import Array

_HEADER = 84  # bytes, of which the last four count the facets
_FACET = np.dtype([("normal", "<f4", 3), ("vertices", "<f4", (3, 3)), ("spare", "<u2")])
_VALID = 0x8000  # in a facet's spare 16 bits, over three components of 5

_TEXT_START = re.compile(r"solid|facet\s", re.IGNORECASE)
_SOLID = re.compile(r"(?im)^[ \t]*solid\b(.*?)(?:$|(?=\sfacet\s+normal\s))")
_END_SOLID, _END_FACET = re.compile(r"end ?solid"), re.compile(r"end ?facet")
_LOOP = re.compile("loop" + r"\s++vertex(\s++\S++\s++\S++\s++\S++)" * 3 + r"\s++end")


def read(source: Source) -> Node:
    count = int.from_bytes(source.data[_HEADER - 4 : _HEADER], "little")
    whole = len(source.data) == _HEADER + count * _FACET.itemsize  # a binary header may start with "solid" too
    text = None if whole else _as_text(source)
    return Node(source.path.stem, [_binary(source, count)]) if text is None else _text(source, text)


def _as_text(source: Source) -> str | None:
    with suppress(FileError):
        text = source.text().rstrip("\0").strip()
        if not text or (_TEXT_START.match(text) and "\0" not in text):
            return text
    return None


def _binary(source: Source, count: int) -> Part:
    """Writers that stream leave the count at zero or stale, so the file's length has the last word."""
    data, length = source.data, _HEADER + count * _FACET.itemsize
    present, odd = divmod(len(data) - _HEADER, _FACET.itemsize)
    if present < 0 or (odd and (present < count or not count)):
        raise ModelError(f"it is neither text STL nor a whole binary one, which would have {length:,} bytes")
    if present < count or (present > count and data[length:].strip(b"\0 ")):
        taken = count if odd else present
        source.note(f"its count of facets is {count:,}, but it has room for {present:,}; {taken:,} were read")
        count = taken
    facets = np.frombuffer(data, _FACET, count, _HEADER)
    part = Part.triangles(facets["vertices"].reshape(-1, 3))
    part.loop_colors = _colors(facets["spare"], data[: _HEADER - 4])
    return part


def _colors(spare: Array, header: bytes) -> Array | None:
    """Materialise names a default color in the header; VisCAM has the bit and the order the other way round."""
    levels = (spare[:, None] >> np.array([0, 5, 10]) & 31) / 31
    marked = (spare & _VALID != 0)[:, None]
    _, materialise, default = header.partition(b"COLOR=")
    if materialise and len(default) >= 3:
        return np.asarray(np.where(marked | ~spare.any(), np.array(list(default[:3])) / 255, levels))
    return np.where(marked, levels[:, ::-1], 0.8) if marked.any() else None


def _text(source: Source, text: str) -> Node:
    unnamed, *named = _SOLID.split(text)
    solids = [("", unnamed)] * bool(unnamed.strip()) + list(zip(named[::2], named[1::2], strict=True))
    nodes = [Node(name.strip() or "solid", [_solid(source, body.lower())]) for name, body in solids]
    return Node(source.path.stem, nodes[0].parts) if len(nodes) == 1 else Node(source.path.stem, children=nodes)


def _solid(source: Source, body: str) -> Part:
    if not _END_SOLID.search(body):
        if not _END_FACET.search(body.rstrip()[-len("end facet") :]):
            raise ModelError("it ends in the middle of a solid")
        source.note('a solid has no "endsolid", so the file may have been cut short')
    body = re.sub(_END_SOLID.pattern + ".*", "", body)  # the name that follows could hold a keyword
    loops = _LOOP.findall(body)
    numbers = parse("".join(map("".join, loops)), 9 * len(loops))
    if numbers is None or body.count("vertex") != 3 * len(loops) or len(_END_FACET.findall(body)) > len(loops):
        raise ModelError("a facet does not have three vertices of three numbers")
    return Part.triangles(numbers.reshape(-1, 3))
