"""Convex pieces of figures on the raster, and lines to cut them with, for `sieve`.

A line, or a plane over the raster, is a `Vec4` whose height at a point is `x * point.x + y * point.y + w`.
"""

from typing import NamedTuple

from raster.compiler.lanes import magnitude, maximum, minimum, sqrt, vec4
from raster.compiler.translation import kernel, subroutine
from raster.kernels.algebra import HUGE, TINY
from raster.records.layout import Vec4
from raster.records.paths import Figure, Sieve


class Span(NamedTuple):
    """A convex piece, as some of the sieve's corners."""

    first: int
    size: int


@kernel
def height_of(line: Vec4, point: Vec4) -> float:
    return line.x * point.x + line.y * point.y + line.w


@kernel
def plane_of(figure: Figure) -> Vec4:
    return vec4(figure.across, figure.down, 0.0, figure.depth)


@kernel
def normalized(line: Vec4) -> Vec4:
    """Heights become distances, and z becomes a name that is the same whichever way the line runs.

    The name is negative if the line is steep.
    """
    line /= sqrt(line.x * line.x + line.y * line.y) + TINY
    name = magnitude(line.x * 7919.123456789 + line.y * 6151.987654321 + line.w) + 1.0
    return vec4(line.x, line.y, -name if magnitude(line.x) > magnitude(line.y) else name, line.w)


@kernel
def _line_through(p: Vec4, q: Vec4) -> Vec4:
    return vec4(p.y - q.y, q.x - p.x, 0.0, p.x * q.y - q.x * p.y)


@subroutine
def _extreme(sieve: Sieve, occluder: Figure, sign: float) -> Vec4:
    """The line across the start of an occluder's longer axis, or with a sign of -1 across its end."""
    low, high, points = vec4(HUGE, HUGE, 0, 0), vec4(-HUGE, -HUGE, 0, 0), sieve.occluder_points + 2 * occluder.first
    for index in range(occluder.count):
        point = vec4(points[2 * index], points[2 * index + 1], 0, 0) * sign
        low, high = minimum(point, low), maximum(point, high)
    return vec4(sign, 0, 0, -low.x) if high.x - low.x > high.y - low.y else vec4(0, sign, 0, -low.y)


@kernel
def side_count(occluder: Figure, margin: float) -> int:
    """Moving its edges outward would draw the tip of a sliver out a long way, so two more lines cut that off."""
    return occluder.count + (2 if margin > 0.0 else 0)


@kernel
def side_of(sieve: Sieve, occluder: Figure, number: int, margin: float) -> Vec4:
    """One edge of an occluder, with the inside above it, moved outward by `margin`."""
    if number >= occluder.count:
        return _extreme(sieve, occluder, 1.0 if number == occluder.count else -1.0) + vec4(0, 0, 0, margin)
    p = sieve.occluder_points + 2 * (occluder.first + number)
    q = sieve.occluder_points + 2 * (occluder.first + (number + 1 if number + 1 < occluder.count else 0))
    return normalized(_line_through(vec4(p[0], p[1], 0, 0), vec4(q[0], q[1], 0, 0))) + vec4(0, 0, 0, margin)


@kernel
def range_over(sieve: Sieve, span: Span, line: Vec4) -> tuple[float, float]:
    low, high = HUGE, -HUGE
    for index in range(span.first, span.first + span.size):
        height = height_of(line, sieve.corners.items[index])
        low, high = minimum(height, low), maximum(height, high)
    return low, high


@kernel
def _add_corner(sieve: Sieve, point: Vec4, name: float) -> None:
    sieve.corners.items[sieve.corners.count] = vec4(point.x, point.y, name, 0.0)
    sieve.corners.count += 1


@subroutine
def _split(sieve: Sieve, span: Span, line: Vec4) -> Span:
    first = sieve.corners.count
    for index in range(span.size):
        p = sieve.corners.items[span.first + index]
        q = sieve.corners.items[span.first + (index + 1 if index + 1 < span.size else 0)]
        here, there = height_of(line, p), height_of(line, q)
        if here >= 0.0:
            _add_corner(sieve, p, p.z)
        if (here >= 0.0) != (there >= 0.0) and (span.size > 2 or index == 0):
            _add_corner(sieve, p + (q - p) * (here / (here - there)), line.z if here >= 0.0 else p.z)
    return Span(first, sieve.corners.count - first)


@kernel
def part_above(sieve: Sieve, span: Span, line: Vec4) -> Span:
    """The part of a piece above a line. No sliver is cut from a polygon that snapping alone could have made."""
    least = sieve.slack if span.size > 2 else 0.0
    low, high = range_over(sieve, span, line)
    if high <= least:
        return Span(0, 0)
    return span if low >= -least else _split(sieve, span, line)


@kernel
def turned(line: Vec4) -> Vec4:
    return line * vec4(-1, -1, 1, -1)


@subroutine
def overlap_with(sieve: Sieve, span: Span, occluder: Figure, margin: float) -> Span:
    for number in range(side_count(occluder, margin)):
        span = part_above(sieve, span, side_of(sieve, occluder, number, margin))
        if not span.size:
            break
    return span


@kernel
def load_piece(sieve: Sieve, subject: Figure) -> Span:
    points = sieve.subject_points + 2 * subject.first
    sieve.corners.count = 0
    for index in range(subject.count):
        after = index + 1 if index + 1 < subject.count else 0
        p, q = (
            vec4(points[2 * index], points[2 * index + 1], 0, 0),
            vec4(points[2 * after], points[2 * after + 1], 0, 0),
        )
        _add_corner(sieve, p, normalized(_line_through(p, q)).z)
    return Span(0, subject.count)


@kernel
def room_for(sieve: Sieve, size: int) -> int:
    """The most corners that comparing a piece with one occluder, or dividing it, can add."""
    return 4 * (sieve.most_sides + 3) * (size + sieve.most_sides + 3)
