"""Views, the workstation transformation, and the utilities that make view matrices."""

from typing import Any

import numpy as np

import phigs
from phigs import elements as el
from phigs.fortran import constants as c
from phigs.fortran import description
from phigs.fortran.arguments import Box, Matrix3, Matrix4, Rectangle, member
from phigs.fortran.content import simple
from phigs.fortran.errors import error
from phigs.fortran.modeling import flattened
from phigs.fortran.open_workstation import Display
from phigs.fortran.routine import inquiry, routine
from phigs.fortran.state import OPEN, WORKSTATION, system
from traversal.geometry.transforms import as_4x4
from traversal.values import fields
from traversal.values.arrays import Array

simple("psvwi", "PEVWI", el.SetViewIndex, int)


def _view(display: Display, viewi: int) -> Any:
    """Every entry of the table is defined from the start, as a copy of entry 0."""
    if viewi < 0:
        raise error(114, str(viewi))
    if viewi >= description.VIEW_TABLE_SIZE:
        raise error(101, str(viewi))
    return display.workstation.views.get(viewi) or phigs.View()


def _fields(view: phigs.View) -> tuple[Array, Array, Array, bool, bool, bool]:
    return view.orientation, view.mapping, np.array(view.clip_limits), view.clip_xy, view.clip_back, view.clip_front


# fmt: off
@routine(WORKSTATION)
def psvwr3(
    wkid: int, viewi: int, vwormt: Matrix4, vwmpmt: Matrix4, vwcplm: Box,
    xyclpi: c.Clipping, bclipi: c.Clipping, fclipi: c.Clipping,
) -> None:
    """Set view representation 3."""
    display = system.display(wkid)
    if not 1 <= viewi < description.VIEW_TABLE_SIZE:
        raise error(115 if viewi < 1 else 150, str(viewi))
    with display.changing(viewi, _view(display, viewi)) as workstation:
        workstation.views[viewi] = phigs.View(vwormt, vwmpmt, vwcplm, xyclpi, bclipi, fclipi)
# fmt: on


@routine(WORKSTATION)
def psvwr(wkid: int, viewi: int, vwormt: Matrix3, vwmpmt: Matrix3, vwcplm: Rectangle, xyclpi: c.Clipping) -> None:
    """Set view representation."""
    psvwr3.function(wkid, viewi, as_4x4(vwormt), as_4x4(vwmpmt), np.append(vwcplm, (0, 1)), xyclpi, True, True)


@inquiry(WORKSTATION)
def pqvwr(
    wkid: int, viewi: int, curq: c.Requested
) -> tuple[c.Pending, Matrix4, Matrix4, Box, c.Clipping, c.Clipping, c.Clipping]:
    """Inquire view representation."""
    display = system.display(wkid)
    requested = _view(display, viewi)
    pending, current = display.update_state(viewi, requested)
    return pending, *_fields(requested if curq else current)


@inquiry(OPEN)
def pqpvwr(wtype: int, pvwi: int) -> tuple[Matrix4, Matrix4, Box, c.Clipping, c.Clipping, c.Clipping]:
    """Inquire predefined view representation."""
    description.generic_type(wtype)
    if not 0 <= pvwi < description.PREDEFINED_VIEWS:
        raise error(114 if pvwi < 0 else 102, str(pvwi))
    return _fields(phigs.View())


@routine(WORKSTATION)
def psvtip(wkid: int, viewi: int, rfvwix: int, relpri: c.Lower) -> None:
    """Set view transformation input priority."""
    display = system.display(wkid)
    for index in sorted((viewi, rfvwix)):
        _view(display, index)
    if viewi != rfvwix:
        display.view_order.remove(viewi)
        display.view_order.insert(display.view_order.index(rfvwix) + relpri, viewi)


@inquiry(WORKSTATION)
def pqevwi(wkid: int, n: int) -> tuple[int, int | None]:
    """Inquire list of view indices."""
    return member(n, system.display(wkid).view_order)


