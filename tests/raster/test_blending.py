"""Transparency, anti-aliasing and the transparent background."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from raster.geometry import Geometry
from raster.group import Draw
from raster.style import Bitwise, Index, Side, Style
from raster.target import FrameBuffer
from tests.raster.scenes import BLUE, GREEN, PLAIN, RED, both, draw, from_pixels, medley, polyline, quad, rectangle

HALF = both(Side(alpha=0.5))


@given(st.integers(0, 2**32), st.integers(1, 60))
def test_layers_blend_from_back_to_front_in_any_order(seed, count):
    rng = np.random.default_rng(seed)
    depths, colors = rng.integers(1, 20, count) / 20, rng.random((count, 3))
    alphas = rng.choice([0.05, 0.3, 0.6, 1.0], count, p=[0.5, 0.3, 0.15, 0.05])
    layers = zip(depths, colors, alphas, strict=True)
    image = draw([Draw(rectangle(z=z), both(Side(alpha=a)), tuple(c)) for z, c, a in layers], background=BLUE)
    expected, order = np.array(BLUE), np.argsort(depths, kind="stable")
    for layer in order:
        expected = alphas[layer] * colors[layer] + (1 - alphas[layer]) * expected
    assert np.abs(image.rgb - 255 * expected).max() < 0.51
    assert (image.draws == order[-1]).all()
    assert np.allclose(image.depth, depths.max())


def test_crossing_surfaces_are_sorted_at_each_pixel():
    rising = quad([(0, 0, 0), (1, 0, 1), (1, 1, 1), (0, 1, 0)])
    image = draw([Draw(rising, HALF, RED), Draw(rectangle(), HALF, GREEN)])
    assert (image.rgb[:, :16] == (64, 128, 0)).all()
    assert (image.rgb[:, 16:] == (128, 64, 0)).all()


def test_alpha_is_the_sides_times_the_vertices():
    fading = rectangle(colors=np.array([(1, 1, 1, a) for a in (0, 1, 1, 0)], np.float32))
    ramp = 255 * (np.arange(32) + 0.5) / 32
    assert np.abs(draw([Draw(fading, PLAIN)]).rgb[..., 0] - ramp).max() < 0.51
    assert np.abs(draw([Draw(fading, HALF)]).rgb[..., 0] - ramp / 2).max() < 0.51
    assert (draw([Draw(rectangle(facet_colors=np.array([(1, 1, 1, 0.4)] * 2)), HALF)]).rgb == 51).all()


def test_one_side_can_be_translucent_and_the_other_opaque():
    style = Style(back=Side(alpha=0.5))
    image = draw([Draw(rectangle(0, 0.5), style), Draw(rectangle(1, 0.5), style)], size=(2, 1))
    assert image.rgb[0, :, 0].tolist() == [255, 128]


def test_overlays_without_a_depth_test_keep_their_order():
    veil, near, far = both(Side(alpha=0.5), depth_test=False), rectangle(z=0.9), rectangle(z=0.1)
    assert (draw([Draw(near, PLAIN, RED), Draw(far, veil, GREEN)]).rgb == (128, 128, 0)).all()
    assert (draw([Draw(near, HALF, RED), Draw(far, veil, GREEN)]).rgb == (64, 128, 0)).all()
    assert (draw([Draw(near, HALF, RED), Draw(far, Style(depth_test=False), GREEN)]).rgb == (0, 255, 0)).all()
    assert (draw([Draw(near, veil, RED), Draw(far, PLAIN, GREEN)]).rgb == (0, 255, 0)).all()


def test_blending_comes_before_quantization():
    rule = Bitwise((3, 3, 2))
    draws = [Draw(rectangle(), both(Side(alpha=0.5), quantization=rule), RED)]
    image = draw(draws, frame_buffer=FrameBuffer(1), background=BLUE, background_quantization=rule)
    assert (image.pixels == 0b100_000_10).all()


def test_color_indexes_use_a_screen_door():
    front, behind = both(Side(alpha=0.25), quantization=Index()), Style(quantization=Index())
    draws = [Draw(rectangle(z=0.9), front, (200,) * 3), Draw(rectangle(), behind, (7,) * 3)]
    values, counts = np.unique(draw(draws, frame_buffer=FrameBuffer(1)).pixels, return_counts=True)
    assert (values.tolist(), counts.tolist()) == ([7, 200], [768, 256])


def test_a_transparent_background_leaves_no_tint():
    draws = [Draw(rectangle(0, 0.375), PLAIN, RED), Draw(rectangle(0.5, 0.75), HALF, GREEN)]
    image = draw(draws, size=(4, 1), background=BLUE, transparent=True, antialias=True)
    assert image.alpha.tolist() == [[255, 128, 128, 0]]
    assert image.rgb[0, :3].tolist() == [[255, 0, 0], [255, 0, 0], [0, 255, 0]]
    assert image.draws.tolist() == [[0, -1, 1, -1]]  # the second center is on a right edge, and so outside
    assert draw(draws).alpha is None


@pytest.mark.parametrize("quarters", range(5))
def test_a_pixel_shows_the_share_of_it_that_is_covered(quarters):
    for shape in (rectangle(right=quarters / 4), rectangle(top=quarters / 4)):
        assert draw([Draw(shape, PLAIN)], size=(1, 1), antialias=True).rgb[0, 0, 0] == int(255 * quarters / 4 + 0.5)


def test_anti_aliasing_keeps_the_area_of_triangles_smaller_than_a_pixel():
    corners = np.random.default_rng(0).uniform(0, 127, (4000, 1, 2)) + np.array([(0, 0), (0.5, 0), (0, 0.5)])
    specks = Geometry(from_pixels(corners.reshape(-1, 2), 128), np.arange(12000).reshape(-1, 3))
    ink = draw([Draw(specks, PLAIN)], size=(128, 128), antialias=True).rgb[..., 0].sum() / 255
    assert ink == pytest.approx(4000 / 8, rel=0.06)


@pytest.mark.parametrize("width", [1, 2.5])
def test_anti_aliased_lines_keep_their_width_in_pixels(width):
    line = polyline(from_pixels([(0, 3), (64, 27)], 64))
    image = draw([Draw(line, Style(width=width))], size=(64, 64), antialias=True)
    assert len(np.unique(image.rgb)) > 2
    assert image.rgb[:, 8:56, 0].sum() / 255 == pytest.approx(width * np.hypot(48, 18), rel=0.04)


def test_anti_aliasing_leaves_hatches_sharp_and_indexes_unmixed():
    hatched = [Draw(rectangle(), Style(hatch=np.eye(4, dtype=bool)))]
    assert np.array_equal(draw(hatched, antialias=True).rgb, draw(hatched).rgb)
    slanted = Draw(quad([(0, 0, 0), (1, 0, 0), (0.7, 0.9, 0), (0, 0.3, 0)]), Style(quantization=Index()), (90,) * 3)
    assert set(draw([slanted], frame_buffer=FrameBuffer(1), antialias=True).pixels.ravel()) == {0, 90}


def test_depths_and_identities_do_not_depend_on_anti_aliasing():
    draws, view = medley(0)
    plain, smooth = (draw(draws, view, (100, 75), antialias=antialias) for antialias in (False, True))
    assert not np.array_equal(plain.rgb, smooth.rgb)
    for name in ("depth", "draws", "facets"):
        assert np.array_equal(getattr(plain, name), getattr(smooth, name))
