"""For `raster.paths`: set up a whole scene at once, list its primitives, and shade chosen points of them."""

from raster.compiler.lanes import clamp, floats, ints, lane_numbers, minimum, select, vec4
from raster.compiler.memory import address_of
from raster.compiler.translation import kernel, subroutine
from raster.kernels.access import has_alpha, reserve
from raster.kernels.corners import LIT_AT_PIXELS, PATTERNED, TEXTURED, VARYING
from raster.kernels.coverage import detail_of, has_detail, instance_of
from raster.kernels.expand import expand, restart
from raster.kernels.quantize import displayed, quantize
from raster.kernels.shade import shade
from raster.kernels.visible import prepare_visible
from raster.records.frame import CORNERS, IN_ORDER, SUBPIXELS, Frame, Instance, Primitive, Run, Worker
from raster.records.layout import LANES
from raster.records.options import Shading
from raster.records.paths import DETAILED, GRADED, UNIFORM, Listed, Listing


def extend_wave(frame: Frame, _worker: Worker) -> None:
    """As `begin_wave`, but the one wave grows. It takes what is opaque, and then what is translucent."""
    frame.wave = wave = frame.opaque
    if frame.waves == 0 or frame.expansion.stack.count == 0:
        wave.translucent = frame.waves != 0
        restart(frame)
    frame.tickets[0] = wave.chunks.count
    expand(frame, wave)
    frame.waves += 1
    frame.last_wave = frame.expansion.stack.count == 0 and wave.translucent


@kernel
def _is_reversed(p: Primitive, q: Primitive) -> bool:
    return p.x0 == q.x1 and p.y0 == q.y1 and p.z0 == q.z1 and p.x1 == q.x0 and p.y1 == q.y0 and p.z1 == q.z0


@kernel
def _place_for(listing: Listing, p: Primitive, instance: Instance) -> Listed:
    """A new one, unless a segment wholly covers a recent one of its draw, as when two facets share an edge."""
    if p.flags & (CORNERS | IN_ORDER) == 2 and not instance.style.dash_count:
        bucket = ((p.x0 + p.x1) * 0x9E3779B1 + (p.y0 + p.y1) * 0x85EBCA77) >> 16 & listing.recent_mask
        other = listing.items[listing.recent[bucket]]
        if listing.count and other.draw == instance.draw and _is_reversed(p, other.primitive):
            return other
        listing.recent[bucket] = listing.count
    listing.count += 1
    return listing.items[listing.count - 1]


def list_primitives(frame: Frame, listing: Listing) -> None:
    worker = listing.worker
    worker.frame, worker.wave = frame, frame.opaque
    for number in range(frame.opaque.chunks.count):
        primitives = frame.opaque.chunks.items[number].primitives
        for index in range(primitives.count):
            primitive = primitives.items[index]
            instance = instance_of(worker, primitive)
            item = _place_for(listing, primitive, instance)
            item.primitive, item.style, item.draw = primitive, address_of(instance.style), instance.draw
            item.phase, item.pace = 0.0, 1.0
            if has_detail(primitive):
                item.phase, item.pace = detail_of(worker, primitive).phase, detail_of(worker, primitive).pace
            item.outlines = instance.geometry.facet_normals.width > 0 or instance.geometry.corners == 3
            item.outlines &= primitive.flags & CORNERS == 2


@kernel
def _queue_samples(listing: Listing, first: int) -> None:
    """Queue a copy of each of sixteen samples' primitives, moved so that the sample falls on its lane's pixel."""
    worker = listing.worker
    for lane in range(LANES):
        sample = listing.samples[minimum(first + lane, listing.sample_count - 1)]
        listing.moved[lane] = listing.items[sample.number].primitive
        p, x, y = listing.moved[lane], sample.x - (lane & 3) * SUBPIXELS, sample.y - (lane >> 2) * SUBPIXELS
        p.x0, p.x1, p.x2, p.y0, p.y1, p.y2 = p.x0 - x, p.x1 - x, p.x2 - x, p.y0 - y, p.y1 - y, p.y2 - y
        worker.queue.items[lane], worker.stamps[lane].slot = address_of(p), lane + 1
    worker.stamp_count = LANES


@kernel
def _variation(run: Run) -> int:
    if run.mode & (PATTERNED | TEXTURED) or (run.mode & LIT_AT_PIXELS and run.side.needs_position):
        return DETAILED
    mapped = run.style.color_map.steps > 0 and run.side.shading != Shading.FLAT
    cued = run.style.cue.enabled and run.style.cue.per_pixel
    return GRADED if run.mode & (VARYING | LIT_AT_PIXELS) or mapped or cued else UNIFORM


@subroutine
def _shade_run(frame: Frame, listing: Listing, run: Run, first: int) -> None:
    style, worker = run.style, listing.worker
    shaded = shade(worker, run, 0, ints(clamp(lane_numbers(), run.first, run.end - 1)))
    color, alpha = clamp(shaded.color, 0.0, 1.0), clamp(shaded.alpha * run.side.alpha, 0.0, 1.0)
    if style.cuts_out:
        alpha = floats(select(alpha >= style.cutoff, 1.0, 0.0))
    if not style.quantizer.dither:  # dithering stands for the color as it is
        color = displayed(frame.device, quantize(frame.device, style.quantizer, shaded.color, 0))
    for lane in range(run.first, minimum(run.end, listing.sample_count - first)):
        sample, opacity = listing.samples[first + lane], 1.0
        if has_alpha(run.side, instance_of(worker, listing.moved[lane]).geometry):
            opacity = alpha[lane]
        sample.color, sample.variation = vec4(color.x[lane], color.y[lane], color.z[lane], opacity), _variation(run)


def shade_samples(frame: Frame, listing: Listing) -> None:
    """The worker must be one that has drawn no tile."""
    worker = listing.worker
    for first in range(0, listing.sample_count if reserve(frame, worker.queue, LANES) else 0, LANES):
        _queue_samples(listing, first)
        prepare_visible(worker, LANES + 1)
        for number in range(worker.run_count):
            _shade_run(frame, listing, worker.runs[number], first)
