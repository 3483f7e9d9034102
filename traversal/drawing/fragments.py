"""What the walker produced for a structure, kept so that it need not be walked again. None of it ever changes."""

from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

from raster import display_list
from raster.display_list import DisplayList
from traversal.drawing.batches import Batch, Drawable
from traversal.drawing.looks import Definition, Look
from traversal.drawing.slots import Slot
from traversal.protocols import Element
from traversal.values.arrays import Array
from traversal.values.fields import StructureId

SEGMENT = 128  # the most of a structure's elements that an edit of one makes the walker revisit
PART = 32  # the most elements in a structure that is recorded within its parent's segment


class Drawn(NamedTuple):
    """The draws of a batch, one for each slot. They stand at the visit to its first primitive."""

    batch: Batch
    look: Look  # its slots are filled for as long as it lives
    slots: tuple[Slot, ...]
    drawables: tuple[Drawable, ...]
    members: Sequence[int] = (0,)  # how many visits after the first each primitive is


class Instanced(NamedTuple):
    """The calls of one `ExecuteInstances`."""

    fragments: Sequence["Fragment"]
    which: Array | None  # the fragment of each instance, if there are several
    draws: int
    arrays: object  # those that its command points into


# What a visit added besides its command. An int is the length of a part, whose visits follow and end with None.
Source: TypeAlias = "Drawn | Fragment | Instanced | int | None"


class Segment(NamedTuple):
    """The recording of a stretch of one structure's elements, and of the parts that they execute.

    A part is a small structure that only this element executes. Having no fragment of its own, it costs little.
    """

    elements: tuple[Element, ...]
    start: Look
    end: Look
    commands: DisplayList
    # For each visit, to these elements and to the parts':
    visited: list[Element | None]
    sources: list[Source]
    offsets: "array[int]"  # where its command begins, and last where they all end
    callees: dict[StructureId, int]  # for a part, its first visit; for any other structure, 0
    children: tuple["Fragment", ...]
    definitions: list[Definition]
    closed: bool  # it leaves the transform, colors and names as they were, so it can be called, and culled
    naming: bool  # it changes the name set or the pick identifier
    plain_colors: bool  # each color is opaque RGB or an index, and stands only in its command
    under: bytes | None  # if it built a transform into the state: the matrices that it began with
    visits: int  # elements, with every execution expanded
    facets: int  # likewise
    weight: int  # the memory that it keeps, roughly, in elements


class Fragment:
    """The recording of a structure's network under one inherited look, relative to its own coordinates."""

    __slots__ = ("commands", "facets", "look", "placed", "segments", "structure", "visits")

    def __init__(self, structure: StructureId, look: Look, segments: list[Segment], placed: bool) -> None:
        self.structure, self.look, self.segments = structure, look, segments
        self.placed = placed  # it holds only under the transform that it was recorded under
        if len(segments) == 1:
            self.commands, self.visits, self.facets = segments[0].commands, segments[0].visits, segments[0].facets
            return
        self.visits, self.facets = sum([each.visits for each in segments]), sum([each.facets for each in segments])
        steps = [(display_list.call if each.closed else display_list.include)(each.commands) for each in segments]
        self.commands = DisplayList(b"".join(steps), sum([each.commands.draws for each in segments]), segments)

    def children(self) -> Iterator["Fragment"]:
        return (child for segment in self.segments for child in segment.children)


def draws_of(source: Source) -> int:
    """How many draws a visit makes, leaving out those of a part."""
    match source:
        case None | int():
            return 0
        case Drawn():
            return len(source.slots)
        case Instanced():
            return source.draws
    return source.commands.draws


def own_visits(segment: Segment) -> Iterator[int]:
    """The number of the visit to each of a segment's own elements."""
    visit = 0
    for _ in segment.elements:
        yield visit
        source = segment.sources[visit]
        visit += source + 2 if type(source) is int else 1


def plan(old: Sequence[Segment], length: int, head: int, tail: int) -> Sequence[Segment | range]:
    """Cover `length` elements with old segments and new stretches, when those at each end are as they were.

    If the length is as it was, every segment keeps its place, to be patched or walked again. Otherwise one that
    touches the change is given up, so that appending grows it instead of starting another.
    """
    old_length = sum([len(segment.elements) for segment in old])
    if old_length == length:
        return old
    before: list[Segment] = []
    after: list[Segment] = []
    start = done = 0
    resumed = length
    for segment in old:
        stop = start + len(segment.elements)
        if stop < head:
            before.append(segment)
            done = stop
        elif start > old_length - tail and start + length - old_length >= done:
            after.append(segment)
            resumed -= stop - start
        start = stop
    return [*before, *stretches(done, resumed), *after]


def stretches(start: int, stop: int) -> list[range]:
    """Even stretches of at most `SEGMENT` elements."""
    count = -((start - stop) // SEGMENT)
    if count == 1:
        return [range(start, stop)]
    return [range(start + (stop - start) * k // count, start + (stop - start) * (k + 1) // count) for k in range(count)]
