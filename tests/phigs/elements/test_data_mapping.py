"""Data mappings, marker sizes and color bars, on their pixels."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from tests.scenes import center, covered, draw, extent, pixel_centers, rectangle, workstation

RED, LIME, BLUE, WHITE = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255)
RAINBOW = phigs.DataMapping(["red", "lime", "blue"])
MIDDLE = 15.5 / 32


def using(mapping):
    return el.SetDataMappingRepresentation(1, mapping), el.SetDataMappingIndex(1)


def row(frame, y=16):
    return list(map(tuple, frame.rgb[y].tolist()))


def strips(values):
    """Upright strips that fill the raster, with a value for each."""
    grid = np.dstack(np.meshgrid(np.linspace(0, 1, len(values) + 1), [0, 1]))
    return el.QuadrilateralMesh(grid, facet_data=values)


@pytest.mark.parametrize("shading", ["flat", "color", "normal"])
@pytest.mark.parametrize(
    "primitive",
    [
        rectangle(data=[0, 1, 1, 0]),
        el.Polyline([(0, MIDDLE), (1, MIDDLE)], data=[0, 1]),
        el.PolylineSet([[(-1, MIDDLE), (2, MIDDLE)]], data=[-1, 2]),
        el.Polymarker([(x, MIDDLE) for x in pixel_centers(32)[0][0]], data=pixel_centers(32)[0][0]),
    ],
    ids=lambda primitive: type(primitive).__name__,
)
def test_the_value_is_interpolated_and_not_the_color(primitive, shading):
    frame = draw(
        *using(RAINBOW), el.SetShading(shading), el.SetMarkerType("dot"), el.SetInteriorColor("gray"), primitive
    )
    x = pixel_centers(32)[0][0]
    expected = np.transpose([np.interp(x, (0, 0.5, 1), levels) for levels in 255 * np.eye(3)])
    assert abs(frame.rgb[16] - expected).max() <= 0.6


def test_missing_and_out_of_range_values():
    values = np.ma.masked_equal([np.nan, -999, -np.inf, -0.01, 0, 1, 1.01, np.inf], -999)
    gray = (128, 128, 128)
    assert row(draw(*using(RAINBOW), strips(values)))[::4] == [gray, gray, RED, RED, RED, BLUE, BLUE, BLUE]
    marked = RAINBOW.replace(missing="transparent", below="white", above=(0, 1, 0, 0.4))
    frame = draw(*using(marked), strips(values))
    assert row(frame)[::4] == [(0, 0, 0)] * 2 + [WHITE, WHITE, RED, BLUE] + [(0, 102, 0)] * 2
    assert frame.pick(1, 16) is None


def test_values_at_the_limits_are_inside_them_all_over_a_triangle():
    marked = phigs.DataMapping(["red", "blue"], (0.1, 0.7), below="lime", above="lime")
    points = np.random.default_rng(0).random((90, 2))
    frame = draw(*using(marked), el.TriangleStrip(points, data=np.resize([0.1, 0.7, 0.7, 0.1, 0.1], 90)), size=(96, 96))
    assert covered(frame).mean() > 0.5
    assert not frame.rgb[..., 1].any()


@pytest.mark.parametrize(
    ("bands", "widths"), [(3, [11, 10, 11]), ([0.25, 0.375], [8, 4, 20]), ([0.5, 0.5], [16, 0, 16])]
)
def test_bands(bands, widths):
    frame = draw(*using(RAINBOW.replace(bands=bands)), rectangle(data=[0, 1, 1, 0]))
    assert row(frame) == [RED] * widths[0] + [LIME] * widths[1] + [BLUE] * widths[2]


@pytest.mark.parametrize("bands", [10, range(1, 10)])
def test_whole_numbers_on_the_boundaries_choose_the_colors_of_a_list(bands):
    mapping = phigs.DataMapping("tab10", (0, 10), bands)
    assert np.array_equal(draw(*using(mapping), strips(range(10)), size=(10, 10)).rgb[0], mapping.colors)


@given(st.integers(0, 10**6), st.none() | st.integers(1, 40) | st.just("uneven"), st.sampled_from([0, -3, 1.7e9]))
def test_colors_at_gives_what_is_drawn(seed, bands, low):
    rng = np.random.default_rng(seed)
    bands = np.sort(rng.uniform(low, low + 2, rng.integers(20))) if bands == "uneven" else bands
    mapping = phigs.DataMapping(rng.random((rng.integers(1, 9), 3)), (low, low + 2), bands, above="white")
    values = rng.uniform(low - 0.5, low + 2.5, 32)
    assert abs(draw(*using(mapping), strips(values)).rgb[0] - 255 * mapping.colors_at(values)[:, :3]).max() <= 0.51


def test_data_by_grid_polyline_and_column():
    grid = np.dstack(np.meshgrid([0, 0.5, 1], [0, 1]))
    assert row(draw(*using(RAINBOW), el.QuadrilateralMesh(grid, data=[[0, 1]])))[::16] == [RED, BLUE]
    lines = el.PolylineSet([[(0, MIDDLE), (0.4, MIDDLE)], [(0.5, MIDDLE), (1, MIDDLE)]], data=[1, 0.5])
    assert row(draw(*using(RAINBOW), lines))[::16] == [BLUE, LIME]
    for column, shown in enumerate([RED, BLUE, WHITE]):
        assert center(draw(*using(RAINBOW.replace(column=column)), rectangle(data=[(0, 1)]))) == shown


def test_mapped_colors_are_lit_and_textured_and_a_selector_or_a_highlight_hides_them():
    surface = rectangle(data=0.5, colors="blue", texture_coordinates=[(0, 0)] * 4)
    dim = (
        el.SetLightSourceRepresentation(1, phigs.AmbientLight(0.5)),
        el.SetLightSourceState([1]),
        el.SetTextureIndex(1),
    )
    assert center(draw(*using(RAINBOW), *dim, surface, textures={1: phigs.Texture([[0.8]])})) == (0, 102, 0)
    assert center(draw(surface, hints=False)) == BLUE
    assert center(draw(*using(RAINBOW), el.SetColorSelector("attribute"), surface)) == WHITE
    assert center(draw(*using(RAINBOW), surface, highlighting_filter=phigs.Filter(None), highlight_color="red")) == RED
    assert row(draw(*using(RAINBOW), el.SetEdgeFlag(True), surface))[:2] == [WHITE, LIME]


@pytest.mark.parametrize("selector", ["vertex", "attribute"])
def test_a_run_of_small_colored_primitives_is_mapped_as_each_alone(selector):
    run = [(el.SetInteriorColor((k / 32, 1, 1)), rectangle(k / 32, (k + 1) / 32, data=k / 31)) for k in range(32)]
    frame = draw(*using(RAINBOW), el.SetColorSelector(selector), *(element for pair in run for element in pair))
    assert [row(frame)[k] for k in (0, 31)] == (
        [RED, BLUE] if selector == "vertex" else [(0, 255, 255), (247, 255, 255)]
    )


def test_on_an_indexed_device_mapped_colors_are_direct():
    expected = draw(el.SetInteriorColor("lime"), rectangle(), device="indexed").pixels
    frame = draw(*using(RAINBOW), el.SetInteriorColor(3), rectangle(data=0.5), device="indexed")
    assert np.array_equal(frame.pixels, expected)


def test_new_limits_apply_no_element_again(monkeypatch):
    scene = workstation(el.SetDataMappingIndex(1), rectangle(data=1), data_mappings={1: RAINBOW})
    assert center(scene.render()) == BLUE
    monkeypatch.setattr(el.Primitive, "_apply", None)
    scene.data_mappings[1] = RAINBOW.replace(limits=(0, 2))
    assert center(scene.render()) == LIME


@pytest.mark.parametrize("name", ["a.phigs", "a.json"])
def test_a_named_map_and_missing_data_are_archived_by_value(name, tmp_path):
    scene = workstation(*using(phigs.DataMapping("viridis_r")), strips([0, np.nan, 1, np.inf]))
    assert row(scene.render())[::16] == [(253, 231, 37), (68, 1, 84)]
    phigs.save(tmp_path / name, scene.store, scene)
    assert b"viridis" not in (tmp_path / name).read_bytes()
    assert np.array_equal(phigs.load(tmp_path / name).workstation.render().rgb, scene.render().rgb)


def test_each_marker_has_its_size_times_the_attribute():
    markers = el.Polymarker([(0.125, 0.5), (0.625, 0.5), (0.99, 0.99)], sizes=[40, 120, 0])
    shown = covered(draw(el.SetMarkerType("square"), el.SetMarkerSize(0.1 / 7), markers))
    assert (extent(shown[8:, :10]), extent(shown[8:, 10:])) == ((2, 5, 6, 9), (4, 15, 2, 13))
    assert shown[:8].sum() == 1


def labels(*arguments, **options):
    return [element.text for element in phigs.color_bar(*arguments, **options) if isinstance(element, el.Text)]


@pytest.mark.parametrize(
    ("limits", "bands", "expected"),
    [
        ((-0.33, 0.31), None, "-0.3 -0.2 -0.1 0 0.1 0.2 0.3"),
        ((0, 1), 3, "0 0.333 0.667 1"),
        ((0, 50), [5, 20], "0 5 20 50"),
        ((0, 3e9), None, "0 5e8 1e9 1.5e9 2e9 2.5e9 3e9"),
        ((1e-7, 4e-7), 100, "1e-7 1.5e-7 2e-7 2.5e-7 3e-7 3.5e-7 4e-7"),
        ((1.7e9, 1.7e9 + 4), None, "1700000000 1700000001 1700000002 1700000003 1700000004"),
    ],
)
def test_a_color_bar_has_round_ticks_or_those_of_its_bands(limits, bands, expected):
    assert labels(phigs.DataMapping("gray", limits, bands)) == expected.split()


def test_a_color_bar_takes_ticks_and_thins_crowded_labels():
    assert labels(RAINBOW, "Risk", ticks={1: "high", 0: "low", 2: "outside"}) == ["low", "high", "Risk"]
    assert labels(RAINBOW, ticks=np.array([0.125])) == ["0.125"]
    assert labels(RAINBOW.replace(limits=(0, 1000), bands=10), anchor="top") == [
        "0",
        "200",
        "400",
        "600",
        "800",
        "1000",
    ]


@pytest.mark.parametrize("anchor", ["left", "upper-right", "lower-left", "bottom", "top"])
def test_a_tick_stands_at_the_color_of_its_value_whatever_the_scene_has_set(anchor):
    mapping = phigs.DataMapping(["red", "blue"], (10, 20), bands=[13])
    spoilers = el.SetInteriorStyle("hollow"), el.SetSurfaceProperties(transparency=0.5), el.SetEmission("lime")
    bar = phigs.color_bar(mapping, anchor=anchor, ticks={13: ""}, color="lime")
    picture = draw(*spoilers, *bar, size=(200, 200), camera=phigs.Camera((3, 4, 5))).rgb
    picture = picture if anchor in ("top", "bottom") else picture[::-1].swapaxes(0, 1)
    red, lime, blue = ((picture == color).all(axis=2) for color in (RED, LIME, BLUE))
    assert extent(red)[1] + 1 == extent(blue)[0]
    assert red.sum() / (red | blue).sum() == pytest.approx(0.3, abs=0.01)
    lime[extent(red)[2] - 1 : extent(red)[3] + 2] = False
    assert extent(lime)[0] == extent(lime)[1] == pytest.approx(extent(blue)[0], abs=1)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: phigs.DataMapping("viridiss"), "name of a color map"),
        (lambda: phigs.DataMapping([1, 2]), "rows of RGB"),
        (lambda: phigs.DataMapping("gray", (1, 1)), "low below high"),
        (lambda: phigs.DataMapping("gray", bands=[0.5, 0.2]), "rising order"),
        (lambda: phigs.DataMapping("gray", bands=[2]), "within the limits"),
        (lambda: rectangle(data=[1, 2]), r"data must have one row for each vertex \(4\) or each face \(1\), not 2"),
        (lambda: el.Polymarker([(0, 0)], sizes=[-1]), "at least 0"),
        (lambda: el.Polyline([(0, 0), (1, 1)], colors=[0.2, 0.7]), "give them as data="),
        (lambda: el.Polymarker(np.ones((9, 3)), colors=np.arange(9.0)), "give them as data="),
        (lambda: el.CellArray([(0, 0), (1, 1)], [[0.5]]), "which are integers"),
    ],
)
def test_bad_data_and_mappings_are_refused(make, message):
    with pytest.raises(phigs.InvalidValueError, match=message):
        make()
