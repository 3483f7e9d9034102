"""The color models, tables, devices and quantization of graPHIGS."""

import itertools

import numpy as np
import pytest
from PIL import Image

import phigs
from phigs import ColorProcessing
from phigs import elements as el
from tests.phigs.manuals.replay import assert_shows, draw, lights, render, stored, swatches
from tests.scenes import rectangle, workstation

FIRST_EIGHT = [(0, 0, 0), (1, 1, 1), (1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0), (1, 0, 1), (0, 1, 1)]
SPLITS = [(0, 1, 0), (1, 1, 0), (1, 1, 1), (1, 2, 1), (2, 2, 1), (2, 2, 2), (2, 3, 2), (3, 3, 2)]
D65 = 0.19783, 0.46832


def cube(bits):
    return [*itertools.product(*(np.linspace(0, 1, 2**count).tolist() for count in bits))]


def bgr_cube():
    return [(red, green, blue) for blue, green, red in cube((2, 3, 3))]


def device_of_depth(depth):
    return {"device": "6090"} if depth == 8 else {"device": "5080", "depth": depth}


def processed(color, *elements, device="6090", z=0.5, **processing):
    entry = el.SetColorProcessingRepresentation(1, ColorProcessing(**processing)), el.SetColorProcessingIndex(1)
    return draw(*entry, *elements, el.SetInteriorColor(color), rectangle(z=z), device=device)


def assert_row(frame, colors):
    np.testing.assert_allclose(frame.rgb[0], 255 * np.array(colors), rtol=0, atol=0.51)


COLOR_MODELS = pytest.mark.parametrize(
    ("model", "given", "rgb"),
    [
        ("rgb", (0.2, 0.4, 0.8), (0.2, 0.4, 0.8)),
        ("cmy", (0.8, 0.6, 0.2), (0.2, 0.4, 0.8)),
        ("hsv", (11 / 18, 0.75, 0.8), (0.2, 0.4, 0.8)),
        ("hls", (11 / 18, 0.5, 0.6), (0.2, 0.4, 0.8)),
        ("cieluv", (*D65, 0.2140), (0.5, 0.5, 0.5)),  # sRGB's middle gray gives 21.4% of white's light
        ("cieluv", (0.45070, 0.52289, 0.21264), (1, 0, 0)),
        ("cieluv", (0.12500, 0.56250, 0.71517), (0, 1, 0)),
        ("cieluv", (0.17544, 0.15789, 0.07219), (0, 0, 1)),
    ],
)


@COLOR_MODELS
def test_the_direct_color_model(model, given, rgb):
    assert_shows(draw(el.SetDirectColorModel(model), el.SetInteriorColor(given), rectangle()), rgb)


@COLOR_MODELS
def test_the_workstation_color_model(model, given, rgb):
    station = workstation(el.SetInteriorColor(9), rectangle(), color_model=model, colors={9: given})
    assert_shows(render(station), rgb)
    assert station.colors[9] == pytest.approx(given, abs=1e-4)
    station.color_model = "rgb"
    assert station.colors[9] == pytest.approx(rgb, abs=1e-3)


def test_each_color_model_keeps_to_its_own_colors():
    red, hsv = (el.SetInteriorColor((1, 0, 0)), rectangle()), el.SetDirectColorModel("hsv")
    assert_shows(draw(*red, color_model="cmy"), (1, 0, 0))
    assert_shows(draw(red[0], hsv, red[1]), (1, 0, 0))
    assert_shows(draw(hsv, el.SetInteriorColor(9), rectangle(), colors={9: (1, 0, 0)}), (1, 0, 0))


