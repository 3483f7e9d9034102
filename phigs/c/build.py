"""The flags with which a program is compiled, and the sources of the library that they link it to."""

import os
import shlex
import subprocess
from pathlib import Path

from phigs.standard import shared_library

_C = shared_library.Language("C", compiler="gcc", variable="CC", library="phigsc")

# C as it was written before 1999: definitions without prototypes, an implied int, undeclared functions, a variable
# that several files define, and pointers that are passed as other pointers. Newer compilers refuse each by default.
_OLD_C = """
    -std=gnu17 -fcommon -Wno-implicit-int -Wno-implicit-function-declaration
    -Wno-error=incompatible-pointer-types -Wno-error=int-conversion
"""
# Each of these is given only to a compiler that knows it, or has it.
_IF_KNOWN = ("-Wreturn-mismatch", "-Wdeclaration-missing-parameter-type")


def flags() -> str:
    """The options with which gcc compiles a PHIGS program and links it to this package.

    They let it be written in the C of 1990, and link X's library too if that is installed. The first call builds the
    library into the user's cache, which takes a few seconds. Raises `PhigsError`, saying what to install, if cffi,
    gcc, or Python's headers or shared library are missing.

        gcc old.c $(phigs c-flags)
    """
    from phigs.c import names, workstation_types
    from phigs.c.header import header
    from phigs.c.library import c_definition

    definitions = [
        '#define PHIGS_ISO\n#include "phigs/phigs.h"',
        f"#define PHIGS_TYPE_X_TOOL {workstation_types.X_TOOL}",
        f"#define PHIGS_TYPE_X_DRAWABLE {workstation_types.X_DRAWABLE}",
        f"#define PHIGS_STRING_ATTRIBUTE {workstation_types.STRING}",
        *(c_definition(names.function(name)) for name in names.DECLARED),
        (Path(__file__).parent / "runtime.c").read_text(encoding="utf-8"),
    ]
    source = shared_library.embedding(_C, "void phigs_handle_error(int, int, const char *);", "\n".join(definitions))
    includes = dict.fromkeys(["phigs.h", "phigs/phigs.h"], header())
    linking = shared_library.flags(_C, {"phigs.c": source}, includes)
    warnings = [
        f"-Wno-{each[2:]}" for each in _IF_KNOWN if not _ask("-Werror", each, "-E", "-xc", os.devnull).returncode
    ]
    has_x = _ask("-print-file-name=libX11.so").stdout.startswith(b"/")
    return " ".join([*_OLD_C.split(), *warnings, linking, *["-lX11"] * has_x, "-lm"])


def _ask(*options: str) -> subprocess.CompletedProcess[bytes]:
    compiler = shlex.split(os.environ.get(_C.variable, "")) or [_C.compiler]
    return subprocess.run([*compiler, *options], capture_output=True, check=False)
