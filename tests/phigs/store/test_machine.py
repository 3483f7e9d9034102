"""Every operation on a store, in any order, against the plain model."""

import pickle
from collections import Counter

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, precondition, rule

import phigs
from phigs import elements as el
from phigs.store import Postings, structure
from tests.phigs.store.model import Model, Refused, ancestor_paths, children, descendant_paths, instances, truncated

NAMES = ["a", "b", 0, 1, "1", "e"]
UNDO_LIMIT = 3
LONGEST_SCANNED = structure._LONGEST_SCANNED

names = st.sampled_from(NAMES)
labels = st.sampled_from([1, "x"])
positions = st.integers(-2, 8)
workstations = st.integers(0, 1)
plain = st.builds(el.Label, labels) | st.builds(el.SetInteriorColor, st.integers(0, 9))
orders = st.sampled_from(["top-first", "bottom-first"])
conflicts = st.sampled_from(["abandon", "maintain", "update"])


def elements_executing(names):
    return plain | st.builds(el.ExecuteStructure, names) | st.builds(instances, st.lists(names, min_size=1, max_size=3))


elements = elements_executing(names)


@st.composite
def networks(draw):
    """Structures that execute only later ones, and so have no cycle."""
    order = draw(st.permutations(NAMES))
    return {
        name: draw(st.lists(elements_executing(st.sampled_from(order[at + 1 :])), max_size=6))
        for at, name in enumerate(order[:4])
    }


def editing(machine):
    return machine.editor is not None


