"""The flags with which a program is compiled, and the sources of the library that they link it to."""

from pathlib import Path

from phigs.standard import shared_library

_FORTRAN = shared_library.Language("Fortran", compiler="gfortran", variable="FC", library="phigs")

_UNITS = """
    void phigs_unit_name(int, char *, int);
    int phigs_write_line(int, const char *, int);
    void phigs_handle_error(int, int, int);
"""


def flags() -> str:
    """The options with which gfortran compiles a PHIGS program and links it to this package.

    The first call builds the library into the user's cache, which takes a few seconds. Raises `PhigsError`,
    saying what to install, if cffi, gfortran, or Python's headers or shared library are missing.

        gfortran old.f $(phigs fortran-flags)
    """
    from phigs.fortran.constants import include_file
    from phigs.fortran.library import c_definition, routines

    definitions = "\n".join([_UNITS, *map(c_definition, routines().values())])
    sources = {
        "phigs.c": shared_library.embedding(_FORTRAN, _UNITS, definitions),
        "units.f90": (Path(__file__).parent / "units.f90").read_text(encoding="utf-8"),
    }
    return f"-std=legacy {shared_library.flags(_FORTRAN, sources, {'phigs77.inc': include_file()})}"
