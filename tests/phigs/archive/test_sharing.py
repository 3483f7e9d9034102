"""What recurs is stored once or loaded as one object, instances are executes, and bulk checks miss nothing."""

import warnings

import msgpack
import numpy as np
import pytest

import phigs
from phigs import elements as el
from phigs.archive.values import identical
from tests.interruptions import at_every_point
from tests.phigs.archive import tools

both_forms = pytest.mark.parametrize("name", ["a.phigs", "a.json"])

IMAGE = np.random.default_rng(0).integers(0, 256, (64, 64, 3), np.uint8)
MOVES = np.array([phigs.translate(x, 0, 0) for x in range(3)])
SHARED = "phigs:shared:"


def painted(image=IMAGE, **options):
    return el.SetTextureRepresentation(1, phigs.Texture(image.copy(), **options))


def shared_names(path):
    if path.suffix == ".json":
        phigs.convert(path, path := path.with_name("as binary.phigs"))
    return [name for name in tools.spans(path.read_bytes()) if str(name).startswith(SHARED)]


@both_forms
def test_an_image_is_stored_once_and_loads_as_one_object(tmp_path, name):
    store = phigs.Store.from_structures({n: [painted(filter=("nearest", "bilinear")[n % 2])] for n in range(50)})
    workstation = phigs.Workstation(store, textures={3: phigs.Texture(IMAGE, filter="nearest")})
    phigs.save(tmp_path / name, store, workstation)
    assert (tmp_path / name).stat().st_size < 3 * IMAGE.nbytes
    scene = phigs.load(tmp_path / name)
    textures = [held[0].texture for held in scene.store.values()] + [scene.workstation.textures[3]]
    assert scene.store == store and phigs.diff(tmp_path / name, workstation) == []
    assert (len(set(map(id, textures))), len({id(texture.image) for texture in textures})) == (2, 1)
    assert phigs.check(tmp_path / name) == phigs.ArchiveReport(tuple(range(50)), (), ())


def test_both_forms_give_the_same_binary_and_the_specifications_reader_finds_the_image(tmp_path):
    store = phigs.Store.from_structures({"wall": [painted()], "~": [painted(IMAGE[:2, :2])]})
    phigs.save(tmp_path / "a.phigs", store)
    phigs.save(tmp_path / "a.json", store)
    phigs.convert(tmp_path / "a.json", tmp_path / "b.phigs")
    assert (tmp_path / "a.phigs").read_bytes() == (tmp_path / "b.phigs").read_bytes()
    structures, _ = tools.read(tmp_path / "a.phigs")
    value = structures["wall"][0][2]
    for _ in range(2):  # the texture, and then its image
        assert value[0] == "shared"
        [(kind, texture)] = structures[value[1]]
        assert kind == "shared value"
        value = texture[1]
    assert np.array_equal(texture, IMAGE)
    assert structures["~"][0][2][0] == "Texture"  # a small one lies where it is used


@both_forms
def test_a_library_keeps_a_value_for_as_long_as_it_is_used(tmp_path, name):
    store = phigs.Store.from_structures({"a": [painted()], "b": [painted()], "c": [painted(IMAGE[::-1])]})
    archive = phigs.Archive(tmp_path / name)
    for structure in store:
        archive.add(store, structure)
    phigs.save(whole := tmp_path / f"whole {name}", store)
    assert (list(archive), archive.path.read_bytes()) == (["a", "b", "c"], whole.read_bytes())
    archive.delete(["a", "c"])
    assert len(shared_names(archive.path)) == 2
    archive.retrieve(found := phigs.Store())
    assert found == {"b": store["b"]}
    archive.delete("b")
    assert shared_names(archive.path) == []


@pytest.mark.parametrize("without_index", [False, True])
def test_damage_to_one_image_spares_the_others(tmp_path, without_index):
    store = phigs.Store.from_structures({"a": [painted()], "b": [painted(IMAGE[::-1])]})
    phigs.save(path := tmp_path / "a.phigs", store)
    data = path.read_bytes()
    path.write_bytes(tools.flipped(data, data.index(IMAGE.tobytes()) + 9)[: -30 if without_index else None])
    with pytest.raises(phigs.ArchiveError):
        phigs.load(path)
    with warnings.catch_warnings(action="ignore"):
        report = phigs.salvage(path, tmp_path / "b.phigs")
        assert phigs.load(tmp_path / "b.phigs").store["b"] == store["b"]
    assert any("checksum" in problem and SHARED in problem for problem in report.problems)
    assert set(report.intact + report.lost) == {"a", "b"}


