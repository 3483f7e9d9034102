"""What the export sink hands to a writer: plain meshes, in a tree of executions."""

import dataclasses
import io
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from phigs.models.model_tree import Material
from traversal.geometry.normals import cross, normalized
from traversal.values.arrays import Array, Matrix
from traversal.values.fields import StructureId


@dataclass(eq=False)
class Piece:
    """Triangles, segments or points in modeling coordinates. Its material is white if it has colors."""

    vertices: Array
    indices: Array  # rows of 3, 2 or 1
    normals: Array | None
    colors: Array | None  # RGB or RGBA from 0 to 1
    uv: Array | None  # if its material has a texture
    material: Material

    def select(self, rows: Array) -> "Piece":
        """Some of the triangles, segments or points, with only the vertices that they use."""
        used, indices = np.unique(self.indices[rows], return_inverse=True)
        normals, colors, uv = (None if data is None else data[used] for data in (self.normals, self.colors, self.uv))
        return Piece(
            self.vertices[used], indices.reshape(-1, self.indices.shape[1]), normals, colors, uv, self.material
        )

    def transformed(self, matrix: Matrix) -> "Piece":
        """With a matrix built into it. A mirror image keeps its outside outside."""
        moved = self.vertices @ matrix[:, :3].T + matrix[:, 3]
        linear, normals = matrix[:3, :3] / (abs(matrix[:3, :3]).max() or 1), self.normals
        mirrored = np.linalg.det(linear) < 0
        if normals is not None:
            cofactors = cross(linear[[1, 2, 0]], linear[[2, 0, 1]])  # the inverse transpose, even of a singular matrix
            normals = normalized(normals @ cofactors.T * (-1 if mirrored else 1))
            normals = np.where(normals.any(axis=1, keepdims=True), normals, (0, 0, 1))
        indices = self.indices[:, ::-1] if mirrored else self.indices
        return dataclasses.replace(self, vertices=moved[:, :3] / moved[:, 3:], indices=indices, normals=normals)


class Placed(NamedTuple):
    matrix: Matrix  # to the world
    piece: Piece


@dataclass(eq=False)
class Execution:
    structure: StructureId
    parent: "Execution | None"
    matrix: Matrix | None = None  # under which its first primitive or callee stands
    pieces: list[Placed] = field(default_factory=list)


def png(pixels: Array) -> bytes:
    """The file of a texture's image, or of one channel of it."""
    from PIL import Image

    Image.fromarray(pixels).save(file := io.BytesIO(), "PNG", compress_level=3)
    return file.getvalue()
