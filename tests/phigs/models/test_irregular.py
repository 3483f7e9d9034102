"""Files that break their format's rules in the ways that real writers do."""

import struct

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import phigs
from phigs.models.readers.rows import Rows
from tests.phigs.models import helpers
from tests.phigs.models.helpers import CORNERS, QUADS, area, binary_stl, faces, imported, volume

pytestmark = pytest.mark.filterwarnings("error")
VERTICES = helpers.rows(CORNERS)


def one_warning(folder, name, content, match):
    with pytest.warns(phigs.PhigsWarning, match=match) as caught:
        scene = imported(folder, name, content)
    assert len(caught) == 1
    assert "\n" not in str(caught[0].message)
    return scene


@pytest.mark.parametrize("count", [0, 5, 13, 2**32 - 1])
def test_the_length_of_a_binary_stl_outweighs_its_count(tmp_path, count):
    data = binary_stl()
    scene = one_warning(tmp_path, "a.stl", data[:80] + struct.pack("<I", count) + data[84:], "12 were read")
    assert volume(scene) == pytest.approx(1)


def test_padding_is_not_taken_for_facets(tmp_path):
    assert len(faces(imported(tmp_path, "a.stl", binary_stl() + bytes(100)))) == 12


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("normal 0 0 0", "normal -1.#IND00 1.#QNAN -nan(ind)"),
        (" normal 0 0 0", ""),
        ("\n", " "),
        ("end", "end "),
        ("solid cube\nfacet", "facet"),
        (" 1\n", " +0.1D+01\n"),
        ("endsolid cube\n", "endsolid vertex\n\0\0"),
    ],
)
def test_dialects_of_text_stl(tmp_path, old, new):
    assert volume(imported(tmp_path, "a.stl", helpers.stl_text().replace(old, new))) == pytest.approx(1)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("comment café", "comment format binary_big_endian 1.0\nobj_info element vertex 1\ncomment end_header"),
        (VERTICES, VERTICES.replace("\n", " ")),
        (VERTICES, VERTICES.replace(" ", "\n")),
        (VERTICES, "comment late\n\n" + VERTICES),
        ("uchar int", "UINT8 INT32"),
        ("4 0 1 3 2", "4.0 0.0 1.0 3.0 2.0"),
    ],
    ids=range(6),
)
def test_dialects_of_text_ply(tmp_path, old, new):
    assert volume(imported(tmp_path, "a.ply", helpers.ply_text().replace(old, new))) == pytest.approx(1)


def test_a_comment_does_not_choose_the_byte_order(tmp_path):
    header = helpers.ply_header("binary_little_endian", 8, 6).replace("café", "was big_endian, format ascii")
    body = np.float32(CORNERS).tobytes() + b"".join(struct.pack("<B4i", 4, *quad) for quad in QUADS)
    assert volume(imported(tmp_path, "a.ply", header.encode() + body)) == pytest.approx(1)
    one_warning(tmp_path, "a.ply", header.replace("face 6", "face 5").encode() + body, "17 bytes after")


@pytest.mark.parametrize(
    ("name", "text", "warning", "count"),
    [
        ("a.ply", helpers.ply_text().replace("face 6", "face 4"), "10 numbers after", 4),
        ("a.ply", helpers.ply_text().replace(VERTICES, VERTICES.replace("\n", " 9\n")), "does not name", 6),
        ("a.off", helpers.off_text().replace("8 6 0", "8 4 0"), "2 lines after", 4),
        ("a.obj", helpers.obj_text() + "call other.obj\ncsh ls\n", "'call' was ignored; likewise 'csh'", 6),
        ("a.obj", helpers.obj_text() + "vn 0 0 1\nf 1//1 2//1 3//2\n", "'vn' that is not there", 7),
        ("a.obj", helpers.obj_text() + "v 0 0 -1.#IND00 # lost\nf 1 2 9\n", "not a finite number", 6),
        ("a.off", helpers.off_text().replace("1 1 1\n", "1 1 1.#INF\n"), "not a finite number", 3),
    ],
    ids=range(7),
)
def test_nothing_is_left_out_in_silence(tmp_path, name, text, warning, count):
    assert len(faces(one_warning(tmp_path, name, text, warning))) == count


def test_obj_keywords_in_any_case_and_of_any_age(tmp_path):
    text = "V 0 0 0\nVN 0 0 1\n \tv 2.0f 0 0\nvn 0 0 1\nV 0 1d0 0\nlod 5\nG lid\nfo 1 2 3\nF\t3//1 2//2 1.0//1"
    scene = imported(tmp_path, "a.obj", text)
    assert (area(scene), list(scene.store)) == (2, ["a", "lid"])


def test_off_may_lack_its_keyword(tmp_path):
    assert volume(imported(tmp_path, "a.off", helpers.off_text().removeprefix("OFF"))) == pytest.approx(1)


@pytest.mark.parametrize("written", ["my%20paints.mtl", r"my\ paints.mtl", '"my paints.mtl"', '"my paints.mtl" b.mtl'])
def test_escaped_names_and_the_order_of_libraries(tmp_path, written):
    (tmp_path / "my paints.mtl").write_text("newmtl Red\nKd 1 0 0")
    (tmp_path / "b.mtl").write_text("newmtl Red\nKd 0 0 1")
    scene = imported(tmp_path, "a.obj", f"mtllib {written}\nusemtl red\n{helpers.obj_text()}")
    assert (faces(scene)[0].colors == (1, 0, 0)).all()


def test_splats_are_points_of_their_mean_color(tmp_path):
    names = helpers.rows([[name] for name in ("x", "y", "z", "f_dc_0", "f_dc_1", "f_dc_2")], "property float ")
    text = f"ply\nformat ascii 1.0\nelement vertex 1\n{names}end_header\n1 2 3 {np.pi**0.5} -9 {-(np.pi**0.5) / 5}"
    assert one_warning(tmp_path, "a.ply", text, "splats").store["a"][0].colors.tolist() == [[255, 0, 102]]


@settings(max_examples=60)
@given(st.lists(st.from_regex(r"[-+]?[0-9]{1,9}\.[0-9]{1,9}", fullmatch=True), min_size=1, max_size=4))
def test_decimals_are_read_to_the_last_bit(words):
    assert Rows.of([(1, " ".join(words))]).numbers()[0].tolist() == [float(word) for word in words]
