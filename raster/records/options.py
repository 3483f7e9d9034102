"""The options of a style that kernels compare with. `raster.style` offers them to callers."""

from enum import IntEnum


class Shading(IntEnum):
    """Where the color is worked out."""

    FLAT = 0  # once for each facet, at its anchor, with the facet's normal
    COLOR = 1  # at the vertices
    NORMAL = 2  # at each pixel


class ColorSource(IntEnum):
    """The most detailed source of color to use. One that the geometry lacks falls back to the one before.

    Flat shading prefers a facet's color to the vertex color at its anchor.
    """

    ATTRIBUTE = 0
    FACET = 1
    VERTEX = 2
    DATA = 3  # through the style's color map


class Marker(IntEnum):
    """The shape drawn at a point, numbered as in PHIGS."""

    DOT = 1  # one pixel, whatever the size
    PLUS = 2
    ASTERISK = 3
    CIRCLE = 4
    CROSS = 5
    DISC = 6
    SQUARE = 7


class SectionPart(IntEnum):
    """What is drawn of the section of a solid by a clip plane."""

    FILL = 1
    OUTLINE = 2
    RIM = 3  # only where the surface itself is cut: not across its gaps, nor along other planes


class Wrap(IntEnum):
    """What a texture shows outside the coordinates 0 to 1."""

    REPEAT = 0
    CLAMP = 1
    MIRROR = 2
