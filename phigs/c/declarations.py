"""Every C function that Python answers: its name, the names of its parameters, and its routine.

The names are the standard's. A parameter's C type follows from the routine, unless one is written after a colon.

    #    The function is in 3D too. There # is 3, the routine's name ends in _3, and echo_area is echo_vol.
    @    num_elems_appl_list start_ind: how much of a list the program wants
    %    num_elems_impl_list: the length of the whole list

A number before a function is its function identifier.
"""

# Those that signal errors. Where no identifier is written, it is one more than the last.
SIGNALING = """
    0 popen_phigs(err_file mem_units:size_t) open_phigs
    pclose_phigs() close_phigs
    popen_ws(ws_id conn_id:void ws_type) open_workstation
    pclose_ws(ws_id) close_workstation
    predraw_all_structs(ws_id ctrl_flag) redraw_all_structures
    pupd_ws(ws_id regen_flag) update_workstation
    pset_disp_upd_st(ws_id def_mode mod_mode) set_display_update_state
    pmessage(ws_id message) message
    ppolyline#(point_list) polyline
    ppolymarker#(point_list) polymarker
    ptext3(text_pos text_dir char_string) text_3
    ptext(text_pos char_string) text
    panno_text_rel#(ref_point offset char_string) annotation_text_relative
    pfill_area#(point_list) fill_area
    pfill_area_set#(point_list_list) fill_area_set
    pcell_array3(paral colr_array) cell_array_3
    pcell_array(rect colr_array) cell_array
    pgdp#(point_list gdp#_id gdp_data:Pgdp_data#) generalized_drawing_primitive
    pset_line_ind(line_ind) set_polyline_index
    pset_marker_ind(marker_ind) set_polymarker_index
    pset_text_ind(text_ind) set_text_index
    pset_int_ind(int_ind) set_interior_index
    pset_edge_ind(edge_ind) set_edge_index
    pset_linetype(linetype) set_linetype
    pset_linewidth(linewidth) set_linewidth_scale_factor
    pset_line_colr_ind(line_colr_ind) set_polyline_color_index
    pset_marker_type(marker_type) set_marker_type
    pset_marker_size(marker_size) set_marker_size_scale_factor
    pset_marker_colr_ind(marker_colr_ind) set_polymarker_color_index
    pset_text_font(font) set_text_font
    pset_text_prec(prec) set_text_precision
    pset_char_expan(char_expan) set_character_expansion_factor
    pset_char_space(char_space) set_character_spacing
    pset_text_colr_ind(text_colr_ind) set_text_color_index
    pset_char_ht(char_ht) set_character_height
    pset_char_up_vec(char_up_vec) set_character_up_vector
    pset_text_path(text_path) set_text_path
    pset_text_align(text_align:Ptext_align) set_text_alignment
    pset_anno_char_ht(char_ht) set_annotation_text_character_height
    pset_anno_char_up_vec(char_up_vec) set_annotation_text_character_up_vector
    pset_anno_path(text_path) set_annotation_text_path
    pset_anno_align(text_align:Ptext_align) set_annotation_text_alignment
    pset_anno_style(anno_style) set_annotation_style
    pset_int_style(int_style) set_interior_style
    pset_int_style_ind(int_style_ind) set_interior_style_index
    pset_int_colr_ind(int_colr_ind) set_interior_color_index
    pset_edge_flag(edge_flag) set_edge_flag
    pset_edgetype(edgetype) set_edgetype
    pset_edgewidth(edgewidth) set_edgewidth_scale_factor
    pset_edge_colr_ind(edge_colr_ind) set_edge_color_index
    pset_pat_size(pat_size) set_pattern_size
    pset_pat_ref_point_vecs(pat_ref_point pat_ref_vec) set_pattern_reference_point_and_vectors
    pset_pat_ref_point(pat_ref_point) set_pattern_reference_point
    padd_names_set(names) add_names_to_set
    premove_names_set(names) remove_names_from_set
    pset_indiv_asf(asf_id asf_source) set_individual_asf
    pset_line_rep(ws_id line_ind line_bundle) set_polyline_representation
    pset_marker_rep(ws_id marker_ind marker_bundle) set_polymarker_representation
    pset_text_rep(ws_id text_ind text_bundle) set_text_representation
    pset_int_rep(ws_id int_ind int_bundle) set_interior_representation
    pset_edge_rep(ws_id edge_ind edge_bundle) set_edge_representation
    pset_pat_rep(ws_id pat_ind pat_bundle) set_pattern_representation
    pset_colr_rep(ws_id colr_ind colr_rep) set_color_representation
    pset_highl_filter(ws_id filter) set_highlighting_filter
    pset_invis_filter(ws_id filter) set_invisibility_filter
    pset_colr_model(ws_id colr_model) set_color_model
    pset_hlhsr_id(hlhsr_id) set_hlhsr_identifier
    pset_hlhsr_mode(ws_id hlhsr_mode) set_hlhsr_mode
    pset_local_tran#(local_tran compose_type) set_local_transformation
    pset_global_tran#(global_tran) set_global_transformation
    pset_model_clip_vol#(op half_spaces) set_modeling_clipping_volume
    pset_model_clip_ind(clip_ind) set_modeling_clipping_indicator
    prestore_model_clip_vol() restore_modeling_clipping_volume
    pset_view_ind(view_ind) set_view_index
    pset_view_rep#(ws_id view_ind view_rep) set_view_representation
    pset_view_tran_in_pri(ws_id view_ind ref_view_ind rel_pri) set_view_transformation_input_priority
    pset_ws_win#(ws_id ws_win_limits) set_workstation_window
    pset_ws_vp#(ws_id ws_vp_limits) set_workstation_viewport
    popen_struct(struct_id) open_structure
    pclose_struct() close_structure
    pexec_struct(struct_id) execute_structure
    plabel(label_id) label
    pappl_data(data) application_data
    pgse(id gse_data:Pgse_data) generalized_structure_element
    pset_edit_mode(edit_mode) set_edit_mode
    pcopy_all_elems_struct(struct_id) copy_all_elements_from_structure
    pset_elem_ptr(elem_ptr_value) set_element_pointer
    poffset_elem_ptr(elem_ptr_offset) offset_element_pointer
    pset_elem_ptr_label(label_id) set_element_pointer_at_label
    pdel_elem() delete_element
    pdel_elem_range(elem_ptr1_value elem_ptr2_value) delete_element_range
    pdel_elems_labels(label1_id label2_id) delete_elements_between_labels
    pempty_struct(struct_id) empty_structure
    pdel_struct(struct_id) delete_structure
    pdel_struct_net(struct_id ref_flag) delete_structure_network
    pdel_all_structs() delete_all_structures
    pchange_struct_id(orig_struct_id result_struct_id) change_structure_identifier
    pchange_struct_refs(orig_struct_id result_struct_id) change_structure_references
    pchange_struct_id_refs(orig_struct_id result_struct_id) change_structure_identifier_and_references
    ppost_struct(ws_id struct_id pri) post_structure
    punpost_struct(ws_id struct_id) unpost_structure
    punpost_all_structs(ws_id) unpost_all_structures
    popen_ar_file(archive_id archive_file) open_archive_file
    pclose_ar_file(archive_id) close_archive_file
    par_structs(archive_id struct_ids) archive_structures
    par_struct_nets(archive_id struct_ids) archive_structure_networks
    par_all_structs(archive_id) archive_all_structures
    pset_conf_res(archival_res retrieval_res) set_conflict_resolution
    pret_struct_ids(archive_id @ ids %) retrieve_structure_identifiers
    pret_structs(archive_id struct_ids) retrieve_structures
    pret_struct_nets(archive_id struct_ids) retrieve_structure_networks
    pret_all_structs(archive_id) retrieve_all_structures
    pret_paths_ances(ar_id struct_id order depth store paths) retrieve_paths_to_ancestors
    pret_paths_descs(ar_id struct_id order depth store paths) retrieve_paths_to_descendants
    pdel_structs_ar(archive_id struct_ids) delete_structures_from_archive
    pdel_struct_nets_ar(archive_id struct_ids) delete_structure_networks_from_archive
    pdel_all_structs_ar(archive_id) delete_all_structures_from_archive
    pset_pick_id(pick_id) set_pick_identifier
    pset_pick_filter(ws_id pick_num filter) set_pick_filter
    pinit_loc#(ws_id loc_num init_view_ind init_loc_pos pet echo_area loc_data:Ploc_data#) initialize_locator
    pinit_stroke#(ws_id stroke_num init_view_ind init_stroke pet echo_area stroke_data) initialize_stroke
    pinit_val#(ws_id val_num init_value pet echo_area val_data:Pval_data#) initialize_valuator
    pinit_choice#(ws_id choice_num init_status init_choice pet echo_area choice_data:Pchoice_data#) initialize_choice
    pinit_pick#(ws_id pick_num init_status init_pick pet echo_area pick_data:Ppick_data# order) initialize_pick
    pinit_string#(ws_id string_num init_string pet echo_area string_data:Pstring_data#) initialize_string
    pset_loc_mode(ws_id loc_num op_mode echo_switch) set_locator_mode
    pset_stroke_mode(ws_id stroke_num op_mode echo_switch) set_stroke_mode
    pset_val_mode(ws_id val_num op_mode echo_switch) set_valuator_mode
    pset_choice_mode(ws_id choice_num op_mode echo_switch) set_choice_mode
    pset_pick_mode(ws_id pick_num op_mode echo_switch) set_pick_mode
    pset_string_mode(ws_id string_num op_mode echo_switch) set_string_mode
    preq_loc#(ws_id loc_num in_status view_ind loc_pos) request_locator
    preq_stroke#(ws_id stroke_num in_status view_ind stroke) request_stroke
    preq_val(ws_id val_num in_status value) request_valuator
    preq_choice(ws_id choice_num in_status choice) request_choice
    preq_pick(ws_id pick_num depth in_status pick) request_pick
    preq_string(ws_id string_num in_status string) request_string
    psample_loc#(ws_id loc_num view_ind loc_pos) sample_locator
    psample_stroke#(ws_id stroke_num view_ind stroke) sample_stroke
    psample_val(ws_id val_num value) sample_valuator
    psample_choice(ws_id choice_num choice_in_status choice) sample_choice
    psample_pick(ws_id pick_num depth pick_in_status pick) sample_pick
    psample_string(ws_id string_num string) sample_string
    pawait_event(timeout ws_id dev_class in_num) await_event
    pflush_events(ws_id dev_class in_num) flush_device_events
    pget_loc#(view_ind loc_pos) get_locator
    pget_stroke#(view_ind stroke) get_stroke
    pget_val(value) get_valuator
    pget_choice(in_status choice) get_choice
    pget_pick(depth in_status pick) get_pick
    pget_string(string) get_string
    pwrite_item(ws_id item_type item_data_length item_data:Pitem_data) write_item_to_metafile
    pget_item_type(ws_id item_type item_data_length) get_item_type_from_metafile
    pread_item(ws_id max_item_data_length item_data:Pitem_data) read_item_from_metafile
    pinterpret_item(type item_data_length item_data:Pitem_data) interpret_item
    pset_err_hand_mode(error_mode:Perr_mode) set_error_handling_mode
    pescape(func_id in_data:Pescape_in_data store out_data:Pescape_out_data) escape

    301 ppolyline_set3_data(vflag colr_type npl vdata:Pline_vdata_list3) polyline_set_3_with_color
    pfill_area_set3_data(fflag eflag vflag colr_type fdata:Pfacet_data3 nfa edata:Pedge_data_list
        vdata:Pfacet_vdata_list3) fill_area_set_3_with_data
    pcell_array3_plus(paral dim:Pint_size colr_type colrs:Pcoval) cell_array_3_plus
    pset_of_fill_area_set3_data(fflag eflag vflag colr_type num_sets fdata:Pfacet_data_arr3 edata:Pedge_data_list_list
        vlist:Pint_list_list vdata:Pfacet_vdata_list3) set_of_fill_area_sets_3_with_data
    ptri_strip3_data(fflag vflag colr_type nv fdata:Pfacet_data_arr3 vdata:Pfacet_vdata_arr3) triangle_strip_3_with_data
    pquad_mesh3_data(fflag vflag colr_type dim:Pint_size fdata:Pfacet_data_arr3 vdata:Pfacet_vdata_arr3)
        quadrilateral_mesh_3_with_data
    pnuni_bsp_curv(order knots rationality cpts:Ppoint_list34 tmin tmax) non_uniform_b_spline_curve
    pnuni_bsp_surf(uorder vorder uknots vknots rationality grid:Ppoint_grid34 nloops tloops:Ptrimcurve_list)
        non_uniform_b_spline_surface
    pset_back_int_ind(int_ind) set_back_interior_index
    pset_line_colr(colr) set_polyline_color
    pset_line_shad_meth(shad_meth) set_polyline_shading_method
    pset_marker_colr(colr) set_polymarker_color
    pset_text_colr(colr) set_text_color
    pset_face_disting_mode(mode:Pdisting_mode) set_facet_distinguishing_mode
    pset_face_cull_mode(mode) set_facet_culling_mode
    pset_int_colr(colr) set_interior_color
    pset_int_shad_meth(shad_meth) set_interior_shading_method
    pset_refl_props(props) set_reflectance_properties
    pset_refl_eqn(refl_eqn) set_reflectance_model
    pset_back_int_style(int_style) set_back_interior_style
    pset_back_int_style_ind(int_style_ind) set_back_interior_style_index
    pset_back_int_colr(colr) set_back_interior_color
    pset_back_int_shad_meth(shad_meth) set_back_interior_shading_method
    pset_back_refl_props(props) set_back_reflectance_properties
    pset_back_refl_eqn(refl_eqn) set_back_reflectance_model
    pset_light_src_state(activation deactivation) set_light_source_state
    pset_edge_colr(colr) set_edge_color
    pset_curve_approx(type value) set_curve_approximation_criteria
    pset_surf_approx(type u_value v_value) set_surface_approximation_criteria
    pset_para_surf_characs(type data:Ppara_surf_characs) set_parametric_surface_characteristics
    pset_rendering_colr_model(colr_model) set_rendering_color_model
    pset_dcue_ind(dcue_ind) set_depth_cue_index
    pset_colr_map_ind(colr_map_ind) set_color_mapping_index
    pset_line_rep_plus(ws_id index rep) set_polyline_representation_plus
    pset_marker_rep_plus(ws_id index rep) set_polymarker_representation_plus
    pset_text_rep_plus(ws_id index rep) set_text_representation_plus
    pset_int_rep_plus(ws_id index rep) set_interior_representation_full
    pset_edge_rep_plus(ws_id index rep) set_edge_representation_plus
    pset_pat_rep_plus(ws_id index rep) set_pattern_representation_plus
    pset_light_src_rep(ws_id index rep) set_light_source_representation
    pset_dcue_rep(ws_id index rep) set_depth_cue_representation
    pset_colr_map_rep(ws_id index method data:Pcolr_map_data) set_color_mapping_representation

    ptri_set3_data(fflag eflag vflag colr_type num_tris fdata:Pfacet_data_arr3 edges:Pedge_flag indices:Pint
        vdata:Pfacet_vdata_list3) triangle_set_3_with_data
    pset_refl_ind(refl_ind) set_reflectance_index
    pset_back_refl_ind(refl_ind) set_back_reflectance_index
    pset_para_surf_ind(para_surf_ind) set_parametric_surface_index
    pset_data_map_ind(data_map_ind) set_data_mapping_index
    pset_back_data_map_ind(data_map_ind) set_back_data_mapping_index
    pset_data_map_meth(rep) set_data_mapping_method
    pset_back_data_map_meth(rep) set_back_data_mapping_method
    pset_refl_rep(ws_id index rep) set_reflectance_representation
    pset_para_surf_rep(ws_id index rep) set_parametric_surface_representation
    pset_data_map_rep(ws_id index rep) set_data_mapping_representation

    -4 phigs_ws_type_destroy(ws_type) destroy_workstation_type
"""

