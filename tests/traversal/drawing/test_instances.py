"""`ExecuteInstances` means its long form, to every sink."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from tests.scenes import rectangle, workstation
from tests.traversal.drawing import examples
from traversal.values.arrays import one_color

COUNT = 3
# The long form reads a tuple in the direct color model, where an array is always RGB.
networks = st.fixed_dictionaries(
    {
        k: st.lists(
            examples.elements(list(range(k + 1, COUNT))).filter(lambda e: not isinstance(e, el.SetDirectColorModel)),
            max_size=4,
        ).flatmap(
            lambda head, k=k: (examples.instances(st.integers(k + 1, COUNT - 1)) if k < 2 else examples.primitives).map(
                lambda e: [*head[:2], e, *head[2:]]
            )
        )
        for k in range(COUNT)
    }
)


def long_form(network):
    """Each instance as a structure of its own, which is what leaves the state as it was."""
    written = {}
    for structure, elements in network.items():
        written[structure] = []
        for position, element in enumerate(elements, 1):
            if not isinstance(element, el.ExecuteInstances):
                written[structure].append(element)
                continue
            for k, (matrix, callee) in enumerate(zip(element.matrices, element._structures(), strict=True)):
                color = [] if element.colors is None else [el.SetInteriorColor(one_color(element.colors[k]))]
                name = f"{structure} {position} {k}"
                written[name] = [el.SetLocalTransform(matrix, "pre"), *color, el.ExecuteStructure(callee)]
                written[structure].append(el.ExecuteStructure(name))
    return written


def posted(network):
    attributes = [el.SetModelingClipIndicator(True)]
    scene = phigs.Workstation(
        phigs.Store.from_structures(network), (40, 40), hints=False, initial_attributes=attributes
    )
    scene.post(0)
    return scene


def instances_in(path):
    return tuple(int(name.split()[2]) for name, _ in path if isinstance(name, str))


def nearly_the_same(a, b):
    """Matrices multiplied in another order may round across a pixel center."""
    return (np.abs(a.rgb.astype(int) - b.rgb).max(axis=2) > 1).sum() <= 2


@given(networks, st.data())
def test_instances_trace_draw_and_measure_as_their_long_form(network, data):
    short, long = posted(network), posted(long_form(network))
    visits = [list(phigs.trace(scene, only=el.Primitive)) for scene in (short, long)]
    assert [(v.element, v.instances, v.state.interior_color, v.state.names) for v in visits[0]] == [
        (v.element, instances_in(v.path), v.state.interior_color, v.state.names) for v in visits[1]
    ]
    assert np.allclose(*([v.transform for v in each] for each in visits))
    boxes = [phigs.bounds(scene.store, 0) for scene in (short, long)]
    assert boxes[0] is boxes[1] is None or np.allclose(*boxes)

    frames = short.render(), long.render()
    assert nearly_the_same(*frames)
    if np.array_equal(frames[0].primitive_map, frames[1].primitive_map):
        assert [each.instances for each in frames[0].primitives] == [instances_in(e.path) for e in frames[1].primitives]

    stop = data.draw(st.integers(0, len(visits[0]) - 1))
    assert nearly_the_same(short.render(until=visits[0][stop].path), long.render(until=visits[1][stop].path))
    rest = phigs.trace(short, after=visits[0][stop].path, only=el.Primitive)
    assert [(v.path, v.instances) for v in rest] == [(v.path, v.instances) for v in visits[0][stop + 1 :]]


def row_of_tiles(count):
    matrices = [phigs.translate(k / count, 0) for k in range(count)]
    tiles = el.ExecuteInstances("tile", matrices, [(0, k / 255, 1) for k in range(count)])
    return workstation(tiles, rectangle(0, 1, 0, 0.25, 0.9), structures={"tile": [rectangle(0, 1 / count)]})


def test_each_instance_has_its_color_and_its_pick_and_the_state_is_left_alone(walked):
    frame = row_of_tiles(32).render()
    assert frame.rgb[5].tolist() == [[0, k, 255] for k in range(32)]
    assert (frame.rgb[30] == 255).all()
    assert [(frame.pick(x, 5).instance, frame.pick(x, 5).path) for x in range(32)] == [
        (x, (("root", 1), ("tile", 1))) for x in range(32)
    ]
    assert frame.pick(3, 30).instance is None
    assert walked.count(("tile", 1)) == 1
    assert pickle.loads(pickle.dumps(frame.pick(7, 5))).path[0].instance == 7


def test_a_path_may_name_its_instance():
    scene = row_of_tiles(4)
    assert scene.render(until=[("root", 1, 2), ("tile", 1)]).rgb[5].any(axis=1).sum() == 24
    assert scene.render(until=[("root", 1), ("tile", 1)]).rgb[5].any(axis=1).sum() == 8
    assert not scene.render(until=[("root", 1)]).rgb.any()
    with pytest.raises(phigs.InvalidValueError, match="does not execute 'tile' as instance 4"):
        scene.render(until=[("root", 1, 4), ("tile", 1)])


def test_no_instances_draw_nothing():
    scene = workstation(el.ExecuteInstances("tile", []), structures={"tile": [rectangle()]}, hints=False)
    assert not scene.render().rgb.any()
    assert phigs.bounds(scene.store, "root") is None


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("a", np.eye(4)), r"matrices must have the shape \(n, 4, 4\)"),
        ((["a", "b"], [np.eye(4)]), "structure must have one entry for each of the 1 matrices, not 2"),
        (("a", [np.eye(4)], ["red", "blue"]), "colors must have one entry"),
        (([1.0], [np.eye(4)]), "an integer or a string"),
        (("a", np.full((1, 4, 4), np.nan)), "finite"),
    ],
)
def test_bad_instances_are_refused(arguments, message):
    with pytest.raises(phigs.InvalidValueError, match=message):
        el.ExecuteInstances(*arguments)
