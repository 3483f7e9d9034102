"""Segments joined end to end, and the paths that a page is painted with. Points here are whole steps of a grid."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from raster.paths.arrays import Array, changes, cross, following, grouped, lengths, rows
from raster.paths.primitives import Primitives
from raster.records import paths as records

NEGLIGIBLE = 0.75  # steps; rounding moves a point as far as this
_STRAIGHTENINGS = 8


class Pen(Enum):
    """How a path is painted."""

    FILL = auto()  # by the nonzero rule
    ROUND = auto()  # a stroke with round joins and ends
    BLUNT = auto()  # one that stops square at its ends
    SEAM = auto()  # a stroke at least as wide as a device's pixel, under the edge where two fills meet
    RIM = auto()  # not painted: the outline of all the opaque fills, which the seams that follow it are clipped to


class Trails(NamedTuple):
    """Polylines, one after another."""

    points: Array  # (n, 2)
    starts: Array  # whether each point starts one
    paints: Array  # for each point, a number that stands for how its polyline is painted

    def only(self, which: Array) -> "Trails":
        return Trails(*(rows(each, which) for each in self))


class Path(NamedTuple):
    """Polylines that are painted as one."""

    pen: Pen
    color: tuple[int, int, int, int]  # RGBA, from 0 to 255
    width: float  # in pixels
    group: int
    burial: int  # the deeper, the sooner it is painted
    first: int  # among the points
    end: int


def key_of(points: Array) -> Array:
    """One number for each point."""
    keys: Array = (points[..., 0] << 32) + points[..., 1]
    return keys


def rgba_keys(colors: Array) -> Array:
    """One number for each color."""
    return np.ascontiguousarray(colors, np.uint8).view("<u4").ravel()


def paints_of(orders: Array, *columns: Array) -> tuple[Array, Array]:
    """Number the different rows, in the order in which they are first drawn. Also returns a row for each number."""
    order, new = grouped(*columns)
    firsts = new.nonzero()[0]
    ranked = np.minimum.reduceat(orders[order], firsts).argsort(kind="stable")
    paints = np.empty(len(order), np.intp)
    paints[order] = ranked.argsort()[new.cumsum() - 1]
    return paints, order[firsts[ranked]]


def follow(primitives: Primitives, ends: Array, paints: Array, partners: Array) -> tuple[Trails, Array]:
    """Join segments with (n, 2, 2) ends, given each end's partner or -1. Also returns the end that each point is."""
    partners, entered = partners.astype(np.int64), np.empty(len(ends), np.int64)
    primitives.run("follow_trails", records.Trails(len(ends), partners.ctypes.data, entered.ctypes.data))
    opening = entered < 0
    entered[opening] = ~entered[opening]
    wanted = np.stack([opening, np.ones_like(opening)], axis=1)
    visited = np.stack([entered, entered ^ 1], axis=1)[wanted]
    return Trails(rows(ends.reshape(-1, 2), visited), (wanted & (True, False))[wanted], paints[visited >> 1]), visited


def straightest_pairs(ends: Array, paints: Array) -> Array:
    """A partner for each end, among those of its paint at its place. Where many meet, opposite ones are paired."""
    steps = (ends[:, ::-1] - ends).reshape(-1, 2)
    turns = steps[:, 0] / np.maximum(np.abs(steps[:, 0]) + np.abs(steps[:, 1]), 1)
    places, paints = key_of(ends).ravel(), paints.repeat(2)
    order, _ = grouped(paints, places, np.where(steps[:, 1] < 0, turns + 3, 1 - turns))  # an angle, in effect
    firsts = changes(paints[order], places[order]).nonzero()[0]
    counts = np.diff(firsts, append=len(order))
    place, half = np.arange(len(order)) - firsts.repeat(counts), (counts // 2).repeat(counts)
    leading, partners = (place < half).nonzero()[0], np.full(len(order), -1)
    one, other = order[leading], order[leading + half[leading]]
    partners[one], partners[other] = other, one
    return partners


def distinct(ends: Array, kinds: Array, *preferences: Array) -> Array:
    """The numbers of the segments to keep: of those of one kind with the same ends, the last by `preferences`."""
    a, b = key_of(ends).T
    keys = np.minimum(a, b), np.maximum(a, b), kinds
    order, _ = grouped(*keys, *preferences)
    return np.sort(order[np.roll(changes(*(key[order] for key in keys)), -1)])


def straightened(trails: Trails, filled: bool) -> Trails:
    """Without the points that make no difference. A filled trail loses its spikes and its closing point too."""
    if filled:
        trails = trails.only(~np.roll(trails.starts, -1))
    for turn in range(_STRAIGHTENINGS):
        after, points = following(trails.starts), trails.points.astype(np.float64)
        came, going = points - np.roll(points, 1, axis=0), rows(points, after) - points
        idle = np.abs(cross(came, going)) <= NEGLIGIBLE * lengths(came + going)
        if not filled:
            idle &= ~np.roll(trails.starts, -1) & (came[:, 0] * going[:, 0] + came[:, 1] * going[:, 1] > 0)
        idle &= ~trails.starts
        if not idle.any():
            break
        idle &= ~np.roll(idle, 1) & ~np.roll(idle, -1) | (np.arange(len(idle)) % 2 == turn % 2)  # never two neighbors
        trails = trails.only(~idle)
    return trails


def paths_of(trails: Trails, pens: list[Pen], *details: Array) -> tuple[Trails, list[Path]]:
    """The trails sorted by paint, and a path for each paint. Its pen, color, width, group and burial are given."""
    trails = trails.only(trails.paints.argsort(kind="stable"))
    firsts = changes(trails.paints).nonzero()[0]
    used, ends = trails.paints[firsts], np.append(firsts[1:], len(trails.points))[: len(firsts)]
    table = zip(used.tolist(), *(each[used].tolist() for each in details), firsts.tolist(), ends.tolist(), strict=True)
    return trails, [Path(pens[paint], tuple(color), *rest) for paint, color, *rest in table]
