/* A chain: one lit ring, executed four times. chain.py draws the same pixels in Python.

       gcc chain.c $(phigs c-flags) -o chain && ./chain      # writes chain.png
*/

#include <math.h>
#include <phigs/phigs.h>

enum { WORKSTATION = 1, ANTIALIASED = 10 };
enum { RING = 1, CHAIN };
enum { AROUND = 48, THROUGH = 24 }; /* facets around the ring, and through its hole */

static Pgcolr rgb(Pfloat red, Pfloat green, Pfloat blue) {
    return (Pgcolr){PMODEL_RGB, {.general = {red, green, blue}}};
}

static void make_ring(void) {
    static Pptnorm3 vertices[AROUND + 1][THROUGH + 1];

    for (int j = 0; j <= AROUND; j++)
        for (int i = 0; i <= THROUGH; i++) {
            double u = 2 * M_PI * j / AROUND, v = 2 * M_PI * i / THROUGH, reach = 1 + cos(v) / 4;
            vertices[j][i].point = (Ppoint3){reach * cos(u), reach * sin(u), sin(v) / 4};
            vertices[j][i].norm = (Pvec3){cos(v) * cos(u), cos(v) * sin(u), sin(v)};
        }
    popen_struct(RING);
    pquad_mesh3_data(PFACET_NONE, PVERT_COORD_NORMAL, PMODEL_RGB, &(Pint_size){THROUGH + 1, AROUND + 1}, NULL,
                     &(Pfacet_vdata_arr3){.ptnorms = vertices[0]});
    pclose_struct();
}

static void make_chain(void) {
    Pgcolr metals[] = {rgb(1, 0.75, 0.25), rgb(0.5, 0.625, 0.875)};

    popen_struct(CHAIN);
    pset_view_ind(1);
    pset_hlhsr_id(PHIGS_HLHSR_ID_ON);
    pset_int_style(PSTYLE_SOLID);
    pset_face_cull_mode(PCULL_BACKFACE);
    pset_int_shad_meth(PSD_NORMAL);
    pset_refl_eqn(PREFL_AMB_DIFF_SPEC);
    pset_refl_props(&(Prefl_props){1, 0.75, 0.5, rgb(1, 1, 1), 32});
    pset_light_src_state(&(Pint_list){2, (Pint[]){1, 2}}, &(Pint_list){0, NULL});
    for (int link = 0; link < 4; link++) {
        Pfloat turned = link % 2, flat = 1 - turned, x = 1.5 * link - 2.25;
        Pmatrix3 place = {{1, 0, 0, x}, {0, flat, -turned, 0}, {0, turned, flat, 0}, {0, 0, 0, 1}};

        pset_local_tran3(place, PTYPE_REPLACE);
        pset_int_colr(&metals[link % 2]);
        pexec_struct(RING);
    }
    pclose_struct();
}

static void set_tables(void) {
    Plimit3 cube = {0, 1, 0, 1, 0, 1};
    Pview_map3 mapping = {{-3.5, 3.5, -3.5, 3.5}, cube, PTYPE_PERSPECT, {0, 0, 12}, 0, -4, 4};
    Pview_rep3 view = {.clip_limit = cube, PIND_CLIP, PIND_CLIP, PIND_CLIP};
    Plight_src_bundle ambient = {PLIGHT_AMBIENT, {.ambient = {rgb(0.25, 0.25, 0.25)}}};
    Plight_src_bundle sun = {PLIGHT_DIRECTIONAL, {.directional = {rgb(1, 1, 1), {1, -2, -2}}}};
    Pint error;

    peval_view_ori_matrix3(&(Ppoint3){0, 0, 0}, &(Pvec3){1, 2, 3}, &(Pvec3){-1, 2, 0}, &error, view.ori_matrix);
    peval_view_map_matrix3(&mapping, &error, view.map_matrix);
    pset_view_rep3(WORKSTATION, 1, &view);
    pset_light_src_rep(WORKSTATION, 1, &ambient);
    pset_light_src_rep(WORKSTATION, 2, &sun);
    pset_hlhsr_mode(WORKSTATION, PHIGS_HLHSR_MODE_ZBUFF);
}

int main(void) {
    popen_phigs(PDEF_ERR_FILE, PDEF_MEM_SIZE);
    popen_ws(WORKSTATION, "chain.png", ANTIALIASED);
    make_ring();
    make_chain();
    set_tables();
    ppost_struct(WORKSTATION, CHAIN, 1);
    pclose_ws(WORKSTATION);
    pclose_phigs();
    return 0;
}
