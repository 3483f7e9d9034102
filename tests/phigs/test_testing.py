"""The assertions that users test their scenes with: each passes when it should, and fails readably."""

import fnmatch

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

import phigs
from phigs import elements as el
from phigs.testing import assert_image_matches, assert_order, assert_state, assert_trace_matches, visit_at
from tests.phigs.store.test_machine import networks

TIRE = el.Polygon([(0.1, 0.1, 0.5), (0.9, 0.1, 0.5), (0.5, 0.9, 0.5)])
SECOND_TIRE = (("car", 4), ("wheel", 2))


@pytest.fixture(autouse=True)
def no_refresh(monkeypatch):
    monkeypatch.delenv("PHIGS_REFRESH", raising=False)


@pytest.fixture
def store():
    wheel = el.ExecuteStructure("wheel")
    return phigs.Store.from_structures(
        {
            "car": [el.SetInteriorColor("red"), wheel, el.SetLocalTransform(phigs.translate(0.1, 0, 0)), wheel],
            "wheel": [el.AddNamesToSet(["größe", 3]), TIRE],
        }
    )


def failure(assertion, *arguments, **options):
    with pytest.raises(AssertionError) as caught:
        assertion(*arguments, **options)
    return str(caught.value)


@pytest.mark.parametrize(
    "expected",
    [
        ["car", "car", "wheel", "wheel", "car", "car", "wheel", "wheel"],
        [el.SetInteriorColor("red"), el.ExecuteStructure, [["car", 2], ["wheel", 1]], TIRE, ...],
        [..., TIRE, el.SetLocalTransform, ..., SECOND_TIRE],
        [..., SECOND_TIRE, ...],
        [..., TIRE],
        [..., el.ExecuteStructure, "wheel", SECOND_TIRE, ..., ...],
    ],
)
def test_orders_that_match(store, expected):
    assert_order(phigs.trace(store, "car"), expected)


@pytest.mark.parametrize(
    ("expected", "number", "wanted", "found"),
    [
        (["wheel", "car"], 2, "an element of 'car'", "'car':4 > 'wheel':2  Polygon("),
        ([SECOND_TIRE], 1, "'car':4 > 'wheel':2", "'car':2 > 'wheel':2  Polygon("),
        ([], 1, "the end of the traversal", "'car':2 > 'wheel':2"),
        ([TIRE, TIRE, el.Mesh], 3, "any Mesh", "the end of the traversal"),
        ([..., el.Label(1)], 3, "Label(1)", "the end of the traversal"),
        ([..., [("car", 2), ("wheel", 2)]], 2, "the end of the traversal", "'car':4 > 'wheel':2"),
    ],
)
def test_a_wrong_order_shows_the_first_divergence(store, expected, number, wanted, found):
    lines = failure(assert_order, phigs.trace(store, "car"), expected, only=el.Primitive).splitlines()
    lines = [line for line in lines if not line.startswith("  note")]
    assert lines[0] == f"the order differs at visit {number}"
    assert lines[-2] == f"  expected  {wanted}"
    assert lines[-1].startswith(f"  found     {found}")
    assert len(lines) == number + 2


@given(st.text("ab", max_size=7), st.text("ab*", max_size=6))
def test_an_ellipsis_matches_as_a_star_does_in_a_file_name(labels, pattern):
    store = phigs.Store.from_structures({1: map(el.Label, labels)})
    expected = [... if letter == "*" else el.Label(letter) for letter in pattern]
    if fnmatch.fnmatchcase(labels, pattern):
        assert_order(phigs.trace(store, 1), expected)
    else:
        failure(assert_order, phigs.trace(store, 1), expected)


