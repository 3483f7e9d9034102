"""The Fortran name of each routine. Its arguments follow from its data types, but for the exceptions at the end."""

import typing
from collections.abc import Callable
from typing import Any

from phigs.fortran import constants as c
from phigs.fortran import geometry, input_layouts, layouts, plus_layouts, records, spline_records
from phigs.fortran.arguments import DataRecord
from phigs.fortran.subroutine import SUBROUTINES, Subroutine
from phigs.standard import datatypes as t
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from phigs.standard.content import Content
from phigs.standard.routine import Routine, signature
from phigs.standard.routines import ROUTINES, control, viewing
from phigs.standard.state import NOTHING

__all__ = ["SUBROUTINES"]

_REGULAR = """
    popph=open_phigs pclph=close_phigs peclph=emergency_close_phigs popwk=open_workstation pclwk=close_workstation
    prst=redraw_all_structures puwk=update_workstation psdus=set_display_update_state pmsg=message pesc=escape
    ppost=post_structure pupost=unpost_structure pupast=unpost_all_structures
    perhnd=error_logging perlog=error_logging pserhm=set_error_handling_mode pqerhm=inquire_error_handling_mode
    pqsys=inquire_system_state_value pqwkst=inquire_workstation_state_value pqopwk=inquire_set_of_open_workstations
    pqwkc=inquire_workstation_connection_and_type pqdus=inquire_display_update_state
    pqpost=inquire_posted_structures pqwkpo=inquire_set_of_workstations_to_which_posted
    pwitm=write_item_to_metafile pgtitm=get_item_type_from_metafile piitm=interpret_item

    ppl3=polyline_3 ppl=polyline ppm3=polymarker_3 ppm=polymarker ptx3=text_3 ptx=text
    patr3=annotation_text_relative_3 patr=annotation_text_relative
    pfa3=fill_area_3 pfa=fill_area pfas3=fill_area_set_3 pfas=fill_area_set pca3=cell_array_3 pca=cell_array
    pgdp3=generalized_drawing_primitive_3 pgdp=generalized_drawing_primitive

    pspli=set_polyline_index pspmi=set_polymarker_index pstxi=set_text_index psii=set_interior_index
    psedi=set_edge_index psln=set_linetype pslwsc=set_linewidth_scale_factor psplci=set_polyline_color_index
    psmk=set_marker_type psmksc=set_marker_size_scale_factor pspmci=set_polymarker_color_index
    pstxfn=set_text_font pstxpr=set_text_precision pschxp=set_character_expansion_factor pschsp=set_character_spacing
    pstxci=set_text_color_index pschh=set_character_height pschup=set_character_up_vector
    pstxp=set_text_path pstxal=set_text_alignment
    psatch=set_annotation_text_character_height psatcu=set_annotation_text_character_up_vector
    psatp=set_annotation_text_path psatal=set_annotation_text_alignment psans=set_annotation_style
    psis=set_interior_style psisi=set_interior_style_index psici=set_interior_color_index
    psedfg=set_edge_flag psedt=set_edgetype psewsc=set_edgewidth_scale_factor psedci=set_edge_color_index
    pspa=set_pattern_size psprpv=set_pattern_reference_point_and_vectors psparf=set_pattern_reference_point
    pads=add_names_to_set pres=remove_names_from_set psiasf=set_individual_asf
    pshrid=set_hlhsr_identifier pspkid=set_pick_identifier psvwi=set_view_index

    pslmt3=set_local_transformation_3 pslmt=set_local_transformation
    psgmt3=set_global_transformation_3 psgmt=set_global_transformation
    psmcv3=set_modeling_clipping_volume_3 psmcv=set_modeling_clipping_volume
    psmcli=set_modeling_clipping_indicator prmcv=restore_modeling_clipping_volume
    ptr3=translate_3 ptr=translate psc3=scale_3 psc=scale prox=rotate_x proy=rotate_y proz=rotate_z pro=rotate
    pcom3=compose_matrix_3 pcom=compose_matrix ptp3=transform_point_3 ptp=transform_point
    pbltm3=build_transformation_matrix_3 pbltm=build_transformation_matrix
    pcotm3=compose_transformation_matrix_3 pcotm=compose_transformation_matrix

    popst=open_structure pclst=close_structure pexst=execute_structure plb=label pap=application_data
    pgse=generalized_structure_element psedm=set_edit_mode pcelst=copy_all_elements_from_structure
    psep=set_element_pointer posep=offset_element_pointer pseplb=set_element_pointer_at_label
    pdel=delete_element pdelra=delete_element_range pdellb=delete_elements_between_labels
    pemst=empty_structure pdst=delete_structure pdsn=delete_structure_network pdas=delete_all_structures
    pcstid=change_structure_identifier pcstrf=change_structure_references
    pcstir=change_structure_identifier_and_references
    pqstrs=inquire_structure_state_value pqedm=inquire_edit_mode pqsid=inquire_structure_identifiers
    pqopst=inquire_open_structure pqstst=inquire_structure_status pqep=inquire_element_pointer
    pqceco=inquire_current_element_content pqeco=inquire_element_content
    pqpan=inquire_paths_to_ancestors pqpde=inquire_paths_to_descendants pels=element_search
    piss3=incremental_spatial_search_3 piss=incremental_spatial_search

    psplr=set_polyline_representation pqplr=inquire_polyline_representation
    pqpplr=inquire_predefined_polyline_representation pqepli=inquire_list_of_polyline_indices
    pspmr=set_polymarker_representation pqpmr=inquire_polymarker_representation
    pqppmr=inquire_predefined_polymarker_representation pqepmi=inquire_list_of_polymarker_indices
    pstxr=set_text_representation pqtxr=inquire_text_representation
    pqptxr=inquire_predefined_text_representation pqetxi=inquire_list_of_text_indices
    psir=set_interior_representation pqir=inquire_interior_representation
    pqpir=inquire_predefined_interior_representation pqeii=inquire_list_of_interior_indices
    psedr=set_edge_representation pqedr=inquire_edge_representation
    pqpedr=inquire_predefined_edge_representation pqeedi=inquire_list_of_edge_indices
    pqpar=inquire_pattern_representation
    pqppar=inquire_predefined_pattern_representation pqepai=inquire_list_of_pattern_indices
    pscr=set_color_representation pqpcr=inquire_predefined_color_representation pqeci=inquire_list_of_color_indices
    pscmd=set_color_model pqcmd=inquire_color_model pshrm=set_hlhsr_mode pqhrm=inquire_hlhsr_mode
    pshlft=set_highlighting_filter pqhlft=inquire_highlighting_filter
    psivft=set_invisibility_filter pqivft=inquire_invisibility_filter

    psvwr3=set_view_representation_3 psvwr=set_view_representation pqpvwr=inquire_predefined_view_representation
    psvtip=set_view_transformation_input_priority pqevwi=inquire_list_of_view_indices
    pswkw3=set_workstation_window_3 pswkv3=set_workstation_viewport_3
    pqwkt3=inquire_workstation_transformation_3 pqwkt=inquire_workstation_transformation
    pevom3=evaluate_view_orientation_matrix_3 pevom=evaluate_view_orientation_matrix
    pevmm3=evaluate_view_mapping_matrix_3 pevmm=evaluate_view_mapping_matrix

    poparf=open_archive_file pclarf=close_archive_file pscnrs=set_conflict_resolution
    parst=archive_structures parsn=archive_structure_networks parast=archive_all_structures
    prest=retrieve_structures presn=retrieve_structure_networks prast=retrieve_all_structures
    pdstar=delete_structures_from_archive pdsnar=delete_structure_networks_from_archive
    pdasar=delete_all_structures_from_archive prepan=retrieve_paths_to_ancestors prepde=retrieve_paths_to_descendants
    pqcnrs=inquire_conflict_resolution pqars=inquire_archive_state_value pqarf=inquire_archive_files
    pqcst=inquire_all_conflicting_structures pqcstn=inquire_conflicting_structures_in_network

    pqewk=inquire_list_of_available_workstation_types pqphf=inquire_phigs_facilities
    pqgsef=inquire_generalized_structure_element_facilities pqmclf=inquire_modeling_clipping_facilities
    pqwkca=inquire_workstation_category pqwkcl=inquire_workstation_classification
    pqdsp3=inquire_display_space_size_3 pqdsp=inquire_display_space_size
    pqdswa=inquire_dynamics_of_workstation_attributes pqdstr=inquire_dynamics_of_structures
    pqddus=inquire_default_display_update_state pqdp=inquire_number_of_display_priorities_supported
    pqhrif=inquire_hlhsr_identifier_facilities pqhrmf=inquire_hlhsr_mode_facilities pqvwf=inquire_view_facilities
    pqplf=inquire_polyline_facilities pqpmf=inquire_polymarker_facilities pqedf=inquire_edge_facilities
    pqtxf=inquire_text_facilities pqanf=inquire_annotation_facilities pqif=inquire_interior_facilities
    pqpaf=inquire_pattern_facilities pqcmdf=inquire_color_model_facilities pqcf=inquire_color_facilities
    pqegd3=inquire_list_of_available_generalized_drawing_primitives_3
    pqegdp=inquire_list_of_available_generalized_drawing_primitives
    pqegse=inquire_list_of_available_generalized_structure_elements pqwksl=inquire_workstation_state_table_lengths

    pinlc3=initialize_locator_3 pinsk3=initialize_stroke_3 pinvl3=initialize_valuator_3
    pinch3=initialize_choice_3 pinpk3=initialize_pick_3 pspkft=set_pick_filter
    pslcm=set_locator_mode psskm=set_stroke_mode psvlm=set_valuator_mode
    pschm=set_choice_mode pspkm=set_pick_mode psstm=set_string_mode
    prqlc3=request_locator_3 prqlc=request_locator prqsk3=request_stroke_3 prqsk=request_stroke
    prqvl=request_valuator prqch=request_choice prqpk=request_pick
    psmlc3=sample_locator_3 psmlc=sample_locator psmsk3=sample_stroke_3 psmsk=sample_stroke
    psmvl=sample_valuator psmch=sample_choice psmpk=sample_pick
    pgtlc3=get_locator_3 pgtlc=get_locator pgtsk3=get_stroke_3 pgtsk=get_stroke
    pgtvl=get_valuator pgtch=get_choice pgtpk=get_pick
    pwait=await_event pflush=flush_device_events pqsim=inquire_more_simultaneous_events
    pqiqov=inquire_input_queue_overflow pqli=inquire_number_of_available_logical_input_devices
    pqlcs3=inquire_locator_device_state_3 pqlcs=inquire_locator_device_state
    pqsks3=inquire_stroke_device_state_3 pqsks=inquire_stroke_device_state
    pqvls3=inquire_valuator_device_state_3 pqvls=inquire_valuator_device_state
    pqchs3=inquire_choice_device_state_3 pqchs=inquire_choice_device_state
    pqdlc3=inquire_default_locator_device_data_3 pqdlc=inquire_default_locator_device_data
    pqdsk3=inquire_default_stroke_device_data_3 pqdsk=inquire_default_stroke_device_data
    pqdvl3=inquire_default_valuator_device_data_3 pqdvl=inquire_default_valuator_device_data
    pqdch3=inquire_default_choice_device_data_3 pqdch=inquire_default_choice_device_data
    pqdpk3=inquire_default_pick_device_data_3 pqdpk=inquire_default_pick_device_data
    pqdst3=inquire_default_string_device_data_3 pqdst=inquire_default_string_device_data

    pslsr=set_light_source_representation pqlsr=inquire_light_source_representation
    pqplsr=inquire_predefined_light_source_representation pqelsi=inquire_list_of_light_source_indices
    pqlsf=inquire_light_source_facilities pslss=set_light_source_state
    psrfm=set_reflectance_model psbrfm=set_back_reflectance_model
    psrfp=set_reflectance_properties psbrfp=set_back_reflectance_properties
    psism=set_interior_shading_method psbism=set_back_interior_shading_method psplsm=set_polyline_shading_method
    psfdm=set_facet_distinguishing_mode psfcm=set_facet_culling_mode
    psdci=set_depth_cue_index psdcr=set_depth_cue_representation
    pqedci=inquire_list_of_depth_cue_indices pqdcf=inquire_depth_cue_facilities
    pqpdcr=inquire_predefined_depth_cue_representation
    pcap3=cell_array_3_plus pcfasn=compute_fill_area_set_geometric_normal
    psbis=set_back_interior_style psbisi=set_back_interior_style_index psbii=set_back_interior_index
    psrfi=set_reflectance_index psbrfi=set_back_reflectance_index psprsi=set_parametric_surface_index
    psdmi=set_data_mapping_index psbdmi=set_back_data_mapping_index
    psdmm=set_data_mapping_method psbdmm=set_back_data_mapping_method
    pscac=set_curve_approximation_criteria pssac=set_surface_approximation_criteria
    psprsc=set_parametric_surface_characteristics psrcm=set_rendering_color_model pscmi=set_color_mapping_index

    psplp=set_polyline_representation_plus pqpplp=inquire_predefined_polyline_representation_plus
    pspmp=set_polymarker_representation_plus pqppmp=inquire_predefined_polymarker_representation_plus
    pstxrp=set_text_representation_plus pqptxp=inquire_predefined_text_representation_plus
    psip=set_interior_representation_plus pqpip=inquire_predefined_interior_representation_plus
    psedp=set_edge_representation_plus pqpedp=inquire_predefined_edge_representation_plus
    pspap=set_pattern_representation_plus pqpap=inquire_pattern_representation_plus
    pqppap=inquire_predefined_pattern_representation_plus
    psdmr=set_data_mapping_representation pqdmr=inquire_data_mapping_representation
    pqpdmr=inquire_predefined_data_mapping_representation pqedmi=inquire_list_of_data_mapping_indices
    psrfr=set_reflectance_representation pqrfr=inquire_reflectance_representation
    pqprfr=inquire_predefined_reflectance_representation pqerfi=inquire_list_of_reflectance_indices
    psprsr=set_parametric_surface_representation pqprsr=inquire_parametric_surface_representation
    pqppsr=inquire_predefined_parametric_surface_representation pqepsi=inquire_list_of_parametric_surface_indices
    pscmr=set_color_mapping_representation pqcmr=inquire_color_mapping_representation
    pqpcmr=inquire_predefined_color_mapping_representation pqecmi=inquire_list_of_color_mapping_indices
    pqcms=inquire_color_mapping_state pqcmf=inquire_color_mapping_facilities
    pqcmmf=inquire_color_mapping_method_facilities pqdmf=inquire_data_mapping_facilities
    pqdcmf=inquire_direct_color_model_facilities pqrcmf=inquire_rendering_color_model_facilities
    pqplfp=inquire_polyline_facilities_plus pqifp=inquire_interior_facilities_plus
    pqrff=inquire_reflectance_facilities pqcsf=inquire_curve_and_surface_facilities
    pqdwap=inquire_dynamics_of_workstation_attributes_plus pqwslp=inquire_workstation_state_table_lengths_plus

    psfname=set_picture_file_name pxshcsf=set_hardcopy_scale_factor pxqhcsf=inquire_hardcopy_scale_factor
    pxscm=load_color_cube pscm=set_color_model psrfeq=set_reflectance_model
"""


