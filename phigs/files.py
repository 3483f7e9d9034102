"""Users' files: writing that never leaves half a file, and text in whichever encoding it came."""

import codecs
import errno
import functools
import os
import re
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO, TypeAlias
from zlib import crc32

from phigs.errors import FileError, InvalidValueError
from phigs.locks import LOCK_SUFFIX, clear_if_abandoned, guarded, holding, patiently

FilePath: TypeAlias = str | os.PathLike[str]

MODEL_SUFFIXES = (".obj", ".stl", ".ply", ".off", ".gltf", ".glb", ".3mf", ".step", ".stp")
GRAPH_SUFFIXES = (".dot", ".gv")

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32-le",
    codecs.BOM_UTF32_BE: "utf-32-be",
    codecs.BOM_UTF16_LE: "utf-16-le",
    codecs.BOM_UTF16_BE: "utf-16-be",
    codecs.BOM_UTF8: "utf-8",
}
# By the surrogate that escapes each byte. Windows reads the five that its code page lacks as Latin-1.
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "ignore") or chr(byte) for byte in range(0x80, 0x100)}
_SAMPLE_BYTES = 4096

_HOST = f"{crc32(os.fsencode(os.uname().nodename if hasattr(os, 'uname') else os.getenv('COMPUTERNAME', ''))):08x}"
_LONGEST_WRITE = 3600  # seconds
_NAMES_PER_WRITE = 500  # the most that a write lists on average, or filling a folder would take quadratic time
_unsearched: dict[Path, int] = {}  # for each large folder, the writes until it is next searched


def as_path(path: Any, argument: str = "path", expected: str = "the name of a file") -> Path:
    """Raises `InvalidValueError` for what cannot name a file."""
    try:
        name = os.fsdecode(path)
        if name and b"\0" not in os.fsencode(name):
            return Path(name)
    except (TypeError, UnicodeError):
        pass
    raise InvalidValueError(f"{argument} must be {expected}, not {path!r:.80}")


def source_path(source: object) -> Path:
    """As `as_path`, for an argument that could also have been a scene in memory."""
    return as_path(source, "a source", "the name of a file, a Scene, a Store or a Workstation")


@contextmanager
def file_errors(verb: str, path: FilePath, number: int | None = None) -> Iterator[None]:
    """Turn the system's errors into a `FileError` such as "cannot read a.obj: no such file or directory"."""
    try:
        yield
    except OSError as error:
        reason = error.strerror or str(error)
        raise FileError(f"cannot {verb} {os.fspath(path)}: {reason[:1].lower()}{reason[1:]}", number) from error


@guarded
def atomic_write(path: FilePath) -> Iterator[BinaryIO]:
    """A binary file that takes the place of `path` when the block ends, and is discarded if the block raises.

    Whenever the process or the machine stops, `path` holds its old content or all of the new. It keeps its
    permissions, and a symbolic link is followed. A device or a pipe, which cannot be replaced, is written
    directly. The temporary files of writers that were killed are removed from the folder. Raises `FileError`
    for any error of the system.
    """
    path = as_path(path)
    with file_errors("write", path):
        try:
            old = path.stat()
        except FileNotFoundError:
            old = None
        if old is not None and not stat.S_ISREG(old.st_mode):
            with path.open("wb") as stream:
                yield stream
            return
        if old is not None and not os.access(path, os.W_OK):  # a rename asks only the folder's permission
            raise PermissionError(errno.EACCES, os.strerror(errno.EACCES))

        target = Path(os.path.realpath(path))
        _clear_litter(target.parent)
        temporary = target.with_name(f".{target.name[:40]}.{_HOST}-{os.urandom(6).hex()}.tmp")
        mode = 0o666 if old is None else 0o600  # a private file's content is never open to others
        with holding(temporary.with_suffix(LOCK_SUFFIX)):  # which tells later writers that this one is alive
            try:
                with open(temporary, "xb", opener=functools.partial(os.open, mode=mode)) as file:
                    yield file
                    file.flush()
                    if old is not None:
                        _copy_permissions(old, temporary)
                    _sync(file.fileno())
                patiently(lambda: temporary.replace(target))
            except BaseException:
                with suppress(OSError):
                    temporary.unlink()
                raise
        _sync_folder(target.parent)


