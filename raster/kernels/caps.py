"""Set up the cap that closes a section: the triangles that fill it, or the segments around it.

The fill is swept down the raster, into trapezoids whose tops and bottoms are level. They meet exactly, although
one's corner may lie along another's edge. It takes whatever the cuts wind around, so bodies may overlap.
"""

from typing import NamedTuple

from raster.compiler.lanes import clamp, maximum, minimum, vec4
from raster.compiler.translation import kernel, subroutine
from raster.kernels.access import push, reserve
from raster.kernels.algebra import HUGE, apply, direction, invert, largest, pull_back, rounded
from raster.kernels.lines import set_up_rim
from raster.kernels.project import model_plane
from raster.kernels.sections import find_section
from raster.kernels.sorting import sort
from raster.kernels.triangles import emit_triangle
from raster.records.frame import Cut, Job
from raster.records.layout import Vec4
from raster.records.options import SectionPart

OUTWARD = 0.499  # subpixels; sides are rounded outward, so that no gap opens between a cap and the surface


class Slab(NamedTuple):
    """The cap's plane on the raster, and the least and greatest depth of its corners."""

    plane: Vec4
    back: float
    front: float


@kernel
def _x_at(cut: Cut, y: float) -> float:
    return cut.start.x + (cut.end.x - cut.start.x) * (y - cut.start.y) / (cut.end.y - cut.start.y)


@kernel
def _corner(slab: Slab, x: float, y: float) -> Vec4:
    plane = slab.plane
    return vec4(x, y, clamp(-(plane.x * x + plane.y * y + plane.w) / plane.z, slab.back, slab.front), 1.0)


@kernel
def _level_edge(slab: Slab, left: Cut, right: Cut, y: float) -> tuple[Vec4, Vec4]:
    x = rounded(_x_at(left, y) - OUTWARD)
    return _corner(slab, x, y), _corner(slab, maximum(rounded(_x_at(right, y) + OUTWARD), x), y)


@subroutine
def _pair(job: Job, slab: Slab, left: Cut, partner: int, y: float) -> None:
    """From `y` down, have a cut be the left side of a trapezoid with this right side, or of none. End its last one."""
    if left.partner == partner:
        return
    if left.partner >= 0:
        a, b = _level_edge(slab, left, job.cuts.items[left.partner], left.since)
        d, c = _level_edge(slab, left, job.cuts.items[left.partner], y)
        emit_triangle(job, a, b, c, left.row, 0)
        emit_triangle(job, a, c, d, left.row, 0)
    left.partner, left.since = partner, y


@kernel
def _place_cuts(job: Job, plane: Vec4) -> Slab:
    """Move the cuts to the raster, turn them to run downward, and list by their tops those that are not level."""
    guard, back, front = job.view.guard, HUGE, -HUGE
    job.keys.count = 0
    for number in range(job.cuts.count):
        cut = job.cuts.items[number]
        a, b = apply(job.matrix, cut.start), apply(job.matrix, cut.end)
        a, b = clamp(a * (1.0 / a.w), guard.low, guard.high), clamp(b * (1.0 / b.w), guard.low, guard.high)
        back, front = minimum(a.z, back), maximum(a.z, front)
        a, b = rounded(a), rounded(b)
        cut.start, cut.end = (a, b) if a.y < b.y else (b, a)
        cut.winding, cut.partner = 1 if a.y < b.y else -1, -1
        if a.y != b.y:
            entry = push(job.keys)
            entry.value, entry.item = cut.start.y, number
    sort(job.keys.items, job.keys.count)
    return Slab(plane, back, front)


@kernel
def _order_across(job: Job, slab: Slab, first: int, end: int, y: float) -> int:
    """Sort some keys from left to right just below `y`. Those of finished cuts go; returns where the others start."""
    keys, cuts, start = job.keys.items, job.cuts.items, end
    for place in range(end - 1, first - 1, -1):
        number = keys[place].item
        if cuts[number].end.y <= y:
            _pair(job, slab, cuts[number], -1, y)
            continue
        x, start = _x_at(cuts[number], y + 0.5), start - 1
        slot = start
        while slot + 1 < end and _x_at(cuts[keys[slot + 1].item], y + 0.5) < x:
            keys[slot].item, slot = keys[slot + 1].item, slot + 1
        keys[slot].item = number
    return start


@kernel
def _next_level(job: Job, first: int, end: int, y: float) -> float:
    """The next y at which a cut starts or ends, or two cross."""
    keys, cuts = job.keys.items, job.cuts.items
    level = keys[end].value if end < job.keys.count else HUGE
    for place in range(first, end):
        level = minimum(cuts[keys[place].item].end.y, level)
    for place in range(first + 1, end):
        left, right = cuts[keys[place - 1].item], cuts[keys[place].item]
        before, after = maximum(_x_at(right, y) - _x_at(left, y), 0.0), _x_at(right, level) - _x_at(left, level)
        if after < -0.5:
            level = maximum(rounded(y + (level - y) * before / (before - after)), y + 1.0)
    return level


@kernel
def _sweep(job: Job, slab: Slab) -> None:
    """The keys from `first` to `end` are those of the cuts that the level `y` crosses."""
    keys, cuts, first, end, y = job.keys.items, job.cuts.items, 0, 0, -HUGE
    while first < job.keys.count and not job.frame.fault:
        while end < job.keys.count and keys[end].value <= y:
            end += 1
        first = _order_across(job, slab, first, end, y)
        winding = left = 0
        for place in range(first, end):
            number = keys[place].item
            if winding:
                _pair(job, slab, cuts[number], -1, y)
            else:
                left = number
            winding += cuts[number].winding
            if not winding:
                _pair(job, slab, cuts[left], number, y)
        y = _next_level(job, first, end, y)


@subroutine
def set_up_cap(job: Job) -> None:
    own, filled = model_plane(job, job.style.section_plane), job.style.section_part == SectionPart.FILL
    find_section(job, job.view.guard if filled else job.view.box)
    job.keys.count = 0
    if not filled:
        for number in range(job.cuts.count):
            if largest(job.cuts.items[number].beyond) > 0.0:
                set_up_rim(job, job.cuts.items[number], direction(own))
    elif job.cuts.count and reserve(job.frame, job.keys, job.cuts.count):
        invert(job.inverse, job.matrix)
        plane = pull_back(job.inverse, own)
        job.handedness = 1.0 if plane.z < 0.0 else -1.0  # its front is seen from the side that is cut away
        _sweep(job, _place_cuts(job, plane))