def _bind(pairs: str, instead: dict[Any, Any] | None = None, **options: Any) -> None:
    """Declare each `name=routine`. Some of its data types may have a second layout `instead`."""

    def layout(hint: Any) -> Any:
        if typing.get_origin(hint) is tuple:
            return t.tuple_of(*map(layout, typing.get_args(hint)))
        return (instead or {}).get(hint, hint)

    for name, _, meaning in (pair.partition("=") for pair in pairs.split()):
        routine = ROUTINES[meaning]
        result, *parameters = map(layout, (routine.result, *routine.parameters))
        Subroutine(name, routine._replace(parameters=tuple(parameters), result=result), **options)


def _adapt(name: str, meaning: str, function: Callable[..., Any]) -> None:
    """Declare a subroutine that reaches its routine through a function of its own."""
    parameters, result = signature(function)
    Subroutine(name, ROUTINES[meaning]._replace(function=function, parameters=parameters, result=result))


def _gather(name: str, meaning: str, arguments: Callable[..., Any]) -> None:
    """Declare a subroutine whose routine's arguments all come from one function."""
    routine, parameters = ROUTINES[meaning], signature(arguments)[0]
    Subroutine(
        name, routine._replace(function=lambda *given: routine.function(*arguments(*given)), parameters=parameters)
    )


