"""The primitives of PHIGS PLUS, whose arguments are interleaved. Each function here gives a routine's arguments.

An array that the flags leave out is not read, so a program may pass anything for it.
"""

from collections.abc import Callable
from typing import Annotated, Any, NamedTuple

import numpy as np

from phigs.fortran import constants as c
from phigs.fortran.arguments import Integers, Reals, first
from phigs.fortran.errors import error
from phigs.fortran.layouts import bounds, points, reals, table
from phigs.fortran.passing import given
from phigs.fortran.spline_records import SurfaceAxes, listed, unpacked
from phigs.standard import enumerations as e
from phigs.standard import plus_types as p
from traversal.values.arrays import Array


class Flags(NamedTuple):
    """FFLAG, EFLAG, VFLAG, CTYPE and NCC."""

    facet: c.FacetFlag
    edge: c.EdgeFlag
    vertex: c.VertexFlag
    color_type: e.ColorType
    components: int

    def colors(self, count: int, indexes: Integers, values: Reals) -> p.Colors:
        is_index = self.color_type == "index"
        return p.Colors(
            self.color_type, _integers(count, indexes) if is_index else table(count, self.components, values)
        )

    def carried(self, flag: str, count: int, rows: "Rows") -> tuple[Any, Any, Any]:
        return (
            self.colors(count, rows.indexes, rows.colors) if "color" in flag else None,
            points(count, rows.x, rows.y, rows.z) if "normal" in flag else None,
            table(count, rows.width, rows.data) if "data" in flag else None,
        )

    def facets(self, count: int, rows: "Rows") -> p.FacetData:
        return p.FacetData(*self.carried(self.facet, max(count, 0), rows))

    def vertices(self, count: int, coordinates: Any, rows: "Rows") -> p.VertexData:
        return p.VertexData(points(count, *coordinates), *self.carried(self.vertex, count, rows))

    def edges(self, count: int, edata: Integers) -> Array | None:
        return _integers(max(count, 0), edata) if self.edge else None


class Rows(NamedTuple):
    """COLI, COLR, NXA, NYA, NZA, DLEN and DATA, of the facets or of the vertices."""

    indexes: Integers
    colors: Reals
    x: Reals
    y: Reals
    z: Reals
    width: int
    data: Reals


OneRow = Annotated[Rows, "of one facet, whose index and normal are scalars"]


@given(OneRow)
def _one_row(fcoli: int, fcolr: Reals, fnx: float, fny: float, fnz: float, fdlen: int, fdata: Reals) -> Rows:
    x, y, z = np.array([[fnx], [fny], [fnz]], np.float32)
    return Rows([fcoli], fcolr, x, y, z, fdlen, fdata)


def _integers(count: int, values: Integers) -> Array:
    return np.array(first(count, values), np.int32)


def _polyline_set(
    vflag: c.VertexFlag, ctype: e.ColorType, ncc: int, npl: int, ixa: Integers, xyz: tuple[Reals, Reals, Reals],
    vcoli: Integers, vcolr: Reals,
) -> Any:  # fmt: skip
    *_, count = at = bounds(npl, ixa, 2005)
    colors = Flags("", False, vflag, ctype, ncc).colors(count, vcoli, vcolr) if "color" in vflag else None
    return np.diff(at), p.VertexData(points(count, *xyz), colors)


