"""`ExecuteInstances` is an execute to archives too."""

import numpy as np
import pytest

import phigs
from phigs import elements as el
from tests.phigs.archive import tools

MOVES = np.array([phigs.translate(x, 0, 0) for x in range(3)])


@pytest.mark.parametrize("name", ["a.phigs", "a.json"])
def test_instances_are_executes(tmp_path, name):
    rack = [el.Label(1), el.ExecuteInstances(["bolt", "nut", "bolt"], MOVES, colors=[1, 2, 3])]
    store = phigs.Store.from_structures({"rack": rack, "bolt": [el.ExecuteInstances("thread", MOVES)], "other": []})
    archive = phigs.Archive(tmp_path / name)
    assert archive.add(store, "rack", networks=True) == ("bolt", "nut", "rack", "thread")
    archive.delete("nut")
    assert set(archive.graph.edges(data="count")) == {("rack", "bolt", 2), ("rack", "nut", 1), ("bolt", "thread", 3)}
    assert list(archive.paths_to_ancestors("thread")) == [(("rack", 2), ("bolt", 1), ("thread", 0))]
    assert phigs.check(archive.path).absent == ("nut",)
    assert archive.retrieve(found := phigs.Store(), "rack", networks=True) == ("bolt", "rack", "thread")
    assert found["rack"] == rack
    with pytest.raises(phigs.CycleError):
        archive.add(phigs.Store.from_structures({"thread": [el.ExecuteInstances("rack", MOVES)]}), "thread")
    store.open("rack", "replace").add(rack[1].replace(colors=[1, 7, 3]))
    assert "~ structure 'rack', element 2: ExecuteInstances colors: 2 -> 7 at [1]" in map(
        str, phigs.diff(archive.path, store)
    )


def test_the_index_only_marks_a_structure_with_instances_and_their_cycles_are_damage(tmp_path):
    def stored(child):
        return [{"ExecuteInstances": [child, tools.array(MOVES, "float64")]}]

    path = tmp_path / "a.phigs"
    phigs.save(path, phigs.Store.from_structures({1: [el.ExecuteInstances(2, MOVES)]}))
    records = [tools.record(["structure", 1, stored(2)]), tools.record(["structure", 2, []])]
    assert path.read_bytes() == tools.assemble(records, {1: [], 2: []}, lambda index: [*index[:2], [1], *index[3:]])
    path.write_bytes(tools.write({1: stored(2), 2: stored(1)}))
    with pytest.raises(phigs.ArchiveError, match="1 -> 2 -> 1"):
        phigs.load(path)
    assert not phigs.check(path)


@pytest.mark.parametrize("names", ["bolt", ["bolt", 7] * 1000])
def test_json_gives_many_instances_as_bytes(tmp_path, names):
    chance = np.random.default_rng(0)
    many = el.ExecuteInstances(names, chance.random((2000, 4, 4)), chance.random((2000, 3)))
    phigs.save(path := tmp_path / "a.json", phigs.Store.from_structures({"rack": [many]}))
    assert phigs.load(path).store["rack"] == [many]
    assert len(path.read_text().splitlines()) < 50
