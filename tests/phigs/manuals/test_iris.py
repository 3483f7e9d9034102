"""IRIS GL's `lmdef` and `lmbind`."""

import math

import numpy as np
import pytest

import phigs
from phigs import elements as el
from phigs.elements import LmBind, LmDef
from tests.phigs.manuals.replay import assert_shows, back_rectangle, draw, lights, stored
from tests.scenes import covered, pixel_centers, rectangle

DEFAULTS = (
    *(LmDef(deftype, 1) for deftype in ("material", "light", "lmodel")),
    *(LmBind(target, 1) for target in ("material", "light0", "lmodel")),
)
DEFAULT_LEVEL = 0.2 * 0.2 + 0.8
NO_AMBIENT = *DEFAULTS, LmDef("lmodel", 1, ambient=(0, 0, 0)), LmDef("material", 1, diffuse=(1, 1, 1))
FLAT = el.SetShading("flat")  # so the point that is lit is the rectangle's corner, (0, 0, 0.5)
GLOSSY = LmDef("material", 1, diffuse=(0, 0, 0), specular=(1, 1, 1), shininess=2)
SLANTED = LmDef("light", 1, position=(0.6, 0, 0.8, 0))


def material(**properties):
    return LmDef("material", 1, **properties)


def light(**properties):
    return LmDef("light", 1, **properties)


def lmodel(**properties):
    return LmDef("lmodel", 1, **properties)


@pytest.mark.parametrize(
    ("changes", "level"),
    [
        ([], DEFAULT_LEVEL),
        ([LmBind("light0", 0)], 0.2 * 0.2),
        ([LmBind("light0", 0), material(ambient=(1, 1, 1))], 0.2),
        ([LmBind("light0", 0), lmodel(ambient=(1, 1, 1))], 0.2),
        ([material(shininess=10)], DEFAULT_LEVEL),
        ([material(specular=(1, 1, 1))], DEFAULT_LEVEL),
        ([light(position=(0, 0, 50, 1))], DEFAULT_LEVEL),
        ([light(position=(0, 0, 50, 1), spotdirection=(0, 0, 1))], DEFAULT_LEVEL),
        ([light(position=(0, 0, 50, 1), spotlight=(100, 1))], DEFAULT_LEVEL),
    ],
    ids=[
        "all",
        "no emission",
        "scene ambient",
        "material ambient",
        "no specular",
        "no shininess",
        "no attenuation",
        "no spot",
        "spot direction",
    ],
)
def test_default_values(changes, level):
    assert_shows(draw(*DEFAULTS, *changes, FLAT, el.SetInteriorColor("red"), rectangle(), background="blue"), level)


def test_each_term_of_the_equation():
    terms = material(emission=(0.1, 0, 0), ambient=(0.5, 0.5, 0), diffuse=(0, 0, 0.5))
    sources = lmodel(ambient=(0.2, 0, 1)), light(ambient=(0, 0.8, 1), lcolor=(1, 1, 0.5)), SLANTED
    assert_shows(draw(*DEFAULTS, terms, *sources, rectangle()), (0.1 + 0.5 * 0.2, 0.5 * 0.8, 0.5 * 0.5 * 0.8))


@pytest.mark.parametrize("target", ["material", "lmodel"])
@pytest.mark.parametrize("index", [0, 99], ids=["reserved", "undefined"])
def test_without_a_material_or_a_model_lighting_is_off(target, index):
    assert_shows(draw(*DEFAULTS, LmBind(target, index), el.SetInteriorColor("red"), rectangle()), (1, 0, 0))


def test_while_it_is_on_it_takes_the_place_of_phigs_plus_lights():
    other = lights(phigs.AmbientLight(0.4))
    assert_shows(draw(*other, *DEFAULTS, rectangle()), DEFAULT_LEVEL)
    assert_shows(draw(*other, *DEFAULTS, LmBind("material", 0), rectangle()), 0.4)


