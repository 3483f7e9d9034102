"""PHIGS PLUS: each call makes the element that Python would, reads back as itself, and draws as the standard says."""

import math

import numpy as np
import pytest

import phigs
from phigs import elements as el
from phigs.standard.content import MAKERS, content
from phigs.standard.enumerations import ELEMENT_TYPES
from phigs.standard.records import restored
from phigs.standard.routines import ROUTINES
from phigs.standard.state import system
from tests.phigs.fortran.caller import SQUARE, K, pixels

X, Y, Z = [0, 1, 0, 1], [0, 0, 1, 1], [0.5] * 4
POINTS = np.float32([X, Y, Z]).T
RGB = np.float32([(1, 0, 0), (0, 1, 0), (0, 0, 1), (1, 1, 0)])
UP = np.float32([(0, 0, 1)] * 4)
NO_ROWS, NO_FACET = ([], [], [], [], [], 0, []), (0, [], 0, 0, 0, 0, [])
ROWS = ([2, 3, 4, 5], RGB.ravel(), *UP.T, 1, [5, 6, 7, 8])
PLAIN = (K.PFNO, K.PENO, K.PCD, K.PINDIR, 0)
LINE, NONE = [0, 0, 1, 1], (0, [])
LINEAR = (2, 2, 4, 4, LINE, LINE)
PATCH = (*LINEAR, K.PNRAT, 2, 2, X, Y, Z, [])

# The call, the element that it makes, and that element's type.
CALLS = [
    (
        ("ppls3c", K.PCDC, K.PRGB, 3, 2, [2, 4], X, Y, Z, [], RGB.ravel()),
        el.PolylineSet([POINTS[:2], POINTS[2:]], RGB),
        K.PEPLS3,
    ),
    (
        ("pfasd", K.PFC, K.PENO, K.PCDC, K.PINDIR, 0, 6, [], 0, 0, 0, 0, [], 1, [4], [], X, Y, *ROWS),
        el.PolygonSet([POINTS[:, :2]], colors=np.int32(ROWS[0]), facet_colors=np.int32([6])),
        K.PEFSD,
    ),
    (
        ("ptst3d", K.PFN, K.PEVF, K.PCDCD, K.PRGB, 3, 4, *ROWS, [1, 0, 0, 1, 1], X, Y, Z, *ROWS),
        el.TriangleStrip(POINTS, None, RGB, UP[:2], data=np.float32([ROWS[-1]]).T, edge_flags=[1, 0, 0, 1, 1]),
        K.PETST3,
    ),
    (
        ("pqm3d", K.PFC, K.PEVF, K.PCDN, K.PRGB, 3, 2, 2, *ROWS, [1, 0] * 4, X, Y, Z, *ROWS),
        el.QuadrilateralMesh(POINTS.reshape(2, 2, 3), UP, facet_colors=RGB[:1], edge_flags=[[(1, 0)] * 2] * 2),
        K.PEQM3D,
    ),
    (
        ("ptsd", *PLAIN, 2, *NO_ROWS, 4, [], X, Y, *NO_ROWS, [1, 2, 3, 2, 4, 3]),
        el.IndexedPolygons(POINTS[:, :2], [(0, 1, 2), (1, 3, 2)]),
        K.PETSD,
    ),
    (
        ("psfas3", *PLAIN, 1, *NO_ROWS, [2], 4, [3, 6], [], X, Y, Z, *NO_ROWS, [1, 2, 3, 2, 4, 3]),
        el.IndexedPolygonSets(POINTS, [0, 1, 2, 1, 3, 2], [3, 3], [2]),
        K.PESFS3,
    ),
    (
        ("pcap3", X, Y, Z, 2, 2, 2, 1, 1, 2, K.PRGB, 3, [], RGB.ravel()),
        el.CellArray(POINTS[:3], RGB[[1, 3], None]),
        K.PECAP3,
    ),
    (
        ("pbsc3", 2, 4, LINE, [0, 0.5], K.PRAT, 2, [2, 4], [0, 8], [0, 0], [2, 4]),
        el.NurbsCurve(2, np.float32(LINE), [(1, 0, 0), (1, 2, 0)], [2, 4], (0, 0.5)),
        K.PEBSC3,
    ),
    (
        ("pbss3", *PATCH, *NONE),
        el.NurbsSurface((2, 2), np.float32([LINE, LINE]), POINTS.reshape(2, 2, 3).swapaxes(0, 1)),
        K.PEBSS3,
    ),
    (("psbis", K.PHATCH), el.SetBackInteriorStyle("hatch"), K.PEBIS),
    (("psbici", 3), el.SetBackInteriorColor(3), K.PEBIC),
    (("psiasf", K.PBRFM, K.PBUNDL), el.SetAspectSource("back_reflectance_model", "bundled"), K.PEIASF),
    (("psdmi", 2), el.SetDataMappingIndex(2), K.PEDMI),
]


