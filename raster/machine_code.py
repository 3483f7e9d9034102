"""Load the compiled kernels, which are an ordinary shared library.

A wheel carries one library for each processor level in `raster/libraries`. A checkout has no such folder,
and gets its library from `raster.compiler.cache`.
"""

import ctypes
import functools
import os
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from raster.errors import PhigsError
from raster.processors import chosen_level

SUFFIX = {"win32": ".dll", "darwin": ".dylib"}.get(sys.platform, ".so")
_LIBRARIES = Path(__file__).with_name("libraries")

_loading = threading.Lock()
if hasattr(os, "register_at_fork"):
    # A child must not inherit a half-done load, with its locks held by a thread that it lacks.
    os.register_at_fork(before=_loading.acquire, after_in_parent=_loading.release, after_in_child=_loading.release)


class Kernels:
    """A library's entry points, as attributes. Each takes the addresses of a `Frame` and a `Worker`.

    The library lists them itself, so `raster.kernels.entries` is the only place that names them.
    """

    def __init__(self, path: Path) -> None:
        try:
            library = ctypes.CDLL(str(path))
        except OSError as error:
            raise PhigsError(f"cannot load the rasterizer: {error}") from error
        for listing, prototype in (("concurrent", ctypes.CFUNCTYPE), ("exclusive", ctypes.PYFUNCTYPE)):
            names = ctypes.string_at(ctypes.addressof(ctypes.c_char.in_dll(library, f"{listing}_entries")))
            for name in names.decode().split():
                setattr(self, name, prototype(None, ctypes.c_void_p, ctypes.c_void_p)((name, library)))

    if TYPE_CHECKING:

        def __getattr__(self, name: str) -> Callable[[int, int], None]: ...


@functools.cache
def _load() -> Kernels:
    level = chosen_level()
    if _LIBRARIES.is_dir():
        return Kernels(_LIBRARIES / f"{level}{SUFFIX}")
    from raster.compiler import cache

    return Kernels(*cache.libraries([level]))


def load() -> Kernels:
    """The kernels for this processor. A checkout first compiles them, if their sources have changed."""
    with _loading:
        return _load()


def is_compiled() -> bool:
    """Whether the next render can start at once. It always can, except in a checkout whose kernels have changed."""
    if _LIBRARIES.is_dir() or _load.cache_info().currsize:
        return True
    from raster.compiler import cache

    return cache.holds(chosen_level())