def _clear_litter(folder: Path) -> None:
    """Remove what dead writers have left in a folder. A large one is searched only every so many writes."""
    if writes := _unsearched.pop(folder, 0):
        _unsearched[folder] = writes - 1
        return
    with suppress(OSError):
        names = os.listdir(folder)  # noqa: PTH208
        if writes := len(names) // _NAMES_PER_WRITE:
            _unsearched[folder] = writes
        for lock in (folder / name for name in names if name.endswith(LOCK_SUFFIX)):
            with suppress(FileNotFoundError):
                # A shared folder may not pass locks between machines, so another's files get time to be finished.
                if f".{_HOST}-" in lock.name or time.time() - lock.stat().st_mtime > _LONGEST_WRITE:
                    clear_if_abandoned(lock, lock.with_suffix(".tmp"))


def _copy_permissions(old: os.stat_result, path: Path) -> None:
    if hasattr(os, "chown"):
        for owner in ((-1, old.st_gid), (old.st_uid, -1)):  # a member may set the group; only root, the user
            with suppress(OSError):
                os.chown(path, *owner)
    with suppress(PermissionError):  # some file systems, such as FAT, have no modes to set
        path.chmod(stat.S_IMODE(old.st_mode))


def _sync(descriptor: int) -> None:
    """Wait until a file is on the disk. On macOS, `fsync` gets it only as far as the drive's cache."""
    if sys.platform == "darwin":
        import fcntl

        try:
            fcntl.fcntl(descriptor, fcntl.F_FULLFSYNC)
            return
        except OSError as error:
            if error.errno not in (errno.ENOTSUP, errno.ENOTTY, errno.EINVAL):  # as on a network share
                raise
    os.fsync(descriptor)


def _sync_folder(folder: Path) -> None:
    """Make a rename outlast a power cut, where the system can open a folder."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            _sync(descriptor)
        finally:
            os.close(descriptor)


def decode_text(data: bytes) -> str:
    r"""The text of a file, with no byte-order mark and with "\n" for every line ending.

    Reads UTF-8, UTF-16 with or without a mark, and UTF-32 with one. Anything else is Windows-1252.
    Raises `FileError` if the bytes are not what their mark says.

    >>> decode_text("café\r\n".encode("utf-16")) == decode_text(b"caf\xe9\r") == "café\n"
    True
    """
    encoding = next((name for mark, name in _MARKS.items() if data.startswith(mark)), None) or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise FileError(f"the text starts as {encoding.upper()}, but is not at byte {error.start}") from None
        text = _legacy(data)
    text = text.lstrip("\ufeff").removesuffix("\x1a")  # DOS programs end a file with Ctrl-Z
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")


def _legacy(data: bytes) -> str:
    """Windows-1252, unless this is mostly UTF-8: one stray byte must not garble every other accent."""
    text = data.decode("utf-8", "surrogateescape")
    accents = re.sub(r"[\x00-\x7f]+", "", text)
    if 2 * sum(ord(character) in _WINDOWS_1252 for character in accents) >= len(accents):
        text = data.decode("ascii", "surrogateescape")
    return text.translate(_WINDOWS_1252)


def _unmarked_utf16(data: bytes) -> str | None:
    """Our formats are mostly ASCII, which UTF-16 pads with a zero on one side."""
    sample = data[:_SAMPLE_BYTES]
    even, odd = sample[0::2].count(0), sample[1::2].count(0)
    if max(even, odd) * 8 <= len(sample) or min(even, odd) * 2 > max(even, odd):
        return None
    return "utf-16-le" if odd > even else "utf-16-be"
