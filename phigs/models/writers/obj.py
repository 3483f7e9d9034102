"""Writing OBJ and its material file: an object for each execution that draws, in world coordinates."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np

from phigs.errors import LimitError
from phigs.files import atomic_write
from phigs.models.model_tree import Material
from phigs.models.writers.sink import Execution, Piece, transformed
from traversal.values.arrays import Array

_CHUNK = 1 << 14  # rows formatted at a time
_KEYWORDS = {1: "p", 2: "l", 3: "f"}


def material_file(path: Path) -> Path:
    return path.with_name(f"{_word(path.stem)}.mtl")


def write(path: Path, executions: Sequence[Execution], note: Callable[[str], None]) -> None:
    library = material_file(path)
    materials: dict[Material, str] = {}
    repeats: Counter[str] = Counter()
    written = np.ones(2, np.int64)  # the next vertex and the next normal
    drawing = [execution for execution in executions if execution.pieces]
    if len({execution.structure for execution in drawing}) < len(drawing):
        note("OBJ has no hierarchy, so each instance was written out in world coordinates")
    with atomic_write(path) as file:
        file.write(f"mtllib {library.name}\n".encode(errors="surrogateescape"))
        for execution in drawing:
            name = wanted = _word(str(execution.structure))
            while repeats[name]:
                repeats[wanted] += 1
                name = f"{wanted}.{repeats[wanted]}"
            repeats[name] = 1
            file.write(f"o {name}\n".encode())
            for matrix, piece in execution.pieces:
                if piece.colors is not None and (piece.colors[:, 3:] < 1).any():
                    note("the alpha of vertex colors was dropped")
                file.write(f"usemtl {materials.setdefault(piece.material, f'material{len(materials) + 1}')}\n".encode())
                written += _write_piece(file, transformed(piece, matrix), *written)
        with atomic_write(library) as companion:
            companion.write("\n".join(_definition(*item) for item in materials.items()).encode())


def _word(name: str) -> str:
    """Other readers split a name at a space, and take "#" for a comment and a last backslash for more to come."""
    return re.sub(r"[\s#\\]", "_", "".join(letter if letter.isprintable() else "_" for letter in name)) or "_"


def _write_piece(file: BinaryIO, piece: Piece, next_vertex: int, next_normal: int) -> tuple[int, int]:
    if not np.isfinite(piece.vertices).all():
        raise LimitError("a transform takes a vertex to infinity")
    columns = piece.vertices if piece.colors is None else np.column_stack([piece.vertices, piece.colors[:, :3]])
    # Vertices that were split for their normals are joined again, so that a closed surface stays closed.
    vertices, vertex = np.unique(columns + 0.0, axis=0, return_inverse=True)
    reach, size = abs(piece.vertices).max(), np.ptp(piece.vertices, axis=0).max()
    position = " %.9g" if reach < 100 * size else " %.17g"
    _write_rows(file, "v" + position * 3 + " %.6g" * (columns.shape[1] - 3), vertices)
    references, width = vertex.reshape(-1)[piece.indices] + next_vertex, piece.indices.shape[1]
    if piece.normals is None:
        _write_rows(file, _KEYWORDS[width] + " %d" * width, references)
        return len(vertices), 0
    _write_rows(file, "vn %.6g %.6g %.6g", piece.normals + 0.0)
    _write_rows(file, "f" + " %d//%d" * width, np.stack([references, piece.indices + next_normal], axis=-1))
    return len(vertices), len(piece.normals)


def _write_rows(file: BinaryIO, form: str, rows: Array) -> None:
    for start in range(0, len(rows), _CHUNK):
        chunk = rows[start : start + _CHUNK]
        file.write((f"{form}\n" * len(chunk) % tuple(chunk.reshape(-1).tolist())).encode())


def _definition(material: Material, name: str) -> str:
    diffuse = " ".join(f"{level:.6g}" for level in material.color)
    specular = f" {min(2 * material.specular, 1):.6g}" * 3
    return f"newmtl {name}\nKd {diffuse}\nKs{specular}\nNs {material.exponent:.6g}\nd {material.opacity:.6g}\nillum 2\n"
