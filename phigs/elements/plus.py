"""The elements that only PHIGS PLUS has."""

import itertools
from collections.abc import Iterable
from typing import Annotated, Any

import numpy as np

from phigs.elements.base import Attribute
from phigs.elements.pointwise import Surface
from raster.errors import InvalidValueError
from traversal.geometry.shape import Shape
from traversal.state import State
from traversal.tables.data_mappings import DataMapping
from traversal.tables.indexes import TableIndex
from traversal.values import arrays, fields
from traversal.values.arrays import Array, Colors, Data, Flags, FloatArray, Normals, TextureCoordinates, coordinates
from traversal.values.fields import Switch
from traversal.values.value import Converted, default
from traversal.walker import Cursor

_OWN_ENTRY = -1  # of the data mapping table, which no index element can choose


def _counts(least: int) -> Any:
    def check(value: Any) -> Array:
        numbers = arrays.numeric(value)
        if numbers.ndim != 1 or (numbers.size and (numbers.dtype.kind not in "iu" or numbers.min() < least)):
            raise fields.refuse(f"a flat list of integers, each at least {least}", value)
        return arrays.frozen(numbers.astype(np.int64))

    return check


_Counts = Converted[Array, Iterable[int]]


class IndexedPolygonSets(Surface):
    """A mesh whose faces may have holes: each is several contours, as a `PolygonSet` is.

    `corners` lists the vertex numbers of every contour in turn, `sizes` says how many each contour has, and
    `contours` how many contours each face has. `edge_flags` has a flag for each corner. The other arguments are
    as for a `Mesh`. In the interior style "hollow", a line joins each of a face's contours to its first.

    >>> frame = [(0, 0), (3, 0), (3, 3), (0, 3), (1, 1), (1, 2), (2, 1)]
    >>> IndexedPolygonSets(frame, range(7), sizes=[4, 3], contours=[2]).sizes.tolist()
    [4, 3]
    """

    vertices: Annotated[FloatArray, arrays.points(0, coordinates)]
    corners: Annotated[_Counts, _counts(0)]
    sizes: Annotated[_Counts, _counts(3)]
    contours: Annotated[_Counts, _counts(1)]
    normals: Normals = default(None)
    colors: Colors = default(None)
    facet_normals: Normals = default(None)
    facet_colors: Colors = default(None)
    edge_flags: Flags = default(None)
    texture_coordinates: TextureCoordinates = default(None)
    data: Data = default(None)
    facet_data: Data = default(None)
    nan_is_missing: Switch = False

    def _check(self) -> None:
        self._settle_gaps()
        for name, parts in (("contours", "sizes"), ("sizes", "corners")):
            if (total := sum(getattr(self, name).tolist())) != (count := len(getattr(self, parts))):
                raise InvalidValueError(f"{name} must add up to the number of {parts} ({count}), not {total}")
        if self.corners.max(initial=-1) >= len(self.vertices):
            raise InvalidValueError(f"corners must be indexes of the {len(self.vertices)} vertices")
        if self.edge_flags is not None and self.edge_flags.shape != self.corners.shape:
            raise InvalidValueError(f"edge_flags must have one flag for each corner ({len(self.corners)})")
        self._check_data(len(self.vertices), len(self.contours))

    def _shape(self, state: State) -> Shape:
        places, loops, flags = np.arange(len(self.corners)), self.sizes, self.edge_flags
        if len(self.contours) < len(self.sizes):
            places, loops, is_edge = self._bridged()
            flags = is_edge if flags is None else is_edge & flags[places]
        corners = self.corners[places].astype(np.int32)
        return self._surface(self.vertices, loops.astype(np.int32), corners=corners, edge_flags=flags)

    def _bridged(self) -> tuple[Array, Array, Array]:
        """Each face as one loop, which goes out to each further contour and comes back the same way.

        A bridge is crossed twice, so it bounds nothing. Gives the loops' places in `corners`, their sizes, and
        whether the line that leaves each place is a real edge.
        """
        spans = itertools.pairwise(itertools.accumulate(self.sizes.tolist(), initial=0))
        steps: list[tuple[int, bool]] = []
        loops = []
        for count in self.contours.tolist():
            before, (first, *others) = len(steps), itertools.islice(spans, count)
            steps += [(place, True) for place in range(*first)]
            for start, end in others:
                steps += [(first[0], False), *((place, True) for place in range(start, end)), (start, False)]
            loops.append(len(steps) - before)
        places, is_edge = np.array(steps).T
        return places, np.array(loops), is_edge.astype(bool)


class SetDataMapping(Attribute):
    """Color the primitives that have `data` by this `DataMapping`, with no table entry. None turns that off.

    It and `SetDataMappingIndex` each take the place of the other.

    >>> SetDataMapping(DataMapping(["blue", "red"], (0, 100))).mapping.limits
    (0.0, 100.0)
    """

    mapping: Annotated[DataMapping | None, fields.optional(fields.instance_of(DataMapping))]

    def _apply(self, cursor: Cursor) -> None:
        if self.mapping is not None:
            cursor.define("data_mappings", _OWN_ENTRY, self.mapping)
        cursor.set(data_mapping_index=0 if self.mapping is None else _OWN_ENTRY)


class SetColorMappingIndex(Attribute, sets="color_mapping_index"):
    """Choose the workstation's `ColorMapping`. It starts at 0, and an index with no entry leaves colors as they are."""

    index: TableIndex
