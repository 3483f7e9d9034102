"""The emulated devices, as data: their frame buffers and default color tables."""

import functools
import itertools
from typing import NamedTuple

from raster.errors import InvalidValueError
from raster.style import BLACK, RGB, WHITE
from traversal.values import fields

_PRIMARY_COLORS: tuple[RGB, ...] = (
    *(BLACK, WHITE, (1.0, 0.0, 0.0), (0.0, 1.0, 0.0)),
    *((0.0, 0.0, 1.0), (1.0, 1.0, 0.0), (1.0, 0.0, 1.0), (0.0, 1.0, 1.0)),
)
# Dark blue, orange, purple, dark green, dark turquoise, mustard, gray and brown.
_GDDM_COLORS: tuple[RGB, ...] = (
    *((0.0, 0.0, 0.6), (1.0, 0.6, 0.0), (0.6, 0.0, 0.6), (0.0, 0.6, 0.0)),
    *((0.0, 0.6, 0.6), (0.8, 0.6, 0.0), (0.6, 0.6, 0.6), (0.6, 0.2, 0.0)),
)

# How a frame buffer of each depth is shared among red, green and blue.
CUBE_BITS = {
    1: (0, 1, 0),
    2: (1, 1, 0),
    3: (1, 1, 1),
    4: (1, 2, 1),
    5: (2, 2, 1),
    6: (2, 2, 2),
    7: (2, 3, 2),
    8: (3, 3, 2),
}


class ColorCube(NamedTuple):
    """Where in the display table direct colors are dithered, and in how many levels of red, green and blue."""

    start: int
    levels: tuple[int, int, int]


DEFAULT_CUBE = ColorCube(40, (6, 6, 6))


class Facilities(NamedTuple):
    """What a device is and can do."""

    device: str
    frame_buffer: str  # "indexed" or "component"
    depth: int  # bits in each component
    color_order: str = "rgb"  # of the bits in a quantized index, from high to low; or "bgr"
    default_bits: tuple[int, int, int] | None = None  # of color processing entry 0; None is the nearest color
    quantization_methods: tuple[str, ...] = ("workstation_dependent", "bitwise")
    rendering_table_size: int = 256
    display_table_size: int = 256
    display_table_modifiable: bool = True
    ramps: bool = False  # color indexes are lit as indexes, and there is one color table, not two
    direct_color: bool = False


_DEVICES = {
    "truecolor": Facilities(
        "truecolor", "component", 8, rendering_table_size=2**24, display_table_size=0, display_table_modifiable=False
    ),
    "indexed": Facilities("indexed", "indexed", 8, ramps=True),
    "gddm": Facilities(
        "gddm", "indexed", 4, quantization_methods=("workstation_dependent",), display_table_modifiable=False
    ),
    "5080": Facilities("5080", "indexed", 7, default_bits=CUBE_BITS[7]),
    "6090": Facilities("6090", "indexed", 8, default_bits=CUBE_BITS[8]),
    "6090-epm": Facilities("6090-epm", "component", 8, default_bits=(8, 8, 8)),
    "rs6000": Facilities("rs6000", "indexed", 8, color_order="bgr", default_bits=CUBE_BITS[8]),
}
_DEPTHS = {"gddm": (3, 4), "5080": (1, 2, 3, 4, 5, 6, 7)}


def device_name(value: object) -> str:
    return fields.one_of(*_DEVICES)(str(value) if fields.is_integer(value) else value)


def facilities(device: str, depth: int | None = None, direct_color: bool = False) -> Facilities:
    """What a device offers, without making a workstation. The arguments are those of `Workstation`.

    Raises `InvalidValueError` for an unknown device, or a depth that it does not have.

    >>> facilities("5080", depth=4).default_bits
    (1, 2, 1)
    """
    found = _DEVICES[fields.checked("the device", device_name, device)]
    depths = _DEPTHS.get(found.device, (found.depth,))
    depth = found.depth if depth is None else fields.checked("the depth", fields.integer, depth)
    if depth not in depths:
        raise InvalidValueError(f"the depth of {found.device!r} must be {' or '.join(map(str, depths))}, not {depth}")
    if found.frame_buffer == "indexed":
        found = found._replace(
            depth=depth, display_table_size=2**depth, default_bits=found.default_bits and CUBE_BITS[depth]
        )
    return found._replace(direct_color=fields.checked("direct_color", fields.switch, direct_color))


def ramp(color: RGB, length: int) -> list[RGB]:
    """Even steps from black up to `color`."""
    shares = [step / max(length - 1, 1) for step in range(length)]
    return [(color[0] * share, color[1] * share, color[2] * share) for share in shares]


def cube(levels: tuple[int, ...], bgr: bool = False) -> list[RGB]:
    """Every mix of so many levels of red, green and blue. Blue varies fastest; under `bgr`, red."""
    reds, greens, blues = ([step / max(count - 1, 1) for step in range(count)] for count in levels)
    if bgr:
        return [(red, green, blue) for blue, green, red in itertools.product(blues, greens, reds)]
    return list(itertools.product(reds, greens, blues))


def quantized_colors(device: Facilities, bits: tuple[int, int, int]) -> list[RGB]:
    """The table whose entry k is a color that BITWISE quantization stores as k."""
    if device.frame_buffer == "component":
        return ramp(WHITE, 2**device.depth)
    return cube(tuple(2**count for count in bits), bgr=device.color_order == "bgr")


@functools.cache
def default_display_table(device: Facilities) -> tuple[RGB, ...]:
    if device.ramps:
        grays = ramp(WHITE, DEFAULT_CUBE.start - len(_PRIMARY_COLORS))
        return (*_PRIMARY_COLORS, *grays, *cube(DEFAULT_CUBE.levels))
    if device.default_bits is None:
        return (*_PRIMARY_COLORS, *_GDDM_COLORS)[: device.display_table_size]
    if device.direct_color:
        return tuple(quantized_colors(device, device.default_bits))
    return (*_PRIMARY_COLORS, *[WHITE] * 256)[: device.display_table_size]


@functools.cache
def default_rendering_table(device: Facilities) -> tuple[RGB, ...]:
    """Each entry leads to the display entry of the same index, and those past the last to entry 1."""
    if device.default_bits is None:
        return default_display_table(device) or _PRIMARY_COLORS
    table = quantized_colors(device, device.default_bits)
    return (*table, *[table[1]] * (device.rendering_table_size - len(table)))
