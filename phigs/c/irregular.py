"""The remaining functions whose arguments are not simply their routine's, and those for stores."""

import os
from pathlib import Path
from typing import Any

import numpy as np

from phigs.c.errors import error
from phigs.c.function import ADAPTED, adapts, call
from phigs.c.memory import STORES, Store
from phigs.c.passing import Address, Plain
from phigs.c.windows import fit_windows
from phigs.standard import datatypes as t
from phigs.standard import enumerations as e
from phigs.standard.routines import ROUTINES
from phigs.standard.state import NOTHING


@adapts()
def open_phigs(error_file: t.ErrorFile, memory: int) -> None:
    """The error file is not made until there is an error."""
    if error_file is not None:
        place = error_file if os.access(error_file, os.F_OK) else f"{Path(error_file).parent}/"
        if os.access(f"{error_file}/", os.F_OK) or not os.access(place, os.W_OK):  # a slash ends only a folder's name
            raise error(450, error_file)
    call("open_phigs", error_file, memory)


@adapts("open_phigs")
def open_xphigs(error_file: t.ErrorFile, memory: int, mask: int, options: Address) -> None:
    """The options are about a PEX server and a helping process, and there is neither."""
    open_phigs(error_file, memory)


@adapts(needs=NOTHING, inquiry=True)
def create_store() -> Address:
    handle = max(STORES, default=0) + 1
    STORES[handle] = Store()
    return handle


@adapts(needs=NOTHING, inquiry=True)
def delete_store(handle: int) -> None:
    if STORES.pop(handle, None) is None:
        raise error(2204)


@adapts("set_pattern_size")
def set_pattern_width_and_height(width: float, height: float) -> None:
    call("set_pattern_size", (width, height))


@adapts()
def evaluate_view_mapping_matrix_3(mapping: t.ViewMapping3) -> t.Matrix4:
    """The sample implementation lets the reference point of a parallel projection lie between the planes.

    It gives only a direction, so it is moved along that to where ISO allows it.
    """
    (left, right, bottom, top), _, projection, (x, y, z), view, back, front = mapping
    if projection == "parallel" and back < z < front and z != view:
        center = np.array([(left + right) / 2, (bottom + top) / 2, view])
        reach = 2 * (max(front, view) - min(back, view))
        mapping = mapping._replace(reference_point=center + ((x, y, z) - center) * reach / (z - view))
    return call("evaluate_view_mapping_matrix_3", mapping)  # type: ignore[no-any-return]


@adapts()
def inquire_generalized_drawing_primitive(workstation_type: int, identifier: int) -> tuple[int, Plain]:
    groups = call("inquire_generalized_drawing_primitive", workstation_type, identifier)
    return len(groups), [*map(e.options_of(e.AttributeGroup).number, groups)]


# fmt: off
@adapts()
def inquire_text_extent(
    workstation_type: int, font: e.Font, expansion: float, spacing: float, height: float,
    path: e.TextPath, horizontal: e.Horizontal, vertical: e.Vertical, string: str,
) -> tuple[t.Rectangle, t.Point2]:
    (left, right, bottom, top), offset = call(
        "inquire_text_extent", workstation_type, font, expansion, spacing, height, path, horizontal, vertical, string
    )
    return np.array([(left, bottom), (right, top)]), offset
# fmt: on


def _fitting_windows(name: str) -> None:
    routine = ADAPTED.get(name) or ROUTINES[name]

    def fitted(*arguments: Any) -> Any:
        fit_windows()
        return routine.function(*arguments)

    ADAPTED[name] = routine._replace(function=fitted)


# These have to do with the size of a window, which may have just changed.
for _name in ("set_workstation_viewport", "inquire_workstation_transformation", "inquire_display_space_size"):
    _fitting_windows(_name)
    _fitting_windows(f"{_name}_3")
