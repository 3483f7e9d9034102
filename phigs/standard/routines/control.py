"""Opening and closing, updating, posting, error handling and metafiles."""

import contextlib

from phigs.errors import PhigsError
from phigs.standard import datatypes as t
from phigs.standard import description
from phigs.standard import enumerations as e
from phigs.standard.errors import error
from phigs.standard.open_workstation import OpenWorkstation
from phigs.standard.routine import inquiry, routine
from phigs.standard.state import CLOSED, IDLE, NOTHING, OPEN, WORKSTATION, system


@routine(CLOSED)
def open_phigs(error_file: t.ErrorFile, memory: int) -> None:
    system.reset()
    system.is_open, system.error_file = True, error_file


@routine(IDLE)
def close_phigs() -> None:
    system.reset()


@routine(NOTHING)
def emergency_close_phigs() -> None:
    """Save what can be saved, and signal nothing."""
    for each in system.workstations.values():
        with contextlib.suppress(PhigsError, MemoryError):
            each.close()
    system.reset()


@routine(OPEN)
def open_workstation(workstation: int, connection: t.Connection, workstation_type: int) -> None:
    kind = system.any_workstation_type(workstation_type)
    if workstation in system.workstations:
        raise error(53, workstation)
    if len(system.workstations) == description.MAX_WORKSTATIONS:
        raise error(63)
    if kind.category == "output":
        kind = kind._replace(scale=system.scale_factors.get(workstation, kind.scale))
    taken = [each.specific_type for each in system.workstations.values()]
    specific_type = max(taken, default=description.FIRST_SPECIFIC_TYPE) + 1
    screen = system.program.screen(workstation, connection)
    opened = OpenWorkstation(system.store, kind, specific_type, connection, screen)
    if opened.takes_input:
        system.operator.attend(workstation, opened, system.program)
    system.workstations[workstation] = opened


@routine(WORKSTATION)
def close_workstation(workstation: int) -> None:
    """It closes even if its picture cannot be written."""
    system.any_workstation(workstation)
    system.workstations.pop(workstation).close()


@routine(WORKSTATION)
def redraw_all_structures(workstation: int, always: e.Always) -> None:
    system.workstation(workstation).regenerate(always)


@routine(WORKSTATION)
def update_workstation(workstation: int, perform: e.Perform) -> None:
    opened = system.workstation(workstation)
    if perform or not opened.defers:
        opened.regenerate()


@routine(WORKSTATION)
def set_display_update_state(workstation: int, deferral: e.Deferral, modification: e.Modification) -> None:
    opened = system.workstation(workstation)
    if opened.defers != (deferral == "wait"):
        opened.regenerate()
        opened.screen.defer(deferral == "wait")
    opened.deferral, opened.modification = deferral, modification


@inquiry(WORKSTATION)
def inquire_display_update_state(workstation: int) -> tuple[e.Deferral, e.Modification, e.SurfaceEmpty, e.VisualState]:
    opened = system.workstation(workstation)
    if not opened.defers:
        opened.regenerate()  # so that "correct" is true of the file
    return opened.deferral, opened.modification, opened.is_empty, "correct" if opened.is_correct else "deferred"


@routine(WORKSTATION)
def message(workstation: int, string: str) -> None:
    system.any_workstation(workstation)
    system.program.write_line(None, t.legible(string).rstrip())


@routine(OPEN)
def escape(identifier: int, data: bytes) -> bytes:
    raise error(350, identifier)


@routine(WORKSTATION)
def post_structure(workstation: int, structure: int, priority: float) -> None:
    system.workstation(workstation).workstation.post(structure, priority)


@routine(WORKSTATION)
def unpost_structure(workstation: int, structure: int) -> None:
    system.workstation(workstation).workstation.unpost(structure)


@routine(WORKSTATION)
def unpost_all_structures(workstation: int) -> None:
    system.workstation(workstation).workstation.unpost_all()


@inquiry(WORKSTATION)
def inquire_posted_structures(workstation: int) -> list[tuple[int, float]]:
    """Each with its display priority."""
    return [(int(structure), priority) for structure, priority in system.workstation(workstation).workstation.postings]


@inquiry(OPEN)
def inquire_set_of_workstations_to_which_posted(structure: int) -> list[int]:
    if structure not in system.store:
        raise error(201)
    return [number for number, each in system.workstations.items() if structure in dict(each.workstation.postings)]


@routine(NOTHING)
def inquire_system_state_value() -> e.SystemOpen:
    return system.is_open


@routine(NOTHING)
def inquire_workstation_state_value() -> e.WorkstationOpen:
    return bool(system.workstations)


@inquiry(OPEN)
def inquire_set_of_open_workstations() -> list[int]:
    return list(system.workstations)


@inquiry(WORKSTATION)
def inquire_workstation_connection_and_type(workstation: int) -> tuple[t.Connection, int]:
    opened = system.any_workstation(workstation)
    return opened.connection, opened.specific_type


@routine(NOTHING)
def error_logging(number: int, function: int, file: t.ErrorFile) -> None:
    """This is also all that the default error handler does."""
    system.program.log(number, function, file)


@routine(OPEN)
def set_error_handling_mode(on: e.Switch) -> None:
    system.error_handling = on


@inquiry(OPEN)
def inquire_error_handling_mode() -> e.Switch:
    return system.error_handling


@routine(WORKSTATION)
def write_item_to_metafile(workstation: int, item_type: int, length: int, data: bytes) -> None:
    """No workstation type is a metafile, so this and the next three can only fail."""
    system.any_workstation(workstation)
    raise error(56)


@routine(WORKSTATION)
def get_item_type_from_metafile(workstation: int) -> tuple[int, int]:
    system.any_workstation(workstation)
    raise error(58)


@routine(WORKSTATION)
def read_item_from_metafile(workstation: int, longest: int) -> bytes:
    system.any_workstation(workstation)
    raise error(58)


@routine(OPEN)
def interpret_item(item_type: int, length: int, data: bytes) -> None:
    raise error(304)
