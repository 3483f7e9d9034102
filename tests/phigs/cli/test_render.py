import io
import os
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image, ImageSequence

import phigs
from phigs import elements as el
from phigs.cli import main
from phigs.cli.outputs import distinct_names
from tests.phigs.models.helpers import obj_text, one_primitive, quietly

MODELS = ["teapot.obj", "spot.obj", "stanford-bunny.obj", "CesiumMilkTruck.glb", "featuretype.STL"]


def pixels(path, mode="RGB"):
    with Image.open(path) as image:
        return np.asarray(image.convert(mode))


def names(folder):
    return sorted(path.name for path in Path(folder).iterdir())


@pytest.fixture
def draw(run):
    def draw(options, mode="RGB", file="box.obj"):
        assert run(f"render {file} -o out.png --size 48 {options}") == (0, "", "")
        return pixels("out.png", mode)

    return draw


def test_public_models_replay_to_the_same_bytes_in_a_new_process(run, models):
    archives = [f"{Path(name).stem}.phigs" for name in MODELS]
    for name, archive in zip(MODELS, archives, strict=True):
        assert run("convert", models / name, archive).status == 0
    assert run("render -o direct --size 200x120", *(models / name for name in MODELS)).status == 0
    command = [sys.executable, "-m", "phigs", "render", *archives, "-o", "replayed", "--size", "200x120"]
    subprocess.run(command, check=True)
    assert len(names("direct")) == 5
    for name in names("direct"):
        assert Path("direct", name).read_bytes() == Path("replayed", name).read_bytes()
        picture = pixels(f"direct/{name}")
        assert 0.1 < (picture != picture[0, 0]).any(axis=2).mean() < 0.7
    library = quietly(phigs.import_model, models / MODELS[3], size=(200, 120)).workstation.render().rgb
    assert np.array_equal(library, pixels("direct/CesiumMilkTruck.png"))


def test_an_archive_is_shown_as_it_was_saved(run):
    assert run("render car.phigs -o car.png") == (0, "", "")
    assert np.array_equal(pixels("car.png"), phigs.load("car.phigs").workstation.render().rgb)


@pytest.mark.parametrize("options", ["", "--device 6090", "--up z --zoom 0.8"])
def test_a_model_and_its_archive_agree_under_the_same_options(run, draw, options):
    run("convert box.obj box.phigs")
    assert np.array_equal(draw(options), draw(options, file="box.phigs"))


def test_an_indexed_device_gives_a_palette_image_in_the_right_colors(draw):
    true, indexed = (draw(options)[16:32, 16:32].mean(axis=(0, 1)) for options in ("", "--device 6090"))
    assert indexed == pytest.approx(true, abs=4)
    with Image.open("out.png") as image:
        assert image.mode == "P"


def test_models_are_antialiased_unless_told_otherwise(draw):
    assert len(np.unique(draw("--transparent", "RGBA")[..., 3])) > 2
    assert np.unique(draw("--transparent --no-antialias", "RGBA")[..., 3]).tolist() == [0, 255]


def test_a_hidden_line_drawing_shows_on_any_background(draw):
    for background, ink in (("white", 0), ("black", 255)):
        picture = draw(f"--hidden-line --background {background} --no-antialias")
        assert np.unique(picture).tolist() == [0, 255]
        assert 0.02 < (picture == ink).mean() < 0.2


@pytest.mark.parametrize(
    ("options", "share"),
    [
        ("--azimuth 0 --elevation 0 --projection parallel", 1 / 1.06),
        ("--azimuth 0 --elevation 90 --projection parallel --zoom 0.5", 0.5 / 1.06),
        ("--eye 0.5,0.5,2 --fov 90", 0.5),
        ("--eye 0.5,2,0.5 --target 0.5,0,0.5 --fov 90", 0.5),
    ],
)
def test_camera_options_put_the_cubes_face_where_geometry_says(draw, options, share):
    assert draw(f"{options} --transparent", "RGBA")[..., 3].mean() / 255 == pytest.approx(share**2, abs=0.02)


def test_one_structure_is_framed_without_its_parents_attributes(draw):
    red, green, _ = draw("--structure 7", file="car.phigs")[24, 24].tolist()
    assert red > 100
    assert green == pytest.approx(red, abs=10)


