"""Archive files, which are the ordinary ones of this package."""

from pathlib import Path

import phigs
from phigs.errors import FileError, PhigsError
from phigs.standard import datatypes as t
from phigs.standard import description
from phigs.standard import enumerations as e
from phigs.standard.errors import error
from phigs.standard.routine import inquiry, routine, signaling_warnings
from phigs.standard.routines.searches import listed
from phigs.standard.routines.structures import numbered
from phigs.standard.state import ARCHIVE, NOTHING, OPEN, OpenArchive, system


@routine(OPEN)
def open_archive_file(archive: int, name: t.ArchiveName) -> None:
    if archive in system.archives:
        raise error(402, archive)
    if len(system.archives) == description.MAX_ARCHIVES:
        raise error(401)
    try:
        file = phigs.Archive(Path(system.program.archive_path(name)).absolute(), create=True)
    except FileError as failure:
        raise PhigsError(str(failure), 403 if isinstance(failure, phigs.ArchiveError) else 400) from None
    system.archives[archive] = OpenArchive(name, file)


@routine(ARCHIVE)
def close_archive_file(archive: int) -> None:
    """Every change is in the file already."""
    system.archive(archive)
    del system.archives[archive]


def _add(archive: int, structures: list[int] | None, networks: bool = False) -> None:
    """An archive that holds all that a workstation shows takes that workstation too, and so replays its picture."""
    file = system.archive(archive)
    with signaling_warnings():
        file.add(system.store, structures, networks=networks, conflict=system.archival_conflict)
        for each in system.workstations.values():
            posted = {structure for structure, _ in each.workstation.postings}
            if posted and posted.issubset(file):
                file.add(system.store, (), workstation=each.workstation)
                break


@routine(ARCHIVE)
def archive_structures(archive: int, structures: list[int]) -> None:
    _add(archive, structures)


@routine(ARCHIVE)
def archive_structure_networks(archive: int, structures: list[int]) -> None:
    _add(archive, structures, networks=True)


@routine(ARCHIVE)
def archive_all_structures(archive: int) -> None:
    _add(archive, None)


def _retrieve(archive: int, structures: list[int] | None, networks: bool = False) -> None:
    with signaling_warnings():
        file = system.archive(archive)
        file.retrieve(system.store, structures, networks=networks, conflict=system.retrieval_conflict)


@routine(ARCHIVE)
def retrieve_structures(archive: int, structures: list[int]) -> None:
    _retrieve(archive, structures)


@routine(ARCHIVE)
def retrieve_structure_networks(archive: int, structures: list[int]) -> None:
    _retrieve(archive, structures, networks=True)


@routine(ARCHIVE)
def retrieve_all_structures(archive: int) -> None:
    _retrieve(archive, None)


@routine(ARCHIVE)
def delete_structures_from_archive(archive: int, structures: list[int]) -> None:
    with signaling_warnings():
        system.archive(archive).delete(structures)


@routine(ARCHIVE)
def delete_structure_networks_from_archive(archive: int, structures: list[int]) -> None:
    with signaling_warnings():
        system.archive(archive).delete(structures, networks=True)


@routine(ARCHIVE)
def delete_all_structures_from_archive(archive: int) -> None:
    system.archive(archive).delete_all()


@routine(ARCHIVE)
def retrieve_structure_identifiers(archive: int) -> list[int]:
    return numbered(system.archive(archive))


@routine(ARCHIVE)
def retrieve_paths_to_ancestors(archive: int, structure: int, order: e.PathOrder, depth: int) -> list[t.Path]:
    return listed(system.archive(archive).paths_to_ancestors(structure, order, depth))


@routine(ARCHIVE)
def retrieve_paths_to_descendants(archive: int, structure: int, order: e.PathOrder, depth: int) -> list[t.Path]:
    return listed(system.archive(archive).paths_to_descendants(structure, order, depth))


@routine(OPEN)
def set_conflict_resolution(archival: e.Conflict, retrieval: e.Conflict) -> None:
    system.archival_conflict, system.retrieval_conflict = archival, retrieval


@inquiry(OPEN)
def inquire_conflict_resolution() -> tuple[e.Conflict, e.Conflict]:
    return system.archival_conflict, system.retrieval_conflict


@routine(NOTHING)
def inquire_archive_state_value() -> e.ArchiveOpen:
    return bool(system.archives)


@inquiry(OPEN)
def inquire_archive_files() -> list[tuple[int, t.ArchiveName]]:
    return [(identifier, archive.name) for identifier, archive in system.archives.items()]


@inquiry(ARCHIVE)
def inquire_all_conflicting_structures(archive: int) -> list[int]:
    return numbered(system.archive(archive).conflicts(system.store))


@inquiry(ARCHIVE)
def inquire_conflicting_structures_in_network(archive: int, structure: int, in_archive: e.InArchive) -> list[int]:
    return numbered(system.archive(archive).conflicts(system.store, structure, "archive" if in_archive else "store"))
