"""Nesting, culling, lifetimes, extreme geometry and bad input."""

import copy
import gc
import pickle
import weakref

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from raster.errors import InvalidValueError, LimitError
from raster.geometry import Geometry
from raster.group import INHERITED, Call, Draw, Group
from raster.render import render
from raster.style import Bitwise, Light, Marker, Material, Shading, Side, Style
from raster.target import MAX_SIZE, FrameBuffer, Target, View
from tests.raster.scenes import (
    GREEN,
    IDENTITY,
    PLAIN,
    RED,
    both,
    cube,
    draw,
    look,
    medley,
    move,
    outline,
    perspective,
    polyline,
    rectangle,
    unit,
)

SQUARE = Group([Draw(rectangle(0, 0.25, 0, 0.25), PLAIN)])
ONE = np.array([(0, 1, 2)])


def test_transforms_compose_from_the_root_down():
    inner = Group([Call(SQUARE, move(0.5, 0, 0)), Call(SQUARE, move(0, 0.75, 0), absolute=True)])
    image = draw([Call(inner, move(0.25, 0.25, 0, 0.5))], size=(8, 8))
    assert np.argwhere(image.draws == 0).tolist() == [[5, 4]]
    assert np.argwhere(image.draws == 1).tolist() == [[0, 0], [0, 1], [1, 0], [1, 1]]


def test_an_inherited_color_comes_from_the_nearest_call_that_has_one():
    leaf = Group([Draw(rectangle(0, 0.25), PLAIN, INHERITED)])
    own = Draw(rectangle(0.5, 0.75), PLAIN, (0, 0, 1))
    inner = Group([Call(leaf, color=GREEN), Call(Group.join([leaf]), move(0.25, 0, 0)), own])
    image = draw([Call(inner, color=RED), Call(leaf, move(0.75, 0, 0))], size=(4, 1))
    assert image.rgb.tolist() == [[[0, 255, 0], [255, 0, 0], [0, 0, 255], [255, 255, 255]]]


def test_culled_draws_are_counted_and_absolute_ones_are_not_culled():
    three, away = Group.join([SQUARE] * 3), move(50, 0, 0)
    anchored = Group([Call(three), Call(Group([Call(SQUARE, absolute=True)]))])
    assert draw([Call(three, away), Call(anchored, away)]).draws.max() == 6


def test_a_group_is_culled_only_if_it_is_out_of_every_view_it_uses():
    views = [IDENTITY, View(move(-50, 0, 0), np.eye(4))]
    pair = Group([Draw(rectangle(), PLAIN), Draw(rectangle(), Style(view=1))])
    assert (render(Group([Call(pair, move(50, 0, 0))]), views, Target((8, 8))).draws == 1).all()


@given(st.integers(0, 2**32))
def test_culling_never_changes_the_picture(seed):
    rng = np.random.default_rng(seed)
    shapes = [(cube(), PLAIN), (polyline(rng.normal(size=(20, 3)) / 4), Style(width=9))]
    group, flat = Group([Draw(*shape) for shape in shapes]), [(np.eye(4), shape) for shape in shapes]
    for _ in range(3):
        matrices = [move(*rng.integers(-3, 4, 3), rng.choice([-1, 0.5, 1], 3)) for _ in range(3)]
        matrices[0][3, 0] = rng.choice([0, 0, 0.25])
        group = Group([Call(group, matrix) for matrix in matrices])
        flat = [(matrix @ inner, shape) for matrix in matrices for inner, shape in flat]
    view, window = View(look(rng.normal(size=3) * 3), perspective(40, far=8)), (0.2, 0.7, 0.3, 0.8)
    unculled = [
        Draw(Geometry(np.vstack([g.vertices, [(1e9,) * 3, (-1e9,) * 3]]), g.indices), s, RED, m) for m, (g, s) in flat
    ]
    assert np.array_equal(draw([Call(group)], view, window=window).draws, draw(unculled, view, window=window).draws)


def test_a_chain_100000_deep_draws_and_is_freed():
    group, step = Group([Draw(rectangle(0, 0.25, 0, 0.25), PLAIN)]), move(0.5e-5, 0, 0)
    leaf = weakref.ref(group)
    for level in range(100_000):
        group = Group([Call(group, step)]) if level < 50_000 else Group.join([group])
    assert np.argwhere(render(group, [IDENTITY], Target((4, 4))).draws == 0).tolist() == [[3, 1]]
    del group
    assert leaf() is None


