"""Rollback, undo and redo, and what the store keeps alive."""

import gc
import tracemalloc
import weakref
from contextlib import nullcontext, suppress

import pytest

import phigs
from phigs import elements as el
from phigs.store import Postings

RED, GREEN, BLUE = (el.SetInteriorColor(index) for index in (2, 3, 4))
PAINT = el.Label("paint")


class Oops(Exception):
    pass


@pytest.fixture
def store():
    return phigs.Store.from_structures({"car": [el.ExecuteStructure("door")], "door": [PAINT, RED], "sky": []})


@pytest.mark.parametrize("error", [Oops, KeyboardInterrupt])
def test_a_failed_editor_block_leaves_no_trace(store, error):
    postings = Postings(store)
    postings.post("door")
    postings.post("sky")
    with store.transaction():
        store.replace_after("door", "paint", GREEN)
    before = store.copy()
    with pytest.raises(error), store.open("new") as s:
        s.add(el.ExecuteStructure("newer"))
        store.delete_network("car")
        raise error
    assert list(store.items()) == list(before.items())
    assert postings.items() == (("door", 0.5), ("sky", 0.5))
    assert store.can_undo


def test_an_inner_failure_keeps_the_outer_edits(store):
    with store.open("sky") as outer:
        outer.add(RED)
        with suppress(Oops), store.transaction():
            outer.replace(GREEN)
            outer.add(GREEN)
            raise Oops
        outer.add(BLUE)
    assert (store["sky"], store.can_undo) == ([RED, BLUE], False)


def test_an_editor_entered_late_does_not_reach_back_past_a_transaction(store):
    with store.transaction():
        editor = store.open("new")
        with suppress(Oops), store.transaction():
            with suppress(Oops), editor:
                raise Oops
            store.empty("door")
            raise Oops
    assert store["door"] == [PAINT, RED]


def test_a_transaction_inside_an_editor_block_makes_the_block_a_step(store):
    with store.open("new") as s, store.transaction():
        s.add(RED)
    store.undo()
    assert "new" not in store
    store.redo()
    assert store["new"] == [RED]


def test_undoing_a_creation_unposts_and_closes(store):
    postings = Postings(store)
    with store.transaction():
        editor = store.open("new")
    postings.post("new")
    store.undo()
    assert (postings.items(), editor.closed) == ((), True)
    store.redo()
    assert postings.items() == (("new", 0.5),)


def test_animation_and_posting_keep_the_history_and_other_edits_clear_it(store):
    with store.transaction():
        store.delete("sky")
    store.replace_after("door", "paint", GREEN)
    with store.open("door", "replace") as s:
        s.add(BLUE)
    Postings(store).post("car")
    store.undo()
    assert (store["sky"], store["door"], store.can_redo) == ([], [PAINT, BLUE], True)
    store.open("door").add(RED)
    assert not store.can_redo


def test_overwriting_one_position_twice_is_undone_when_other_elements_have_moved_there(store):
    with suppress(Oops), store.open("door") as s:
        s.replace(GREEN)
        s.pointer = 0
        s.insert(BLUE)
        s.pointer = 2
        s.replace(BLUE)
        raise Oops
    assert store["door"] == [PAINT, RED]


def test_an_inner_block_restores_what_the_outer_one_wrote(store):
    with store.transaction():
        store.replace_after("door", "paint", GREEN)
        with suppress(Oops), store.transaction():
            store.replace_after("door", "paint", BLUE)
            raise Oops
        assert store["door"] == [PAINT, GREEN]


def test_the_history_is_bounded():
    store = phigs.Store(undo_limit=2)
    for name in range(5):
        with store.transaction():
            store.empty(name)
    store.undo()
    store.undo()
    assert (list(store), store.can_undo) == ([0, 1, 2], False)


@pytest.mark.parametrize("around", [nullcontext, "transaction", "editor"])
def test_animation_takes_no_more_memory_as_it_goes_on(store, around):
    def animate(frames):
        for frame in range(frames):
            store.replace_after("door", "paint", el.ApplicationData(bytes(100) + b"%d" % frame))
        return tracemalloc.get_traced_memory()[0]

    log = store._watch()
    block = {"transaction": store.transaction, "editor": lambda: store.open("door")}.get(around, around)
    tracemalloc.start()
    try:
        with block():
            early = animate(200)
            assert animate(2000) - early < 2000
    finally:
        tracemalloc.stop()
    assert log.take() == {"door": (1, 0)}


def test_deleted_elements_are_freed_once_they_cannot_be_undone(store):
    def fill():
        polygon = el.Polygon([(0, 0, 0), (1, 0, 0), (0, 1, 0)])
        store.open("big").add(polygon)
        return weakref.ref(polygon.points)

    points = fill()
    store.delete("big")
    assert points() is None

    points = fill()
    with store.transaction():
        store.delete("big")
    assert points() is not None
    store.clear_history()
    assert points() is None


def test_watchers_are_held_weakly(store):
    postings = Postings(store)
    with store.transaction():
        postings.post("sky")
    log = weakref.ref(store._watch())
    del postings
    gc.collect()
    assert log() is None
    store.undo()
    store.redo()
    store.change_identifier("sky", "air")
    assert "sky" not in store  # it would stay, empty, if it were still posted


def test_the_change_log_is_exact_for_simple_edits():
    store = phigs.Store.from_structures({"s": [RED] * 4 + [PAINT] + [RED] * 5, "t": [RED]})
    log = store._watch()
    store.replace_after("s", "paint", GREEN)
    assert log.take() == {"s": (5, 4)}
    assert log.take() == {}
    with store.open("s") as s:
        s.add(BLUE)
        assert log.take() == {"s": (10, 0)}
        s.delete_range(3, 3)
        s.delete_range(6, 7)
        assert log.take() == {"s": (2, 3)}
    store.change_identifier("t", "u")
    assert log.take() == {"t": (0, 0), "u": (0, 0)}


def test_moving_instances_is_an_overwrite(store):
    def fleet(x):
        return el.ExecuteInstances("car", [phigs.translate(x, 0, 0)] * 1000)

    with store.transaction():
        store.open("road").add(PAINT, fleet(0))
    with store.transaction():
        for x in range(50):
            store.replace_after("road", "paint", fleet(x))
        assert len(store._network.journal.log) == 1
    store.replace_after("road", "paint", fleet(99))
    store.undo()
    assert (store["road"], store.graph["road"]["car"]["count"]) == ([PAINT, fleet(0)], 1000)


def test_a_transaction_can_decorate_a_function(store):
    @store.transaction()
    def build(name):
        store.empty(name)
        return 1 / name

    assert build(2) == 0.5
    with pytest.raises(ZeroDivisionError):
        build(0)
    assert (2 in store, 0 in store, store.can_undo) == (True, False, True)


def test_a_listener_hears_only_of_whole_edits(store):
    heard = []
    log = store._watch(lambda: heard.append((sorted(log.take()), store._at_rest)))
    store.replace_after("door", "paint", GREEN)
    store.delete("door")
    with store.transaction(), store.open("new") as s:
        s.add(el.ExecuteStructure("newer"))
        assert len(heard) == 2
    store.undo()
    assert heard == [(["door"], True), (["car", "door"], True), (["new", "newer"], False), (["new", "newer"], True)]


def test_changes_stay_pending_until_they_are_cleared(store):
    log = store._watch()
    store.replace_after("door", "paint", GREEN)
    pending = log.pending
    assert log.pending == {"door": (1, 0)}
    log.clear()
    assert (pending, log.pending) == ({"door": (1, 0)}, {})
