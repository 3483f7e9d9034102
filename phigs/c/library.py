"""The two ends of the shared library: the C that a program calls, and the Python that the C calls."""

import zlib
from collections.abc import Callable
from typing import Any

from phigs.c import names, workstation_types
from phigs.c.function import Function
from phigs.c.program import CProgram
from phigs.standard import following, shared_library

_PASSED = {"i": "(int){}", "f": "float_at, &{}", "k": "(unsigned long){}"}


def _checksum(function: Function) -> int:
    """Lets a library that was built by another release notice that a function's arguments have changed."""
    return zlib.crc32(function.prototype.encode())


def c_definition(function: Function) -> str:
    """The name is in parentheses, since a few are also macros."""
    formats = "".join(each.code for each in function.parameters).replace("f", "O&")
    values = "".join(", " + _PASSED[each.code].format(each.name) for each in function.parameters)
    heading = function.prototype.replace(function.name, f"({function.name})", 1)
    return (
        f"{'static ' * (function.name in names.PRIVATE)}{heading} {{\n"
        f"    static void *entry;\n"
        f'    enter(&entry, "{function.name}", {_checksum(function)}u, "(({formats}))"{values});\n}}\n'
    )


def _entry(name: str, checksum: int) -> Callable[..., object] | None:
    is_ours = name in names.DECLARED and _checksum(names.function(name)) == checksum
    return names.function(name).entry() if is_ours else None


def attach(ffi: Any, lib: Any) -> None:
    """Answer the calls of the program that loaded the library."""
    workstation_types.install()
    following.start(CProgram(lib.phigs_handle_error))
    shared_library.serve(ffi, _entry)