@pytest.mark.parametrize("given", [(0.6, 0.5, 0.3), (0.02, 0.55, 0.5), (0.2, 0.05, 0.2), (0.4507, 0.5229, 0.8)])
def test_cieluv_out_of_gamut_moves_toward_white_at_constant_luminance(given):
    station = workstation(el.SetInteriorColor(9), rectangle(), color_model="cieluv", colors={9: given})
    *chromaticity, luminance = station.colors[9]
    shares = np.subtract(chromaticity, D65) / np.subtract(given[:2], D65)
    assert luminance == pytest.approx(given[2])
    assert shares[0] == pytest.approx(shares[1], abs=5e-3)
    assert 0 < shares[0] < 1
    shown = render(station).rgb[16, 16]
    light = np.where(shown > 10, ((shown / 255 + 0.055) / 1.055) ** 2.4, shown / 255 / 12.92)
    assert light @ (0.2126, 0.7152, 0.0722) == pytest.approx(given[2], abs=0.004)
    assert shown.min() == 0 or shown.max() == 255, "it moved further than the edge of the gamut"


def test_an_index_with_no_entry_is_color_1():
    assert_shows(draw(el.SetInteriorColor(999), rectangle(), colors={1: "red"}), (1, 0, 0))


def test_an_element_can_define_a_color_for_its_structure():
    child = [el.SetColorRepresentation(2, "blue"), rectangle(0, 0.5)]
    frame = draw(el.SetInteriorColor(2), el.ExecuteStructure(1), rectangle(0.5, 1), structures={1: child})
    assert_shows(frame, (0, 0, 1), column=8)
    assert_shows(frame, (1, 0, 0), column=24)


def test_truecolor_rounds_to_nearest():
    levels = [0.4 / 255, 0.6 / 255, 100.4 / 255, 100.6 / 255, 1]
    assert render(swatches([(level,) * 3 for level in levels])).pixels[0, :, 0].tolist() == [0, 1, 100, 101, 255]


@pytest.mark.parametrize("device", ["truecolor", "indexed", "gddm", "5080", "6090", "6090-epm", "rs6000"])
def test_the_first_eight_indexes_on_every_device(device):
    assert_row(render(swatches(range(8), device=device)), FIRST_EIGHT)


@pytest.mark.parametrize("depth", range(1, 9))
def test_default_tables_of_the_5080_and_6090(depth):
    station, planes = swatches(range(256), **device_of_depth(depth)), 2**depth
    frame = render(station)
    indexes = [*range(planes), *[1] * (256 - planes)]
    assert frame.pixels[0].tolist() == indexes
    assert_row(frame, [FIRST_EIGHT[index if index < 8 else 1] for index in indexes])
    assert (len(station.colors), len(station.display_colors)) == (256, planes)
    np.testing.assert_allclose([station.colors[index] for index in range(planes)], cube(SPLITS[depth - 1]))
    assert station.color_processing[0] == ColorProcessing("rgb_normal", SPLITS[depth - 1], padding=0)


def test_entry_5_of_the_5080():
    assert workstation(device="5080").colors[5] == pytest.approx((0, 0.143, 0.333), abs=5e-4)
    assert stored(draw(el.SetInteriorColor((0, 0.143, 0.333)), rectangle(), device="5080")) == 5


@pytest.mark.parametrize("device", ["6090-epm", "rs6000"])
def test_default_tables_of_the_other_devices(device):
    frame = render(swatches(range(256), device=device))
    assert frame.pixels[0].tolist() == [[index] * 3 if device == "6090-epm" else index for index in range(256)]
    assert_row(frame, FIRST_EIGHT + [(1, 1, 1)] * 248)


@pytest.mark.parametrize("depth", range(1, 9))
def test_each_entry_of_a_color_cube_quantizes_to_its_own_index(depth):
    colors = cube(SPLITS[depth - 1])
    station = swatches(colors, **device_of_depth(depth))
    assert render(station).pixels[0].tolist() == list(range(2**depth))
    station.load_color_cube()
    assert_row(render(station), colors)


