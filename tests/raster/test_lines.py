"""Line segments, markers and outlines."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from raster.geometry import Geometry
from raster.group import Draw
from raster.style import Marker, Style
from raster.target import View
from tests.raster.scenes import (
    BLUE,
    CUBE_CORNERS,
    CUBE_QUADS,
    IDENTITY,
    PLAIN,
    RED,
    coverage,
    cube,
    draw,
    from_pixels,
    look,
    move,
    outline,
    parallel,
    perspective,
    points,
    polyline,
    rectangle,
    split,
    unit,
)

SEEDS = st.integers(0, 2**32)
PLACES = st.tuples(*[st.integers(0, 128 * 16 - 1).map(lambda n: n / 16)] * 2)


def inked(geometry, style=PLAIN, view=IDENTITY, size=32, **target):
    return draw([Draw(geometry, style)], view, (size, size), **target).rgb.any(axis=2)


def distances(start, end, size):
    """From each pixel's center to a segment, in pixels."""
    offsets = np.stack(np.meshgrid(np.arange(size) + 0.5, np.arange(size) + 0.5), axis=-1) - start
    step = np.subtract(end, start)
    along = np.clip(offsets @ step / max(step @ step, 1e-12), 0, 1)
    return np.linalg.norm(offsets - along[..., None] * step, axis=-1)


@given(PLACES, PLACES)
def test_a_thin_segment_is_a_connected_path_from_its_first_pixel_to_its_last(start, end):
    mask = inked(polyline(from_pixels([start, end], 128)), size=128)
    first, last = np.floor(start), np.floor(end)
    assert mask.sum() == np.abs(last - first).max() + 1
    assert (distances(start, end, 128)[mask] < 1.1).all()
    path = sorted(np.argwhere(mask.T), key=lambda pixel: np.abs(pixel - first).max())
    assert np.array_equal([path[0], path[-1]], [first, last])
    assert (np.abs(np.diff(path, axis=0)).max(axis=1, initial=1) == 1).all()


def test_a_long_thin_segment_takes_the_nearest_pixel_of_each_column():
    mask = draw([Draw(polyline([(0, 0.9, 0), (1, 0.13, 0)]), PLAIN)], size=(3000, 300)).rgb.any(axis=2)
    assert np.abs(mask.argmax(axis=0) + 0.5 - (30 + 231 * (np.arange(3000) + 0.5) / 3000))[1:-1].max() < 0.51


@given(SEEDS, st.integers(4, 200))
def test_the_joints_of_a_convex_polyline_are_drawn_once(seed, sides):
    angles = np.linspace(0, 2 * math.pi, sides + 1) + np.random.default_rng(seed).uniform(0, 7)
    ring = np.column_stack([0.5 + 0.45 * np.cos(angles), 0.5 + 0.45 * np.sin(angles), angles * 0])
    ring[-1] = ring[0]
    counts = coverage(polyline(ring), size=(128, 128))
    assert counts.max() == 1
    assert counts.sum() == np.abs(np.diff(np.floor(np.round(ring * 128 * 256) / 256), axis=0)).max(axis=1).sum()


@pytest.mark.parametrize("dash", [(), (99, 1)])
def test_an_open_polyline_has_both_its_ends(dash):
    expected = np.zeros((32, 32))
    expected[3, 2:10] = expected[3:8, 9] = 1
    assert np.array_equal(coverage(polyline(from_pixels([(2, 3), (5, 3), (9, 3), (9, 7)])), dash=dash), expected)


@pytest.mark.parametrize(("sides", "turns"), [(3, 1), (4, 1), (9, 1), (2, 0.3), (300, 0.8)])
def test_the_joints_of_a_wide_polyline_are_drawn_once(sides, turns):
    angles = np.arange(sides + 1) / sides * turns % 1 * 2 * math.pi
    arc = polyline(np.column_stack([0.5 + 0.4 * np.cos(angles), 0.5 + 0.4 * np.sin(angles), angles * 0]))
    assert np.array_equal(coverage(arc, size=(128, 128), width=7), inked(arc, Style(width=7), size=128))


def test_a_border_on_the_limits_of_the_view_is_complete():
    border = polyline([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 0)])
    assert np.array_equal(coverage(border), np.pad(np.zeros((30, 30)), 1, constant_values=1))