def test_groups_own_what_they_point_to():
    matrix = move(0.5, 0, 0)
    geometry = Geometry(rectangle().vertices.astype(np.float16), rectangle().indices.astype(np.uint8))
    group = Group([Draw(geometry, both(Side(Material()), lights=(Light(ambient=GREEN),)), transform=matrix)])
    copies = [pickle.loads(pickle.dumps(group)), copy.deepcopy(group), group]
    matrix[0, 3] = 9
    del geometry, group
    gc.collect()
    while copies:
        assert render(copies.pop(), [IDENTITY], Target((2, 1))).rgb.tolist() == [[[0, 0, 0], [0, 255, 0]]]


def test_array_types_and_layouts_do_not_matter():
    vertices, indices = cube().vertices, cube().indices
    view = View(look((1, 2, 3)), perspective())
    expected = draw([Draw(cube(), PLAIN)], view).depth
    for dtype, index_dtype in [("f4", "i4"), (">f8", "u8"), ("f8", ">i2")]:
        geometry = Geometry(np.asfortranarray(vertices, dtype), np.asfortranarray(indices, index_dtype))
        assert np.array_equal(draw([Draw(geometry, PLAIN)], view).depth, expected)


def test_nothing_to_draw_gives_the_background():
    empty = Geometry(np.zeros((0, 3)), np.zeros((0, 3), int))
    for group in (Group([]), Group.join([]), Group([Draw(empty, PLAIN)])):
        image = render(group, [], Target((67, 3), background=RED))
        assert image.rgb.shape == (3, 67, 3)
        assert (image.rgb == (255, 0, 0)).all()
        assert (image.draws == -1).all()


