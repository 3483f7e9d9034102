"""Short ways to put elements on a raster and look at them."""

import numpy as np

import phigs
from phigs import elements as el


def workstation(*elements, size=(32, 32), structures=None, **settings):
    """A workstation with these elements posted as the structure "root"."""
    store = phigs.Store.from_structures({"root": elements, **(structures or {})})
    result = phigs.Workstation(store, size=size, **settings)
    result.post("root")
    return result


def draw(*elements, **settings):
    return workstation(*elements, **settings).render()


def rectangle(left=0.0, right=1.0, bottom=0.0, top=1.0, z=0.5, **data):
    return el.Polygon([(left, bottom, z), (right, bottom, z), (right, top, z), (left, top, z)], **data)


def center(frame):
    """The displayed color in the middle of a frame."""
    height, width, _ = frame.rgb.shape
    return tuple(frame.rgb[height // 2, width // 2].tolist())


def covered(frame):
    return frame.rgb.any(axis=2)


def extent(mask):
    """The first and last column, and the first and last row, of the true pixels."""
    rows, columns = np.nonzero(mask)
    return columns.min(), columns.max(), rows.min(), rows.max()


def pixel_centers(size):
    """The NPC x and y of each pixel of a square raster."""
    steps = (np.arange(size) + 0.5) / size
    return np.meshgrid(steps, steps[::-1])