def test_a_line_through_the_eye_plane_is_clipped_and_perspective_correct():
    line = polyline([(0.01, -1, 5), (0.01, -1, -15)], colors=np.array([RED, BLUE]))
    column = draw([Draw(line, PLAIN)], View(np.eye(4), perspective(90)), (64, 64)).rgb[:, 32]
    rows = np.arange(36, 64)
    assert not column[:34].any()
    assert np.abs(column[rows, 2] - 255 * (5 + 32 / (rows + 0.5 - 32)) / 20).max() < 1


@given(PLACES, PLACES, st.floats(1.5, 40))
def test_a_wide_segment_covers_what_is_within_half_its_width(start, end, width):
    mask = inked(polyline(from_pixels([start, end], 128)), Style(width=width), size=128)
    gap = distances(start, end, 128) - width / 2
    assert np.array_equal(mask[abs(gap) > 0.01], gap[abs(gap) > 0.01] < 0)


@pytest.mark.parametrize("width", [2, 3, 6])
@pytest.mark.parametrize("y", [16, 16.5, 16.3])
def test_a_level_line_is_exactly_as_wide_as_asked(width, y):
    assert inked(polyline(from_pixels([(2, y), (30, y)])), Style(width=width))[:, 16].sum() == width


def test_dashes_run_on_along_joined_segments_and_start_again_after_a_break():
    vertices = from_pixels([(0.5, 4.5), (7.5, 4.5), (31.5, 4.5), (7.5, 9.5), (31.5, 9.5)])
    mask = inked(Geometry(vertices, np.array([(0, 1), (1, 2), (3, 4)])), Style(dash=(4, 2, 1, 2)))
    pattern = np.resize(np.array([1, 1, 1, 1, 0, 0, 1, 0, 0], bool), 31)
    assert np.array_equal(mask[4, :31], pattern)
    assert np.array_equal(mask[9, 7:31], pattern[:24])


def test_dashes_do_not_restart_in_a_long_polyline():
    many = polyline(np.linspace((0, 0.5, 0), (1, 0.5, 0), 12001))
    mask = draw([Draw(many, Style(dash=(7, 6)))], size=(1000, 1)).rgb[0, :999, 0] > 0
    expected = np.arange(999) % 13 < 6
    assert mask[expected].all()
    assert mask.sum() <= expected.sum() + 78


def test_offsets_are_added_after_projection_if_the_vertex_is_in_view():
    offsets = np.array([(0, 0.25, 0), (0.25, 0.25, 0)])
    for distance in (1, 9):
        label = polyline([(0, 0, -distance)] * 2, offsets=offsets)
        mask = inked(label, view=View(np.eye(4), perspective()))
        assert np.argwhere(mask).tolist() == [[8, x] for x in range(16, 25)]
    assert not inked(polyline([(-0.1, 0.5, 0.5)] * 2, offsets=offsets)).any()


@pytest.mark.parametrize(
    ("marker", "picture"),
    [
        (Marker.DOT, "..... ..... ..#.. ..... ....."),
        (Marker.PLUS, "..#.. ..#.. ##### ..#.. ..#.."),
        (Marker.ASTERISK, "#.#.# .###. ##### .###. #.#.#"),
        (Marker.CIRCLE, ".###. #...# #...# #...# .###."),
        (Marker.CROSS, "#...# .#.#. ..#.. .#.#. #...#"),
        (Marker.DISC, ".###. ##### ##### ##### .###."),
        (Marker.SQUARE, "##### ##### ##### ##### #####"),
    ],
)
def test_marker_shapes(marker, picture):
    mask = inked(points(from_pixels([(63.5, 64.5)], 128)), Style(marker=marker, width=5), size=128)
    assert " ".join("".join(".#"[int(on)] for on in row) for row in mask[62:67, 61:66]) == picture
    assert mask.sum() == picture.count("#")


def test_a_marker_is_clipped_by_its_center_and_cut_at_the_box():
    view, style = IDENTITY._replace(clip=(0.25, 1, 0, 1, 0, 1)), Style(marker=Marker.SQUARE, width=8)
    assert not inked(points(from_pixels([(7.9, 16)])), style, view).any()
    assert inked(points(from_pixels([(9, 16)])), style, view).sum() == 5 * 8
    assert not inked(points(from_pixels([(9, 16)])), Style(clip_planes=((1, 0, 0, -0.5),))).any()


