"""Old archives: those of the X Consortium's sample implementation and of OpenPHIGS. They are read, and never written.

Their reader is `phigs.phar`. It builds on the standard layer, which is a client of this package, so it is loaded by
name when such a file is met.
"""

import importlib
import re
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from phigs.archive.contents import Contents
from phigs.errors import ArchiveError, FileError
from traversal.values.fields import StructureId

# A mark, the name that the file was first given, and a descriptor that ends in the title.
_START = re.compile(rb"\x10\x10.{2,258}?\x11\x11.{14}PEX-SI Phigs Archive Version 1", re.DOTALL)
START_BYTES = 1024


class Survey(NamedTuple):
    """What could be read of a file, all the structures that it is known to have held, and a line for each problem."""

    contents: Contents
    named: set[StructureId]
    problems: list[str]


def is_old(start: bytes) -> bool:
    """By a file's first `START_BYTES` bytes."""
    return _START.match(start) is not None


def survey(data: bytes) -> Survey:
    """Damage is listed, and not raised."""
    found: Survey = importlib.import_module("phigs.phar").survey(data)
    return found


def read(data: bytes) -> Contents:
    """Raises `ArchiveError` at any damage."""
    contents, _, problems = survey(data)
    if problems:
        raise ArchiveError(problems[0])
    contents.refuse_cycles()
    return contents


def protect(path: Path) -> None:
    """Raise `FileError` (406) if writing to `path` would replace an old archive, which its programs may still need."""
    start = b""
    with suppress(OSError):  # the write will say what is wrong
        if path.is_file():
            with path.open("rb") as file:
                start = file.read(START_BYTES)
    if is_old(start):
        raise FileError(
            f"{path} is an archive of the PEX sample implementation or OpenPHIGS, which phigs reads but never changes; "
            "convert it to a .phigs file and use that, or move it away",
            406,
        )
