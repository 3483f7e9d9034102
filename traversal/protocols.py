"""All that traversal knows of stores and elements."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, NamedTuple, Protocol, TypeAlias

from traversal.values.fields import StructureId

if TYPE_CHECKING:
    import networkx as nx

    from traversal.geometry.shape import Shape
    from traversal.state import State
    from traversal.walker import Cursor

Path: TypeAlias = tuple[tuple[StructureId, int], ...]


class Element(Protocol):
    def _apply(self, cursor: "Cursor") -> None:
        """Have this element's whole effect on a traversal."""


class Primitive(Protocol):
    def _shape(self, state: "State") -> "Shape":
        """The geometry, in modeling coordinates."""

    def _variant(self, state: "State") -> Hashable:
        """Whatever `_shape` reads from the state."""


class Structures(Protocol):
    @property
    def graph(self) -> "nx.DiGraph[StructureId]":
        """An edge's `count` is how many elements of one structure execute the other."""

    def __getitem__(self, structure: StructureId, /) -> Sequence[Element]:
        """A structure's elements. Raises a `PhigsError` if there is no such structure."""


class Change(NamedTuple):
    """How many elements at each end of an edited structure are as they were."""

    head: int
    tail: int
