"""One writer at a time for each archive. Readers need no lock, since a file is only ever replaced whole."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from zlib import crc32

from phigs.files import file_errors

if sys.platform == "win32":
    import msvcrt

    def _acquire(descriptor: int) -> None:
        while True:
            try:
                return msvcrt.locking(descriptor, msvcrt.LK_LOCK, 1)
            except OSError as error:
                if error.errno != errno.EDEADLOCK:  # which only says that ten seconds have passed
                    raise

    def _release(descriptor: int, lock: Path) -> None:
        msvcrt.locking(descriptor, msvcrt.LK_UNLCK, 1)
        os.close(descriptor)
        with suppress(OSError):  # fails, as it should, while another writer has it open
            lock.unlink()

else:
    import fcntl

    def _acquire(descriptor: int) -> None:
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX)
        except OSError as error:
            if error.errno not in (errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP):  # a file system with no locks
                raise

    def _release(descriptor: int, lock: Path) -> None:
        with suppress(OSError):
            lock.unlink()
        with suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_UN)  # closing is not enough if the process has forked meanwhile
        os.close(descriptor)


@contextmanager
def locked(path: Path) -> Iterator[None]:
    """Wait until no other thread or process is changing a file, and keep them out for the block.

    The lock is held on a file beside it, because the archive itself is replaced and may not exist yet.
    The system drops the lock of a process that dies.
    """
    with file_errors("write", path, 400):
        if path.exists() and not path.is_file():
            lock = None
        else:
            target = Path(os.path.realpath(path))
            lock = target.with_name(f".{crc32(os.fsencode(target.name.casefold())):08x}.phigs-lock")
            descriptor = _hold(lock)
    try:
        yield
    finally:
        if lock is not None:
            _release(descriptor, lock)


def _hold(lock: Path) -> int:
    while True:
        try:
            descriptor = os.open(lock, os.O_RDWR | os.O_CREAT, 0o666)
        except PermissionError:
            if not os.access(lock.parent, os.W_OK):
                raise
            descriptor = os.open(lock, os.O_RDONLY | os.O_CREAT, 0o666)  # another user's
        try:
            _acquire(descriptor)
            # The writer before us removes the file as it leaves, and a lock on that file keeps nobody out.
            with suppress(FileNotFoundError):
                if os.path.samestat(os.fstat(descriptor), lock.stat()):
                    return descriptor
        except BaseException:
            os.close(descriptor)
            raise
        os.close(descriptor)
