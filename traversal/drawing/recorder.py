"""The drawing sink. It records what the walker produces, and lets it skip whatever has not changed."""

from collections import deque
from collections.abc import Generator, Hashable, Iterable, Iterator, Mapping, Sequence
from typing import TypeAlias

import numpy as np

from raster.collector import collector_paused
from raster.errors import LimitError
from traversal import limits
from traversal.drawing.batches import Batches
from traversal.drawing.fragments import Checkpoint, Cursor, Fragment, Segment, plan, stretches
from traversal.drawing.segment_builder import Draft, with_color_inherited
from traversal.drawing.style_cache import Painter
from traversal.protocols import Change, Element, Path, Structures
from traversal.reachable import reachable
from traversal.values.fields import StructureId
from traversal.walker import walk

Memo: TypeAlias = dict[StructureId, dict[Hashable, Fragment]]

_UNCHANGED = Change(head=2**62, tail=0)
_NOTHING: Iterator[Element] = iter(())
_SPARE = 10_000  # unreachable elements that may be kept, over and above as many as are reachable
_UNCOUNTED = 20_000  # elements that may be walked before the network's size is checked


class Recorder:
    """Keeps a fragment for each structure and inherited state that the posted networks reach.

    Matrices in a fragment are relative, so it serves wherever its structure is placed, and in whatever
    direct interior color. The exception is a fragment that built a transform into its state (a clip volume,
    a bound light): that one is kept by its incoming matrix too.
    """

    def __init__(self, structures: Structures, painter: Painter, batches: Batches) -> None:
        self.structures, self.painter, self.batches = structures, painter, batches
        self._start = painter.settings.start()
        self._memo: Memo = {}
        self._roots: Sequence[StructureId] = ()
        self._weight = self._sweep_at = 0  # of all that is kept, and at which to drop what is unreachable

        # For the length of one `record`:
        self._changes: Mapping[StructureId, Change] = {}
        self._stale: set[StructureId] = set()
        self._outdated: Memo = {}
        self._made = 0
        self._until: list[int] = []  # the positions still to be reached, innermost first
        self._cut: tuple[Cursor | None, int | None] | None = None  # the element that executes the next of them
        self._result: Fragment  # of the structure that the walker has just left

    def record(self, roots: Sequence[StructureId], changes: Mapping[StructureId, Change]) -> list[Fragment]:
        """The fragments of these networks, after these edits to the store."""
        first, self._made = not self._memo, 0
        self._changes, self._stale = changes, set() if first else self._with_ancestors(changes)
        self._outdated = {structure: self._memo.pop(structure) for structure in self._stale if structure in self._memo}
        try:
            fragments = [self._network(root, 0 if first else _UNCOUNTED) for root in roots]
        finally:
            self._changes, self._stale, self._outdated = {}, set(), {}
        if first:
            self._sweep_at = 2 * self._weight + _SPARE
        elif roots != self._roots or self._weight > self._sweep_at:
            self._sweep(fragments)
        self._roots = roots
        return fragments

    def record_until(self, path: Path) -> Fragment:
        """The fragment of a network that has just been recorded, cut short after one element."""
        self._until, self._cut = [position for _, position in reversed(path)], (None, None)
        try:
            return self._network(path[0][0], limits.MAX_VISITS)
        finally:
            self._cut = None

    def _with_ancestors(self, changes: Mapping[StructureId, Change]) -> set[StructureId]:
        graph = self.structures.graph
        return {*changes, *reachable(graph.predecessors, (structure for structure in changes if structure in graph))}

    def _network(self, root: StructureId, uncounted: int) -> Fragment:
        steps = walk(Cursor(root, self._start), self._visit)
        with collector_paused(), np.errstate(all="ignore"):  # what overflows is left undrawn by the rasterizer
            # Counting costs a pass over the graph, which a small edit should not pay for.
            for walked, _ in enumerate(steps):
                if walked >= uncounted:
                    limits.check_expansion(self.structures, root)
                    deque(steps, maxlen=0)
        fragment = self._result
        del self._result
        if fragment.visits > limits.MAX_VISITS:
            raise limits.too_many_visits(root)
        if fragment.facets > limits.MAX_FACETS:
            raise LimitError(f"structure {root!r} draws {fragment.facets:,} facets; the limit is {limits.MAX_FACETS:,}")
        return fragment

    def _visit(self, cursor: Cursor) -> Iterator[Element]:
        if cursor.parent is not None:
            cursor.state = with_color_inherited(cursor.state)
        known = _find(self._memo, cursor)
        if self._cut is not None and self._cut == (cursor.parent, cursor.parent and cursor.parent.position):
            return self._visit_part(cursor, known.segments if known else ())
        if known is None:
            return self._visit_whole(cursor)
        self._result = known
        return _NOTHING

    def _visit_whole(self, cursor: Cursor) -> Iterator[Element]:
        structure, inherited, placement = cursor.structure, cursor.state, cursor.global_
        elements, old = self.structures[structure], _find(self._outdated, cursor)
        if old is None:
            parts: Iterable[Segment | range] = stretches(0, len(elements))
        else:
            parts = plan(old.segments, elements, len(elements), self._changes.get(structure, _UNCHANGED))
        fragment = self._result = Fragment(structure, (yield from self._segments(cursor, elements, parts)))
        key = (inherited, placement.tobytes()) if fragment.placed else inherited
        self._memo.setdefault(structure, {})[key] = fragment
        self._made += 1
        if self._made > limits.MAX_FRAGMENTS:  # states multiply in a way that no count over the graph can foresee
            self._memo = {}
            root, most = cursor.root, limits.MAX_FRAGMENTS
            raise LimitError(f"structure {root!r} executes its structures in more than {most:,} distinct states")

    def _visit_part(self, cursor: Cursor, whole: Sequence[Segment]) -> Iterator[Element]:
        """A structure on the path that `record_until` follows. Nothing of it is kept."""
        elements = self.structures[cursor.structure]
        parts: list[Segment | range] = []
        if self._until:
            stop = self._until.pop()
            self._cut = cursor, stop
            parts = [*plan(whole, elements, stop - 1, Change(head=stop, tail=0)), range(stop - 1, stop)]
        self._result = Fragment(cursor.structure, (yield from self._segments(cursor, elements, parts)))

    def _segments(
        self, cursor: Cursor, elements: Sequence[Element], parts: Iterable[Segment | range]
    ) -> Generator[Element, None, list[Segment]]:
        segments = []
        here, position = Checkpoint.of(cursor), 0
        for part in parts:
            if isinstance(part, range):
                stretch: Sequence[Element] = tuple(elements[part.start : part.stop])
            else:
                stretch = part.elements
                if (part.start is here or part.start.matches(here)) and self._stale.isdisjoint(part.callees):
                    segments.append(part)
                    here, position = part.end, position + len(stretch)
                    continue
            here.restore(cursor)
            cursor.position = position
            segment = yield from self._segment(cursor, stretch, here)
            segments.append(segment)
            here, position = segment.end, cursor.position
        return segments

    def _segment(
        self, cursor: Cursor, elements: Sequence[Element], start: Checkpoint
    ) -> Generator[Element, None, Segment]:
        draft = Draft(cursor, self.painter, self.batches)
        for element in elements:
            yield element
            if cursor.primitive is not None:
                draft.draw(cursor.primitive)
            elif cursor.callee is not None:
                draft.call(self._result)
        segment = draft.finish(elements, start)
        if segment.visits > limits.MAX_VISITS:
            raise limits.too_many_visits(cursor.root)
        self._weight += segment.weight
        return segment

    def _sweep(self, roots: list[Fragment]) -> None:
        """Drop the fragments that no posted network reaches."""
        live = reachable(Fragment.children, roots)
        kept = ((name, {key: f for key, f in known.items() if f in live}) for name, known in self._memo.items())
        self._memo = {structure: known for structure, known in kept if known}
        self._weight = sum(segment.weight for fragment in live for segment in fragment.segments)
        self._sweep_at = 2 * self._weight + _SPARE


def _find(memo: Memo, cursor: Cursor) -> Fragment | None:
    known = memo.get(cursor.structure)
    if known is None:
        return None
    return known.get(cursor.state) or known.get((cursor.state, cursor.global_.tobytes()))
