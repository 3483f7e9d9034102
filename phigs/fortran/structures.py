"""Editing and deleting structures, and asking what they hold."""

from collections.abc import Iterable

from phigs import elements as el
from phigs.errors import CycleError
from phigs.fortran import constants as c
from phigs.fortran.arguments import (
    DataRecord,
    Integers,
    Reals,
    Strings,
    as_bytes,
    first,
    member,
    split,
)
from phigs.fortran.content import Content, content, describes, insert, insert_as_given, simple
from phigs.fortran.records import delivered
from phigs.fortran.routine import inquiry, routine
from phigs.fortran.state import NO_STRUCTURE, NOTHING, OPEN, STANDARD_ERROR, STRUCTURE, system
from traversal.values.fields import StructureId


def numbered(structures: Iterable[StructureId]) -> list[int]:
    """The identifiers that an INTEGER can hold. An archive made in Python may have others."""
    return [each for each in structures if isinstance(each, int) and -(2**31) <= each < 2**31]


@routine(NO_STRUCTURE)
def popst(strid: int) -> None:
    """Open structure."""
    system.open_editor = system.store.open(strid, system.edit_mode)


@routine(STRUCTURE)
def pclst() -> None:
    """Close structure."""
    system.editor.close()
    system.open_editor = None


@routine(STRUCTURE)
def pexst(strid: int) -> None:
    """Execute structure. The standard has no error for a cycle, so the element that would close one is only kept."""
    try:
        system.editor.add(el.ExecuteStructure(strid))
    except CycleError as cycle:
        insert_as_given(content(el.ExecuteStructure(strid)), None)
        system.program.write_line(STANDARD_ERROR, f"PHIGS warning in PEXST: {cycle}; the element will have no effect")


describes(el.ExecuteStructure)(lambda structure: Content("PEEXST", [structure]))
simple("plb", "PELB", el.Label, int)


@routine(STRUCTURE)
def pap(ldr: int, datrec: DataRecord) -> None:
    """Application data."""
    insert(el.ApplicationData, b"".join(first(ldr, datrec)))


@describes(el.ApplicationData)
def _application_data(data: bytes | str) -> Content:
    return Content("PEAP", strings=split(as_bytes(data)))


@routine(STRUCTURE)
def pgse(gseid: int, ldr: int, datrec: DataRecord) -> None:
    """Generalized structure element."""
    insert(el.GeneralizedStructureElement, gseid, b"".join(first(ldr, datrec)))


@describes(el.GeneralizedStructureElement)
def _generalized(identifier: int, data: bytes | str) -> Content:
    return Content("PEGSE", [identifier], strings=split(as_bytes(data)))


@routine(OPEN)
def psedm(editmo: c.EditMode) -> None:
    """Set edit mode."""
    system.edit_mode = editmo
    if system.open_editor is not None:
        system.editor.mode = editmo


@routine(STRUCTURE)
def pcelst(strid: int) -> None:
    """Copy all elements from structure."""
    system.editor.copy_from(strid)


@routine(STRUCTURE)
def psep(ep: int) -> None:
    """Set element pointer."""
    system.editor.pointer = ep


@routine(STRUCTURE)
def posep(epo: int) -> None:
    """Offset element pointer."""
    system.editor.pointer += epo


@routine(STRUCTURE)
def pseplb(label: int) -> None:
    """Set element pointer at label."""
    system.editor.move_to_label(label)


@routine(STRUCTURE)
def pdel() -> None:
    """Delete element."""
    system.editor.delete()


@routine(STRUCTURE)
def pdelra(ep1: int, ep2: int) -> None:
    """Delete element range."""
    system.editor.delete_range(ep1, ep2)


@routine(STRUCTURE)
def pdellb(label1: int, label2: int) -> None:
    """Delete elements between labels."""
    system.editor.delete_between_labels(label1, label2)


@routine(OPEN)
def pemst(strid: int) -> None:
    """Empty structure."""
    system.store.empty(strid)


@routine(OPEN)
def pdst(strid: int) -> None:
    """Delete structure."""
    system.store.delete(strid)


@routine(OPEN)
def pdsn(strid: int, refhnf: c.Keep) -> None:
    """Delete structure network."""
    system.store.delete_network(strid, "keep" if refhnf else "delete")


@routine(OPEN)
def pdas() -> None:
    """Delete all structures."""
    system.store.delete_all()


@routine(OPEN)
def pcstid(oldsid: int, newsid: int) -> None:
    """Change structure identifier."""
    system.store.change_identifier(oldsid, newsid)


@routine(OPEN)
def pcstrf(oldsid: int, newsid: int) -> None:
    """Change structure references."""
    system.store.change_references(oldsid, newsid)


@routine(OPEN)
def pcstir(oldsid: int, newsid: int) -> None:
    """Change structure identifier and references."""
    system.store.change_identifier_and_references(oldsid, newsid)


@routine(NOTHING)
def pqstrs() -> c.StructureOpen:
    """Inquire structure state value."""
    return system.open_editor is not None


@inquiry(OPEN)
def pqedm() -> c.EditMode:
    """Inquire edit mode."""
    return system.edit_mode


@inquiry(OPEN)
def pqsid(n: int) -> tuple[int, int | None]:
    """Inquire structure identifiers."""
    return member(n, numbered(system.store))


@inquiry(OPEN)
def pqopst() -> tuple[c.Opened, int | None]:
    """Inquire open structure."""
    return (False, None) if system.open_editor is None else (True, int(system.editor.structure))


@inquiry(OPEN)
def pqstst(strid: int) -> c.StructureStatus:
    """Inquire structure status."""
    return "missing" if strid not in system.store else "filled" if system.store[strid] else "empty"


@inquiry(STRUCTURE)
def pqep() -> int:
    """Inquire element pointer."""
    return system.editor.pointer


def _type_and_size(element: el.Element | None) -> tuple[str, int, int, int]:
    found = content(element)
    integers, reals, strings = found.record()
    return found.type, len(integers), len(reals), len(strings)


def _record(element: el.Element | None, *room: int) -> tuple[int, Integers, int, Reals, int, Integers, Strings]:
    return delivered(content(element).record(), *room)


@inquiry(STRUCTURE)
def pqcets() -> tuple[c.ElementType, int, int, int]:
    """Inquire current element type and size."""
    return _type_and_size(system.editor.element)


@inquiry(OPEN)
def pqets(strid: int, elenum: int) -> tuple[c.ElementType, int, int, int]:
    """Inquire element type and size."""
    return _type_and_size(system.store.element(strid, elenum))


@inquiry(STRUCTURE)
def pqceco(iil: int, irl: int, isl: int) -> tuple[int, Integers, int, Reals, int, Integers, Strings]:
    """Inquire current element content."""
    return _record(system.editor.element, iil, irl, isl)


@inquiry(OPEN)
def pqeco(
    strid: int, elenum: int, iil: int, irl: int, isl: int
) -> tuple[int, Integers, int, Reals, int, Integers, Strings]:
    """Inquire element content."""
    return _record(system.store.element(strid, elenum), iil, irl, isl)
