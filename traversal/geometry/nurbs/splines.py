"""Evaluates rational B-splines. Sums are taken term by term, so that every processor gives the same bytes."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from traversal.values.arrays import Array


class Basis(NamedTuple):
    """For each of some parameter values, the B-splines that are not zero there."""

    first: Array  # the control point of the first of them
    values: Array  # (n, order)
    slopes: Array


class Axis(NamedTuple):
    """One parameter of a spline. The knots are scaled so that the part in use runs from 0 to 1."""

    order: int
    knots: Array

    def breaks(self, repeats: int = 1) -> Array:
        """The knots strictly between 0 and 1 that come at least so many times."""
        knots, counts = np.unique(self.knots, return_counts=True)
        inner: Array = knots[(knots > 0) & (knots < 1) & (counts >= repeats)]
        return inner

    def spans(self) -> Array:
        """The ends of the spline's polynomial pieces."""
        return np.concatenate([[0.0], self.breaks(), [1.0]])

    def basis(self, at: Array, from_below: Array | bool = False) -> Basis:
        """The recurrence of Cox and de Boor. On a knot, `from_below` takes the piece that ends there."""
        before, after = self.knots.searchsorted(at, "left"), self.knots.searchsorted(at, "right")
        span = np.where((from_below & (at > 0)) | (at >= 1), before, after)[:, None] - 1
        values = np.ones((len(at), 1))
        for degree in range(1, self.order):
            left, right = (self.knots[span + np.arange(degree) + shift] for shift in (1 - degree, 1))
            share, lower = (at[:, None] - left) / (right - left), values
            values = _spread(lower * (1 - share), lower * share)
        rates = lower * degree / (right - left)
        return Basis(span[:, 0] - degree, values, _spread(-rates, rates))


def _spread(to_same: Array, to_next: Array) -> Array:
    sums = np.zeros((len(to_same), to_same.shape[1] + 1))
    sums[:, :-1] = to_same
    sums[:, 1:] += to_next
    return sums


class Spline(NamedTuple):
    """A curve, with one axis, or a surface, with two. Its control points may be any rows, such as colors."""

    axes: tuple[Axis, ...]
    points: Array  # (n, k) or (nu, nv, k)
    weights: Array  # (n,) or (nu, nv)

    def on_grid(self, bases: Sequence[Basis]) -> Array:
        """The points at every combination of the axes' parameter values."""
        net = np.moveaxis(self._homogeneous(), -1, 0)  # coordinates first, so that NumPy's inner loops are long
        for basis in bases:
            net = np.moveaxis(net, 1, -1)  # each axis in turn goes to the back, and is blended there
            sums = np.zeros((*net.shape[:-1], len(basis.first)))
            for k, shares in enumerate(basis.values.T.copy()):
                sums += net.take(basis.first + k, -1) * shares
            net = sums
        points: Array = np.moveaxis(net[:-1] / net[-1], 0, -1)
        return points

    def at(self, u: Basis, v: Basis) -> Array:
        """The points of a surface at pairs of parameter values."""
        sums = self._blend(u.first, v.first, u.values, v.values)
        points: Array = sums[:, :-1] / sums[:, -1:]
        return points

    def tangents(self, u: Basis, v: Basis) -> tuple[Array, Array]:
        """The derivatives of a surface along u and v, by the quotient rule."""
        sums, *slopes = (
            self._blend(u.first, v.first, *shares)
            for shares in ((u.values, v.values), (u.slopes, v.values), (u.values, v.slopes))
        )
        weights = sums[:, -1:]
        along_u, along_v = ((slope[:, :-1] - sums[:, :-1] / weights * slope[:, -1:]) / weights for slope in slopes)
        return along_u, along_v

    def _homogeneous(self) -> Array:
        weights = self.weights[..., None]
        return np.concatenate([self.points * weights, weights], axis=-1)

    def _blend(self, first_u: Array, first_v: Array, shares_u: Array, shares_v: Array) -> Array:
        net = self._homogeneous()
        rows, first = net.reshape(-1, net.shape[2]), first_u * net.shape[1] + first_v
        sums = np.zeros((len(first), net.shape[2]))
        for i, j in np.ndindex(shares_u.shape[1], shares_v.shape[1]):
            sums += rows.take(first + (i * net.shape[1] + j), 0) * (shares_u[:, i] * shares_v[:, j])[:, None]
        return sums