def _transformation(display: Display) -> tuple[Any, Any]:
    return display.workstation.window, display.viewport


@routine(WORKSTATION)
def pswkw3(wkid: int, wkwn: Box) -> None:
    """Set workstation window 3."""
    display = system.display(wkid)
    with display.changing("transformation", _transformation(display)) as workstation:
        workstation.window = tuple(wkwn)


@routine(WORKSTATION)
def pswkw(wkid: int, xmin: float, xmax: float, ymin: float, ymax: float) -> None:
    """Set workstation window."""
    window, _ = _transformation(system.display(wkid))
    pswkw3.function(wkid, np.array([xmin, xmax, ymin, ymax, *window[4:]]))


@routine(WORKSTATION)
def pswkv3(wkid: int, wkvp: Box) -> None:
    """Set workstation viewport 3."""
    display = system.display(wkid)
    viewport = fields.checked("the viewport", fields.limits(3, 0, errors=(152, 157)), wkvp)
    if viewport[5] > 1:
        raise error(157)
    with display.changing("transformation", _transformation(display)) as workstation:
        workstation.viewport, display.viewport = viewport[:4], viewport


@routine(WORKSTATION)
def pswkv(wkid: int, xmin: float, xmax: float, ymin: float, ymax: float) -> None:
    """Set workstation viewport."""
    pswkv3.function(wkid, np.array([xmin, xmax, ymin, ymax, *system.display(wkid).viewport[4:]]))


@inquiry(WORKSTATION)
def pqwkt3(wkid: int) -> tuple[c.Pending, Box, Box, Box, Box]:
    """Inquire workstation transformation 3."""
    display = system.display(wkid)
    window, viewport = requested = _transformation(display)
    pending, (current_window, current_viewport) = display.update_state("transformation", requested)
    return pending, window, current_window, viewport, current_viewport


@inquiry(WORKSTATION)
def pqwkt(wkid: int) -> tuple[c.Pending, Rectangle, Rectangle, Rectangle, Rectangle]:
    """Inquire workstation transformation."""
    pending, window, current_window, viewport, current_viewport = pqwkt3.function(wkid)
    return pending, window[:4], current_window[:4], viewport[:4], current_viewport[:4]


# fmt: off
@inquiry(OPEN)
def pevom3(
    vwrx: float, vwry: float, vwrz: float, vpnx: float, vpny: float, vpnz: float, vupx: float, vupy: float, vupz: float
) -> Matrix4:
    """Evaluate view orientation matrix 3."""
    return phigs.view_orientation((vwrx, vwry, vwrz), (vpnx, vpny, vpnz), (vupx, vupy, vupz))


@inquiry(OPEN)
def pevmm3(
    vwwnlm: Rectangle, pjvplm: Box, pjtype: c.Projection,
    pjrx: float, pjry: float, pjrz: float, vpld: float, bpld: float, fpld: float,
) -> Matrix4:
    """Evaluate view mapping matrix 3."""
    matrix = phigs.view_mapping(vwwnlm, pjvplm, pjtype, (pjrx, pjry, pjrz), vpld, bpld, fpld)
    # Scaled so that w is the distance from the eye, which single precision then gets exactly, however near.
    return matrix / float(abs(matrix[3, 2]) or 1)
# fmt: on


@inquiry(OPEN)
def pevom(vwrx: float, vwry: float, vupx: float, vupy: float) -> Matrix3:
    """Evaluate view orientation matrix."""
    return flattened(phigs.view_orientation((vwrx, vwry, 0), (0, 0, 1), (vupx, vupy, 0)))


@inquiry(OPEN)
def pevmm(vwwnlm: Rectangle, pjvplm: Rectangle) -> Matrix3:
    """Evaluate view mapping matrix."""
    return flattened(phigs.view_mapping(vwwnlm, np.append(pjvplm, (0, 1))))
