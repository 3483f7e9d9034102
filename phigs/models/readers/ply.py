"""Stanford PLY: what its tables mean."""

import re
from collections.abc import Iterable, Iterator

import numpy as np

from phigs.errors import ModelError
from phigs.models.colors import unit_colors
from phigs.models.model_tree import Indexed, Material, Node, Part
from phigs.models.readers.images import read_texture
from phigs.models.readers.ply_tables import Table, header_of, read_tables
from phigs.models.readers.source import Source
from raster.style import WHITE
from traversal.geometry.shape import Kind, equal_loops
from traversal.values.arrays import Array

_TEXTURE_COMMENT = re.compile(r"(?im)^[ \t]*comment\s+texturefile\s+(.*\S)")
_COLOR_NAMES = (("red", "green", "blue"), ("diffuse_red", "diffuse_green", "diffuse_blue"), ("r", "g", "b"))
_UV_NAMES = (("s", "t"), ("u", "v"), ("texture_u", "texture_v"), ("texture_s", "texture_t"))
_CONSTANT_HARMONIC = 0.28209479177387814  # 1 / (2 √π)


def read(source: Source) -> Node:
    header = header_of(source.data)
    tables = read_tables(source, header) if header.strip() else {}
    return Node(source.path.stem, _parts(source, tables, header) if "vertex" in tables else [])


def image_names(header: str) -> list[str]:
    return _TEXTURE_COMMENT.findall(header)


def _parts(source: Source, tables: dict[str, Table], header: str) -> list[Part]:
    vertex = tables.pop("vertex")
    if (vertices := _stack(vertex, "xyz")) is None:
        raise ModelError("its vertices do not have x, y and z")
    colors = _colors(vertex)
    parts: list[Part] = []
    if colors is None and (harmonics := _stack(vertex, ("f_dc_0", "f_dc_1", "f_dc_2"))) is not None:
        source.note("Gaussian splats were drawn as points of their mean color")
        colors = (0.5 + _CONSTANT_HARMONIC * harmonics).clip(0, 1)
    for name, table in tables.items():
        listed = table.get("vertex_indices") or table.get("vertex_index")
        if name in ("face", "tristrips") and listed:
            loops = _indexes(listed.values), listed.sizes
            part = Part(Kind.SURFACE, vertices, *(loops if name == "face" else _unstrip(*loops)), colors=colors)
            if (normals := _stack(vertex, ("nx", "ny", "nz"))) is not None:
                part.normals = Indexed(normals, part.corners)
            face = table if name == "face" else {}
            part.loop_colors = _colors(face)
            parts += _textured(source, part, image_names(header), vertex, face)
        elif name == "edge" and (ends := _stack(table, ("vertex1", "vertex2"))) is not None:
            loops = _indexes(ends.reshape(-1)), equal_loops(len(ends), 2)
            parts.append(Part(Kind.LINE, vertices, *loops, colors=colors, loop_colors=_colors(table)))
        else:
            source.note(f"the element {name!r} was dropped")
    return parts or [Part.points(vertices, colors=colors)]


def _stack(table: Table, *choices: Iterable[str]) -> Array | None:
    """Side by side, the first of some sets of properties that the table has in full, with one value to a row."""
    for names in choices:
        columns = [table[name].values for name in names if name in table and (table[name].sizes == 1).all()]
        if len(columns) == len(list(names)):
            return np.column_stack(columns)
    return None


def _indexes(values: Array) -> Array:
    if ((whole := values.astype(np.int64)) != values).any():
        raise ModelError(f"{values[whole != values][0]} is not the number of a vertex")
    return whole


def _colors(table: Table) -> Array | None:
    if (levels := _stack(table, *_COLOR_NAMES)) is None:
        return None
    if (alpha := _stack(table, ["alpha"])) is not None and alpha.any():  # some scanners fill it with zeros
        return np.column_stack([_fractions(levels), _fractions(alpha)])
    return _fractions(levels)


def _fractions(levels: Array) -> Array:
    full = {"u1": 255, "u2": 65535}.get(levels.dtype.str[1:])
    return levels / full if full else unit_colors(levels)


def _unstrip(corners: Array, sizes: Array) -> tuple[Array, Array]:
    """Triangles from strips, which end with their row or at -1."""
    corners = np.insert(corners, np.cumsum(sizes), -1)
    place = np.arange(len(corners))
    odd = (place - np.maximum.accumulate(np.where(corners < 0, place, -1)))[:-2] % 2 == 0
    triangles = np.column_stack([corners[:-2], corners[1:-1], corners[2:]])
    triangles[odd] = triangles[odd, ::-1]
    triangles = triangles[(triangles >= 0).all(axis=1)]
    return triangles.reshape(-1), equal_loops(len(triangles), 3)


def _textured(source: Source, part: Part, images: list[str], vertex: Table, face: Table) -> Iterator[Part]:
    """A part for each image, which MeshLab chooses for a face by its `texnumber`."""
    if images and "texcoord" in face and np.array_equal(face["texcoord"].sizes, 2 * part.sizes):
        part.uv = Indexed(face["texcoord"].values.reshape(-1, 2), np.arange(len(part.corners)))
    elif images and (uv := _stack(vertex, *_UV_NAMES)) is not None:
        part.uv = Indexed(uv, part.corners)
    else:
        source.note("the texture {} was dropped for want of coordinates", images)
        yield part
        return
    numbers = _stack(face, ["texnumber"])
    for number, faces in part.split(np.zeros(len(part.sizes), int) if numbers is None else _indexes(numbers[:, 0])):
        if 0 <= number < len(images):
            texture = read_texture(source, images[number], source.find(images[number]))
            faces.material = Material(WHITE, texture=texture) if texture else None
        yield faces