def test_the_three_tables_are_separate_and_reach_65535():
    definitions = (
        LmDef("material", 65535, ambient=(1, 1, 1), diffuse=(0, 0, 0)),
        LmDef("light", 65535, ambient=(0, 0.4, 0)),
        LmDef("lmodel", 65535, ambient=(0, 0, 0.6)),
    )
    bindings = [LmBind(target, 65535) for target in ("material", "light7", "lmodel")]
    assert_shows(draw(*definitions, *bindings, rectangle()), (0, 0.4, 0.6))


def test_one_definition_can_be_bound_to_many_lights():
    more = [LmBind(f"light{number}", 1) for number in range(1, 12)]
    assert_shows(draw(*NO_AMBIENT, light(lcolor=(0.05, 0.05, 0.05)), *more, rectangle()), 0.6)


def test_a_change_is_incremental_and_takes_effect_at_once():
    first, second = material(diffuse=(0.4, 0, 0)), material(emission=(0, 0.2, 0))
    thirds = [rectangle(k / 3, (k + 1) / 3) for k in range(3)]
    frame = draw(*NO_AMBIENT, first, thirds[0], second, thirds[1], light(lcolor=(0.5, 1, 1)), thirds[2])
    for column, color in zip((4, 16, 28), [(0.4, 0, 0), (0.4, 0.2, 0), (0.2, 0.2, 0)], strict=True):
        assert_shows(frame, color, column)


def test_a_definition_ends_with_its_structure():
    child = [material(diffuse=(1, 0, 0)), rectangle(0, 0.5)]
    frame = draw(*NO_AMBIENT, el.ExecuteStructure(1), rectangle(0.5, 1), structures={1: child})
    assert_shows(frame, (1, 0, 0), column=8)
    assert_shows(frame, 1, column=24)


def test_a_workstation_can_hold_the_definitions():
    assert_shows(draw(rectangle(), initial_attributes=DEFAULTS), DEFAULT_LEVEL)


@pytest.mark.parametrize(
    ("change", "color"),
    [
        (LmDef("material", 1, ["LMNULL"]), DEFAULT_LEVEL),
        (LmDef("material", 1, [0.0]), DEFAULT_LEVEL),
        (material(reset=True), DEFAULT_LEVEL),
        (LmDef("material", 1, ["LMNULL", "DIFFUSE", 0, 0.5, 0, "LMNULL"]), (0.04, 0.54, 0.04)),
        (LmDef("material", 1, ["DIFFUSE", 0, 0.5, 0, "LMNULL"]), (1, 0.54, 0.04)),
        (LmDef("material", 1, []), (1, 0.84, 0.84)),
    ],
)
def test_only_a_leading_lmnull_resets(change, color):
    assert_shows(draw(*DEFAULTS, material(emission=(1, 0, 0)), change, rectangle()), color)


@pytest.mark.parametrize(
    ("deftype", "properties"),
    [
        ("DEFMATERIAL", ["EMISSION", 0.2, 0, 0, "DIFFUSE", 0, 0.4, 0, "SPECULAR", 0, 0, 0.6, "SHININESS", 3, "LMNULL"]),
        ("DEFMAT", ["EMISSI", 0.2, 0, 0, "DIFFUS", 0, 0.4, 0, "SPECUL", 0, 0, 0.6, "SHININ", 3]),
        (0, np.float32([1, 0.2, 0, 0, 3, 0, 0.4, 0, 4, 0, 0, 0.6, 5, 3, 0, 1, 1, 1, 1])),
    ],
    ids=["c", "fortran", "numbers"],
)
def test_token_arrays(deftype, properties):
    assert_shows(draw(*NO_AMBIENT, LmDef(deftype, 1, properties), rectangle()), (0.2, 0.4, 0.6))


