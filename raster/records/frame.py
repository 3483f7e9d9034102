"""The working state of one render, shared between `render` and the kernels."""

from typing import Annotated, TypeAlias

from raster.records.commands import Expansion, GroupRecord
from raster.records.layout import (
    F32,
    I16,
    I32,
    LANES,
    U8,
    Buffer,
    Float4,
    Floats,
    Ints,
    Longs,
    Pointer,
    Record,
    Ref,
    Vec4,
)
from raster.records.scene import GeometryRecord, Matrix, SideRecord, StyleRecord

SUBPIXEL_BITS = 8
SUBPIXELS = 1 << SUBPIXEL_BITS  # raster coordinates count these, from the top left corner
HALF_PIXEL = SUBPIXELS // 2
GUARD_BAND = 4096  # pixels around the raster in which triangles need no clipping; keeps edges in 32 bits

TILE_BITS = 6
TILE = 1 << TILE_BITS  # pixels on a side
BLOCKS_ACROSS = TILE // 4
BLOCKS = BLOCKS_ACROSS**2  # a tile is stored as blocks of 4 × 4 pixels, one pixel in each lane
TILE_PIXELS = TILE * TILE
SAMPLES = 4  # in each pixel, when anti-aliasing

WAVE_CHUNKS = 128  # bounds the memory of a frame, however much is instanced
MAX_FRAGMENTS = 1 << 19  # translucent pixels that a thread holds; a tile with more is blended in parts
MAX_SLOTS = 16384  # primitives in a tile that may wait to be shaded
COPIED_ROWS, COPIED_POINTS = 128, 64  # the most in a mesh whose copies are set up side by side
MAX_STAMPS = 1024
MAX_VISIBLE = TILE_PIXELS + MAX_STAMPS + LANES

OUT_OF_MEMORY, BAD_INDEX, BAD_VIEW, NO_STYLE, INTERRUPTED = 1, 2, 3, 4, 5

# A primitive's flags. The bits above them number its `Detail`, from 1.
CORNERS = 3  # two bits: how many it has
BACK = 4
CLOCKWISE = 8  # as seen on the raster
IN_ORDER = 16  # it is drawn by way of stamps
UNTESTED = 32  # it ignores the depth buffer
THIN = 64  # a line that is one pixel in each step
LAST_PIXEL = 128  # nothing carries on from the end of this line
SCISSORED = 256  # a triangle that may reach past its box
DETAIL_SHIFT = 9
UNWANTED = -1  # in place of flags: this side is culled, or belongs to another wave


class Volume(Record):
    """A box in raster x and y and NPC z, and its faces as planes in homogeneous coordinates."""

    low: Vec4
    high: Vec4
    planes: Annotated[Pointer[Vec4], 6]


class Scissor(Record):
    """A rectangle of pixels, limits included."""

    left: I32
    top: I32
    right: I32
    bottom: I32


class ViewRecord(Record):
    orientation: Matrix
    mapping: Matrix
    clip_low: Vec4
    clip_high: Vec4
    # Found by `prepare_view`:
    matrix: Matrix  # from world coordinates to the raster
    handedness: float  # -1 if it mirrors
    stretch: Vec4  # from distances in NPC to those on the raster
    box: Volume  # the clip limits, as far as the guard band
    guard: Volume  # the guard band, between the front and back limits
    centers: Scissor  # the pixels with their centers in the box
    touched: Scissor  # the pixels with any part in the box
    # Lighting is done in single precision, in `(world - origin) * scale`, which is near 1 for what is in view.
    origin: Vec4
    scale: float
    unproject: Matrix  # from the raster to those coordinates
    eye: Vec4  # in those coordinates; a direction if w = 0
    axes: Matrix  # from view reference to world coordinates
    reference_origin: Vec4  # in lighting coordinates
    backward: Vec4  # the unit vector along the view's +z axis