def test_a_missing_value_is_a_warning_and_values_cannot_nest(tmp_path):
    name = SHARED + "0" * 32
    user = {"wall": [{"SetTextureRepresentation": [1, {"shared": [name]}]}]}
    (path := tmp_path / "a.phigs").write_bytes(tools.write(user))
    with pytest.warns(phigs.PhigsWarning, match="a shared value that the file lacks"):
        phigs.save(tmp_path / "b.phigs", phigs.load(path).store)
    assert (tmp_path / "b.phigs").read_bytes() == path.read_bytes()
    path.write_bytes(tools.write(user | {name: [{"shared value": [{"Texture": [{"shared": [name]}]}]}]}))
    with pytest.raises(phigs.ArchiveError, match="can share only arrays"):
        phigs.load(path)
    with pytest.raises(phigs.InvalidValueError, match="for their own use"):
        phigs.save(path, phigs.Store.from_structures({name: []}))


def test_a_newer_releases_shared_value_is_saved_as_it_came(tmp_path):
    phigs.save(path := tmp_path / "a.phigs", phigs.Store.from_structures({"wall": [painted(), painted()]}))
    parts = [part for part in msgpack.Unpacker(path.open("rb")) if part[0] == "PHIGS record"][:-1]
    structures = {
        content[1]: msgpack.unpackb(msgpack.packb(content[2]).replace(b"\xa7Texture", b"\xa7Velvets"))
        for _, _, content, _, _ in parts
    }
    path.write_bytes(tools.write(structures, blobs={content[1]: blobs for _, _, content, blobs, _ in parts}))
    for target in (tmp_path / "b.json", tmp_path / "b.phigs"):
        with pytest.warns(phigs.PhigsWarning, match="the type 'Velvets'"):
            phigs.convert(path, path := target)
    assert (len(shared_names(path)), path.read_bytes().count(IMAGE.tobytes())) == (2, 1)


@pytest.mark.parametrize("mesh", [phigs.shapes.box(), phigs.shapes.sphere()], ids=["small", "large"])
def test_a_mesh_in_many_structures_loads_as_one_object(tmp_path, mesh):
    nudged = mesh.vertices.copy()
    nudged[7, 1] += 1e-9
    store = phigs.Store.from_structures({0: [mesh], 1: [mesh], 2: [mesh], 3: [mesh.replace(vertices=nudged)]})
    phigs.save(tmp_path / "a.phigs", store)
    found = phigs.load(tmp_path / "a.phigs").store
    assert found == store and found[0][0] is found[1][0] is found[2][0]
    assert shared_names(tmp_path / "a.phigs") == []  # the first release can read it


GOOD = {
    "Mesh": [np.eye(4, 3), np.array([(0, 1, 2), (1, 2, 3)]), np.ones((4, 3)), np.full((2, 3), 0.5)],
    "IndexedPolygons": [np.eye(4, 3), np.array([(0, 1, 2, 3), (1, 2, 3, -1)]), None, np.array([1, 2])],
    "Polygon": [np.eye(3), np.ones((1, 3)), np.full((3, 4), 0.5)],
    "Polyline": [np.eye(2), np.array([1, 2])],
    "SetLocalTransform": [np.eye(4), "pre"],
}


@pytest.mark.parametrize("kind", GOOD)
def test_an_element_among_many_is_accepted_exactly_when_its_constructor_accepts_it(tmp_path, kind):
    def stored(values):
        return {kind: [tools.array(v, v.dtype.name) if type(v) is np.ndarray else v for v in values]}

    path, good = tmp_path / "a.phigs", GOOD[kind]
    for at, field in enumerate(good):
        if type(field) is not np.ndarray:
            continue
        for number in (-1, 0, 4, *[np.nan, np.inf] * (field.dtype.kind == "f")):
            for place in (0, np.unravel_index(field.size - 1, field.shape)):
                values = [*good[:at], changed := field.copy(), *good[at + 1 :]]
                changed[place] = number
                path.write_bytes(tools.write({1: [stored(good)], 2: [stored(good), stored(values)]}))
                try:
                    expected = getattr(el, kind)(*values)
                except phigs.InvalidValueError:
                    with pytest.raises(phigs.ArchiveError, match=f"structure 2, element 2: {kind}"):
                        phigs.load(path)
                else:
                    assert identical(phigs.load(path).store[2][1], expected)


@both_forms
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

    watched = ("phigs.archive.archive", "phigs.archive.binary", "phigs.store")
    for (archive, store), where in at_every_point(prepare, act, watched):
        assert (phigs.load(path).store if verb == "add" else store) in (old, new), where
        assert list(archive) == list(phigs.load(path).store), where
        assert [file.name for file in tmp_path.iterdir()] == ["a.phigs"], where
