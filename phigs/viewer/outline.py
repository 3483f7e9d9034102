"""A store as a tree of elements, with every visit numbered by counting over the graph instead of walking it."""

import bisect
import hashlib
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import Any, NamedTuple, TypeAlias

import phigs
from phigs import elements as el
from traversal.paths import instance_of

Name: TypeAlias = int | str
Path: TypeAlias = tuple[Any, ...]  # of (structure, position), or through instances (structure, position, instance)
Route: TypeAlias = tuple[int, ...]  # a position in each level of the tree, from the top

TOP = None  # stands for a structure above all others, which executes each root
COUNTLESS = 2**53  # counts stop here, where JavaScript's numbers stop being exact


class Place(NamedTuple):
    """Where an element is. As a level of the tree, it is the instances of the `ExecuteInstances` there."""

    structure: Name
    position: int


Level: TypeAlias = Name | Place | None  # only a structure's rows are visits


def callee(element: el.Element) -> Name | None:
    return element.structure if isinstance(element, el.ExecuteStructure) else None


def below(level: Level, position: int, element: el.Element) -> Name | Place | None:
    """The level that a row opens, if any."""
    if isinstance(element, el.ExecuteInstances) and isinstance(level, Name):
        return Place(level, position)
    return callee(element)


def acting(element: el.Element) -> el.Element:
    """What a traversal meets: a degenerate element, which a Fortran program may store, has a substitute."""
    return getattr(element, "substitute", None) or element


def key(level: Level) -> str:
    """What the page calls a level: short, the same after a reload, and different for 1 and "1"."""
    if isinstance(level, Place):
        return f"{key(level.structure)}@{level.position}"
    return "top" if level is TOP else hashlib.blake2b(ascii(level).encode(), digest_size=10).hexdigest()


def spelled_out(path: Path) -> Path:
    """With the instances of a visit's or a pick's path as third numbers, so that they count when it is compared."""
    return tuple(step if (instance := instance_of(step)) is None else (*step, instance) for step in path)


class _Executions(Sequence[el.Element]):
    """The rows of a level that is not a structure, made as they are asked for."""

    def __init__(self, structures: Sequence[Name]) -> None:
        self.structures = structures

    def __len__(self) -> int:
        return len(self.structures)

    def __getitem__(self, index: Any) -> Any:
        return el.ExecuteStructure(self.structures[index])


