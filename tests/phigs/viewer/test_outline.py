"""Numbering visits, jumping to them, and describing them, against a plain trace."""

import json
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from phigs.archive.values import build
from phigs.viewer import answers, tracer, wording
from phigs.viewer.outline import key, positions, spelled_out
from phigs.viewer.source import Source
from tests.phigs.archive.tools import unpacked
from tests.phigs.viewer.examples import TILE, all_visits, chain, doubling, instances, networks, posted, tiles


def opened(workstation):
    return Source(workstation).current


def state_of(workstation, *route):
    groups = answers.visit(opened(workstation), {"route": [1, *route]})["state"]
    return {row["name"]: row for group in groups for row in group["rows"]}


@given(networks())
def test_counting_numbers_the_visits_as_a_trace_does(workstation):
    outline, paths = opened(workstation).outline, [spelled_out(v.path) for v in all_visits(workstation)]
    assert outline.visits == len(paths)
    for index, path in enumerate(paths):
        route = outline.route_at(index)
        assert (outline.path(route), outline.index(route)) == (path, index)
        inside = [other for other in paths if outline.route(other)[: len(route)] == route]
        assert (outline.after(route), route[1:]) == (index + len(inside), (*positions(path),))


@given(networks())
def test_a_trace_goes_on_from_any_visit(workstation):
    root = workstation.postings[0][0]
    whole = list(phigs.trace(workstation.store, root))
    for index, visit in enumerate(whole):
        rest = phigs.trace(workstation.store, root, after=visit.path)
        for got, expected in zip(rest, whole[index + 1 :], strict=True):
            assert (got.path, got.state) == (expected.path, expected.state)
            assert got.origin("interior_color") == expected.origin("interior_color")
            assert np.array_equal(got.transform, expected.transform)


@pytest.mark.parametrize("after", [(("pair", 1),), (("scene", 9),), (("scene", 1), ("pair", 1)), ()])
def test_a_trace_refuses_to_go_on_from_a_path_that_it_never_takes(after):
    with pytest.raises(phigs.InvalidValueError):
        phigs.trace(tiles().store, "scene", after=after)


@given(networks(), st.data())
def test_the_tracer_gives_the_same_visits_in_any_order(workstation, data):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(tracer, "_KEPT", 2)
        scene = opened(workstation)
        for expected in data.draw(st.permutations(all_visits(workstation))):
            got = scene.tracer.visit(expected.path)
            assert (got.path, got.instances, got.state) == (expected.path, expected.instances, expected.state)


def test_stepping_does_not_start_a_trace_for_each_step(monkeypatch):
    started, trace = [], phigs.trace
    monkeypatch.setattr(phigs, "trace", lambda *given, **after: started.append(after) or trace(*given, **after))
    scene = opened(posted({"root": [el.Label(k) for k in range(5000)]}))
    for index in [*range(4000, 4100), *range(4100, 3900, -1)]:
        assert answers.visit(scene, {"index": index})["row"]["detail"] == f"#{index}"
    assert len(started) == 1


def test_a_chain_deeper_than_the_call_stack():
    visit = answers.visit(opened(chain(5000)), {"index": 5001})
    assert (len(visit["route"]), visit["row"]["title"], visit["out"]) == (5002, "Polygon", 5002)
    assert visit["state"][0]["rows"][0]["origin"] == (1, 1)


def test_a_network_of_two_to_the_fortieth_is_counted_and_stepped_but_not_drawn():
    scene = opened(doubling(40))
    assert scene.outline.visits == 3 * 2**40 - 2
    assert answers.visit(scene, {"index": scene.outline.visits - 1})["route"] == (1, *[2] * 40, 1)
    with pytest.raises(phigs.LimitError):
        answers.frame(scene, {"moves": [["fit"]]})


def test_a_countless_network_can_still_be_browsed():
    scene = opened(doubling(200))
    visit = answers.visit(scene, {"route": [1, 2, 2]})
    assert (scene.outline.visits, visit["index"], visit["state"], visit["row"]["title"]) == (None, None, None, "#2")


def test_structures_that_are_not_posted_come_last_and_have_a_state_but_no_step():
    scene = opened(posted({"spare": [el.SetLineWidth(3)], "shown": [TILE]}, "shown"))
    (roots,) = answers.rows(scene, {"pages": [["top", 0]]})["pages"]
    assert [(row["title"], row["detail"]) for row in roots] == [("shown", "1 element"), ("spare", "not posted")]
    visit = answers.visit(scene, {"structure": key("spare"), "position": 1})
    assert (visit["route"], visit["index"]) == ((2, 1), None)
    assert ("line width", "3") in [(row["name"], row["value"]) for group in visit["state"] for row in group["rows"]]


def test_instances_are_a_level_of_the_tree_whose_rows_are_not_visits():
    scene = opened(posted({"root": [instances(["a", "b"]), TILE], "a": [TILE], "b": [el.SetLineWidth(3), TILE]}))
    ((row, _),) = answers.rows(scene, {"pages": [[key("root"), 0]]})["pages"]
    assert (row["title"], row["detail"]) == ("ExecuteInstances", "(a, b), 2 instances, colors")
    (copies,) = answers.rows(scene, {"pages": [[row["key"], 0]]})["pages"]
    assert [(each["title"], each["detail"]) for each in copies] == [("a", "instance 0"), ("b", "instance 1")]
    second = answers.visit(scene, {"route": [1, 1, 2]})
    assert (second["index"], second["over"], second["out"], scene.outline.visits) == (2, 4, 4, 5)
    assert answers.visit(scene, {"structure": key("b"), "position": 2})["route"] == (1, 1, 2, 2)
    state = state_of(scene.workstation, 1, 2, 2)
    assert (state["interior color"]["value"], state["interior color"]["origin"]) == ("(1, 0, 0)", (1, 1))
    assert state["line width"]["origin"] == (3, 1)