def test_other_image_formats_and_standard_output(run, draw):
    expected = draw("")
    assert run("render box.obj --size 48 -o a.BMP").status == 0
    assert np.array_equal(pixels("a.BMP"), expected)
    piped = subprocess.run(
        [sys.executable, "-m", "phigs", *["render", "box.obj", "--size", "48", "-o", "-"]], capture_output=True
    )
    assert np.array_equal(pixels(io.BytesIO(piped.stdout)), expected)


def test_the_compile_is_announced_before_it_starts(run, tmp_path):
    command = [sys.executable, "-m", "phigs", "render", "car.phigs", "-o", "a.png"]
    environment = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "empty")}
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE) as process:
        line = process.stderr.readline()
        process.kill()
    assert line.startswith(b"phigs: Compiling")


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_bad_file_is_reported_and_the_rest_go_on(run, jobs):
    Path("bad.obj").write_text("f 1 2 3")
    Path("old").mkdir()
    Path("old/box.obj").write_text("mtllib gone.mtl\n" + obj_text())
    result = run(f"render box.obj bad.obj gone.phigs old/box.obj car.phigs -o out --size 16 --jobs {jobs}")
    assert result.status == 2
    assert [line.split(": ")[1:3] for line in result.err.splitlines()] == [
        ["error", "bad.obj"],
        ["error", "cannot read gone.phigs"],
        ["warning", "old/box.obj"],
    ]
    assert names("out") == ["box-obj-2.png", "box-obj.png", "car.png"]


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("box.obj -o out/a.png --turntable 2", ["a-000.png", "a-001.png"]),
        ("box.obj car.phigs -o out/a.png", ["a-box.png", "a-car.png"]),
        ("box.obj car.phigs -o out/{name}.gif --turntable 2", ["box.gif", "car.gif"]),
        ("box.obj -o out/{frame}_{name}.gif --turntable 2", ["000_box.gif", "001_box.gif"]),
    ],
)
def test_output_names(run, arguments, expected):
    assert run(f"render --size 8 {arguments}").status == 0
    assert names("out") == expected


@given(st.lists(st.sampled_from(["a.obj", "A.obj", "a.stl", "a-obj.ply", "a-obj-2.ply", "a", "x/a.obj"])))
def test_no_two_files_get_one_name(files):
    assert len({name.casefold() for name in distinct_names([Path(file) for file in files])}) == len(files)


@pytest.mark.parametrize("options", ["", "--transparent", "--device 6090"])
def test_a_gif_loops_through_the_numbered_frames(run, options):
    for output in ("a.gif", "a.png"):
        assert run(f"render box.obj --size 40 --turntable 3 --fps 10 --no-antialias -o {output} {options}").status == 0
    with Image.open("a.gif") as gif:
        assert (gif.n_frames, gif.info["loop"], gif.info["duration"]) == (3, 0, 100)
        for number, frame in enumerate(ImageSequence.Iterator(gif)):
            shown, expected = np.asarray(frame.convert("RGBA"), int), pixels(f"a-00{number}.png", "RGBA")
            assert np.array_equal(shown[..., 3], expected[..., 3])
            assert abs(shown - expected)[expected[..., 3] > 0].max() <= 6


def test_a_terminal_gets_a_progress_bar_and_names_stay_text(run, monkeypatch):
    terminal = io.StringIO()
    terminal.isatty = lambda: True
    monkeypatch.setattr(sys, "stderr", terminal)
    monkeypatch.setenv("TERM", "xterm")
    main(["render", "box.obj", "[bold]:smile:.obj", "-o", "out", "--size", "8", "--turntable", "2"])
    assert "4/4" in terminal.getvalue()
    assert "cannot read [bold]:smile:.obj" in terminal.getvalue()