@pytest.mark.parametrize(
    ("bits", "color", "index"),
    [
        ((2, 3, 2), (0, 0.143, 0.333), 5),
        ((8, 0, 0), (0.1, 0.1, 0.1), 25),
        ((1, 0, 7), (0, 0.5, 0.2), 25),
        ((1, 0, 7), (1, 0.5, 0.2), 153),
        ((1, 0, 7), (0, 0.5, 0.205), 26),
        ((1, 0, 7), (1, 0.5, 0.205), 154),
        ((1, 0, 7), (0, 0.5, 0.203125), 26),
        ((1, 1, 6), (0, 0, 1), 63),
        ((1, 1, 6), (0, 1, 1), 127),
        ((1, 1, 6), (1, 0, 1), 191),
        ((1, 1, 6), (1, 1, 1), 255),
    ],
)
def test_worked_values_of_bitwise_quantization(bits, color, index):
    assert (processed(color, bits=bits).pixels == index).all()


@pytest.mark.parametrize("shading", ["flat", "color", "normal"])
def test_a_color_on_the_boundary_of_two_steps_does_not_speckle(shading):
    scene = *lights(phigs.AmbientLight(1.0)), el.SetShading(shading), rectangle(colors=[(0.125, 0.375, 0.5)] * 4)
    frame = draw(*scene, device="6090", size=(96, 96), camera=phigs.Camera((1.5, 1.2, 3), (0.5, 0.5, 0.5)))
    assert np.unique(frame.pixels).tolist() == [0, 0b001_011_10]


def test_padding_fills_the_bits_above():
    color = (1, 0.3, 0)
    assert stored(processed(color, bits=(1, 2, 1), padding=0xF5)) == 0b0101_1_01_0
    assert stored(processed(color, bits=(1, 2, 1), padding=0xF5, device="5080")) == 0b101_1_01_0
    assert stored(processed(color, bits=(1, 2, 1), padding=0xF5, device="rs6000")) == 0b0101_0_01_1
    components = stored(processed(color, bits=(4, 6, 8), padding=0b0110, device="6090-epm"))
    assert components == [0b0110_1111, 0b10_010011, 0]


def test_the_rs6000_stores_blue_in_the_high_bits():
    station = swatches(bgr_cube(), device="rs6000")
    assert render(station).pixels[0].tolist() == list(range(256))
    station.load_color_cube()
    assert_row(render(station), bgr_cube())


def test_the_bgr_cube_in_the_rendering_table():
    station = swatches(range(256), device="rs6000", colors=dict.fromkeys(range(256), "black"))
    station.load_color_cube("rendering")
    assert render(station).pixels[0].tolist() == list(range(256))
    station.load_color_cube("rendering", color=(1, 0.5, 0))
    np.testing.assert_allclose(list(station.colors.values()), np.multiply(bgr_cube(), (1, 0.5, 0)))


@pytest.mark.parametrize("device", ["5080", "6090", "6090-epm", "rs6000"])
def test_direct_color_is_scrambled_until_the_remedy_is_applied(device):
    colors = [(1, 4 / 7, 1 / 3), (0, 2 / 7, 1)]
    station = swatches(colors, device=device)
    assert render(station).rgb[0, 0].tolist() == [255, 255, 255]
    assert_row(render(station.copy(direct_color=True)), colors)
    station.load_color_cube()
    np.testing.assert_array_equal(render(station).rgb, render(swatches(colors, device=device, direct_color=True)).rgb)


def test_dircolor_is_a_linear_ramp_in_each_component():
    assert_row(render(swatches(range(256), device="6090-epm", direct_color=True)), [(k / 255,) * 3 for k in range(256)])


def test_each_component_looks_up_its_own_display_entry():
    table = {10: (0.2, 0, 0), 20: (1, 0.4, 1), 30: (0, 0, 0.6)}
    frame = draw(el.SetInteriorColor("#0a141e"), rectangle(), device="6090-epm", display_colors=table)
    assert stored(frame) == [10, 20, 30]
    assert_shows(frame, (0.2, 0.4, 0.6))


def test_an_index_goes_through_both_tables():
    tables = {"colors": {200: (0, 0, 1)}, "display_colors": {3: "#336699"}}
    frame = draw(el.SetInteriorColor(200), rectangle(), device="6090", **tables)
    assert stored(frame) == 3
    assert_shows(frame, (0.2, 0.4, 0.6))


