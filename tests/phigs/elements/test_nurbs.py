"""NURBS elements, against geomdl and against shapes whose equations are known."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from tests.scenes import covered, draw, pixel_centers, workstation

RING = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)], float)
RING_KNOTS = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]
RING_WEIGHTS = np.array([1, math.sqrt(0.5)] * 4 + [1])
SQUARE = [(0, 0), (1, 0), (1, 1), (0, 1)]
LINEAR = [0, 0, 1, 1]


def circle(radius=1.0, center=(0, 0), **options):
    return el.NurbsCurve(3, RING_KNOTS, RING * radius + center, RING_WEIGHTS, **options)


def sphere(radius=1.0, center=(0, 0, 0), **options):
    """u runs round the z axis, and v from the south pole to the north."""
    meridian = [(0, -1), (1, -1), (1, 0), (1, 1), (0, 1)]
    points = np.array([[(x * out, y * out, z) for out, z in meridian] for x, y in RING])
    knots = RING_KNOTS, [0, 0, 0, 1, 1, 2, 2, 2]
    return el.NurbsSurface((3, 3), knots, points * radius + center, np.outer(RING_WEIGHTS, RING_WEIGHTS[:5]), **options)


def sheet(**options):
    """The unit square, on which x is u and y is v."""
    return el.NurbsSurface((2, 2), (LINEAR, LINEAR), [[(u, v, 0.5) for v in (0, 1)] for u in (0, 1)], **options)


def shape(primitive, *attributes):
    store = phigs.Store.from_structures({1: [*attributes, primitive]})
    return primitive._shape(list(phigs.trace(store, 1))[-1].state)


def triangles(surface):
    return surface.vertices[surface.corners.reshape(-1, 3)]


def areas(surface):
    a, b, c = triangles(surface).swapaxes(0, 1)
    return np.cross(b - a, c - a)[:, 2] / 2


def open_edges(surface):
    """The edges that no other triangle has, matching their ends by position, bit for bit."""
    corners = triangles(surface) + 0.0
    edges = np.stack([corners, np.roll(corners, -1, axis=1)], axis=2).reshape(-1, 2, 3)
    present = {edge.tobytes() for edge in edges}
    return np.array([edge for edge in edges if edge[::-1].tobytes() not in present]).reshape(-1, 2, 3)


def length(edges):
    return np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1).sum()


def random_axis(chance, order, count):
    """Uneven knots, clamped or not, with their parameter's range."""
    knots = np.cumsum(chance.uniform(0.2, 1, count + order))
    if chance.random() < 0.5:
        knots = knots.clip(knots[order - 1], knots[-order])
    return knots


def steps(knots, order, between):
    ends = np.unique(knots[order - 1 : 1 - order])
    return np.interp(np.arange((len(ends) - 1) * (between + 1) + 1) / (between + 1), range(len(ends)), ends)


@pytest.mark.parametrize("order", [2, 3, 4, 7])
def test_a_curve_has_the_points_that_geomdl_gives(order):
    peer = pytest.importorskip("geomdl.NURBS").Curve(normalize_kv=False)
    chance = np.random.default_rng(order)
    knots, points, weights = random_axis(chance, order, 9), chance.normal(size=(9, 3)), chance.uniform(0.2, 3, 9)
    peer.degree, peer.ctrlptsw = order - 1, np.column_stack([points * weights[:, None], weights]).tolist()
    peer.knotvector = knots.tolist()
    ours = shape(el.NurbsCurve(order, knots, points, weights), el.SetCurveApproximation("constant", 3))
    assert ours.vertices == pytest.approx(np.array(peer.evaluate_list(steps(knots, order, 3).tolist())), abs=1e-12)


