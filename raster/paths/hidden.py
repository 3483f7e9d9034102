"""The lines of styles that draw only what is hidden, as the dashed lines of a technical drawing are."""

import numpy as np

from raster.paths.arrays import Array, changes, grouped, lengths, rows
from raster.paths.figures import Figures, joined, ribbons, shaped
from raster.paths.primitives import Primitives
from raster.paths.visibility import Pieces, sift
from raster.records.paths import BURIED, OPEN, UNORDERED, VEIL

_GAP = 0.2  # pixels; a shorter stretch is only where one line meets or crosses another
_PIECES = 5_000_000  # there is one for each face that a line passes behind, until they are mended
_COINCIDENT = 0.002  # pixels between two lines that are one on paper


def hidden_lines(primitives: Primitives, lines: Figures, faces: Figures, visible: Figures) -> Figures:
    """The stretches of `lines` that are behind faces of their own view and of no other, to be drawn with no depth test.

    Where several lie along each other, or along a `visible` stroke, only one is kept.
    """
    if not len(lines.records):
        return lines
    faces = faces.only(faces.records["flags"] & (UNORDERED | VEIL | OPEN) == 0)
    views, face_views = (primitives.styled(lambda s: s.view, each.records["source"]) for each in (lines, faces))
    parts = []
    for view in np.unique(views).tolist():
        subjects = lines.only((views == view).nonzero()[0])
        subjects.records["flags"] |= BURIED
        own = _mended(subjects, sift(primitives, subjects, faces.only(face_views == view), _PIECES))
        own.records["flags"] ^= BURIED
        parts.append(_mended(own, sift(primitives, own, faces.only(face_views != view))))
    hidden = joined(parts)
    hidden.records["flags"] |= UNORDERED

    unbroken = visible.only(primitives.styled(lambda style: not style.dash, visible.records["source"]))
    both = joined([hidden, unbroken])
    records = both.records.copy()
    records["order"], records["flags"] = np.arange(len(records)), UNORDERED
    records["radius"] = max(_COINCIDENT, 4 * primitives.grid)
    subjects = Figures(records[: len(hidden.records)].copy(), both.points)
    return _mended(hidden, sift(primitives, subjects, ribbons(records, both.shapes(2))))


def _mended(subjects: Figures, pieces: Pieces) -> Figures:
    """Pieces of segments, with those that touch or nearly touch made one. Specks are dropped."""
    ends = rows(subjects.shapes(2), pieces.subjects)
    length, reach = lengths(ends[:, 1] - ends[:, 0]), lengths(pieces.figures.shapes(2) - ends[:, :1])
    order, _ = grouped(pieces.subjects, reach[:, 0])
    starts, stops = rows(reach, order).T
    opening = changes(pieces.subjects[order]) | (starts - np.roll(stops, 1) > _GAP)
    firsts, starts, stops = order[opening], starts[opening], stops[np.roll(opening, -1)]
    kept = stops - starts > np.minimum(_GAP, length[firsts] / 2)
    firsts, starts, stops = firsts[kept], starts[kept], stops[kept]
    length = length[firsts]
    shares: Array = np.stack([starts / length * (starts > _GAP), np.where(length - stops > _GAP, stops / length, 1)], 1)
    ends = ends[firsts, :1] * (1 - shares[..., None]) + ends[firsts, 1:] * shares[..., None]
    return shaped(rows(subjects.records, pieces.subjects[firsts]), ends)
