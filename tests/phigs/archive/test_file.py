"""`Archive`: the ISO operations on a file."""

import os
import time
import warnings

import pytest

import phigs
from phigs import elements as el
from tests.phigs.archive import tools as tools
from tests.phigs.archive.test_frozen import frozen_scene
from tests.phigs.archive.tools import unpacked

run = el.ExecuteStructure
pytestmark = pytest.mark.filterwarnings("error::phigs.PhigsWarning")

PARTS = {
    "car": [run("axle"), el.Label("old"), run("axle"), run("seat")],
    "axle": [run("wheel")],
    "boat": [run("seat")],
    "seat": [el.Label("old")],
    "wheel": [el.Label("old")],
}
OLD, NEW = [el.Label("old")], [el.Label("new")]


def store_of(**structures):
    return phigs.Store.from_structures(structures)


def held(archive):
    store = phigs.Store()
    archive.retrieve(store)
    return {structure: list(store[structure]) for structure in archive}


@pytest.fixture(params=["parts.phigs", "parts.JSON"])
def archive(request, tmp_path):
    phigs.save(tmp_path / request.param, store_of(**PARTS))
    with phigs.Archive(tmp_path / request.param) as archive:
        yield archive
    assert [path.name for path in tmp_path.glob(".*")] == []


def test_it_is_a_collection_of_identifiers_that_follows_the_file(archive):
    assert (list(archive), len(archive), "car" in archive, 1 in archive) == (sorted(PARTS), 5, True, False)
    phigs.save(archive.path, phigs.Store.from_structures({"1": [], 1: []}))
    assert list(archive) == [1, "1"]


def test_a_missing_file_is_made_by_add_or_on_request(tmp_path):
    archive = phigs.Archive(tmp_path / "a")
    for call in (lambda: list(archive), lambda: archive.retrieve(phigs.Store()), archive.delete_all):
        with pytest.raises(phigs.FileError, match="no such file") as caught:
            call()
        assert caught.value.number == 400
    assert list(tmp_path.iterdir()) == []
    archive.add(store_of(a=OLD))
    assert list(phigs.Archive(tmp_path / "a", create=True)) == ["a"]
    (tmp_path / "blank").touch()
    assert (
        list(phigs.Archive(tmp_path / "b", create=True)) == list(phigs.Archive(tmp_path / "blank", create=True)) == []
    )


def test_a_foreign_file_is_never_overwritten(tmp_path):
    archive = phigs.Archive(tmp_path / "notes")
    archive.path.write_text("my notes")
    for call in (lambda: phigs.Archive(archive.path, create=True), lambda: archive.add(store_of(a=OLD))):
        with pytest.raises(phigs.ArchiveError, match="not a PHIGS archive") as caught:
            call()
        assert caught.value.number == 403
    assert archive.path.read_text() == "my notes"


@pytest.mark.parametrize("name", ["a.phigs", "a.json"])
def test_adding_piecemeal_gives_the_bytes_of_one_save(tmp_path, name):
    store, workstation = unpacked(frozen_scene())
    archive = phigs.Archive(tmp_path / name)
    archive.add(store, [], workstation=workstation)
    for structure in store:
        assert archive.add(store, structure) == (structure,)
    archive.add(store_of(spare=OLD))
    archive.delete("spare")
    phigs.save(tmp_path / f"whole-{name}", store, workstation)
    assert archive.path.read_bytes() == (tmp_path / f"whole-{name}").read_bytes()
    archive.delete_all()
    with pytest.warns(phigs.PhigsWarning, match="posts what it does not hold"):
        assert (len(archive), phigs.load(archive.path).workstation.size) == (0, (64, 48))


def test_add_takes_structures_or_networks_and_may_leave_a_partial_one(archive):
    archive.delete_all()
    assert archive.add(store_of(**PARTS), "car") == ("car",)
    assert dict(archive.graph.nodes(data="archived")) == {"car": True, "axle": False, "seat": False}
    assert archive.graph["car"]["axle"]["count"] == 2
    assert phigs.load(archive.path).store == {"car": PARTS["car"], "axle": [], "seat": []}
    assert archive.add(store_of(**PARTS), ["axle", "boat"], networks=True) == ("axle", "boat", "seat", "wheel")
    assert held(archive) == PARTS


