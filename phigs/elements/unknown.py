"""What a newer release wrote, and this one can only keep."""

import math
from typing import Annotated, Any

import numpy as np

from phigs.elements.base import Element
from traversal.values import fields
from traversal.values.frozen_table import Table
from traversal.values.value import Value

_DEEPEST = 32


def stored_value(value: Any, depth: int = 0) -> Any:
    """Anything that an archive can hold, with lists as tuples."""
    kind = type(value)
    if depth > _DEEPEST:
        raise fields.refuse(f"nested at most {_DEEPEST} deep", ...)
    if kind in (list, tuple):
        return tuple([stored_value(item, depth + 1) for item in value])
    if kind is Table:
        return Table((key, stored_value(entry, depth + 1)) for key, entry in value.items())
    if isinstance(value, Value):
        stored_value(value._values(), depth)
        return value
    if kind is str:
        return fields.text(value)
    if (kind is int and -(2**63) <= value < 2**64) or (kind is float and math.isfinite(value)):
        return value
    if value is None or kind in (bool, bytes, np.ndarray):
        return value
    raise fields.refuse("finite numbers of at most 64 bits, text or arrays", value)


class Unknown(Element):
    """An element, or a value inside one, whose type or fields this release does not know.

    It draws nothing, and is saved again exactly as it was loaded.
    """

    type: Annotated[str, fields.text]
    values: Annotated[tuple[Any, ...], stored_value]
