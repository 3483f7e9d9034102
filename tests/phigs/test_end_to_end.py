"""Build a lit scene, archive it, and replay it in another process."""

import subprocess
import sys

import numpy as np
import pytest

import phigs
from phigs import elements as el
from phigs.testing import assert_order, assert_state, visit_at
from samples import robot


@pytest.fixture
def store():
    store = phigs.Store()
    with store.open("tile") as s:
        s.add(el.Polygon([(0.1, 0.1, 0.5), (0.9, 0.1, 0.5), (0.9, 0.9, 0.5), (0.1, 0.9, 0.5)]))
    with store.open("scene") as s:
        s.add(
            el.SetLightSourceRepresentation(1, phigs.DirectionalLight(color=(1, 1, 1), direction=(0, 0, -1))),
            el.SetLightSourceState(on=[1]),
            el.SetSurfaceProperties(ambient=0.3, diffuse=0.7, specular=0.1, specular_color=(1, 1, 1), exponent=5),
            el.SetInteriorColor((0, 1, 1)),
            el.DoDepthCue(1.0, 0.0, 1.0, 0.0, "rgb", (0, 0, 0)),
            el.DoDepthCueSwitch(True),
            el.SetColorProcessingIndex(0),
            el.ExecuteStructure("tile"),
        )
    return store


def test_a_lit_cued_tile_replays_in_another_process(store, tmp_path):
    workstation = phigs.Workstation(store, size=(64, 64), device="truecolor")
    workstation.post("scene", priority=0.5)
    frame = workstation.render()
    lit = 0.7 * np.array([0, 1, 1]) + 0.1
    assert frame.rgb[32, 32].tolist() == np.round(255 * 0.5 * lit).tolist()

    phigs.save(tmp_path / "scene.phigs", store, workstation)
    program = "import sys, phigs; sys.stdout.buffer.write(phigs.load('scene.phigs').workstation.render().rgb.tobytes())"
    assert subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path) == frame.rgb.tobytes()


def test_the_tile_is_visited_last_with_all_that_was_set_before_it(store):
    path = (("scene", 8), ("tile", 1))
    assert_order(phigs.trace(store, "scene"), [*store["scene"], path])
    assert_state(store, path, interior_color="cyan", depth_cue_mode="scaled", transform=np.eye(4))
    assert visit_at(store, path).origin("lights", 1) == (("scene", 1),)


def test_the_robot_is_drawn_from_its_base_to_its_fingertips():
    order = ["floor", "robot", ..., "turret", ..., "upper arm", ..., "forearm", ..., "palm", ..., "phalanx", ...]
    assert_order(phigs.trace(robot.build().store, "scene"), order, only=el.Primitive)
