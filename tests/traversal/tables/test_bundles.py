"""The aspects of PHIGS PLUS, as bundles supply them."""

import pytest

import phigs
from phigs import elements as el
from phigs.elements import attributes
from traversal.settings import Settings
from traversal.tables.bundles import AttributeBundle

SETTINGS = Settings(
    interior_bundles={
        1: phigs.InteriorBundle("hatch", attributes=[el.SetShading("normal"), el.SetBackInteriorColor(5)]),
        2: phigs.InteriorBundle("hollow", color=3),
    },
    reflectance_bundles={1: AttributeBundle([el.SetReflectanceModel("ambient")]), 2: AttributeBundle()},
)


def unbundled(aspects, *elements):
    sources = [el.SetAspectSource(aspect, "bundled") for aspect in aspects.split()]
    return SETTINGS.unbundled(SETTINGS.replace(initial_attributes=[*sources, *elements]).start())


def test_a_bundle_gives_only_the_aspects_that_are_bundled():
    state = unbundled("shading", el.SetShading("flat"))
    assert (state.shading, state.interior_style, state.back_interior_color) == ("normal", "solid", None)
    assert unbundled("all", el.SetShading("flat")).shading == "flat"
    assert unbundled("back_interior_color").back_interior_color == 5


def test_an_aspect_that_the_bundle_lacks_stays_individual():
    assert unbundled("shading", el.SetShading("flat"), el.SetInteriorIndex(2)).shading == "flat"


def test_an_index_with_no_entry_means_bundle_1():
    chosen = [unbundled("reflectance_model", attributes.SetReflectanceIndex(index)) for index in (2, 3)]
    assert [state.reflection_components for state in chosen] == [(True, True, True), (True, False, False)]


def test_a_back_index_gives_the_back_what_its_bundle_would_give_a_front():
    aspects = "interior_style back_interior_style back_interior_color"
    state = unbundled(aspects, attributes.SetBackInteriorIndex(2))
    assert (state.interior_style, state.back_interior_style, state.back_interior_color) == ("hatch", "hollow", 3)


def test_a_bundle_holds_only_attributes():
    with pytest.raises(phigs.InvalidValueError, match="attribute elements"):
        AttributeBundle([el.Label(1)])
