"""The errors that phigs raises. All derive from `PhigsError`."""

import inspect
import traceback
import warnings

from raster.errors import InvalidValueError, LimitError, PhigsError

__all__ = [
    "ArchiveError",
    "ConflictError",
    "CycleError",
    "FileError",
    "InvalidValueError",
    "LimitError",
    "ModelError",
    "PhigsError",
    "PhigsWarning",
    "StructureNotFoundError",
    "UndefinedEntryError",
]

_OURS = ("phigs.", "traversal.", "raster.")


class PhigsWarning(UserWarning):
    """Something was skipped or approximated, and the work went on. `number` is as for `PhigsError`."""

    __module__ = "phigs"

    def __init__(self, message: str, number: int | None = None) -> None:
        super().__init__(message)
        self.number = number


class FileError(PhigsError):
    """A file cannot be read or written. If the system refused, its `OSError` is the `__cause__`."""


class ArchiveError(FileError):
    """A file is not a sound archive.

    `reason` is "damaged", "foreign" (not an archive at all) or "newer" (in a later format than this release reads).
    """

    def __init__(self, message: str, number: int | None = 403, reason: str = "damaged") -> None:
        super().__init__(message, number)
        self.reason = reason


class ConflictError(PhigsError):
    """An identifier is in use on both sides, and the conflict mode is "abandon"."""


class CycleError(InvalidValueError):
    """An edit would make a structure execute itself. `cycle` lists the structures, from that one back to it."""

    cycle: tuple[int | str, ...] = ()


class StructureNotFoundError(PhigsError, KeyError):
    """There is no structure with that identifier."""

    __str__ = PhigsError.__str__  # KeyError would put the message in quotes


class UndefinedEntryError(PhigsError, KeyError):
    """A workstation table has no entry at that index."""

    __str__ = Exception.__str__


class ModelError(FileError):
    """A file is not a model that can be read, or it holds nothing to draw."""


def warn(message: str, number: int | None = None) -> None:
    """Warn at the line of the application that called us, since Python shows one warning for each line."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_stack(inspect.currentframe()))
    level = next((level for level, module in enumerate(modules, 1) if not module.startswith(_OURS)), 1)
    warnings.warn(PhigsWarning(message, number), stacklevel=level)


def how_to_install(extra: str) -> str:
    """The advice that ends an error about a missing extra."""
    return f'in the phigs checkout, install it with: pip install ".[{extra}]"'
