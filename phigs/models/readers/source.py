"""A model file being read: the files that it refers to, the memory that it may take, and what could not be kept."""

import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path, PureWindowsPath
from urllib.parse import unquote

from phigs.errors import LimitError, ModelError, PhigsError, how_to_install
from phigs.files import decode_text, file_errors

MAX_BYTES = 2**32  # of a model's files and all that is unpacked from them, together

_URL = re.compile(r"[a-z][a-z0-9+.-]+://", re.IGNORECASE)
_NAMED_IN_A_NOTE = 3


class Source:
    """What a reader is given. `crease_angle` is in radians."""

    def __init__(self, path: Path, crease_angle: float = 0.0, data: bytes | None = None) -> None:
        self.path = path
        self.crease_angle = crease_angle
        self._notes: dict[str, dict[str, None]] = {}
        self._spent = 0
        self.data = self.read(path) if data is None else data

    def text(self) -> str:
        return decode_text(self.data)

    def note(self, message: str, names: Iterable[str] | None = None) -> None:
        """Record, once, something that was dropped or approximated. With `names`, its "{}" is each of them."""
        if names is None:
            self._notes.setdefault(message, {})
        for name in names or ():
            self._notes.setdefault(message, {})[name] = None

    def notes(self) -> Iterator[str]:
        """A line for each message, however many things it names."""
        for message, names in self._notes.items():
            first, *others = [f"{name!r:.80}" for name in list(names)[:_NAMED_IN_A_NOTE]] or [""]
            line = message.replace("{}", first) if names else message
            if others:
                line += f"; likewise {', '.join(others)}"
            yield line + f" and {len(names) - _NAMED_IN_A_NOTE} more" * (len(names) > _NAMED_IN_A_NOTE)

    def reserve(self, size: int, what: str) -> None:
        """Account for bytes before taking them, since a small file can ask for any number. Raises `LimitError`."""
        if self._spent + abs(size) > MAX_BYTES:
            raise LimitError(f"{what} would take it past {MAX_BYTES:,} bytes, the limit for a model")
        self._spent += abs(size)

    def find(self, name: str, folder: Path | None = None) -> Path | None:
        r"""The regular file that the model calls `name`: in any letter case, with either slash, and with "%20" or "\ ".

        A URL is never followed. An absolute path belongs to the machine that wrote the model, so only its
        last part is looked for, beside the model.
        """
        name = name.strip().strip('"')
        if _URL.match(name):
            return None
        spellings = [*map(PureWindowsPath, dict.fromkeys((name, unquote(name), name.replace("\\ ", " "))))]
        routes = [given.parts for given in spellings if not given.anchor] + [(given.name,) for given in spellings]
        for steps in dict.fromkeys(routes):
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
            self.reserve(path.stat().st_size, f"reading {path}")
            return path.read_bytes()


def _in_any_case(folder: Path, name: str) -> Path:
    if (folder / name).exists():
        return folder / name
    return min((path for path in folder.iterdir() if path.name.casefold() == name.casefold()), default=folder / name)


def require_extra(module: str, extra: str, purpose: str) -> None:
    """Raises `ModelError`, which says how to get it, if a library that the plain install lacks is missing."""
    if find_spec(module) is None:
        raise ModelError(f"reading {purpose} is an extra; {how_to_install(extra)}")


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
