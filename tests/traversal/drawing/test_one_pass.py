"""After a frame whose depths were read, the next finds them with its colors. No value may depend on that."""

import numpy as np
import pytest

import phigs
from phigs import elements as el
from raster import render
from tests.scenes import rectangle, workstation

HOLES = phigs.Texture(np.array([[(255, 0, 0, 255), (0, 0, 0, 0)], [(0, 0, 0, 90), (0, 0, 255, 200)]], np.uint8))
MAPPED = rectangle(0.2, 0.9, 0.1, 0.8, 0.7, texture_coordinates=[(0, 0), (1, 0), (1, 1), (0, 1)])
IN_FRONT = {
    "opaque": [MAPPED, el.Polyline([(0, 0, 0.9), (1, 1, 0.9)])],
    "translucent": [el.SetSurfaceProperties(transparency=0.5), MAPPED, rectangle(0.4, 1, 0.5, 1, 0.6)],
    "hatched": [el.SetInteriorStyle("hatch"), MAPPED],
    "blended": [el.SetTextureRepresentation(1, HOLES), el.SetTextureIndex(1), MAPPED],
    "cut out": [el.SetTextureRepresentation(1, HOLES.replace(cutoff=0.5)), el.SetTextureIndex(1), MAPPED],
}


@pytest.mark.parametrize("settings", [{}, {"device": "indexed"}, {"background": None}, {"antialias": True}], ids=str)
@pytest.mark.parametrize("kind", IN_FRONT)
def test_one_pass_gives_what_two_do(kind, settings, monkeypatch):
    behind = [el.SetInteriorColor("teal"), rectangle(0, 0.6, 0, 0.6, 0.3), el.SetInteriorColor("gold")]
    drawn, passes, draw = workstation(*behind, *IN_FRONT[kind], **settings), [], render._draw
    monkeypatch.setattr(render, "_draw", lambda *given, **how: passes.append(how) or draw(*given, **how))
    first = drawn.render()
    assert len(first.primitives) >= 2
    passes.clear()
    second = drawn.render()
    for image in ("pixels", "alpha", "depth", "primitive_map"):
        assert np.array_equal(getattr(first, image), getattr(second, image)), image
    assert len(passes) == 1 + drawn.antialias
    drawn.render(), drawn.render()
    assert passes[-1] == {"color": True, "identify": False}  # once they go unread, they are not looked for
