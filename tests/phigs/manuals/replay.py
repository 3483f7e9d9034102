"""Drawing that also proves the archive: every picture in this folder is drawn again after a save and a load."""

import tempfile
from pathlib import Path

import numpy as np

import phigs
from phigs import elements as el
from tests.scenes import rectangle, workstation


def render(original):
    frame = original.render()
    with tempfile.TemporaryDirectory() as folder:
        phigs.save(Path(folder, "scene.phigs"), original.store, original)
        replayed = phigs.load(Path(folder, "scene.phigs")).workstation.render()
    np.testing.assert_array_equal(replayed.pixels, frame.pixels, "the archive replays other pixel values")
    np.testing.assert_array_equal(replayed.rgb, frame.rgb, "the archive replays other colors")
    return frame


def draw(*elements, **settings):
    return render(workstation(*elements, **settings))


def stored(frame):
    """The pixel value in the middle of a frame: an index, or a list of three components."""
    height, width = frame.pixels.shape[:2]
    return frame.pixels[height // 2, width // 2].tolist()


def assert_shows(frame, color, column=None):
    """The middle of the frame, or of one column, is `color` rounded to eight bits."""
    height, width, _ = frame.rgb.shape
    shown = frame.rgb[height // 2, width // 2 if column is None else column]
    np.testing.assert_allclose(shown, 255 * np.broadcast_to(color, 3), rtol=0, atol=0.51)


def swatches(colors, /, *elements, **settings):
    """A workstation whose raster is one row, with a pixel of each interior color."""
    count = len(colors)
    cells = [
        (el.SetInteriorColor(color), rectangle(k / count, (k + 1) / count, 0, 1 / count))
        for k, color in enumerate(colors)
    ]
    row = [element for cell in cells for element in cell]
    return workstation(*elements, *row, size=(count, 1), window=(0, 1, 0, 1 / count), **settings)


def lights(*sources):
    """The elements that define these lights from index 1 and turn them on."""
    definitions = [el.SetLightSourceRepresentation(index, light) for index, light in enumerate(sources, 1)]
    return [*definitions, el.SetLightSourceState(on=range(1, len(sources) + 1))]


def back_rectangle(**data):
    """The unit square, seen from behind."""
    return el.Polygon([(0, 0, 0.5), (0, 1, 0.5), (1, 1, 0.5), (1, 0, 0.5)], **data)
