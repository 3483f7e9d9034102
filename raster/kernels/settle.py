"""Shade the pixels that primitives have claimed, and store them.

Most pixels simply go to the nearest primitive, so they are shaded once, after all the depth tests. Masks,
comparisons, hatches and alpha need every primitive in its turn; those leave stamps, replayed here in order.
"""

from raster.compiler.lanes import bits_of, clamp, floats, ints, longs, lowest_bit, mask_of, select, vec4
from raster.compiler.memory import address_of, at, gather, store_lanes, store_where
from raster.compiler.translation import kernel, subroutine
from raster.kernels.access import push, reserve
from raster.kernels.claim import is_covered, tied_pixels, write_depths
from raster.kernels.coverage import pixels_of
from raster.kernels.lookup import cell_numbers
from raster.kernels.quantize import displayed, dither_threshold, protect, quantize, raw_mask
from raster.kernels.shade import Shaded, shade
from raster.kernels.visible import prepare_visible
from raster.records.frame import BLOCKS, Layers, Run, Stamp, Worker
from raster.records.layout import LANES, Lanes, Mask, Triple
from raster.records.scene import INDEX, StyleRecord


@kernel
def set_color(layers: Layers, block: int, mask: Mask, color: Triple, alpha: Lanes) -> None:
    store_where(layers.red + block, mask, color.x)
    store_where(layers.green + block, mask, color.y)
    store_where(layers.blue + block, mask, color.z)
    store_where(layers.alpha + block, mask, alpha)


@kernel
def set_identity(layers: Layers, block: int, mask: Mask, depth: Lanes, draw: Lanes, facet: Lanes, style: Lanes) -> None:
    store_where(layers.shown_depth + block, mask, depth)
    store_where(layers.draw + block, mask, draw)
    store_where(layers.facet + block, mask, facet)
    store_where(layers.style + block, mask, style)


@kernel
def _keep_details(worker: Worker, run: Run, block: int, mask: Mask, numbers: Lanes, shaded: Shaded, raw: Lanes) -> None:
    layers, style = worker.layers, run.style
    color = clamp(shaded.color, 0.0, 1.0)
    if style.unmixable and not style.blue_only:
        color = displayed(worker.frame.device, raw)
    set_color(layers, block, mask, color, floats(1.0))
    draw, facet = gather(worker.draws, numbers), gather(worker.facets, numbers)
    set_identity(layers, block, mask, shaded.depth, draw, facet, longs(address_of(style)))


@kernel
def _settle_block(worker: Worker, block: int, owners: Lanes) -> None:
    pending, raw = bits_of(owners != 0), worker.layers.raw[block]
    numbers = gather(worker.numbers, owners) if bits_of(owners != owners[0]) else ints(worker.numbers[owners[0]])
    while pending:
        number = numbers[lowest_bit(pending)]
        run = worker.runs[worker.run_numbers[number]]
        mask = mask_of(pending) & (numbers >= run.first) & (numbers < run.end)
        pending &= ~bits_of(mask)
        members = select(mask, numbers, number)
        shaded = shade(worker, run, block, members)
        raw = select(mask, quantize(worker.frame.device, run.style.quantizer, shaded.color, block), raw)
        if worker.frame.detailed:
            _keep_details(worker, run, block, mask, members, shaded, raw)
    worker.layers.raw[block] = raw


@kernel
def _is_over_opaque(worker: Worker, stamp: Stamp, style: StyleRecord, draw: int, tied: Mask) -> Mask:
    """Translucent primitives are drawn last, so they settle ties with opaque ones by the draw's ordinal."""
    layers, block = worker.layers, stamp.block
    later = layers.draw[block] <= draw
    if not style.depth_test:
        return later
    shown = bits_of(later | ((stamp.depth > layers.depth[block]) & ~tied))
    doubtful = shown & bits_of(~later)
    while doubtful:
        lane, doubtful = lowest_bit(doubtful), doubtful & (doubtful - 1)
        if not at(StyleRecord, layers.style[block][lane]).depth_test:
            shown &= ~(1 << lane)
    return mask_of(shown)


