"""The C names of the standard's options and errors, and those that the X sample implementation adds."""

from typing import Any

from phigs.standard import enumerations as e

# Each enumeration is its type, the prefix of its members, and the rest of each member's name.
ENUMERATIONS: dict[Any, str] = {
    e.SystemOpen: "Psys_st PSYS_ST_ PHCL PHOP",
    e.WorkstationOpen: "Pws_st PWS_ST_ WSCL WSOP",
    e.StructureOpen: "Pstruct_st PSTRUCT_ST_ STCL STOP",
    e.ArchiveOpen: "Par_st PST_ ARCL AROP",
    e.Always: "Pctrl_flag PFLAG_ COND ALWAYS",
    e.Perform: "Pregen_flag PFLAG_ POSTPONE PERFORM",
    e.Deferral: "Pdefer_mode PDEFER_ ASAP BNIG BNIL ASTI WAIT",
    e.Modification: "Pmod_mode PMODE_ NIVE UWOR UQUM",
    e.SurfaceEmpty: "Pdisp_surf_empty PSURF_ NOT_EMPTY EMPTY",
    e.VisualState: "Pvisual_st PVISUAL_ST_ CORRECT DEFER SIMULATED",
    e.Pending: "Pupd_st PUPD_ NOT_PEND PEND",
    e.Realized: "Pinq_type PINQ_ SET REALIZED",
    e.Dynamics: "Pdyn_mod PDYN_ IRG IMM CBS",
    e.Category: "Pws_cat PCAT_ OUT IN OUTIN MO MI",
    e.Classification: "Pws_class PCLASS_ VEC RASTER OTHER",
    e.Units: "Pdc_units PDC_ METRES OTHER",
    e.HasColor: "Pcolr_avail PAVAIL_ MONOCHR COLR",
    e.Dependent: "Pws_dep_ind PWS_ INDEP DEP",
    e.AttributeGroup: "Pattrs PATTR_ LINE MARKER TEXT INT EDGE",
    e.Precision: "Ptext_prec PPREC_ STRING CHAR STROKE",
    e.TextPath: "Ptext_path PPATH_ RIGHT LEFT UP DOWN",
    e.Horizontal: "Phor_text_align PHOR_ NORM LEFT CTR RIGHT",
    e.Vertical: "Pvert_text_align PVERT_ NORM TOP CAP HALF BASE BOTTOM",
    e.InteriorStyle: "Pint_style PSTYLE_ HOLLOW SOLID PAT HATCH EMPTY",
    e.Switch: "Pedge_flag PEDGE_ OFF ON",
    e.AspectSource: "Pasf PASF_ BUNDLED INDIV",
    e.Composition: "Pcompose_type PTYPE_ PRECONCAT POSTCONCAT REPLACE",
    e.Projection: "Pproj_type PTYPE_ PARAL PERSPECT",
    e.Clipping: "Pclip_ind PIND_ NO_CLIP CLIP",
    e.Lower: "Prel_pri PPRI_ HIGHER LOWER",
    e.EditMode: "Pedit_mode PEDIT_ INSERT REPLACE",
    e.Keep: "Pref_flag PFLAG_ DEL KEEP",
    e.Opened: "Popen_struct_status PSTRUCT_ NONE OPEN",
    e.StructureStatus: "Pstruct_status PSTRUCT_STATUS_ NON_EXISTENT EMPTY NOT_EMPTY",
    e.PathOrder: "Ppath_order PORDER_ TOP_FIRST BOTTOM_FIRST",
    e.Forward: "Psearch_dir PDIR_ BACKWARD FORWARD",
    e.Found: "Psearch_status PSEARCH_STATUS_ FAILURE SUCCESS",
    e.Conflict: "Pconf_res PRES_ MAINTAIN ABANDON UPD",
    e.InArchive: "Pstruct_net_source PNET_ CSS AR",
    e.OperatingMode: "Pop_mode POP_ REQ SAMPLE EVENT",
    e.Echo: "Pecho_switch PSWITCH_ NO_ECHO ECHO",
    e.InputClass: "Pin_class PIN_ NONE LOC STROKE VAL CHOICE PICK STRING",
    e.InputStatus: "Pin_status PIN_STATUS_ NONE OK NO_IN",
    e.More: "Pmore_simult_events PSIMULT_ NO_MORE MORE",
    e.Culling: "Pcull_mode PCULL_ NONE BACKFACE FRONTFACE",
    e.DepthCueing: "Pdcue_mode P SUPPRESSED ALLOWED",
    e.Rational: "Prational P NON_RATIONAL RATIONAL",
    e.Placement: "Pcurve_placement PCP_ UNIFORM NON_UNIFORM",
    e.Aspect: """Paspect PASPECT_
        LINETYPE LINEWIDTH LINE_COLR_IND MARKER_TYPE MARKER_SIZE MARKER_COLR_IND
        TEXT_FONT TEXT_PREC CHAR_EXPAN CHAR_SPACE TEXT_COLR_IND INT_STYLE INT_STYLE_IND INT_COLR_IND
        EDGE_FLAG EDGETYPE EDGEWIDTH EDGE_COLR_IND
        LINE_SHAD_METH INT_SHAD_METH REFL_PROPS INT_REFL_EQN BACK_INT_STYLE BACK_INT_STYLE_IND BACK_INT_COLR
        BACK_INT_SHAD_METH BACK_REFL_PROPS BACK_INT_REFL_EQN CURVE_APPROX_CRIT SURF_APPROX_CRIT
        DATA_MAP_METH BACK_DATA_MAP_METH PARA_SURF_CHARACS""",
    e.ElementType: """Pelem_type PELEM_ ALL NIL
        POLYLINE3 POLYLINE POLYMARKER3 POLYMARKER TEXT3 TEXT ANNO_TEXT_REL3 ANNO_TEXT_REL
        FILL_AREA3 FILL_AREA FILL_AREA_SET3 FILL_AREA_SET CELL_ARRAY3 CELL_ARRAY GDP3 GDP
        LINE_IND MARKER_IND TEXT_IND INT_IND EDGE_IND LINETYPE LINEWIDTH LINE_COLR_IND
        MARKER_TYPE MARKER_SIZE MARKER_COLR_IND TEXT_FONT TEXT_PREC CHAR_EXPAN CHAR_SPACE TEXT_COLR_IND
        CHAR_HT CHAR_UP_VEC TEXT_PATH TEXT_ALIGN ANNO_CHAR_HT ANNO_CHAR_UP_VEC ANNO_PATH ANNO_ALIGN ANNO_STYLE
        INT_STYLE INT_STYLE_IND INT_COLR_IND EDGE_FLAG EDGETYPE EDGEWIDTH EDGE_COLR_IND
        PAT_SIZE PAT_REF_POINT_VECS PAT_REF_POINT ADD_NAMES_SET REMOVE_NAMES_SET INDIV_ASF HLHSR_ID
        LOCAL_MODEL_TRAN3 LOCAL_MODEL_TRAN GLOBAL_MODEL_TRAN3 GLOBAL_MODEL_TRAN
        MODEL_CLIP_VOL3 MODEL_CLIP_VOL MODEL_CLIP_IND RESTORE_MODEL_CLIP_VOL VIEW_IND
        EXEC_STRUCT LABEL APPL_DATA GSE PICK_ID
        POLYLINE_SET3_DATA FILL_AREA_SET3_DATA TRI_STRIP3_DATA QUAD_MESH3_DATA SET_OF_FILL_AREA_SET3_DATA
        NUNI_BSP_CURVE NUNI_BSP_SURF CELL_ARRAY3_PLUS TEXT_COLR MARKER_COLR EDGE_COLR LINE_COLR
        CURVE_APPROX_CRIT LINE_SHAD_METH INT_COLR BACK_INT_COLR BACK_INT_STYLE BACK_INT_STYLE_IND
        REFL_PROPS BACK_REFL_PROPS INT_SHAD_METH BACK_INT_SHAD_METH INT_REFL_EQN BACK_INT_REFL_EQN
        SURF_APPROX_CRIT PARA_SURF_CHARACS FACE_DISTING_MODE FACE_CULL_MODE LIGHT_SRC_STATE DCUE_IND COLR_MAP_IND
        RENDERING_COLR_MODEL
        TRI_SET3_DATA BACK_INT_IND REFL_IND BACK_REFL_IND PARA_SURF_IND
        DATA_MAP_IND BACK_DATA_MAP_IND DATA_MAP_METH BACK_DATA_MAP_METH NUM_EL_TYPES""",
}

