import json
import struct

import numpy as np
import pytest
import trimesh
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from tests.phigs.models.helpers import area, faces, obj_text, quietly, stl_text, visits

KINDS = pytest.mark.parametrize("kind", ["glb", "obj"])
TRIANGLE = el.Polygon([(0, 0), (1, 0), (0, 1)])
SHEAR = np.array([(1, 0.5, 0, 0), (0, 1, 0, 0), (0, 0, 1, 0), (0, 0, 0, 1)])
MATRICES = [phigs.translate(1, 2, 3), phigs.rotate(1, (1, 2, 3)), phigs.scale(1, 2, 3), phigs.scale(-1, 1, 1), SHEAR]


def exported(folder, kind, structures, **options):
    quietly(phigs.export_model, folder / f"out.{kind}", phigs.Store.from_structures(structures), **options)
    return folder / f"out.{kind}"


def document(path):
    data = path.read_bytes()
    assert struct.unpack_from("<4sII", data) == (b"glTF", 2, len(data))
    return json.loads(data[20 : 20 + struct.unpack_from("<I", data, 12)[0]])


def level(below):
    setters = st.builds(el.SetLocalTransform, st.sampled_from(MATRICES), st.sampled_from(["replace", "pre"]))
    return st.lists(
        setters | st.builds(el.SetGlobalTransform, st.sampled_from(MATRICES)) | st.sampled_from(below), max_size=4
    )


