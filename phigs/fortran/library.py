"""The two ends of the shared library: the C that a program calls, and the Python that the C calls."""

import functools
import importlib
import os
import sys
import traceback
import zlib
from typing import Any

from phigs.errors import PhigsError
from phigs.fortran.arguments import Address, as_bytes
from phigs.fortran.routine import ROUTINES, Routine
from phigs.fortran.state import Program, system

CHAPTERS = (
    "control",
    "primitives",
    "attributes",
    "colors",
    "tables",
    "modeling",
    "viewing",
    "structures",
    "searches",
    "archives",
    "facilities",
    "input",
    "records",
    "plus",
)

_LONGEST_NAME = 4096


def routines() -> dict[str, Routine[Any]]:
    """Every routine, by its name in lower case."""
    for chapter in CHAPTERS:
        importlib.import_module(f"phigs.fortran.{chapter}")
    return ROUTINES


@functools.cache
def _c_types(routine: Routine[Any]) -> tuple[str, ...]:
    return tuple(argument.c_type for argument in (*routine.inputs, *routine.outputs))


def _checksum(routine: Routine[Any]) -> int:
    """Lets a library that was built by another release notice that a routine's arguments have changed."""
    return zlib.crc32(" ".join(_c_types(routine)).encode())


def c_definition(routine: Routine[Any]) -> str:
    """The routine as gfortran calls it: every argument by address, and then the length of each string."""
    types = _c_types(routine)
    strings = [place for place, c_type in enumerate(types) if c_type == "char"]
    parameters = [f"{c_type} *a{place}" for place, c_type in enumerate(types)] + [f"size_t n{n}" for n in strings]
    addresses = ", ".join(f"a{place}" for place in range(len(types)))
    lengths = ", ".join(f"n{place}" if place in strings else "0" for place in range(len(types)))
    return (
        f"void {routine.name}_({', '.join(parameters) or 'void'}) {{\n"
        f'    enter("{routine.name}", {_checksum(routine)}u, (void *[]){{{addresses or 0}}}, '
        f"(size_t[]){{{lengths or 0}}});\n}}\n"
    )


def call(routine: Routine[Any], addresses: list[Address]) -> None:
    """Run a routine on a program's own memory."""
    values = routine(*[kind.read(address) for kind, address in zip(routine.inputs, addresses, strict=False)])
    places = addresses[len(routine.inputs) :]
    try:
        for kind, address, value in zip(routine.outputs, places, values, strict=True):
            if value is not None:
                kind.write(address, value)
    except PhigsError as failure:  # only now is it known that a string is too short, and only inquiries give strings
        routine.outputs[0].write(places[0], failure.number)


class _LinkedProgram(Program):
    """The running Fortran program, reached through `units.f90`."""

    def __init__(self, ffi: Any, lib: Any) -> None:
        self._ffi, self._lib = ffi, lib

    def file_name(self, unit: int) -> str | None:
        name = self._ffi.new("char[]", _LONGEST_NAME)
        self._lib.phigs_unit_name(unit, name, _LONGEST_NAME)
        return os.fsdecode(self._ffi.buffer(name)[:].rstrip()) or None

    def write_line(self, unit: int, line: str) -> None:
        text = as_bytes(line)
        if self._lib.phigs_write_line(unit, text, len(text)):
            super().write_line(unit, line)

    def handle_error(self, number: int, function: int, unit: int) -> None:
        self._lib.phigs_handle_error(number, function, unit)


def attach(ffi: Any, lib: Any) -> None:
    """Answer the calls of the program that loaded the library."""
    system.program = _LinkedProgram(ffi, lib)
    known = {(name.encode(), _checksum(routine)): routine for name, routine in routines().items()}

    def phigs_dispatch(name: Any, checksum: int, pointers: Any, lengths: Any) -> int:
        routine = known.get((ffi.string(name), checksum))
        if routine is None:
            print("phigs: this program was linked with another release of phigs; link it again", file=sys.stderr)
            return 0
        places = range(len(routine.inputs) + len(routine.outputs))
        call(routine, [Address(functools.partial(ffi.buffer, pointers[place]), lengths[place]) for place in places])
        return 1

    ffi.def_extern(onerror=traceback.print_exception)(phigs_dispatch)
