import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from tests.scenes import covered, draw, extent, rectangle, workstation


def project(matrix, point):
    *xyz, w = matrix @ (*point, 1)
    return np.array(xyz) / w


@pytest.mark.parametrize("projection", ["parallel", "perspective"])
@given(eye=st.tuples(st.floats(-5, 5), st.floats(-5, 5), st.floats(4, 20)), plane=st.floats(-3, 3))
def test_the_view_volume_fills_the_viewport(projection, eye, plane):
    window, viewport, depths = (-1, 3, 2, 4), (0.1, 0.9, 0.2, 0.6, 0.3, 0.8), (-2, 1)
    mapping = phigs.view_mapping(window, viewport, projection, eye, plane, *depths)
    for i, j, k in itertools.product((0, 1), repeat=3):
        on_window = np.array([window[i], window[2 + j], plane])
        projector = eye - (on_window if projection == "perspective" else np.array([1, 3, plane]))
        corner = on_window + projector * (depths[k] - plane) / projector[2]
        np.testing.assert_allclose(project(mapping, corner), (viewport[i], viewport[2 + j], viewport[4 + k]), atol=1e-9)
        assert (mapping @ (*corner, 1))[3] > 0


@pytest.mark.parametrize(
    ("arguments", "number"),
    [
        ({"window": (1, 0, 0, 1)}, 151),
        ({"viewport": (0.5, 0.5, 0, 1, 0, 1)}, 152),
        ({"viewport": (0, 2, 0, 1, 0, 1)}, 155),
        ({"back_plane": 1}, 158),
        ({"reference_point": (0, 0, 0.5)}, 162),
        ({"reference_point": (0, 0, 5), "view_plane": 5}, 163),
        ({"back_plane": 1.5, "reference_point": (0, 0, 5)}, 164),
    ],
)
def test_a_mapping_with_no_volume_has_the_iso_number(arguments, number):
    with pytest.raises(phigs.InvalidValueError) as caught:
        phigs.view_mapping(**{"window": (0, 1, 0, 1), **arguments})
    assert caught.value.number == number


@pytest.mark.parametrize(
    ("normal", "up", "number"), [((0, 0, 0), (0, 1, 0), 159), ((0, 0, 1), (0, 0, 0), 160), ((0, 0, 1), (0, 0, -2), 161)]
)
def test_a_bad_orientation_has_the_iso_number(normal, up, number):
    with pytest.raises(phigs.InvalidValueError) as caught:
        phigs.view_orientation((0, 0, 0), normal, up)
    assert caught.value.number == number


def test_rotation_about_a_diagonal_cycles_the_axes():
    np.testing.assert_allclose(
        phigs.rotate(2 * math.pi / 3, (1, 1, 1))[:3, :3], [(0, 0, 1), (1, 0, 0), (0, 1, 0)], atol=1e-15
    )


@pytest.mark.parametrize("projection", ["parallel", "perspective"])
@pytest.mark.parametrize("size", [(40, 40), (120, 40), (40, 90)])
def test_a_camera_fills_any_raster_without_distortion(size, projection):
    camera = phigs.Camera((0, 0, 2), field_of_view=math.pi / 2, projection=projection)
    left, right, top, bottom = extent(covered(draw(rectangle(-1, 1, -1, 1, 0), size=size, camera=camera)))
    assert (right - left + 1, bottom - top + 1) == (20, 20)
    assert (left + right + 1, top + bottom + 1) == size
    assert covered(draw(rectangle(-9, 9, -9, 9, 0), size=size, camera=camera)).all()


