"""PHIGS PLUS: data mapping, which turns data into colors before lighting, and color mapping, which follows it."""

from collections.abc import Callable, Mapping, MutableMapping
from typing import Any

import numpy as np

import phigs
from phigs import elements as el
from phigs.errors import InvalidValueError
from phigs.standard import description
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from phigs.standard.content import Content, declare_element, describes, kept_as_given
from phigs.standard.errors import OTHER_ERROR, error
from phigs.standard.routine import declare, inquiry
from phigs.standard.routines.colors import core_colors
from phigs.standard.routines.facilities import constant
from phigs.standard.routines.tables import Table
from phigs.standard.state import OPEN, WORKSTATION, system

_DATA_METHODS = ["color", "single-uniform", "single-non-uniform"]
_COLOR_METHODS = ["true", "pseudo", "pseudo-n"]


def _data_mapping(given: p.DataMappingMethod, workstation: phigs.Workstation) -> phigs.DataMapping | None:
    """The core's mapping has direct colors, so indexes are looked up now."""
    if given.method not in _DATA_METHODS[1:]:
        return None
    if given.colors is None or given.ranges is None or not len(given.colors.values) or given.data_index < 1:
        raise error(138)
    colors, ranges = core_colors(given.colors), given.ranges.tolist()
    if colors.ndim == 1:
        colors = [workstation.colors.get(index) or workstation.colors[1] for index in colors.tolist()]
    is_uniform = given.method == "single-uniform"
    if len(ranges) != (2 if is_uniform else len(colors) - 1) or ranges != sorted(ranges):
        raise error(138, "the ranges do not fit the colors")
    if is_uniform:
        return phigs.DataMapping(colors, ranges, len(colors), column=given.data_index - 1)
    low, high = min(ranges, default=0), max(ranges, default=0)
    margin = max(high - low, abs(low), 1)
    return phigs.DataMapping(colors, (low - margin, high + margin), ranges or 1, column=given.data_index - 1)


def _individual(given: p.DataMappingMethod) -> el.Element:
    """A method that we lack counts as "color". Indexes are those of the first open workstation."""
    opened = [each.workstation for each in system.workstations.values()]
    return el.SetDataMapping(_data_mapping(given, opened[0] if opened else description.untouched()))


def _color_mapping(given: p.ColorMapping, _: object) -> phigs.ColorMapping | None:
    """Levels that are listed apart cannot be converted, so they must be red, green and blue."""
    if given.method == "true":
        return None
    if given.method == "pseudo-n" and given.model != "rgb":
        raise error(110, given.model)
    try:
        lists = (
            given.lists
            if given.method == "pseudo-n"
            else np.transpose(core_colors(p.Colors(given.model, given.colors)))
        )
        if len(lists) == 3:
            return phigs.ColorMapping(*lists, weights=given.weights if given.method == "pseudo" else None)  # type: ignore[misc]
    except InvalidValueError as refusal:
        raise error(refusal.number or 138, refusal) from None
    raise error(138, "a color has three components")


class _KeptTable(Table):
    """A table that holds the standard's own entries, since the core's could not give them back."""

    def entries(self, workstation: int) -> MutableMapping[int, Any]:
        return system.workstation(workstation).kept_tables[self.name]

    def predefined(self, workstation_type: int) -> Mapping[int, Any]:
        system.workstation_type(workstation_type)
        return description.KEPT_TABLES[self.name]

    def declare(
        self, entry: Any, methods: Any, available: list[str], lacking: int, convert: Callable[..., Any]
    ) -> None:
        """Declare the table's routines. `convert` gives the core's entry or None; other methods are error `lacking`."""

        def set_entry(workstation: int, index: int, given: Any) -> None:
            def make() -> object:
                if given.method not in available:
                    raise error(lacking, f"the method {given.method} is not available")
                core = system.workstation(workstation).workstation
                if mapping := convert(given, core):
                    getattr(core, f"{self.name}s")[index] = mapping
                else:
                    getattr(core, f"{self.name}s").pop(index, None)
                return given

            self.set(workstation, index, make)

        name = f"{self.name}_representation"
        declare(f"set_{name}", set_entry, (int, int, entry), None, WORKSTATION)
        declare(f"inquire_{name}", self.get, (int, int, e.Realized), entry, WORKSTATION, inquiry=True)
        declare(f"inquire_predefined_{name}", self.get_predefined, (int, int), entry, OPEN, inquiry=True)
        self.declare_list(self.name)
        predefined = len(description.KEPT_TABLES[self.name])
        constant(f"{self.name}_facilities", tuple[list[methods], int], (available, predefined))

    def declare_index(self, kind: Any) -> None:
        """Declare the element that chooses an entry."""

        def make(index: int) -> Any:
            self.check(index)
            return kind(index)

        declare_element(f"set_{self.name}_index", make, [int])
        describes(kind)(lambda made: Content(f"set_{self.name}_index", (made.index,)))


_DATA_MAPPINGS = _KeptTable("data_mapping", 1, 100)
_DATA_MAPPINGS.declare(p.DataMappingMethod, e.DataMapping, _DATA_METHODS, OTHER_ERROR, _data_mapping)
_DATA_MAPPINGS.declare_index(el.SetDataMappingIndex)
kept_as_given("set_data_mapping_method", [p.DataMappingMethod], _individual)

_COLOR_MAPPINGS = _KeptTable("color_mapping", 0, 121, stand_in=0)
_COLOR_MAPPINGS.declare(p.ColorMapping, e.ColorMapping, _COLOR_METHODS, 126, _color_mapping)
_COLOR_MAPPINGS.declare_index(el.SetColorMappingIndex)

# A back face is mapped as its front is, and colors are always worked out in RGB.
kept_as_given("set_back_data_mapping_index", [int], _DATA_MAPPINGS.check)
kept_as_given("set_back_data_mapping_method", [p.DataMappingMethod])
kept_as_given("set_rendering_color_model", [e.RenderingModel])


@inquiry(OPEN)
def inquire_color_mapping_method_facilities(workstation_type: int, method: e.ColorMapping) -> int:
    """How many colors the method can show."""
    system.workstation_type(workstation_type)
    if method not in _COLOR_METHODS:
        raise error(126, method)
    return 2**24


@inquiry(WORKSTATION)
def inquire_color_mapping_state(workstation: int, method: e.ColorMapping) -> int:
    """How many colors the method can still be given."""
    return inquire_color_mapping_method_facilities(system.workstation(workstation).specific_type, method)


constant("direct_color_model_facilities", list[e.ColorModel], description.COLOR_MODELS)
constant("rendering_color_model_facilities", list[e.RenderingModel], ["default", "rgb"])
