"""The lighting and shading of XGL and PHIGS PLUS."""

import math

import numpy as np
import pytest

import phigs
from phigs import elements as el
from tests.phigs.manuals import model
from tests.phigs.manuals.replay import assert_shows, back_rectangle, draw, lights, render, stored, swatches
from tests.scenes import covered, pixel_centers, rectangle, workstation

RED, GREEN, BLUE, BLACK = (1, 0, 0), (0, 1, 0), (0, 0, 1), (0, 0, 0)
HEAD_ON = phigs.DirectionalLight(1.0, (0, 0, -1))

# The XGL guide's example, at the point (0, 1, 0) of a facet that faces the viewer.
EXAMPLE_LIGHTS = (
    phigs.AmbientLight(0.95),
    phigs.DirectionalLight(0.85, (-1.5, -1, 0.4)),
    phigs.PositionalLight(0.7, (-5, 3, 1)),
    phigs.SpotLight(0.2, (1, 15, 2), (-1, -15, -2), 4, math.pi / 20),
)
EXAMPLE_FACET = el.SetShading("flat"), el.Polygon([(0, 1, 0), (0, 1, 3), (3, 1, 0)])
ABOVE = phigs.Camera((0.7, 5, 0.7), (0.7, 1, 0.7), up=(0, 0, -1), projection="parallel")
WORKED = {(1,): 0.28500, (2,): 0.33409, (3,): 0.18029, (4,): 0.19454, (1, 2, 3): 0.79937, (1, 2, 3, 4): 0.99392}


def example(on, color, **settings):
    material = el.SetInteriorColor(color), el.SetSurfaceProperties(0.3, 0.7, 0.3, color, 5)
    table = dict(enumerate(EXAMPLE_LIGHTS, 1))
    return workstation(el.SetLightSourceState(on), *material, *EXAMPLE_FACET, camera=ABOVE, lights=table, **settings)


def on_ramps(*elements, **settings):
    """A frame of the indexed device, with a gray ramp at 0 and a cyan one at 64."""
    indexed = workstation(*elements, device="indexed", **settings)
    indexed.load_color_ramp("white", 0, 64)
    indexed.load_color_ramp("cyan", 64, 64)
    return render(indexed)


@pytest.mark.parametrize(("on", "level"), WORKED.items())
def test_worked_values(on, level):
    assert_shows(render(example(on, "white")), level)


@pytest.mark.parametrize(("on", "level"), WORKED.items())
def test_the_scalar_model_gives_the_worked_values(on, level):
    up, properties = np.array([0, 1, 0]), el.SetSurfaceProperties(0.3, 0.7, 0.3, (1, 1, 1), 5)
    lit = model.phigs_plus(up, up, up, (1, 1, 1), properties, [EXAMPLE_LIGHTS[index - 1] for index in on])
    assert lit.color == pytest.approx(level, abs=5e-6)


@pytest.mark.parametrize(("on", "index"), [((1, 2, 3), 114), ((1, 2, 3, 4), 126)])
def test_worked_values_on_a_ramp(on, index):
    indexed = example(on, 127, device="indexed")
    indexed.load_color_ramp("cyan", 64, 64)
    frame = render(indexed)
    assert stored(frame) == index
    assert_shows(frame, (0, (index - 64) / 63, (index - 64) / 63))


def test_with_no_light_on_a_surface_keeps_its_color():
    defined = el.SetLightSourceRepresentation(1, phigs.AmbientLight(0.1))
    assert_shows(draw(defined, el.SetInteriorColor((0.2, 0.4, 0.6)), rectangle()), (0.2, 0.4, 0.6))


def test_any_number_of_lights_each_with_a_switch():
    many = lights(*[phigs.DirectionalLight(0.004, (0, 0, -1))] * 200)
    assert_shows(draw(*many, rectangle()), 0.8)
    assert_shows(draw(*many, el.SetLightSourceState(off=range(1, 151)), rectangle()), 0.2)


def test_the_sum_is_clamped_before_it_is_interpolated():
    normals = [(0, 0, 1), (0, 0, -1), (0, 0, -1), (0, 0, 1)]
    frame = draw(*lights(phigs.DirectionalLight(3.0, (0, 0, -1))), rectangle(normals=normals))
    np.testing.assert_allclose(frame.rgb[..., 0], 255 * (1 - pixel_centers(32)[0]), atol=0.6)


def test_lights_stay_in_the_world_when_the_model_turns():
    turn = el.SetLocalTransform(phigs.translate(0.5, 0.5, 0.5) @ phigs.rotate(math.pi / 4, "y"))
    assert_shows(draw(turn, *lights(HEAD_ON), rectangle(-0.5, 0.5, -0.5, 0.5, z=0)), math.sqrt(0.5))