@pytest.mark.parametrize(("call", "element", "element_type"), CALLS, ids=[row[0][0] for row in CALLS])
def test_a_call_makes_its_element_which_gives_back_the_call(f, call, element, element_type):
    getattr(f, call[0])(*call[1:])
    assert system.editor.element == element
    assert f.current()[0] == element_type
    found = content(element)
    assert MAKERS[found.type](*found.arguments) == element
    again = found._replace(arguments=restored(ROUTINES[found.type].parameters, found.record()))
    assert again.record() == found.record()


def test_every_element_type_has_a_routine_and_a_name():
    assert list(ELEMENT_TYPES.options.values())[2:] == [
        name for name in ELEMENT_TYPES.options.values() if name in ROUTINES
    ]
    assert max(ELEMENT_TYPES.options) == K.PECMI


def test_the_layout_of_a_primitive_with_data(f):
    f.ptst3d(K.PFNO, K.PENO, K.PCDC, K.PINDIR, 0, 3, *NO_ROWS, [], X, Y, Z, *ROWS)
    no_facet_data, no_edges, points, colors = [0, 0, 0], [0], [2, 3, 3], [1, K.PINDIR, 1, 3, 2, 3, 4]
    assert f.current()[1:3] == ([*no_facet_data, *no_edges, *points, *colors, 0, 0], POINTS[:3].ravel().tolist())


