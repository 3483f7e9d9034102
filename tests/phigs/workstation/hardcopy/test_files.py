"""What the files hold, read back and compared with what geometry says."""

import base64
import io
import re
import xml.etree.ElementTree as ET

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import phigs
from phigs import elements as el
from phigs.cli import main
from phigs.elements.drafting import SetHiddenLineType
from raster.paths import primitives, visibility
from tests.phigs.workstation.hardcopy import cases
from tests.phigs.workstation.hardcopy.viewers import saved
from tests.scenes import draw, rectangle, workstation

SVG = "{http://www.w3.org/2000/svg}"
KINDS = ("svg", "pdf", "eps")
ACROSS = el.Polyline([(0.1, 0.5, 0.4), (0.9, 0.5, 0.4)])
pytestmark = pytest.mark.filterwarnings("ignore::phigs.PhigsWarning")


def parsed(frame, **options):
    return ET.fromstring(saved(frame, "svg", **options))


def polylines(root, layer):
    """Each as its path element and its (n, 2) points."""
    for group in root.findall(f"{SVG}g[@class='{layer}']"):
        for path in group.iter(f"{SVG}path"):
            for part in path.get("d").replace("Z", "").split("M")[1:]:
                yield path, np.array(part.split(), float).reshape(-1, 2)


def strokes(*elements, **settings):
    """Of a frame of 100 × 100 pixels, each from its lesser end."""
    lines = (points.tolist() for _, points in polylines(parsed(draw(*elements, size=(100, 100), **settings)), "lines"))
    return sorted(min(points, points[::-1]) for points in lines)


def area(points):
    x, y = points.T
    return (x * np.roll(y, -1) - y * np.roll(x, -1)).sum() / 2


def test_a_line_stops_where_it_goes_behind_or_into_a_face():
    assert strokes(ACROSS, rectangle(0.3, 0.45)) == [[[10, 50], [30, 50]], [[45, 50], [90, 50]]]
    ramp = el.Polygon([(0, 0, 0), (1, 0, 1), (1, 1, 1), (0, 1, 0)])
    assert strokes(ACROSS, ramp) == [[[10, 50], [40, 50]]]


def test_a_sliver_hides_nothing_beyond_its_tip():
    sliver = el.Polygon([(0.5, 0.5, 0.9), (0.9, 0.500001, 0.9), (0.9, 0.499999, 0.9)])
    assert np.round(strokes(ACROSS, sliver), 1).tolist() == [[[10, 50], [50, 50]]]


def test_a_line_that_only_grazes_a_nearer_face_is_whole():
    face = el.Polygon([(0.1, 0.500001, 0.9), (0.9, 0.5, 0.9), (0.5, 0.9, 0.9)])
    assert np.round(strokes(ACROSS, face), -1).tolist() == [[[10, 50], [90, 50]]]


def test_of_a_line_and_a_face_in_one_plane_the_later_shows():
    face = rectangle(0.3, 0.45, z=0.4)
    assert len(strokes(ACROSS, face)) == 2
    assert strokes(face, ACROSS) == [[[10, 50], [90, 50]]]


def test_dashes_keep_their_place_behind_a_face():
    shown = strokes(el.SetLineType("dashed"), ACROSS, rectangle(0.2, 0.6))
    assert [[a[0], b[0]] for a, b in shown] == [[10, 18], [60, 66], [70, 78], [82, 90]]


def test_a_hatch_is_whole_lines_across_the_triangles_of_a_face():
    shown = strokes(el.SetInteriorStyle("hatch"), rectangle(0.2, 0.6, 0.7, 0.9))
    assert shown == [[[20, y], [60, y]] for y in (16.5, 24.5)]


def test_a_cube_as_a_line_drawing_is_its_nine_edges_once_and_nothing_else():
    camera = phigs.Camera((5, 5, 5), projection="parallel", field_of_view=0.3)
    for background in ("white", "transparent"):
        frame = draw(phigs.shapes.box(), camera=camera, hidden_surface_mode="hidden-line", background=background)
        root = parsed(frame)
        assert {each.tag.removeprefix(SVG) for each in root.iter()} == {"svg", "g", "title", "path"}
        assert [each.get("class") for each in root] == ["lines"]
        lines = [points for _, points in polylines(root, "lines")]
        lengths = np.concatenate([np.hypot(*np.diff(points, axis=0).T) for points in lines])
        assert len(lines) <= 3
        assert lengths == pytest.approx([lengths[0]] * 9, abs=0.01)
        assert b" f\n" not in saved(frame, "eps") and b"\nf\n" not in saved(frame, "eps")


def test_a_hidden_line_is_drawn_once_and_not_under_a_visible_one():
    """Two lie behind a face of two triangles, and one of those is also under a line before it."""
    twin, nearer = el.Polyline([(0.8, 0.5, 0.2), (0.2, 0.5, 0.2)]), el.Polyline([(0.6, 0.5, 0.9), (0.8, 0.5, 0.9)])
    shown = strokes(SetHiddenLineType("solid"), el.SetLineWidth(4), rectangle(0.3, 0.7), ACROSS, twin, nearer)
    covered = np.zeros(100, int)
    for (left, _), *_, (right, _) in shown:
        covered[round(left) : round(right)] += 1
    assert covered[30:70].tolist() == [1] * 40
    assert [[30, 50], [60, 50]] in [np.round(each, 1).tolist() for each in shown]


