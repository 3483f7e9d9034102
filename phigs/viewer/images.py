"""The two layers of the page's picture: the rasterizer's own pixels, and an outline to lay over them."""

import io
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image

import phigs
from phigs.viewer.outline import Name, Path
from traversal.paths import InstanceStep

# Clear, then a dark line on each side of a bright one, so that it shows on any color.
_INKS = bytes((0, 0, 0, 10, 14, 20, 255, 196, 46))
_OPACITIES = bytes((0, 170, 255))


def layers(frame: phigs.Frame, mask: NDArray[np.bool_] | None, draft: bool = False) -> dict[str, bytes]:
    """The picture, and the outline of a mask if there is one.

    A draft is one JPEG of both, which takes a tenth of the time, unless it has a palette or is partly transparent.
    """
    if not draft or frame.alpha is not None or frame.pixels.ndim == 2:
        return {"picture": _png(frame.image())} | ({} if mask is None else {"outline": outline(mask)})
    pixels = frame.rgb
    if mask is not None:
        inks, pixels = _inks(mask).ravel(), pixels.copy()
        inked = np.flatnonzero(inks > 0)
        pixels.view("V3").ravel()[inked] = np.frombuffer(_INKS, "V3")[inks[inked]]
    return {"picture": _encoded(Image.fromarray(pixels), "JPEG", quality=90)}


def covered(frame: phigs.Frame, root: Name, path: Path) -> NDArray[np.bool_]:
    """The pixels that show the element at a path, or anything that it executes. An empty path is all of `root`."""
    steps = tuple(step if len(step) == 2 else InstanceStep(*step) for step in path)
    return frame._picture.covered(root, steps)


def outline(mask: NDArray[np.bool_]) -> bytes:
    image = Image.fromarray(_inks(mask))
    image.putpalette(_INKS)
    return _png(image, transparency=_OPACITIES)


def _inks(mask: NDArray[np.bool_]) -> NDArray[np.uint8]:
    """The outline runs outside the mask, whose colors a user has come to see, except at the picture's edges."""
    near = _grown(mask)
    bright = _grown(_grown(near))
    inks: NDArray[np.uint8] = _grown(bright).astype(np.uint8) + (bright & ~near)
    inks += mask
    inks[2:-2, 2:-2] *= ~mask[2:-2, 2:-2]
    return inks


def _grown(mask: NDArray[np.bool_]) -> NDArray[np.bool_]:
    grown = mask.copy()
    grown[1:] |= mask[:-1]
    grown[:-1] |= mask[1:]
    grown[:, 1:] |= mask[:, :-1]
    grown[:, :-1] |= mask[:, 1:]
    return grown


def _png(image: Image.Image, **options: Any) -> bytes:
    return _encoded(image, "PNG", compress_level=1, **options)


def _encoded(image: Image.Image, kind: str, **options: Any) -> bytes:
    stream = io.BytesIO()
    image.save(stream, kind, **options)
    return stream.getvalue()
