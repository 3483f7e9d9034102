"""The way from an application's color to the frame buffer, on one workstation."""

from collections.abc import Hashable

import numpy as np

from raster import style
from raster.errors import PhigsError
from raster.style import RGB
from raster.target import FrameBuffer
from traversal.settings import Settings, check_processing
from traversal.state import State
from traversal.tables.color_processing import ColorProcessing
from traversal.values.arrays import Array
from traversal.values.color import GivenColor, resolve


class Coloring:
    """A workstation's color tables, under whatever entries the state has defined over them."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.device = settings.facilities()
        self._table = settings.rendering_table()
        self._cube = settings.intact_cube()
        self.default_processing = ColorProcessing(bits=self.device.default_bits, dither=self._cube is not None)
        self.color_map_mode = self.device.ramps and not self.device.direct_color  # IRIS GL lights in indexes
        self._palettes: dict[Hashable, Array] = {}
        display = settings.display_table()
        self.frame_buffer = FrameBuffer(
            components=3 if self.device.frame_buffer == "component" else 1,
            depth=self.device.depth,
            bgr=self.device.color_order == "bgr",
            display_table=(np.array(display) * 255 + 0.5).astype(np.uint8) if display else None,
            ramps=settings.ramps,
        )

    def rgb(self, color: GivenColor, state: State) -> RGB:
        """An index with no entry means color 1."""
        color = resolve(color)
        if not isinstance(color, int):
            return color[:3]
        if color not in state.colors and color not in self._table:
            color = 1
        return state.colors.get(color) or self._table[color]  # type: ignore[return-value]

    def stays_index(self, color: GivenColor, state: State) -> bool:
        """Whether the color can go through the pipeline as an index."""
        return self.device.ramps and isinstance(color, int) and color not in state.colors

    def carried(self, color: GivenColor, state: State, as_index: bool) -> RGB:
        """The color as the pipeline carries it."""
        if as_index and isinstance(color, int):
            index = float(color if color in self._table else 1)
            return index, index, index
        return self.rgb(color, state)

    def palette(self, state: State, as_index: bool) -> Array:
        """What `carried` gives for each index. Its last row stands for all those past the tables."""
        if (state.colors, as_index) not in self._palettes:
            table = {**self._table, **({} if as_index else state.colors)}
            palette = np.full((max(table) + 2, 3), 1 if as_index else self.rgb(1, state), np.float32)
            palette[list(table)] = np.array(list(table))[:, None] if as_index else list(table.values())
            self._palettes[state.colors, as_index] = palette
        return self._palettes[state.colors, as_index]

    def check_in_ramp(self, index: int, purpose: str) -> None:
        if not any(start <= index < start + length for start, length in self.settings.ramps):
            ramps = ", ".join(f"{start} to {start + length - 1}" for start, length in self.settings.ramps)
            known = f"the ramps are {ramps}" if ramps else "there are none: see Workstation.load_color_ramp"
            raise PhigsError(f"color index {index} cannot be {purpose}, since it is in no ramp; {known}")

    def processing(self, state: State) -> ColorProcessing:
        index = state.color_processing_index
        entry = state.color_processing.get(index) or self.settings.color_processing.get(index, self.default_processing)
        if "bitwise" not in self.device.quantization_methods:
            return entry.replace(bits=None)
        check_processing(entry, self.device)
        return entry

    def quantization(self, state: State, as_index: bool) -> style.Quantization:
        processing = self.processing(state)
        if as_index:
            return style.Index()
        if processing.bits is not None:
            return style.Bitwise(processing.bits, processing.padding, processing.dither)
        return style.Nearest() if self._cube is None else style.Cube(*self._cube, processing.dither)

    def plain(self, color: GivenColor, state: State) -> tuple[RGB, style.Quantization]:
        """A color that is stored with no lighting or depth cueing."""
        as_index = self.stays_index(color, state)
        return self.carried(color, state, as_index), self.quantization(state, as_index)

    def background(self) -> tuple[RGB, style.Quantization]:
        return self.plain(self.settings.background or 0, State())

    def comparison(self, state: State) -> style.Comparison | None:
        if state.frame_buffer_comparison is None:
            return None
        test, mask, value = state.frame_buffer_comparison
        if test == "write_when_equal":
            return style.Comparison(mask, value)
        return style.Comparison(mask, value, *self.plain(state.line_on_line_color, state))
