"""Opening an `Archive`'s file for each call, without reading again what has not changed."""

import io
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NamedTuple

from phigs.archive import binary, json_form, old, records
from phigs.archive.contents import Contents
from phigs.archive.forms import Source, names_json, open_source, reading
from phigs.archive.index import Index

_COARSEST_TICK = 2  # seconds, on FAT


class Opened(NamedTuple):
    file: BinaryIO
    reader: binary.Reader
    is_json: bool


class _Known(NamedTuple):
    """What an `Archive` remembers of one version of its file, so that a question need not read it all again."""

    version: object
    listing: Index
    original: bytes = b""  # a file in another form, and the binary form of that
    binary: bytes = b""


class Opener:
    """Gives a reader of the file as it is now. It remembers the index, and holds nothing open between calls."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._known: _Known | None = None

    def size(self) -> int | None:
        """None if there is no file."""
        with reading(self._path), suppress(FileNotFoundError):
            return self._path.stat().st_size
        return None

    @contextmanager
    def open(self, *, missing_ok: bool = False) -> Iterator[Opened]:
        """The JSON form and an old archive are made binary in memory."""
        if missing_ok and self.size() is None:
            opened = in_memory(Contents({}), is_json=names_json(self._path))
        else:
            with reading(self._path):
                source = open_source(self._path)
                try:
                    opened = Opened(source.file, self._reader(source), source.form == "json")
                except BaseException:
                    source.file.close()
                    raise
        with opened.file:
            yield opened

    def _reader(self, source: Source) -> binary.Reader:
        file, size, _ = source
        known = self._known
        if source.form != "binary":
            known = self._known = _translated(source, known)
            return binary.Reader(io.BytesIO(known.binary), known.listing)
        records.check_header(file)
        offset, checksum = records.read_trailer(file, size)
        version = (size, offset, checksum, self._path.stat().st_mtime_ns)
        if known is None or known.version != version:
            known = self._known = _Known(version, binary.read_index(file, offset, size))
        return binary.Reader(file, known.listing)


def in_memory(contents: Contents, *, is_json: bool) -> Opened:
    buffer = io.BytesIO()
    binary.write(buffer, contents)
    return Opened(buffer, Source(buffer, buffer.tell()).reader(), is_json)


def _translated(source: Source, known: _Known | None) -> _Known:
    """No checksum tells its versions apart. The file's times do, once it is older than a tick of their clock."""
    version = None
    with suppress(OSError):
        status = os.fstat(source.file.fileno())
        if time.time() - status.st_mtime > _COARSEST_TICK:
            version = status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns
    if known is not None and version is not None and known.version == version:
        return known
    original = source.whole()
    if known is not None and known.original == original != b"":
        return known._replace(version=version)
    contents = old.read(original) if source.form == "old" else json_form.read(source.text())
    buffer, reader, _ = in_memory(contents, is_json=False)
    buffer.seek(0)
    return _Known(version, reader.index, original, buffer.read())
