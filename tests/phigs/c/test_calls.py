"""Arguments, results and errors, as a compiled program meets them."""

import runpy
from pathlib import Path

import numpy as np
from PIL import Image

SAMPLES = Path(__file__).parents[3] / "samples" / "c"


def test_the_sample_has_the_pixels_of_its_python_twin(run):
    result = run((SAMPLES / "chain.c").read_text(encoding="utf-8"), "-Wall", "-Werror")
    assert (result.stdout, result.stderr, result.returncode) == ("", "", 0)
    twin = runpy.run_path(SAMPLES / "chain.py")["scene"]().render().rgb
    assert twin.any(axis=2).mean() > 0.1
    assert np.array_equal(Image.open("chain.png").convert("RGB"), twin)


def test_errors_reach_the_handler_and_the_error_file(run, tmp_path):
    result = run(
        """
        #include <phigs.h>
        void mine(Pint number, Pint function, char *file) { printf("%d %d '%s'\\n", number, function, file); }
        int main(void) {
            void (*before)(), (*ours)();
            pclose_struct();
            pset_err_hand(mine, &before);
            popen_phigs("no/folder", 0);
            popen_phigs(".", 0);
            popen_phigs("log", 0);
            pset_edit_mode(7);
            ppolyline(NULL);
            popen_struct(1);
            ppolyline(NULL);
            ppolyline(&(Ppoint_list){2, NULL});
            ppolyline(&(Ppoint_list){-1, NULL});
            pset_err_hand(before, &ours);
            pclose_ws(3);
            return !(before == perr_hand && ours == mine);
        }
        """
    )
    assert result.stdout.splitlines() == [
        *("450 0 ''", "450 0 ''", "2202 96 'log'", "5 9 'log'", "-1 9 'log'", "-1 9 'log'", "2201 9 'log'")
    ]
    assert (result.stderr, result.returncode) == ("PHIGS error 5 in pclose_struct: no structure is open\n", 0)
    assert (tmp_path / "log").read_text() == "PHIGS error 3 in pclose_ws: no workstation is open\n"


def test_lists_stores_and_tables(check):
    check("""
        Pint numbers[4] = {-1, -1, -1, -1}, total, type, more;
        Pint_list list = {9, numbers};
        for (int id = 10; id < 15; id++) pempty_struct(id);
        pinq_struct_ids(0, 0, &error, &list, &total);
        CHECK(!error && total == 5 && list.num_ints == 0 && numbers[0] == -1);
        pinq_struct_ids(3, 3, &error, &list, &total);
        CHECK(!error && list.num_ints == 2 && numbers[0] == 13 && numbers[1] == 14 && numbers[2] == -1);
        pinq_struct_ids(1, 5, &error, &list, &total);
        CHECK(error == PE_START_IND_INVAL);
        pinq_struct_ids(-1, 0, &error, &list, &total);
        CHECK(error == PE_LIST_LENGTH_LT_ZERO);

        Pint_facs interiors = {.hatch_styles = list};
        pinq_int_facs(1, 2, 1, &error, &interiors, &total);
        CHECK(interiors.num_int_styles == 5 && interiors.int_styles[4] == PSTYLE_EMPTY && numbers[1] == 3);
        Pline_facs_plus lines = {.types = list, .shads = {0, &type}};
        pinq_line_facs_plus(1, 1, 2, 1, 1, &error, &total, &more, &lines);
        CHECK(!error && numbers[0] == PLINE_DOT && type == PSD_COLOUR && more == 2 && lines.nom_width == 1);

        Pfilter *filter; void *name;
        popen_ws(1, "a.png", 1);
        pinq_ws_conn_type(1, store, &error, &name, &type);
        CHECK(!strcmp(name, "a.png"));
        pset_highl_filter(1, &(Pfilter){{2, (Pint[]){4, 6}}, {0, NULL}});
        pinq_highl_filter(1, store, &error, &filter);
        CHECK(filter->incl_set.num_ints == 2 && filter->incl_set.ints[1] == 6 && !filter->excl_set.num_ints);

        /* Static, so that the unused bytes of unions are zero. */
        static Plight_src_bundle light, spot = {
            PLIGHT_SPOT, {.spot = {{0, {3}}, {1, 2, 3}, {0, 0, -1}, 4, {1, .5}, .25}}};
        pset_light_src_rep(1, 2, &spot);
        pinq_light_src_rep(1, 2, PINQ_SET, &error, &light);
        SAME(light, spot);
        static Pint_bundle_plus found, bundle = {
            PSTYLE_HATCH, 2, {0, {3}}, PREFL_AMB_DIFF, PSD_NORMAL, {.5, .25, 1, {0, {4}}, 8},
            PSTYLE_SOLID, 1, {1, {.general = {1, .5, 0}}}, PREFL_AMBIENT, PSD_COLOUR, {1, 1, 0, {0, {1}}, 2},
            2, {3, 4}};
        pset_int_rep_plus(1, 7, &bundle);
        pinq_int_rep_plus(1, 7, PINQ_SET, &error, &found);
        SAME(found, bundle);
        Ppara_surf_bundle *surface;
        pset_para_surf_rep(1, 2, &(Ppara_surf_bundle){2, {3, 4}, 3, {.psc_3 = {PCP_UNIFORM, 5, 6}}});
        pinq_para_surf_rep(1, 2, PINQ_SET, store, &error, &surface);
        CHECK(surface->approx_val[1] == 4 && surface->psc_type == 3 && surface->psc_data.psc_3.v_count == 6);
        Pcolr_map_data *map, pseudo = {{1, {3, (Pfloat[]){1, 0, 0}}, {2, (Pcolr_rep[]){{{0, 0, 1}}, {{1, .5, 0}}}}}};
        pset_colr_map_rep(1, 1, PCOLR_MAP_PSEUDO, &pseudo);
        pinq_colr_map_rep(1, 1, PINQ_SET, store, &error, &type, &map);
        CHECK(type == PCOLR_MAP_PSEUDO && map->meth_r2.colrs.colr_reps[1].rgb.green == .5);

        /* A parallel projection's reference point may lie between the planes. This one shears x by -z/2. */
        Pmatrix3 m;
        peval_view_map_matrix3(&(Pview_map3){{-1, 1, -1, 1}, {0, 1, 0, 1, 0, 1}, PTYPE_PARAL, {1, 0, 2}, 0, -4, 4},
                               &error, m);
        CHECK(!error && m[0][0] == .5 && m[0][2] == -.25 && m[1][2] == 0 && m[2][2] == .125);

        Pelem_ref_list_list *paths;
        popen_struct(10); pexec_struct(11); pclose_struct();
        popen_ar_file(1, "a.phigs"); par_all_structs(1);
        pret_paths_ances(1, 11, PORDER_TOP_FIRST, 0, store, &paths);
        CHECK(paths->num_elem_ref_lists == 1 && paths->elem_ref_lists->elem_refs->struct_id == 10);
        pret_paths_descs(1, 10, PORDER_TOP_FIRST, 0, store, &paths, &error);
        CHECK(!error && paths->elem_ref_lists->elem_refs[1].struct_id == 11);
        ERROR(PE_AR_NOT_OPEN, pret_paths_descs(2, 10, PORDER_TOP_FIRST, 0, store, &paths));
        ERROR(PE_AR_NOT_OPEN, pret_struct_ids(2, 4, 0, &list, &total));
        CHECK(paths->num_elem_ref_lists == 0 && list.num_ints == 0 && total == 0);

        Pstore copy = store;
        pdel_store(&error, &store);
        CHECK(!error && !store);
        pinq_highl_filter(1, copy, &error, &filter);
        CHECK(error == PE_ALLOC_STORE_MEM);

        Pdisp_space_size size;
        type = phigs_ws_type_create(phigs_ws_type_x_tool, PHIGS_TOOL_WIDTH, 40, PHIGS_TOOL_LABEL, "Mine", NULL);
        phigs_ws_type_set(type, PHIGS_TOOL_HEIGHT, 30, PHIGS_WS_CATEGORY, PCAT_OUT, 0);
        pinq_disp_space_size(type, &error, &size);
        CHECK(size.size_dc.size_x == 40 && size.size_raster.size_y == 30);
        CHECK(!strcmp(phigs_ws_type_get(type, PHIGS_TOOL_LABEL), "Mine"));
        ERROR(PE_WST_BOUND, phigs_ws_type_set(phigs_ws_type_x_tool, PHIGS_TOOL_X, 1, NULL));
        phigs_ws_type_destroy(type);
        ERROR(PE_BAD_WS_TYPE, popen_ws(2, NULL, type));
        ERROR(PE_BAD_CONN_ID, popen_ws(2, NULL, phigs_ws_type_x_drawable));
    """)


