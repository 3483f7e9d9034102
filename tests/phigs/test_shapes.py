import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phigs
from phigs import shapes

lengths = st.floats(0.01, 100)
steps = st.integers(3, 12)
any_shape = st.one_of(
    st.builds(shapes.box, st.tuples(lengths, lengths, lengths)),
    st.builds(shapes.sphere, lengths, segments=steps, rings=st.integers(2, 9)),
    st.builds(shapes.cylinder, lengths, lengths, segments=steps),
    st.builds(shapes.cone, lengths, lengths, segments=steps),
    st.builds(shapes.torus, st.floats(1.1, 9), st.floats(0.1, 1), segments=steps, sides=steps),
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
