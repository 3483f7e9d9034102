/* The few functions that are written in C, since they take function pointers or any number of arguments. */

Pint phigs_ws_type_x_tool = PHIGS_TYPE_X_TOOL, phigs_ws_type_x_drawable = PHIGS_TYPE_X_DRAWABLE;

/* A program may define a perr_hand of its own, which then takes this one's place. */
__attribute__((weak)) void perr_hand(Pint error_num, Pint func_num, const char *error_file) {
    perr_log(error_num, func_num, error_file);
}

static void (*handler)(Pint, Pint, const char *) = perr_hand;

void pset_err_hand(void (*new_err_hand)(), void (**old_err_hand)()) {
    if (old_err_hand)
        *old_err_hand = (void (*)())handler;
    handler = new_err_hand ? (void (*)(Pint, Pint, const char *))new_err_hand : perr_hand;
}

static void phigs_handle_error(int number, int function, const char *file) { handler(number, function, file); }

void(pdel_store)(Pint *err_ind, Pstore *store) {
    phigs_delete_store(store ? (size_t)*store : 0, err_ind);
    if (store)
        *store = NULL;
}

void phigs_si_del_store(Pstore store) { phigs_delete_store((size_t)store, NULL); }

/* The list is of attributes, each followed by its value, and ends with a null pointer. */
static void set_attributes(Pint ws_type, va_list list) {
    Pint attribute;

    while ((attribute = (Pint)(size_t)va_arg(list, char *))) {
        if (attribute & PHIGS_STRING_ATTRIBUTE)
            phigs_set_attribute(ws_type, attribute, 0, va_arg(list, char *));
        else
            phigs_set_attribute(ws_type, attribute, va_arg(list, int), NULL);
    }
}

Pint phigs_ws_type_create(Pint base, ...) {
    Pint ws_type = 0;
    va_list list;

    phigs_create_type(base, &ws_type);
    va_start(list, base);
    if (ws_type)
        set_attributes(ws_type, list);
    va_end(list);
    return ws_type;
}

char *phigs_ws_type_set(Pint ws_type, ...) {
    va_list list;

    va_start(list, ws_type);
    set_attributes(ws_type, list);
    va_end(list);
    return NULL;
}

char *phigs_ws_type_get(Pint ws_type, const char *attribute, ...) {
    long value = 0;

    phigs_get_attribute(ws_type, (Pint)(size_t)attribute, &value);
    return (char *)value;
}
