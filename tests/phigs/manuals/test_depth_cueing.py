"""Depth cueing in the words of Doré, XGL and PHIGS PLUS."""

import numpy as np
import pytest

import phigs
from phigs import elements as el
from tests.phigs.manuals.replay import assert_shows, draw, lights, stored
from tests.scenes import covered, pixel_centers, rectangle

ON, LINEAR = el.DoDepthCueSwitch(True), el.SetDepthCueMode("linear")
SCALED = el.SetDepthCueReferencePlanes(0.1, 0.3), el.SetDepthCueScaleFactors(0.3, 1.0), el.SetDepthCueMode("scaled")
ON_A_RAMP = {"device": "indexed", "ramps": [(64, 64), (128, 11)]}

# Both run from z = 0.25 at the left edge to 0.75 at the right.
SLOPE = el.Polygon([(0, 0, 0.25), (1, 0, 0.75), (1, 1, 0.75), (0, 1, 0.25)])
LINE = el.Polyline([(0, 0.49, 0.25), (1, 0.49, 0.75)])
SLOPE_DEPTH = 0.25 + 0.5 * pixel_centers(32)[0][16]


@pytest.mark.parametrize(
    "cue",
    [[ON], [el.DoDepthCue(), ON], [el.DoDepthCue(1.0, 0.0, 1.0, 0.0, "rgb", (0, 0, 0)), ON], [LINEAR]],
    ids=["initial", "no arguments", "the defaults", "xgl linear"],
)
def test_worked_value_of_the_default(cue):
    assert_shows(draw(*cue, el.SetInteriorColor((1, 0.5, 0)), rectangle(z=0.25)), (0.25, 0.125, 0))


@pytest.mark.parametrize(("z", "red"), [(0.5, 0.5), (0.95, 0.9), (0.8, 0.9), (0.2, 0.1), (0.05, 0.1)])
def test_worked_value_between_and_beyond_the_planes(z, red):
    arguments, surface = (0.8, 0.2, 0.9, 0.1), (el.SetInteriorColor("red"), rectangle(z=z))
    entry = phigs.DepthCue(*arguments, "blue")
    for frame in (
        draw(el.DoDepthCue(*arguments, "rgb", (0, 0, 1)), ON, *surface),
        draw(el.SetDepthCueRepresentation(3, entry), el.SetDepthCueIndex(3), *surface),
        draw(el.SetDepthCueIndex(3), *surface, depth_cues={3: entry}),
    ):
        assert_shows(frame, (red, 0, 1 - red))


@pytest.mark.parametrize(("z", "level"), [(0.95, 0.3), (0.8, 0.65), (0.5, 1.0)])
def test_worked_values_of_the_scaled_mode(z, level):
    assert_shows(draw(*SCALED, rectangle(z=z)), level)
    assert stored(draw(*SCALED, el.SetInteriorColor(127), rectangle(z=z), **ON_A_RAMP)) == round(64 + 63 * level)


def test_scaled_mode_starts_out_linear_and_linear_mode_ignores_the_planes():
    assert_shows(draw(el.SetDepthCueMode("scaled"), rectangle(z=0.4)), 0.4)
    assert_shows(draw(*SCALED, LINEAR, el.SetDepthCueColor("red"), rectangle(z=0.4)), (1, 0.4, 0.4))


@pytest.mark.parametrize(
    "elements",
    [
        [],
        [el.DoDepthCue()],
        [ON, el.DoDepthCueSwitch(False)],
        [LINEAR, el.SetDepthCueMode("off")],
        [ON, el.SetDepthCueIndex(0)],
        [el.SetDepthCueIndex(9)],
        [el.SetDepthCueRepresentation(1, phigs.DepthCue(enabled=False)), el.SetDepthCueIndex(1)],
    ],
)
def test_off(elements):
    assert_shows(draw(*elements, rectangle(z=0.25)), 1)


def test_object_by_object():
    child = [el.DoDepthCue(color=(1, 0, 0)), ON, rectangle(0, 0.5, z=0.4)]
    frame = draw(el.ExecuteStructure("cued"), rectangle(0.5, 1, z=0.4), structures={"cued": child})
    assert_shows(frame, (1, 0.4, 0.4), column=8)
    assert_shows(frame, 1, column=24)


@pytest.mark.parametrize(("model", "green"), [("hsv", (1 / 3, 1, 1)), ("hls", (1 / 3, 0.5, 1)), ("cmy", (1, 0, 1))])
def test_the_cue_color_is_in_its_own_color_model(model, green):
    scene = el.SetInteriorColor("black"), el.SetDirectColorModel("cieluv"), el.DoDepthCue(1, 0, 1, 0, model, green)
    assert_shows(draw(*scene, ON, rectangle(z=0.2)), (0, 0.8, 0))


def test_planes_that_coincide_make_a_step():
    row = draw(el.DoDepthCue(0.5, 0.5, 0.8, 0.2), ON, SLOPE).rgb[16, :, 0]
    assert row.tolist() == [51] * 16 + [204] * 16


@pytest.mark.parametrize(
    "make",
    [
        lambda: el.DoDepthCue(0.2, 0.8),
        lambda: phigs.DepthCue(0.2, 0.8),
        lambda: el.SetDepthCueReferencePlanes(0.8, 0.2),
        lambda: el.DoDepthCue(sfront=1.5),
        lambda: el.SetDepthCueScaleFactors(1, -0.1),
        lambda: el.SetDepthCueRepresentation(0, phigs.DepthCue()),
    ],
)
def test_bad_settings_are_refused(make):
    with pytest.raises(phigs.InvalidValueError):
        make()