@pytest.mark.parametrize(
    ("expected", "only", "note"),
    [
        (["car", "whel"], el.Element, "the traversal meets no structure 'whel'; did you mean 'wheel'?"),
        ([..., [("Car", 2), ("wheel", 1)]], el.Element, "the traversal meets no structure 'Car'; did you mean 'car'?"),
        (["car", "wheel"], el.Element, "what was expected comes later, at visit 3"),
        ([..., TIRE, el.SetInteriorColor], el.Element, "what was expected comes earlier, at visit 1"),
        (["car"], el.Primitive, "structure 'car' is traversed, but holds no Primitive"),
        ([el.SetInteriorColor("tan")], el.Element, "expected -> found: SetInteriorColor color: 'tan' -> 'red'"),
        ([..., el.SetInteriorColor(1), ...], el.Element, "expected -> visit 1: SetInteriorColor color: 1 -> 'red'"),
    ],
)
def test_a_failure_says_what_kind_of_mistake_it_is(store, expected, only, note):
    assert failure(assert_order, phigs.trace(store, "car"), expected, only=only).endswith(f"  note      {note}")


def test_a_failure_tells_two_boxes_apart_and_stays_short_however_deep_and_long():
    store = phigs.Store.from_structures({n: [el.ExecuteStructure(n + 1)] for n in range(500)})
    store.open(500).add(el.ApplicationData("x" * 10_000), phigs.shapes.box((1, 1, 4)))
    report = failure(assert_order, phigs.trace(store, 0), [..., el.ApplicationData, phigs.shapes.box((1, 1, 2))])
    assert "Mesh vertices: -1.0 -> -2.0 at [0, 2] and 23 more" in report
    assert "found     0:1 > 1:1 > (496 more) > 498:1 > 499:1 > 500:2  Mesh(" in report
    assert len(report) < 1000


def test_a_workstations_trace_and_its_instances(store):
    moves = [phigs.translate(x, 0, 0) for x in range(3)]
    store.open("fleet").add(el.ExecuteInstances("wheel", moves, colors=[5, 6, 7]), el.Label("end"))
    workstation = phigs.Workstation(store)
    workstation.post("fleet", 1)
    workstation.post("wheel", 0)
    third = [("fleet", 1, 2), ("wheel", 2)]
    assert_order(phigs.trace(workstation), [[("wheel", 2)], [("fleet", 1), ("wheel", 2)], TIRE, third], only=el.Polygon)
    report = failure(assert_order, phigs.trace(workstation), [TIRE, third, ...], only=el.Polygon)
    assert "expected  'fleet':1[2] > 'wheel':2\n  found     'fleet':1[0] > 'wheel':2" in report
    assert_state(store, third, interior_color=7, transform=moves[2])
    assert_state(store, [("fleet", 2)], transform=np.eye(4))
    assert visit_at(store, [("fleet", 1, 1), ("wheel", 1)]).instance == 1


@given(networks())
def test_visit_at_agrees_with_the_whole_trace(structures):
    store = phigs.Store.from_structures(structures)
    for visit in phigs.trace(store, next(iter(store))):
        found = visit_at(store, visit.path)
        assert (found.path, found.element, found.state) == (visit.path, visit.element, visit.state)
        assert found.origin("interior_color") == visit.origin("interior_color")


def test_a_vast_network_can_be_tested_in_part():
    store = phigs.Store.from_structures(
        {n: [el.SetLineWidth(n), el.ExecuteStructure(n + 1), el.ExecuteStructure(n + 1)] for n in range(1, 41)}
    )
    assert_order(phigs.trace(store, 1), [1, 1, 2, 2, ...])
    assert "no structure 'x' in its first" in failure(assert_order, phigs.trace(store, 1), [1, "x"])
    assert_state(store, [(n, 3) for n in range(1, 41)], line_width=40)


def test_a_state_that_matches(store):
    assert_state(store, SECOND_TIRE, interior_color="#ff0000", names=[3, "größe"], shading="color", lights={})
    assert_state(store, SECOND_TIRE, interior_color=(1, 0, 0), transform=phigs.translate(0.3 - 0.2, 0, 0))
    assert_state(store, SECOND_TIRE, tolerance=0.5, line_width=1.4)
    assert_state(store, SECOND_TIRE, phigs.Workstation(store, initial_state="iso"), interior_style="hollow")


