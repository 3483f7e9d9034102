"""The kernels that Python calls, in the order that it calls them. Threads share work by taking tickets."""

from raster.compiler.memory import free, take_ticket, zero
from raster.compiler.translation import kernel
from raster.kernels.expand import expand, may_be_translucent, restart
from raster.kernels.listing import extend_wave, list_primitives, shade_samples
from raster.kernels.measure import measure, measure_slots
from raster.kernels.setup import set_up_chunk, tile_count
from raster.kernels.sieve import follow_trails, release_sieve, sift
from raster.kernels.tiles import draw_tile, prepare_background
from raster.kernels.views import prepare_view
from raster.records.frame import BAD_VIEW, Frame, Wave, Worker


def begin_frame(frame: Frame, _worker: Worker) -> None:
    frame.fault, root = 0, frame.root
    measure(frame)
    measure_slots(frame)
    if not frame.fault and (root.first_view < 0 or root.last_view >= frame.view_count):
        frame.fault, frame.fault_value = BAD_VIEW, root.first_view if root.first_view < 0 else root.last_view
    for number in range(frame.view_count):
        prepare_view(frame, frame.views[number])
    frame.detailed |= frame.antialias or frame.transparent or may_be_translucent(frame, root)
    frame.translucent.translucent = True
    frame.translucent.chunks.count = frame.translucent.instances.count = 0
    frame.waves, frame.last_wave = 0, False


def begin_wave(frame: Frame, _worker: Worker) -> None:
    """The display lists are gone through for what is translucent, if anything may be, and then for the rest."""
    if frame.waves == 0 or frame.expansion.stack.count == 0:
        frame.setup_only = frame.waves == 0 and may_be_translucent(frame, frame.root)
        restart(frame)
    frame.opaque.chunks.count = frame.opaque.instances.count = 0
    frame.wave = frame.translucent if frame.setup_only else frame.opaque
    frame.tickets[0], frame.tickets[1] = frame.wave.chunks.count, 0
    expand(frame, frame.wave)
    frame.waves += 1
    frame.last_wave = frame.expansion.stack.count == 0 and not frame.setup_only


def set_up_chunks(frame: Frame, worker: Worker) -> None:
    worker.job.frame, wave = frame, frame.wave
    number = take_ticket(frame.tickets)
    while number < wave.chunks.count:
        set_up_chunk(worker.job, wave, wave.chunks.items[number])
        number = take_ticket(frame.tickets)


def draw_tiles(frame: Frame, worker: Worker) -> None:
    worker.frame = frame
    prepare_background(worker)
    tile = take_ticket(frame.tickets + 1)
    while tile < tile_count(frame.width) * tile_count(frame.height) and not frame.fault:
        draw_tile(frame, worker, tile)
        tile = take_ticket(frame.tickets + 1)


@kernel
def _free_wave(wave: Wave) -> None:
    for number in range(wave.chunks_made):
        chunk = wave.chunks.items[number]
        free(chunk.primitives.memory)
        free(chunk.details.memory)
        free(chunk.row_starts.memory)
        free(chunk.members.memory)
        free(chunk.member_tiles.memory)
    free(wave.chunks.memory)
    free(wave.instances.memory)


def release(frame: Frame, worker: Worker) -> None:
    """Give back the buffers of a worker, and of the frame if it still has them."""
    _free_wave(frame.opaque)
    _free_wave(frame.translucent)
    free(frame.expansion.stack.memory)
    free(frame.expansion.tag_log.memory)
    zero(frame)
    free(worker.job.polygon.memory)
    free(worker.job.cuts.memory)
    free(worker.job.keys.memory)
    free(worker.job.tiles.memory)
    free(worker.found.memory)
    free(worker.queue.memory)
    free(worker.fragments.memory)
    free(worker.keys.memory)


ENTRIES = (
    *(begin_frame, begin_wave, set_up_chunks, draw_tiles, release),
    *(extend_wave, list_primitives, shade_samples, sift, release_sieve, follow_trails),  # for `raster.paths`
)
# These keep the interpreter's lock. Measuring writes to records that concurrent renders share.
EXCLUSIVE = (begin_frame,)
