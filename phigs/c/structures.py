"""The C data types, in `notation`: those of ISO PHIGS, and then those of PHIGS PLUS and X."""

from phigs.c import constants
from phigs.c.notation import TYPEDEFS, TYPES, declare, declare_enumeration

__all__ = ["TYPEDEFS", "TYPES"]

for _enumeration in (*constants.ENUMERATIONS.values(), *constants.OTHER_ENUMERATIONS):
    declare_enumeration(*constants.members(_enumeration))


def _in_both(notation: str, **only_in_3d: str) -> None:
    """Declare types in 2D, where # stands for nothing, and in 3D, where it stands for 3."""
    declare(notation.format(**dict.fromkeys(only_in_3d, "")).replace("#", ""))
    declare(notation.format(**only_in_3d).replace("#", "3"))


declare("""
    Pint = int
    Plong = long
    Pfloat = float
    *Pstore = void
    Pmatrix[3][3] = Pfloat
    Pmatrix3[4][4] = Pfloat
    Pdata = struct(size_t size; void *data)
    Pint_list = struct(Pint num_ints; Pint *ints)
    Pstring_list = struct(Pint num_strings; char **strings)
""")

# Geometry.
_in_both(
    """
    Ppoint# = struct(Pfloat x y {z})
    Pvec# = struct(Pfloat delta_x delta_y {delta})
    Plimit# = struct(Pfloat x_min x_max y_min y_max {limits})
    Pint_size# = struct(Pint size_x size_y {size})
    Pfloat_size# = struct(Pfloat size_x size_y {size})
    Ppoint_list# = struct(Pint num_points; Ppoint# *points)
    Ppoint_list_list# = struct(Pint num_point_lists; Ppoint_list# *point_lists)
    Phalf_space# = struct(Ppoint# point; Pvec# norm)
    Phalf_space_list# = struct(Pint num_half_spaces; Phalf_space# *half_spaces)
    Pview_rep# = struct(Pmatrix# ori_matrix map_matrix; Plimit# clip_limit; Pclip_ind xy_clip {clips})
    Pdisp_space_size# = struct(Pdc_units dc_units; Pfloat_size# size_dc; Pint_size# size_raster)
    Pgdp_data# = union(Pdata unsupp)
    """,
    z="z",
    delta="delta_z",
    limits="z_min z_max",
    size="size_z",
    clips="back_clip front_clip",
)
declare("""
    Prect = struct(Ppoint p q)
    Pparal = struct(Ppoint3 p q r)
    Pview_map = struct(Plimit win proj_vp)
    Pview_map3 = struct(
        Plimit win; Plimit3 proj_vp; Pproj_type proj_type; Ppoint3 proj_ref_point;
        Pfloat view_plane back_plane front_plane)
""")

# Attributes and tables.
declare("""
    Prgb = struct(Pfloat red green blue)
    Pcieluv = struct(Pfloat cieluv_x cieluv_y cieluv_y_lum)
    Phsv = struct(Pfloat hue satur value)
    Phls = struct(Pfloat hue lightness satur)
    Pcolr_rep = union(Prgb rgb; Pcieluv cieluv; Phls hls; Phsv hsv; Pdata unsupp)
    Ptext_align = struct(Phor_text_align hor; Pvert_text_align vert)
    Pline_bundle = struct(Pint type; Pfloat width; Pint colr_ind)
    Pmarker_bundle = struct(Pint type; Pfloat size; Pint colr_ind)
    Ptext_bundle = struct(Pint font; Ptext_prec prec; Pfloat char_expan char_space; Pint colr_ind)
    Pint_bundle = struct(Pint_style style; Pint style_ind colr_ind)
    Pedge_bundle = struct(Pedge_flag flag; Pint type; Pfloat width; Pint colr_ind)
    Ppat_rep = struct(Pint_size dims; Pint *colr_array)
    Pfilter = struct(Pint_list incl_set excl_set)
    Pfilter_list = struct(Pint num_filters; Pfilter *filters)
""")

# Structures and archives.
declare("""
    Pgse_data = union(Pdata unsupp)
    Pitem_data = union(Pdata unsupp)
    Pelem_type_list = struct(Pint num_elem_types; Pelem_type *elem_types)
    Pelem_ref = struct(Pint struct_id elem_pos)
    Pelem_ref_list = struct(Pint num_elem_refs; Pelem_ref *elem_refs)
    Pelem_ref_list_list = struct(Pint num_elem_ref_lists; Pelem_ref_list *elem_ref_lists)
    Pposted_struct = struct(Pint id; Pfloat disp_pri)
    Pposted_struct_list = struct(Pint num_postings; Pposted_struct *postings)
    Par_file = struct(Pint id; char *name)
    Par_file_list = struct(Pint num_ar_files; Par_file *ar_files)
""")

