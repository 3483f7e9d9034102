"""The two ends of the shared library: the C that a program calls, and the Python that the C calls.

A library stays in the user's cache while this package is upgraded, so the calls of every release's must be answered.
"""

import functools
import traceback
import zlib
from collections.abc import Callable
from typing import Any, cast

from phigs.errors import PhigsError
from phigs.fortran.arguments import Scalar
from phigs.fortran.names import SUBROUTINES
from phigs.fortran.program import LinkedProgram
from phigs.fortran.subroutine import Subroutine
from phigs.standard import following, shared_library
from phigs.standard.routine import perform
from phigs.standard.state import system


def routines() -> dict[str, Subroutine]:
    """Every subroutine, by its name in lower case."""
    return SUBROUTINES


def _c_types(subroutine: Subroutine) -> list[str]:
    return [argument.c_type for argument in (*subroutine.inputs, *subroutine.outputs)]


def _checksum(subroutine: Subroutine) -> int:
    """Lets a library that was built by another release notice that a routine's arguments have changed."""
    return zlib.crc32(" ".join(_c_types(subroutine)).encode())


def _is_value(subroutine: Subroutine, place: int) -> bool:
    """Whether C reads an argument itself, which is much quicker. It gives any other as the memory that it is in."""
    return place < len(subroutine.inputs) and isinstance(subroutine.inputs[place], Scalar)


def c_definition(subroutine: Subroutine) -> str:
    """The subroutine as gfortran calls it: every argument by address, and then the length of each string."""
    addresses, lengths, formats, values = [], [], "", ""
    for place, c_type in enumerate(_c_types(subroutine)):
        addresses.append(f"{c_type} *a{place}")
        values += f", {c_type if _is_value(subroutine, place) else 'memory'}_at, a{place}"
        formats += "(O&n)" if c_type == "char" else "O&"
        if c_type == "char":
            lengths.append(f"size_t n{place}")
            values += f", n{place}"
    return (
        f"void {subroutine.name}_({', '.join(addresses + lengths) or 'void'}) {{\n"
        f"    static void *entry;\n"
        f'    enter(&entry, "{subroutine.name}", {_checksum(subroutine)}u, "({formats})"{values});\n}}\n'
    )


def _entry(name: str, checksum: int) -> Callable[..., object] | None:
    """A subroutine as a function of what its C definition passes."""
    subroutine = SUBROUTINES.get(name)
    if subroutine is None or _checksum(subroutine) != checksum:
        return None
    routine, identifier, function = subroutine.routine, subroutine.identifier, subroutine.function
    readers = [(place, each.read) for place, each in enumerate(subroutine.inputs) if not _is_value(subroutine, place)]

    count, total = len(subroutine.inputs), len(_c_types(subroutine))
    rereaders = [(place, subroutine.outputs[place - count].read) for place in range(total - subroutine.reread, total)]

    def call(*passed: Any) -> None:
        values = [*passed]
        for place, read in readers:
            values[place] = read(values[place])
        if subroutine.outputs:
            earlier = [read(values[place]) for place, read in rereaders]
            _write(subroutine, subroutine(*values[:count], *earlier), values[count:])
        else:
            perform(routine, identifier, function, values)

    return call


def _write(subroutine: Subroutine, values: list[Any], memories: list[Any]) -> None:
    try:
        for argument, memory, value in zip(subroutine.outputs, memories, values, strict=True):
            if value is not None:
                argument.write(memory, value)
    except PhigsError as failure:  # only now is it known that a string is too short
        if subroutine.routine.is_inquiry:
            subroutine.outputs[0].write(memories[0], 2001)
        else:
            system.signal(2001, str(failure))


def attach(ffi: Any, lib: Any) -> None:
    """Answer the calls of the program that loaded the library."""
    following.start(LinkedProgram(ffi, lib))
    if hasattr(lib, "phigs_dispatch"):
        _serve_release_0_1(ffi)
    else:
        shared_library.serve(ffi, _entry)


def _serve_release_0_1(ffi: Any) -> None:
    """That release's library passes every call to one function, with arrays of addresses and lengths."""
    entry = functools.cache(_entry)

    def phigs_dispatch(name: Any, checksum: int, addresses: Any, lengths: Any) -> int:
        subroutine, passed = SUBROUTINES[ffi.string(name).decode()], []
        for place, c_type in enumerate(_c_types(subroutine)):
            memory = memoryview(ffi.buffer(addresses[place], 2**40))
            if _is_value(subroutine, place):
                passed.append(subroutine.inputs[place].read(memory))
            else:
                passed.append((memory, lengths[place]) if c_type == "char" else memory)
        cast(Callable[..., object], entry(subroutine.name, checksum))(*passed)
        return 1

    ffi.def_extern(onerror=traceback.print_exception)(phigs_dispatch)
