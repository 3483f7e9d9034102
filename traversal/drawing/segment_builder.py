"""A segment in the making."""

from collections.abc import Sequence

from raster.errors import PhigsError
from raster.group import INHERITED, Call, Draw, Group
from traversal.drawing.batches import Batch, Batches
from traversal.drawing.fragments import Called, Checkpoint, Cursor, Drawn, Fragment, Segment
from traversal.drawing.style_cache import Painter, unbundled
from traversal.protocols import Element, Primitive
from traversal.state import State, updated
from traversal.values.fields import StructureId

_NO_CALLEES: frozenset[StructureId] = frozenset()
_FACETS_IN_AN_ELEMENT = 32  # of weight: about as many as take the memory of one


def with_color_inherited(state: State) -> State:
    """The state to record a child under. A direct interior color is left to the call, so all colors share it."""
    color = state.interior_color
    return state if color is INHERITED or isinstance(color, int) else updated(state, {"interior_color": INHERITED})


class Draft:
    """Collects the draws and calls that a cursor meets, holding back primitives that might be merged."""

    __slots__ = (
        "base",
        "batches",
        "callees",
        "cursor",
        "entries",
        "facets",
        "painter",
        "run",
        "sources",
        "under",
        "visits",
        "weight",
    )

    def __init__(self, cursor: Cursor, painter: Painter, batches: Batches) -> None:
        self.cursor, self.painter, self.batches = cursor, painter, batches
        self.base = cursor.position
        self.entries: list[Draw | Call] = []
        self.sources: list[Drawn | Called] = []
        self.callees: list[StructureId] = []
        self.run: list[tuple[Primitive, int]] = []  # with their offsets
        self.under: Checkpoint  # the state and transform of the run
        self.visits = self.facets = self.weight = 0
        cursor.placed = False

    def draw(self, primitive: Primitive) -> None:
        now = Checkpoint.of(self.cursor)
        if self.run and not now.matches(self.under):
            self._flush()
        self.run.append((primitive, self.cursor.position - self.base))
        self.under = now

    def call(self, child: Fragment) -> None:
        if self.run:
            self._flush()
        cursor = self.cursor
        cursor.placed |= child.placed and not cursor.absolute
        self.callees.append(child.structure)
        self.visits += child.visits
        self.facets += child.facets
        self.sources.append(Called(child, cursor.position - self.base))
        color = INHERITED if isinstance(cursor.state.interior_color, int) else cursor.state.interior_color
        self.entries.append(Call(child.group, *Checkpoint.of(cursor).relative(), color))

    def finish(self, elements: Sequence[Element], start: Checkpoint) -> Segment:
        if self.run:
            self._flush()
        return Segment(
            elements,
            start,
            Checkpoint.of(self.cursor),
            Group(self.entries),
            self.sources,
            frozenset(self.callees) if self.callees else _NO_CALLEES,
            self.cursor.placed,
            self.visits + len(elements),
            self.facets,
            self.weight + len(elements),
        )

    def _flush(self) -> None:
        primitives, offsets = zip(*self.run, strict=True)
        self.run = []
        if not self.painter.settings.shows(self.under.state):
            return
        state = unbundled(self.under.state, self.painter.settings)
        for batch in self.batches.of(primitives, state, len(primitives) > 1 and self.painter.may_merge(state)):
            own, offsets = offsets[: len(batch.primitives)], offsets[len(batch.primitives) :]
            try:
                self._paint(batch, own, state)
            except PhigsError as error:
                place = f"structure {self.cursor.structure!r}, element {self.base + own[0]}"
                raise type(error)(f"{place}: {error}", error.number) from None

    def _paint(self, batch: Batch, offsets: Sequence[int], state: State) -> None:
        facets = batch.ends[-1]
        if not facets and not batch.traits.has_lead:
            return
        for form, style, color, as_index in self.painter.layers(state, batch.traits):
            rgb = self.painter.coloring.carried(getattr(state, color), state, as_index)
            self.entries.append(Draw(batch.geometry(form), style, rgb, *self.under.relative()))
            self.sources.append(Drawn(batch, offsets, self.under.state, style.view))
            self.facets += facets
        self.weight += facets // _FACETS_IN_AN_ELEMENT
