"""Silhouettes, hidden lines and caps. Most scenes lie in the unit cube, and are seen down the z axis."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from numpy.lib.stride_tricks import sliding_window_view

import phigs
from phigs import elements as el
from phigs import rotate, scale, shapes, translate
from tests.phigs.workstation.hardcopy import viewers
from tests.scenes import center, covered, draw, extent, pixel_centers, rectangle, workstation

SIZE = 96
X, Y = pixel_centers(SIZE)
MIDDLE = translate(0.5, 0.5, 0.5)
CENTERED = el.SetLocalTransform(MIDDLE)
OUTLINES = el.SetHiddenSurfaceIdentifier("hidden-line"), el.SetEdgeSelection("silhouettes")
DASHED = el.SetHiddenLineType("dashed")
RED, BLUE, WHITE = (255, 0, 0), (0, 0, 255), (255, 255, 255)
seeds = st.integers(0, 2**32 - 1)
NO_SHRINKING = [Phase.generate]  # a smaller seed is no simpler


def picture(*elements, **options):
    return draw(*elements, size=(SIZE, SIZE), hints=False, **options)


def near(mask):
    return sliding_window_view(np.pad(mask, 1), (3, 3)).any(axis=(2, 3))


def showing(frame, color):
    return (frame.rgb == color).all(axis=2)


def cut(*planes, style="solid"):
    planes = planes or [((0.5, 0.5, 0.5), (0, 0, -1))]
    return el.SetModelingClipVolume(planes), el.SetModelingClipIndicator(True), el.SetSectionStyle(style)


def soup(triangles, **data):
    return el.Mesh(np.reshape(triangles, (-1, 3)), np.arange(3 * len(triangles)).reshape(-1, 3), **data)


def triangles_of(mesh):
    """Of a mesh of quadrilaterals."""
    return np.array(mesh.vertices[mesh.faces[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)], float)


def nurbs_ball(radius):
    ring = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)])
    meridian, weights = [(0, -1), (1, -1), (1, 0), (1, 1), (0, 1)], np.array([1, 0.5**0.5] * 4 + [1])
    points = radius * np.array([[(x * r, y * r, z) for r, z in meridian] for x, y in ring])
    knots = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4], [0, 0, 0, 1, 1, 2, 2, 2]
    return el.NurbsSurface((3, 3), knots, points, np.outer(weights, weights[:5]))


def assert_is_circle(ink, radius):
    """It has no other line, and no gap."""
    assert np.abs(np.hypot(X - 0.5, Y - 0.5)[ink] - radius).max() < 1.1 / SIZE
    angles = np.sort(np.arctan2(Y - 0.5, X - 0.5)[ink])
    assert np.diff(angles, append=angles[0] + math.tau).max() * radius * SIZE < 1.5


@pytest.mark.parametrize("ball", [shapes.sphere(0.4), shapes.sphere(0.4, segments=200, rings=100), nurbs_ball(0.4)])
@pytest.mark.parametrize("turn", [np.eye(4), rotate(1, (1, 2, 3)) @ scale(-1, 1, 1)])
def test_the_silhouette_of_a_ball_is_a_circle(ball, turn):
    assert_is_circle(covered(picture(*OUTLINES, el.SetLocalTransform(MIDDLE @ turn), ball)), 0.4)


def test_in_perspective_the_silhouette_is_where_the_rays_touch():
    camera = phigs.Camera((0.9, 0.8, 0.9), field_of_view=math.pi / 2)
    frame = picture(*OUTLINES, shapes.sphere(1, segments=96, rings=48), camera=camera)
    assert_is_circle(covered(frame), math.tan(math.asin(1 / math.hypot(*camera.eye))) / 2)


@settings(max_examples=10, phases=NO_SHRINKING)
@given(seeds)
def test_a_soup_wound_any_way_has_the_silhouettes_of_its_mesh(seed):
    random, torus = np.random.default_rng(seed), shapes.torus(0.3, 0.12)
    placed = el.SetLocalTransform(MIDDLE @ rotate(random.uniform(0, 6), random.normal(size=3)))
    triangles = random.permutation(triangles_of(torus))
    triangles += random.uniform(-1e-8, 1e-8, triangles.shape)
    triangles[::3] = triangles[::3, ::-1]
    ours, theirs = (covered(picture(*OUTLINES, placed, each)) for each in (soup(triangles), torus))
    assert (ours & ~near(theirs)).sum() + (theirs & ~near(ours)).sum() <= 2 < theirs.sum() / 50


@pytest.mark.parametrize(
    ("bend", "crease", "is_drawn"), [(28, None, False), (30, None, True), (30, 31, False), (1, 0, True)]
)
def test_a_crease_is_a_bend_past_the_angle_and_a_boundary_is_always_drawn(bend, crease, is_drawn):
    low = 0.5 - 0.3 * math.tan(math.radians(bend) / 2)
    roof = el.QuadrilateralMesh([[(x, y, z) for x, z in ((0.2, low), (0.5, 0.5), (0.8, low))] for y in (0.2, 0.5, 0.8)])
    selection = el.SetEdgeSelection("silhouettes", *([] if crease is None else [math.radians(crease)]))
    ink = covered(picture(*OUTLINES, selection, roof))
    assert extent(ink) == (19, 76, 19, 76)
    assert (ink[30].sum(), ink[:, 30].sum()) == (2 + is_drawn, 2)


def test_a_sliver_that_mends_a_joint_is_no_crease():
    points = [(0.2, 0.2, 0.5), (0.8, 0.2, 0.5), (0.8, 0.8, 0.5), (0.2, 0.8, 0.5), (0.5, 0.5, 0.5 + 1e-9)]
    mended = el.Mesh(points, [(0, 1, 2), (0, 2, 4), (0, 4, 3), (4, 2, 3), (0, 0, 2)])
    assert np.array_equal(picture(*OUTLINES, mended).rgb, picture(*OUTLINES, rectangle(0.2, 0.8, 0.2, 0.8)).rgb)


def test_a_rounded_step_seen_along_its_wall_shows_the_wall():
    arc = [(0.1 * math.sin(angle), 0.1 * math.cos(angle)) for angle in np.linspace(0, math.pi / 2, 8)]
    profile = [(0.1, 0.8), *((0.4 + x, 0.7 + z) for x, z in arc), *((0.6 - x + 1e-7, 0.3 - z) for x, z in arc[::-1])]
    step = el.QuadrilateralMesh([[(x + 0.005, y, z) for x, z in profile] for y in (0.2, 0.8)])
    assert np.flatnonzero(covered(picture(*OUTLINES, step))[48]).tolist() == [10, 48, 58]


def test_each_instance_has_the_silhouette_of_its_own_place():
    torus, matrices = shapes.torus(0.15, 0.05), [translate(k, k, 0.5) @ rotate(3 * k, "x") for k in (0.25, 0.75)]
    moved = [el.Mesh(torus.vertices @ matrix[:3, :3].T + matrix[:3, 3], torus.faces) for matrix in matrices]
    instanced = picture(*OUTLINES, el.ExecuteInstances("torus", matrices), structures={"torus": [torus]})
    assert (instanced.rgb != picture(*OUTLINES, *moved).rgb).any(axis=2).sum() <= 2 < covered(instanced).sum() / 50


def test_small_shapes_that_touch_keep_their_own_boundaries():
    shaded = el.SetInteriorColor("blue"), el.SetEdgeFlag(True), OUTLINES[1]
    frame = picture(*shaded, rectangle(0.2, 0.505, 0.2, 0.8), rectangle(0.505, 0.8, 0.2, 0.8))
    assert np.flatnonzero(showing(frame, WHITE)[48]).tolist() == [19, 48, 76]


def test_missing_points_leave_a_boundary_and_picks_keep_their_numbers():
    heights = np.full((5, 5), 0.5)
    heights[0, 0] = np.nan
    grid = np.dstack([*np.meshgrid(*[np.linspace(0.1, 0.9, 5)] * 2), heights + np.linspace(0, 0.2, 5) ** 2])
    frame = picture(*OUTLINES, el.QuadrilateralMesh(grid, nan_is_missing=True))
    assert [np.flatnonzero(covered(frame)[row]).tolist() for row in (20, 78)] == [[9, 86], [28, 86]]
    assert frame.pick(86, 20).face == 15


@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("device", ["truecolor", "6090"])
def test_a_line_is_dashed_where_it_is_hidden_and_only_there(order, device):
    line, wall = el.Polyline([(0, 0.505, 0.2), (1, 0.505, 0.2)]), rectangle(0.25, 0.75)
    colors = el.SetLineColor(2), el.SetInteriorColor(3), el.SetLineType("dotted")
    plain, frame = (picture(*colors, *more, *[line, wall][::order], device=device) for more in ((), (DASHED,)))
    rows, columns = np.nonzero((frame.rgb != plain.rgb).any(axis=2))
    assert (set(rows), columns.tolist()) == ({47}, [x for x in range(24, 72) if x % 12 < 8])
    assert (frame.rgb[rows, columns] == plain.rgb[47, 0]).all()


def test_hidden_edges_are_drawn_although_their_faces_are_culled():
    box = el.SetLocalTransform(MIDDLE @ rotate(1, (1, 2, 0))), shapes.box(0.5)
    plain, dashed, culled = (
        covered(picture(*OUTLINES, *more, *box)) for more in ((), (DASHED,), (DASHED, el.SetFaceCulling("back")))
    )
    hidden = dashed & ~near(plain)
    assert hidden.sum() > 30
    assert culled[hidden].all()


def test_hidden_lines_are_half_as_wide():
    frame = picture(el.SetLineWidth(8), DASHED, el.Polyline([(0, 0.5, 0.2), (1, 0.5, 0.2)]), *OUTLINES, rectangle(0.5))
    assert (covered(frame)[1:-1, 20].sum(), covered(frame)[1:-1, 50:90].sum(axis=0).max()) == (8, 4)


def test_hidden_edges_along_one_line_share_their_dashes():
    rods = [
        (el.SetLocalTransform(translate(0.5, 0.5, z)), shapes.box((size, 0.41, 0.05)))
        for z, size in ((0.1, 0.8), (0.3, 0.7))
    ]
    ink = covered(picture(*OUTLINES, DASHED, rectangle(z=0.9), *itertools.chain(*rods)))
    assert ink[28, 16:80].tolist() == [x % 12 < 8 for x in range(16, 80)]


def test_dashes_run_on_along_a_silhouette_of_short_edges():
    ink = covered(picture(*OUTLINES, DASHED, rectangle(z=1), CENTERED, shapes.sphere(0.45, segments=300, rings=150)))
    assert ink[2:12, 30:66].any(axis=0).mean() == pytest.approx(2 / 3, abs=0.1)


@pytest.mark.parametrize("over", [el.SetOverlay(), el.SetHiddenSurfaceIdentifier("none")])
def test_hidden_lines_stay_under_a_caption(over):
    line = el.Polyline([(0, 0.5, 0.2), (1, 0.5, 0.2)])
    assert showing(picture(DASHED, line, rectangle(), over, el.SetInteriorColor("red"), rectangle(z=0)), RED).all()


def voxel_solid(filled):
    """The triangles around the true cells of a cubic array, which fills the unit cube about the origin."""
    cube, triangles, padded = triangles_of(shapes.box()), [], np.pad(filled, 1)
    steps = np.rint(cube.mean(axis=1) * 2).astype(int) * (np.ptp(cube, axis=1) == 0)
    for cell in np.argwhere(filled):
        triangles += [each + cell for each, step in zip(cube, steps, strict=True) if not padded[tuple(cell + step + 1)]]
    return (np.array(triangles) + 0.5) / len(filled) - 0.5


@settings(max_examples=25, phases=NO_SHRINKING)
@given(seeds, st.integers(1, 3))
def test_caps_are_the_points_of_the_planes_that_are_inside_the_solid(seed, count):
    random = np.random.default_rng(seed)
    filled = random.random((4, 4, 4)) < 0.7
    matrix = MIDDLE @ rotate(random.uniform(0, 6), random.normal(size=3)) @ scale(*random.choice([-0.55, 0.55], 3))
    points, normals = (
        random.uniform(0.4, 0.6, (count, 3)),
        random.uniform(-0.8, 0.8, (count, 3)) * (1, 1, 0) - (0, 0, 1),
    )
    planes = cut(*zip(points, normals, strict=True))
    frame = picture(*planes, el.SetLocalTransform(matrix), soup(voxel_solid(filled)))

    depth = np.min([p[2] + n[0] * (X - p[0]) + n[1] * (Y - p[1]) for p, n in zip(points, normals, strict=True)], axis=0)
    cells = ((np.dstack([X, Y, depth, np.ones_like(X)]) @ np.linalg.inv(matrix).T)[..., :3] + 0.5) * 4
    inside = np.pad(filled, 1)[tuple(np.floor(cells + 1).clip(0, 5).astype(int).transpose(2, 0, 1))]
    clear = (np.abs(cells - cells.round()) > 0.01).all(axis=2)
    assert np.array_equal((covered(frame) & (np.abs(frame.depth - depth) < 1e-4))[clear], inside[clear])


@settings(max_examples=15, phases=NO_SHRINKING)
@given(seeds, st.floats(0.25, 3))
def test_no_ray_gets_inside_a_capped_solid(seed, distance):
    """However near the eye is, and so however much of a cap is off the raster or behind it."""
    random = np.random.default_rng(seed)
    planes = [((0, 0, 0), -normal) for normal in random.uniform(0.2, 1, (2, 3)) * [(1, 1, 1), (1, -0.2, 1)]]
    camera = phigs.Camera(distance * np.array([1, 0.2, 1]), random.uniform(-0.3, 0.3, 3) - 0.1, field_of_view=1.5)
    sides = el.SetFaceDistinguishing(True), el.SetBackInteriorColor("red")
    solid = shapes.torus(3, 2.9), shapes.sphere(0.09)
    closed, gaping = (picture(*sides, *cut(*planes, style=each), *solid, camera=camera) for each in ("solid", "none"))
    assert showing(closed, RED).sum() <= 1 < showing(gaping, RED).sum() / 100


def test_a_cap_has_the_holes_of_its_solid_and_an_outline():
    ring = CENTERED, el.SetLocalTransform(rotate(math.pi / 2, "x"), "pre"), shapes.torus(0.3, 0.1)
    frame, radius = picture(*OUTLINES, el.SetInteriorColor("red"), *cut(), *ring), np.hypot(X - 0.5, Y - 0.5)
    assert showing(frame, RED)[np.abs(radius - 0.3) < 0.085].all()
    assert not covered(frame)[np.abs(radius - 0.3) > 0.115].any()
    assert_is_circle(showing(frame, WHITE) & (radius < 0.3), 0.2)
    assert_is_circle(showing(frame, WHITE) & (radius > 0.3), 0.4)


@pytest.mark.parametrize(("style", "is_drawn"), [("solid", True), ("none", False)])
def test_two_caps_meet_in_a_line(style, is_drawn):
    planes = [((0.505, 0.5, 0.5), (side, 0, -1)) for side in (-1, 1)]
    ink = showing(
        picture(*OUTLINES, el.SetInteriorColor("red"), *cut(*planes, style=style), CENTERED, shapes.sphere(0.4)), WHITE
    )
    assert ink[15:80, 48].tolist() == [is_drawn] * 65
    assert ink[48, :40].any()


def test_a_hatched_cap_hides_what_is_behind_it():
    wall = el.SetInteriorColor("lime"), rectangle(z=0.1), el.SetInteriorColor("red")
    scene = workstation(*wall, *cut(style="hatch"), CENTERED, shapes.box(0.5), size=(SIZE, SIZE))
    scene.render()
    scene.background = "blue"
    lines = np.indices((48, 48)).sum(axis=0) % 8 == 0
    assert np.array_equal(scene.render().rgb[24:72, 24:72], np.where(lines[..., None], RED, BLUE))


def test_a_cap_is_lit_by_the_normal_of_its_plane():
    light = el.SetLightSourceRepresentation(1, phigs.DirectionalLight("white", (0, 0, -1))), el.SetLightSourceState([1])
    squashed = el.SetLocalTransform(MIDDLE @ rotate(1, (1, 1, 0)) @ scale(-0.9, 0.5, 0.7))
    frame = picture(*light, *cut(((0.5, 0.5, 0.5), (3, 0, -4))), squashed, shapes.sphere())
    assert center(frame) == (round(255 * 4 / 5),) * 3


@pytest.mark.parametrize("kind", ["colors", "facet_colors"])
def test_each_body_of_a_mesh_is_capped_in_the_color_of_its_largest_face(kind):
    box = triangles_of(shapes.box((0.3, 0.6, 0.1)))
    largest = np.ptp(box, axis=1)[:, 2] == 0
    colors = np.concatenate([np.where(largest[:, None], color, (0, 255, 0)) for color in (RED, BLUE)]).astype(np.uint8)
    mesh = soup(
        [*np.add(box, (-0.2, 0, 0)), *np.add(box, (0.2, 0, 0))],
        **{kind: colors.repeat(3 if kind == "colors" else 1, axis=0)},
    )
    frame = picture(*cut(), CENTERED, mesh)
    assert showing(frame, RED)[20:76, 15:43].all()
    assert showing(frame, BLUE)[20:76, 53:81].all()


@pytest.mark.parametrize("flaw", ["hole", "reversed", "cracks", "overlap"])
def test_a_flawed_solid_is_capped_all_the_same(flaw):
    box = triangles_of(shapes.box(0.5))
    wall = (box[..., 0] > 0).all(axis=1)
    triangles = {
        "hole": box[~wall],
        "reversed": np.where(wall[:, None, None], box[:, ::-1], box),
        "cracks": box + np.random.default_rng(1).uniform(-1e-3, 1e-3, box.shape),
        "overlap": [*box, *(box * 0.9) @ rotate(0.05)[:3, :3], *box / 2],
    }[flaw]
    depth = picture(*cut(), CENTERED, soup(triangles)).depth
    assert np.array_equal(depth == 0.5, (np.abs(X - 0.5) < 0.25) & (np.abs(Y - 0.5) < 0.25))


def test_bodies_that_cross_are_capped_as_one():
    box = triangles_of(shapes.box((0.8, 0.2, 0.5)))
    bars = [box @ rotate(angle)[:3, :3] for angle in (0.3, 1.1, 2.2)]
    together, apart = picture(*cut(), CENTERED, soup(np.concatenate(bars))), picture(CENTERED, *map(soup, bars))
    assert ((together.depth == 0.5) != covered(apart)).sum() <= 3


def test_a_plane_that_is_given_twice_has_one_cap():
    planes = [((0.5, 0.5, 0.5), (1, 2, -3)), ((0.8, 0.5, 0.6), (0.1, 0.2, -0.3))]
    once, twice = (picture(*OUTLINES, *cut(*planes[:count]), CENTERED, shapes.sphere(0.4)) for count in (1, 2))
    assert np.array_equal(once.rgb, twice.rgb)


@pytest.mark.parametrize("points", [np.zeros((3, 3)), np.eye(3) * 1.7e308, [(0.1, 0.1, 0.9)] * 2 + [(0.9, 0.1, 0.1)]])
def test_a_surface_with_no_area_or_none_in_view_has_no_cap(points):
    frame = picture(*OUTLINES, DASHED, el.SetInteriorColor("red"), *cut(), soup([points], facet_colors=["red"]))
    assert not showing(frame, RED).any()


def test_a_face_in_the_plane_is_not_cut():
    frame = picture(*cut(style="hatch"), el.SetLocalTransform(translate(0.5, 0.5, 0.25)), shapes.box(0.5))
    assert covered(frame)[24:72, 24:72].all()


def test_a_cap_is_picked_as_its_instance_and_follows_it():
    matrices = [translate(x, 0.5, 0.5) for x in (0.25, 0.75)]
    balls = el.ExecuteInstances("ball", matrices, ["red", "blue"])
    scene = workstation(
        *cut(), el.SetLocalTransform(np.eye(4)), balls, size=(SIZE, SIZE), structures={"ball": [shapes.sphere(0.2)]}
    )
    for rise in (0, 0.12):
        with scene.store.open("root") as editor:
            editor.pointer = 4
            editor.replace(el.SetLocalTransform(translate(0, 0, -rise)))
        frame = scene.render()
        pick = frame.pick(72, 48)
        assert (pick.instance, pick.path[-1], pick.point[2]) == (1, ("ball", 1), pytest.approx(0.5))
        for color in (RED, BLUE):
            area = (showing(frame, color) & (frame.depth == 0.5)).mean()
            assert area == pytest.approx(math.pi * (0.2**2 - rise**2), rel=0.04)


@pytest.mark.parametrize("kind", ["pdf", "eps"])
@pytest.mark.parametrize("method", ["hidden-line", "z-buffer"])
def test_a_vector_file_has_the_same_drawing_and_no_image(kind, method):
    look = el.SetHiddenSurfaceIdentifier(method), OUTLINES[1], el.SetEdgeFlag(True), el.SetEdgeWidth(2), DASHED
    inks = el.SetEdgeColor("black"), el.SetInteriorColor("teal")
    planes = cut(((0, 0, 0.1), (0, 0, -1)), ((0.3, 0, 0), (-1, 0, 0)), style="hatch")
    camera = phigs.Camera((0.7, 0.6, 1.0))
    frame = draw(
        *look, *inks, *planes, shapes.torus(), size=(240, 200), camera=camera, background="white", antialias=True
    )
    data = viewers.saved(frame, kind)
    assert b"image" not in data.lower()
    theirs = (viewers.poppler if kind == "pdf" else viewers.ghostscript)(data, 1)
    ink, their_ink = (each.min(axis=2) < 160 for each in (frame.rgb, theirs[:200, :240]))
    assert (ink & ~near(their_ink)).sum() + (their_ink & ~near(ink)).sum() < ink.sum() / 200