@pytest.mark.parametrize(
    "wrong",
    [
        {"interior_color": 1},
        {"interior_color": (1, 0)},
        {"line_width": 1.001},
        {"line_width": float("nan")},
        {"names": [3]},
        {"transform": np.eye(4)},
        {"transform": 1},
        {"back_shading": "color"},
    ],
)
def test_a_state_that_does_not(store, wrong):
    assert f"  {next(iter(wrong))} is " in failure(assert_state, store, SECOND_TIRE, **wrong)


def test_a_wrong_state_names_the_element_that_set_it(store):
    report = failure(assert_state, store, SECOND_TIRE, interior_color="blue", line_width=2, edge_flag=False)
    assert report.splitlines()[1:] == [
        "  interior_color is (1.0, 0.0, 0.0), not 'blue'",
        "    set at 'car':1  SetInteriorColor('red')",
        "  line_width is 1.0, not 2",
        "    as it was initially",
    ]


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda store: assert_state(store, SECOND_TIRE, interior_colour=1), "did you mean 'interior_color'"),
        (lambda store: assert_state(store, SECOND_TIRE), "at least one"),
        (lambda store: assert_state(store, [("car", 1), ("wheel", 1)], line_width=1), "car"),
        (lambda store: assert_state(store, [("car", 9)], line_width=1), "car"),
        (lambda store: assert_order(phigs.trace(store, "car"), [("car", 1)]), "must be a path"),
        (lambda store: assert_order(phigs.trace(store, "car"), "car"), "must be a sequence"),
        (lambda store: assert_image_matches(np.zeros((2, 2, 3)), "a.png"), "uint8"),
        (lambda store: assert_image_matches(np.zeros((2, 2, 3), np.uint8), "a.jpg"), ".png file"),
    ],
)
def test_a_mistake_in_the_test_is_an_error_and_not_a_failure(store, misuse, message):
    with pytest.raises(phigs.PhigsError, match=message):
        misuse(store)


def test_a_stored_trace_from_missing_to_refreshed(store, tmp_path, monkeypatch):
    def check():
        assert_trace_matches(phigs.trace(store, "car"), file, attributes=["interior_color", "names"])

    file = tmp_path / "stored" / "car.txt"
    assert "PHIGS_REFRESH=1" in failure(check)
    with monkeypatch.context() as environment:
        environment.setenv("PHIGS_REFRESH", "1")
        check()
    check()
    first = "'car':1  SetInteriorColor('red')  interior_color=(1.0, 0.0, 0.0)  names={}"
    assert file.read_text("utf-8").splitlines()[0] == first

    store.open("car").add(el.Label("new"))
    assert "differs at visit 9" in failure(check)
    store.open("wheel").delete()
    assert "differs at visit 4" in failure(check)
    assert "expected  'car':2 > 'wheel':2  Polygon(" in failure(check)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_stored_trace_survives_an_editor(store, tmp_path, encoding):
    file = tmp_path / "car.txt"
    assert_trace_matches(phigs.trace(store, "car"), file, refresh=True)
    file.write_bytes(file.read_text("utf-8").rstrip().replace("\n", "\r\n").encode(encoding))
    assert_trace_matches(phigs.trace(store, "car"), file)


def test_a_stored_trace_ignores_rounding_error_but_not_text(tmp_path):
    def visits(error, text="0.12345678901"):
        elements = [el.SetLocalTransform(phigs.translate(0.3 + error, error, -error)), el.ApplicationData(text)]
        return phigs.trace(phigs.Store.from_structures({1: elements}), 1)

    file = tmp_path / "trace.txt"
    assert_trace_matches(visits(0.0), file, refresh=True)
    assert_trace_matches(visits(6e-17), file)
    assert "visit 1" in failure(assert_trace_matches, visits(1e-7), file)
    assert "visit 2" in failure(assert_trace_matches, visits(0.0, "0.12345678902"), file)


