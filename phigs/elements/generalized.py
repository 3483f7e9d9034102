"""Elements that keep data which this implementation gives no meaning of its own."""

from collections.abc import Iterable
from typing import Annotated, Any

import numpy as np
from numpy.typing import ArrayLike

from phigs.elements.base import Element
from phigs.elements.structure import Execute
from traversal.values import fields
from traversal.values.arrays import Points
from traversal.values.fields import Data, Integer
from traversal.values.value import Converted, default
from traversal.walker import Cursor


class GeneralizedStructureElement(Element):
    """Another PHIGS implementation's own kind of element. It is kept and archived, and traversal passes over it."""

    identifier: Integer
    data: Data = b""


class GeneralizedDrawingPrimitive(Element):
    """Another PHIGS implementation's own kind of primitive. It is kept and archived, and draws nothing."""

    points: Points
    identifier: Integer
    data: Data = b""


def _single_precision(value: Any) -> bytes:
    """As bytes, since no other form keeps a NaN exactly."""
    if isinstance(value, bytes) and len(value) % 4 == 0:
        return value
    try:
        with np.errstate(over="ignore"):
            return np.asarray(value, "<f4").tobytes()
    except (TypeError, ValueError, OverflowError):
        raise fields.refuse("numbers", value) from None


def _substitute(value: Any) -> Any:
    if not isinstance(value, Element) or isinstance(value, Execute | DegenerateElement):
        raise fields.refuse("an attribute, transform or primitive", value)
    return value


class DegenerateElement(Element):
    """What ISO PHIGS lets a program store though it makes no sense, such as a polyline of one point.

    The other elements refuse such values, so the Fortran binding keeps them in this one, to give back
    exactly. `type` is the standard's number for the element type, and `reals` are little-endian float32.
    A traversal meets `substitute` instead, or passes over it if there is none.
    """

    type: Annotated[int, fields.integer_in(2, 2**31 - 1)]
    integers: Annotated[Converted[tuple[int, ...], ArrayLike], fields.tuple_of(fields.integer)] = default(())
    reals: Annotated[Converted[bytes, ArrayLike], _single_precision] = default(b"")
    strings: Annotated[Converted[tuple[bytes | str, ...], Iterable[bytes]], fields.tuple_of(fields.data)] = default(())
    substitute: Annotated[Element | None, fields.optional(_substitute)] = None

    def _apply(self, cursor: Cursor) -> None:
        if self.substitute is not None:
            self.substitute._apply(cursor)
