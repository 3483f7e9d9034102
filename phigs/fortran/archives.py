"""Archive files. An archive's name is a logical unit, and its file is an ordinary one of this package."""

import warnings
from collections.abc import Iterator
from contextlib import contextmanager

import phigs
from phigs.errors import FileError, PhigsError, PhigsWarning
from phigs.fortran import constants as c
from phigs.fortran import description
from phigs.fortran.arguments import Integers, fitting, integers, member, paired_member
from phigs.fortran.errors import error
from phigs.fortran.routine import inquiry, routine
from phigs.fortran.searches import nth_path
from phigs.fortran.state import ARCHIVE, NOTHING, OPEN, OpenArchive, system
from phigs.fortran.structures import numbered


@routine(OPEN)
def poparf(afid: int, arcfil: int) -> None:
    """Open archive file: the one that the program has opened on unit ARCFIL, or else the unit's default, fort.N."""
    if afid in system.archives:
        raise error(402, str(afid))
    if len(system.archives) == description.MAX_ARCHIVES:
        raise error(401)
    try:
        archive = phigs.Archive(system.program.file_name(arcfil) or f"fort.{arcfil}", create=True)
    except FileError as failure:
        raise PhigsError(str(failure), 403 if isinstance(failure, phigs.ArchiveError) else 400) from None
    system.archives[afid] = OpenArchive(arcfil, archive)


@routine(ARCHIVE)
def pclarf(afid: int) -> None:
    """Close archive file. Every change is in the file already."""
    system.archive(afid)
    del system.archives[afid]


@contextmanager
def _signaling_warnings() -> Iterator[None]:
    """The standard signals a warning as it does an error, but only once the work is done."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", PhigsWarning)
        yield
    for warning in caught:
        if number := getattr(warning.message, "number", None):
            raise PhigsError(str(warning.message), number)
        warnings.showwarning(warning.message, warning.category, warning.filename, warning.lineno)


def _add(afid: int, structures: list[int] | None, networks: bool = False) -> None:
    """An archive that holds all that a workstation shows takes that workstation too, and so replays its picture."""
    archive = system.archive(afid)
    with _signaling_warnings():
        archive.add(system.store, structures, networks=networks, conflict=system.archival_conflict)
        for display in system.displays.values():
            posted = {structure for structure, _ in display.workstation.postings}
            if posted and posted.issubset(archive):
                archive.add(system.store, (), workstation=display.workstation)
                break


@routine(ARCHIVE)
def parst(afid: int, n: int, lstrid: Integers) -> None:
    """Archive structures."""
    _add(afid, integers(n, lstrid))


@routine(ARCHIVE)
def parsn(afid: int, n: int, lstrid: Integers) -> None:
    """Archive structure networks."""
    _add(afid, integers(n, lstrid), networks=True)


@routine(ARCHIVE)
def parast(afid: int) -> None:
    """Archive all structures."""
    _add(afid, None)


def _retrieve(afid: int, structures: list[int] | None, networks: bool = False) -> None:
    with _signaling_warnings():
        system.archive(afid).retrieve(system.store, structures, networks=networks, conflict=system.retrieval_conflict)


@routine(ARCHIVE)
def prest(afid: int, n: int, lstrid: Integers) -> None:
    """Retrieve structures."""
    _retrieve(afid, integers(n, lstrid))


@routine(ARCHIVE)
def presn(afid: int, n: int, lstrid: Integers) -> None:
    """Retrieve structure networks."""
    _retrieve(afid, integers(n, lstrid), networks=True)


@routine(ARCHIVE)
def prast(afid: int) -> None:
    """Retrieve all structures."""
    _retrieve(afid, None)


@routine(ARCHIVE)
def pdstar(afid: int, n: int, lstrid: Integers) -> None:
    """Delete structures from archive."""
    with _signaling_warnings():
        system.archive(afid).delete(integers(n, lstrid))


@routine(ARCHIVE)
def pdsnar(afid: int, n: int, lstrid: Integers) -> None:
    """Delete structure networks from archive."""
    with _signaling_warnings():
        system.archive(afid).delete(integers(n, lstrid), networks=True)


@routine(ARCHIVE)
def pdasar(afid: int) -> None:
    """Delete all structures from archive."""
    system.archive(afid).delete_all()


@routine(ARCHIVE)
def prsid(afid: int, ilsize: int) -> tuple[int, Integers]:
    """Retrieve structure identifiers."""
    return fitting(ilsize, numbered(system.archive(afid)))


@routine(ARCHIVE)
def prepan(
    afid: int, strid: int, pthord: c.PathOrder, pthdep: int, ipthsz: int, n: int
) -> tuple[int, int | None, Integers | None]:
    """Retrieve paths to ancestors."""
    return nth_path(system.archive(afid).paths_to_ancestors(strid, pthord, pthdep), ipthsz, n)


@routine(ARCHIVE)
def prepde(
    afid: int, strid: int, pthord: c.PathOrder, pthdep: int, ipthsz: int, n: int
) -> tuple[int, int | None, Integers | None]:
    """Retrieve paths to descendants."""
    return nth_path(system.archive(afid).paths_to_descendants(strid, pthord, pthdep), ipthsz, n)


@routine(OPEN)
def pscnrs(arccr: c.Conflict, retcr: c.Conflict) -> None:
    """Set conflict resolution."""
    system.archival_conflict, system.retrieval_conflict = arccr, retcr


@inquiry(OPEN)
def pqcnrs() -> tuple[c.Conflict, c.Conflict]:
    """Inquire conflict resolution."""
    return system.archival_conflict, system.retrieval_conflict


@routine(NOTHING)
def pqars() -> c.ArchiveOpen:
    """Inquire archive state value."""
    return bool(system.archives)


@inquiry(OPEN)
def pqarf(n: int) -> tuple[int, int | None, int | None]:
    """Inquire archive files."""
    return paired_member(n, [(afid, archive.unit) for afid, archive in system.archives.items()])


@inquiry(ARCHIVE)
def pqcst(afid: int, n: int) -> tuple[int, int | None]:
    """Inquire all conflicting structures."""
    return member(n, numbered(system.archive(afid).conflicts(system.store)))


@inquiry(ARCHIVE)
def pqcstn(afid: int, strid: int, snsrc: c.InArchive, n: int) -> tuple[int, int | None]:
    """Inquire conflicting structures in network."""
    return member(n, numbered(system.archive(afid).conflicts(system.store, strid, "archive" if snsrc else "store")))