@pytest.mark.parametrize("orders", [(3, 3), (4, 3), (3, 5)])
def test_a_surface_has_the_points_and_normals_that_geomdl_gives(orders):
    peer = pytest.importorskip("geomdl.NURBS").Surface(normalize_kv=False)
    chance = np.random.default_rng(orders)
    knots = random_axis(chance, orders[0], 5), random_axis(chance, orders[1], 6)
    points, weights = chance.normal(size=(5, 6, 3)), chance.uniform(0.2, 3, (5, 6, 1))
    peer.degree_u, peer.degree_v = orders[0] - 1, orders[1] - 1
    peer.set_ctrlpts(np.dstack([points * weights, weights]).reshape(-1, 4).tolist(), 5, 6)
    peer.knotvector_u, peer.knotvector_v = knots[0].tolist(), knots[1].tolist()
    found = [peer.derivatives(u, v, 1) for u in steps(knots[0], orders[0], 2) for v in steps(knots[1], orders[1], 1)]
    normals = np.array([np.cross(each[1][0], each[0][1]) for each in found])

    surface = el.NurbsSurface(orders, knots, points, weights[..., 0])
    ours = shape(surface, el.SetSurfaceApproximation("constant", (2, 1)))
    assert ours.vertices == pytest.approx(np.array([each[0][0] for each in found]), abs=1e-12)
    assert ours.normals == pytest.approx(normals / np.linalg.norm(normals, axis=1, keepdims=True), abs=1e-9)


@pytest.mark.parametrize("tolerance", [0.1, 1e-3, 1e-7])
def test_a_circle_is_within_the_deviation_and_not_far_within(tolerance):
    points = shape(circle(3), el.SetCurveApproximation("deviation", tolerance)).vertices
    assert np.linalg.norm(points, axis=1) == pytest.approx(3, abs=1e-14)
    assert tolerance / 5 < 3 - np.linalg.norm((points[1:] + points[:-1]) / 2, axis=1).min() <= tolerance
    assert points[0].tolist() == points[-1].tolist()


@pytest.mark.parametrize("tolerance", [0.1, 0.003])
def test_a_sphere_is_within_the_deviation_with_exact_normals_even_at_the_poles(tolerance):
    surface = shape(sphere(2), el.SetSurfaceApproximation("deviation", tolerance))
    assert np.linalg.norm(surface.vertices, axis=1) == pytest.approx(2, abs=1e-14)
    assert np.abs(surface.normals - surface.vertices / 2).max() < 1e-6
    a, b, c = triangles(surface).swapaxes(0, 1)
    facing = np.cross(b - a, c - a)
    size = np.linalg.norm(facing, axis=1)
    heights = (facing * a).sum(axis=1)[size > 1e-12] / size[size > 1e-12]  # of each triangle's plane, facing out
    assert tolerance / 8 < 2 - heights.min() <= tolerance
    assert length(open_edges(surface)) < 1e-12


@settings(derandomize=True, max_examples=25, deadline=None)
@given(st.integers(0, 2**32), st.integers(3, 6))
def test_any_curve_is_within_the_deviation(seed, order):
    chance = np.random.default_rng(seed)
    curve = el.NurbsCurve(order, random_axis(chance, order, 7), chance.normal(size=(7, 3)), 30 ** chance.random(7))
    true = shape(curve, el.SetCurveApproximation("constant", 150)).vertices[:, None]
    points = shape(curve, el.SetCurveApproximation("deviation", 0.01)).vertices
    starts, chords = points[:-1], np.diff(points, axis=0)
    shares = (((true - starts) * chords).sum(axis=2) / (chords**2).sum(axis=1)).clip(0, 1)
    assert np.linalg.norm(starts + shares[..., None] * chords - true, axis=2).min(axis=1).max() <= 0.01


@pytest.mark.parametrize(
    ("method", "value", "longest"), [("size", 0.2, 0.2), ("size-npc", 0.1, 0.1 * 8**0.5), (5, 64, 8**0.5 / 16)]
)
def test_no_segment_is_longer_than_the_size(method, value, longest):
    points = shape(circle(), el.SetCurveApproximation(method, value)).vertices
    assert longest / 2 < np.linalg.norm(np.diff(points, axis=0), axis=1).max() <= longest


def test_a_surface_takes_a_size_for_each_parameter():
    sides = np.ptp(triangles(shape(sheet(), el.SetSurfaceApproximation("size", (0.3, 0.06)))), axis=1).max(axis=0)
    assert 0.15 < sides[0] <= 0.3
    assert 0.03 < sides[1] <= 0.06


