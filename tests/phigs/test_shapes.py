import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from phigs import shapes
from tests.scenes import covered, draw


def knot(count):
    t = np.arange(count) * math.tau / count
    return np.column_stack([np.sin(t) + 2 * np.sin(2 * t), np.cos(t) - 2 * np.cos(2 * t), np.sin(3 * t)])


lengths = st.floats(0.01, 100)
steps = st.integers(3, 12)
any_shape = st.one_of(
    st.builds(shapes.box, st.tuples(lengths, lengths, lengths)),
    st.builds(shapes.sphere, lengths, segments=steps, rings=st.integers(2, 9)),
    st.builds(shapes.cylinder, lengths, lengths, segments=steps),
    st.builds(shapes.cone, lengths, lengths, segments=steps),
    st.builds(shapes.torus, st.floats(1.1, 9), st.floats(0.1, 1), segments=steps, sides=steps),
    st.builds(shapes.arrow, end=st.tuples(lengths, st.floats(-9, 9), st.floats(-9, 9)), segments=steps),
    st.builds(
        shapes.tube, st.builds(knot, st.integers(12, 40)), st.floats(0.01, 0.1), sides=steps, closed=st.booleans()
    ),
)


def loops(shape):
    return [[vertex for vertex in face if vertex >= 0] for face in shape.faces.tolist()]


def area_vector(points):
    return np.cross(points, np.roll(points, -1, axis=0)).sum(axis=0) / 2


def edges(shape):
    for loop in loops(shape):
        points = [tuple(shape.vertices[vertex]) for vertex in loop]
        yield from zip(points, points[1:] + points[:1], strict=True)


@given(any_shape)
def test_every_edge_is_met_once_from_each_side(shape):
    counts = Counter(edges(shape))
    assert all(count == 1 and a != b and counts[b, a] == 1 for (a, b), count in counts.items())


@given(any_shape)
def test_normals_are_unit_and_on_the_front_of_their_faces(shape):
    assert np.linalg.norm(shape.normals, axis=1) == pytest.approx(1)
    for loop in loops(shape):
        assert shape.normals[loop].sum(axis=0) @ area_vector(shape.vertices[loop]) > 0


@pytest.mark.parametrize(
    ("shape", "volume", "corner"),
    [
        (shapes.box((1, 2, 3)), 6, (0.5, 1, 1.5)),
        (shapes.sphere(2, segments=64, rings=32), 32 / 3 * math.pi, (2, 2, 2)),
        (shapes.cylinder(2, 3, segments=64), 12 * math.pi, (2, 1.5, 2)),
        (shapes.cone(2, 3, segments=64), 4 * math.pi, (2, 1.5, 2)),
        (shapes.torus(3, 1, segments=64, sides=32), 6 * math.pi**2, (4, 1, 4)),
    ],
    ids=["box", "sphere", "cylinder", "cone", "torus"],
)
def test_the_signed_volume_and_the_extent_are_the_solids(shape, volume, corner):
    faces = [shape.vertices[loop] for loop in loops(shape)]
    assert sum(face[0] @ area_vector(face) for face in faces) / 3 == pytest.approx(volume, rel=0.01)
    assert shape.vertices.max(axis=0) == pytest.approx(corner)
    assert -shape.vertices.min(axis=0) == pytest.approx(corner)


def test_normals_are_those_of_the_true_surface():
    ball, ring, cone = shapes.sphere(2), shapes.torus(3, 0.5), shapes.cone(3, 4)
    assert ball.normals == pytest.approx(ball.vertices / 2)
    spine = ring.vertices * (1, 0, 1)
    spine *= 3 / np.linalg.norm(spine, axis=1, keepdims=True)
    assert ring.normals == pytest.approx((ring.vertices - spine) / 0.5)
    assert set(cone.normals[:, 1].round(9)) == {-1, 0.6}
    assert set(shapes.cylinder().normals[:, 1]) == {-1, 0, 1}


def test_caps_show_their_outline_only():
    shape = shapes.cylinder(segments=8)
    drawn = shape.edge_flags[shape.faces >= 0]
    shown = {frozenset(edge) for edge, flag in zip(edges(shape), drawn, strict=True) if flag}
    assert len(shown) == 3 * 8
    assert all(math.hypot(x, z) == pytest.approx(0.5) for edge in shown for x, _, z in edge)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: shapes.box((1, 0, 1)), "size must be greater than 0"),
        (lambda: shapes.sphere(math.nan), "radius"),
        (lambda: shapes.cone(segments=2), "segments"),
        (lambda: shapes.sphere(rings=10**9), "rings"),
        (lambda: shapes.torus(1, 2), "tube_radius must be less than radius"),
    ],
)
def test_bad_sizes_are_refused(make, message):
    with pytest.raises(phigs.InvalidValueError, match=message):
        make()


def test_one_bad_length_of_a_box_is_not_asked_to_be_a_sequence():
    with pytest.raises(phigs.InvalidValueError, match="size must be a finite number, not 'a'"):
        phigs.shapes.box("a")


