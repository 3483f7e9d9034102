"""The C type and the layout of each data type of PHIGS."""

import ctypes
import math
import struct
from typing import Any

import numpy as np

from phigs.c.memory import array_at, bytes_at, copy_at, text_at
from phigs.c.passing import C_TYPES, Layout, Slot, Slots, alias, form
from phigs.standard import datatypes as t
from phigs.standard import enumerations as e
from traversal.values.arrays import Array


def _reals(c_types: dict[Any, str], *shape: int, dtype: Any = None) -> None:
    """Declare data types that are so many reals. Without a `dtype` they are a tuple, and with one an array."""
    count = math.prod(shape)

    def as_array(data: bytes) -> Array:
        return np.ndarray(shape, "f", data).astype(dtype)

    def lay_out(slots: Slots) -> Layout:
        together = Slot(slots.take(count)[0].offset, ctypes.c_float * count)
        from_c = as_array if dtype else struct.Struct(f"{count}f").unpack
        return Layout([together], from_c, lambda value, _: [np.ravel(value).tolist()])

    form(c_types)(lay_out)


_reals({t.Point2: "Ppoint", t.Vector2: "Pvec", t.Size2: "Pfloat_size"}, 2)
_reals({t.Point3: "Ppoint3", t.Vector3: "Pvec3", t.Components: "Pcolr_rep"}, 3)
_reals({t.Limits2: "Plimit"}, 4)
_reals({t.Limits3: "Plimit3"}, 6)
_reals({t.Axes: "Pvec3[2]"}, 2, 3, dtype=float)
_reals({t.Matrix3: "Pmatrix"}, 3, 3, dtype=float)
_reals({t.Matrix4: "Pmatrix3"}, 4, 4, dtype=float)
_reals({t.Rectangle: "Prect"}, 2, 2, dtype=np.float32)
_reals({t.Parallelogram: "Pparal", t.Primaries: ""}, 3, 3, dtype=np.float32)


def array_of(hint: Any, c_type: str, *shape: int) -> None:
    """Declare a data type that is an array of rows of a shape: in C, a count and a pointer."""

    def from_c(count: int, address: int) -> Any:
        return array_at(address, "f", count, *shape).copy()

    form({hint: c_type})(
        lambda slots: Layout(slots.take(2), from_c, lambda values, _: (len(values), np.asarray(values, "f")))
    )


array_of(t.Points2, "Ppoint_list", 2)
array_of(t.Points3, "Ppoint_list3", 3)
array_of(t.HalfSpaces2, "Phalf_space_list", 2, 2)
array_of(t.HalfSpaces3, "Phalf_space_list3", 2, 3)

alias(t.PointLists2, "Ppoint_list_list", list[t.Points2])
alias(t.PointLists3, "Ppoint_list_list3", list[t.Points3])
alias(t.Path, "Pelem_ref_list", list[tuple[int, int]])
alias(t.PickPath, "Ppick_path", list[tuple[int, int, int]])


@form({t.Cells: "Ppat_rep"})
def _cells(slots: Slots) -> Layout:
    def from_c(columns: int, rows: int, address: int) -> Any:
        return copy_at(address, "i", max(rows, 0), max(columns, 0))

    return Layout(slots.take(3), from_c, lambda cells, _: (*cells.shape[::-1], np.asarray(cells, "i")))


@form({str: "char", t.ArchiveName: "char"})
def _string(slots: Slots) -> Layout:
    return Layout(slots.take(), text_at, lambda text, _: [text])


@form({t.ErrorFile: "char"})
def _error_file(slots: Slots) -> Layout:
    """Both NULL and "" are standard error."""
    return Layout(slots.take(), lambda address: (address and text_at(address)) or None, lambda name, _: [name])


@form({bytes: "Pdata"})
def _data(slots: Slots) -> Layout:
    return Layout(slots.take(2), lambda size, address: bytes_at(address, size), lambda data, _: (len(data), data))


C_TYPES |= {
    list[int]: "Pint_list",
    list[e.ElementType]: "Pelem_type_list",
    list[t.Path]: "Pelem_ref_list_list",
    list[tuple[int, float]]: "Pposted_struct_list",
    list[tuple[int, t.ArchiveName]]: "Par_file_list",
    list[tuple[int, e.Dependent]]: "Pgse_id_dep_list",
    t.Filter: "Pfilter",
    list[t.Filter]: "Pfilter_list",
    t.PolylineRepresentation: "Pline_bundle",
    t.PolymarkerRepresentation: "Pmarker_bundle",
    t.TextRepresentation: "Ptext_bundle",
    t.InteriorRepresentation: "Pint_bundle",
    t.EdgeRepresentation: "Pedge_bundle",
    t.ViewRepresentation2: "Pview_rep",
    t.ViewRepresentation3: "Pview_rep3",
    t.ViewMapping2: "Pview_map",
    t.ViewMapping3: "Pview_map3",
}
