import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from tests.scenes import draw, rectangle, workstation


@given(st.integers(0, 10**6), st.sampled_from(["perspective", "parallel"]))
def test_picking_agrees_with_the_picture(seed, projection):
    """Each face has a color of its own, so a pixel says which one was drawn there."""
    random = np.random.default_rng(seed)
    faces, structures, root = {}, {}, []
    for part in range(3):
        matrix = phigs.translate(*random.normal(0, 0.3, 3)) @ phigs.rotate(random.random(), random.normal(size=3))
        root += [el.SetPickIdentifier(f"part {part}"), el.SetLocalTransform(matrix), el.ExecuteStructure(part)]
        structures[part] = []
        for position in (1, 2):
            vertices, codes = random.normal(size=(3, 3, 3)), [(1 + part, position, face) for face in range(3)]
            structures[part].append(el.Mesh(vertices.reshape(9, 3), np.arange(9).reshape(3, 3), colors=np.uint8(codes)))
            faces |= dict(zip(codes, vertices @ matrix[:3, :3].T + matrix[:3, 3], strict=True))
    camera = phigs.Camera((0, 0, 8), projection=projection, near=1, far=20)
    frame = draw(*root, structures=structures, camera=camera, size=(24, 16))

    for y, x in np.ndindex(16, 24):
        pick, (part, position, face) = frame.pick(x, y), frame.rgb[y, x].tolist()
        if not part:
            assert pick is None
            assert frame.primitive_map[y, x] == -1
            continue
        assert (
            pick.path == (("root", 3 * part), (part - 1, position)) == frame.primitives[frame.primitive_map[y, x]].path
        )
        assert (pick.face, pick.pick_identifier, pick.pixel) == (face, f"part {part - 1}", (x, y))
        assert pick.element is structures[part - 1][position - 1]
        a, b, c = faces[part, position, face]
        normal = np.cross(b - a, c - a)
        assert abs((pick.point - a) @ normal) < 5e-3 * np.linalg.norm(normal)
        assert frame.world_depth[y, x] == pytest.approx(8 - pick.point[2], abs=1e-4)
        spread = np.tan(camera.field_of_view / 2) * (8 - pick.point[2] if projection == "perspective" else 8) / 8
        assert pick.point[:2] == pytest.approx(((x - 11.5) * spread, (7.5 - y) * spread))


def test_an_aperture_reaches_the_nearest_pixel():
    frame = draw(rectangle(0, 0.25), rectangle(0.5, 1))
    assert frame.pick(10, 5, aperture=2) is None
    assert frame.pick(10, 5, aperture=3).pixel == (7, 5)
    assert frame.pick(13, 5, aperture=1000).path == (("root", 2),)
    with pytest.raises(phigs.InvalidValueError, match="x must be at most 31"):
        frame.pick(32, 0)


def test_the_pick_filter_passes_over_other_primitives():
    elements = rectangle(0, 0.5), el.AddNamesToSet("handle"), rectangle(0.5, 1)
    frame = draw(*elements, pick_filter=phigs.Filter("handle"))
    assert frame.pick(14, 5) is None
    assert frame.pick(14, 5, aperture=4).names == {"handle"}


def test_an_interior_and_its_edges_are_one_primitive():
    frame = draw(el.SetEdgeFlag(True), el.SetEdgeWidth(3), rectangle(0.25, 0.75, 0.25, 0.75))
    assert [shown.path for shown in frame.primitives] == [(("root", 3),)]
    assert np.array_equal(frame.primitive_map == 0, frame.rgb.any(axis=2))


def test_the_face_of_a_line_marker_or_cell():
    y = 15.5 / 32
    assert draw(el.PolylineSet([[(0, y), (0.3, y), (0.6, y)], [(0.7, y), (1, y)]])).pick(28, 16).face == 2
    assert draw(el.Polymarker([(0.1, y), (0.8, y)])).pick(25, 16).face == 1
    assert draw(el.CellArray([(0, 1), (1, 0)], [[1, 2], [3, 4]])).pick(2, 30).face == 2


def test_a_frame_is_not_disturbed_by_later_edits():
    scene = workstation(rectangle())
    frame = scene.render()
    with scene.store.open("root") as editor:
        editor.pointer = 0
        editor.add(el.Label("first"))
    assert scene.render().pick(1, 1).path == (("root", 2),)
    assert frame.pick(1, 1).path == (("root", 1),)


def test_an_empty_frame_has_no_primitives():
    frame = draw()
    assert frame.primitives == ()
    assert (frame.primitive_map == -1).all()
    assert np.isinf(frame.world_depth).all()


def test_paths_and_name_sets_are_spelled_out_only_when_they_are_read():
    """Each is as long as the chain is deep, so spelling out all would take the square of that."""
    depth = 2000
    tiles = [rectangle(k % 50 / 50, (k % 50 + 1) / 50, k // 50 / 50, (k // 50 + 1) / 50) for k in range(depth)]
    chain = {k: [el.AddNamesToSet([k]), tile, el.ExecuteStructure(k + 1)] for k, tile in enumerate(tiles)}
    frame = draw(el.ExecuteStructure(0), structures=chain, size=(50, 50), hints=False)
    tracemalloc.start()
    shown = frame.primitives
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < depth * 4000
    assert [each.element for each in shown] == tiles
    assert shown[700].path == (("root", 1), *((k, 3) for k in range(700)), (700, 2))
    assert shown[700].names == frozenset(range(701))
