"""What is drawn: the camera's start and moves, hiding, and the outline."""

import io
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import phigs
from phigs import elements as el
from phigs.elements.generalized import DegenerateElement
from phigs.viewer import images
from phigs.viewer.outline import spelled_out
from phigs.viewer.stage import MAX_SIDE, Shot, Stage
from phigs.viewer.steering import Move, Steering
from tests.phigs.viewer.examples import GREEN, RED, all_visits, networks, posted, sheet, tiles
from tests.scenes import covered, extent

BOX = phigs.shapes.box()
ORIENTATION = phigs.view_orientation((0.1, 0, 0), (1, 2, 1), (0, 0, 1))
WINDOW = (-1.5, 1.5, -1.5, 1.5)
VIEWS = {
    "parallel": phigs.View(ORIENTATION, phigs.view_mapping(WINDOW, back_plane=-3, front_plane=4)),
    "perspective": phigs.View(
        ORIENTATION, phigs.view_mapping(WINDOW, (0, 1, 0, 1, 0, 1), "perspective", (0, 0, 6), 0, -3, 4)
    ),
    "inset": phigs.View(
        ORIENTATION, phigs.view_mapping(WINDOW, (0.1, 0.7, 0.3, 0.9, 0, 1), "parallel", None, 0, -3, 4)
    ),
    "camera": phigs.Camera((3, 2, 4), near=3, far=9),
}


def moved(stage, *moves, shot=Shot()):  # noqa: B008
    return Steering(stage).moved(shot, [Move(kind, amounts) for kind, *amounts in moves])[0]


def after(stage, *moves, **shot):
    return stage.frame(moved(stage, *moves, **shot))


@pytest.mark.parametrize("view", VIEWS)
def test_the_first_move_starts_from_the_scenes_own_view_and_depth_cue(view):
    setup = [el.SetViewRepresentation(1, VIEWS[view]), el.SetViewIndex(1), el.SetDepthCueMode("linear")]
    workstation = posted({"root": [*setup, BOX]}, size=(90, 60))
    own, taken = workstation.render(), after(Stage(workstation), ("orbit", 0, 0))
    assert isinstance(taken.views[0], phigs.Camera)
    assert covered(own).sum() > 100
    assert (abs(own.rgb.astype(int) - taken.rgb).max(axis=2) > 1).sum() <= 2


def test_tight_planes_hold_under_a_depth_cue():
    view = phigs.View(mapping=phigs.view_mapping(WINDOW, back_plane=-0.6, front_plane=0.6))
    cued = [el.SetDepthCueMode("linear"), el.Polygon([(-1, -1, -0.5), (1, -1, 0.5), (0, 1, 0)])]
    workstation = posted({"root": cued}, camera=view)
    assert np.allclose(after(Stage(workstation), ("pan", 0, 0)).rgb, workstation.render().rgb, atol=1)


def test_a_menu_in_view_zero_stays_while_the_one_other_view_moves():
    menu = [el.SetInteriorColor("red"), el.Polygon([(0, 0), (0.2, 0), (0.2, 0.2), (0, 0.2)])]
    workstation = posted({"root": [el.SetViewIndex(3), BOX, el.SetViewIndex(0), *menu]}, views={3: VIEWS["parallel"]})
    stage, own = Stage(workstation), workstation.render()
    shot = moved(stage, ("pan", -0.1, 0))
    panned = stage.frame(shot)
    assert extent((panned.rgb == RED).all(axis=2)) == (0, 23, 96, 119)
    assert np.array_equal(covered(panned)[:96], np.roll(covered(own)[:96], 12, axis=1))
    assert np.array_equal(stage.with_cameras(shot).render().rgb, panned.rgb)
    assert np.array_equal(stage.frame(Shot()).rgb, own.rgb)


