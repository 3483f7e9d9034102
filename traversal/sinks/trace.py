"""The tracing sink: every element that a traversal meets, with the state that it leaves."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, Self

from raster.errors import InvalidValueError
from traversal.geometry.transforms import product
from traversal.names import Name
from traversal.paths import Link, instance_of, instances_of, path_of
from traversal.protocols import Instances, Path, Structures
from traversal.state import State, updated
from traversal.values.arrays import Matrix, frozen
from traversal.values.color import ResolvedColor
from traversal.values.fields import StructureId
from traversal.values.frozen_table import Table
from traversal.walker import Cursor, walk

_TRANSFORMS = ("transform", "local_transform", "global_transform")


class _Tracer(Cursor):
    """A cursor that knows its path, and which element set each attribute."""

    __slots__ = ("depth", "global_origin", "local_origin", "origin", "origins", "place", "skipped")

    def __init__(self, structure: StructureId, state: State, parent: Self | None = None) -> None:
        Cursor.__init__(self, structure, state, parent)
        self.place: tuple[Link | None, StructureId, int | None]
        self.origins: dict[Hashable, Link]  # shared with visits and children, so it is replaced and never changed
        self.origin: Link | None  # of the composite transform
        self.depth: int
        if parent is None:
            self.place, self.depth, self.origins, self.origin = (None, structure, None), 0, {}, None
        else:
            self.place, self.depth = ((parent.place, parent.position), structure, None), parent.depth + 1
            self.origins, self.origin = parent.origins, parent.origin
        self.global_origin = self.origin
        self.local_origin: Link | None = None
        self.skipped = 0  # how many of the current element's instances to leave out

    def set(self, **attributes: Any) -> None:
        self.state = updated(self.state, attributes)
        self.origins = self.origins | dict.fromkeys(attributes, (self.place, self.position))

    def set_color(self, attribute: str, color: ResolvedColor) -> None:
        self.state = updated(self.state, {attribute: color})
        self.origins = {**self.origins, attribute: (self.place, self.position)}

    def define(self, table: str, key: Hashable, entry: object) -> None:
        super().define(table, key, entry)
        self.origins = self.origins | dict.fromkeys((table, (table, key)), (self.place, self.position))

    def change_names(self, names: Iterable[Name], adding: bool) -> None:
        super().change_names(names, adding)
        self.origins = {**self.origins, "names": (self.place, self.position)}

    def set_local(self, matrix: Matrix, compose: str = "replace") -> None:
        Cursor.set_local(self, matrix, compose)
        self.origin = self.local_origin = self.place, self.position

    def set_global(self, matrix: Matrix) -> None:
        super().set_global(matrix)
        self.origin = self.global_origin = self.place, self.position

    def executions(self, instances: Instances) -> Iterator[Self]:
        first, self.skipped = self.skipped, 0
        for number in range(first, len(instances.matrices)):
            child = self.execution(instances, number)
            child.place = (*child.place[:2], number)
            yield child


class Visit:
    """One element as a traversal meets it. `phigs.trace` makes them, and they stay valid as it goes on."""

    __slots__ = (
        "_depth",
        "_global",
        "_link",
        "_local",
        "_names",
        "_origins",
        "_primitive",
        "_state",
        "_transform_origins",
        "element",
    )

    def __init__(self, cursor: _Tracer, element: Any) -> None:
        self.element = element
        self._state = cursor.state
        self._names = cursor.names
        self._primitive = cursor.primitive
        self._link = cursor.place, cursor.position
        self._depth = cursor.depth
        self._origins = cursor.origins
        self._transform_origins = cursor.origin, cursor.local_origin, cursor.global_origin
        self._global = cursor.global_
        self._local = cursor.local

    @property
    def state(self) -> State:
        """Every attribute, as the element left it."""
        if (names := self._names.members()) is not self._state.names:
            self._state = updated(self._state, {"names": names})
        return self._state

    @property
    def path(self) -> Path:
        """(structure, position) pairs from the root down to this element. Positions count from 1."""
        return path_of(self._link)

    @property
    def structure(self) -> StructureId:
        """The structure that holds the element."""
        return self._link[0][1]

    @property
    def position(self) -> int:
        """The element's position in its structure, from 1."""
        return self._link[1]

    @property
    def depth(self) -> int:
        """How many executions lie between the root and the element: 0 in the root itself."""
        return self._depth

    @property
    def instances(self) -> tuple[int, ...]:
        """Which instance, from 0, the path takes at each `ExecuteInstances`, outermost first."""
        return instances_of(self.path)

    @property
    def instance(self) -> int | None:
        """The last of `instances`, or None if the path passes through no `ExecuteInstances`."""
        return (None, *self.instances)[-1]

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
        if key is not None and not isinstance(getattr(self._state, attribute, None), Table):
            raise InvalidValueError(f"{attribute} is not a table, so it has no entry {key!r}")
        if attribute in _TRANSFORMS:
            return path_of(self._transform_origins[_TRANSFORMS.index(attribute)]) or None
        return path_of(self._origins.get(attribute if key is None else (attribute, key))) or None

    def __repr__(self) -> str:
        instances = f", instances={self.instances}" if self.instances else ""
        return f"Visit({self.path}, {self.element!r}{instances})"


def visits(
    structures: Structures, root: StructureId, start: State, after: Path = (), only: type | tuple[type, ...] = object
) -> Iterator[Visit]:
    """The visits to elements of the types `only`, in order.

    With `after`, they are those that follow that element, whatever it executes being first.
    """
    arrived = not after

    def on_the_way(cursor: _Tracer) -> Iterator[Any]:
        nonlocal arrived
        contents, step = structures._elements(cursor.structure)[:], after[cursor.depth]
        yield from contents[: max(step[1] - 1, 0)]
        cursor.skipped = instance_of(step) or 0
        yield from contents[step[1] - 1 : step[1]]
        arrived = True
        yield from contents[step[1] :]

    def elements(cursor: _Tracer) -> Iterator[Any]:
        return iter(structures._elements(cursor.structure)[:]) if arrived else on_the_way(cursor)

    for cursor, element in walk(_Tracer(root, start), elements):
        if arrived:
            if isinstance(element, only):
                yield Visit(cursor, element)
        elif cursor.position < after[cursor.depth][1]:
            cursor.callee = cursor.instances = None  # what it executes is not on the way
        elif cursor.depth == len(after) - 1:
            arrived = True