@pytest.mark.parametrize("depth", [3, 4])
def test_gddm_shows_the_closest_of_its_fixed_colors(depth):
    colors = np.random.default_rng(depth).uniform(0, 1, (200, 3))
    station = swatches([*colors, 2], device="gddm", depth=depth, colors={2: (0.1, 0.1, 0.95)})
    frame = render(station)
    assert len({*map(tuple, frame.palette)}) == 2**depth
    distances = np.linalg.norm(colors[:, None] - frame.palette / 255, axis=2)
    assert frame.pixels[0].tolist() == [*distances.argmin(axis=1), 4]
    with pytest.raises(phigs.InvalidValueError, match="cannot be changed"):
        station.display_colors[2] = "navy"


def test_gddm_has_no_bitwise_quantization():
    assert stored(processed((1, 0, 0), bits=(1, 1, 1), device="gddm")) == 2
    with pytest.raises(phigs.InvalidValueError, match="no BITWISE"):
        workstation(device="gddm", color_processing={1: ColorProcessing()})


def test_workstation_dependent_quantization_searches_the_display_table():
    assert stored(processed((0.9, 0.1, 0.8), bits=None)) == 6


def test_bits_that_do_not_fit_are_refused():
    with pytest.raises(phigs.PhigsError, match=r"\(3, 3, 2\) do not fit the 7 planes"):
        processed("red", bits=(3, 3, 2), device="5080")


def test_entry_0_is_fixed_and_stands_in_for_missing_entries():
    station = workstation(el.SetColorProcessingIndex(7), el.SetInteriorColor("red"), rectangle(), device="6090")
    assert stored(render(station)) == 0b111_000_00
    station.color_processing[7] = ColorProcessing(bits=(1, 0, 0))
    assert stored(render(station)) == 1
    for change in (
        lambda: el.SetColorProcessingRepresentation(0, ColorProcessing()),
        lambda: station.color_processing.update({0: ColorProcessing()}),
        lambda: station.color_processing.pop(0),
    ):
        with pytest.raises(phigs.InvalidValueError, match="entry 0 cannot be changed"):
            change()


def test_dithering_keeps_the_mean_color():
    color, dithered = np.array([0.35, 0.62, 0.5]), {1: ColorProcessing(dither=True)}
    scene = el.SetColorProcessingIndex(1), el.SetInteriorColor(color), rectangle()
    frame = draw(*scene, device="6090", direct_color=True, color_processing=dithered)
    assert abs(frame.rgb.mean(axis=(0, 1)) / 255 - color).max() < 0.015
    assert (abs(frame.rgb / 255 - color) < (1 / 7, 1 / 7, 1 / 3)).all()


def test_dithering_leaves_the_colors_of_the_cube_alone():
    dithered = {1: ColorProcessing(dither=True)}
    frame = render(swatches(range(256), el.SetColorProcessingIndex(1), device="6090", color_processing=dithered))
    assert frame.pixels[0].tolist() == list(range(256))


@pytest.mark.parametrize("shading", ["flat", "color", "normal"])
def test_rgb_b_only_lights_and_cues_blue_alone(shading):
    scene = (
        *lights(phigs.AmbientLight(0.5)),
        el.SetShading(shading),
        el.DoDepthCue(color="white"),
        el.DoDepthCueSwitch(True),
    )
    options = {"device": "truecolor", "bits": None, "z": 0.8}
    assert_shows(processed((0.2, 0.4, 1), *scene, model="rgb_b_only", **options), (0.2, 0.4, 0.6))
    assert_shows(processed((0.2, 0.4, 1), *scene, model="rgb_normal", **options), (0.28, 0.36, 0.6))


@pytest.mark.parametrize(("red", "index"), [(0, 25), (1, 153)])
def test_a_depth_cued_color_stays_in_its_half_of_the_table(red, index):
    frame = processed((red, 0.5, 0.25), el.DoDepthCueSwitch(True), z=0.8, model="rgb_b_only", bits=(1, 0, 7))
    assert stored(frame) == index


