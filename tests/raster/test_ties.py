"""At equal depth the later primitive wins, on a plane at any angle; and nothing hidden gains from that."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from raster.geometry import Geometry
from raster.group import Draw
from raster.style import Marker, Side, Style
from raster.target import View
from tests.raster.scenes import (
    BLUE,
    GREEN,
    PLAIN,
    RED,
    both,
    cube,
    draw,
    look,
    move,
    parallel,
    perspective,
    points,
    polyline,
    rectangle,
    unit,
)

SEEDS = st.integers(0, 2**32)
SIZE = (160, 160)
FACE = Draw(rectangle(-9, 9, -9, 9, z=0.5), PLAIN, BLUE)
PATH = [(-0.4, 0.1, 0.5), (0.4, 0.1, 0.5), (0.1, -0.4, 0.5), (0.12, -0.37, 0.5), (0.1, 0.4, 0.5)]
FAN = np.random.default_rng(0).uniform(-0.4, 0.4, (60, 1, 3)) + np.array([(0, 0, 0), (0, 0.03, 0), (0.04, 0.01, 0)])
SPECKS = (FAN * (1, 1, 0) + (0, 0, 0.5)).reshape(-1, 3)
MARKS = {
    "decal": Draw(rectangle(-0.3, 0.3, -0.3, 0.3), PLAIN, RED),
    "reversed decal": Draw(rectangle(0.3, -0.3, -0.3, 0.3), PLAIN, RED),
    "small triangles": Draw(Geometry(SPECKS, np.arange(180).reshape(-1, 3)), PLAIN, RED),
    "hatch": Draw(rectangle(-0.3, 0.3, -0.3, 0.3), Style(hatch=np.eye(2, dtype=bool)), RED),
    "veil": Draw(rectangle(-0.3, 0.3, -0.3, 0.3), both(Side(alpha=0.5)), RED),
    "line": Draw(polyline(PATH), PLAIN, RED),
    "wide line": Draw(polyline(PATH), Style(width=5, dash=(9, 3)), RED),
    "masked line": Draw(polyline(PATH), Style(protect_mask=0xFF00), RED),
    "dots": Draw(points(SPECKS), PLAIN, RED),
    "markers": Draw(points(PATH), Style(marker=Marker.DISC, width=9), RED),
}


def any_view(seed, least_height=0.25):
    rng = np.random.default_rng(seed)
    toward = unit((*unit(rng.normal(size=2)) * rng.choice([1e-6, 0.1, 1]), rng.uniform(least_height, 1)))
    mapping = [perspective(25), perspective(25, near=3, far=20), parallel(0.8)][rng.integers(3)]
    return View(look(toward * 4 + (0, 0, 0.5), (0, 0, 0.5)), mapping)


@pytest.mark.parametrize("name", MARKS)
@settings(max_examples=25)
@given(SEEDS)
def test_what_is_drawn_later_in_a_face_shows_whole(name, seed):
    view, antialias = any_view(seed), seed % 4 == 0
    alone = draw([MARKS[name]], view, SIZE, antialias=antialias).rgb[..., 0]
    assert alone.any()
    assert np.array_equal(draw([FACE, MARKS[name]], view, SIZE, antialias=antialias).rgb[..., 0], alone)


@given(SEEDS)
def test_marks_in_one_face_stack_in_order(seed):
    view = any_view(seed)
    marks = [MARKS[name] for name in np.random.default_rng(seed).permutation(["decal", "line", "markers", "hatch"])]
    expected = np.zeros(SIZE, int)
    for number, mark in enumerate(marks, 1):
        expected[draw([mark], view, SIZE).draws == 0] = number
    assert np.array_equal(np.maximum(draw([FACE, *marks], view, SIZE).draws, 0), expected)


@given(SEEDS)
def test_veils_in_one_plane_blend_in_order(seed):
    view, veil = any_view(seed), MARKS["veil"]
    assert not draw([veil, FACE], view, SIZE).rgb[..., 0].any()
    image = draw([FACE._replace(style=veil.style), veil], view, SIZE)
    assert set(image.rgb[..., 0].ravel()) == {0, 128}


@pytest.mark.parametrize("name", ["decal", "small triangles", "veil"])
@given(SEEDS)
def test_a_surface_a_twentieth_of_a_pixel_behind_stays_hidden(name, seed):
    behind = MARKS[name]._replace(transform=move(0, 0, -0.0005))
    assert not draw([FACE, behind], any_view(seed), SIZE).rgb[..., 0].any()


@pytest.mark.parametrize("name", ["line", "dots"])
@given(SEEDS)
def test_a_line_two_pixels_behind_stays_hidden(name, seed):
    behind = MARKS[name]._replace(transform=move(0, 0, -0.02))
    assert not draw([FACE, behind], any_view(seed), SIZE).rgb[..., 0].any()


@given(SEEDS)
def test_back_faces_do_not_show_at_a_silhouette(seed):
    box = [Draw(cube(), Style(back=None), GREEN), Draw(cube(), Style(front=None), RED)]
    view = View(look(unit(np.random.default_rng(seed).normal(size=3)) * 4), perspective(25))
    image = draw(box, view, (400, 400))
    assert (image.draws == 1).sum() <= 1  # a sample exactly on the silhouette is a true tie
