"""The standard's one PHIGS state list, and its operating states. This is the only global state in the package."""

import threading
from collections.abc import Callable
from typing import NamedTuple

import phigs
from phigs.standard import datatypes as t
from phigs.standard import description
from phigs.standard.description import WorkstationType
from phigs.standard.errors import error
from phigs.standard.open_workstation import OpenWorkstation
from phigs.standard.operator import Operator
from phigs.standard.program import Program
from phigs.store.editor import Editor


class OpenArchive(NamedTuple):
    name: t.ArchiveName
    file: "phigs.Archive"


class System:
    """What is open. A binding gives the `program`, and may add to `types`.

    What `reset` leaves alone outlasts the closing of PHIGS. Whoever reads or changes any of it holds `lock`.
    """

    def __init__(self) -> None:
        self.program = Program()
        self.types = dict(description.GENERIC_TYPES)
        self.scale_factors: dict[int, float] = {}  # by workstation identifier
        self.operator = Operator()
        self.lock = threading.RLock()
        self.calls = 0  # that the program has made
        self.function = 0  # the function identifier of the latest
        self.reset()

    def reset(self) -> None:
        self.is_open = False
        self.operator.event = None
        self.error_file: t.ErrorFile = None
        self.error_handling = True
        self.store = phigs.Store()
        self.open_editor: Editor | None = None
        self.edit_mode = "insert"
        self.workstations: dict[int, OpenWorkstation] = {}
        self.archives: dict[int, OpenArchive] = {}
        self.archival_conflict, self.retrieval_conflict = "update", "abandon"

    def signal(self, number: int, message: str) -> None:
        """Hand an error of the latest call to the program's handler, unless handling is off."""
        if self.error_handling:
            self.program.signal(number, self.function, message, self.error_file)

    @property
    def editor(self) -> Editor:
        if self.open_editor is None:
            raise error(5)
        return self.open_editor

    def any_workstation(self, identifier: int) -> OpenWorkstation:
        if identifier not in self.workstations:
            raise error(54, identifier)
        return self.workstations[identifier]

    def workstation(self, identifier: int) -> OpenWorkstation:
        """An open workstation that can draw, which is what most routines need."""
        if not (opened := self.any_workstation(identifier)).kind.draws:
            raise error(59, identifier)
        return opened

    def archive(self, identifier: int) -> "phigs.Archive":
        if identifier not in self.archives:
            raise error(404, identifier)
        return self.archives[identifier].file

    def any_workstation_type(self, number: int) -> WorkstationType:
        """A generic type, or the specific type of an open workstation."""
        specific = {each.specific_type: each.kind for each in self.workstations.values()}
        return self.types.get(number) or specific.get(number) or description.substitute_for(number)

    def workstation_type(self, number: int) -> WorkstationType:
        """A type that can draw."""
        if not (kind := self.any_workstation_type(number)).draws:
            raise error(59, f"type {number}")
        return kind

    def predefined(self, workstation_type: int) -> phigs.Workstation:
        """A workstation whose tables hold the predefined entries of a type, which must exist."""
        self.workstation_type(workstation_type)
        return description.untouched()


system = System()


class Needs(NamedTuple):
    """An operating state, and the error for a call made outside it."""

    error: int
    met: Callable[[], object]


NOTHING = Needs(0, lambda: True)
CLOSED = Needs(1, lambda: not system.is_open)
OPEN = Needs(2, lambda: system.is_open)
WORKSTATION = Needs(3, lambda: system.workstations)
IDLE = Needs(4, lambda: system.is_open and not (system.workstations or system.archives or system.open_editor))
STRUCTURE = Needs(5, lambda: system.open_editor)
NO_STRUCTURE = Needs(6, lambda: system.is_open and not system.open_editor)
ARCHIVE = Needs(7, lambda: system.archives)
