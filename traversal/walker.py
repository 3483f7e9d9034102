"""The one walker. Tracing, drawing, bounds and search are all sinks of it."""

from collections.abc import Callable, Hashable, Iterator
from typing import Any, Self, TypeVar

from raster.errors import InvalidValueError
from traversal.geometry.transforms import IDENTITY, product
from traversal.protocols import Element, Path, Primitive, Structures
from traversal.state import State, updated
from traversal.values.arrays import Matrix
from traversal.values.fields import StructureId, any_pair, checked, identifier, integer, tuple_of


class Cursor:
    """Where a traversal stands in one execution of a structure. Elements take effect by writing to it.

    Each execution has a cursor of its own, which is why nothing leaks back to the parent.
    """

    __slots__ = (
        "absolute",
        "callee",
        "global_",
        "local",
        "parent",
        "placed",
        "position",
        "primitive",
        "state",
        "structure",
    )

    def __init__(self, structure: StructureId, state: State, parent: Self | None = None) -> None:
        self.structure = structure
        self.position = 0
        self.parent = parent
        self.state = state
        self.global_: Matrix = IDENTITY if parent is None else parent.transform
        self.local = IDENTITY
        self.absolute = False  # the global transform was set here, so the parent's no longer matters
        self.placed = False  # the state has come to depend on the parent's transform
        self.callee: StructureId | None = None  # what the current element executes
        self.primitive: Primitive | None = None  # what the current element draws

    @property
    def transform(self) -> Matrix:
        """The composite modeling matrix."""
        return product(self.global_, self.local)

    @property
    def root(self) -> StructureId:
        """The structure that the traversal began in."""
        cursor = self
        while cursor.parent is not None:
            cursor = cursor.parent
        return cursor.structure

    def set(self, **attributes: Any) -> None:
        """Change attributes for the rest of this structure and what it executes."""
        self.state = updated(self.state, attributes)

    def define(self, table: str, key: Hashable, entry: object) -> None:
        """Change a table entry, with the same scope as `set`."""
        self.state = updated(self.state, {table: getattr(self.state, table) | {key: entry}})

    def set_local(self, matrix: Matrix) -> None:
        self.local = matrix

    def set_global(self, matrix: Matrix) -> None:
        self.global_ = matrix
        self.absolute = True

    def placement(self) -> Matrix:
        """The composite matrix, for an element that builds it into the state."""
        self.placed = self.placed or not self.absolute
        return self.transform


AnyCursor = TypeVar("AnyCursor", bound=Cursor)


def walk(root: AnyCursor, sink: Callable[[AnyCursor], Iterator[Element]]) -> Iterator[tuple[AnyCursor, Element]]:
    """Traverse a network, yielding each element just after it has taken effect.

    `sink(cursor)` gives the elements of each structure that is entered. A sink that is a generator is
    resumed once its element, and all that the element executes, is done; it can look at the result then,
    or skip elements whose result it already knows.
    """
    stack = [(root, sink(root))]
    while stack:
        cursor, elements = stack[-1]
        for element in elements:
            cursor.position += 1
            cursor.callee = cursor.primitive = None
            element._apply(cursor)
            yield cursor, element
            if cursor.callee is not None:
                child = type(cursor)(cursor.callee, cursor.state, cursor)
                stack.append((child, sink(child)))
                break
        else:
            stack.pop()


def checked_path(structures: Structures, path: object, first: int = 1) -> Path:
    """A path that a traversal really takes, whose last position is at least `first`."""
    pairs = checked("a path", tuple_of(any_pair), path)
    steps = tuple((checked("a structure", identifier, name), checked("a position", integer, at)) for name, at in pairs)
    if not steps:
        raise InvalidValueError("a path needs at least one (structure, position) pair", 203)
    for (structure, position), following in zip(steps, (*steps[1:], None), strict=True):
        elements = structures[structure] if structure in structures.graph else None
        if elements is None or not (1 if following else first) <= position <= len(elements):
            raise InvalidValueError(f"the path names element {position} of {structure!r}, and there is none", 203)
        if following:
            cursor = Cursor(structure, State())
            elements[position - 1]._apply(cursor)
            if cursor.callee != following[0]:
                raise InvalidValueError(f"element {position} of {structure!r} does not execute {following[0]!r}", 203)
    return steps
