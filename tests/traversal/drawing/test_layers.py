"""Silhouettes and caps are found by the kernels, so what moves them costs the recording nothing."""

import numpy as np

import phigs
from phigs import elements as el
from tests.scenes import workstation


def test_a_camera_move_walks_nothing_and_a_move_of_instances_none_of_them(walked):
    drafting = el.SetEdgeSelection("silhouettes"), el.SetHiddenLineType("dashed"), el.SetSectionStyle("hatch")
    clip = el.SetModelingClipVolume([((0, 0, 0), (0, 0, -1))]), el.SetModelingClipIndicator(True)
    rings = el.ExecuteInstances("ring", [phigs.translate(x, 0, 0) for x in range(-20, 20)])
    structures = {"row": [el.SetLocalTransform(np.eye(4)), rings], "ring": [phigs.shapes.torus()]}
    scene = workstation(*drafting, *clip, el.ExecuteStructure("row"), structures=structures, size=(64, 64))
    scene.hidden_surface_mode, scene.camera = "hidden-line", phigs.Camera((0, 1, 2))
    first = scene.render()
    walked.clear()
    scene.camera = scene.camera.orbit(0.5)
    second = scene.render()
    assert not walked

    with scene.store.open("row") as editor:
        editor.pointer = 1
        editor.replace(el.SetLocalTransform(phigs.translate(0, 0, 0.3)))
    third = scene.render()
    assert "ring" not in dict(walked)
    assert len({frame.rgb.tobytes() for frame in (first, second, third)}) == 3
    assert np.array_equal(third.rgb, scene.copy().render().rgb)