def test_no_input_is_overwritten(run):
    shutil.copy("car.phigs", "box.png")
    before = Path("box.png").read_bytes()
    assert "is the input" in run("render box.png -o ./box.png").error()
    assert "is the input" in run("render car.phigs box.png --size 8 -o {name}.png").error()
    Path("car.png").unlink()
    Path("car.png").symlink_to("box.png")
    assert run("render car.phigs box.png --size 8 -o {name}.png").status == 2
    assert Path("box.png").read_bytes() == before


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--size 0x5", "not a size"),
        ("--size 99999999x1", "limit"),
        ("--device vga", "'6090'"),
        ("--structure nope", "'nope'"),
        ("--eye 1,2", "three numbers"),
        ("--eye 1,1,1 --target 1,1,1", "both at"),
        ("--eye 1,1,1 --azimuth 3", "cannot go with"),
        ("--zoom nan", "not a number"),
        ("--elevation 91", "from -90 to 90"),
        ("--up 0,0,0", "not zero"),
        ("--background reddish", "CSS color"),
        ("--turntable 0", "--turntable"),
        ("--scheduler nonsense://", "cannot reach the Dask scheduler"),
        ("-o a.xyz", "image format"),
        ("-o a.jpg --transparent", "cannot hold"),
        ("-o box.obj/a.png --size 8", "cannot write"),
    ],
)
def test_bad_options_are_one_line(run, options, message):
    assert message in run(f"render box.obj -o a.png {options}").error()
    assert names(".") == ["box.obj", "car.phigs"]


def test_a_pattern_takes_formats_and_escapes(run):
    assert run("render car.phigs --turntable 2 -o {{a}}/{name:_>4}{frame:04d}.png").status == 0
    assert sorted(os.listdir("{a}")) == ["_car0000.png", "_car0001.png"]  # noqa: PTH208
    assert run("render car.phigs -o {a}").status == 0
    assert Path("{a}/car.png").exists()


@pytest.mark.parametrize("pattern", ["{nme}", "{}", "{name", "{name!r}", "{name:04d}", "{name.upper}", "{name:.0}"])
def test_a_bad_pattern_is_refused(run, pattern):
    assert "cannot name pictures" in run(f"render car.phigs box.obj -o {pattern}.png").error()


@pytest.mark.skipif(os.name == "nt", reason="there the null device is no file")
def test_a_device_is_not_taken_for_a_folder(run):
    assert run("render car.phigs -o", os.devnull) == (0, "", "")


@pytest.mark.parametrize(
    "primitive",
    [
        el.Polyline([(0, 0), (1, 1)]),
        el.Polymarker([(0, 0), (1, 1)]),
        el.Polygon([(0, 0), (1, 0), (1, 1)]),
        el.Text((0, 0), "W"),
    ],
    ids=lambda primitive: type(primitive).__name__,
)
def test_default_colors_show_against_white_and_black(run, primitive):
    phigs.save("a.phigs", phigs.Store.from_structures({1: [primitive]}))
    for name, level in (("white", 255), ("black", 0)):
        assert run("render a.phigs --size 32 -o a.png --background", name).status == 0
        assert abs(pixels("a.png").astype(int) - level).max() > 70


def test_a_models_lines_show_against_white_but_a_saved_workstation_keeps_its_colors(run):
    Path("rod.obj").write_text("v 0 0 0\nv 1 2 3\nl 1 2")
    run("render rod.obj --size 32 -o a.png --background white")
    assert pixels("a.png").min() < 128
    workstation = phigs.Workstation(phigs.Store.from_structures({1: [el.Polyline([(0, 0), (1, 1)])]}))
    workstation.post(1)
    assert phigs.open_scene(workstation, background="white").workstation.initial_attributes == ()


def test_a_misspelled_structure_is_mentioned(run):
    run("convert car.phigs car.json")
    text = Path("car.json").read_text()
    Path("a.json").write_text(text.replace('"id": "car"', '"id": "cart"'))
    with pytest.warns(phigs.PhigsWarning, match="posts what it does not hold.*'car'"):
        phigs.load("a.json")
    assert all(words in run("render a.json -o a.png").err for words in ("'car'", "nothing to draw"))
    Path("b.json").write_text(text.replace('"id": 7', '"id": 8'))
    assert "executes what it does not hold, which draws nothing: 7" in run("render b.json -o a.png").err
    assert (phigs.check("a.json").absent, phigs.check("b.json").absent) == (("car",), (7,))
    assert run("check b.json")[:2] == (
        0,
        "b.json is sound: 2 structures\nnote: structure 7 is executed or posted, but is not in the file\n",
    )


