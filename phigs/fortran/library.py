"""The two ends of the shared library: the C that a program calls, and the Python that the C calls.

A library stays in the user's cache while this package is upgraded, so the call between the two must never change.
"""

import sys
import traceback
import zlib
from collections.abc import Callable
from typing import Any

from phigs.errors import PhigsError
from phigs.fortran.names import SUBROUTINES
from phigs.fortran.program import LinkedProgram
from phigs.fortran.subroutine import Subroutine
from phigs.standard.state import system

_NO_END = 2**40  # the size of the buffer that stands for an argument, whose own size only its routine knows


def routines() -> dict[str, Subroutine]:
    """Every subroutine, by its name in lower case."""
    return SUBROUTINES


def _c_types(subroutine: Subroutine) -> list[str]:
    return [argument.c_type for argument in (*subroutine.inputs, *subroutine.outputs)]


def _checksum(subroutine: Subroutine) -> int:
    """Lets a library that was built by another release notice that a routine's arguments have changed."""
    return zlib.crc32(" ".join(_c_types(subroutine)).encode())


def c_definition(subroutine: Subroutine) -> str:
    """The subroutine as gfortran calls it: every argument by address, and then the length of each string."""
    types = _c_types(subroutine)
    strings = [place for place, c_type in enumerate(types) if c_type == "char"]
    parameters = [f"{c_type} *a{place}" for place, c_type in enumerate(types)] + [f"size_t n{n}" for n in strings]
    addresses = ", ".join(f"a{place}" for place in range(len(types)))
    lengths = ", ".join(f"n{place}" if place in strings else "0" for place in range(len(types)))
    return (
        f"void {subroutine.name}_({', '.join(parameters) or 'void'}) {{\n"
        f'    ENTER(phigs_dispatch("{subroutine.name}", {_checksum(subroutine)}u, (void *[]){{{addresses or 0}}}, '
        f"(size_t[]){{{lengths or 0}}}));\n}}\n"
    )


def _on_memory(subroutine: Subroutine, buffer: Callable[[Any, int], Any]) -> Callable[[Any, Any], None]:
    """The subroutine as a function of its arguments' addresses and lengths."""
    readers = [(place, argument.read) for place, argument in enumerate(subroutine.inputs)]
    writers = list(enumerate(subroutine.outputs, len(readers)))

    def call(addresses: Any, lengths: Any) -> None:
        values = subroutine(*[read(buffer(addresses[place], _NO_END), lengths[place]) for place, read in readers])
        if not values:
            return
        try:
            for (place, argument), value in zip(writers, values, strict=True):
                if value is not None:
                    argument.write(buffer(addresses[place], _NO_END), lengths[place], value)
        except PhigsError as failure:  # only now is it known that a string is too short
            place, indicator = writers[0]
            indicator.write(buffer(addresses[place], _NO_END), 0, failure.number)

    return call


def attach(ffi: Any, lib: Any) -> None:
    """Answer the calls of the program that loaded the library."""
    system.program = LinkedProgram(ffi, lib)
    known = {(name.encode(), _checksum(each)): _on_memory(each, ffi.buffer) for name, each in SUBROUTINES.items()}
    string = ffi.string

    def phigs_dispatch(name: Any, checksum: int, addresses: Any, lengths: Any) -> int:
        call = known.get((string(name), checksum))
        if call is None:
            print("phigs: this program was linked with another release of phigs; link it again", file=sys.stderr)
            return 0
        call(addresses, lengths)
        return 1

    ffi.def_extern(onerror=traceback.print_exception)(phigs_dispatch)
