"""Drawing into a program's own X window, on a server of the test's own."""

HELPERS = """
#include <unistd.h>
Display *display;
enum { BLACK = 0, RED = 0xff0000, GRAY = 0x808080 };
long pixel(Drawable drawable, int x, int y) {
    return XGetPixel(XGetImage(display, drawable, x, y, 1, 1, AllPlanes, ZPixmap), 0, 0) & 0xffffff;
}
int becomes(Window window, int x, int y, long color) {
    for (int tries = 0; tries < 3000 && pixel(window, x, y) != color; tries++) usleep(10000);
    return pixel(window, x, y) == color;
}
Window show(Pint id, Pint type, int x) {
    Window window = XCreateSimpleWindow(display, DefaultRootWindow(display), x, 0, 100, 100, 0, 0, GRAY);
    XMapWindow(display, window);
    popen_ws(id, &(Pconnid_x_drawable){display, window}, type);
    ppost_struct(id, 1, 1);
    return window;
}
"""


def test_a_window_is_drawn_exposed_resized_picked_and_lost(check, display):
    check(
        """
        display = XOpenDisplay(NULL);
        popen_struct(1); /* a red square in the upper left quarter */
        pset_int_style(PSTYLE_SOLID); pset_int_colr_ind(2); pset_pick_id(42); padd_names_set(&(Pint_list){1, &error});
        pfill_area(&(Ppoint_list){4, (Ppoint[]){{0, .5}, {.5, .5}, {.5, 1}, {0, 1}}});
        pclose_struct();
        Window window = show(1, phigs_ws_type_x_drawable, 0);
        CHECK(becomes(window, 48, 48, RED) && pixel(window, 52, 48) == BLACK && pixel(window, 48, 52) == BLACK);

        XClearArea(display, window, 0, 0, 0, 0, True);
        CHECK(becomes(window, 48, 48, RED));
        XResizeWindow(display, window, 200, 200);
        CHECK(becomes(window, 98, 98, RED) && becomes(window, 102, 98, BLACK));

        Pescape_in_data in = {.escape_in_u4 = {1, {90, 10}, 1, PORDER_TOP_FIRST, 1, .filter = {{1, &error}}}};
        Pescape_out_data *out;
        pescape(PUESC_DRAWABLE_POINT_TO_PICK, &in, store, &out);
        CHECK(out->escape_out_u4.status == PIN_STATUS_OK && out->escape_out_u4.pick.path_list->pick_id == 42);
        in.escape_in_u4.point.y = 150;
        pescape(PUESC_DRAWABLE_POINT_TO_PICK, &in, store, &out);
        CHECK(out->escape_out_u4.status == PIN_STATUS_NONE);
        in = (Pescape_in_data){.escape_in_u5 = {1, {1, &(Ppoint3){49.5, 24.5, 0}}}};
        pescape(PUESC_DRAWABLE_POINTS_TO_WC, &in, store, &out);
        CHECK(out->escape_out_u5.points.points->x == .25 && out->escape_out_u5.points.points->y == .875);
        pescape(PUESC_REDRAW_REGIONS, &in, NULL, NULL);
        ERROR(PE_ESCAPE_NOT_AVAIL, pescape(-99, &in, NULL, NULL));

        /* A viewport of the new size is in the display space at once. */
        XResizeWindow(display, window, 240, 240);
        XSync(display, False);
        pset_ws_vp(1, &(Plimit){120, 240, 0, 120});
        pupd_ws(1, PFLAG_PERFORM);
        CHECK(pixel(window, 125, 125) == RED && pixel(window, 10, 10) == BLACK);

        Window fixed = show(2, phigs_ws_type_create(phigs_ws_type_x_drawable, PHIGS_DC_MODEL, 0, NULL), 250);
        XResizeWindow(display, fixed, 140, 140);
        predraw_all_structs(2, PFLAG_ALWAYS);
        CHECK(pixel(fixed, 48, 88) == RED && pixel(fixed, 52, 88) == BLACK && pixel(fixed, 10, 10) == GRAY);

        Pixmap pixmap = XCreatePixmap(display, window, 11, 11, 24);
        popen_ws(3, &(Pconnid_x_drawable){display, pixmap}, phigs_ws_type_x_drawable);
        ppost_struct(3, 1, 1);
        pclose_ws(3);
        CHECK(pixel(pixmap, 1, 1) == RED && pixel(pixmap, 9, 9) == BLACK);

        XDestroyWindow(display, window);
        predraw_all_structs(1, PFLAG_ALWAYS);
        pclose_ws(1);
        ERROR(PE_BAD_CONN_ID, popen_ws(1, &(Pconnid_x_drawable){display, window}, phigs_ws_type_x_drawable));
        XCloseDisplay(display); /* with workstation 2 still open */
        """,
        HELPERS,
        DISPLAY=display,
        PHIGS_SIZE="16",
    )