class Instance(Record):
    """Some rows of a draw, placed in the world."""

    geometry: Ref[GeometryRecord]
    style: Ref[StyleRecord]
    color: Annotated[Pointer[Float4], 1]  # as an array, to be gathered from
    draw: I32
    chunk: I32
    first_row: I32
    end_row: I32
    projective: bool
    normal_matrix: Annotated[Pointer[Float4], 3]
    world: Matrix


class Primitive(Record):
    """A triangle, segment or point on the raster, in one cache line. Unused corners repeat the last."""

    x0: I32
    y0: I32
    x1: I32
    y1: I32
    x2: I32
    y2: I32
    z0: F32
    z1: F32
    z2: F32
    q1: F32  # w0 / w1, for perspective-correct interpolation; or a marker's width
    q2: F32
    left: I16  # the pixels that it may cover, limits included
    top: I16
    right: I16
    bottom: I16
    row: I32
    instance: I32
    flags: I32


class Detail(Record):
    """What only a clipped, dashed or outlining primitive needs."""

    weights: Annotated[Pointer[Float4], 3]  # each corner as a mix of the unclipped corners
    joined: Annotated[Pointer[I32], 2]  # earlier segments of the chunk that keep the pixels they share; or -1
    phase: F32  # pixels of the dash pattern before its start
    pace: F32  # and for each pixel of its length, which may run the pattern backward
    rise_right: F32  # the depth that its facet gains for each pixel to one side of it
    rise_left: F32
    slack: F32  # more gain, for the snapping of the facet's vertices
    reach: F32  # the most that its facet gains
    ceiling: F32  # the nearest that its facet comes
    lift: F32  # depth added everywhere, for rounding


class Chunk(Record):
    """A run of instances that one thread sets up, and their primitives listed by row of tiles."""

    first_instance: int
    end_instance: int
    left: int  # the columns of tiles that they reach
    right: int
    primitives: Buffer[Primitive]
    details: Buffer[Detail]
    row_starts: Buffer[I32]
    members: Buffer[I32]
    member_tiles: Buffer[I32]


class Wave(Record):
    """As much of the scene as is set up and drawn at a time."""

    translucent: bool
    instances: Buffer[Instance]
    chunks: Buffer[Chunk]
    chunks_made: int  # those past `chunks.count` keep their memory for later


class Layers(Record):
    """One sample of each pixel of a tile. A frame that is not `detailed` has only the first three."""

    depth: Annotated[Pointer[Floats], BLOCKS]
    slope: Annotated[Pointer[Ints], BLOCKS]  # of the surface at that depth; see `ties`
    raw: Annotated[Pointer[Ints], BLOCKS]  # one byte for each component
    red: Annotated[Pointer[Floats], BLOCKS]  # before quantization, and multiplied by alpha
    green: Annotated[Pointer[Floats], BLOCKS]
    blue: Annotated[Pointer[Floats], BLOCKS]
    alpha: Annotated[Pointer[Floats], BLOCKS]
    shown_depth: Annotated[Pointer[Floats], BLOCKS]
    draw: Annotated[Pointer[Ints], BLOCKS]
    facet: Annotated[Pointer[Ints], BLOCKS]
    style: Annotated[Pointer[Longs], BLOCKS]


class Device(Record):
    """The frame buffer's organization and tables."""

    indexed: bool
    bgr: bool
    has_table: bool
    depth: I32
    entries: I32
    table: Pointer[I32]  # 256 displayed colors, one byte for each component
    nearest: Pointer[I32]  # for a component buffer, the values that best show each intensity
    ramp_starts: Pointer[F32]  # for each index; an index in no ramp is its own start
    ramp_steps: Pointer[F32]  # the length of its ramp less one


