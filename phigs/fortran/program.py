"""The Fortran program that calls us: its logical units, and its PERHND."""

import os
from typing import Any

from phigs.fortran.errors import FUNCTIONS, MESSAGES
from phigs.standard.datatypes import as_bytes
from phigs.standard.program import Program
from phigs.standard.screens import PictureFile, Screen

_STANDARD_ERROR = 0  # gfortran's unit
_LONGEST_NAME = 4096


class FortranProgram(Program):
    """Error files, archive names and connection identifiers are all logical units."""

    messages = MESSAGES

    def file_name(self, unit: int) -> str | None:
        """The name of the file that the program has opened on a unit."""
        return None

    def function_name(self, function: int) -> str:
        return FUNCTIONS[function].upper() if 0 <= function < len(FUNCTIONS) else super().function_name(function)

    def archive_path(self, name: int) -> str:
        return self.file_name(name) or f"fort.{name}"

    def screen(self, workstation: int, connection: int) -> Screen:
        """Only a unit named *.png counts: a connection may be any number at all."""
        opened = self.file_name(connection) or ""
        return PictureFile(workstation, opened if opened.lower().endswith(".png") else None)


class LinkedProgram(FortranProgram):
    """A program that is running, reached through `units.f90`."""

    def __init__(self, ffi: Any, lib: Any) -> None:
        super().__init__()
        self._ffi, self._lib = ffi, lib

    def file_name(self, unit: int) -> str | None:
        name = self._ffi.new("char[]", _LONGEST_NAME)
        self._lib.phigs_unit_name(unit, name, _LONGEST_NAME)
        return os.fsdecode(self._ffi.buffer(name)[:].rstrip()) or None

    def write_line(self, file: int | None, line: str) -> None:
        text = as_bytes(line)
        if self._lib.phigs_write_line(file or _STANDARD_ERROR, text, len(text)):
            super().write_line(file, line)

    def handle_error(self, number: int, function: int, file: int | None) -> None:
        self._lib.phigs_handle_error(number, function, file or _STANDARD_ERROR)
