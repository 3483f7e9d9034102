from unittest import mock

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from phigs.archive import differences
from tests.phigs.archive.test_frozen import DATA, frozen_scene


def changes(old, new):
    return phigs.diff(*(phigs.Store.from_structures({"a": elements}) for elements in (old, new)))


def test_the_same_scene_in_any_form_has_no_differences():
    assert phigs.diff(DATA / "version1.phigs", DATA / "version1.json") == []
    assert phigs.diff(frozen_scene(), DATA / "version1.phigs") == []


def test_structures_and_elements():
    old = {1: [el.Label(1)], "a": [el.Label(1), el.SetLineWidth(1), el.Label(2), el.Label(3)]}
    new = {"1": [], "a": [el.Label(1), el.SetLineColor(2), el.SetLineWidth(2), el.Label(2)]}
    assert [str(line) for line in phigs.diff(*map(phigs.Store.from_structures, (old, new)))] == [
        "- structure 1: 1 element",
        "+ structure '1': 0 elements",
        "+ structure 'a', element 2: SetLineColor(2)",
        "~ structure 'a', element 3 (was 2): SetLineWidth width: 1.0 -> 2.0",
        "- structure 'a', element 4: Label(3)",
    ]


POINTS = np.zeros((500, 3))
MOVED = POINTS.copy()
MOVED[400, 1:] = 0.5


@pytest.mark.parametrize(
    ("old", "new", "text"),
    [
        (el.Polymarker(POINTS), el.Polymarker(MOVED), "Polymarker points: 0.0 -> 0.5 at [400, 1] and 1 more"),
        (el.Polymarker(POINTS), el.Polymarker(np.float32(POINTS)), "points: <500×3 float64> -> <500×3 float32>"),
        (el.SetLineWidth(0.0), el.SetLineWidth(-0.0), "SetLineWidth width: 0.0 -> -0.0"),
        (el.Label(1), el.Label("1\n"), "Label label: 1 -> '1\\n'"),
        (el.Label("x" * 500 + "a"), el.Label("x" * 500 + "b"), "xxa' -> ...'" + "x" * 20 + "b'"),
    ],
    ids=["number", "dtype", "zero", "type", "long text"],
)
def test_a_line_says_exactly_what_changed(old, new, text):
    (change,) = changes([old], [new])
    assert str(change).endswith(text)
    assert change == phigs.Difference("changed", "a", 1, 1, old=old, new=new)


def test_the_workstation():
    store = phigs.Store.from_structures({"a": []})
    old = phigs.Workstation(store, lights={1: phigs.AmbientLight("red"), 2: phigs.AmbientLight("red")})
    new = phigs.Workstation(store, (8, 8), lights={2: phigs.AmbientLight("blue")})
    new.post("a")
    assert [str(line) for line in phigs.diff(phigs.Scene(store, old), phigs.Scene(store, new))] == [
        "- workstation, lights[1]: AmbientLight('red')",
        "~ workstation, lights[2]: AmbientLight color: 'red' -> 'blue'",
        "~ workstation, postings: () -> (('a', 0.5),)",
        "~ workstation, size: (512, 512) -> (8, 8)",
    ]
    assert [str(line) for line in phigs.diff(store, phigs.Scene(store, new))] == ["+ workstation"]


few = st.lists(st.builds(el.Label, st.integers(0, 3)) | st.builds(el.SetLineColor, st.integers(0, 2)), max_size=12)


@given(few, few, st.sampled_from([0, 6, 1000]))
def test_the_differences_turn_the_old_elements_into_the_new(old, new, most):
    with mock.patch.object(differences, "_MOST_COMPARISONS", most):
        found = changes(old, new)
    gone = {change.old_position: change.old for change in found if change.kind != "added"}
    assert all(old[position - 1] == element for position, element in gone.items())
    patched = [element for position, element in enumerate(old, 1) if position not in gone]
    for change in found:
        if change.kind != "removed":
            patched.insert(change.new_position - 1, change.new)
    assert patched == new
    assert all(change.old != change.new for change in found)


def test_a_few_edits_to_a_long_and_repetitive_structure_are_a_few_lines():
    old = [el.Label(number % 300) for number in range(20_000)]
    new = [*old[:10], el.SetLineWidth(2), *old[10:9_000], *old[9_002:19_990], el.Label(-1), *old[19_991:]]
    assert [(change.kind, change.old_position) for change in changes(old, new)] == [
        ("added", None),
        ("removed", 9_001),
        ("removed", 9_002),
        ("changed", 19_991),
    ]
