"""Writes phigs.h from the declarations in this package."""

from collections.abc import Iterator

from phigs.c import constants, names, workstation_types
from phigs.c.structures import TYPEDEFS

_START = """\
/* ISO PHIGS for C, with the PHIGS PLUS and the extensions of the X sample implementation.
   Written by `phigs c-flags`.

   Define PHIGS_ISO to leave out X's headers, and the second names of some members. */

#ifndef PHIGS_H_INCLUDED
#define PHIGS_H_INCLUDED
#pragma GCC system_header

#include <stddef.h>

#ifdef PHIGS_ISO
#define PHIGS_TWICE_NAMED(type, name, synonym) type name
#else
#define PHIGS_TWICE_NAMED(type, name, synonym) union { type name; type synonym; }
#include <stdio.h>
#if __has_include(<X11/Xlib.h>)
#include <X11/Xlib.h>
#include <X11/Xresource.h>
#include <X11/Xutil.h>
#endif
#endif

/* As X declares them, in case it is not there. */
#ifndef _X11_XLIB_H_
struct _XDisplay;
#define Display struct _XDisplay
#define XID unsigned long
#define XRectangle void
#endif

#ifndef TRUE
#define TRUE 1
#endif
#ifndef FALSE
#define FALSE 0
#endif

#define PDEF_MEM_SIZE ((size_t)(-1))
#define PDEF_ERR_FILE ((char *)(0))
#define PFIRST_PHIGS_ELEM PELEM_POLYLINE3
#define PLAST_PHIGS_ELEM PELEM_PICK_ID

#ifdef __cplusplus
extern "C" {
#endif
"""

# What `runtime.c` defines.
_RUNTIME = """
extern Pint phigs_ws_type_x_tool, phigs_ws_type_x_drawable;
extern void perr_hand(Pint error_num, Pint func_num, const char *error_file);
extern void pset_err_hand(void (*new_err_hand)(), void (**old_err_hand)());
extern void pdel_store(Pint *err_ind, Pstore *store);
extern void phigs_si_del_store(Pstore store);
extern Pint phigs_ws_type_create(Pint base, ...);
extern char *phigs_ws_type_set(Pint ws_type, ...);
extern char *phigs_ws_type_get(Pint ws_type, const char *attribute, ...);

/* The sample implementation gives these functions another number of arguments than ISO does. Both are taken. */
#define PHIGS_THIRD(a, b, c, ...) c
#define PHIGS_EIGHTH(a, b, c, d, e, f, g, h, ...) h
#define pdel_store(...) PHIGS_THIRD(__VA_ARGS__, pdel_store, phigs_si_del_store, )(__VA_ARGS__)
#define pset_pat_size(...) PHIGS_THIRD(__VA_ARGS__, phigs_si_set_pat_size, pset_pat_size, )(__VA_ARGS__)
#define pret_paths_ances(...) PHIGS_EIGHTH(__VA_ARGS__, phigs_si_ret_paths_ances, pret_paths_ances, )(__VA_ARGS__)
#define pret_paths_descs(...) PHIGS_EIGHTH(__VA_ARGS__, phigs_si_ret_paths_descs, pret_paths_descs, )(__VA_ARGS__)

#ifdef __cplusplus
}
#endif

#ifndef _X11_XLIB_H_
#undef Display
#undef XID
#undef XRectangle
#endif

#endif
"""


def _defines() -> Iterator[str]:
    for name, value in (constants.MACROS | names.IDENTIFIERS).items():
        yield f"#define {name} ({value})"
    for name, value in workstation_types.NUMBERS.items():
        yield f"#define PHIGS_{name} ((char *){value})"


def header() -> str:
    prototypes = [f"extern {names.function(name).prototype};" for name in names.DECLARED if name not in names.PRIVATE]
    return "\n".join([_START, *_defines(), "", "\n\n".join(TYPEDEFS), "", *prototypes, _RUNTIME])
