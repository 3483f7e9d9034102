"""Leave out the parts of a shape that touch a missing point, which is one with a NaN."""

from typing import Any

import numpy as np

from traversal.geometry.shape import FACET_ROWS, VERTEX_ROWS, Kind, Shape
from traversal.values.arrays import Array


def without_missing(shape: Shape) -> Shape:
    """A shape with holes or gaps, and finite vertices. Its `facet_numbers` are those that its facets had."""
    present: Any = ~np.isnan(shape.vertices).any(axis=1)
    if present.all():
        return shape
    if shape.kind is Kind.MARKER:
        markers = np.flatnonzero(present)
        return shape._replace(loops=(len(markers),), facet_numbers=markers, **_rows(shape, VERTEX_ROWS, markers))
    return _with_gaps(shape, present) if shape.kind is Kind.LINE else _with_holes(shape, present)


def _rows(shape: Shape, names: tuple[str, ...], kept: Array) -> dict[str, Any]:
    return {name: rows[kept] for name in names if (rows := getattr(shape, name)) is not None}


def _with_gaps(shape: Shape, present: Array) -> Shape:
    starts_segment = np.ones(len(present), bool)
    starts_segment[np.cumsum(shape.loops) - 1] = False
    starts = starts_segment & present & np.roll(present, -1)
    ends = np.roll(starts, 1)
    used = starts | ends
    loops = np.flatnonzero(ends & ~starts) - np.flatnonzero(starts & ~ends) + 1
    numbers = np.flatnonzero(starts[starts_segment])
    return shape._replace(loops=loops, facet_numbers=numbers, **_rows(shape, VERTEX_ROWS, used))


def _with_holes(shape: Shape, present: Array) -> Shape:
    corners, loops = shape.corner_vertices(), np.asarray(shape.loops)
    whole = np.logical_and.reduceat(present[corners], loops.cumsum() - loops)
    if shape.one_face:  # without one of its contours, a hole would be filled
        whole[:] = False
    faces, kept = np.flatnonzero(whole), whole.repeat(loops)
    used = np.zeros(len(present), bool)
    used[corners[kept]] = True
    return shape._replace(
        loops=loops[faces],
        corners=(used.cumsum(dtype=np.int32) - 1)[corners[kept]],
        one_face=False,
        facet_numbers=faces,
        **_rows(shape, VERTEX_ROWS, used),
        **_rows(shape, FACET_ROWS, faces),
        **_rows(shape, ("edge_flags",), kept),
    )
