"""What `raster.paths` shares with its kernels. Lengths are in pixels, from the top left corner."""

from typing import Annotated

from raster.records.frame import Primitive, Worker
from raster.records.layout import F32, I32, LANES, Buffer, Float4, Floats, Pointer, Record, Ref, Vec4

# How a primitive's color changes across it: not at all, steadily between its corners, or in any way.
UNIFORM, GRADED, DETAILED = range(3)

# A figure's flags.
UNORDERED = 1  # it has no depth test, so of it and another figure the later is in front
VEIL = 2  # it is translucent, so what is behind it stays, one layer deeper
RIBBON = 4  # a stroke taken with its breadth, which puts strokes of other colors under it
OUTLINE = 8  # an edge of a facet, which no tilted face in its own plane hides
MARK = 16  # part of a marker, which is tied with any surface that holds its center
BURIED = 32  # what is wanted is the part of it that is hidden
OPEN = 64  # it has gaps, or lets through what no path can show
BEHIND_OPEN = 128  # set by the kernel

LAYER = 1 << 16  # a piece's depth of burial gains this for each veil, and 1 for each ribbon
MOST_LEVELS = 9  # of a tree


class Listed(Record):
    """A primitive that has been set up, with what is known of it elsewhere."""

    primitive: Primitive
    style: int
    draw: I32
    phase: F32
    pace: F32
    outlines: bool


class Sample(Record):
    """A point of a listed primitive, in subpixels, and what it shows there."""

    number: I32
    x: I32
    y: I32
    variation: I32
    color: Float4


class Listing(Record):
    worker: Ref[Worker]
    items: Pointer[Listed]
    count: int
    recent: Pointer[I32]  # a hash table of places among the items
    recent_mask: int
    samples: Pointer[Sample]
    sample_count: int
    moved: Annotated[Pointer[Primitive], LANES]


class Figure(Record):
    """A convex polygon that runs clockwise on the raster, a segment or a dot, with a depth at every point."""

    across: float  # its depth is `across * x + down * y + depth`
    down: float
    depth: float
    order: int  # of drawing
    first: int  # among the points
    count: I32
    flags: I32
    source: I32  # the primitive that it came from
    radius: F32  # half the width of a stroke
    center_x: F32  # of a marker
    center_y: F32
    hue: I32  # of a stroke or ribbon: its color, roughly
    rank: I32  # and when it will be painted


class Node(Record):
    """The bounds of sixteen figures, or of sixteen nodes of the level below."""

    left: Floats
    top: Floats
    right: Floats
    bottom: Floats
    front: Floats


class Piece(Record):
    """A convex part of a subject."""

    subject: I32
    count: I32
    first: int
    burial: int


class Pending(Record):
    """A piece that has passed the occluders before number `next`."""

    piece: Piece
    next: int
    mark: int  # how many corners were in use when it was put aside


class Sieve(Record):
    """Finds the parts of some figures, the subjects, that others do not hide."""

    subjects: Pointer[Figure]
    subject_points: Pointer[float]
    subject_count: int
    occluders: Pointer[Figure]
    occluder_points: Pointer[float]
    levels: Annotated[Pointer[int], MOST_LEVELS]  # the address of each level's nodes, from the lowest
    level_count: int
    most_sides: int  # of an occluder
    most_pieces: int  # it stops when it has found more
    slack: float  # how far snapping may have moved a point
    pending: Buffer[Pending]
    corners: Buffer[Vec4]  # x, y, and the name of the line along which the boundary leaves
    pieces: Buffer[Piece]
    piece_corners: Buffer[Vec4]


class Trails(Record):
    """Segment n has the ends 2n and 2n + 1."""

    count: int
    partners: Pointer[int]  # the end that each is joined to, or -1
    entered: Pointer[int]  # the result: the end by which each segment is entered, complemented if a trail starts there
