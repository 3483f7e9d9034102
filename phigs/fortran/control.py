"""Opening and closing, updating, posting and error handling."""

import contextlib

from phigs.errors import PhigsError
from phigs.fortran import constants as c
from phigs.fortran import description
from phigs.fortran.arguments import DataRecord, first, legible, member, paired_member
from phigs.fortran.errors import error
from phigs.fortran.open_workstation import Display
from phigs.fortran.routine import inquiry, routine
from phigs.fortran.state import CLOSED, IDLE, NOTHING, OPEN, STANDARD_ERROR, WORKSTATION, system


@routine(CLOSED)
def popph(errfil: int, bufa: int) -> None:
    """Open PHIGS."""
    system.reset()
    system.is_open, system.error_unit = True, errfil


@routine(IDLE)
def pclph() -> None:
    """Close PHIGS."""
    system.reset()


@routine(NOTHING)
def peclph() -> None:
    """Emergency close PHIGS: save what can be saved, and signal nothing."""
    for display in system.displays.values():
        with contextlib.suppress(PhigsError, MemoryError):
            display.regenerate()
    system.reset()


@routine(OPEN)
def popwk(wkid: int, conid: int, wtype: int) -> None:
    """Open workstation."""
    generic_type = description.generic_type(wtype)
    if wkid in system.displays:
        raise error(53, str(wkid))
    if len(system.displays) == description.MAX_WORKSTATIONS:
        raise error(63)
    system.displays[wkid] = Display(wkid, conid, generic_type)


@routine(WORKSTATION)
def pclwk(wkid: int) -> None:
    """Close workstation, even if its picture cannot be written."""
    display = system.display(wkid)
    try:
        display.regenerate()
    finally:
        display.workstation.unpost_all()
        del system.displays[wkid]


@routine(WORKSTATION)
def prst(wkid: int, cofl: c.Always) -> None:
    """Redraw all structures."""
    system.display(wkid).regenerate(always=cofl)


@routine(WORKSTATION)
def puwk(wkid: int, regfl: c.Perform) -> None:
    """Update workstation."""
    display = system.display(wkid)
    if regfl or not display.defers:
        display.regenerate()


@routine(WORKSTATION)
def psdus(wkid: int, defmod: c.Deferral, modmod: c.Modification) -> None:
    """Set display update state."""
    display = system.display(wkid)
    if display.defers != (defmod == "wait"):
        display.regenerate()
    display.deferral, display.modification = defmod, modmod


@inquiry(WORKSTATION)
def pqdus(wkid: int) -> tuple[c.Deferral, c.Modification, c.SurfaceEmpty, c.Representation]:
    """Inquire display update state."""
    display = system.display(wkid)
    if not display.defers:
        display.regenerate()  # so that "correct" is true of the file
    return display.deferral, display.modification, display.is_empty, "correct" if display.is_correct else "deferred"


@routine(WORKSTATION)
def pmsg(wkid: int, mess: str) -> None:
    """Message."""
    system.display(wkid)
    system.program.write_line(STANDARD_ERROR, legible(mess).rstrip())


@routine(WORKSTATION, known_as="pmsg")
def pmsgs(wkid: int, lstr: int, mess: str) -> None:
    """Message, in the form for the Fortran subset."""
    pmsg.function(wkid, first(lstr, mess))


@routine(OPEN)
def pesc(fctid: int, lidr: int, idr: DataRecord, mlodr: int) -> tuple[int, DataRecord]:
    """Escape."""
    raise error(350, str(fctid))


@routine(WORKSTATION)
def ppost(wkid: int, strid: int, priort: float) -> None:
    """Post structure."""
    system.display(wkid).workstation.post(strid, priort)


@routine(WORKSTATION)
def pupost(wkid: int, strid: int) -> None:
    """Unpost structure."""
    system.display(wkid).workstation.unpost(strid)


@routine(WORKSTATION)
def pupast(wkid: int) -> None:
    """Unpost all structures."""
    system.display(wkid).workstation.unpost_all()


@inquiry(WORKSTATION)
def pqpost(wkid: int, n: int) -> tuple[int, int | None, float | None]:
    """Inquire posted structures."""
    return paired_member(n, system.display(wkid).workstation.postings)


@inquiry(OPEN)
def pqwkpo(strid: int, n: int) -> tuple[int, int | None]:
    """Inquire set of workstations to which posted."""
    if strid not in system.store:
        raise error(201)
    return member(n, [wkid for wkid, each in system.displays.items() if strid in dict(each.workstation.postings)])


@routine(NOTHING)
def pqsys() -> c.SystemOpen:
    """Inquire system state value."""
    return system.is_open


@routine(NOTHING)
def pqwkst() -> c.WorkstationOpen:
    """Inquire workstation state value."""
    return bool(system.displays)


@inquiry(OPEN)
def pqopwk(n: int) -> tuple[int, int | None]:
    """Inquire set of open workstations."""
    return member(n, list(system.displays))


@inquiry(WORKSTATION)
def pqwkc(wkid: int) -> tuple[int, int]:
    """Inquire workstation connection and type."""
    display = system.display(wkid)
    return display.connection, display.specific_type


@routine(NOTHING)
def perhnd(errnr: int, fctid: int, errfil: int) -> None:
    """Error handling. A program's own PERHND takes the place of this one when it is linked."""
    system.log(errnr, fctid, errfil)


@routine(NOTHING)
def perlog(errnr: int, fctid: int, errfil: int) -> None:
    """Error logging."""
    system.log(errnr, fctid, errfil)


@routine(OPEN)
def pserhm(erhm: c.Switch) -> None:
    """Set error handling mode."""
    system.error_handling = erhm


@inquiry(OPEN)
def pqerhm() -> c.Switch:
    """Inquire error handling mode."""
    return system.error_handling