def test_token_arrays_of_lights_and_models_equal_their_keywords():
    keywords = (
        light(lcolor=(1, 0.5, 0), position=(0.5, 0.5, 2, 1), spotdirection=(0.1, 0, -1), spotlight=(8, 15)),
        lmodel(ambient=(0, 0, 1), localviewer=True, attenuation=(0.5, 0.5), twoside=True),
    )
    tokens = (
        LmDef("DEFLIG", 1, ["LCOLOR", 1, 0.5, 0, "POSITI", 0.5, 0.5, 2, 1, 103, 0.1, 0, -1, "SPOTLIGHT", 8, 15, 0]),
        LmDef(200, 1, ["AMBIEN", 0, 0, 1, "LOCALV", 1.0, "ATTENUATION", 0.5, 0.5, 204, 1.0, "LMNULL"]),
    )
    scene = *DEFAULTS, GLOSSY, el.SetShading("normal")
    camera = phigs.Camera((0.5, 0.5, 2.5), (0.5, 0.5, 0.5))
    one, other = (draw(*scene, *changes, back_rectangle(), camera=camera).rgb for changes in (keywords, tokens))
    np.testing.assert_array_equal(one, other)
    assert one[..., 0].max() > 100
    assert [LmBind(target, 1) for target in ("BACKMA", 1001, 1103)] == [
        *[LmBind("backmaterial", 1)] * 2,
        LmBind("light3", 1),
    ]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: LmDef("material", 0), "entry 0 cannot be changed"),
        (lambda: LmDef("light", 65536), "at most 65535"),
        (lambda: LmDef("texture", 1), "deftype must be one of"),
        (lambda: material(lcolor=(1, 1, 1)), "'lcolor' is not a property of a material"),
        (lambda: LmDef("light", 1, ["SHININESS", 3]), "'shininess' is not a property of a light"),
        (lambda: LmDef("material", 1, [55, 1]), "55.* is not a property"),
        (lambda: LmDef("material", 1, ["DIFFUSE", 1, 1]), "diffuse needs 3 values"),
        (lambda: LmDef("material", 1, ["DIFFUSE", 1, 1, "LMNULL"]), "diffuse must be a finite number"),
        (lambda: material(diffuse=(2, 0, 0)), "from 0 to 1"),
        (lambda: material(shininess=129), "from 0 to 128"),
        (lambda: material(alpha=-0.1), "from 0 to 1"),
        (lambda: light(spotdirection=(0, 0, 0)), "not zero"),
        (lambda: LmBind("light", 1), "'light0'"),
    ],
)
def test_bad_definitions_are_refused(make, message):
    with pytest.raises(phigs.InvalidValueError, match=message):
        make()


def test_the_highlight_follows_the_reflected_ray_or_the_half_angle():
    assert_shows(draw(*NO_AMBIENT, GLOSSY, SLANTED, rectangle()), 0.8**2)
    assert_shows(draw(*NO_AMBIENT, GLOSSY, SLANTED, lmodel(half_angle=True), rectangle()), (1 + 0.8) / 2)
    assert_shows(draw(*NO_AMBIENT, GLOSSY, material(shininess=0.5), SLANTED, rectangle()), math.sqrt(0.8))


@pytest.mark.parametrize("projection", ["parallel", "perspective"])
def test_the_viewer_is_distant_unless_it_is_local(projection):
    camera = phigs.Camera((0.75, 0, 1.5), (0.75, 0, 0.5), projection=projection)
    scene = *NO_AMBIENT, GLOSSY, FLAT
    surface = el.Polygon([(0, 0, 0.5), (2, -1, 0.5), (2, 1, 0.5)])
    assert_shows(draw(*scene, surface, camera=camera), 1)
    assert_shows(draw(*scene, lmodel(localviewer=True), surface, camera=camera), 0.8**2)