def test_an_overlay_covers_hidden_lines():
    scene = SetHiddenLineType("solid"), ACROSS, rectangle()
    assert strokes(*scene) == [[[10, 50], [90, 50]]]
    assert strokes(*scene, el.SetOverlay(), el.SetInteriorColor("red"), rectangle(0.5, z=0)) == [[[10, 50], [50, 50]]]


def test_the_triangles_of_a_flat_face_become_its_outline():
    washer = el.PolygonSet([[(0.1, 0.1), (0.9, 0.1), (0.9, 0.9), (0.1, 0.9)], [(0.4, 0.4), (0.6, 0.4), (0.5, 0.6)]])
    loops = [points for _, points in polylines(parsed(draw(washer, size=(100, 100))), "faces")]
    assert sorted((len(points), area(points)) for points in loops) == [(3, -200), (4, 6400)]


corners = st.tuples(*[st.integers(0, 4).map(lambda k: k / 4)] * 3)


@settings(max_examples=30)
@given(st.lists(st.tuples(corners, corners, corners), min_size=1, max_size=6))
def test_faces_with_many_ties_tile_the_page_as_the_pixels_do(triangles):
    """On so coarse a grid, corners, edges and planes often coincide."""
    colors = [f"#0000{40 * number + 10:02x}" for number in range(len(triangles) + 1)]
    faces = [rectangle(z=0), *map(el.Polygon, triangles)]
    pairs = zip(map(el.SetInteriorColor, colors), faces, strict=True)
    frame = draw(*(each for pair in pairs for each in pair), size=(401, 401))
    areas = dict.fromkeys(colors, 0.0)
    for path, points in polylines(parsed(frame), "faces"):
        areas[path.get("fill")] += area(points) / 401**2
    assert sum(areas.values()) == pytest.approx(1, abs=2e-4)
    for color, share in areas.items():
        assert share == pytest.approx((frame.rgb[..., 2] == int(color[-2:], 16)).mean(), abs=0.006)


def test_groups_follow_the_structures_and_names_stay_text():
    name, matrices = '<b> & "q"\n</title>\x01轴', np.tile(np.eye(4), (2, 1, 1))
    matrices[1, 1, 3] = 0.2
    structures = {name: [el.ExecuteInstances(7, matrices)], 7: [ACROSS], "unseen": []}
    own = el.Polyline([(0, 0.1), (1, 0.1)])
    root = parsed(draw(el.ExecuteStructure(name), el.ExecuteStructure("unseen"), own, structures=structures))

    def tree(element):
        inner = [tree(each) if each.tag == f"{SVG}g" else each.text for each in element]
        return element.get("data-structure"), element.get("data-instance"), inner

    name = name.replace("\x01", "\ufffd")
    instances = [("7", number, ["7", None]) for number in "01"]
    assert tree(root[-1][0]) == ("root", None, ["root", (name, None, [name, *instances]), None])


def test_a_deep_network_stays_within_what_parsers_take():
    chain = {number: [el.ExecuteStructure(number + 1)] for number in range(400)} | {400: [ACROSS]}
    assert len(list(parsed(draw(el.ExecuteStructure(0), structures=chain)).iter(f"{SVG}g"))) == 101


@pytest.mark.parametrize("kind", KINDS)
def test_an_old_frame_gives_the_same_bytes_whatever_has_happened_since(kind):
    scene = cases.smooth(np.random.default_rng(1))
    frame = scene.render(threads=1)
    before = saved(scene.copy().render(threads=2), kind)
    with scene.store.open("root") as root:
        root.add(rectangle(z=1.0))
    scene.camera, scene.background = scene.camera.orbit(1), "gray"
    assert saved(scene.render(), kind) != before
    scene.store.delete_all()
    assert saved(frame, kind) == before


def test_a_frame_drawn_until_an_element_holds_only_so_much():
    scene = workstation(ACROSS, rectangle(0.3, 0.45))
    assert saved(scene.render(until=[("root", 1)]), "svg") == saved(draw(ACROSS), "svg")


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("elements", [(), (rectangle(),), (el.Polymarker([(0.5, 0.5)]),), (rectangle(2, 3),)])
def test_scenes_with_little_in_them(kind, elements):
    assert len(saved(draw(*elements, size=(1, 1), background="transparent"), kind)) > 200


