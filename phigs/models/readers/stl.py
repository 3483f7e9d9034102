"""STL, binary or text, through trimesh."""

import io
import re
from typing import Any

import numpy as np

from phigs.errors import ModelError
from phigs.models.model_tree import Node, Part
from phigs.models.readers.source import Source, malformed
from traversal.geometry.shape import Kind, equal_loops
from traversal.values.arrays import Array

_HEADER, _FACET = 84, 50  # bytes
_VALID = 0x8000  # in a facet's spare 16 bits, over three components of 5


def read(source: Source) -> Node:
    from trimesh.exchange import stl

    data = source.data
    count = int.from_bytes(data[_HEADER - 4 : _HEADER], "little")
    length = _HEADER + count * _FACET
    if len(data) == length or (len(data) > length and count):  # in text, the count would read as 150 million or more
        solids = [stl.load_stl_binary(io.BytesIO(data[:length]))]
        return Node(source.path.stem, [_part(solid, data[:_HEADER]) for solid in solids if "faces" in solid])

    text = source.text().strip()
    if not text:
        return Node(source.path.stem)
    if text[:5].lower() != "solid" or "\0" in text:
        raise ModelError(f"it is neither text STL nor a whole binary one, which would have {length:,} bytes")
    nodes = []
    # The names are set aside, since trimesh would take a "vertex" or "solid" in one for the keyword.
    _, *pieces = re.split(r"(?im)^[ \t]*solid\b(.*)", text)
    for name, rest in zip(pieces[::2], pieces[1::2], strict=True):
        body, end, _ = rest.lower().partition("endsolid")
        if not end and not body.rstrip().endswith("endfacet"):
            raise ModelError("it ends in the middle of a solid")
        if not end:
            source.note('a solid has no "endsolid", so the file may have been cut short')
        with malformed("a facet"):
            solid = stl.load_stl_ascii(io.BytesIO(f"solid\n{body}endsolid".encode()))
        if len(solid.get("vertices", ())) != 3 * body.count("endfacet"):
            raise ModelError("a facet does not have three vertices of three numbers")
        nodes.append(Node(name.strip() or "solid", [_part(solid, b"")] if "faces" in solid else []))
    return Node(source.path.stem, nodes[0].parts) if len(nodes) == 1 else Node(source.path.stem, children=nodes)


def _part(solid: dict[str, Any], header: bytes) -> Part:
    """The file's facet normals only repeat what the order of the vertices says, and would make curves faceted."""
    part = Part(Kind.SURFACE, solid["vertices"], solid["faces"].reshape(-1), equal_loops(len(solid["faces"]), 3))
    if header:
        part.loop_colors = _colors(solid["face_attributes"]["stl"], header)
    return part


def _colors(spare: Array, header: bytes) -> Array | None:
    """Materialise names a default color in the header; VisCAM has the bit and the order the other way round."""
    levels = (spare[:, None] >> np.array([0, 5, 10]) & 31) / 31
    marked = (spare & _VALID != 0)[:, None]
    _, materialise, default = header[:80].partition(b"COLOR=")
    if materialise and len(default) >= 3:
        return np.asarray(np.where(marked | ~spare.any(), np.array(list(default[:3])) / 255, levels))
    return np.where(marked, levels[:, ::-1], 0.8) if marked.any() else None