# Facilities.
declare("""
    Pline_facs = struct(Pint_list types; Pint num_widths; Pfloat nom_width min_width max_width; Pint num_pred_inds)
    Pedge_facs = struct(Pint_list types; Pint num_widths; Pfloat nom_width min_width max_width; Pint num_pred_inds)
    Pmarker_facs = struct(Pint_list types; Pint num_sizes; Pfloat nom_size min_size max_size; Pint num_pred_inds)
    Ptext_font_prec = struct(Pint font; Ptext_prec prec)
    Ptext_facs = struct(
        Pint num_font_precs; Ptext_font_prec *font_precs; Pint num_char_hts; Pfloat min_char_ht max_char_ht;
        Pint num_char_expans; Pfloat min_char_expan max_char_expan; Pint num_pred_inds)
    Pint_facs = struct(Pint num_int_styles; Pint_style int_styles[5]; Pint_list hatch_styles; Pint num_pred_inds)
    Pcolr_facs = struct(Pint num_colrs; Pcolr_avail colr_avail; Pint num_pred_inds; Pcieluv prim_colrs[3])
    Pgse_id_dep = struct(Pint id; Pws_dep_ind ind)
    Pgse_id_dep_list = struct(Pint num_id_facs; Pgse_id_dep *id_facs)
    Pattrs_list = struct(Pint num_attrs; Pattrs *attrs)
    Pdyns_ws_attrs = struct(
        Pdyn_mod line_bundle marker_bundle text_bundle int_bundle edge_bundle pat_rep colr_rep view_rep ws_tran
        highl_filter invis_filter hlhsr_mode)
    Pdyns_structs = struct(Pdyn_mod content post unpost del ref)
    Pws_st_tables = struct(
        Pint line_bundles mark_bundles text_bundles int_bundles edge_bundles pat_reps colr_reps view_reps)
    Pnum_in = struct(Pint loc stroke val choice pick string)
""")

# Input.
declare("""
    Ppick_path_elem = struct(Pint struct_id pick_id elem_pos)
    Ppick_path = struct(Pint depth; Ppick_path_elem *path_list)
    Pline_attrs = struct(Pasf type_asf width_asf colr_ind_asf; Pint ind; Pline_bundle bundle)
    Pmarker_attrs = struct(Pasf type_asf size_asf colr_ind_asf; Pint ind; Pmarker_bundle bundle)
    Pint_attrs = struct(Pasf style_asf style_ind_asf colr_ind_asf; Pint ind; Pint_bundle bundle)
    Pedge_attrs = struct(Pasf flag_asf type_asf width_asf colr_ind_asf; Pint ind; Pedge_bundle bundle)
""")
_in_both(
    """
    Ploc_data# = struct Ploc#(union(
        struct(Pint unused) pet_r1 pet_r2 pet_r3;
        struct(Pline_attrs line_attrs) pet_r4;
        struct(
            Pline_fill_ctrl_flag line_fill_ctrl_flag;
            union(
                Pline_attrs line_attrs; Pint_attrs int_attrs;
                struct(Pint_attrs int_attrs; Pedge_attrs edge_attrs) fill_set) attrs) pet_r5;
        struct(Pint unused) pet_r6) pets)
    Pstroke_data# = struct Pstroke#(
        Pint in_buf_size|buffer_size init_pos; Pfloat x_interval y_interval {z} time_interval;
        union(
            struct(Pint unused) pet_r1 pet_r2;
            struct(Pmarker_attrs marker_attrs) pet_r3; struct(Pline_attrs line_attrs) pet_r4) pets)
    Pval_data# = struct Pval#(
        Pfloat low_value|low high_value|high;
        union(struct(Pint unused) pet_r1; struct(char *label *format *low_label *high_label) pet_u1) pets)
    Pchoice_data# = struct Pchoice#(union(
        struct(Pint unused) pet_r1;
        struct(Pint num_prompts; Ppr_switch *prompts) pet_r2;
        struct(Pint num_strings; char **strings) pet_r3 pet_r4;
        struct(Pint struct_id num_pick_ids *pick_ids) pet_r5) pets)
    Ppick_data# = struct Ppick#(union(struct(Pint unused) pet_r1) pets)
    Pstring_data# = struct Pstring#(Pint in_buf_size|buffer_size init_pos; union(struct(Pint unused) pet_r1) pets)
    """,
    z="z_interval",
)

