"""A workstation: a device, its tables, and the structures posted to it."""

import threading
from collections.abc import Iterable
from typing import Any, Self

from numpy.typing import ArrayLike

from phigs.elements import Attribute
from phigs.errors import InvalidValueError, warn
from phigs.store import Postings, Store
from phigs.workstation.attributes import (
    BackgroundSetting,
    ColorEntries,
    ColorProcessingEntries,
    PatternEntries,
    Setting,
    TableSetting,
)
from phigs.workstation.frame import Frame
from phigs.workstation.hints import Hints, unfilled
from phigs.workstation.input import Input
from phigs.workstation.working_settings import WorkingSettings, changed
from raster.style import RGB, WHITE
from traversal.drawing.renderer import Renderer, windows
from traversal.geometry.transforms import axis_vector
from traversal.paths import checked_path
from traversal.protocols import Path
from traversal.settings import Settings
from traversal.sinks.bounds import world_bounds
from traversal.tables import devices
from traversal.tables.bundles import AttributeBundle, EdgeBundle, InteriorBundle, LineBundle, MarkerBundle, TextBundle
from traversal.tables.color_mappings import ColorMapping
from traversal.tables.color_processing import ColorProcessing
from traversal.tables.data_mappings import DataMapping
from traversal.tables.depth_cues import DepthCue
from traversal.tables.devices import Facilities
from traversal.tables.filters import Filter
from traversal.tables.lights import Light
from traversal.tables.textures import Texture
from traversal.tables.views import Camera, View
from traversal.values import color as color_fields
from traversal.values import fields
from traversal.values.color import ColorLike, GivenColor
from traversal.values.fields import StructureId, checked

_CHECKED_TOGETHER = ("device", "depth", "direct_color", "size", "viewport")
_OF_THE_DEVICE = ("depth", "direct_color", "display_colors", "ramps", "color_cube")


