"""Comparing a picture with one that is stored as a PNG file."""

from pathlib import Path as File
from typing import TYPE_CHECKING, Any

import numpy as np

from phigs.errors import InvalidValueError
from phigs.files import FilePath, as_path, atomic_write, file_errors
from phigs.testing.reports import REFRESH, make_folder, refreshing
from phigs.workstation.frame import Frame
from traversal.values import fields
from traversal.values.arrays import Array
from traversal.values.fields import checked, refuse

if TYPE_CHECKING:
    import PIL.Image

__tracebackhide__ = True  # pytest then shows a failure at the caller's line


def assert_image_matches(
    image: "Frame | PIL.Image.Image | Array",
    stored: FilePath,
    *,
    tolerance: int = 0,
    outliers: int = 0,
    refresh: bool | None = None,
) -> None:
    """Assert that a frame, Pillow image or uint8 array matches a PNG file, in color and opacity.

    Each channel may be off by `tolerance` levels of 255, and `outliers` pixels by more. Beside `name.png`, a
    failure leaves `name.actual.png`, and `name.diff.png` with the differing pixels in red; a pass removes
    them. With `refresh`, which defaults to the environment's `PHIGS_REFRESH`, a file that is missing or
    does not match is written instead.
    """
    file = as_path(stored)
    if file.suffix.lower() != ".png":
        raise InvalidValueError(f"a stored image is a .png file, not {file.name!r}")
    tolerance = checked("tolerance", fields.integer_in(0, 254), tolerance)
    outliers = checked("outliers", fields.integer_in(0), outliers)
    actual = _rgba(image)
    actual_file, diff_file = file.with_suffix(".actual.png"), file.with_suffix(".diff.png")
    with file_errors("remove", actual_file):
        actual_file.unlink(missing_ok=True)
        diff_file.unlink(missing_ok=True)

    fault, picture = _compare(actual, file, tolerance, outliers)
    if fault is None:
        return
    if refreshing(refresh):
        _save(actual, file)
        return
    _save(actual, actual_file)
    report = [fault, f"  actual      {actual_file}"]
    if picture is not None:
        _save(picture, diff_file)
        report.append(f"  difference  {diff_file}")
    raise AssertionError("\n".join([*report, f"  to accept the actual image, run with {REFRESH}=1"]))


def _compare(actual: Array, file: File, tolerance: int, outliers: int) -> tuple[str | None, Array | None]:
    """What is wrong, if anything, and a picture of it, if one can be made."""
    from PIL import Image

    try:
        with Image.open(file, formats=["PNG"]) as opened:
            wanted = _rgba(opened)
    except FileNotFoundError:
        return f"there is no stored image {file}", None
    except (OSError, SyntaxError, Image.DecompressionBombError) as error:
        return f"the stored image {file} cannot be read: {error}", None
    if wanted.shape != actual.shape:
        size, stored_size = ("{1}×{0}".format(*pixels.shape) for pixels in (actual, wanted))
        return f"the image is {size}, but {file} is {stored_size}", None

    distance = np.abs(actual.astype(np.int16) - wanted).max(axis=2)
    wrong = distance > tolerance
    rows, columns = np.nonzero(wrong)
    if len(rows) <= outliers:
        return None, None
    y, x = rows[0], columns[0]
    fault = (
        f"the image differs from {file} in {len(rows):,} of {wrong.size:,} pixels, by up to {distance.max()} levels\n"
        f"  first at column {x}, row {y}: RGBA {tuple(actual[y, x].tolist())}, not {tuple(wanted[y, x].tolist())}"
    )
    picture = np.full_like(wanted, 255)
    picture[..., :3] = 170 + wanted[..., :3].mean(axis=2, keepdims=True) / 3  # faded, so that one red pixel shows
    picture[wrong] = (255, 0, 0, 255)
    return fault, picture


def _rgba(image: Any) -> Array:
    from PIL import Image

    if isinstance(image, Frame):
        image = image.image()
    elif isinstance(image, np.ndarray) and image.dtype == np.uint8 and image.ndim > 1 and image.size:
        image = Image.fromarray(image) if image.shape[2:] in ((), (3,), (4,)) else image
    if not isinstance(image, Image.Image):
        raise InvalidValueError(f"image {refuse('a frame, a Pillow image or a uint8 array of pixels', image)}")
    pixels = np.array(image.convert("RGBA"))
    pixels[pixels[..., 3] == 0] = 0  # what cannot be seen has no color, and PNG optimizers change it
    return pixels


def _save(pixels: Array, file: File) -> None:
    from PIL import Image

    make_folder(file)
    with atomic_write(file) as stream:
        Image.fromarray(pixels[..., :3] if pixels[..., 3].min() == 255 else pixels).save(stream, "PNG")
