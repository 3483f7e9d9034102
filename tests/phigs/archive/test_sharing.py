"""Large values, such as textures, are stored once."""

import warnings

import msgpack
import numpy as np
import pytest

import phigs
from phigs import elements as el
from tests.phigs.archive import tools

both_forms = pytest.mark.parametrize("name", ["a.phigs", "a.json"])

IMAGE = np.random.default_rng(0).integers(0, 256, (64, 64, 3), np.uint8)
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