def test_it_follows_lighting():
    assert_shows(
        draw(*lights(phigs.AmbientLight(0.5)), el.DoDepthCue(color="red"), ON, rectangle(z=0.4)), (0.8, 0.2, 0.2)
    )


def test_in_perspective_it_follows_npc_depth():
    camera = phigs.Camera((0.5, 0.5, 4), (0.5, 0.5, 0), near=2, far=8)
    assert_shows(draw(ON, rectangle(z=0), camera=camera), (1 / 4 - 1 / 8) / (1 / 2 - 1 / 8))


SQUARE = np.array([(0.2, 0.2, 0.4), (0.8, 0.2, 0.4), (0.8, 0.8, 0.4), (0.2, 0.8, 0.4)])
PRIMITIVES = {
    "polygon": [el.Polygon(SQUARE)],
    "hollow": [el.SetInteriorStyle("hollow"), el.Polygon(SQUARE)],
    "hatch": [el.SetInteriorStyle("hatch"), el.Polygon(SQUARE)],
    "pattern": [el.SetInteriorStyle("pattern"), el.Polygon(SQUARE)],
    "edges": [el.SetInteriorStyle("empty"), el.SetEdgeFlag(True), el.Polygon(SQUARE)],
    "polygon set": [el.PolygonSet([SQUARE])],
    "mesh": [el.Mesh(SQUARE, [(0, 1, 2)])],
    "indexed polygons": [el.IndexedPolygons(SQUARE, [(0, 1, 2, 3)])],
    "strip": [el.TriangleStrip(SQUARE[[0, 1, 3, 2]])],
    "quadrilaterals": [el.QuadrilateralMesh(SQUARE[[[0, 1], [3, 2]]])],
    "cells": [el.CellArray(SQUARE[[0, 1, 3]], [[127]])],
    "polyline": [el.Polyline(SQUARE)],
    "wide dashes": [el.SetLineWidth(3), el.SetLineType("dashed"), el.PolylineSet([SQUARE])],
    "markers": [el.Polymarker(SQUARE)],
    "text": [el.SetCharacterHeight(0.4), el.Text(SQUARE[0], "E")],
    "annotation": [el.SetAnnotationStyle("lead-line"), el.AnnotationText(SQUARE[0], "E", (0.3, 0.3))],
}


@pytest.mark.parametrize("primitive", PRIMITIVES.values(), ids=PRIMITIVES)
def test_every_primitive_is_cued(primitive):
    setters = el.SetInteriorColor, el.SetEdgeColor, el.SetLineColor, el.SetMarkerColor, el.SetTextColor
    scene = *(setter(127) for setter in setters), LINEAR, *primitive
    tables = {"colors": {127: "white"}, "patterns": {1: [[127]]}}
    assert np.unique(draw(*scene, **tables).rgb).tolist() == [0, 102]
    assert np.unique(draw(*scene, **tables, **ON_A_RAMP).pixels).tolist() == [0, 64 + 25]


@pytest.mark.parametrize(
    ("index", "z", "blended"), [(138, 0.26, 131), (138, 0.24, 130), (133, 0.4, 130), (64, 0.5, 64)]
)
def test_an_index_rounds_to_nearest_on_its_way_down_its_own_ramp(index, z, blended):
    scene = LINEAR, el.SetDepthCueColor(5), el.SetInteriorColor(index), rectangle(z=z)
    assert stored(draw(*scene, **ON_A_RAMP)) == blended


def test_a_lit_index_is_cued_too():
    scene = *lights(phigs.AmbientLight(0.8)), LINEAR, el.SetInteriorColor(138), rectangle(z=0.5)
    assert stored(draw(*scene, **ON_A_RAMP)) == 132


def test_cueing_an_index_outside_every_ramp_is_an_error():
    with pytest.raises(phigs.PhigsError, match=r"color index 3 cannot be depth cued.* 64 to 127, 128 to 138"):
        draw(LINEAR, el.SetLineColor(3), LINE, **ON_A_RAMP)


@pytest.mark.parametrize(
    ("elements", "interpolated"),
    [
        ([el.SetIllumination("none"), SLOPE], False),
        ([el.SetIllumination("facet"), SLOPE], False),
        ([el.SetIllumination("interpolated"), SLOPE], True),
        ([el.SetIllumination("vertex"), SLOPE], True),
        ([el.SetIllumination("pixel"), SLOPE], True),
        ([LINE], False),
        ([el.SetLineShading("flat"), LINE.replace(colors=["white"] * 2)], False),
        ([el.SetLineShading("color"), LINE.replace(colors=["white"] * 2)], True),
    ],
)
def test_the_interpolation_switch_matters_only_where_color_is_flat(elements, interpolated):
    for on in (True, False):
        frame = draw(LINEAR, el.SetDepthCueInterpolation(on), *elements)
        assert covered(frame)[16, 1:-1].all()
        expected = SLOPE_DEPTH[1:-1] if on or interpolated else 0.25
        np.testing.assert_allclose(frame.rgb[16, 1:-1, 0], 255 * expected, atol=0.6)
