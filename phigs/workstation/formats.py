"""The file formats that a frame can be saved in, under Pillow's names, and what each can hold."""

import io
from typing import TYPE_CHECKING

from phigs.errors import InvalidValueError
from phigs.workstation.hardcopy.page import Layout

if TYPE_CHECKING:
    import PIL.Image

VECTOR = ("SVG", "PDF", "EPS")
_WITH_ALPHA = ("PNG", "WEBP", "TIFF", "TGA", "GIF", "AVIF", *VECTOR)
_WITH_PALETTE = ("PNG", "GIF", "BMP", "TIFF")
_PNG_OPTIONS = {"compress_level": 4}  # a third quicker than the default, for files a few percent larger


def file_format(name: str, suffix: str) -> str:
    """The format that a file's suffix asks for."""
    if suffix[1:].upper() in ("PNG", *VECTOR):
        return suffix[1:].upper()
    from PIL import Image

    if (kind := Image.registered_extensions().get(suffix.lower(), "")) not in Image.SAVE:
        raise InvalidValueError(f"cannot tell an image format from the name {name!r}; try .png")
    return kind


def check_options(kind: str, transparent: bool, layout: Layout) -> None:
    if transparent and kind not in _WITH_ALPHA:
        raise InvalidValueError(f"{kind} cannot hold a transparent background; try .png")
    if any(layout) and kind not in VECTOR:
        raise InvalidValueError(f"a page, its scale and a resolution are for SVG, PDF and EPS, and not for {kind}")


def encoded(image: "PIL.Image.Image", kind: str) -> bytes:
    """The bytes of a file in a format that is made of pixels."""
    if kind != "PNG" and image.has_transparency_data and kind in _WITH_ALPHA:
        image = image.convert("RGBA")
    elif kind != "PNG" and (image.has_transparency_data or kind not in _WITH_PALETTE):
        image = image.convert("RGB")
    stream = io.BytesIO()
    image.save(stream, kind, **(_PNG_OPTIONS if kind == "PNG" else {}))
    return stream.getvalue()
