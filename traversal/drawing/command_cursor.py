"""The drawing sink's cursor, which leaves transforms, colors and names to the rasterizer by writing commands."""

from collections import defaultdict, deque
from collections.abc import Hashable, Iterable, Iterator
from typing import Any, Self

import numpy as np

from raster import display_list
from traversal.drawing.fragments import Fragment
from traversal.drawing.looks import IN_REGISTER, REGISTERS, STYLE_TABLES, Definition, Look
from traversal.drawing.slots import SlotTable
from traversal.names import Name
from traversal.protocols import Instances, Structures
from traversal.state import DEFAULT_STATE, State, updated
from traversal.values.arrays import Array, Matrix
from traversal.values.color import ResolvedColor
from traversal.values.fields import StructureId
from traversal.walker import Cursor

_GENERATIONS = 32


class Recording:
    """What the cursors of one traversal share."""

    def __init__(self, structures: Structures, slots: SlotTable) -> None:
        self.structures, self.slots, self.ramps = structures, slots, slots.coloring.device.ramps
        # No two definitions are equal, so each that follows some drawing may cause the same structures to be
        # recorded again. Only so many are made, and after that entries stand in the state as they are.
        self.generations, self.has_drawn = _GENERATIONS, False
        self.may_redefine = True  # not while drawing part of a recording that is kept


class Tape:
    """Where the commands of a segment go: one item for each visit, the last being the current one."""

    __slots__ = ("commands", "definitions", "plain_colors")

    def __init__(self) -> None:
        self.commands: list[bytes] = []
        self.definitions: list[Definition] = []
        self.plain_colors = True


