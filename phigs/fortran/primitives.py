"""Output primitives. Each routine is followed by the content that an inquiry gives for its element."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from phigs import elements as el
from phigs.fortran.arguments import (
    DataRecord,
    Integers,
    Pair,
    Reals,
    Triple,
    as_bytes,
    first,
    legible,
    points,
    split,
    subarray,
    sublists,
)
from phigs.fortran.content import Content, describes, in_dimension, insert
from phigs.fortran.errors import error
from phigs.fortran.routine import routine
from phigs.fortran.state import STRUCTURE
from traversal.values.arrays import Array, in_3d

_X_AND_Y = ((1, 0, 0), (0, 1, 0))


def _point_list(element_type: str, vertices: Array, *integers: int) -> Content:
    return Content(in_dimension(element_type, vertices.shape[1]), [len(vertices), *integers], vertices.T)


@routine(STRUCTURE)
def ppl3(n: int, pxa: Reals, pya: Reals, pza: Reals) -> None:
    """Polyline 3."""
    insert(el.Polyline, points(n, pxa, pya, pza))


@routine(STRUCTURE)
def ppl(n: int, pxa: Reals, pya: Reals) -> None:
    """Polyline."""
    insert(el.Polyline, points(n, pxa, pya))


@describes(el.Polyline)
def _polyline(vertices: Array, *_: object) -> Content:
    return _point_list("PEPL", vertices)


@routine(STRUCTURE)
def ppm3(n: int, pxa: Reals, pya: Reals, pza: Reals) -> None:
    """Polymarker 3."""
    insert(el.Polymarker, points(n, pxa, pya, pza))


@routine(STRUCTURE)
def ppm(n: int, pxa: Reals, pya: Reals) -> None:
    """Polymarker."""
    insert(el.Polymarker, points(n, pxa, pya))


@describes(el.Polymarker)
def _polymarker(vertices: Array, *_: object) -> Content:
    return _point_list("PEPM", vertices)


@routine(STRUCTURE)
def ptx3(px: float, py: float, pz: float, tdx: Pair, tdy: Pair, tdz: Pair, chars: str) -> None:
    """Text 3. Directions that span no plane count as x and y."""
    directions = np.array([tdx, tdy, tdz]).T
    usable = directions if np.cross(*directions).any() else _X_AND_Y
    insert(el.Text, (px, py, pz), chars, directions, substitute=lambda: el.Text((px, py, pz), legible(chars), usable))


@routine(STRUCTURE)
def ptx(px: float, py: float, chars: str) -> None:
    """Text."""
    insert(el.Text, (px, py), chars, None, substitute=lambda: el.Text((px, py), legible(chars)))


@describes(el.Text)
def _text(position: tuple[float, ...], text: str, directions: Any) -> Content:
    if len(position) == 2 and directions is None:
        return Content("PETX", (), position, [as_bytes(text)])
    vectors = np.ravel(_X_AND_Y if directions is None else directions)
    return Content("PETX3", (), [*(*position, 0)[:3], *vectors], [as_bytes(text)])


def _annotate(position: tuple[float, ...], offset: tuple[float, ...], chars: str) -> None:
    insert(
        el.AnnotationText,
        *(position, chars, offset),
        substitute=lambda: el.AnnotationText(position, legible(chars), offset),
    )


@routine(STRUCTURE)
def patr3(rpx: float, rpy: float, rpz: float, apx: float, apy: float, apz: float, chars: str) -> None:
    """Annotation text relative 3."""
    _annotate((rpx, rpy, rpz), (apx, apy, apz), chars)


@routine(STRUCTURE)
def patr(rpx: float, rpy: float, apx: float, apy: float, chars: str) -> None:
    """Annotation text relative."""
    _annotate((rpx, rpy), (apx, apy), chars)


@describes(el.AnnotationText)
def _annotation(position: tuple[float, ...], text: str, offset: tuple[float, ...]) -> Content:
    size = max(len(position), len(offset))
    return Content(in_dimension("PEATR", size), (), [(*position, 0)[:size], (*offset, 0)[:size]], [as_bytes(text)])


@routine(STRUCTURE, known_as="ptx3")
def ptx3s(px: float, py: float, pz: float, tdx: Pair, tdy: Pair, tdz: Pair, lstr: int, chars: str) -> None:
    """Text 3, in the form for the Fortran subset, as are the next three."""
    ptx3.function(px, py, pz, tdx, tdy, tdz, first(lstr, chars))


@routine(STRUCTURE, known_as="ptx")
def ptxs(px: float, py: float, lstr: int, chars: str) -> None:
    """Text."""
    ptx.function(px, py, first(lstr, chars))


@routine(STRUCTURE, known_as="patr3")
def patr3s(rpx: float, rpy: float, rpz: float, apx: float, apy: float, apz: float, lstr: int, chars: str) -> None:
    """Annotation text relative 3."""
    _annotate((rpx, rpy, rpz), (apx, apy, apz), first(lstr, chars))


@routine(STRUCTURE, known_as="patr")
def patrs(rpx: float, rpy: float, apx: float, apy: float, lstr: int, chars: str) -> None:
    """Annotation text relative."""
    _annotate((rpx, rpy), (apx, apy), first(lstr, chars))


def _fill(vertices: Array) -> None:
    insert(el.Polygon, vertices, None, None, np.zeros(len(vertices), bool))  # only a fill area set has edges


@routine(STRUCTURE)
def pfa3(n: int, pxa: Reals, pya: Reals, pza: Reals) -> None:
    """Fill area 3."""
    _fill(points(n, pxa, pya, pza))


@routine(STRUCTURE)
def pfa(n: int, pxa: Reals, pya: Reals) -> None:
    """Fill area."""
    _fill(points(n, pxa, pya))


@describes(el.Polygon)
def _fill_area(vertices: Array, *_: object) -> Content:
    return _point_list("PEFA", vertices)


def contours(npl: int, ixa: Integers, *coordinates: Reals) -> list[Array]:
    """The point lists of a fill area set, which end at the points numbered in IXA."""
    if npl < 1:
        raise error(2005)
    return sublists(npl, ixa, lambda count: points(count, *coordinates), 2005)


def fill_set(lists: list[Array], *data: Array | None) -> None:
    """A contour of fewer than three points bounds nothing, so the others are drawn without it."""
    insert(el.PolygonSet, lists, *data, substitute=lambda: el.PolygonSet([part for part in lists if len(part) > 2]))


@routine(STRUCTURE)
def pfas3(npl: int, ixa: Integers, pxa: Reals, pya: Reals, pza: Reals) -> None:
    """Fill area set 3."""
    fill_set(contours(npl, ixa, pxa, pya, pza))


@routine(STRUCTURE)
def pfas(npl: int, ixa: Integers, pxa: Reals, pya: Reals) -> None:
    """Fill area set."""
    fill_set(contours(npl, ixa, pxa, pya))


@describes(el.PolygonSet)
def _fill_area_set(lists: Sequence[Array], *_: object) -> Content:
    vertices = np.concatenate(lists) if len(lists) else np.empty((0, 3))
    return Content(in_dimension("PEFAS", vertices.shape[1]), np.cumsum([len(part) for part in lists]), vertices.T)


@routine(STRUCTURE)
def pca3(
    cpxa: Triple,
    cpya: Triple,
    cpza: Triple,
    dimx: int,
    dimy: int,
    isc: int,
    isr: int,
    dx: int,
    dy: int,
    colia: Integers,
) -> None:
    """Cell array 3."""
    insert(el.CellArray, points(3, cpxa, cpya, cpza), subarray(dimx, dimy, isc, isr, dx, dy, colia, 117))


@routine(STRUCTURE)
def pca(
    px: float,
    py: float,
    qx: float,
    qy: float,
    dimx: int,
    dimy: int,
    isc: int,
    isr: int,
    dx: int,
    dy: int,
    colia: Integers,
) -> None:
    """Cell array."""
    insert(el.CellArray, points(2, (px, qx), (py, qy)), subarray(dimx, dimy, isc, isr, dx, dy, colia, 117))


@describes(el.CellArray)
def _cell_array(corners: Array, colors: Array) -> Content:
    integers = np.concatenate([colors.shape[1::-1], colors.ravel() if colors.ndim == 2 else [np.nan]])
    return Content("PECA", integers, corners) if len(corners) == 2 else Content("PECA3", integers, in_3d(corners))


@routine(STRUCTURE)
def pgdp3(n: int, pxa: Reals, pya: Reals, pza: Reals, primid: int, ldr: int, datrec: DataRecord) -> None:
    """Generalized drawing primitive 3."""
    insert(el.GeneralizedDrawingPrimitive, points(n, pxa, pya, pza), primid, b"".join(first(ldr, datrec)))


@routine(STRUCTURE)
def pgdp(n: int, pxa: Reals, pya: Reals, primid: int, ldr: int, datrec: DataRecord) -> None:
    """Generalized drawing primitive."""
    insert(el.GeneralizedDrawingPrimitive, points(n, pxa, pya), primid, b"".join(first(ldr, datrec)))


@describes(el.GeneralizedDrawingPrimitive)
def _generalized(vertices: Array, identifier: int, data: bytes | str) -> Content:
    return _point_list("PEGDP", vertices, identifier)._replace(strings=split(as_bytes(data)))
