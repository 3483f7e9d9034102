"""The entries of the color processing table of graPHIGS."""

from typing import Annotated

from numpy.typing import ArrayLike

from traversal.values import fields
from traversal.values.fields import Mask, Switch
from traversal.values.value import Converted, Value, default


class ColorProcessing(Value):
    """How a color passes through the pipeline and into the frame buffer.

    Under the model "rgb_b_only", lighting and depth cueing change blue alone. `bits` are the numbers of
    red, green and blue bits that BITWISE quantization keeps, and `padding` fills the bits above them.
    With `bits=None` the nearest displayable color is stored instead.
    """

    model: Annotated[str, fields.one_of("rgb_normal", "rgb_b_only")] = "rgb_normal"
    bits: Annotated[
        Converted[tuple[int, int, int] | None, ArrayLike | None],
        fields.optional(fields.tuple_of(fields.integer_in(0, 8), 3)),
    ] = default((3, 3, 2))
    padding: Mask = 0
    dither: Switch = False
