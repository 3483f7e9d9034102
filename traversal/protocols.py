"""All that traversal knows of stores and elements."""

from collections.abc import Collection, Hashable, Mapping, Sequence
from typing import Any, Protocol, TypeAlias

from traversal.geometry.shape import Shape
from traversal.state import State
from traversal.values.arrays import Array
from traversal.values.fields import StructureId

Path: TypeAlias = tuple[tuple[StructureId, int], ...]


class Element(Protocol):
    def _apply(self, cursor: Any) -> None:
        """Have this element's whole effect on a traversal, by writing to the walker's cursor."""


class Primitive(Protocol):
    def _shape(self, state: State) -> Shape:
        """The geometry, in modeling coordinates."""

    def _variant(self, state: State) -> Hashable:
        """Whatever `_shape` reads from the state."""


class Instances(Protocol):
    """An element that makes one execution for each of its matrices."""

    @property
    def matrices(self) -> Array: ...
    @property
    def colors(self) -> Array | None: ...
    @property
    def structure(self) -> StructureId | tuple[StructureId, ...]: ...

    def _structures(self) -> Sequence[StructureId]:
        """What each instance executes."""

    def _prepare(self, cursor: Any, number: int) -> StructureId:
        """Have the effect of what comes before one instance's execute in the long form, and name its structure."""


class Structures(Protocol):
    def __contains__(self, structure: object, /) -> bool: ...

    def __getitem__(self, structure: StructureId, /) -> Sequence[Element]:
        """A structure's elements. Raises a `PhigsError` if there is no such structure."""

    def _elements(self, structure: StructureId, /) -> list[Any]:
        """The same, as the store's own list, which must not be changed."""

    def _children(self, structure: StructureId, /) -> Mapping[StructureId, int]:
        """How many times it executes each of the structures that it does."""

    def _parents(self, structure: StructureId, /) -> Collection[StructureId]:
        """The structures that execute it."""
