"""A live workstation: what reaches the viewer's copy and when, and what the page may do to the devices."""

import json
import sys
import threading
from contextlib import suppress

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from phigs.viewer.outline import Outline
from phigs.viewer.source import Source
from phigs.viewer.stage import Shot, Stage
from tests.phigs.viewer.examples import BLUE, RED, TILE, ask, fetch, instances, networks, posted, tiles

names = st.sampled_from([0, "0", "a", "new"])
elements = st.one_of(
    names.map(el.ExecuteStructure),
    st.lists(names, max_size=2).map(instances),
    st.integers(1, 7).map(el.SetInteriorColor),
    st.just(TILE),
)
edits = st.one_of(
    st.tuples(st.sampled_from(["insert", "replace"]), names, st.integers(0, 6), elements),
    st.tuples(st.just("delete"), names, st.integers(0, 6)),
    st.tuples(st.sampled_from(["change_identifier", "change_identifier_and_references"]), names, names),
    st.tuples(st.sampled_from(["empty", "delete_network", "post", "unpost"]), names),
    st.tuples(st.just("background"), st.integers(0, 7)),
)


def make(workstation, verb, name, *more):
    if verb in ("insert", "replace", "delete"):
        with workstation.store.open(name) as editor:
            editor.pointer = more[0]
            getattr(editor, verb)(*more[1:])
    elif verb == "background":
        workstation.background = name
    else:
        getattr(workstation if "post" in verb else workstation.store, verb)(name, *more)


@given(networks(), st.lists(st.tuples(st.lists(edits, max_size=4), st.frozensets(names, max_size=1)), max_size=4))
def test_the_viewer_keeps_up_with_any_edits_as_if_it_had_started_afresh(workstation, rounds):
    scene = Source(workstation, live=True).current
    for batch, hidden in rounds:
        _ = scene.outline.by_key, scene.outline.visits  # so that there is something to go stale
        for edit in batch:
            with suppress(phigs.CycleError):
                make(workstation, *edit)
        scene.catch_up()
        assert (scene.workstation.store, scene.workstation.postings) == (workstation.store, workstation.postings)
        fresh = Outline(workstation.store, [root for root, _ in workstation.postings])
        assert (scene.outline.visits, scene.outline.by_key) == (fresh.visits, fresh.by_key)
        assert all(scene.outline.route_at(k) == fresh.route_at(k) for k in range(min(fresh.visits, 30)))
        shot = Shot(hidden=hidden.intersection(workstation.store))
        assert np.array_equal(scene.stage.frame(shot).rgb, Stage(workstation).frame(shot).rgb)


def test_nothing_of_a_transaction_shows_until_it_ends_and_all_before_it_does():
    workstation = posted({"a": [el.Label(0), el.Label("x")]})
    store, scene = workstation.store, Source(workstation, live=True).current

    def seen():
        scene.catch_up()
        return scene.workstation.store["a"][1].label, scene.workstation.background, len(scene.workstation.postings)

    store.replace_after("a", 0, el.Label("before"))
    with store.transaction():
        store.replace_after("a", 0, el.Label("during"))
        workstation.background = 2
        workstation.post("b")
        assert seen() == ("before", 0, 1)
    assert seen() == ("during", 2, 2)
    with suppress(ZeroDivisionError), store.open("a") as editor:
        editor.replace(el.Label("undone"))
        assert seen() == ("during", 2, 2)
        raise ZeroDivisionError
    workstation.background = 3
    assert seen() == ("during", 3, 2)


def test_a_program_that_never_rests_is_seen_whole_and_moving():
    def program():
        for step in range(1, 10**9):
            with store.transaction():
                for name in "ab":
                    store.replace_after(name, "step", el.Label(step))
            if len(seen) >= 30:
                return

    workstation = posted({name: [el.Label("step"), el.Label(0)] for name in "ab"})
    store, scene, seen = workstation.store, Source(workstation, live=True).current, set()
    interval, thread = sys.getswitchinterval(), threading.Thread(target=program, daemon=True)
    sys.setswitchinterval(1e-5)
    try:
        thread.start()
        while thread.is_alive():
            scene.catch_up()
            seen.add(tuple(scene.workstation.store[name][1].label for name in "ab"))
    finally:
        sys.setswitchinterval(interval)
    assert len(seen) >= 30
    assert all(a == b for a, b in seen)


