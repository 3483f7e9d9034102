"""The store as a whole: its graph, operations on structures, questions and displays."""

import copy
import html
import pickle
import shutil
import subprocess
import xml.etree.ElementTree as ET

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from phigs.store import Postings

MARK = el.Label("mark")
DEEP = 5000  # well past the recursion limit


def executes(*names):
    return [el.ExecuteStructure(name) for name in names]


def doubling(levels):
    return phigs.Store.from_structures({level: executes(level + 1, level + 1) for level in range(levels)})


def chain(length):
    return phigs.Store.from_structures({link: executes(link + 1) for link in range(length)})


@pytest.fixture
def store():
    return phigs.Store.from_structures(
        {
            "car": [MARK, *executes("wheel", "wheel", "body")],
            "wheel": executes("bolt"),
            "body": [MARK],
            "cart": executes("wheel"),
        }
    )


def test_a_missing_structure_is_a_key_error_that_reads_well(store):
    with pytest.raises(KeyError) as caught:
        store["boat"]
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, phigs.PhigsError)
    assert (str(error), error.number) == ("structure 'boat' does not exist", 201)


def test_a_structure_is_a_live_sequence_whose_slices_are_snapshots(store):
    body, snapshot = store["body"], store["body"][:]
    store.open("body").add(el.Label(2))
    assert (list(body), body[-1], snapshot) == ([MARK, el.Label(2)], el.Label(2), (MARK,))
    with pytest.raises(TypeError):
        body[0] = MARK


def test_identifiers_are_kept_as_plain_values():
    store = phigs.Store()
    store.empty(np.int64(3))
    store.open(np.str_("a"))
    assert [type(name) for name in store] == [int, str]


@pytest.mark.parametrize(
    "tamper",
    [
        lambda graph: graph.add_edge("bolt", "car"),
        lambda graph: graph.remove_node("car"),
        lambda graph: graph.nodes["car"].update(elements=[]),
        lambda graph: graph.nodes["car"].clear(),
        lambda graph: graph.nodes["car"]["elements"].append(MARK),
        lambda graph: nx.set_edge_attributes(graph, 9, "count"),
    ],
)
def test_the_graph_cannot_be_changed(store, tamper):
    before = store.copy()
    with pytest.raises((nx.NetworkXError, TypeError, AttributeError)):
        tamper(store.graph)
    assert nx.utils.graphs_equal(store.graph, before.graph)


@pytest.mark.parametrize("duplicate", [nx.DiGraph.copy, nx.DiGraph, nx.DiGraph.to_directed])
def test_a_copy_of_the_graph_is_the_users_own(store, duplicate):
    graph = duplicate(store.graph)
    graph["car"]["wheel"]["count"] = graph.nodes["car"]["color"] = 7
    assert store.graph["car"]["wheel"] == {"count": 2}


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, lambda store: pickle.loads(pickle.dumps(store))])
def test_copies_are_equal_and_independent(store, duplicate):
    with store.transaction():
        store.empty("extra")
    other = duplicate(store)
    assert (other, list(other), other.can_undo) == (store, list(store), False)
    other.delete("bolt")
    assert other != store
    assert store["wheel"] == executes("bolt")


def test_the_graphs_views_are_live(store):
    below, above = store.graph["bolt"], store.graph.pred["bolt"]
    store.open("bolt").add(*executes("thread"))
    store.open("car").add(*executes("bolt", "bolt"))
    assert (dict(below), above["car"]) == ({"thread": {"count": 1}}, {"count": 2})
    assert dict(store.graph["thread"]) == {}


def test_a_cycle_is_refused_by_name(store):
    before = store.copy()
    with pytest.raises(phigs.CycleError, match="'bolt' -> 'car' -> 'wheel' -> 'bolt'") as caught:
        store.open("bolt").add(*executes("new", "car"))
    assert (caught.value.cycle, store) == (("bolt", "car", "wheel", "bolt"), before)
    with pytest.raises(phigs.CycleError, match="1 -> 2 -> 1"):
        phigs.Store.from_structures({0: executes(1), 1: executes(2), 2: executes(1)})


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=25, max_size=50))
def test_cycles_are_refused_exactly_when_networkx_finds_a_way_back(edges):
    store = phigs.Store.from_structures(dict.fromkeys(range(10), ()))
    for parent, child in edges:
        if nx.has_path(store.graph, child, parent):
            with pytest.raises(phigs.CycleError) as caught:
                store.open(parent).add(*executes(child))
            start, *rest = caught.value.cycle
            assert (start, rest[0], rest[-1]) == (parent, child, parent)
            assert nx.is_simple_path(store.graph, rest)
        else:
            store.open(parent).add(*executes(child))


