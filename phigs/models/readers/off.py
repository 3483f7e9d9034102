"""Geomview's OFF, with its COFF, NOFF and STOFF forms."""

import re

import numpy as np

from phigs.errors import ModelError
from phigs.models.model_tree import Indexed, Node, Part, spans
from phigs.models.readers.rows import COMMENT, Rows
from phigs.models.readers.source import Source
from traversal.geometry.shape import Kind
from traversal.values.arrays import Array

# The keyword is optional. The counts may follow on its line, in some collections with no space before them.
_HEADER = re.compile(r"(?P<uv>ST)?(?P<colors>C)?(?P<normals>N)?OFF\s*|(?=[0-9]+\s)", re.IGNORECASE)
_PLAIN = (0.8, 0.8, 0.8, 1.0)  # among colored faces, one with no color


def read(source: Source) -> Node:
    stripped = map(str.strip, COMMENT.sub("", source.text()).split("\n"))
    lines = [(number, text) for number, text in enumerate(stripped, 1) if text]
    if not lines:
        return Node(source.path.stem)
    number, text = lines[0]
    if (header := _HEADER.match(text)) is None:
        raise ModelError("it does not start with OFF, COFF, NOFF or the like")
    lines[:1] = [(number, text[header.end() :])] * (header.end() < len(text))
    if text[header.end() :].upper().startswith("BINARY"):
        raise ModelError("binary OFF is not supported")

    def section(start: int, count: int, what: str) -> Rows:
        if not 0 <= count <= len(lines) - start:
            raise ModelError(f"it ends before the last of its {what}")
        return Rows.of(lines[start : start + count])

    counts, _ = section(0, 1, "counts").numbers(np.int64)
    if len(counts) < 2:
        raise ModelError(f"line {lines[0][0]}: the numbers of vertices and faces must come first")
    vertex_count, face_count = counts[:2].tolist()
    start = 6 if header["normals"] else 3
    rows = section(1, vertex_count, f"{vertex_count} vertices")
    if (spare := len(lines) - 1 - vertex_count - face_count) > 0:
        source.note(f"{spare:,} lines after the {face_count:,} faces that its header counts were ignored")
    table, _ = rows.table(start, "a vertex")
    extra = table[:, start : table.shape[1] - 2 * bool(header["uv"])]
    colors = _colors(extra[:, :4], rows, np.full(len(table), start)) if extra.shape[1] >= 3 else None
    if face_count == 0:
        return Node(source.path.stem, [Part.points(table[:, :3], colors=colors)])

    faces = _faces(source, section(1 + vertex_count, face_count, f"{face_count} faces"), table[:, :3])
    faces.colors = colors
    faces.normals = Indexed(table[:, 3:6], faces.corners) if header["normals"] else None
    parts = []
    for size, part in faces.split(np.minimum(faces.sizes, 3)):
        part.kind = {1: Kind.MARKER, 2: Kind.LINE}.get(size, Kind.SURFACE)
        parts.append(part)
    return Node(source.path.stem, parts)


def _faces(source: Source, rows: Rows, vertices: Array) -> Part:
    values, lengths = rows.numbers()
    starts = np.cumsum(lengths) - lengths
    rows.require((values[starts] >= 1) & (values[starts] < lengths), "a face has fewer vertices than it says")
    sizes = values[starts].astype(np.int64)
    corners = values[spans(starts + 1, sizes)]
    known = (corners >= 0) & (corners < len(vertices)) & (corners == corners.round())
    rows.require(np.logical_and.reduceat(known, np.cumsum(sizes) - sizes), f"not among the {len(vertices)} vertices")
    part = Part(Kind.SURFACE, vertices, corners.astype(np.int64), sizes)
    spare = lengths - sizes - 1
    if (spare == 1).any():
        source.note("color map indexes were dropped")
    if (spare >= 3).any():
        given = (np.arange(4) < spare[:, None]) & (spare[:, None] >= 3)
        levels = values.take((starts + sizes + 1)[:, None] + np.arange(4), mode="clip")
        part.loop_colors = _colors(np.where(given, levels, np.nan), rows, sizes + 1)
    return part


def _colors(levels: Array, rows: Rows, first_words: Array) -> Array:
    """Integers count to 255, and other numbers to 1. In each row the color starts at its `first_words`.

    Only a level of 1 can be either, and C's "%g" writes 1.0 as an integer. So it is 1 in 255 only where the whole
    color is integers, in a file that does count past 1, and never as an alpha.
    """
    of_255 = levels >= 2
    if of_255.any():
        texts = rows.texts()
        for row in np.flatnonzero((levels[:, :3] == 1).any(axis=1)).tolist():
            of_255[row, :3] |= all(map(str.isdecimal, texts[row].split()[first_words[row] :][:3]))
    return np.where(np.isnan(levels), _PLAIN[: levels.shape[1]], np.where(of_255, levels / 255, levels).clip(0, 1))
