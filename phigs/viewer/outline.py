"""A store as a tree of elements, with every visit numbered by counting over the graph instead of walking it."""

import bisect
import hashlib
from collections import deque
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import accumulate
from typing import TypeAlias

import networkx as nx

import phigs
from phigs import elements as el

Name: TypeAlias = int | str
Path: TypeAlias = tuple[tuple[Name, int], ...]
Route: TypeAlias = tuple[int, ...]  # a root's place in the tree, then the positions of a path from that root

TOP = None  # stands for a structure above all others, which executes each root
COUNTLESS = 2**53  # counts stop here, where JavaScript's numbers stop being exact


def callee(element: el.Element) -> Name | None:
    return element.structure if isinstance(element, el.ExecuteStructure) else None


def acting(element: el.Element) -> el.Element:
    """What a traversal meets: a degenerate element, which a Fortran program may store, has a substitute."""
    return getattr(element, "substitute", None) or element


def key(structure: Name | None) -> str:
    """What the page calls a structure: short, the same after a reload, and different for 1 and "1"."""
    return "top" if structure is TOP else hashlib.blake2b(ascii(structure).encode(), digest_size=10).hexdigest()


class Outline:
    """The roots are the posted structures, in drawing order, and then those that nothing executes."""

    def __init__(self, store: phigs.Store, posted: Sequence[Name]) -> None:
        self.store, self.posted = store, len(posted)
        self._roots = {root: place for place, root in enumerate(dict.fromkeys([*posted, *store.roots]), 1)}
        self._top = tuple(map(el.ExecuteStructure, self._roots))
        self._sizes: dict[Name | None, int] = {None: 0}
        graph = store.graph
        for structure in nx.dfs_postorder_nodes(graph):
            below = sum(edge["count"] * self._sizes[child] for child, edge in graph[structure].items())
            self._sizes[structure] = min(len(store[structure]) + below, COUNTLESS)
        self._starts: dict[Name | None, Sequence[int]] = {TOP: [0, *accumulate(map(self._sizes.__getitem__, posted))]}

    @property
    def visits(self) -> int | None:
        """How many elements a traversal of all that is posted meets, or None if they are countless."""
        total = self._starts[TOP][-1]
        return total if total < COUNTLESS else None

    @cached_property
    def by_key(self) -> dict[str, Name]:
        return {key(structure): structure for structure in self.store}

    def elements(self, structure: Name | None) -> Sequence[el.Element]:
        return self._top if structure is TOP else self.store[structure]

    def size(self, structure: Name | None) -> int:
        """The visits in one execution of a structure."""
        return self._sizes[structure]

    def follow(self, route: Route) -> Iterator[tuple[Name | None, el.Element]]:
        """Each element on a route with the structure that holds it, for as far as there are such elements."""
        structure: Name | None = TOP
        for position in route:
            elements = self.elements(structure)
            if not 1 <= position <= len(elements):
                return
            yield structure, elements[position - 1]
            if (structure := callee(elements[position - 1])) is None:
                return

    def root(self, route: Route) -> Name:
        return self._top[route[0] - 1].structure

    def path(self, route: Route) -> Path:
        """Empty for a root itself."""
        steps = zip(self.follow(route), route, strict=True)
        return tuple((structure, position) for (structure, _), position in steps if structure is not TOP)

    def route(self, path: Path) -> Route:
        return self._roots[path[0][0]], *(position for _, position in path)

    def rank(self, path: Path) -> int:
        """How many visits come before this one in the traversal of its root."""
        return sum(self._before(structure)[position - 1] + 1 for structure, position in path) - 1

    def path_at(self, root: Name, rank: int) -> Path:
        steps: list[tuple[Name, int]] = []
        structure: Name | None = root
        while structure is not None and rank >= 0:
            before = self._before(structure)
            position = bisect.bisect_right(before, rank)
            steps.append((structure, position))
            structure, rank = callee(self.store[structure][position - 1]), rank - before[position - 1] - 1
        return tuple(steps)

    def index(self, route: Route) -> int | None:
        """The number of a visit among all that are drawn, from 0. A root has that of its first element."""
        if route[0] > self.posted or self.visits is None:
            return None
        return self._starts[TOP][route[0] - 1] + max(self.rank(self.path(route)), 0)

    def route_at(self, index: int) -> Route:
        place = bisect.bisect_right(self._starts[TOP], index)
        return self.route(self.path_at(self.root((place,)), index - self._starts[TOP][place - 1]))

    def after(self, route: Route) -> int | None:
        """The index of the first visit that is neither this one nor inside what it executes."""
        index = self.index(route)
        *_, (holder, element) = self.follow(route)
        return None if index is None else index + (holder is not TOP) + self.size(callee(element))

    def route_to(self, structure: Name | None, position: int) -> Route:
        """A shortest route to an element, from a posted root if there is one."""
        positions = [position]
        while structure is not TOP:
            structure, position = self._callers[structure]
            positions.append(position)
        return tuple(reversed(positions))

    def _before(self, structure: Name) -> Sequence[int]:
        """For each element, the visits that precede it in one execution of its structure."""
        if structure not in self._starts:
            sizes = (1 + self._sizes[callee(element)] for element in self.store[structure])
            self._starts[structure] = [0, *accumulate(sizes)]
        return self._starts[structure]

    @cached_property
    def _callers(self) -> dict[Name, tuple[Name | None, int]]:
        callers: dict[Name, tuple[Name | None, int]] = {root: (TOP, place) for root, place in self._roots.items()}
        for root in self._roots:
            waiting = deque([root])
            while waiting:
                structure = waiting.popleft()
                for position, child in enumerate(map(callee, self.store[structure]), 1):
                    if child is not None and child not in callers:
                        callers[child] = structure, position
                        waiting.append(child)
        return callers
