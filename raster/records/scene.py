"""Geometries and styles as the kernels see them. Each is packed once and then reached by address."""

from raster.records.layout import F32, I32, Float4, Pointer, Record, Triple, Vec4

NEAREST, INDEX, BITWISE, CUBE = range(4)
MAX_WIDTH = 4096.0  # pixels; wider lines and markers are drawn this wide


class Matrix(Record):
    """The columns of a 4 × 4 matrix."""

    x: Vec4
    y: Vec4
    z: Vec4
    w: Vec4


class Table(Record):
    """Rows of floats or doubles in the application's own array."""

    data: Pointer[F32]
    width: I32  # 0 if there is no such array
    double: bool


class GeometryRecord(Record):
    vertices: Table
    normals: Table
    colors: Table
    facet_normals: Table
    facet_colors: Table
    coordinates: Table  # in the pattern or the textures
    offsets: Table
    data: Table
    facet_data: Table
    sizes: Table
    indices: Pointer[I32]
    facets: Pointer[I32]
    anchors: Pointer[I32]
    neighbors: Pointer[I32]
    corners: I32
    rows: I32
    vertex_count: I32
    facet_count: I32
    # Found by the first render:
    measured: bool
    translucent: bool
    low: Vec4
    high: Vec4


class LightRecord(Record):
    ambient: Triple
    color: Triple
    position: Vec4  # w is 0 or 1
    spot_direction: Triple
    spot_exponent: F32
    spot_cosine: F32
    constant_attenuation: F32
    max_weight: F32
    linear_attenuation: float
    shines: bool  # it has more than an ambient term
    is_spot: bool
    follows_view: bool


class MaterialRecord(Record):
    emission: Triple
    ambient: Triple
    diffuse: Triple
    specular: Triple
    color_indexes: Triple
    exponent: F32
    specular_index: I32
    shiny: bool
    tinted: bool
    half_angle: bool
    local_viewer: bool
    finite_eye: bool
    color_mapped: bool


class SideRecord(Record):
    shown: bool
    lit: bool
    has_color: bool
    translucent: bool  # by its own alpha, or that of the style's texture or color map
    needs_position: bool  # its lighting depends on where the point is
    shading: I32
    source: I32
    alpha: F32
    normal_sign: F32
    color: Float4
    material: MaterialRecord


class CueRecord(Record):
    enabled: bool
    per_pixel: bool
    zfront: F32
    zback: F32
    sfront: F32
    sback: F32
    slope: F32
    color: Triple


class Quantizer(Record):
    method: I32
    dither: bool
    base: I32  # the padding, or the cube's offset
    red: I32  # bits or levels
    green: I32
    blue: I32


class ComparisonRecord(Record):
    mask: I32
    value: I32
    has_otherwise: bool
    otherwise: Triple
    quantizer: Quantizer


class Grid(Record):
    """A hatch or pattern, with one float for each cell and component."""

    cells: Pointer[F32]
    rows: I32
    columns: I32


class TextureRecord(Record):
    texels: Pointer[I32]  # null if there is no texture; see `lookups` for their order
    starts: Pointer[I32]  # the first texel of each level, which is the image halved so many times
    width: I32
    height: I32
    last_level: I32
    wrap_u: I32
    wrap_v: I32
    to_u: Triple  # the rows of its transform
    to_v: Triple
    moved: bool  # the transform does something
    bilinear: bool
    translucent: bool
    alpha_only: bool


MISSING, BELOW, ABOVE, FIRST_COLOR = range(4)  # places in a color map's table


class ColorMapRecord(Record):
    """A value's place is `(value - low) * scale`, which runs from 0 to `steps` between the limits."""

    colors: Pointer[Float4]  # null if there is no map
    band_starts: Pointer[F32]  # the place of each, or null if they are the whole numbers
    low: float
    scale: float
    steps: I32
    column: I32
    banded: bool
    translucent: bool


class LevelsRecord(Record):
    """What one component is recolored to: level number `weights · color`, rounded down."""

    levels: Pointer[F32]  # null if there is no recoloring
    weights: Triple
    last: I32


class StyleRecord(Record):
    view: I32
    marker: I32
    marker_stroke: I32
    width: F32
    unlimited_width: F32  # which the sizes of markers multiply
    protect_mask: I32
    depth_test: bool
    blue_only: bool
    two_sided: bool  # both sides are shown, and they differ
    in_order: bool  # its pixels are not simply those of the nearest primitive, so shading cannot wait
    unmixable: bool  # its stored values are not colors that can be averaged
    cuts_only: bool
    hidden_only: bool
    cuts_out: bool  # alpha is compared with `cutoff`, and not blended
    glows: bool
    light_count: I32
    plane_count: I32
    section_part: I32  # 0 unless it draws a section
    section_plane: I32
    dash_count: I32
    lights: Pointer[LightRecord]
    planes: Pointer[Vec4]
    dash_ends: Pointer[F32]  # the running sum of the dash lengths
    hatch: Grid
    pattern: Grid
    palette: Table
    palette_size: I32
    quantizer: Quantizer
    cue: CueRecord
    comparison: ComparisonRecord
    front: SideRecord
    back: SideRecord
    cutoff: F32
    emission: Triple
    color_map: ColorMapRecord
    texture: TextureRecord
    emission_texture: TextureRecord
    new_red: LevelsRecord
    new_green: LevelsRecord
    new_blue: LevelsRecord