@pytest.mark.parametrize(("radius", "center"), [(1e-150, 0), (1e150, 0), (1, 1e9)])
def test_the_default_does_not_depend_on_size_or_place(radius, center):
    usual, other = shape(sphere()), shape(sphere(radius, center))
    assert np.array_equal(other.corners, usual.corners)
    assert np.abs(other.normals - usual.normals).max() < 1e-6


def test_a_higher_quality_is_finer_and_an_unknown_method_is_the_default():
    counts = [len(shape(circle(), el.SetCurveApproximation("relative", each)).vertices) for each in (0, 0.5, 1)]
    assert counts[0] < counts[1] < counts[2]
    assert len(shape(circle(), el.SetCurveApproximation(-7, 3)).vertices) == len(shape(circle()).vertices) == counts[1]


def test_a_weight_that_dwarfs_the_others_gives_the_control_polygon():
    points = shape(el.NurbsCurve(3, [0, 0, 0, 1, 1, 1], SQUARE[:3], [1, 1e90, 1])).vertices
    assert np.linalg.norm(np.diff(points, axis=0), axis=1).sum() == pytest.approx(2)


def test_limits_choose_a_part_of_a_curve():
    points = shape(circle(limits=(0.5, 2))).vertices
    assert points[[0, -1], :2] == pytest.approx(np.array([(0.5**0.5, 0.5**0.5), (-1, 0)]))
    assert points[:, 1].min() >= 0


def test_a_knot_that_comes_as_often_as_the_order_breaks_the_curve():
    broken = shape(el.NurbsCurve(2, [0, 0, 1, 1, 2, 2], SQUARE))
    assert (broken.vertices[:, :2].tolist(), broken.loops.tolist()) == ([list(point) for point in SQUARE], [2, 2])


def test_each_side_of_a_fold_has_its_own_normal():
    ridge = [[(x, y, 1 - abs(x)) for y in (0, 1)] for x in (-1, 0, 1)]
    roof = shape(el.NurbsSurface((2, 2), ([0, 0, 1, 2, 2], LINEAR), ridge))
    sides = np.sign(triangles(roof)[..., 0].sum(axis=1)).repeat(3)
    assert roof.normals[roof.corners] == pytest.approx(np.stack([sides, 0 * sides, abs(sides)], axis=1) / 2**0.5)
    assert roof.edge_flags.sum() == len(open_edges(roof)) == 6


def test_a_surface_that_is_one_point_draws_nothing():
    assert not covered(draw(sphere(0, (0.5, 0.5, 0.5)))).any()


@pytest.mark.parametrize(
    ("trims", "area", "outline"),
    [
        ([circle(0.3, (0.5, 0.5))], math.pi * 0.09, math.pi * 0.6),
        ([SQUARE, circle(0.25, (0.5, 0.5))], 1 - math.pi / 16, 4 + math.pi / 2),  # touches grid lines at nodes
        ([SQUARE, circle(0.5, (0.5, 0.5))], 1 - math.pi / 4, 4 + math.pi),  # touches the border
        ([SQUARE, circle(0.4, (0.5, 0.5)), circle(0.1, (0.5, 0.5))], 1 - math.pi * 0.15, 4 + math.pi),  # an island
        ([circle(0.5, (0, 0))], math.pi / 16, 1 + math.pi / 4),  # leaves the surface
        ([[(0.25, 0.25), (0.75, 0.25), (0.75, 0.75), (0.25, 0.75)]], 0.25, 2),  # runs along grid lines
        ([[(0, 0), (1, 1), (1, 0), (0, 1)]], 0.5, 2 + 8**0.5),  # crosses itself
        ([[(0, 0), (1, 0), (0.1, 1)], [(1, 0), (1, 1), (0.1, 1)]], 0.95, 2.9 + 1.01**0.5),  # two that share an edge
        ([[circle(0.5, (0.5, 0), limits=(0, 2)), el.NurbsCurve(2, LINEAR, SQUARE[:2])]], math.pi / 8, 1 + math.pi / 2),
        ([circle(1, (5, 5))], 0, 0),
    ],
)
def test_trimming_keeps_what_is_inside_with_no_cracks(trims, area, outline):
    surface = shape(sheet(trims=trims), el.SetSurfaceApproximation("constant", 63))
    assert areas(surface).min(initial=0) > -1e-15
    assert areas(surface).sum() == pytest.approx(area, abs=2e-4)
    assert length(open_edges(surface)) == pytest.approx(outline, abs=2e-3)
    assert surface.edge_flags.sum() == len(open_edges(surface))