# Those that the standard layer has no type of their own for.
OTHER_ENUMERATIONS = [
    "Perr_mode PERR_ OFF ON",
    "Ppr_switch PPR_ OFF ON",
    "Pline_fill_ctrl_flag PFLAG_ LINE FILL FILL_SET",
    "Pdisting_mode PDISTING_ NO YES",
    "Perrsync PERRSYNC_ OFF ON",
    "Phigs_base_name PHIGS_X_ TOOL DRAWABLE",
    "Phigs_DC_model PHIGS_DC_LIMITS_ FIXED ADJUST_TO_WINDOW",
]

_PLUS_ELEMENTS = """
    polyline_set_3_with_color fill_area_set_3_with_data triangle_strip_3_with_data quadrilateral_mesh_3_with_data
    set_of_fill_area_sets_3_with_data non_uniform_b_spline_curve non_uniform_b_spline_surface cell_array_3_plus
    set_text_color set_polymarker_color set_edge_color set_polyline_color set_curve_approximation_criteria
    set_polyline_shading_method set_interior_color set_back_interior_color set_back_interior_style
    set_back_interior_style_index set_reflectance_properties set_back_reflectance_properties
    set_interior_shading_method set_back_interior_shading_method set_reflectance_model set_back_reflectance_model
    set_surface_approximation_criteria set_parametric_surface_characteristics set_facet_distinguishing_mode
    set_facet_culling_mode set_light_source_state set_depth_cue_index set_color_mapping_index set_rendering_color_model
    triangle_set_3_with_data set_back_interior_index set_reflectance_index set_back_reflectance_index
    set_parametric_surface_index set_data_mapping_index set_back_data_mapping_index set_data_mapping_method
    set_back_data_mapping_method
"""
_ELEMENTS = list(e.ELEMENT_TYPES.options.values())[: e.ELEMENT_TYPES.number("set_pick_identifier") + 1]
_NOT_IN_THE_DRAFT = ("data_mapping", "back_data_mapping", "isoparametric_lines")