def test_a_spot_ends_at_its_spread():
    spot = phigs.SpotLight(1.0, (0.5, 0.5, 1.5), (0, 0, -1), 0, math.atan(0.3))
    x, y = pixel_centers(32)
    frame = draw(*lights(spot), el.SetShading("normal"), rectangle())
    np.testing.assert_array_equal(covered(frame), np.hypot(x - 0.5, y - 0.5) < 0.3)


@pytest.mark.parametrize(("exponent", "level"), [(0, 1), (0.5, 0), (2, 0)])
def test_behind_a_very_wide_spot_the_cosine_counts_as_zero(exponent, level):
    spot = phigs.SpotLight(1.0, (0.5, 0.5, 99), (0, 1, 1), exponent, math.pi)
    assert_shows(draw(*lights(spot), rectangle()), level)


def test_no_highlight_where_the_light_is_behind():
    grazing = phigs.DirectionalLight(1.0, (1, 0, 0.8))
    shiny = el.SetSurfaceProperties(specular=1, exponent=0)
    assert_shows(draw(*lights(grazing), shiny, rectangle()), 0)


def test_phigs_plus_lights_leave_lines_and_markers_alone():
    line = el.Polyline([(0, 0.49, 0.5), (1, 0.49, 0.5)], normals=[(0, 0, 1)] * 2)
    assert_shows(draw(*lights(phigs.AmbientLight(0.2)), line), 1)
    assert_shows(draw(*lights(phigs.AmbientLight(0.2)), el.Polymarker([(0.51, 0.49, 0.5)])), 1)


@pytest.mark.parametrize("illumination", ["none", "interpolated", "facet", "vertex", "pixel"])
@pytest.mark.parametrize("side", ["front", "back"])
def test_illumination_types(illumination, side):
    """From left to right the normal swings from one side of the light to the other, and red turns to green."""
    points = np.array([(0, 0, 0.5), (1, 0, 0.5), (1, 1, 0.5), (0, 1, 0.5)])
    normals = np.array([(-0.8, 0, 0.6), (0.8, 0, 0.6), (0.8, 0, 0.6), (-0.8, 0, 0.6)])
    colors = np.array([RED, GREEN, GREEN, RED], float)
    if side == "front":
        elements = el.SetIllumination(illumination), el.Polygon(points, normals, colors)
    else:
        turned = el.Polygon(*(rows[[0, 3, 2, 1]] for rows in (points, -normals, colors)))
        elements = el.SetFaceDistinguishing(True), el.SetBackIllumination(illumination), turned
    frame = draw(*lights(phigs.DirectionalLight(0.5, (0, 0, -1))), *elements)

    x = pixel_centers(32)[0][..., None]
    blend = (1 - x) * RED + x * GREEN
    expected = {
        "none": np.ones_like(x) * RED,
        "interpolated": blend,
        "facet": np.ones_like(x) * RED * 0.5,
        "vertex": blend * 0.5 * 0.6,
        "pixel": blend * 0.5 * 0.6 / np.hypot(1.6 * x - 0.8, 0.6),
    }
    np.testing.assert_allclose(frame.rgb, 255 * expected[illumination], atol=0.6)


@pytest.mark.parametrize("switches", list(np.ndindex(2, 2, 2)))
def test_reflection_components_switch_one_by_one(switches):
    """The ambient term is red, the diffuse green and the specular blue."""
    scene = (
        *lights(phigs.AmbientLight(RED), phigs.DirectionalLight((0, 1, 1), (0, 0, -1))),
        el.SetInteriorColor((1, 1, 0)),
        el.SetSurfaceProperties(0.2, 0.4, 0.6, BLUE),
    )
    expected = np.multiply(switches, (0.2, 0.4, 0.6))
    assert_shows(draw(*scene, el.SetReflectionComponents(*switches), rectangle()), expected)
    back = el.SetFaceDistinguishing(True), el.SetBackReflectionComponents(*switches)
    assert_shows(draw(*scene, *back, back_rectangle()), expected)
    assert_shows(draw(*scene, *back, rectangle()), (0.2, 0.4, 0.6))


TWO_COLORS = el.SetInteriorColor(RED), el.SetBackInteriorColor(BLUE), el.SetBackSurfaceProperties(diffuse=0.4)


def test_back_attributes_apply_only_to_distinguished_back_faces():
    scene = *lights(HEAD_ON, phigs.AmbientLight(0.2)), *TWO_COLORS
    assert_shows(draw(*scene, back_rectangle()), (0.2, 0, 0))
    assert_shows(draw(*scene, el.SetFaceDistinguishing(True), back_rectangle()), (0, 0, 0.6))
    assert_shows(draw(*scene, el.SetFaceDistinguishing(True), rectangle()), RED)


