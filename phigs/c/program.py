"""The C program that calls us: its error handler, its error file, and its connection identifiers."""

from collections.abc import Callable
from pathlib import Path

from phigs.c.errors import MESSAGES
from phigs.c.names import FUNCTION_NAMES
from phigs.c.workstation_types import Connection
from phigs.standard.datatypes import as_bytes
from phigs.standard.program import Program
from phigs.standard.screens import Screen


class CProgram(Program):
    """`handler` calls the error handler that the program has set, or else `perr_hand`."""

    messages = MESSAGES

    def __init__(self, handler: Callable[[int, int, bytes], None]) -> None:
        super().__init__()
        self._handler = handler

    def function_name(self, function: int) -> str:
        return FUNCTION_NAMES.get(function) or super().function_name(function)

    def screen(self, workstation: int, connection: Connection) -> Screen:
        return connection.screen(workstation)

    def write_line(self, file: str | None, line: str) -> None:
        """What cannot be written to a file goes to standard error."""
        try:
            with Path(file or "").open("ab") as log:
                log.write(as_bytes(f"{line}\n"))
        except OSError:
            super().write_line(file, line)

    def handle_error(self, number: int, function: int, file: str | None) -> None:
        self._handler(number, function, as_bytes(file or ""))
