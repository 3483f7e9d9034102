"""Framing cameras, pinhole cameras and overlays, judged by their pictures."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from tests.scenes import covered, draw, extent, rectangle, workstation

PROJECTIONS = pytest.mark.parametrize("projection", ["perspective", "parallel"])


def framed_box(*attributes, projection="perspective"):
    moved = el.Label("move"), el.SetLocalTransform(np.eye(4))
    scene = workstation(*attributes, *moved, el.SetFaceCulling("back"), phigs.shapes.box(), size=(64, 48))
    return scene, scene.look_at(direction=(-0.1, -0.1, -1), projection=projection)


def seen(scene, camera):
    return scene.copy(camera=camera, hints=False).render()


def wide_open(camera):
    return camera.replace(near=1e-2, far=1e3)


@PROJECTIONS
@pytest.mark.parametrize("step", [0.6, 1.2, -1.5, -20])
def test_a_part_that_moves_after_look_at_stays_whole(projection, step):
    scene, camera = framed_box(projection=projection)
    scene.store.replace_after("root", "move", el.SetLocalTransform(phigs.translate(np.multiply((0.1, 0.1, 1), step))))
    frame, expected = scene.render(), seen(scene, wide_open(camera))
    assert covered(frame).any()
    assert np.array_equal(frame.rgb, expected.rgb)
    assert not np.array_equal(frame.rgb, seen(scene, camera.replace(near=camera.near, far=camera.far)).rgb)
    np.testing.assert_allclose(frame.world_depth, expected.world_depth, rtol=1e-3)
    assert 0 <= frame.depth.min() <= frame.depth.max() <= 1


@PROJECTIONS
@pytest.mark.parametrize("factor", [0.6, 2, 8])
def test_the_scene_and_its_depth_cue_follow_an_eye_that_is_moved(projection, factor):
    scene, camera = framed_box(el.SetDepthCueMode("linear"), projection=projection)
    moved = camera.replace(eye=np.multiply(camera.eye, factor))
    distance, radius = factor * math.hypot(*camera.eye), 1.02 * math.sqrt(3) / 2
    by_hand = phigs.Camera(moved.eye, projection=projection, near=distance - radius, far=distance + radius)
    assert seen(scene, moved).rgb.max() > 128
    np.testing.assert_allclose(seen(scene, moved).rgb, seen(scene, by_hand).rgb, atol=1)


@PROJECTIONS
def test_planes_that_do_not_clip_give_the_depths_and_cue_of_those_that_do(projection):
    scene, camera = framed_box(el.SetDepthCueMode("linear"), projection=projection)
    loose, tight = scene.render(), seen(scene, camera.replace(clip_front=True, clip_back=True))
    assert np.array_equal(loose.rgb, tight.rgb)
    assert np.array_equal(loose.depth, tight.depth)


def test_a_plane_that_a_program_gives_clips_and_leaves_the_other_alone():
    scene, camera = framed_box()
    distance = math.hypot(*camera.eye)
    assert not covered(seen(scene, camera.replace(near=distance + 0.7))).any()
    assert not covered(seen(scene, camera.replace(far=distance - 0.7))).any()
    assert (camera.replace(near=1).clip_front, camera.replace(near=1).clip_back) == (True, False)
    assert not camera.replace(near=1, clip_front=False).clip_front


def test_what_is_behind_the_eye_is_never_drawn():
    scene, camera = framed_box()
    assert not covered(seen(scene, camera.replace(target=np.multiply(camera.eye, 2)))).any()


def test_zooming_far_into_a_parallel_view_does_not_cut_the_scene_open():
    scene, camera = framed_box(projection="parallel")
    assert covered(seen(scene, camera.zoom(50))).all()


@pytest.mark.parametrize(("name", "vector"), [("z", (0, 0, 1)), ("-X", (-1, 0, 0)), ("+y", (0, 1, 0))])
def test_up_may_be_named_wherever_there_is_one(name, vector):
    scene, box = workstation(phigs.shapes.box()), [(0, 0, 0), (1, 2, 3)]
    assert phigs.Camera((1, 2, 3), up=name) == phigs.Camera((1, 2, 3), up=vector)
    assert phigs.Camera.framing(box, up=name) == phigs.Camera.framing(box, up=vector)
    assert scene.look_at(up=name) == scene.look_at(up=vector)
    assert np.array_equal(*(phigs.view_orientation((0, 0, 0), (1, 2, 3), up) for up in (name, vector)))
    with pytest.raises(phigs.InvalidValueError, match="up must be one of 'x', 'y', 'z'"):
        phigs.Camera((1, 2, 3), up="w")


numbers = st.floats(-1, 1)


@given(
    size=st.sampled_from([(64, 24), (25, 60), (33, 33)]),
    focal=st.tuples(st.floats(20, 90), st.floats(20, 90)),
    lens=st.tuples(numbers, numbers, numbers),
    motion=st.tuples(numbers, numbers, numbers, numbers),
    inverted=st.booleans(),
)
def test_every_pixel_of_a_calibrated_camera_obeys_the_pinhole_equations(size, focal, lens, motion, inverted):
    (width, height), (fx, fy) = size, focal
    k = np.array([[fx, 9 * lens[0], width * (0.5 + lens[1] / 3)], [0, fy, height * (0.5 + lens[2] / 3)], [0, 0, 1]])
    pose = phigs.translate(motion[:3]) @ phigs.rotate(3 * motion[3], (1, 2, 3))
    extrinsics = np.linalg.inv(pose)[:3]
    camera = phigs.Camera.from_intrinsics(k, size, **{"extrinsics": extrinsics} if inverted else {"pose": pose})
    # A rectangle of whole pixels, carried back to the depth 5.
    corners = [5 * np.linalg.solve(k, (u, v, 1)) for u, v in ((2.5, 3.5), (19.5, 3.5), (19.5, 20.5), (2.5, 20.5))]
    frame = draw(el.SetLocalTransform(pose), el.Polygon(corners), size=size, camera=camera)
    assert extent(covered(frame)) == (3, 19, 4, 20)
    assert covered(frame).sum() == 17 * 17
    for pixel in ((3, 4), (19, 20), (10, 7)):
        u, v, depth = k @ extrinsics @ (*frame.pick(*pixel).point, 1)
        assert (u / depth, v / depth, depth) == pytest.approx((*pixel, 5), abs=1e-4)
    np.testing.assert_allclose(frame.world_depth[covered(frame)], 5, rtol=1e-5)


K = [[50, 0, 15.5], [0, 50, 15.5], [0, 0, 1]]


def test_a_calibrated_camera_has_no_back_plane_until_it_is_given_one():
    wall = rectangle(-900, 900, -900, 900, z=2000)  # as in a scene in millimeters
    assert covered(draw(wall, camera=phigs.Camera.from_intrinsics(K, (32, 32)))).all()
    assert covered(draw(wall, camera=phigs.Camera.from_intrinsics(K, (32, 32), near=500))).all()
    assert not covered(draw(wall, camera=phigs.Camera.from_intrinsics(K, (32, 32), far=1000), hints=False)).any()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"matrix": np.transpose(K)}, r"\[\[fx, skew, cx\]"),
        ({"matrix": np.eye(4)}, "intrinsic matrix"),
        ({"pose": phigs.scale(1, -1, 1)}, "no scaling or mirroring"),
        ({"pose": phigs.translate(1, 2, 3).T}, "ends with the row"),
        ({"extrinsics": phigs.scale(1.5)}, "no scaling"),
        ({"pose": np.eye(4), "extrinsics": np.eye(4)}, "not both"),
    ],
)
def test_a_calibration_of_another_form_is_refused(arguments, message):
    with pytest.raises(phigs.InvalidValueError, match=message):
        phigs.Camera.from_intrinsics(**{"matrix": K, "size": (32, 32), **arguments})


@PROJECTIONS
def test_shift_and_pan_move_the_picture_by_shares_of_its_shorter_side(projection):
    camera = phigs.Camera((0, 0, 2), field_of_view=math.pi / 2, projection=projection, stretch=2)
    square = rectangle(-0.5, 0.5, -0.5, 0.5, z=0)
    for moved in (camera.replace(shift=(0.25, 0.125)), camera.pan(-0.25, -0.125)):
        assert extent(covered(draw(square, size=(64, 32), camera=moved))) == (32, 47, 8, 15)


SWATCH = el.SetInteriorColor("red"), rectangle(-0.25, 0.25, -0.125, 0.125, z=0)


@pytest.mark.parametrize(
    ("anchor", "pixels"),
    [("lower-left", (0, 7, 28, 31)), ("center", (24, 39, 12, 19)), ("upper-right", (56, 63, 0, 3))],
)
@pytest.mark.parametrize("priority", [0, 1])
def test_an_overlay_lies_unlit_over_the_scene_whatever_the_camera_and_the_order(anchor, pixels, priority):
    look = el.SetLightSourceState(on=1), el.SetDepthCueMode("linear")
    key = [el.SetLocalTransform(phigs.translate(9, 9, 9)), el.SetOverlay(anchor), *SWATCH]
    scene = workstation(
        *(el.SetInteriorColor("blue"), phigs.shapes.sphere(50)),
        structures={"key": key},
        size=(64, 32),
        lights={1: phigs.Headlight(0.5)},
        initial_attributes=look,
    )
    alone = scene.look_at()
    scene.post("key", priority)
    assert scene.look_at() == alone
    for camera in (alone, alone.orbit(2).zoom(4)):
        frame = seen(scene, camera)
        assert extent((frame.rgb == (255, 0, 0)).all(axis=2)) == pixels
        assert frame.rgb[..., 2].any()
        assert frame.pick(pixels[0], pixels[2]).path == (("key", 4),)
        assert frame.views == (camera,)


def test_an_overlay_ends_with_its_structure_and_is_archived(tmp_path):
    scene = workstation(el.ExecuteStructure("key"), phigs.shapes.box(), structures={"key": [el.SetOverlay(), *SWATCH]})
    scene.look_at()
    assert phigs.bounds(scene.store, "root").tolist() == [[-0.5] * 3, [0.5] * 3]
    phigs.save(tmp_path / "a.phigs", scene.store, scene)
    again = phigs.load(tmp_path / "a.phigs")
    assert again.workstation.camera == scene.camera
    assert again.render().rgb[[16, 31], [16, 0]].tolist() == [[255, 255, 255], [255, 0, 0]]