@pytest.mark.parametrize("projection", ["parallel", "perspective"])
@pytest.mark.parametrize(("kind", "clipped"), [("table", True), ("elements", True), ("table", False)])
def test_a_drag_orbits_only_the_view_under_the_pointer_and_that_stays_in_place(kind, clipped, projection):
    workstation = sheet(kind, clipped, projection)
    stage, room = Stage(workstation), Shot(room=(200, 120))
    own = stage.frame(room).rgb
    assert np.array_equal(after(stage, ("grab", 0.2, 0), ("orbit", 0, 0), shot=room).rgb, own)

    shot = moved(stage, ("grab", 0.1, 0.1), ("orbit", math.pi / 4, 0), shot=room)
    turned = stage.frame(shot).rgb
    green, was_green = ((picture == GREEN).all(axis=2) for picture in (turned, own))
    assert np.array_equal((turned != own).any(axis=2), green != was_green)
    assert extent(green)[:2] == (116, 143)  # 20 √2 pixels across, about column 130
    assert np.array_equal(stage.with_cameras(shot).render().rgb, stage.frame(shot._replace(room=None)).rgb)

    panned = after(stage, ("grab", -0.3, 0), ("pan", 0.05, 0), shot=shot).rgb
    assert np.array_equal((panned == GREEN).all(axis=2), green)
    middles = [sum(extent((picture == RED).all(axis=2))[:2]) / 2 for picture in (own, panned)]
    assert middles[1] - middles[0] == pytest.approx(-6, abs=1)
    assert workstation.store == sheet(kind, clipped, projection).store


def test_a_drag_on_a_caption_between_views_moves_nothing():
    assert moved(Stage(sheet("table", clipped=True)), ("grab", -0.3, 0.4), ("orbit", 1, 1)).cameras == {}


def test_zooming_in_one_of_several_views_keeps_the_point_under_the_pointer():
    corner = 0.25 + 1 / 12, 1 / 12  # of the green box
    frame = after(Stage(sheet("table", clipped=True)), ("grab", *corner), ("zoom", 1.5, *corner))
    assert extent((frame.rgb == GREEN).all(axis=2)) == (70, 99, 50, 79)


def test_a_flat_drawing_on_the_back_plane_survives_a_move():
    workstation = posted({"root": [el.Polygon([(0.1, 0.2), (0.8, 0.2), (0.8, 0.6), (0.1, 0.6)])]})
    stage = Stage(workstation)
    assert np.array_equal(after(stage, ("pan", 0, 0)).rgb, workstation.render().rgb)
    left, right, *_ = extent(covered(after(stage, ("orbit", math.pi / 3, 0))))
    assert right - left + 1 == pytest.approx(0.7 * 120 / 2, abs=1)


def test_a_view_that_flattens_space_gives_way_to_a_framing_camera():
    flat = phigs.View(mapping=np.diag([1.0, 1, 0, 1]))
    assert covered(after(Stage(posted({"root": [BOX]}, camera=flat)), ("orbit", 0.1, 0))).any()


@pytest.mark.parametrize("projection", ["parallel", "perspective"])
def test_zooming_keeps_the_point_under_the_pointer(projection):
    workstation = tiles()
    workstation.camera = workstation.camera.replace(projection=projection)
    red = (after(Stage(workstation), ("zoom", 2, -0.25, 0)).rgb == RED).all(axis=2)
    assert extent(red) == (6, 53, 36, 83)  # 48 pixels across, and still about column 30


@given(st.lists(st.tuples(st.floats(-3, 3), st.floats(-1, 1), st.floats(0.5, 2)), max_size=5))
def test_the_planes_never_cut_a_framed_scene(steps):
    workstation = posted({"root": [BOX]})
    workstation.camera = workstation.look_at().replace(clip_front=True, clip_back=True)
    moves = [move for a, b, c in steps for move in (("pan", b, 0), ("orbit", a, b), ("zoom", c, 0, 0))]
    camera = moved(Stage(workstation), *moves).cameras.get(None, workstation.camera)
    distance = math.dist(camera.eye, camera.target)
    depths = (BOX.vertices - camera.eye) @ np.subtract(camera.target, camera.eye) / distance
    assert depths.max() < camera.far
    assert camera.near <= max(depths.min(), distance / 100)


def test_zooming_without_end_stops_and_fit_recovers():
    stage = Stage(tiles())
    for factor in (1000, 0.001):
        left, right, *_ = extent(covered(after(stage, *[("zoom", factor, 0.1, 0.1)] * 120, ("fit",))))
        assert 0 < left < 10
        assert 110 < right < 119


def test_fit_frames_only_what_is_shown():
    frame = after(Stage(tiles()), ("fit",), shot=Shot(hidden=frozenset({"pair"})))
    assert 0.8 < covered(frame).mean() < 1