def test_a_stored_image_from_missing_to_refreshed(tmp_path, monkeypatch):
    file, actual, diff = (tmp_path / f"sky{suffix}.png" for suffix in ("", ".actual", ".diff"))
    pixels = np.full((4, 6, 3), 100, np.uint8)
    assert "no stored image" in failure(assert_image_matches, pixels, file)
    assert list(tmp_path.iterdir()) == [actual]
    assert_image_matches(pixels, file, refresh=True)

    pixels[1, 2, 0], pixels[3, 3, 1] = 90, 102
    report = failure(assert_image_matches, pixels, file, tolerance=2)
    assert "in 1 of 24 pixels, by up to 10 levels" in report
    assert "column 2, row 1: RGBA (90, 100, 100, 255), not (100, 100, 100, 255)" in report
    assert np.array_equal(Image.open(actual), pixels)
    assert np.argwhere((np.array(Image.open(diff)) == (255, 0, 0)).all(axis=2)).tolist() == [[1, 2]]

    assert_image_matches(pixels, file, tolerance=10)
    assert_image_matches(Image.fromarray(pixels), file, tolerance=2, outliers=1)
    assert list(tmp_path.iterdir()) == [file]
    assert "is 6×3, but" in failure(assert_image_matches, pixels[:3], file)
    assert "in 24 of 24" in failure(assert_image_matches, np.dstack([pixels, pixels[..., 2]]), file)

    monkeypatch.setenv("PHIGS_REFRESH", "1")
    assert "differs" in failure(assert_image_matches, pixels, file, refresh=False)
    assert_image_matches(pixels, file)
    assert np.array_equal(Image.open(file), pixels)


def test_a_damaged_stored_image_is_a_failure(tmp_path):
    (tmp_path / "a.png").write_text("not a picture")
    assert "cannot be read" in failure(assert_image_matches, np.zeros((1, 1), np.uint8), tmp_path / "a.png")


@pytest.mark.parametrize("options", [{}, {"device": "6090"}, {"background": None}])
def test_a_frame_matches_the_file_that_it_saves(store, tmp_path, options):
    workstation = phigs.Workstation(store, size=(32, 32), **options)
    workstation.post("car")
    workstation.render().save(tmp_path / "car.png")
    assert_image_matches(workstation.render(), tmp_path / "car.png")
    store.open("car").delete()
    assert "differs" in failure(assert_image_matches, workstation.render(), tmp_path / "car.png")


@pytest.mark.parametrize(
    "make",
    [
        lambda x: el.Polyline(np.full((40, 3), x)),
        lambda x: el.PolylineSet([np.zeros((2, 3))] * 30 + [np.full((3, 3), x)]),
        lambda x: el.ApplicationData(bytes(99) + b"%.3f" % x + bytes(99)),
    ],
    ids=["array", "many arrays", "bytes"],
)
def test_a_stored_trace_sees_into_what_it_abridges(tmp_path, make):
    def visits(x):
        return phigs.trace(phigs.Store.from_structures({1: [make(x)]}), 1)

    assert_trace_matches(visits(0.3), tmp_path / "a.txt", refresh=True)
    assert_trace_matches(visits(0.1 + 0.2), tmp_path / "a.txt")
    assert "visit 1" in failure(assert_trace_matches, visits(0.301), tmp_path / "a.txt")


def test_wrong_arguments_are_named(store, tmp_path):
    assert_order(phigs.trace(store, "car"), [], only=[el.Mesh, el.TriangleStrip])
    with pytest.raises(phigs.InvalidValueError, match="only must be an element class"):
        assert_order(phigs.trace(store, "car"), [], only="Mesh")
    with pytest.raises(phigs.InvalidValueError, match="include must be an element class"):
        store.search("car", "Label")
    for wrong in (store, phigs.Store(), 3, [el.Label(1)]):
        with pytest.raises(phigs.InvalidValueError, match=r"phigs\.trace"):
            assert_order(wrong, [...])
        with pytest.raises(phigs.InvalidValueError, match=r"phigs\.trace"):
            assert_trace_matches(wrong, tmp_path / "a.txt", refresh=True)
