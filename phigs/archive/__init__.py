"""Archive files, in the binary form and the JSON form that docs/format.md specifies."""

from phigs.archive.archive import Archive
from phigs.archive.differences import Difference, diff
from phigs.archive.recovery import Report, check, salvage
from phigs.archive.scenes import convert, load, save

__all__ = ["Archive", "Difference", "Report", "check", "convert", "diff", "load", "salvage", "save"]
