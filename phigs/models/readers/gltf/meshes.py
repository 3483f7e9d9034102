"""glTF's primitives as parts."""

import itertools

import numpy as np

from phigs.errors import ModelError
from phigs.models.colors import to_display
from phigs.models.model_tree import Indexed, Part
from phigs.models.readers.gltf import compression
from phigs.models.readers.gltf.document import Document, Json, extension, scaled
from phigs.models.readers.gltf.materials import Materials
from phigs.models.rig import Pliable
from raster.style import BLACK
from traversal.geometry.shape import Kind, equal_loops
from traversal.values.arrays import Array

POINTS, LINES, LINE_LOOP, LINE_STRIP, TRIANGLES, TRIANGLE_STRIP, TRIANGLE_FAN = range(7)

_BYTES_FOR_A_ROW = 12  # of vertices or corners. Any number of primitives can name the same arrays.


class Primitive:
    """The arrays of one primitive, compressed or not."""

    def __init__(self, document: Document, entry: Json) -> None:
        self.document, self.entry, self.mode = document, entry, entry.get("mode", TRIANGLES)
        self._unpacked: dict[int, Array] = {}  # by accessor
        order, position = None, entry["attributes"]["POSITION"]
        packed = extension(entry, compression.DRACO)
        if packed and "bufferView" not in document.entry("accessors", position):  # or there is a plain copy
            order, arrays = compression.unpack_mesh(document.source, bytes(document.view(packed["bufferView"])))
            self._unpacked = {entry["attributes"][name]: arrays[key] for name, key in packed["attributes"].items()}
            self.mode = self.mode if order is None else TRIANGLES
        elif "indices" in entry:
            order = document.array(entry["indices"])
        self.vertices = self._array(position)
        if self.vertices.shape[1] != 3:
            raise ModelError(f"a primitive has a POSITION of shape {self.vertices.shape}")
        self.order = np.arange(len(self.vertices)) if order is None else order.reshape(-1)

    def part(self, materials: Materials) -> Part:
        self.document.source.reserve(_BYTES_FOR_A_ROW * len(self.order), "its primitives")
        kind, loops = _loops(self.mode, self.order.astype(np.int64))
        part = Part(kind, self.vertices, loops.reshape(-1), equal_loops(*loops.shape))
        uses_alpha = False
        if "material" in self.entry:
            material, uses_alpha, uv_set, emission_uv_set = materials.finish(self.entry["material"])
            part.material = material
            if material.texture or material.emission_texture:
                part.uv = self._indexed(f"TEXCOORD_{uv_set if material.texture else emission_uv_set}", 2, part)
            if part.uv and material.emission_texture:
                own = self._rows(f"TEXCOORD_{emission_uv_set}", 2)
                if own is None or not np.array_equal(own, part.uv.rows):
                    self.document.source.note("emission with texture coordinates of its own was dropped")
                    part.material = material._replace(emission=BLACK, emission_texture=None)
        part.normals = self._indexed("NORMAL", 3, part)
        if (colors := self._rows("COLOR_0", 3, 4)) is not None:
            colors = scaled(colors)  # they must be normalized, but not every writer says so
            part.colors = np.column_stack([to_display(colors[:, :3]), colors[:, 3 : 3 + uses_alpha].clip(0, 1)])
        return part

    def pliable(self, part: Part, joint_count: int) -> Pliable:
        """With its morph targets, and with its joints and their weights if its skin has any."""
        self.document.source.reserve(_BYTES_FOR_A_ROW * (8 * len(self.vertices) + len(self.order)), "its deformations")
        targets = [
            (self._rows("POSITION", 3, among=target), self._rows("NORMAL", 3, among=target))
            for target in self.entry.get("targets", ())
        ]
        sets = list(itertools.takewhile(lambda n: f"JOINTS_{n}" in self.entry["attributes"], itertools.count()))
        if not (joint_count and sets):
            return Pliable(part, targets, None, None)
        self.document.source.reserve(64 * len(sets) * len(self.vertices), "its skins")
        joints, weights = ([np.asarray(self._rows(f"{name}_{n}", 4)) for n in sets] for name in ("JOINTS", "WEIGHTS"))
        shares = np.hstack([*map(scaled, weights)], dtype=np.float64)
        shares[shares.sum(axis=1) == 0, 0] = 1
        numbers = np.where(shares != 0, np.hstack(joints).astype(np.int64), 0)
        if not ((numbers >= 0) & (numbers < joint_count)).all():
            raise ModelError(f"joint {numbers.max()} is used, but the skin has {joint_count}")
        return Pliable(part, targets, numbers, shares / shares.sum(axis=1, keepdims=True))

    def _array(self, accessor: int) -> Array:
        if (rows := self._unpacked.get(accessor)) is None:
            return self.document.array(accessor)
        return scaled(rows) if self.document.entry("accessors", accessor).get("normalized") else rows

    def _rows(self, name: str, *widths: int, among: Json | None = None) -> Array | None:
        attributes = self.entry["attributes"] if among is None else among
        rows = self._array(attributes[name]) if name in attributes else None
        if rows is not None and rows.shape not in [(len(self.vertices), width) for width in widths]:
            raise ModelError(f"a primitive of {len(self.vertices)} vertices has a {name} of shape {rows.shape}")
        return rows

    def _indexed(self, name: str, width: int, part: Part) -> Indexed | None:
        return None if (rows := self._rows(name, width)) is None else Indexed(rows, part.corners)


def _loops(mode: int, order: Array) -> tuple[Kind, Array]:
    """A row of vertex numbers for each point, polyline or triangle."""
    if mode in (TRIANGLE_STRIP, TRIANGLE_FAN):
        first = np.arange(len(order) - 2)
        odd = first % 2
        places = (
            (first, first + 1 + odd, first + 2 - odd) if mode == TRIANGLE_STRIP else (0 * first, first + 1, first + 2)
        )
        return Kind.SURFACE, order[np.column_stack(places)]
    if mode in (LINE_LOOP, LINE_STRIP):
        return Kind.LINE, np.append(order, order[: mode == LINE_LOOP])[None]
    kind, size = {POINTS: (Kind.MARKER, 1), LINES: (Kind.LINE, 2), TRIANGLES: (Kind.SURFACE, 3)}[mode]
    return kind, order[: len(order) - len(order) % size].reshape(-1, size)