def _utility(name: str, function: Callable[..., Any], adds_to_record: bool = False) -> None:
    """Declare a subroutine that only Fortran has, for data records."""
    routine = Routine(name, function, *signature(function), NOTHING, is_inquiry=True)
    Subroutine(name, routine, late=2 * adds_to_record, rereads=adds_to_record)


_bind(_REGULAR)
_bind("pswkw=set_workstation_window pswkv=set_workstation_viewport", {t.Limits2: layouts.SeparateLimits})
_bind("pqcets=inquire_current_element_content pqets=inquire_element_content", {Content: records.TypeAndSize})
_bind("pspar=set_pattern_representation", {t.Cells: layouts.Pattern})
_bind("prsid=retrieve_structure_identifiers", {list[int]: layouts.FittedList})
_bind(
    """pqcr=inquire_color_representation pqdcr=inquire_depth_cue_representation
    pqplp=inquire_polyline_representation_plus pqpmp=inquire_polymarker_representation_plus
    pqtxp=inquire_text_representation_plus pqip=inquire_interior_representation_plus
    pqedp=inquire_edge_representation_plus""",
    late=1,
)
_bind(
    "pqgdp3=inquire_generalized_drawing_primitive pqgdp=inquire_generalized_drawing_primitive",
    {list[e.AttributeGroup]: layouts.WholeList},
)
_bind(
    """psic=set_interior_color psbic=set_back_interior_color psplc=set_polyline_color pspmc=set_polymarker_color
    pstxc=set_text_color psedc=set_edge_color""",
    {p.GeneralColor: plus_layouts.ElementColor},
)
_bind("pqtxx=inquire_text_extent", {t.Limits2: layouts.Ranges})
_bind(
    """pinlc=initialize_locator pinsk=initialize_stroke pinvl=initialize_valuator pinch=initialize_choice
    pinpk=initialize_pick pinst=initialize_string""",
    {t.Limits2: layouts.SeparateLimits, str: layouts.SubsetString},
)
_bind(
    """pinst3=initialize_string_3 prqst=request_string psmst=sample_string pgtst=get_string
    pqsts3=inquire_string_device_state_3 pqsts=inquire_string_device_state""",
    {str: layouts.SubsetString},
)
_bind("pqpks3=inquire_pick_device_state_3 pqpks=inquire_pick_device_state", {t.PickPath: input_layouts.FittedPickPath})

