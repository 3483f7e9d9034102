"""What the standard layer asks of the program that calls it."""

import sys
from collections.abc import Mapping

from phigs.standard import datatypes as t
from phigs.standard.errors import MESSAGES
from phigs.standard.screens import PictureFile, Screen


class Program:
    """Each binding has a subclass, which knows its language's files, its error handler and its function numbers."""

    messages: Mapping[int, str] = MESSAGES

    def __init__(self) -> None:
        self._signaled: tuple[int, int, str] | None = None  # the error that the handler has in hand

    def function_name(self, function: int) -> str:
        """What the error log calls the routine with this function identifier."""
        return f"function {function}"

    def archive_path(self, name: t.ArchiveName) -> str:
        return str(name)

    def screen(self, workstation: int, connection: t.Connection) -> Screen:
        """Where the pictures of a workstation that is being opened are to go."""
        return PictureFile(workstation, None)

    def write_line(self, file: t.ErrorFile, line: str) -> None:
        """Write to an error file. None is standard error."""
        print(line, file=sys.stderr)

    def handle_error(self, number: int, function: int, file: t.ErrorFile) -> None:
        """Call the program's error handler. The default one logs the error."""
        self.log(number, function, file)

    def signal(self, number: int, function: int, message: str, file: t.ErrorFile) -> None:
        """Hand an error to the handler, unless the handler itself made it."""
        if self._signaled is None:
            self._signaled = number, function, message
            try:
                self.handle_error(number, function, file)
            finally:
                self._signaled = None

    def log(self, number: int, function: int, file: t.ErrorFile) -> None:
        """Write one line. A handler is given only numbers, so the full message waits here for it."""
        current = self._signaled
        message = current[2] if current and current[:2] == (number, function) else self.messages.get(number, "unknown")
        self.write_line(file, f"PHIGS error {number} in {self.function_name(function)}: {' '.join(message.split())}")
