"""The arguments that stand for each data type of PHIGS. The parameters have the standard's names."""

import itertools
from collections.abc import Sequence
from typing import Annotated, Any

import numpy as np

from phigs.fortran.arguments import DataRecord, Integers, Reals, first
from phigs.fortran.errors import error
from phigs.fortran.passing import Incomplete, fitting, given, returned
from phigs.standard import datatypes as t
from phigs.standard.records import lines
from traversal.values.arrays import Array

# The second layouts of some types, which a few routines have instead.
SubsetString = Annotated[str, "with its length, for the Fortran subset"]
SeparateLimits = Annotated[Sequence[float], "as four REALs"]
Ranges = Annotated[Sequence[float], "as an array for x and one for y"]
Pattern = Annotated[Array, "cells, of which an array with no room has none, and is no error of size"]
FittedList = Annotated[Sequence[int], "whole, in an array whose size the program gives"]
WholeList = Annotated[Sequence[int], "whole, in an array that must be large enough"]


@given(t.Point2, t.Vector2, t.Size2)
def _pair(x: float, y: float) -> tuple[float, float]:
    return x, y


@given(t.Point3, t.Vector3)
def _triple(x: float, y: float, z: float) -> tuple[float, float, float]:
    return x, y, z


@returned(t.Point2, t.Vector2)
def _two(point: Any) -> tuple[float, float]:
    return point[0], point[1]


@returned(t.Point3, t.Vector3)
def _three(point: Any) -> tuple[float, float, float]:
    return point[0], point[1], point[2]


@given(t.Limits2)
def _area(limits: Reals) -> t.Limits2:
    return tuple(limits[:4])


@given(t.Limits3)
def _volume(limits: Reals) -> t.Limits3:
    return tuple(limits[:6])


@given(SeparateLimits)
def _separate_limits(xmin: float, xmax: float, ymin: float, ymax: float) -> t.Limits2:
    return xmin, xmax, ymin, ymax


@returned(t.Limits2, t.Limits3, t.Primaries)
def _in_one_array(numbers: Any) -> Reals:
    return np.ravel(numbers)


@returned(Ranges)
def _ranges(limits: t.Limits2) -> tuple[Reals, Reals]:
    return limits[:2], limits[2:]


def points(count: int, *coordinates: Reals) -> Array:
    """(count, 2 or 3) points, from an array for each coordinate."""
    joined = b"".join([first(count, values) for values in coordinates])
    return np.ndarray((count, len(coordinates)), np.float32, joined, order="F")


@given(t.Points2)
def _points_2(n: int, pxa: Reals, pya: Reals) -> Array:
    return points(n, pxa, pya)


@given(t.Points3)
def _points_3(n: int, pxa: Reals, pya: Reals, pza: Reals) -> Array:
    return points(n, pxa, pya, pza)


@given(t.Axes)
def _axes(dx: Reals, dy: Reals, dz: Reals) -> Array:
    return points(2, dx, dy, dz).astype(float)


@given(t.Parallelogram)
def _parallelogram(cpxa: Reals, cpya: Reals, cpza: Reals) -> Array:
    return points(3, cpxa, cpya, cpza)


@given(t.Rectangle)
def _rectangle(px: float, py: float, qx: float, qy: float) -> Array:
    return np.array([(px, py), (qx, qy)], np.float32)


def bounds(count: int, ends: Integers, number: int, least: int = 0) -> list[int]:
    """Where each of some lists that lie end to end begins, and where the last ends. Bad ones are error `number`."""
    found = [0, *ends[: max(count, 0)]]
    if count < least or found != sorted(found):
        raise error(number)
    return found


def cut(joined: Any, at: list[int]) -> list[Any]:
    return [joined[start:end] for start, end in itertools.pairwise(at)]


@given(t.PointLists2)
def _point_lists_2(npl: int, ixa: Integers, pxa: Reals, pya: Reals) -> list[Array]:
    at = bounds(npl, ixa, 2005, least=1)
    return cut(points(at[-1], pxa, pya), at)


@given(t.PointLists3)
def _point_lists_3(npl: int, ixa: Integers, pxa: Reals, pya: Reals, pza: Reals) -> list[Array]:
    at = bounds(npl, ixa, 2005, least=1)
    return cut(points(at[-1], pxa, pya, pza), at)


def reals(count: int, values: Reals) -> Array:
    return np.array(first(count, values), np.float32)


