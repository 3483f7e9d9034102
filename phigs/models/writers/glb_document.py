"""The document of a GLB file as it is written: meshes, materials, textures and arrays, each stored once."""

import json
import math
import struct
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

import numpy as np

from phigs.errors import LimitError
from phigs.files import atomic_write
from phigs.models.colors import to_linear
from phigs.models.model_tree import Material
from phigs.models.readers.gltf.document import BINARY_CHUNK, JSON_CHUNK, MAGIC, Json
from phigs.models.readers.gltf.materials import FILTERS, TRANSFORM, UNLIT, WRAPS, roughness_of
from phigs.models.readers.gltf.meshes import LINES, POINTS, TRIANGLES
from phigs.models.writers.pieces import Piece, png
from traversal.tables.textures import Texture
from traversal.values.arrays import Array

_FLOAT, _UNSIGNED_INT = 5126, 5125
_VERTEX_BUFFER, _INDEX_BUFFER = 34962, 34963
_MODES = {1: POINTS, 2: LINES, 3: TRIANGLES}
_WRAP_CODES = {name: code for code, name in WRAPS.items()}
_TURN_V = np.array([(1, 0, 0), (0, -1, 1), (0, 0, 1)])  # between our v and glTF's, which runs down the image


class Document:
    def __init__(self, note: Callable[[str], None]) -> None:
        self.note = note
        self._lists: defaultdict[str, list[Json]] = defaultdict(list)
        self._data = bytearray()
        self._numbers: dict[object, int] = {}
        self._extensions: set[str] = set()

    def add(self, kind: str, entry: Json) -> int:
        self._lists[kind].append(entry)
        return len(self._lists[kind]) - 1

    def mesh(self, name: str, pieces: tuple[Piece, ...]) -> int:
        return self._once("meshes", pieces, lambda: {"name": name, "primitives": [*map(self._primitive, pieces)]})

    def save(self, path: Path, tops: list[int]) -> None:
        document: Json = {"asset": {"version": "2.0", "generator": "phigs"}, "scene": 0, "scenes": [{"nodes": tops}]}
        document |= self._lists | {"buffers": [{"byteLength": len(self._data)}]}
        if self._extensions:
            document["extensionsUsed"] = sorted(self._extensions)
        text = json.dumps(document, separators=(",", ":")).encode()
        text += b" " * (-len(text) % 4)
        length = 28 + len(text) + len(self._data)
        if length >= 2**32:
            raise LimitError(f"the model takes {length:,} bytes, and GLB holds less than 4 GiB")
        with atomic_write(path) as file:
            file.write(struct.pack("<4sIII4s", MAGIC, 2, length, len(text), JSON_CHUNK) + text)
            file.write(struct.pack("<I4s", len(self._data), BINARY_CHUNK))
            file.write(self._data)

    def _once(self, kind: str, key: object, make: Callable[[], Json]) -> int:
        if (kind, key) not in self._numbers:
            self._numbers[kind, key] = self.add(kind, make())
        return self._numbers[kind, key]

    def _extended(self, entry: Json, name: str, content: Json) -> Json:
        self._extensions.add(name)
        return entry | {"extensions": {name: content}}

    def _primitive(self, piece: Piece) -> Json:
        attributes = {"POSITION": piece.vertices, "NORMAL": piece.normals}
        translucent = piece.material.opacity < 1
        if piece.colors is not None:
            attributes["COLOR_0"] = np.column_stack([to_linear(piece.colors[:, :3]), piece.colors[:, 3:]])
            translucent |= bool((piece.colors[:, 3:] < 1).any())
        if piece.uv is not None:
            attributes["TEXCOORD_0"] = piece.uv * (1, -1) + (0, 1)
        key = piece.material, translucent
        return {
            "attributes": {name: self._accessor(rows) for name, rows in attributes.items() if rows is not None},
            "indices": self._accessor(piece.indices.reshape(-1, 1)),
            "mode": _MODES[piece.indices.shape[1]],
            "material": self._once("materials", key, lambda: self._material(*key)),
        }

    def _material(self, material: Material, translucent: bool) -> Json:
        metallic: Json = {
            "baseColorFactor": [*to_linear(material.color).clip(0, 1).tolist(), material.opacity],
            "metallicFactor": 0.0,
            "roughnessFactor": roughness_of(material.exponent) if material.specular else 1.0,
        }
        if material.texture:
            metallic["baseColorTexture"] = self._texture_use(material.texture)
            translucent |= bool((material.texture.image[..., 3:] < 255).any())
        entry: Json = {"pbrMetallicRoughness": metallic, "doubleSided": material.two_sided}
        if material.cutoff is None:
            entry["alphaMode"] = "BLEND" if translucent else "OPAQUE"
        else:
            entry |= {"alphaMode": "MASK", "alphaCutoff": material.cutoff}
        if any(material.emission):
            entry["emissiveFactor"] = to_linear(material.emission).clip(0, 1).tolist()
            if material.emission_texture:
                entry["emissiveTexture"] = self._texture_use(material.emission_texture)
            if not material.lit:
                self.note("glTF's viewers ignore the emission of a surface that is not lit")
        return entry if material.lit else self._extended(entry, UNLIT, {})

    def _texture_use(self, texture: Texture) -> Json:
        sampler = dict(zip(("magFilter", "minFilter"), FILTERS[texture.filter], strict=True))
        sampler |= {"wrapS": _WRAP_CODES[texture.wrap[0]], "wrapT": _WRAP_CODES[texture.wrap[1]]}
        plain = Texture(texture.image)
        entry = {
            "source": self._once(
                "images", plain, lambda: {"mimeType": "image/png", "bufferView": self._view(png(plain.image))}
            ),
            "sampler": self._once("samplers", tuple(sampler.values()), lambda: sampler),
        }
        use = {"index": self._once("textures", tuple(entry.values()), lambda: entry)}
        return use if texture.transform == plain.transform else self._extended(use, TRANSFORM, self._moved(texture))

    def _moved(self, texture: Texture) -> Json:
        (a, b, across), (c, d, down), _ = (_TURN_V @ np.array([*texture.transform, (0, 0, 1)]) @ _TURN_V).tolist()
        angle = math.atan2(-c, a)
        if abs(b * math.cos(angle) - d * math.sin(angle)) > 1e-6 * math.hypot(b, d):
            self.note("the shear of an emission's texture was dropped")
        scale = [math.hypot(a, c), b * math.sin(angle) + d * math.cos(angle)]
        return {"offset": [across, down], "rotation": angle, "scale": scale}

    def _accessor(self, rows: Array) -> int:
        """Equal arrays are stored once, as they are when one structure is drawn in several colors."""
        whole = rows.dtype.kind in "iu"
        rows = rows.astype("<u4" if whole else "<f4")
        if not np.isfinite(rows).all():
            raise LimitError("a coordinate is too large for the single precision of GLB")
        data = rows.tobytes()

        def make() -> Json:
            return {
                "bufferView": self._view(data, target=_INDEX_BUFFER if whole else _VERTEX_BUFFER),
                "componentType": _UNSIGNED_INT if whole else _FLOAT,
                "count": len(rows),
                "type": "SCALAR" if whole else f"VEC{rows.shape[1]}",
                "min": rows.min(axis=0).tolist(),
                "max": rows.max(axis=0).tolist(),
            }

        return self._once("accessors", (rows.shape, data), make)

    def _view(self, data: bytes, **more: int) -> int:
        view = {"buffer": 0, "byteOffset": len(self._data), "byteLength": len(data)}
        self._data += data + bytes(-len(data) % 4)
        return self.add("bufferViews", view | more)