def test_fit_keeps_to_the_cameras_viewport():
    workstation = tiles(camera=tiles().camera.replace(viewport=(0.5, 1, 0, 1)))
    left, right, *_ = extent(covered(after(Stage(workstation), ("fit",))))
    assert 60 < left < 65
    assert 114 < right < 119


def test_a_narrow_page_shows_all_that_the_scenes_own_picture_does():
    workstation = tiles(size=(240, 60))
    workstation.camera = workstation.camera.zoom(4).replace(near=None, far=None)
    assert extent(covered(workstation.render()))[:2] == (36, 203)
    assert extent(covered(Stage(workstation).frame(Shot(room=(120, 300)))))[:2] == (18, 101)


def test_a_viewport_is_scaled_and_a_huge_raster_is_limited():
    frame = Stage(tiles(viewport=(0, 60, 0, 60))).frame(Shot(room=(500, 240)))
    assert (frame.rgb.shape, extent(covered(frame))) == ((240, 240, 3), (18, 101, 168, 191))
    assert Stage(tiles(size=(16384, 8))).frame(Shot()).rgb.shape == (2, MAX_SIDE, 3)


def replayed(workstation, visits):
    """The picture of just these visits, each primitive with its state spelled out."""
    drawn = [visit for visit in visits if isinstance(visit.element, el.Primitive)]
    spelled = [
        (el.SetInteriorColor(v.state.interior_color), el.SetLocalTransform(v.transform), v.element) for v in drawn
    ]
    return posted({"all": [element for part in spelled for element in part]}, size=workstation.size).render().rgb


@given(networks(), st.data())
def test_hiding_isolating_and_stepping_draw_just_the_visits_asked_for(workstation, data):
    before, stage, visits = workstation.store.copy(), Stage(workstation), all_visits(workstation)
    names = st.sampled_from(list(before))
    for _ in range(3):
        hidden, isolated = data.draw(st.frozensets(names, max_size=2)), data.draw(st.none() | names)
        count = data.draw(st.integers(0, len(visits)))
        wanted = [
            visit
            for visit in visits[: count or None]
            if hidden.isdisjoint(dict(visit.path)) and (isolated is None or isolated in dict(visit.path))
        ]
        until = spelled_out(visits[count - 1].path) if count else None
        frame = stage.frame(Shot(hidden=hidden, isolated=isolated, until=until))
        assert np.array_equal(frame.rgb, replayed(workstation, wanted))
        assert {shown.path for shown in frame.primitives} <= {visit.path for visit in wanted}
    assert workstation.store == before


def test_a_degenerate_primitive_is_hidden_too():
    stage = Stage(posted({"root": [DegenerateElement(11, substitute=BOX)]}, camera=VIEWS["camera"]))
    assert covered(stage.frame(Shot())).any()
    assert not covered(stage.frame(Shot(hidden=frozenset({"root"})))).any()


def test_the_outline_surrounds_one_instance_and_covers_none_of_it():
    frame = tiles().render()
    mask = images.covered(frame, "scene", (("scene", 2), ("pair", 5)))
    assert np.array_equal(mask, (frame.rgb == GREEN).all(axis=2))
    assert np.array_equal(images.covered(frame, "scene", ()), covered(frame))
    inked = np.array(Image.open(io.BytesIO(images.outline(mask))).convert("RGBA"))[..., 3] > 0
    assert not (inked & mask).any()
    assert extent(inked) == tuple(np.add(extent(mask), (-4, 4, -4, 4)))


def test_a_draft_is_one_picture_with_the_outline_drawn_in():
    frame = tiles().render()
    mask = (frame.rgb == GREEN).all(axis=2)
    exact, draft = (images.layers(frame, mask, draft) for draft in (False, True))
    both = Image.alpha_composite(*(Image.open(io.BytesIO(layer)).convert("RGBA") for layer in exact.values()))
    assert list(draft) == ["picture"]
    got, wanted = (np.array(image.convert("L"), int) for image in (Image.open(io.BytesIO(draft["picture"])), both))
    assert abs(got - wanted).max() < 48  # the outline alone is 200


def test_the_pick_filter_does_not_keep_the_viewer_from_picking():
    workstation = tiles(pick_filter=phigs.Filter(["none has this"]))
    assert Stage(workstation).frame(Shot()).pick(60, 60).path == (("scene", 4),)