def table(count: int, width: int, values: Reals) -> Array:
    """(count, width) reals, from an array (width, count)."""
    if min(count, width) < 0:
        raise error(2004)
    return reals(count * width, values).reshape(count, width)


@given(t.HalfSpaces2)
def _half_spaces_2(nhalfs: int, halfsp: Reals) -> Array:
    return table(nhalfs, 4, halfsp).reshape(-1, 2, 2)


@given(t.HalfSpaces3)
def _half_spaces_3(nhalfs: int, halfsp: Reals) -> Array:
    return table(nhalfs, 6, halfsp).reshape(-1, 2, 3)


@given(t.Cells)
def subarray(dimx: int, dimy: int, isc: int, isr: int, dx: int, dy: int, colia: Integers) -> Array:
    """The (dy, dx) color indexes of COLIA(DIMX, DIMY) from column ISC and row ISR."""
    if dx < 1 or dy < 1:
        return np.empty((0, 0), np.int32)
    if isc < 1 or isr < 1 or isc + dx - 1 > dimx or isr + dy - 1 > dimy:
        raise error(2004, "the cells do not lie inside the array")
    rows = np.asarray(colia[: dimx * (isr + dy - 1)], np.int32).reshape(-1, dimx)
    return rows[isr - 1 :, isc - 1 : isc - 1 + dx].copy()


@given(Pattern)
def _pattern(dimx: int, dimy: int, isc: int, isr: int, dx: int, dy: int, colia: Integers) -> Array:
    return subarray(dimx, dimy, isc, isr, dx if min(dimx, dimy) > 0 else 0, dy, colia)


@returned(t.Cells)
def in_corner(cells: Array, dimx: int, dimy: int) -> tuple[int, int, Integers]:
    """The size of the cells, and the cells in the corner of COLIA(DIMX, DIMY)."""
    dy, dx = cells.shape
    if dimx < 1 or dimy < 1:
        raise error(2004)
    if dx > dimx or dy > dimy:
        raise Incomplete(2001, dx, dy)
    array = np.ma.MaskedArray(np.zeros((dimx, dy), cells.dtype), mask=True)
    array[:dx] = cells.T
    return dx, dy, array


@given(t.Components)
def _components(nccs: int, cspec: Reals) -> t.Components:
    return tuple(first(nccs, cspec))


@returned(t.Components)
def _fitted_components(color: t.Components, ccsbsz: int) -> tuple[int, Reals]:
    return fitting(ccsbsz, color)


@returned(FittedList)
def _fitted_list(items: list[int], size: int) -> tuple[int, Integers]:
    return fitting(size, items)


@returned(WholeList)
def _whole_list(items: list[int]) -> tuple[int, Integers]:
    return len(items), items


@returned(t.Filter)
def _fitted_filter(names: t.Filter, isbsz: int, esbsz: int) -> tuple[int, Integers, int, Integers]:
    if 0 <= isbsz < len(names.include) or 0 <= esbsz < len(names.exclude):
        raise Incomplete(2001, len(names.include), None, len(names.exclude))
    return *fitting(isbsz, names.include), *fitting(esbsz, names.exclude)


@given(list[t.Filter])
def _filters(fln: int, flisx: Integers, flis: Integers, flesx: Integers, fles: Integers) -> list[t.Filter]:
    """From the ends and members of their inclusion sets, and of their exclusion sets."""
    included, excluded = (cut(names, bounds(fln, ends, 2006)) for ends, names in ((flisx, flis), (flesx, fles)))
    return [t.Filter(list(include), list(exclude)) for include, exclude in zip(included, excluded, strict=True)]


def rows(count: int, width: int, values: Integers) -> tuple[Any, ...]:
    """The columns of an INTEGER array (width, count), as tuples."""
    return tuple(map(tuple, np.reshape(first(width * count, values), (-1, width)).tolist()))


@given(t.Path)
def _path(pthsz: int, path: Integers) -> t.Path:
    return rows(pthsz, 2, path)


@returned(t.Path)
def _fitted_path(path: t.Path, ipthsz: int) -> tuple[int, Integers]:
    return fitting(ipthsz, path)[0], np.reshape(path, -1)


@given(SubsetString)
def _subset_string(lstr: int, chars: str) -> str:
    return t.as_text(first(lstr, t.as_bytes(chars)))


@given(bytes)
def _data(ldr: int, datrec: DataRecord) -> bytes:
    return b"".join(first(ldr, datrec))


@returned(bytes)
def _fitted_data(data: bytes, mldr: int) -> tuple[int, DataRecord]:
    return fitting(mldr, lines(data))
