"""The errors that phigs raises. All derive from `PhigsError`."""

from raster.errors import InvalidValueError, LimitError, PhigsError

__all__ = ["ArchiveError", "FileError", "InvalidValueError", "LimitError", "PhigsError", "PhigsWarning"]


class PhigsWarning(UserWarning):
    """Something was skipped or approximated, and the work went on."""


class FileError(PhigsError):
    """A file cannot be read or written. If the system refused, its `OSError` is the `__cause__`."""


class ArchiveError(FileError):
    """A file is not a sound archive.

    `reason` is "damaged", "foreign" (not an archive at all) or "newer" (in a later format than this release reads).
    """

    def __init__(self, message: str, number: int | None = 403, reason: str = "damaged") -> None:
        super().__init__(message, number)
        self.reason = reason