@KINDS
@settings(max_examples=25, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(top=level([el.ExecuteStructure("middle")]), middle=level([el.ExecuteStructure("box"), phigs.shapes.box()]))
def test_trimesh_finds_every_instance_where_the_traversal_puts_it(tmp_path, kind, top, middle):
    box = phigs.shapes.box()
    structures = {
        "top": [*top, el.ExecuteStructure("middle")],
        "middle": [*middle, el.ExecuteStructure("box")],
        "box": [box],
    }
    placed = [v.transform for v in phigs.trace(phigs.Store.from_structures(structures), "top") if v.element == box]
    peer = trimesh.load_mesh(exported(tmp_path, kind, structures), process=False)
    points = np.concatenate([trimesh.transform_points(box.vertices, matrix) for matrix in placed])
    assert len(peer.faces) == 12 * len(placed)
    assert np.linalg.norm(points[:, None] - peer.vertices, axis=2).min(axis=1).max() < 1e-3
    assert peer.volume == pytest.approx(sum(abs(np.linalg.det(matrix)) for matrix in placed), rel=1e-4)


def test_glb_keeps_the_hierarchy_and_shares_meshes(tmp_path):
    wheel, moved = el.ExecuteStructure("wheel"), el.SetLocalTransform(phigs.translate(2, 0, 0))
    structures = {
        "car": [el.ExecuteStructure("axle")],
        "axle": [wheel, moved, wheel, el.SetInteriorColor("red"), wheel],
        "wheel": [phigs.shapes.torus()],
    }
    gltf = document(exported(tmp_path, "glb", structures))
    assert [(node["name"], node.get("children"), node.get("mesh")) for node in gltf["nodes"]] == [
        ("car", [1], None), ("axle", [2, 3, 4], None), ("wheel", None, 0), ("wheel", None, 0), ("wheel", None, 1),
    ]  # fmt: skip
    assert gltf["nodes"][3]["matrix"][12:] == [2, 0, 0, 1]
    assert len(gltf["accessors"]) == 3


def test_glb_colors_are_linear_and_its_matrices_have_no_shear(tmp_path):
    store = phigs.Store.from_structures({1: [el.SetInteriorColor("#8000ff"), el.SetLocalTransform(SHEAR), TRIANGLE]})
    with pytest.warns(phigs.PhigsWarning, match="built into the vertices"):
        phigs.export_model(tmp_path / "a.GLB", store)
    gltf = document(tmp_path / "a.GLB")
    assert gltf["materials"][0]["pbrMetallicRoughness"]["baseColorFactor"] == pytest.approx([0.2158605, 0, 1, 1])
    assert gltf["nodes"] == [{"name": "1", "mesh": 0}]


@KINDS
def test_colors_lines_points_and_holes_come_back(tmp_path, kind):
    frame = el.PolygonSet([[(0, 0), (3, 0), (3, 3), (0, 3)], [(1, 1), (2, 1), (2, 2), (1, 2)]])
    quads = el.QuadrilateralMesh([[(x, y, 1) for x in range(3)] for y in range(2)], facet_colors=["blue", "yellow"])
    elements = [
        el.SetInteriorColor(2),
        frame,
        quads,
        el.SetLineColor("lime"),
        el.Polyline([(0, 0, 5), (1, 0, 5), (1, 1, 5)]),
    ]
    scene = phigs.import_model(exported(tmp_path, kind, {"a": [*elements, el.Polymarker([(7, 8, 9)], ["cyan"])]}))
    areas = {}
    for face in faces(scene):
        color = tuple(face.colors.mean(axis=0).round(3))
        areas[color] = areas.get(color, 0) + face.area_vector()[2]
    assert areas == pytest.approx({(1, 0, 0): 8, (0, 0, 1): 1, (1, 1, 0): 1})
    line, point = visits(scene, el.PolylineSet, el.Polymarker)
    assert line.element.polylines.tolist() == [[[0, 0, 5], [1, 0, 5]], [[1, 0, 5], [1, 1, 5]]]
    assert line.state.line_color == (0, 1, 0)
    assert (point.element.points.tolist(), point.element.colors.tolist()) == ([[7, 8, 9]], [[0, 255, 255]])


def test_obj_is_closed_and_its_normals_survive_a_mirroring_stretch(tmp_path):
    path = exported(
        tmp_path, "obj", {"odd name\nv 1": [el.SetLocalTransform(phigs.scale(-2, 1, 1)), phigs.shapes.sphere(1)]}
    )
    scene = phigs.import_model(path)
    assert list(scene.store) == ["out", "odd_name_v_1"]
    assert path.read_text().count("\nv ") == 32 * 15 + 2
    for face in faces(scene):
        gradient = face.points / (4, 1, 1)
        assert np.allclose(face.normals, gradient / np.linalg.norm(gradient, axis=1, keepdims=True), atol=1e-5)
        assert face.area_vector() @ face.normals[0] > 0


def test_the_workstation_supplies_postings_colors_and_invisibility(tmp_path):
    shown = [el.SetInteriorColor(9), TRIANGLE, el.AddNamesToSet(["spare"]), TRIANGLE]
    store = phigs.Store.from_structures({"shown": shown, "other": [TRIANGLE]})
    workstation = phigs.Workstation(store, colors={9: (0, 1, 1)}, invisibility_filter=phigs.Filter(["spare"]))
    workstation.post("shown")
    phigs.export_model(tmp_path / "a.glb", store, workstation=workstation)
    (face,) = faces(phigs.import_model(tmp_path / "a.glb"))
    assert (face.colors == (0, 1, 1)).all()


@KINDS
def test_what_is_dropped_is_named(tmp_path, kind):
    elements = [
        el.SetLightSourceState(on=[1]),
        el.SetEdgeFlag(True),
        TRIANGLE,
        el.AnnotationText((0, 0), "A"),
        el.Text((0, 0), "B"),
    ]
    with pytest.warns(phigs.PhigsWarning) as caught:
        phigs.export_model(tmp_path / f"a.{kind}", phigs.Store.from_structures({1: elements}))
    assert [str(warning.message).split(": ")[1] for warning in caught] == [
        "text was written as lines",
        "the format has no place for lights, edges, annotation text",
    ]


@KINDS
def test_a_refused_export_writes_nothing(tmp_path, kind):
    doubling = {number: [el.ExecuteStructure(number + 1)] * 2 for number in range(40)} | {40: [TRIANGLE]}
    with pytest.raises(phigs.LimitError):
        exported(tmp_path, kind, doubling)
    with pytest.raises(phigs.ModelError, match="nothing to draw"):
        exported(tmp_path, kind, {1: [el.Label(1)]})
    with pytest.raises(phigs.InvalidValueError, match=r"\.glb or \.obj"):
        exported(tmp_path, "stl", {1: [TRIANGLE]})
    assert not any(tmp_path.iterdir())


@KINDS
def test_the_truck_looks_the_same_after_a_round_trip(tmp_path, models, kind):
    before = quietly(phigs.import_model, models / "CesiumMilkTruck.glb", size=(160, 120))
    quietly(phigs.export_model, tmp_path / f"a.{kind}", before.store, workstation=before.workstation)
    after = phigs.import_model(tmp_path / f"a.{kind}", size=(160, 120))
    assert area(after) == pytest.approx(area(before))
    assert np.abs(after.workstation.render().rgb.astype(int) - before.workstation.render().rgb).max() <= 2


@pytest.mark.parametrize(
    ("target", "up", "tip"), [("a.glb", None, (1, 3, -2)), ("a.glb", "y", (1, 2, 3)), ("a.obj", None, (1, 2, 3))]
)
def test_an_stl_stands_upright_in_glb(tmp_path, target, up, tip):
    (tmp_path / "a.stl").write_text(stl_text([(1, 2, 3), (0, 0, 0), (1, 0, 0)], [(0, 1, 2)]))
    phigs.convert(tmp_path / "a.stl", tmp_path / target, up=up)
    (face,) = faces(phigs.import_model(tmp_path / target))
    assert np.allclose(face.points, [tip, (0, 0, 0), (1, 0, 0)])


def test_obj_warns_of_instances_only_if_there_are_some(tmp_path, recwarn):
    phigs.export_model(tmp_path / "a.obj", phigs.Store.from_structures({1: [el.ExecuteStructure(2)], 2: [TRIANGLE]}))
    assert not recwarn
    store = phigs.Store.from_structures({1: [el.ExecuteStructure(2)] * 2, 2: [TRIANGLE]})
    with pytest.warns(phigs.PhigsWarning, match="instance"):
        phigs.export_model(tmp_path / "a.obj", store)


@KINDS
@pytest.mark.parametrize("places", [[(3e6, -5e6, 1e6)], [(0, 0, 0), (2e7, 1, 0), (2e7, 4e5, 9)]])
def test_small_things_far_off_keep_their_shape_and_their_normals(tmp_path, kind, places):
    ball = trimesh.creation.icosphere(1, 0.01)
    balls = trimesh.util.concatenate([ball.copy().apply_translation(place) for place in places])
    (tmp_path / "a.obj").write_text(obj_text(balls.vertices.tolist(), balls.faces.tolist()))
    phigs.convert(tmp_path / "a.obj", tmp_path / f"b.{kind}")
    found = faces(phigs.import_model(tmp_path / f"b.{kind}"))
    assert len(found) == len(balls.faces)
    for face in found:
        spokes = min((face.points - place for place in places), key=np.linalg.norm)
        assert np.allclose(np.linalg.norm(spokes, axis=1), 0.01, rtol=1e-4, atol=0)
        assert np.allclose(face.normals, spokes / 0.01, atol=1e-3)


@KINDS
def test_an_array_of_instances_is_its_long_form(tmp_path, kind):
    matrices, colors = [phigs.translate(x, 0, 0) for x in (2, 4, 6)], ["red", "blue", "red"]
    top = [el.SetLocalTransform(phigs.scale(2, 2, 2)), el.ExecuteInstances("one", matrices, colors), TRIANGLE]
    path = exported(tmp_path, kind, {"top": top, "one": [TRIANGLE]})
    assert sorted((face.points[:, 0].min(), *face.colors[0]) for face in faces(phigs.import_model(path))) == [
        (0, 1, 1, 1), (4, 1, 0, 0), (8, 0, 0, 1), (12, 1, 0, 0),
    ]  # fmt: skip
    assert kind == "obj" or [node["mesh"] for node in document(path)["nodes"][1:]] == [1, 2, 1]


def test_an_argument_of_the_wrong_type_is_told_the_right_ones(tmp_path):
    for write in (phigs.export_model, phigs.save):
        with pytest.raises(phigs.InvalidValueError, match="store must be a Store, not a Scene"):
            write(tmp_path / "a", phigs.Scene(phigs.Store()))
    for read in (phigs.open_scene, lambda source: phigs.diff(source, source)):
        with pytest.raises(phigs.InvalidValueError, match=r"a file, a Scene, a Store(,| or) a Workstation.*, not 3"):
            read(3)
