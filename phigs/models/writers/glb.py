"""Writing GLB: a node for each execution, and one mesh for all the instances of the same geometry."""

import json
import struct
from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from phigs.errors import LimitError
from phigs.files import atomic_write
from phigs.models.colors import to_linear
from phigs.models.readers.gltf.document import BINARY_CHUNK, JSON_CHUNK, MAGIC, Json
from phigs.models.readers.gltf.materials import UNLIT, roughness_of
from phigs.models.readers.gltf.meshes import LINES, POINTS, TRIANGLES
from phigs.models.writers.sink import Execution, Piece, transformed
from traversal.geometry.transforms import IDENTITY
from traversal.values.arrays import Array, Matrix

_FLOAT, _UNSIGNED_INT = 5126, 5125
_VERTEX_BUFFER, _INDEX_BUFFER = 34962, 34963
_MODES = {1: POINTS, 2: LINES, 3: TRIANGLES}


def write(path: Path, executions: Sequence[Execution], note: Callable[[str], None], turn: Array) -> None:
    """`turn` is the 3×3 rotation that takes the world's up to y. It goes into the topmost nodes."""
    writer, world = _Writer(), np.eye(4)
    world[:3, :3] = turn
    turned = not np.array_equal(world, IDENTITY)
    tops: Json = {}
    places: dict[Execution | None, tuple[Json, Matrix]] = {None: (tops, IDENTITY)}
    for execution in executions:
        parent, frame = places[execution.parent]
        name = str(execution.structure)
        relative = None if execution.matrix is None else _relative(frame, execution.matrix)
        if relative is not None and execution.matrix is not None and _is_rigid_or_scaled(relative):
            frame = execution.matrix
        else:
            relative = IDENTITY
        node = writer.node(parent, name, world @ relative if turned and parent is tops else relative)
        places[execution] = node, frame
        writer.attach(node, frame, execution, note)
    writer.save(path, tops["children"])


def _relative(frame: Matrix, matrix: Matrix) -> Matrix:
    """Frames are made only of matrices that `_is_rigid_or_scaled`, so they have inverses."""
    return (
        IDENTITY
        if matrix is frame or (matrix == frame).all()
        else np.asarray(np.linalg.solve(frame, matrix), np.float64)
    )


def _is_rigid_or_scaled(matrix: Matrix) -> bool:
    """Whether it is a scale, a rotation and a translation, as the matrix of a node must be."""
    if matrix is IDENTITY:
        return True
    lengths = np.linalg.norm(matrix[:3, :3], axis=0)
    if not ((lengths > 1e-12) & (lengths < 1e12)).all() or abs(matrix[3] - (0, 0, 0, 1)).max() > 1e-12:
        return False
    axes = matrix[:3, :3] / lengths
    return bool(abs(axes.T @ axes - np.eye(3)).max() < 1e-6)


