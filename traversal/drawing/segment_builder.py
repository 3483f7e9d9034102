"""Records one segment, from the visits that the walker makes to its elements and to those of its parts."""

import itertools
from array import array
from collections.abc import Iterable, Iterator
from typing import NamedTuple, TypeAlias

import numpy as np

from raster import display_list
from raster.display_list import DisplayList, color_in
from raster.errors import PhigsError
from traversal.drawing.batches import Batch, Drawable, Pack, Packer, Run
from traversal.drawing.command_cursor import CommandCursor, Tape
from traversal.drawing.fragments import Drawn, Fragment, Instanced, Segment, Source
from traversal.drawing.layers import COLOR_OF, joins_faces
from traversal.drawing.looks import REGISTERS, Look
from traversal.drawing.slots import Slot
from traversal.drawing.weak_cache import WeakCache
from traversal.geometry.shape import Kind
from traversal.paths import located
from traversal.protocols import Element, Instances, Primitive
from traversal.state import State
from traversal.values.fields import StructureId

_FACETS_IN_AN_ELEMENT = 32  # of weight: about as many as take the memory of one
_LEAST_PAINTED = 8  # primitives; fewer keep their colors as commands, which can be patched
_KINDS = {number: [kind for kind in Kind if COLOR_OF[kind] == name] for name, number in REGISTERS.items()}


# A primitive that has been met, with its visit, cursor, look and position. Its draws are made with all the others'.
_Waiting: TypeAlias = tuple[Primitive, int, CommandCursor, Look, int]


class _Rules(NamedTuple):
    state: State  # with its bundles applied
    packed: bool  # not where the faces of a shape are joined by where they lie
    merged: bool  # nor with edges on: each primitive's edges must be drawn before the next one's interior


