"""Nothing that is written takes the place of a file that the user still needs."""

import json
import struct
from pathlib import Path

import pytest
from PIL import Image

import phigs
from phigs.files import MODEL_SUFFIXES
from phigs.models.importing import FORMATS
from tests.phigs.models.helpers import obj_text, ply_text


def snapshot():
    return {path: path.read_bytes() for path in Path().iterdir()}


@pytest.fixture
def crates(run):
    """Models of every format that can name other files, and all name crate.png."""
    for image in ("crate.png", "bumps.png"):
        Image.new("RGB", (2, 2), "red").save(image)
    Path("out.mtl").write_text("newmtl wood\nmap_Kd -s 2 2 CRATE.png\nbump -bm 0.5 bumps.png\n")
    Path("crate.obj").write_text(f"mtllib out.mtl\nusemtl wood\n{obj_text()}", "utf-16")
    Path("crate.ply").write_text(ply_text().replace("element", "comment TextureFile crate.png\nelement", 1))
    phigs.convert("box.obj", "crate.glb")
    data = Path("crate.glb").read_bytes()
    end = 20 + struct.unpack_from("<I", data, 12)[0]
    document = json.loads(data[20:end]) | {"images": [{"uri": "cr%61te.png"}]}
    text = json.dumps(document).encode()
    text += b" " * (-len(text) % 4)
    start = struct.pack("<4sIII4s", b"glTF", 2, 20 + len(text) + len(data) - end, len(text), b"JSON")
    Path("crate.glb").write_bytes(start + text + data[end:])
    document["buffers"][0]["uri"] = "buffer.json"
    Path("buffer.json").write_bytes(data[end + 8 :])
    Path("crate.gltf").write_text(json.dumps(document))


@pytest.mark.usefixtures("crates")
@pytest.mark.parametrize(
    "line",
    [
        *(f"render crate.{kind} --size 8 -o crate.png" for kind in ("obj", "ply", "gltf", "glb")),
        "render crate.obj --size 8 -o .",
        "render crate.obj --size 8 -o bumps.png",
        "convert crate.obj out.obj",
        "convert crate.gltf buffer.json",
    ],
)
def test_a_file_that_a_model_names_is_not_overwritten(run, line):
    before, result = snapshot(), run(line)
    assert (result.status, f"a file that {line.split()[1]} uses" in result.err) == (2, True)
    assert snapshot() == before


@pytest.mark.usefixtures("crates")
def test_the_texture_of_a_model_that_is_yet_to_be_opened_is_kept(run):
    Path("box.obj").rename("bumps.obj")
    Path("crate.obj").rename("later.obj")
    before = snapshot()
    assert run("render bumps.obj later.obj --size 8 -o .").status == 2
    assert snapshot() == before | {Path("later.png"): Path("later.png").read_bytes()}
    assert run("render later.obj --size 8 -o later.png").status == 0


@pytest.mark.parametrize(("name", "call"), [("box.obj", "export_model"), ("a.PNG", "render"), ("a.dot", "to_dot")])
def test_an_archive_is_not_written_under_another_kind_of_name(run, name, call):
    store, before = phigs.load("car.phigs").store, snapshot()
    for write in (
        lambda: phigs.save(name, store),
        lambda: phigs.salvage("car.phigs", name),
        lambda: phigs.Archive(f"new-{name}").add(store),
    ):
        with pytest.raises(phigs.InvalidValueError, match=call):
            write()
    assert call in run("check car.phigs --salvage", name).error()
    assert snapshot() == before


def test_the_function_converts_as_the_command_does(run):
    phigs.convert("car.phigs", "a.glb", 7)
    run("convert car.phigs b.glb -s 7")
    assert Path("a.glb").read_bytes() == Path("b.glb").read_bytes()
    assert Path("a.glb").read_bytes().startswith(b"glTF")


def test_salvaging_nothing_writes_nothing(run):
    Path("empty.phigs").touch()
    before, result = snapshot(), run("check empty.phigs --salvage car.phigs")
    assert (result.status, "car.phigs was not written" in result.out) == (1, True)
    assert "the file being salvaged" in run("check car.phigs --salvage ./car.phigs").error()
    assert snapshot() == before


def test_an_unknown_format_is_told_those_that_are_known(run):
    Path("a.fbx").write_text("Kaydara FBX Binary")
    assert tuple(FORMATS) == MODEL_SUFFIXES
    for line in ("info a.fbx", "render a.fbx -o a.png", "convert a.fbx a.phigs", "diff a.fbx car.phigs"):
        assert ".obj, .stl, .ply, .off, .gltf, .glb" in run(line).error()
