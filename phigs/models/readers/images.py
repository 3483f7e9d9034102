"""The images that models name or hold."""

import io
import warnings
from pathlib import Path
from typing import Any

import numpy as np

from phigs.errors import PhigsError
from phigs.models.readers.source import Source
from traversal.values.arrays import Array

MAX_SIDE, MAX_PIXELS = 16384, 2**26
_TOO_LARGE = f"the texture {{}} was dropped, being over {MAX_SIDE:,} pixels a side or {MAX_PIXELS:,} in all"
_FORMATS = ["PNG", "JPEG", "WEBP", "BMP", "GIF", "TIFF", "PPM", "DDS", "TGA"]  # none that starts a program


def read_image(source: Source, name: str, file: Path | bytes | None) -> Array | None:
    """Rows of RGB, or of RGBA if some pixel is not opaque. None, with a note, if the image cannot be had."""
    from PIL import Image

    if file is None:
        source.note("the texture {} was not found", [name])
        return None
    try:
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(io.BytesIO(file) if isinstance(file, bytes) else file, formats=_FORMATS) as image,
        ):
            return checked_pixels(source, name, image)
    except Image.DecompressionBombError:
        source.note(_TOO_LARGE, [name])
    except PhigsError:
        raise
    except (OSError, ValueError, SyntaxError, EOFError, NotImplementedError):
        source.note("the texture {} is not an image that can be read", [name])
    return None


def checked_pixels(source: Source, name: str, image: Any) -> Array | None:
    """As `read_image`, for an image of Pillow's. One that is too large is not decoded."""
    if max(image.size) > MAX_SIDE or image.width * image.height > MAX_PIXELS:
        source.note(_TOO_LARGE, [name])
        return None
    source.reserve(4 * image.width * image.height, f"the texture {name!r:.80}")
    if image.mode.startswith(("I", "F")):  # Pillow would clip these gray levels at 255, not scale them
        gray = np.nan_to_num(np.asarray(image) * (255.0 if image.mode == "F" else 1 / 257))
        return np.repeat(np.rint(gray.clip(0, 255)).astype(np.uint8)[..., None], 3, axis=2)
    pixels = np.asarray(image.convert("RGBA" if image.has_transparency_data else "RGB"))
    return pixels[..., :3] if (pixels[..., 3:] == 255).all() else pixels
