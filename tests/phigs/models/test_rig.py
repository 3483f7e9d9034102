"""glTF's skins, morph targets, animations and cameras."""

import math
import pickle

import numpy as np
import pytest

import phigs
from tests.phigs.models.helpers import SQUARE, TRIANGLE, faces, gltf_text, imported, one_primitive

pytestmark = pytest.mark.filterwarnings("error")
HALF = math.sqrt(0.5)
TIMES = np.float32([1, 3])


def channel(path, output, node=0, interpolation="LINEAR", **more):
    sampler = {"input": 1, "output": output, "interpolation": interpolation}
    return {"channels": [{"sampler": 0, "target": {"node": node, "path": path}}], "samplers": [sampler]} | more


def posed(model, *arguments):
    model.pose(*arguments)
    return faces(model)[0].points


@pytest.mark.parametrize(
    ("interpolation", "keys", "expected"),
    [
        ("LINEAR", [2, 6], [2, 2, 3, 6, 6]),
        ("STEP", [2, 6], [2, 2, 2, 6, 6]),
        ("CUBICSPLINE", [9, 1, 3, 27, 27, 9], [1, 1, 1.5**3, 27, 27]),  # the values and slopes of t³
    ],
)
def test_interpolation(tmp_path, interpolation, keys, expected):
    animations = [channel("translation", 2, interpolation=interpolation)]
    text = one_primitive(TRIANGLE, TIMES, np.float32(np.outer(keys, (1, 0, 0))), animations=animations)
    model = imported(tmp_path, "a.gltf", text)
    assert (model.animations, model.duration()) == ((("animation 0", 3),), 3)
    assert [posed(model, time)[0, 0] for time in (0, 1, 1.5, 3, 9)] == pytest.approx(expected)


def test_rotation_is_even_and_takes_the_short_way(tmp_path):
    keys = np.float32([(0, 0, 0, 1), (0, 0, -HALF, -HALF)])
    nodes = [{"mesh": 0, "scale": [2, 2, 2], "translation": [0, 0, 5]}]
    text = one_primitive(TRIANGLE, TIMES, keys, nodes=nodes, animations=[channel("rotation", 2)])
    model = pickle.loads(pickle.dumps(imported(tmp_path, "a.gltf", text)))
    assert posed(model, 1.5)[1] == pytest.approx((2 * math.cos(math.pi / 8), 2 * math.sin(math.pi / 8), 5))
    assert len(model.store["node 0"]) == 2


def test_animations_play_together_unless_they_clash(tmp_path):
    animations = [channel("translation", 2), channel("translation", 3, name="back"), channel("scale", 2)]
    keys = np.float32([(0, 0, 0), (2, 2, 2)])
    model = imported(tmp_path, "a.gltf", one_primitive(TRIANGLE, TIMES, keys, -keys, animations=animations))
    assert [posed(model, 3, choice)[1, 0] for choice in (None, "back", 2, "0")] == [4, -1, 2, 3]
    with pytest.raises(phigs.InvalidValueError, match="no animation 'walk'; it has 0 'animation 0', 1 'back'"):
        model.pose(0, "walk")
    with pytest.raises(phigs.InvalidValueError, match="has no cameras"):
        model.camera()


def test_a_nodes_morph_weights_outrank_its_meshs_and_can_be_animated(tmp_path):
    primitive = {"attributes": {"POSITION": 0}, "targets": [{"POSITION": 2}, {"POSITION": 3}]}
    text = gltf_text(
        [TRIANGLE, TIMES, np.float32([(0, 0, 1)] * 3), np.float32([(0, 0, 10)] * 3), np.float32([0, 0, 4, 6])],
        meshes=[{"primitives": [primitive], "weights": [1, 0.5]}],
        nodes=[{"mesh": 0}, {"mesh": 0, "weights": [0, 0]}, {"mesh": 0, "weights": [-1, 0]}],
        scenes=[{"nodes": [0, 1, 2]}],
        animations=[channel("weights", 4, node=1)],
    )
    model = imported(tmp_path, "a.gltf", text)
    assert [face.points[0, 2] for face in faces(model)] == [6, 0, -1]
    model.pose(2)
    assert [face.points[0, 2] for face in faces(model)] == [6, 32, -1]


def test_joints_place_a_skin_and_its_own_node_does_not(tmp_path):
    binds = np.float32([np.eye(4), phigs.translate(-1, 0, 0).T]).reshape(2, 16)
    text = one_primitive(
        TRIANGLE,
        TIMES,
        np.float32([(0, 0, 0, 1), (HALF, 0, 0, HALF)]),
        np.uint8([(0, 1, 0, 0)] * 3),
        np.float32([(1, 0, 0, 0), (0.5, 0.5, 0, 0), (0, 1, 0, 0)]),
        binds,
        np.float32([(0, 0, 1)] * 3),
        attributes={"JOINTS_0": 3, "WEIGHTS_0": 4, "NORMAL": 6},
        extras={5: {"type": "MAT4"}},
        nodes=[
            {"mesh": 0, "skin": 0, "scale": [9, 9, 9]},
            {"translation": [0, 0, 5], "children": [2]},
            {"translation": [3, 0, 0]},
        ],
        scenes=[{"nodes": [0, 1]}],
        skins=[{"joints": [1, 2], "inverseBindMatrices": 5}],
        animations=[channel("rotation", 2, node=2)],
    )
    model = imported(tmp_path, "a.gltf", text)
    assert faces(model)[0].points.tolist() == [[0, 0, 5], [2, 0, 5], [3, 1, 5]]
    assert np.allclose(posed(model, 3), [(0, 0, 5), (2, 0, 5), (3, 0, 6)], atol=1e-6)
    assert np.allclose(faces(model)[0].normals, [(0, 0, 1), (0, -HALF, HALF), (0, -1, 0)], atol=1e-6)


@pytest.mark.parametrize(
    "camera",
    [
        {"perspective": {"yfov": 2 * math.atan(0.5), "aspectRatio": 2, "znear": 0.1}},
        {"orthographic": {"xmag": 2, "ymag": 1, "znear": 0, "zfar": 9}},
    ],
)
@pytest.mark.parametrize(("size", "side"), [((80, 40), 20), ((120, 40), 20), ((40, 80), 10)])
def test_a_camera_shows_what_the_file_says_and_follows_its_node(tmp_path, camera, size, side):
    """It stands 2 from a unit square, and sees 2 by 1 either way from the square's corner."""
    text = one_primitive(
        SQUARE,
        TIMES,
        np.float32([(0, 0, 0), (1, 0, 0)]),
        primitive={"mode": 6},
        nodes=[{"mesh": 0}, {"children": [2]}, {"camera": 0, "translation": [0, 0, 2]}],
        scenes=[{"nodes": [0, 1]}],
        cameras=[camera | {"name": "lens"}],
        animations=[channel("translation", 2, node=1)],
    )
    model = imported(tmp_path, "a.gltf", text, size=size)
    model.workstation.antialias = False
    for time, left in ((0, size[0] // 2), (3, size[0] // 2 - side)):
        model.pose(time)
        model.workstation.camera = model.camera("lens")
        expected = np.zeros(size[::-1], bool)
        expected[size[1] // 2 - side : size[1] // 2, left : left + side] = True
        assert np.array_equal(model.workstation.render().primitive_map >= 0, expected)