# The inquiries, and those that signal in another's name.
OTHERS = """
    ptranslate#(trans_vec err_ind result_tran) translate
    pscale#(scale_vec err_ind result_tran) scale
    protate_x(angle err_ind result_tran) rotate_x
    protate_y(angle err_ind result_tran) rotate_y
    protate_z(angle err_ind result_tran) rotate_z
    protate(angle err_ind result_tran) rotate
    pcompose_matrix#(tran_a tran_b err_ind result_tran) compose_matrix
    ptran_point#(point tran err_ind result) transform_point
    pbuild_tran_matrix3(point shift_vec x_angle y_angle z_angle scale_vec err_ind result_tran)
        build_transformation_matrix_3
    pbuild_tran_matrix(point shift_vec angle scale_vec err_ind result_tran) build_transformation_matrix
    pcompose_tran_matrix3(tran point shift_vec x_angle y_angle z_angle scale_vec err_ind result_tran)
        compose_transformation_matrix_3
    pcompose_tran_matrix(tran point shift_vec angle scale_vec err_ind result_tran) compose_transformation_matrix
    peval_view_ori_matrix3(view_ref_point view_norm_vec view_up_vec err_ind result_tran)
        evaluate_view_orientation_matrix_3
    peval_view_ori_matrix(view_ref_point view_up_vec err_ind result_tran) evaluate_view_orientation_matrix
    peval_view_map_matrix#(mapping err_ind result_tran) evaluate_view_mapping_matrix
    pinq_sys_st(sys_st) inquire_system_state_value
    pinq_ws_st(ws_st) inquire_workstation_state_value
    pinq_struct_st(struct_st) inquire_structure_state_value
    pinq_ar_st(ar_st) inquire_archive_state_value
    pinq_list_avail_ws_types(@ err_ind types %) inquire_list_of_available_workstation_types
    pinq_phigs_facs(@ err_ind max_open_ws max_open_ar num_avail_names char_sets % iss_norm_max iss_inv_max)
        inquire_phigs_facilities
    pinq_gse_facs(@ err_ind gse %) inquire_generalized_structure_element_facilities
    pinq_model_clip_facs(@ err_ind num_planes ops %) inquire_modeling_clipping_facilities
    pinq_edit_mode(err_ind edit_mode) inquire_edit_mode
    pinq_open_wss(@ err_ind open_ws_ids %) inquire_set_of_open_workstations
    pinq_struct_ids(@ err_ind struct_ids %) inquire_structure_identifiers
    pinq_ar_files(store err_ind ar_files) inquire_archive_files
    pinq_conf_res(err_ind archive_res retrieve_res) inquire_conflict_resolution
    pinq_all_conf_structs(ar_id @ err_ind ids %) inquire_all_conflicting_structures
    pinq_conf_structs_net(ar_id struct_id source @ err_ind ids %) inquire_conflicting_structures_in_network
    pinq_more_simult_events(err_ind simult_events) inquire_more_simultaneous_events
    pinq_ws_conn_type(ws_id store err_ind conn_id:void ws_type) inquire_workstation_connection_and_type
    pinq_list_view_inds(ws_id @ err_ind view_inds %) inquire_list_of_view_indices
    pinq_view_rep(ws_id view_ind err_ind upd_st cur_view req_view) inquire_view_representation
    pinq_hlhsr_mode(ws_id err_ind upd_st cur_mode req_mode) inquire_hlhsr_mode
    pinq_posted_structs(ws_id @ err_ind struct_ids %) inquire_posted_structures
    pinq_disp_upd_st(ws_id err_ind def_mode mod_mode disp_surf_empty vis_st) inquire_display_update_state
    pinq_list_line_inds(ws_id @ err_ind def_line_ind %) inquire_list_of_polyline_indices
    pinq_line_rep(ws_id index type err_ind line_rep) inquire_polyline_representation
    pinq_list_marker_inds(ws_id @ err_ind def_marker_ind %) inquire_list_of_polymarker_indices
    pinq_marker_rep(ws_id index type err_ind marker_rep) inquire_polymarker_representation
    pinq_list_text_inds(ws_id @ err_ind def_text_ind %) inquire_list_of_text_indices
    pinq_text_rep(ws_id index type err_ind text_rep) inquire_text_representation
    pinq_list_int_inds(ws_id @ err_ind def_int_ind %) inquire_list_of_interior_indices
    pinq_int_rep(ws_id index type err_ind int_rep) inquire_interior_representation
    pinq_list_edge_inds(ws_id @ err_ind def_edge_ind %) inquire_list_of_edge_indices
    pinq_edge_rep(ws_id index type err_ind edge_rep) inquire_edge_representation
    pinq_list_pat_inds(ws_id @ err_ind def_pat_ind %) inquire_list_of_pattern_indices
    pinq_pat_rep(ws_id index type store err_ind pat_rep) inquire_pattern_representation
    pinq_colr_model(ws_id err_ind model) inquire_color_model
    pinq_list_colr_inds(ws_id @ err_ind colr_ind %) inquire_list_of_color_indices
    pinq_colr_rep(ws_id colr_ind type err_ind colr_rep) inquire_color_representation
    pinq_highl_filter(ws_id store err_ind highl_filter) inquire_highlighting_filter
    pinq_invis_filter(ws_id store err_ind invis_filter) inquire_invisibility_filter
    pinq_ws_tran#(ws_id err_ind upd_st req_win_lim cur_win_lim req_vp_lim cur_vp_lim) inquire_workstation_transformation
    pinq_loc_st#(ws_id loc_num type store err_ind op_mode echo_switch init_view_ind init_loc_pos prompt_echo echo_area
        loc_data:Ploc_data#) inquire_locator_device_state
    pinq_stroke_st#(ws_id stroke_num type store err_ind op_mode echo_switch init_view_ind init_stroke prompt_echo
        echo_area stroke_data) inquire_stroke_device_state
    pinq_val_st#(ws_id val_num store err_ind op_mode echo_switch init_value prompt_echo echo_area val_data:Pval_data#)
        inquire_valuator_device_state
    pinq_choice_st#(ws_id choice_num store err_ind op_mode echo_switch init_status init_choice prompt_echo echo_area
        choice_data:Pchoice_data#) inquire_choice_device_state
    pinq_pick_st#(ws_id pick_num type store err_ind op_mode echo_switch pick_filter init_status init_pick prompt_echo
        echo_area pick_data:Ppick_data# order) inquire_pick_device_state
    pinq_string_st#(ws_id string_num store err_ind op_mode echo_switch init_string prompt_echo echo_area
        string_data:Pstring_data#) inquire_string_device_state
    pinq_ws_cat(ws_type err_ind cat) inquire_workstation_category
    pinq_disp_space_size#(ws_type err_ind size:Pdisp_space_size#) inquire_display_space_size
    pinq_hlhsr_id_facs(ws_type @ err_ind hlhsr_ids %) inquire_hlhsr_identifier_facilities
    pinq_hlhsr_mode_facs(ws_type @ err_ind hlhsr_modes %) inquire_hlhsr_mode_facilities
    pinq_view_facs(ws_type err_ind num_view_ind) inquire_view_facilities
    pinq_pred_view_rep(ws_type index err_ind view) inquire_predefined_view_representation
    pinq_ws_class(ws_type err_ind ws_class) inquire_workstation_classification
    pinq_dyns_ws_attrs(ws_type err_ind attr:Pdyns_ws_attrs) inquire_dynamics_of_workstation_attributes
    pinq_def_disp_upd_st(ws_type err_ind def_mode mod_mode) inquire_default_display_update_state
    pinq_line_facs(ws_type @ err_ind fac:Pline_facs %) inquire_polyline_facilities
    pinq_pred_line_rep(ws_type index err_ind bundle) inquire_predefined_polyline_representation
    pinq_marker_facs(ws_type @ err_ind fac:Pmarker_facs %) inquire_polymarker_facilities
    pinq_pred_marker_rep(ws_type index err_ind bundle) inquire_predefined_polymarker_representation
    pinq_text_facs(ws_type @ err_ind fac:Ptext_facs %) inquire_text_facilities
    pinq_pred_text_rep(ws_type index err_ind bundle) inquire_predefined_text_representation
    pinq_anno_facs(ws_type @ err_ind styles % num_anno_char_hts min_anno_char_ht max_anno_char_ht)
        inquire_annotation_facilities
    pinq_text_extent(ws_type text_font char_expan char_space char_ht text_path hor_text_align ver_text_align char_string
        err_ind rect offset) inquire_text_extent
    pinq_int_facs(ws_type hatch_num_elems_appl_length hatch_start_ind err_ind int_facs:Pint_facs hatch_%)
        inquire_interior_facilities
    pinq_pred_int_rep(ws_type index err_ind bundle) inquire_predefined_interior_representation
    pinq_edge_facs(ws_type @ err_ind fac:Pedge_facs %) inquire_edge_facilities
    pinq_pred_edge_rep(ws_type index err_ind bundle) inquire_predefined_edge_representation
    pinq_pat_facs(ws_type err_ind num_pred) inquire_pattern_facilities
    pinq_pred_pat_rep(ws_type index store err_ind pat_rep) inquire_predefined_pattern_representation
    pinq_colr_model_facs(ws_type @ err_ind models % def) inquire_color_model_facilities
    pinq_colr_facs(ws_type err_ind fac:Pcolr_facs) inquire_color_facilities
    pinq_pred_colr_rep(ws_type colr_ind err_ind colr_rep) inquire_predefined_color_representation
    pinq_list_avail_gdp#(ws_type @ err_ind gdps %) inquire_list_of_available_generalized_drawing_primitives
    pinq_gdp3(ws_type gdp err_ind num_attr attr:Pattrs[5]) inquire_generalized_drawing_primitive
    pinq_gdp(ws_type gdp err_ind num_attr attr:Pattrs[5]) inquire_generalized_drawing_primitive
    pinq_list_avail_gse(ws_type @ err_ind gses %) inquire_list_of_available_generalized_structure_elements
    pinq_num_disp_pris(ws_type err_ind num_pri) inquire_number_of_display_priorities_supported
    pinq_ws_st_table(ws_type err_ind lengths:Pws_st_tables) inquire_workstation_state_table_lengths
    pinq_dyns_structs(ws_type err_ind dyns:Pdyns_structs) inquire_dynamics_of_structures
    pinq_num_avail_in(ws_type err_ind num_in:Pnum_in) inquire_number_of_available_logical_input_devices
    pinq_def_loc_data#(ws_type loc_num store err_ind loc_pos pet_list echo_area loc_data:Ploc_data#)
        inquire_default_locator_device_data
    pinq_def_stroke_data#(ws_type stroke_num store err_ind max_buf_size pet_list echo_area stroke_data)
        inquire_default_stroke_device_data
    pinq_def_val_data#(ws_type val_num store err_ind def_value pet_list echo_area val_data:Pval_data#)
        inquire_default_valuator_device_data
    pinq_def_choice_data#(ws_type choice_num store err_ind max_choices pet_list echo_area choice_data:Pchoice_data#)
        inquire_default_choice_device_data
    pinq_def_pick_data#(ws_type pick_num store err_ind pet_list echo_area pick_data:Ppick_data#)
        inquire_default_pick_device_data
    pinq_def_string_data#(ws_type string_num store err_ind max_buf_size pet_list echo_area string_data:Pstring_data#)
        inquire_default_string_device_data
    pinq_wss_posted(struct_id @ err_ind ws %) inquire_set_of_workstations_to_which_posted
    pinq_open_struct(err_ind status struct_id) inquire_open_structure
    pinq_elem_ptr(err_ind elem_ptr_value) inquire_element_pointer
    pinq_cur_elem_type_size(err_ind elem_type elem_size:size_t) inquire_current_element_type_and_size
    pinq_cur_elem_content(store err_ind elem_data) inquire_current_element_content
    pinq_elem_type_size(struct_id elem_num err_ind elem_type elem_size:size_t) inquire_element_type_and_size
    pinq_elem_content(struct_id elem_num store err_ind elem_data) inquire_element_content
    pinq_struct_status(struct_id err_ind status) inquire_structure_status
    pinq_paths_ances(struct_id order depth store err_ind paths) inquire_paths_to_ancestors
    pinq_paths_descs(struct_id order depth store err_ind paths) inquire_paths_to_descendants
    pelem_search(struct_id start_elem dir incl excl err_ind status found_elem_ptr) element_search
    pincr_spa_search#(ref_pt dist sp clip_ind ceiling norm inv @ err_ind fp %) incremental_spatial_search
    pinq_in_overf(err_ind ws_id in_class in_num) inquire_input_queue_overflow
    pinq_err_hand_mode(err_ind err_mode:Perr_mode) inquire_error_handling_mode
    pemergency_close_phigs() emergency_close_phigs
    perr_log(error_num func_num error_file) error_logging
    pcreate_store(err_ind store:Pstore) create_store

    pinq_line_rep_plus(ws_id index type err_ind rep) inquire_polyline_representation_plus
    pinq_pred_line_rep_plus(ws_type index err_ind rep) inquire_predefined_polyline_representation_plus
    pinq_marker_rep_plus(ws_id index type err_ind rep) inquire_polymarker_representation_plus
    pinq_pred_marker_rep_plus(ws_type index err_ind rep) inquire_predefined_polymarker_representation_plus
    pinq_text_rep_plus(ws_id index type err_ind rep) inquire_text_representation_plus
    pinq_pred_text_rep_plus(ws_type index err_ind rep) inquire_predefined_text_representation_plus
    pinq_int_rep_plus(ws_id index type err_ind rep) inquire_interior_representation_full
    pinq_pred_int_rep_plus(ws_type index err_ind rep) inquire_predefined_interior_representation_full
    pinq_edge_rep_plus(ws_id index type err_ind rep) inquire_edge_representation_plus
    pinq_pred_edge_rep_plus(ws_type index err_ind rep) inquire_predefined_edge_representation_plus
    pinq_pat_rep_plus(ws_id index type store err_ind rep) inquire_pattern_representation_plus
    pinq_pred_pat_rep_plus(ws_type index store err_ind rep) inquire_predefined_pattern_representation_plus
    pinq_list_light_src_inds(ws_id @ err_ind indices %) inquire_list_of_light_source_indices
    pinq_light_src_rep(ws_id index type err_ind rep) inquire_light_source_representation
    pinq_pred_light_src_rep(ws_type index err_ind rep) inquire_predefined_light_source_representation
    pinq_light_src_facs(ws_type @ err_ind fac:Plight_src_facs %) inquire_light_source_facilities
    pinq_list_dcue_inds(ws_id @ err_ind indices %) inquire_list_of_depth_cue_indices
    pinq_dcue_rep(ws_id index type err_ind rep) inquire_depth_cue_representation
    pinq_pred_dcue_rep(ws_type index err_ind rep) inquire_predefined_depth_cue_representation
    pinq_dcue_facs(ws_type err_ind num_pred) inquire_depth_cue_facilities
    pinq_list_colr_map_inds(ws_id @ err_ind indices %) inquire_list_of_color_mapping_indices
    pinq_colr_map_rep(ws_id index type store err_ind method data:Pcolr_map_data) inquire_color_mapping_representation
    pinq_pred_colr_map_rep(ws_type index store err_ind method data:Pcolr_map_data)
        inquire_predefined_color_mapping_representation
    pinq_colr_map_st(ws_id method err_ind state:Pcolr_map_st) inquire_color_mapping_state
    pinq_colr_map_facs(ws_type @ err_ind fac:Pcolr_map_facs %) inquire_color_mapping_facilities
    pinq_colr_map_method_facs(ws_type method err_ind fac:Pcolr_map_st) inquire_color_mapping_method_facilities
    pinq_direct_colr_model_facs(ws_type @ err_ind % models) inquire_direct_color_model_facilities
    pinq_rendering_colr_model_facs(ws_type @ err_ind models %) inquire_rendering_color_model_facilities
    pinq_line_facs_plus(ws_type type_@ shad_@ err_ind type_% shad_% fac:Pline_facs_plus)
        inquire_polyline_facilities_plus
    pinq_int_facs_plus(ws_type style_@ hatch_@ refl_@ shad_@ err_ind fac:Pint_facs_plus style_% hatch_% refl_% shad_%)
        inquire_interior_facilities_plus
    pinq_curv_surf_facs(ws_type cat_@ sat_@ tcat_@ psc_@ err_ind fac:Pcurvsurf_facs cat_% sat_% tcat_% psc_%)
        inquire_curve_and_surface_facilities
    pinq_dyns_ws_attrs_plus(ws_type err_ind attr:Pdyns_ws_attrs_plus) inquire_dynamics_of_workstation_attributes_plus
    pinq_ws_st_table_plus(ws_type err_ind lengths:Pws_tables_plus) inquire_workstation_state_table_lengths_plus
    pcomp_fill_area_set_gnorm(vflag nfa vdata:Pfacet_vdata_list3 err_ind normal) compute_fill_area_set_geometric_normal

    pinq_list_refl_inds(ws_id @ err_ind indices %) inquire_list_of_reflectance_indices
    pinq_refl_rep(ws_id index type err_ind rep) inquire_reflectance_representation
    pinq_pred_refl_rep(ws_type index err_ind rep) inquire_predefined_reflectance_representation
    pinq_refl_facs(ws_type @ err_ind refl_eqns % num_pred) inquire_reflectance_facilities
    pinq_list_para_surf_inds(ws_id @ err_ind indices %) inquire_list_of_parametric_surface_indices
    pinq_para_surf_rep(ws_id index type store err_ind rep) inquire_parametric_surface_representation
    pinq_pred_para_surf_rep(ws_type index store err_ind rep) inquire_predefined_parametric_surface_representation
    pinq_list_data_map_inds(ws_id @ err_ind indices %) inquire_list_of_data_mapping_indices
    pinq_data_map_rep(ws_id index type store err_ind rep) inquire_data_mapping_representation
    pinq_pred_data_map_rep(ws_type index store err_ind rep) inquire_predefined_data_mapping_representation
    pinq_data_map_facs(ws_type @ err_ind meths % num_pred) inquire_data_mapping_facilities

    0 popen_xphigs(err_file mem_units:size_t mask:size_t xinfo:Pxphigs_info) open_xphigs
    56 phigs_si_set_pat_size(width height) set_pattern_width_and_height
    124 phigs_si_ret_paths_ances(ar_id struct_id order depth store paths err_ind) retrieve_paths_to_ancestors
    125 phigs_si_ret_paths_descs(ar_id struct_id order depth store paths err_ind) retrieve_paths_to_descendants
"""

# What only `runtime.c` calls, and the function identifiers of what it defines.
PRIVATE = """
    phigs_delete_store(handle:size_t err_ind) delete_store
    -1 phigs_create_type(base ws_type) create_workstation_type
    -2 phigs_set_attribute(ws_type attribute integer string:char) set_workstation_type_attribute
    -3 phigs_get_attribute(ws_type attribute value:long) get_workstation_type_attribute
"""
IN_C = {"pset_err_hand": 181, "phigs_ws_type_create": -1, "phigs_ws_type_set": -2, "phigs_ws_type_get": -3}

# The sample implementation's names for some function identifiers, after Pfn_.
OLD_IDENTIFIERS = {
    "char_ht": "pset_char_ht",
    "char_up_vec": "pset_char_up_vec",
    "del_all_struct": "pdel_all_structs",
    "ret_paths_ancest": "pret_paths_ances",
    "set_area_prop": "pset_refl_props",
    "set_back_area_prop": "pset_back_refl_props",
}
