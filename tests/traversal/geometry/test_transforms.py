import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phigs
from traversal.geometry.transforms import product, transform_points


@pytest.mark.parametrize("make", [phigs.translate, phigs.scale])
def test_every_way_to_give_three_numbers_makes_the_same_matrix(make):
    expected = np.diag([1.0, 2, 3, 1]) if make is phigs.scale else np.eye(4) + np.outer((1, 2, 3, 0), (0, 0, 0, 1))
    for numbers in ((1, 2, 3), [1.0, 2.0, 3.0], np.arange(1, 4), np.float32([1, 2, 3]), np.arange(1.0, 4)):
        assert make(numbers).tobytes() == make(*numbers).tobytes() == expected.tobytes()


@pytest.mark.parametrize("bad", [math.nan, math.inf, np.float64("nan"), 10**400, True, "1", 1j, None])
def test_what_is_not_a_finite_number_is_refused(bad):
    for call in (lambda: phigs.translate(bad, 0, 0), lambda: phigs.translate([0, 0, bad]), lambda: phigs.scale(bad)):
        with pytest.raises(phigs.InvalidValueError):
            call()
    with pytest.raises(phigs.InvalidValueError, match="the angle"):
        phigs.rotate(bad)


@given(st.floats(-7, 7), st.tuples(st.floats(0.1, 9), st.floats(-9, 9), st.floats(-9, 9)))
def test_a_rotation_follows_rodrigues(angle, axis):
    k, v = np.array(axis) / np.linalg.norm(axis), np.array([0.3, -2, 5])
    expected = v * math.cos(angle) + np.cross(k, v) * math.sin(angle) + k * (k @ v) * (1 - math.cos(angle))
    np.testing.assert_allclose(phigs.rotate(angle, axis) @ (*v, 1), (*expected, 1), atol=1e-13)


def test_a_named_axis_is_its_vector_and_no_turn_is_the_identity():
    assert phigs.rotate(2, "-y").tobytes() == phigs.rotate(2, (0, -3, 0)).tobytes()
    assert phigs.rotate(0, (-1, 2, -3)).tobytes() == np.eye(4).tobytes()


@pytest.mark.parametrize("order", "CF")
def test_products_round_each_step_as_plain_arithmetic_does(order):
    """A fused multiply-add, or another order of adding, would differ in most of these."""
    rng = np.random.default_rng(1)
    for a, b in rng.normal(size=(20, 2, 4, 4)):
        a, b = np.asarray(a, order=order), np.asarray(b, order=order)
        plain = [[p[0] * q[0] + p[1] * q[1] + p[2] * q[2] + p[3] * q[3] for q in b.T.tolist()] for p in a.tolist()]
        assert product(a, b).tolist() == plain
        x, y, z, w = (p[0] * 0.1 + p[1] * 0.2 + p[2] * 0.3 + p[3] for p in a.tolist())
        assert transform_points(a, np.array([(0.1, 0.2, 0.3)])).tolist() == [[x / w, y / w, z / w]]
