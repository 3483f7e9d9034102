"""Non-uniform rational B-spline curves and surfaces, and how closely they are followed."""

import math
from collections.abc import Hashable, Iterable
from numbers import Real
from typing import Annotated, Any

import numpy as np

from phigs.elements.base import Attribute, Primitive
from phigs.errors import InvalidValueError
from traversal.geometry.nurbs import tessellation
from traversal.geometry.nurbs.approximation import METHODS
from traversal.geometry.nurbs.splines import Axis, Spline
from traversal.geometry.nurbs.tessellation import Trim
from traversal.geometry.shape import Shape
from traversal.state import State
from traversal.values import arrays, fields
from traversal.values.arrays import Array, Colors, Data, Flags, FloatArray, OptionalArray, TextureCoordinates, in_3d
from traversal.values.fields import Number, Numbers, optional, tuple_of
from traversal.values.value import Converted, default

_order = fields.integer_in(2, 32)
# In ranges of a surface's parameter: between one trimming curve and the next, and from the surface to a loop.
_WIDEST_GAP, _FARTHEST = 1e-3, 1e6


def _knots(value: Any) -> Array:
    knots = arrays.floats(value)
    if knots.ndim != 1 or (knots[1:] < knots[:-1]).any():
        raise fields.refuse("a flat list of numbers that never go down", value)
    return knots


def _weights(value: Any) -> Array:
    weights = arrays.floats(value)
    if weights.size and not float(weights.min()) > float(weights.max()) * 1e-100:
        raise fields.refuse("greater than 0, and within a factor of 1e100 of each other", value)
    return weights


def _loop(value: Any) -> "tuple[NurbsCurve, ...]":
    """Curves end to end. One curve stands for itself, and points for the polygon through them."""
    parts = [value] if isinstance(value, NurbsCurve) else list(fields.items(value))
    if not any(isinstance(part, NurbsCurve) for part in parts):
        corners = arrays.points(3)(parts)
        count = len(corners)
        parts = [NurbsCurve(2, [0, *range(count + 1), count], np.concatenate([corners, corners[:1]]))]
    if not all(isinstance(part, NurbsCurve) and part.control_points.shape[1] == 2 for part in parts):
        raise fields.refuse("loops, each of (u, v) points or of NurbsCurves with such control points", value)
    return tuple(parts)


def _one_or_two(value: Any) -> tuple[float, ...]:
    return fields.pair((value, value) if isinstance(value, Real) else value)


def _used_range(order: int, knots: Array) -> tuple[float, float]:
    return float(knots[order - 1]), float(knots[-order])


def _check_axis(order: int, knots: Array, count: int, name: str = "") -> None:
    if count < order:
        raise InvalidValueError(f"order {order} needs at least {order} control points{name}, not {count}")
    if len(knots) != count + order:
        raise InvalidValueError(
            f"{count} control points{name} of order {order} need {count + order} knots, not {len(knots)}"
        )
    low, high = _used_range(order, knots)
    if not 0 < (float(knots[-1]) - float(knots[0])) * 1e-100 < high - low:
        raise InvalidValueError(f"knots {order - 1} and {count}{name} are the ends of the parameter, and must differ")


def _axis(order: int, knots: Array, limits: tuple[float, ...] | None = None) -> Axis:
    low, high = limits or _used_range(order, knots)
    return Axis(order, (knots.astype(np.float64) - low) / (high - low))


def _check_loop(number: int, curves: list[Spline]) -> None:
    if not all(abs(curve.points).max() < _FARTHEST for curve in curves):
        raise InvalidValueError(f"trimming loop {number} reaches too far outside the range of the knots")
    ends = np.array([curve.on_grid([curve.axes[0].basis(np.array([0.0, 1.0]))]) for curve in curves])
    gaps = abs(ends[:, 1] - np.roll(ends[:, 0], -1, axis=0)).max(axis=1)
    if not gaps.max() <= _WIDEST_GAP:
        raise InvalidValueError(f"trimming loop {number} is open after its curve {gaps.argmax()}")


def _spline(axes: tuple[Axis, ...], points: Array, weights: Array | None) -> Spline:
    shares = np.ones(points.shape[:-1]) if weights is None else weights.astype(np.float64)
    return Spline(axes, points.astype(np.float64), shares / shares.max())