# PHIGS PLUS: colors, and the primitives that carry them.
declare("""
    Pint_list_list = struct(Pint num_lists; Pint_list *lists)
    Pfloat_list = struct(Pint num_floats; Pfloat *floats)
    Pfloat_list_list = struct(Pint num_lists; Pfloat_list *lists)
    Pgcolr = struct(Pint type; union(Pint ind; struct(Pfloat x y z) general) val)
    Pcoval = union(Pint ind; Pcolr_rep direct)
    Pcolr_rep_list = struct(Pint num_colr_reps; Pcolr_rep *colr_reps)
    Ppat_rep_plus = struct(Pint_size dims; Pint type; Pcoval *colr_array)
    Pconorm3 = struct(Pcoval colr; Pvec3 norm)
    Pptco3 = struct(Ppoint3 point; Pcoval colr)
    Pptnorm3 = struct(Ppoint3 point; Pvec3 norm)
    Pptconorm3 = struct(Ppoint3 point; Pcoval colr; Pvec3 norm)
    Pcodata3 = struct(Pcoval colr; Pfloat data)
    Pnormdata3 = struct(Pvec3 norm; Pfloat data)
    Pconormdata3 = struct(Pcoval colr; Pvec3 norm; Pfloat data)
    Pptdata3 = struct(Ppoint3 point; Pfloat data)
    Pptcodata3 = struct(Ppoint3 point; Pcoval colr; Pfloat data)
    Pptnormdata3 = struct(Ppoint3 point; Pvec3 norm; Pfloat data)
    Pptconormdata3 = struct(Ppoint3 point; Pcoval colr; Pvec3 norm; Pfloat data)
    Pfacet_data3 = union(
        Pcoval colr; Pvec3 norm; Pconorm3 conorm;
        Pfloat data; Pcodata3 codata; Pnormdata3 normdata; Pconormdata3 conormdata)
    Pfacet_data_arr3 = union(
        Pcoval *colrs; Pvec3 *norms; Pconorm3 *conorms;
        Pfloat *data; Pcodata3 *codata; Pnormdata3 *normdata; Pconormdata3 *conormdata)
    Pfacet_vdata_arr3 = union(
        Ppoint3 *points; Pptco3 *ptcolrs; Pptnorm3 *ptnorms; Pptconorm3 *ptconorms;
        Pptdata3 *ptdata; Pptcodata3 *ptcodata; Pptnormdata3 *ptnormdata; Pptconormdata3 *ptconormdata)
    Pfacet_vdata_list3 = struct(Pint num_vertices; Pfacet_vdata_arr3 vertex_data)
    Pline_vdata_arr3 = union(Ppoint3 *points; Pptco3 *ptcolrs)
    Pline_vdata_list3 = struct(Pint num_vertices; Pline_vdata_arr3 vertex_data)
    Pedge_data_arr = union(Pedge_flag *edges)
    Pedge_data_list = struct(Pint num_edges; Pedge_data_arr edgedata)
    Pedge_data_list_list = struct(Pint num_lists; Pedge_data_list *edgelist)
""")

# PHIGS PLUS: curves and surfaces.
declare("""
    Ppoint4 = struct(Pfloat x y z w)
    Ppoint_list4 = struct(Pint num_points; Ppoint4 *points)
    Ppoint_list23 = struct(Pint num_points; union(Ppoint *point2d; Ppoint3 *point3d) points)
    Ppoint_list34 = struct(Pint num_points; union(Ppoint3 *point3d; Ppoint4 *point4d) points)
    Ppcs_dims = struct(Pint u_dim v_dim)
    Ppoint_grid34 = struct(Ppcs_dims num_points; union(Ppoint3 *point3d; Ppoint4 *point4d) points)
    Ptrimcurve = struct(
        Pedge_flag visible; Prational rationality; Pint order approx_type; Pfloat approx_val; Pfloat_list knots;
        Pfloat tmin tmax; Ppoint_list23 cpts)
    Ptrimcurve_list = struct(Pint num_curves; Ptrimcurve *curves)
    Ppara_surf_characs = union(
        struct(Pint unused) psc_1 psc_2;
        struct(Pcurve_placement placement; Pint u_count v_count) psc_3;
        struct(Ppoint3 origin; Pvec3 direction; Pfloat_list params) psc_4 psc_5)
""")

