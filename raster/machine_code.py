"""The compiled kernels: built once with Numba, kept on disk, and loaded again without it."""

import contextlib
import ctypes
import functools
import hashlib
import logging
import os
import threading
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import llvmlite
import llvmlite.binding as llvm

_PACKAGE = Path(__file__).parent
_DIGEST_SIZE = hashlib.sha256().digest_size
_KEPT_FILES = 8  # enough for several processors or versions that share a folder

_loading = threading.Lock()
if hasattr(os, "register_at_fork"):
    # A child must not inherit a half-done compile, with its locks held by a thread that it lacks.
    os.register_at_fork(before=_loading.acquire, after_in_parent=_loading.release, after_in_child=_loading.release)


class Kernels:
    """The entry points of `raster.kernels.entries`. Each takes records, and lets other threads run."""

    def __init__(self, code: bytes) -> None:
        self._engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine())
        self._engine.add_object_file(llvm.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        # Measuring writes to records that concurrent renders share, so it keeps the interpreter's lock.
        self.begin_frame = self._entry("begin_frame", ctypes.PYFUNCTYPE)
        self.begin_wave = self._entry("begin_wave", ctypes.CFUNCTYPE)
        self.set_up_chunks = self._entry("set_up_chunks", ctypes.CFUNCTYPE)
        self.draw_tiles = self._entry("draw_tiles", ctypes.CFUNCTYPE)
        self.release = self._entry("release", ctypes.CFUNCTYPE)

    def _entry(self, name: str, prototype: Any) -> Callable[[int, int], object]:
        function = prototype(ctypes.c_int, *[ctypes.c_void_p] * 4)(self._engine.get_function_address(name))
        # Numba's calling convention starts with places for a result and an exception; there are neither.
        unused = (ctypes.c_void_p * 2)()
        return functools.partial(function, unused, unused)


def _processor() -> tuple[str, str]:
    """The processor to compile for, and its features. Numba's variables override them."""
    name = os.environ.get("NUMBA_CPU_NAME") or llvm.get_host_cpu_name()
    features = os.environ.get("NUMBA_CPU_FEATURES", "" if name == "generic" else None)
    if features is None:
        features = ""
        with contextlib.suppress(RuntimeError):
            features = llvm.get_host_cpu_features().flatten()
    return name, features


def _machine() -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    name, features = _processor()
    target = llvm.Target.from_triple(llvm.get_process_triple())
    return target.create_target_machine(cpu=name, features=features, opt=2, reloc="pic", codemodel="small", jit=True)


def _file_name() -> str:
    """A name that changes with any source file of the package, the compiler or the processor."""
    digest = hashlib.sha256(repr((llvmlite.__version__, llvm.get_process_triple(), _processor())).encode())
    for source in sorted(_PACKAGE.rglob("*.py")):
        digest.update(source.read_bytes())
    return f"kernels-{digest.hexdigest()[:32]}.bin"


def _folders() -> Iterator[Path]:
    """Where the code may be kept, in order of preference."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        yield Path(chosen) / "raster"
        return
    yield _PACKAGE / "__pycache__"
    with contextlib.suppress(RuntimeError):  # a user may have no home
        yield Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "phigs"


def _read(name: str) -> bytes | None:
    for folder in _folders():
        with contextlib.suppress(OSError):
            data = (folder / name).read_bytes()
            if hashlib.sha256(data[_DIGEST_SIZE:]).digest() == data[:_DIGEST_SIZE]:
                return data[_DIGEST_SIZE:]
    return None


def _write(name: str, code: bytes) -> None:
    for folder in _folders():
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            partial = folder / f"{name}.{os.getpid()}"
            partial.write_bytes(hashlib.sha256(code).digest() + code)
            partial.replace(folder / name)
            for old in sorted(folder.glob("kernels-*"), key=os.path.getmtime)[:-_KEPT_FILES]:
                old.unlink()
        if os.access(folder / name, os.R_OK):
            return


def _compile() -> bytes:
    from raster.compiler.translation import compile_object
    from raster.kernels.entries import ENTRIES

    return compile_object(ENTRIES, _machine())


@functools.cache
def _load() -> Kernels:
    name = _file_name()
    code = _read(name)
    if code is None:
        logging.getLogger("raster").info("Compiling the rasterizer. This happens once.")
        code = _compile()
        _write(name, code)
    return Kernels(code)


def load() -> Kernels:
    """The kernels, compiled first if no intact copy is on disk."""
    with _loading:
        return _load()


def is_compiled() -> bool:
    """Whether the next render can start at once, without the one-time compile."""
    return _load.cache_info().currsize > 0 or _read(_file_name()) is not None
