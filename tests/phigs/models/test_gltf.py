import math

import numpy as np
import pytest

import phigs
from phigs import elements as el
from tests.phigs.models.helpers import SQUARE, TRIANGLE, faces, gltf_text, imported, one_primitive, quietly, visits


def test_nodes_nest_and_share_their_mesh(tmp_path):
    turn = [0, 0, math.sin(math.pi / 4), math.cos(math.pi / 4)]
    nodes = [
        {"name": "arm", "translation": [10, 0, 0], "rotation": turn, "scale": [2, 1, 1], "children": [1, 2]},
        {"name": "arm", "mesh": 0},
        {"camera": 0, "matrix": phigs.translate(0, 0, 5).T.ravel().tolist(), "children": [3]},
        {"mesh": 0},
    ]
    with pytest.warns(phigs.PhigsWarning, match="malformed camera of 'node 2' was dropped"):
        scene = imported(tmp_path, "a.gltf", one_primitive(TRIANGLE, nodes=nodes, cameras=[{}]))
    assert [[name for name, _ in visit.path] for visit in visits(scene, el.Mesh)] == [
        ["a", "arm", "arm (2)", "shape"],
        ["a", "arm", "node 2", "node 3", "shape"],
    ]
    assert np.allclose([face.points[2] for face in faces(scene)], [(9, 2, 0), (9, 2, 5)])


def test_gpu_instances(tmp_path):
    nodes = [{"mesh": 0, "extensions": {"EXT_mesh_gpu_instancing": {"attributes": {"TRANSLATION": 1}}}}]
    scene = imported(tmp_path, "a.gltf", one_primitive(TRIANGLE, 7 * SQUARE, nodes=nodes))
    assert np.allclose([face.points[0] for face in faces(scene)], 7 * SQUARE)
    assert list(scene.store["node 0"]) == [el.ExecuteInstances("shape", [phigs.translate(*p) for p in 7 * SQUARE])]


def test_a_node_with_two_parents_is_an_instance(tmp_path):
    nodes = [{"children": [1, 2]}, {"children": [2], "translation": [0.0, 5, 0]}, {"mesh": 0.0}]
    scene = imported(tmp_path, "a.gltf", one_primitive(TRIANGLE, nodes=nodes))
    assert [face.points[0, 1] for face in faces(scene)] == [5, 0]


def test_faces_with_no_normals_are_flat_unless_asked(tmp_path):
    text = one_primitive(np.float32([*TRIANGLE, (0, 1, 0.2)]), primitive={"mode": 6})
    assert (faces(imported(tmp_path, "a.gltf", text))[0].normals == (0, 0, 1)).all()
    assert faces(imported(tmp_path, "a.gltf", text, crease_angle=0.5))[0].normals[0, 2] < 0.999


def layers(folder, upper, nodes=({"mesh": 0},), order=(2, 1, 0)):
    """The color seen from +z, where a triangle of some material, by default facing away, lies over a green one."""
    text = gltf_text(
        [TRIANGLE, TRIANGLE[list(order)] + np.float32([0, 0, 0.1])],
        meshes=[{"primitives": [{"attributes": {"POSITION": n}, "material": n} for n in (0, 1)]}],
        materials=[paint(0, 1, 0), upper],
        nodes=nodes,
    )
    workstation = quietly(imported, folder, "a.gltf", text, size=(9, 9)).workstation
    x = 0.7 * nodes[0].get("scale", [1])[0]
    workstation.camera = phigs.Camera((x, 0.3, 1), (x, 0.3, 0))
    return workstation.render().rgb[4, 4].tolist()


def paint(red, green, blue, alpha=1, extensions=(), **more):
    color = {"baseColorFactor": [red, green, blue, alpha], "metallicFactor": 0}
    return {"pbrMetallicRoughness": color, "extensions": {"KHR_materials_unlit": {}} | dict(extensions)} | more


@pytest.mark.parametrize("nodes", [[{"mesh": 0}], [{"mesh": 0, "scale": [-1, 1, 1]}]])
def test_the_back_of_a_single_sided_face_is_not_drawn_even_in_a_mirror(tmp_path, nodes):
    assert layers(tmp_path, paint(1, 0, 0), nodes) == [0, 255, 0]
    assert layers(tmp_path, paint(1, 0, 0, doubleSided=True), nodes) == [255, 0, 0]


@pytest.mark.parametrize(
    ("material", "color"),
    [
        (paint(1, 0, 0, 0.6, alphaMode="BLEND"), [153, 102, 0]),
        (paint(1, 0, 0, 0.6, alphaMode="MASK"), [255, 0, 0]),
        (paint(1, 0, 0, 0.6, alphaMode="MASK", alphaCutoff=0.7), [0, 255, 0]),
        (paint(1, 1, 1, extensions={"KHR_materials_transmission": {"transmissionFactor": 1}}), [51, 255, 51]),
    ],
)
def test_what_shows_through(tmp_path, material, color):
    assert layers(tmp_path, material, order=(0, 1, 2)) == pytest.approx(color, abs=1)


