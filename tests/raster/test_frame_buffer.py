"""Quantization, display tables, protect masks and comparisons."""

import itertools

import numpy as np
import pytest

from raster.group import Draw
from raster.style import Bitwise, Comparison, Cube, Index, Nearest, Style
from raster.target import FrameBuffer
from tests.raster.scenes import BLUE, GREEN, PLAIN, RED, draw, from_pixels, points, rectangle

INDEXED = FrameBuffer(components=1)


def store(colors, quantization, frame_buffer=INDEXED):
    """An image with one pixel of each color."""
    count = len(colors)
    dots = points([((x + 0.5) / count, 0.5, 0.5) for x in range(count)], colors=np.array(colors, float))
    return draw([Draw(dots, Style(quantization=quantization))], size=(count, 1), frame_buffer=frame_buffer)


def fill(index, z=0.5, left=0.0, right=1.0, **style):
    return Draw(rectangle(left, right, z=z), Style(quantization=Index(), **style), (index,) * 3)


def test_true_color_rounds_and_clamps():
    levels = [*np.arange(256) / 255, 0.5, -3, 7]
    assert store([(c, c, c) for c in levels], Nearest(), FrameBuffer()).rgb[0, :, 1].tolist() == [
        *range(256),
        128,
        0,
        255,
    ]


def test_interpolating_a_constant_gives_the_constant():
    slanted = rectangle(colors=np.full((4, 3), 0.5))
    matrix = np.eye(4)
    matrix[3] = -0.3, -0.6, 0, 1
    assert set(draw([Draw(slanted, PLAIN, transform=matrix)], size=(90, 90)).rgb.ravel()) - {0} == {128}


@pytest.mark.parametrize(
    ("bits", "colors", "expected"),
    [
        ((2, 3, 2), [(0, 0.143, 0.333)], [5]),
        ((8, 0, 0), [(0.1, 0.1, 0.1)], [25]),
        ((1, 0, 7), [(0, 0.5, 0.2), (1, 0.5, 0.2), (0, 0.5, 0.205), (1, 0.5, 0.205)], [25, 153, 26, 154]),
        ((1, 1, 6), [(0, 0, 1), (0, 1, 1), (1, 0, 1), (1, 1, 1)], [63, 127, 191, 255]),
    ],
)
def test_worked_bitwise_values(bits, colors, expected):
    assert store(colors, Bitwise(bits)).pixels[0].tolist() == expected


@pytest.mark.parametrize("dither", [False, True])
def test_entry_k_of_every_color_cube_is_stored_as_k(dither):
    for bits in (bits for bits in itertools.product(range(9), repeat=3) if 1 <= sum(bits) <= 8):
        colors = list(itertools.product(*(np.linspace(0, 1, 2**count) for count in bits)))
        image = store(colors, Bitwise(bits, dither=dither), FrameBuffer(1, sum(bits)))
        assert image.pixels[0].tolist() == list(range(len(colors)))


def test_padding_and_bgr_order():
    assert store([RED], Bitwise((2, 1, 2), padding=0b1101)).pixels.item() == 0b101_11_0_00
    assert store([RED], Bitwise((2, 1, 3), padding=1), FrameBuffer(1, bgr=True)).pixels.item() == 0b01_000_0_11
    assert store([RED], Bitwise((2, 3, 4), padding=0b10), FrameBuffer(3, 4)).pixels.tolist() == [[[0b1011, 0, 0]]]
    assert store([BLUE], Bitwise((2, 3, 4), padding=1)).pixels.shape == (1, 1)


def test_a_cube_without_dither_picks_the_nearest_levels():
    assert store([(0.3, 0.9, 0.4)], Cube(10, (5, 3, 4), dither=False)).pixels.item() == 10 + (1 * 3 + 2) * 4 + 1


@pytest.mark.parametrize("quantization", [Cube(0, (8, 8, 4)), Bitwise((3, 3, 2), dither=True)])
def test_dithering_keeps_the_mean_color(quantization):
    cube = np.array(list(itertools.product(*(np.linspace(0, 255, n) for n in (8, 8, 4))))).round().astype(np.uint8)
    buffer = FrameBuffer(1, display_table=cube)
    for color in map(tuple, np.random.default_rng(0).random((20, 3))):
        image = draw([Draw(rectangle(), Style(quantization=quantization), color)], frame_buffer=buffer)
        assert np.abs(image.rgb.mean(axis=(0, 1)) - 255 * np.array(color)).max() < 1.2
        background = draw([], frame_buffer=buffer, background=color, background_quantization=quantization)
        assert np.array_equal(background.pixels, image.pixels)


def test_nearest_searches_the_display_table():
    rng = np.random.default_rng(1)
    table, colors = rng.integers(0, 256, (16, 3), np.uint8), rng.integers(0, 256, (200, 3))
    errors = (colors[:, None] - table) ** 2
    indexed = store(colors / 255, Nearest(), FrameBuffer(1, 4, display_table=table))
    assert np.array_equal(indexed.pixels[0], errors.sum(axis=2).argmin(axis=1))
    assert np.array_equal(indexed.rgb[0], table[indexed.pixels[0]])
    component = store(colors / 255, Nearest(), FrameBuffer(3, 4, display_table=table))
    assert np.array_equal(component.pixels[0], errors.argmin(axis=1))
    assert np.array_equal(component.rgb[0], table[errors.argmin(axis=1), np.arange(3)])


def test_quantizations_are_distinct_values():
    assert len({Nearest(), Index(), Nearest(), Index()}) == 2


def test_masks_apply_in_order_between_ordinary_draws():
    draws = [fill(0b1100), fill(0b0011, left=0.25, protect_mask=0b1001), fill(0b0101, left=0.5)]
    draws += [fill(0b1111, left=0.75, protect_mask=0b0010), fill(0, z=0.1, protect_mask=0b0001)]
    assert draw(draws, size=(4, 1), frame_buffer=INDEXED).pixels.tolist() == [[0b1100, 0b1010, 0b0101, 0b1101]]


def test_red_has_the_lowest_bits_of_a_component_mask():
    assert (draw([Draw(rectangle(), Style(protect_mask=0x0F00FF))]).pixels == (0, 255, 0xF0)).all()
    assert (
        draw([Draw(rectangle(), Style(protect_mask=0x30F))], frame_buffer=FrameBuffer(3, 4)).pixels == (0, 15, 12)
    ).all()


def test_underpainting_leaves_unequal_pixels_and_their_depths():
    draws = [fill(6, z=0.2, right=0.5), fill(9, z=0.9, comparison=Comparison(mask=0b10, value=0b01))]
    image = draw(draws, size=(2, 1), frame_buffer=INDEXED)
    assert image.pixels.tolist() == [[6, 9]]
    assert image.draws.tolist() == [[0, 1]]
    assert draw([*draws, fill(3)], size=(2, 1), frame_buffer=INDEXED).pixels.tolist() == [[3, 9]]


def test_line_on_line_sees_the_earlier_primitives_of_its_own_draw():
    style = Style(comparison=Comparison(0xFFFFFF, 0, otherwise=GREEN))
    dots = points(from_pixels([(1, 1), (2, 1), *[(3, 1)] * 3000, (1, 1)]))
    assert draw([Draw(dots, style, RED)]).rgb[1, 1:4].tolist() == [[0, 255, 0], [255, 0, 0], [0, 255, 0]]
