"""From the visible parts of faces to the outline of each color, and to the seams between those."""

from collections.abc import Iterator

import numpy as np

from raster.paths.arrays import Array, changes, cross, following, grouped, lengths, rows, spread
from raster.paths.figures import Figures, records_of, shaped
from raster.paths.primitives import Primitives
from raster.paths.trails import (
    NEGLIGIBLE,
    Path,
    Pen,
    Trails,
    distinct,
    follow,
    key_of,
    paints_of,
    paths_of,
    rgba_keys,
    straightened,
    straightest_pairs,
)
from raster.paths.visibility import Pieces, sift
from raster.records.paths import LAYER, UNORDERED

_UNDERMOST = 2**62  # a burial
_PROBE = 4  # steps; how far beyond an edge another face is looked for


def _boundary(ends: Array, paints: Array, lines: Array) -> tuple[Array, Array]:
    """What is left of directed edges when those of one paint that run both ways along one line cancel.

    Every point keeps as many edges coming as going, so what is left makes loops whatever rounding has done.
    """
    points, paints, lines = ends.reshape(-1, 2), paints.repeat(2), lines.repeat(2)
    order, new = grouped(paints, lines, key_of(np.where(lines[:, None] < 0, points[:, ::-1], points)))
    firsts = new.nonzero()[0]
    gains = np.add.reduceat(1 - 2 * (order & 1), firsts)
    stops, flows = order[firsts[gains != 0]], gains[gains != 0].cumsum()
    stop, _ = spread(np.abs(flows))
    backward = flows[stop] < 0
    return points[np.stack([stops[stop + backward], stops[stop + ~backward]], axis=1)], paints[stops[stop]]


def _loops(primitives: Primitives, ends: Array, paints: Array) -> Trails:
    """Without the slivers, which some viewers would draw as lines."""
    (leaving, _), (arriving, _) = (grouped(paints, key_of(ends[:, side])) for side in (0, 1))
    partners = np.empty(2 * len(ends), np.intp)
    partners[2 * leaving], partners[2 * arriving + 1] = 2 * arriving + 1, 2 * leaving
    loops = straightened(follow(primitives, ends, paints, partners)[0], True)
    after, firsts = loops.points[following(loops.starts)], loops.starts.nonzero()[0]
    areas, rims = (
        np.add.reduceat(each, firsts) for each in (cross(loops.points, after), lengths(after - loops.points))
    )
    return loops.only((np.abs(areas) > NEGLIGIBLE * rims)[loops.starts.cumsum() - 1])


def _outlines(primitives: Primitives, figures: Figures, lines: Array, paints: Array, steps: int) -> Trails:
    piece, place = spread(figures.records["count"])
    corners = figures.records["first"][piece] + place
    points = np.rint(rows(figures.points, corners) * steps).astype(np.int64)
    ends = np.stack([points, rows(points, following(place == 0))], axis=1)
    return _loops(primitives, *_boundary(ends, paints[piece], lines[corners]))


def region_paths(
    primitives: Primitives, pieces: Pieces, colors: Array, groups: Array, faces: Figures, steps: int
) -> Iterator[tuple[Trails, list[Path]]]:
    """The paths for some pieces of polygons, on a grid with so many steps to a pixel. No two opaque ones overlap.

    `faces` are all that will be there for them to meet.
    """
    if not len(colors):
        return
    figures, opaque = pieces.figures, colors[:, 3] == 255
    burials = np.where(opaque, _UNDERMOST - 1, pieces.burials + LAYER - 1)  # a veil lies under the strokes before it
    paints, samples = paints_of(figures.records["order"], groups, burials, rgba_keys(colors))
    loops = _outlines(primitives, figures, pieces.lines, paints, steps)
    details = colors[samples], np.zeros(len(samples)), groups[samples], burials[samples]
    yield (fills := paths_of(loops, [Pen.FILL] * len(samples), *details))
    seams = _seams(primitives, *fills, faces, steps)
    if seams[1]:
        rim = _outlines(primitives, figures.only(opaque), pieces.lines, 0 * paints[opaque], steps)
        yield rim, [Path(Pen.RIM, (0, 0, 0, 255), 0, -1, _UNDERMOST, 0, len(rim.points))]
        yield seams


def _seams(
    primitives: Primitives, loops: Trails, fills: list[Path], faces: Figures, steps: int
) -> tuple[Trails, list[Path]]:
    """Strokes to go under the edges at which an opaque fill meets one of `faces`.

    A viewer that smooths edges covers the pixels there partly twice, and the background would show as a hairline.
    """
    fill = changes(loops.paints).cumsum() - 1
    colors = np.array([path.color for path in fills], np.int16).reshape(-1, 4)[fill]
    ends = np.stack([loops.points, loops.points[following(loops.starts)]], axis=1)
    along = ends[:, 1] - ends[:, 0]
    outward = along[:, ::-1] * (1, -1) * (_PROBE / lengths(along).clip(1))[:, None]
    beyond = ((ends[:, 0] + ends[:, 1]) / 2 + outward) / steps
    probes = shaped(records_of(len(ends), flags=UNORDERED, order=-1), beyond[:, None].repeat(2, axis=1))
    inner = colors[:, 3] == 255
    inner[sift(primitives, probes, faces).subjects] = False
    # The earlier fill's color is the one to show, so that small things on a backdrop do not grow bolder.
    kept = inner.nonzero()[0][distinct(ends[inner], 0 * fill[inner], -fill[inner])]
    paints, samples = paints_of(-fill[kept], rgba_keys(colors[kept]))
    trails, _ = follow(primitives, ends[kept], paints, straightest_pairs(ends[kept], paints))
    nothing = np.zeros(len(samples), np.int64)
    return paths_of(
        trails, [Pen.SEAM] * len(samples), colors[kept][samples], nothing, nothing - 1, nothing + _UNDERMOST
    )
