"""Finds the elements behind numbered draws, by reading the recording again as far as need be."""

from collections import deque
from collections.abc import Hashable, Iterator, Sequence
from typing import Any, NamedTuple, Self

import numpy as np

from traversal.drawing.fragments import Drawn, Fragment, Instanced, Segment, draws_of, own_visits
from traversal.geometry.transforms import IDENTITY
from traversal.names import NameSet
from traversal.paths import Link, instance_of
from traversal.protocols import Path
from traversal.state import State
from traversal.values.arrays import Array, Matrix
from traversal.values.fields import StructureId
from traversal.walker import Cursor


class Place(NamedTuple):
    """One execution of a primitive."""

    link: Link
    element: Any
    pick_identifier: int | str
    names: NameSet


class Origin(NamedTuple):
    """Where a draw came from."""

    drawn: Drawn
    layer: int
    places: list[Place]  # of each of the batch's primitives

    @property
    def first_facet(self) -> int:
        """The number that the rasterizer gives to the first of its facets."""
        return self.drawn.drawables[self.layer].first_facets[self.drawn.batch.number]


class _Reader(Cursor):
    """Keeps what a recording leaves out and a pick reports: the path, the names and the pick identifier."""

    __slots__ = ("pick_identifier", "place")

    def __init__(self, structure: StructureId, state: State, parent: Self | None = None, instance: int | None = None):
        self.structure, self.state, self.parent, self.position = structure, state, parent, 0
        self.names = NameSet(state.names) if parent is None else parent.names
        self.pick_identifier: int | str = state.pick_identifier if parent is None else parent.pick_identifier
        self.place: tuple[Link | None, StructureId, int | None] = (
            None if parent is None else (parent.place, parent.position),
            structure,
            instance,
        )

    def set(self, **attributes: Any) -> None:
        self.pick_identifier = attributes.get("pick_identifier", self.pick_identifier)

    def define(self, table: str, key: Hashable, entry: object) -> None:
        pass

    def set_local(self, matrix: Matrix, compose: str = "replace") -> None:
        pass

    def placement(self) -> Matrix:
        return IDENTITY


_Call = tuple[Fragment, _Reader, int]  # and the number of its first draw


class Locator:
    """Draws are numbered in traversal order, with every call expanded."""

    def __init__(self, roots: Sequence[Fragment], start: State) -> None:
        self._roots, self._start = roots, start
        self._instance_starts: dict[int, Array] = {}

    def origins(self, draws: Sequence[int]) -> list[Origin]:
        """Of distinct draws, given in order."""
        wanted, found = deque(draws), list[Origin]()
        stack = [self._root_calls()]
        while stack:
            if (call := next(stack[-1], None)) is None:
                stack.pop()
            elif wanted and wanted[0] < call[2] + call[0].commands.draws:
                stack.append(self._read(*call, wanted, found))
        return found

    def _root_calls(self) -> Iterator[_Call]:
        first = 0
        for root in self._roots:
            yield root, _Reader(root.structure, self._start), first
            first += root.commands.draws

    def _read(
        self, fragment: Fragment, reader: _Reader, first: int, wanted: deque[int], found: list[Origin]
    ) -> Iterator[_Call]:
        """Find the wanted draws that a fragment makes itself, and yield the calls that may hold others."""
        end = first + fragment.commands.draws
        for segment in fragment.segments:
            if not wanted or wanted[0] >= end:
                return
            if wanted[0] < first + segment.commands.draws:
                yield from self._read_segment(segment, reader, first, wanted, found)
            else:
                for element in segment.elements if segment.naming else ():
                    element._apply(reader)
                reader.position += len(segment.elements)
            first += segment.commands.draws

    def _read_segment(
        self, segment: Segment, reader: _Reader, first: int, wanted: deque[int], found: list[Origin]
    ) -> Iterator[_Call]:
        here, places, lacking = reader, list[Place](), 0
        for element, source in zip(segment.visited, segment.sources, strict=True):
            if element is None:
                here = reader
                continue
            here.position += 1
            here.primitive = None
            element._apply(here)
            if source is not None:
                end = first + draws_of(source)
                if type(source) is int:
                    here = _Reader(here.callee, here.state, here)  # type: ignore[arg-type]
                elif not wanted or wanted[0] >= end:
                    pass
                elif type(source) is Drawn:
                    places, lacking = [], len(source.batch.primitives)
                    while wanted and wanted[0] < end:
                        found.append(Origin(source, wanted.popleft() - first, places))
                elif type(source) is Fragment:
                    yield source, _Reader(source.structure, here.state, here), first
                elif type(source) is Instanced:
                    while wanted and wanted[0] < end:
                        number, callee, offset = self._instance_at(source, wanted[0] - first)
                        yield callee, _Reader(callee.structure, here.state, here, number), first + offset
                first = end
            if lacking and here.primitive is not None:
                places.append(Place((here.place, here.position), here.primitive, here.pick_identifier, here.names))
                lacking -= 1

    def _instance_at(self, source: Instanced, draw: int) -> tuple[int, Fragment, int]:
        if source.which is None:
            return self._instance(source, draw // source.fragments[0].commands.draws)
        return self._instance(source, int(self._starts(source).searchsorted(draw, "right")) - 1)

    def _instance(self, source: Instanced, number: int) -> tuple[int, Fragment, int]:
        """Its number, its fragment, and how many draws come before it."""
        if source.which is None:
            return number, source.fragments[0], number * source.fragments[0].commands.draws
        return number, source.fragments[source.which[number]], int(self._starts(source)[number])

    def _starts(self, source: Instanced) -> Array:
        if id(source) not in self._instance_starts:
            draws = np.array([fragment.commands.draws for fragment in source.fragments])[source.which]
            self._instance_starts[id(source)] = draws.cumsum() - draws
        return self._instance_starts[id(source)]

    def span(self, root: StructureId, path: Path) -> tuple[range, int | None]:
        """The draws of a network, or of the element at the end of a path in it.

        If those also draw other primitives, the second result is this one's number in their batch.
        """
        fragment, _, first = next((call for call in self._root_calls() if call[0].structure == root), (None, None, 0))
        steps = list(reversed(path))
        while fragment is not None and steps:
            step = steps.pop()
            position = step[1]
            for segment in fragment.segments:
                if position <= len(segment.elements):
                    break
                position, first = position - len(segment.elements), first + segment.commands.draws
            else:
                return range(0), None
            visit = list(own_visits(segment))[position - 1]
            if type(segment.sources[visit]) is int and steps:
                step = steps.pop()
                visit += step[1]
            first += sum(map(draws_of, segment.sources[:visit]))
            source, instance = segment.sources[visit], instance_of(step)
            if type(source) is Instanced and instance is not None:
                _, source, offset = self._instance(source, instance)
                first += offset
            if type(source) is not Fragment:
                return _own_span(segment, visit, first)
            fragment = source
        return range(first, first + (fragment.commands.draws if fragment else 0)), None


def _own_span(segment: Segment, visit: int, first: int) -> tuple[range, int | None]:
    source = segment.sources[visit]
    if type(source) is int:
        return range(first, first + sum(map(draws_of, segment.sources[visit : visit + source + 1]))), None
    for earlier in range(visit, -1, -1):  # a merged primitive has no source of its own
        if type(drawn := segment.sources[earlier]) is Drawn:
            if visit - earlier not in drawn.members:
                break
            first -= len(drawn.slots) * (earlier < visit)
            member = drawn.members.index(visit - earlier) if len(drawn.members) > 1 else None
            return range(first, first + len(drawn.slots)), member
    return range(first, first + draws_of(source)), None
