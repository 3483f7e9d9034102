"""Stanford PLY, binary or text, through trimesh."""

import io
import re
from collections.abc import Iterable
from typing import Any, Literal, NamedTuple

import numpy as np

from phigs.errors import ModelError
from phigs.files import decode_text
from phigs.models.model_tree import Indexed, Material, Node, Part, unit_colors
from phigs.models.readers.images import read_image
from phigs.models.readers.source import Source, malformed
from traversal.geometry.shape import Kind, equal_loops
from traversal.values.arrays import Array

_BINARY_HEADER = re.compile(rb"\s*ply\s.*?format\s+binary.*?^end_header[ \t]*(\r\n|\n|\r)", re.DOTALL | re.MULTILINE)
_TYPES = {"char": "i1", "uchar": "u1", "short": "i2", "ushort": "u2", "int": "i4", "uint": "u4", "float": "f4"}
_CUT_SHORT = "it ends before the last of the rows that its header counts"
_UV_NAMES = (("s", "t"), ("u", "v"), ("texture_u", "texture_v"))


class Column(NamedTuple):
    """A property of every row: its values end to end, and how many each row has."""

    values: Array
    sizes: Array


class Layout(NamedTuple):
    rows: int
    properties: dict[str, list[str]]  # the type, or for a list those of its length and its items


Table = dict[str, Column]


def read(source: Source) -> Node:
    if binary := _BINARY_HEADER.match(source.data):
        header, body = decode_text(binary[0]), source.data[binary.end() :]
    elif text := source.text().strip():
        header, end, rest = text.partition("\nend_header")
        if header[:3].lower() != "ply" or not end:
            raise ModelError("it does not have a PLY header")
        body = "\n".join(filter(str.strip, rest.split("\n"))).encode()
    else:
        return Node(source.path.stem)
    with malformed("the PLY header"):
        layouts = _layouts(header)
    encoding = "ascii" if not binary else "binary_big_endian" if "big_endian" in header else "binary_little_endian"
    with malformed("the PLY data"):
        tables = _tables(layouts, encoding, body) if "vertex" in layouts else {}
        return Node(source.path.stem, _parts(source, tables, header) if tables else [])


def _layouts(header: str) -> dict[str, Layout]:
    layouts: dict[str, Layout] = {}
    for keyword, *words in filter(None, map(str.split, header.lower().split("\n"))):
        if keyword == "element":
            layouts[words[0]] = Layout(int(words[1]), {})
        elif keyword == "property":
            if not layouts or len(words) != (4 if "list" in words[:1] else 2):
                raise ModelError(f"its header has the malformed line {' '.join([keyword, *words])!r}")
            layouts[[*layouts][-1]].properties[words[-1]] = [word for word in words[:-1] if word != "list"]
    return {name: layout for name, layout in layouts.items() if layout.rows > 0}


def _tables(layouts: dict[str, Layout], encoding: str, body: bytes) -> dict[str, Table]:
    from trimesh.exchange.ply import load_ply

    rows = sum(layout.rows for layout in layouts.values())
    if rows > len(body) or (encoding == "ascii" and not _reaches(body, rows, [*layouts.values()][-1])):
        raise ModelError(_CUT_SHORT)
    # Under other names, trimesh parses the elements but does not go on to cut polygons into fans.
    lines = ["ply", f"format {encoding} 1.0"]
    for name, layout in layouts.items():
        lines.append(f"element _{name} {layout.rows}")
        lines += [f"property {'list ' * (len(t) > 1)}{' '.join(t)} {key}" for key, t in layout.properties.items()]
    try:
        raw = load_ply(io.BytesIO("\n".join([*lines, "end_header\n"]).encode() + body))["metadata"]["_ply_raw"]
        return {
            name: {key: _column(raw[f"_{name}"]["data"][key], layout.rows) for key in layout.properties}
            for name, layout in layouts.items()
        }
    except ValueError:
        if encoding == "ascii":
            raise
    return _uneven_tables(layouts, "big" if "big" in encoding else "little", body)


def _reaches(text: bytes, rows: int, last: Layout) -> bool:
    """Whether the last row is all there. trimesh would take what is left of it for a shorter list."""
    words = b"".join(text.split(b"\n")[rows - 1 : rows]).split()
    needed = 0
    for types in last.properties.values():
        needed += 1 + (int(words[needed]) if len(types) > 1 and needed < len(words) else 0)
    return needed <= len(words)


