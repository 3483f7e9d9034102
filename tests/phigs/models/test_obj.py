import numpy as np
import pytest

import phigs
from phigs import elements as el
from tests.phigs.models.helpers import area, faces, imported, obj_text, visits

SQUARE = "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n"


def test_objects_and_groups_make_the_hierarchy(tmp_path):
    text = SQUARE + "f 1 2 3\no car\ng door\nf 1 2 3\ng a\nf 1 3 4\ng door\nf 1 3 4\no van\ng door\nf 1 2 3\n"
    store = imported(tmp_path, "a.obj", text).store
    assert set(store.graph.edges) == {
        ("a", "car"),
        ("a", "van"),
        ("car", "door"),
        ("car", "a (2)"),
        ("van", "door (2)"),
    }
    assert len(store["door"][0].faces) == 2


def test_lines_and_points_are_kept(tmp_path):
    assert list(imported(tmp_path, "a.obj", SQUARE + "l 1 2 3\nl 4/1 1/1\np 2 4\n").store["a"]) == [
        el.PolylineSet([np.float32([(0, 0, 0), (1, 0, 0), (1, 1, 0)]), np.float32([(0, 1, 0), (0, 0, 0)])]),
        el.Polymarker(np.float32([(1, 0, 0), (0, 1, 0)])),
    ]


def test_bare_vertices_are_a_cloud_with_their_colors(tmp_path):
    (cloud,) = imported(tmp_path, "a.obj", "v 0 0 0 1 0 0\nv 1 1 1 0 0.2 1\n").store["a"]
    assert cloud.colors.tolist() == [[255, 0, 0], [0, 51, 255]]


def test_relative_references_count_back_from_their_own_line(tmp_path):
    first, second = faces(imported(tmp_path, "a.obj", SQUARE + "f -4 -3 -2\nv 5 5 5\nf -1 -2 1\n"))
    assert first.points.tolist() == [[0, 0, 0], [1, 0, 0], [1, 1, 0]]
    assert second.points.tolist() == [[5, 5, 5], [0, 1, 0], [0, 0, 0]]


def test_spacing_comments_and_continued_lines(tmp_path):
    text = "# C:\\models\\\n  v\t0 0 0 1\nv 1  0 0 # east\nv 1 1 \\\n 0\nv 0 1 0\nf 1// 2/1/ \\\n3/1 4 # all\n"
    assert area(imported(tmp_path, "a.obj", text)) == pytest.approx(1)


def test_a_concave_face_stays_one_polygon_and_its_notch_stays_open(tmp_path):
    arrow = [(0, 0, 0), (2, 3, 0), (4, 0, 0), (2, 4, 0)]
    scene = imported(tmp_path, "a.obj", obj_text(arrow, [(0, 1, 2, 3)]), size=(50, 50))
    assert len(faces(scene)) == 1
    assert (scene.workstation.render().primitive_map[[8, 30], 25] >= 0).tolist() == [True, False]


def test_one_long_face_does_not_pad_the_others(tmp_path):
    ring = [(np.cos(angle), np.sin(angle), 0) for angle in np.arange(500) * 2 * np.pi / 500]
    store = imported(tmp_path, "a.obj", obj_text(ring, [range(500), *[(0, 1, 2)] * 99])).store
    assert [mesh.faces.shape for mesh in store["a"]] == [(99, 3), (1, 500)]


def test_the_files_normals_are_honored_and_the_missing_ones_derived(tmp_path):
    text = SQUARE + "vn 0.6 0 0.8\nvn 0 0 0\nf 1//1 2//1 3//2\nf 1 3 4\n"
    first, second = faces(imported(tmp_path, "a.obj", text))
    assert np.allclose(first.normals, [(0.6, 0, 0.8), (0.6, 0, 0.8), (0, 0, 1)])
    assert np.allclose(second.normals, (0, 0, 1))


@pytest.mark.parametrize(
    ("before", "between", "smooth"),
    [("", "", True), ("g a", "g b", True), ("s 1", "s 1", True), ("s 1", "s 2", False), ("s off", "", False)],
)
def test_smoothing_crosses_groups_but_not_smoothing_groups(tmp_path, before, between, smooth):
    text = f"v 0 0 0\nv 0 1 0\nv -1 0 0\nv 1 0 -0.3\n{before}\nf 1 2 3\n{between}\nf 2 1 4\n"
    first, second = faces(imported(tmp_path, "a.obj", text))
    assert np.allclose(first.normals[0], second.normals[1]) == smooth


