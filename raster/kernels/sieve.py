"""For `raster.paths`: cut away the hidden parts of polygons, segments and dots, and join what is left into trails.

A subject is compared with each occluder whose bounds it meets. One that hides some of it splits it into convex
pieces, and each of those carries on from the next occluder. No order of depth is needed, so faces may cross or
overlap in a cycle.
"""

from raster.compiler.lanes import bits_of, lowest_bit, magnitude, maximum, minimum, select, vec4
from raster.compiler.memory import at, free, item_size
from raster.compiler.translation import kernel, subroutine
from raster.kernels.access import push, reserve
from raster.kernels.algebra import HUGE, TINY
from raster.kernels.pieces import (
    Span,
    height_of,
    load_piece,
    normalized,
    overlap_with,
    part_above,
    plane_of,
    range_over,
    room_for,
    side_count,
    side_of,
    turned,
)
from raster.kernels.ties import ROUNDING, SLOPE_ERROR, SNAP_ERROR
from raster.records.frame import Frame
from raster.records.layout import LANES, Vec4
from raster.records.paths import (
    BEHIND_OPEN,
    BURIED,
    LAYER,
    MARK,
    OPEN,
    OUTLINE,
    RIBBON,
    UNORDERED,
    VEIL,
    Figure,
    Node,
    Sieve,
    Trails,
)

BOX_ERROR = 0.01  # pixels; bounds are in single precision
# What an occluder hides of its overlap with a piece: none, up to where they cross, all, or all but its own rim.
NOTHING, BEYOND_LINE, ALL, INSIDE = range(4)


@kernel
def _crossing(subject: Figure, occluder: Figure) -> Vec4:
    """The line above which the occluder is the nearer."""
    return normalized(plane_of(occluder) - plane_of(subject))


@kernel
def _steepness(figure: Figure) -> float:
    return magnitude(figure.across) + magnitude(figure.down)


@kernel
def _tolerance(subject: Figure, occluder: Figure, point: Vec4) -> float:
    """The rasterizer's rule for equal depth; see `ties`."""
    slope = _steepness(subject) + _steepness(occluder)
    return slope * SNAP_ERROR + (magnitude(height_of(plane_of(subject), point)) + 1e-3) * ROUNDING if slope else 0.0


@kernel
def _holds_mark(mark: Figure, surface: Figure, tolerance: float) -> bool:
    gap = height_of(plane_of(surface) - plane_of(mark), vec4(mark.center_x, mark.center_y, 0, 0))
    return mark.flags & MARK != 0 and magnitude(gap) <= tolerance + _steepness(surface) * SLOPE_ERROR


@kernel
def _margin(sieve: Sieve, subject: Figure, occluder: Figure) -> float:
    """Occluders grow a little for a segment or dot, so that none shows through the joint between two.

    It must be very little: on a silhouette, edges run along each other at tiny angles.
    """
    if occluder.flags & RIBBON:
        return subject.radius
    return sieve.slack / 1000 if subject.count < 3 else 0.0


@kernel
def _compare(sieve: Sieve, subject: Figure, span: Span, occluder: Figure) -> int:
    later, lead = occluder.order > subject.order, plane_of(occluder) - plane_of(subject)
    if occluder.order == subject.order:
        return NOTHING
    if occluder.flags & RIBBON and (occluder.hue == subject.hue or occluder.rank > subject.rank):
        return NOTHING
    margin = _margin(sieve, subject, occluder)
    if (subject.flags | occluder.flags) & UNORDERED:
        return ALL if later and overlap_with(sieve, span, occluder, margin).size else NOTHING
    tolerance = _tolerance(subject, occluder, sieve.corners.items[span.first])
    if range_over(sieve, span, lead)[1] <= (-tolerance - TINY if later else tolerance):
        return NOTHING
    overlap = overlap_with(sieve, span, occluder, margin)
    if not overlap.size:
        return NOTHING
    low, high = range_over(sieve, overlap, lead)
    held = _holds_mark(subject, occluder, tolerance) or _holds_mark(occluder, subject, tolerance)
    if held or (-tolerance <= low and high <= tolerance):
        if not later or (subject.flags & OUTLINE and tolerance) or subject.flags & BURIED:
            return NOTHING
        # A line along the rim of a later face in its own plane still shows.
        shrunk = margin > 0.0 and not occluder.flags & RIBBON
        return (
            ALL if not shrunk else INSIDE if overlap_with(sieve, span, occluder, -2.0 * sieve.slack).size else NOTHING
        )
    return NOTHING if high <= tolerance else ALL if low >= -tolerance else BEYOND_LINE


@kernel
def _reach(subject: Figure) -> float:
    return BOX_ERROR + (subject.radius if subject.flags & RIBBON else 0.0)


@kernel
def _bounds(sieve: Sieve, subject: Figure, span: Span) -> tuple[Vec4, Vec4]:
    low, high = vec4(HUGE, HUGE, HUGE, 0.0), vec4(-HUGE, -HUGE, -HUGE, 0.0)
    for index in range(span.first, span.first + span.size):
        corner = sieve.corners.items[index]
        point = vec4(
            corner.x, corner.y, -HUGE if subject.flags & UNORDERED else height_of(plane_of(subject), corner), 0.0
        )
        low, high = minimum(point, low), maximum(point, high)
    reach = _reach(subject)
    return low - vec4(reach, reach, _steepness(subject) * (SNAP_ERROR + reach), 0.0), high + reach


