"""From a workstation's settings and postings to a picture."""

import math
from collections.abc import Hashable, Sequence
from operator import attrgetter
from typing import TYPE_CHECKING

from raster import target
from raster.errors import InvalidValueError, MissingStyleError
from traversal.drawing.batches import Batch
from traversal.drawing.device_colors import Coloring
from traversal.drawing.locator import Locator
from traversal.drawing.looks import Definition
from traversal.drawing.picture import Picture
from traversal.drawing.recorder import Changes, Recorder
from traversal.drawing.slots import SlotTable, initial_mask
from traversal.drawing.weak_cache import WeakCache
from traversal.geometry.transforms import as_4x4
from traversal.paths import located, path_of
from traversal.protocols import Path, Structures
from traversal.settings import Settings
from traversal.tables.bundles import BUNDLES
from traversal.tables.views import UNIT_SQUARE, AnyView, Overlay, View
from traversal.values.fields import StructureId

if TYPE_CHECKING:
    from raster.render import Usage

# What a change to each setting costs. These decide the geometry, so the networks are recorded again:
_RECORDED = ("device", "depth", "direct_color", "hidden_surface_mode", "patterns", *(f"{k}_bundles" for k in BUNDLES))
# These are read afresh for each frame. A change to any other means working out the styles again.
_PER_FRAME = (
    *("size", "antialias", "window", "viewport", "camera", "views", "background", "color_model", "postings"),
    *("invisibility_filter", "highlighting_filter", "pick_filter", "initial_state", "initial_attributes"),
)
_recorded_settings = attrgetter(*_RECORDED)
_styled_settings = attrgetter(*(field.name for field in Settings._fields if field.name not in _PER_FRAME))
_SPARE_SLOTS = 4096
_IDENTITY_VIEW = View()


class Renderer:
    """Draws one workstation's frames, carrying what it can from each to the next."""

    def __init__(self, structures: Structures) -> None:
        self._structures = structures
        self._batches: WeakCache[Batch] = WeakCache()
        self._recorder: Recorder | None = None
        self._most_slots = 0
        self._usage: Usage | None = None  # of the last frame

    def render(
        self,
        settings: Settings,
        roots: Sequence[StructureId],
        changes: Changes,
        until: Path | None = None,
        threads: int | None = None,
    ) -> Picture:
        """Draw the networks in order. `changes` must cover the edits to the store since the last call that returned."""
        from raster.render import render

        if until is not None and until[0][0] not in roots:
            raise InvalidValueError(f"the path starts at {until[0][0]!r}, which is not posted", 203)
        # The caches are put back only when they are whole again, so that an exception at any point is harmless.
        old, batches = self._recorder, self._batches
        self._recorder, self._batches = None, WeakCache()
        recorder = (
            old if old and self._can_keep(old, settings) else Recorder(self._structures, SlotTable(settings), batches)
        )
        table, start = recorder.slots, settings.start()
        _retable(table, settings)
        fragments, commands = recorder.record(roots, start, changes, until or ())  # `old` lends its geometry meanwhile
        slots = table.fill(settings)
        if recorder is not old:
            self._most_slots = 2 * table.bulk() + _SPARE_SLOTS
        self._batches, self._recorder = batches, recorder

        window, shown = windows(settings)
        views = [_view(slot, settings) for slot in table.views]
        raster_views = [raster_view(view, shown) for view in views]
        background, quantization = table.coloring.background()
        surface = target.Target(
            settings.size,
            window,
            table.coloring.frame_buffer,
            background,
            quantization,
            transparent=settings.background is None,
            antialias=settings.antialias,
        )
        locator = Locator(fragments, start)
        # Whoever read the last frame's depths or picked in it will most likely do so again.
        identify = self._usage is not None and self._usage.identities
        try:
            image = render(commands, raster_views, surface, threads, slots, identify)
        except MissingStyleError as missing:
            ((drawn, layer, places),) = locator.origins([missing.draw])
            raise located(drawn.slots[layer].error, *path_of(places[0].link)[-1]) from None  # type: ignore[arg-type]
        self._usage = image.usage
        return Picture(image, surface, views, raster_views, locator, settings.pick_filter)

    def _can_keep(self, recorder: Recorder, settings: Settings) -> bool:
        """Slots, views and names keep their numbers, so an animation of them would use those up without end."""
        same = _recorded_settings(recorder.slots.coloring.settings) == _recorded_settings(settings)
        return same and recorder.slots.bulk() <= self._most_slots


def _retable(table: SlotTable, settings: Settings) -> None:
    """Take the settings of a new frame."""
    old = table.coloring.settings
    if old is not settings:
        restyled = _read_by_styles(old) != _read_by_styles(settings)
        if restyled or old.background != settings.background:
            table.coloring = Coloring(settings)
            table.outdated |= restyled or table.shows_background


def _read_by_styles(settings: Settings) -> Hashable:
    masks = [(index, mask) for index, view in settings.views.items() if (mask := initial_mask(view))]
    return _styled_settings(settings), *masks, initial_mask(settings.camera), settings.highlighting_filter is None


def _view(slot: int | AnyView | Definition, settings: Settings) -> AnyView:
    own = settings.views.get(slot, _IDENTITY_VIEW) if isinstance(slot, int) else slot
    view: AnyView = own.entry if isinstance(own, Definition) else own
    return view if isinstance(view, Overlay) else settings.camera or view


def windows(settings: Settings) -> tuple[tuple[float, float, float, float], tuple[float, ...]]:
    """The NPC limits at the raster's edges, and those of the part of NPC that may be drawn.

    Pixels are always square in NPC. With no workstation window the unit square is centered in the viewport,
    and a camera may use the room beside it.
    """
    width, height = settings.size
    left, right, bottom, top = settings.viewport or (0, width, 0, height)
    x0, x1, y0, y1, *depth = settings.window or UNIT_SQUARE
    pixel = max((x1 - x0) / (right - left), (y1 - y0) / (top - bottom))
    if settings.window is None:
        x0, x1 = 0.5 - (right - left) * pixel / 2, 0.5 + (right - left) * pixel / 2
        y0, y1 = 0.5 - (top - bottom) * pixel / 2, 0.5 + (top - bottom) * pixel / 2
    edges = x0 - left * pixel, x0 + (width - left) * pixel, y0 - bottom * pixel, y0 + (height - bottom) * pixel
    whole = depth in ([], [0, 1])  # then each view's own limits decide, and a camera's may lie outside the unit cube
    return edges, (x0, x1, y0, y1, *((-math.inf, math.inf) if whole else depth))


def raster_view(view: AnyView, shown: tuple[float, ...]) -> target.View:
    orientation, mapping, limits = view._matrices(shown)
    x0, y0, z0 = map(max, limits[::2], shown[::2])
    x1, y1, z1 = map(min, limits[1::2], shown[1::2])
    return target.View(as_4x4(orientation), as_4x4(mapping), (x0, x1, y0, y1, z0, z1))
