"""The kinds of element."""

from collections.abc import Hashable
from typing import Any, ClassVar

from traversal.geometry.shape import Shape
from traversal.state import State
from traversal.values.color import Paint, color, resolve
from traversal.values.fields import checked
from traversal.values.value import Value
from traversal.walker import Cursor


class Element(Value, abstract=True):
    """Base of everything that a structure can hold. An element's arguments are its fields.

    Elements are immutable, so one can stand in many structures. A bad argument raises `InvalidValueError`.
    """

    def _apply(self, cursor: Cursor) -> None:
        """Have this element's whole effect on a traversal."""


class Attribute(Element, abstract=True):
    """An element that changes the attribute state and nothing else.

    A subclass that says `sets="name"` copies its field, or the tuple of its fields, to that state field.
    """

    _only_attributes: ClassVar[bool] = True  # so it may be part of a workstation's initial state
    _sets: ClassVar[str]

    def __init_subclass__(cls, sets: str | None = None) -> None:
        if sets is not None:
            cls._sets = sets

    def _setting(self, state: State) -> Any:
        return getattr(self, self._fields[0].name) if len(self._fields) == 1 else self._values()

    def _apply(self, cursor: Cursor) -> None:
        cursor.set(**{self._sets: self._setting(cursor.state)})


class ColorAttribute(Attribute, abstract=True):
    """An int is a color index. A name or "#rrggbb" is direct RGB; a tuple is in the direct color model.

    The color of a primitive may have an alpha: a fourth number, or "#rrggbbaa".
    """

    color: Paint

    def _apply(self, cursor: Cursor) -> None:
        cursor.set_color(self._sets, resolve(self.color, cursor.state.direct_color_model))


class OpaqueColorAttribute(ColorAttribute, abstract=True):
    """A color for which an alpha would mean nothing."""

    def _check(self) -> None:
        checked("color", color, self.color)


class Primitive(Element, abstract=True):
    """An element that draws. Its points are in modeling coordinates; 2D points lie in the plane z = 0."""

    def _apply(self, cursor: Cursor) -> None:
        cursor.primitive = self

    def _shape(self, state: State) -> Shape:
        raise NotImplementedError

    def _variant(self, state: State) -> Hashable:
        return None
