"""Elements go in through their functions and come back in a `Pelem_data`."""

import numpy as np
from PIL import Image

import phigs
from phigs import elements as el

LAST = """
Pelem_data *d; Pelem_type type; size_t size;
#define MADE(kind, ...) __VA_ARGS__; pinq_cur_elem_type_size(&error, &type, &size); CHECK(type == PELEM_##kind); \\
    pinq_cur_elem_content(store, &error, &d); CHECK(!error)
Ppoint3 p[] = {{0, 0, 0}, {1, 0, 0}, {0, 1, 0}, {1, 1, .5}, {0, 2, 0}, {1, 2, 0}};
"""


def test_the_elements_of_phigs(check):
    store = phigs.Store.from_structures({2: [el.TriangleStrip(np.eye(3)[:, :2])]})
    phigs.save("python.phigs", store)
    check(
        """
        popen_struct(1);
        MADE(NIL);
        MADE(POLYLINE3, ppolyline3(&(Ppoint_list3){6, p}));
        CHECK(d->point_list3.num_points == 6 && size == sizeof p); SAME(*d->point_list3.points, p);
        MADE(POLYLINE, ppolyline(&(Ppoint_list){0, NULL})); CHECK(d->point_list.num_points == 0);
        MADE(FILL_AREA_SET3, pfill_area_set3(&(Ppoint_list_list3){2, (Ppoint_list3[]){{3, p}, {3, p + 3}}}));
        SAME(d->point_list_list3.point_lists[1].points[0], p[3]);
        Pvec3 axes[] = {{0, 1, 0}, {0, 0, 1}};
        MADE(TEXT3, ptext3(p + 3, axes, "caf\\351"));
        SAME(d->text3.dir, axes); CHECK(!strcmp(d->text3.char_string, "caf\\351"));
        Pint cells[] = {1, 2, 3, 4, 5, 6};
        MADE(CELL_ARRAY, pcell_array(&(Prect){{0, 0}, {1, 2}}, &(Ppat_rep){{3, 2}, cells}));
        CHECK(d->cell_array.colr_array.dims.size_x == 3 && d->cell_array.rect.q.y == 2);
        SAME(*d->cell_array.colr_array.colr_array, cells);
        MADE(GDP3, pgdp3(&(Ppoint_list3){2, p}, -7, &(Pgdp_data3){{3, "a\\0b"}}));
        CHECK(d->gdp3.id == -7 && d->gdp3.point_list.num_points == 2 && d->gdp3.data.unsupp.size == 3);
        Pmatrix m = {{1, 2, 3}, {4, 5, 6}, {0, 0, 1}};
        MADE(LOCAL_MODEL_TRAN, pset_local_tran(m, PTYPE_POSTCONCAT));
        SAME(d->local_tran.matrix, m); CHECK(d->local_tran.compose_type == PTYPE_POSTCONCAT);
        MADE(TEXT_ALIGN, pset_text_align(&(Ptext_align){PHOR_RIGHT, PVERT_CAP}));
        CHECK(d->text_align.hor == PHOR_RIGHT && d->text_align.vert == PVERT_CAP);
        MADE(LINETYPE, pset_linetype(-40)); CHECK(d->int_data == -40);
        MADE(PAT_SIZE, pset_pat_size((&(Pfloat_size){2, 3}))); CHECK(d->pat_size.size_y == 3);
        MADE(ADD_NAMES_SET, padd_names_set(&(Pint_list){2, cells})); CHECK(d->names.ints[1] == 2);
        MADE(RESTORE_MODEL_CLIP_VOL, prestore_model_clip_vol());

        popen_ar_file(1, "python.phigs"); pret_all_structs(1);
        MADE(GSE, pcopy_all_elems_struct(2)); CHECK(d->gse.id == 0);
        """,
        LAST,
    )


