"""PHIGS PLUS: non-uniform B-spline curves and surfaces, and how they are approximated."""

import itertools
from collections.abc import Callable
from typing import Any

import numpy as np

from phigs import elements as el
from phigs.errors import InvalidValueError
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from phigs.standard.content import Content, as_given, declare_element, describes, element, kept_as_given
from phigs.standard.errors import error
from phigs.standard.routines.colors import core_colors
from phigs.standard.routines.facilities import constant
from traversal.geometry.nurbs.approximation import METHODS
from traversal.geometry.nurbs.splines import Axis, Spline
from traversal.values.arrays import Array, in_3d

_HIGHEST_ORDER = 32
_Loops = list[list[p.TrimmingCurve]]


def _range(order: int, knots: Array) -> tuple[float, float]:
    return float(knots[order - 1]), float(knots[len(knots) - order])


def _check(spline: p.Spline, limits: tuple[float, float] | None = None) -> None:
    """The standard's errors. Anything else that the core refuses, such as order 1, is stored and draws nothing."""
    for order, knots, count in zip(spline.orders, spline.knots, spline.control.shape, strict=False):
        faults = order < 1, count < order, len(knots) != count + order, (np.diff(knots) < 0).any()
        for number, is_fault in enumerate(faults, 500):
            if is_fault:
                raise error(number)
        if limits and not _range(order, knots)[0] <= limits[0] < limits[1] <= _range(order, knots)[1]:
            raise error(506)


def _unweighted(spline: p.Spline) -> tuple[Array, Array | None]:
    """The control points and their weights."""
    if not spline.rational:
        return spline.control, None
    control = spline.control.astype(np.float64)
    with np.errstate(all="ignore"):
        return control[..., :-1] / control[..., -1:], control[..., -1]


def _weighted(orders: Any, knots: Any, points: Array, weights: Array | None) -> p.Spline:
    if weights is not None:
        points = np.concatenate([points * weights[..., None], weights[..., None]], axis=-1)
    return p.Spline(np.array(orders), list(knots), weights is not None, points)


def _at_control_points(geometry: p.Spline, spline: p.Spline) -> Array:
    """A color or data spline as a row for each control point of the geometry, which is all that the core blends.

    They are its own control values if it has the geometry's orders and knots. Otherwise they are its values where
    each control point has most effect.
    """
    values, weights = _unweighted(spline)
    if not all(map(np.array_equal, [spline.orders, *spline.knots], [geometry.orders, *geometry.knots])):
        axes, bases = [], []
        for order, knots, own_order, own_knots in zip(geometry.orders, geometry.knots, *spline[:2], strict=True):
            low, high = _range(own_order, own_knots)
            if not low < high or not np.isfinite([*knots, *own_knots]).all():
                raise InvalidValueError("a spline's parameter has no range")
            places = np.convolve(knots[1:-1], np.ones(max(order - 1, 1)), "valid") / max(order - 1, 1)
            axes.append(Axis(int(own_order), (own_knots.astype(np.float64) - low) / (high - low)))
            bases.append(axes[-1].basis(np.clip((places - low) / (high - low), 0, 1)))
        shares = np.ones(values.shape[:-1]) if weights is None else weights
        with np.errstate(all="ignore"):
            values = Spline(tuple(axes), values.astype(np.float64), shares).on_grid(bases)
    return values.reshape(-1, values.shape[-1])


def _control_colors(geometry: p.Spline, colors: p.ColorSpline | None) -> Any:
    return colors and core_colors(p.Colors(colors.model, np.clip(_at_control_points(geometry, colors.spline), 0, 1)))


def _curve(spline: p.Spline, limits: tuple[float, float], colors: p.ColorSpline | None = None) -> el.NurbsCurve:
    _check(spline, limits)
    return el.NurbsCurve(
        spline.orders[0], spline.knots[0], *_unweighted(spline), limits, _control_colors(spline, colors)
    )


def _curve_arguments(made: el.NurbsCurve, points: Array) -> tuple[p.Spline, Any]:
    return _weighted([made.order], [made.knots], points, made.weights), made.limits or _range(made.order, made.knots)


