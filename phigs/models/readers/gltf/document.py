"""The container of glTF and GLB: the JSON document, its buffers, and the arrays in them."""

import base64
import functools
import json
import struct
from typing import Any, TypeAlias
from urllib.parse import unquote_to_bytes

import numpy as np

from phigs.errors import LimitError, ModelError
from phigs.files import decode_text
from phigs.models.readers.gltf import compression
from phigs.models.readers.source import Source
from traversal.values.arrays import Array

Json: TypeAlias = dict[str, Any]

MAGIC, JSON_CHUNK, BINARY_CHUNK = b"glTF", b"JSON", b"BIN\0"
_MOST_ROWS = 100_000_000  # of all the accessors together; one with no buffer costs the file nothing
_COMPONENTS = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5124: "<i4", 5125: "<u4", 5126: "<f4"}
_WIDTHS = {"SCALAR": 1, "VEC2": 2, "VEC3": 3, "VEC4": 4, "MAT4": 16}  # nothing that we read is a smaller matrix


class Document:
    """Buffers are read, and arrays decoded, when they are first asked for."""

    def __init__(self, source: Source) -> None:
        self.source = source
        data = source.data
        self._chunks = _chunks(data) if data.startswith(MAGIC) else {JSON_CHUNK: memoryview(data)}
        try:
            self.json: Json = json.loads(decode_text(bytes(self._chunks[JSON_CHUNK])).rstrip("\0"), parse_float=_number)
            version = str(self.json["asset"]["version"])
        except json.JSONDecodeError as error:
            raise ModelError(f"it is neither GLB nor the JSON of glTF: {error}") from None
        if not version.startswith("2"):
            raise ModelError(f"it is glTF {version}, and only version 2 is supported")
        if sum(abs(accessor["count"]) for accessor in self.json.get("accessors", ())) > _MOST_ROWS:
            raise LimitError(f"its arrays have more than {_MOST_ROWS:,} rows, the limit for a model")
        self.buffer, self.view = functools.cache(self._buffer), functools.cache(self._view)
        self.array = functools.cache(self._array)

    def entry(self, kind: str, index: int) -> Json:
        entries: list[Json] = self.json.get(kind, [])
        if not isinstance(index, int) or not 0 <= index < len(entries):
            raise ModelError(f"it refers to {kind}[{index}], but has {len(entries)}")
        return entries[index]

    def _buffer(self, index: int) -> memoryview:
        buffer = self.entry("buffers", index)
        if "uri" not in buffer:
            return self._chunks.get(BINARY_CHUNK, memoryview(b""))
        if (data := embedded(buffer["uri"])) is not None:
            return memoryview(data)
        # Any bytes make a buffer, so one from elsewhere on the disk would carry a private file into an archive.
        path = self.source.find(buffer["uri"])
        if path is None or not path.parent.resolve().is_relative_to(self.source.path.parent.resolve()):
            raise ModelError(f"its buffer {buffer['uri']!r} is not a file in the model's folder")
        return memoryview(self.source.read(path))

    def _view(self, index: int) -> memoryview:
        view = self.entry("bufferViews", index)
        packed = next(filter(None, (extension(view, name) for name in compression.MESHOPT)), None)
        if packed and self._lacks_plain_copy(view):
            return compression.unpack_view(self.source, self._stretch(packed, index), packed)
        return self._stretch(view, index)

    def _stretch(self, view: Json, index: int) -> memoryview:
        start, length = view.get("byteOffset", 0), view["byteLength"]
        if start < 0 or len(data := self.buffer(view["buffer"])[start : start + length]) != length:
            raise ModelError(f"bufferViews[{index}] reaches past the end of its buffer")
        return data

    def _array(self, index: int) -> Array:
        """An accessor's rows, with sparse values put in and normalized integers scaled."""
        accessor = self.entry("accessors", index)
        rows = self._rows(accessor)
        if sparse := accessor.get("sparse"):
            listed = {"count": sparse["count"], "byteOffset": 0}
            places = self._rows(listed | {"type": "SCALAR"} | sparse["indices"])[:, 0]
            rows = rows.copy()
            rows[places] = self._rows(accessor | listed | sparse["values"])
        return scaled(rows) if accessor.get("normalized") else rows

    def _rows(self, accessor: Json) -> Array:
        dtype, shape = np.dtype(_COMPONENTS[accessor["componentType"]]), (accessor["count"], _WIDTHS[accessor["type"]])
        self.source.reserve(4 * shape[0] * shape[1], "its arrays")
        if "bufferView" not in accessor:
            return np.zeros(shape, dtype)
        data, start = self.view(accessor["bufferView"]), accessor.get("byteOffset", 0)
        size = dtype.itemsize * shape[1]
        stride = self.entry("bufferViews", accessor["bufferView"]).get("byteStride") or size
        if min(start, stride, shape[0]) < 0 or start + stride * (shape[0] - 1) + size > len(data):
            raise ModelError(f"an accessor is malformed: it overruns bufferViews[{accessor['bufferView']}]")
        return np.ndarray(shape, dtype, data, start, (stride, dtype.itemsize))

    def _lacks_plain_copy(self, view: Json) -> bool:
        buffer = self.entry("buffers", view["buffer"])
        return "uri" not in buffer and (view["buffer"] > 0 or BINARY_CHUNK not in self._chunks)


def extension(entry: Json, name: str) -> Json | None:
    found: Json | None = entry.get("extensions", {}).get(name)
    return found


def scaled(rows: Array) -> Array:
    """Integers as fractions of the largest of their type."""
    return np.maximum(rows / np.float32(np.iinfo(rows.dtype).max), -1) if rows.dtype.kind in "iu" else rows


def embedded(uri: str) -> bytes | None:
    """The bytes of a data URI, whose padding may be missing."""
    if uri[:5].lower() != "data:":
        return None
    kind, _, content = uri.partition(",")
    data = unquote_to_bytes(content)
    return base64.urlsafe_b64decode(data + b"==") if kind.lower().endswith(";base64") else data


def _number(text: str) -> float:
    """JSON has one kind of number, so an index may be written as 0.0 or 1e2."""
    value = float(text)
    return int(value) if value.is_integer() and abs(value) < 2**53 else value


def _chunks(data: bytes) -> dict[bytes, memoryview]:
    version, length = struct.unpack_from("<II", data, 4)
    if version != 2:
        raise ModelError(f"it is GLB {version}, and only version 2 is supported")
    if length > len(data):
        raise ModelError(f"it is cut short: {len(data):,} of its {length:,} bytes are there")
    chunks: dict[bytes, memoryview] = {}
    start = 12
    while start + 8 <= length:
        size, kind = struct.unpack_from("<I4s", data, start)
        chunks.setdefault(kind, memoryview(data)[start + 8 : start + 8 + size])
        start += 8 + size
    return chunks
