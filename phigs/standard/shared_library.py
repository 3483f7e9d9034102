"""Builds a binding's shared library into the user's cache. It starts Python, by cffi's embedding mode."""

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
import traceback
import warnings
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, NamedTuple

from phigs.errors import PhigsError, PhigsWarning
from phigs.files import file_errors

_HERE = Path(__file__).parent
_START = """
    import sys
    sys.path.append({root!a})
    from _phigs_{package} import ffi, lib
    from phigs.{package}.library import attach
    attach(ffi, lib)
"""


class Language(NamedTuple):
    """In lower case, `name` is also the binding's package and its extra. `variable` may name another compiler."""

    name: str
    compiler: str
    variable: str
    library: str


def embedding(language: Language, declarations: str, definitions: str) -> str:
    """The C source of a library. When it is first entered, it calls `attach(ffi, lib)` in the binding's `library`.

    `declarations` are for cffi. `definitions` follow `entry.c`, and reach Python through its `enter`, so
    `attach` must call `serve`.
    """
    package = language.name.lower()
    try:
        import cffi
    except ImportError:
        message = f'the {language.name} binding needs cffi: in the checkout, run pip install ".[{package}]"'
        raise PhigsError(message) from None
    python = "".join(f"\\{byte:03o}" for byte in os.fsencode(sys.executable))
    entry = (_HERE / "entry.c").read_text(encoding="utf-8")
    builder = cffi.FFI()
    builder.cdef(f'extern "Python" void *phigs_entry(const char *, unsigned); {declarations}')
    builder.set_source(f"_phigs_{package}", f'#define PHIGS_PYTHON "{python}"\n{entry}\n{definitions}')
    builder.embedding_init_code(_START.format(root=str(_HERE.parent.parent), package=package))
    source = io.StringIO()
    with contextlib.redirect_stdout(io.StringIO()):  # cffi reports its progress there
        builder.emit_c_code(source)
    return source.getvalue()


def serve(ffi: Any, entry: Callable[[str, int], Callable[..., object] | None]) -> None:
    """Answer a library's calls. `entry` gives the function for a routine's name and the checksum of its arguments.

    It gives None if the library was built by a release in which the routine took other arguments.
    """
    functions = []  # the library holds only their addresses

    def phigs_entry(name: Any, checksum: int) -> Any:
        functions.append(entry(ffi.string(name).decode(), checksum))
        if functions[-1] is None:
            print("phigs: this program was linked with another release of phigs; link it again", file=sys.stderr)
        return ffi.cast("void *", id(functions[-1]) if functions[-1] else 0)

    ffi.def_extern(onerror=traceback.print_exception)(phigs_entry)
    warnings.formatwarning = _plain_warning


def _plain_warning(message: Warning | str, *source: object, **more: object) -> str:
    """One line, since the Python file that gave a warning means nothing to a Fortran or C program."""
    return f"PHIGS warning: {message}\n"


def flags(language: Language, sources: dict[str, str], includes: dict[str, str]) -> str:
    """The options that link a program to the library of `sources`, and put `includes` on its include path.

    Both give each file's text by its name. The library is built unless the cache has it already.
    """
    folder = _built(language, sources, includes)
    if shlex.quote(str(folder)) != str(folder):
        message = f"a shell's $(...) would break up the path {folder}; use eval, or point XDG_CACHE_HOME elsewhere"
        warnings.warn(message, PhigsWarning, stacklevel=3)
    return shlex.join([f"-I{folder}", f"-L{folder}", f"-Wl,-rpath,{folder}", f"-l{language.library}"])


def _built(language: Language, sources: dict[str, str], includes: dict[str, str]) -> Path:
    key = repr((sources, includes, sys.version, os.environ.get(language.variable)))
    cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "phigs"
    folder = cache / f"{language.name.lower()}-{hashlib.sha256(key.encode()).hexdigest()[:16]}"
    library = f"lib{language.library}.so"
    if all((folder / name).exists() for name in (*includes, library)):
        return folder
    command = [*_compile_command(language, sources), "-o", library]
    with file_errors("write", folder):
        folder.mkdir(parents=True, exist_ok=True)
        # Builders that race each work apart, and a result appears whole or not at all.
        with tempfile.TemporaryDirectory(dir=folder) as scratch:
            for name, text in (sources | includes).items():
                Path(scratch, name).parent.mkdir(exist_ok=True)
                Path(scratch, name).write_text(text, encoding="utf-8")
            run = subprocess.run(command, cwd=scratch, capture_output=True, text=True, errors="replace", check=False)
            if run.returncode:
                raise PhigsError(f"{command[0]} could not build the {language.name} library:\n{run.stderr.strip()}")
            for name in (*includes, library):
                (folder / name).parent.mkdir(exist_ok=True)
                Path(scratch, name).replace(folder / name)
    return folder


def _compile_command(language: Language, sources: Iterable[str]) -> list[str]:
    compiler, *options = shlex.split(os.environ.get(language.variable, "")) or [language.compiler]
    found = shutil.which(compiler)
    if found is None:
        remedy = f"install {language.compiler}, or name it in the variable {language.variable}"
        raise PhigsError(f"{compiler} was not found: {remedy}")
    headers = Path(sysconfig.get_path("include"))
    if not (headers / "Python.h").exists():
        raise PhigsError(f"Python.h is not in {headers}: install Python's development package, such as python3-dev")
    libpython = _libpython()
    return [
        *(str(Path(found).absolute()), *options, "-shared", "-fPIC", "-O1", "-I.", f"-I{headers}"),
        *(*sources, str(libpython), f"-Wl,-rpath,{libpython.parent}", "-lm"),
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