class _Writer:
    def __init__(self) -> None:
        self.lists: defaultdict[str, list[Json]] = defaultdict(list)
        self.data = bytearray()
        self._numbers: dict[object, int] = {}

    def node(self, parent: Json, name: str, matrix: Matrix) -> Json:
        node: Json = {"name": name}
        if matrix is not IDENTITY:
            node["matrix"] = np.vstack([matrix[:3], (0, 0, 0, 1)]).T.reshape(-1).tolist()
        parent.setdefault("children", []).append(self._add("nodes", node))
        return node

    def attach(self, node: Json, frame: Matrix, execution: Execution, note: Callable[[str], None]) -> None:
        """A node has one mesh, so what an execution draws under other matrices goes into nodes below it."""
        groups: dict[bytes, tuple[Matrix, list[Piece]]] = {}
        for matrix, piece in execution.pieces:
            relative = _relative(frame, matrix)
            if not _is_rigid_or_scaled(relative):
                note("sheared or projective transforms were built into the vertices")
                piece, relative = transformed(piece, relative), IDENTITY
            groups.setdefault(relative.tobytes(), (relative, []))[1].append(piece)
        for relative, pieces in groups.values():
            holder = node if relative is IDENTITY else self.node(node, node["name"], relative)
            holder["mesh"] = self._mesh(node["name"], tuple(pieces))

    def save(self, path: Path, tops: list[int]) -> None:
        document: Json = {"asset": {"version": "2.0", "generator": "phigs"}, "scene": 0, "scenes": [{"nodes": tops}]}
        document |= self.lists | {"buffers": [{"byteLength": len(self.data)}]}
        if any("extensions" in material for material in self.lists["materials"]):
            document["extensionsUsed"] = [UNLIT]
        text = json.dumps(document, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        length = 28 + len(text) + len(self.data)
        if length >= 2**32:
            raise LimitError(f"the model takes {length:,} bytes, and GLB holds less than 4 GiB")
        with atomic_write(path) as file:
            file.write(struct.pack("<4sIII4s", MAGIC, 2, length, len(text), JSON_CHUNK) + text)
            file.write(struct.pack("<I4s", len(self.data), BINARY_CHUNK))
            file.write(self.data)

    def _add(self, kind: str, entry: Json) -> int:
        self.lists[kind].append(entry)
        return len(self.lists[kind]) - 1

    def _once(self, key: object, make: Callable[[], int]) -> int:
        if key not in self._numbers:
            self._numbers[key] = make()
        return self._numbers[key]

    def _mesh(self, name: str, pieces: tuple[Piece, ...]) -> int:
        return self._once(
            pieces, lambda: self._add("meshes", {"name": name, "primitives": [*map(self._primitive, pieces)]})
        )

    def _primitive(self, piece: Piece) -> Json:
        attributes = {"POSITION": self._accessor(piece.vertices)}
        if piece.normals is not None:
            attributes["NORMAL"] = self._accessor(piece.normals)
        translucent = piece.material.opacity < 1
        if piece.colors is not None:
            attributes["COLOR_0"] = self._accessor(
                np.column_stack([to_linear(piece.colors[:, :3]), piece.colors[:, 3:]])
            )
            translucent |= bool((piece.colors[:, 3:] < 1).any())
        key = "material", piece.material, piece.two_sided, translucent
        return {
            "attributes": attributes,
            "indices": self._accessor(piece.indices.reshape(-1, 1)),
            "mode": _MODES[piece.indices.shape[1]],
            "material": self._once(key, lambda: self._add("materials", _material(piece, translucent))),
        }

    def _accessor(self, rows: Array) -> int:
        """Equal arrays are stored once, as they are when one structure is drawn in several colors."""
        whole = rows.dtype.kind in "iu"
        rows = rows.astype("<u4" if whole else "<f4")
        if not np.isfinite(rows).all():
            raise LimitError("a coordinate is too large for the single precision of GLB")
        data = rows.tobytes()

        def make() -> int:
            view = {"buffer": 0, "byteOffset": len(self.data), "byteLength": len(data)}
            self.data += data
            accessor = {
                "bufferView": self._add("bufferViews", view | {"target": _INDEX_BUFFER if whole else _VERTEX_BUFFER}),
                "componentType": _UNSIGNED_INT if whole else _FLOAT,
                "count": len(rows),
                "type": "SCALAR" if whole else f"VEC{rows.shape[1]}",
                "min": rows.min(axis=0).tolist(),
                "max": rows.max(axis=0).tolist(),
            }
            return self._add("accessors", accessor)

        return self._once(("accessor", rows.shape, data), make)


def _material(piece: Piece, translucent: bool) -> Json:
    material = piece.material
    entry: Json = {
        "pbrMetallicRoughness": {
            "baseColorFactor": [*to_linear(material.color).clip(0, 1).tolist(), material.opacity],
            "metallicFactor": 0.0,
            "roughnessFactor": roughness_of(material.exponent) if material.specular else 1.0,
        },
        "doubleSided": piece.two_sided,
        "alphaMode": "BLEND" if translucent else "OPAQUE",
    }
    return entry if material.lit else entry | {"extensions": {UNLIT: {}}}
