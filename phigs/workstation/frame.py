"""A rendered picture."""

import io
import math
from functools import cached_property
from typing import TYPE_CHECKING, BinaryIO

import numpy as np
from numpy.typing import DTypeLike

from phigs.errors import InvalidValueError
from phigs.files import FilePath, as_path, atomic_write
from traversal.drawing.picture import Pick, Picture, Shown
from traversal.tables.views import Camera, View
from traversal.values import fields
from traversal.values.arrays import Array
from traversal.values.fields import checked

if TYPE_CHECKING:
    import PIL.Image

_PNG_OPTIONS = {"compress_level": 4}  # a third quicker than the default, for files a few percent larger
WITH_ALPHA = ("PNG", "WEBP", "TIFF", "TGA", "GIF", "AVIF")
_WITH_PALETTE = ("PNG", "GIF", "BMP", "TIFF")


def image_format(name: str, suffix: str) -> str:
    """Pillow's name for the format that a file's suffix asks for."""
    from PIL import Image

    kind = "PNG" if suffix.lower() == ".png" else Image.registered_extensions().get(suffix.lower(), "")
    if kind != "PNG" and kind not in Image.SAVE:
        raise InvalidValueError(f"cannot tell an image format from the name {name!r}; try .png")
    return kind


def check_alpha(kind: str) -> None:
    if kind not in WITH_ALPHA:
        raise InvalidValueError(f"{kind} cannot hold a transparent background; try .png")


def _read_only(array: Array) -> Array:
    array.flags.writeable = False  # picks and saved pictures come from the same memory
    return array


class Frame:
    """What `Workstation.render` drew. Its arrays are read-only, with row 0 at the top. Later edits do not change it."""

    def __init__(self, picture: Picture) -> None:
        self._picture = picture

    @property
    def rgb(self) -> Array:
        """The displayed colors: (height, width, 3) uint8."""
        return _read_only(self._picture.image.rgb)

    @property
    def pixels(self) -> Array:
        """The stored values: (height, width) on an indexed frame buffer, (height, width, 3) on a component one."""
        return _read_only(self._picture.image.pixels)

    @property
    def alpha(self) -> Array | None:
        """(height, width) uint8 opacity if the background is transparent, or else None."""
        alpha = self._picture.image.alpha
        return None if alpha is None else _read_only(alpha)

    @property
    def palette(self) -> Array | None:
        """The display color table as (entries, 3) uint8, or None on a device that has none."""
        table = self._picture.target.frame_buffer.display_table
        return None if table is None else table.copy()

    @property
    def depth(self) -> Array:
        """(height, width) float32 NPC z: 1 at the front plane, and 0 at the back and where nothing is shown.

        What is drawn beyond a plane that does not clip has that plane's value; `world_depth` tells it apart.
        """
        return _read_only(self._depth)

    @cached_property
    def _depth(self) -> Array:
        return self._picture.image.depth.clip(0, 1)

    @property
    def world_depth(self) -> Array:
        """(height, width) float32 distance along the line of sight in world units; infinite where nothing is shown.

        It is measured from the eye. A parallel `View` has none, and measures from its view reference
        point, or from its front plane if that is nearer the viewer.
        """
        return _read_only(self._picture.world_depth)

    @property
    def primitive_map(self) -> Array:
        """(height, width) int32: for each pixel its index in `primitives`, or -1 where nothing is shown."""
        return _read_only(self._picture.primitives[0])

    @property
    def primitives(self) -> tuple[Shown, ...]:
        """The primitives that show, in traversal order, each with `path`, `element`, `pick_identifier` and `names`."""
        return self._picture.primitives[1]

    @property
    def views(self) -> tuple[View | Camera, ...]:
        """The views that primitives were drawn through, apart from overlays."""
        return tuple(view for view in dict.fromkeys(self._picture.views) if isinstance(view, View | Camera))

    def pick(self, x: float, y: float, aperture: float = 0) -> Pick | None:
        """What is shown at column `x` and row `y`, or at the nearest pixel within `aperture` pixels of it.

        Returns None if nothing there passes the workstation's pick filter. A primitive that the filter
        rejects still hides what is behind it. Raises `InvalidValueError` for a pixel outside the frame.
        """
        width, height = self._picture.target.size
        x, y = (math.floor(checked(name, fields.number, value)) for name, value in (("x", x), ("y", y)))
        x, y = checked("x", fields.integer_in(0, width - 1), x), checked("y", fields.integer_in(0, height - 1), y)
        return self._picture.pick(x, y, checked("the aperture", fields.non_negative, aperture))

    def read_pixels(self, origin: tuple[int, int], size: tuple[int, int], component: str | None = None) -> Array:
        """A rectangle of stored values, addressed as the frame buffer is: from the lower left.

        `origin` is (x, y) and `size` is (width, height); row 0 of the result is the lowest. `component`
        picks "red", "green" or "blue" from a component buffer. Raises `InvalidValueError` if the rectangle
        is not inside the frame.
        """
        x, y = checked("the origin", fields.tuple_of(fields.integer_in(0), 2), origin)
        width, height = checked("the size", fields.tuple_of(fields.integer_in(1), 2), size)
        rectangle = self.pixels[::-1][y : y + height, x : x + width].copy()
        if rectangle.shape[:2] != (height, width):
            raise InvalidValueError(f"{width}×{height} pixels from {(x, y)} do not fit in {self!r}")
        if component is None:
            return rectangle
        if rectangle.ndim == 2:
            raise InvalidValueError("an indexed frame buffer has no components")
        components = ("red", "green", "blue")
        return rectangle[..., components.index(checked("the component", fields.one_of(*components), component))]

    def image(self) -> "PIL.Image.Image":
        """The frame as a Pillow image: RGB, RGBA with a transparent background, or a palette image if indexed."""
        from PIL import Image

        palette, alpha = self.palette, self.alpha
        if self.pixels.ndim == 2 and palette is not None:
            image = Image.fromarray(self.pixels)
            image.putpalette(palette.tobytes())
            if alpha is None:
                return image
            # A palette has an alpha for each entry, which serves if no entry is seen with two.
            table = np.full(len(palette), 255, np.uint8)
            table[self.pixels] = alpha
            if np.array_equal(table[self.pixels], alpha):
                image.info["transparency"] = table.tobytes()
                return image
        return Image.fromarray(self.rgb if alpha is None else np.dstack([self.rgb, alpha]))

    def save(self, file: FilePath | BinaryIO) -> None:
        """Write the image in the format that the path's extension names, or as PNG to an open binary file.

        Raises a `PhigsError` if the extension is no image format's, or the file cannot be written.
        """
        if hasattr(file, "write"):
            self.image().save(file, "PNG", **_PNG_OPTIONS)
            return
        path = as_path(file)
        kind, image = image_format(path.name, path.suffix), self.image()
        if self.alpha is not None and kind != "PNG":
            check_alpha(kind)
            image = image.convert("RGBA")
        elif image.mode == "P" and kind not in _WITH_PALETTE:
            image = image.convert("RGB")
        with atomic_write(path) as stream:
            image.save(stream, kind, **(_PNG_OPTIONS if kind == "PNG" else {}))

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.array(self.rgb, dtype, copy=copy)

    def _repr_png_(self) -> bytes:
        stream = io.BytesIO()
        self.save(stream)
        return stream.getvalue()

    def __repr__(self) -> str:
        return "<Frame {}×{}>".format(*self._picture.target.size)
