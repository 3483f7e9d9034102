"""Turns primitives and their state into the rasterizer's draws."""

from collections.abc import Hashable
from operator import itemgetter
from typing import Any

from raster.style import Style
from traversal.drawing.batches import Traits
from traversal.drawing.device_colors import Coloring
from traversal.drawing.styles import Layer, Stylist, hidden_surface_method
from traversal.settings import Settings
from traversal.state import State, updated
from traversal.tables.bundles import BUNDLES
from traversal.tables.views import AnyView

_MOST_STYLES = 4096

# What varies from part to part is kept out of the styles, so that a hundred thousand parts can share one.
_COLORS = ("line_color", "marker_color", "text_color", "interior_color", "edge_color")
_UNSTYLED = ("names", "pick_identifier")


def _fields_except(*names: str) -> Any:
    return itemgetter(*[position for position, name in enumerate(State._fields) if name not in names])


def unbundled(state: State, settings: Settings) -> State:
    """The state with each bundled aspect replaced by its bundle's value."""
    if not state.bundled_aspects:
        return state
    values: dict[str, Any] = {}
    for kind, bundle_type in BUNDLES.items():
        table = getattr(settings, f"{kind}_bundles")
        bundle = table.get(getattr(state, f"{kind}_index")) or table.get(1) or bundle_type()
        values.update(zip(bundle._aspects, bundle._values(), strict=True))
    return updated(state, {aspect: values[aspect] for aspect in state.bundled_aspects})


class Painter:
    """The styles of one workstation. They name a view by its slot, so moving a camera changes none of them."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.coloring = Coloring(settings)
        self.view_slots: dict[int | AnyView, int] = {}  # by table index, or by the view an element gave
        self._layers: dict[Hashable, tuple[Layer, ...]] = {}
        self._styled = _fields_except(*_UNSTYLED, *(() if self.coloring.device.ramps else _COLORS))

    def may_merge(self, state: State) -> bool:
        """Not with edges on: each primitive's edges must be drawn before the next one's interior."""
        return not state.edge_flag and hidden_surface_method(state, self.settings.hidden_surface_mode) != "hidden-line"

    def layers(self, state: State, traits: Traits) -> tuple[Layer, ...]:
        highlighting = self.settings.highlighting_filter
        highlighted = highlighting is not None and highlighting.accepts(state.names)
        key = self._styled(state), traits, highlighted
        layers = self._layers.get(key)
        if layers is None:
            if len(self._layers) >= _MOST_STYLES:
                self._layers.clear()
            stylist = Stylist(state, traits, self.coloring, self._view_style(state), highlighted)
            layers = self._layers[key] = tuple(stylist.layers())
        return layers

    def _view_style(self, state: State) -> Style:
        own = state.views.get(state.view_index)
        slot = self.view_slots.setdefault(own or state.view_index, len(self.view_slots))
        mask = state.frame_buffer_mask
        if mask is None:
            mask = initial_mask(self.settings.camera) or initial_mask(own or self.settings.views.get(state.view_index))
        return Style(view=slot, protect_mask=mask)


def initial_mask(view: AnyView | None) -> int:
    return 0 if view is None else view.protect_mask
