"""The drawing sink. It records what the walker produces, and lets it skip whatever has not changed."""

from collections import deque
from collections.abc import Generator, Hashable, Iterator, Mapping, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from raster import display_list
from raster.collector import collector_paused
from raster.display_list import DisplayList
from raster.errors import LimitError
from traversal import limits
from traversal.drawing.batches import Batch
from traversal.drawing.command_cursor import CommandCursor, Recording, Tape
from traversal.drawing.fragments import PART, Fragment, Instanced, Segment, own_visits, plan, stretches
from traversal.drawing.looks import REGISTERS, Look
from traversal.drawing.patching import Patch, Probe
from traversal.drawing.segment_builder import SegmentBuilder
from traversal.drawing.slots import SlotTable
from traversal.drawing.weak_cache import WeakCache
from traversal.paths import instance_of
from traversal.protocols import Element, Path, Structures
from traversal.reachable import reachable
from traversal.state import State, updated
from traversal.values.fields import StructureId
from traversal.walker import walk

Changes: TypeAlias = Mapping[StructureId, tuple[int, int]]  # how many elements at each end are as they were
Memo: TypeAlias = dict[StructureId, dict[Hashable, Fragment]]

_UNCHANGED = 2**62, 0
_NOTHING: Iterator[Element] = iter(())
_SPARE = 10_000  # unreachable elements that may be kept, over and above as many as are reachable
_SPARE_LOOKS = 16  # likewise; each costs a style whenever a table changes
_UNCOUNTED = 8  # looks under which a structure may be recorded before the network's size is checked


class _Execute(NamedTuple):
    """Has the walker enter a structure again under a given look, without walking what led to that."""

    structure: StructureId
    look: Look

    def _apply(self, cursor: CommandCursor) -> None:
        cursor.take(self.look)
        cursor.callee = self.structure


class Recorded(NamedTuple):
    fragments: Sequence[Fragment]
    commands: DisplayList  # calls them in the initial state


