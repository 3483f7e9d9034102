"""Everything that a workstation holds, as one immutable value."""

import itertools
from collections.abc import Callable, Mapping
from typing import Annotated, Any, TypeAlias

from raster.errors import InvalidValueError, LimitError
from raster.style import BLACK, RGB, WHITE, gray_level
from raster.target import MAX_SIZE
from traversal.state import INITIAL_STATES, State, updated
from traversal.tables import devices, lights, views
from traversal.tables.bundles import ASPECT_FIELDS, BUNDLES, Attributes
from traversal.tables.color_mappings import ColorMapping
from traversal.tables.color_processing import ColorProcessing
from traversal.tables.data_mappings import DataMapping
from traversal.tables.depth_cues import DepthCue
from traversal.tables.devices import ColorCube, Facilities
from traversal.tables.filters import Filter
from traversal.tables.indexes import changeable_index
from traversal.tables.textures import Texture
from traversal.values import arrays, color, fields
from traversal.values.arrays import ColorGrid
from traversal.values.color import Color, ColorModelName, GivenColor
from traversal.values.fields import StructureId, Switch, instance_of, optional, table_of, tuple_of
from traversal.values.frozen_table import Table
from traversal.values.value import Converted, Value, default
from traversal.walker import Cursor


class Pattern(Value):
    """A pattern table entry: (rows, columns, 3) RGB or (rows, columns) color indexes. Row 0 is the top."""

    colors: ColorGrid


def _size(value: object) -> tuple[int, ...]:
    size = tuple_of(fields.integer_in(1), 2)(value)
    if max(size) > MAX_SIZE:
        raise LimitError(f"a raster of {size[0]}×{size[1]} pixels is past the limit of {MAX_SIZE} on a side")
    return size