class StoreMachine(RuleBasedStateMachine):
    @initialize(structures=networks(), opened=names, indexed=st.booleans())
    def start(self, structures, opened, indexed=False):
        structure._LONGEST_SCANNED = 0 if indexed else LONGEST_SCANNED
        self.store = phigs.Store.from_structures(structures, undo_limit=UNDO_LIMIT)
        self.postings = [Postings(self.store), Postings(self.store)]
        self.model = Model(workstations=2)
        self.model.merge(structures, {}, "abandon")
        self.model.finish()
        self.logs = [[self.store._watch(), self.model.structures] for _ in range(2)]
        self.editor = None
        self.blocks = []
        self.undos, self.redos = [], []
        self.open(opened, "insert")

    def teardown(self):
        structure._LONGEST_SCANNED = LONGEST_SCANNED

    def both(self, real, modeled):
        """Run an operation on both. They must agree on whether it fails, and a failure must change nothing."""
        before, current = self.model.snapshot(), self.model.current
        try:
            modeled()
            self.model.finish()
        except Refused as refusal:
            self.model.restore(before)
            self.model.current = current
            with pytest.raises(phigs.PhigsError) as caught:
                real()
            assert ("cycle" if isinstance(caught.value, phigs.CycleError) else caught.value.number) == refusal.args[0]
        else:
            real()
            if not self.blocks and self.model.cells != before[0]:
                self.edited_outside_a_transaction(before[0])

    def edited_outside_a_transaction(self, before):
        """The history may survive only an overwrite, and then the new elements stand in the old ones' places."""
        if not (self.store.can_undo or self.store.can_redo):
            self.undos, self.redos = [], []
            return
        assert list(before) == list(self.model.cells)
        pointer = self.model.pointer
        for name, cells in before.items():
            for old, new in zip(cells, self.model.cells[name], strict=True):
                assert old is new or old.children == new.children
                old.element = new.element
        self.model.cells = before
        if self.editor:
            self.model.point(pointer)

    def on_store(self, method, *arguments):
        self.both(lambda: getattr(self.store, method)(*arguments), lambda: getattr(self.model, method)(*arguments))

    # The editor

    @rule(name=names, mode=st.sampled_from(["insert", "replace"]))
    def open(self, name, mode):
        self.close()
        self.both(lambda: setattr(self, "editor", self.store.open(name, mode)), lambda: self.model.create(name))
        self.model.open, self.replacing = name, mode == "replace"
        self.model.point(len(self.model.cells[name]))

    @precondition(editing)
    @rule()
    def close(self):
        if self.editor:
            self.editor.close()
        self.editor = self.model.open = self.model.current = None

    @precondition(editing)
    @rule(position=positions)
    def set_pointer(self, position):
        self.editor.pointer = position
        self.model.point(position)

    @precondition(editing)
    @rule(label=labels)
    def move_to_label(self, label):
        model = self.model
        self.both(
            lambda: self.editor.move_to_label(label),
            lambda: model.point(model.find(model.open, label, model.pointer, 205)),
        )

    @precondition(editing)
    @rule(new=st.lists(elements, max_size=3))
    def add(self, new):
        self.both(lambda: self.editor.add(*new), lambda: self.model.put(new, self.replacing))

    @precondition(lambda self: editing(self) and sum(map(len, self.model.cells.values())) < 30)
    @rule(name=names)
    def copy_from(self, name):
        copied = self.model.structures.get(name, [])
        self.both(lambda: self.editor.copy_from(name), lambda: self.model.put(copied, replacing=False))

    @precondition(editing)
    @rule()
    def delete_element(self):
        self.both(self.editor.delete, lambda: self.model.delete_range(self.model.pointer, self.model.pointer))

    @precondition(editing)
    @rule(first=positions, last=positions)
    def delete_range(self, first, last):
        self.both(lambda: self.editor.delete_range(first, last), lambda: self.model.delete_range(first, last))

    @precondition(editing)
    @rule(position=st.integers(0, 2), first=labels, last=labels)
    def delete_between_labels(self, position, first, last):
        self.set_pointer(position)
        self.both(
            lambda: self.editor.delete_between_labels(first, last),
            lambda: self.model.delete_between_labels(first, last),
        )

    @rule(name=names, new=st.lists(plain, max_size=2), victim=names)
    def fail_in_an_editor_block(self, name, new, victim):
        with pytest.raises(ZeroDivisionError), self.store.open(name) as editor:
            editor.add(*new)
            self.store.delete_network(victim)
            raise ZeroDivisionError

    # Whole structures

    @rule(name=names, label=labels, element=elements)
    def replace_after(self, name, label, element):
        self.on_store("replace_after", name, label, element)

    @rule(method=st.sampled_from(["empty", "delete"]), name=names)
    def empty_or_delete(self, method, name):
        self.on_store(method, name)

    @rule(name=names, shared=st.sampled_from(["keep", "delete"]))
    def delete_network(self, name, shared):
        self.on_store("delete_network", name, shared)

    @rule(structures=networks())
    def delete_all_and_refill(self, structures):
        self.on_store("delete_all")
        self.store_matches_model()
        self.on_store("merge", structures, {}, "update")

    @rule(what=st.sampled_from(["identifier", "references", "identifier_and_references"]), old=names, new=names)
    def change(self, what, old, new):
        self.on_store(f"change_{what}", old, new)

    @rule(other=networks(), rename=st.dictionaries(names, names, max_size=1), conflict=conflicts)
    def merge(self, other, rename, conflict):
        self.on_store("merge", other, rename, conflict)

    # Postings. A snapshot cannot say what undo does to one made since, so they are always inside a transaction.

    @rule(workstation=workstations, name=names, priority=st.sampled_from([0.25, 0.5]))
    def post(self, workstation, name, priority):
        self.begin()
        self.postings[workstation].post(name, priority)
        self.model.post(workstation, name, priority)
        self.commit()

    @rule(workstation=workstations, name=names)
    def unpost(self, workstation, name):
        self.begin()
        self.postings[workstation].unpost(name)
        self.model.unpost(workstation, name)
        self.commit()

    # Transactions

    @precondition(lambda self: len(self.blocks) < 3)
    @rule()
    def begin(self):
        block = self.store.transaction()
        block.__enter__()
        self.blocks.append((block, self.model.snapshot()))

    @precondition(lambda self: self.blocks)
    @rule()
    def commit(self):
        block, before = self.blocks.pop()
        edited = bool(self.store._network.journal.log)  # edits that cancel out are a step, though nothing shows
        assert edited or self.blocks or before == self.model.snapshot()
        block.__exit__(None, None, None)
        if edited and not self.blocks:
            self.undos, self.redos = [*self.undos, before][-UNDO_LIMIT:], []

    @precondition(lambda self: self.blocks)
    @rule()
    def roll_back(self):
        block, before = self.blocks.pop()
        assert not block.__exit__(ZeroDivisionError, ZeroDivisionError(), None)
        self.go_back_to(before)

    @rule(verb=st.sampled_from(["undo", "undo", "redo"]))
    def undo_or_redo(self, verb):
        if self.blocks:
            with pytest.raises(phigs.PhigsError, match="inside a transaction"):
                getattr(self.store, verb)()
        while self.blocks:
            self.commit()
        source, target = (self.undos, self.redos) if verb == "undo" else (self.redos, self.undos)
        if source:
            getattr(self.store, verb)()
            target.append(self.model.snapshot())
            self.go_back_to(source.pop())
        else:
            with pytest.raises(phigs.PhigsError, match=f"no transaction to {verb}"):
                getattr(self.store, verb)()

    def go_back_to(self, snapshot):
        self.model.restore(snapshot)
        if self.editor and (self.editor.closed or self.model.open not in self.model.cells):
            assert self.editor.closed
            self.close()
        elif self.editor:
            self.model.point(self.editor.pointer)

    # Questions

    @rule(name=names, order=orders, depth=st.integers(0, 3))
    def paths(self, name, order, depth):
        if name in self.model.cells:
            self.check_paths(self.store, self.model.structures, name, order, depth)

    def check_paths(self, source, structures, name, order, depth):
        for found, expected in [
            (source.paths_to_ancestors(name, order, depth), ancestor_paths(structures, name)),
            (source.paths_to_descendants(name, order, depth), descendant_paths(structures, name)),
        ]:
            assert Counter(found) == Counter(truncated(expected, order, depth))

    @rule(name=names, start=positions, forward=st.booleans())
    def search(self, name, start, forward):
        if (held := self.model.structures.get(name)) is not None:
            first = max(0, min(start, len(held)))
            hits = [at for at, element in enumerate(held, 1) if not isinstance(element, el.Label)]
            ahead = [at for at in hits if at >= first] if forward else [at for at in hits[::-1] if at <= first]
            found = self.store.search(
                name, exclude=el.Label, start=start, direction="forward" if forward else "backward"
            )
            assert found == next(iter(ahead), None)

    @rule()
    def pickle_and_take_the_slow_log(self):
        assert pickle.loads(pickle.dumps(self.store)) == self.store
        self.check_log(self.logs[1])

    def check_log(self, watcher):
        log, before = watcher
        after = watcher[1] = self.model.structures
        changes = log.take()
        for name in NAMES:
            if name not in changes:
                assert before.get(name) == after.get(name)
            elif name in before and name in after:
                (head, tail), old, new = changes[name], before[name], after[name]
                assert 0 <= head <= head + tail <= min(len(old), len(new))
                assert old[:head] == new[:head]
                assert old[len(old) - tail :] == new[len(new) - tail :]
            else:
                assert changes[name] == (0, 0)

    @invariant()
    def store_matches_model(self):
        structures = self.model.structures
        assert [(name, list(held)) for name, held in self.store.items()] == list(structures.items())
        assert [postings.items() for postings in self.postings] == [self.model.drawing_order(n) for n in range(2)]
        if self.editor:
            assert self.editor.pointer == self.model.pointer
            assert self.editor.element == (self.model.current and self.model.current.element)
        self.check_graph(self.store.graph, structures)
        assert set(self.store.roots) == set(structures) - {c for held in structures.values() for c in children(held)}
        self.check_log(self.logs[0])

    def check_graph(self, graph, structures):
        executes = Counter((parent, child) for parent, held in structures.items() for child in children(held))
        assert set(graph) == set(structures)
        assert {(parent, child): count for parent, child, count in graph.edges(data="count")} == executes

    @invariant()
    def history_matches_model(self):
        if not self.blocks:
            assert (self.store.can_undo, self.store.can_redo) == (bool(self.undos), bool(self.redos))


TestStoreMachine = StoreMachine.TestCase
TestStoreMachine.settings = settings(max_examples=100, stateful_step_count=50)