@pytest.mark.parametrize(("conflict", "seat"), [("update", NEW), ("maintain", OLD)])
def test_add_resolves_conflicts(archive, conflict, seat):
    archive.add(store_of(seat=NEW, mast=NEW), conflict=conflict)
    assert held(archive) == PARTS | {"seat": seat, "mast": NEW}


@pytest.mark.parametrize(("conflict", "seat"), [("update", OLD), ("maintain", NEW)])
def test_retrieve_resolves_conflicts(archive, conflict, seat):
    store = store_of(seat=NEW)
    archive.retrieve(store, "boat", networks=True, conflict=conflict)
    assert store == {"boat": PARTS["boat"], "seat": seat}


def test_abandon_changes_nothing_on_either_side(archive):
    store, before = store_of(seat=NEW, mast=NEW), archive.path.read_bytes()
    for call in (
        lambda: archive.add(store, conflict="abandon"),
        lambda: archive.retrieve(store),
        lambda: archive.retrieve(store, ["wheel", "mast"]),  # a conflict even though the archive has no mast
    ):
        with pytest.raises(phigs.ConflictError, match=r"already has '(seat|mast)'") as caught:
            call()
        assert caught.value.number == 405
    assert (store, archive.path.read_bytes()) == ({"seat": NEW, "mast": NEW}, before)


def test_a_maintained_structure_does_not_cut_off_its_archived_descendants(archive):
    store = store_of(axle=NEW)
    assert archive.retrieve(store, "axle", networks=True, conflict="maintain") == ("wheel",)


def test_retrieving_a_partial_network_creates_or_keeps_what_it_executes(archive):
    archive.delete(["axle", "seat"])
    store = store_of(seat=NEW)
    archive.retrieve(store, "car", networks=True, conflict="update")
    assert store == {"car": PARTS["car"], "seat": NEW, "axle": []}


def test_missing_structures_give_the_iso_warnings_and_the_rest_is_done(archive):
    store = store_of(mast=NEW, sail=NEW)
    with pytest.warns(phigs.PhigsWarning, match="'keel'") as caught:
        assert archive.add(store, ["keel", "sail"], networks=True) == ("sail",)
        assert archive.delete(["keel", "boat"]) == ("boat",)
        archive.retrieve(store, ["keel", "mast", "wheel"], conflict="update")
    assert [(warning.message.number, warning.filename) for warning in caught] == [
        (n, __file__) for n in (200, 407, 408)
    ]
    assert store == {"keel": [], "mast": [], "sail": NEW, "wheel": OLD}
    assert archive.retrieve(store, "keel", conflict="maintain") == ()


def test_a_warning_made_an_error_has_changed_nothing(archive):
    with warnings.catch_warnings(action="error"), pytest.raises(phigs.PhigsWarning):
        archive.delete(["keel", "boat"])
    assert held(archive) == PARTS


def test_a_replaced_structure_stays_open_and_posted(archive):
    store = store_of(car=NEW)
    workstation, editor = phigs.Workstation(store), store.open("car")
    workstation.post("car", 0.75)
    with store.transaction():
        archive.retrieve(store, "car", conflict="update")
    assert (editor.pointer, workstation.postings) == (4, (("car", 0.75),))
    store.undo()
    assert store == {"car": NEW}


def test_deleting_a_network_takes_shared_parts_and_leaves_references(archive):
    assert archive.delete("car", networks=True) == ("axle", "car", "seat", "wheel")
    assert held(archive) == {"boat": PARTS["boat"]}


def test_neither_side_can_be_given_a_cycle(archive):
    store = store_of(wheel=[run("car")])
    with pytest.raises(phigs.CycleError, match="'wheel' -> 'car' -> 'axle' -> 'wheel'"):
        archive.add(store, "wheel")
    with pytest.raises(phigs.CycleError):
        archive.retrieve(store, ["car", "axle"], conflict="update")
    assert (held(archive), store) == (PARTS, {"wheel": [run("car")], "car": []})


