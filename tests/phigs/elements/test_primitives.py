"""Each primitive and attribute, on its pixels. The raster is 32 pixels across the unit square."""

import numpy as np
import pytest

import phigs
from phigs import elements as el
from tests.phigs.elements.figures import ACROSS, MIDDLE, SQUARE
from tests.scenes import center, covered, draw, extent, pixel_centers, rectangle, workstation

RED, LIME, BLUE, WHITE, BLACK = (255, 0, 0), (0, 255, 0), (0, 0, 255), (255, 255, 255), (0, 0, 0)
BORDER = np.pad(np.pad(np.zeros((22, 22), bool), 1, constant_values=True), 4)


def colors_at(frame, *pixels):
    return [tuple(frame.rgb[y, x].tolist()) for x, y in pixels]


def test_the_later_primitive_wins_at_equal_depth_and_priority_orders_postings():
    colored = {name: [el.SetInteriorColor(name), rectangle()] for name in ("red", "blue")}
    scene = workstation(structures=colored)
    scene.post("red", 0.9)
    scene.post("blue", 0.1)
    assert center(scene.render()) == RED
    scene.post("blue", 0.9)
    assert center(scene.render()) == BLUE
    scene.unpost("blue")
    assert center(scene.render()) == RED


def test_a_child_inherits_and_nothing_leaks_back():
    child = [
        rectangle(0, 0.25),
        el.SetInteriorColor("blue"),
        el.SetLocalTransform(phigs.translate(0.25, 0)),
        rectangle(0, 0.25),
    ]
    frame = draw(el.SetInteriorColor("red"), el.ExecuteStructure(1), rectangle(0.5, 0.75), structures={1: child})
    assert colors_at(frame, (4, 9), (12, 9), (20, 9), (28, 9)) == [RED, BLUE, RED, BLACK]


def test_a_3x3_matrix_moves_in_the_plane():
    frame = draw(el.SetLocalTransform([(0.5, 0, 0.25), (0, 0.25, 0), (0, 0, 1)]), rectangle(z=0.75))
    assert extent(covered(frame)) == (8, 23, 24, 31)
    assert frame.depth[28, 16] == 0.75


def test_vertex_colors_blend():
    x, _ = pixel_centers(32)
    frame = draw(rectangle(colors=["black", "red", "red", "black"]))
    assert np.abs(frame.rgb[..., 0] - 255 * x).max() <= 0.51


@pytest.mark.parametrize("colors", [["red", "lime"], [2, 3], np.uint8([RED, LIME]), [(1, 0, 0), (0, 1, 0)]])
def test_facet_colors_in_every_form(colors):
    strip = el.TriangleStrip([(0, 0), (1, 0), (0, 1), (1, 1)], colors=colors)
    frame = draw(el.SetFaceCulling("back"), strip)
    assert colors_at(frame, (2, 29), (29, 2)) == [RED, LIME]
    assert covered(frame).all()


def test_a_quadrilateral_mesh_runs_right_and_up():
    grid = [[(x, y) for x in (0, 0.5, 1)] for y in (0, 0.5, 1)]
    frame = draw(
        el.SetFaceCulling("back"), el.QuadrilateralMesh(grid, colors=[[(1, 0, 0), (0, 1, 0)], [(0, 0, 1), (1, 1, 1)]])
    )
    assert colors_at(frame, (4, 28), (28, 28), (4, 4), (28, 4)) == [RED, LIME, BLUE, WHITE]


@pytest.mark.parametrize("corners", [[(0, 1), (1, 0)], [(0, 1, 0.5), (1, 1, 0.5), (0, 0, 0.5)]])
def test_a_cell_array_is_its_image_whatever_the_lights_and_culling(corners):
    image = np.random.default_rng(1).integers(0, 256, (4, 8, 3), np.uint8)
    setting = el.SetLightSourceState([1]), el.SetFaceCulling("back"), el.SetInteriorStyle("hollow")
    frame = draw(*setting, el.CellArray(corners, image), lights={1: phigs.AmbientLight(0.1)})
    assert np.array_equal(frame.rgb, image.repeat(8, axis=0).repeat(4, axis=1))


def test_a_polyline_set_leaves_gaps_between_its_lines():
    lines = el.PolylineSet(
        [[(0, MIDDLE), (0.25, MIDDLE)], [(0.75, MIDDLE), (0.8, MIDDLE), (1, MIDDLE)]], ["red", "blue"]
    )
    assert colors_at(draw(lines), (4, 16), (16, 16), (28, 16)) == [RED, BLACK, BLUE]


