"""A model file being read, the files that it refers to, and what could not be kept."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PureWindowsPath

from phigs.errors import ModelError, PhigsError
from phigs.files import decode_text, file_errors

_URL = re.compile(r"[a-z][a-z0-9+.-]+://", re.IGNORECASE)


class Source:
    def __init__(self, path: Path, data: bytes, crease_angle: float) -> None:
        self.path = path
        self.data = data
        self.crease_angle = crease_angle
        self.notes: dict[str, None] = {}

    def text(self) -> str:
        return decode_text(self.data)

    def note(self, message: str) -> None:
        """Record, once, something that was dropped or approximated."""
        self.notes[message] = None

    def find(self, name: str, folder: Path | None = None) -> Path | None:
        """The regular file that the model calls `name`, in any letter case and with either slash.

        A URL is never followed. An absolute path belongs to the machine that wrote the model, so only its
        last part is looked for, beside the model.
        """
        if _URL.match(name):
            return None
        given = PureWindowsPath(name.strip().strip('"'))
        for steps in ([] if given.anchor else [given.parts]) + [(given.name,)]:
            try:
                path = folder or self.path.parent
                for step in steps:
                    path = _in_any_case(path, step)
                if path.is_file():
                    return path
            except (OSError, ValueError):
                continue
        return None

    def read(self, path: Path) -> bytes:
        with file_errors("read", path):
            return path.read_bytes()


def _in_any_case(folder: Path, name: str) -> Path:
    if (folder / name).exists():
        return folder / name
    return min((path for path in folder.iterdir() if path.name.casefold() == name.casefold()), default=folder / name)


@contextmanager
def malformed(what: str) -> Iterator[None]:
    """Turn whatever a parser raises at data that it did not expect into a `ModelError`."""
    try:
        yield
    except PhigsError:
        raise
    except KeyError as error:
        raise ModelError(f"{what} is malformed: {error} is missing or unknown") from error
    except Exception as error:
        raise ModelError(f"{what} is malformed: {str(error) or type(error).__name__}") from error