class Recorder:
    """Keeps a fragment for each structure and inherited look that the posted networks reach.

    A fragment serves wherever its structure is placed. The exception is one that built a transform into its state
    (a clip volume, a bound light): that is kept by its incoming matrix too. After an exception a recorder is spoiled.
    """

    def __init__(self, structures: Structures, slots: SlotTable, batches: WeakCache[Batch]):
        self.structures, self.slots, self._batches = structures, slots, batches
        self._memo: Memo = {}
        self._roots: Sequence[StructureId] = ()
        self._weight = self._most_weight = self._most_looks = 0  # past either limit, what is unreachable is dropped

        # For the length of one `record`:
        self._changes: Changes = {}
        self._stale: set[StructureId] = set()
        self._outdated: Memo = {}
        self._made, self._counted = 0, False
        self._until: list[tuple[StructureId, int]] = []  # the steps still to be taken, innermost first
        self._top: list[Fragment] = []

    def record(self, roots: Sequence[StructureId], start: State, changes: Changes, until: Path = ()) -> Recorded:
        """The networks as they are after these edits to the store. With `until`, they stop after that element."""
        first, self._made, self._changes = not self._memo, 0, changes
        self._stale = set() if first else self._with_ancestors(changes)
        self._outdated = {name: self._memo.pop(name) for name in self._memo.keys() & self._stale}
        recording = Recording(self.structures, self.slots)
        with collector_paused(), np.errstate(all="ignore"):  # what overflows is left undrawn by the rasterizer
            look, commands = _initial(recording, start)
            fragments = [self._network(recording, root, look) for root in roots]
            self._changes, self._stale, self._outdated = {}, set(), {}
            self._sweep(fragments, first or roots != self._roots, first)
            self._roots = roots
            if until:
                self._until, recording.may_redefine = list(reversed(until)), False
                fragments[roots.index(until[0][0]) :] = [self._network(recording, until[0][0], look)]
        commands += b"".join([display_list.call(fragment.commands) for fragment in fragments])
        return Recorded(fragments, DisplayList(commands, sum([each.commands.draws for each in fragments]), fragments))

    def _with_ancestors(self, changes: Changes) -> set[StructureId]:
        return {*changes, *reachable(self.structures._parents, filter(self.structures.__contains__, changes))}

    def _network(self, recording: Recording, root: StructureId, look: Look) -> Fragment:
        cursor = CommandCursor(root, look.state)
        cursor.recording, cursor.look, self._counted = recording, look, False
        deque(walk(cursor, self._visit), maxlen=0)
        fragment = self._top.pop()
        if fragment.visits > limits.MAX_VISITS:
            raise limits.too_many_visits(root)
        if fragment.facets > limits.MAX_FACETS:
            raise LimitError(f"structure {root!r} draws {fragment.facets:,} facets; the limit is {limits.MAX_FACETS:,}")
        return fragment

    def _visit(self, cursor: CommandCursor) -> Iterator[Element]:
        """The sink. The fragment of what it visits goes to the parent's `called`, unless that is a part."""
        parent, elements = cursor.parent, self.structures._elements(cursor.structure)
        if self._until and (parent is None or parent.cut == (parent.position, cursor.instance)):
            return self._visit_cut(cursor)
        if parent is not None:
            if parent.cut and parent.cut == (parent.position, -1):  # the path ends at the execute itself
                return _NOTHING
            builder = cursor.tape if parent.spare is not None else None  # a part has no parts
            if type(builder) is SegmentBuilder and len(elements) <= PART and self._is_part(cursor, parent):
                return builder.visit(cursor, elements, True)
        known = _find(self._memo, cursor)
        if known is None:
            return self._visit_whole(cursor)
        (self._top if parent is None else parent.called).append(known)
        return _NOTHING

    def _is_part(self, cursor: CommandCursor, parent: CommandCursor) -> bool:
        """Whether only this element executes the structure, and it has no such structure of its own beneath it."""
        structures, structure = self.structures, cursor.structure
        if len(structures._parents(structure)) > 1 or structures._children(parent.structure)[structure] > 1:
            return False
        below = structures._children(structure)
        return not below or all(count > 1 or len(structures._parents(child)) > 1 for child, count in below.items())

    def _visit_whole(self, cursor: CommandCursor) -> Iterator[Element]:
        structure, look, old = cursor.structure, cursor.look, _find(self._outdated, cursor)
        length = len(self.structures._elements(structure))
        segments = () if old is None else old.segments
        planned = plan(segments, length, *self._changes.get(structure, _UNCHANGED)) if old else stretches(0, length)
        fragment = yield from self._fragment(cursor, segments, planned)
        known = self._memo.setdefault(structure, {})
        known[look] = fragment
        if cursor.shadow is not None:
            known[look, cursor.incoming] = fragment
        self._count(cursor, len(known))

    def _count(self, cursor: CommandCursor, variants: int) -> None:
        """Counting costs a pass over the graph, which is worth it only when states begin to multiply."""
        if variants >= _UNCOUNTED and not self._counted:
            self._counted = True
            limits.check_expansion(self.structures, cursor.root)
        self._made += 1
        if self._made > limits.MAX_FRAGMENTS:  # and they can in a way that no count over the graph foresees
            root, most = cursor.root, limits.MAX_FRAGMENTS
            raise LimitError(f"structure {root!r} executes its structures in more than {most:,} distinct states")

    def _visit_cut(self, cursor: CommandCursor) -> Iterator[Element]:
        """A structure on the path of `until`. Nothing of it is kept."""
        known, step = _find(self._memo, cursor), self._until.pop()
        segments, stop = known.segments if known else (), step[1]
        cursor.cut = stop, instance_of(step) if self._until else -1
        yield from self._fragment(cursor, segments, [*plan(segments, stop - 1, stop, 0), range(stop - 1, stop)])

    def _fragment(
        self, cursor: CommandCursor, old: Sequence[Segment], planned: Sequence[Segment | range]
    ) -> Generator[Element, None, Fragment]:
        inherited, elements = cursor.look, self.structures._elements(cursor.structure)
        kept = set() if planned is old else set(map(id, planned))
        cursor.offer(d for each in old if kept and each.definitions and id(each) not in kept for d in each.definitions)
        segments: list[Segment] = []
        look, position = inherited, 0
        for each in planned:
            size = len(each if isinstance(each, range) else each.elements)
            cursor.position = cursor.start = position
            segment, cursor.under = None, None
            if not isinstance(each, range):
                if each.start is look and (each.under is None or _is_under(cursor, each)):
                    segment = each if self._is_current(cursor, each) else (yield from self._patched(cursor, each))
                if segment is None:
                    cursor.offer(each.definitions)
            if segment is None:
                cursor.take(look)
                cursor.position, stretch = position, tuple(elements[position : position + size])
                builder = SegmentBuilder(cursor, self._batches)
                yield from builder.visit(cursor, stretch)
                segment = builder.finish(cursor, stretch, look)
                self._weight += segment.weight
            if segment.visits > limits.MAX_VISITS:
                raise limits.too_many_visits(cursor.root)
            segments.append(segment)
            look, position = segment.end, position + size
        fragment = Fragment(cursor.structure, inherited, segments, cursor.shadow is not None)
        (self._top if cursor.parent is None else cursor.parent.called).append(fragment)
        return fragment

    def _is_edited(self, cursor: CommandCursor, segment: Segment) -> bool:
        head, tail = self._changes.get(cursor.structure, _UNCHANGED)
        length = len(self.structures._elements(cursor.structure))
        return head < cursor.start + len(segment.elements) and cursor.start < length - tail

    def _is_current(self, cursor: CommandCursor, segment: Segment) -> bool:
        return segment.callees.keys().isdisjoint(self._stale) and not self._is_edited(cursor, segment)

    def _patched(self, cursor: CommandCursor, segment: Segment) -> Generator[Element, None, Segment | None]:
        """The segment with new numbers and new callees, or None if more than that has changed."""
        if segment.under is not None:
            return None
        patch, elements, elements_of = (
            Patch(segment, Probe(cursor.recording)),
            segment.elements,
            self.structures._elements,
        )
        if self._is_edited(cursor, segment):
            elements = tuple(elements_of(cursor.structure)[cursor.start : cursor.start + len(elements)])
            if not patch.replace(zip(own_visits(segment), elements, strict=True)):
                return None
        visits: list[tuple[int, Element]] = []
        for part in segment.callees.keys() & self._changes.keys():
            if first := segment.callees[part]:
                contents = elements_of(part)
                if len(contents) != segment.sources[first - 1]:
                    return None
                visits += enumerate(contents, first)
        if not patch.replace(visits):
            return None
        if stale := [child for child in segment.children if child.structure in self._stale]:
            if Instanced in map(type, segment.sources):
                return None
            cursor.tape, cursor.called = Tape(), []
            for child in stale:
                cursor.position = cursor.start
                yield _Execute(child.structure, child.look)
            if any(child.placed for child in cursor.called):
                return None
            patch.redirect(dict(zip(stale, cursor.called, strict=True)))
        return patch.finish(elements)

    def _sweep(self, roots: list[Fragment], due: bool, all_live: bool) -> None:
        """Drop the fragments that no posted network reaches, if they may have come to outweigh the rest."""
        if not (due or self._weight > self._most_weight or len(self.slots.looks) > self._most_looks):
            return
        if not all_live:
            live = reachable(Fragment.children, roots)
            kept = ((name, {key: f for key, f in known.items() if f in live}) for name, known in self._memo.items())
            self._memo = {structure: known for structure, known in kept if known}
            self._weight = sum(segment.weight for fragment in live for segment in fragment.segments)
        self.slots.looks.prune()
        self._most_weight, self._most_looks = 2 * self._weight + _SPARE, 2 * len(self.slots.looks) + _SPARE_LOOKS


def _initial(recording: Recording, start: State) -> tuple[Look, bytes]:
    """The look that a traversal starts under, and the commands that set its colors and names."""
    cursor = CommandCursor("", updated(start, {"names": frozenset()}))
    cursor.recording, cursor.tape = recording, Tape()
    cursor.tape.commands.append(b"")
    cursor.take(recording.slots.looks.of(cursor.state))
    for attribute in REGISTERS:
        cursor.set_color(attribute, getattr(start, attribute))
    cursor.change_names(start.names, adding=True)
    return cursor.look, cursor.tape.commands[0]


def _find(memo: Memo, cursor: CommandCursor) -> Fragment | None:
    known = memo.get(cursor.structure)
    fragment = None if known is None else known.get(cursor.look)
    if known and fragment and fragment.placed:
        cursor.caught_up()
        return known.get((cursor.look, cursor.incoming))
    return fragment


def _is_under(cursor: CommandCursor, segment: Segment) -> bool:
    cursor.caught_up()
    return cursor.under == segment.under