def is_inside(loops, x, y):
    odd = np.zeros(x.shape, bool)
    for loop in loops:
        for (x0, y0), (x1, y1) in zip(loop, np.roll(loop, -1, axis=0), strict=True):
            if y0 != y1:
                odd ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * (x1 - x0) / (y1 - y0))
    return odd & (abs(x - 0.5) < 0.5) & (abs(y - 0.5) < 0.5)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(st.integers(0, 2**32), st.integers(0, 7), st.booleans())
def test_any_loops_leave_open_edges_only_between_inside_and_outside(seed, between, on_a_lattice):
    chance = np.random.default_rng(seed)
    loops = [chance.uniform(-0.2, 1.2, (chance.integers(3, 8), 2)) for _ in range(chance.integers(1, 4))]
    loops = [np.round(loop * 4) / 4 for loop in loops] if on_a_lattice else loops
    surface = shape(sheet(trims=loops), el.SetSurfaceApproximation("constant", between))
    assert areas(surface).min(initial=0) > -1e-15
    x, y, _ = triangles(surface)[areas(surface) > 1e-6].mean(axis=1).T
    assert is_inside(loops, x + 1e-9, y + 3.7e-9).all()  # off any pair of edges that cancel
    start, end = open_edges(surface).swapaxes(0, 1)[..., :2] @ (1, 1j)
    start, end = start[abs(end - start) > 1e-4], end[abs(end - start) > 1e-4]
    outside = start + 0.4321 * (end - start) - 1e-5j * (end - start) / abs(end - start)
    assert not is_inside(loops, outside.real, outside.imag).any()
    assert areas(surface).sum() == pytest.approx(is_inside(loops, *np.add(pixel_centers(97), 1e-4)).mean(), abs=0.03)


def test_a_hole_in_a_sphere_is_within_the_deviation_and_its_only_opening():
    hole = circle(0.5, (1.3, 1.1))
    surface = shape(sphere(trims=[np.multiply(SQUARE, (4, 2)), hole]), el.SetSurfaceApproximation("deviation", 0.004))
    rim = shape(sphere(trims=[hole]), el.SetSurfaceApproximation("constant", 60))
    true = open_edges(rim)[:, :1]
    edges = open_edges(surface)
    edges = edges[np.linalg.norm(edges[:, 1] - edges[:, 0], axis=1) > 1e-12]
    assert length(edges) == pytest.approx(length(open_edges(rim)), rel=0.005)
    starts, chords = edges[:, 0], edges[:, 1] - edges[:, 0]
    shares = (((true - starts) * chords).sum(axis=2) / (chords**2).sum(axis=1)).clip(0, 1)
    assert np.linalg.norm(starts + shares[..., None] * chords - true, axis=2).min(axis=1).max() <= 0.004


def test_a_trimmed_surface_is_drawn_picked_and_bounded():
    washer = sheet(trims=[circle(0.4, (0.5, 0.5)), circle(0.2, (0.5, 0.5))])
    frame = draw(el.Label(1), washer, size=(64, 64))
    radius = np.hypot(*np.subtract(pixel_centers(64), 0.5))
    clear = np.minimum(abs(radius - 0.2), abs(radius - 0.4)) > 0.002
    assert np.array_equal(covered(frame)[clear], ((radius > 0.2) & (radius < 0.4))[clear])
    assert frame.pick(32, 32) is None
    assert frame.pick(32 + 19, 32).path == (("root", 2),)
    bounds = phigs.bounds(phigs.Store.from_structures({1: [washer]}), 1)
    assert np.array(bounds) == pytest.approx(np.array([(0.1, 0.1, 0.5), (0.9, 0.9, 0.5)]))


