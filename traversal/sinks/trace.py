"""The tracing sink: every element that a traversal meets, with the state that it leaves."""

from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple, Self

from raster.errors import InvalidValueError
from traversal.geometry.transforms import product
from traversal.protocols import Path, Structures
from traversal.state import State
from traversal.values.arrays import Matrix, frozen
from traversal.values.fields import StructureId
from traversal.values.frozen_table import Table
from traversal.walker import Cursor, walk

_TRANSFORMS = ("transform", "local_transform", "global_transform")


class _Step(NamedTuple):
    """A path as a linked list, so that a visit costs the same at any depth."""

    above: "_Step | None"
    structure: StructureId
    position: int
    depth: int

    def path(self) -> Path:
        steps = []
        step: _Step | None = self
        while step is not None:
            steps.append((step.structure, step.position))
            step = step.above
        return tuple(reversed(steps))


class _Tracer(Cursor):
    """A cursor that remembers which element set each attribute."""

    __slots__ = ("above", "origins")

    def __init__(self, structure: StructureId, state: State, parent: Self | None = None) -> None:
        super().__init__(structure, state, parent)
        self.above: _Step | None = None if parent is None else parent.step()
        self.origins: dict[Hashable, _Step | None] = {}
        if parent is not None:
            self.origins = parent.origins | {
                "local_transform": None,
                "global_transform": parent.origins.get("transform"),
            }

    def step(self) -> _Step:
        return _Step(self.above, self.structure, self.position, self.above.depth + 1 if self.above else 0)

    def _note(self, *keys: Hashable) -> None:
        self.origins = self.origins | dict.fromkeys(keys, self.step())

    def set(self, **attributes: Any) -> None:
        super().set(**attributes)
        self._note(*attributes)

    def define(self, table: str, key: Hashable, entry: object) -> None:
        super().define(table, key, entry)
        self._note(table, (table, key))

    def set_local(self, matrix: Matrix) -> None:
        super().set_local(matrix)
        self._note("transform", "local_transform")

    def set_global(self, matrix: Matrix) -> None:
        super().set_global(matrix)
        self._note("transform", "global_transform")


class Visit:
    """One element as a traversal meets it. `state` is as the element left it."""

    __slots__ = ("_global", "_local", "_origins", "_primitive", "_step", "element", "state")

    def __init__(self, cursor: _Tracer, element: Any) -> None:
        self.element = element
        self.state = cursor.state
        self._primitive = cursor.primitive
        self._step, self._origins = cursor.step(), cursor.origins
        self._global, self._local = cursor.global_, cursor.local

    @property
    def path(self) -> Path:
        """(structure, position) pairs from the root down to this element. Positions count from 1."""
        return self._step.path()

    @property
    def structure(self) -> StructureId:
        """The structure that holds the element."""
        return self._step.structure

    @property
    def position(self) -> int:
        """The element's position in its structure, from 1."""
        return self._step.position

    @property
    def depth(self) -> int:
        """How many executions lie between the root and the element: 0 in the root itself."""
        return self._step.depth

    @property
    def transform(self) -> Matrix:
        """The composite modeling matrix, from the element's coordinates to the world's."""
        return frozen(product(self._global, self._local))

    def origin(self, attribute: str, key: Hashable = None) -> Path | None:
        """The path of the element that last set an attribute, or None if it is still as it began.

        `attribute` is a field of the state, or "transform", "local_transform" or "global_transform". For a
        table, `key` picks an entry: `origin("lights", 1)`. Raises `InvalidValueError` for any other name.
        """
        if attribute not in State._fields and attribute not in _TRANSFORMS:
            raise InvalidValueError(f"the state has no attribute {attribute!r}")
        if key is not None and not isinstance(getattr(self.state, attribute, None), Table):
            raise InvalidValueError(f"{attribute} is not a table, so it has no entry {key!r}")
        step = self._origins.get(attribute if key is None else (attribute, key))
        return None if step is None else step.path()

    def __repr__(self) -> str:
        return f"Visit({self.path}, {self.element!r})"


def visits(structures: Structures, root: StructureId, start: State, after: Path = ()) -> Iterator[Visit]:
    """Every visit in order; with `after`, those that follow that element, whatever it executes being first."""
    ahead = [position for _, position in reversed(after)]
    arrived = not after

    def elements(cursor: _Tracer) -> Iterator[Any]:
        nonlocal arrived
        contents = tuple(structures[cursor.structure])
        if arrived:
            yield from contents
        elif cursor.parent is None or cursor.parent.position == after[cursor.step().depth - 1][1]:
            stop = ahead.pop()
            yield from contents[:stop]
            arrived = True
            yield from contents[stop:]

    for cursor, element in walk(_Tracer(root, start), elements):
        if arrived:
            yield Visit(cursor, element)
        elif not ahead and cursor.position == after[-1][1]:
            arrived = True
