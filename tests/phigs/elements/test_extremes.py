"""What holds for every primitive: on any device, at any scale or distance, and when it degenerates."""

import numpy as np
import pytest

import phigs
from phigs import elements as el
from tests.phigs.elements.figures import ACROSS, SQUARE
from tests.scenes import covered, draw, rectangle, workstation

EVERY_PRIMITIVE = [
    rectangle(z=0),
    el.PolygonSet([[(0, 0), (1, 0), (1, 1), (0, 1)], [(0.1, 0.1), (0.2, 0.1), (0.1, 0.2)]]),
    el.Mesh([(0, 0), (1, 0), (1, 1)], [(0, 1, 2)]),
    el.IndexedPolygons([(0, 0), (1, 0), (1, 1), (0, 1)], [(0, 1, 2, 3), (0, 1, 2)]),
    el.TriangleStrip([(0, 0), (1, 0), (1, 1)]),
    el.QuadrilateralMesh([[(0, 0), (1, 0)], [(0, 1), (1, 1)]]),
    el.CellArray([(0, 0), (1, 1)], [[[1.0, 1, 1]]]),
    ACROSS,
    el.PolylineSet([ACROSS.points]),
    el.Polymarker([(0.5, 0.5)]),
    el.Text((0.5, 0.5), "x"),
    el.AnnotationText((0.5, 0.5), "x"),
]
LEGIBLE = el.SetCharacterHeight(0.3), el.SetAnnotationHeight(0.3)


@pytest.mark.parametrize("primitive", EVERY_PRIMITIVE, ids=lambda primitive: type(primitive).__name__)
def test_every_primitive_is_depth_cued_quantized_and_replayed(primitive, tmp_path):
    cue = el.DoDepthCueSwitch(True), el.SetLocalTransform(phigs.translate(0, 0, 0.3))
    scene = workstation(*LEGIBLE, *cue, primitive, device="6090")
    phigs.save(tmp_path / "a.phigs", scene.store, scene)
    frame = phigs.load(tmp_path / "a.phigs").workstation.render()
    assert set(np.unique(frame.pixels)) - {0} == {0b010_010_01}
    assert np.array_equal(frame.pixels, scene.render().pixels)


@pytest.mark.parametrize("primitive", EVERY_PRIMITIVE, ids=lambda primitive: type(primitive).__name__)
@pytest.mark.parametrize("size", [1e-30, 1e30])
def test_every_primitive_is_the_same_when_tiny_or_huge(primitive, size):
    there = el.SetLocalTransform(phigs.scale(size)), el.SetViewIndex(1)
    frame = draw(*LEGIBLE, *there, primitive, views={1: phigs.View(phigs.scale(1 / size))})
    assert (covered(frame) != covered(draw(*LEGIBLE, primitive))).sum() <= 2


def test_a_lit_mesh_is_the_same_a_million_units_away():
    def picture(x):
        ball = phigs.shapes.sphere()
        lights = {1: phigs.PositionalLight("white", (x + 1, x + 1, 3))}
        look = el.SetLightSourceState([1]), el.SetShading("normal"), el.SetSurfaceProperties(specular=0.5)
        return draw(
            *look,
            ball.replace(vertices=ball.vertices + np.array([x, x, 0.0])),
            lights=lights,
            camera=phigs.Camera((x, x, 3), (x, x, 0)),
        )

    assert picture(0).rgb.max() == 255
    assert np.abs(picture(1e6).rgb.astype(int) - picture(0).rgb).max() <= 1


@pytest.mark.parametrize("style", ["solid", "hollow", "pattern"])
@pytest.mark.parametrize(
    "matrix", [np.zeros((4, 4)), phigs.scale(0), phigs.scale(1e308) @ phigs.translate(1, 1, 1), np.diag([1.0, 1, 1, 0])]
)
def test_a_degenerate_transform_leaves_the_rest_of_the_picture_alone(style, matrix):
    lit = el.SetLightSourceState([1]), el.SetInteriorStyle(style), el.SetEdgeFlag(True)
    broken = [
        el.SetLocalTransform(phigs.translate(5, 5) @ matrix),
        el.SetLocalTransform(matrix, "pre"),
        *lit,
        *EVERY_PRIMITIVE,
    ]
    frame = draw(rectangle(*SQUARE), el.ExecuteStructure(1), structures={1: broken}, lights={1: phigs.Headlight("red")})
    assert np.array_equal(frame.rgb, draw(rectangle(*SQUARE)).rgb)


@pytest.mark.parametrize(
    "nothing",
    [
        el.Polygon([(0.3, 0.3)] * 4),
        el.Polygon([(0, 0), (0.25, 0.25), (1, 1), (0.5, 0.5)]),
        el.Polygon([(-1e308, 2), (1e308, 2), (1e308, 1e308), (0, 3), (-1e308, 1e308)]),
        el.PolygonSet([]),
        el.PolygonSet([[(0.3, 0.3)] * 3] * 2),
        el.Mesh([], []),
        el.Mesh([(0, 0), (1, 1)], [(0, 1, 1)]),
        el.IndexedPolygons([], []),
        el.PolylineSet([]),
        el.Polymarker([]),
        el.Text((0.5, 0.5), ""),
        el.AnnotationText((0.5, 0.5), " "),
    ],
)
def test_degenerate_geometry_draws_nothing(nothing):
    lights = {1: phigs.AmbientLight("white")}
    assert not covered(draw(el.SetLightSourceState([1]), nothing, nothing, lights=lights)).any()