@pytest.mark.parametrize(
    ("position", "attenuation", "level"),
    [
        ((0, 0, 4.5, 1), (1, 1), 0.2),
        ((0, 0, 9, 2), (0.5, 0.5), 0.4),
        ((0, 0, 4.5, 1), (0.1, 0.1), 1),
        ((0, 0, 4.5, 1), (0, 0), 1),
        ((0, 0, 4.5, 0), (5, 5), 1),
    ],
)
def test_attenuation_dims_local_lights_and_never_brightens_them(position, attenuation, level):
    lamp = light(position=position, lcolor=(0.5, 0, 0), ambient=(0, 1, 0)), lmodel(attenuation=attenuation)
    assert_shows(draw(*NO_AMBIENT, *lamp, FLAT, rectangle()), (0.5 * level, 0.2 * level, 0))


def test_a_spot_has_its_spread_in_degrees():
    spot = light(position=(0.5, 0.5, 1.5, 1), spotdirection=(0, 0, -7), spotlight=(3, 20))
    frame = draw(*NO_AMBIENT, spot, el.SetShading("normal"), rectangle())
    angles = np.arctan(np.hypot(*np.subtract(pixel_centers(32), 0.5)))
    np.testing.assert_allclose(frame.rgb[..., 0], 255 * np.cos(angles) ** 4 * (angles < math.radians(20)), atol=0.6)


def test_a_distant_light_has_no_spot():
    assert_shows(draw(*NO_AMBIENT, light(spotdirection=(1, 0, 0), spotlight=(3, 20)), rectangle()), 1)


def test_a_light_keeps_the_transform_that_it_was_bound_under():
    turned = (
        el.SetLocalTransform(phigs.rotate(math.acos(0.6), "y")),
        LmBind("light0", 1),
        el.SetLocalTransform(np.eye(4)),
    )
    assert_shows(draw(*NO_AMBIENT, *turned, rectangle()), 0.6)
    assert_shows(draw(*NO_AMBIENT, *turned, light(position=(-1, 0, 0, 0)), rectangle()), 0.8)


def test_each_instance_of_a_structure_carries_its_own_light():
    lamp = [LmBind("light0", 1), rectangle(0, 0.5)]
    shifted = el.SetLocalTransform(phigs.translate(0.5, 0))
    spot = light(position=(0.25, 0.5, 1, 1), spotlight=(0, 20)), el.SetShading("normal")
    lit = covered(
        draw(*NO_AMBIENT, *spot, el.ExecuteStructure(1), shifted, el.ExecuteStructure(1), structures={1: lamp})
    )
    assert lit.any()
    np.testing.assert_array_equal(lit[:, :16], lit[:, 16:])


def test_alpha_blends():
    glass = material(diffuse=(1, 0, 0), alpha=0.4)
    assert_shows(draw(*NO_AMBIENT, glass, rectangle(), background="blue"), (0.4, 0, 0.6))
    wall = material(diffuse=(0, 1, 0), alpha=1), rectangle(z=0.2)
    assert_shows(draw(*NO_AMBIENT, glass, rectangle(), *wall), (0.4, 0.6, 0))


BLUE_BACK = LmDef("material", 2, diffuse=(0, 0, 1), ambient=(0, 0, 0)), LmBind("backmaterial", 2)


@pytest.mark.parametrize(
    ("elements", "back"),
    [
        ([], 0.04),
        ([*BLUE_BACK], 0.04),
        ([el.SetFaceDistinguishing(True)], 0.04),
        ([lmodel(twoside=True)], DEFAULT_LEVEL),
        ([lmodel(twoside=True), *BLUE_BACK], (0, 0, 1)),
        ([lmodel(twoside=True), *BLUE_BACK, LmBind("backmaterial", 0)], DEFAULT_LEVEL),
    ],
)
def test_two_sided_lighting(elements, back):
    assert_shows(draw(*DEFAULTS, *elements, back_rectangle()), back)
    assert_shows(draw(*DEFAULTS, *elements, el.TriangleStrip(back_rectangle().points[[0, 1, 3, 2]])), back)
    assert_shows(draw(*DEFAULTS, *elements, rectangle()), DEFAULT_LEVEL)


