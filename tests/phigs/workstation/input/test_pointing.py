"""From pixels to world points and picks. The expected points come from the windows and viewports, by hand."""

import pytest

import phigs
from phigs import elements as el

pytestmark = pytest.mark.filterwarnings("error")  # pointing at an empty picture is no cause for a hint

SQUARE = el.Polygon([(-1, -1, 0), (1, -1, 0), (1, 1, 0), (-1, 1, 0)])


def view(window, left, right):
    box = (left, right, 0, 1, 0, 1)
    return phigs.View(mapping=phigs.view_mapping(window, box), clip_limits=box, clip_xy=False)


def controls_of(structures=None, **settings):
    workstation = phigs.Workstation(phigs.Store.from_structures(structures or {"root": []}), (100, 100), **settings)
    workstation.post("root")
    return workstation.input


def answer(controls, device, line):
    controls.play([line])
    return device.request()


def test_view_priority_decides_where_views_overlap():
    controls = controls_of(views={1: view((0, 6, 0, 10), 0, 0.6), 2: view((100, 104, 0, 10), 0.4, 0.8)})
    locator = controls.locator()
    for priority, column, index, point in [
        ((), 49.5, 1, (5, 8, 0)),
        ((), 69.5, 2, (103, 8, 0)),
        ((), 89.5, 0, (0.9, 0.8, 0)),
        ((2,), 49.5, 2, (101, 8, 0)),
        ((0, 1, 2), 49.5, 0, (0.5, 0.8, 0)),
    ]:
        controls.view_priority = priority
        found = answer(controls, locator, f"locator 1 at {column},19.5")
        assert (found.view, found.point) == (index, pytest.approx(point))


def test_a_stroke_is_in_the_first_view_that_holds_all_of_it():
    controls = controls_of(views={1: view((0, 6, 0, 10), 0, 0.6), 2: view((100, 104, 0, 10), 0.4, 0.8)})
    found = answer(controls, controls.stroke(), "stroke 1 at 49.5,49.5 69.5,49.5")
    assert (found.view, [x for x, _, _ in found.points]) == (2, pytest.approx([101, 103]))


def test_a_stroke_goes_on_from_its_cursor_keeps_its_interval_and_fits_its_buffer():
    controls = controls_of()
    stroke = controls.stroke(1, [(0, 0.5), (9, 9)], cursor=2, interval=(0.15, 0, 0), buffer_size=3)
    found = answer(controls, stroke, "stroke 1 at " + " ".join(f"{x - 0.5},49.5" for x in range(10, 90, 10)))
    assert [x for x, _, _ in found.points] == pytest.approx([0, 0.2, 0.4])


def test_a_locator_takes_the_depth_of_the_surface_or_else_of_its_initial_point():
    camera = phigs.Camera((0, 0, 5), field_of_view=0.7610127542, near=1, far=9)  # 4 units across at z = 0
    controls = controls_of({"root": [SQUARE]}, camera=camera)
    locator = controls.locator(1, (0, 0, 2.5))
    assert answer(controls, locator, "locator 1 at 62,37").point == pytest.approx((0.5, 0.5, 0), abs=1e-4)
    assert answer(controls, locator, "locator 1 at 87,37").point == pytest.approx((0.75, 0.25, 2.5), abs=1e-4)


def test_a_click_beside_the_window_is_no_location():
    controls = controls_of(window=(0, 0.5, 0, 1))
    with pytest.raises(phigs.InvalidValueError, match="line 1: locator 1: that is outside"):
        answer(controls, controls.locator(), "locator 1 at 80,50")


def test_a_pick_has_an_identifier_for_each_level_and_obeys_its_own_filter_or_the_workstations():
    structures = {
        "root": [el.SetPickIdentifier(4), el.ExecuteStructure("group"), el.SetPickIdentifier(5)],
        "group": [el.ExecuteStructure("part")],
        "part": [el.AddNamesToSet(["bolt"]), el.SetPickIdentifier("head"), SQUARE],
    }
    controls = controls_of(structures, camera=phigs.Camera((0, 0, 9)), pick_filter=phigs.Filter(["nut"]))
    assert answer(controls, controls.pick(), "pick 1 at 50,50") is None
    pick = controls.pick(filter=phigs.Filter(["bolt"]))
    assert answer(controls, pick, "pick 1 at 2,2") is None
    for line in ("pick 1 at 50,50", "pick 1 root:2 group:1 part:3"):
        found = answer(controls, pick, line)
        assert (found.path, found.pick_identifiers) == ((("root", 2), ("group", 1), ("part", 3)), (4, 4, "head"))
    assert controls._workstation.pick_filter == phigs.Filter(["nut"])
