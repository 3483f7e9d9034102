import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from tests.scenes import covered, draw, pixel_centers
from traversal.geometry.facets import triangulate
from traversal.geometry.normals import vertex_normals

STATE = phigs.State()
CUBE = np.array([(x, y, z) for x in (-1.0, 1.0) for y in (-1, 1) for z in (-1, 1)])
CUBE_FACES = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]


def odd_even(contours, x, y):
    """Whether each point is inside, and whether it is too near an edge to say."""
    inside, doubtful = np.zeros(x.shape, bool), np.zeros(x.shape, bool)
    for contour in contours:
        for (x0, y0), (x1, y1) in zip(contour, np.roll(contour, 1, axis=0), strict=True):
            side = (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0)
            inside ^= ((y0 > y) != (y1 > y)) & (side * (y1 - y0) > 0)
            doubtful |= abs(side) < 1e-3 * np.hypot(x1 - x0, y1 - y0)
    return inside, doubtful


def assert_filled_by_the_odd_even_rule(contours):
    inside, doubtful = odd_even(contours, *pixel_centers(48))
    primitive = el.Polygon(contours[0]) if len(contours) == 1 else el.PolygonSet(contours)
    # Half transparent, so that a pixel covered twice would be brighter.
    frame = draw(el.SetSurfaceProperties(transparency=0.6), primitive, size=(48, 48))
    assert np.array_equal(frame.rgb[..., 0][~doubtful], inside[~doubtful] * 102)


@given(st.integers(0, 10**6), st.lists(st.integers(3, 8), min_size=1, max_size=3))
def test_any_contours_are_filled_by_the_odd_even_rule(seed, sizes):
    random = np.random.default_rng(seed)
    assert_filled_by_the_odd_even_rule([random.random((size, 2)) for size in sizes])


@given(
    st.lists(st.lists(st.tuples(st.integers(0, 4), st.integers(0, 4)), min_size=3, max_size=7), min_size=1, max_size=2)
)
def test_contours_that_touch_and_double_back_are_filled_too(contours):
    assert_filled_by_the_odd_even_rule([np.array(contour) / 4 for contour in contours])


def test_an_island_in_a_hole():
    square = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    assert_filled_by_the_odd_even_rule([0.5 + square * half for half in (0.25, 0.45, 0.125)])


@pytest.mark.parametrize("turn", [phigs.rotate(angle, (1, 2, 3)) for angle in range(6)])
@pytest.mark.parametrize("size", [1e-150, 1, 1e150])
def test_a_concave_polygon_keeps_its_area_and_its_front_in_any_plane(turn, size):
    points = np.array([(2, 0, 0), (2, 1, 0), (1, 1, 0), (1, 2, 0), (0, 2, 0), (0, 0, 0)]) @ turn[:3, :3].T
    triangles, _, normals, _, _ = triangulate(el.Polygon(points * size)._shape(STATE))
    a, b, c = points[triangles.T]
    areas = np.cross(b - a, c - a) @ turn[:3, 2] / 2
    assert areas.min() > -1e-12
    assert areas.sum() == pytest.approx(3)
    np.testing.assert_allclose(normals, [turn[:3, 2]], atol=1e-12)


def test_a_given_facet_normal_decides_the_front():
    points = [(0, 0), (1, 0), (1, 1), (0, 1)]
    assert covered(draw(el.SetFaceCulling("back"), el.Polygon(points, normals=(0, 0, 1)))).all()
    assert not covered(draw(el.SetFaceCulling("back"), el.Polygon(points, normals=(0, 0, -1)))).any()


def test_derived_normals_keep_a_cube_sharp_and_can_round_it():
    triangles = triangulate(el.Mesh(CUBE, CUBE_FACES)._shape(STATE)).triangles
    sources, split, normals = vertex_normals(CUBE, triangles, np.radians(60))
    assert len(sources) == 24
    assert np.array_equal(sources[split], triangles)
    np.testing.assert_allclose(normals[split[:, 1]], CUBE[CUBE_FACES].mean(axis=1).repeat(2, axis=0), atol=1e-7)
    sources, _, normals = vertex_normals(CUBE, triangles, np.radians(100))
    assert len(normals) == 8
    np.testing.assert_allclose(normals, CUBE / np.sqrt(3), atol=1e-6)


def test_derived_normals_round_a_cylinder_but_not_its_rim():
    angles = np.arange(12) * np.pi / 6
    vertices = np.array([(np.cos(a), np.sin(a), z) for z in (0, 5) for a in angles])
    faces = [(k, (k + 1) % 12, 12 + (k + 1) % 12, 12 + k) for k in range(12)] + [range(12, 24)]
    triangles, facets, *_ = triangulate(el.IndexedPolygons(vertices, faces)._shape(STATE))
    _, split, normals = vertex_normals(vertices, triangles, np.radians(60))
    np.testing.assert_allclose(normals[split[facets < 12]], vertices[triangles[facets < 12]] * (1, 1, 0), atol=1e-6)
    np.testing.assert_allclose(normals[split[facets == 12]] - (0, 0, 1), 0, atol=1e-6)


def test_an_outline_that_crosses_itself_often_makes_few_triangles():
    points = np.random.default_rng(0).random((100, 2))  # with about 1,100 crossings
    assert_filled_by_the_odd_even_rule([points])
    assert len(triangulate(el.Polygon(points)._shape(STATE)).triangles) < 6000


def test_a_long_outline_may_cross_itself():
    turns = np.linspace(0, 2 * np.pi, 3000, endpoint=False)
    frame = draw(el.Polygon(0.5 + 0.5 * np.column_stack([np.sin(turns), np.sin(2 * turns)])), size=(96, 96))
    assert covered(frame).mean() == pytest.approx(2 / 3, abs=0.01)


@pytest.mark.parametrize("count", [1000, 20_000])
def test_an_outline_with_too_many_crossings_is_refused(count):
    with pytest.raises(phigs.LimitError, match=r"element 1: .* crosses itself more than the limit of 50,000"):
        draw(el.Polygon(np.random.default_rng(0).random((count, 2))))