@pytest.mark.parametrize("order", [iter, reversed])
@pytest.mark.parametrize("link", [lambda n: (n, n + 1), lambda n: (n, "shared"), lambda n: ("shared", n)])
def test_the_cycle_check_looks_at_a_few_edges_for_each_edit(order, link):
    class Counting(list):
        def __iter__(self):
            return (looked.append(neighbor) or neighbor for neighbor in list.__iter__(self))

    def counting(neighbors):
        return lambda node: Counting(neighbors(node))

    looked = []
    store = phigs.Store.from_structures({"top": executes("shared"), "shared": executes("leaf")})
    network = store._network
    network.children, network.parents = counting(network.children), counting(network.parents)
    for parent, child in map(link, order(range(1000))):
        store.open(child).close()
        store.open(parent).add(*executes(child, "leaf"))
    assert len(looked) <= 4 * 1000


def test_nothing_recurses_on_a_deep_chain():
    store = chain(DEEP)
    with pytest.raises(phigs.CycleError, match="more") as caught, store.open(DEEP) as s:
        s.add(*executes(0))
    assert (len(caught.value.cycle), len(str(caught.value)) < 200) == (DEEP + 2, True)
    assert list(store.paths_to_ancestors(DEEP)) == [(*((link, 1) for link in range(DEEP)), (DEEP, 0))]
    with store.transaction():
        store.delete_network(0)
    assert len(store) == 0
    store.undo()
    assert pickle.loads(pickle.dumps(store)) == chain(DEEP)


@pytest.mark.parametrize(
    ("shared", "left"),
    [("keep", {"wheel": executes("bolt"), "cart": executes("wheel"), "bolt": []}), ("delete", {"cart": []})],
)
def test_delete_network(store, shared, left):
    store.delete_network("car", shared)
    assert store == left


def test_deleting_the_current_element_by_its_structure_steps_the_pointer_back(store):
    with store.open("car") as s:
        s.pointer = 3
        store.delete("wheel")
        assert s.element == MARK
        store.delete_all()
        assert (store, s.pointer) == ({"car": []}, 0)


@pytest.mark.parametrize("hold", ["nothing", "executed", "posted", "open"])
@pytest.mark.parametrize("references_too", [False, True])
def test_what_is_left_of_a_renamed_structure(hold, references_too):
    store = phigs.Store.from_structures({"old": [MARK], "new": [el.Label(1), el.Label(2)], "top": []})
    postings = Postings(store)
    held = {
        "nothing": lambda: None,
        "executed": lambda: store.open("top").add(*executes("old")),
        "posted": lambda: postings.post("old", 0.25),
        "open": lambda: store.open("old"),
    }[hold]()
    (store.change_identifier_and_references if references_too else store.change_identifier)("old", "new")
    target = "new" if references_too else "old"
    assert store["new"] == [MARK]
    assert store.get("old") == ([] if hold == "open" or (hold != "nothing" and not references_too) else None)
    assert store["top"] == executes(target) * (hold == "executed")
    assert postings.items() == ((target, 0.25),) * (hold == "posted")
    assert hold != "open" or held.pointer == 0


def test_changing_references_moves_postings_on_each_workstation(store):
    both, one = Postings(store), Postings(store)
    both.post("car", 0.9)
    both.post("cart", 0.1)
    one.post("car")
    one.post("body")
    store.change_references("car", "cart")
    assert (both.items(), one.items()) == ((("cart", 0.1),), (("cart", 0.5), ("body", 0.5)))


def test_postings_draw_by_priority_and_then_as_posted(store):
    postings = Postings(store)
    for name, priority in [("car", 0.5), ("new", 1), ("body", 0.5), ("cart", 0), ("car", 0.5)]:
        postings.post(name, priority)
    assert [name for name, _ in postings.items()] == ["cart", "body", "car", "new"]
    with pytest.raises(phigs.InvalidValueError, match="priority") as caught:
        postings.post("newer", 1.5)
    assert (caught.value.number, "new" in store, "newer" in store) == (208, True, False)


def test_merge_renames_structures_and_their_references(store):
    target = phigs.Store.from_structures({"car": [MARK]})
    names = target.merge(store, rename="lib/{}".format)
    assert names == {name: f"lib/{name}" for name in store}
    assert (target["car"], target["lib/cart"], store["cart"]) == ([MARK], executes("lib/wheel"), executes("wheel"))


def test_merge_finds_free_identifiers():
    store = phigs.Store.from_structures({"a": executes(1), 1: [MARK], "a.2": [], 3: []})
    assert store.merge(store, conflict="rename") == {"a": "a.3", 1: 2, "a.2": "a.2.2", 3: 4}
    assert (store["a.3"], store[2], store["a"]) == (executes(2), [MARK], executes(1))


