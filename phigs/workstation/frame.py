"""A rendered picture."""

import io
import math
from contextlib import nullcontext
from functools import cached_property
from pathlib import PurePath
from typing import TYPE_CHECKING, BinaryIO, cast

import numpy as np
from numpy.typing import DTypeLike

from phigs.errors import InvalidValueError
from phigs.files import FilePath, as_path, atomic_write
from phigs.workstation.formats import VECTOR, check_options, encoded, file_format
from phigs.workstation.hardcopy.page import Layout
from traversal.drawing.picture import Pick, Picture, Shown
from traversal.tables.views import Camera, View
from traversal.values import fields
from traversal.values.arrays import Array
from traversal.values.fields import checked

if TYPE_CHECKING:
    import PIL.Image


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

    def save(
        self,
        file: FilePath | BinaryIO,
        format: str | None = None,
        *,
        page: str | tuple[float, float] | None = None,
        scale: float | None = None,
        resolution: float | None = None,
    ) -> None:
        """Write the picture in the format that the path's extension names, or as PNG to an open binary file.

        `format` is an extension to go by instead, such as "svg". SVG, PDF and EPS files hold paths, and only
        they take the other options. `page` is (width, height) in millimeters, or a name such as "a4". The
        picture fills it, unless `scale` says how many millimeters one world unit of a parallel view is to be.
        `resolution` is in dots per inch, for what paths cannot hold; by default 300.

        Raises a `PhigsError` for an unknown format, a bad option, a drawing that is too large for the page at
        its scale, or a file that cannot be written.

        >>> import io, phigs
        >>> workstation = phigs.Workstation(phigs.Store(), size=(64, 48), hints=False)
        >>> workstation.render().save(stream := io.BytesIO(), "pdf", page="a4")
        >>> stream.getvalue()[:5]
        b'%PDF-'
        """
        path = None if hasattr(file, "write") else as_path(file)
        name = "a.png" if path is None else path.name
        if format is not None:
            name = f"*.{checked('format', fields.instance_of(str), format).removeprefix('.')}"
        kind, layout = file_format(name, PurePath(name).suffix), Layout(page, scale, resolution).checked()
        check_options(kind, self.alpha is not None, layout)
        if kind in VECTOR:
            from phigs.workstation.hardcopy.document import document

            data = document(self._picture, kind, layout)
        else:
            data = encoded(self.image(), kind)
        with nullcontext(cast(BinaryIO, file)) if path is None else atomic_write(path) as stream:
            stream.write(data)

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Array:
        return np.array(self.rgb, dtype, copy=copy)

    def _repr_png_(self) -> bytes:
        stream = io.BytesIO()
        self.save(stream)
        return stream.getvalue()

    def __repr__(self) -> str:
        return "<Frame {}×{}>".format(*self._picture.target.size)
