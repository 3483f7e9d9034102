"""The depth test, by which a primitive claims pixels to be shaded later.

Pixels outside the primitive have the depth NaN, which fails every test. On processors without mask registers
that is much cheaper than combining masks.
"""

from typing import NamedTuple

from raster.compiler.lanes import bits_of, floats, ints, magnitude, reinterpret, select
from raster.compiler.memory import store_where
from raster.compiler.translation import kernel, subroutine
from raster.kernels.ties import is_in_surface, is_same_plane
from raster.records.frame import CORNERS, IN_ORDER, UNTESTED, Layers, Stamp, Worker
from raster.records.layout import Lanes, Mask


class Pen(NamedTuple):
    """What a primitive leaves on the pixels that it covers."""

    worker: Worker
    layers: Layers
    slot: int
    flags: int


@kernel
def within(margin: Lanes, depth: Lanes) -> Lanes:
    """The depths, with NaN where the margin is negative."""
    return reinterpret(reinterpret(depth) | margin >> 31)


@kernel
def is_covered(depth: Lanes) -> Mask:
    return depth >= depth


@kernel
def tied_pixels(layers: Layers, stamp: Stamp) -> Mask:
    block = stamp.block
    if stamp.is_surface:
        return is_same_plane(stamp.depth, ints(stamp.slope), layers.depth[block], layers.slope[block])
    return is_in_surface(layers, block, stamp.depth, stamp.dx, stamp.dy)


@kernel
def write_depths(layers: Layers, stamp: Stamp, mask: Mask) -> None:
    """Not for tied pixels. They keep their surface, so that more can be drawn in it."""
    store_where(layers.depth + stamp.block, mask, stamp.depth)
    store_where(layers.slope + stamp.block, mask, ints(stamp.slope))


@kernel
def claim_untied(pen: Pen, block: int, depth: Lanes, slope: int) -> None:
    """The usual case: a tested primitive that need not wait its turn, and ties with nothing tilted."""
    layers, worker = pen.layers, pen.worker
    old = layers.depth[block]
    store_where(layers.depth + block, depth > old, depth)
    store_where(layers.slope + block, depth > old, ints(slope))
    store_where(worker.owners + block, depth >= old, ints(pen.slot))


@subroutine
def claim(pen: Pen, block: int, depth: Lanes, slope: int, dx: Lanes, dy: Lanes) -> None:
    """Every case. A triangle gives its slope; a line or marker gives the way from each pixel to itself."""
    worker, layers, passed = pen.worker, pen.layers, is_covered(depth)
    stamp = worker.stamps[worker.stamp_count]
    stamp.depth, stamp.dx, stamp.dy, stamp.slope = depth, dx, dy, slope
    stamp.is_surface, stamp.block, stamp.slot = pen.flags & CORNERS == 3, block, pen.slot
    if pen.flags & IN_ORDER:
        worker.stamp_count += bits_of(passed) != 0 and worker.first_block <= block < worker.end_block
        return
    if not pen.flags & UNTESTED:
        nearer, tied = depth >= layers.depth[block], tied_pixels(layers, stamp)
        write_depths(layers, stamp, nearer & ~tied)
        passed = nearer | tied
    store_where(worker.owners + block, passed, ints(pen.slot))


@kernel
def claim_surface(pen: Pen, block: int, depth: Lanes, slope: int, tolerance: float) -> None:
    # Positive floats are in the order of their bits, so one sign says whether 0 < gap <= tolerance.
    gap = reinterpret(magnitude(depth - pen.layers.depth[block]))
    doubtful = ((gap - 1) | (reinterpret(floats(tolerance)) - gap)) >= 0
    if not (pen.flags & (IN_ORDER | UNTESTED) or bits_of(doubtful)):
        claim_untied(pen, block, depth, slope)
    elif pen.flags & (IN_ORDER | UNTESTED) == UNTESTED:
        store_where(pen.worker.owners + block, is_covered(depth), ints(pen.slot))
    else:
        claim(pen, block, depth, slope, floats(0.0), floats(0.0))


@kernel
def is_level(pen: Pen, block: int) -> bool:
    """Whether a line or marker can take the usual case."""
    return not (pen.flags & (IN_ORDER | UNTESTED) or bits_of(pen.layers.slope[block] != 0))


@kernel
def claim_stroke(pen: Pen, block: int, mask: Mask, depth: Lanes, dx: Lanes, dy: Lanes) -> None:
    depth = within(ints(select(mask, 0, -1)), depth)
    if is_level(pen, block):
        claim_untied(pen, block, depth, 0)
    else:
        claim(pen, block, depth, 0, dx, dy)