@pytest.mark.parametrize("output", ["a.webp --animate", "a.png --animate", "a.apng"])
def test_a_turntable_as_one_animation_has_the_numbered_frames(run, output):
    for each in (output, "n.png"):
        assert run(f"render box.obj --size 24 --turntable 3 --background transparent -o {each}") == (0, "", "")
    with Image.open(output.split()[0]) as animation:
        alphas = [np.array(frame.convert("RGBA"))[..., 3].tolist() for frame in ImageSequence.Iterator(animation)]
    assert alphas == [np.array(Image.open(f"n-00{number}.png"))[..., 3].tolist() for number in range(3)]


def test_numbered_webp_files_point_to_the_animation(run):
    assert "--animate" in run("render box.obj --size 8 --turntable 2 -o a.webp").err
    assert sorted(path.name for path in Path().glob("*.webp")) == ["a-000.webp", "a-001.webp"]


def test_files_are_the_frames_of_an_animation_and_a_missing_one_leaves_none(run):
    assert run("render box.obj car.phigs --size 16 --animate -o a.webp").status == 0
    assert Image.open("a.webp").n_frames == 2
    assert "absent.obj" in run("render box.obj absent.obj car.phigs --size 16 --animate -o b.webp").error()
    assert not Path("b.webp").exists()


def test_a_turntable_as_a_video(run):
    av = pytest.importorskip("av")
    assert run("render box.obj --size 32 --turntable 4 --fps 60 -o a.mp4") == (0, "", "")
    with av.open("a.mp4") as container:
        assert (container.streams.video[0].frames, container.streams.video[0].average_rate) == (4, 60)


@pytest.fixture
def slider(run):
    """A unit square that slides 6 units along x in a second, and a parallel camera that sees x from -1 to 7."""
    square = np.float32([(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 0, 0), (1, 1, 0), (0, 1, 0)])
    channel = {"sampler": 0, "target": {"node": 0, "path": "translation"}}
    text = one_primitive(
        *(square, np.float32([0, 1]), np.float32([(0, 0, 0), (6, 0, 0)])),
        nodes=[{"mesh": 0}, {"camera": 0, "name": "side", "translation": [3, 0.5, 5]}],
        scenes=[{"nodes": [0, 1]}],
        cameras=[
            {"name": "side", "type": "orthographic", "orthographic": {"xmag": 4, "ymag": 1, "znear": 1, "zfar": 9}}
        ],
        animations=[{"name": "slide", "samplers": [{"input": 1, "output": 2}], "channels": [channel]}],
    )
    Path("slider.gltf").write_text(text)

    def columns(options):
        """The first and last column that each frame covers."""
        shutil.rmtree("out", ignore_errors=True)
        assert run(f"render slider.gltf -o out/ --size 80x20 --transparent --no-antialias {options}") == (0, "", "")
        covered = (np.array(Image.open(path))[..., 3].any(axis=0) for path in sorted(Path("out").iterdir()))
        return [np.flatnonzero(each)[[0, -1]].tolist() for each in covered]

    return columns


def test_a_model_is_posed_and_played_through_its_own_camera(slider):
    assert slider("--camera side") == [[10, 19]]
    assert slider("--camera 0 --time 0.5 --animation slide") == [[40, 49]]
    assert slider("--camera 0 --play --fps 3") == [[10, 19], [30, 39], [50, 59]]
    assert slider("--camera 0 --play --fps 4 --time 0.5 --jobs 2") == [[40, 49], [55, 64]]
    assert slider("--camera 0 --scale 2") == [[20, 39]]


def test_a_model_is_framed_for_the_poses_that_are_drawn(slider):
    assert slider("--time 1") == slider("")
    first, middle, last = slider("--play --fps 3")
    assert 0 < first[0] < first[1] < middle[0] < middle[1] < last[0] < last[1] < 79
    turning = slider("--play --turntable 5 --elevation 30")
    assert len(turning) == 5
    assert 0 < np.min(turning) < np.max(turning) < 79


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("box.obj --play", "no animations"),
        ("car.phigs --time 0", "not a model"),
        ("slider.gltf --animation walk", "it has 0 'slide'"),
        ("slider.gltf --camera 0 --zoom 2", "--camera"),
        ("slider.gltf --play --fps 60", "fps for GIF"),
    ],
)
def test_what_cannot_be_played_says_why(run, slider, arguments, message):
    assert message in run(f"render {arguments} -o a.gif").error()
