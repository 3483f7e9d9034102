"""The attribute state that a traversal accumulates."""

from typing import Any, NamedTuple

from raster.style import BLACK, WHITE, Homogeneous, Vector
from traversal.tables.color_processing import ColorProcessing
from traversal.tables.data_mappings import DataMapping
from traversal.tables.depth_cues import DepthCue
from traversal.tables.iris import Binding
from traversal.tables.lights import Light
from traversal.tables.textures import Texture
from traversal.tables.views import AnyView, Overlay
from traversal.values.color import GivenColor, ResolvedColor
from traversal.values.frozen_table import Table


class SurfaceProperties(NamedTuple):
    ambient: float = 1.0
    diffuse: float = 1.0
    specular: float = 0.0
    specular_color: GivenColor = WHITE
    exponent: float = 16.0
    transparency: float = 0.0


class FrameBufferComparison(NamedTuple):
    test: str
    mask: int
    value: int


_EMPTY: Table[Any, Any] = Table()


class State(NamedTuple):
    """Every attribute in force at one point of a traversal. Read the fields by name: their order may change.

    Direct colors are RGB here, whichever way the element gave them. A `back_` field that is None follows
    the front.
    """

    line_color: ResolvedColor = WHITE
    line_type: str | int = "solid"
    line_width: float = 1.0
    line_shading: str = "color"
    line_index: int = 1

    marker_color: ResolvedColor = WHITE
    marker_type: str | int = "asterisk"
    marker_size: float = 1.0
    marker_index: int = 1

    text_color: ResolvedColor = WHITE
    text_font: str | int = "sans"
    text_precision: str = "stroke"
    character_expansion: float = 1.0
    character_spacing: float = 0.0
    character_height: float = 0.01
    character_up_vector: tuple[float, float] = (0.0, 1.0)
    text_path: str = "right"
    text_alignment: tuple[str, str] = ("normal", "normal")
    text_index: int = 1
    annotation_height: float = 0.025
    annotation_up_vector: tuple[float, float] = (0.0, 1.0)
    annotation_path: str = "right"
    annotation_alignment: tuple[str, str] = ("normal", "normal")
    annotation_style: str | int = "unconnected"

    interior_color: ResolvedColor = WHITE
    interior_style: str = "solid"
    interior_style_index: int = 1
    interior_index: int = 1
    pattern_size: tuple[float, float] = (1.0, 1.0)
    pattern_frame: tuple[Vector, Vector, Vector] = ((0.0, 0.0, 0.0), (1.0, 0.0, 0.0), (0.0, 1.0, 0.0))

    edge_color: ResolvedColor = WHITE
    edge_flag: bool = False
    edge_type: str | int = "solid"
    edge_width: float = 1.0
    edge_index: int = 1

    bundled_aspects: frozenset[str] = frozenset()

    surface_properties: SurfaceProperties = SurfaceProperties()
    shading: str = "color"
    illuminated: bool = True
    reflection_components: tuple[bool, bool, bool] = (True, True, True)
    color_selector: str = "vertex"
    back_interior_color: ResolvedColor | None = None
    back_surface_properties: SurfaceProperties | None = None
    back_shading: str | None = None
    back_illuminated: bool | None = None
    back_reflection_components: tuple[bool, bool, bool] | None = None
    back_color_selector: str | None = None
    face_distinguishing: bool = False
    face_culling: str = "none"
    normal_flip: bool = False
    lighting_normal_flip: str = "distinguished"
    geometric_normal: str = "area"
    lights_on: frozenset[int] = frozenset()

    lm_definitions: Table[tuple[str, int], Any] = _EMPTY
    lm_bindings: Table[str, Binding] = _EMPTY

    depth_cue_mode: str = "off"
    depth_cue_planes: tuple[float, float] = (1.0, 0.0)  # NPC z, front and back
    depth_cue_scales: tuple[float, float] = (1.0, 0.0)
    depth_cue_color: ResolvedColor = BLACK
    depth_cue_interpolation: bool = True
    depth_cue_index: int = 0

    direct_color_model: str = "rgb"
    color_processing_index: int = 0
    frame_buffer_mask: int | None = None  # None is the view's initial mask
    frame_buffer_comparison: FrameBufferComparison | None = None
    line_on_line_color: ResolvedColor = 1

    view_index: int = 0
    hidden_surface: str | int = "z-buffer"
    modeling_clip: bool = False
    modeling_clip_volume: tuple[Homogeneous, ...] = ()  # planes in world coordinates

    names: frozenset[int | str] = frozenset()
    pick_identifier: int | str = 0

    # Table entries that elements have defined. They hide the workstation's own.
    lights: Table[int, Light] = _EMPTY
    views: Table[int, AnyView] = _EMPTY
    depth_cues: Table[int, DepthCue] = _EMPTY
    colors: Table[int, ResolvedColor] = _EMPTY
    color_processing: Table[int, ColorProcessing] = _EMPTY
    textures: Table[int, Texture] = _EMPTY
    data_mappings: Table[int, DataMapping] = _EMPTY

    texture_index: int = 0
    data_mapping_index: int = 0
    emission_color: ResolvedColor = BLACK
    emission_texture_index: int = 0

    text_weight: float = 1.0

    curve_approximation: tuple[str | int, float] = ("default", 0.0)
    surface_approximation: tuple[str | int, tuple[float, float]] = ("default", (0.0, 0.0))
    isoparametric_lines: tuple[tuple[int, int], str] = ((0, 0), "uniform")

    back_interior_style: str | None = None
    back_interior_style_index: int | None = None
    back_interior_index: int | None = None
    reflectance_index: int = 1
    back_reflectance_index: int | None = None
    surface_index: int = 1

    edge_selection: tuple[str, float] = ("all", 0.0)  # and the crease angle
    hidden_line_type: str | int = "none"
    section_style: tuple[str, int] = ("none", 3)  # and the hatch

    color_mapping_index: int = 0


_POSITIONS = {name: position for position, name in enumerate(State._fields)}


def updated(state: State, attributes: dict[str, Any]) -> State:
    """`state._replace(**attributes)`, several times faster on a tuple this long."""
    values = list(state)
    for name, value in attributes.items():
        values[_POSITIONS[name]] = value
    return tuple.__new__(State, values)


def is_overlay(state: State) -> bool:
    """Whether a primitive would lie flat on the picture, and not in the world."""
    return isinstance(state.views.get(state.view_index), Overlay)


DEFAULT_STATE = State()

ISO_STATE = State(
    line_color=1,
    marker_color=1,
    text_color=1,
    interior_color=1,
    edge_color=1,
    text_font="mono",
    text_precision="string",
    annotation_height=0.01,
    interior_style="hollow",
    hidden_surface="none",
)

INITIAL_STATES = {"default": DEFAULT_STATE, "iso": ISO_STATE}
