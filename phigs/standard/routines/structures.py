"""Editing and deleting structures, and asking what they hold."""

from collections.abc import Iterable
from typing import Any

from phigs import elements as el
from phigs.errors import CycleError
from phigs.standard import enumerations as e
from phigs.standard.content import Content, as_given, content, declare_element, describes, is_integer, simple
from phigs.standard.datatypes import as_bytes
from phigs.standard.routine import inquiry, routine
from phigs.standard.state import NO_STRUCTURE, NOTHING, OPEN, STRUCTURE, system


def numbered(structures: Iterable[Any]) -> list[int]:
    """The identifiers that a program can name. An archive made in Python may have others."""
    return list(filter(is_integer, structures))


@routine(NO_STRUCTURE)
def open_structure(structure: int) -> None:
    system.open_editor = system.store.open(structure, system.edit_mode)


@routine(STRUCTURE)
def close_structure() -> None:
    system.editor.close()
    system.open_editor = None


@routine(STRUCTURE)
def execute_structure(structure: int) -> None:
    """The standard has no error for a cycle, so the element that would close one is only kept."""
    try:
        system.editor.add(el.ExecuteStructure(structure))
    except CycleError as cycle:
        system.editor.add(as_given(Content("execute_structure", (structure,))))
        system.program.write_line(None, f"PHIGS warning: {cycle}; the execute structure element will have no effect")


describes(el.ExecuteStructure)(lambda made: Content("execute_structure", (made.structure,)))

simple("label", el.Label, int)

declare_element("application_data", el.ApplicationData, [bytes])
describes(el.ApplicationData)(lambda made: Content("application_data", (as_bytes(made.data),)))

declare_element("generalized_structure_element", el.GeneralizedStructureElement, [int, bytes])


@describes(el.GeneralizedStructureElement)
def _generalized(made: el.GeneralizedStructureElement) -> Content:
    return Content("generalized_structure_element", (made.identifier, as_bytes(made.data)))


@routine(OPEN)
def set_edit_mode(mode: e.EditMode) -> None:
    system.edit_mode = mode
    if system.open_editor is not None:
        system.editor.mode = mode


@routine(STRUCTURE)
def copy_all_elements_from_structure(structure: int) -> None:
    system.editor.copy_from(structure)


@routine(STRUCTURE)
def set_element_pointer(position: int) -> None:
    system.editor.pointer = position


@routine(STRUCTURE)
def offset_element_pointer(offset: int) -> None:
    system.editor.pointer += offset


@routine(STRUCTURE)
def set_element_pointer_at_label(label: int) -> None:
    system.editor.move_to_label(label)


@routine(STRUCTURE)
def delete_element() -> None:
    system.editor.delete()


@routine(STRUCTURE)
def delete_element_range(first: int, last: int) -> None:
    system.editor.delete_range(first, last)


@routine(STRUCTURE)
def delete_elements_between_labels(first: int, last: int) -> None:
    system.editor.delete_between_labels(first, last)


@routine(OPEN)
def empty_structure(structure: int) -> None:
    system.store.empty(structure)


@routine(OPEN)
def delete_structure(structure: int) -> None:
    system.store.delete(structure)


@routine(OPEN)
def delete_structure_network(structure: int, keep_referenced: e.Keep) -> None:
    system.store.delete_network(structure, "keep" if keep_referenced else "delete")


@routine(OPEN)
def delete_all_structures() -> None:
    system.store.delete_all()


@routine(OPEN)
def change_structure_identifier(old: int, new: int) -> None:
    system.store.change_identifier(old, new)


@routine(OPEN)
def change_structure_references(old: int, new: int) -> None:
    system.store.change_references(old, new)


@routine(OPEN)
def change_structure_identifier_and_references(old: int, new: int) -> None:
    system.store.change_identifier_and_references(old, new)


@routine(NOTHING)
def inquire_structure_state_value() -> e.StructureOpen:
    return system.open_editor is not None


@inquiry(OPEN)
def inquire_edit_mode() -> e.EditMode:
    return system.edit_mode


@inquiry(OPEN)
def inquire_structure_identifiers() -> list[int]:
    return numbered(system.store)


@inquiry(OPEN)
def inquire_open_structure() -> tuple[e.Opened, int | None]:
    return (False, None) if system.open_editor is None else (True, int(system.editor.structure))


@inquiry(OPEN)
def inquire_structure_status(structure: int) -> e.StructureStatus:
    return "missing" if structure not in system.store else "filled" if system.store[structure] else "empty"


@inquiry(STRUCTURE)
def inquire_element_pointer() -> int:
    return system.editor.pointer


@inquiry(STRUCTURE)
def inquire_current_element_content() -> Content:
    """The inquiries for an element's type and size are these too, since its size depends on the binding."""
    return content(system.editor.element)


@inquiry(OPEN)
def inquire_element_content(structure: int, position: int) -> Content:
    return content(system.store.element(structure, position))
