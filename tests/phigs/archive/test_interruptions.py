"""Ctrl-C while structures are copied to or from an archive."""

import pytest

import phigs
from phigs import elements as el
from tests.interruptions import at_every_point


@pytest.mark.filterwarnings("ignore::pytest.PytestUnraisableExceptionWarning", "ignore::ResourceWarning")
@pytest.mark.parametrize("verb", ["retrieve", "add"])
def test_an_interrupted_copy_is_whole_or_not_made(tmp_path, verb):
    old, new = {"car": [el.Label(1)]}, {"car": [el.ExecuteStructure("wheel")], "wheel": []}
    phigs.save(path := tmp_path / "a.phigs", phigs.Store.from_structures(old if verb == "add" else new))
    data = path.read_bytes()

    def prepare():
        path.write_bytes(data)
        return phigs.Archive(path), phigs.Store.from_structures(new if verb == "add" else old)

    def act(pair):
        getattr(pair[0], verb)(pair[1], conflict="update")

    watched = (
        "phigs.archive.archive",
        "phigs.archive.opener",
        "phigs.store.surgery",
    )  # the layers below have tests of their own
    for (archive, store), where in at_every_point(prepare, act, watched):
        assert (phigs.load(path).store if verb == "add" else store) in (old, new), where
        assert list(archive) == list(phigs.load(path).store), where
        assert [file.name for file in tmp_path.iterdir()] == ["a.phigs"], where
