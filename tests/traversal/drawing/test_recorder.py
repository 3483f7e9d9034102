import gc
import weakref

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from tests.scenes import center, covered, draw, extent, rectangle, workstation
from traversal import limits
from traversal.drawing import fragments, recorder

COUNT = 4
share = st.integers(0, 8).map(lambda k: k / 8)
points = st.tuples(share, share, share)
colors = st.sampled_from(["red", "lime", "blue", (0.3, 0.6, 0.9)])
matrices = st.builds(
    lambda x, y, a: phigs.translate(x / 4, y / 4) @ phigs.rotate(a) @ phigs.scale(0.8), share, share, share
)
primitives = st.one_of(
    st.builds(el.Polygon, st.lists(points, min_size=3, max_size=5)),
    st.builds(rectangle, share, share, share, share, share),
    st.builds(el.Polygon, st.lists(points, min_size=3, max_size=3), colors=st.lists(colors, min_size=3, max_size=3)),
    st.builds(el.TriangleStrip, st.lists(points, min_size=4, max_size=5)),
    st.builds(el.Polyline, st.lists(points, min_size=2, max_size=3)),
    st.builds(el.Polymarker, st.lists(points, max_size=2)),
)
attributes = st.one_of(
    st.builds(el.SetInteriorColor, colors | st.integers(2, 4)),
    st.builds(el.SetLocalTransform, matrices, st.sampled_from(["replace", "pre"])),
    st.builds(el.SetGlobalTransform, matrices),
    st.builds(el.SetEdgeFlag, st.booleans()),
    st.builds(el.SetSurfaceProperties, transparency=st.sampled_from([0, 0.5])),
    st.builds(el.SetShading, st.sampled_from(["flat", "color", "normal"])),
    st.builds(lambda x: el.SetModelingClipVolume([((x, 0), (-1, 0))]), share),
    st.sampled_from(
        [el.SetLightSourceState([1]), el.RestoreModelingClipVolume(), el.SetLineType("dashed"), el.Label(1)]
    ),
)


def contents(structure):
    calls = [st.builds(el.ExecuteStructure, st.integers(structure + 1, COUNT - 1))] if structure < COUNT - 1 else []
    return st.lists(st.sampled_from([primitives, attributes, *calls]).flatmap(lambda kind: kind), max_size=7)


networks = st.fixed_dictionaries({structure: contents(structure) for structure in range(COUNT)})
SETTINGS = {
    "size": (40, 40),
    "hints": False,
    "lights": {1: phigs.PositionalLight("white", (0.3, 0.9, 2))},
    "initial_attributes": [el.SetModelingClipIndicator(True)],
}


def posted(network):
    scene = phigs.Workstation(phigs.Store.from_structures(network), **SETTINGS)
    scene.post(0)
    return scene


def assert_same_picture(a, b):
    assert np.array_equal(a.rgb, b.rgb)
    assert np.array_equal(a.depth, b.depth)
    assert np.array_equal(a.primitive_map, b.primitive_map)
    assert a.primitives == b.primitives


@given(networks, st.data())
def test_drawing_until_a_visit_equals_drawing_a_copy_that_ends_there(network, data):
    network[0].append(el.Label("end"))
    scene = posted(network)
    path = data.draw(st.sampled_from([visit.path for visit in phigs.trace(scene.store, 0)]))
    short = dict(network)
    for level, (structure, position) in enumerate(path):
        last = network[structure][position - 1]
        short[f"cut {level}"] = network[structure][: position - 1]
        short[f"cut {level}"].append(
            el.ExecuteStructure(f"cut {level + 1}") if isinstance(last, el.ExecuteStructure) else last
        )
    expected = posted(short | {0: [el.ExecuteStructure("cut 0")]}).render()
    assert np.array_equal(scene.render(until=path).rgb, expected.rgb)
    assert_same_picture(scene.render(), scene.render(cache=False))


