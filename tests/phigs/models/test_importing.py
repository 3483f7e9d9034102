"""What holds for every format."""

import math
import re
import subprocess
import sys

import numpy as np
import pytest
import trimesh
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from tests.phigs.models import helpers
from tests.phigs.models.helpers import CORNERS, TRIANGLES, faces, imported, quietly, volume

CUBES = {
    "obj": "o café\n" + helpers.obj_text(),
    "stl": helpers.stl_text(name="café") + helpers.stl_text(faces=[], name="solid vertex"),
    "ply": helpers.ply_text(),
    "off": helpers.off_text(),
    "gltf": helpers.gltf_text(
        [np.float32(CORNERS), np.uint16(TRIANGLES).ravel()],
        meshes=[{"name": "café", "primitives": [{"attributes": {"POSITION": 0}, "indices": 1}]}],
    ),
}
WRITERS = {"obj": helpers.obj_text, "stl": helpers.stl_text, "ply": helpers.ply_text, "off": helpers.off_text}


def covered(frame):
    return frame.primitive_map >= 0


@pytest.mark.parametrize("kind", CUBES)
def test_a_cube_is_whole_and_its_edges_are_hard(tmp_path, kind):
    scene = imported(tmp_path, f"cube.{kind}", CUBES[kind])
    assert volume(scene) == pytest.approx(1)
    for face in faces(scene):
        assert np.allclose(face.normals, face.area_vector() / np.linalg.norm(face.area_vector()))


@pytest.mark.parametrize("kind", CUBES)
def test_encoding_line_ending_and_the_extensions_case_change_nothing(tmp_path, kind):
    expected = imported(tmp_path, f"cube.{kind}", CUBES[kind])
    assert "café" in expected.store or kind in ("ply", "off")
    for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252"):
        for ending in ("\n", "\r\n", "\r"):
            data = CUBES[kind].replace("\n", ending).encode(encoding)
            assert phigs.diff(expected, imported(tmp_path, f"cube.{kind.upper()}", data)) == []


@pytest.mark.parametrize("kind", WRITERS)
def test_a_ball_of_separate_triangles_is_smooth(tmp_path, kind):
    ball = trimesh.creation.icosphere(2)
    soup = ball.triangles.reshape(-1, 3).tolist(), np.arange(ball.faces.size).reshape(-1, 3).tolist()
    for face in faces(imported(tmp_path, f"ball.{kind}", WRITERS[kind](*soup))):
        assert (face.normals * face.points).sum(axis=1).min() > 0.9995  # a facet's own normal gives 0.987


def test_the_crease_angle_divides_hard_from_smooth(tmp_path):
    roof = helpers.obj_text([(0, 0, 0), (0, 1, 0), (-1, 0, 0), (1, 0, -1)], [(0, 1, 2), (0, 3, 1)])  # bent by 45°
    ridge = [
        faces(imported(tmp_path, "roof.obj", roof, **options))[0].normals[0]
        for options in ({}, {"crease_angle": math.radians(46)})
    ]
    assert np.allclose(ridge, [(0, 0, 1), (math.sin(math.pi / 8), 0, math.cos(math.pi / 8))])


@pytest.mark.parametrize(
    ("name", "content"),
    [
        *((f"a.{kind}", "") for kind in (*CUBES, "glb", "3mf", "step")),
        ("a.obj", "# nothing\no a\n"),
        ("a.stl", "solid a\nendsolid a\n"),
        ("a.stl", bytes(84)),
        ("a.ply", helpers.ply_text([], [])),
        ("a.off", "OFF\n0 0 0\n"),
        ("a.gltf", '{"asset": {"version": "2.0"}}'),
    ],
)
def test_an_empty_model_says_so(tmp_path, name, content):
    with pytest.raises(phigs.ModelError, match=f"{name}: there is nothing to draw"):
        imported(tmp_path, name, content)


@pytest.mark.parametrize("kind", ["stl", "ply", "off", "gltf"])
def test_a_file_cut_short_is_refused(tmp_path, kind):
    text = helpers.stl_text() if kind == "stl" else CUBES[kind]
    for lost in (3, 12, 40) if kind != "stl" else (20, 60, 70):
        with pytest.raises(phigs.ModelError):
            imported(tmp_path, f"cube.{kind}", text[:-lost])


@settings(max_examples=300, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.sampled_from(sorted(CUBES)),
    st.lists(
        st.tuples(st.floats(0, 1), st.sampled_from(["", "-1", "0", "2.5", "nan", "1e308", "9" * 25, "x", "\n", "[]"])),
        max_size=3,
    ),
)
def test_damage_gives_a_scene_or_a_clear_error(tmp_path, kind, edits):
    words = re.split(r"([\s,]+)", CUBES[kind])
    for share, word in edits:
        words[int(share * (len(words) - 1)) & ~1] = word
    try:
        scene = quietly(imported, tmp_path, f"cube.{kind}", "".join(words))
    except phigs.PhigsError as error:
        assert f"cube.{kind}" in str(error)
    else:
        assert np.isfinite(phigs.bounds(scene.store, "cube")).all()