# PHIGS PLUS: tables and facilities.
declare("""
    Prefl_props = struct(Pfloat ambient_coef diffuse_coef specular_coef; Pgcolr specular_colr; Pfloat specular_exp)
    Pline_bundle_plus = struct(Pint type; Pfloat width; Pgcolr colr; Pint shad_meth approx_type; Pfloat approx_val)
    Pmarker_bundle_plus = struct(Pint type; Pfloat size; Pgcolr colr)
    Ptext_bundle_plus = struct(Pint font; Ptext_prec prec; Pfloat char_expan char_space; Pgcolr colr)
    Pedge_bundle_plus = struct(Pedge_flag flag; Pint type; Pfloat width; Pgcolr colr)
    Pint_bundle_plus = struct(
        Pint_style style; Pint style_ind; Pgcolr colr; Pint refl_eqn shad_meth; Prefl_props refl_props;
        Pint_style back_style; Pint back_style_ind; Pgcolr back_colr; Pint back_refl_eqn back_shad_meth;
        Prefl_props back_refl_props; Pint approx_type; Pfloat approx_val[2])
    Prefl_bundle = struct(Pint refl_eqn; Prefl_props refl_props)
    Ppara_surf_bundle = struct(Pint approx_type; Pfloat approx_val[2]; Pint psc_type; Ppara_surf_characs psc_data)
    Pdata_map_rep = struct(Pint method; Pfloat_list ranges; Pint colr_type num_colrs; Pcoval *colrs)
    Pamb_light_src_rec = struct(Pgcolr colr)
    Pdir_light_src_rec = struct(Pgcolr colr; Pvec3 dir)
    Ppos_light_src_rec = struct(Pgcolr colr; Ppoint3 pos; Pfloat coef[2])
    Pspot_light_src_rec = struct(Pgcolr colr; Ppoint3 pos; Pvec3 dir; Pfloat exp coef[2] angle)
    Plight_src_rec = union(
        Pamb_light_src_rec ambient; Pdir_light_src_rec directional; Ppos_light_src_rec positional;
        Pspot_light_src_rec spot)
    Plight_src_bundle = struct(Pint type; Plight_src_rec rec)
    Pdcue_bundle = struct(Pdcue_mode mode; Pfloat ref_planes[2] scaling[2]; Pgcolr colr)
    Pcolr_map_data = union(
        struct(Pint colr_model; Pfloat_list weights; Pcolr_rep_list colrs) meth_r2;
        struct(Pint colr_model; Pfloat_list_list colr_lists) meth_r3)
    Pcolr_map_st = struct(Pint int_data)
    Pcolr_map_facs = struct(Pint_list meths; Pint num_pred_inds)
    Plight_src_facs = struct(Pint_list types; Pint max num_pred_inds)
    Pline_facs_plus = struct(
        Pint_list types; Pint num_widths; Pfloat nom_width min_width max_width; Pint num_pred_inds; Pint_list shads)
    Pint_facs_plus = struct(
        Pint num_int_styles; Pint_style *int_styles; Pint_list hatch_styles; Pint num_pred_inds;
        Pint_list refl_eqns shad_meths)
    Pcurvsurf_facs = struct(Pint max_bsp_order max_tc_order; Pint_list cat_types sat_types tcat_types psc_types)
    Pdyns_ws_attrs_plus = struct(Pdyn_mod light_src_rep dcue_rep colr_map_rep)
    Pws_tables_plus = struct(
        Pint line_bundles mark_bundles text_bundles int_bundles edge_bundles pat_reps colr_reps view_reps
        dcue_rep light_src_rep colr_map_rep)
""")

