"""The entries of the texture table: an image, and how it is looked up."""

import io
import os
import sys
import warnings
from typing import IO, Annotated, Any, Self

import numpy as np
from numpy.typing import ArrayLike

from raster.errors import InvalidValueError, LimitError
from traversal.values import arrays, fields
from traversal.values.arrays import Array
from traversal.values.value import Converted, Value, default

MAX_SIDE = 16384
MAX_PIXELS = 8192 * 8192

_FORMATS = ["PNG", "JPEG", "WEBP", "BMP", "GIF", "TIFF", "PPM", "DDS", "TGA"]  # none that starts a program
_UNCHANGED = ((1.0, 0.0, 0.0), (0.0, 1.0, 0.0))
_wrap_mode = fields.one_of("repeat", "clamp", "mirror")


def _check_size(width: int, height: int) -> None:
    if max(width, height) > MAX_SIDE or width * height > MAX_PIXELS:
        raise LimitError(
            f"an image of {width} × {height} is past a texture's limit of {MAX_SIDE:,} on a side "
            f"and {MAX_PIXELS:,} pixels"
        )


def _decoded(image: Any) -> Array:
    """The pixels of a PIL image, which until now may have read only its header."""
    _check_size(*image.size)
    if image.mode == "F":
        return np.asarray(image)
    if not image.mode.startswith("I"):
        return np.asarray(image.convert("RGBA" if image.has_transparency_data else "RGB"))
    levels = np.asarray(image)  # sixteen bits of gray, which Pillow would clip to eight instead of scaling
    gray = _bytes(levels.clip(0, 65535).astype(np.uint16))
    if "transparency" not in image.info:
        return gray
    return np.dstack([gray, np.uint8(255) * (levels != image.info["transparency"])])


def _bytes(levels: Array) -> Array:
    if levels.dtype == np.uint8:
        return levels
    fractions = levels / np.float32(65535) if levels.dtype == np.uint16 else arrays.fractions(levels)
    rounded: Array = (fractions * 255 + 0.5).astype(np.uint8)
    return rounded


def _image(value: Any) -> Array:
    """(rows, columns, 3 or 4) bytes, from any of the forms that `Texture` takes."""
    if isinstance(value, str | os.PathLike):  # or an archive could name any file on the reader's machine
        raise InvalidValueError(f"must be an array or a PIL image; to read a file, use Texture.open({str(value)!r})")
    if "PIL.Image" in sys.modules and isinstance(value, sys.modules["PIL.Image"].Image):
        value = _decoded(value)
    array = arrays.numeric(value)
    if array.size == 0 or array.shape[2:] not in ((), (1,), (2,), (3,), (4,)) or array.ndim < 2:
        raise arrays.wrong_shape(array, "(rows, columns, 3 or 4), or (rows, columns) for gray")
    _check_size(array.shape[1], array.shape[0])
    array = np.atleast_3d(_bytes(array))
    return arrays.frozen(array if array.shape[2] > 2 else array[..., (0, 0, 0, 1)[: array.shape[2] + 2]])


def _wrap(value: Any) -> tuple[str, ...]:
    return fields.tuple_of(_wrap_mode, 2)((value, value) if isinstance(value, str) else value)


def _transform(value: Any) -> tuple[tuple[float, ...], ...]:
    rows = fields.tuple_of(fields.vector, 2, 3)(value)
    if rows[2:] not in ((), ((0, 0, 1),)):
        raise fields.refuse("affine, with (0, 0, 1) for a third row", value)
    return rows[:2]


class Texture(Value):
    """An image that multiplies the color and alpha of surfaces that have `texture_coordinates`.

    `image` is a PIL image, or an array of (rows, columns, 3 or 4) RGB or RGBA or of (rows, columns) gray, with the
    top row first: uint8, uint16, or floats from 0 to 1. It is kept as bytes. The coordinates (0, 0) are its lower
    left corner, and (1, 1) its upper right.

    - `filter`: "nearest", "bilinear", "mipmapped" (bilinear, and smooth when shrunk), or "nearest-mipmapped"
      (sharp when enlarged, and smooth when shrunk).
    - `wrap`: "repeat", "clamp" or "mirror"; or a pair of them, for u and v.
    - `cutoff`: with None, alpha is blended. Otherwise a pixel is opaque if its alpha is at least this, and else is
      cut out: it has no depth, and cannot be picked.
    - `transform`: a 2 × 3 matrix that takes (u, v, 1) to the coordinates that are looked up.

    Raises `LimitError` for an image of over 16,384 pixels on a side or 8,192² in all, before decoding it.

    >>> Texture([[0.0, 1.0], [1.0, 0.0]], filter="nearest").image.shape
    (2, 2, 3)
    """

    image: Annotated[Converted[Array, Any], _image]
    filter: Annotated[str, fields.one_of("nearest", "bilinear", "mipmapped", "nearest-mipmapped")] = "mipmapped"
    wrap: Annotated[Converted[tuple[str, str], str | tuple[str, str]], _wrap] = default("repeat")
    cutoff: Annotated[float | None, fields.optional(fields.fraction)] = None
    transform: Annotated[Converted[tuple[tuple[float, ...], ...], ArrayLike], _transform] = default(_UNCHANGED)

    @classmethod
    def open(cls, file: str | os.PathLike[str] | bytes | IO[bytes], **options: Any) -> Self:
        """The texture in an image file, given by its name, as bytes or open. `options` are the other arguments.

        Reads PNG, JPEG, WebP, BMP, GIF, TIFF, PPM, DDS and TGA. Raises `InvalidValueError` if it cannot.
        """
        from PIL import Image, UnidentifiedImageError

        name = os.fspath(file) if isinstance(file, str | os.PathLike) else "the image"
        try:
            with (
                warnings.catch_warnings(action="ignore"),
                Image.open(io.BytesIO(file) if isinstance(file, bytes) else file, formats=_FORMATS) as opened,
            ):
                pixels = _decoded(opened)
        except Image.DecompressionBombError:
            raise LimitError(f"{name} is past a texture's limit of {MAX_PIXELS:,} pixels") from None
        except UnidentifiedImageError:
            raise InvalidValueError(f"cannot read {name}: it is none of {', '.join(_FORMATS)}") from None
        except (OSError, ValueError, SyntaxError, EOFError, NotImplementedError) as error:
            raise InvalidValueError(f"cannot read {name}: {getattr(error, 'strerror', None) or error}") from None
        return cls(pixels, **options)

    def _sketch(self) -> tuple[Any, ...]:
        """The fields, with a few pixels standing for the image. States are hashed and compared very often."""
        levels = self.image.reshape(-1)
        return self.image.shape, levels[:: len(levels) // 61 + 1].tobytes(), *self._values()[1:]

    def __hash__(self) -> int:
        return hash(self._sketch())

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Texture):
            return NotImplemented
        return self is other or (
            self._sketch() == other._sketch() and (self.image is other.image or np.array_equal(self.image, other.image))
        )
