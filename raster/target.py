"""What a picture is drawn through, and onto."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from raster.style import BLACK, RGB, Nearest, Quantization

MAX_SIZE = 16384  # pixels on each side of a raster


class View(NamedTuple):
    """The way from world coordinates to NPC, where z = 1 is the front."""

    orientation: NDArray[np.float64]  # world to view reference coordinates
    mapping: NDArray[np.float64]  # from there to homogeneous NPC; w > 0 in front of the eye
    clip: tuple[float, float, float, float, float, float] = (0, 1, 0, 1, 0, 1)  # x, y, z limits, inclusive


class FrameBuffer(NamedTuple):
    """How pixels are stored and shown."""

    components: int = 3  # 3 for a component buffer, 1 for an indexed one
    depth: int = 8  # bits in each component, at most 8
    bgr: bool = False
    display_table: NDArray[np.uint8] | None = None  # (entries, 3); None shows the components as they are
    ramps: tuple[tuple[int, int], ...] = ()  # offset and length of each ramp, for lighting color indexes


class Target(NamedTuple):
    """A raster to draw on."""

    size: tuple[int, int]  # width and height
    window: tuple[float, float, float, float] = (0, 1, 0, 1)  # NPC x and y at the raster's four edges
    frame_buffer: FrameBuffer = FrameBuffer()
    background: RGB = BLACK
    background_quantization: Quantization = Nearest()
    transparent: bool = False  # the background has alpha 0, and leaves no tint in partly covered pixels
    antialias: bool = False