def test_textures_data_mappings_and_curved_surfaces_are_described_in_a_line():
    mapping, texture = phigs.DataMapping(["blue", "red"], (0, 5)), phigs.Texture(np.zeros((300, 200, 3)), wrap="clamp")
    root = [el.SetDataMappingRepresentation(2, mapping), el.SetDataMappingIndex(2), el.SetTextureIndex(7)]
    state = state_of(posted({"root": [*root, TILE.replace(data=[0, 1, 2, 3])]}, textures={7: texture}), 4)
    assert state["texture 7"]["value"] == "Texture: image 300×200×3 array, wrap (clamp, clamp)"
    assert (state["texture 7"]["origin"], state["data mapping 2"]["origin"]) == (None, (1, 1))
    assert "limits (0, 5)" in state["data mapping 2"]["value"]
    assert state["data mapping 2"]["swatch"].startswith("linear-gradient(90deg, #0000ff")
    assert "data mapping" in state["interior color"]["note"]
    saddle = el.NurbsSurface(
        (2, 2), [[0, 0, 1, 1]] * 2, np.eye(4, 3).reshape(2, 2, 3), trims=[[(0, 0), (1, 0), (0, 1)]]
    )
    assert wording.summary(saddle) == "(2, 2), knots, 4 points, trims"


def test_identifiers_that_look_alike_are_told_apart():
    alike = [1, "1", "#1", '"1"', " 1", "", 2**63 - 1, 2**63 - 2, "a", "a ", "a\u202e"]
    assert len(set(map(key, alike))) == len(set(map(wording.name, alike))) == len(alike)


def test_search_lists_each_structure_before_any_is_repeated():
    parts = [*[el.ExecuteStructure("M4 bolt")] * 500, el.ExecuteStructure("M4 nut"), el.Label("m4 spare")]
    scene = opened(posted({"root": parts}))
    found = answers.search(scene, {"query": "m4"})
    assert ([hit["position"] for hit in found["hits"][:3]], found["total"]) == ([1, 501, 2], 502)
    assert [hit["position"] for hit in answers.search(scene, {"query": "SPARE label"})["hits"]] == [502]


def test_each_value_says_where_it_came_from():
    workstation = tiles(initial_attributes=[el.SetLightSourceState(on=[3])], lights={3: phigs.AmbientLight(0.5)})
    left, right = state_of(workstation, 2, 2, 1), state_of(workstation, 2, 5, 1)
    assert (left["interior color"]["swatch"], left["interior color"]["origin"]) == ("#ff0000", (1, 1))
    assert (right["interior color"]["swatch"], right["interior color"]["origin"]) == ("#00ff00", (2, 3))
    assert (right["composite"]["value"], right["composite"]["origin"]) == ("move (1, 0, 0)", (2, 4))
    assert [left[name]["source"] for name in ("lights on", "light 3", "line width")] == [
        *["workstation"] * 2,
        "default",
    ]
    assert {name.replace(" ", "_") for name in left} >= {
        name for name, value in phigs.State()._asdict().items() if not hasattr(value, "keys")
    }


def test_every_type_of_element_can_be_described_and_found():
    store, workstation = unpacked(phigs.load(Path(__file__).parents[2] / "data" / "version1.phigs"))
    scene = opened(workstation)
    for structure, elements in store.items():
        for position, element in enumerate(elements, 1):
            visit = answers.visit(scene, {"structure": key(structure), "position": position})
            assert "array(" not in json.dumps(visit, allow_nan=False)
            assert visit["row"]["title"] == type(element).__name__ or visit["row"]["key"] == key(element.structure)
    assert answers.search(scene, {"query": "lmdef"})["total"] > 0


def test_a_value_that_is_not_the_one_drawn_says_so():
    colored = TILE.replace(colors=["red"] * 4)
    workstation = posted({"root": [colored, el.SetAspectSource("interior_color", "bundled"), TILE]})
    assert "of its own" in state_of(workstation, 1)["interior color"]["note"]
    assert "bundle" in state_of(workstation, 3)["interior color"]["note"]


def test_a_color_in_another_model_gets_no_false_swatch():
    workstation = posted({"root": [el.SetDirectColorModel("cmy"), el.SetInteriorColor((1, 0, 0))]})
    assert answers.visit(opened(workstation), {"index": 1})["row"]["swatch"] is None
    assert state_of(workstation, 2)["interior color"]["swatch"] == "#00ffff"


@pytest.mark.parametrize(
    ("matrix", "text"),
    [
        (np.eye(3), "identity"),
        (phigs.translate(1, 2, 3) @ phigs.rotate(np.pi / 6) @ phigs.scale(2), "scale 2, rotate 30°, move (1, 2, 3)"),
        (phigs.scale(1, -1, 1), "scale (1, -1, 1)"),
        (phigs.scale(0, 1, 1), "general matrix"),
        (np.triu(np.ones((4, 4))), "general matrix"),
    ],
)
def test_transforms_in_words(matrix, text):
    assert wording.motion(matrix) == text


def test_an_unknown_element_is_shown_as_it_was_written():
    store = phigs.Store.from_structures({1: [build("SetLocalTransfrom", {"mode": "pre", "matrix": [1, 2]})]})
    scene = opened(phigs.Workstation(store))
    visit = answers.visit(scene, {"structure": key(1), "position": 1})
    assert visit["row"]["title"] == "SetLocalTransfrom"
    assert visit["row"]["detail"] == "unknown, so ignored, mode pre, matrix (1, 2)"
    assert visit["fields"] == [("mode", "pre"), ("matrix", "(1, 2)")]
    assert answers.search(scene, {"query": "transfrom"})["total"] == 1