def test_a_sphere_is_lit_by_its_true_normals():
    light = el.SetLightSourceRepresentation(1, phigs.DirectionalLight("white", (0, 0, -1))), el.SetLightSourceState([1])
    frame = draw(*light, el.SetShading("normal"), sphere(0.45, (0.5, 0.5, 0.5)), size=(48, 48))
    radius = np.hypot(*np.subtract(pixel_centers(48), 0.5)) / 0.45
    assert frame.rgb[radius < 0.9, 0] == pytest.approx(255 * np.sqrt(1 - radius[radius < 0.9] ** 2), abs=1.5)


def test_colors_are_blended_as_the_points_are():
    x, y = pixel_centers(32)
    frame = draw(sheet(colors=[[(0, 0, 0), (0, 1, 0)], [(1, 0, 0), (1, 1, 0)]]))
    assert frame.rgb[..., :2] == pytest.approx(np.dstack([x, y]) * 255, abs=1)
    curve = shape(el.NurbsCurve(3, [0, 0, 0, 1, 1, 1], SQUARE[:3], [1, 2, 1], colors=["black", "red", "yellow"]))
    assert curve.colors == pytest.approx(curve.vertices)


def test_data_and_texture_coordinates_are_blended_too():
    surface = shape(sheet(data=[[0, 10], [1, 11]], trims=[circle(0.4, (0.5, 0.5))]))
    assert surface.data[:, 0] == pytest.approx(surface.vertices @ (1, 10, 0))
    assert surface.texture_coordinates == pytest.approx(surface.vertices[:, :2])
    mirrored = shape(sheet(texture_coordinates=[[(2, 0), (2, 1)], [(0, 0), (0, 1)]]))
    assert mirrored.texture_coordinates == pytest.approx(mirrored.vertices[:, :2] * (-2, 1) + (2, 0))


@pytest.mark.parametrize(("flags", "radii"), [(None, {2, 4}), ([True, False], {4}), ([False, True], {2})])
def test_the_edges_are_the_loops_that_are_flagged(flags, radii):
    washer = sheet(trims=[circle(0.4, (0.5, 0.5)), circle(0.2, (0.5, 0.5))], edge_flags=flags)
    frame = draw(el.SetEdgeFlag(True), el.SetInteriorStyle("empty"), washer, size=(64, 64))
    assert set(np.round(10 * np.hypot(*np.subtract(pixel_centers(64), 0.5))[covered(frame)])) == radii


@pytest.mark.parametrize(
    ("lines", "us", "vs"),
    [(((3, 0),), [0, 1, 2, 3, 4], []), (((0, 1), "between-knots"), [0, 1, 4], [0, 0.5, 1])],
)
def test_isoparametric_lines_are_placed_by_the_parameter(lines, us, vs):
    points = [[(u, v) for v in (0, 1)] for u in (0, 1, 4)]
    found = shape(el.NurbsSurface((2, 2), ([0, 0, 1, 4, 4], LINEAR), points), el.SetIsoparametricLines(*lines)).lead
    ends = [line[[0, -1], :2].ravel() for line in np.split(found.vertices, np.cumsum(found.loops)[:-1])]
    assert np.array(ends) == pytest.approx(np.array([(u, 0, u, 1) for u in us] + [(0, v, 4, v) for v in vs]))


def test_isoparametric_lines_stop_at_a_hole():
    lines = shape(sheet(trims=[SQUARE, circle(0.25, (0.5, 0.5))]), el.SetIsoparametricLines((1, 0))).lead
    pieces = np.split(lines.vertices, np.cumsum(lines.loops)[:-1])
    assert [line[[0, -1], 1].tolist() for line in pieces if line[0, 0] == 0.5] == [[0, 0.25], [0.75, 1]]


