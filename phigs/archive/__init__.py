"""Archive files, in the binary form and the JSON form that docs/format.md specifies."""

from phigs.archive.archive import Archive
from phigs.archive.differences import Difference, diff
from phigs.archive.recovery import ArchiveReport, check, salvage
from phigs.archive.scenes import load, save

__all__ = ["Archive", "ArchiveReport", "Difference", "check", "diff", "load", "salvage", "save"]