@given(networks)
def test_drawing_agrees_with_the_trace(network):
    """Each primitive, drawn on its own under the state and matrix that the trace reports, gives the same picture."""
    scene, flat = posted(network), []
    for visit in phigs.trace(scene.store, 0, scene):
        if isinstance(visit.element, el.Primitive):
            state = visit.state
            planes = [(np.multiply(plane[:3], -plane[3]), plane[:3]) for plane in state.modeling_clip_volume]
            flat += [
                el.SetLocalTransform(np.eye(4)),
                el.SetModelingClipVolume(planes),
                el.SetLocalTransform(visit.transform),
            ]
            flat += [
                el.SetInteriorColor(state.interior_color),
                el.SetEdgeFlag(state.edge_flag),
                el.SetShading(state.shading),
            ]
            flat += [el.SetSurfaceProperties(*state.surface_properties), el.SetLineType(state.line_type)]
            flat += [el.SetLightSourceState(state.lights_on, {1} - state.lights_on), visit.element]
    differs = np.abs(scene.render().rgb.astype(int) - posted({0: flat}).render().rgb).max(axis=2) > 1
    assert differs.sum() <= 2  # matrices multiplied in another order may round across a pixel center


def parts(count):
    structures = {
        k: [el.SetLocalTransform(phigs.translate(k / count, 0)), el.ExecuteStructure("tile")] for k in range(count)
    }
    return workstation(*map(el.ExecuteStructure, range(count)), structures=structures | {"tile": [rectangle(0, 0.01)]})


def test_instances_are_walked_once_and_a_camera_move_walks_nothing(walked):
    scene = parts(1000)
    before = scene.render()
    assert walked.count(("tile", 1)) == 1
    walked.clear()
    scene.camera = phigs.Camera((0, 0, 9))
    scene.size = (40, 30)
    assert not np.array_equal(scene.render().rgb, before.rgb)
    scene.views[1] = phigs.View()
    scene.render()
    assert walked == []


def test_instances_of_any_color_share_one_walk(walked):
    tiles = [
        (el.SetInteriorColor((0, k / 255, 1)), el.SetLocalTransform(phigs.translate(k / 32, 0))) for k in range(32)
    ]
    elements = [element for tile in tiles for element in (*tile, el.ExecuteStructure("outer"))]
    frame = draw(*elements, structures={"outer": [el.ExecuteStructure("tile")], "tile": [rectangle(0, 1 / 32)]})
    assert frame.rgb[5].tolist() == [[0, k, 255] for k in range(32)]
    assert walked.count(("tile", 1)) == 1


def test_an_insertion_in_a_part_revisits_the_one_segment_that_holds_it(walked):
    scene = parts(1000)
    scene.render()
    walked.clear()
    with scene.store.open(500) as editor:
        editor.add(el.Label("new"))
    scene.render()
    executes = [position for structure, position in walked if structure == "root"]
    assert 501 in executes
    assert len(executes) <= fragments.SEGMENT
    assert {structure for structure, _ in walked} == {"root", *(position - 1 for position in executes)}


def test_an_insertion_in_a_long_structure_revisits_only_its_neighborhood(walked):
    scene = parts(2000)
    scene.render()
    walked.clear()
    with scene.store.open("root") as editor:
        editor.pointer = 700
        editor.add(el.SetLocalTransform(phigs.translate(0, 0)), el.Label(0))
        editor.pointer = 701
        editor.delete()
    frame = scene.render()
    executes = [position for structure, position in walked if structure == "root"]
    assert 0 < len(executes) <= 2 * fragments.SEGMENT + 1
    assert len(walked) <= 3 * len(executes)  # each with the two elements of its part
    assert frame.pick(31, 16).path[0][1] == frame.pick(31, 16).path[1][0] + 2


def test_a_run_of_small_primitives_is_one_draw_and_each_is_still_picked():
    scene = workstation(*[rectangle(k / 32, (k + 1) / 32) for k in range(32)])
    frame = scene.render()
    assert frame._picture.image.draws.max() == 0
    assert [(frame.pick(x, 9).path, frame.pick(x, 9).face) for x in range(32)] == [
        ((("root", x + 1),), 0) for x in range(32)
    ]


