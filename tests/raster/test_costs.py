"""Scenes that are hard to draw take bounded memory, and can be interrupted."""

import _thread
import signal
import threading
import time

import numpy as np
import pytest

from raster import render
from raster.geometry import Geometry
from raster.group import Call, Draw, Group
from raster.records.frame import MAX_FRAGMENTS, TILE_PIXELS
from raster.style import Side
from tests.raster.scenes import PLAIN, RED, both, draw, move, rectangle


def layers(count, rng):
    """Triangles that each cover the raster, at random depths and in random colors."""
    vertices = np.tile([(-1.0, -1, 0), (3, -1, 0), (-1, 3, 0)], (count, 1))
    vertices[:, 2] = rng.permutation(count).repeat(3) / count
    return Geometry(vertices, np.arange(3 * count).reshape(-1, 3), facet_colors=rng.random((count, 3)))


def test_very_many_translucent_layers_are_blended_right_in_bounded_memory(monkeypatch):
    count = 3 * MAX_FRAGMENTS // TILE_PIXELS
    stack, scratch = layers(count, np.random.default_rng(0)), render.Scratch()
    monkeypatch.setattr(render, "_take_scratch", lambda: scratch)
    image = draw([Draw(stack, both(Side(alpha=0.01)))], size=(64, 64))
    weights = 0.01 * 0.99 ** (count - 1 - np.rint(stack.vertices[::3, 2] * count))
    assert abs(image.rgb - 255 * weights @ stack.facet_colors).max() <= 0.51
    assert scratch.workers[0].fragments.capacity <= 2 * MAX_FRAGMENTS


def out_of_view():
    """A billion draws, each of which has to be found out of view on its own."""
    group = Group([Draw(rectangle(), PLAIN, transform=move(x, 0, 0)) for x in (-5, 5)] * 500)
    return [Call(Group([Call(group)] * 1000))] * 1000


@pytest.fixture
def ctrl_c():
    """A process that was started in the background ignores it."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.mark.usefixtures("ctrl_c")
@pytest.mark.parametrize("threads", [1, 2])
@pytest.mark.parametrize(
    "scene",
    [
        lambda: [Draw(layers(5000, np.random.default_rng(0)), both(Side(alpha=0.1)))],
        lambda: [Draw(layers(5000, np.random.default_rng(0)), both(Side(), protect_mask=1, depth_test=False))] * 9,
        out_of_view,
    ],
    ids=["translucent", "masked", "out of view"],
)
def test_ctrl_c_stops_a_long_render_and_the_next_is_right(scene, threads):
    """Left to finish, each would take minutes."""
    entries, before = scene(), draw([Draw(rectangle(0, 0.5), PLAIN, RED)]).rgb
    started = time.process_time()
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(0.1, _thread.interrupt_main).start()
        draw(entries, size=(1280, 720), threads=threads)
    time.sleep(0.1)
    assert time.process_time() - started < 3
    assert np.array_equal(draw([Draw(rectangle(0, 0.5), PLAIN, RED)]).rgb, before)