def test_a_back_attribute_that_was_never_set_follows_the_front():
    scene = *lights(HEAD_ON), el.SetInteriorColor(GREEN), el.SetSurfaceProperties(diffuse=0.6)
    assert_shows(draw(el.SetFaceDistinguishing(True), *scene, back_rectangle()), (0, 0.6, 0))


@pytest.mark.parametrize("flip", [False, True])
@pytest.mark.parametrize(
    ("culled", "front", "back"), [("none", RED, BLUE), ("back", RED, BLACK), ("front", BLACK, BLUE)]
)
def test_culling_and_the_normal_flip(culled, front, back, flip):
    scene = *TWO_COLORS, el.SetFaceDistinguishing(True), el.SetFaceCulling(culled), el.SetNormalFlip(flip)
    assert_shows(draw(*scene, rectangle()), back if flip else front)
    assert_shows(draw(*scene, back_rectangle()), front if flip else back)


def test_the_normal_flip_reverses_given_normals_too():
    inside_out = back_rectangle(normals=[(0, 0.6, -0.8)] * 4)
    assert_shows(draw(*lights(HEAD_ON), inside_out), 0)
    assert_shows(draw(*lights(HEAD_ON), el.SetNormalFlip(True), inside_out), 0.8)


@pytest.mark.parametrize(
    ("when", "distinguished", "level"),
    [("distinguished", False, 0), ("distinguished", True, 1), ("always", False, 1), ("never", True, 0)],
)
def test_the_lighting_normal_flip(when, distinguished, level):
    scene = *lights(HEAD_ON), el.SetFaceDistinguishing(distinguished), el.SetLightingNormalFlip(when)
    assert_shows(draw(*scene, back_rectangle()), level)
    assert_shows(draw(*scene, rectangle()), 1)


@pytest.mark.parametrize(
    ("rule", "dent", "shown"),
    [
        ("area", 1, RED),
        ("area", 3, RED),
        ("first-points", 1, BLUE),
        ("first-points", 3, RED),
        ("last-points", 1, RED),
        ("last-points", 3, BLUE),
    ],
)
def test_the_geometric_normal_rule_decides_the_front(rule, dent, shown):
    """A counter-clockwise pentagon that is concave at point number `dent`."""
    points = np.roll([(0.5, 0.2, 0.5), (1, 0, 0.5), (1, 1, 0.5), (0, 1, 0.5), (0, 0, 0.5)], dent, axis=0)
    scene = *TWO_COLORS, el.SetFaceDistinguishing(True), el.SetGeometricNormal(rule)
    assert_shows(draw(*scene, el.Polygon(points)), shown)


def test_a_given_facet_normal_decides_the_front_and_the_lighting():
    scene = *lights(HEAD_ON), *TWO_COLORS, el.SetFaceCulling("back")
    assert_shows(draw(*scene, back_rectangle(normals=[(0, 0.6, 0.8)])), (0.8, 0, 0))


def test_a_mirrored_solid_keeps_its_outside():
    mirror = el.SetLocalTransform(phigs.translate(0.5, 0.5, 0.5) @ phigs.scale(-0.6, 0.6, 0.6))
    scene = *lights(HEAD_ON), *TWO_COLORS, el.SetFaceDistinguishing(True), mirror
    assert_shows(draw(*scene, el.SetFaceCulling("back"), phigs.shapes.box()), RED)


@pytest.mark.parametrize(
    ("source", "given", "shown"),
    [
        ("vertex", ("colors", "facet_colors"), BLUE),
        ("facet", ("colors", "facet_colors"), GREEN),
        ("attribute", ("colors", "facet_colors"), RED),
        ("vertex", ("facet_colors",), GREEN),
        ("facet", ("colors",), RED),
        ("vertex", (), RED),
    ],
)
def test_the_color_selector(source, given, shown):
    data = {name: {"colors": [BLUE] * 4, "facet_colors": [GREEN]}[name] for name in given}
    front, back = (el.Mesh(rectangle().points, [face], **data) for face in ((0, 1, 2, 3), (3, 2, 1, 0)))
    assert_shows(draw(el.SetInteriorColor(RED), el.SetColorSelector(source), front), shown)
    selector = el.SetFaceDistinguishing(True), el.SetColorSelector("attribute"), el.SetBackColorSelector(source)
    assert_shows(draw(el.SetInteriorColor(RED), *selector, back), shown)


@pytest.mark.parametrize("shading", ["flat", "color", "normal"])
@pytest.mark.parametrize(("start", "length"), [(0, 256), (64, 64), (7, 50), (250, 6)])
def test_full_light_leaves_every_index_of_a_ramp_as_it_is(start, length, shading):
    indexes = list(range(start, start + length))
    scene = *lights(phigs.AmbientLight(0.3), phigs.DirectionalLight(0.7, (0, 0, -1))), el.SetShading(shading)
    frame = render(swatches(indexes, *scene, device="indexed", ramps=[(start, length)]))
    assert frame.pixels[0].tolist() == indexes


