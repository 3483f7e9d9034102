"""The utilities that pack trimming curves, color splines and data splines into data records, and unpack them.

A record holds the value's own flat form.
"""

from typing import Any, NamedTuple

import numpy as np

from phigs.fortran import constants as c
from phigs.fortran.arguments import DataRecord, Reals, first
from phigs.fortran.errors import error
from phigs.fortran.layouts import points, reals, table
from phigs.fortran.passing import fitting
from phigs.fortran.plus_layouts import curve_criteria_record
from phigs.fortran.records import pack, reading, unpack
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from phigs.standard.records import flattened, lines, restored
from traversal.values.arrays import Array

_Loops = list[list[p.TrimmingCurve]]
_Earlier = tuple[int, DataRecord]  # the record that is being added to, which is not read if it is to be begun anew
_Counted = tuple[int, Reals]


_MARKS: dict[Any, bytes] = {_Loops: b"trimming curves", p.ColorSpline: b"color spline", list[p.Spline]: b"data splines"}


def unpacked(hint: Any, data: bytes) -> Any:
    """The value in a data record, which the utility for that type must have packed."""
    record = unpack(data)
    if record.strings != [_MARKS[hint]]:
        raise error(2003, f"it holds no {_MARKS[hint].decode()}")
    with reading():
        return restored([hint], record)[0]


def listed(hint: Any, data: bytes) -> Any:
    """As `unpacked`, for a list. A program passes a record of no length for an empty one."""
    return unpacked(hint, data) if data else []


def _packed(hint: Any, value: Any) -> bytes:
    return pack(flattened([hint], [value])._replace(strings=[_MARKS[hint]]))


def _nth(n: int, items: list[Any]) -> Any:
    if not 1 <= n <= len(items):
        raise error(2002)
    return items[n - 1]


# fmt: off
def pptc(
    initfl: int, loopfl: int, criteria: p.CurveApproximation, tcvf: e.Switch, tsord: int, tnka: int, tknots: Reals,
    tparl: Reals, trtype: c.Rationality, ntccp: int, uvw: tuple[Reals, Reals, Reals], earlier: _Earlier,
) -> bytes:
    """Pack trimming curve: add it to the last loop of the record, or to a new loop, or to a new record."""
    loops = [] if initfl else listed(_Loops, b"".join(first(*earlier)))
    if loopfl or not loops:
        loops.append([])
    spline = p.Spline(np.array([tsord]), [reals(tnka, tknots)], trtype, points(ntccp, *uvw[: 2 + trtype]))
    loops[-1].append(p.TrimmingCurve(tcvf, criteria, spline, (tparl[0], tparl[1])))
    return _packed(_Loops, loops)


def putc(tcrec: bytes, iloop: int, itcrv: int, mldr: int, itnka: int, intccp: int) -> tuple[
    int, int, e.Approximation, tuple[int, DataRecord], e.Switch, int, _Counted, Reals, c.Rationality,
    int, Reals, Reals, Reals | None
]:
    """Unpack trimming curve."""
    loops = listed(_Loops, tcrec)
    visible, criteria, spline, limits = _nth(itcrv, _nth(iloop, loops))
    method, data = curve_criteria_record(criteria)
    count, control = fitting(intccp, spline.control)
    return (
        len(loops), len(loops[iloop - 1]), method, fitting(mldr, lines(data)), visible, spline.orders[0],
        fitting(itnka, spline.knots[0]), limits, spline.rational, count,
        control[:, 0], control[:, 1], control[:, 2] if spline.rational else None,
    )


def ppcsc(
    csord: int, cnka: int, cknots: Reals, crtype: c.Rationality, ctypes: e.ColorType, ncc: int, ncscp: int, cscp: Reals
) -> bytes:
    """Pack color spline curve."""
    spline = p.Spline(np.array([csord]), [reals(cnka, cknots)], crtype, table(ncscp, ncc + crtype, cscp))
    return _packed(p.ColorSpline, p.ColorSpline(ctypes, spline))


def pucsc(cscrec: bytes, icnka: int, incscp: int) -> tuple[int, _Counted, c.Rationality, e.ColorType, int, int, Reals]:
    """Unpack color spline curve."""
    model, spline = unpacked(p.ColorSpline, cscrec)
    with reading():
        (order,), (knots,), rational, control = spline
    values = fitting(incscp, control.ravel())[1]
    return order, fitting(icnka, knots), rational, model, control.shape[1] - rational, len(control), values


class SurfaceAxes(NamedTuple):
    """How the arguments of any spline surface begin."""

    orders: tuple[int, int]
    counts: tuple[int, int]
    knots: tuple[Reals, Reals]
    rational: c.Rationality

    def spline(self, nu: int, nv: int, width: int, values: Reals) -> p.Spline:
        """Along the array of control points, u changes fastest."""
        if min(nu, nv, width) < 0:
            raise error(2004)
        control = table(nu * nv, width + self.rational, values).reshape(nv, nu, width + self.rational).swapaxes(0, 1)
        return self.with_control(control)

    def with_control(self, control: Array) -> p.Spline:
        return p.Spline(np.array(self.orders), [*map(reals, self.counts, self.knots)], self.rational, control)


def _fitted(spline: p.Spline, rooms: tuple[int, int, int]) -> tuple[SurfaceAxes, int, int, int, Reals]:
    """A spline surface's axes, its numbers of control points and of values in each, and the control points."""
    with reading():
        (u_knots, v_knots), (nu, nv, width) = spline.knots, spline.control.shape
    values = spline.control.swapaxes(0, 1).ravel()
    u_count, v_count, _ = (fitting(*each)[0] for each in zip(rooms, (u_knots, v_knots, values), strict=True))
    axes = SurfaceAxes(spline.orders, (u_count, v_count), (u_knots, v_knots), spline.rational)
    return axes, nu, nv, width - spline.rational, values


def ppcss(axes: SurfaceAxes, ctypes: e.ColorType, ncc: int, uncscp: int, vncscp: int, cscp: Reals) -> bytes:
    """Pack color spline surface."""
    return _packed(p.ColorSpline, p.ColorSpline(ctypes, axes.spline(uncscp, vncscp, ncc, cscp)))


def pucss(cssrec: bytes, rooms: tuple[int, int, int]) -> tuple[SurfaceAxes, e.ColorType, int, int, int, Reals]:
    """Unpack color spline surface."""
    model, spline = unpacked(p.ColorSpline, cssrec)
    axes, nu, nv, ncc, values = _fitted(spline, rooms)
    return axes, model, ncc, nu, nv, values


def ppdss(
    initfl: int, datafl: int, axes: SurfaceAxes, undscp: int, vndscp: int, ddims: int, dscp: Reals, earlier: _Earlier
) -> bytes:
    """Pack data spline surface: add it to the record, or to a new one."""
    splines = [] if initfl else listed(list[p.Spline], b"".join(first(*earlier)))
    return _packed(list[p.Spline], [*splines, axes.spline(undscp, vndscp, ddims, dscp)])


def pudss(dssrec: bytes, n: int, rooms: tuple[int, int, int]) -> tuple[int, tuple[SurfaceAxes, int, int, int, Reals]]:
    """Unpack data spline surface."""
    splines = listed(list[p.Spline], dssrec)
    return len(splines), _fitted(_nth(n, splines), rooms)
# fmt: on
