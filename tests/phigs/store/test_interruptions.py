"""Wherever Ctrl-C lands, an edit is made whole or not at all, and the store goes on working."""

import random
import signal
from collections import Counter
from contextlib import suppress

import numpy as np
import pytest

import phigs
from phigs import elements as el
from phigs.store import Postings
from tests.interruptions import at_every_point

pytestmark = pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning")

RED, GREEN = el.SetInteriorColor(2), el.SetInteriorColor(3)
PAINT = el.Label("paint")
BOLTS = el.ExecuteInstances(["bolt", "nut", "bolt"], np.tile(np.eye(4), (3, 1, 1)))
WHEEL, BOLT, CAR = map(el.ExecuteStructure, ("wheel", "bolt", "car"))


class Oops(Exception):
    pass


class Garage:
    """A store with postings, an open editor, a watcher, an index of labels, a step to undo and one to redo."""

    def __init__(self):
        self.store = store = phigs.Store.from_structures(
            {"car": [WHEEL, *[RED] * 16, PAINT, RED, WHEEL, el.Label(1)], "wheel": [PAINT, RED, BOLT, BOLTS], "sky": []}
        )
        self.postings = Postings(store)
        self.postings.post("car")
        self.postings.post("wheel")
        with store.transaction():
            self.editor = store.open("trailer")
            self.editor.add(WHEEL, PAINT, RED)
        self.editor.pointer = 2
        with store.transaction():
            store.delete("sky")
        store.undo()
        store.replace_after("car", "paint", RED)
        self.first = self.contents()
        self.log = store._watch()

    def contents(self):
        return {name: list(held) for name, held in self.store.items()}

    def state(self):
        """All that can be seen, now and along the whole history, checking on the way what must always hold."""
        store, now = self.store, self.contents()
        for name in now.keys() | self.first.keys():
            assert name in self.log.pending or now.get(name) == self.first.get(name)
        assert store._at_rest
        seen = [self.editor.closed or self.editor.pointer, self.moment()]
        for verb in ("redo", "undo"):
            while getattr(store, f"can_{verb}"):
                getattr(store, verb)()
                seen += verb, self.moment()
        return seen

    def moment(self):
        store, edges = self.store, Counter()
        for name, held in store.items():
            for position, element in enumerate(held, 1):
                if isinstance(element, el.ExecuteStructure | el.ExecuteInstances):
                    for child in element.structure if type(element.structure) is tuple else [element.structure]:
                        edges[name, child] += 1
                        assert position in held._executing(child)
                elif isinstance(element, el.Label):
                    assert held._find_label(element.label, position - 1) == position
        assert edges == {(name, child): n for name in store for child, n in store._children(name).items()}
        assert edges.keys() == {(parent, name) for name in store for parent in store._parents(name)}
        return list(self.contents().items()), self.postings.items()


def in_a_transaction(garage):
    with garage.store.transaction():
        garage.editor.add(el.ExecuteStructure("hitch"))
        garage.store.replace_after("wheel", "paint", GREEN)
        with garage.store.open("seat") as s:
            s.add(BOLT)
        garage.postings.post("seat")


def in_a_failing_transaction(garage):
    with suppress(Oops), garage.store.transaction():
        garage.editor.replace(BOLT, GREEN)
        garage.store.delete("wheel")
        raise Oops


def in_an_editors_block(garage, structure="car"):
    with garage.store.open(structure) as s:
        s.pointer = 1
        s.replace(el.Label(2), BOLT)


def closing_a_cycle(garage):
    with suppress(phigs.CycleError):
        garage.store.merge({"nut": [CAR], "new": [RED]}, conflict="update")


EDITS = {
    "insert": lambda g: g.editor.insert(BOLT, el.ExecuteStructure("new")),
    "replace": lambda g: g.editor.replace(BOLTS),
    "delete_range": lambda g: g.editor.delete_range(1, 2),
    "replace_after": lambda g: g.store.replace_after("car", "paint", GREEN),
    "replace_after with a label": lambda g: g.store.replace_after("car", "paint", el.Label(1)),
    "empty": lambda g: g.store.empty("trailer"),
    "delete": lambda g: g.store.delete("bolt"),
    "delete_network": lambda g: g.store.delete_network("car", "delete"),
    "rename": lambda g: g.store.change_identifier_and_references("wheel", "tire"),
    "merge": lambda g: g.store.merge({"wheel": [BOLT], "axle": [WHEEL]}, conflict="rename"),
    "post": lambda g: g.postings.post("new"),
    "unpost all": lambda g: g.postings.clear(),
    "undo": lambda g: g.store.undo(),
    "redo": lambda g: g.store.redo(),
    "transaction": in_a_transaction,
    "failing transaction": in_a_failing_transaction,
    "editor's block": in_an_editors_block,
    "failing merge": closing_a_cycle,
}


def outcomes(edit):
    """What the garage is left as, at each point in turn."""
    done = Garage()
    edit(done)
    before, after = Garage().state(), done.state()
    for garage, where in at_every_point(Garage, edit, ("phigs.store",)):
        if not garage.store._network.journal.blocks:
            garage.store.can_undo  # noqa: B018 (which finishes the bookkeeping of a change that was already made)
        state = garage.state()
        yield "before" if state == before else "after" if state == after else where


@pytest.mark.parametrize("edit", EDITS.values(), ids=EDITS)
def test_an_edit_is_undone_up_to_one_point_and_whole_from_then_on(edit):
    seen = list(outcomes(edit))
    undone = seen.count("before")
    assert seen == ["before"] * undone + ["after"] * (len(seen) - undone)
    assert undone > len(seen) / 3


def test_a_new_structure_is_left_only_between_opening_it_and_entering_the_block():
    others = set(outcomes(lambda garage: in_an_editors_block(garage, "new"))) - {"before", "after"}
    assert {where.split()[1].split(":")[0] for where in others} <= {
        "Journal.atomically",
        "_GuardedExit.__get__",
        "Editor.__enter__",
    }


def test_looking_at_an_editors_exit_method_disturbs_nothing():
    store = phigs.Store()
    editor = store.open("new")
    assert hasattr(editor, "__exit__")
    with editor:
        editor.add(RED)
        assert hasattr(editor, "__exit__")
        editor.add(GREEN)
    assert store["new"] == [RED, GREEN]


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs an interval timer")
@pytest.mark.parametrize("again", [0, 2e-4], ids=["once", "again during the rollback"])
def test_real_signals(again):
    def interrupt(_, frame):
        """Only in the store's own code: the collector may run anybody's finalizer, which would swallow it."""
        if frame.f_globals["__name__"].startswith("phigs.store") and (
            not delivered or store._network.journal.reverting
        ):
            delivered.append(frame)
            raise KeyboardInterrupt
        if not delivered:
            signal.setitimer(signal.ITIMER_REAL, 2e-5, again)

    def build(store):
        with store.transaction(), store.open("root") as root:
            signal.setitimer(signal.ITIMER_REAL, chance.uniform(1e-4, 2e-3), again)
            for part in range(10**6):
                with store.open(part) as s:
                    s.add(PAINT, RED)
                root.add(el.ExecuteStructure(part))

    chance = random.Random(0)
    previous = signal.signal(signal.SIGALRM, interrupt)
    try:
        for _ in range(100):
            store, delivered = phigs.Store.from_structures({"root": [PAINT]}), []
            with pytest.raises(KeyboardInterrupt):
                build(store)
            signal.setitimer(signal.ITIMER_REAL, 0)
            assert (store, store._children("root"), store._at_rest) == ({"root": [PAINT]}, {}, True)
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
