"""A checkout's libraries, compiled when they are first needed and kept in a folder that checkouts share.

Each is filed under a digest of the sources that it was made from, so nothing in the cache is ever out of date.
`python -m raster.compiler.cache` compiles every level that this machine can run.
"""

import hashlib
import itertools
import logging
import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path

from raster.compiler.launch import PROGRAM, ROOT, check_tools, compile_libraries
from raster.compiler.platforms import this_platform
from raster.errors import PhigsError
from raster.processors import usable_levels

_KEPT_BUILDS = 64
_IMPORT = re.compile(r"\n(?:from|import) (raster\b[\w.]*)(?: import (\([^)]*\)|.*))?")


def sources() -> dict[str, str]:
    """The text of the compiler's program and of all that it imports from `raster`, by the module's name."""
    found: dict[str, str] = {}
    waiting = [(PROGRAM, "")]
    while waiting:
        name, members = waiting.pop()
        if name in found:
            continue
        path = ROOT / f"{name.replace('.', '/')}.py"
        if path.is_file():
            found[name] = path.read_text(encoding="utf-8")
            waiting += _IMPORT.findall(f"\n{found[name]}")
        else:  # a package, whose members may be modules
            waiting += [(f"{name}.{member}", "") for member in re.findall(r"\w+", members)]
    return found


def _build_name() -> str:
    parts = [*this_platform(), *itertools.chain(*sorted(sources().items()))]
    return "kernels-" + hashlib.sha256("\0".join(parts).encode()).hexdigest()[:24]


def _caches() -> Iterator[Path]:
    """Where builds may be kept, in order of preference."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen).absolute() / "raster"
        return
    with suppress(RuntimeError):  # a user may have no home
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache").absolute() / "phigs"
    yield ROOT / "build"


def _file_name(level: str, library: Path) -> str:
    """The name holds a checksum, since loading a damaged library would end the process."""
    return f"{level}-{hashlib.sha256(library.read_bytes()).hexdigest()[:16]}{library.suffix}"


def _find(build: str, level: str) -> Path | None:
    for cache in _caches():
        with suppress(OSError):
            for library in (cache / build).glob(f"{level}-*"):
                if library.name == _file_name(level, library):
                    return library
    return None


def _make_folder(build: str) -> Path:
    for cache in _caches():
        with suppress(OSError):
            (cache / build).mkdir(parents=True, exist_ok=True)
            if os.access(cache / build, os.W_OK):
                return cache / build
    raise PhigsError(f"cannot keep the compiled rasterizer in {cache}: set NUMBA_CACHE_DIR to a writable folder")


def _compile(build: str, levels: Sequence[str]) -> None:
    """Add the levels to a build, unless another process does so first."""
    target = this_platform()
    check_tools(target)
    logging.getLogger("raster").info("Compiling the rasterizer. This happens once for each change to its source.")
    from filelock import FileLock

    folder = _make_folder(build)
    with FileLock(folder / "lock"), tempfile.TemporaryDirectory(dir=folder) as scratch:
        if missing := [level for level in levels if not _find(build, level)]:
            compile_libraries(Path(scratch), target, missing)
            if _build_name() != build:
                raise PhigsError("the source of the rasterizer changed while it was being compiled: try again")
            for library in list(Path(scratch).iterdir()):
                library.replace(folder / _file_name(library.stem, library))
    with suppress(OSError):
        for old in sorted(folder.parent.glob("kernels-*"), key=os.path.getmtime)[:-_KEPT_BUILDS]:
            shutil.rmtree(old, ignore_errors=True)


def libraries(levels: Sequence[str]) -> list[Path]:
    """The library of each level for the sources as they are now. Raises `PhigsError` if it cannot be compiled."""
    build = _build_name()
    while len(found := [library for level in levels if (library := _find(build, level))]) < len(levels):
        _compile(build, levels)
    return found


def holds(level: str) -> bool:
    """Whether `libraries` would find this level without compiling."""
    return _find(_build_name(), level) is not None


if __name__ == "__main__":
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    libraries(usable_levels())
