"""Writing OBJ: an object for each execution that draws, in world coordinates."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import BinaryIO

import numpy as np

from phigs.errors import LimitError
from phigs.files import atomic_write
from phigs.models.model_tree import Material
from phigs.models.precision import blurs
from phigs.models.writers import mtl
from phigs.models.writers.pieces import Execution, Piece
from traversal.values.arrays import Array

_CHUNK = 1 << 14  # rows formatted at a time
_NINE_DIGITS = 5e-9  # their relative error
_KEYWORDS = {1: "p", 2: "l", 3: "f"}


def material_file(path: Path) -> Path:
    return path.with_name(f"{_word(path.stem)}.mtl")


def write(path: Path, executions: Sequence[Execution], note: Callable[[str], None]) -> None:
    library = material_file(path)
    materials: dict[Material, str] = {}
    repeats: Counter[str] = Counter()
    written = np.ones(3, np.int64)  # the next vertex, texture vertex and normal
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
                material = piece.material._replace(two_sided=True)  # as all are in OBJ
                file.write(f"usemtl {materials.setdefault(material, f'material{len(materials) + 1}')}\n".encode())
                written += _write_piece(file, piece.transformed(matrix), *written)
        mtl.write(library, materials, note)


def _word(name: str) -> str:
    """Other readers split a name at a space, and take "#" for a comment and a last backslash for more to come."""
    return re.sub(r"[\s#\\]", "_", "".join(letter if letter.isprintable() else "_" for letter in name)) or "_"


def _write_piece(
    file: BinaryIO, piece: Piece, next_vertex: int, next_uv: int, next_normal: int
) -> tuple[int, int, int]:
    if not np.isfinite(piece.vertices).all():
        raise LimitError("a transform takes a vertex to infinity")
    columns = piece.vertices if piece.colors is None else np.column_stack([piece.vertices, piece.colors[:, :3]])
    # Vertices that were split for their normals are joined again, so that a closed surface stays closed.
    vertices, vertex = np.unique(columns + 0.0, axis=0, return_inverse=True)
    position = " %.17g" if blurs(piece.vertices, piece.indices, _NINE_DIGITS) else " %.9g"
    _write_rows(file, "v" + position * 3 + " %.6g" * (columns.shape[1] - 3), vertices)
    references, width = vertex.reshape(-1)[piece.indices] + next_vertex, piece.indices.shape[1]
    if piece.normals is None:
        _write_rows(file, _KEYWORDS[width] + " %d" * width, references)
        return len(vertices), 0, 0
    _write_rows(file, "vn %.6g %.6g %.6g", piece.normals + 0.0)
    if piece.uv is None:
        _write_rows(file, "f" + " %d//%d" * width, np.dstack([references, piece.indices + next_normal]))
        return len(vertices), 0, len(piece.normals)
    _write_rows(file, "vt %.9g %.9g", piece.uv + 0.0)
    corners = np.dstack([references, piece.indices + next_uv, piece.indices + next_normal])
    _write_rows(file, "f" + " %d/%d/%d" * width, corners)
    return len(vertices), len(piece.uv), len(piece.normals)


def _write_rows(file: BinaryIO, form: str, rows: Array) -> None:
    for start in range(0, len(rows), _CHUNK):
        chunk = rows[start : start + _CHUNK]
        file.write((f"{form}\n" * len(chunk) % tuple(chunk.reshape(-1).tolist())).encode())