@pytest.mark.parametrize(
    "far",
    [
        {"mesh": 0, "extensions": {"KHR_node_visibility": {"visible": False}}},
        {"mesh": 0, "scale": [0, 0, 0]},
        {"mesh": 1},
    ],
)
def test_hidden_parts_are_kept_but_not_framed(tmp_path, far):
    text = gltf_text(
        [TRIANGLE],
        meshes=[{"primitives": [{"attributes": {"POSITION": 0}, "material": n}]} for n in (0, 1)],
        materials=[{}, paint(1, 1, 1, 0, alphaMode="BLEND")],
        nodes=[{"mesh": 0, "children": [1]}, far | {"translation": [99, 0, 0]}],
    )
    scene = imported(tmp_path, "a.gltf", text)
    assert (len(faces(scene)), scene.workstation.camera.target) == (2, (0.5, 0.5, 0))


def test_a_deep_chain_needs_no_recursion(tmp_path):
    nodes = [*({"children": [number + 1]} for number in range(3000)), {"mesh": 0}]
    assert len(imported(tmp_path, "a.gltf", one_primitive(TRIANGLE, nodes=nodes)).store) == 3003


@pytest.mark.parametrize(
    ("mode", "kind", "order"),
    [
        (0, el.Polymarker, [3, 1, 0, 2]),
        (1, el.PolylineSet, [[3, 1], [0, 2]]),
        (2, el.Polyline, [3, 1, 0, 2, 3]),
        (3, el.Polyline, [3, 1, 0, 2]),
    ],
)
def test_lines_and_points_follow_their_indexes(tmp_path, mode, kind, order):
    text = one_primitive(SQUARE, np.uint8([3, 1, 0, 2]), primitive={"mode": mode, "indices": 1})
    assert list(imported(tmp_path, "a.gltf", text).store["shape"]) == [kind(SQUARE[order])]


@pytest.mark.parametrize(("mode", "order"), [(5, [0, 1, 3, 2]), (6, [0, 1, 2, 3])])
def test_strips_and_fans_face_one_way(tmp_path, mode, order):
    scene = imported(tmp_path, "a.gltf", one_primitive(SQUARE[order], primitive={"mode": mode}))
    assert [face.area_vector()[2] for face in faces(scene)] == [0.5, 0.5]


def test_sparse_accessors(tmp_path):
    sparse = {"count": 1, "indices": {"bufferView": 1, "componentType": 5123}, "values": {"bufferView": 2}}
    text = one_primitive(TRIANGLE, np.uint16([2]), np.float32([(4, 5, 6)]), extras={0: {"sparse": sparse}})
    assert faces(imported(tmp_path, "a.gltf", text))[0].points[2].tolist() == [4, 5, 6]


@pytest.mark.parametrize(("mode", "transparency"), [("OPAQUE", 0), ("BLEND", 0.75)])
def test_linear_colors_become_display_colors(tmp_path, mode, transparency):
    materials = [{"pbrMetallicRoughness": {"baseColorFactor": [0.2158605, 0.002, 1, 0.25]}, "alphaMode": mode}]
    (visit,) = visits(
        imported(tmp_path, "a.gltf", one_primitive(TRIANGLE, primitive={"material": 0}, materials=materials)), el.Mesh
    )
    assert visit.state.interior_color == pytest.approx((128 / 255, 0.002 * 12.92, 1), abs=1e-6)
    assert visit.state.surface_properties.transparency == transparency


def test_normalized_vertex_colors(tmp_path):
    colors = np.uint16([(65535, 14146, 0, 0)] * 3)
    text = one_primitive(TRIANGLE, colors, attributes={"COLOR_0": 1}, extras={1: {"normalized": True}})
    assert imported(tmp_path, "a.gltf", text).store["shape"][0].colors.tolist() == [[255, 128, 0]] * 3


def test_a_buffer_is_read_only_from_the_models_folder(tmp_path):
    (folder := tmp_path / "model").mkdir()
    for path in (tmp_path / "private.bin", folder / "my data.bin"):
        path.write_bytes(TRIANGLE.tobytes())
    assert len(faces(imported(folder, "a.gltf", one_primitive(TRIANGLE, buffers=[{"uri": "my%20data.bin"}])))) == 1
    for uri in ("../private.bin", str(tmp_path / "private.bin"), "https://example.invalid/my%20data.bin"):
        with pytest.raises(phigs.ModelError, match="not a file in the model's folder"):
            imported(folder, "a.gltf", one_primitive(TRIANGLE, buffers=[{"uri": uri}]))


@pytest.mark.parametrize(
    ("document", "message"),
    [
        ({"nodes": [{"children": [0]}]}, "its own ancestor"),
        ({"nodes": [{"mesh": 3}]}, r"meshes\[3\], but has 1"),
        ({"asset": {"version": "1.0"}}, "only version 2"),
        ({"extras": {0: {"count": 4}}}, "malformed"),
        ({"extras": {0: {"count": 10**12}}}, "the limit for a model"),
    ],
)
def test_what_cannot_be_read_says_why(tmp_path, document, message):
    with pytest.raises(phigs.PhigsError, match=message):
        imported(tmp_path, "a.gltf", one_primitive(TRIANGLE, **document))
