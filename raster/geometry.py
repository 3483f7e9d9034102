"""Triangles, line segments and points as flat arrays."""

import ctypes
import struct
from array import array
from collections.abc import Container
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from raster.errors import InvalidValueError, LimitError
from raster.lazy import lazy
from raster.records.scene import GeometryRecord

Floats: TypeAlias = NDArray[np.floating[Any]]
Integers: TypeAlias = NDArray[np.integer[Any]]

MAX_ROWS = 2**28  # of vertices or of indices, so that a place in an array fits in 32 bits


@dataclass(frozen=True, eq=False)
class Geometry:
    """Arrays in modeling coordinates, shared by every draw that uses them. They must not change.

    The width of `indices` says what is drawn: three for triangles (counter-clockwise is the front),
    two for line segments, one for points. Each row is a part of one facet.

    Line segments with `facet_normals` are the outlines of those facets: they are culled and sided
    as their facet is, and are never hidden by it. With `neighbors`, an outline is drawn only where it is a
    silhouette: where the eye sees its facet and the one beyond from different sides. A neighbor f that is wound
    the other way round is given as `~f`, and an outline that is always drawn has its own facet so.
    """

    vertices: Floats  # (n, 3)
    indices: Integers  # (m, 3), (m, 2) or (m, 1)
    normals: Floats | None = None  # (n, 3) unit vectors; without them the facet's normal is used
    colors: Floats | None = None  # (n, 3), (n, 4) with alpha, or (n, 1) indexes into the style's palette
    facets: Integers | None = None  # (m,) the facet of each row; by default each row is its own
    facet_normals: Floats | None = None  # (f, 3) unit vectors; by default that of each triangle
    facet_colors: Floats | None = None  # (f, 3), (f, 4) or (f, 1), likewise
    anchors: Integers | None = None  # (f,) each facet's first vertex; by default that of each row
    pattern_coordinates: Floats | None = None  # (n, 2) column and row in the style's pattern, which repeats
    offsets: Floats | None = None  # (n, 3) added in NPC, if all the vertices of a row are in view
    texture_coordinates: Floats | None = None  # (n, 2); a geometry has these or `pattern_coordinates`
    data: Floats | None = None  # (n, k) values for the style's color map
    facet_data: Floats | None = None  # (f, k), used where `data` lacks the map's column
    sizes: Floats | None = None  # (n, 1) points only: multiplies the style's width
    neighbors: Integers | None = None  # (m,) outlines only, with `facets` and `anchors`: the facet beyond each row

    @lazy
    def address(self) -> int:
        """Where the kernels find this geometry, for as long as it lives."""
        record: array[int] = self.__dict__.setdefault("_packed", _pack(self))[0]
        return record.buffer_info()[0]

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy packs itself afresh, since addresses do not travel."""
        return Geometry, tuple(getattr(self, field.name) for field in fields(self))


_FLOAT32, _FLOAT64, _INT32 = np.dtype(np.float32), np.dtype(np.float64), np.dtype(np.int32)
# `GeometryRecord` again, because a scene may have 100,000 and struct packs several times faster than ctypes.
_MEASURES = ctypes.sizeof(GeometryRecord) - GeometryRecord.__dict__["measured"].offset
_RECORD = struct.Struct(f"{'Qi?' * 10}4Q4i{_MEASURES}x")
_RECORD_FIELDS = np.dtype(GeometryRecord)
_NO_TABLE = (0, 0, False)


def _table(kept: list[Any], name: str, table: Floats, widths: Container[int], rows: int) -> tuple[int, int, bool]:
    shape = table.shape
    if len(shape) != 2 or shape[1] not in widths or shape[0] < rows:
        raise InvalidValueError(f"the geometry's {name} cannot have the shape {shape}")
    double = table.dtype != _FLOAT32
    kept.append(np.ascontiguousarray(table, _FLOAT64 if double else _FLOAT32))
    return kept[-1].ctypes.data, shape[1], double


def _integers(kept: list[Any], values: Integers) -> int:
    narrow = np.ascontiguousarray(values, _INT32)
    if values.itemsize > _INT32.itemsize and not np.array_equal(narrow, values):
        raise InvalidValueError("an index of the geometry is out of range")
    kept.append(narrow)
    return narrow.ctypes.data


def _check_neighbors(g: Geometry, neighbors: Integers, facets: int) -> None:
    if g.indices.shape[1] != 2 or g.facets is None or g.facet_normals is None or g.anchors is None:
        raise InvalidValueError("only outlines with facets, facet normals and anchors can have neighbors")
    if neighbors.shape != g.facets.shape or ((neighbors < -facets) | (neighbors >= facets)).any():
        raise InvalidValueError(f"each row of indices needs a neighbor among the {facets} facets")


def _pack(g: Geometry) -> list[Any]:
    """The record, and then the arrays that it points into. Only those of an unsuitable type are copies."""
    if g.indices.ndim != 2 or not 1 <= g.indices.shape[1] <= 3:
        raise InvalidValueError(f"indices must have one to three columns, not the shape {g.indices.shape}")
    (rows, corners), count, facets = g.indices.shape, len(g.vertices), 2**31 - 1
    if rows > MAX_ROWS or count > MAX_ROWS:
        raise LimitError(f"a geometry can have at most {MAX_ROWS:,} vertices and as many primitives")
    for per_facet in (g.facet_normals, g.facet_colors, g.facet_data, g.anchors):
        if per_facet is not None and len(per_facet) < facets:
            facets = len(per_facet)
    if (rows > facets) if g.facets is None else (g.facets.shape != (rows,)):
        raise InvalidValueError(f"each of the {rows} rows of indices needs a facet")
    if g.neighbors is not None:
        _check_neighbors(g, g.neighbors, facets)
    kept: list[Any] = [None]
    packed: list[int] = []
    for name, table, widths, length in (
        ("vertices", g.vertices, (3,), count),
        ("normals", g.normals, (3,), count),
        ("colors", g.colors, (1, 3, 4), count),
        ("facet_normals", g.facet_normals, (3,), 0),
        ("facet_colors", g.facet_colors, (1, 3, 4), 0),
        ("coordinates", g.texture_coordinates if g.pattern_coordinates is None else g.pattern_coordinates, (2,), count),
        ("offsets", g.offsets, (3,), count),
        ("data", g.data, range(1, 2**31 // max(count, 1)), count),
        ("facet_data", g.facet_data, range(1, 2**31 // max(facets, 1)), 0),
        ("sizes", g.sizes, (1,), count),
    ):
        packed += _NO_TABLE if table is None else _table(kept, name, table, widths, length)
    lists = g.indices, g.facets, g.anchors, g.neighbors
    packed += [0 if values is None else _integers(kept, values) for values in lists]
    kept[0] = array("Q", _RECORD.pack(*packed, corners, rows, count, facets))
    return kept


class Pieces:
    """Runs of one geometry's rows, each of which can be drawn alone. Many small meshes are packed at once this way.

    `ends` has the end of each run, and `boxes` its (2, 3) low and high corners. The geometry must have `facets`,
    which the pieces share, and its indices are trusted.
    """

    def __init__(self, geometry: Geometry, ends: Integers, boxes: Floats) -> None:
        self.geometry, whole = geometry, GeometryRecord.from_address(geometry.address)
        starts = np.concatenate([[0], ends[:-1]]).astype(np.uint64)
        self._records = records = np.frombuffer(bytearray(bytes(whole) * len(ends)), _RECORD_FIELDS)
        records["indices"] += starts * np.uint64(_INT32.itemsize * geometry.indices.shape[1])
        records["facets"] += starts * np.uint64(_INT32.itemsize)
        if geometry.neighbors is not None:
            records["neighbors"] += starts * np.uint64(_INT32.itemsize)
        records["rows"], records["measured"] = ends - starts, True
        alphas = (colors[:, 3:] for colors in (geometry.colors, geometry.facet_colors) if colors is not None)
        records["translucent"] = any((alpha < 1).any() for alpha in alphas)
        records["low"], records["high"] = np.concatenate([boxes, np.ones((len(ends), 2, 1))], axis=2).swapaxes(0, 1)
        self.addresses = range(records.ctypes.data, records.ctypes.data + records.nbytes, records.itemsize)