def test_a_single_ramp_over_the_whole_table():
    grays = [(k / 255,) * 3 for k in range(256)]
    station = swatches(grays, el.SetColorProcessingIndex(1), device="6090")
    station.color_processing[1] = ColorProcessing(bits=(8, 0, 0))
    station.load_color_ramp((1, 0.6, 0.2))
    assert_row(render(station), np.multiply(grays, (1, 0.6, 0.2)))


@pytest.mark.parametrize(
    ("model", "bits", "menu", "selectors"),
    [
        ("rgb_normal", (8, 0, 0), 20, [(1, 1, 1)]),
        ("rgb_b_only", (1, 0, 7), 10, [(0, 1, 1), (1, 1, 1)]),
        ("rgb_b_only", (1, 1, 6), 5, [(0, 0, 1), (0, 1, 1), (1, 0, 1), (1, 1, 1)]),
    ],
)
def test_shaded_ramps_keep_clear_of_the_menu_colors(model, bits, menu, selectors):
    length = 256 // len(selectors)
    lighting = (
        *lights(phigs.AmbientLight(1.0), phigs.DirectionalLight(1.0, (-1, 0, -0.3))),
        el.SetSurfaceProperties(0.1),
    )
    ball = el.SetLocalTransform(phigs.translate(0.5, 0.5, 0.5)), phigs.shapes.sphere(0.45)
    entry = {1: ColorProcessing(model, bits)}
    for start, selector in zip(range(0, 256, length), selectors, strict=True):
        menu_item = el.SetInteriorColor(start + menu - 1), rectangle(0, 0.1, 0, 0.1)
        shaded = el.SetColorProcessingIndex(1), el.SetInteriorColor(selector), *lighting, *ball
        values = np.unique(draw(*menu_item, *shaded, device="6090", color_processing=entry).pixels).tolist()
        assert values[:3] == [0, start + menu - 1, start + length // 10]
        assert values[-1] == start + length - 1


@pytest.mark.parametrize(
    ("device", "frame_buffer", "depth", "order", "entries", "modifiable"),
    [
        ("gddm", "indexed", 4, "rgb", 16, False),
        ("5080", "indexed", 7, "rgb", 128, True),
        ("6090", "indexed", 8, "rgb", 256, True),
        ("6090-epm", "component", 8, "rgb", 256, True),
        ("rs6000", "indexed", 8, "bgr", 256, True),
    ],
)
def test_facilities(device, frame_buffer, depth, order, entries, modifiable):
    found = phigs.facilities(device)
    assert found == workstation(device=device).facilities
    assert (found.frame_buffer, found.depth, found.color_order) == (frame_buffer, depth, order)
    assert (found.display_table_size, found.display_table_modifiable) == (entries, modifiable)
    assert ("bitwise" in found.quantization_methods) == (device != "gddm")


@pytest.mark.parametrize(("device", "depth"), [("5080", 8), ("gddm", 2), ("6090", 7), ("gddm", 4.0), ("3279", None)])
def test_a_device_that_never_was_is_refused(device, depth):
    with pytest.raises(phigs.InvalidValueError):
        phigs.facilities(device, depth)


@pytest.mark.parametrize("device", ["indexed", "gddm", "5080", "6090", "rs6000", "6090-epm"])
def test_an_indexed_frame_saves_as_a_palette_png(device, tmp_path):
    frame = draw(rectangle(colors=["red", "lime", "blue", "black"]), device=device, direct_color=True)
    frame.save(tmp_path / "frame.png")
    with Image.open(tmp_path / "frame.png") as image:
        np.testing.assert_array_equal(image.convert("RGB"), frame.rgb)
        assert image.mode == ("RGB" if device == "6090-epm" else "P")
        if image.mode == "P":
            np.testing.assert_array_equal(image, frame.pixels)
            assert image.getpalette() == frame.palette.ravel().tolist()
