"""What the walker produced for a structure, kept so that it need not be walked again."""

import bisect
import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from raster.group import Group
from traversal import walker
from traversal.drawing.batches import Batch
from traversal.geometry.transforms import IDENTITY, product
from traversal.protocols import Change, Element, Path
from traversal.state import State
from traversal.values.arrays import Matrix
from traversal.values.fields import StructureId

SEGMENT = 128  # the most elements that an edit of one makes the walker revisit in a structure


class Cursor(walker.Cursor):
    __slots__ = ("absolute", "placed")

    def __init__(self, structure: StructureId, state: State, parent: "Cursor | None" = None) -> None:
        super().__init__(structure, state, parent)
        self.absolute = self.placed = False

    def change_names(self, names: Iterable[int | str], adding: bool) -> None:
        self.set(names=self.state.names.union(names) if adding else self.state.names.difference(names))

    def set_global(self, matrix: Matrix) -> None:
        self.global_, self.absolute = matrix, True

    def placement(self) -> Matrix:
        self.placed = self.placed or not self.absolute
        return self.transform


class Checkpoint(NamedTuple):
    """All that an element can pass on to those after it."""

    state: State
    local: Matrix
    global_: Matrix | None  # None while it is the parent's

    @classmethod
    def of(cls, cursor: Cursor) -> "Checkpoint":
        return cls(cursor.state, cursor.local, cursor.global_ if cursor.absolute else None)

    def matches(self, other: "Checkpoint") -> bool:
        same_state = self.state is other.state or self.state == other.state
        return same_state and _same(self.local, other.local) and _same(self.global_, other.global_)

    def restore(self, cursor: Cursor) -> None:
        cursor.state, cursor.local = self.state, self.local
        if self.global_ is not None:
            cursor.set_global(self.global_)

    def relative(self) -> tuple[Matrix | None, bool]:
        """The transform as a group holds it, and whether it is absolute."""
        if self.global_ is not None:
            return product(self.global_, self.local), True
        return None if self.local is IDENTITY else self.local, False


def _same(a: Matrix | None, b: Matrix | None) -> bool:
    return a is b or (a is not None and b is not None and a.tobytes() == b.tobytes())


class Drawn(NamedTuple):
    """Where a draw came from. Offsets count elements from the start of the segment, the first being 1."""

    batch: Batch
    offsets: Sequence[int]  # of each of the batch's primitives
    state: State
    view_slot: int


class Called(NamedTuple):
    fragment: "Fragment"
    offset: int


class Segment(NamedTuple):
    """The drawing of a stretch of one structure's elements, relative to the structure's own coordinates."""

    elements: Sequence[Element]
    start: Checkpoint
    end: Checkpoint
    group: Group
    sources: list[Drawn | Called]  # one for each entry of the group
    callees: frozenset[StructureId]
    placed: bool  # it holds only under the transform that it was recorded under
    visits: int  # elements, with every execution expanded
    facets: int  # likewise
    weight: int  # the memory that it keeps, roughly, in elements


class Fragment:
    """The drawing of a structure's network under one inherited state. It never changes once made."""

    __slots__ = ("facets", "group", "placed", "segments", "structure", "visits")

    def __init__(self, structure: StructureId, segments: list[Segment]) -> None:
        self.structure = structure
        self.segments = segments
        self.group = segments[0].group if len(segments) == 1 else Group.join([part.group for part in segments])
        self.placed = False
        self.visits = self.facets = 0
        for segment in segments:
            self.placed |= segment.placed
            self.visits += segment.visits
            self.facets += segment.facets

    def children(self) -> Iterator["Fragment"]:
        return (source.fragment for part in self.segments for source in part.sources if isinstance(source, Called))


def plan(old: Sequence[Segment], elements: Sequence[Element], length: int, change: Change) -> Iterator[Segment | range]:
    """Cover the first `length` elements with old segments whose elements are the same, and with new stretches.

    A segment that touches the change is given up, so that appending grows it instead of starting another.
    """
    start = done = 0
    old_length = sum([len(segment.elements) for segment in old])
    shift = length - old_length
    for segment in old:
        stop = start + len(segment.elements)
        if stop < change.head:
            moved = start
        elif start > old_length - change.tail or (shift == 0 and tuple(elements[start:stop]) == segment.elements):
            moved = start + shift
        else:
            moved = -1
        if moved >= done:
            if moved > done:
                yield from stretches(done, moved)
            yield segment
            done = moved + stop - start
        start = stop
    yield from stretches(done, length)


def stretches(start: int, stop: int) -> list[range]:
    """Even stretches of at most `SEGMENT` elements."""
    count = -((start - stop) // SEGMENT)
    if count == 1:
        return [range(start, stop)]
    return [range(start + (stop - start) * k // count, start + (stop - start) * (k + 1) // count) for k in range(count)]


class Origin(NamedTuple):
    """The place of a draw in the traversal."""

    above: Path  # down to the structure that holds it
    structure: StructureId
    position: int  # of the element before its segment
    drawn: Drawn

    def path(self, member: int) -> Path:
        return *self.above, (self.structure, self.position + self.drawn.offsets[member])


class Locator:
    """Finds the origin of a draw from its number in the expanded drawing."""

    def __init__(self, roots: Sequence[Fragment]) -> None:
        self._roots = roots
        self._root_starts = _starts([root.group.draws for root in roots])
        self._indexes: dict[Fragment, tuple[list[int], list[tuple[int, Drawn | Called]]]] = {}

    def origin(self, draw: int) -> Origin:
        which = bisect.bisect_right(self._root_starts, draw) - 1
        fragment, draw = self._roots[which], draw - self._root_starts[which]
        above: list[tuple[StructureId, int]] = []
        while True:
            starts, sources = self._index(fragment)
            which = bisect.bisect_right(starts, draw) - 1
            position, source = sources[which]
            if isinstance(source, Drawn):
                return Origin(tuple(above), fragment.structure, position, source)
            above.append((fragment.structure, position + source.offset))
            fragment, draw = source.fragment, draw - starts[which]

    def _index(self, fragment: Fragment) -> tuple[list[int], list[tuple[int, Drawn | Called]]]:
        if fragment not in self._indexes:
            positions = _starts([len(segment.elements) for segment in fragment.segments])
            sources = [
                (at, source) for at, part in zip(positions, fragment.segments, strict=False) for source in part.sources
            ]
            counts = [1 if isinstance(source, Drawn) else source.fragment.group.draws for _, source in sources]
            self._indexes[fragment] = _starts(counts), sources
        return self._indexes[fragment]


def _starts(counts: list[int]) -> list[int]:
    return list(itertools.accumulate(counts, initial=0))
