"""The errors that phigs raises. All derive from `PhigsError`."""

from raster.errors import InvalidValueError, LimitError, PhigsError

__all__ = ["InvalidValueError", "LimitError", "PhigsError", "PhigsWarning"]


class PhigsWarning(UserWarning):
    """Something was skipped or approximated, and the work went on."""
