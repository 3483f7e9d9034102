"""Lock files, and `with` blocks that let go of them wherever they are interrupted.

A lock is held on a file of its own, which exists only for that time. The system drops the lock of a process that
dies, so a lock file that nobody holds was left by a dead writer.
"""

import errno
import functools
import os
import sys
import time
import weakref
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, ParamSpec, TypeVar

P = ParamSpec("P")
T = TypeVar("T")

LOCK_SUFFIX = ".phigs-lock"

if sys.platform == "win32":
    import ctypes
    import msvcrt

    _system = ctypes.WinDLL("kernel32", use_last_error=True)
    _LOCK_VIOLATION = 33

    def _first_byte(file: BinaryIO) -> tuple[Any, ...]:
        return ctypes.c_void_p(msvcrt.get_osfhandle(file.fileno())), 0, 0, 1, 0

    def _acquire(file: BinaryIO, wait: bool) -> bool:
        while not _system.LockFile(*_first_byte(file)):
            if ctypes.get_last_error() != _LOCK_VIOLATION:
                raise ctypes.WinError(ctypes.get_last_error())
            if not wait:
                return False
            time.sleep(0.005)  # Ctrl-C could not end a wait inside the system
        return True

    def _release(file: BinaryIO, lock: Path) -> None:
        _system.UnlockFile(*_first_byte(file))
        file.close()
        with suppress(OSError):  # fails, as it should, while another writer has it open
            lock.unlink()

else:
    import fcntl

    def _acquire(file: BinaryIO, wait: bool) -> bool:
        try:
            fcntl.flock(file, fcntl.LOCK_EX | (0 if wait else fcntl.LOCK_NB))
        except OSError as error:
            if wait and error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):
                raise
            return wait  # a file system with no locks can be written to, but there nobody is known to be dead
        return True

    def _release(file: BinaryIO, lock: Path) -> None:
        with suppress(OSError):
            if _is_current(file, lock):
                lock.unlink()
        with suppress(OSError):
            fcntl.flock(file, fcntl.LOCK_UN)  # closing is not enough if the process has forked meanwhile
        file.close()


class _Exit:
    """The `__exit__` of a `_Block`, which becomes the only owner of its generator."""

    def __get__(self, block: "_Block | None", _: type) -> Callable[..., Any]:
        if block is None:  # as `ExitStack` asks
            return lambda block, *error: block.__exit__(*error)
        leave: Any = functools.partial(block.manager.__exit__)
        leave.generator = block.generators.pop()
        return leave  # type: ignore[no-any-return]


class _Block:
    __exit__ = _Exit()

    def __init__(self, generator: Iterator[Any]) -> None:
        self.generators, self.manager = [generator], contextmanager(weakref.proxy)(generator)

    def __enter__(self) -> Any:
        return self.manager.__enter__()


def guarded(function: Callable[P, Iterator[T]]) -> Callable[P, AbstractContextManager[T]]:
    """`contextmanager`, for a generator that must not be left waiting.

    Ctrl-C can land as `__enter__` ends or as `__exit__` starts. The traceback, which a notebook keeps, would then
    keep the generator alive, and any lock that it holds. Here only the `with` statement owns the generator, so
    Python closes it as the statement is left.
    """

    @functools.wraps(function)
    def start(*arguments: P.args, **keywords: P.kwargs) -> Any:
        return _Block(function(*arguments, **keywords))

    return start


def patiently(action: Callable[[], T]) -> T:
    """Windows refuses to touch a file that another process is using, so there `action` is tried for a few seconds."""
    for _ in range(500 if os.name == "nt" else 0):
        with suppress(PermissionError):
            return action()
        time.sleep(0.01)
    return action()


def _open(lock: Path) -> BinaryIO:
    try:
        return lock.open("a+b", buffering=0)
    except PermissionError:
        with suppress(FileNotFoundError):
            return lock.open("rb", buffering=0)  # another user's
    return lock.open("a+b", buffering=0)  # either that has just gone, or the folder is closed to us


def _is_current(file: BinaryIO, lock: Path) -> bool:
    """A holder removes the file as it leaves, and a lock on that file keeps nobody out."""
    with suppress(FileNotFoundError):
        return os.path.samestat(os.fstat(file.fileno()), lock.stat())
    return False


@guarded
def holding(lock: Path) -> Iterator[None]:
    """Wait until no other thread or process holds a lock file, and hold it for the block."""
    file, held = None, False
    try:
        while True:
            file = patiently(lambda: _open(lock))
            if held := _acquire(file, wait=True) and _is_current(file, lock):
                break
            file.close()
        yield
        _release(file, lock)
    except BaseException:  # which may have come between any two of those steps
        if file is not None:
            if held and not file.closed:
                _release(file, lock)
            file.close()
        clear_if_abandoned(lock)
        raise


def clear_if_abandoned(lock: Path, *leftovers: Path) -> None:
    """Remove a lock file that nobody holds, and the files that its holder was working on."""
    with suppress(OSError), lock.open("r+b", buffering=0) as file:
        if _acquire(file, wait=False) and _is_current(file, lock):
            for leftover in leftovers:
                leftover.unlink(missing_ok=True)
            _release(file, lock)