def test_input_and_its_data_records(check, tmp_path):
    (tmp_path / "script").write_text('choice 1 2\nstring 1 "café"\nstroke 1 0.25,0.5 0.75,1\nvaluator 1 7\n', "utf-8")
    check(
        """
        Plimit area = {0, 9, 0, 9}; Pin_status status; Pop_mode mode; Pecho_switch echo; Pint n, pet; Pfloat value;
        popen_ws(1, NULL, phigs_ws_type_x_tool);
        char label[] = "Two", text[99], *initial;
        Pchoice_data *menu;
        pinit_choice(1, 1, PIN_STATUS_OK, 1, 3, &area, &(Pchoice_data){{.pet_r3 = {2, (char *[]){"One", label}}}});
        label[0] = 0;
        pinq_choice_st(1, 1, store, &error, &mode, &echo, &status, &n, &pet, &area, &menu);
        CHECK(!error && pet == 3 && !strcmp(menu->pets.pet_r3.strings[1], "Two"));
        preq_choice(1, 1, &status, &n);
        CHECK(status == PIN_STATUS_OK && n == 2);

        Pstring_data *buffer;
        pinit_string(1, 1, "ab", 1, &area, &(Pstring_data){20, 1});
        pinq_string_st(1, 1, store, &error, &mode, &echo, &initial, &pet, &area, &buffer);
        CHECK(!strcmp(initial, "ab") && buffer->in_buf_size == 20 && buffer->buffer_size == 20);
        preq_string(1, 1, &status, text);
        CHECK(!strcmp(text, "café"));

        Ppoint points[3]; Ppoint_list stroke = {0, points};
        preq_stroke(1, 1, &status, &n, &stroke);
        CHECK(stroke.num_points == 2 && points[1].x == .75 && stroke.points == points);

        Pin_class kind; Pval_data *range;
        pinit_val(1, 1, 5, 1, &area, &(Pval_data){2, 8});
        pinq_val_st(1, 1, store, &error, &mode, &echo, &value, &pet, &area, &range);
        CHECK(value == 5 && range->low == 2 && range->high_value == 8);
        pset_val_mode(1, 1, POP_EVENT, PSWITCH_ECHO);
        pawait_event(1, &n, &kind, &pet);
        pget_val(&value);
        CHECK(n == 1 && kind == PIN_VAL && value == 7);

        Pint_list *pets; Ploc_data3 *record; Ppoint3 place; Plimit3 volume;
        pinq_def_loc_data3(20, 1, store, &error, &place, &pets, &volume, &record);
        CHECK(!error && pets->ints[0] == 1 && volume.x_max == 512 && record);
        """,
        PHIGS_INPUT="script",
    )