class Frame(Record):
    root: Ref[GroupRecord]
    views: Pointer[ViewRecord]
    view_count: int
    width: int
    height: int
    window: Vec4
    device: Device
    background: Ref[StyleRecord]
    antialias: bool
    transparent: bool
    detailed: bool  # more is kept than depths and raw values: for blending, anti-aliasing or identifying
    stride: int  # pixels in a row of these images, which are padded to whole blocks
    pixels: Pointer[U8]
    alphas: Pointer[U8]  # these four may be null
    depths: Pointer[U8]
    draws: Pointer[U8]
    facets: Pointer[U8]
    # When there are several waves, each tile's layers last from one to the next.
    kept_layers: int
    layers_size: int
    started: Pointer[U8]

    fault: int
    fault_value: int
    wave: Ref[Wave]
    setup_only: bool  # this wave adds to all that is translucent, which is drawn with the last one
    waves: int  # how many have begun
    last_wave: bool
    tickets: Annotated[Pointer[int], 2]  # the next chunk, and the next tile
    expansion: Expansion
    opaque: Wave
    translucent: Wave


class ClipVertex(Record):
    raster: Vec4  # homogeneous
    model: Vec4
    weights: Vec4
    starts_cut: bool  # the edge that leaves it lies in one of the style's clip planes


class Cut(Record):
    """A segment of the boundary of a section."""

    start: Vec4
    end: Vec4
    beyond: Vec4  # the normal of the surface that the section meets here; zero if the segment is not to be drawn
    row: I32  # the triangle that was cut here, or nearby
    # While the section is filled:
    winding: I32
    partner: I32  # the right side of the trapezoid that this is the left side of, or -1
    since: float  # the top of that trapezoid


class SortKey(Record):
    value: F32
    item: I32


class Copies(Record):
    """Copies of a small mesh that are set up together. The arrays of doubles have a run of lanes for each item."""

    geometry: Ref[GeometryRecord]  # that the next three describe
    count: int
    points: Annotated[Pointer[Vec4], COPIED_POINTS]
    corners: Annotated[Pointer[I32], 3 * COPIED_ROWS]  # the point of each
    matrices: Annotated[Pointer[float], 16 * LANES]
    x: Annotated[Pointer[Ints], COPIED_POINTS]
    y: Annotated[Pointer[Ints], COPIED_POINTS]
    z: Annotated[Pointer[Floats], COPIED_POINTS]
    w: Annotated[Pointer[float], COPIED_POINTS * LANES]
    reciprocals: Annotated[Pointer[float], COPIED_POINTS * LANES]
    starts: Annotated[Pointer[I32], LANES + 1]  # of each copy's primitives


class Job(Record):
    """The instance that a thread is setting up."""

    frame: Ref[Frame]
    chunk: Ref[Chunk]
    instance: Ref[Instance]
    geometry: Ref[GeometryRecord]
    style: Ref[StyleRecord]
    view: Ref[ViewRecord]
    number: int
    front_flags: int
    back_flags: int
    handedness: float  # the sign of a front face's area on the raster
    matrix: Matrix  # from modeling coordinates to the raster
    inverse: Matrix  # of that, for silhouettes and caps
    effort: Floats  # their sum bounds the time that drawing this frame's primitives takes, in plain pixels
    copies: Copies
    polygon: Buffer[ClipVertex]
    cuts: Buffer[Cut]
    keys: Buffer[SortKey]
    tiles: Buffer[I32]  # the box of each primitive of the chunk: a byte for its left, top, right and bottom tile


IntList: TypeAlias = Annotated[Pointer[I32], LANES]  # written as lanes, and read one at a time
FloatList: TypeAlias = Annotated[Pointer[F32], LANES]


class Edges(Record):
    """`value + across * x + down * y` is negative at the pixels of the tile that are outside an edge."""

    value: IntList
    across: IntList
    down: IntList


class Depths(Record):
    """Depth is `value + across * x + down * y`, kept within the range of the vertices."""

    value: FloatList
    across: FloatList
    down: FloatList
    least: FloatList
    most: FloatList


