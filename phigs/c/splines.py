"""PHIGS PLUS's curves and surfaces, from C's arguments and back to a `Pelem_data`.

Control points have one more coordinate if they are rational. In C's grid of them, u changes fastest.
"""

import ctypes
from typing import Any

import numpy as np

from phigs.c.content import outward
from phigs.c.function import adapts, call
from phigs.c.memory import copy_at
from phigs.c.notation import member
from phigs.c.passing import Address, Layout, Slots, Variants, filler, form, items_at, layout_in, whole
from phigs.c.plus_layouts import Reals
from phigs.c.structures import TYPES
from phigs.standard import datatypes as t
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from traversal.values.arrays import Array

_Curve = tuple[int, Reals, e.Rational, int, Address, float, float]
_Trim = tuple[e.Switch, e.Rational, int, p.CurveApproximation, Reals, tuple[float, float], int, Address]
_Surface = tuple[int, int, e.Rational, Reals, Reals, int, int, Address, list[list[p.TrimmingCurve]]]

_LEVELS = {"origin": t.Point3, "direction": t.Vector3, "levels": Reals}
_CHARACTERISTICS = Variants(
    "Ppara_surf_characs",
    {
        "isoparametric": ("psc_3", {"placement": e.Placement, "counts": tuple[int, int]}),
        "modeling-levels": ("psc_4", _LEVELS),
        "world-levels": ("psc_5", _LEVELS),
    },
)


def _curve(order: int, knots: Array, rational: bool, count: int, points: int, size: int) -> p.Spline:
    return p.Spline(np.array([order]), [knots], rational, copy_at(points, "f", count, size + rational))


def _control(spline: p.Spline) -> Array:
    return np.asarray(spline.control.swapaxes(0, -2), "f")


def _trimming_curve(given: Any) -> p.TrimmingCurve:
    visible, rational, order, approximation, knots, limits, count, points = layout_in(_Trim, "Ptrimcurve").of(given)
    return p.TrimmingCurve(visible, approximation, _curve(order, knots, rational, count, points, 2), limits)


def _trimming_members(curve: p.TrimmingCurve) -> Any:
    (order,), (knots,), rational, control = curve.spline
    members = curve.visible, rational, order, curve.approximation, knots, curve.limits, len(control)
    return filler(_Trim, "Ptrimcurve", (*members, _control(curve.spline)))


whole(p.TrimmingCurve, "Ptrimcurve", _trimming_curve, _trimming_members)


def _element(name: str, hint: Any, *members: Any) -> Any:
    return filler(hint, member(TYPES["Pelem_data"], name), members)


# fmt: off
@adapts()
def non_uniform_b_spline_curve(
    order: int, knots: Reals, rational: e.Rational, count: int, points: Address, low: float, high: float
) -> None:
    call("non_uniform_b_spline_curve", _curve(order, knots, rational, count, points, 3), (low, high))


@adapts()
def non_uniform_b_spline_surface(
    u_order: int, v_order: int, u_knots: Reals, v_knots: Reals, rational: e.Rational,
    u_count: int, v_count: int, points: Address, loop_count: int, loops: Address,
) -> None:
    control = copy_at(points, "f", v_count, u_count, 3 + rational).swapaxes(0, 1)
    spline = p.Spline(np.array([u_order, v_order]), [u_knots, v_knots], rational, control)
    call("non_uniform_b_spline_surface", spline, items_at(list[p.TrimmingCurve], "Ptrimcurve_list", loops, loop_count))
# fmt: on


@outward("non_uniform_b_spline_curve")
def _curve_content(spline: p.Spline, limits: tuple[float, float]) -> Any:
    (order,), (knots,), rational, control = spline
    return _element("nurb_curve", _Curve, order, knots, rational, len(control), _control(spline), *limits)


@outward("non_uniform_b_spline_surface")
def _surface_content(spline: p.Spline, loops: list[list[p.TrimmingCurve]]) -> Any:
    orders, knots, rational, control = spline
    return _element("nurb_surf", _Surface, *orders, rational, *knots, *control.shape[:2], _control(spline), loops)


@adapts()
def set_parametric_surface_characteristics(kind: e.Characteristics, data: Address) -> None:
    call("set_parametric_surface_characteristics", p.SurfaceCharacteristics(kind, **_CHARACTERISTICS.read(kind, data)))


@form({p.SurfaceCharacteristics: ""})
def _characteristics(slots: Slots) -> Layout:
    """Its type, and then the union."""
    kinds = e.options_of(e.Characteristics)

    def from_c(number: int, data: bytes) -> p.SurfaceCharacteristics:
        kind, union = kinds.option(number), ctypes.create_string_buffer(data)
        return p.SurfaceCharacteristics(kind, **_CHARACTERISTICS.read(kind, ctypes.addressof(union)))

    def to_c(given: p.SurfaceCharacteristics, _: object) -> tuple[int, Any]:
        return kinds.number(given.type), _CHARACTERISTICS.filler(given.type, given)

    return Layout([*slots.take(), slots.take_whole()], from_c, to_c)


@adapts()
def set_curve_approximation_criteria(method: e.Approximation, value: float) -> None:
    call("set_curve_approximation_criteria", p.CurveApproximation(method, value))


@adapts()
def set_surface_approximation_criteria(method: e.Approximation, u_value: float, v_value: float) -> None:
    call("set_surface_approximation_criteria", p.SurfaceApproximation(method, (u_value, v_value)))