def enclosed(shape):
    return sum(shape.vertices[loop[0]] @ area_vector(shape.vertices[loop]) for loop in loops(shape)) / 3


def polygon_area(radius, sides):
    return sides / 2 * radius**2 * math.sin(math.tau / sides)


@pytest.mark.parametrize("closed", [False, True])
def test_a_mitered_tube_holds_its_section_times_its_length(closed):
    path = [(0, 0), (3, 0), (3, 0), (3, 4), (1, 4.2), (0, 4)]
    length = sum(map(math.dist, path, path[1:] + path[:closed]))
    assert enclosed(shapes.tube(path, 0.2, sides=8, closed=closed)) == pytest.approx(polygon_area(0.2, 8) * length)


def test_a_closed_tube_out_of_any_plane_shares_its_twist_among_its_segments():
    path = knot(60)
    tube = shapes.tube(path, 0.2, closed=True)
    quads = tube.vertices[tube.faces]
    along, steps = quads[:, 3] - quads[:, 0], np.repeat(np.roll(path, -1, axis=0) - path, 16, axis=0)
    assert np.linalg.norm(np.cross(along, steps / np.linalg.norm(steps, axis=1)[:, None]), axis=1).max() < 0.015


def test_a_tube_takes_a_radius_and_a_color_for_each_point():
    cone = shapes.tube([(0, 0, 0), (0, 0, 4)], [3, 0], sides=12, colors=["red", "blue"])
    assert enclosed(cone) == pytest.approx(polygon_area(3, 12) * 4 / 3)
    assert cone.normals[:24, 2] == pytest.approx(3 / 5)
    assert np.array_equal(cone.colors[:, 2] > 0, cone.vertices[:, 2] > 2)


@pytest.mark.parametrize(("closed", "length"), [(False, 2), (True, 3)])
def test_a_masked_point_leaves_a_gap_in_a_tube(closed, length):
    path = np.ma.masked_invalid([(0, 0), (1, 0), (np.nan, 0), (1, 1), (0, 1)])
    assert enclosed(shapes.tube(path, 0.1, closed=closed)) == pytest.approx(polygon_area(0.1, 16) * length)


def test_a_path_that_doubles_back_stays_near_itself():
    assert abs(shapes.tube([(0, 0), (1, 0), (0, 0)], 0.1).vertices).max() <= 1.4 + 1e-9


def test_an_arrow_runs_from_start_to_end():
    start, end = np.array([1, 2, 3]), np.array([1, -1, 7])
    arrow = shapes.arrow(start, end, 0.1, head_radius=0.3, head_length=1)
    along = (arrow.vertices - start) @ (end - start) / 5
    assert sorted(set(along.round(9))) == [0, 4, 5]
    assert enclosed(arrow) == pytest.approx(polygon_area(0.1, 24) * 4 + polygon_area(0.3, 24) / 3)


@pytest.mark.parametrize(("up", "corner"), [("z", [30, 7, 6]), ("y", [30, 6, -7])])
def test_a_height_field_faces_up(up, corner):
    heights, x, y = [[1, 2, 3], [4, 5, 6]], [10, 20, 30], [0, 7]
    field = shapes.height_field(heights, x, y, up=up)
    assert field == shapes.height_field(heights, *np.meshgrid(x, y), up=up)
    assert field.points[1, 2].tolist() == corner
    assert area_vector(field.points[[0, 0, 1, 1], [0, 1, 1, 0]])["xyz".index(up)] == 70


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: shapes.tube([(1, 1), (1, 1)]), "two points in a row that differ"),
        (lambda: shapes.tube([(0, 0), (1, 1)], [1, 2, 3]), r"radius must be a positive number, or one for each"),
        (lambda: shapes.tube([(0, 0), (1, 1)], 0), "radius"),
        (lambda: shapes.tube([(0, 0), (1, 1)], colors=["red"]), "one row for each point"),
        (lambda: shapes.arrow((1, 1), (1, 1)), "needs a length"),
        (lambda: shapes.arrow(head_length=2), "head_length must be less"),
        (lambda: shapes.height_field([1, 2, 3]), "at least 2 rows and 2 columns"),
        (lambda: shapes.height_field([["a", "b"]] * 2), "array of numbers"),
        (lambda: shapes.height_field(np.eye(3), x=[1, 2]), r"x must have the shape \(3,\) or \(3, 3\)"),
    ],
)
def test_a_bad_path_or_grid_is_refused(make, message):
    with pytest.raises(phigs.InvalidValueError, match=message):
        make()


@pytest.mark.parametrize("missing", [np.ma.masked, np.nan])
def test_a_missing_height_leaves_a_hole(missing):
    heights = np.ma.zeros((5, 5))
    heights[2, 2] = missing
    frame = draw(el.SetLocalTransform(phigs.scale(0.25)), shapes.height_field(heights, up="z"))
    assert np.array_equal(~covered(frame), np.pad(np.ones((16, 16), bool), 8))