@pytest.mark.parametrize("suffix", [".phigs", ".json"])
def test_an_archive_gives_back_the_elements_and_the_picture(tmp_path, suffix):
    elements = [
        el.SetCurveApproximation("size", 0.1),
        el.SetSurfaceApproximation("constant", (3, 4)),
        el.SetIsoparametricLines((1, 2), "between-knots"),
        circle(0.5, (0.5, 0.5), limits=(1, 3)),
        sheet(trims=[SQUARE, circle(0.3, (0.5, 0.5))], edge_flags=[True, False], colors=["red", "blue"] * 2),
    ]
    before = workstation(*elements)
    phigs.save(tmp_path / f"a{suffix}", before.store, before)
    scene = phigs.load(tmp_path / f"a{suffix}")
    assert list(scene.store["root"]) == elements
    assert np.array_equal(scene.workstation.render().rgb, before.render().rgb)


def test_export_writes_the_triangles(tmp_path):
    trimesh = pytest.importorskip("trimesh")
    phigs.export_model(tmp_path / "ball.glb", phigs.Store.from_structures({1: [sphere()]}), 1)
    assert trimesh.load(tmp_path / "ball.glb", force="mesh").volume == pytest.approx(4 / 3 * math.pi, rel=0.01)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: el.NurbsCurve(1, [0, 1, 2], SQUARE[:2]), "order must be at least 2"),
        (lambda: el.NurbsCurve(5, range(9), SQUARE), "order 5 needs at least 5 control points, not 4"),
        (lambda: el.NurbsCurve(2, [0, 1, 0.5, 2], SQUARE[:2]), "knots must be .* never go down"),
        (lambda: el.NurbsCurve(2, [0, 1, 1, 2], SQUARE[:2]), "knots 1 and 2 .* must differ"),
        (lambda: el.NurbsCurve(2, LINEAR, SQUARE[:2], [1, 0]), "weights must be greater than 0"),
        (lambda: el.NurbsCurve(2, LINEAR, SQUARE[:2], [1, 1, 1]), r"weights must have the shape \(2,\)"),
        (lambda: circle(limits=(3, 5)), "limits must rise within 0 to 4"),
        (lambda: sheet(colors=[1, 2, 3, 4]), "colors must be direct"),
        (lambda: sheet(data=[1, 2, 3]), r"data must have one row for each control point \(4\), not 3"),
        (lambda: sheet().replace(knots=(LINEAR, [0, 1])), "2 control points along v of order 2 need 4 knots, not 2"),
        (lambda: sheet(trims=[SQUARE, circle(limits=(0, 3))]), "loop 1 is open after its curve 0"),
        (lambda: sheet(trims=[[(0, 0, 0), (1, 0, 0), (0, 1, 0)]]), r"trims must be loops, each of \(u, v\) points"),
        (lambda: sheet(trims=[circle(1e308)]), "loop 0 reaches too far"),
        (lambda: sheet(trims=[SQUARE], edge_flags=[1, 0]), r"each trimming curve \(1\)"),
        (lambda: el.SetCurveApproximation("deviation"), "needs a length greater than 0"),
        (lambda: el.SetSurfaceApproximation("size", (1, -1)), "greater than 0, not -1"),
    ],
)
def test_a_bad_value_is_refused_with_its_name(make, message):
    with pytest.raises(phigs.InvalidValueError, match=message):
        make()


@pytest.mark.parametrize(
    "attribute",
    [
        el.SetSurfaceApproximation("deviation", 1e-300),
        el.SetSurfaceApproximation("constant", 1e300),
        el.SetIsoparametricLines((2**62, 0)),
        el.SetIsoparametricLines((5000, 5000)),
    ],
)
def test_a_surface_that_is_too_fine_is_refused(attribute):
    with pytest.raises(phigs.LimitError, match="1,000,000 pieces"):
        draw(attribute, sphere())


@pytest.mark.filterwarnings("error")  # no hint that it lacks coordinates
def test_a_texture_covers_the_range_of_the_parameters():
    image = np.array([[(255, 0, 0), (0, 255, 0)], [(0, 0, 255), (255, 255, 0)]], np.uint8).repeat(8, 0).repeat(8, 1)
    surface = sheet().replace(knots=([2, 2, 5, 5], [-1, -1, 1, 1]))
    frame = draw(el.SetTextureRepresentation(1, phigs.Texture(image)), el.SetTextureIndex(1), surface)
    assert np.array_equal(frame.rgb[8::16, 8::16], image[::8, ::8])