class Workstation:
    """Draws the structures of a store that are posted to it.

    `size` is (width, height) in pixels. `device` is "truecolor", "indexed", "gddm", "5080", "6090",
    "6090-epm" or "rs6000". `depth` gives "gddm" 3 or 4 bit planes, and "5080" from 1 to 7. Any other
    setting or table can be given as a keyword, or assigned later; a bad value raises `InvalidValueError`.

    The default display tables of the last four devices scramble direct and lit colors, as the real ones
    did. `direct_color=True`, or `load_color_cube()`, is the remedy.

    If a first picture is empty or flat by what looks like a slip, `render` says why in a `PhigsWarning`, once.
    `hints=False` keeps it quiet.

    >>> workstation = Workstation(Store(), size=(64, 48), background="navy")
    >>> workstation.render().rgb[0, 0].tolist()
    [0, 0, 128]
    """

    __slots__ = (
        "__weakref__",
        "_changes",
        "_hints",
        "_input",
        "_lock",
        "_postings",
        "_renderer",
        "_store",
        "_working",
        "hints",
    )

    size = Setting[tuple[int, int], tuple[int, int]]()
    background = BackgroundSetting()
    antialias = Setting[bool, bool]()
    line_scale = Setting[float, float]()
    camera = Setting[Camera | View | None, Camera | View | None]()
    window = Setting[tuple[float, ...] | None, ArrayLike | None]()
    viewport = Setting[tuple[float, ...] | None, ArrayLike | None]()
    hidden_surface_mode = Setting[str, str]()
    color_model = Setting[str, str]()
    initial_state = Setting[str, str]()
    initial_attributes = Setting[tuple[Attribute, ...], Iterable[Attribute]]()
    invisibility_filter = Setting[Filter | None, Filter | None]()
    highlighting_filter = Setting[Filter | None, Filter | None]()
    pick_filter = Setting[Filter | None, Filter | None]()
    highlight_color = Setting[GivenColor, ColorLike]()
    ramps = Setting[tuple[tuple[int, int], ...], Iterable[tuple[int, int]]]()

    views = TableSetting[View | Camera]()
    lights = TableSetting[Light]()
    depth_cues = TableSetting[DepthCue]()
    color_processing = TableSetting[ColorProcessing](ColorProcessingEntries)
    colors = TableSetting[Any](ColorEntries)
    display_colors = TableSetting[Any](ColorEntries)
    textures = TableSetting[Texture]()
    data_mappings = TableSetting[DataMapping]()
    color_mappings = TableSetting[ColorMapping]()
    patterns = TableSetting[Any](PatternEntries)
    line_bundles = TableSetting[LineBundle]()
    marker_bundles = TableSetting[MarkerBundle]()
    text_bundles = TableSetting[TextBundle]()
    interior_bundles = TableSetting[InteriorBundle]()
    edge_bundles = TableSetting[EdgeBundle]()
    reflectance_bundles = TableSetting[AttributeBundle]()
    surface_bundles = TableSetting[AttributeBundle]()

    def __init__(
        self,
        store: Store,
        size: tuple[int, int] = (512, 512),
        device: str = "truecolor",
        *,
        depth: int | None = None,
        direct_color: bool = False,
        hints: bool = True,
        **settings: Any,
    ) -> None:
        self._store: Store = checked("Workstation: store", fields.instance_of(Store), store)
        self._working = WorkingSettings(
            changed(Settings(), size=size, device=device, depth=depth, direct_color=direct_color)
        )
        self.hints = checked("Workstation: hints", fields.switch, hints)
        self._hints = Hints()
        self._input: Input | None = None
        self._postings = Postings(store)
        self._changes = store._watch()
        self._renderer = Renderer(store)
        self._lock = threading.RLock()  # an interrupt may leave it held, which must not stop the next render
        self._assign(settings)

    def _assign(self, settings: dict[str, Any]) -> None:
        for name in sorted(settings, key=lambda name: name != "color_model"):  # color tables are read in it
            if not isinstance(getattr(Workstation, name, None), Setting):
                raise InvalidValueError(f"Workstation: has no setting {name!r}")
            setattr(self, name, settings[name])

    @property
    def _settings(self) -> Settings:
        return self._working.settled()

    @property
    def store(self) -> Store:
        """The store whose structures this draws."""
        return self._store

    @property
    def device(self) -> str:
        """The name of the device. `copy(device=...)` gives the same scene on another."""
        return self._working.device.device

    @property
    def facilities(self) -> Facilities:
        """The device's frame buffer, color tables and quantization."""
        return self._working.device.facilities()

    @property
    def input(self) -> Input:
        """Its input devices: sliders, buttons, picks and the rest. A copy of the workstation starts with none."""
        if self._input is None:
            self._input = Input(self)
        return self._input

    @property
    def postings(self) -> tuple[tuple[StructureId, float], ...]:
        """The posted structures and their priorities, in drawing order."""
        return self._postings.items()

    def post(self, structure: StructureId, priority: float = 0.5) -> None:
        """Draw a structure in every frame, creating it empty if need be.

        `priority` runs from 0 to 1. A higher one is drawn later, as is a later posting at the same priority.
        """
        self._postings.post(structure, priority)

    def unpost(self, structure: StructureId) -> None:
        """Stop drawing a structure, if it is posted."""
        self._postings.unpost(structure)

    def unpost_all(self) -> None:
        """Stop drawing everything."""
        self._postings.clear()

    def look_at(
        self,
        structure: StructureId | None = None,
        direction: ArrayLike = (-0.55, -0.4, -1),
        up: str | ArrayLike | None = None,
        projection: str = "perspective",
    ) -> Camera:
        """Set `camera` to look along `direction` at a whole network, or at all that is posted, and return it.

        `up` is a vector or an axis's name, such as "z". By default it is y, whatever the camera's was; or in a
        view along y, whichever z keeps x to the right. The camera's front and back planes lie close around what
        is there now, for the sake of depth cues, and do not clip. Raises `InvalidValueError` if there is no
        primitive to look at.
        """
        roots = [name for name, _ in self.postings] if structure is None else [structure]
        box = world_bounds(self._store, roots, self._settings)
        if box is None:
            where = "what is posted" if structure is None else f"structure {structure!r}"
            causes = "".join(f"; {hint}" for hint in unfilled(self._store, roots)) if structure is None else ""
            raise InvalidValueError(f"there is nothing to look at: {where} has no primitives{causes}")
        if up is None:
            x, y, z = checked("the direction", axis_vector, direction)
            up = (0, 1, 0) if x or z else (0, 0, y)
        left, right, bottom, top, *_ = windows(self._settings)[1]
        self.camera = camera = Camera.framing(
            box, direction, up, aspect=(right - left) / (top - bottom), projection=projection
        )
        return camera

    def load_color_cube(
        self,
        table: str = "display",
        color: ColorLike = WHITE,
        *,
        start: int | None = None,
        levels: tuple[int, int, int] | None = None,
    ) -> None:
        """Load a color table with the colors that the device's default quantization stands for.

        That is a cube for the frame buffer's depth and color order, or a ramp on a component buffer. In
        the "display" table it makes direct and lit colors look right; `table="rendering"` makes each color
        index lead to the pixel value of the same number. `color` scales every entry.

        On the "indexed" device it places the cube that direct colors are dithered in, with `levels` of
        red, green and blue from entry `start`. Raises `InvalidValueError` on a device with no table to load.
        """
        name = (
            "colors"
            if checked("the table", fields.one_of("display", "rendering"), table) == "rendering"
            else "display_colors"
        )
        settings, device = self._settings, self.facilities
        if device.ramps:
            default = devices.DEFAULT_CUBE
            place = default.start if start is None else start, default.levels if levels is None else levels
            settings = changed(settings, color_cube=place)
            name, start, cube = "display_colors", settings.color_cube[0], devices.cube(settings.color_cube[1])
        elif device.default_bits is None or start is not None or levels is not None:
            raise InvalidValueError(
                f"{self.device!r} has no color cube {'to place' if device.default_bits else 'to load'}"
            )
        else:
            start, cube = 0, devices.quantized_colors(device, device.default_bits)
        red, green, blue = self._rgb(color)
        self._load(settings, name, start, [(r * red, g * green, b * blue) for r, g, b in cube])

    def load_color_ramp(self, color: ColorLike = WHITE, start: int = 0, length: int | None = None) -> None:
        """Load the display table with even steps from black at `start` up to `color`, by default at its end.

        On the "indexed" device this also adds the ramp to `ramps`, so that its indexes can be lit and depth
        cued. Raises `InvalidValueError` if it does not fit, or the table cannot be changed.
        """
        size = self.facilities.display_table_size
        if not self.facilities.display_table_modifiable:
            raise InvalidValueError(f"the display color table of {self.device!r} cannot be changed")
        start = checked("the start", fields.integer_in(0, size - 2), start)
        length = checked("the length", fields.integer_in(2, size - start), size - start if length is None else length)
        self._load(self._settings, "display_colors", start, devices.ramp(self._rgb(color), length), is_ramp=True)

    def _rgb(self, color: ColorLike) -> Any:
        return color_fields.resolve(checked("the color", color_fields.direct_color, color), self.color_model)

    def _load(self, settings: Settings, table: str, start: int, rgb: list[RGB], is_ramp: bool = False) -> None:
        ramps = [
            (first, count) for first, count in settings.ramps if first + count <= start or first >= start + len(rgb)
        ]
        if is_ramp and self.facilities.ramps:
            ramps.append((start, len(rgb)))
        entries = getattr(settings, table) | dict(enumerate(rgb, start))
        self._working.change(color_cube=settings.color_cube, ramps=ramps, **{table: entries})

    def render(self, *, until: Path | None = None, threads: int | None = None, cache: bool = True) -> Frame:
        """Draw the posted structures.

        `until` is the path of a visit: drawing stops after that element. `threads` defaults to the number
        of cores. With `cache=False` nothing is reused from earlier frames. Neither changes a pixel.

        Raises `LimitError` for a network too large to traverse, and `PhigsError` for a color that the
        device cannot process, naming the element. A `PhigsWarning` says why a first picture is empty or flat.
        """
        threads = checked("threads", fields.optional(fields.integer_in(1)), threads)
        until = None if until is None else checked_path(self._store, until)
        with self._lock:
            roots = [structure for structure, _ in self.postings]
            renderer, changes = (self._renderer, self._changes.pending) if cache else (Renderer(self._store), {})
            settings = self._settings
            frame = Frame(renderer.render(settings, roots, changes, until, threads))
            if cache:
                self._changes.clear()  # only now, so that a render that is interrupted misses no edit
            hints = self._hints.about(frame, self._store, roots, settings) if self.hints and until is None else ()
        for hint in hints:
            warn(hint)
        return frame

    def copy(self, store: Store | None = None, **settings: Any) -> Self:
        """A workstation like this one, with the same postings, on this or another store.

        Keywords are those of the constructor. A new `device` starts with its own display table and depth,
        and a new `size` scales the viewport.
        """
        fixed: dict[str, Any] = {name: settings.pop(name) for name in _CHECKED_TOGETHER if name in settings}
        if "device" in fixed and checked("the device", devices.device_name, fixed["device"]) != self.device:
            fixed = {name: getattr(Settings(), name) for name in _OF_THE_DEVICE} | fixed
        if "size" in fixed and "viewport" not in fixed and self.viewport is not None:
            size = changed(Settings(), size=fixed["size"]).size
            fixed["viewport"] = [edge * size[k // 2] / self.size[k // 2] for k, edge in enumerate(self.viewport)]
        twin = self._restore(self._store if store is None else store, changed(self._snapshot(), **fixed))
        twin.hints = checked("Workstation: hints", fields.switch, settings.pop("hints", self.hints))
        twin._assign(settings)
        return twin

    def _snapshot(self) -> Settings:
        return self._settings.replace(postings=self.postings)

    @classmethod
    def _restore(cls, store: Store, settings: Settings) -> Self:
        workstation = cls(store)
        workstation._working = WorkingSettings(settings.replace(postings=()))
        for structure, priority in settings.postings:
            workstation.post(structure, priority)
        return workstation

    def __reduce__(self) -> tuple[Any, ...]:
        return self._restore, (self._store, self._snapshot()), (None, {"hints": self.hints})

    def _repr_png_(self) -> bytes:
        return self.render()._repr_png_()

    def __repr__(self) -> str:
        return f"<Workstation {self.device} {self.size[0]}×{self.size[1]}, {len(self.postings)} posted>"
