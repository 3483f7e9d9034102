"""From a workstation's settings and postings to a picture."""

import math
from collections.abc import Mapping, Sequence
from operator import attrgetter

from raster import target
from raster.errors import InvalidValueError
from raster.group import Group
from traversal.drawing.batches import Batches
from traversal.drawing.fragments import Fragment
from traversal.drawing.picture import Picture
from traversal.drawing.recorder import Recorder
from traversal.drawing.style_cache import Painter, initial_mask
from traversal.geometry.transforms import as_4x4
from traversal.protocols import Change, Path, Structures
from traversal.settings import Settings
from traversal.tables.views import UNIT_SQUARE, AnyView, Overlay, View
from traversal.values.fields import StructureId

# A recording holds whatever these settings are. A change to any other means walking again.
_PER_FRAME = ("size", "antialias", "camera", "window", "viewport", "views", "pick_filter", "color_model", "postings")
_recorded_settings = attrgetter(*(field.name for field in Settings._fields if field.name not in _PER_FRAME))
_SPARE_VIEWS = 64
_IDENTITY_VIEW = View()


class Renderer:
    """Draws one workstation's frames, carrying what it can from each to the next."""

    def __init__(self, structures: Structures) -> None:
        self._structures = structures
        self._batches = Batches()
        self._recorder: Recorder | None = None
        self._recorded: object = None  # the settings that the recorder was made for
        self._most_views = 0

    def render(
        self,
        settings: Settings,
        roots: Sequence[StructureId],
        changes: Mapping[StructureId, Change],
        until: Path | None = None,
        threads: int | None = None,
    ) -> Picture:
        """Draw the networks in order. `changes` are the edits to the store since the last call."""
        from raster.render import render

        recorder, fragments = self._record(settings, roots, changes)
        if until is not None:
            if until[0][0] not in roots:
                raise InvalidValueError(f"the path starts at {until[0][0]!r}, which is not posted", 203)
            fragments = [*fragments[: roots.index(until[0][0])], recorder.record_until(until)]

        painter = recorder.painter
        window, shown = windows(settings)
        views = [_view(slot, settings) for slot in painter.view_slots]
        raster_views = [raster_view(view, shown) for view in views]
        background, quantization = painter.coloring.background()
        surface = target.Target(
            settings.size,
            window,
            painter.coloring.frame_buffer,
            background,
            quantization,
            transparent=settings.background is None,
            antialias=settings.antialias,
        )
        image = render(Group.join([fragment.group for fragment in fragments]), raster_views, surface, threads)
        return Picture(image, surface, views, raster_views, fragments, settings.pick_filter)

    def _record(
        self, settings: Settings, roots: Sequence[StructureId], changes: Mapping[StructureId, Change]
    ) -> tuple[Recorder, list[Fragment]]:
        masks = {index: mask for index, view in settings.views.items() if (mask := initial_mask(view))}
        recorded = _recorded_settings(settings), masks, initial_mask(settings.camera)
        old = self._recorder
        # Views that elements define take a slot each, so an animated one would use them up without end.
        if old is not None and recorded == self._recorded and len(old.painter.view_slots) <= self._most_views:
            return old, old.record(roots, changes)
        # `old` lives on until the new recording is done, which can then share its geometry.
        recorder = self._recorder = Recorder(self._structures, Painter(settings), self._batches)
        self._recorded = recorded
        fragments = recorder.record(roots, {})
        self._most_views = 2 * len(recorder.painter.view_slots) + _SPARE_VIEWS
        return recorder, fragments


def _view(slot: int | AnyView, settings: Settings) -> AnyView:
    own = settings.views.get(slot, _IDENTITY_VIEW) if isinstance(slot, int) else slot
    return own if isinstance(own, Overlay) else settings.camera or own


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
