"""The standard's one PHIGS state list. This is the only global state in the package."""

import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

import phigs
from phigs.fortran.errors import FUNCTIONS, MESSAGES, error
from phigs.store.editor import Editor

if TYPE_CHECKING:
    from phigs.fortran.open_workstation import Display

STANDARD_ERROR = 0  # gfortran's unit


class Program:
    """What the binding asks of the program that calls it. These are the answers of one with no Fortran units."""

    def file_name(self, unit: int) -> str | None:
        """The name of the file that the program has opened on a unit."""
        return None

    def write_line(self, unit: int, line: str) -> None:
        print(line, file=sys.stderr)

    def handle_error(self, number: int, function: int, unit: int) -> None:
        """Call the program's PERHND, or else ours."""
        system.log(number, function, unit)


class OpenArchive(NamedTuple):
    unit: int
    file: "phigs.Archive"


class System:
    def __init__(self) -> None:
        self.program = Program()
        self._signaled: tuple[int, int, str] | None = None  # the error that the handler has in hand
        self.reset()

    def reset(self) -> None:
        self.is_open = False
        self.error_unit = STANDARD_ERROR
        self.error_handling = True
        self.store = phigs.Store()
        self.open_editor: Editor | None = None
        self.edit_mode = "insert"
        self.displays: dict[int, Display] = {}
        self.archives: dict[int, OpenArchive] = {}
        self.archival_conflict, self.retrieval_conflict = "update", "abandon"

    @property
    def editor(self) -> Editor:
        if self.open_editor is None:
            raise error(5)
        return self.open_editor

    def display(self, wkid: int) -> "Display":
        if wkid not in self.displays:
            raise error(54, str(wkid))
        return self.displays[wkid]

    def archive(self, afid: int) -> "phigs.Archive":
        if afid not in self.archives:
            raise error(404, str(afid))
        return self.archives[afid].file

    def signal(self, number: int, function: int, message: str) -> None:
        """Call the error handler, unless handling is off or the handler itself made the error."""
        if self.error_handling and self._signaled is None:
            self._signaled = number, function, message
            try:
                self.program.handle_error(number, function, self.error_unit)
            finally:
                self._signaled = None

    def log(self, number: int, function: int, unit: int) -> None:
        """Write one line. A handler is given only numbers, so the full message waits here for it."""
        name = FUNCTIONS[function].upper() if 0 <= function < len(FUNCTIONS) else f"function {function}"
        current = self._signaled
        message = current[2] if current and current[:2] == (number, function) else MESSAGES.get(number, "unknown")
        self.program.write_line(unit, f"PHIGS error {number} in {name}: {' '.join(message.split())}")


system = System()


class Needs(NamedTuple):
    """An operating state, and the error for a call made outside it."""

    error: int
    met: Callable[[], object]


NOTHING = Needs(0, lambda: True)
CLOSED = Needs(1, lambda: not system.is_open)
OPEN = Needs(2, lambda: system.is_open)
WORKSTATION = Needs(3, lambda: system.displays)
IDLE = Needs(4, lambda: system.is_open and not (system.displays or system.archives or system.open_editor))
STRUCTURE = Needs(5, lambda: system.open_editor)
NO_STRUCTURE = Needs(6, lambda: system.is_open and not system.open_editor)
ARCHIVE = Needs(7, lambda: system.archives)
