"""The parts of figures that others do not hide."""

import ctypes
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from raster.machine_code import Kernels
from raster.paths.arrays import Array, TooIntricateError, rows
from raster.paths.figures import Figures, joined, records_of, shaped
from raster.paths.primitives import Primitives
from raster.records.layout import LANES
from raster.records.paths import UNORDERED, Piece, Sieve

_SNAPPING = 1.5  # steps of the grid by which two points that should be one may be apart
_BITS = 10  # of each coordinate, in the key that puts neighbors together
_INTERLEAVED = np.array([int(f"{number:b}", 8) for number in range(1 << _BITS)])  # two zeros between bits
_EMPTY_BOX = np.array([np.inf, np.inf, -np.inf, -np.inf, -np.inf], np.float32)[:, None]
_AT_A_TIME = 4096  # subjects that a thread takes
_LAST = 2**63 - 1


class Pieces(NamedTuple):
    """Convex parts of figures, each with a copy of its figure's record."""

    figures: Figures
    subjects: Array  # the figure that each is a part of
    burials: Array  # how many veils and ribbons are in front of it; see `LAYER`
    lines: Array  # for each point, a name for the line along which the boundary leaves it


def _tree(occluders: Figures) -> tuple[Array, list[Array]]:
    """The records in an order that keeps neighbors together, and the levels of `Node`s over them."""
    low, high = occluders.bounds()
    centers = (low + high) * np.array([[1], [1], [-1]])  # the nearest first, since those hide most
    centers -= centers.min(axis=1, keepdims=True, initial=np.inf)
    spans = centers.max(axis=1, keepdims=True, initial=1e-30)
    x, y, z = _INTERLEAVED[(centers / spans * ((1 << _BITS) - 1)).astype(np.intp)]
    order = np.sort((z << 2 | y << 1 | x) << 32 | np.arange(len(x))) & 0xFFFFFFFF  # much quicker than a stable argsort
    fronts = np.where(occluders.records["flags"] & UNORDERED, np.inf, high[2] + 1e-6 * np.abs(high[2]) + 1e-9)
    boxes, levels = np.array([*low[:2], *high[:2], fronts], np.float32).take(order, axis=1), list[Array]()
    while not levels or len(levels[-1]) > 1:
        # There is always an empty place at the end, for the search to step onto.
        nodes = np.hstack([boxes, _EMPTY_BOX.repeat(LANES - boxes.shape[1] % LANES, 1)]).reshape(5, -1, LANES)
        levels.append(np.ascontiguousarray(nodes.swapaxes(0, 1)))
        boxes = np.vstack([reduce(np.minimum, nodes[:2].T).T, reduce(np.maximum, nodes[2:].T).T])
    return rows(occluders.records, order), levels


def _copied(buffer: Any, kind: Any) -> Array:
    items = np.empty(buffer.count, kind)
    ctypes.memmove(items.ctypes.data, buffer.items, items.nbytes)
    return items


def sift(primitives: Primitives, subjects: Figures, occluders: Figures, spare: int = 300_000) -> Pieces:
    """What is left of each subject once every occluder has been cut from it. It may add to the subjects' flags.

    Raises `TooIntricateError` if that is more than three pieces for each subject and some to `spare`.
    """
    records, levels = _tree(occluders if len(subjects.records) else joined([]))
    most_sides, found = int(records["count"].max(initial=0)), dict[int, tuple[Array, Array]]()
    most_pieces, counts = spare + 3 * len(subjects.records), list[int]()

    def sift_some(kernels: Kernels, frame: int, first: int) -> None:
        some = subjects.records[first : first + _AT_A_TIME]
        sieve = Sieve(
            subjects=some.ctypes.data,
            subject_points=subjects.points.ctypes.data,
            subject_count=len(some),
            occluders=records.ctypes.data,
            occluder_points=occluders.points.ctypes.data,
            levels=tuple(level.ctypes.data for level in levels),
            level_count=len(levels),
            most_sides=most_sides,
            most_pieces=most_pieces - sum(counts),
            slack=_SNAPPING * primitives.grid,
        )
        try:
            kernels.sift(frame, ctypes.addressof(sieve))
            pieces = _copied(sieve.pieces, Piece)
            pieces["subject"] += first
            counts.append(len(pieces))
            found[first] = pieces, _copied(sieve.piece_corners, (np.float64, 4))
        finally:
            kernels.release_sieve(frame, ctypes.addressof(sieve))

    primitives.share(sift_some, range(0, max(len(subjects.records), 1), _AT_A_TIME))
    if sum(counts) > most_pieces:
        raise TooIntricateError
    pieces, corners = map(np.concatenate, zip(*(found[first] for first in sorted(found)), strict=True))
    parts = rows(subjects.records, pieces["subject"])
    parts["first"], parts["count"] = pieces["count"].cumsum() - pieces["count"], pieces["count"]
    return Pieces(Figures(parts, corners[:, :2].copy()), pieces["subject"], pieces["burial"], corners[:, 2].copy())


def visible_parts(primitives: Primitives, subjects: Figures, occluders: Figures) -> Pieces:
    """As `sift`, but a subject with no depth test is hidden by a later face only where that face itself shows."""
    loose = subjects.records["flags"] & UNORDERED != 0
    first_loose = subjects.records["order"][loose].min(initial=_LAST)
    later = (occluders.records["flags"] & UNORDERED == 0) & (occluders.records["order"] > first_loose)
    if not later.any():
        return sift(primitives, subjects, occluders)
    shown = sift(primitives, occluders.only(later), occluders).figures
    covers = joined([shown, occluders.only(occluders.records["flags"] & UNORDERED != 0)])
    halves = []
    for which, hiding in ((~loose, occluders), (loose, covers)):
        half = subjects.only(which)
        pieces = sift(primitives, half, hiding)
        subjects.records["flags"][which] = half.records["flags"]
        if len(pieces.subjects):
            halves.append(pieces._replace(subjects=which.nonzero()[0][pieces.subjects]))
    figures, *rest = zip(*halves or [pieces], strict=True)
    return Pieces(joined(figures), *map(np.concatenate, rest))


def within_views(primitives: Primitives, figures: Figures) -> Figures:
    """Figures cut to the limits of their views, which the rasterizer leaves to its scissors."""
    boxes = primitives.view_boxes + np.array([[-4], [4]]) * primitives.grid  # what lies on a limit is within it
    (left, top), (right, bottom) = boxes[:, 0].max(axis=0, initial=-1), boxes[:, 1].min(axis=0, initial=np.inf)
    (x, y), firsts = figures.points.T, figures.records["first"]
    strays = np.append(0, ((x < left) | (x > right) | (y < top) | (y > bottom)).cumsum())
    doubtful = strays[firsts + figures.records["count"]] > strays[firsts]  # the rest are within every view
    if not doubtful.any():
        return figures
    parts, figures = [figures.only(~doubtful)], figures.only(doubtful)
    views = primitives.styled(lambda style: style.view, figures.records["source"])
    for view in np.unique(views).tolist():
        parts.append(sift(primitives, figures.only(views == view), _surround(boxes[view])).figures)
    return joined(parts)


def _surround(box: Array) -> Figures:
    """Four rectangles that hide all that is outside a box."""
    (left, top), (right, bottom) = box.tolist()
    far = 1e5
    limits = np.array(
        [(-far, -far, left, far), (right, -far, far, far), (-far, -far, far, top), (-far, bottom, far, far)]
    )
    return shaped(records_of(4, flags=UNORDERED, order=_LAST), limits[:, [[0, 1], [2, 1], [2, 3], [0, 3]]])
