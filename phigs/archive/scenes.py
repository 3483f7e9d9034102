"""Whole scenes, to and from files."""

from phigs.archive.contents import Contents
from phigs.archive.forms import read_contents, reading, write_contents
from phigs.errors import ArchiveError, CycleError, InvalidValueError
from phigs.files import FilePath, as_path
from phigs.scene import Scene
from phigs.store import Store
from phigs.workstation import Workstation
from traversal.collector import collector_paused
from traversal.fields import checked, instance_of, optional


def contents_of(store: Store, workstation: Workstation | None) -> Contents:
    checked("store", instance_of(Store), store)
    checked("workstation", optional(instance_of(Workstation)), workstation)
    settings = None if workstation is None else workstation._snapshot()
    for structure, _ in settings.postings if settings else ():
        if structure not in store:
            raise InvalidValueError(f"the workstation belongs to another store: this one lacks its {structure!r}")
    return Contents(store, settings)


def save(path: FilePath, store: Store, workstation: Workstation | None = None) -> None:
    """Write all of a store, and a workstation with its tables and postings, in place of any file at `path`.

    A name that ends in ".json" gets the JSON form. The same scene always gives the same bytes, and the old
    file stays whole until the new one is. Raises `FileError` if it cannot be written, `LimitError`, or
    `InvalidValueError` for an element of a class that phigs does not define.

    >>> import tempfile, phigs
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     save(f"{folder}/a.phigs", Store.from_structures({"a": [phigs.elements.Label(1)]}))
    ...     load(f"{folder}/a.phigs").store["a"]
    [Label(1)]
    """
    write_contents(as_path(path), contents_of(store, workstation))


def load(path: FilePath) -> Scene:
    """The scene in an archive of either form, with its structures in the order of their identifiers.

    Nothing in the file is run. Elements and settings from a newer release are kept, with a `PhigsWarning`.
    Raises `ArchiveError` for a damaged, foreign or newer file, `FileError` if it cannot be read, or `LimitError`.
    """
    path = as_path(path)
    with collector_paused():
        structures, settings = read_contents(path, find_cycles=False)
        with reading(path):
            try:
                store = Store.from_structures(structures)
            except CycleError as error:
                raise ArchiveError(str(error)) from None
    return Scene(store, None if settings is None else Workstation._restore(store, settings))


def convert(source: FilePath, target: FilePath) -> None:
    """Write an archive again in the form that `target` names: JSON for ".json", and otherwise binary.

    There and back gives the same bytes, even for an archive that lacks structures it executes, which
    `load` would create. Raises as `load` and `save` do.
    """
    target = as_path(target)
    write_contents(target, read_contents(as_path(source)))
