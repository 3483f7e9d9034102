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
        path = Path(error_file)
        if os.path.isdir(path) or not os.access(path if os.path.exists(path) else path.parent, os.W_OK):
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