class SegmentBuilder(Tape):
    __slots__ = (
        "_callees",
        "_children",
        "_facets",
        "_members",
        "_packer",
        "_rules",
        "_slots",
        "_sources",
        "_visited",
        "_visits",
        "_waiting",
        "_weight",
    )

    def __init__(self, cursor: CommandCursor, batches: WeakCache[Batch]) -> None:
        super().__init__()
        self._slots, self._packer = cursor.recording.slots, Packer(batches, cursor.recording.ramps)
        self._visited: list[Element | None] = []
        self._sources: dict[int, Source] = {}
        self._callees: dict[StructureId, int] = {}
        self._children: dict[Fragment, None] = {}
        self._waiting: list[_Waiting] = []
        self._members: dict[int, list[int]] = {}  # for `Drawn`, by the first visit
        self._rules: dict[Look, _Rules] = {}
        self._visits = self._facets = self._weight = 0
        cursor.tape, cursor.closed, cursor.naming = self, True, False

    def visit(self, cursor: CommandCursor, elements: Iterable[Element], is_part: bool = False) -> Iterator[Element]:
        """Hand elements to the walker, and note what each turns out to draw or execute."""
        visited, commands, waiting = self._visited, self.commands, self._waiting
        entered = len(visited)
        cursor.called = []
        for element in elements:
            visited.append(element)
            commands.append(b"")
            yield element
            if cursor.primitive is not None:
                waiting.append((cursor.primitive, len(visited) - 1, cursor, cursor.look, cursor.position))
                cursor.recording.has_drawn = True
            elif cursor.called:
                self._call(cursor)
                cursor.called, cursor.recording.has_drawn = [], True
        if is_part:
            commands[entered - 1] = display_list.ENTER
            self._sources[entered - 1], self._callees[cursor.structure] = len(visited) - entered, entered
            visited.append(None)
            commands.append(display_list.LEAVE)
            self._visits -= 1

    def _call(self, cursor: CommandCursor) -> None:
        fragments, counts = cursor.called, [1]
        if cursor.instances is None:
            self._sources[len(self.commands) - 1] = fragments[0]
            self.commands[-1] = display_list.call(fragments[0].commands)
        else:
            counts = self._call_instances(cursor, cursor.instances)
        for fragment, count in zip(fragments, counts, strict=True):
            self._children[fragment], self._callees[fragment.structure] = None, 0
            self._visits += fragment.visits * count
            self._facets += fragment.facets * count

    def _call_instances(self, cursor: CommandCursor, instances: Instances) -> list[int]:
        """Returns how many instances each of the fragments stands for."""
        fragments, which, colors = cursor.called, cursor.which, instances.colors
        matrices = instances.matrices if which is None else instances.matrices[: len(which)]
        counts = [len(matrices)] if which is None else np.bincount(which).tolist()
        lists = np.array([fragment.commands.address for fragment in fragments], np.uint64)
        lists = lists if which is None else lists[which]
        if colors is not None and colors.dtype.kind != "f":
            colors = (colors[:, None] if colors.ndim == 1 else colors / 255).astype(np.float32)
        draws = sum(fragment.commands.draws * count for fragment, count in zip(fragments, counts, strict=True))
        self._sources[len(self.commands) - 1] = Instanced(fragments, which, draws, (lists, matrices, colors))
        self.commands[-1] = display_list.call_instances(lists, matrices, colors, REGISTERS["interior_color"])
        self._weight += len(matrices)
        return counts

    def finish(self, cursor: CommandCursor, elements: tuple[Element, ...], start: Look) -> Segment:
        draws = self._draw()
        sources: list[Source] = [None] * len(self._visited)
        for visit, source in self._sources.items():
            sources[visit] = source
            if type(source) is Fragment:
                draws += source.commands.draws
            elif type(source) is Instanced:
                draws += source.draws
        return Segment(
            elements,
            start,
            cursor.look,
            DisplayList(b"".join(self.commands), draws, sources),
            self._visited,
            sources,
            array("i", itertools.accumulate(map(len, self.commands), initial=0)),
            self._callees,
            tuple(self._children),
            self.definitions,
            cursor.closed,
            cursor.naming,
            self.plain_colors,
            cursor.under,
            self._visits + len(self._visited),
            self._facets,
            self._weight + len(self._visited),
        )

    def _draw(self) -> int:
        """Write the commands of the primitives, and return how many draws they make."""
        batches = list(self._batches())
        self._packer.finish()
        self._waiting.clear()  # its cursors refer back to this
        prepared: dict[tuple[Pack, Look], tuple[tuple[Slot, ...], tuple[Drawable, ...]]] = {}
        made: dict[tuple[Batch, Look], tuple[Drawn, bytes]] = {}
        commands, sources, draws, facets = self.commands, self._sources, 0, 0
        for batch, (_, visit, cursor, look, position) in batches:
            if (found := made.get((batch, look))) is None:
                try:
                    key = batch.pack, look
                    slots, drawables = prepared.get(key) or prepared.setdefault(key, self._prepare(*key))
                except PhigsError as error:
                    raise located(error, cursor.structure, position) from None
                command = b""
                for slot, drawable in zip(slots, drawables, strict=True):
                    command += display_list.draw_slot(drawable.addresses[batch.number], slot.number, slot.register)
                found = made[batch, look] = Drawn(batch, look, slots, drawables), command
                self._weight += batch.ends[-1] // _FACETS_IN_AN_ELEMENT
            drawn, command = found
            sources[visit] = drawn._replace(members=self._members[visit]) if len(batch.ends) > 1 else drawn
            commands[visit] += command
            draws += len(drawn.slots)
            facets += len(drawn.slots) * batch.ends[-1]
        self._facets += facets
        return draws

    def _prepare(self, pack: Pack, look: Look) -> tuple[tuple[Slot, ...], tuple[Drawable, ...]]:
        slots = self._slots.of(look, pack.traits) if pack.shape.facet_count() or pack.shape.lead else ()
        return slots, tuple([pack.drawable(slot.layer.form) for slot in slots])

    def _batches(self) -> Iterator[tuple[Batch, _Waiting]]:
        """Each batch, with its first primitive."""
        alone: dict[tuple[int, Look], Batch] = {}  # parts often share a mesh
        run: list[_Waiting] = []
        for waiting in (*self._waiting, None):
            if run and not (waiting and waiting[2] is run[0][2] and self._continues(run[-1], waiting)):
                primitive, _, cursor, look, position = run[0]
                if len(run) > 1:
                    yield from self._merged(run)
                elif batch := alone.get((id(primitive), look)):
                    yield batch, run[0]
                else:
                    state, packed, _ = self._rules_of(look)
                    member = primitive, cursor.structure, position
                    yield alone.setdefault((id(primitive), look), self._packer.single(member, state, packed)), run[0]
                run = []
            if waiting:
                run.append(waiting)

    def _continues(self, before: _Waiting, after: _Waiting) -> bool:
        between = self.commands[before[1] + 1 : after[1] + 1]
        return before[3] is after[3] and all(map(color_in, filter(None, between))) and self._rules_of(after[3]).merged

    def _merged(self, run: list[_Waiting]) -> Iterator[tuple[Batch, _Waiting]]:
        paints: list[dict[Kind, bytes]] = []
        paint: dict[Kind, bytes] = {}
        done = max(run[0][1] - 1, 0)  # a color often comes just before the first
        for waiting in run:
            for command in self.commands[done : waiting[1]]:
                if color := color_in(command):
                    paint = paint | dict.fromkeys(_KINDS[color[0]], color[1])
            paints.append(paint)
            done = waiting[1] + 1
        first = 0
        members = [(primitive, cursor.structure, position) for primitive, _, cursor, _, position in run]
        for batch in self._packer.merged(Run(members, self._rules_of(run[0][3]).state, paints), _LEAST_PAINTED):
            yield batch, run[first]
            self._members[run[first][1]] = [
                each[1] - run[first][1] for each in run[first : first + len(batch.primitives)]
            ]
            self.plain_colors &= paints[first] is paints[first + len(batch.primitives) - 1]
            first += len(batch.primitives)

    def _rules_of(self, look: Look) -> _Rules:
        if look not in self._rules:
            settings = self._slots.coloring.settings
            state = settings.unbundled(look.state)
            packed = not joins_faces(state, settings)
            self._rules[look] = _Rules(state, packed, packed and not state.edge_flag)
        return self._rules[look]
