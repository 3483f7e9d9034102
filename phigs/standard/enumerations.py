"""The standard's enumerations. A routine takes and gives the core's option; a binding passes its number."""

from collections.abc import Iterable, Mapping
from typing import Annotated, Any

from traversal.geometry.nurbs.approximation import METHODS
from traversal.tables.aspects import FONTS, LINE_TYPES, MARKER_TYPES
from traversal.tables.bundles import ASPECTS


class Enumeration:
    """Options by number. In one that the standard leaves open, a number with no option stands for itself."""

    def __init__(self, options: Iterable[object], *, is_open: bool = False) -> None:
        self.options: dict[int, Any] = dict(options if isinstance(options, Mapping) else enumerate(options))
        self.is_open = is_open
        self._numbers = {option: number for number, option in self.options.items()}

    def option(self, number: int) -> Any:
        """Raises `KeyError` for a number that a closed enumeration lacks."""
        return self.options.get(number, number) if self.is_open else self.options[number]

    def number(self, option: Any) -> Any:
        """An option that the standard has no number for stays as it is."""
        return self._numbers.get(option, option)


def enumeration_of(hint: Any) -> Enumeration | None:
    """The enumeration that an annotation stands for, if it is one."""
    marker = getattr(hint, "__metadata__", [None])[0]
    return marker if isinstance(marker, Enumeration) else None


def options_of(hint: Any) -> Enumeration:
    """`enumeration_of`, for an annotation that is known to be one."""
    return hint.__metadata__[0]  # type: ignore[no-any-return]


def _either() -> Enumeration:
    """A choice of two. The type's name says which one is True, and number 1."""
    return Enumeration([False, True])


def _closed(options: str) -> Enumeration:
    return Enumeration(options.split())


def _open(options: str | Mapping[int, object], first: int = 1) -> Enumeration:
    return Enumeration(dict(enumerate(options.split(), first)) if isinstance(options, str) else options, is_open=True)


Switch = Annotated[bool, _either()]
Clipping = Annotated[bool, _either()]

SystemOpen = Annotated[bool, _either()]
WorkstationOpen = Annotated[bool, _either()]
StructureOpen = Annotated[bool, _either()]
ArchiveOpen = Annotated[bool, _either()]

Always = Annotated[bool, _either()]
Perform = Annotated[bool, _either()]
Deferral = Annotated[str, _closed("asap bnig bnil asti wait")]
Modification = Annotated[str, _closed("nive uwor uqum")]
SurfaceEmpty = Annotated[bool, _either()]
VisualState = Annotated[str, _closed("correct deferred simulated")]
Pending = Annotated[bool, _either()]
Realized = Annotated[bool, _either()]
Dynamics = Annotated[str, _closed("regeneration immediate simulation")]
Category = Annotated[str, _closed("output input outin mo mi")]
Classification = Annotated[str, _closed("vector raster other")]
Units = Annotated[str, _closed("meters other")]
HasColor = Annotated[bool, _either()]
Dependent = Annotated[bool, _either()]
AttributeGroup = Annotated[str, _closed("line marker text interior edge")]

LineType = Annotated[str | int, _open(LINE_TYPES)]
MarkerType = Annotated[str | int, _open(MARKER_TYPES)]
Font = Annotated[str | int, _open(FONTS)]
Precision = Annotated[str, _closed("string character stroke")]
TextPath = Annotated[str, _closed("right left up down")]
Horizontal = Annotated[str, _closed("normal left center right")]
Vertical = Annotated[str, _closed("normal top cap half base bottom")]
AnnotationStyle = Annotated[str | int, _open("unconnected lead-line")]
InteriorStyle = Annotated[str, _closed("hollow solid pattern hatch empty")]
_PLUS_ASPECTS = """
    line_shading shading data_mapping surface_properties reflectance_model
    back_interior_style back_interior_style_index back_interior_color back_shading back_data_mapping
    back_surface_properties back_reflectance_model curve_approximation surface_approximation isoparametric_lines
"""
Aspect = Annotated[str, Enumeration([*ASPECTS, *_PLUS_ASPECTS.split()])]
AspectSource = Annotated[str, _closed("bundled individual")]
HiddenSurface = Annotated[str | int, _open("none z-buffer hidden-line", first=0)]
ColorModel = Annotated[str | int, _open("rgb cieluv hsv hls")]

Composition = Annotated[str, _closed("pre post replace")]
ClipOperator = Annotated[str | int, _open("replace intersect")]
Projection = Annotated[str, _closed("parallel perspective")]
Lower = Annotated[bool, _either()]

