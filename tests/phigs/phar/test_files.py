import subprocess
import sys

import numpy as np
import pytest

import phigs
from phigs import elements as el
from tests.phigs.phar.writing import PC, SUN

SQUARE = PC.pex(90, "HBx8f", 3, 1, 0, 0, 1, 0, 1, 1, 0, 1)
RED, SOLID = PC.pex(31, "H2x", 2), PC.pex(29, "h2x", 2)


def label(number):
    return PC.pex(76, "i", number)


@pytest.fixture
def path(tmp_path):
    path = tmp_path / "old.phar"
    structures = {1: [RED, PC.pex(75, "i", 2)], 2: [SQUARE], -3: []}
    path.write_bytes(PC.archive(structures, freed={2: [label(0)], 9: [label(9)]}, entries=2))
    return path


def test_deleted_and_replaced_structures_stay_gone(path):
    store = phigs.load(path).store
    assert list(store) == [-3, 1, 2]
    assert [type(element) for element in store[2]] == [el.Polygon]


@pytest.mark.parametrize("name", [b"", b"abcd", b"\x11\x11", b"n" * 255])
def test_it_is_known_by_its_content_under_any_name(tmp_path, name):
    for file in ("a.json", "a.phigs", "A.PHAR", "a"):
        (tmp_path / file).write_bytes(SUN.archive({5: [SUN.pex(76, "i", 1)]}, name=name))
        assert phigs.load(tmp_path / file).store[5] == [el.Label(1)]


def test_an_empty_archive(tmp_path):
    (tmp_path / "a.phar").write_bytes(PC.archive({}))
    assert list(phigs.Archive(tmp_path / "a.phar")) == []


def test_retrieval_sees_the_file_as_it_is(path):
    archive, store = phigs.Archive(path, create=True), phigs.Store()
    assert list(archive.paths_to_descendants(1)) == [((1, 2), (2, 0))]
    assert archive.retrieve(store, 1, networks=True) == (1, 2)
    assert store[1] == [el.SetInteriorColor(2), el.ExecuteStructure(2)]
    path.write_bytes(PC.archive({4: []}))
    assert list(archive) == [4]


@pytest.mark.parametrize(
    "change",
    [
        lambda path, store: phigs.Archive(path).add(store),
        lambda path, store: phigs.Archive(path).delete(1),
        lambda path, store: phigs.Archive(path).delete_all(),
        lambda path, store: phigs.save(path, store),
        lambda path, store: phigs.salvage(path.with_name("new.phigs"), path),
        lambda path, store: phigs.convert(path.with_name("new.phigs"), path),
    ],
)
@pytest.mark.parametrize("name", ["old.phar", "old.phigs"])
def test_it_is_never_changed(path, change, name):
    path, store = path.rename(path.with_name(name)), phigs.Store.from_structures({1: []})
    phigs.save(path.with_name("new.phigs"), store)
    before = {file: file.read_bytes() for file in path.parent.iterdir()}
    with pytest.raises(phigs.PhigsError, match=r"never changes|must end in"):
        change(path, store)
    assert {file: file.read_bytes() for file in path.parent.iterdir()} == before


def test_a_refused_change_has_the_standard_s_number(path):
    with pytest.raises(phigs.FileError) as caught:
        phigs.Archive(path).delete_all()
    assert caught.value.number == 406


def pixels(source):
    return np.asarray(phigs.open_scene(source, size=(40, 40)).render().pixels)[..., :3]


def test_it_draws_in_the_standard_s_initial_state_even_when_converted(path):
    hollow = pixels(path)
    assert hollow[20, 20].tolist() == [0, 0, 0] and (hollow == (255, 0, 0)).all(axis=-1).any()
    phigs.convert(path, path.with_name("new.phigs"))
    assert phigs.diff(path, path.with_name("new.phigs")) == []
    assert np.array_equal(pixels(path.with_name("new.phigs")), hollow)


def test_lights_that_it_turns_on_have_stand_ins(path):
    path.write_bytes(PC.archive({1: [RED, SOLID, PC.pex(66, "HH2H", 2, 0, 3, 4), PC.pex(34, "h2x", 3), SQUARE]}))
    assert pixels(path)[20, 20].tolist() == [255, 0, 0]


def test_the_reader_is_loaded_only_for_such_a_file(path):
    program = """
import sys, phigs
assert not {"phigs.phar", "phigs.standard"} & sys.modules.keys()
phigs.load(sys.argv[1])
assert "phigs.phar" in sys.modules and "numba" not in sys.modules
"""
    subprocess.run([sys.executable, "-c", program, path], check=True)
