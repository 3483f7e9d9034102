"""The workstation description table: what a workstation of each type can do, and what it starts with."""

import functools
import math
import os
import re
from typing import Any, NamedTuple

import phigs
from phigs.standard.errors import error
from phigs.standard.plus_types import ColorMapping, DataMappingMethod
from raster.style import MAX_WIDTH
from raster.target import MAX_SIZE
from traversal.tables.bundles import Bundle
from traversal.tables.views import UNIT_CUBE

FIRST_SPECIFIC_TYPE = 1_000_000

MAX_WORKSTATIONS = 32
MAX_ARCHIVES = 32
DEVICES = 32  # of each class, on a workstation that takes input
NAMES = 2**30
TABLE_SIZE = 1024
VIEW_TABLE_SIZE = 256
PREDEFINED_VIEWS = 6
UNLIMITED = 2**30  # leaves room for a program to add to it

DEFERRAL, MODIFICATION = "asap", "nive"
HIDDEN_SURFACE_METHODS = ("none", "z-buffer", "hidden-line")
COLOR_MODELS = ("rgb", "cieluv", "hsv", "hls")
HATCHES = (*range(1, 7), *range(-1, -7, -1))
THINNEST, WIDEST = 1.0, MAX_WIDTH  # lines and markers, in pixels

KEPT_TABLES: dict[str, dict[int, Any]] = {
    "data_mapping": {1: DataMappingMethod()},
    "color_mapping": {0: ColorMapping()},
}

_BUNDLES: dict[str, list[Bundle]] = {
    "line_bundles": [
        *(phigs.LineBundle(type, 1, 1) for type in ("solid", "dashed", "dotted", "dash-dotted")),
        phigs.LineBundle("solid", 3, 1),
    ],
    "marker_bundles": [phigs.MarkerBundle(type, 1, 1) for type in ("asterisk", "plus", "circle", "cross", "dot")],
    "text_bundles": [phigs.TextBundle(font, color=1) for font in (1, 2, -1, -2, -3, -4)],
    "interior_bundles": [
        phigs.InteriorBundle(style, 1, 1) for style in ("hollow", "solid", "pattern", "hatch", "empty")
    ],
    "edge_bundles": [
        *(phigs.EdgeBundle(True, type, 1, 1) for type in ("solid", "dashed", "dotted", "dash-dotted")),
        phigs.EdgeBundle(False, "solid", 1, 1),
    ],
}


class WorkstationType(NamedTuple):
    """What sets one type of workstation apart. Everything else in this module is the same for all of them."""

    category: str = "output"
    antialias: bool = False
    size: tuple[int, int] = (512, 512)
    scale: float = 1
    initial_attributes: tuple[Any, ...] = ()  # elements, for where a binding's initial state differs

    @property
    def draws(self) -> bool:
        return self.category != "input"

    def raster_size(self) -> tuple[int, int]:
        """The variable PHIGS_SIZE overrides the type's own size. `scale` multiplies either."""
        given = os.environ.get("PHIGS_SIZE") or "{}x{}".format(*self.size)
        match = re.fullmatch(r"\s*(\d{1,9})(?:\s*[x×]\s*(\d{1,9}))?\s*", given.lower())
        width, height = (int(match[1]), int(match[2] or match[1])) if match else (0, 0)
        if not (0 < width <= MAX_SIZE and 0 < height <= MAX_SIZE):
            raise error(55, f"PHIGS_SIZE must be like 800x600, from 1 to {MAX_SIZE} on a side, not {given!r}")
        return min(math.ceil(width * self.scale), MAX_SIZE), min(math.ceil(height * self.scale), MAX_SIZE)


GENERIC_TYPES = {
    1: WorkstationType(),
    10: WorkstationType(antialias=True),
    20: WorkstationType("outin"),
    21: WorkstationType("input"),
}

# OpenPHIGS's numbers for its usual window and for its picture files.
_FOREIGN_TYPES = {3: GENERIC_TYPES[20], **dict.fromkeys(range(4, 10), GENERIC_TYPES[1])}


def substitute_for(unknown: int) -> WorkstationType:
    """The type that stands in for one that we lack, such as a vendor's. The variable PHIGS_TYPE can name it."""
    choices = {str(number): kind for number, kind in GENERIC_TYPES.items() if kind.draws}
    found = choices.get(os.environ.get("PHIGS_TYPE", "").strip()) or _FOREIGN_TYPES.get(unknown)
    if found is None:
        raise error(52, f"{unknown} (set PHIGS_TYPE to {' or '.join(choices)} to use one of ours instead)")
    return found


def new_workstation(store: phigs.Store, size: tuple[int, int], antialias: bool = False) -> phigs.Workstation:
    """A workstation in the state that the standard gives one that has just been opened."""
    workstation = phigs.Workstation(
        store, size, antialias=antialias, initial_state="iso", hidden_surface_mode="none", window=UNIT_CUBE
    )
    workstation.hints = False  # the standard has its own errors, and no others
    for table, bundles in _BUNDLES.items():
        getattr(workstation, table).update(enumerate(bundles, 1))
    workstation.patterns[1] = [[1, 0], [0, 1]]
    return workstation


@functools.cache
def untouched() -> phigs.Workstation:
    """A workstation whose tables hold the predefined entries."""
    return new_workstation(phigs.Store(), (1, 1))