def test_a_stuck_page_holds_nothing_up_and_then_gets_only_what_changed():
    workstation = posted({"root": [el.Label(k) for k in range(1000)], "other": [TILE]})
    source = Source(workstation, live=True)
    program = threading.Thread(target=lambda: [workstation.store.replace_after("root", 7, TILE) for _ in range(500)])
    with source.current.lock:  # as while a frame is being drawn
        program.start()
        program.join(60)
        assert not program.is_alive()
    assert source.mirror.take().stretches == {"root": ([TILE], 8, 991)}


def color_at(viewer, x):
    assert ask(viewer, "frame")[0] == 200
    return tuple(json.loads(ask(viewer, "pixel", x=x, y=60)[1])["rgb"])


def paint(workstation, color):
    with workstation.store.open("scene", "replace") as editor:
        editor.pointer = 1
        editor.add(el.SetInteriorColor(color))


def test_a_page_hears_of_a_change_unless_it_is_deferred(serve):
    viewer = serve(workstation := tiles(), live=True)
    version = json.loads(ask(viewer, "changes")[1])["version"]
    threading.Timer(0.05, paint, [workstation, "blue"]).start()
    assert json.loads(ask(viewer, "changes", edition=0, version=version)[1])["stale"]
    assert color_at(viewer, 30) == BLUE
    viewer._deferred = True
    paint(workstation, "red")
    assert color_at(viewer, 30) == BLUE
    viewer.refresh()
    assert color_at(viewer, 30) == RED


def test_a_frame_is_still_drawn_when_the_step_and_the_selection_have_been_deleted(serve):
    viewer = serve(workstation := tiles(), live=True)
    workstation.store.delete("pair")
    assert ask(viewer, "frame", until=10, selection=[1, 2, 5, 1], edition=0)[0] == 200
    assert ask(viewer, "visit", route=[1, 2, 5, 1], edition=0)[0] == 409


def test_a_click_means_what_is_under_it_after_the_user_has_moved_the_camera(serve):
    viewer = serve(workstation := tiles(), live=True)
    workstation.input.locator(mode="event"), workstation.input.pick(mode="event")
    from_behind = {"eye": [0, 0, -5], "field_of_view": workstation.camera.field_of_view}
    ask(viewer, "operate", camera=from_behind, devices=[0, 1], places=[[29.5, 59.5]], trigger=True)
    located, picked = workstation.input.wait(0), workstation.input.wait(0)
    assert (located.value.point, located.more) == (pytest.approx((1, 0, 0), abs=1e-3), True)
    assert picked.value.path == (("scene", 2), ("pair", 5), ("tile", 1))


@pytest.mark.parametrize("name", ["changes", "operate", "anchors", "break"])
def test_the_guard_covers_the_routes_of_a_live_viewer_and_no_other_has_them(serve, name):
    viewer = serve(workstation := tiles(), live=True)
    workstation.input.choice(mode="event")
    body = json.dumps({"revision": 1, "devices": [0], "value": 0, "trigger": True})
    assert fetch(viewer, f"api/{name}", body, token=False)[0] == 403
    for headers in ({"Host": "elsewhere.invalid"}, {"Origin": "http://elsewhere.invalid"}):
        assert fetch(viewer, f"api/{name}", body, headers)[0] == 403
    assert workstation.input.wait(0) is None
    assert (fetch(viewer, f"api/{name}", body)[0], fetch(serve(tiles()), f"api/{name}", body)[0]) == (200, 404)


def test_a_bad_action_is_refused_and_reaches_no_device(serve):
    viewer = serve(workstation := tiles(), live=True)
    controls = workstation.input
    for make_device in (controls.valuator, controls.choice, controls.locator):
        make_device(mode="event")
    controls.string(buffer_size=2, mode="event")
    for devices, more in [
        *[([0], {"value": value}) for value in (2, "1", None, float("nan"))],
        *[([1], {"value": value}) for value in (9, -1, "1")],
        *[([2], {"places": places}) for places in (None, [[1]], [[1, float("inf")]])],
        *[([3], {"value": value}) for value in ("abc", 1, "\ud800")],
        *[(devices, {"value": 0}) for devices in ([], [4], [0, 2], 0)],
    ]:
        assert ask(viewer, "operate", devices=devices, trigger=True, **more)[0] == 400, (devices, more)
    assert controls.wait(0) is None


def test_closing_the_viewer_ends_a_wait_and_the_following():
    workstation = tiles()
    viewer = phigs.view(workstation, live=True, browser=False)
    threading.Timer(0.05, viewer.close).start()
    assert list(workstation.input.events()) == []
    paint(workstation, "blue")
    assert not viewer._source.mirror.changed


def test_only_a_workstation_can_be_live():
    with pytest.raises(phigs.InvalidValueError, match="needs a workstation"):
        phigs.view(phigs.Store(), live=True, browser=False)
