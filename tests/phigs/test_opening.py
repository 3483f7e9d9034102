import math

import numpy as np
import pytest
import trimesh

import phigs
from phigs import elements as el

BALL = phigs.shapes.sphere(30)


def covered(frame):
    return frame.primitive_map >= 0


@pytest.mark.parametrize(
    ("source", "options"),
    [
        (BALL, {}),
        ([el.SetInteriorColor("gold"), el.SetLocalTransform(phigs.translate(500, 0, 0)), BALL], {}),
        (trimesh.creation.icosphere(2), {}),
        (iter([BALL]), {"up": "z"}),
        (phigs.Store.from_structures({1: [BALL]}), {"antialias": True}),
    ],
)
def test_one_call_gives_a_framed_lit_and_smooth_picture(source, options):
    frame = phigs.open_scene(source, size=(80, 60), background="transparent", **options).render()
    assert frame.alpha.sum() == frame.alpha[1:-1, 1:-1].sum() > 0.15 * 255 * frame.alpha.size
    assert np.ptp(frame.rgb[frame.alpha == 255][:, 0]) > 100
    assert ((frame.alpha > 0) & (frame.alpha < 255)).sum() > 40


def test_elements_become_a_structure_that_can_be_edited_and_drawn_again():
    scene = phigs.open_scene([el.Label("paint"), el.SetInteriorColor("red"), BALL], size=(9, 9))
    scene.store.replace_after("scene", "paint", el.SetInteriorColor("blue"))
    assert scene.render().rgb[4, 4].argmax() == 2
    assert scene._repr_png_().startswith(b"\x89PNG")


def test_a_bare_store_keeps_the_defaults_of_a_workstation():
    workstation = phigs.open_scene(phigs.Store.from_structures({1: [BALL]})).workstation
    assert (workstation.size, workstation.antialias) == ((512, 512), False)


def test_an_overlay_alone_needs_no_camera():
    card = [el.SetOverlay(), el.Polygon([(0, 0), (1, 0), (1, 1), (0, 1)])]
    assert covered(phigs.open_scene(card, size=(20, 10)).render()).mean(axis=0).tolist() == [1] * 10 + [0] * 10


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (3, "a source must be the name of a file, a Scene"),
        (np.eye(3), "a source"),
        ([BALL, "red"], "'red'"),
        ([], "nothing"),
    ],
)
def test_what_cannot_be_drawn_is_refused(source, message):
    with pytest.raises(phigs.PhigsError, match=message):
        phigs.open_scene(source)


def test_a_scene_with_no_workstation_says_how_to_get_one():
    with pytest.raises(phigs.InvalidValueError, match="open_scene"):
        phigs.Scene(phigs.Store()).render()


class TestArchivesAndStores:
    @pytest.fixture
    def store(self):
        far = [el.SetLocalTransform(phigs.translate(50, 0, 0)), el.ExecuteStructure(7)]
        return phigs.Store.from_structures({"far": far, 7: [phigs.shapes.box()]})

    @pytest.mark.parametrize("with_workstation", [False, True])
    def test_with_nothing_posted_the_roots_are_framed_and_lit(self, tmp_path, store, with_workstation):
        phigs.save(tmp_path / "a.phigs", store, phigs.Workstation(store) if with_workstation else None)
        workstation = phigs.open_scene(tmp_path / "a.phigs", size=(40, 40)).workstation
        frame = workstation.render()
        assert workstation.postings == (("far", 0.5),)
        assert covered(frame).mean() > 0.3
        assert len(np.unique(frame.rgb[covered(frame)], axis=0)) >= 3

    def test_a_posted_scene_is_left_as_it_is(self, store):
        workstation = phigs.Workstation(store, camera=phigs.Camera((1, 2, 3)))
        workstation.post(7)
        scene = phigs.Scene(store, workstation)
        assert phigs.diff(phigs.open_scene(scene), scene) == []
        assert phigs.open_scene(scene, size=(9, 99)).workstation.camera == workstation.camera

    def test_digits_find_a_numbered_structure(self, store):
        assert phigs.open_scene(phigs.Scene(store), "7").workstation.camera.target == (0, 0, 0)
        with pytest.raises(phigs.StructureNotFoundError):
            phigs.open_scene(phigs.Scene(store), "8")

    def test_a_flat_drawing_is_seen_squarely_in_its_own_colors(self):
        square = [el.SetInteriorColor(2), el.Polygon([(0, 0), (9, 0), (9, 9), (0, 9)])]
        for device in ("truecolor", "6090"):
            scene = phigs.open_scene(
                phigs.Scene(phigs.Store.from_structures({1: square})), size=(40, 40), device=device
            )
            assert (scene.workstation.render().rgb[2:-2, 2:-2] == (255, 0, 0)).all()

    def test_azimuth_and_elevation_count_from_the_front(self, store):
        for up, azimuth, elevation, expected in [
            ("y", 90, 0, (1, 0, 0)),
            ("z", 0, 0, (0, -1, 0)),
            ("z", 90, 0, (1, 0, 0)),
            ("y", 0, 90, (0, 1, 0)),
        ]:
            angles = {"azimuth": math.radians(azimuth), "elevation": math.radians(elevation)}
            eye = phigs.open_scene(phigs.Scene(store), 7, up=up, **angles).workstation.camera.eye
            assert eye / np.linalg.norm(eye) == pytest.approx(expected, abs=1e-5)


def test_a_list_within_the_elements_keeps_its_state_to_itself_and_other_keywords_are_settings():
    bar, ball = phigs.color_bar(phigs.DataMapping(["red", "blue"])), phigs.shapes.sphere()
    scene = phigs.open_scene([bar, ball], up="z", hidden_surface_mode="hidden-line")
    assert scene.store["scene"] == [el.ExecuteStructure("scene 1"), ball]
    assert scene.store["scene 1"] == bar
    assert scene.workstation.hidden_surface_mode == "hidden-line"
    with pytest.raises(phigs.ModelError, match="but for what follows an overlay"):
        phigs.open_scene([*bar, ball], up="z")
    with pytest.raises(phigs.InvalidValueError, match="has no setting 'hiden'"):
        phigs.open_scene(ball, hiden=True)