def test_geometry_is_freed_with_its_structure():
    mesh = phigs.shapes.sphere()
    vertices = weakref.ref(mesh.vertices)
    scene = workstation(el.ExecuteStructure("ball"), structures={"ball": [mesh]})
    scene.render()
    del mesh
    assert vertices() is not None
    scene.store.delete("ball")
    scene.render()
    gc.collect()
    assert vertices() is None


def test_the_cache_does_not_grow_through_an_animation(monkeypatch):
    monkeypatch.setattr(recorder, "_SPARE", 20)
    elements = el.Label("look"), el.Label(0), el.Label("view"), el.Label(0), el.SetViewIndex(1)
    tile, nothing = el.ExecuteStructure("tile"), el.SetLocalTransform(phigs.scale(0))
    scene = workstation(*elements, tile, nothing, tile, structures={"tile": [rectangle()]}, size=(4, 4))
    for step in range(200):
        scene.store.replace_after("root", "look", el.SetSurfaceProperties(transparency=1 - step / 255))
        view = phigs.View(phigs.translate(step / 1000, 0)) if step > 100 else phigs.View()
        scene.store.replace_after("root", "view", el.SetViewRepresentation(1, view))
        assert center(scene.render()) == (step, step, step)
        kept = scene._renderer._recorder
        assert len(kept._memo["tile"]) < 20
        assert len(kept.slots.looks) < 30
        assert len(kept.slots.views) < 70


def test_a_clip_volume_follows_each_placement_of_its_structure():
    half = [el.SetModelingClipVolume([((0.125, 0), (1, 0))]), el.SetModelingClipIndicator(True), rectangle(0, 0.25)]
    structures = {"outer": [el.ExecuteStructure("half")], "half": half}
    call = el.ExecuteStructure("outer")
    frame = draw(call, el.SetLocalTransform(phigs.translate(0.5, 0)), call, structures=structures)
    assert np.flatnonzero(covered(frame)[0]).tolist() == [4, 5, 6, 7, 20, 21, 22, 23]


def test_changing_a_table_redraws():
    scene = workstation(el.SetInteriorColor(9), rectangle())
    assert center(scene.render()) == (255, 255, 255)
    scene.colors[9] = "blue"
    assert center(scene.render()) == (0, 0, 255)


@pytest.mark.parametrize("drawn_before", [False, True])
def test_forty_doublings_are_refused_and_the_workstation_goes_on(drawn_before):
    doublings = {
        k: [el.ExecuteStructure(k + 1), el.SetColorRepresentation(k, "red"), el.ExecuteStructure(k + 1)]
        for k in range(40)
    }
    scene = workstation(rectangle(), structures=doublings)
    if drawn_before:
        scene.render()
    scene.post(0)
    with pytest.raises(phigs.LimitError, match="more than 100,000,000 elements"):
        scene.render()
    scene.unpost(0)
    assert covered(scene.render()).all()


def test_states_that_multiply_are_refused_and_forgotten(monkeypatch):
    monkeypatch.setattr(limits, "MAX_FRAGMENTS", 100)
    doublings = {
        k: [el.ExecuteStructure(k + 1), el.SetColorRepresentation(k, "red"), el.ExecuteStructure(k + 1)]
        for k in range(8)
    }
    scene = workstation(el.ExecuteStructure(0), structures=doublings)
    with pytest.raises(phigs.LimitError, match="'root' executes its structures in more than 100 distinct states"):
        scene.render()
    assert scene._renderer._recorder is None


def test_a_chain_100000_deep_traces_renders_and_is_picked():
    depth = 100_000
    step = el.SetLocalTransform(phigs.translate(0.5 / depth, 0))
    chain = {k: [step, el.ExecuteStructure(k + 1)] for k in range(depth)} | {depth: [rectangle(0, 0.25)]}
    scene = workstation(el.ExecuteStructure(0), structures=chain)
    assert max(visit.depth for visit in phigs.trace(scene.store, "root")) == depth + 1
    frame = scene.render()
    assert extent(covered(frame)) == (16, 23, 0, 31)
    assert len(frame.pick(20, 20).path) == depth + 2