@pytest.mark.parametrize(
    ("line_type", "drawn"),
    [("solid", "#"), (99, "#"), ("dashed", "########...."), ("dotted", "#..."), ("dash-dotted", "########...#...")],
)
def test_line_types(line_type, drawn):
    row = covered(draw(el.SetLineType(line_type), ACROSS))[16]
    assert "".join(".#"[int(pixel)] for pixel in row) == (drawn * 32)[:32]


@pytest.mark.parametrize(("width", "rows"), [(0, 1), (1, 1), (3, 3), (7, 7)])
def test_line_width(width, rows):
    assert np.flatnonzero(covered(draw(el.SetLineWidth(width), ACROSS))[:, 16]).tolist() == list(
        range(16 - rows // 2, 17 + rows // 2)
    )


@pytest.mark.parametrize(
    ("marker", "middle", "arm", "diagonal"),
    [
        ("plus", 1, 1, 0),
        ("cross", 1, 0, 1),
        ("asterisk", 1, 1, 1),
        ("circle", 0, 0, 0),
        ("disc", 1, 1, 1),
        ("square", 1, 1, 1),
    ],
)
def test_marker_types_and_size(marker, middle, arm, diagonal):
    mask = covered(draw(el.SetMarkerType(marker), el.SetMarkerSize(3), el.Polymarker([(MIDDLE, MIDDLE)])))
    assert [mask[16, 15], mask[16, 20], mask[11, 20]] == [middle, arm, diagonal]
    assert extent(mask) == (5, 25, 6, 26)


def test_a_dot_is_one_pixel_at_any_size():
    frame = draw(
        el.SetMarkerType("dot"), el.SetMarkerSize(5), el.SetMarkerColor("red"), el.Polymarker([(MIDDLE, MIDDLE)])
    )
    assert extent(covered(frame)) == (15, 15, 16, 16)
    assert colors_at(frame, (15, 16)) == [RED]


def test_hollow_and_empty_interiors():
    assert np.array_equal(covered(draw(el.SetInteriorStyle("hollow"), rectangle(*SQUARE))), BORDER)
    assert not covered(draw(el.SetInteriorStyle("empty"), rectangle(*SQUARE))).any()


@pytest.mark.parametrize(
    ("index", "lines"),
    [
        (1, lambda r, c: r % 8),
        (2, lambda r, c: c % 8),
        (3, lambda r, c: (r + c) % 8),
        (-4, lambda r, c: (r - c) % 4),
        (5, lambda r, c: r % 8 * (c % 8)),
    ],
)
def test_hatches_show_what_is_behind(index, lines):
    behind = el.SetInteriorColor("blue"), rectangle(z=0.1), el.SetInteriorColor("red")
    frame = draw(el.SetInteriorStyleIndex(index), *behind, el.SetInteriorStyle("hatch"), rectangle())
    assert np.array_equal(frame.rgb, np.where(lines(*np.indices((32, 32)))[..., None] == 0, RED, BLUE))


def test_a_pattern_repeats_from_its_reference_point():
    frame = draw(
        *(el.SetInteriorStyle("pattern"), el.SetInteriorStyleIndex(2), el.SetPatternSize((0.5, 0.25))),
        *(el.SetPatternReferencePoint((0.125, 0)), rectangle()),
        patterns={2: [[2, 3], [4, 1]]},
    )
    tile = np.array([[RED, LIME], [BLUE, WHITE]]).repeat(4, axis=0).repeat(8, axis=1)
    assert np.array_equal(frame.rgb, np.roll(np.tile(tile, (4, 2, 1)), 4, axis=1))


@pytest.mark.parametrize("axis", [0, 1])
def test_a_face_that_sees_the_pattern_edge_on_still_shows_it(axis):
    swap = np.eye(4)[[2, 1, 0, 3] if axis == 0 else [0, 2, 1, 3]]
    look = el.SetInteriorStyle("pattern"), el.SetPatternSize((0.5, 0.25))
    upright = el.Polygon(rectangle().points @ swap[:3, :3])
    assert np.array_equal(draw(*look, el.SetLocalTransform(swap), upright).rgb, draw(*look, rectangle()).rgb)


@pytest.mark.parametrize("slope", [0, 0.3, -0.9])
def test_edges_follow_the_outline_and_are_never_hidden_by_their_face(slope):
    tilt = np.eye(4)
    tilt[2] = slope, 0, 1, -slope / 2
    frame = draw(
        el.SetLocalTransform(tilt),
        el.SetInteriorColor("blue"),
        el.SetEdgeFlag(True),
        el.SetEdgeColor("red"),
        rectangle(*SQUARE),
    )
    assert np.array_equal(frame.rgb[..., 0] > 0, BORDER)
    assert center(frame) == BLUE


def test_edge_flags_type_and_width():
    left, right, bottom, top = SQUARE
    faces = el.IndexedPolygons(
        [(left, bottom), (right, bottom), (right, top), (left, top)],
        [(0, 1, 2), (0, 2, 3)],
        edge_flags=[(1, 1, 0), (0, 1, 1)],
    )
    edges = el.SetInteriorStyle("empty"), el.SetEdgeFlag(True)
    assert np.array_equal(covered(draw(*edges, faces)), BORDER)
    assert covered(draw(*edges, el.SetEdgeWidth(3), faces))[:, 16].sum() == 6
    assert covered(draw(*edges, el.SetEdgeType("dotted"), faces)).sum() == pytest.approx(BORDER.sum() / 4, abs=3)


def test_a_later_polygon_covers_an_earlier_one_and_its_edges():
    frame = draw(el.SetInteriorColor("blue"), el.SetEdgeFlag(True), rectangle(*SQUARE), rectangle(-1, 2, -1, 2))
    assert (frame.rgb == BLUE).all()


def test_bundles_supply_only_the_aspects_that_are_bundled():
    bundles = {"line_bundles": {1: phigs.LineBundle(color="blue"), 2: phigs.LineBundle(width=5, color="red")}}
    own = el.SetLineColor("lime"), el.SetLineIndex(2)
    frames = [
        draw(*own, *sources, ACROSS, **bundles)
        for sources in (
            [],
            [el.SetAspectSource("line_color", "bundled")],
            [el.SetAspectSource("all", "bundled"), el.SetAspectSource("line_color", "individual")],
            [el.SetAspectSource("all", "bundled"), el.SetLineIndex(7)],
        )
    ]
    assert [(center(frame), covered(frame)[:, 3].sum()) for frame in frames] == [
        (LIME, 1),
        (RED, 1),
        (LIME, 5),
        (BLUE, 1),
    ]


@pytest.mark.parametrize(
    ("table", "bundle", "index", "individually"),
    [
        (
            "marker_bundles",
            phigs.MarkerBundle("plus", 2, "red"),
            el.SetMarkerIndex,
            [el.SetMarkerType("plus"), el.SetMarkerSize(2), el.SetMarkerColor("red")],
        ),
        (
            "text_bundles",
            phigs.TextBundle("serif", spacing=0.3),
            el.SetTextIndex,
            [el.SetTextFont("serif"), el.SetCharacterSpacing(0.3)],
        ),
        (
            "interior_bundles",
            phigs.InteriorBundle("hatch", 2),
            el.SetInteriorIndex,
            [el.SetInteriorStyle("hatch"), el.SetInteriorStyleIndex(2)],
        ),
        (
            "edge_bundles",
            phigs.EdgeBundle(True, color="red"),
            el.SetEdgeIndex,
            [el.SetEdgeFlag(True), el.SetEdgeColor("red")],
        ),
    ],
)
def test_a_bundle_draws_as_its_aspects_would(table, bundle, index, individually):
    scene = (
        rectangle(0.1, 0.4, 0.1, 0.4),
        el.Polymarker([(0.7, 0.3)]),
        el.SetCharacterHeight(0.3),
        el.Text((0.1, 0.6), "ab"),
    )
    bundled = draw(el.SetAspectSource("all", "bundled"), index(3), *scene, **{table: {3: bundle}})
    assert np.array_equal(bundled.rgb, draw(*individually, *scene).rgb)
    assert not np.array_equal(bundled.rgb, draw(*scene).rgb)


@pytest.mark.parametrize(
    ("mode", "identifier", "shown"),
    [("z-buffer", "z-buffer", RED), ("z-buffer", "none", BLUE), ("none", "z-buffer", BLUE)],
)
def test_hidden_surface_mode_and_identifier(mode, identifier, shown):
    near, far = (el.SetInteriorColor("red"), rectangle(z=0.9)), (el.SetInteriorColor("blue"), rectangle(z=0.1))
    assert center(draw(el.SetHiddenSurfaceIdentifier(identifier), *near, *far, hidden_surface_mode=mode)) == shown


def test_a_hidden_line_drawing_of_a_box_shows_its_nine_near_edges():
    camera = phigs.Camera((3, 2, 4), field_of_view=0.4)
    frame = draw(
        el.SetEdgeColor("black"),
        phigs.shapes.box(),
        size=(96, 96),
        camera=camera,
        background="white",
        hidden_surface_mode="hidden-line",
    )
    corners = [np.subtract(corner, 0.5) for corner in np.ndindex(2, 2, 2) if any(corner)]
    near = [(a, b) for a in corners for b in corners if np.abs(a - b).sum() == 1]
    wires = covered(draw(el.PolylineSet(near), size=(96, 96), camera=camera))
    assert len(near) == 2 * 9
    assert ((frame.rgb[..., 0] == 0) != wires).sum() <= 4


def test_a_hidden_line_drawing_leaves_out_flat_seams_unless_edges_are_on():
    corners = rectangle(*SQUARE).points
    halves = el.Mesh(corners[[0, 1, 2, 0, 2, 3]], [(0, 1, 2), (3, 4, 5)])
    folded = halves.replace(vertices=halves.vertices + np.outer([0, 1, 0, 0, 0, 0], (0, 0, 0.1)))
    with_diagonal = BORDER | np.pad(np.eye(24, dtype=bool)[::-1], 4)
    assert np.array_equal(covered(draw(halves, hidden_surface_mode="hidden-line")), BORDER)
    assert np.array_equal(covered(draw(folded, hidden_surface_mode="hidden-line")), with_diagonal)
    assert np.array_equal(covered(draw(el.SetEdgeFlag(True), halves, hidden_surface_mode="hidden-line")), with_diagonal)


def test_modeling_clip_replaces_intersects_and_restores():
    right, upper = [((0.5, 0), (1, 0))], [((0, 0.75), (0, 1))]
    start = el.SetModelingClipVolume(right), el.SetModelingClipIndicator(True)

    def shown(*elements):
        return extent(covered(draw(*start, el.ExecuteStructure(1), structures={1: [*elements, rectangle()]})))

    assert shown() == (16, 31, 0, 31)
    assert shown(el.SetModelingClipIndicator(False)) == (0, 31, 0, 31)
    assert shown(el.SetModelingClipVolume(upper)) == (0, 31, 0, 7)
    assert shown(el.SetModelingClipVolume(upper, "intersect")) == (16, 31, 0, 7)
    assert shown(el.SetModelingClipVolume(upper), el.RestoreModelingClipVolume()) == (16, 31, 0, 31)
    squashed = (
        el.SetLocalTransform(phigs.scale(1, 0.5)),
        el.SetModelingClipVolume(upper),
        el.SetLocalTransform(np.eye(4)),
    )
    assert shown(*squashed) == (0, 31, 0, 19)


def test_name_sets_hide_and_highlight():
    scene = workstation(
        *(el.SetInteriorColor("blue"), el.AddNamesToSet(["part", 7]), rectangle(0, 0.5, colors="lime")),
        *(el.RemoveNamesFromSet(7), rectangle(0.5, 1)),
        highlight_color="red",
    )
    scene.highlighting_filter = phigs.Filter(include=7)
    assert colors_at(scene.render(), (4, 4), (28, 4)) == [RED, BLUE]
    scene.invisibility_filter = phigs.Filter(include="part", exclude=7)
    assert colors_at(scene.render(), (4, 4), (28, 4)) == [RED, BLACK]


def test_transparency_does_not_depend_on_order():
    glass = el.SetSurfaceProperties(transparency=0.4)
    near, far = (el.SetInteriorColor("red"), rectangle(z=0.9)), (el.SetInteriorColor("blue"), rectangle(z=0.1))
    assert center(draw(glass, *near, *far)) == center(draw(glass, *far, *near)) == (153, 0, 61)


def test_antialiasing_gives_an_edge_its_share_of_the_pixel():
    frame = draw(rectangle(0, 16.5 / 32), antialias=True)
    assert colors_at(frame, (15, 9), (16, 9), (17, 9)) == [WHITE, (128, 128, 128), BLACK]


@pytest.mark.parametrize("index", [0, 7, -7, -99])
def test_an_unknown_hatch_is_the_first(index):
    hatched = el.SetInteriorStyle("hatch")
    assert np.array_equal(
        draw(hatched, el.SetInteriorStyleIndex(index), rectangle()).rgb, draw(hatched, rectangle()).rgb
    )


@pytest.mark.parametrize("culled", ["none", "back"])
def test_a_hollow_interior_is_closed_along_a_modeling_clip_and_its_edges_are_not(culled):
    corner = [((20.5 / 32, 0), (-1, 0)), ((0, 11.5 / 32), (0, 1))]
    cut = el.SetFaceCulling(culled), el.SetModelingClipVolume(corner), el.SetModelingClipIndicator(True)
    closed = np.zeros((32, 32), bool)
    closed[4:21, 4:21], closed[5:20, 5:20] = True, False
    assert np.array_equal(covered(draw(*cut, el.SetInteriorStyle("hollow"), rectangle(*SQUARE))), closed)
    edges = draw(*cut, el.SetInteriorStyle("empty"), el.SetEdgeFlag(True), rectangle(*SQUARE))
    assert np.array_equal(covered(edges), closed & BORDER)
    reversed_face = el.Polygon(rectangle(*SQUARE).points[::-1])
    back = draw(*cut, el.SetInteriorStyle("hollow"), reversed_face, hints=False)
    assert np.array_equal(covered(back), closed & (culled == "none"))


PATTERNED = el.SetInteriorStyle("pattern"), el.SetPatternSize((0.25, 0.5))


@pytest.mark.parametrize(
    "ignored",
    [
        el.SetPatternSize((0, 0.1)),
        el.SetPatternReferencePoint((0.1, 0.1), [(0, 0, 0), (0, 1, 0)]),
        el.SetPatternReferencePoint((0.1, 0.1), [(0.1, 0.2, 0.3), (0.3, 0.6, 0.9)]),
    ],
)
def test_a_pattern_size_or_vectors_that_span_nothing_are_ignored(ignored):
    turned = *PATTERNED, el.SetPatternReferencePoint((0, 0.01), [(1, 1, 0), (-1, 1, 0)])
    assert np.array_equal(draw(*turned, ignored, rectangle()).rgb, draw(*turned, rectangle()).rgb)


def test_a_pattern_keeps_its_size_when_its_vectors_leave_the_face():
    tilted = el.SetPatternReferencePoint((0, 0), [(1, 0, 1), (0, 1, -3)])
    assert np.array_equal(draw(*PATTERNED, tilted, rectangle()).rgb, draw(*PATTERNED, rectangle()).rgb)


def test_the_line_types_differ_even_when_wide():
    lines = [
        (el.SetLineWidth(50), el.SetLineType(kind), el.Polyline([(0.1, 0.5), (0.9, 0.5)])) for kind in (1, 2, 3, 4)
    ]
    rows = [covered(draw(*line, size=(400, 400)))[200, 40:360] for line in lines]
    assert [1 + (np.diff(row.astype(int)) == 1).sum() for row in rows] == [1, 2, 6, 3]


def test_a_hidden_line_drawing_takes_no_notice_of_color_indexes():
    plain, indexed = (
        draw(rectangle(*SQUARE, colors=c), hidden_surface_mode="hidden-line") for c in (None, [2, 3, 4, 5])
    )
    assert np.array_equal(covered(plain), BORDER)
    assert np.array_equal(indexed.rgb, plain.rgb)


def test_the_back_of_a_surface_can_have_an_interior_style_of_its_own():
    styles = el.SetFaceDistinguishing(True), el.SetBackInteriorStyle("hollow")
    assert np.array_equal(covered(draw(*styles, el.Polygon(rectangle(*SQUARE).points[::-1]))), BORDER)
    assert covered(draw(*styles, rectangle(*SQUARE)))[5:27, 5:27].all()


def test_the_edge_flags_of_strips_and_grids():
    low, high = SQUARE[:2]
    points, edges = np.array([(low, low), (high, low), (low, high), (high, high)]), el.SetEdgeFlag(True)
    left_and_top = BORDER.copy()
    left_and_top[5:, 5:] = False
    for surface in (
        el.TriangleStrip(points, edge_flags=[0, 1, 0, 0, 1]),
        el.QuadrilateralMesh(points.reshape(2, 2, 2), edge_flags=[[(0, 1), (1, 0)], [(1, 1), (1, 1)]]),
    ):
        assert np.array_equal(covered(draw(el.SetInteriorStyle("empty"), edges, surface)), left_and_top)


@pytest.mark.parametrize("color", [(1, 0, 0, 0.4), "#ff000066", np.array([1, 0, 0, 0.4])])
def test_the_color_of_a_primitive_may_have_an_alpha(color):
    under = el.SetInteriorColor("blue"), rectangle(z=0)
    assert center(draw(*under, el.SetInteriorColor(color), rectangle())) == (102, 0, 153)
    assert center(draw(*under, el.SetLineColor(color), ACROSS)) == (102, 0, 153)
    with pytest.raises(phigs.InvalidValueError, match="must be opaque"):
        phigs.AmbientLight(color)
    assert el.SetDepthCueColor((1, 0, 0, 1)) == el.SetDepthCueColor((1, 0, 0))
