"""Opening a file in any form: which it is, and whose name goes in an error."""

import io
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO, Literal, NamedTuple

from phigs.archive import binary, json_form, limits, old, records
from phigs.archive.contents import Contents, warn_of_unknown
from phigs.archive.locking import locked
from phigs.errors import ArchiveError, FileError, InvalidValueError, LimitError
from phigs.files import GRAPH_SUFFIXES, MODEL_SUFFIXES, atomic_write, decode_text, file_errors

_VERDICTS = {"damaged": "is damaged", "foreign": "is not a PHIGS archive", "newer": "is from a newer release"}
_BUFFER_BYTES = 2**16
_BLANKS = b"\0\t\n\r \xef\xbb\xbf\xfe\xff"  # with byte-order marks and the padding of UTF-16
_IMAGE_SUFFIXES = (".png", ".jpg", ".jpeg", ".gif", ".webp", ".avif", ".bmp", ".tif", ".tiff", ".tga", ".ppm")
_OTHER_FILES = {
    MODEL_SUFFIXES: "a model; export_model or convert writes GLB and OBJ",
    GRAPH_SUFFIXES: "a graph; Store.to_dot or convert writes one",
    _IMAGE_SUFFIXES: "an image; Workstation.render().save or `phigs render` writes one",
}


class Source(NamedTuple):
    file: BinaryIO
    size: int
    form: Literal["binary", "json", "old"] = "binary"

    def whole(self) -> bytes:
        """For the forms that are read all at once."""
        limits.check_size("it", self.size, limits.JSON_BYTES)
        self.file.seek(0)
        return self.file.read(self.size)

    def text(self) -> str:
        data = self.whole()
        try:
            return decode_text(data)
        except FileError as error:
            raise ArchiveError(str(error)) from None

    def reader(self) -> binary.Reader:
        """For the binary form."""
        records.check_header(self.file)
        offset, _ = records.read_trailer(self.file, self.size)
        return binary.Reader(self.file, binary.read_index(self.file, offset, self.size))


def names_json(path: Path) -> bool:
    return path.suffix.lower() == ".json"


def check_name(path: Path) -> None:
    """Refuse a name under which nothing would take the file for an archive, and which may be another file's."""
    for suffixes, other in _OTHER_FILES.items():
        if path.suffix.lower() in suffixes:
            raise InvalidValueError(f"an archive is named .phigs or .json, and {path} is the name of {other}")


def _advice(path: Path) -> str:
    """For a file that is no archive."""
    if path.suffix.lower() in MODEL_SUFFIXES:
        return "; its name is that of a model, which import_model and open_scene read"
    return f"; the models that phigs reads end in {', '.join(MODEL_SUFFIXES)}" * (path.suffix.lower() != ".phigs")


@contextmanager
def reading(path: Path) -> Iterator[None]:
    """Put a file's name in the errors that come of reading it."""
    with file_errors("read", path, 400):
        try:
            yield
        except ArchiveError as error:
            raise ArchiveError(f"{path} {_VERDICTS[error.reason]}: {error}", reason=error.reason) from None
        except LimitError as error:
            raise LimitError(f"{path} is too large: {error}") from None


def open_source(path: Path) -> Source:
    """The caller closes the file. Its content tells the form, so a file that was renamed still opens."""
    file: BinaryIO = path.open("rb", _BUFFER_BYTES)
    try:
        if not file.seekable():
            with file:
                data = file.read(limits.JSON_BYTES + 1)
            limits.check_size("what comes through the pipe", len(data), limits.JSON_BYTES)
            file = io.BytesIO(data)
        size = file.seek(0, os.SEEK_END)
        limits.check_size("it", size, limits.FILE_BYTES)
        file.seek(0)
        start = file.read(old.START_BYTES)
        if old.is_old(start):
            return Source(file, size, "old")
        if start.startswith(records.HEADER_MARK) or records.resembles_archive(file, size):
            return Source(file, size)
        if names_json(path) or start.lstrip(_BLANKS).startswith(b"{"):
            return Source(file, size, "json")
        raise ArchiveError(f"it starts with {start[:16]!r}{_advice(path)}", reason="foreign")
    except BaseException:
        file.close()
        raise


def read_contents(path: Path, *, find_cycles: bool = True) -> Contents:
    with reading(path):
        source = open_source(path)
        with source.file:
            if source.form == "json":
                contents, unknown = json_form.read(source.text()), True
            elif source.form == "old":
                contents, unknown = old.read(source.whole()), True
            else:
                reader = source.reader()
                contents, unknown = reader.contents(), reader.met_unknown
                if find_cycles:
                    contents.refuse_cycles()
    warn_of_unknown(path, contents if unknown else contents._replace(structures={}))
    return contents


def write_contents(path: Path, contents: Contents) -> None:
    check_name(path)
    old.protect(path)
    with locked(path), atomic_write(path) as file:
        (json_form if names_json(path) else binary).write(file, contents)
