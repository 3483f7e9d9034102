"""Writing GLB: a node for each execution, and one mesh for all the instances of the same geometry."""

import dataclasses
import functools
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np

from phigs.models.precision import blurs
from phigs.models.readers.gltf.document import Json
from phigs.models.writers.glb_document import Document
from phigs.models.writers.pieces import Execution, Piece
from traversal.geometry.transforms import IDENTITY, translate
from traversal.values.arrays import Array, Matrix

_MOST_HALVINGS = 12  # of a piece that single precision would blur


def write(path: Path, executions: Sequence[Execution], note: Callable[[str], None], turn: Array) -> None:
    """`turn` is the 3×3 rotation that takes the world's up to y. It goes into the topmost nodes."""
    writer, world = _Nodes(Document(note)), np.eye(4)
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
        writer.attach(node, frame, execution)
    writer.document.save(path, tops["children"])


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


class _Nodes:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.near_origins = functools.cache(self._near_origins)  # so that instances still share their pieces

    def node(self, parent: Json, name: str, matrix: Matrix) -> Json:
        node: Json = {"name": name}
        if matrix is not IDENTITY:
            node["matrix"] = np.vstack([matrix[:3], (0, 0, 0, 1)]).T.reshape(-1).tolist()
        parent.setdefault("children", []).append(self.document.add("nodes", node))
        return node

    def attach(self, node: Json, frame: Matrix, execution: Execution) -> None:
        """A node has one mesh, so what an execution draws under other matrices goes into nodes below it."""
        groups: dict[bytes, tuple[Matrix, list[Piece]]] = {}
        for matrix, whole in execution.pieces:
            relative = _relative(frame, matrix)
            if not _is_rigid_or_scaled(relative):
                self.document.note("sheared or projective transforms were built into the vertices")
                whole, relative = whole.transformed(relative), IDENTITY
            for origin, piece in self.near_origins(whole):
                placed = relative if origin is None else relative @ translate(*origin)
                groups.setdefault(placed.tobytes(), (placed, []))[1].append(piece)
        for relative, pieces in groups.values():
            holder = node if relative is IDENTITY else self.node(node, node["name"], relative)
            holder["mesh"] = self.document.mesh(node["name"], tuple(pieces))

    def _near_origins(self, piece: Piece, halvings: int = _MOST_HALVINGS) -> list[tuple[Array | None, Piece]]:
        """Vertices are single precision, but a node's matrix is double. So what lies far off gets an origin nearby."""
        if not blurs(piece.vertices, piece.indices) or not np.isfinite(piece.vertices).all():
            return [(None, piece)]
        low, high = piece.vertices.min(axis=0) / 2, piece.vertices.max(axis=0) / 2
        local = dataclasses.replace(piece, vertices=piece.vertices - (low + high))
        if blurs(local.vertices, local.indices):
            places = local.vertices[local.indices[:, 0], (high - low).argmax()]
            beyond = places > places.min() / 2 + places.max() / 2
            if halvings and beyond.any():
                halves = piece.select(~beyond), piece.select(beyond)
                return [found for half in halves for found in self._near_origins(half, halvings - 1)]
            self.document.note("some detail is too fine for the single precision of GLB")
        return [(low + high, local)]
