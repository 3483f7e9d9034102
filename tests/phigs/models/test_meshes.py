"""STL, PLY and OFF."""

import struct

import numpy as np
import pytest
import trimesh

import phigs
from phigs import elements as el
from tests.phigs.models import helpers
from tests.phigs.models.helpers import CORNERS, QUADS, TRIANGLES, binary_stl, faces, imported, visits, volume

SQUARE = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n"
PLY_START = "ply\nformat ascii 1.0\nelement vertex 4\nproperty float x\nproperty float y\nproperty float z\n"
PLY_COLORS = "property uchar red\nproperty uchar green\nproperty uchar blue\n"


@pytest.mark.parametrize("kind", ["stl", "ply", "off", "obj", "glb"])
def test_what_trimesh_writes_is_read(tmp_path, kind):
    ring = trimesh.creation.torus(2, 0.5, 12, 8)
    assert volume(imported(tmp_path, f"a.{kind}", ring.export(file_type=kind))) == pytest.approx(ring.volume)


def test_binary_stl_may_be_padded_but_not_cut(tmp_path):
    assert volume(imported(tmp_path, "a.stl", binary_stl() + b"\0\0")) == pytest.approx(1)
    with pytest.raises(phigs.ModelError, match="684 bytes"):
        imported(tmp_path, "a.stl", binary_stl()[:-1])


@pytest.mark.parametrize(
    ("header", "spare", "color"),
    [(b"", 0x8000 | 31, (0, 0, 1)), (b"COLOR=\0\xff\0\xff", 31, (1, 0, 0)), (b"COLOR=\0\xff\0\xff", 0x8000, (0, 1, 0))],
)
def test_both_conventions_for_color_in_stl(tmp_path, header, spare, color):
    assert (faces(imported(tmp_path, "a.stl", binary_stl(header, spare)))[0].colors == color).all()


def test_each_solid_is_a_structure(tmp_path):
    text = helpers.stl_text(name="nut") + helpers.stl_text(name="Bolt").upper()
    assert list(imported(tmp_path, "a.stl", text).store.graph["a"]) == ["nut", "BOLT"]


@pytest.mark.parametrize("encoding", ["ascii", "binary_little_endian", "binary_big_endian"])
@pytest.mark.parametrize(
    "loops", [QUADS, [*TRIANGLES[:2], *QUADS[1:]], [QUADS[0], (4, 6, 7), (4, 7, 5, 5, 4), *QUADS[2:]]]
)
def test_ply_faces_may_differ_in_length(tmp_path, encoding, loops):
    data = helpers.ply_text(faces=loops)
    if encoding != "ascii":
        order = ">" if "big" in encoding else "<"
        data = helpers.ply_header(encoding, 8, len(loops)).encode() + np.array(CORNERS, f"{order}f4").tobytes()
        data += b"".join(struct.pack(f"{order}B{len(loop)}i", len(loop), *loop) for loop in loops)
        with pytest.raises(phigs.ModelError, match="ends before"):
            imported(tmp_path, "a.ply", data[:-1])
    scene = imported(tmp_path, "a.ply", data)
    assert [len(face.points) for face in faces(scene)] == [len(loop) for loop in loops]
    assert volume(scene) == pytest.approx(1)


def test_ply_keeps_normals_colors_and_edges(tmp_path):
    text = PLY_START + "property float nx\nproperty float ny\nproperty float nz\n" + PLY_COLORS
    text += "element face 1\nproperty list uchar int vertex_index\nelement edge 1\nproperty int vertex1\n"
    text += f"property int vertex2\n{PLY_COLORS}element camera 1\nproperty float view_px\nend_header\n"
    text += SQUARE.replace("\n", " 0 0.6 0.8 1 0 1\n") + "4 0 1 2 3\n0 2 0 255 0\n7\n"
    with pytest.warns(phigs.PhigsWarning, match="'camera' was dropped"):
        mesh, line = imported(tmp_path, "a.ply", text).store["a"]
    assert np.allclose(mesh.normals, (0, 0.6, 0.8))
    assert (mesh.colors == (1, 0, 1)).all()
    assert line == el.Polyline(np.float32([(0, 0, 0), (1, 1, 0)]), np.uint8([(0, 255, 0)] * 2))