EditMode = Annotated[str, _closed("insert replace")]
Keep = Annotated[bool, _either()]
Opened = Annotated[bool, _either()]
StructureStatus = Annotated[str, _closed("missing empty filled")]
PathOrder = Annotated[str, _closed("top-first bottom-first")]
Forward = Annotated[bool, _either()]
Found = Annotated[bool, _either()]
Conflict = Annotated[str, _closed("maintain abandon update")]
InArchive = Annotated[bool, _either()]

OperatingMode = Annotated[str, _closed("request sample event")]
Echo = Annotated[bool, _either()]
InputClass = Annotated[str, _closed("none locator stroke valuator choice pick string")]
InputStatus = Annotated[str, _closed("none ok no-input")]
More = Annotated[bool, _either()]

ColorType = Annotated[str | int, _open("index rgb cieluv hsv hls", first=0)]
LightType = Annotated[str | int, _open("ambient directional positional spot")]
ReflectanceModel = Annotated[str | int, _open("none ambient diffuse specular")]
InteriorShading = Annotated[str | int, _open({1: "flat", 2: "color", 3: 3, 4: 4, 5: "normal"})]
LineShading = Annotated[str | int, _open("flat color")]
Culling = Annotated[str, _closed("none back front")]
DepthCueing = Annotated[bool, _either()]
Rational = Annotated[bool, _either()]
Approximation = Annotated[str | int, _open(METHODS)]
Characteristics = Annotated[str | int, _open("none default isoparametric modeling-levels world-levels")]
Placement = Annotated[str, _closed("uniform between-knots")]
DataMapping = Annotated[str | int, _open("color single-uniform single-non-uniform bi-uniform bi-non-uniform")]
ColorMapping = Annotated[str | int, _open("true pseudo pseudo-n")]
RenderingModel = Annotated[str | int, _open("default rgb cieluv hsv hls", first=0)]

# An element's type is the name of the routine that makes it. Archives hold these numbers, so add only at the end.
# Those after set_pick_identifier (70), for PHIGS PLUS, are our own.
ELEMENT_TYPES = _closed(
    """
    all nil polyline_3 polyline polymarker_3 polymarker text_3 text annotation_text_relative_3 annotation_text_relative
    fill_area_3 fill_area fill_area_set_3 fill_area_set cell_array_3 cell_array
    generalized_drawing_primitive_3 generalized_drawing_primitive
    set_polyline_index set_polymarker_index set_text_index set_interior_index set_edge_index
    set_linetype set_linewidth_scale_factor set_polyline_color_index
    set_marker_type set_marker_size_scale_factor set_polymarker_color_index
    set_text_font set_text_precision set_character_expansion_factor set_character_spacing set_text_color_index
    set_character_height set_character_up_vector set_text_path set_text_alignment
    set_annotation_text_character_height set_annotation_text_character_up_vector set_annotation_text_path
    set_annotation_text_alignment set_annotation_style
    set_interior_style set_interior_style_index set_interior_color_index
    set_edge_flag set_edgetype set_edgewidth_scale_factor set_edge_color_index
    set_pattern_size set_pattern_reference_point_and_vectors set_pattern_reference_point
    add_names_to_set remove_names_from_set set_individual_asf set_hlhsr_identifier
    set_local_transformation_3 set_local_transformation set_global_transformation_3 set_global_transformation
    set_modeling_clipping_volume_3 set_modeling_clipping_volume set_modeling_clipping_indicator
    restore_modeling_clipping_volume set_view_index
    execute_structure label application_data generalized_structure_element set_pick_identifier

    set_light_source_state set_reflectance_model set_back_reflectance_model
    set_reflectance_properties set_back_reflectance_properties
    set_interior_shading_method set_back_interior_shading_method set_polyline_shading_method
    set_facet_distinguishing_mode set_facet_culling_mode set_depth_cue_index
    set_interior_color set_back_interior_color set_polyline_color set_polymarker_color set_text_color set_edge_color
    polyline_set_3_with_color fill_area_set_3_with_data fill_area_set_with_data cell_array_3_plus
    set_of_fill_area_sets_3_with_data set_of_fill_area_sets_with_data triangle_set_3_with_data triangle_set_with_data
    triangle_strip_3_with_data triangle_strip_with_data quadrilateral_mesh_3_with_data quadrilateral_mesh_with_data
    non_uniform_b_spline_curve non_uniform_b_spline_curve_with_color
    non_uniform_b_spline_surface non_uniform_b_spline_surface_with_data
    set_data_mapping_index set_reflectance_index set_back_interior_index set_back_data_mapping_index
    set_back_reflectance_index set_parametric_surface_index set_data_mapping_method set_back_data_mapping_method
    set_back_interior_style set_back_interior_style_index
    set_curve_approximation_criteria set_surface_approximation_criteria set_parametric_surface_characteristics
    set_rendering_color_model set_color_mapping_index
    """
)
ElementType = Annotated[str, ELEMENT_TYPES]
