"""Inquiries into the PHIGS description table and the workstation description table."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

import phigs
from phigs.standard import datatypes as t
from phigs.standard import description
from phigs.standard import enumerations as e
from phigs.standard.description import THINNEST, UNLIMITED, WIDEST
from phigs.standard.errors import error
from phigs.standard.routine import declare, inquiry
from phigs.standard.routines.colors import from_rgb
from phigs.standard.state import OPEN, system
from traversal.drawing.marks import MARKER_PIXELS
from traversal.tables.aspects import FONTS, LINE_TYPES, MARKER_TYPES

CONTINUOUS = 0  # the number of sizes, colors or priorities where any value can be had
ASCII = 0


class StrokeFacilities(NamedTuple):
    """What lines, markers or edges can be. The sizes are in pixels."""

    types: list[int]
    sizes: int
    nominal: float
    smallest: float
    largest: float
    predefined: int


class Sizes(NamedTuple):
    """The heights or expansions of text. It is stroked, so they can be whatever single precision holds."""

    number: int = CONTINUOUS
    smallest: float = float(np.finfo(np.float32).tiny)
    largest: float = float(np.finfo(np.float32).max)


def constant(name: str, result: Any, answer: Any, check: Callable[[int], object] = system.workstation_type) -> None:
    """Declare an inquiry whose answer is the same for every workstation type that passes the `check`."""

    def inquire(workstation_type: int) -> Any:
        check(workstation_type)
        return answer

    declare(f"inquire_{name}", inquire, [int], result, OPEN, inquiry=True)


def several(name: str, hint: Any, answers: list[Any]) -> None:
    """`constant`, for so many results of one type."""
    constant(name, t.tuple_of(*[hint] * len(answers)), tuple(answers))


constant("workstation_classification", e.Classification, "raster")
constant(
    "default_display_update_state", tuple[e.Deferral, e.Modification], (description.DEFERRAL, description.MODIFICATION)
)
constant("view_facilities", int, description.PREDEFINED_VIEWS, system.any_workstation_type)
constant("number_of_display_priorities_supported", int, CONTINUOUS)
constant(
    "hlhsr_identifier_facilities",
    list[e.HiddenSurface],
    description.HIDDEN_SURFACE_METHODS,
    system.any_workstation_type,
)
constant(
    "hlhsr_mode_facilities", list[e.HiddenSurface], description.HIDDEN_SURFACE_METHODS, system.any_workstation_type
)
constant("annotation_facilities", tuple[list[e.AnnotationStyle], Sizes], (["unconnected", "lead-line"], Sizes()))
constant("color_model_facilities", tuple[list[e.ColorModel], e.ColorModel], (description.COLOR_MODELS, "rgb"))
constant("list_of_available_generalized_drawing_primitives_3", list[int], [])
constant("list_of_available_generalized_drawing_primitives", list[int], [])
constant("list_of_available_generalized_structure_elements", list[int], [])
several("dynamics_of_workstation_attributes", e.Dynamics, ["regeneration"] * 12)
several("dynamics_of_structures", e.Dynamics, ["regeneration"] * 5)
several("workstation_state_table_lengths", int, [*[description.TABLE_SIZE] * 7, description.VIEW_TABLE_SIZE])


@inquiry(OPEN)
def inquire_list_of_available_workstation_types() -> list[int]:
    """Those that draw, since programs go through this list and ask each type what it can draw."""
    return [number for number, kind in system.types.items() if kind.draws]


@inquiry(OPEN)
def inquire_workstation_category(workstation_type: int) -> e.Category:
    return system.any_workstation_type(workstation_type).category


@inquiry(OPEN)
def inquire_phigs_facilities() -> tuple[int, int, int, list[int], int, int]:
    """The most workstations, archives and names; the character sets; the longest normal and inverted filter lists."""
    return description.MAX_WORKSTATIONS, description.MAX_ARCHIVES, description.NAMES, [ASCII], UNLIMITED, UNLIMITED


@inquiry(OPEN)
def inquire_generalized_structure_element_facilities() -> list[tuple[int, e.Dependent]]:
    return []


@inquiry(OPEN)
def inquire_modeling_clipping_facilities() -> tuple[int, list[e.ClipOperator]]:
    """The most planes, and the operators."""
    return UNLIMITED, ["replace", "intersect"]


@inquiry(OPEN)
def inquire_display_space_size_3(workstation_type: int) -> tuple[e.Units, float, float, float, int, int, int]:
    """In device coordinates, and in raster units. Both are pixels, and depth runs from 0 to 1."""
    width, height = system.any_workstation_type(workstation_type).raster_size()
    return "other", width, height, 1, width, height, 1


@inquiry(OPEN)
def inquire_display_space_size(workstation_type: int) -> tuple[e.Units, float, float, int, int]:
    width, height = system.any_workstation_type(workstation_type).raster_size()
    return "other", width, height, width, height


@inquiry(OPEN)
def inquire_polyline_facilities(workstation_type: int) -> StrokeFacilities:
    bundles = system.predefined(workstation_type).line_bundles
    return StrokeFacilities(list(LINE_TYPES), CONTINUOUS, 1, THINNEST, WIDEST, len(bundles))


@inquiry(OPEN)
def inquire_polymarker_facilities(workstation_type: int) -> StrokeFacilities:
    bundles = system.predefined(workstation_type).marker_bundles
    return StrokeFacilities(list(MARKER_TYPES), CONTINUOUS, MARKER_PIXELS, THINNEST, WIDEST, len(bundles))


@inquiry(OPEN)
def inquire_edge_facilities(workstation_type: int) -> StrokeFacilities:
    bundles = system.predefined(workstation_type).edge_bundles
    return inquire_polyline_facilities(workstation_type)._replace(predefined=len(bundles))


@inquiry(OPEN)
def inquire_text_facilities(workstation_type: int) -> tuple[list[tuple[int, e.Precision]], Sizes, Sizes, int]:
    """The fonts with their precisions, the heights, the expansions, and the number of predefined bundles."""
    bundles = system.predefined(workstation_type).text_bundles
    pairs = [(font, precision) for font in FONTS for precision in ("string", "character", "stroke")]
    return pairs, Sizes(), Sizes(), len(bundles)


@inquiry(OPEN)
def inquire_interior_facilities(workstation_type: int) -> tuple[list[e.InteriorStyle], list[int], int]:
    """The styles, the hatches, and the number of predefined bundles."""
    bundles = system.predefined(workstation_type).interior_bundles
    return ["hollow", "solid", "pattern", "hatch", "empty"], list(description.HATCHES), len(bundles)


@inquiry(OPEN)
def inquire_pattern_facilities(workstation_type: int) -> int:
    return len(system.predefined(workstation_type).patterns)


@inquiry(OPEN)
def inquire_color_facilities(workstation_type: int) -> tuple[int, e.HasColor, int, t.Primaries]:
    """The number of colors, whether there is color, the number of predefined indexes, and the primaries."""
    primaries = np.array([from_rgb("cieluv", primary) for primary in np.eye(3).tolist()])
    return CONTINUOUS, True, len(system.predefined(workstation_type).colors), primaries


@inquiry(OPEN)
def inquire_generalized_drawing_primitive(workstation_type: int, identifier: int) -> list[e.AttributeGroup]:
    """In 2D and in 3D alike, there are none."""
    system.workstation_type(workstation_type)
    raise error(64)


# fmt: off
@inquiry(OPEN)
def inquire_text_extent(
    workstation_type: int, font: e.Font, expansion: float, spacing: float, height: float,
    path: e.TextPath, horizontal: e.Horizontal, vertical: e.Vertical, string: str,
) -> tuple[t.Limits2, t.Point2]:
    """The text's rectangle, and the offset at which more text would follow it."""
    system.workstation_type(workstation_type)
    if isinstance(font, int):
        raise error(106, font)
    left, right, bottom, top, following = phigs.text_extent(
        t.legible(string), height, font=font, expansion=expansion, spacing=spacing, path=path,
        alignment=(horizontal, vertical),
    )
    return (left, right, bottom, top), following
# fmt: on
