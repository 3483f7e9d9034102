import pytest

import phigs
from phigs import elements as el
from tests.scenes import rectangle

RING = el.PolygonSet([[(0, 0), (4, 0), (4, 4), (0, 4)], [(1, 1), (3, 1), (3, 3), (1, 3)]])
TEXT = [el.SetTextFont("mono"), el.SetCharacterHeight(2.1), el.Text((0, 0), "ab")]
CUT = [el.SetModelingClipVolume([((0.5, 0), (1, 0))]), el.SetModelingClipIndicator(True), rectangle(z=0)]


def found(store, start, *arguments, **options):
    return [visit.path for visit in phigs.spatial_search(store, start, *arguments, **options)]


@pytest.mark.parametrize(
    ("elements", "point", "distance"),
    [
        ([el.Polymarker([(9, 9, 9), (3, 4, 0)])], (0, 0, 0), 5),
        ([el.Polyline([(-1, 2), (1, 2), (1, 9)])], (0, 0, 0), 2),
        ([el.PolylineSet([[(-9, 0), (-3, 0)], [(4, 0), (9, 0)]])], (0, 0, 0), 3),
        ([rectangle(z=0)], (0.3, 0.6, -2), 2),
        ([rectangle(z=0)], (4, 0.5, 4), 5),
        ([RING], (2, 2, 0), 1),
        ([el.SetLocalTransform(phigs.scale(3)), RING], (6, 6, 0), 3),
        ([el.CellArray([(0, 0), (2, 2)], [[1, 2]])], (1.5, 1.5, 1), 1),
        (TEXT, (6, 1, 0), 3),
        ([*TEXT[:2], el.SetTextFont("serif"), el.SetCharacterSpacing(2), TEXT[2]], (6, 1, 0), 3),
        ([CUT[0], CUT[2]], (-1, 0.5, 0), 1.5),
        ([el.DegenerateElement(13, substitute=RING)], (2, 2, 0), 1),
        ([el.AnnotationText((0, 2), "far away", (0.5, 0.5))], (0, 0, 0), 2),
        (CUT, (-1, 0.5, 0), 1.5),
    ],
)
def test_a_primitive_is_found_from_exactly_its_distance(elements, point, distance):
    store = phigs.Store.from_structures({1: elements})
    assert found(store, 1, point, distance) == [((1, len(elements)),)]
    assert found(store, 1, point, distance * 0.999) == []


def test_the_modeling_clip_can_be_ignored():
    assert found(phigs.Store.from_structures({1: CUT}), 1, (0.1, 0.5), modeling_clip=False) == [((1, 3),)]


@pytest.fixture
def store():
    dot = el.Polymarker([(0, 0)])
    return phigs.Store.from_structures(
        {
            "top": [
                dot,
                el.AddNamesToSet("a"),
                el.ExecuteStructure("part"),
                el.AddNamesToSet("b"),
                el.ExecuteStructure("part"),
                dot,
            ],
            "part": [dot, dot],
        }
    )


def test_a_search_goes_on_from_any_path_that_it_found(store):
    paths = found(store, "top", (0, 0))
    assert paths == [(("top", 1),), *[(("top", i), ("part", j)) for i in (3, 5) for j in (1, 2)], (("top", 6),)]
    for count, path in enumerate(paths, 1):
        assert found(store, path, (0, 0)) == paths[count:]
    assert found(store, [("top", 5), ("part", 0)], (0, 0)) == paths[3:]


def test_a_search_from_an_execute_element_passes_over_what_it_executes(store):
    assert found(store, [("top", 3)], (0, 0)) == [(("top", 5), ("part", 1)), (("top", 5), ("part", 2)), (("top", 6),)]


def test_the_ceiling_ends_a_search(store):
    assert found(store, [("top", 3), ("part", 1)], (0, 0), ceiling=2) == [(("top", 3), ("part", 2))]


def test_filters_see_the_names_that_were_set_before_the_start(store):
    filters = {"filters": [phigs.Filter("a")], "inverted_filters": [phigs.Filter("b")]}
    assert found(store, [("top", 3), ("part", 1)], (0, 0), **filters) == [(("top", 3), ("part", 2))]


@pytest.mark.parametrize(
    ("start", "ceiling", "number"),
    [
        ([("top", 7)], 1, 203),
        ([("top", 1), ("part", 1)], 1, 203),
        ([("gone", 0)], 1, 203),
        ([], 1, 203),
        ("top", 2, 204),
    ],
)
def test_a_bad_start_has_the_iso_number(store, start, ceiling, number):
    with pytest.raises(phigs.InvalidValueError) as caught:
        phigs.spatial_search(store, start, (0, 0), ceiling=ceiling)
    assert caught.value.number == number