def test_a_marker_beyond_the_window_still_reaches_into_it():
    many = points([(0.52, 0.25, 0.5)] * 40)
    assert inked(many, Style(marker=Marker.SQUARE, width=20), window=(0, 0.5, 0, 0.5)).sum() == 9 * 20


@given(SEEDS, st.sampled_from([1, 3]), st.sampled_from([perspective(25), parallel(1)]))
def test_a_hidden_line_box_shows_all_its_front_edges_and_none_of_its_back_ones(seed, width, mapping):
    rng = np.random.default_rng(seed)
    view, shape = View(look(unit(rng.normal(size=3)) * 4), mapping), move(0, 0, 0, rng.uniform(0.1, 1, 3))
    edges = Draw(outline(CUBE_CORNERS, CUBE_QUADS), Style(width=width), RED, shape)
    solid = draw([Draw(cube(), PLAIN, BLUE, shape), edges], view, (200, 200)).rgb[..., 0] > 0
    front = draw([edges._replace(style=Style(width=width, back=None))], view, (200, 200)).rgb[..., 0] > 0
    assert (front & ~solid).sum() <= 0.005 * front.sum()
    beside_front = np.any([np.roll(front, (y, x), (0, 1)) for y in (-1, 0, 1) for x in (-1, 0, 1)], axis=0)
    assert (solid & ~beside_front).sum() <= 0.005 * front.sum()


@given(SEEDS)
def test_the_outlines_of_a_folded_surface_are_unbroken(seed):
    rng = np.random.default_rng(seed)
    x, y = np.meshgrid(*[np.linspace(0.05, 0.95, 7)] * 2)
    vertices = np.stack([x + 0.03 * y, y - 0.04 * x, rng.uniform(0.3, 0.7, (7, 7))], axis=-1).reshape(-1, 3)
    first = (np.arange(6)[:, None] * 7 + np.arange(6)).ravel()
    quads = np.stack([first, first + 1, first + 8, first + 7], axis=1)
    edges = Draw(outline(vertices, quads), PLAIN, RED)
    drawn = draw([Draw(Geometry(vertices, split(quads)), PLAIN, BLUE), edges], size=(150, 150))
    assert np.array_equal(drawn.rgb[..., 0], draw([edges], size=(150, 150)).rgb[..., 0])


def test_the_outline_of_a_steep_many_sided_facet_is_unbroken():
    sides = np.arange(90)
    rim = np.column_stack([np.cos(sides * math.pi / 45), sides * 0, -np.sin(sides * math.pi / 45)])
    segments = np.column_stack([sides, np.roll(sides, -1)])
    disc = Geometry(rim, np.column_stack([sides * 0, segments]))
    edges = Draw(Geometry(rim, segments, facets=sides * 0, facet_normals=np.array([(0.0, 1, 0)])), PLAIN, RED)
    view = View(look((0, 0.35, 5)), parallel(1.1))
    drawn = draw([Draw(disc, PLAIN, BLUE), edges], view, (300, 300))
    assert np.array_equal(drawn.rgb[..., 0], draw([edges], view, (300, 300)).rgb[..., 0])


@given(SEEDS)
def test_the_far_end_of_a_bore_does_not_show_through_the_face(seed):
    sides, rng = np.arange(64), np.random.default_rng(seed)
    ring = np.column_stack([np.cos(sides * math.pi / 32), np.sin(sides * math.pi / 32), sides * 0]) * 0.2
    walls = np.column_stack([sides, sides + 64, np.roll(sides, -1) + 64, np.roll(sides, -1)])
    bore = outline(np.vstack([ring - (0, 0, 0.1), ring - (0, 0, 2)]), walls)
    view = View(look((*rng.uniform(-3, 3, 2), 5)), parallel(1.2))
    image = draw([Draw(rectangle(-9, 9, -9, 9, z=0), PLAIN, BLUE), Draw(bore, PLAIN, RED)], view, (400, 400))
    assert not image.rgb[..., 0].any()


def test_a_later_square_facing_polygon_covers_an_earlier_edge():
    square = rectangle(0.2, 0.8, 0.2, 0.8)
    draws = [Draw(square, PLAIN), Draw(outline(square.vertices, np.array([range(4)])), Style(width=2))]
    assert (draw(draws).draws == 1).any()
    assert (draw([*draws, Draw(rectangle(), PLAIN)]).draws == 2).all()
