"""Draco and meshopt. Each is asked how much it will unpack before it is allowed to."""

import io
from typing import Any

import numpy as np

from phigs.errors import ModelError
from phigs.models.readers.source import Source, malformed, require_extra
from traversal.values.arrays import Array

DRACO = "KHR_draco_mesh_compression"
MESHOPT = ("EXT_meshopt_compression", "KHR_meshopt_compression")

_DRACO_BYTES = 200  # that its decoder needs for a face or a point, roughly
_EDGEBREAKER, _HAS_METADATA = 1, 0x80


def unpack_view(source: Source, data: memoryview, settings: dict[str, Any]) -> memoryview:
    """The bytes of a buffer view that meshopt compressed."""
    require_extra("meshopt", "compressed", "meshopt compression")
    import meshopt

    count, stride = settings["count"], settings["byteStride"]
    source.reserve(count * stride, "a compressed buffer")
    with malformed("a compressed buffer"):
        rows = meshopt.decode_gltf_buffer(data, count, stride, settings["mode"], settings.get("filter"))
    return memoryview(rows.tobytes())


def unpack_mesh(source: Source, data: bytes) -> tuple[Array | None, dict[int, Array]]:
    """The triangles of a Draco mesh, and its attributes by their identifiers."""
    require_extra("DracoPy", "compressed", "Draco compression")
    import DracoPy

    with malformed("a Draco mesh"):
        source.reserve(_DRACO_BYTES * _draco_rows(io.BytesIO(data)), "a Draco mesh")
        mesh = DracoPy.decode(data)
        faces = np.asarray(mesh.faces) if hasattr(mesh, "faces") else None
        return faces, {attribute["unique_id"]: attribute["data"] for attribute in mesh.attributes}


def _draco_rows(stream: io.BytesIO) -> int:
    """The faces and points that a stream's own header counts, which need not be what the accessors say."""

    def number() -> int:
        value = shift = 0
        while (byte := stream.read(1)[0]) & 0x80 and shift < 64:
            value, shift = value | (byte & 0x7F) << shift, shift + 7
        return value | byte << shift

    def skip_metadata() -> None:
        for _ in range(number()):  # entries: a key and a value
            stream.read(stream.read(1)[0])
            stream.read(number())
        for _ in range(number()):  # named metadata within this
            stream.read(stream.read(1)[0])
            skip_metadata()

    magic, (major, minor, is_mesh, method, _, flags) = stream.read(5), stream.read(6)
    if magic != b"DRACO" or (major, minor) < (2, 2):
        raise ModelError("a compressed mesh is not in Draco's format 2.2, which glTF requires")
    if flags & _HAS_METADATA:
        for _ in range(number()):  # that of each attribute, after its identifier
            number()
            skip_metadata()
        skip_metadata()
    if not is_mesh:
        return int.from_bytes(stream.read(4), "little")
    stream.read(method == _EDGEBREAKER)  # a byte for its kind of traversal
    return number() + number()
