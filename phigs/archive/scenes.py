"""Whole scenes, to and from files."""

from pathlib import Path

from phigs.archive.contents import Contents, listed
from phigs.archive.forms import read_contents, reading, write_contents
from phigs.archive.index import in_order
from phigs.errors import ArchiveError, CycleError, InvalidValueError, warn
from phigs.files import FilePath, as_path
from phigs.scene import Scene
from phigs.store import Store
from phigs.workstation import Workstation
from raster.collector import collector_paused
from traversal.values.fields import StructureId


def contents_of(scene: Scene) -> Contents:
    store, workstation = scene.store, scene.workstation
    settings = None if workstation is None else workstation._snapshot()
    for structure, _ in settings.postings if settings else ():
        if structure not in store:
            raise InvalidValueError(f"the workstation belongs to another store: this one lacks its {structure!r}")
    return Contents(store, settings)


def save(path: FilePath, store: Store, workstation: Workstation | None = None) -> None:
    """Write all of a store, and a workstation with its tables and postings, in place of any file at `path`.

    A name that ends in ".json" gets the JSON form. The same scene always gives the same bytes, and the old
    file stays whole until the new one is. Raises `FileError` if it cannot be written or is an old archive (see
    `load`), `LimitError`, or `InvalidValueError` for an element of a class that phigs does not define, or the name
    of a model or an image.

    >>> import tempfile, phigs
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(f"{folder}/a.phigs", Store.from_structures({"a": [phigs.elements.Label(1)]}))
    ...     load(f"{folder}/a.phigs").store["a"]
    [Label(1)]
    """
    write_contents(as_path(path), contents_of(Scene(store, workstation)))


def load(path: FilePath) -> Scene:
    """The scene in an archive of any form, with its structures in the order of their identifiers.

    An old archive, of the PEX sample implementation or OpenPHIGS, comes with a workstation in ISO's initial state.
    Nothing in the file is run. Elements and settings from a newer release are kept, with a `PhigsWarning`.
    Structures that the file executes or posts but lacks are created empty, the posted ones with a warning.
    Raises `ArchiveError` for a damaged, foreign or newer file, `FileError` if it cannot be read, or `LimitError`.
    """
    return read_scene(as_path(path))


def read_scene(path: Path, *, to_draw: bool = False) -> Scene:
    """A library of parts may well lack what it executes, so that is worth a warning only in a scene `to_draw`."""
    with collector_paused():
        structures, settings = contents = read_contents(path, find_cycles=False)
        with reading(path):
            try:
                store = Store.from_structures(structures)
            except CycleError as error:
                raise ArchiveError(str(error)) from None
    _warn_of_absent(path, "posts", contents.absent_posted())
    if to_draw:
        _warn_of_absent(path, "executes", store.keys() - structures.keys())
    return Scene(store, None if settings is None else Workstation._restore(store, settings))


def _warn_of_absent(path: Path, verb: str, absent: set[StructureId]) -> None:
    if absent:
        warn(f"{path} {verb} what it does not hold, which draws nothing: {listed(map(repr, in_order(absent)))}")