def test_materials_give_colors_and_transparency_and_leak_nowhere(tmp_path):
    (tmp_path / "My Paints.MTL").write_text("newmtl rouge é #1\r\nKd 1 0 0.5\r\nd 0.25\r\n", "cp1252", newline="")
    text = "mtllib C:\\work\\my paints.mtl\n" + SQUARE + "usemtl rouge é #1\nf 1 2 3\nl 1 2\nusemtl\nf 1 3 4\n"
    scene = imported(tmp_path, "a.obj", text)
    plain, red, line = (visit.state for visit in visits(scene, el.Mesh, el.Polyline))
    assert (red.interior_color, red.surface_properties.transparency) == ((1, 0, 0.5), 0.75)
    assert line.line_color == (1, 0, 0.5)
    assert plain.interior_color != red.interior_color
    assert plain.surface_properties.transparency == 0


@pytest.mark.parametrize(
    ("statements", "warning"),
    [
        ("mtllib gone.mtl\nusemtl a", r"material file 'gone\.mtl' was skipped"),
        ("mtllib https://example.invalid/a.mtl\nusemtl a", "was skipped: it was not found"),
        ("mtllib a.mtl\nusemtl b", "no material file defines 'b'"),
        ("mtllib a.mtl\nusemtl a", r"texture 'gone\.png' was not found"),
        ("mtllib a.mtl\nusemtl text", "not an image"),
        ("surf 0 1 0 1 1 2 3 4", "free-form"),
    ],
)
def test_what_cannot_be_had_is_a_warning(tmp_path, statements, warning):
    (tmp_path / "a.mtl").write_text("newmtl a\nmap_Kd gone.png\nnewmtl text\nmap_Kd a.mtl")
    with pytest.warns(phigs.PhigsWarning, match=warning) as caught:
        assert area(imported(tmp_path, "a.obj", f"{SQUARE}{statements}\nf 1 2 3\n")) == 0.5
    assert len(caught) == 1


@pytest.mark.filterwarnings("error")
def test_a_rational_bezier_curve_is_exact_and_may_run_backward(tmp_path):
    text = (
        f"v 1 0 0\nv 1 1 0 {0.5**0.5}\nv 0 1 0\ng arc\ncstype rat bezier\ndeg 2\ncurv 4 2 -3 \\\n-2 -1\nparm u 0 4\nend"
    )
    scene = imported(tmp_path, "a.obj", text)
    assert isinstance(scene.store["arc"][0], el.NurbsCurve)
    assert np.allclose(phigs.bounds(scene.store, "a"), [(0, 0.5**0.5, 0), (0.5**0.5, 1, 0)])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("limits", "loops", "expected"),
    [("0 1 0 2", "", 6), ("0 0.5 0 2", "", 3), ("0 1 0 2", "trim 0 3 1", 0.75), ("0 1 0 2", "hole 0 1 -1 1 3 1", 5.25)],
)
def test_a_trimmed_surface(tmp_path, limits, loops, expected):
    """A rectangle of 3 by 2, with u along x, and a triangle in its parameters."""
    text = "vp 0.25 0.5\nvp 0.75 0.5\nvp 0.25 1.5\ncstype bspline\ndeg 1\ncurv2 1 2 3 1\nparm u 0 0 1 2 3 3\nend\n"
    text += "".join(f"v {x} {y} 0\n" for y in (0, 1, 2) for x in (0, 3))
    text += f"deg 1 1\nsurf {limits} 1/1 2/1 3 4 5 6\nparm u 0 0 1 1\nparm v 0 0 1 2 2\n{loops}\nend\n"
    phigs.export_model(tmp_path / "b.glb", imported(tmp_path, "a.obj", text).store)
    assert sum(face.area_vector()[2] for face in faces(phigs.import_model(tmp_path / "b.glb"))) == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("f 1 2 5", "line 5: not among the 4 vertices"),
        ("f 0 1 2", "line 5: not among"),
        ("f 1 2 -5", "line 5: not among"),
        ("f 1 2 x", "line 5: 'x' is not a reference"),
        ("f 1 2 /3", "line 5: '/3' is not a reference"),
        ("v 0,5 1 2", "line 5: '0,5' is not a number"),
        ("v 1 2", "line 5: a vertex needs 3 numbers"),
    ],
)
def test_an_error_names_its_line(tmp_path, line, message):
    with pytest.raises(phigs.ModelError, match=message):
        imported(tmp_path, "a.obj", f"{SQUARE}{line}\nf 1 2 3\n")