class Paths(Record):
    """Thin lines, with u the major axis and v the minor one, in pixels of the tile."""

    steep: IntList  # all ones if u is y
    at_zero: IntList  # v, in fixed point
    slope: IntList
    start_u: IntList
    start_v: IntList
    end_u: IntList
    end_v: IntList
    least_u: IntList  # the steps that are drawn
    most_u: IntList
    depths: Depths


class Plan(Record):
    """How sixteen primitives cover a tile."""

    edges: Annotated[Pointer[Edges], 3]
    depths: Depths
    slopes: IntList
    tolerances: FloatList
    paths: Paths
    first_block: IntList
    blocks_across: IntList
    block_count: IntList


class Stamp(Record):
    """The pixels of one block that a primitive covers, waiting their turn."""

    depth: Floats  # NaN at the others
    dx: Floats  # from each pixel to the nearest point of a line or marker
    dy: Floats
    slope: I32  # of a triangle
    is_surface: bool
    block: I32
    slot: I32


class Run(Record):
    """Visible primitives, numbered consecutively, that are shaded in the same way."""

    style: Ref[StyleRecord]
    side: Ref[SideRecord]
    first: I32
    end: I32
    mode: I32


class Fragment(Record):
    """One pixel of a translucent primitive."""

    color: Float4
    style: Ref[StyleRecord]
    depth: F32
    slope: I32
    shown_depth: F32
    pixel: I32
    draw: I32
    facet: I32


class Worker(Record):
    """One thread's scratch space. The arrays come first, so that they are aligned to cache lines."""

    own_layers: Layers
    resolved: Layers
    owners: Annotated[Pointer[Ints], BLOCKS]  # the slot of the primitive that each pixel waits for, or 0
    mixing: Annotated[Pointer[Ints], BLOCKS]
    background: Annotated[Pointer[Ints], 4]  # the dither pattern repeats after 2 × 2 blocks
    plan: Plan
    strokes: Annotated[Pointer[I32], LANES * (LANES + 1)]  # a block, and above it the lane of a small primitive
    numbers: Annotated[Pointer[I32], MAX_SLOTS + 2 * LANES]  # each slot's number among the visible primitives
    # Three items for each visible primitive:
    planes: Annotated[Pointer[Float4], 3 * MAX_VISIBLE]
    colors: Annotated[Pointer[Float4], 3 * MAX_VISIBLE]
    normals: Annotated[Pointer[Float4], 3 * MAX_VISIBLE]
    places: Annotated[Pointer[Float4], 3 * MAX_VISIBLE]
    # One item for each:
    visible: Annotated[Pointer[I32], MAX_VISIBLE]  # its slot
    addresses: Annotated[Pointer[int], MAX_VISIBLE]
    sources: Annotated[Pointer[int], MAX_VISIBLE]  # the same for those whose corners can be fetched together
    run_numbers: Annotated[Pointer[I32], MAX_VISIBLE]
    draws: Annotated[Pointer[I32], MAX_VISIBLE]
    facets: Annotated[Pointer[I32], MAX_VISIBLE]
    runs: Annotated[Pointer[Run], MAX_VISIBLE]
    stamps: Annotated[Pointer[Stamp], MAX_STAMPS]
    pixel_starts: Annotated[Pointer[I32], TILE_PIXELS + 2]

    frame: Ref[Frame]
    job: Job
    wave: Ref[Wave]
    layers: Ref[Layers]
    left: int
    top: int
    sample_x: int  # where the top left pixel is sampled
    sample_y: int
    floor: float  # no pixel is deeper
    settled: int  # how much of the queue is finished; the next primitive has slot 1
    first_block: int  # stamps are kept for these blocks only
    end_block: int
    stamp_count: int
    run_count: int
    deferred: bool  # some pixel has an owner
    has_backs: bool
    spare_matrix: Matrix
    queue: Buffer[int]  # the addresses of the primitives that may touch the tile
    found: Buffer[I32]
    fragments: Buffer[Fragment]
    keys: Buffer[SortKey]
