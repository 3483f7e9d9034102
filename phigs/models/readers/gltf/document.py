"""The container of glTF and GLB: the JSON document, its buffers, and the arrays in them."""

import base64
import io
import json
import struct
from typing import Any, TypeAlias
from urllib.parse import unquote

import numpy as np

from phigs.errors import LimitError, ModelError
from phigs.files import decode_text
from phigs.models.readers.source import Source
from traversal.values.arrays import Array

Json: TypeAlias = dict[str, Any]

MAGIC, JSON_CHUNK, BINARY_CHUNK = b"glTF", b"JSON", b"BIN\0"
_MOST_ROWS = 100_000_000  # of all the accessors together; one with no buffer costs the file nothing
_COMPRESSIONS = {"KHR_draco_mesh_compression", "EXT_meshopt_compression", "KHR_meshopt_compression"}


class Document:
    def __init__(self, source: Source) -> None:
        self.source = source
        chunks = _chunks(source.data) if source.data.startswith(MAGIC) else {JSON_CHUNK: source.data}
        try:
            self.json: Json = json.loads(decode_text(chunks[JSON_CHUNK]).rstrip("\0"))
            version = str(self.json["asset"]["version"])
        except json.JSONDecodeError as error:
            raise ModelError(f"it is neither GLB nor the JSON of glTF: {error}") from None
        if not version.startswith("2"):
            raise ModelError(f"it is glTF {version}, and only version 2 is supported")
        if compressions := _COMPRESSIONS.intersection(self.json.get("extensionsRequired", ())):
            raise ModelError(f"it needs {min(compressions)}, which is not supported; export it without compression")
        self._buffers = [self._buffer(buffer, chunks) for buffer in self.json.get("buffers", ())]
        self._arrays = self._decode()

    def entry(self, kind: str, index: int) -> Json:
        entries: list[Json] = self.json.get(kind, [])
        if not 0 <= index < len(entries):
            raise ModelError(f"it refers to {kind}[{index}], but has {len(entries)}")
        return entries[index]

    def view(self, index: int) -> bytes:
        view = self.entry("bufferViews", index)
        start = view.get("byteOffset", 0)
        return self._buffers[view["buffer"]][start : start + view["byteLength"]]

    def array(self, index: int) -> Array:
        """An accessor's rows, with sparse values put in and normalized integers scaled."""
        accessor = self.entry("accessors", index)
        rows: Array = self._arrays[f"_{index}"]
        if "sparse" in accessor:
            rows = rows.copy()
            rows[self._arrays[f"_{index} indices"].reshape(-1)] = self._arrays[f"_{index} values"]
        if accessor.get("normalized") and rows.dtype.kind in "iu":
            rows = np.maximum(rows / np.float32(np.iinfo(rows.dtype).max), -1)
        return rows

    def _buffer(self, buffer: Json, chunks: dict[bytes, bytes]) -> bytes:
        if "uri" not in buffer:
            return chunks.get(BINARY_CHUNK, b"")
        if (data := embedded(buffer["uri"])) is not None:
            return data
        # Any bytes make a buffer, so one from elsewhere on the disk would carry a private file into an archive.
        path = self.source.find(unquote(buffer["uri"]))
        if path is None or not path.parent.resolve().is_relative_to(self.source.path.parent.resolve()):
            raise ModelError(f"its buffer {buffer['uri']!r} is not a file in the model's folder")
        return self.source.read(path)

    def _decode(self) -> dict[str, Array]:
        """Every accessor, by trimesh.

        trimesh's own meshes lose the indexes of lines and points, fans, and second texture coordinates. It
        returns an application's attributes untouched, so all the accessors are presented as those.
        """
        from trimesh.exchange.gltf import load_gltf

        accessors = {}
        for index, accessor in enumerate(self.json.get("accessors", ())):
            accessors[f"_{index}"] = accessor
            if sparse := accessor.get("sparse"):
                listed = {"count": sparse["count"], "byteOffset": 0}
                accessors[f"_{index} indices"] = listed | {"type": "SCALAR"} | sparse["indices"]
                accessors[f"_{index} values"] = accessor | listed | sparse["values"]
        if not accessors:
            return {}
        if sum(abs(accessor["count"]) for accessor in accessors.values()) > _MOST_ROWS:
            raise LimitError(f"its arrays have more than {_MOST_ROWS:,} rows, the limit for a model")
        for index, view in enumerate(self.json.get("bufferViews", ())):
            if view.get("byteOffset", 0) + view["byteLength"] > len(self._buffers[view["buffer"]]):
                raise ModelError(f"bufferViews[{index}] reaches past the end of its buffer")
        attributes = {"POSITION": 0} | {name: number for number, name in enumerate(accessors)}
        plain = {
            "buffers": [{"uri": str(number)} for number in range(len(self._buffers))],
            "bufferViews": self.json.get("bufferViews", []),
            "accessors": list(accessors.values()),
            "meshes": [{"primitives": [{"mode": 1, "attributes": attributes}]}],
        }
        resolver = {str(number): data for number, data in enumerate(self._buffers)}
        (mesh,) = load_gltf(io.StringIO(json.dumps(plain)), resolver, skip_materials=True)["geometry"].values()
        arrays: dict[str, Array] = mesh["vertex_attributes"]
        return arrays


def embedded(uri: str) -> bytes | None:
    """The bytes of a data URI."""
    return base64.b64decode(uri.partition(",")[2]) if uri.startswith("data:") else None


def _chunks(data: bytes) -> dict[bytes, bytes]:
    version, length = struct.unpack_from("<II", data, 4)
    if version != 2:
        raise ModelError(f"it is GLB {version}, and only version 2 is supported")
    if length > len(data):
        raise ModelError(f"it is cut short: {len(data):,} of its {length:,} bytes are there")
    chunks: dict[bytes, bytes] = {}
    start = 12
    while start + 8 <= length:
        size, kind = struct.unpack_from("<I4s", data, start)
        chunks.setdefault(kind, data[start + 8 : start + 8 + size])
        start += 8 + size
    return chunks
