"""What the standard layer asks of the program that calls it."""

import ctypes
import sys
from collections import Counter
from collections.abc import Mapping
from typing import NoReturn

from phigs.standard import datatypes as t
from phigs.standard.errors import MESSAGES
from phigs.standard.screens import PictureFile, Screen

MOST_REPEATS = 10  # of one error in one routine, after which only the 100th, the 1,000th and so on are logged


class Program:
    """Each binding has a subclass, which knows its language's files, its error handler and its function numbers."""

    messages: Mapping[int, str] = MESSAGES

    def __init__(self) -> None:
        self._signaled: tuple[int, int, str] | None = None  # the error that the handler has in hand
        self._repeats: Counter[tuple[int, int, t.ErrorFile]] = Counter()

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

    def stop(self, reason: str, failed: bool) -> NoReturn:
        """End the program as its own STOP or `exit` would, so that its files and pictures are written."""
        self.write_line(None, f"PHIGS stopped the program: {reason}")
        ctypes.CDLL(None).exit(int(failed))
        raise AssertionError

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
        self._repeats[number, function, file] += 1
        count = self._repeats[number, function, file]
        if count > MOST_REPEATS and str(count).rstrip("0") != "1":
            return
        current = self._signaled
        message = current[2] if current and current[:2] == (number, function) else self.messages.get(number, "unknown")
        repeats = f" ({count:,} times so far; the next to be logged is number {10 * count:,})" * (count >= MOST_REPEATS)
        where = self.function_name(function)
        self.write_line(file, f"PHIGS error {number} in {where}: {' '.join(message.split())}{repeats}")
