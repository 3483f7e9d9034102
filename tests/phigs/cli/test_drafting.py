import math
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

import phigs
from phigs import elements as el
from tests.phigs.workstation.hardcopy.viewers import saved


def pixels(name):
    with Image.open(name) as image:
        return np.asarray(image.convert("RGB"))


def test_a_sheet_is_that_of_the_function(run):
    line = "render box.obj --first-angle --page a5 --page-scale 10:1 --dashed --section X --crease-angle 40 --up z -o"
    assert run(line, "a.pdf") == run(line, "a.png") == (0, "", "")
    options = {"convention": "first-angle", "dashed": True, "sections": {"x": None}, "crease_angle": math.radians(40)}
    frame = phigs.drawing_sheet("box.obj", page="a5", scale=10, up="z", **options).render()
    assert Path("a.pdf").read_bytes() == saved(frame, "pdf", page="a5")
    assert np.array_equal(pixels("a.png"), frame.rgb)


def test_the_options_are_the_elements(run):
    phigs.export_model("ring.obj", phigs.Store.from_structures({"ring": [phigs.shapes.torus()]}))
    assert run("render ring.obj -o a.png --size 90 --hidden-line --silhouettes --dashed --section z=0.1").status == 0
    workstation = phigs.open_scene("ring.obj", size=(90, 90)).workstation
    workstation.hidden_surface_mode = "hidden-line"
    workstation.unpost_all()
    with workstation.store.open("cut") as editor:
        editor.add(el.SetEdgeSelection("silhouettes"), el.SetHiddenLineType("dashed"), el.SetSectionStyle("hatch"))
        editor.add(el.SetModelingClipVolume([((0, 0, 0.1), (0, 0, -1))]), el.SetModelingClipIndicator(True))
        editor.add(el.ExecuteStructure("ring"))
    workstation.post("cut")
    assert np.array_equal(pixels("a.png"), workstation.render().rgb)


@pytest.mark.parametrize("option", ["--silhouettes", "--dashed", "--crease-angle 20"])
def test_a_shaded_picture_gets_black_edges(run, option):
    run("render box.obj -o plain.png --size 90 --no-antialias")
    run(f"render box.obj -o edged.png --size 90 --no-antialias {option}")
    changed = (pixels("plain.png") != pixels("edged.png")).any(axis=2)
    assert changed.sum() > 200
    assert not pixels("edged.png")[changed].any()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--section w", "neither an axis"),
        ("--section x=far", "not a number"),
        ("--section x=99", "misses the scene"),
        ("--section x --section x=0.1", "only one"),
        ("--sheet --azimuth 0", "cannot go with"),
        ("--sheet --size 99", "cannot go with"),
        ("--sheet --page-scale 1000", "do not fit"),
        ("--crease-angle 200", "from 0 to 180"),
    ],
)
def test_a_bad_option_is_named(run, options, message):
    assert message in run(f"render box.obj -o a.png {options}").error()
