"""The color processing and frame buffer control of graPHIGS."""

from typing import Annotated

from phigs.elements.base import Attribute, OpaqueColorAttribute
from traversal.state import FrameBufferComparison, State
from traversal.tables.color_processing import ColorProcessing
from traversal.tables.indexes import TableIndex, changeable_index
from traversal.values import fields
from traversal.values.color import ColorLike, ColorModelName, GivenColor, color_index, direct_color, resolve
from traversal.values.fields import Mask
from traversal.values.value import Converted
from traversal.walker import Cursor


class SetDirectColorModel(Attribute, sets="direct_color_model"):
    """Read the tuples of later color elements as "rgb", "hsv", "hls", "cmy" or "cieluv" (u′, v′, Y).

    Every component, hue too, runs from 0 to 1. Names, lights and the colors in primitives are always RGB.
    """

    model: ColorModelName


class SetColorRepresentation(Attribute):
    """Define a rendering color table entry for the rest of this structure."""

    index: Annotated[int, color_index]
    color: Annotated[Converted[GivenColor, ColorLike], direct_color]

    def _apply(self, cursor: Cursor) -> None:
        cursor.define("colors", self.index, resolve(self.color, cursor.state.direct_color_model))


class SetColorProcessingRepresentation(Attribute):
    """Define a color processing table entry for the rest of this structure."""

    index: Annotated[int, changeable_index()]
    processing: Annotated[ColorProcessing, fields.instance_of(ColorProcessing)]

    def _apply(self, cursor: Cursor) -> None:
        cursor.define("color_processing", self.index, self.processing)


class SetColorProcessingIndex(Attribute, sets="color_processing_index"):
    """Choose a color processing table entry. An index with no entry means 0, the device's own."""

    index: TableIndex


class SetFrameBufferMask(Attribute, sets="frame_buffer_mask"):
    """Protect the bit planes whose bits are 1 in `mask`. On a component buffer red has the lowest bits."""

    mask: Mask


class SetFrameBufferComparison(Attribute, sets="frame_buffer_comparison"):
    """Compare the stored pixel with `value`, in the planes of `mask`, before writing to it.

    Where they differ, "write_when_equal" leaves the pixel, and "write_when_not_equal" writes the
    line-on-line color. Where they agree, and always under "no_operation", the primitive's color is written.
    """

    test: Annotated[str, fields.one_of("no_operation", "write_when_equal", "write_when_not_equal")]
    mask: Mask = 0xFFFFFFFF
    value: Mask = 0

    def _setting(self, state: State) -> FrameBufferComparison | None:
        return None if self.test == "no_operation" else FrameBufferComparison(self.test, self.mask, self.value)


class SetLineOnLineColor(OpaqueColorAttribute, sets="line_on_line_color"):
    """The color that the comparison "write_when_not_equal" writes. It starts as color 1."""
