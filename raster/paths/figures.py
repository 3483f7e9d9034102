"""Convex polygons and segments with a depth at every point: what hides, and what is hidden."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from raster.paths.arrays import Array, lengths, rows
from raster.paths.primitives import Primitives
from raster.records.paths import OUTLINE, UNORDERED, Figure


class Figures(NamedTuple):
    """`Figure` records, and the (n, 2) points that they refer to. A dot is a segment of no length."""

    records: Array
    points: Array

    def only(self, which: Array) -> "Figures":
        """By numbers or a mask. The records are a copy unless the mask takes them all."""
        return self if which.dtype == bool and which.all() else Figures(rows(self.records, which), self.points)

    def shapes(self, count: int) -> Array:
        """(n, count, 2): the first points of each."""
        return rows(self.points, self.records["first"][:, None] + np.arange(count))

    def bounds(self) -> tuple[Array, Array]:
        """The least and the greatest x, y and depth of each, as two (3, n) arrays."""
        low, high = np.full((3, len(self.records)), np.inf), np.full((3, len(self.records)), -np.inf)
        counts, records = self.records["count"], self.records
        which: Array | slice = slice(None)
        for corner in range(counts.max(initial=0)):
            if counts[which].min() == corner:
                which = (counts > corner).nonzero()[0]
                records = rows(self.records, which)
            x, y = rows(self.points, records["first"] + corner).T
            values = np.array([x, y, records["across"] * x + records["down"] * y + records["depth"]])
            low[:, which], high[:, which] = np.minimum(low[:, which], values), np.maximum(high[:, which], values)
        return low, high


def shaped(records: Array, shapes: Array) -> Figures:
    """Figures with (n, corners, 2) points. The records are changed, not copied."""
    records["count"], records["first"] = shapes.shape[1], np.arange(len(shapes)) * shapes.shape[1]
    return Figures(records, np.ascontiguousarray(shapes, np.float64).reshape(-1, 2))


def joined(parts: Sequence[Figures]) -> Figures:
    parts = [part for part in parts if len(part.records)]
    if len(parts) < 2:
        return parts[0] if parts else Figures(np.zeros(0, Figure), np.zeros((0, 2)))
    records = np.concatenate([part.records.view(np.uint8) for part in parts]).view(Figure)
    sizes = np.array([len(part.points) for part in parts])
    records["first"] += (sizes.cumsum() - sizes).repeat([len(part.records) for part in parts])
    return Figures(records, np.concatenate([part.points for part in parts]))


def records_of(count: int, **fields: Any) -> Array:
    records = np.zeros(count, Figure)
    for name, values in fields.items():
        records[name] = values
    return records


def from_primitives(primitives: Primitives, numbers: Array, slopes: Array, places: Array, depths: Array) -> Array:
    """The records of figures that have these (n, 2) slopes, and these depths at (n, 2) places."""
    return records_of(
        len(numbers),
        across=slopes[:, 0],
        down=slopes[:, 1],
        depth=depths - slopes[:, 0] * places[:, 0] - slopes[:, 1] * places[:, 1],
        order=primitives.order(numbers),
        flags=primitives.styled(lambda style: 0 if style.depth_test else UNORDERED, numbers),
        source=numbers,
    )


def triangles(primitives: Primitives, numbers: Array) -> Figures:
    places, depths = primitives.vertices(numbers, 3)
    ((x, x1, x2), (y, y1, y2)), (z, z1, z2) = places.T, depths.T
    ux, uy, uz, vx, vy, vz = x1 - x, y1 - y, z1 - z, x2 - x, y2 - y, z2 - z
    area = ux * vy - uy * vx
    slopes = np.array([uz * vy - vz * uy, vz * ux - uz * vx]) / area
    records = from_primitives(primitives, numbers, slopes.T, places[:, 0], z)
    turned = (area < 0).nonzero()[0] * 3
    points = places.view(np.complex128).ravel()
    points[turned], points[turned + 1] = points[turned + 1], points[turned]
    return shaped(records, places)


def segments(primitives: Primitives, numbers: Array) -> Figures:
    places, depths = primitives.vertices(numbers, 2)
    step = places[:, 1] - places[:, 0]
    length = lengths(step)
    end_on = length == 0
    slopes = step * ((depths[:, 1] - depths[:, 0]) / np.where(end_on, 1, length * length))[:, None]
    nearest = np.where(end_on, np.maximum(depths[:, 0], depths[:, 1]), depths[:, 0])
    records = from_primitives(primitives, numbers, slopes, places[:, 0], nearest)
    records["radius"] = primitives.styled(lambda style: max(style.width, 1) / 2, numbers)
    records["flags"] |= primitives.outlines[numbers] * OUTLINE
    return shaped(records, places)


def ribbons(records: Array, ends: Array) -> Figures:
    """The rectangles that strokes with these (n, 2, 2) ends lie in."""
    step = ends[:, 1] - ends[:, 0]
    step[(step == 0).all(axis=1)] = (1, 0)
    along = step * (records["radius"] / lengths(step))[:, None]
    aside, start, end = along[:, ::-1] * (-1, 1), ends[:, 0] - along, ends[:, 1] + along
    return shaped(records, np.stack([start - aside, end - aside, end + aside, start + aside], axis=1))