def test_the_elements_of_phigs_plus(check):
    check(
        """
        static Pptconorm3 v[6]; static Pconorm3 f[2]; static Pptco3 indexed[2];
        for (int k = 0; k < 6; k++) {
            v[k].point = p[k], v[k].colr.direct.rgb = (Prgb){k / 8., 1, 0}, v[k].norm.delta_z = 1;
            f[k % 2].colr.direct.rgb.blue = k % 2, f[k % 2].norm.delta_x = 1;
            indexed[k % 2].point = p[k], indexed[k % 2].colr.ind = k;
        }
        Pfacet_vdata_arr3 vertices = {.ptconorms = v}; Pfacet_data_arr3 facets = {.conorms = f};
        Pedge_flag on[] = {1, 0, 1, 1, 1, 0};
        Pedge_data_list edges[] = {{3, {on}}, {3, {on + 3}}};
        popen_struct(1);
        MADE(QUAD_MESH3_DATA, pquad_mesh3_data(3, 3, PMODEL_RGB, &(Pint_size){2, 3}, &facets, &vertices));
        CHECK(d->qmd3.fflag == 3 && d->qmd3.vflag == 3 && d->qmd3.colr_model == 1 && d->qmd3.dim.size_y == 3);
        SAME(*d->qmd3.vdata.ptconorms, v); SAME(*d->qmd3.fdata.conorms, f);
        MADE(TRI_STRIP3_DATA, ptri_strip3_data(0, 3, PMODEL_RGB, 6, NULL, &vertices));
        CHECK(d->tsd3.nv == 6 && d->tsd3.fflag == 0); SAME(*d->tsd3.vdata.ptconorms, v);
        MADE(POLYLINE_SET3_DATA, ppolyline_set3_data(1, PINDIRECT, 1, &(Pline_vdata_list3){2, {.ptcolrs = indexed}}));
        CHECK(d->plsd3.npl == 1 && d->plsd3.colr_model == 0); SAME(*d->plsd3.vdata->vertex_data.ptcolrs, indexed);
        Pfacet_vdata_list3 contours[] = {{3, {p}}, {3, {p + 3}}};
        MADE(FILL_AREA_SET3_DATA,
             pfill_area_set3_data(3, 1, 0, 1, &(Pfacet_data3){.conorm = f[1]}, 2, edges, contours));
        SAME(d->fasd3.fdata.conorm, f[1]); SAME(*d->fasd3.vdata[1].vertex_data.points, p[3]);
        CHECK(d->fasd3.eflag && d->fasd3.edata[1].edgedata.edges[2] == PEDGE_OFF);
        Pint_list corners[] = {{3, (Pint[]){0, 1, 2}}, {3, (Pint[]){5, 4, 3}}};
        MADE(SET_OF_FILL_AREA_SET3_DATA, pset_of_fill_area_set3_data(
            3, 1, 3, 1, 2, &facets, (Pedge_data_list_list[]){{1, edges}, {1, edges + 1}},
            (Pint_list_list[]){{1, corners}, {1, corners + 1}}, &(Pfacet_vdata_list3){6, vertices}));
        SAME(*d->sofas3.vdata.vertex_data.ptconorms, v); SAME(*d->sofas3.fdata.conorms, f);
        CHECK(d->sofas3.vlist[1].lists->ints[0] == 5 && d->sofas3.edata->edgelist->edgedata.edges[1] == PEDGE_OFF);
        Pptdata3 valued[] = {{{0, 0, 0}, 1}, {{1, 0, 0}, 2}, {{0, 1, 0}, 3}};
        MADE(TRI_SET3_DATA, ptri_set3_data(
            0, 1, PVERT_COORD_DATA, 0, 1, NULL, on, (Pint[]){2, 0, 1}, &(Pfacet_vdata_list3){3, {.ptdata = valued}}));
        SAME(*d->tset3.vdata.vertex_data.ptdata, valued); CHECK(d->tset3.indices[0] == 2 && !d->tset3.edges[1]);
        static Pcoval cells[2] = {{.direct = {{1, 0, 0}}}, {.direct = {{0, .5, 0}}}};
        MADE(CELL_ARRAY3_PLUS, pcell_array3_plus((Pparal *)p, &(Pint_size){2, 1}, PMODEL_RGB, cells));
        CHECK(d->cell_array_plus.colr_array.dims.size_x == 2); SAME(*d->cell_array_plus.colr_array.colr_array, cells);
        Pdata_map_rep map = {PDATA_MAP_SINGLE_UNIFORM, {2, (Pfloat[]){0, 4}}, PMODEL_RGB, 2, cells};
        MADE(DATA_MAP_METH, pset_data_map_meth(&map));
        CHECK(d->data_map.num_colrs == 2 && d->data_map.ranges.floats[1] == 4); SAME(*d->data_map.colrs, cells);
        ERROR(PE_BAD_VERT_FLAG, ptri_strip3_data(0, 8, 1, 6, NULL, &vertices));
        ERROR(-1, ptri_strip3_data(1, 3, 1, 6, NULL, &vertices));

        Pfloat_list two = {4, (Pfloat[]){0, 0, 1, 1}}, three = {6, (Pfloat[]){0, 0, 0, 1, 1, 1}};
        Ppoint4 weighted[] = {{0, 0, 0, 1}, {2, 4, 0, 2}, {3, 0, 0, 1}};
        MADE(NUNI_BSP_CURVE, pnuni_bsp_curv(3, &three, PRATIONAL, &(Ppoint_list34){3, {.point4d = weighted}}, 0, .5));
        CHECK(d->nurb_curve.max == .5 && d->nurb_curve.rationality); SAME(*d->nurb_curve.cpts.points.point4d, weighted);
        Ppoint loop[] = {{0, 0}, {1, 0}, {0, 1}, {0, 0}};
        Ptrimcurve trim = {PEDGE_ON, PNON_RATIONAL, 2, 1, 0, {6, (Pfloat[]){0, 0, 1, 2, 3, 3}}, 0, 3, {4, {loop}}};
        MADE(NUNI_BSP_SURF,
             pnuni_bsp_surf(2, 3, &two, &three, 0, &(Ppoint_grid34){{2, 3}, {p}}, 1, &(Ptrimcurve_list){1, &trim}));
        CHECK(d->nurb_surf.grid.num_points.v_dim == 3 && d->nurb_surf.vknots.num_floats == 6);
        SAME(*d->nurb_surf.grid.points.point3d, p); SAME(*d->nurb_surf.trim_loops->curves->cpts.points.point2d, loop);
        MADE(PARA_SURF_CHARACS, pset_para_surf_characs(3, &(Ppara_surf_characs){.psc_3 = {PCP_NON_UNIFORM, 4, 5}}));
        CHECK(d->para_surf_characs.type == 3 && d->para_surf_characs.data.psc_3.v_count == 5);
        MADE(SURF_APPROX_CRIT, pset_surf_approx(2, 3, 4)); CHECK(d->surf_approx.v_val == 4);
        MADE(INT_SHAD_METH, pset_int_shad_meth(PSD_NORMAL)); CHECK(d->int_data == PSD_NORMAL);
        MADE(INDIV_ASF, pset_indiv_asf(PASPECT_REFL_PROPS, PASF_BUNDLED)); CHECK(d->asf.id == PASPECT_REFL_PROPS);
        MADE(INT_COLR, pset_int_colr(&(Pgcolr){PMODEL_RGB, {.general = {1, .5, 0}}}));
        CHECK(d->colr.val.general.y == .5);
        MADE(LIGHT_SRC_STATE, pset_light_src_state(corners + 1, &(Pint_list){0}));
        CHECK(d->lss.activation.num_ints == 3);
        pclose_struct();
        popen_ar_file(1, "made.phigs"); par_all_structs(1);

        /* From the front, a mesh's fast index runs right, and its slow one down. */
        Ppoint3 left[] = {{0, 1, 0}, {.5, 1, 0}, {0, 0, 0}, {.5, 0, 0}};
        Ppoint3 right[] = {{.5, 0, 0}, {1, 0, 0}, {.5, 1, 0}, {1, 1, 0}};
        popen_struct(2); pset_int_style(PSTYLE_SOLID); pset_face_cull_mode(PCULL_BACKFACE);
        pquad_mesh3_data(0, 0, 0, &(Pint_size){2, 2}, NULL, &(Pfacet_vdata_arr3){left});
        pquad_mesh3_data(0, 0, 0, &(Pint_size){2, 2}, NULL, &(Pfacet_vdata_arr3){right});
        pset_face_cull_mode(PCULL_NONE); pset_data_map_ind(2); /* in the top right pixel, the second color */
        Pfacet_vdata_list3 corner = {4, {(Ppoint3[]){{.75, .75, 0}, {1, .75, 0}, {1, 1, 0}, {.75, 1, 0}}}};
        pfill_area_set3_data(PFACET_DATA, 0, 0, 0, &(Pfacet_data3){.data = 3}, 1, NULL, &corner);
        popen_ws(1, NULL, 1); pset_data_map_rep(1, 2, &map); ppost_struct(1, 2, 1);
        """,
        LAST,
        PHIGS_SIZE="4",
    )
    assert np.asarray(Image.open("phigs-1.png").convert("L"))[2].tolist() == [255, 255, 0, 0]
    assert Image.open("phigs-1.png").convert("RGB").getpixel((3, 0)) == (0, 128, 0)
    made = {type(each): each for each in phigs.load("made.phigs").store[1][:]}
    assert made[el.NurbsSurface].control_points[1, :, 0].tolist() == [1, 1, 1], "u changes fastest"
    assert made[el.NurbsCurve].control_points[1].tolist() == [1, 2, 0]
    assert made[el.SetShading] == el.SetShading("normal")
    assert made[el.SetAspectSource] == el.SetAspectSource("surface_properties", "bundled")
