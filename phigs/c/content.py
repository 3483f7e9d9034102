"""An element's content as a `Pelem_data`, and its type and size."""

import ctypes
from collections.abc import Callable
from typing import Any, TypeVar

from phigs.c.constants import RENUMBERED
from phigs.c.function import adapts, call
from phigs.c.memory import Store, fill
from phigs.c.notation import member
from phigs.c.passing import filler, usual_c_type, whole
from phigs.c.structures import TYPES
from phigs.standard import datatypes as t
from phigs.standard import enumerations as e
from phigs.standard.content import Content
from phigs.standard.routines import ROUTINES

Outward = TypeVar("Outward", bound=Callable[..., Any])

_DATA = TYPES["Pelem_data"]
_OUTWARD: dict[str, Callable[..., Any]] = {}

# The member of the union for each routine whose arguments are not simply one value. Digits give their order there.
_MEMBERS = {
    "text_3": "text3",
    "text": "text",
    "annotation_text_relative_3": "anno_text_rel3",
    "annotation_text_relative": "anno_text_rel",
    "cell_array_3": "cell_array3",
    "cell_array": "cell_array",
    "generalized_drawing_primitive_3": "gdp3 102",
    "generalized_drawing_primitive": "gdp 102",
    "set_text_alignment": "text_align",
    "set_annotation_text_alignment": "text_align",
    "set_pattern_reference_point_and_vectors": "pat_ref_point_vecs",
    "set_individual_asf": "asf",
    "set_local_transformation_3": "local_tran3 10",
    "set_local_transformation": "local_tran 10",
    "set_modeling_clipping_volume_3": "model_clip3",
    "set_modeling_clipping_volume": "model_clip",
    "generalized_structure_element": "gse",
    "cell_array_3_plus": "cell_array_plus",
    "set_curve_approximation_criteria": "curv_approx",
    "set_surface_approximation_criteria": "surf_approx",
    "set_parametric_surface_characteristics": "para_surf_characs",
    "set_light_source_state": "lss",
}


def outward(name: str) -> Callable[[Outward], Outward]:
    """Declare the function from a routine's arguments to a `Pelem_data`, for a routine that C adapts."""

    def decorate(function: Outward) -> Outward:
        _OUTWARD[name] = function
        return function

    return decorate


def _nameable(found: Content) -> Content:
    """An element that C has no type for appears as generalized structure element 0, with its routine's name."""
    if found.type in RENUMBERED[e.ElementType].options.values():
        return found
    return Content("generalized_structure_element", (0, found.type.encode()))


def _data(found: Content) -> Any:
    name, arguments = _nameable(found)
    if name in _OUTWARD:
        return _OUTWARD[name](*arguments)
    if not arguments:
        return {}
    hints = ROUTINES[name].parameters
    if name not in _MEMBERS:  # every member begins at the union's address
        return filler(hints[0], usual_c_type(hints[0]), arguments[0])
    member_name, _, digits = _MEMBERS[name].partition(" ")
    order = [*map(int, digits)] or range(len(hints))
    return filler(t.tuple_of(*[hints[k] for k in order]), member(_DATA, member_name), [arguments[k] for k in order])


whole(Content, "Pelem_data", lambda given: given, _data)


def _type_and_size(found: Content) -> tuple[str, int]:
    """The size is that of all that the `Pelem_data` points to."""
    data, store = _DATA(), Store()
    fill(_DATA, ctypes.addressof(data), _data(found), store)
    return _nameable(found).type, sum(map(len, store.blocks))


@adapts("inquire_current_element_content")
def inquire_current_element_type_and_size() -> tuple[e.ElementType, int]:
    return _type_and_size(call("inquire_current_element_content"))


@adapts("inquire_element_content")
def inquire_element_type_and_size(structure: int, position: int) -> tuple[e.ElementType, int]:
    return _type_and_size(call("inquire_element_content", structure, position))