def _surface(spline: p.Spline, loops: _Loops, colors: p.ColorSpline | None = None, data: Any = ()) -> el.Element:
    _check(spline)
    trims = [[_curve(curve.spline, curve.limits) for curve in loop] for loop in loops]
    flags = [curve.visible for loop in loops for curve in loop] or None
    rows = np.hstack([_at_control_points(spline, each) for each in data]) if data else None
    colored = _control_colors(spline, colors)
    return el.NurbsSurface(spline.orders, spline.knots, *_unweighted(spline), trims, flags, colored, data=rows)


def _checking_splines(make: Callable[..., el.Element]) -> Callable[..., el.Element]:
    """`make`, after the checks of the color spline and any data splines that end its arguments."""

    def checked(geometry: p.Spline, extent: Any, colors: p.ColorSpline | None, *data: list[p.Spline]) -> el.Element:
        if colors and (isinstance(colors.model, int) or colors.model == "index"):
            raise error(110, "a color spline has direct colors")
        for each in itertools.chain(colors[1:] if colors else (), *data):
            if len(each.orders) != len(geometry.orders) or not each.control.shape[-1] > each.rational:
                raise error(138)
            _check(each)
        return make(geometry, extent, colors, *data)

    return checked


declare_element("non_uniform_b_spline_curve", _curve, [p.Spline, tuple[float, float]])
declare_element("non_uniform_b_spline_surface", _surface, [p.Spline, _Loops])
kept_as_given(
    "non_uniform_b_spline_curve_with_color",
    [p.Spline, tuple[float, float], p.ColorSpline | None],
    _checking_splines(_curve),
)
kept_as_given(
    "non_uniform_b_spline_surface_with_data",
    [p.Spline, _Loops, p.ColorSpline | None, list[p.Spline]],
    _checking_splines(_surface),
)

describes(el.NurbsCurve)(
    lambda made: Content("non_uniform_b_spline_curve", _curve_arguments(made, in_3d(made.control_points)))
)


@describes(el.NurbsSurface)
def _surface_content(made: el.NurbsSurface) -> Content:
    """A trimming curve is approximated as its surface is, so its own criterion reads back as the default."""
    flags = iter(() if made.edge_flags is None else made.edge_flags.tolist())
    loops = [
        [
            p.TrimmingCurve(next(flags, True), p.CurveApproximation(), *_curve_arguments(c, c.control_points))
            for c in loop
        ]
        for loop in made.trims
    ]
    spline = _weighted(made.orders, made.knots, in_3d(made.control_points), made.weights)
    return Content("non_uniform_b_spline_surface", (spline, loops))


def _approximation(name: str, kind: Any, criteria: Any) -> None:
    declare_element(name, lambda given: kind(*given), [criteria], lambda _: kind("default"))
    describes(kind)(lambda made: Content(name, (criteria(made.method, made.value),)))


_approximation("set_curve_approximation_criteria", el.SetCurveApproximation, p.CurveApproximation)
_approximation("set_surface_approximation_criteria", el.SetSurfaceApproximation, p.SurfaceApproximation)

_CHARACTERISTICS = "set_parametric_surface_characteristics"


def _no_curves(_: object) -> el.Element:
    return el.SetIsoparametricLines((0, 0))


@element(otherwise=_no_curves)
def set_parametric_surface_characteristics(given: p.SurfaceCharacteristics) -> el.Element:
    """Level curves are not drawn."""
    if given.type == "isoparametric":
        return el.SetIsoparametricLines(given.counts, given.placement)
    return as_given(Content(_CHARACTERISTICS, (given,)), _no_curves)


@describes(el.SetIsoparametricLines)
def _isoparametric(made: Any) -> Content:
    return Content(_CHARACTERISTICS, (p.SurfaceCharacteristics("isoparametric", made.placement, made.counts),))


_METHODS, _TYPES = list(METHODS.values()), ["none", "default", "isoparametric"]

# The highest orders of splines and of trimming curves; the criteria for curves, surfaces and trimming curves; and the
# types of characteristics.
constant(
    "curve_and_surface_facilities",
    tuple[int, int, list[e.Approximation], list[e.Approximation], list[e.Approximation], list[e.Characteristics]],
    (_HIGHEST_ORDER, _HIGHEST_ORDER, _METHODS, _METHODS, _METHODS[:1], _TYPES),
)
