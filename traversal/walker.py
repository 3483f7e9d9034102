"""The one walker. Tracing, drawing, bounds and search are all sinks of it."""

import copy
from collections.abc import Callable, Hashable, Iterable, Iterator
from typing import Any, Self, TypeVar

from traversal.geometry.transforms import IDENTITY, product
from traversal.names import Name, NameSet
from traversal.protocols import Element, Instances, Primitive
from traversal.state import State, updated
from traversal.values.arrays import Matrix
from traversal.values.color import ResolvedColor
from traversal.values.fields import StructureId


class Cursor:
    """Where a traversal stands in one execution of a structure. Elements take effect by writing to it.

    Each execution has a cursor of its own, which is why nothing leaks back to the parent. A sink that needs to
    know more than the result, such as which element set an attribute, overrides the methods that elements call.
    """

    __slots__ = (
        "callee",
        "global_",
        "instance",
        "instances",
        "local",
        "names",
        "parent",
        "position",
        "primitive",
        "state",
        "structure",
    )

    def __init__(self, structure: StructureId, state: State, parent: Self | None = None) -> None:
        self.structure = structure
        self.position = 0
        self.parent = parent
        self.state = state  # but for `state.names`, which stays as the traversal began
        self.names: NameSet = NameSet(state.names) if parent is None else parent.names
        self.global_: Matrix = IDENTITY if parent is None else parent.transform
        self.local = IDENTITY
        self.instance: int | None = None  # which of the parent's `instances` this execution is
        # What the current element draws or executes:
        self.primitive: Primitive | None = None
        self.callee: StructureId | None = None
        self.instances: Instances | None = None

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

    def set_color(self, attribute: str, color: ResolvedColor) -> None:
        self.set(**{attribute: color})

    def define(self, table: str, key: Hashable, entry: object) -> None:
        """Change a table entry, with the same scope as `set`."""
        self.state = updated(self.state, {table: getattr(self.state, table) | {key: entry}})

    def switch_lights(self, on: Iterable[int], off: Iterable[int]) -> None:
        self.set(lights_on=self.state.lights_on.union(on).difference(off))

    def change_names(self, names: Iterable[Name], adding: bool) -> None:
        self.names = NameSet(names, adding, self.names)

    def set_local(self, matrix: Matrix, compose: str = "replace") -> None:
        if compose != "replace":
            matrix = product(self.local, matrix) if compose == "pre" else product(matrix, self.local)
        self.local = matrix

    def set_global(self, matrix: Matrix) -> None:
        self.global_ = matrix

    def placement(self) -> Matrix:
        """The composite matrix, for an element that builds it into the state."""
        return self.transform

    def executions(self, instances: Instances) -> Iterator[Self]:
        """A cursor for each instance. A sink that can take many instances at once gives fewer."""
        return (self.execution(instances, number) for number in range(len(instances.matrices)))

    def execution(self, instances: Instances, number: int) -> Self:
        """The cursor of one instance. Its parent is a copy of this one, which has met the instance's long form."""
        caller = copy.copy(self)
        structure = instances._prepare(caller, number)
        child = type(self)(structure, caller.state, caller)
        child.instance = number
        return child


AnyCursor = TypeVar("AnyCursor", bound=Cursor)


def walk(root: AnyCursor, sink: Callable[[AnyCursor], Iterator[Element]]) -> Iterator[tuple[AnyCursor, Element]]:
    """Traverse a network, yielding each element just after it has taken effect.

    `sink(cursor)` gives the elements of each structure that is entered. A sink that is a generator is
    resumed once its element, and all that the element executes, is done; it can look at the result then,
    or skip elements whose result it already knows.
    """
    # Each level also holds the executions that follow it, when it is one of several instances.
    stack: list[tuple[AnyCursor, Iterator[Element], Iterator[AnyCursor] | None]] = [(root, sink(root), None)]
    while stack:
        cursor, elements, following = stack[-1]
        for element in elements:
            cursor.position += 1
            cursor.callee = cursor.primitive = cursor.instances = None
            element._apply(cursor)
            yield cursor, element
            if cursor.callee is not None:
                child = type(cursor)(cursor.callee, cursor.state, cursor)
                stack.append((child, sink(child), None))
                break
            if cursor.instances is not None:
                stack.append((cursor, iter(()), cursor.executions(cursor.instances)))
                break
        else:
            stack.pop()
            if following and (sibling := next(following, None)):
                stack.append((sibling, sink(sibling), following))
