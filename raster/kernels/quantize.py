"""From colors to raw frame buffer values, and back. A raw value has one byte for each component."""

from raster.compiler.lanes import clamp, floats, ints, minimum, select, triple
from raster.compiler.memory import gather
from raster.compiler.translation import kernel, subroutine
from raster.kernels.coverage import lane_x, lane_y
from raster.kernels.lighting import whole_index
from raster.records.frame import BLOCKS_ACROSS, Device
from raster.records.layout import Lanes, Triple
from raster.records.scene import BITWISE, CUBE, INDEX, NEAREST, Quantizer

EACH_COMPONENT = 0x010101


@kernel
def dither_threshold(block: int) -> Lanes:
    """An 8 × 8 Bayer matrix, strictly between 0 and 1."""
    x, y = lane_x() + 4 * (block & 1), lane_y() + 4 * (block // BLOCKS_ACROSS & 1)
    odd = x ^ y
    rank = (odd & 1) << 5 | (y & 1) << 4 | (odd & 2) << 2 | (y & 2) << 1 | (odd & 4) >> 1 | (y & 4) >> 2
    return (floats(rank) + 0.5) * (1 / 64)


@kernel
def raw_mask(device: Device, bits: int) -> int:
    """A mask or value with `depth` bits for each component, red lowest, laid out like a raw value."""
    depth, top = device.depth, (1 << device.depth) - 1
    if device.indexed:
        return bits & top
    return bits & top | (bits >> depth & top) << 8 | (bits >> 2 * depth & top) << 16


@kernel
def protect(device: Device, mask: int, old: Lanes, new: Lanes) -> Lanes:
    planes = raw_mask(device, mask)
    return (old & planes) | (new & ~planes)


@kernel
def _from_index(device: Device, index: Lanes) -> Lanes:
    index &= (1 << device.depth) - 1
    return index if device.indexed else index * EACH_COMPONENT


@kernel
def _by_component(table_red: Lanes, table_green: Lanes, table_blue: Lanes) -> Lanes:
    return (table_red & 0xFF) | (table_green & 0xFF00) | (table_blue & 0xFF0000)


@kernel
def _nearest_entry(device: Device, red: Lanes, green: Lanes, blue: Lanes) -> Lanes:
    """The first of the nearest entries: the index sits in the low byte, under the squared distance."""
    best = ints(1 << 30)
    for index in range(device.entries):
        entry = device.table[index]
        r, g, b = red - (entry & 0xFF), green - (entry >> 8 & 0xFF), blue - (entry >> 16)
        best = minimum((r * r + g * g + b * b) << 8 | index, best)
    return best & 0xFF


@kernel
def _top_bits(component: Lanes, bits: int, dither: bool, block: int) -> Lanes:
    top = (1 << bits) - 1
    return minimum(ints(component * top + dither_threshold(block) if dither else component * (top + 1)), top)


@kernel
def _bitwise(device: Device, rule: Quantizer, color: Triple, block: int) -> Lanes:
    red, green = _top_bits(color.x, rule.red, rule.dither, block), _top_bits(color.y, rule.green, rule.dither, block)
    blue, top = _top_bits(color.z, rule.blue, rule.dither, block), (1 << device.depth) - 1
    if not device.indexed:
        red, green = (red | rule.base << rule.red) & top, (green | rule.base << rule.green) & top
        return red | green << 8 | ((blue | rule.base << rule.blue) & top) << 16
    if device.bgr:
        index = (blue << rule.green | green) << rule.red | red
    else:
        index = (red << rule.green | green) << rule.blue | blue
    return (index | rule.base << (rule.red + rule.green + rule.blue) & top) & top


@kernel
def _cube_index(rule: Quantizer, color: Triple, block: int) -> Lanes:
    levels = color * triple(rule.red - 1, rule.green - 1, rule.blue - 1)
    levels += select(rule.dither, dither_threshold(block), 0.5)
    return (ints(levels.x) * rule.green + ints(levels.y)) * rule.blue + ints(levels.z) + rule.base


@kernel
def _bytes(color: Triple) -> tuple[Lanes, Lanes, Lanes]:
    scaled = clamp(color, 0.0, 1.0) * 255.0 + 0.5
    return ints(scaled.x), ints(scaled.y), ints(scaled.z)


@subroutine
def _quantize_for_table(device: Device, rule: Quantizer, color: Triple, block: int) -> Lanes:
    if rule.method == INDEX:
        return _from_index(device, whole_index(color.x))
    if rule.method == BITWISE:
        return _bitwise(device, rule, clamp(color, 0.0, 1.0), block)
    if rule.method == CUBE:
        return _from_index(device, _cube_index(rule, clamp(color, 0.0, 1.0), block))
    red, green, blue = _bytes(color)
    if device.indexed:
        return _nearest_entry(device, red, green, blue)
    return _by_component(gather(device.nearest, red), gather(device.nearest, green), gather(device.nearest, blue))


@kernel
def quantize(device: Device, rule: Quantizer, color: Triple, block: int) -> Lanes:
    """The raw values for the colors of a block."""
    if rule.method != NEAREST or device.has_table:
        return _quantize_for_table(device, rule, color, block)
    red, green, blue = _bytes(color)
    return red | green << 8 | blue << 16


@subroutine
def displayed(device: Device, raw: Lanes) -> Triple:
    """The colors that raw values show."""
    if device.indexed:
        raw = gather(device.table, raw)
    elif device.has_table:
        table = device.table
        raw = _by_component(gather(table, raw & 0xFF), gather(table, raw >> 8 & 0xFF), gather(table, raw >> 16))
    return triple(floats(raw & 0xFF), floats(raw >> 8 & 0xFF), floats(raw >> 16)) / 255.0
