"""The image that lies under the paths, of what they cannot hold."""

import dataclasses
from collections.abc import Container
from typing import NamedTuple

import numpy as np

from raster.paths.arrays import Array
from raster.paths.primitives import restyled
from raster.render import Image, Scene
from raster.style import Marker, Style


class Underlay(NamedTuple):
    pixels: Array  # (rows, columns, 3) RGB, or with alpha if the background is transparent
    box: tuple[int, int, int, int]  # its left, top, width and height


def _enlarged(style: Style, factor: float) -> Style:
    """With what is measured in pixels made so many times as large."""
    hatch, dot = style.hatch, style.marker is Marker.DOT and factor > 1
    if hatch is not None:
        sizes = [max(round(side * factor), 1) for side in hatch.shape]
        hatch = hatch[np.ix_(*(np.arange(new) * old // new for new, old in zip(sizes, hatch.shape, strict=True)))]
    return dataclasses.replace(
        style,
        width=style.width * factor,
        dash=tuple(length * factor for length in style.dash),
        hatch=hatch,
        marker=Marker.DISC if dot else style.marker,
        marker_stroke=round(style.marker_stroke * factor),
    )


def underlay(scene: Scene, box: tuple[int, int, int, int], factor: float, omitted: Container[Style]) -> Underlay:
    """Draw a part of a scene again, `factor` times as finely, without some of its styles."""
    (x, y, width, height), (left, right, bottom, top) = box, scene.target.window
    across, down = (right - left) / scene.target.size[0], (bottom - top) / scene.target.size[1]
    target = scene.target._replace(
        size=(max(round(width * factor), 1), max(round(height * factor), 1)),
        window=(left + x * across, left + (x + width) * across, top + (y + height) * down, top + y * down),
        antialias=True,
    )
    slots = restyled(scene.slots, lambda s: Style(s.view, None, None) if s in omitted else _enlarged(s, factor))
    image = Image(scene._replace(target=target, slots=slots))
    return Underlay(image.rgb if image.alpha is None else np.dstack([image.rgb, image.alpha]), box)