@kernel
def _is_hidden(worker: Worker, stamp: Stamp, style: StyleRecord, draw: int, mask: Mask) -> Mask:
    """Where a line is behind something of its own view, and no later draw has gone over that untested."""
    layers, block = worker.layers, stamp.block
    hidden = pending = bits_of(mask & (stamp.depth < layers.depth[block]))
    while pending:
        lane, pending = lowest_bit(pending), pending & (pending - 1)
        shown = at(StyleRecord, layers.style[block][lane])
        if shown.view != style.view or (not shown.depth_test and layers.draw[block][lane] > draw):
            hidden &= ~(1 << lane)
    return mask_of(hidden)


@kernel
def _add_fragments(worker: Worker, stamp: Stamp, run: Run, number: int, mask: Mask, shaded: Shaded) -> None:
    color, alpha = clamp(shaded.color, 0.0, 1.0), clamp(shaded.alpha * run.side.alpha, 0.0, 1.0)
    bits = bits_of(mask & (alpha > 0.0))
    while bits and reserve(worker.frame, worker.fragments, 1):
        lane, bits = lowest_bit(bits), bits & (bits - 1)
        fragment = push(worker.fragments)
        fragment.color = vec4(color.x[lane], color.y[lane], color.z[lane], alpha[lane])
        fragment.style, fragment.pixel = run.style, stamp.block * LANES + lane
        fragment.depth, fragment.shown_depth = stamp.depth[lane], shaded.depth[lane]
        fragment.slope = stamp.slope
        fragment.draw, fragment.facet = worker.draws[number], worker.facets[number]


@subroutine
def _settle_stamp(worker: Worker, stamp: Stamp) -> None:
    number, layers, block, device = worker.numbers[stamp.slot], worker.layers, stamp.block, worker.frame.device
    run = worker.runs[worker.run_numbers[number]]
    style, comparison, mask, old = run.style, run.style.comparison, is_covered(stamp.depth), layers.raw[block]
    tied = tied_pixels(layers, stamp)
    if style.hidden_only:
        mask = _is_hidden(worker, stamp, style, worker.draws[number], mask & ~tied)
    elif style.depth_test:
        mask &= (stamp.depth >= layers.depth[block]) | tied
    if style.hatch.rows:
        x, y = pixels_of(block)
        mask &= (
            gather(style.hatch.cells, cell_numbers(style.hatch, floats(x + worker.left), floats(y + worker.top))) != 0.0
        )
    equal = ((old ^ raw_mask(device, comparison.value)) & raw_mask(device, comparison.mask)) == 0
    if not comparison.has_otherwise:
        mask &= equal
    if not bits_of(mask):
        return
    shaded = shade(worker, run, block, ints(number))
    if worker.wave.translucent and style.quantizer.method != INDEX:
        shaded = Shaded(select(equal, shaded.color, comparison.otherwise), shaded.alpha, shaded.depth)
        if not style.hidden_only:
            mask &= _is_over_opaque(worker, stamp, style, worker.draws[number], tied)
        _add_fragments(worker, stamp, run, number, mask, shaded)
        return
    if style.quantizer.method == INDEX:
        mask &= shaded.alpha * run.side.alpha > dither_threshold(block)
    elif style.cuts_out:
        mask &= shaded.alpha * run.side.alpha >= style.cutoff
    raw = quantize(device, style.quantizer, shaded.color, block)
    if bits_of(mask & ~equal):
        raw = select(equal, raw, quantize(device, comparison.quantizer, comparison.otherwise, block))
    if style.depth_test and not style.hidden_only:
        write_depths(layers, stamp, mask & ~tied)
    layers.raw[block] = select(mask, protect(device, style.protect_mask, old, raw), old)
    if worker.frame.detailed:
        _keep_details(worker, run, block, mask, ints(number), shaded, layers.raw[block])


@subroutine
def settle(worker: Worker, drawn: int) -> None:
    """Finish the claimed pixels and the stamps of the queue's first `drawn` primitives, and free their slots."""
    slots = drawn - worker.settled + 1
    if worker.deferred or worker.stamp_count:
        prepare_visible(worker, slots)
    for block in range(BLOCKS if worker.deferred else 0):
        owners = worker.owners[block]
        if bits_of(owners != 0):
            _settle_block(worker, block, owners)
            worker.owners[block] = ints(0)
    for index in range(worker.stamp_count):
        _settle_stamp(worker, worker.stamps[index])
    for first in range(0, slots, LANES):
        store_lanes(worker.numbers + first, ints(0))
    worker.settled, worker.stamp_count, worker.deferred = drawn, 0, False