def test_faces_with_a_vertex_that_is_no_number_are_dropped(tmp_path):
    with pytest.warns(phigs.PhigsWarning, match="not a finite number"):
        scene = imported(tmp_path, "a.obj", helpers.obj_text([*CORNERS[:7], ("nan", 0, 0)]))
    assert len(faces(scene)) == 3


def test_detail_far_from_the_origin_is_kept(tmp_path):
    assert volume(imported(tmp_path, "a.obj", helpers.obj_text(np.add(CORNERS, (1e8, 0, 0))))) == pytest.approx(1)


def test_drawing_a_model_loads_nothing_heavy(tmp_path):
    for kind, text in CUBES.items():
        (tmp_path / f"a.{kind}").write_text(text, "utf-8")
    program = """import sys, phigs
for path in sys.argv[1:]: phigs.import_model(path, size=(8, 8)).render()
print(*{"networkx", "PIL", "trimesh"} & sys.modules.keys())"""
    assert subprocess.check_output([sys.executable, "-c", program, *tmp_path.iterdir()]).split() == []


def test_missing_and_unknown_files(tmp_path):
    with pytest.raises(phigs.FileError, match="no such file"):
        phigs.import_model(tmp_path / "absent.obj")
    with pytest.raises(phigs.ModelError, match=r"must end in \.obj"):
        imported(tmp_path, "a.fbx", "")


@pytest.mark.parametrize(
    ("name", "up", "expected"), [("a.stl", None, (0, 0, 1)), ("a.obj", None, (0, 1, 0)), ("a.stl", "-x", (-1, 0, 0))]
)
def test_the_camera_stands_upright_and_looks_down(tmp_path, name, up, expected):
    camera = imported(tmp_path, name, CUBES[name[2:]], up=up).workstation.camera
    assert camera.up == expected
    assert np.subtract(camera.eye, camera.target) @ expected > 0


@pytest.mark.parametrize("size", [(90, 40), (40, 90)])
def test_a_model_fills_the_picture_without_touching_its_edges(tmp_path, size):
    shown = covered(imported(tmp_path, "a.obj", CUBES["obj"], size=size).workstation.render())
    assert shown.sum() == shown[1:-1, 1:-1].sum()
    assert max(shown.any(axis=0).mean(), shown.any(axis=1).mean()) > 0.8


def test_an_inside_out_model_is_lit_like_a_sound_one_from_any_side(tmp_path):
    pictures = []
    for order in (1, -1):
        text = helpers.obj_text(faces=[quad[::order] for quad in helpers.QUADS])
        workstation = imported(tmp_path, "a.obj", text, size=(40, 40)).workstation
        workstation.camera, workstation.antialias = workstation.camera.orbit(3, -1), False
        pictures.append(workstation.render())
    assert np.array_equal(pictures[0].rgb, pictures[1].rgb)
    assert pictures[0].rgb[covered(pictures[0])].mean() > 110


@pytest.mark.parametrize("device", ["indexed", "5080", "6090", "6090-epm", "rs6000"])
def test_every_device_with_a_color_cube_shows_the_true_colors(tmp_path, device):
    true, other = (
        imported(tmp_path, "a.obj", CUBES["obj"], size=(64, 64), device=d).workstation for d in ("truecolor", device)
    )
    middle = np.s_[24:40, 24:40]
    assert other.device == device
    assert other.render().rgb[middle].mean(axis=(0, 1)) == pytest.approx(
        true.render().rgb[middle].mean(axis=(0, 1)), abs=4
    )


@pytest.mark.parametrize(
    ("name", "triangles"),
    [
        ("teapot.obj", 6320),
        ("spot.obj", 5856),
        ("stanford-bunny.obj", 69451),
        ("CesiumMilkTruck.glb", 3624),
        ("featuretype.STL", 3476),
    ],
)
def test_public_models_agree_with_trimesh(models, name, triangles):
    scene, peer = quietly(phigs.import_model, models / name), trimesh.load_mesh(models / name, process=False)
    ours = np.concatenate(
        [
            trimesh.transform_points(visit.element.vertices, visit.transform)[visit.element.faces]
            for visit in helpers.visits(scene, el.Mesh)
        ]
    )
    assert len(ours) == len(peer.triangles) == triangles
    assert np.allclose(np.sort(ours.reshape(-1, 9), axis=0), np.sort(peer.triangles.reshape(-1, 9), axis=0), atol=1e-6)


def test_the_truck_has_one_wheel_structure_executed_twice(models):
    model = quietly(phigs.import_model, models / "CesiumMilkTruck.glb")
    assert model.store.graph.in_degree("Wheels") == 2
    assert model.duration() == pytest.approx(1.25)