def test_conflicts(archive):
    store = store_of(axle=[run("boat"), run("mast")], wheel=[], car=[])
    assert archive.conflicts(store) == ("axle", "boat", "car", "wheel")
    assert archive.conflicts(store, "axle") == ("axle", "boat")
    assert archive.conflicts(store, "axle", source="archive") == ("axle", "wheel")
    for network, source in (("seat", "store"), ("mast", "archive")):
        with pytest.raises(phigs.StructureNotFoundError):
            archive.conflicts(store, network, source)


def test_paths(archive):
    archive.delete("wheel")
    assert sorted(archive.paths_to_descendants("car")) == [
        (("car", 1), ("axle", 1), ("wheel", 0)),
        (("car", 3), ("axle", 1), ("wheel", 0)),
        (("car", 4), ("seat", 0)),
    ]
    assert sorted(archive.paths_to_descendants("car", "bottom-first", 1)) == [(("seat", 0),), (("wheel", 0),)]
    assert sorted(archive.paths_to_ancestors("seat")) == [(("boat", 1), ("seat", 0)), (("car", 4), ("seat", 0))]
    assert list(archive.paths_to_ancestors("car")) == []
    with pytest.raises(phigs.StructureNotFoundError, match="'keel' is not in"):
        archive.paths_to_ancestors("keel")


def test_only_the_records_that_are_needed_are_read(tmp_path):
    path = tmp_path / "a"
    phigs.save(path, store_of(**PARTS))
    data = bytearray(path.read_bytes())
    for name, (start, end) in tools.spans(bytes(data)).items():
        if name in ("car", "axle", "wheel"):
            data[start:end] = bytes(end - start)
    path.write_bytes(data)
    archive, store = phigs.Archive(path), phigs.Store()
    archive.retrieve(store, "boat", networks=True)
    assert archive.conflicts(store, "car", "archive") == ("seat",)
    assert len(list(archive.paths_to_descendants("car"))) == 3
    for call in (lambda: archive.retrieve(store, conflict="update"), lambda: archive.add(store)):
        with pytest.raises(phigs.ArchiveError, match="is damaged: structure 'axle'"):
            call()
    assert (store, path.read_bytes()) == ({"boat": PARTS["boat"], "seat": OLD}, data)


def test_unknown_elements_and_settings_outlast_changes_to_other_structures(tmp_path):
    newer = {"a": [{"Nurbs": [1]}]}
    (tmp_path / "a").write_bytes(tools.write(newer, {"gamma": 2.2}))
    archive = phigs.Archive(tmp_path / "a")
    archive.add(store_of(b=[]))
    assert archive.path.read_bytes() == tools.write(newer | {"b": []}, {"gamma": 2.2})
    with pytest.warns(phigs.PhigsWarning, match="Nurbs"):
        archive.retrieve(phigs.Store(), "a")


def test_bad_arguments(archive):
    store = phigs.Store()
    for call, message in [
        (lambda: archive.add("car"), "store must be"),
        (lambda: archive.add(store, [1.5]), "structures must be"),
        (lambda: archive.retrieve(store, conflict="rename"), "conflict must be"),
        (lambda: archive.delete(None), "structures must be"),
        (lambda: archive.delete("car", networks="no"), "networks must be"),
        (lambda: archive.conflicts(store, source="css"), "source must be"),
    ]:
        with pytest.raises(phigs.InvalidValueError, match=message):
            call()


@pytest.mark.parametrize("age", [0, 100])
def test_json_is_parsed_once_until_it_changes(tmp_path, monkeypatch, age):
    phigs.save(path := tmp_path / "a.json", phigs.Store.from_structures({"a": []}))
    os.utime(path, (time.time() - age,) * 2)
    archive = phigs.Archive(path)
    with monkeypatch.context() as patch:
        patch.delattr("phigs.archive.json_form.read")
        assert list(archive) == ["a"]
    path.write_text(path.read_text().replace('"a"', '"b"'))
    assert list(archive) == ["b"]