def test_indexed_lighting_truncates_and_clamps_within_the_ramp():
    assert stored(on_ramps(*lights(phigs.AmbientLight(0.49)), el.SetInteriorColor(127), rectangle())) == 64 + 30
    assert stored(on_ramps(*lights(phigs.AmbientLight(9.0)), el.SetInteriorColor(40), rectangle())) == 63


def test_a_colored_light_counts_as_its_luminance():
    levels = [stored(on_ramps(*lights(phigs.AmbientLight(c)), el.SetInteriorColor(63), rectangle())) for c in np.eye(3)]
    assert levels == [int(63 * 0.30), int(63 * 0.59), int(63 * 0.11)]


@pytest.mark.parametrize(("specular_color", "index"), [(127, 64 + 31), (85, 64 + 10), (63, 64), ("white", 64)])
def test_a_highlight_needs_a_specular_index_in_the_same_ramp(specular_color, index):
    glossy = el.SetSurfaceProperties(0, 0, 0.5, specular_color)
    assert stored(on_ramps(*lights(HEAD_ON), glossy, el.SetInteriorColor(100), rectangle())) == index


def test_color_shading_interpolates_the_index():
    lit = *lights(HEAD_ON), el.SetInteriorColor(127), rectangle(normals=[(1, 0, 0), (0, 0, 1), (0, 0, 1), (1, 0, 0)])
    for elements in (lit, [rectangle(colors=[64, 127, 127, 64])]):
        assert abs(on_ramps(*elements).pixels - (64 + 63 * pixel_centers(32)[0])).max() < 1


def test_the_two_sides_may_be_in_different_ramps():
    scene = *lights(HEAD_ON), el.SetFaceDistinguishing(True), el.SetInteriorColor(63), el.SetBackInteriorColor(127)
    assert [stored(on_ramps(*scene, face)) for face in (rectangle(), back_rectangle())] == [63, 127]


def test_indexes_are_never_mixed_with_what_is_behind():
    triangle = el.Polygon([(0.1, 0.1), (0.9, 0.2), (0.4, 0.9)])
    assert np.unique(on_ramps(el.SetInteriorColor(127), triangle, antialias=True).pixels).tolist() == [0, 127]
    stippled = on_ramps(el.SetInteriorColor(127), el.SetSurfaceProperties(transparency=0.25), rectangle()).pixels
    assert ((stippled == 0).mean(), (stippled == 127).mean()) == (0.25, 0.75)


def test_a_ramp_need_not_be_linear():
    table = {10: "black", 11: "maroon", 12: "red", 13: "white"}
    scene = *lights(phigs.AmbientLight(0.7)), el.SetInteriorColor(13), rectangle()
    assert_shows(draw(*scene, device="indexed", display_colors=table, ramps=[(10, 4)]), RED)


def test_lighting_an_index_outside_every_ramp_is_an_error():
    with pytest.raises(phigs.PhigsError, match=r"element 4: color index 200 .* 0 to 63, 64 to 127"):
        on_ramps(*lights(HEAD_ON), el.SetInteriorColor(200), rectangle())
    assert stored(on_ramps(*lights(HEAD_ON), el.SetIllumination("none"), el.SetInteriorColor(200), rectangle())) == 200


@pytest.mark.parametrize("cube", [{}, {"start": 16, "levels": (5, 9, 5)}, {"start": 0, "levels": np.array([2, 2, 2])}])
def test_rgb_on_an_indexed_buffer_is_dithered_in_the_color_cube(cube):
    color, levels = np.array([0.9, 0.55, 0.3]), np.array(cube.get("levels", (6, 6, 6)))
    indexed = workstation(*lights(phigs.AmbientLight(0.8)), el.SetInteriorColor(color), rectangle(), device="indexed")
    if cube:
        indexed.load_color_cube(**cube)
    frame = render(indexed)
    steps = np.stack(np.unravel_index(frame.pixels - cube.get("start", 40), levels), axis=-1)
    assert abs(steps - 0.8 * color * (levels - 1)).max() < 1
    assert (abs(frame.rgb.mean(axis=(0, 1)) / 255 - 0.8 * color) < 1 / (16 * (levels - 1))).all()


def test_dithering_in_the_cube_can_be_turned_off():
    plain = {1: phigs.ColorProcessing(bits=None)}
    scene = el.SetColorProcessingIndex(1), el.SetInteriorColor((0.75, 0.45, 0.05)), rectangle()
    assert (draw(*scene, device="indexed", color_processing=plain).rgb == (204, 102, 0)).all()


def test_with_the_cube_overwritten_a_direct_color_takes_the_nearest_entry():
    assert (on_ramps(el.SetInteriorColor((0, 2 / 3, 2 / 3)), rectangle()).pixels == 64 + 42).all()