def test_merge_judges_cycles_on_the_result(store):
    store.merge({"bolt": executes("wheel"), "wheel": []}, conflict="update")
    assert list(store.graph.predecessors("bolt")) == []


def test_merge_abandons_by_default(store):
    with pytest.raises(phigs.ConflictError, match="already has 'car'"):
        store.merge({"new": [], "car": []})
    assert "new" not in store


@pytest.mark.parametrize(
    ("call", "number"),
    [
        (lambda store: store.element("boat", 1), 201),
        (lambda store: store.element("body", 2), 202),
        (lambda store: store.element("body", -1), 202),
        (lambda store: store.search("boat"), 201),
        (lambda store: store.search("car", "Label"), None),
        (lambda store: store.search("car", int), None),
        (lambda store: store.search("car", where=3), None),
        (lambda store: store.paths_to_ancestors("boat"), 201),
        (lambda store: store.paths_to_descendants("car", depth=-1), 207),
        (lambda store: store.paths_to_descendants("car", order="sideways"), None),
        (lambda store: store.delete_network("car", shared=True), None),
        (lambda store: store.merge([MARK]), None),
        (lambda store: store.merge({"new": MARK}), None),
        (lambda store: store.merge({"new": []}, rename="prefix"), None),
    ],
)
def test_errors_carry_the_standards_numbers(store, call, number):
    with pytest.raises(phigs.PhigsError) as caught:
        call(store)
    assert caught.value.number == number


def test_element_and_search_count_from_one(store):
    assert [store.element("body", position) for position in (0, 1)] == [None, MARK]
    assert store.search("car", el.ExecuteStructure) == 2
    assert store.search("car", el.ExecuteStructure, direction="backward") == 4
    assert store.search("car", el.ExecuteStructure, where=lambda element: element.structure == "body") == 4
    assert store.search("car", el.Label, start=2) is None
    assert store.search("car", [None, el.Label], el.Label, start=99, direction="backward") == 0


def test_paths(store):
    assert list(store.paths_to_descendants("car")) == [
        (("car", 2), ("wheel", 1), ("bolt", 0)),
        (("car", 3), ("wheel", 1), ("bolt", 0)),
        (("car", 4), ("body", 0)),
    ]
    assert list(store.paths_to_ancestors("bolt", "bottom-first", 2)) == [(("wheel", 1), ("bolt", 0))]
    assert list(store.paths_to_ancestors("car")) == []


@pytest.mark.parametrize(("order", "count"), [("top-first", 8), ("bottom-first", 4)])
def test_short_paths_of_a_vast_network_cost_only_their_number(order, count):
    store = doubling(40)
    assert len(list(store.paths_to_descendants(0, order, 3))) == count
    assert len(list(store.paths_to_ancestors(40, order, 3))) == count
    assert len(next(store.paths_to_descendants(0))) == 41


@pytest.mark.skipif(not shutil.which("dot"), reason="Graphviz is not installed")
def test_graphviz_shows_any_name_as_text():
    names = [1, "1", 'a"] b -> c ["', "back\\", "\\N", "<b>&amp;</b>", "Größe", "node"]
    store = phigs.Store.from_structures({"top": executes(*names, 1), "two\nlines": []})
    drawn = ET.fromstring(subprocess.run(["dot", "-Tsvg"], input=store.to_dot().encode(), capture_output=True).stdout)
    texts, labels = (
        [[text.text for text in group.iterfind("{*}text")] for group in drawn.iterfind(f".//*[@class='{kind}']")]
        for kind in ("node", "edge")
    )
    assert texts == [["top", "9 elements"], *([str(name), "0 elements"] for name in [*names, "two\\nlines"])]
    assert labels == [["×2"]] + [[]] * 7

    long = phigs.Store.from_structures({"é\\" * 10_000: []})
    subprocess.run(["dot", "-Tcanon"], input=long.to_dot().encode(), capture_output=True, check=True)


def test_the_notebook_tree_is_escaped(store):
    store.change_identifier_and_references("body", "<script>")
    page = store._repr_html_()
    assert repr(store) == "<Store: 5 structures, 7 elements>"
    assert "<script>" not in page
    assert f"\n  <b>{html.escape('<script>')}</b>" in page
    assert "\n  <b>wheel</b> ×2" in page
    assert page.count("<b>bolt</b>") == 1


@pytest.mark.parametrize(
    "build",
    [
        lambda: doubling(40),
        lambda: chain(DEEP),
        lambda: phigs.Store.from_structures({"x" * 10**5: executes(*range(1000))}),
        lambda: phigs.Store.from_structures({n: executes(*range(100, 200)) for n in range(100)}),
    ],
)
def test_the_notebook_tree_is_bounded(build):
    page = build()._repr_html_()
    assert len(page) < 40_000
    assert "more" in page
