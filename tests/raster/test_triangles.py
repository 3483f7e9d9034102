"""Coverage, depth, interpolation, facing and clipping of triangles."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from raster.geometry import Geometry
from raster.group import Draw, Group
from raster.render import render
from raster.style import ColorSource, Shading, Side, Style
from raster.target import Target, View
from tests.raster.scenes import (
    BLUE,
    GREEN,
    IDENTITY,
    PLAIN,
    RED,
    both,
    coverage,
    cube,
    draw,
    from_pixels,
    look,
    move,
    parallel,
    perspective,
    points,
    polyline,
    quad,
    rays,
    rectangle,
    split,
    unit,
)

SEEDS = st.integers(0, 2**32)
ONE = np.array([(0, 1, 2)])


def jittered_grid(rng, cells, snap):
    """A mesh of the unit square in any winding, with its inner vertices disturbed."""
    xy = np.stack(np.meshgrid(*[np.linspace(0, 1, cells + 1)] * 2), axis=-1)
    xy[1:-1, 1:-1] += rng.uniform(-0.15, 0.15, (cells - 1, cells - 1, 2)) / cells
    xy = np.round(xy * snap) / snap
    first = (np.arange(cells)[:, None] * (cells + 1) + np.arange(cells)).ravel()
    triangles = split(np.stack([first, first + 1, first + cells + 2, first + cells + 1], axis=1))
    return xy.reshape(-1, 2), rng.permuted(triangles, axis=1)


@given(SEEDS, st.sampled_from([(2, 256), (5, 256), (16, 256), (7, 1e9), (40, 1e9), (170, 1e9)]))
def test_triangles_that_share_edges_cover_each_pixel_once(seed, grid):
    xy, triangles = jittered_grid(np.random.default_rng(seed), *grid)  # 256 puts vertices on pixel centers
    mesh = Geometry(np.column_stack([xy, xy[:, 0]]), triangles)
    assert (coverage(mesh, size=(128, 128)) == 1).all()
    assert draw([Draw(mesh, PLAIN)], size=(128, 128)).rgb.all()


@given(SEEDS)
def test_a_clipped_mesh_around_the_eye_covers_each_pixel_once(seed):
    rng = np.random.default_rng(seed)
    box = Geometry(cube().vertices * rng.uniform(2, 40, 3), cube().indices)
    view = View(look(rng.uniform(-0.5, 0.5, 3), rng.normal(size=3) * 9), perspective(rng.uniform(1, 140), near=0.01))
    assert (coverage(box, view, (70, 70)) == 1).all()


@given(st.lists(st.tuples(st.integers(-300, 500), st.integers(-300, 500)), min_size=3, max_size=3), st.integers(1, 40))
def test_coverage_follows_the_top_left_rule(corners, shrink):
    corners = np.array(corners) // shrink + 100  # in half pixels
    x, y = np.meshgrid(2 * np.arange(128) + 1, 2 * np.arange(128) + 1)
    (ax, ay), (bx, by), (cx, cy) = corners
    sign = np.sign((bx - ax) * (cy - ay) - (by - ay) * (cx - ax))
    expected = np.ones((128, 128), bool)
    for (x0, y0), (x1, y1) in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        expected &= sign * ((x1 - x0) * (y + 1e-8 - y0) - (y1 - y0) * (x + 1e-4 - x0)) > 0
    image = draw([Draw(Geometry(from_pixels(corners / 2, 128), ONE), PLAIN)], size=(128, 128))
    assert np.array_equal(image.rgb.any(axis=2), expected)


@given(SEEDS)
def test_the_nearest_triangle_is_the_one_that_a_ray_meets_first(seed):
    corners = np.random.default_rng(seed).normal(size=(12, 3, 3)) * 3
    view = View(look((0.3, 0.2, 2)), perspective(60))
    image = draw([Draw(Geometry(corners.reshape(-1, 3), np.arange(36).reshape(-1, 3)), PLAIN)], view, (130, 130))
    near, far = rays(view, 130)
    distances = []
    for a, b, c in corners:
        normal = np.cross(b - a, c - a)
        t = ((a - near) @ normal) / ((far - near) @ normal)
        hit = near + t[..., None] * (far - near)
        inside = np.all([np.cross(q - p, hit - p) @ normal >= 0 for p, q in ((a, b), (b, c), (c, a))], axis=0)
        distances.append(np.where(inside & (t >= 0) & (t <= 1), t, np.inf))
    expected = np.where(np.isfinite(np.min(distances, axis=0)), np.argmin(distances, axis=0), -1)
    assert (image.facets != expected).mean() < 0.001


def test_color_and_depth_are_perspective_correct_across_the_eye_plane():
    corners = np.array([(-9, -1, 9), (9, -1, 9), (9, -1, -9), (-9, -1, -9)], float)
    view = View(np.eye(4), perspective(60))
    image = draw([Draw(quad(corners, colors=corners / 18 + 0.5), PLAIN)], view, (96, 96))
    near, far = rays(view, 96)
    hit = near + ((-1 - near[..., 1]) / (far - near)[..., 1])[..., None] * (far - near)
    seen = (hit[..., 2] < 0) & (hit[..., 2] > -9)
    assert np.array_equal(image.draws == 0, seen)
    assert np.abs(image.rgb - 255 * (hit / 18 + 0.5))[seen].max() < 0.6
    assert np.allclose(image.depth[seen], (0.1 / 99.9 * (100 + hit[..., 2]) / -hit[..., 2])[seen], rtol=1e-3)
    assert not image.depth[~seen].any()


@pytest.mark.parametrize("view", [IDENTITY, View(look((0.5, 0.5, 1.7), (0.5, 0.5, 0)), perspective(30))])
@pytest.mark.parametrize("z", [0.0, 0.3, 1.0])
def test_at_equal_depth_the_later_wins_whatever_its_shape(view, z):
    shapes = [
        Draw(rectangle(z=z), PLAIN),
        Draw(Geometry(np.array([(-900, -0.1, z), (1.3, 0.2, z), (0.6, 0.97, z)]), ONE), PLAIN),
        Draw(polyline([(0, 0.4, z), (1, 0.7, z)]), PLAIN),
        Draw(polyline([(0.4, 0, z), (0.6, 1, z)]), Style(width=4)),
        Draw(points([(0.5, 0.55, z)]), PLAIN),
    ]
    for first in shapes:
        for second in shapes:
            alone = draw([second], view).draws == 0
            assert alone.any()
            assert np.array_equal(draw([first, second], view).draws == 1, alone)


def test_a_redrawn_tilted_triangle_replaces_itself():
    triangle = Geometry(np.array([(-1, 0, 0.1), (2, 0.2, 0.9), (0.4, 2, 0.3)]), ONE)
    image = draw([Draw(triangle, PLAIN, RED), Draw(triangle, PLAIN, GREEN)], size=(200, 200))
    assert image.rgb[..., 1].any()
    assert not image.rgb[..., 0].any()


def test_without_a_depth_test_it_covers_what_is_there_and_hides_nothing():
    over = Style(depth_test=False)
    near, far = rectangle(z=0.9), rectangle(z=0.1)
    image = draw([Draw(near, PLAIN, RED), Draw(far, over, GREEN)])
    assert (image.rgb == (0, 255, 0)).all()
    assert np.allclose(image.depth, 0.1)
    assert (draw([Draw(near, over, RED), Draw(far, PLAIN, GREEN)]).rgb == (0, 255, 0)).all()


@pytest.mark.parametrize("scale", [(1, 1, 1), (-1, 1, 1), (1, 1, -2), (-1, -1, 1), (-1, -1, -1)])
@pytest.mark.parametrize("mapping", [perspective(), parallel(1.5), move(1, 0, 0, (-1, 1, 1)) @ parallel(1.5)])
def test_outsides_stay_outside_under_mirrors(scale, mapping):
    view, transform = View(look((1, 2, 3)), mapping), move(0, 0, 0, scale)
    sided = draw([Draw(cube(), Style(front=Side(color=GREEN), back=Side(color=RED)), transform=transform)], view)
    assert sided.rgb[..., 1].any()
    assert not sided.rgb[..., 0].any()
    assert np.array_equal(draw([Draw(cube(), Style(back=None), transform=transform)], view).depth, sided.depth)
    inside = draw([Draw(cube(), Style(front=None), transform=transform)], view)
    assert (inside.depth < sided.depth)[sided.draws == 0].all()


def test_counter_clockwise_is_the_front():
    style = Style(front=Side(color=GREEN), back=Side(color=RED))
    image = draw([Draw(rectangle(0, 0.5), style), Draw(rectangle(1, 0.5), style)])
    assert image.rgb[5, [5, 25]].tolist() == [[0, 255, 0], [255, 0, 0]]


def test_views_clip_to_their_own_boxes():
    views = [IDENTITY._replace(clip=box) for box in [(0.25, 0.5, 0, 0.75, 0, 1), (0.5, 1, 0, 1, 0.25, 0.75)]]
    views.append(IDENTITY._replace(clip=(0.9, 0.1, 0, 1, 0, 1)))
    ramp = quad([(-1, 0, 0), (2, 0, 0), (2, 1, 1), (-1, 1, 1)])
    image = render(Group([Draw(ramp, Style(view=number)) for number in range(3)]), views, Target((32, 32)))
    expected = np.full((32, 32), -1)
    expected[8:, 8:16], expected[8:24, 16:] = 0, 1
    assert np.array_equal(image.draws, expected)


def test_the_window_chooses_the_part_of_npc_that_is_shown():
    image = draw([Draw(rectangle(0.5, 0.625, 0.25, 0.375), PLAIN)], window=(0.5, 0.75, 0, 0.5), size=(8, 12))
    expected = np.full((12, 8), -1)
    expected[3:6, :4] = 0
    assert np.array_equal(image.draws, expected)


@given(SEEDS, st.integers(1, 12))
def test_clip_planes_keep_their_half_spaces_in_the_world(seed, count):
    rng = np.random.default_rng(seed)
    normals = unit(rng.normal(size=(count, 3)))
    planes = np.column_stack([normals, rng.uniform(0.05, 0.5, count) - normals.sum(axis=1) / 2])
    style = Style(clip_planes=tuple(map(tuple, planes)))
    image = draw([Draw(rectangle(-1, 1, -1, 1, 0), style, transform=move(0.5, 0.5, 0.5, 0.7))])
    height = (np.mean(rays(IDENTITY, 32), axis=0) @ normals.T + planes[:, 3]).min(axis=2)
    assert np.array_equal((image.draws == 0)[abs(height) > 1e-3], height[abs(height) > 1e-3] > 0)


@pytest.mark.parametrize(
    ("side", "expected"),
    [
        (Side(), (0, 255, 0)),
        (Side(source=ColorSource.FACET), (0, 0, 255)),
        (Side(source=ColorSource.ATTRIBUTE), (255, 0, 0)),
        (Side(source=ColorSource.ATTRIBUTE, color=(1, 1, 0)), (255, 255, 0)),
        (Side(shading=Shading.FLAT), (0, 0, 255)),
    ],
)
def test_color_sources(side, expected):
    arrays = {"colors": np.array([GREEN] * 4), "facet_colors": np.array([RED, BLUE]), "facets": np.array([1, 1])}
    image = draw([Draw(rectangle(**arrays), both(side), RED)])
    assert (image.rgb == expected).all()
    assert (image.facets == 1).all()


def test_a_flat_facet_takes_the_color_at_its_anchor():
    square = rectangle(colors=np.array([RED, RED, RED, GREEN]), facets=np.array([0, 0]), anchors=np.array([3]))
    assert (draw([Draw(square, both(Side(shading=Shading.FLAT)))]).rgb == (0, 255, 0)).all()


def test_a_hatch_is_tiled_over_the_raster_and_its_gaps_hide_nothing():
    hatch = np.array([[1, 0, 0], [1, 1, 0]], bool)
    image = draw([Draw(rectangle(z=0.9), Style(hatch=hatch), RED), Draw(rectangle(), PLAIN, GREEN)], size=(99, 70))
    assert np.array_equal(image.draws, np.where(np.tile(hatch, (35, 33)), 0, 1))


def test_a_pattern_repeats_in_its_own_coordinates():
    cells = np.random.default_rng(0).integers(0, 256, (2, 3, 3))
    square = rectangle(pattern_coordinates=np.array([(-3, 2), (3, 2), (3, -2), (-3, -2)], float))
    image = draw([Draw(square, Style(pattern=(cells / 255).astype(np.float32)))], size=(24, 16))
    assert np.array_equal(image.rgb, np.tile(cells, (2, 2, 1)).repeat(4, axis=0).repeat(4, axis=1))
