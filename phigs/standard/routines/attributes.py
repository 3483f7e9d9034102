"""The elements that set attributes."""

from phigs import elements as el
from phigs.standard import datatypes as t
from phigs.standard import enumerations as e
from phigs.standard.content import Content, declare_element, describes, simple
from phigs.standard.routines.primitives import X_AND_Y, in_space

simple("set_polyline_index", el.SetLineIndex, int)
simple("set_polymarker_index", el.SetMarkerIndex, int)
simple("set_text_index", el.SetTextIndex, int)
simple("set_interior_index", el.SetInteriorIndex, int)
simple("set_edge_index", el.SetEdgeIndex, int)
simple("set_linetype", el.SetLineType, e.LineType)
simple("set_linewidth_scale_factor", el.SetLineWidth, float)
simple("set_marker_type", el.SetMarkerType, e.MarkerType)
simple("set_marker_size_scale_factor", el.SetMarkerSize, float)
simple("set_text_font", el.SetTextFont, e.Font)
simple("set_text_precision", el.SetTextPrecision, e.Precision)
simple("set_character_expansion_factor", el.SetCharacterExpansion, float)
simple("set_character_spacing", el.SetCharacterSpacing, float)
simple("set_character_height", el.SetCharacterHeight, float)
simple("set_character_up_vector", el.SetCharacterUpVector, t.Vector2, otherwise=lambda _: (0, 1))
simple("set_text_path", el.SetTextPath, e.TextPath)
simple("set_text_alignment", el.SetTextAlignment, e.Horizontal, e.Vertical)
simple("set_annotation_text_character_height", el.SetAnnotationHeight, float)
simple("set_annotation_text_character_up_vector", el.SetAnnotationUpVector, t.Vector2, otherwise=lambda _: (0, 1))
simple("set_annotation_text_path", el.SetAnnotationPath, e.TextPath)
simple("set_annotation_text_alignment", el.SetAnnotationAlignment, e.Horizontal, e.Vertical)
simple("set_annotation_style", el.SetAnnotationStyle, e.AnnotationStyle)
simple("set_interior_style", el.SetInteriorStyle, e.InteriorStyle)
simple("set_interior_style_index", el.SetInteriorStyleIndex, int)
simple("set_edge_flag", el.SetEdgeFlag, e.Switch)
simple("set_edgetype", el.SetEdgeType, e.LineType)
simple("set_edgewidth_scale_factor", el.SetEdgeWidth, float)
simple("set_pattern_size", el.SetPatternSize, t.Size2, otherwise=lambda _: (1, 1))
simple("add_names_to_set", el.AddNamesToSet, list[int])
simple("remove_names_from_set", el.RemoveNamesFromSet, list[int])
simple("set_individual_asf", el.SetAspectSource, e.Aspect, e.AspectSource)  # for data mapping, it is only kept
simple("set_hlhsr_identifier", el.SetHiddenSurfaceIdentifier, e.HiddenSurface)
simple("set_pick_identifier", el.SetPickIdentifier, int)

simple("set_back_interior_style", el.SetBackInteriorStyle, e.InteriorStyle)
simple("set_back_interior_style_index", el.SetBackInteriorStyleIndex, int)
simple("set_back_interior_index", el.SetBackInteriorIndex, int)
simple("set_reflectance_index", el.SetReflectanceIndex, int)
simple("set_back_reflectance_index", el.SetBackReflectanceIndex, int)
simple("set_parametric_surface_index", el.SetSurfaceIndex, int)

declare_element("set_pattern_reference_point_and_vectors", el.SetPatternReferencePoint, [t.Point3, t.Axes])
declare_element("set_pattern_reference_point", el.SetPatternReferencePoint, [t.Point2])


@describes(el.SetPatternReferencePoint)
def _pattern_frame(made: el.SetPatternReferencePoint) -> Content:
    if len(made.point) == 2 and made.vectors is None:
        return Content("set_pattern_reference_point", (made.point,))
    return Content("set_pattern_reference_point_and_vectors", (in_space(made.point), made.vectors or X_AND_Y))