@pytest.mark.parametrize("antialias", [False, True])
def test_a_scene_of_several_waves_looks_the_same_as_in_one(antialias):
    draws, view = medley(3)
    hidden = Geometry(np.zeros((1, 3)), np.zeros((100_000, 3), np.int32))
    padded = [entry for real in draws for entry in (real, Draw(hidden, PLAIN))]
    images = [draw(entries, view, (150, 100), antialias=antialias) for entries in (draws, padded)]
    assert np.array_equal(images[0].rgb, images[1].rgb)
    assert np.array_equal(images[0].draws, images[1].draws // 2)


def test_more_primitives_in_a_tile_than_it_has_slots():
    colors = np.random.default_rng(0).integers(0, 256, (20_000, 3))
    pixels = np.arange(20_000) % 4096
    places = np.column_stack([(pixels % 64 + 0.5) / 64, 1 - (pixels // 64 + 0.5) / 64, pixels * 0])
    expected = np.zeros((4096, 3))
    expected[pixels[-4096:]] = colors[-4096:]
    dots = Geometry(places, np.arange(20_000)[:, None], colors=colors / 255)
    assert np.array_equal(draw([Draw(dots, PLAIN)], size=(64, 64)).rgb.reshape(-1, 3), expected)


@pytest.mark.parametrize(("scale", "offset"), [(1e-30, 0), (1e30, 0), (1, 1e6), (1e-3, -1e6)])
@pytest.mark.parametrize("shading", Shading)
def test_scale_and_distance_from_the_origin_do_not_matter(scale, offset, shading):
    def picture(scale, offset):
        light = Light(
            color=(1, 1, 1), position=(*np.array([1, 2, 1.5]) * scale + offset, 1), attenuation=(0.5, 0.3 / scale)
        )
        style = both(Side(Material(specular=(0.5, 0.5, 0.5), exponent=4), shading), lights=(light,))
        view = View(
            look(np.array([1.1, 1.3, 2]) * scale + offset, (offset,) * 3), perspective(50, scale / 10, scale * 10)
        )
        return draw([Draw(Geometry(cube().vertices * scale + offset, cube().indices), style)], view).rgb

    assert len(np.unique(picture(1, 0))) > 3
    assert np.abs(picture(scale, offset).astype(int) - picture(1, 0)).max() <= 1


def test_huge_shapes_that_cross_the_view_are_drawn():
    assert draw([Draw(rectangle(-1e30, 1e30, -1e30, 1e30), PLAIN)]).rgb.all()
    assert draw([Draw(polyline([(-1e30, 0.5, 0.5), (1e30, 0.5, 0.5)]), PLAIN)]).rgb[16].all()


def test_the_largest_raster_is_exact_at_its_far_end():
    sliver = Geometry(np.array([(0, 0, 0), (1, 0, 0), (1, 1, 0)], float), ONE)
    mask = draw([Draw(sliver, PLAIN)], size=(MAX_SIZE, 8)).rgb.any(axis=2)
    assert mask.sum(axis=1).tolist() == [MAX_SIZE * (2 * row + 1) // 16 for row in range(8)]


@given(st.integers(0, 2**32))
def test_wild_numbers_never_crash_or_disturb_other_draws(seed):
    rng = np.random.default_rng(seed)
    wild = [0, 1, 0.5, -1, 1e-320, 1e-30, 1e30, -1e30, 1e200, -1e308, np.inf, -np.inf, np.nan]

    def values(*shape, share=0.2):
        return np.where(rng.random(shape) < share, rng.choice(wild, shape), rng.normal(size=shape))

    draws = []
    for corners in (1, 2, 2, 3, 3):
        arrays = {"normals": values(30, 3), "colors": values(30, 4), "pattern_coordinates": values(30, 2)}
        arrays |= {"facet_normals": values(40, 3), "offsets": values(30, 3)}
        arrays = {name: array for name, array in arrays.items() if rng.random() < 0.5}
        style = both(
            Side(Material(specular=RED, exponent=values(1)[0]), Shading(rng.integers(3))),
            lights=(Light(color=RED, position=(*values(3), 1)),),
            width=rng.choice([1, 3, 1e9, np.nan]),
            dash=[(), (1e-30, 1e-30), (3, np.inf)][rng.integers(3)],
            marker=Marker(rng.integers(1, 8)),
            clip_planes=tuple(map(tuple, values(rng.integers(3), 4))),
            pattern=[None, np.ones((2, 3, 3), np.float32)][rng.integers(2)],
        )
        geometry = Geometry(values(30, 3), rng.integers(0, 30, (40, corners)), **arrays)
        draws.append(Draw(geometry, style, transform=[None, values(4, 4, share=0.05)][rng.integers(2)]))
    view = [IDENTITY, View(values(4, 4, share=0.03), values(4, 4, share=0.03), tuple(values(6)))][rng.integers(2)]
    draws.append(Draw(rectangle(0, 0.5), Style(view=1, depth_test=False), GREEN))
    image = render(Group(draws), [view, IDENTITY], Target((70, 70), antialias=bool(seed % 2)))
    assert (image.rgb[:, :35] == (0, 255, 0)).all()


def test_degenerate_shapes_draw_nothing():
    line = np.linspace((0, 0, 0), (1, 1, 1), 4)
    flattened = outline(cube().vertices, np.array([(0, 1, 3, 2)]))
    draws = [Draw(Geometry(line, np.array([(0, 1, 3), (2, 2, 2)])), PLAIN)]
    draws += [Draw(shape, PLAIN, transform=move(0.5, 0.5, 0.5, 0)) for shape in (cube(), flattened)]
    assert not draw(draws).rgb.any()
    assert draw([Draw(polyline([(0.5, 0.5, 0.5)] * 2), PLAIN)]).rgb.sum() == 3 * 255


@pytest.mark.parametrize(
    ("arrays", "message"),
    [
        ({"indices": np.array([(0, 1, 3)])}, "index 3"),
        ({"indices": np.array([(0, -1, 2)])}, "index -1"),
        ({"indices": np.array([(0, 1, 2**32)])}, "out of range"),
        ({"indices": np.zeros((1, 4), int)}, "columns"),
        ({"normals": unit(np.ones((2, 3)))}, "normals"),
        ({"facet_colors": np.ones((0, 3))}, "needs a facet"),
        ({"facet_colors": np.ones((1, 3)), "facets": np.array([1])}, "index 1"),
        ({"anchors": np.array([7])}, "index 7"),
    ],
)
def test_bad_geometry_is_refused_every_time(arrays, message):
    geometry = Geometry(**{"vertices": np.eye(3), "indices": ONE} | arrays)
    for _ in range(2):
        with pytest.raises(InvalidValueError, match=message):
            draw([Draw(geometry, PLAIN)])


@pytest.mark.parametrize(
    ("style", "options", "message"),
    [
        (Style(view=1), {}, "view 1"),
        (Style(view=-1), {}, "view -1"),
        (Style(quantization=Bitwise((9, 0, 0))), {}, "quantization"),
        (Style(hatch=np.zeros((0, 2), bool)), {}, "hatch"),
        (PLAIN, {"size": (0, 5)}, "0 × 5"),
        (PLAIN, {"window": (0, 0, 0, 1)}, "window"),
        (PLAIN, {"threads": 0}, "threads"),
        (PLAIN, {"frame_buffer": FrameBuffer(depth=9)}, "9 bits"),
    ],
)
def test_bad_settings_are_refused(style, options, message):
    with pytest.raises(InvalidValueError, match=message):
        draw([Draw(rectangle(), style)], **options)


def test_limits():
    with pytest.raises(LimitError, match=str(MAX_SIZE)):
        draw([], size=(10**9, 10**9))
    group = SQUARE
    for _ in range(80):
        group = Group.join([group, group])
    with pytest.raises(LimitError, match="draws"):
        draw([Call(group)])
