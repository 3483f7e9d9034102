"""A workstation's tables of bundles, patterns and colors, and its filters."""

from collections.abc import Callable, Iterable, Mapping, MutableMapping
from typing import Any, NamedTuple

import numpy as np

import phigs
from phigs.fortran import constants as c
from phigs.fortran import description
from phigs.fortran.arguments import Incomplete, Integers, Reals, first, fitting, integers, member, subarray
from phigs.fortran.colors import from_rgb, to_rgb
from phigs.fortran.content import fields_of
from phigs.fortran.description import predefined
from phigs.fortran.errors import error
from phigs.fortran.routine import Routine, inquiry, routine
from phigs.fortran.state import OPEN, WORKSTATION, system
from traversal.drawing.styles import MARKER_PIXELS
from traversal.values.arrays import Array


class Table(NamedTuple):
    """One of a workstation's tables. An index below `lowest` is error `too_low`."""

    name: str
    lowest: int
    too_low: int

    def of(self, workstation: phigs.Workstation) -> MutableMapping[int, Any]:
        return getattr(workstation, self.name)  # type: ignore[no-any-return]

    def check(self, index: int) -> None:
        if index < self.lowest:
            raise error(self.too_low, str(index))

    def set(self, wkid: int, index: int, make: Callable[[], object]) -> None:
        with system.display(wkid).changing() as workstation:
            self.check(index)
            entries, entry = self.of(workstation), make()
            if index not in entries and len(entries) >= description.TABLE_SIZE:
                raise error(103)
            entries[index] = entry

    def get(self, wkid: int, index: int, realized: bool) -> Any:
        """An entry. As a picture realizes it, one that is not defined is entry 1."""
        entries = self.of(system.display(wkid).workstation)
        self.check(index)
        return _entry(entries, 1 if realized and index not in entries else index, 101)

    def get_predefined(self, wtype: int, index: int) -> Any:
        entries = self.of(predefined(wtype))
        self.check(index)
        return _entry(entries, index, 102)

    def declare_list(self, name: str) -> None:
        """Declare the inquiry for the list of indexes."""

        def indexes(wkid: int, n: int) -> tuple[int, int | None]:
            return member(n, sorted(self.of(system.display(wkid).workstation)))

        Routine(name, indexes, (int, int), (int, int), WORKSTATION, inquiry=True)


def _entry(entries: Mapping[int, Any], index: int, missing: int) -> Any:
    if index not in entries:
        raise error(missing, str(index))
    return entries[index]


def _bundles(
    letters: str,
    table: Table,
    kind: Any,
    hints: Iterable[Any],
    check: Callable[[Any], None],
    realize: Callable[..., Any],
) -> None:
    """Declare the four routines of a bundle table. The arguments after the index are a bundle's fields."""

    def set_representation(wkid: int, index: int, *aspects: Any) -> None:
        def make() -> object:
            check(bundle := kind(*aspects))
            return bundle

        table.set(wkid, index, make)

    def representation(wkid: int, index: int, realized: bool) -> list[Any]:
        bundle, workstation = table.get(wkid, index, realized), system.display(wkid).workstation
        if realized:
            color = bundle.color if bundle.color in workstation.colors else 1
            bundle = realize(bundle, workstation).replace(color=color)
        return fields_of(bundle)

    def predefined_representation(wtype: int, index: int) -> list[Any]:
        return fields_of(table.get_predefined(wtype, index))

    Routine(f"ps{letters}r", set_representation, (int, int, *hints), (), WORKSTATION)
    Routine(f"pq{letters}r", representation, (int, int, c.Realized), hints, WORKSTATION, inquiry=True)
    Routine(f"pqp{letters}r", predefined_representation, (int, int), hints, OPEN, inquiry=True)
    table.declare_list(f"pqe{letters}i")


def _known(field: str, number: int) -> Callable[[Any], None]:
    """The check that an option is one that the core has a name for."""

    def check(bundle: Any) -> None:
        if isinstance(option := getattr(bundle, field), int):
            raise error(number, str(option))

    return check


def _check_interior(bundle: phigs.InteriorBundle) -> None:
    if bundle.style == "pattern":
        PATTERNS.check(bundle.style_index)


def _drawn(pixels: float) -> float:
    return min(max(pixels, description.THINNEST), description.WIDEST)


def _realized_line(bundle: Any, _: object) -> Any:
    return bundle.replace(width=_drawn(bundle.width))


def _realized_marker(bundle: phigs.MarkerBundle, _: object) -> phigs.MarkerBundle:
    return bundle.replace(size=_drawn(bundle.size * MARKER_PIXELS) / MARKER_PIXELS)


def _realized_text(bundle: phigs.TextBundle, _: object) -> phigs.TextBundle:
    return bundle.replace(expansion=abs(bundle.expansion))


def _realized_interior(bundle: phigs.InteriorBundle, workstation: phigs.Workstation) -> phigs.InteriorBundle:
    defined = {"pattern": workstation.patterns, "hatch": description.HATCHES}.get(bundle.style)
    return bundle if defined is None or bundle.style_index in defined else bundle.replace(style_index=1)


LINES, MARKERS, TEXTS, INTERIORS, EDGES = (
    Table(f"{kind}_bundles", 1, 100) for kind in ("line", "marker", "text", "interior", "edge")
)
PATTERNS = Table("patterns", 1, 112)
COLORS = Table("colors", 0, 113)

