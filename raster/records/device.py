"""A frame buffer's tables, in the form that the kernels read."""

import numpy as np
from numpy.typing import NDArray

from raster.errors import InvalidValueError
from raster.records.frame import Device
from raster.target import FrameBuffer

VALUES = 256


def display_table(buffer: FrameBuffer) -> NDArray[np.uint8] | None:
    """The color shown for each of 256 stored values, or None if the components are shown as they are."""
    if buffer.components not in (1, 3) or not 1 <= buffer.depth <= 8:
        raise InvalidValueError(f"a frame buffer cannot have {buffer.components} components of {buffer.depth} bits")
    given = buffer.display_table
    if given is None:
        if (buffer.components, buffer.depth) == (3, 8):
            return None
        given = np.linspace((0, 0, 0), (255, 255, 255), 2**buffer.depth).round().astype(np.uint8)
    if given.ndim != 2 or given.shape[1] != 3 or len(given) == 0:
        raise InvalidValueError(f"a display table must have the shape (entries, 3), not {given.shape}")
    table = np.zeros((VALUES, 3), np.uint8)
    table[: len(given)] = given[:VALUES]
    return table


def _words(colors: NDArray[np.integer]) -> NDArray[np.int32]:
    return colors.astype(np.int32) @ np.array([1, 1 << 8, 1 << 16], np.int32)


def pack_device(buffer: FrameBuffer, table: NDArray[np.uint8] | None) -> tuple[Device, list[object]]:
    """The record, and the arrays that it points into, which must be kept as long as it is."""
    entries = min(2**buffer.depth, VALUES if buffer.display_table is None else len(buffer.display_table))
    words = nearest = np.zeros(VALUES, np.int32)
    if table is not None:
        words = _words(table)
        if buffer.components == 3:
            errors = np.arange(VALUES, dtype=np.int16)[:, None, None] - table[:entries].T
            nearest = _words(np.abs(errors).argmin(axis=2))
    starts, steps = np.arange(VALUES, dtype=np.float32), np.zeros(VALUES, np.float32)
    for offset, length in reversed(buffer.ramps):
        starts[offset : offset + length], steps[offset : offset + length] = offset, length - 1
    arrays: list[NDArray[np.generic]] = [words, nearest, starts, steps]
    indexed, has_table = buffer.components == 1, table is not None
    return Device(indexed, buffer.bgr, has_table, buffer.depth, entries, *(a.ctypes.data for a in arrays)), [*arrays]