def _check_values(element: "NurbsCurve | NurbsSurface") -> None:
    grid = element.control_points.shape[:-1]
    if element.weights is not None and element.weights.shape != grid:
        raise InvalidValueError(f"weights must have the shape {grid}, not {element.weights.shape}")
    if element.colors is not None and element.colors.ndim == 1:
        raise InvalidValueError("colors must be direct, since color indexes cannot be blended")
    _values(element)


def _values(element: "NurbsCurve | NurbsSurface") -> dict[str, Array]:
    """What is blended as the control points are, by its name in a shape, with a row in the place of each point."""
    grid, values = element.control_points.shape[:-1], {}
    for name in ("colors", "data", "texture_coordinates"):
        if (rows := getattr(element, name, None)) is not None:
            if len(rows) != math.prod(grid) and (name != "data" or rows.shape[: len(grid)] != grid):
                raise InvalidValueError(
                    f"{name} must have one row for each control point ({math.prod(grid)}), not {len(rows)}"
                )
            values[name] = (rows / 255 if rows.dtype == np.uint8 else rows).reshape(*grid, -1)
    return values


class NurbsCurve(Primitive):
    """A smooth curve that is drawn as a polyline is, as closely as `SetCurveApproximation` asks.

    `order` is the degree plus one. There are as many `knots` as `control_points` and `order` together, and the
    parameter runs from `knots[order - 1]` to `knots[-order]`, or between `limits` inside that range. `weights`
    are positive, and the points are not multiplied by them. `colors`, which are direct, and `data` have a row
    for each control point, and are blended as the points are.

    >>> quarter_circle = NurbsCurve(3, [0, 0, 0, 1, 1, 1], [(1, 0), (1, 1), (0, 1)], [1, 0.5**0.5, 1])
    >>> NurbsCurve(3, [0, 0, 1, 1], [(1, 0), (1, 1), (0, 1)])
    Traceback (most recent call last):
    phigs.InvalidValueError: NurbsCurve: 3 control points of order 3 need 6 knots, not 4
    """

    order: Annotated[int, _order]
    knots: Annotated[FloatArray, _knots]
    control_points: Annotated[FloatArray, arrays.points(2)]
    weights: Annotated[OptionalArray, optional(_weights)] = default(None)
    limits: Annotated[Converted[tuple[float, ...] | None, Any], optional(fields.pair)] = default(None)
    colors: Colors = default(None)
    data: Data = default(None)

    def _check(self) -> None:
        _check_axis(self.order, self.knots, len(self.control_points))
        _check_values(self)
        low, high = _used_range(self.order, self.knots)
        if self.limits is not None and not low <= self.limits[0] < self.limits[1] <= high:
            raise InvalidValueError(f"limits must rise within {low:g} to {high:g}, not {self.limits}")

    def _curve(self) -> Spline:
        return _spline((_axis(self.order, self.knots, self.limits),), self.control_points, self.weights)

    def _variant(self, state: State) -> Hashable:
        return state.curve_approximation

    def _shape(self, state: State) -> Shape:
        return tessellation.curve_shape(self._curve(), *state.curve_approximation, _values(self))