class Outline:
    """The roots are the posted structures, in drawing order, and then those that nothing executes.

    Everything is counted when it is first needed, and kept until `follow` says that it no longer holds.
    """

    def __init__(self, store: phigs.Store, posted: Sequence[Name]) -> None:
        self.store, self._posted = store, tuple(posted)
        self._sizes: dict[Name, int] = {}
        self._starts: dict[Level, Sequence[int]] = {}
        self._instances: dict[Place, Sequence[Name]] = {}

    def follow(self, reshaped: Iterable[Name], posted: Sequence[Name]) -> None:
        """The store has been edited, and these structures have come, gone, or changed their lengths or executes."""
        waiting = list(reshaped)
        if not waiting and tuple(posted) == self._posted:
            return
        for name in waiting if "by_key" in vars(self) else ():
            self.by_key[key(name)] = name
            if name not in self.store:
                del self.by_key[key(name)]
        while waiting:
            if self._sizes.pop(name := waiting.pop(), None) is not None and name in self.store:
                waiting += self.store.graph.predecessors(name)
        self._posted, self._instances = tuple(posted), {}
        self._starts = {level: starts for level, starts in self._starts.items() if level in self._sizes}
        for outdated in ("_roots", "_callers"):
            vars(self).pop(outdated, None)

    @property
    def posted(self) -> int:
        """How many of the roots are."""
        return len(self._posted)

    @property
    def visits(self) -> int | None:
        """How many elements a traversal of all that is posted meets, or None if they are countless."""
        total = self._before(TOP)[-1]
        return total if total < COUNTLESS else None

    @cached_property
    def by_key(self) -> dict[str, Name]:
        return {key(structure): structure for structure in self.store}

    def elements(self, level: Level) -> Sequence[el.Element]:
        return self.store[level] if isinstance(level, Name) else _Executions(self._executed(level))

    def size(self, level: Name | Place | None) -> int:
        """The visits in one execution of a structure, or in all the instances of an element. None has none."""
        if not isinstance(level, Name):
            return 0 if level is None else self._before(level)[-1]
        graph, sizes, waiting = self.store.graph, self._sizes, [level]
        while level not in sizes:
            edges = dict(graph[waiting[-1]].items())
            if unknown := [child for child in edges if child not in sizes]:
                waiting += unknown
            else:
                inside = sum(edge["count"] * sizes[child] for child, edge in edges.items())
                structure = waiting.pop()
                sizes[structure] = min(len(self.store[structure]) + inside, COUNTLESS)
        return sizes[level]

    def along(self, route: Route) -> Iterator[tuple[Level, int, el.Element]]:
        """The level, position and element of each row on a route, for as far as there are such rows."""
        level: Level = TOP
        for position in route:
            elements = self.elements(level)
            if not 1 <= position <= len(elements):
                return
            yield level, position, (element := elements[position - 1])
            if (level := below(level, position, element)) is None:
                return

    def root(self, route: Route) -> Name:
        return self._roots[route[0] - 1]

    def path(self, route: Route) -> Path:
        """Empty for a root itself. For an instance itself, the last step has three numbers."""
        steps: list[tuple[Any, ...]] = []
        for level, position, _ in self.along(route):
            if isinstance(level, Place):
                steps[-1] = (*level, position - 1)
            elif level is not TOP:
                steps.append((level, position))
        return tuple(steps)

    def route(self, path: Path) -> Route:
        return self._roots.index(path[0][0]) + 1, *positions(path)

    def rank(self, path: Path) -> int:
        """How many visits come before this one in the traversal of its root."""
        total = -1
        for structure, position, *instance in spelled_out(path):
            total += self._before(structure)[position - 1] + 1
            total += self._before(Place(structure, position))[instance[0]] if instance else 0
        return total

    def path_at(self, root: Name, rank: int) -> Path:
        return self.path((self._roots.index(root) + 1, *self._descend(root, rank)))

    def index(self, route: Route) -> int | None:
        """The number of a visit among all that are drawn, from 0. A root or an instance has that of its first."""
        if route[0] > self.posted or self.visits is None:
            return None
        rows = list(self.along(route))
        before = sum(self._before(level)[position - 1] for level, position, _ in rows)
        return before + sum(isinstance(level, Name) for level, _, _ in rows[:-1])

    def route_at(self, index: int) -> Route:
        return tuple(self._descend(TOP, index))

    def after(self, route: Route) -> int | None:
        """The index of the first visit that is neither this one nor inside what it executes."""
        index, (*_, row) = self.index(route), self.along(route)
        return None if index is None else index + isinstance(row[0], Name) + self.size(below(*row))

    def route_to(self, level: Level, position: int) -> Route:
        """A shortest route to a row, from a posted root if there is one."""
        found = [position]
        while level is not TOP:
            level, position = self._callers[level]
            found.append(position)
        return tuple(reversed(found))

    def _descend(self, level: Level, rank: int) -> Iterator[int]:
        while rank >= 0:
            before = self._before(level)
            yield (position := bisect.bisect_right(before, rank))
            rank -= before[position - 1] + isinstance(level, Name)
            level = below(level, position, self.elements(level)[position - 1])

    def _before(self, level: Level) -> Sequence[int]:
        """For each row, the visits that precede it in its level; and last, their total."""
        if level not in self._starts:
            if isinstance(level, Name):
                self.size(level)  # `follow` goes by that
                rows = enumerate(self.store[level], 1)
                sizes: Iterable[int] = (1 + self.size(below(level, position, element)) for position, element in rows)
            else:
                structures = self._posted if level is TOP else self._executed(level)
                sizes = map({name: self.size(name) for name in set(structures)}.__getitem__, structures)
            self._starts[level] = [0, *accumulate(sizes)]
        return self._starts[level]

    def _executed(self, level: Place | None) -> Sequence[Name]:
        if level is None:
            return self._roots
        if level not in self._instances:
            element: Any = self.store[level.structure][level.position - 1]
            self._instances[level] = element._structures()
        return self._instances[level]

    @cached_property
    def _roots(self) -> list[Name]:
        return list(dict.fromkeys([*self._posted, *self.store.roots]))

    @cached_property
    def _callers(self) -> dict[Level, tuple[Level, int]]:
        callers: dict[Level, tuple[Level, int]] = {root: (TOP, place) for place, root in enumerate(self._roots, 1)}
        for root in self._roots:
            waiting: deque[Name | Place] = deque([root])
            while waiting:
                level = waiting.popleft()
                for position, child in enumerate(self._opened(level), 1):
                    if child is not None and child not in callers:
                        callers[child] = level, position
                        waiting.append(child)
        return callers

    def _opened(self, level: Name | Place) -> Iterable[Name | Place | None]:
        if isinstance(level, Place):
            return self._executed(level)
        return (below(level, position, element) for position, element in enumerate(self.store[level], 1))


def positions(path: Path) -> Iterator[int]:
    """Of a path's rows in the tree, below its root."""
    for _, position, *instance in spelled_out(path):
        yield from (position, *(number + 1 for number in instance))