def _window(value: Any) -> tuple[float, ...]:
    box = tuple_of(fields.number, 4, 6)(value)
    return fields.limits(len(box) // 2, 0, 1, errors=(151, 156))(box)


def _ramps(value: object) -> tuple[tuple[int, ...], ...]:
    ramps = tuple(sorted(tuple_of(tuple_of(fields.integer_in(0, 256), 2))(value)))
    ends = [start + length for start, length in ramps]
    starts = [start for start, _ in ramps[1:]] + [256]
    if any(length < 2 for _, length in ramps) or any(end > start for end, start in zip(ends, starts, strict=False)):
        raise fields.refuse("(start, length) pairs, each at least 2 long, apart and within 256 entries", value)
    return ramps


def _cube(value: object) -> tuple[int, tuple[int, ...]]:
    start, levels = fields.any_pair(value)
    start, levels = fields.integer_in(0, 255)(start), tuple_of(fields.integer_in(1, 256), 3)(levels)
    if start + levels[0] * levels[1] * levels[2] > 256:
        raise fields.refuse("a start and three level counts that fit in 256 entries", value)
    return start, levels


def _postings(value: object) -> tuple[tuple[StructureId, float], ...]:
    pairs = tuple_of(fields.any_pair)(value)
    return tuple((fields.identifier(structure), fields.fraction(priority)) for structure, priority in pairs)


def _pattern(value: Any) -> Pattern:
    return value if isinstance(value, Pattern) else Pattern(arrays.color_grid(value))


_bundle_index = fields.integer_in(1, error=100)

# The checks of each table's indexes and entries.
TABLES: dict[str, tuple[fields.Check[int], Callable[[Any], Any]]] = {
    "views": (changeable_index(115), views.view),
    "lights": (fields.integer_in(0), lights.light),
    "depth_cues": (changeable_index(), instance_of(DepthCue)),
    "color_processing": (changeable_index(), instance_of(ColorProcessing)),
    "colors": (color.color_index, color.components),
    "display_colors": (color.color_index, color.components),
    "textures": (changeable_index(), instance_of(Texture)),
    "color_mappings": (fields.integer_in(0, error=121), instance_of(ColorMapping)),
    "data_mappings": (changeable_index(), instance_of(DataMapping)),
    "patterns": (fields.integer_in(1, error=112), _pattern),
    **{f"{kind}_bundles": (_bundle_index, instance_of(bundle)) for kind, bundle in BUNDLES.items()},
}

Entries: TypeAlias = Converted[Table[int, Any], Mapping[int, Any]]
OptionalView = Annotated[views.Camera | views.View | None, optional(views.view)]
OptionalFilter = Annotated[Filter | None, optional(instance_of(Filter))]


class Settings(Value):
    """A workstation's device, settings, tables and postings. The tables hold only what has been set."""

    size: Annotated[tuple[int, int], _size] = (512, 512)
    device: Annotated[str, devices.device_name] = "truecolor"
    depth: Annotated[int | None, optional(fields.integer)] = None
    direct_color: Switch = False
    background: Annotated[GivenColor | None, optional(color.color)] = 0
    antialias: Switch = False
    camera: OptionalView = None
    window: Annotated[tuple[float, ...] | None, optional(_window)] = None
    viewport: Annotated[tuple[float, ...] | None, optional(fields.limits(2, 0, errors=(152, 157)))] = None
    hidden_surface_mode: Annotated[str, fields.one_of("none", "z-buffer", "hidden-line")] = "z-buffer"
    color_model: ColorModelName = "rgb"
    initial_state: Annotated[str, fields.one_of(*INITIAL_STATES)] = "default"
    initial_attributes: Attributes = default(())
    invisibility_filter: OptionalFilter = None
    highlighting_filter: OptionalFilter = None
    pick_filter: OptionalFilter = None
    highlight_color: Color = default((1.0, 0.6, 0.0))
    ramps: Annotated[tuple[tuple[int, int], ...], _ramps] = ()
    color_cube: Annotated[tuple[int, tuple[int, int, int]], _cube] = devices.DEFAULT_CUBE
    views: Annotated[Entries, table_of(*TABLES["views"])] = default(())
    lights: Annotated[Entries, table_of(*TABLES["lights"])] = default(())
    depth_cues: Annotated[Entries, table_of(*TABLES["depth_cues"])] = default(())
    color_processing: Annotated[Entries, table_of(*TABLES["color_processing"])] = default(())
    colors: Annotated[Entries, table_of(*TABLES["colors"])] = default(())
    display_colors: Annotated[Entries, table_of(*TABLES["display_colors"])] = default(())
    patterns: Annotated[Entries, table_of(*TABLES["patterns"])] = default(())
    line_bundles: Annotated[Entries, table_of(*TABLES["line_bundles"])] = default(())
    marker_bundles: Annotated[Entries, table_of(*TABLES["marker_bundles"])] = default(())
    text_bundles: Annotated[Entries, table_of(*TABLES["text_bundles"])] = default(())
    interior_bundles: Annotated[Entries, table_of(*TABLES["interior_bundles"])] = default(())
    edge_bundles: Annotated[Entries, table_of(*TABLES["edge_bundles"])] = default(())
    textures: Annotated[Entries, table_of(*TABLES["textures"])] = default(())
    data_mappings: Annotated[Entries, table_of(*TABLES["data_mappings"])] = default(())
    line_scale: Annotated[float, fields.positive] = 1.0
    postings: Annotated[tuple[tuple[StructureId, float], ...], _postings] = ()
    reflectance_bundles: Annotated[Entries, table_of(*TABLES["reflectance_bundles"])] = default(())
    surface_bundles: Annotated[Entries, table_of(*TABLES["surface_bundles"])] = default(())
    color_mappings: Annotated[Entries, table_of(*TABLES["color_mappings"])] = default(())
    newer: Annotated[tuple[Any, ...], tuple] = ()  # the settings of a later release, kept for the next save

    def _check(self) -> None:
        device = self.facilities()
        if self.viewport and (self.viewport[1] > self.size[0] or self.viewport[3] > self.size[1]):
            raise InvalidValueError(f"the viewport {self.viewport} is outside the raster of size {self.size}", 157)
        if self.display_colors and not device.display_table_modifiable:
            raise InvalidValueError(f"the display color table of {self.device!r} cannot be changed")
        if self.ramps and not device.ramps:
            raise InvalidValueError(f"color ramps need the 'indexed' device, not {self.device!r}")
        for table, size in (
            (self.colors, device.rendering_table_size),
            (self.display_colors, device.display_table_size),
        ):
            if table and max(table) >= size:
                raise InvalidValueError(f"color {max(table)} is past the {size} entries of {self.device!r}", 103)
        for processing in self.color_processing.values():
            check_processing(processing, device)

    def facilities(self) -> Facilities:
        return devices.facilities(self.device, self.depth, self.direct_color)

    def start(self) -> State:
        """The state in which the traversal of a posted structure begins."""
        cursor = Cursor("", INITIAL_STATES[self.initial_state])
        if (
            self.hidden_surface_mode == "hidden-line"
            and self.initial_state == "default"
            and self.has_light_background()
        ):
            cursor.set(edge_color=BLACK)  # the edges are all there is to see
        for element in self.initial_attributes:
            element._apply(cursor)
        return updated(cursor.state, {"names": cursor.names.members()})

    def unbundled(self, state: State) -> State:
        """The state with each bundled aspect replaced by its bundle's value."""
        if not state.bundled_aspects:
            return state
        values = self._bundles_applied(state)._asdict()
        back = {kind: index for kind in ("interior", "reflectance") if (index := values[f"back_{kind}_index"])}
        if back:  # what these bundles give a front is what the back has
            behind = self._bundles_applied(state, **back)
            values |= {name: getattr(behind, name.removeprefix("back_")) for name in values if name.startswith("back_")}
        return updated(state, {name: values[name] for each in state.bundled_aspects for name in ASPECT_FIELDS[each]})

    def _bundles_applied(self, state: State, **indexes: int) -> State:
        cursor = Cursor("", state)
        for kind, bundle_type in BUNDLES.items():
            table = getattr(self, f"{kind}_bundles")
            bundle = table.get(indexes.get(kind) or getattr(state, f"{kind}_index")) or table.get(1) or bundle_type()
            cursor.set(**dict(zip(bundle._aspects, bundle._values(), strict=False)))
            for element in getattr(bundle, "attributes", ()):
                element._apply(cursor)
        return cursor.state

    def has_light_background(self) -> bool:
        background = color.resolve(self.background or 0)
        rgb = self.rendering_table().get(background, WHITE) if isinstance(background, int) else background
        return gray_level(rgb) > 0.5

    def rendering_table(self) -> dict[int, RGB]:
        if self.facilities().ramps:
            return dict(enumerate(self.display_table()))
        return dict(itertools.chain(enumerate(devices.default_rendering_table(self.facilities())), self.colors.items()))

    def display_table(self) -> list[RGB]:
        table = list(devices.default_display_table(self.facilities()))
        for index, rgb in (
            self.colors | self.display_colors if self.facilities().ramps else self.display_colors
        ).items():
            table[index] = rgb
        return table

    def intact_cube(self) -> ColorCube | None:
        """The cube of the "indexed" device, unless other colors have since been loaded over it."""
        cube = ColorCube(*self.color_cube)
        colors = devices.cube(cube.levels)
        intact = self.facilities().ramps and self.display_table()[cube.start :][: len(colors)] == colors
        return cube if intact else None


def check_processing(processing: ColorProcessing, device: Facilities) -> None:
    """Refuse a quantization that the device cannot store."""
    if processing.bits is None:
        return
    if "bitwise" not in device.quantization_methods:
        raise InvalidValueError(f"{device.device!r} has no BITWISE quantization; use ColorProcessing(bits=None)")
    needed = sum(processing.bits) if device.frame_buffer == "indexed" else max(processing.bits)
    if needed > device.depth:
        raise InvalidValueError(f"bits {processing.bits} do not fit the {device.depth} planes of {device.device!r}")
