"""The old place of `Font`."""

from phigs.elements.font import Font

__all__ = ["Font"]