# The sample implementation followed a draft of PHIGS PLUS, which numbered these otherwise. What it lacked comes last.
RENUMBERED = {
    e.ElementType: e.Enumeration([*_ELEMENTS, *_PLUS_ELEMENTS.split()]),
    e.Aspect: e.Enumeration(sorted(e.options_of(e.Aspect).options.values(), key=_NOT_IN_THE_DRAFT.__contains__)),
    e.InteriorShading: e.Enumeration({1: "flat", 2: "color", 3: 4, 4: "normal"}, is_open=True),
}

# A word that ends in _ is the prefix of the names that follow. A number is the value of the next name, and the names
# after it count up. Names that are joined by | have the same value.
_MACROS = """
    PLINE_ 1 SOLID DASH DOT DASH_DOT
    PMARKER_ 1 DOT PLUS ASTERISK CIRCLE CROSS
    PANNO_STYLE_ 1 UNCONNECTED LEAD_LINE
    PMODEL_ 1 RGB CIELUV HSV HLS
    PMC_ 1 REPLACE INTERSECT
    PLOC_ 1 DEF CROSS_HAIR TRACK_CROSS RUB_BAND RECT DIGIT
    PSTROKE_ 1 DEF DIGIT MARKER LINE
    PVAL_ 1 DEF GRAPH DIGIT
    PCHOICE_ 1 DEF PR_ECHO STRING_PR STRING_IN STRUCT
    PPICK_ 1 DEF GROUP_HIGHL STRUCT_NETWORK
    PSTRING_ 1 DEF

    PRCM_ 0 WS_DEP RGB CIE HSV HLS
    PVERT_ 0 COORD COORD_COLOUR COORD_NORMAL COORD_COLOUR_NORMAL
        COORD_DATA COORD_COLOUR_DATA COORD_NORMAL_DATA COORD_COLOUR_NORMAL_DATA
    PFACET_ 0 NONE COLOUR NORMAL COLOUR_NORMAL DATA COLOUR_DATA NORMAL_DATA COLOUR_NORMAL_DATA
    PEDGE_ 0 NONE VISIBILITY
    PCURV_ 1 WS_DEP CONSTANT_PARAMETRIC_BETWEEN_KNOTS CHORDAL_SIZE_WC CHORDAL_SIZE_NPC CHORDAL_SIZE_DC
        CHORDAL_DEVIATION_WC CHORDAL_DEVIATION_NPC CHORDAL_DEVIATION_DC
    PSURF_ 1 WS_DEP CONSTANT_PARAMETRIC_BETWEEN_KNOTS CHORDAL_SIZE_WC CHORDAL_SIZE_NPC CHORDAL_SIZE_DC
        PLANAR_DEVIATION_WC PLANAR_DEVIATION_NPC PLANAR_DEVIATION_DC
    PSD_ 1 NONE COLOUR DOT_PRODUCT NORMAL
    PSC_ 1 NONE WS_DEP ISOPARAMETRIC_CURVES LEVEL_CURVES_MC LEVEL_CURVES_WC
    PREFL_ 1 NONE AMBIENT AMB_DIFF AMB_DIFF_SPEC
    PLIGHT_ 1 AMBIENT DIRECTIONAL POSITIONAL SPOT
    PCOLR_MAP_ 1 TRUE PSEUDO PSEUDO_N
    PDATA_MAP_ 1 COLOUR SINGLE_UNIFORM SINGLE_NON_UNIFORM

    PCS_ 0 ASCII
    PFONT_ 1 MONO
    PUESC_ -7 WS_SYNCH REDRAW_REGIONS DRAWABLE_POINTS_TO_WC DRAWABLE_POINT_TO_PICK IGNORE_DC_ERRORS DPYINFO ERRSYNC
    PXPHIGS_INFO_ 1 DISPLAY RMDB 4 APPL_ID 8 ARGS 16 FLAGS_NO_MON 32 FLAGS_CLIENT_SS
    PHIGS_HLHSR_ 0 ID_OFF ID_ON 0 MODE_NONE MODE_ZBUFF MODE_LINE_ONLY MODE_SCANLINE MODE_PAINTERS
    PHIGS_ 0 BUF_SINGLE BUF_DOUBLE 255 MAX_NAME_LEN
        0 DEFAULT_TOOL_BORDER_WIDTH 50 DEFAULT_TOOL_X|DEFAULT_TOOL_Y 600 DEFAULT_TOOL_WIDTH|DEFAULT_TOOL_HEIGHT

    PE_ -168 X_BAD_VISUAL -162 BAD_VERT_FLAG BAD_FACET_FLAG -100 WST_BOUND
        0 NO_ERROR NOT_PHCL NOT_PHOP NOT_WSOP NOT_CL NOT_STOP NOT_STCL NOT_AROP
        50 BAD_CONN_ID WS_TYPE BAD_WS_TYPE DUP_WS_ID WS_NOT_OPEN NO_OPEN_WS WS_NOT_MO WS_MI WS_NOT_MI WS_NO_OUTPUT
        WS_NOT_OUTIN WS_NO_INPUT WS_NOT_OUT MAX_WS NO_GDP
        100 BUN_IND_LT_1|BUN_INDX_LT_1 REP_UNDEF REP_NOT_PREDEF MAX_BUN BAD_LINETYPE BAD_MARKER_TYPE|BAD_MARKERTYPE
        BAD_FONT BAD_EDGETYPE BAD_INT_STYLE NO_PAT BAD_COLR_MODEL BAD_HLHSR_MODE PAT_IND_LT_1|PAT_INDX_LT_1
        COLR_IND_LT_0|COLR_INDX_LT_0 VIEW_IND_LT_0|VIEW_INDX_LT_0 VIEW_IND_LT_1|VIEW_INDX_LT_1 BAD_PAT_DIM
        BAD_COLR_DIM BAD_COLR DCUE_INDX_LT_0 DCUE_INDX_LT_1 COLRMAP_INDX_LT_0 BAD_LINE_SHADE BAD_INT_SHADE BAD_REF_EQN
        BAD_COLRMAP_RANGE BAD_COLRMAP_METHOD
        129 LTSRC_INDX_LT_1 BAD_REF_PLANES BAD_LTSRCTYPE BAD_LTANGLE ENTRY_LT_1 NOT_INDIRECT DUP_ENTRY BAD_COLR_RANGE
        138 BAD_DATA
        150 MAX_VIEW INVALID_WINDOW INVALID_VIEWPORT INVALID_CLIP BAD_CLIP BAD_PROJ_VIEWPORT BAD_WS_WINDOW
        BAD_WS_VIEWPORT BAD_PLANES BAD_VPN BAD_VUP BAD_VUP_VPN BAD_PRP PRP_VIEW_PLANE FRONT_BACK
        200 IGNORE_STRUCTS BAD_STRUCT BAD_ELEMENT BAD_PATH BAD_CEILING_IND|BAD_CEILING_INDX NO_LABEL NO_LABELS
        BAD_PATH_DEPTH BAD_DISP_PRI|BAD_DIPS_PRI
        250 NO_DEVICE NOT_REQUEST NOT_SAMPLE BAD_PET INVALID_ECHO BAD_ECHO QUEUE_OFLOW NO_QUEUE_OFLOW OFLOW_NO_GO
        BAD_CLASS BAD_DATA_REC INVALID_VALUE STROKE_BUF_SIZE STRING_BUF_SIZE
        300 ILLEGAL_ITEM_TYPE INVALID_ITEM_LENGTH|INVALID_ITEM_LEN METAFILE_EMPTY INVALID_ITEM BAD_ITEM_TYPE
        BAD_ITEM_REC MAX_ITEM_LENGTH|MAX_ITEM_LEN USER_ITEM
        350 ESCAPE_NOT_AVAIL|ESC_NOT_AVAIL BAD_ESCAPE_DATA|BAD_ESC_DATA_REC
        400 AR_CANT_OPEN MAX_AR DUP_AR_ID BAD_AR AR_NOT_OPEN NAME_CONFLICT AR_FULL AR_NO_STRUCT AR_NO_STRUCT_EMPTY
        450 BAD_ERROR_FILE
        500 ORDER_LT_1 CTL_POINTS BAD_ORDER BAD_KNOTS BAD_VERT_INDX DEGEN_FAS BAD_PARAM_RANGE 513 BAD_EDGE_FLAG
        900 OFLOW_PHIGS|OFLOOW_PHIGS OFLOW_CSS IO_ERROR_READ IO_ERROR_WRITE IO_ERROR_TO_WS IO_ERROR_FROM_WS
        IO_ERROR_LIB IO_ERROR_WDT ARITHMETIC_ERROR
        2200 START_IND_INVAL LIST_LENGTH_LT_ZERO|LIST_LEN_LT_ZERO ENUM_TYPE_INVAL ALLOC_STORE ALLOC_STORE_MEM
"""


def members(enumeration: str) -> tuple[str, list[str]]:
    """The name of an enumeration's type, and those of its members."""
    name, prefix, *endings = enumeration.split()
    return name, [prefix + ending for ending in endings]


def _macros() -> dict[str, int]:
    found, prefix, value = {"PINDIRECT": 0}, "", 0
    for word in _MACROS.split():
        if word.endswith("_"):
            prefix = word
        elif word.lstrip("-").isdigit():
            value = int(word)
        else:
            found |= {prefix + name: value for name in word.split("|")}
            value += 1
    return found


MACROS = _macros()
