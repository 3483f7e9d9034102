"""Blend a tile's translucent fragments from back to front, and average its samples."""

from raster.compiler.lanes import bits_of, floats, ints, lowest_bit, mask_of, maximum, select, triple, vec4
from raster.compiler.memory import address_of, at, scalars
from raster.compiler.translation import kernel, subroutine
from raster.kernels.access import reserve
from raster.kernels.quantize import protect, quantize
from raster.kernels.settle import set_color, set_identity
from raster.kernels.sorting import sort
from raster.kernels.ties import is_same_plane
from raster.records.frame import BLOCKS, TILE_PIXELS, Device, Fragment, Layers, SortKey, Worker
from raster.records.layout import LANES, Lanes, Mask, Pointer, Triple
from raster.records.scene import StyleRecord

# What is known about a pixel's samples so far.
DIFFERING = 1
UNMIXABLE = 2
FIRST_OPAQUE = 4


@kernel
def _color_of(layers: Layers, block: int) -> Triple:
    return triple(layers.red[block], layers.green[block], layers.blue[block])


@subroutine
def _requantize(device: Device, layers: Layers, block: int, mask: Mask) -> None:
    """Store the mixed colors of some pixels, each by the rules of the style that it shows."""
    color = _color_of(layers, block) / maximum(layers.alpha[block], 1e-30)
    styles, raw, pending = layers.style[block], layers.raw[block], bits_of(mask)
    while pending:
        address = styles[lowest_bit(pending)]
        style, same = at(StyleRecord, address), mask_of(pending) & (styles == address)
        raw = select(
            same, protect(device, style.protect_mask, raw, quantize(device, style.quantizer, color, block)), raw
        )
        pending &= ~bits_of(same)
    layers.raw[block] = raw


@kernel
def _list_by_pixel(worker: Worker) -> None:
    """A counting sort of the fragments into `keys`, which keeps the order that they were drawn in."""
    fragments, starts = worker.fragments.items, worker.pixel_starts
    for pixel in range(TILE_PIXELS + 2):
        starts[pixel] = 0
    for index in range(worker.fragments.count):
        starts[fragments[index].pixel + 2] += 1
    for pixel in range(TILE_PIXELS):
        starts[pixel + 2] += starts[pixel + 1]
    for index in range(worker.fragments.count):
        key = worker.keys.items[starts[fragments[index].pixel + 1]]
        key.value, key.item = fragments[index].depth, index
        starts[fragments[index].pixel + 1] += 1


@kernel
def _is_tied(a: Fragment, b: Fragment) -> bool:
    if not a.slope | b.slope:
        return False
    return bits_of(is_same_plane(floats(a.depth), ints(a.slope), floats(b.depth), ints(b.slope))) != 0


@kernel
def _order_ties(fragments: Pointer[Fragment], keys: Pointer[SortKey], count: int) -> None:
    """Put each stretch of sorted fragments that share a tilted plane back in the order drawn."""
    first = 0
    for end in range(1, count + 1):
        if end < count and _is_tied(fragments[keys[end].item], fragments[keys[end - 1].item]):
            keys[end].value = keys[first].value
            continue
        if end - first > 1:
            sort(keys + first, end - first)
        first = end


@kernel
def _blend_pixel(worker: Worker, pixel: int, keys: Pointer[SortKey], count: int) -> None:
    layers, fragments = worker.layers, worker.fragments.items
    nearest = scalars(layers.depth)[pixel]
    for index in range(count):
        # Without a depth test, a fragment goes just over what was drawn before it.
        if not fragments[keys[index].item].style.depth_test:
            keys[index].value = nearest
        nearest = maximum(keys[index].value, nearest)
    sort(keys, count)  # deepest first, and at equal depth in the order drawn
    _order_ties(fragments, keys, count)
    red, green, blue, alpha = scalars(layers.red), scalars(layers.green), scalars(layers.blue), scalars(layers.alpha)
    color = vec4(red[pixel], green[pixel], blue[pixel], alpha[pixel])
    for index in range(count):
        over = fragments[keys[index].item].color
        color = vec4(over.x, over.y, over.z, 1.0) * over.w + color * (1.0 - over.w)
    red[pixel], green[pixel], blue[pixel], alpha[pixel] = color.x, color.y, color.z, color.w
    top = fragments[keys[count - 1].item]
    scalars(layers.shown_depth)[pixel], scalars(layers.style)[pixel] = top.shown_depth, address_of(top.style)
    scalars(layers.draw)[pixel], scalars(layers.facet)[pixel] = top.draw, top.facet


@subroutine
def blend_fragments(worker: Worker) -> None:
    if not worker.fragments.count or not reserve(worker.frame, worker.keys, worker.fragments.count):
        return
    _list_by_pixel(worker)
    starts = worker.pixel_starts
    for block in range(worker.first_block, worker.end_block):
        changed = 0
        for lane in range(LANES):
            pixel = block * LANES + lane
            if starts[pixel + 1] > starts[pixel]:
                _blend_pixel(worker, pixel, worker.keys.items + starts[pixel], starts[pixel + 1] - starts[pixel])
                changed |= 1 << lane
        if changed:
            _requantize(worker.frame.device, worker.layers, block, mask_of(changed))


@kernel
def _is_unmixable(styles: Lanes, shown: Mask) -> Mask:
    found, pending = 0, bits_of(shown)
    while pending:
        address = styles[lowest_bit(pending)]
        same = pending & bits_of(styles == address)
        found |= same if at(StyleRecord, address).unmixable else 0
        pending &= ~same
    return mask_of(found)


@subroutine
def add_sample(worker: Worker, first: bool) -> None:
    """Add the tile's layers to `resolved`, which keeps the style of the first sample that shows something."""
    layers, total = worker.layers, worker.resolved
    for block in range(BLOCKS):
        color, alpha, shown = _color_of(layers, block), layers.alpha[block], layers.draw[block] >= 0
        if first:
            total.raw[block], new = layers.raw[block], mask_of(-1)
            notes = ints(select(alpha > 0.5, FIRST_OPAQUE, 0))
        else:
            color, alpha = color + _color_of(total, block), alpha + total.alpha[block]
            new = shown & (total.draw[block] < 0)
            notes = worker.mixing[block] | select(layers.raw[block] != total.raw[block], DIFFERING, 0)
        worker.mixing[block] = notes | select(_is_unmixable(layers.style[block], shown), UNMIXABLE, 0)
        set_color(total, block, mask_of(-1), color, alpha)
        depth, style = layers.shown_depth[block], layers.style[block]
        set_identity(total, block, new, depth, layers.draw[block], layers.facet[block], style)


@subroutine
def average_samples(worker: Worker, count: int) -> None:
    """Where stored values are indexes or bit planes, a mean is meaningless and the first sample stands."""
    total = worker.resolved
    for block in range(BLOCKS):
        notes = worker.mixing[block]
        mixed = (notes & (DIFFERING | UNMIXABLE)) == DIFFERING
        if bits_of(mixed):
            _requantize(worker.frame.device, total, block, mixed)
        first_alpha = floats(select((notes & FIRST_OPAQUE) != 0, 1.0, 0.0))
        total.alpha[block] = select((notes & UNMIXABLE) != 0, first_alpha, total.alpha[block] / count)
