"""Triangles, line segments and points as flat arrays."""

import ctypes
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from raster.errors import InvalidValueError, LimitError
from raster.scene_records import GeometryRecord, Table

Floats: TypeAlias = NDArray[np.floating[Any]]
Integers: TypeAlias = NDArray[np.integer[Any]]

MAX_ROWS = 2**29  # of vertices or of indices, so that a place in an array fits in 32 bits


@dataclass(frozen=True, eq=False)
class Geometry:
    """Arrays in modelling coordinates, shared by every draw that uses them. They must not change.

    The width of `indices` says what is drawn: three for triangles (counter-clockwise is the front),
    two for line segments, one for points. Each row is a part of one facet.

    Line segments with `facet_normals` are the outlines of those facets: they are culled and sided
    as their facet is, and are never hidden by it.
    """

    vertices: Floats  # (n, 3)
    indices: Integers  # (m, 3), (m, 2) or (m, 1)
    normals: Floats | None = None  # (n, 3) unit vectors; without them the facet's normal is used
    colors: Floats | None = None  # (n, 3), or (n, 4) with alpha
    facets: Integers | None = None  # (m,) the facet of each row; by default each row is its own
    facet_normals: Floats | None = None  # (f, 3) unit vectors; by default that of each triangle
    facet_colors: Floats | None = None  # (f, 3), or (f, 4) with alpha
    anchors: Integers | None = None  # (f,) each facet's first vertex; by default that of each row
    pattern_coordinates: Floats | None = None  # (n, 2) column and row in the style's pattern, which repeats
    offsets: Floats | None = None  # (n, 3) lines only: added in NPC, if the line's vertices are in view

    @cached_property
    def address(self) -> int:
        """Where the kernels find this geometry, for as long as it lives."""
        return ctypes.addressof(self.__dict__.setdefault("_packed", _pack(self))[0])

    def __reduce__(self) -> tuple[Any, ...]:
        """A copy packs itself afresh, since addresses do not travel."""
        return Geometry, tuple(getattr(self, field.name) for field in fields(self))


_FLOAT32, _FLOAT64, _INT32 = np.dtype(np.float32), np.dtype(np.float64), np.dtype(np.int32)
_VERTEX_TABLES = {"vertices": (3,), "normals": (3,), "colors": (3, 4), "pattern_coordinates": (2,), "offsets": (2, 3)}
_FACET_TABLES = {"facet_normals": (3,), "facet_colors": (3, 4)}


def _pack(geometry: Geometry) -> tuple[GeometryRecord, list[NDArray[Any]]]:
    """The record, and the arrays that it points into. Only those of an unsuitable type are copies."""
    indices = geometry.indices
    if indices.ndim != 2 or not 1 <= indices.shape[1] <= 3:
        raise InvalidValueError(f"indices must have one to three columns, not the shape {indices.shape}")
    rows, corners = indices.shape
    vertex_count = len(geometry.vertices)
    if max(rows, vertex_count) > MAX_ROWS:
        raise LimitError(f"a geometry can have at most {MAX_ROWS:,} vertices and as many primitives")
    per_facet = [len(a) for a in (geometry.facet_normals, geometry.facet_colors, geometry.anchors) if a is not None]
    facet_count = min(per_facet, default=2**31 - 1)
    if (rows > facet_count) if geometry.facets is None else (geometry.facets.shape != (rows,)):
        raise InvalidValueError(f"each of the {rows} rows of indices needs a facet")

    record = GeometryRecord(corners=corners, rows=rows, vertex_count=vertex_count, facet_count=facet_count)
    kept = []
    for tables, length in ((_VERTEX_TABLES, vertex_count), (_FACET_TABLES, 0)):
        for name, widths in tables.items():
            if (array := getattr(geometry, name)) is None:
                continue
            if array.ndim != 2 or array.shape[1] not in widths or len(array) < length:
                raise InvalidValueError(f"the geometry's {name} cannot have the shape {array.shape}")
            double = array.dtype != _FLOAT32
            kept.append(np.ascontiguousarray(array, _FLOAT64 if double else _FLOAT32))
            setattr(record, name, Table(kept[-1].ctypes.data, array.shape[1], double))
    for name in ("indices", "facets", "anchors"):
        if (array := getattr(geometry, name)) is not None:
            kept.append(np.ascontiguousarray(array) if array.dtype == _INT32 else _narrow(array))
            setattr(record, name, kept[-1].ctypes.data)
    return record, kept


def _narrow(array: Integers) -> Integers:
    narrow = np.ascontiguousarray(array, _INT32)
    if array.itemsize > _INT32.itemsize and not np.array_equal(narrow, array):
        raise InvalidValueError("an index of the geometry is out of range")
    return narrow