@pytest.mark.parametrize("projection", ["parallel", "perspective"])
@pytest.mark.parametrize("size", [(160, 50), (50, 160)])
@pytest.mark.parametrize(
    "placement", [phigs.scale(1e-12), phigs.scale(1), phigs.scale(1e15), phigs.translate(1e6, -1e6, 1e6)]
)
def test_look_at_frames_the_whole_of_anything_anywhere(size, projection, placement):
    scene = workstation(el.SetLocalTransform(placement), phigs.shapes.box(), size=size)
    scene.look_at(projection=projection)
    left, right, top, bottom = extent(covered(scene.render()))
    assert 0 < left < right < size[0] - 1
    assert 0 < top < bottom < size[1] - 1
    assert max((right - left) / size[0], (bottom - top) / size[1]) > 0.75


def test_camera_moves():
    camera = phigs.Camera((0, 0, 4), field_of_view=math.pi / 2, near=3, far=5)
    np.testing.assert_allclose(camera.orbit(0, math.pi / 6).eye, (0, 2, math.sqrt(12)), atol=1e-12)
    assert 3.99 < camera.orbit(0, 9).eye[1] < 4
    np.testing.assert_allclose(camera.pan(0.5, 0.25).target, (4, 2, 0))
    assert camera.zoom(2) == camera.replace(eye=(0, 0, 2), near=1, far=3)
    there_and_back = camera.zoom(100).zoom(0.01)
    assert (there_and_back.near, there_and_back.far) == pytest.approx((3, 5))


def test_several_views_each_have_their_own_viewport_and_clip_limits():
    lower_left = phigs.View(mapping=phigs.view_mapping((0, 1, 0, 1), (0, 0.5, 0, 0.5, 0, 1)))
    clipped = phigs.View(clip_limits=(0.75, 1, 0.5, 1, 0, 1))
    frame = draw(
        *(el.SetViewIndex(1), el.SetInteriorColor("red"), rectangle()),
        *(el.SetViewRepresentation(2, clipped), el.SetViewIndex(2), el.SetInteriorColor("blue"), rectangle()),
        views={1: lower_left},
    )
    assert extent(frame.rgb[..., 0]) == (0, 15, 16, 31)
    assert extent(frame.rgb[..., 2]) == (24, 31, 0, 15)
    assert frame.views == (lower_left, clipped)


@pytest.mark.parametrize(("switch", "z"), [("clip_back", 0.1), ("clip_front", 0.9)])
def test_depth_clipping_can_be_switched_off(switch, z):
    view = phigs.View(clip_limits=(0, 1, 0, 1, 0.25, 0.75))
    elements = el.SetViewIndex(1), rectangle(z=z)
    assert not covered(draw(*elements, views={1: view})).any()
    assert covered(draw(*elements, views={1: view.replace(**{switch: False})})).all()


def test_the_unit_square_is_centered_until_a_window_is_set():
    assert extent(covered(draw(rectangle(-1, 2), size=(48, 16)))) == (16, 31, 0, 15)
    assert extent(covered(draw(rectangle(-1, 2), size=(48, 16), window=(0, 1, 0, 1)))) == (0, 15, 0, 15)


def test_the_workstation_window_maps_onto_the_viewport():
    settings = {"window": (0.5, 1, 0.5, 0.75), "viewport": (8, 24, 4, 28)}
    assert extent(covered(draw(rectangle(), **settings))) == (8, 23, 20, 27)
    assert extent(covered(draw(rectangle(0.75, 1, 0, 0.625), **settings))) == (16, 23, 24, 27)


def test_a_floor_that_passes_under_the_eye_fills_the_lower_half():
    floor = el.Polygon([(-1e3, -1, 1e3), (1e3, -1, 1e3), (1e3, -1, -1e3), (-1e3, -1, -1e3)])
    frame = draw(floor, camera=phigs.Camera((0, 0, 0), (0, 0, -1), field_of_view=math.pi / 2, far=500))
    assert covered(frame)[16:].all()
    assert not covered(frame)[:16].any()
    rows_below_the_horizon = 16 / frame.world_depth[16:, 5]
    np.testing.assert_allclose(rows_below_the_horizon, np.arange(16) + 0.5, atol=1 / 256)  # the subpixel grid
    assert np.isinf(frame.world_depth[:16]).all()
