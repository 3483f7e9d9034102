"""Builds the shared library into the user's cache."""

import contextlib
import hashlib
import io
import os
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import warnings
from pathlib import Path

from phigs.errors import PhigsError, PhigsWarning
from phigs.files import file_errors

_HERE = Path(__file__).parent
_LIBRARY = "libphigs.so"
_INCLUDE = "phigs77.inc"

_DISPATCH = "int phigs_dispatch(const char *, unsigned, void **, size_t *);"
_UNITS = """
    void phigs_unit_name(int, char *, int);
    int phigs_write_line(int, const char *, int);
    void phigs_handle_error(int, int, int);
"""
_START = """
    import sys
    sys.path.append({root!a})
    from _phigs_fortran import ffi, lib
    from phigs.fortran.library import attach
    attach(ffi, lib)
"""


def flags() -> str:
    """The options with which gfortran compiles a PHIGS program and links it to this package.

    The first call builds the library into the user's cache, which takes a few seconds. Raises `PhigsError`,
    saying what to install, if cffi, gfortran, or Python's headers or shared library are missing.

        gfortran old.f $(phigs fortran-flags)
    """
    folder = _built()
    if shlex.quote(str(folder)) != str(folder):
        message = f"a shell's $(...) would break up the path {folder}; use eval, or point XDG_CACHE_HOME elsewhere"
        warnings.warn(message, PhigsWarning, stacklevel=2)
    return shlex.join(["-std=legacy", f"-I{folder}", f"-L{folder}", f"-Wl,-rpath,{folder}", "-lphigs"])


def _built() -> Path:
    sources = _sources()
    digest = hashlib.sha256(repr((sources, sys.version, os.environ.get("FC"))).encode()).hexdigest()[:16]
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "phigs"
    folder = cache / f"fortran-{digest}"
    if (folder / _LIBRARY).exists() and (folder / _INCLUDE).exists():
        return folder
    command = _compile_command()
    with file_errors("write", folder):
        folder.mkdir(parents=True, exist_ok=True)
        # Builders that race each work apart, and a result appears whole or not at all.
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            for name, text in sources.items():
                Path(scratch, name).write_text(text, encoding="utf-8")
            run = subprocess.run(command, cwd=scratch, capture_output=True, text=True, errors="replace", check=False)
            if run.returncode:
                raise PhigsError(f"{command[0]} could not build the Fortran library:\n{run.stderr.strip()}")
            for name in (_INCLUDE, _LIBRARY):
                Path(scratch, name).replace(folder / name)
    return folder


def _sources() -> dict[str, str]:
    try:
        import cffi
    except ImportError:
        raise PhigsError('the Fortran binding needs cffi: in the checkout, run pip install ".[fortran]"') from None
    from phigs.fortran.constants import include_file
    from phigs.fortran.library import c_definition, routines

    python = "".join(f"\\{byte:03o}" for byte in os.fsencode(sys.executable))
    parts = [f'#define PHIGS_PYTHON "{python}"', (_HERE / "entry.c").read_text(encoding="utf-8")]
    builder = cffi.FFI()
    builder.cdef(f'extern "Python" {_DISPATCH} {_UNITS}')
    builder.set_source("_phigs_fortran", "\n".join([*parts, *map(c_definition, routines().values())]))
    builder.embedding_init_code(_START.format(root=str(_HERE.parent.parent)))
    c_source = io.StringIO()
    with contextlib.redirect_stdout(io.StringIO()):  # cffi reports its progress there
        builder.emit_c_code(c_source)
    units = (_HERE / "units.f90").read_text(encoding="utf-8")
    return {"phigs.c": c_source.getvalue(), "units.f90": units, _INCLUDE: include_file()}


def _compile_command() -> list[str]:
    compiler = shlex.split(os.environ.get("FC", "")) or ["gfortran"]
    found = shutil.which(compiler[0])
    if found is None:
        raise PhigsError(f"{compiler[0]} was not found: install gfortran, or name it in the variable FC")
    headers = Path(sysconfig.get_path("include"))
    if not (headers / "Python.h").exists():
        raise PhigsError(f"Python.h is not in {headers}: install Python's development package, such as python3-dev")
    libpython = _libpython()
    return [
        *(str(Path(found).absolute()), *compiler[1:], "-shared", "-fPIC", "-O1", f"-I{headers}"),
        *("phigs.c", "units.f90", str(libpython), f"-Wl,-rpath,{libpython.parent}", "-o", _LIBRARY),
    ]


def _libpython() -> Path:
    setting = sysconfig.get_config_var
    folders = [Path(setting("LIBDIR") or "", setting("MULTIARCH") or ""), setting("LIBDIR"), f"{sys.base_prefix}/lib"]
    stem = f"libpython{setting('LDVERSION')}"
    for folder in filter(None, folders):
        for suffix in (".so.1.0", ".so"):
            if (path := Path(folder, stem + suffix)).exists():
                return path
    raise PhigsError(
        f"{stem}.so was not found: install Python's shared library, or use a Python built with --enable-shared"
    )