class NurbsSurface(Primitive):
    """A smooth surface that is drawn as a mesh is, as closely as `SetSurfaceApproximation` asks.

    `orders` and `knots` are pairs, for the parameters u and v, each as for a `NurbsCurve`. `control_points` has
    the shape (nu, nv, 3), and `weights`, `colors`, `texture_coordinates` and `data` follow it. From the front, u
    runs right and v runs up. Without texture coordinates, one copy of a texture covers the whole range of u and v.

    With `trims`, only what lies inside an odd number of those loops is kept. A loop is a list of (u, v) points,
    a closed `NurbsCurve` of such points, or several curves end to end. The surface's edges are its border and
    its loops. `edge_flags` says for each curve of the loops in turn whether it is drawn when edges are on.

    >>> corners = [[(0, 0, 0), (0, 1, 1)], [(1, 0, 1), (1, 1, 0)]]
    >>> saddle = NurbsSurface((2, 2), ([0, 0, 1, 1], [0, 0, 1, 1]), corners)
    >>> half = saddle.replace(trims=[[(0, 0), (1, 0), (0, 1)]])
    """

    orders: Annotated[Converted[tuple[int, ...], Iterable[int]], tuple_of(_order, 2)]
    knots: Annotated[Converted[tuple[Array, ...], Iterable[Any]], tuple_of(_knots, 2)]
    control_points: Annotated[FloatArray, arrays.grid]
    weights: Annotated[OptionalArray, optional(_weights)] = default(None)
    trims: Annotated[Converted[tuple[tuple[NurbsCurve, ...], ...], Iterable[Any]], tuple_of(_loop)] = default(())
    edge_flags: Flags = default(None)
    colors: Colors = default(None)
    texture_coordinates: TextureCoordinates = default(None)
    data: Data = default(None)

    def _check(self) -> None:
        for order, knots, count, name in zip(self.orders, self.knots, self.control_points.shape, "uv", strict=False):
            _check_axis(order, knots, count, f" along {name}")
        _check_values(self)
        curves = sum(map(len, self.trims))
        if self.edge_flags is not None and self.edge_flags.shape != (curves,):
            raise InvalidValueError(f"edge_flags must have one flag for each trimming curve ({curves})")
        with np.errstate(all="ignore"):
            for number, loop in enumerate(self._loops()):
                _check_loop(number, [trim.curve for trim in loop])

    def _loops(self) -> list[list[Trim]]:
        low, high = np.array(list(map(_used_range, self.orders, self.knots))).T
        flags = iter(() if self.edge_flags is None else self.edge_flags.tolist())
        return [
            [Trim(each._replace(points=(each.points - low) / (high - low)), next(flags, True)) for each in curves]
            for curves in (map(NurbsCurve._curve, loop) for loop in self.trims)
        ]

    def _variant(self, state: State) -> Hashable:
        return state.surface_approximation, state.isoparametric_lines

    def _shape(self, state: State) -> Shape:
        surface = _spline(tuple(map(_axis, self.orders, self.knots)), in_3d(self.control_points), self.weights)
        return tessellation.surface_shape(
            surface, self._loops(), *state.surface_approximation, state.isoparametric_lines, _values(self)
        )


def _check_criterion(method: str | int, values: Iterable[float]) -> None:
    if str(method).startswith(("size", "deviation")) and min(values) <= 0:
        raise InvalidValueError(f"the method {method!r} needs a length greater than 0, not {min(values):g}")


class SetCurveApproximation(Attribute, sets="curve_approximation"):
    """How closely line segments follow a `NurbsCurve`. `method` is one of these, or its PHIGS PLUS number:

    - "default": within a thousandth of the curve's span, the diagonal of the box around its control points.
    - "constant": `value` more points between each knot and the next.
    - "size": no segment is longer than `value`, in modeling units.
    - "deviation": no segment strays from the curve by more than `value`, in modeling units.
    - "relative": a quality from 0 to 1, for a deviation from a hundredth of the span to a ten-thousandth.

    With "-npc" or "-device" after it, a length is measured as if the span were 1 in NPC, or 1,024 pixels.

    >>> SetCurveApproximation(6, 0.01)
    SetCurveApproximation('deviation', value=0.01)
    """

    method: Annotated[str | int, fields.numbered(METHODS)]
    value: Number = 0.0

    def _check(self) -> None:
        _check_criterion(self.method, [self.value])


class SetSurfaceApproximation(Attribute, sets="surface_approximation"):
    """How closely triangles follow a `NurbsSurface` and its trimming curves.

    The methods are those of `SetCurveApproximation`. For "constant" and "size", `value` may be a pair, for u and v.

    >>> SetSurfaceApproximation("constant", (7, 0))
    SetSurfaceApproximation('constant', value=(7.0, 0.0))
    """

    method: Annotated[str | int, fields.numbered(METHODS)]
    value: Annotated[Numbers, _one_or_two] = default(0.0)

    def _check(self) -> None:
        _check_criterion(self.method, self.value)


class SetIsoparametricLines(Attribute, sets="isoparametric_lines"):
    """Draw lines of constant u and of constant v on a `NurbsSurface`, in the line attributes.

    `counts` says how many of each. With the `placement` "uniform" they are spread evenly between two more at the
    ends of the parameter, and 0 means none at all. With "between-knots" there is a line at each knot, and so many
    between it and the next.

    >>> SetIsoparametricLines((3, 0))
    SetIsoparametricLines((3, 0))
    """

    counts: Annotated[Converted[tuple[int, ...], Iterable[int]], tuple_of(fields.integer_in(0), 2)]
    placement: Annotated[str, fields.one_of("uniform", "between-knots")] = "uniform"