for _name in ("pmsg", "ptx3", "ptx", "patr3", "patr", "pqtxx"):  # the forms for the Fortran subset
    _routine = SUBROUTINES[_name].routine
    _subset = (*_routine.parameters[:-1], layouts.SubsetString)
    Subroutine(f"{_name}s", _routine._replace(parameters=_subset), known_as=_name)


def _view(wkid: int, viewi: int, curq: c.Requested) -> tuple[e.Pending, t.ViewRepresentation3]:
    pending, current, requested = viewing.inquire_view_representation(wkid, viewi)
    return pending, requested if curq else current


def _item(wkid: int, miil: int, mldr: int) -> DataRecord:
    return [control.read_item_from_metafile(wkid, miil)]


def _back_color_index(coli: int) -> tuple[p.GeneralColor]:
    return (p.GeneralColor("index", coli),)


_adapt("pqvwr", "inquire_view_representation", _view)
_adapt("prditm", "read_item_from_metafile", _item)
_gather("psbici", "set_back_interior_color", _back_color_index)
for _primitive in geometry.PRIMITIVES:
    _gather(*_primitive)

_utility("pprec", records.pack)
_utility("purec", records.unpack)
for _name in ("pptc", "putc", "ppcsc", "pucsc", "ppcss", "pucss", "ppdss", "pudss"):
    _utility(_name, getattr(spline_records, _name), adds_to_record=_name in ("pptc", "ppdss"))