@pytest.mark.parametrize(
    ("number", "call"),
    [
        (500, ("pbsc3", 0, 4, LINE, [0, 1], K.PNRAT, 2, X, Y, Z, [])),
        (501, ("pbsc3", 3, 4, LINE, [0, 1], K.PNRAT, 2, X, Y, Z, [])),
        (502, ("pbsc3", 2, 3, LINE, [0, 1], K.PNRAT, 2, X, Y, Z, [])),
        (503, ("pbss3", 2, 2, 4, 4, LINE, LINE[::-1], *PATCH[6:], *NONE)),
        (504, ("ptsd", *PLAIN, 1, *NO_ROWS, 4, [], X, Y, *NO_ROWS, [0, 1, 2])),
        (505, ("pcfasn", 1, [3], Z, Z, X)),
        (506, ("pbsc3", 2, 4, LINE, [0, 2], K.PNRAT, 2, X, Y, Z, [])),
        (2003, ("pbss3", *PATCH, 1, [b" " * 80])),
        (2004, ("pqmd", *PLAIN, -1, -1, *NO_ROWS, [], X, Y, *NO_ROWS)),
        (100, ("psdmi", 0)),
        (121, ("pscmi", -1)),
        (122, ("psplp", 1, 1, 1, 1, K.PINDIR, 1, 0, [], 9, 1, *NONE)),
        (123, ("psip", 1, 1, 1, 1, K.PINDIR, 1, 0, [], 9)),
        (107, ("psedp", 1, 1, 1, 9, 1, K.PINDIR, 1, 0, [])),
        (110, ("pspmp", 1, 1, 1, 1, 9, 1, 0, [])),
        (126, ("pscmr", 1, 1, 9, *NONE)),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else None,
)
def test_a_bad_call_has_its_number(f, number, call):
    assert f.error(*call) == number
    assert system.store[1] == []


@pytest.fixture
def solid(f):
    f.psis(K.PSOLID)
    return f


def test_what_the_core_refuses_is_kept_and_the_rest_of_it_is_drawn(solid):
    f, (_, x, y) = solid, SQUARE
    zero_normals = ([2, 3], [], [0] * 4, [0] * 4, [0] * 4, 0, [])
    flags = K.PFC, K.PENO, K.PCDN, K.PINDIR, 0
    f.psfasd(*flags, 2, *zero_normals, [1, 2], 4, [2, 6], [], x, y, *zero_normals, [1, 2, 1, 2, 3, 4])
    assert f.current()[0] == K.PESFSD
    assert f.picture()[16, 16].tolist() == [0, 255, 0]


def test_a_facet_of_a_set_can_have_a_hole_and_no_edge_leads_to_it(solid):
    f, x, y = solid, [0.1, 0.9, 0.9, 0.1, 0.4, 0.6, 0.6, 0.4], [0.1, 0.1, 0.9, 0.9, 0.4, 0.4, 0.6, 0.6]
    f.psedfg(K.PON)
    f.psedci(2)
    f.psfasd(*PLAIN, 1, *NO_ROWS, [2], 8, [4, 8], [], x, y, *NO_ROWS, range(1, 9))
    as_set = f.picture()
    f.pdel()
    f.pfas(2, [4, 8], x, y)
    assert (as_set == f.picture()).all()
    assert as_set[[16, 8], [16, 8]].tolist() == [[0, 0, 0], [255, 255, 255]]


def trimming(f, *loops):
    """A record of polygons, each side a curve of its own."""
    record = NONE
    for number, loop in enumerate(loops):
        for side, ends in enumerate(zip(loop, [*loop[1:], loop[0]], strict=True)):
            curve = 2, 4, LINE, [0, 1], K.PNRAT, 2, *np.transpose(ends), []
            record = f.pptc(not number + side, not side, 1, *NONE, K.PON, *curve, 99, *record)
    return record


def test_trimming_curves_are_packed_one_by_one_and_cut_the_surface(solid):
    f = solid
    record = trimming(f, [(0, 0), (1, 0), (0, 1)], [(0.125, 0.125), (0.5, 0.125), (0.125, 0.5)])
    loops, curves, *_, u, v, w = f.putc(*record, 2, 3, 9, 9, 9)
    assert (loops, curves, u, v, w) == (2, 3, [0.125, 0.125], [0.5, 0.125], None)
    f.pbss3(*PATCH, *record)
    assert f.picture()[[30, 24, 4], [20, 7, 28], 0].tolist() == [255, 0, 0]


def test_a_color_spline_may_have_knots_of_its_own(f):
    ramp = f.ppcsc(2, 4, [0, 0, 2, 2], K.PNRAT, K.PRGB, 3, 2, [1, 0, 0, 0, 0, 1], 9)
    assert f.pucsc(*ramp, 9, 9) == [2, 4, [0, 0, 2, 2], K.PNRAT, K.PRGB, 3, 2, [1, 0, 0, 0, 0, 1]]
    f.pbsc3c(3, 6, [0, 0, 0, 2, 2, 2], [0, 2], K.PNRAT, 3, [0, 0.5, 1], [0.515] * 3, Z, [], *ramp)
    assert f.current()[0] == K.PEBC3C
    blue = (np.arange(32) + 0.5) / 32 * 255
    assert np.abs(f.picture()[15] - np.transpose([255 - blue, 0 * blue, blue])).max() <= 1


def test_a_surface_takes_color_and_data_splines(solid):
    f, axes = solid, (*LINEAR, K.PNRAT)
    colors = f.ppcss(*axes, K.PRGB, 3, 2, 2, RGB.ravel(), 9)
    assert f.pucss(*colors, 9, 9, 99) == [*axes, K.PRGB, 3, 2, 2, RGB.ravel().tolist()]
    data = f.ppdss(0, 1, *axes, 2, 2, 1, Y, 9, *f.ppdss(1, 1, *axes, 2, 2, 1, X, 9, -7, []))
    assert f.pudss(*data, 2, 9, 9, 9) == [2, *axes, 2, 2, 1, Y]
    f.pbss3d(*PATCH, *NONE, *colors, *data)
    assert (f.picture()[[31, 31, 0, 0], [0, 31, 0, 31]] / 255).round().tolist() == RGB.tolist()
    f.psep(0)
    f.psdmm(K.PSUDM, *f.record([0, 2, K.PINDIR, 0, 2, 2, 4], [0, 1]))
    assert f.picture()[[31, 0], 16].tolist() == [[255, 0, 0], [0, 0, 255]]
    phigs.save("a.phigs", system.store)
    assert phigs.load("a.phigs").store == system.store


def test_criteria_and_characteristics_come_in_data_records(f):
    f.pscac(2, *f.record([5], []))
    f.pssac(6, *f.record([], [0.25]))
    f.psprsc(3, *f.record([K.PNUCP, 1, 2], []))
    f.psprsc(1, *NONE)
    *made, none = system.store[1]
    assert made == [
        el.SetCurveApproximation("constant", 5),
        el.SetSurfaceApproximation("deviation", 0.25),
        el.SetIsoparametricLines((1, 2), "between-knots"),
    ]
    assert (f.current()[0], none.substitute) == (K.PEPRSC, el.SetIsoparametricLines((0, 0)))


def test_an_extended_bundle_has_a_direct_color_and_further_aspects(f):
    count = f.record([3], [])
    f.psplp(1, 7, K.PLDOT, 2, K.PHSV, 0, 3, [0.5, 1, 1], 2, 2, *count)
    assert f.pqplp(1, 7, 3, K.PSET, 9) == [K.PLDOT, 2, K.PRGB, 0, 3, [0, 1, 1], 2, 2, *count]
    assert system.workstation(1).workstation.line_bundles[7].attributes[1] == el.SetCurveApproximation("constant", 3)
    assert f.error("pqplr", 1, 7, K.PSET) == 134
    assert f.pqpip(1, 2, 3) == [K.PSOLID, 1, K.PINDIR, 1, 0, [], K.PNOIS]


def test_a_reflectance_bundle_lights_a_surface_once_its_aspects_are_bundled(solid):
    f = solid
    properties = f.record([K.PINDIR, 0, 1], [0.4, 0, 0, 8])
    f.pslsr(1, 1, K.PAMB, *f.record([K.PINDIR, 1], []))
    f.psrfr(1, 2, K.PARM, K.PSRPT, *properties)
    assert f.pqrfr(1, 2, K.PSET, 9) == [K.PARM, K.PSRPT, *properties]
    f.pslss(1, [1], 0, [])
    f.psrfi(2)
    f.pfa(*SQUARE)
    assert f.picture()[16, 16, 0] == 255
    f.psep(1)
    f.psiasf(K.PRFP, K.PBUNDL)
    assert f.picture()[16, 16, 0] == 102


def test_a_pattern_can_have_direct_colors(f):
    f.pspap(1, 2, 2, 2, 1, 2, 2, 1, K.PRGB, 3, [], RGB.ravel())
    *size, _, cells = f.pqpap(1, 2, K.PSET, 2, 9)
    assert (size, np.ravel(cells, "F").tolist()) == ([2, 1, K.PRGB, 3], RGB[2:].ravel().tolist())
    assert f.error("pqpar", 1, 2, K.PSET, 9, 9) == 134


@pytest.mark.parametrize("individual", [False, True])
@pytest.mark.parametrize(
    ("method", "ranges", "widths"), [(K.PSUDM, [2, 8], [13, 6, 13]), (K.PSNUDM, [2.5, 5], [8, 8, 16])]
)
def test_data_are_mapped_to_bands_of_color(solid, individual, method, ranges, widths):
    f = solid
    mapping = method, *f.record([1, 4, 2, K.PINDIR, 0, 3, 2, 3, 4], ranges)
    if individual:
        f.psdmm(*mapping)
    else:
        f.psdmr(1, 3, *mapping)
        assert [f.pqdmr(1, 3, K.PSET, 9), f.pqedmi(1, 2)] == [[*mapping], [2, 3]]
        f.psdmi(3)
    f.pqmd(K.PFNO, K.PENO, K.PCDD, 0, 0, 2, 2, *NO_ROWS, [], X, Y, *NO_ROWS[:5], 2, [9, 0, 9, 10] * 2)
    assert f.picture()[16].tolist() == np.repeat(255 * np.eye(3), widths, axis=0).tolist()


@pytest.mark.parametrize(
    ("method", "integers", "reals", "shown"),
    [
        (K.PSEUDO, [K.PHSV, 3, 2], [1, 0, 0, 0.5, 1, 1, 0, 1, 1], [[0, 255, 255], [255, 0, 0]]),
        (K.PSEUDN, [K.PRGB, 3, 2, 1, 1], [1, 0, 0, 1], [[255, 0, 255], [0, 0, 255]]),
    ],
)
def test_a_color_mapping_recolors_each_pixel(solid, method, integers, reals, shown):
    f, mapping = solid, [method, *solid.record(integers, reals)]
    f.pscmr(1, 2, *mapping)
    assert f.pqcmr(1, 2, K.PSET, 9) == mapping
    f.pscmi(2)
    f.pqmd(K.PFNO, K.PENO, K.PCDC, K.PINDIR, 0, 2, 2, *NO_ROWS, [], X, Y, [0, 2, 0, 2], *NO_ROWS[1:])
    assert f.picture()[16].tolist() == np.repeat(shown, 16, axis=0).tolist()


def test_a_geometric_normal_passes_over_points_that_are_in_line(f):
    assert f.pcfasn(1, [5], [0, 0, 1, 2, 2], [0] * 5, [0, 0, 1, 2, 3]) == [0, -1, 0]
    assert f.pcfasn(1, [3], [1, 0, 0], [0, 1, 0], [0, 0, 1]) == pytest.approx([math.sqrt(1 / 3)] * 3)


def test_the_extensions_of_openphigs(solid, monkeypatch):
    f = solid
    monkeypatch.setattr(system, "scale_factors", {})
    f.pxshcsf(2, 1.5)
    f.popwk(2, 20, 5)
    f.psfname(2, "copy.tga  ")
    f.pxscm(2)
    f.psici(16 + 25 * 4 + 5 * 2)
    f.pfa(*SQUARE)
    f.ppost(2, 1, 0)
    f.pclwk(2)
    assert (f.pxqhcsf(2), pixels("copy.tga").shape, pixels("copy.tga")[24, 24].tolist()) == (
        1.5,
        (48, 48, 3),
        [255, 128, 0],
    )
