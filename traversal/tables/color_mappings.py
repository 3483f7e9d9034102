"""The entries of the color mapping table, which recolor a pixel once it has been lit and depth cued."""

from typing import Annotated, Any

from numpy.typing import ArrayLike

from traversal.values import fields
from traversal.values.value import Converted, Value, default


def _levels(value: Any) -> tuple[float, ...]:
    if not (levels := fields.tuple_of(fields.number_in(0, 1, error=118))(value)):
        raise fields.refuse("at least one level", value)
    return levels


def _weights(value: Any) -> tuple[float, ...]:
    if not any(weights := fields.tuple_of(fields.number_in(0, 1e30), 3)(value)):
        raise fields.refuse("three weights that are not all zero", value)
    return weights


_Levels = Annotated[Converted[tuple[float, ...], ArrayLike], _levels]


class ColorMapping(Value):
    """The pseudo color of PHIGS PLUS. `red`, `green` and `blue` list the levels, from 0 to 1, that can be shown.

    Each list divides the range of its own component into equal steps. With `weights`, the weighted mean of the three
    components chooses from all the lists, so that brightness becomes color. `SetColorMappingIndex` chooses an entry
    of a workstation's `color_mappings`.

    >>> dark_to_light = ColorMapping(red=[0, 1, 1], green=[0, 0, 1], blue=[1, 0, 0], weights=(0.3, 0.6, 0.1))
    >>> two_levels_each = ColorMapping([0, 1], [0, 1], [0, 1])
    """

    red: _Levels
    green: _Levels
    blue: _Levels
    weights: Annotated[Converted[tuple[float, ...] | None, ArrayLike | None], fields.optional(_weights)] = default(None)