def test_ply_strips_and_clouds(tmp_path):
    strips = (
        PLY_START + f"element tristrips 1\nproperty list int int vertex_indices\nend_header\n{SQUARE}8 0 1 3 2 -1 0 1 2"
    )
    assert [face.area_vector()[2] for face in faces(imported(tmp_path, "a.ply", strips))] == [0.5] * 3
    (cloud,) = visits(imported(tmp_path, "a.ply", f"{PLY_START}end_header\n{SQUARE}"), el.Polymarker)
    assert len(cloud.element.points) == 4


def test_off_keeps_face_colors_lines_and_points(tmp_path):
    scene = imported(tmp_path, "a.off", f"OFF4 4 0\n{SQUARE}3 0 1 2 255 0 51\n3 0 2 3\n2 0 2 0 255 0 255\n1 3\n")
    assert [face.colors[0].tolist() for face in faces(scene)] == [[1, 0, 0.2], [0.8, 0.8, 0.8]]
    point, line = (visit.element for visit in visits(scene, el.Polymarker, el.Polyline))
    assert (point.points.tolist(), line.colors.tolist()) == ([[0, 1, 0]], [[0, 255, 0]] * 2)


def test_off_keeps_vertex_normals_and_colors(tmp_path):
    text = "CNOFF\n4 1 0\n" + SQUARE.replace("\n", " 0 0.6 0.8 0.2 0.4 1 1\n") + "4 0 1 2 3\n"
    (face,) = faces(imported(tmp_path, "a.off", text))
    assert np.allclose(face.normals, (0, 0.6, 0.8))
    assert np.allclose(face.colors, (0.2, 0.4, 1))


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.off", helpers.off_text(faces=[(0, 1, 8)]), "line 12: not among the 8 vertices"),
        ("a.off", "OFF\n4000000000 1 0\n", "ends before the last of its 4000000000 vertices"),
        ("a.ply", helpers.ply_text(faces=[(0, 1, -1)]), "vertex -1 is used, but there are 8"),
        ("a.ply", helpers.ply_header("binary_little_endian", 4_000_000_000, 0), "ends before"),
        ("a.ply", "solid", "does not have a PLY header"),
        ("a.stl", helpers.stl_text(faces=QUADS), "three vertices"),
    ],
    ids=range(6),
)
def test_malformed_files(tmp_path, name, text, message):
    with pytest.raises(phigs.ModelError, match=message):
        imported(tmp_path, name, text)


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        (("255 0 0", "0.0 1.0 0.0"), [[255, 0, 0], [0, 255, 0]]),
        (("255 0 0 1.0", "0 128 0 0.2"), [[255, 0, 0, 255], [0, 128, 0, 51]]),
        (("255 1 0", "1 1 1"), [[255, 1, 0], [1, 1, 1]]),
        (("0.2 1 0", "1 0 0"), [[51, 255, 0], [255, 0, 0]]),
    ],
)
def test_off_colors_are_scaled_each_by_itself(tmp_path, written, shown):
    scene = imported(tmp_path, "a.off", "OFF 4 2 0\n{}3 0 1 2 {}\n3 0 2 3 {}\n".format(SQUARE, *written))
    assert scene.store["a"][0].facet_colors.tolist() == shown


def test_an_stl_cut_between_facets_says_so(tmp_path):
    text = helpers.stl_text()
    with pytest.warns(phigs.PhigsWarning, match="cut short"):
        assert len(faces(imported(tmp_path, "a.stl", text[: text.rindex("facet normal")]))) == 11


@pytest.mark.parametrize("vertices", [[(0, 0, 0)] * 3, [(0, 0, 0), (0.1, 0.2, 0.3), (0.3, 0.6, 0.9)]])
def test_a_model_with_no_area_says_so(tmp_path, vertices, recwarn):
    imported(tmp_path, "a.obj", helpers.obj_text([*vertices, (0, 1, 0), (1, 0, 0)], [(0, 1, 2)] * 99 + [(0, 3, 4)]))
    assert not recwarn
    with pytest.warns(phigs.PhigsWarning, match="nothing to see"):
        imported(tmp_path, "a.obj", helpers.obj_text(vertices, [(0, 1, 2)] * 99))
