"""A workstation's tables of patterns and colors, its filters and its HLHSR mode."""

from collections.abc import Callable, Mapping, MutableMapping
from dataclasses import dataclass
from typing import Any

import numpy as np

import phigs
from phigs.standard import datatypes as t
from phigs.standard import description
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from phigs.standard.errors import error
from phigs.standard.routine import declare, inquiry, routine
from phigs.standard.routines.colors import core_colors, from_rgb, to_rgb
from phigs.standard.state import OPEN, WORKSTATION, system
from traversal.values.arrays import Array


@dataclass
class Table:
    """One of a workstation's tables, by its name in the core. An index below `lowest` is error `too_low`."""

    name: str
    lowest: int
    too_low: int
    stand_in: int = 1  # the entry that a picture takes for one that is not defined

    def entries(self, workstation: int) -> MutableMapping[int, Any]:
        return getattr(system.workstation(workstation).workstation, self.name)  # type: ignore[no-any-return]

    def predefined(self, workstation_type: int) -> Mapping[int, Any]:
        return getattr(system.predefined(workstation_type), self.name)  # type: ignore[no-any-return]

    def check(self, index: int) -> None:
        if index < self.lowest:
            raise error(self.too_low, index)

    def set(self, workstation: int, index: int, make: Callable[[], object]) -> None:
        """The entry is made only once the workstation and the index are known to be good."""
        with system.workstation(workstation).changing():
            self.check(index)
            entries = self.entries(workstation)
            if index not in entries and len(entries) >= description.TABLE_SIZE:
                raise error(103)
            entries[index] = make()

    def get(self, workstation: int, index: int, realized: bool) -> Any:
        entries = self.entries(workstation)
        self.check(index)
        return _entry(entries, self.stand_in if realized and index not in entries else index, 101)

    def get_predefined(self, workstation_type: int, index: int) -> Any:
        entries = self.predefined(workstation_type)
        self.check(index)
        return _entry(entries, index, 102)

    def declare_list(self, name: str) -> None:
        """Declare the inquiry for the list of indexes."""
        name = f"inquire_list_of_{name}_indices"
        declare(name, lambda workstation: sorted(self.entries(workstation)), [int], list[int], WORKSTATION, True)


def _entry(entries: Mapping[int, Any], index: int, missing: int) -> Any:
    if index not in entries:
        raise error(missing, index)
    return entries[index]


PATTERNS = Table("patterns", 1, 112)
COLORS = Table("colors", 0, 113)

PATTERNS.declare_list("pattern")
COLORS.declare_list("color")


@routine(WORKSTATION)
def set_pattern_representation(workstation: int, index: int, cells: t.Cells) -> None:
    PATTERNS.set(workstation, index, lambda: cells)


@routine(WORKSTATION)
def set_pattern_representation_plus(workstation: int, index: int, cells: p.Colors) -> None:
    PATTERNS.set(workstation, index, lambda: core_colors(cells))


def _pattern(cells: Array) -> p.Colors:
    return p.Colors("index" if cells.ndim == 2 else "rgb", cells)


def _indexes(pattern: p.Colors) -> t.Cells:
    if pattern.model != "index":
        raise error(134)
    return np.asarray(pattern.values)


@inquiry(WORKSTATION)
def inquire_pattern_representation_plus(workstation: int, index: int, realized: e.Realized) -> p.Colors:
    cells, defined = PATTERNS.get(workstation, index, realized), system.workstation(workstation).workstation.colors
    return _pattern(np.where(np.isin(cells, list(defined)), cells, 1) if realized and cells.ndim == 2 else cells)


@inquiry(WORKSTATION)
def inquire_pattern_representation(workstation: int, index: int, realized: e.Realized) -> t.Cells:
    return _indexes(inquire_pattern_representation_plus(workstation, index, realized))


@inquiry(OPEN)
def inquire_predefined_pattern_representation_plus(workstation_type: int, index: int) -> p.Colors:
    return _pattern(PATTERNS.get_predefined(workstation_type, index))


@inquiry(OPEN)
def inquire_predefined_pattern_representation(workstation_type: int, index: int) -> t.Cells:
    return _indexes(inquire_predefined_pattern_representation_plus(workstation_type, index))


@routine(WORKSTATION)
def set_color_representation(workstation: int, index: int, color: t.Components) -> None:
    opened = system.workstation(workstation)
    COLORS.set(workstation, index, lambda: to_rgb(opened.color_model, color))
    opened.colors_as_set[index] = opened.color_model, tuple(color)


@inquiry(WORKSTATION)
def inquire_color_representation(workstation: int, index: int, realized: e.Realized) -> t.Components:
    opened, rgb = system.workstation(workstation), COLORS.get(workstation, index, realized)
    model, given = opened.colors_as_set.get(index, (None, ()))
    return given if model == opened.color_model and not realized else from_rgb(opened.color_model, rgb)


@inquiry(OPEN)
def inquire_predefined_color_representation(workstation_type: int, index: int) -> t.Components:
    return tuple(COLORS.get_predefined(workstation_type, index))


@routine(WORKSTATION)
def set_color_model(workstation: int, model: e.ColorModel) -> None:
    opened = system.workstation(workstation)
    if isinstance(model, int):
        raise error(110, model)
    opened.color_model = model


@inquiry(WORKSTATION)
def inquire_color_model(workstation: int) -> e.ColorModel:
    return system.workstation(workstation).color_model


def core_filter(given: t.Filter) -> phigs.Filter:
    """A filter, less the names that are out of range, which the standard ignores."""
    return phigs.Filter(*([name for name in names if 0 <= name < description.NAMES] for names in given))


def standard_filter(names: Any) -> t.Filter:
    """A filter of the core. None accepts nothing."""
    return t.Filter([], []) if names is None else t.Filter(list(names.include), list(names.exclude))


def _filter(name: str) -> None:
    """Declare the routines that set a filter and inquire for it."""

    def set_filter(workstation: int, given: t.Filter) -> None:
        with system.workstation(workstation).changing() as core:
            setattr(core, name, core_filter(given))

    def get_filter(workstation: int) -> t.Filter:
        return standard_filter(getattr(system.workstation(workstation).workstation, name))

    declare(f"set_{name}", set_filter, (int, t.Filter), None, WORKSTATION)
    declare(f"inquire_{name}", get_filter, [int], t.Filter, WORKSTATION, inquiry=True)


_filter("highlighting_filter")
_filter("invisibility_filter")


@routine(WORKSTATION)
def set_hlhsr_mode(workstation: int, mode: e.HiddenSurface) -> None:
    opened = system.workstation(workstation)
    if isinstance(mode, int):
        raise error(111, mode)
    with opened.changing("hidden surfaces", opened.workstation.hidden_surface_mode) as core:
        core.hidden_surface_mode = mode


@inquiry(WORKSTATION)
def inquire_hlhsr_mode(workstation: int) -> tuple[e.Pending, e.HiddenSurface, e.HiddenSurface]:
    """The update state, the current mode and the requested one."""
    opened = system.any_workstation(workstation)
    requested = opened.workstation.hidden_surface_mode
    return *opened.update_state("hidden surfaces", requested), requested