@kernel
def _met(sieve: Sieve, node: Node, span: Span, low: Vec4, high: Vec4, reach: float) -> int:
    """A bit for each of a node's boxes that the piece may reach behind."""
    near = (node.left <= high.x) & (node.right >= low.x) & (node.top <= high.y) & (node.bottom >= low.y)
    bits = bits_of(near & (node.front >= low.z))
    # A long, slanting piece misses most of what its bounds meet.
    for index in range(span.size if bits & (bits - 1) and span.size > 1 else 0):
        p = sieve.corners.items[span.first + index]
        q = sieve.corners.items[span.first + (index + 1 if index + 1 < span.size else 0)]
        across, down = p.y - q.y, q.x - p.x
        x, y = select(across > 0.0, node.right, node.left), select(down > 0.0, node.bottom, node.top)
        bits &= bits_of((x - p.x) * across + (y - p.y) * down >= -reach * (magnitude(across) + magnitude(down)))
    return bits


@kernel
def _next_occluder(sieve: Sieve, subject: Figure, span: Span, start: int) -> tuple[int, int]:
    """The first occluder from number `start` that is in front of some of a piece, or -1; and its verdict."""
    (low, high), mark, level, place = _bounds(sieve, subject, span), sieve.corners.count, 0, start
    if not start:
        level = sieve.level_count - 1
    while level < sieve.level_count:
        node = at(Node, sieve.levels[level] + place // LANES * item_size(at(Node, 0)))
        bits = _met(sieve, node, span, low, high, _reach(subject)) & (-1 << place % LANES)
        while bits and not level:
            number, bits = (place & -LANES) + lowest_bit(bits), bits & (bits - 1)
            verdict = _compare(sieve, subject, span, sieve.occluders[number])
            sieve.corners.count = mark
            if verdict != NOTHING:
                return number, verdict
        if bits:
            level, place = level - 1, ((place & -LANES) + lowest_bit(bits)) * LANES
        else:
            level, place = level + 1, place // LANES + 1
    return -1, NOTHING


@subroutine
def _put_aside(frame: Frame, sieve: Sieve, span: Span, burial: int, start: int) -> None:
    if span.size and reserve(frame, sieve.pending, 1):
        pending = push(sieve.pending)
        pending.piece.first, pending.piece.count, pending.piece.burial = span.first, span.size, burial
        pending.next, pending.mark = start, sieve.corners.count


@subroutine
def _keep(frame: Frame, sieve: Sieve, subject: int, span: Span, burial: int) -> None:
    corners = sieve.piece_corners
    if span.size and reserve(frame, sieve.pieces, 1) and reserve(frame, corners, span.size):
        piece = push(sieve.pieces)
        piece.subject, piece.first, piece.count, piece.burial = subject, corners.count, span.size, burial
        for index in range(span.size):
            corners.items[corners.count + index] = sieve.corners.items[span.first + index]
        corners.count += span.size


@subroutine
def _divide(frame: Frame, sieve: Sieve, subject: Figure, span: Span, burial: int, number: int, verdict: int) -> Span:
    """Put aside the parts of a piece that an occluder is not in front of, and return the rest."""
    occluder = sieve.occluders[number]
    margin = -2.0 * sieve.slack if verdict == INSIDE else _margin(sieve, subject, occluder)
    sides = side_count(occluder, margin)
    for side in range(sides + (verdict == BEYOND_LINE)):
        line = side_of(sieve, occluder, side, margin) if side < sides else _crossing(subject, occluder)
        inside = part_above(sieve, span, line)
        if inside.first != span.first or not inside.size:
            _put_aside(frame, sieve, part_above(sieve, span, turned(line)), burial, number + 1)
        span = inside
    return span


def sift(frame: Frame, sieve: Sieve) -> None:
    """Fill `pieces`, in the order of their subjects."""
    for number in range(sieve.subject_count):
        subject = sieve.subjects[number]
        if not reserve(frame, sieve.corners, subject.count):
            return
        _put_aside(frame, sieve, load_piece(sieve, subject), 0, 0)
        while sieve.pending.count:
            sieve.pending.count -= 1
            pending = sieve.pending.items[sieve.pending.count]
            span, burial = Span(pending.piece.first, pending.piece.count), pending.piece.burial
            sieve.corners.count = pending.mark
            if frame.fault or sieve.pieces.count > sieve.most_pieces:
                return
            if not reserve(frame, sieve.corners, room_for(sieve, span.size)):
                return
            found, verdict = _next_occluder(sieve, subject, span, pending.next)
            if found < 0:
                if not subject.flags & BURIED:
                    _keep(frame, sieve, number, span, burial)
                continue
            behind, flags = _divide(frame, sieve, subject, span, burial, found, verdict), sieve.occluders[found].flags
            if flags & (VEIL | RIBBON):
                _put_aside(frame, sieve, behind, burial + (LAYER if flags & VEIL else 1), found + 1)
            elif subject.flags & BURIED:
                _keep(frame, sieve, number, behind, 0)
            elif flags & OPEN:
                subject.flags |= BEHIND_OPEN


def release_sieve(_frame: Frame, sieve: Sieve) -> None:
    free(sieve.pending.memory)
    free(sieve.corners.memory)
    free(sieve.pieces.memory)
    free(sieve.piece_corners.memory)


def follow_trails(_frame: Frame, trails: Trails) -> None:
    """Open trails first, from their free ends; then the closed ones. It uses `partners` up."""
    partners, count, used = trails.partners, 0, -2
    for turn in range(4 * trails.count):
        end, closed = turn % (2 * trails.count), turn >= 2 * trails.count
        if partners[end] == -1 or (closed and partners[end] != used):
            first = count
            while end >= 0 and partners[end] != used:
                trails.entered[count] = ~end if count == first else end
                following = partners[end ^ 1]
                partners[end] = partners[end ^ 1] = used
                end, count = following, count + 1
