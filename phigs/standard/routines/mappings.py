"""PHIGS PLUS: data mapping, which turns data into colors before lighting, and color mapping, which follows it."""

from typing import Any

import phigs
from phigs import elements as el
from phigs.elements.plus import SetDataMapping
from phigs.standard import description
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from phigs.standard.content import Content, declare_element, describes, kept_as_given
from phigs.standard.errors import OTHER_ERROR, error
from phigs.standard.routine import inquiry, routine
from phigs.standard.routines.colors import core_colors
from phigs.standard.routines.facilities import constant
from phigs.standard.state import OPEN, WORKSTATION, system

_DATA_METHODS = ["color", "single-uniform", "single-non-uniform"]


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
    return SetDataMapping(_data_mapping(given, opened[0] if opened else description.untouched()))


def _index(kind: Any, lowest: int, too_low: int) -> Any:
    def make(index: int) -> Any:
        if index < lowest:
            raise error(too_low, index)
        return kind and kind(index)

    return make


declare_element("set_data_mapping_index", _index(el.SetDataMappingIndex, 1, 100), [int])
describes(el.SetDataMappingIndex)(lambda made: Content("set_data_mapping_index", (made.index,)))
kept_as_given("set_data_mapping_method", [p.DataMappingMethod], _individual)
kept_as_given("set_back_data_mapping_index", [int], _index(None, 1, 100))  # a back face is mapped as its front is
kept_as_given("set_back_data_mapping_method", [p.DataMappingMethod])


@routine(WORKSTATION)
def set_data_mapping_representation(workstation: int, index: int, given: p.DataMappingMethod) -> None:
    opened = system.workstation(workstation)
    _check_room(opened.data_mappings, index, 1, 100)
    if given.method not in _DATA_METHODS:
        raise error(OTHER_ERROR, f"there is no data mapping method {e.options_of(e.DataMapping).number(given.method)}")
    with opened.changing() as core:
        if mapping := _data_mapping(given, core):
            core.data_mappings[index] = mapping
        else:
            core.data_mappings.pop(index, None)
    opened.data_mappings[index] = given


def _check_room(entries: dict[int, Any], index: int, lowest: int, too_low: int) -> None:
    if index < lowest:
        raise error(too_low, index)
    if index not in entries and len(entries) >= description.TABLE_SIZE:
        raise error(103)


def _entry(entries: dict[int, Any], index: int, lowest: int, too_low: int, missing: int | None) -> Any:
    """With no error for a `missing` entry, the lowest stands for it."""
    if index < lowest or (missing and index not in entries):
        raise error(too_low if index < lowest or not missing else missing, index)
    return entries.get(index, entries[lowest])


@inquiry(WORKSTATION)
def inquire_data_mapping_representation(workstation: int, index: int, realized: e.Realized) -> p.DataMappingMethod:
    return _entry(system.workstation(workstation).data_mappings, index, 1, 100, None if realized else 101)  # type: ignore[no-any-return]


@inquiry(OPEN)
def inquire_predefined_data_mapping_representation(workstation_type: int, index: int) -> p.DataMappingMethod:
    system.workstation_type(workstation_type)
    return _entry(description.DATA_MAPPINGS, index, 1, 100, 102)  # type: ignore[no-any-return]


@inquiry(WORKSTATION)
def inquire_list_of_data_mapping_indices(workstation: int) -> list[int]:
    return sorted(system.workstation(workstation).data_mappings)


constant("data_mapping_facilities", tuple[list[e.DataMapping], int], (_DATA_METHODS, len(description.DATA_MAPPINGS)))

# Colors are worked out in RGB and shown as they are, so neither of these elements changes a picture.
kept_as_given("set_rendering_color_model", [e.RenderingModel])
kept_as_given("set_color_mapping_index", [int], _index(None, 0, 121))


@routine(WORKSTATION)
def set_color_mapping_representation(workstation: int, index: int, given: p.ColorMapping) -> None:
    entries = system.workstation(workstation).color_mappings
    _check_room(entries, index, 0, 121)
    if given.method != "true":
        raise error(126, given.method)
    entries[index] = given


@inquiry(WORKSTATION)
def inquire_color_mapping_representation(workstation: int, index: int, realized: e.Realized) -> p.ColorMapping:
    return _entry(system.workstation(workstation).color_mappings, index, 0, 121, None if realized else 101)  # type: ignore[no-any-return]


@inquiry(OPEN)
def inquire_predefined_color_mapping_representation(workstation_type: int, index: int) -> p.ColorMapping:
    system.workstation_type(workstation_type)
    return _entry(description.COLOR_MAPPINGS, index, 0, 121, 102)  # type: ignore[no-any-return]


@inquiry(WORKSTATION)
def inquire_list_of_color_mapping_indices(workstation: int) -> list[int]:
    return sorted(system.workstation(workstation).color_mappings)


@inquiry(OPEN)
def inquire_color_mapping_method_facilities(workstation_type: int, method: e.ColorMapping) -> int:
    """How many colors the method can show."""
    system.workstation_type(workstation_type)
    if method != "true":
        raise error(126, method)
    return 2**24


@inquiry(WORKSTATION)
def inquire_color_mapping_state(workstation: int, method: e.ColorMapping) -> int:
    """How many colors the method can still be given."""
    return inquire_color_mapping_method_facilities(system.workstation(workstation).specific_type, method)


constant("color_mapping_facilities", tuple[list[e.ColorMapping], int], (["true"], len(description.COLOR_MAPPINGS)))
constant("direct_color_model_facilities", list[e.ColorModel], description.COLOR_MODELS)
constant("rendering_color_model_facilities", list[e.RenderingModel], ["default", "rgb"])