def _column(data: Array, rows: int) -> Column:
    if data.dtype == object:
        return Column(np.concatenate(list(data)), np.array([len(row) for row in data]))
    if data.dtype.names:
        lengths, data = data["f0"], data["f1"]
        if (lengths != lengths[0]).any():
            raise ValueError("lists differ in length")
    return Column(data.reshape(-1), equal_loops(rows, data.size // rows))


def _uneven_tables(layouts: dict[str, Layout], order: Literal["big", "little"], body: bytes) -> dict[str, Table]:
    """Binary data whose lists differ in length, as a mix of triangles and quadrilaterals does. trimesh refuses it."""
    stream = io.BytesIO(body)

    def take(size: int) -> bytes:
        if size > len(body) or len(data := stream.read(size)) != size:
            raise ModelError(_CUT_SHORT)
        return data

    tables = {}
    for name, (rows, properties) in layouts.items():
        types = {key: [np.dtype(_TYPES.get(t, t)).newbyteorder(order) for t in ts] for key, ts in properties.items()}
        if all(len(dtypes) == 1 for dtypes in types.values()):
            record = np.dtype([(key, dtype) for key, (dtype,) in types.items()])
            records = np.frombuffer(take(rows * record.itemsize), record)
            tables[name] = {key: _column(records[key], rows) for key in types}
            continue
        chunks: dict[str, list[bytes]] = {key: [] for key in types}
        for _ in range(rows):
            for key, (*length, item) in types.items():
                count = int.from_bytes(take(length[0].itemsize), order) if length else 1
                chunks[key].append(take(count * item.itemsize))
        tables[name] = {
            key: Column(np.frombuffer(b"".join(chunks[key]), item), np.array([*map(len, chunks[key])]) // item.itemsize)
            for key, (*_, item) in types.items()
        }
    return tables


def _stack(table: Table, names: Iterable[str]) -> Any:
    """Several properties side by side, or None if one is missing."""
    columns = [table.get(name) for name in names]
    return np.column_stack([column.values for column in columns if column]) if all(columns) else None


def _colors(table: Table) -> Array | None:
    for prefix in ("", "diffuse_"):
        if (levels := _stack(table, [prefix + name for name in ("red", "green", "blue")])) is not None:
            if "alpha" in table and table["alpha"].values.any():  # some scanners fill it with zeros
                levels = np.column_stack([levels, table["alpha"].values])
            full = {"u1": 255, "u2": 65535}.get(levels.dtype.str[1:])
            return levels / full if full else unit_colors(levels)
    return None


def _parts(source: Source, tables: dict[str, Table], header: str) -> list[Part]:
    vertex = tables.pop("vertex")
    if (vertices := _stack(vertex, "xyz")) is None:
        raise ModelError("its vertices do not have x, y and z")
    colors, parts = _colors(vertex), []
    for name, table in tables.items():
        listed = table.get("vertex_indices") or table.get("vertex_index")
        if name in ("face", "tristrips") and listed:
            corners, sizes = listed.values.astype(np.int64), listed.sizes
            part = Part(Kind.SURFACE, vertices, *(_unstrip(corners, sizes) if name != "face" else (corners, sizes)))
            if (normals := _stack(vertex, ("nx", "ny", "nz"))) is not None:
                part.normals = Indexed(normals, part.corners)
            _add_texture(source, part, header, vertex, table)
        elif name == "edge" and (ends := _stack(table, ("vertex1", "vertex2"))) is not None:
            part = Part(Kind.LINE, vertices, ends.reshape(-1).astype(np.int64), equal_loops(len(ends), 2))
        else:
            source.note(f"the element {name!r} was dropped")
            continue
        part.colors, part.loop_colors = colors, None if name == "tristrips" else _colors(table)
        parts.append(part)
    return parts or [Part.points(vertices, colors=colors)]


def _unstrip(corners: Array, sizes: Array) -> tuple[Array, Array]:
    """Triangles from strips, which end with their row or at -1."""
    corners = np.insert(corners, np.cumsum(sizes), -1)
    place = np.arange(len(corners))
    odd = (place - np.maximum.accumulate(np.where(corners < 0, place, -1)))[:-2] % 2 == 0
    triangles = np.column_stack([corners[:-2], corners[1:-1], corners[2:]])
    triangles[odd] = triangles[odd, ::-1]
    triangles = triangles[(triangles >= 0).all(axis=1)]
    return triangles.reshape(-1), equal_loops(len(triangles), 3)


def _add_texture(source: Source, part: Part, header: str, vertex: Table, face: Table) -> None:
    names = re.findall(r"(?im)^comment\s+texturefile\s+(.*\S)", header)
    if len(names) > 1:
        source.note("its textures were dropped, since there are several")
    if len(names) != 1 or (texture := read_image(source, names[0], source.find(names[0]))) is None:
        return
    if "texcoord" in face and len(face["texcoord"].values) == 2 * len(part.corners):
        rows, numbers = face["texcoord"].values.reshape(-1, 2), np.arange(len(part.corners))
    elif found := [uv for pair in _UV_NAMES if (uv := _stack(vertex, pair)) is not None]:
        rows, numbers = found[0], part.corners
    else:
        source.note("a texture with no coordinates was dropped")
        return
    part.uv, part.material = Indexed(rows * (1, -1) + (0, 1), numbers), Material((1.0, 1.0, 1.0), texture=texture)