def test_normals_against_the_winding_leave_both_sides_dark():
    scene = *DEFAULTS, lmodel(twoside=True)
    assert_shows(draw(*scene, rectangle(normals=[(0, 0, -1)] * 4)), 0.04)
    assert_shows(draw(*scene, back_rectangle(normals=[(0, 0, 1)] * 4)), 0.04)


@pytest.mark.parametrize(("normal", "level"), [((0, 0.6, 0.8), 0.04 + 0.8 * 0.8), ((0, 0, -1), 0.04), (None, 1)])
def test_lines_and_points_with_normals_are_lit_from_one_side(normal, level):
    scene = *DEFAULTS, lmodel(twoside=True), *BLUE_BACK
    line = el.Polyline([(0, 0.49, 0.5), (1, 0.49, 0.5)], normals=normal and [normal] * 2)
    point = el.Polymarker([(0.51, 0.49, 0.5)], normals=normal and [normal])
    assert_shows(draw(*scene, line), level)
    assert_shows(draw(*scene, point), level)


@pytest.mark.parametrize(("right", "level"), [((1, 0, 0), DEFAULT_LEVEL), ((-1, 0, 0), 0.04)])
def test_characters_are_lit_from_one_side(right, level):
    text = el.SetCharacterHeight(0.3), el.Text((0.5, 0.3, 0.5), "E", (right, (0, 1, 0)))
    frame = draw(*DEFAULTS, lmodel(twoside=True), *BLUE_BACK, *text)
    assert np.unique(frame.rgb).tolist() == [0, round(255 * level)]


@pytest.mark.parametrize(("lcolor", "index"), [((0, 0, 0), 0), ((0.8, 0.8, 0.8), 102), ((0.4, 0.4, 0.4), 51)])
def test_the_default_color_indexes(lcolor, index):
    assert stored(draw(*DEFAULTS, light(lcolor=lcolor), rectangle(), device="indexed", background=9)) == index
    assert stored(draw(*DEFAULTS, material(shininess=1), rectangle(), device="indexed")) == 255


@pytest.mark.parametrize(
    ("elements", "index"),
    [
        ([SLANTED], 16 + 0.8 * 100),
        ([SLANTED, material(emission=(1, 1, 1), diffuse=(0, 0, 0), alpha=0.2)], 16 + 0.8 * 100),
        ([SLANTED, material(shininess=2)], 16 + 0.8 * (1 - 0.64) * 100 + 0.64 * 200),
        ([light(lcolor=(0, 1, 0))], 16 + 0.59 * 100),
        ([LmBind("light1", 1), LmBind("light2", 1)], 216),
        ([LmBind("light0", 0)], 16),
    ],
)
def test_color_map_mode(elements, index):
    frame = draw(*DEFAULTS, material(colorindexes=(16, 116, 216)), *elements, rectangle(), device="indexed")
    assert stored(frame) == pytest.approx(index, abs=0.51)


def test_color_indexes_are_ignored_in_rgb_mode():
    scene = *DEFAULTS, material(colorindexes=(2, 2, 2)), el.SetInteriorColor(3), rectangle()
    assert_shows(draw(*scene), DEFAULT_LEVEL)
    dithered = draw(*scene, device="indexed", direct_color=True).rgb
    assert dithered.mean(axis=(0, 1)) == pytest.approx([255 * DEFAULT_LEVEL] * 3, abs=3)


def test_color_map_mode_is_depth_cued_on_a_ramp():
    scene = *DEFAULTS, material(colorindexes=(16, 116, 216)), el.DoDepthCueSwitch(True), rectangle(z=0.25)
    assert stored(draw(*scene, device="indexed", ramps=[(16, 201)])) == 41
    with pytest.raises(phigs.PhigsError, match="color index 16 cannot be depth cued"):
        draw(*scene, device="indexed")
