"""A masked point leaves a hole in a surface and a gap in a line."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from tests.scenes import covered, draw, workstation

GRID = np.dstack(np.meshgrid(np.linspace(0, 1, 5), np.linspace(0, 1, 5)))
ROW = np.column_stack([(np.arange(8) * 4 + 0.5) / 32, np.full(8, 15.5 / 32)])


def hiding(points, *places):
    """With nonsense under the mask, in one coordinate."""
    masked = np.ma.array(points, float, copy=True)
    for place in places:
        masked[place][1] = -9999
    return np.ma.masked_equal(masked, -9999)


def test_a_hole_in_a_grid_leaves_the_other_faces_their_numbers_colors_and_data():
    colors = np.random.default_rng(0).random((16, 3))
    whole, holed = (draw(el.QuadrilateralMesh(points, facet_colors=colors)) for points in (GRID, hiding(GRID, (2, 2))))
    hole = np.pad(np.ones((16, 16), bool), 8)
    assert np.array_equal(holed.rgb, whole.rgb * ~hole[..., None])
    assert holed.pick(16, 16) is None
    assert holed.pick(30, 1).face == whole.pick(30, 1).face == 15


@given(st.lists(st.booleans(), min_size=8, max_size=8))
def test_a_line_keeps_just_the_segments_between_points_that_are_there(missing):
    points = hiding(ROW, *np.flatnonzero(missing))
    frame = draw(el.PolylineSet([points[:3], points[3:]]), hints=False)
    for number, start in enumerate((0, 1, 3, 4, 5, 6)):
        pick = frame.pick(4 * start + 2, 16)
        assert (pick and pick.face) == (None if missing[start] or missing[start + 1] else number)
    assert not covered(frame)[16, 9:12].any()
    assert not covered(frame)[17:].any()


def test_a_missing_marker_is_left_out_with_its_color():
    markers = el.Polymarker(hiding(ROW[:3], 1), colors=["red", "lime", "blue"])
    frame = draw(el.SetMarkerType("dot"), markers)
    assert frame.rgb[covered(frame)].tolist() == [[255, 0, 0], [0, 0, 255]]
    assert frame.pick(8, 16).face == 2


SQUARE = GRID[(0, 0, 4, 4), (0, 4, 4, 0)]


@pytest.mark.parametrize("style", ["solid", "hollow", "pattern"])
@pytest.mark.parametrize(
    ("holed", "rest"),
    [
        (el.Polygon(hiding(SQUARE, 3)), []),
        (el.PolygonSet([SQUARE, hiding(SQUARE / 2 + 0.2, 0)]), []),
        (el.Mesh(hiding(SQUARE, 1), [(0, 1, 2), (0, 2, 3)]), [el.Polygon(SQUARE[[0, 2, 3]])]),
        (el.IndexedPolygons(hiding(SQUARE, 3), [(0, 1, 2, 3), (0, 1, 2)]), [el.Polygon(SQUARE[:3])]),
        (el.TriangleStrip(list(hiding(SQUARE[[0, 1, 3, 2]], 3))), [el.Polygon(SQUARE[[0, 1, 3]])]),
    ],
)
def test_every_surface_is_drawn_without_the_faces_that_touch_it(holed, rest, style):
    look = el.SetInteriorStyle(style), el.SetEdgeFlag(True), el.SetEdgeColor("red")
    assert np.array_equal(draw(*look, holed, hints=False).rgb, draw(*look, *rest, hints=False).rgb)


def test_bounds_search_and_export_pass_over_it(tmp_path):
    store = phigs.Store.from_structures({1: [el.QuadrilateralMesh(hiding(GRID, (2, 2)))]})
    assert phigs.bounds(store, 1).tolist() == [[0, 0, 0], [1, 1, 0]]
    assert not list(phigs.spatial_search(store, 1, (0.5, 0.5, 0), 0.2))
    phigs.export_model(tmp_path / "a.obj", store, 1)
    assert (tmp_path / "a.obj").read_text().count("\nf ") == 24


@pytest.mark.parametrize("name", ["a.phigs", "a.json"])
def test_it_survives_archiving_and_pickling(name, tmp_path):
    lines = [el.Polyline(hiding(ROW, k)) for k in range(8)]
    scene = workstation(el.QuadrilateralMesh(hiding(GRID, (2, 2))), el.PolylineSet([hiding(ROW, 1), ROW]), *lines)
    phigs.save(tmp_path / name, scene.store, scene)
    assert list(phigs.load(tmp_path / name).store["root"]) == list(scene.store["root"])
    assert pickle.loads(pickle.dumps(lines)) == lines


def test_nan_is_missing_only_when_that_is_said():
    gapped = hiding(ROW, 2).filled(np.nan)
    line = el.Polyline(gapped, nan_is_missing=True)
    assert line == el.Polyline(hiding(ROW, 2)) == el.Polyline(np.ma.masked_invalid(gapped))
    assert el.Polyline(np.ma.array(ROW, mask=False)) == el.Polyline(ROW)
    for make in (lambda: el.Polyline(gapped), lambda: line.replace(nan_is_missing=False)):
        with pytest.raises(
            phigs.InvalidValueError, match=r"points must be finite, not nan at \[2, 1\].*nan_is_missing"
        ):
            make()
    with pytest.raises(phigs.InvalidValueError, match="not inf"):
        el.Polyline([(0, 0), (np.inf, np.nan)], nan_is_missing=True)


@pytest.mark.parametrize(
    "make",
    [
        lambda: el.Polyline(ROW, colors=np.ma.masked_equal(np.arange(8), 3)),
        lambda: el.Polyline(ROW, normals=hiding(np.ones((8, 3)), 0)),
        lambda: el.Mesh(SQUARE, np.ma.masked_equal([(0, 1, 2)], 1)),
        lambda: el.CellArray([(0, 0), (1, 1)], np.ma.masked_equal([[1, 2]], 1)),
        lambda: el.SetLocalTransform(hiding(np.eye(4), 0)),
        lambda: phigs.Texture(np.ma.masked_equal([[0.5, 1.0]], 1)),
    ],
)
def test_a_mask_on_anything_else_is_refused(make):
    with pytest.raises(phigs.InvalidValueError, match="must not be masked"):
        make()
