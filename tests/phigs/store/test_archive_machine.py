"""The store's state machine with an archive file beside it, whose model is a second dict of lists."""

import tempfile
import warnings
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import initialize, invariant, rule

import phigs
from tests.phigs.store.model import Refused, children, network
from tests.phigs.store.test_machine import StoreMachine, conflicts, names, networks, orders

selections = st.lists(names, min_size=1, max_size=3, unique=True)


def selected(structures, roots, whole_networks):
    """The structures that are named, present or not, and those present in their networks."""
    if roots is None:
        return set(structures)
    below = {part for root in roots for part in network(structures, root)} if whole_networks else set()
    return set(roots) | (below & set(structures))


def resolved(asked, present, conflict):
    if conflict == "abandon" and asked & set(present):
        raise Refused(405)
    return asked - set(present) if conflict == "maintain" else asked


def in_order(structures):
    return tuple(sorted(structures, key=lambda name: (isinstance(name, str), name)))


def completed(structures):
    """With an empty structure for each that is executed and missing."""
    return {child: [] for held in structures.values() for child in children(held)} | structures


def outcome(call):
    """What a call returns, and the numbers of its warnings."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        return call(), [warning.message.number for warning in caught]


class ArchiveMachine(StoreMachine):
    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()

    def teardown(self):
        self.folder.cleanup()

    @initialize(structures=networks(), form=st.sampled_from(["phigs", "json"]))
    def start_archive(self, structures, form):
        self.file = Path(self.folder.name, f"parts.{form}")
        self.archive = phigs.Archive(self.file)
        self.archive.add(phigs.Store.from_structures(structures), list(structures))
        self.archived = structures
        self.checked = None

    @rule(roots=st.none() | selections, whole=st.booleans(), conflict=conflicts)
    def archive_add(self, roots, whole, conflict):
        def add():
            return self.archive.add(self.store, roots, networks=whole, conflict=conflict)

        structures = self.model.structures
        asked = selected(structures, roots, whole)
        try:
            chosen = resolved(asked & set(structures), self.archived, conflict)
            after = self.archived | {name: structures[name] for name in chosen}
            for name in after:
                network(after, name)
        except Refused as refusal:
            before = self.file.read_bytes()
            with pytest.raises(phigs.CycleError if refusal.args == ("cycle",) else phigs.ConflictError):
                outcome(add)
            assert self.file.read_bytes() == before
        else:
            assert outcome(add) == (in_order(chosen), [200] * bool(asked - set(structures)))
            self.archived = after

    @rule(roots=st.none() | selections, whole=st.booleans(), conflict=conflicts)
    def archive_retrieve(self, roots, whole, conflict):
        def real():
            found = outcome(lambda: self.archive.retrieve(self.store, roots, networks=whole, conflict=conflict))
            assert found == (in_order(chosen), [408] * bool(chosen - set(self.archived)))

        def modeled():
            chosen.update(resolved(selected(self.archived, roots, whole), self.model.cells, conflict))
            self.model.merge({name: self.archived.get(name, []) for name in in_order(chosen)}, {}, "update")

        chosen = set()
        self.both(real, modeled)

    @rule(roots=selections, whole=st.booleans())
    def archive_delete(self, roots, whole):
        asked = selected(self.archived, roots, whole)
        expected = in_order(asked & set(self.archived)), [407] * bool(asked - set(self.archived))
        assert outcome(lambda: self.archive.delete(roots, networks=whole)) == expected
        self.archived = {name: held for name, held in self.archived.items() if name not in asked}

    @rule()
    def archive_delete_all_and_save(self):
        self.archive.delete_all()
        self.archived = {}
        self.archive_matches_model()
        phigs.save(self.file, self.store)
        self.archived = self.model.structures

    @rule(root=st.none() | names, source=st.sampled_from(["store", "archive"]))
    def archive_conflicts(self, root, source):
        structures = self.archived if source == "archive" else self.model.structures
        common = set(self.archived) & set(self.model.cells)
        if root is None or root in structures:
            expected = common if root is None else common & network(structures, root)
            assert self.archive.conflicts(self.store, root, source) == in_order(expected)
        else:
            with pytest.raises(phigs.StructureNotFoundError):
                self.archive.conflicts(self.store, root, source)

    @rule(order=orders, depth=st.integers(0, 3))
    def archive_paths(self, order, depth):
        for name in self.archived:
            self.check_paths(self.archive, self.archived, name, order, depth)

    @invariant()
    def archive_matches_model(self):
        if (state := (self.file.read_bytes(), self.archived)) == self.checked:
            return
        self.checked = state
        assert Counter(self.archive) == Counter(list(self.archived))
        assert phigs.load(self.file).store == completed(self.archived)
        self.check_graph(self.archive.graph, completed(self.archived))


TestArchiveMachine = ArchiveMachine.TestCase
TestArchiveMachine.settings = settings(max_examples=40, stateful_step_count=40)