class CommandCursor(Cursor):
    """It multiplies no matrices, and its state is a `Look`'s."""

    __slots__ = (
        "called",
        "closed",
        "cut",
        "incoming",
        "look",
        "naming",
        "recording",
        "shadow",
        "spare",
        "start",
        "tape",
        "under",
        "which",
    )

    def __init__(self, structure: StructureId, state: State, parent: Self | None = None) -> None:
        self.structure, self.state, self.parent, self.position = structure, state, parent, 0
        self.instance = None
        self.shadow: Cursor | None = None  # a plain cursor, for when the transform is needed after all
        self.under: bytes | None = None
        self.start = 0  # the position before the current segment
        self.cut: tuple[int, int | None] | None = None  # where `until` stops: a position, and an instance or -1
        self.spare: dict[Hashable, deque[Definition]] | None = None  # from the last recording; a part has none
        if parent is not None:
            self.recording: Recording = parent.recording
            self.look: Look = parent.look
            self.tape: Tape = parent.tape
        self.incoming: bytes  # the matrix that it inherited, once it has a shadow
        self.closed: bool
        self.naming: bool
        self.called: list[Fragment]  # what the current element has executed
        self.which: Array | None  # for instances, which of those each is

    def take(self, look: Look) -> None:
        self.look, self.state = look, look.state

    def set(self, **attributes: Any) -> None:
        if attributes.pop("pick_identifier", None) is not None:  # a pick finds it again
            self.naming = True
        if attributes:
            self.take(self.recording.slots.looks.of(updated(self.state, attributes)))

    def set_color(self, attribute: str, color: ResolvedColor) -> None:
        register, state = REGISTERS.get(attribute), self.state
        if register is None or (self.recording.ramps and isinstance(color, int)):  # how it is lit depends on the index
            self.set(**{attribute: color})
            return
        self.tape.commands[-1] += display_list.set_color(register, color)
        self.closed = False
        stand_in: tuple[float, ...] = IN_REGISTER
        if isinstance(color, tuple) and (len(color) > 3 or state.direct_color_model != "rgb"):
            self.tape.plain_colors, stand_in = False, IN_REGISTER + color[3:]
        if getattr(state, attribute) != stand_in:
            self.set(**{attribute: stand_in})

    def set_local(self, matrix: Matrix, compose: str = "replace") -> None:
        self.tape.commands[-1] += display_list.set_local(matrix, compose)
        self.closed = False

    def set_global(self, matrix: Matrix) -> None:
        self.tape.commands[-1] += display_list.set_global(matrix)
        self.closed = False

    def change_names(self, names: Iterable[Name], adding: bool) -> None:
        tags = self.recording.slots.tags
        self.tape.commands[-1] += b"".join([display_list.set_tag(tags.setdefault(n, len(tags)), adding) for n in names])
        self.closed, self.naming = False, True

    def define(self, table: str, key: Hashable, entry: object) -> None:
        definition = self._definition((table, key), entry) if table in STYLE_TABLES else None
        self.set(**{table: getattr(self.state, table) | {key: definition or entry}})

    def switch_lights(self, on: Iterable[int], off: Iterable[int]) -> None:
        before: Any = self.state.lights_on
        # Once the set is a definition, no later one can be a plain set.
        definition = self._definition(("lights_on", None), (before, on, off), needed=type(before) is Definition)
        self.set(lights_on=definition or before.union(on).difference(off))

    def _definition(self, place: tuple[str, Any], entry: object, needed: bool = False) -> Definition | None:
        """The one that stood here before the edit, if there was one: then the looks after it stay the same."""
        recording = self.recording
        offered = self.spare and self.spare.get(place)
        if offered and (recording.may_redefine or offered[0].entry == entry):
            definition = offered.popleft()
        elif needed or (self.spare is not None and recording.generations > 0):
            recording.generations -= recording.has_drawn
            definition, recording.has_drawn = Definition(place), False
        else:
            return None
        recording.slots.define(definition, entry)
        self.tape.definitions.append(definition)
        return definition

    def offer(self, definitions: Iterable[Definition]) -> None:
        """Let the next elements take over these definitions, before any that were offered earlier."""
        self.spare = defaultdict(deque) if self.spare is None else self.spare
        for definition in reversed(list(definitions)):
            self.spare[definition.place].appendleft(definition)

    def placement(self) -> Matrix:
        return self.caught_up().transform

    def caught_up(self) -> Cursor:
        """A plain cursor that has met the elements before the current one. It notes the matrices in `under`."""
        lacking = [self]
        while lacking[-1].shadow is None and lacking[-1].parent is not None:
            lacking.append(lacking[-1].parent)
        above = None
        for cursor in reversed(lacking):
            if cursor.shadow is None:
                if above and cursor.parent and cursor.parent.instances and cursor.instance is not None:
                    cursor.shadow = above.execution(cursor.parent.instances, cursor.instance)
                else:
                    cursor.shadow = Cursor(cursor.structure, DEFAULT_STATE, above)
                cursor.incoming = cursor.shadow.global_.tobytes()
            above, elements = cursor.shadow, self.recording.structures._elements(cursor.structure)
            if cursor.under is None:
                _advance(above, elements, cursor.start)
                cursor.under = above.global_.tobytes() + above.local.tobytes()
            _advance(above, elements, cursor.position - 1)
        assert above is not None
        return above

    def executions(self, instances: Instances) -> Iterator[Self]:
        """One instance stands for all that record alike."""
        cut = self.cut[1] if self.cut and self.cut[0] == self.position else None
        count = len(instances.matrices) if cut is None else max(cut, 0)
        firsts, self.which = _variants(instances, count, self.recording.ramps)
        yield from (self.execution(instances, number) for number in firsts)
        if any(fragment.placed for fragment in self.called):
            self.called, self.which = [], np.arange(count)
            yield from (self.execution(instances, number) for number in range(count))
        if cut == count:
            self.which = np.append(np.zeros(count, int) if self.which is None else self.which, len(self.called))
            yield self.execution(instances, count)

    def execution(self, instances: Instances, number: int) -> Self:
        child = type(self)(self.structure, self.state, self)
        child.tape = Tape()  # the instances' own command supplies the matrix and the color
        child.tape.commands.append(b"")
        child.structure, child.instance = instances._prepare(child, number), number
        return child


def _advance(cursor: Cursor, elements: list[Any], position: int) -> None:
    for element in elements[cursor.position : max(position, 0)]:
        element._apply(cursor)
    cursor.position = max(cursor.position, position)


def _variants(instances: Instances, count: int, ramps: bool) -> tuple[list[int], Array | None]:
    """The first instance of each variant, and if there are several, the variant of each instance."""
    keys, structure, colors = np.zeros(1, np.int64), instances.structure, instances.colors
    if isinstance(structure, tuple):
        numbers = {name: number for number, name in enumerate(dict.fromkeys(structure))}
        keys = np.fromiter(map(numbers.__getitem__, structure), np.int64, count)
    if colors is not None and (colors.shape[1:] == (4,) or (colors.ndim == 1 and ramps)):
        in_the_look = colors[:count] if colors.ndim == 1 else colors[:count, 3]
        if (in_the_look != in_the_look[:1]).any():
            keys = keys * count + np.unique(in_the_look, return_inverse=True)[1]
    if not count or not keys.any():
        return [0][:count], None
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    return firsts.tolist(), which
