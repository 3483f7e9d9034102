import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from tests.scenes import rectangle

small = st.integers(-3, 3)
matrices = st.builds(lambda x, y, k: phigs.translate(x, y, 1) @ phigs.scale(k, 1, 2), small, small, small)


def elements_of(structure, count=5):
    choices = [
        st.builds(el.SetInteriorColor, st.integers(0, 7)),
        st.builds(el.SetLocalTransform, matrices, st.sampled_from(["replace", "pre", "post"])),
        st.builds(el.SetGlobalTransform, matrices),
        st.just(rectangle()),
    ]
    if structure < count - 1:
        choices += [st.builds(el.ExecuteStructure, st.integers(structure + 1, count - 1))] * 2
    return st.lists(st.one_of(choices), max_size=6)


networks = st.fixed_dictionaries({structure: elements_of(structure) for structure in range(5)})


def model(network, structure, above, color, setter, outer):
    local = np.eye(4)
    for position, e in enumerate(network[structure], 1):
        path = (*above, (structure, position))
        color, setter = (e.color, path) if isinstance(e, el.SetInteriorColor) else (color, setter)
        outer = e.matrix if isinstance(e, el.SetGlobalTransform) else outer
        if isinstance(e, el.SetLocalTransform):
            local = {"replace": e.matrix, "pre": local @ e.matrix, "post": e.matrix @ local}[e.compose]
        yield path, e, color, setter, (outer @ local).tolist()
        if isinstance(e, el.ExecuteStructure):
            yield from model(network, e.structure, path, color, setter, outer @ local)


@given(networks)
def test_trace_equals_a_recursive_model(network):
    visits = list(phigs.trace(phigs.Store.from_structures(network), 0))
    seen = [
        (v.path, v.element, v.state.interior_color, v.origin("interior_color"), v.transform.tolist()) for v in visits
    ]
    assert seen == list(model(network, 0, (), (1, 1, 1), None, np.eye(4)))
    assert [(v.structure, v.position, v.depth + 1) for v in visits] == [(*v.path[-1], len(v.path)) for v in visits]


@given(networks)
def test_bounds_enclose_exactly_what_the_model_places(network):
    corners = np.column_stack([rectangle().points, np.ones(4)])
    placed = [corners @ np.transpose(m) for _, e, _, _, m in model(network, 0, (), 0, 0, np.eye(4)) if e == rectangle()]
    box = phigs.bounds(phigs.Store.from_structures(network), 0)
    if placed:
        points = np.concatenate(placed)[:, :3]
        assert box.tolist() == [points.min(axis=0).tolist(), points.max(axis=0).tolist()]
    else:
        assert box is None


def test_bounds_leave_out_unused_vertices_and_take_in_text():
    mesh = el.Mesh([(0, 0, 0), (1, 0, 0), (0, 1, 0), (9, 9, 9)], [(0, 1, 2)])
    text = [el.SetTextFont("mono"), el.SetCharacterHeight(2.1), el.Text((0, 0), "abc")]
    store = phigs.Store.from_structures({"mesh": [mesh], "text": text})
    assert phigs.bounds(store, "mesh").tolist() == [[0, 0, 0], [1, 1, 0]]
    np.testing.assert_allclose(phigs.bounds(store, "text"), [(0, -0.7, 0), (4.5, 2.5, 0)], atol=1e-12)


def test_table_entries_are_scoped_and_have_origins():
    first, second = phigs.AmbientLight("red"), phigs.AmbientLight("blue")
    store = phigs.Store.from_structures(
        {
            "a": [el.SetLightSourceRepresentation(1, first), el.ExecuteStructure("b"), el.Label("back")],
            "b": [el.SetLightSourceRepresentation(2, second), el.SetLightSourceRepresentation(1, second)],
        }
    )
    _, _, defined, redefined, back = phigs.trace(store, "a")
    assert dict(defined.state.lights) == {1: first, 2: second}
    assert defined.origin("lights", 1) == (("a", 1),)
    assert redefined.origin("lights", 1) == (("a", 2), ("b", 2))
    assert dict(back.state.lights) == {1: first}
    with pytest.raises(phigs.InvalidValueError, match="no attribute 'colour'"):
        back.origin("colour")


def test_a_visit_cannot_be_changed():
    (visit,) = phigs.trace(phigs.Store.from_structures({1: [el.SetLocalTransform(phigs.scale(2), "pre")]}), 1)
    with pytest.raises(AttributeError):
        visit.state.interior_color = 3
    with pytest.raises(ValueError, match="read-only"):
        visit.transform[0, 0] = 3


def test_the_workstation_supplies_the_initial_state():
    store = phigs.Store.from_structures({1: [el.Label(0)]})
    workstation = phigs.Workstation(store, initial_state="iso", initial_attributes=[el.SetLineWidth(3)])
    (visit,) = phigs.trace(store, 1, workstation)
    assert (visit.state.interior_style, visit.state.interior_color, visit.state.line_width) == ("hollow", 1, 3)


def test_a_missing_structure_is_refused_at_the_call():
    with pytest.raises(phigs.StructureNotFoundError):
        phigs.trace(phigs.Store(), "nothing")


def test_a_network_too_large_to_finish_is_traced_lazily_and_refused_for_bounds():
    store = phigs.Store.from_structures({k: [el.ExecuteStructure(k + 1)] * 2 for k in range(40)})
    assert [visit.depth for visit in itertools.islice(phigs.trace(store, 0), 41)] == [*range(40), 39]
    with pytest.raises(phigs.LimitError, match="structure 0 expands"):
        phigs.bounds(store, 0)
