"""The styles of one workstation. A recording names them by slot, so a table can change with nothing walked again."""

from array import array
from typing import Any

from raster.display_list import Slots, TagFilter
from raster.errors import PhigsError
from raster.style import Style
from traversal.drawing.device_colors import Coloring
from traversal.drawing.forms import Traits
from traversal.drawing.layers import Layer, layers
from traversal.drawing.looks import REGISTERS, Definition, Look, Looks, resolved
from traversal.drawing.styles import Stylist
from traversal.names import Name
from traversal.settings import Settings
from traversal.state import State
from traversal.tables.filters import Filter
from traversal.tables.views import AnyView


class Slot:
    """One layer of one kind of primitive under one look."""

    __slots__ = ("error", "layer", "number", "register", "traits", "view")

    def __init__(self, number: int, layer: Layer, traits: Traits, view: int) -> None:
        self.number, self.layer, self.traits, self.view = number, layer, traits, view
        self.register = REGISTERS[layer.color]
        self.error: PhigsError | None = None  # why it has no style, to be raised only if it is drawn


class SlotTable:
    """Numbers the slots, views and names that a recording uses, and fills the slots for each frame."""

    def __init__(self, settings: Settings) -> None:
        self.coloring = Coloring(settings)
        self.looks = Looks()
        self.views: dict[int | AnyView | Definition, int] = {}  # by table index, or by what an element defined
        self.tags: dict[Name, int] = {}
        self.outdated = False  # something that styles read has changed
        self.shows_background = False  # some style has read the background
        self._unfilled: list[tuple[Look, tuple[Slot, ...]]] = []
        self._table = array("Q")  # as `Slots` has it
        self._styles: list[Style] = []
        self._filled = Slots(array("Q"))

    def bulk(self) -> int:
        """A measure of all that has been numbered, in slots. Numbers are never given back."""
        return len(self._table) // 3 + 64 * len(self.views) + len(self.tags) // 16

    def of(self, look: Look, traits: Traits) -> tuple[Slot, ...]:
        slots: tuple[Slot, ...] | None = look.slots.get(traits)
        if slots is None:
            state, settings, first = look.state, self.coloring.settings, len(self._table) // 3
            view = self.views.setdefault(state.views.get(state.view_index) or state.view_index, len(self.views))
            drawn = layers(settings.unbundled(state), traits, settings)
            slots = look.slots[traits] = tuple(Slot(k, layer, traits, view) for k, layer in enumerate(drawn, first))
            self._table.extend((view, 0, 0) * len(slots))
            self._unfilled.append((look, slots))
        return slots

    def fill(self, settings: Settings) -> Slots:
        """What the rasterizer needs for a frame. Later changes leave it as it is."""
        if self.outdated or self._unfilled:
            complete = self._filled.complete or self.outdated
            if self.outdated:
                self._table[1::3] = self._table[2::3] = array("Q", bytes(8 * len(self._table) // 3))
                self._unfilled = [(look, slots) for look in self.looks.values() for slots in look.slots.values()]
                self._styles, self.outdated = [], False
            for look, slots in self._unfilled:
                complete &= self._fill(resolved(look.state), slots)
            self._unfilled = []
            self._filled = Slots(self._table[:], self._styles, complete)
        hidden, highlighted = map(self._tag_filter, (settings.invisibility_filter, settings.highlighting_filter))
        return self._filled._replace(tag_count=len(self.tags), hidden=hidden, highlighted=highlighted)

    def _fill(self, state: State, slots: tuple[Slot, ...]) -> bool:
        settings = self.coloring.settings
        state, mask = settings.unbundled(state), state.frame_buffer_mask
        if mask is None:
            own = state.views.get(state.view_index) or settings.views.get(state.view_index)
            mask = initial_mask(settings.camera) or initial_mask(own)
        for slot in slots:
            slot.error, base = None, Style(view=slot.view, protect_mask=mask)
            for highlighted in (True, False) if settings.highlighting_filter else (False,):
                try:
                    stylist = Stylist(state, slot.traits, self.coloring, base, highlighted)
                    self.shows_background |= slot.layer.blank
                    style = stylist.style_of(slot.layer)
                    self._table[3 * slot.number + 1 + highlighted] = style.address
                    self._styles.append(style)
                except PhigsError as error:
                    slot.error = error.with_traceback(None)
        return not any(slot.error for slot in slots)

    def _tag_filter(self, names: Filter | None) -> TagFilter:
        if names is None:
            return TagFilter()
        include, exclude = ([self.tags[n] for n in each or () if n in self.tags] for each in names._values())
        return TagFilter(None if names.include is None else include, exclude)

    def define(self, definition: Definition, entry: Any) -> None:
        old, definition.entry = definition.entry, entry
        if old is not None and old is not entry:
            is_view = definition.place[0] == "views"  # all that a style takes from its view is the mask
            self.outdated |= initial_mask(old) != initial_mask(entry) if is_view else old != entry


def initial_mask(view: AnyView | None) -> int:
    return 0 if view is None else view.protect_mask
