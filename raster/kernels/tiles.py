"""Draw one tile: gather its primitives, scan convert them in order, shade, blend and write it out."""

from raster.compiler.lanes import clamp, floats, ints, longs, mask_of, minimum, reinterpret
from raster.compiler.memory import address_of, at, prefetch, store_block_1, store_block_3, store_block_4
from raster.compiler.translation import kernel, subroutine
from raster.kernels.blend import add_sample, average_samples, blend_fragments
from raster.kernels.coverage import block_at, move_to_sample
from raster.kernels.lighting import spread
from raster.kernels.quantize import displayed, quantize
from raster.kernels.scan import draw_queue, is_overflowing, queue_primitives
from raster.kernels.settle import set_color, set_identity
from raster.kernels.setup import tile_count
from raster.records.frame import BLOCKS, BLOCKS_ACROSS, SAMPLES, SUBPIXELS, TILE, Frame, Layers, Worker
from raster.records.layout import CACHE_LINE
from raster.records.scene import INDEX

DEEPEST = -3e38


@kernel
def _background_place(block: int) -> int:
    return (block & 1) + 2 * (block // BLOCKS_ACROSS & 1)


@kernel
def prepare_background(worker: Worker) -> None:
    frame = worker.frame
    for place in range(4):
        block, color = block_at(4 * (place & 1), 2 * (place & 2)), spread(frame.background.front.color)
        worker.background[place] = quantize(frame.device, frame.background.quantizer, color, block)


@subroutine
def _clear(worker: Worker) -> None:
    frame, layers = worker.frame, worker.layers
    for block in range(BLOCKS):
        layers.depth[block], layers.raw[block] = floats(DEEPEST), worker.background[_background_place(block)]
        layers.slope[block] = ints(0)
    if frame.detailed:
        color, alpha = clamp(spread(frame.background.front.color), 0.0, 1.0), floats(0.0 if frame.transparent else 1.0)
        if frame.background.quantizer.method == INDEX:
            color = displayed(frame.device, layers.raw[0])
        for block in range(BLOCKS):
            set_color(layers, block, mask_of(-1), color * alpha, alpha)
            set_identity(
                layers, block, mask_of(-1), floats(0.0), ints(-1), ints(-1), longs(address_of(frame.background))
            )


@subroutine
def _write_out(worker: Worker, layers: Layers) -> None:
    frame, stride = worker.frame, worker.frame.stride
    for y in range(0, minimum(TILE, frame.height - worker.top), 4):
        for x in range(0, minimum(TILE, frame.width - worker.left), 4):
            block, place = block_at(x, y), (worker.top + y) * stride + worker.left + x
            if frame.depths:
                store_block_4(frame.depths + 4 * place, 4 * stride, reinterpret(layers.shown_depth[block]))
                store_block_4(frame.draws + 4 * place, 4 * stride, layers.draw[block])
                store_block_4(frame.facets + 4 * place, 4 * stride, layers.facet[block])
            if frame.pixels and frame.device.indexed:
                store_block_1(frame.pixels + place, stride, layers.raw[block])
            elif frame.pixels:
                store_block_3(frame.pixels + 3 * place, 3 * stride, layers.raw[block])
            if frame.alphas:
                store_block_1(frame.alphas + place, stride, ints(layers.alpha[block] * 255.0 + 0.5))


@kernel
def _prefetch_output(frame: Frame, worker: Worker) -> None:
    """A tile's rows are too short for the processor to see them coming."""
    size = 1 if frame.device.indexed else 3
    for y in range(worker.top, minimum(worker.top + TILE, frame.height)):
        for byte in range(0, TILE * size + 1, CACHE_LINE):
            prefetch(frame.pixels + ((y * frame.stride + worker.left) * size + byte))


@kernel
def _sample_offset(sample: int) -> tuple[int, int]:
    """The rotated grid: each of four samples has a row and a column of the pixel to itself."""
    eighth = SUBPIXELS // 8
    x, y = (3 * eighth, -eighth) if sample & 1 else (-eighth, -3 * eighth)
    return (-x, -y) if sample & 2 else (x, y)


@kernel
def _draw_translucent(worker: Worker, start: int, end: int) -> None:
    """Blend the rest of the queue over the layers, in as many parts of the tile as keep its fragments few."""
    span = BLOCKS
    while worker.first_block < BLOCKS and not worker.frame.fault:
        worker.end_block, worker.fragments.count = worker.first_block + span, 0
        draw_queue(worker, worker.frame.translucent, start, end)
        if is_overflowing(worker):
            span //= 4
        else:
            blend_fragments(worker)
            worker.first_block = worker.end_block


@kernel
def draw_tile(frame: Frame, worker: Worker, tile: int) -> None:
    across = tile_count(frame.width)
    worker.left, worker.top, worker.queue.count = tile % across * TILE, tile // across * TILE, 0
    opaque_end = queue_primitives(worker, frame.opaque)
    end = queue_primitives(worker, frame.translucent) if frame.last_wave else opaque_end
    started = frame.kept_layers != 0 and frame.started[tile] != 0
    if not (end or frame.last_wave):
        return
    if frame.last_wave and frame.pixels:
        _prefetch_output(frame, worker)
    samples = SAMPLES if frame.antialias and (end or started) else 1
    for sample in range(samples):
        worker.layers, worker.floor = worker.own_layers, DEEPEST
        if started or not frame.last_wave:
            worker.layers = at(Layers, frame.kept_layers + (tile * samples + sample) * frame.layers_size)
            frame.started[tile] = 1
        if not started:
            _clear(worker)
        offset_x, offset_y = _sample_offset(sample) if frame.antialias else (0, 0)
        move_to_sample(worker, offset_x, offset_y)
        worker.first_block, worker.end_block, worker.fragments.count = 0, BLOCKS, 0
        draw_queue(worker, frame.opaque, 0, opaque_end)
        if end > opaque_end:
            _draw_translucent(worker, opaque_end, end)
        if samples > 1 and frame.last_wave:
            add_sample(worker, sample == 0)
    if frame.last_wave:
        if samples > 1:
            average_samples(worker, samples)
        _write_out(worker, worker.resolved if samples > 1 else worker.layers)