_bundles("pl", LINES, phigs.LineBundle, (c.LineType, float, int), _known("type", 104), _realized_line)
_bundles("pm", MARKERS, phigs.MarkerBundle, (c.MarkerType, float, int), _known("type", 105), _realized_marker)
_bundles("tx", TEXTS, phigs.TextBundle, (c.Font, c.Precision, float, float, int), _known("font", 106), _realized_text)
_bundles("i", INTERIORS, phigs.InteriorBundle, (c.InteriorStyle, int, int), _check_interior, _realized_interior)
_bundles("ed", EDGES, phigs.EdgeBundle, (c.Switch, c.LineType, float, int), _known("type", 107), _realized_line)
PATTERNS.declare_list("pqepai")
COLORS.declare_list("pqeci")


@routine(WORKSTATION)
def pspar(wkid: int, pai: int, dimx: int, dimy: int, isc: int, isr: int, dx: int, dy: int, colia: Integers) -> None:
    """Set pattern representation."""
    if dimx < 1 or dimy < 1:
        dx = 0
    PATTERNS.set(wkid, pai, lambda: subarray(dimx, dimy, isc, isr, dx, dy, colia, 116))


def _cells(cells: Array, dimx: int, dimy: int) -> tuple[int, int, Array]:
    """A pattern's size, and its cells in the corner of COLIA(DIMX, DIMY)."""
    dy, dx = cells.shape
    if dimx < 1 or dimy < 1:
        raise error(2004)
    if dx > dimx or dy > dimy:
        raise Incomplete(2001, dx, dy)
    array = np.ma.MaskedArray(np.zeros((dimx, dy), np.int32), mask=True)
    array[:dx] = cells.T
    return dx, dy, array


@inquiry(WORKSTATION)
def pqpar(wkid: int, pai: int, type: c.Realized, dimx: int, dimy: int) -> tuple[int, int, Integers]:
    """Inquire pattern representation."""
    cells = PATTERNS.get(wkid, pai, type)
    if type:
        cells = np.where(np.isin(cells, list(system.display(wkid).workstation.colors)), cells, 1)
    return _cells(cells, dimx, dimy)


@inquiry(OPEN)
def pqppar(wtype: int, ppai: int, dimx: int, dimy: int) -> tuple[int, int, Integers]:
    """Inquire predefined pattern representation."""
    return _cells(PATTERNS.get_predefined(wtype, ppai), dimx, dimy)


@routine(WORKSTATION)
def pscr(wkid: int, ci: int, nccs: int, cspec: Reals) -> None:
    """Set color representation."""
    display = system.display(wkid)
    COLORS.set(wkid, ci, lambda: to_rgb(display.color_model, first(nccs, cspec)))
    display.colors_as_set[ci] = display.color_model, tuple(cspec[:nccs])


@inquiry(WORKSTATION)
def pqcr(wkid: int, coli: int, ccsbsz: int, type: c.Realized) -> tuple[int, Reals]:
    """Inquire color representation."""
    display, rgb = system.display(wkid), COLORS.get(wkid, coli, type)
    model, given = display.colors_as_set.get(coli, (None, ()))
    return fitting(ccsbsz, given if model == display.color_model and not type else from_rgb(display.color_model, rgb))


@inquiry(OPEN)
def pqpcr(wtype: int, pci: int, ccsbsz: int) -> tuple[int, Reals]:
    """Inquire predefined color representation."""
    return fitting(ccsbsz, COLORS.get_predefined(wtype, pci))


@routine(WORKSTATION)
def pscmd(wkid: int, cmodel: c.ColorModel) -> None:
    """Set color model."""
    display = system.display(wkid)
    if isinstance(cmodel, int):
        raise error(110, str(cmodel))
    display.color_model = cmodel


@inquiry(WORKSTATION)
def pqcmd(wkid: int) -> c.ColorModel:
    """Inquire color model."""
    return system.display(wkid).color_model


def name_filter(include: Iterable[int], exclude: Iterable[int]) -> phigs.Filter:
    """A filter, less the names that are out of range, which the standard ignores."""
    return phigs.Filter(*([name for name in names if 0 <= name < description.NAMES] for names in (include, exclude)))


def _filter(letters: str, setting: str) -> None:
    """Declare the routines that set a filter and inquire for it."""

    def set_filter(wkid: int, isn: int, is_: Integers, esn: int, es: Integers) -> None:
        with system.display(wkid).changing() as workstation:
            setattr(workstation, setting, name_filter(integers(isn, is_), integers(esn, es)))

    def get_filter(wkid: int, isbsz: int, esbsz: int) -> tuple[int, Integers, int, Integers]:
        names: Any = getattr(system.display(wkid).workstation, setting) or phigs.Filter(())
        if 0 <= isbsz < len(names.include) or 0 <= esbsz < len(names.exclude):
            raise Incomplete(2001, len(names.include), None, len(names.exclude))
        return *fitting(isbsz, names.include), *fitting(esbsz, names.exclude)

    sets = (int, Integers, int, Integers)
    Routine(f"ps{letters}ft", set_filter, (int, *sets), (), WORKSTATION)
    Routine(f"pq{letters}ft", get_filter, (int, int, int), sets, WORKSTATION, inquiry=True)


_filter("hl", "highlighting_filter")
_filter("iv", "invisibility_filter")


@routine(WORKSTATION)
def pshrm(wkid: int, hrm: c.HiddenSurface) -> None:
    """Set HLHSR mode."""
    display = system.display(wkid)
    if isinstance(hrm, int):
        raise error(111, str(hrm))
    with display.changing("hidden surfaces", display.workstation.hidden_surface_mode) as workstation:
        workstation.hidden_surface_mode = hrm


@inquiry(WORKSTATION)
def pqhrm(wkid: int) -> tuple[c.Pending, c.HiddenSurface, c.HiddenSurface]:
    """Inquire HLHSR mode."""
    display = system.display(wkid)
    requested = display.workstation.hidden_surface_mode
    return *display.update_state("hidden surfaces", requested), requested
