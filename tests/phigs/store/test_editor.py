"""The editor, its pointer and its errors."""

import pytest

import phigs
from phigs import elements as el


def labeled(*labels):
    return [el.Label(label) for label in labels]


@pytest.fixture
def store():
    return phigs.Store.from_structures({"s": labeled(1, 2, 3, 2, 5)})


def test_open_points_at_the_last_element_and_creates_what_is_missing(store):
    assert (store.open("s").pointer, store.open("s").element) == (5, el.Label(5))
    assert (store.open(7).pointer, store.open(7).element, store[7]) == (0, None, [])


def test_the_pointer_stops_at_both_ends(store):
    with store.open("s") as s:
        s.pointer = -4
        assert s.pointer == 0
        s.pointer += 2
        assert s.pointer == 2
        s.pointer += 10**30
        assert s.pointer == 5


@pytest.mark.parametrize(
    ("mode", "pointer", "expected", "after"),
    [
        ("insert", 0, (8, 9, 1, 2, 3, 2, 5), 2),
        ("insert", 2, (1, 2, 8, 9, 3, 2, 5), 4),
        ("replace", 0, (8, 9, 1, 2, 3, 2, 5), 2),
        ("REPLACE", 2, (1, 8, 9, 3, 2, 5), 3),
    ],
)
def test_add_follows_the_mode(store, mode, pointer, expected, after):
    with store.open("s", mode) as s:
        s.pointer = pointer
        s.add(*labeled(8, 9))
        assert (store["s"], s.pointer) == (labeled(*expected), after)


def test_labels_are_sought_after_the_pointer(store):
    with store.open("s") as s:
        s.pointer = 2
        s.move_to_label(2)
        assert s.pointer == 4
        with pytest.raises(phigs.PhigsError, match="'s' has no label 2 after position 4") as caught:
            s.move_to_label(2)
        assert (caught.value.number, s.pointer) == (205, 4)


@pytest.mark.parametrize(
    ("first", "last", "expected", "after"),
    [(4, 2, (1, 5), 1), (-3, 1, (2, 3, 2, 5), 0), (-3, 0, (1, 2, 3, 2, 5), 5), (8, 9, (1, 2, 3, 2), 4), (0, 9, (), 0)],
)
def test_delete_range(store, first, last, expected, after):
    with store.open("s") as s:
        s.delete_range(first, last)
        assert (store["s"], s.pointer) == (labeled(*expected), after)


@pytest.mark.parametrize(("first", "last", "expected"), [(2, 2, (1, 2, 2, 5)), (2, 3, (1, 2, 3, 2, 5))])
def test_delete_between_labels_points_at_the_first_even_if_they_are_adjacent(store, first, last, expected):
    with store.open("s") as s:
        s.pointer = 0
        s.delete_between_labels(first, last)
        assert (store["s"], s.pointer) == (labeled(*expected), 2)


def test_a_structure_is_copied_into_itself_whatever_the_mode(store):
    with store.open("s", "replace") as s:
        s.pointer = 1
        s.copy_from("s")
        s.copy_from("missing")
        assert (store, s.pointer) == ({"s": labeled(1, 1, 2, 3, 2, 5, 2, 3, 2, 5)}, 6)


def test_editors_of_one_structure_keep_their_elements(store):
    first, second = store.open("s"), store.open("s")
    first.pointer, second.pointer = 0, 3
    first.add(el.Label(0))
    assert (second.pointer, second.element) == (4, el.Label(3))
    first.delete_range(3, 5)
    assert (second.pointer, second.element) == (2, el.Label(1))


@pytest.mark.parametrize(
    "use",
    [
        lambda s: s.add(el.Label(1)),
        lambda s: s.pointer,
        lambda s: setattr(s, "pointer", 0),
        lambda s: s.delete_range(1, 2),
        lambda s: s.empty(),
        lambda s: s.__enter__(),
    ],
)
def test_a_closed_editor_refuses(store, use):
    with store.open("s") as s:
        pass
    with pytest.raises(phigs.PhigsError, match="'s' is closed") as caught:
        use(s)
    assert (caught.value.number, len(store["s"])) == (5, 5)


def test_a_dropped_editor_does_not_hold_its_structure_open(store):
    store.open("s").add(el.Label(6))
    store.delete("s")
    assert "s" not in store


@pytest.mark.parametrize(
    ("use", "message"),
    [
        (lambda s: s.add(el.ExecuteStructure("new"), "text"), "'s', position 7: 'text' is not an element"),
        (lambda s: s.add(labeled(1)), r"unpack it with \*"),
        (lambda s: s.add(el.Label), "is not an element"),
        (lambda s: s.add(phigs.AmbientLight((1, 1, 1))), "is not an element"),
        (lambda s: setattr(s, "pointer", 1.5), "pointer must be an integer, not 1.5"),
        (lambda s: setattr(s, "mode", "append"), "mode must be one of"),
        (lambda s: s.move_to_label(None), "label must be"),
    ],
)
def test_bad_arguments_change_nothing(store, use, message):
    editor = store.open("s")
    with pytest.raises(phigs.InvalidValueError, match=message):
        use(editor)
    assert (store, editor.pointer, editor.mode) == ({"s": labeled(1, 2, 3, 2, 5)}, 5, "insert")


@pytest.mark.parametrize("name", [None, 1.0, True, ("a",), [], 2**63, "\ud800"])
def test_identifiers_are_integers_or_text(name):
    store = phigs.Store()
    with pytest.raises(phigs.InvalidValueError, match="structure identifier"):
        store.open(name)
    assert (len(store), name in store, store.get(name)) == (0, False, None)


def test_replace_after_sees_labels_move(store):
    paint = el.SetInteriorColor(1)
    store.replace_after("s", 3, paint)
    with store.open("s") as s:
        s.pointer = 0
        s.add(el.Label(0))
    store.replace_after("s", 1, el.Label(3))
    store.replace_after("s", 3, el.Label(9))
    assert store["s"] == [*labeled(0, 1, 3, 9), paint, el.Label(5)]


@pytest.mark.parametrize(("name", "label", "number"), [("t", 1, 201), ("s", 4, 205), ("s", 5, 202)])
def test_replace_after_says_what_is_missing(store, name, label, number):
    with pytest.raises(phigs.PhigsError) as caught:
        store.replace_after(name, label, el.Label(0))
    assert caught.value.number == number