def _surfaces(coordinates: Any) -> list[Callable[..., Any]]:
    """The five surfaces with data, whose points are two or three `coordinates` arrays."""

    def fill_area_set(
        flags: Flags, facet: OneRow, npl: int, ixa: Integers, edata: Integers, xyz: coordinates, rows: Rows
    ) -> Any:
        *_, count = at = bounds(npl, ixa, 2005, least=1)
        return flags.facets(1, facet), np.diff(at), flags.edges(count, edata), flags.vertices(count, xyz, rows)

    def set_of_sets(
        flags: Flags, nfs: int, facets: Rows, nf: Integers, np_: int, ixa: Integers, edata: Integers,
        xyz: coordinates, rows: Rows, vind: Integers,
    ) -> Any:  # fmt: skip
        sets = bounds(nfs, nf, 2005)
        *_, count = at = bounds(sets[-1], ixa, 2005)
        edges, vertices = flags.edges(count, edata), flags.vertices(np_, xyz, rows)
        return flags.facets(nfs, facets), np.diff(sets), np.diff(at), _integers(count, vind) - 1, edges, vertices

    def triangle_set(
        flags: Flags, ntri: int, facets: Rows, np_: int, edata: Integers, xyz: coordinates, rows: Rows, vind: Integers
    ) -> Any:
        triangles = _integers(3 * ntri, vind).reshape(-1, 3) - 1
        return flags.facets(ntri, facets), triangles, flags.edges(3 * ntri, edata), flags.vertices(np_, xyz, rows)

    def triangle_strip(flags: Flags, np_: int, facets: Rows, edata: Integers, xyz: coordinates, rows: Rows) -> Any:
        return flags.facets(np_ - 2, facets), flags.edges(2 * np_ - 3, edata), flags.vertices(np_, xyz, rows)

    def mesh(flags: Flags, nc: int, nr: int, facets: Rows, edata: Integers, xyz: coordinates, rows: Rows) -> Any:
        if min(nc, nr) < 0:
            raise error(2004)
        quadrilaterals = flags.facets(max(nc - 1, 0) * max(nr - 1, 0), facets)
        return quadrilaterals, (nc, nr), flags.edges(2 * nc * nr, edata), flags.vertices(nc * nr, xyz, rows)

    return [fill_area_set, set_of_sets, triangle_set, triangle_strip, mesh]


_Homogeneous = tuple[Reals, Reals, Reals, Reals]


def _curve(sord: int, nka: int, knots: Reals, parl: Reals, rtype: c.Rationality, ncp: int, xyzw: _Homogeneous) -> Any:
    spline = p.Spline(np.array([sord]), [reals(nka, knots)], rtype, points(ncp, *xyzw[: 3 + rtype]))
    return spline, tuple(parl[:2])


# fmt: off
def _colored_curve(
    sord: int, nka: int, knots: Reals, parl: Reals, rtype: c.Rationality, ncp: int, xyzw: _Homogeneous, cscrec: bytes
) -> Any:
    return *_curve(sord, nka, knots, parl, rtype, ncp, xyzw), unpacked(p.ColorSpline, cscrec) if cscrec else None


class _Surface(NamedTuple):
    axes: SurfaceAxes
    counts: tuple[int, int]
    xyzw: _Homogeneous
    trims: bytes
# fmt: on


def _surface(surface: _Surface) -> Any:
    """Along the arrays of control points, u changes fastest."""
    (nu, nv), width = surface.counts, 3 + surface.axes.rational
    if min(nu, nv) < 0:
        raise error(2004)
    spline = surface.axes.with_control(points(nu * nv, *surface.xyzw[:width]).reshape(nv, nu, width).swapaxes(0, 1))
    return spline, listed(list[list[p.TrimmingCurve]], surface.trims)


def _surface_with_data(surface: _Surface, cssrec: bytes, dssrec: bytes) -> Any:
    return *_surface(surface), unpacked(p.ColorSpline, cssrec) if cssrec else None, listed(list[p.Spline], dssrec)


_SURFACES = ("fill_area_set", "set_of_fill_area_sets", "triangle_set", "triangle_strip", "quadrilateral_mesh")

# Each subroutine's name, its routine, and the function that gives the routine's arguments.
PRIMITIVES: list[tuple[str, str, Callable[..., Any]]] = [
    ("ppls3c", "polyline_set_3_with_color", _polyline_set),
    *zip(
        ("pfas3d", "psfas3", "pts3d", "ptst3d", "pqm3d"),
        [f"{name}_3_with_data" for name in _SURFACES],
        _surfaces(tuple[Reals, Reals, Reals]),
        strict=True,
    ),
    *zip(
        ("pfasd", "psfasd", "ptsd", "ptstd", "pqmd"),
        [f"{name}_with_data" for name in _SURFACES],
        _surfaces(tuple[Reals, Reals]),
        strict=True,
    ),
    ("pbsc3", "non_uniform_b_spline_curve", _curve),
    ("pbsc3c", "non_uniform_b_spline_curve_with_color", _colored_curve),
    ("pbss3", "non_uniform_b_spline_surface", _surface),
    ("pbss3d", "non_uniform_b_spline_surface_with_data", _surface_with_data),
]