def test_the_page_and_the_scale():
    camera = phigs.Camera((0, 0, 5), projection="parallel")
    frame = draw(el.Polyline([(-1, 0), (1, 0)]), camera=camera, size=(200, 100))

    def millimeters(**options):
        root = parsed(frame, **options)
        ((_, points),), (_, _, wide, _) = polylines(root, "lines"), map(float, root.get("viewBox").split())
        width, height = (float(root.get(side).removesuffix("mm")) for side in ("width", "height"))
        return width, height, np.ptp(points[:, 0]) * width / wide

    assert (parsed(frame).get("width"), parsed(frame).get("height")) == ("200", "100")
    assert millimeters(page="A4", scale=50) == pytest.approx((297, 210, 100), abs=0.02)
    assert millimeters(scale=7)[2] == pytest.approx(14, abs=0.01)
    assert millimeters(page=(80, 100))[2] == pytest.approx(millimeters(page=(160, 80))[2] / 2)
    assert b"/MediaBox [0 0 792 612]" in saved(frame, "pdf", page="letter")
    assert b"%%BoundingBox: 0 0 150 75\n" in saved(frame, "eps")
    with pytest.raises(phigs.InvalidValueError, match="needs 400 × 0 mm, and the page is 297 × 210 mm"):
        saved(frame, "pdf", page="a4", scale=200)


@pytest.mark.parametrize(("options", "pixels"), [({}, 300), ({"resolution": 48}, 48), ({"page": (50.8, 99)}, 600)])
def test_the_resolution_of_an_image(options, pixels):
    frame = draw(rectangle(colors=["red", "lime", "blue", "white"]), size=(96, 96))
    (link,) = re.findall(b'base64,([^"]*)', saved(frame, "svg", **options))
    assert Image.open(io.BytesIO(base64.b64decode(link))).size == (pixels, pixels)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("a.svg", {"page": "a9"}, "page.*a4"),
        ("a.svg", {"page": (100, 0)}, "page"),
        ("a.pdf", {"page": (1e9, 1e9)}, "page cannot be"),
        ("a.eps", {"scale": float("nan")}, "scale"),
        ("a.eps", {"scale": 1}, "parallel view"),
        ("a.pdf", {"resolution": 1e6}, "lower resolution"),
        ("a.png", {"page": "a4"}, "not for PNG"),
        ("a.svg", {"format": "dxf"}, "cannot tell"),
    ],
)
def test_a_bad_option_is_named_and_the_old_file_stays(tmp_path, name, options, message):
    (tmp_path / name).write_text("old")
    with pytest.raises(phigs.PhigsError, match=message):
        cases.smooth(np.random.default_rng(1)).render().save(tmp_path / name, **options)
    assert [(each.name, each.read_text()) for each in tmp_path.iterdir()] == [(name, "old")]


def test_a_scene_past_the_limits_is_an_image(monkeypatch):
    places = np.linspace(0, 0.9, 12)
    weave = [rectangle(k, k + 0.03) for k in places] + [rectangle(0, 1, k, k + 0.03, 0.6) for k in places]
    frame = draw(*weave, el.Polyline([(0, 0, 1), (1, 1, 1)]))
    assert f"{SVG}image" not in [each.tag for each in parsed(frame)]
    monkeypatch.setattr(visibility.sift, "__defaults__", (0,))
    assert [each.get("class", each.tag) for each in parsed(frame)] == ["background", f"{SVG}image", "lines"]
    monkeypatch.setattr(primitives, "MOST_PRIMITIVES", 10)
    assert [each.tag for each in parsed(frame)] == [f"{SVG}rect", f"{SVG}image"]


def test_the_command_line_writes_what_python_does(tmp_path):
    phigs.export_model(tmp_path / "die.obj", phigs.Store.from_structures({"die": [phigs.shapes.box()]}))
    common = ["render", str(tmp_path / "die.obj"), "--size", "80x60"]
    assert main([*common, "-o", str(tmp_path / "a.PDF"), "--page", "90x70", "--resolution", "50"]) == 0
    frame = phigs.open_scene(tmp_path / "die.obj", size=(80, 60)).workstation.render()
    assert (tmp_path / "a.PDF").read_bytes() == saved(frame, "pdf", page=(90, 70), resolution=50)

    drawing = [*common, "--hidden-line", "--projection", "parallel", "--azimuth", "0", "--elevation", "0"]
    assert main([*drawing, "-o", str(tmp_path / "b.svg"), "--page-scale", "50:2", "--turntable", "2"]) == 0
    root = ET.parse(tmp_path / "b-001.svg").getroot()
    points = np.vstack([points for _, points in polylines(root, "lines")])
    assert np.ptp(points, axis=0) * float(root.get("width")[:-2]) / 80 == pytest.approx([25, 25], abs=0.01)
    for bad in (["-o", "c.png", "--page", "a4"], ["-o", "c.svg", "--page", "big"], ["-o", "c.svg", "--animate"]):
        assert main([*common, *bad]) == 2


def test_a_real_part_is_a_small_file_of_long_strokes(models):
    scene = phigs.open_scene(models / "featuretype.STL", background="white").workstation
    scene.hidden_surface_mode = "hidden-line"
    data = saved(scene.render(), "svg")
    lines = [points for _, points in polylines(ET.fromstring(data), "lines")]
    assert len(data) < 200_000
    assert sum(len(points) - 1 for points in lines) > 2 * len(lines)
