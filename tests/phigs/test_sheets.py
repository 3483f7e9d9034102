import math
import re

import numpy as np
import pytest

import phigs
from phigs import drawing_sheet, shapes, translate
from phigs import elements as el
from tests.phigs.workstation.hardcopy import viewers
from tests.scenes import extent

MILLIMETER = 794 / 210  # in pixels
# A block 60 wide, 20 high and 30 deep, with a knob inside its top, right and front corner.
BLOCK = [shapes.box((60, 20, 30)), el.SetLocalTransform(translate(26, 6, 11)), shapes.box(8.002)]


def masks(scene):
    """For each view, the pixels that show the block, and those that show its knob."""
    frame, found = scene.render(), {}
    for number, shown in enumerate(frame.primitives):
        if shown.path[-1][0] == "scene":
            found.setdefault(shown.path[1][0], []).append(frame.primitive_map == number)
    return {name: (np.any(parts, axis=0), parts[-1]) for name, parts in found.items()}


def texts(scene):
    return [element.text for element in scene.store["notes"] if isinstance(element, el.Text)]


@pytest.mark.parametrize("convention", ["third-angle", "first-angle"])
def test_the_views_line_up_at_the_stated_scale_and_on_the_stated_sides(convention):
    scene, third = drawing_sheet(BLOCK, convention=convention), convention == "third-angle"
    views = masks(scene)
    front, top, side, corner = (
        np.array(extent(views[name][0])) for name in ("front", "top", "right" if third else "left", "isometric")
    )
    assert {"1:1", "60.001 × 30.001 × 20.001", convention.upper().replace("-", " ")} <= set(texts(scene))
    for box, size in ((front, (60, 20)), (top, (60, 30)), (side, (30, 20))):
        assert np.diff(box)[::2] == pytest.approx(np.multiply(size, MILLIMETER) + 1, abs=1.1)
    assert corner[1] - corner[0] == pytest.approx(90 / math.sqrt(2) * MILLIMETER + 1, abs=1.1)
    assert (tuple(top[:2]), tuple(side[2:])) == (tuple(front[:2]), tuple(front[2:]))
    assert (top[3] < front[2], side[0] > front[1]) == (third, True)
    assert np.array(extent(views["front"][1]))[[1, 2]] == pytest.approx(front[[1, 2]], abs=1)
    assert np.array(extent(views["top"][1]))[[1, 3]] == pytest.approx(top[[1, 3]], abs=1)
    if third:  # the front of the block is toward the front view
        assert np.array(extent(views["right"][1]))[[0, 2]] == pytest.approx(side[[0, 2]], abs=1)


def test_on_paper_a_length_is_true_and_there_is_no_image():
    frame = drawing_sheet(shapes.box((50, 10, 10)), page="a3", scale=2, dashed=True).render()
    data = viewers.saved(frame, "svg", page="a3").decode()
    assert "<image" not in data
    assert re.search(r'width="420(\.0*)?mm"', data)
    ink = viewers.poppler(viewers.saved(frame, "pdf", page="a3"), 1).min(axis=2) < 128
    left, right, _, _ = extent(ink[60:950, 60:800] & (np.arange(890) < 500)[:, None])
    assert (right - left - 1) * 25.4 / 96 == pytest.approx(100, abs=0.3)


@pytest.mark.parametrize(("size", "stated"), [(1e-9, "5e+10:1"), (0.3, "100:1"), (80, "1:2"), (4000, "1:100")])
def test_the_scale_is_the_largest_standard_one_that_fits(size, stated):
    scene = drawing_sheet(shapes.box(size))
    assert stated in texts(scene)
    assert len(masks(scene)) == 4


def test_a_section_cuts_the_view_that_faces_it_and_hidden_lines_are_in_the_others():
    scene = drawing_sheet(BLOCK, dashed=True, sections={"z": 10})
    kinds = {name: set(map(type, scene.store[name])) for name in ("front", "top", "right", "isometric")}
    assert [name for name in kinds if el.SetSectionStyle in kinds[name]] == ["front", "isometric"]
    assert [name for name in kinds if el.SetHiddenLineType in kinds[name]] == ["top", "right"]
    assert "FRONT, SECTION A-A" in texts(scene)
    views, frame = masks(scene), scene.render()
    left, _, top, _ = extent(views["front"][0])
    assert frame.pick(left + 20, top + 20).point[2] == pytest.approx(10)
    left, _, top, bottom = extent(views["top"][0])
    trace = np.flatnonzero(frame.rgb[top:bottom, left - 9 : left - 3].min(axis=(1, 2)) < 200)
    assert trace.mean() / MILLIMETER == pytest.approx(25, abs=0.5)


@pytest.mark.parametrize(("color", "ink"), [("red", (255, 0, 0)), ("snow", (0, 0, 0)), (1, (0, 0, 0))])
def test_a_part_is_hatched_in_its_color_if_that_shows_on_paper(color, ink):
    scene = drawing_sheet([el.SetInteriorColor(color), shapes.box(40)], sections={"z": None})
    scene.workstation.antialias = False
    left, _, top, _ = extent(masks(scene)["front"][0])
    assert set(map(tuple, scene.render().rgb[top + 20, left + 10 : left + 50])) == {ink, (255, 255, 255)}


def test_the_source_is_untouched_and_its_own_views_and_names_do_no_harm():
    own = [el.SetViewIndex(2), el.SetEdgeColor("white")]
    own += [el.ExecuteStructure("front"), el.SetOverlay(), el.Text((0, 0), "caption")]
    store = phigs.Store.from_structures({"sheet": own, "front": [shapes.box(40)]})
    frame = drawing_sheet(store, title="scene").render()
    assert (len(store), list(store["sheet"])) == (2, own)
    assert np.array_equal(frame.rgb, drawing_sheet(shapes.box(40)).render().rgb)


@pytest.mark.parametrize(
    ("source", "options", "message"),
    [
        (BLOCK, {"scale": 5}, "do not fit on the page at 5:1; they do at 1:1"),
        (BLOCK, {"page": (60, 60)}, "too small"),
        (BLOCK, {"page": "b4"}, "page"),
        (BLOCK, {"sections": {"y": 11}}, "y = 11 misses the scene, which spans -10 to 10"),
        (BLOCK, {"sections": {"w": 0}}, "sections"),
        (BLOCK, {"sections": "x"}, "sections"),
        (BLOCK, {"convention": "second-angle"}, "convention"),
        (BLOCK, {"crease_angle": 30}, "radians"),
        (el.Polymarker([(1, 2, 3)]), {}, "more than a point"),
    ],
)
def test_what_cannot_be_drawn_is_named(source, options, message):
    with pytest.raises(phigs.PhigsError, match=message):
        drawing_sheet(source, **options)


def test_a_real_part_makes_a_small_file(models):
    frame = drawing_sheet(models / "featuretype.STL", dashed=True, sections={"y": None}).render()
    data = viewers.saved(frame, "svg", page="a4")
    assert b"<image" not in data
    assert len(data) < 200_000
