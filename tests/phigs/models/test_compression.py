"""Draco and meshopt in glTF, as their own encoders write them."""

import numpy as np
import pytest

import phigs
from tests.phigs.models.helpers import CORNERS, TRIANGLES, faces, gltf_text, imported, volume

pytestmark = pytest.mark.filterwarnings("error")
VERTICES, INDEXES = np.float32(CORNERS), np.uint32(TRIANGLES)
POSITION = {"componentType": 5126, "count": 8, "type": "VEC3"}


def with_draco(data):
    packed = {"bufferView": 0, "attributes": {"POSITION": 1, "COLOR_0": 0}}
    primitive = {"attributes": {"POSITION": 0, "COLOR_0": 1}, "extensions": {"KHR_draco_mesh_compression": packed}}
    return gltf_text(
        [np.frombuffer(data, np.uint8)],
        accessors=[POSITION, POSITION | {"componentType": 5121, "normalized": True}],
        meshes=[{"primitives": [primitive]}],
        extensionsUsed=["KHR_draco_mesh_compression"],
    )


def with_meshopt(vertices, indexes, count=8):
    def view(start, data, **settings):
        packed = {"buffer": 0, "byteOffset": start, "byteLength": len(data)} | settings
        return {"buffer": 1, "byteLength": 144, "extensions": {"EXT_meshopt_compression": packed}}

    return gltf_text(
        [np.frombuffer(vertices + indexes, np.uint8)],
        bufferViews=[
            view(0, vertices, mode="ATTRIBUTES", filter="EXPONENTIAL", count=count, byteStride=12),
            view(len(vertices), indexes, mode="TRIANGLES", count=36, byteStride=4),
        ],
        accessors=[
            POSITION | {"bufferView": 0},
            {"bufferView": 1, "componentType": 5125, "count": 36, "type": "SCALAR"},
        ],
        meshes=[{"primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
        more_buffers=[{"byteLength": 144}],
    )


@pytest.mark.parametrize("options", [{}, {"preserve_order": True}, {"create_metadata": True}])
def test_draco(tmp_path, options):
    data = pytest.importorskip("DracoPy").encode(VERTICES, INDEXES, colors=np.uint8(VERTICES * 255), **options)
    scene = imported(tmp_path, "a.gltf", with_draco(data))
    assert volume(scene) == pytest.approx(1)
    assert all(np.allclose(face.colors, face.points) for face in faces(scene))
    with pytest.raises(phigs.ModelError, match="Draco mesh is malformed"):
        imported(tmp_path, "a.gltf", with_draco(data[:-20]))


def test_meshopt(tmp_path):
    meshopt = pytest.importorskip("meshopt")
    vertices = meshopt.encode_gltf_buffer(meshopt.encode_filter_exp(VERTICES, 12), "ATTRIBUTES")
    indexes = meshopt.encode_gltf_buffer(INDEXES, "TRIANGLES")
    assert volume(imported(tmp_path, "a.gltf", with_meshopt(vertices, indexes))) == pytest.approx(1)
    with pytest.raises(phigs.LimitError):
        imported(tmp_path, "a.gltf", with_meshopt(vertices, indexes, count=10**9))


def test_a_draco_mesh_is_measured_before_it_is_unpacked(tmp_path):
    pytest.importorskip("DracoPy")
    with pytest.raises(phigs.LimitError):
        imported(tmp_path, "a.gltf", with_draco(b"DRACO\2\2\1\1\0\0\0\3\xff\xff\xff\x7f"))


@pytest.mark.parametrize(
    ("name", "text", "extra"),
    [
        ("a.gltf", with_draco(b"1"), "compressed"),
        ("a.gltf", with_meshopt(b"1", b"1"), "compressed"),
        ("a.stp", "ISO-10303-21;", "step"),
    ],
    ids=range(3),
)
def test_a_missing_extra_is_named(tmp_path, monkeypatch, name, text, extra):
    monkeypatch.setattr("phigs.models.readers.source.find_spec", lambda _: None)
    with pytest.raises(phigs.ModelError, match=rf"pip install \"\.\[{extra}\]"):
        imported(tmp_path, name, text)