# An element's content.
declare("""
    Pelem_data = union Pelem(
        Pint int_data; Pfloat float_data; Ppoint_list3 point_list3; Ppoint_list point_list;
        Ppoint_list_list3 point_list_list3; Ppoint_list_list point_list_list;
        struct(Ppoint3 pos; Pvec3 dir[2]; char *char_string) text3;
        struct(Ppoint pos; char *char_string) text;
        struct(Ppoint3 ref_point; Pvec3 offset; char *char_string) anno_text_rel3;
        struct(Ppoint ref_point; Pvec offset; char *char_string) anno_text_rel;
        struct(Pparal paral; Ppat_rep colr_array) cell_array3;
        struct(Prect rect; Ppat_rep colr_array) cell_array;
        struct(Pint id; Ppoint_list3 point_list; Pgdp_data3 data) gdp3;
        struct(Pint id; Ppoint_list point_list; Pgdp_data data) gdp;
        Ptext_prec text_prec; Pvec char_up_vec; Ptext_path text_path; Ptext_align text_align; Pint_style int_style;
        Pedge_flag edge_flag; Ppoint pat_ref_point; Pfloat_size pat_size;
        struct(Ppoint3 ref_point; Pvec3 ref_vec[2]) pat_ref_point_vecs;
        Pint_list names;
        struct(Paspect id; Pasf source) asf;
        struct(Pcompose_type compose_type; Pmatrix3 matrix) local_tran3;
        struct(Pcompose_type compose_type; Pmatrix matrix) local_tran;
        Pmatrix3 global_tran3; Pmatrix global_tran;
        struct(Pint op; Phalf_space_list3 half_spaces) model_clip3;
        struct(Pint op; Phalf_space_list half_spaces) model_clip;
        Pclip_ind clip_ind; Pdata appl_data;
        struct(Pint id; Pgse_data data) gse;

        struct(Pint vflag colr_model npl; Pline_vdata_list3 *vdata) plsd3;
        struct(
            Pint fflag eflag vflag colr_model; Pfacet_data3 fdata; Pint nfa; Pedge_data_list *edata;
            Pfacet_vdata_list3 *vdata) fasd3;
        struct(Pint fflag vflag colr_model nv; Pfacet_data_arr3 fdata; Pfacet_vdata_arr3 vdata) tsd3;
        struct(Pint fflag vflag colr_model; Pint_size dim; Pfacet_data_arr3 fdata; Pfacet_vdata_arr3 vdata) qmd3;
        struct(
            Pint fflag eflag vflag colr_model num_sets; Pfacet_data_arr3 fdata; Pedge_data_list_list *edata;
            Pint_list_list *vlist; Pfacet_vdata_list3 vdata) sofas3;
        struct(
            Pint fflag eflag vflag colr_model num_tris; Pfacet_data_arr3 fdata; Pedge_flag *edges; Pint *indices;
            Pfacet_vdata_list3 vdata) tset3;
        struct(Pint order; Pfloat_list knots; Prational rationality; Ppoint_list34 cpts; Pfloat min max) nurb_curve;
        struct(
            Pint u_order v_order; Prational rationality; Pfloat_list uknots vknots; Ppoint_grid34 grid;
            Pint num_trim_loops; Ptrimcurve_list *trim_loops) nurb_surf;
        struct(Pparal paral; Ppat_rep_plus colr_array) cell_array_plus;
        struct(Pint type; Pfloat value) curv_approx;
        struct(Pint type; Pfloat u_val v_val) surf_approx;
        struct(Pint type; Ppara_surf_characs data) para_surf_characs;
        struct(Pint_list activation deactivation) lss;
        Pgcolr colr; Prefl_props props; Pdata_map_rep data_map; Pcull_mode cull_mode; Pdisting_mode disting_mode)
""")

# X windows.
declare("""
    *Pconnid = void
    Pconnid_x_drawable = struct(Display *display; XID drawable_id)
    Pxphigs_info = struct(
        Display *display; void *rmdb; struct(char *name *class_name) appl_id; struct(int *argc_p; char **argv) args;
        struct(unsigned no_monitor force_client_SS) flags)
    Pescape_in_data = union(
        struct(Perrsync sync_on) escape_in_u1;
        struct(Pint ws_id) escape_in_u2 escape_in_u7;
        struct(Pint ignore_DC_errors) escape_in_u3;
        struct(
            Pint ws_id; Ppoint point; Pfloat ap_size; Ppath_order order; Pint depth pet; Pecho_switch echo_switch;
            Plimit3 echo_volume; Pfilter filter) escape_in_u4;
        struct(Pint ws_id; Ppoint_list3 points) escape_in_u5;
        struct(Pint ws_id num_regions; XRectangle *regions) escape_in_u6)
    Pescape_out_data = union(
        struct(Pint err_ind; Display *display; XID drawable_id input_overlay_id; char *display_name) escape_out_u2;
        struct(Pin_status status; Ppick_path pick) escape_out_u4;
        struct(Pint view_index; Ppoint_list3 points) escape_out_u5)
""")
