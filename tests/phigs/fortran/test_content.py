"""What a program puts in a structure comes back in the standard's layout, and draws as the standard says."""

import math

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from phigs.standard.state import system
from tests.phigs.fortran.caller import SQUARE, K

X, Y, Z = [1, 2, 3, 4], [5, 6, 7, 8], [9, 10, 11, 12]
CELLS = (3, 3, 2, 2, 2, 2, range(9))  # the lower right 2×2 of a 3×3 array
RECORD = [b"a" * 80, b"\xff" * 80]
SHEAR = [[1, 2, 3], [4, 5, 6], [7, 8, 9]]

# The call, and then the element type, integers, reals and strings that it must leave.
CALLS = [
    (("ppl3", 2, X, Y, Z), 2, [2], [1, 2, 5, 6, 9, 10]),
    (("ppl", 3, X, Y), 3, [3], [1, 2, 3, 5, 6, 7]),
    (("ppl", 1, X, Y), 3, [1], [1, 5]),
    (("ppl3", 0, X, Y, Z), 2, [0], []),
    (("ppl", 2, [math.inf, 0], Y), 3, [2], [math.inf, 0, 5, 6]),
    (("ppm3", 1, X, Y, Z), 4, [1], [1, 5, 9]),
    (("ppm", 0, X, Y), 5, [0], []),
    (("ptx3", 1, 2, 3, [4, 5], [6, 7], [8, 9], "ab "), 6, [], [1, 2, 3, 4, 6, 8, 5, 7, 9], [b"ab "]),
    (("ptx3", 1, 2, 3, [1, 2], [0, 0], [0, 0], "ab"), 6, [], [1, 2, 3, 1, 0, 0, 2, 0, 0], [b"ab"]),
    (("ptx", 1, 2, "é"), 7, [], [1, 2], [b"\xc3\xa9"]),
    (("ptx", 1, 2, "\udce9"), 7, [], [1, 2], [b"\xe9"]),
    (("ptxs", 1, 2, 2, "abc"), 7, [], [1, 2], [b"ab"]),
    (("patr3", 1, 2, 3, 4, 5, 6, "a"), 8, [], [1, 2, 3, 4, 5, 6], [b"a"]),
    (("patr", 1, 2, 3, 4, ""), 9, [], [1, 2, 3, 4], [b""]),
    (("pfa3", 3, X, Y, Z), 10, [3], [1, 2, 3, 5, 6, 7, 9, 10, 11]),
    (("pfa", 2, X, Y), 11, [2], [1, 2, 5, 6]),
    (("pfas3", 1, [3], X, Y, Z), 12, [3], [1, 2, 3, 5, 6, 7, 9, 10, 11]),
    (("pfas", 3, [3, 3, 4], X, Y), 13, [3, 3, 4], [*X, *Y]),
    (("pca3", X[:3], Y[:3], Z[:3], *CELLS), 14, [2, 2, 4, 5, 7, 8], [1, 5, 9, 2, 6, 10, 3, 7, 11]),
    (("pca", 1, 2, 3, 4, 3, 3, 1, 3, 3, 1, range(9)), 15, [3, 1, 6, 7, 8], [1, 2, 3, 4]),
    (("pgdp3", 1, X, Y, Z, -4, 2, RECORD), 16, [1, -4], [1, 5, 9], RECORD),
    (("pgdp", 2, X, Y, 7, 0, RECORD), 17, [2, 7], [1, 2, 5, 6]),
    (("psln", 2), 23, [2], []),
    (("psln", -77), 23, [-77], []),
    (("pslwsc", -2.5), 24, [], [-2.5]),
    (("psplci", 300), 25, [300], []),
    (("psmk", -1), 26, [-1], []),
    (("pstxfn", 2), 29, [2], []),
    (("pschup", 0, 0), 35, [], [0, 0]),
    (("pstxal", 3, 5), 37, [3, 5], []),
    (("psatcu", 1, 2), 39, [], [1, 2]),
    (("psans", 9), 42, [9], []),
    (("psis", 4), 43, [4], []),
    (("psedfg", 1), 46, [1], []),
    (("pspa", 0, -1), 50, [], [0, -1]),
    (("psprpv", 1, 2, 3, [4, 5], [6, 7], [8, 9]), 51, [], [1, 2, 3, 4, 6, 8, 5, 7, 9]),
    (("psparf", 1, 2), 52, [], [1, 2]),
    (("pads", 3, [5, -1, 0]), 53, [-1, 0, 5], []),
    (("pres", 0, []), 54, [], []),
    (("psiasf", 17, 0), 55, [17, 0], []),
    (("pshrid", 33), 56, [33], []),
    (("pslmt", SHEAR, 1), 58, [1], [1, 4, 7, 2, 5, 8, 3, 6, 9]),
    (("psgmt3", phigs.translate(1, 2, 3)), 59, [], [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 1, 2, 3, 1]),
    (("psmcv3", 2, 1, [*X, *Y]), 61, [2, 1], [1, 2, 3, 4, 5, 6]),
    (("psmcv3", -5, 0, []), 61, [-5, 0], []),
    (("psmcv", 1, 0, []), 62, [1, 0], []),
    (("psmcv", 1, 2, [*X, 1, 1, 0, 0]), 62, [1, 2], [*X, 1, 1, 0, 0]),
    (("psmcli", 1), 63, [1], []),
    (("prmcv",), 64, [], []),
    (("psvwi", 900), 65, [900], []),
    (("pexst", -3), 66, [-3], []),
    (("plb", 0), 67, [0], []),
    (("pap", 2, RECORD), 68, [], [], RECORD),
    (("pgse", 12, 1, RECORD), 69, [12], [], RECORD[:1]),
    (("pspkid", 8), 70, [8], []),
    (("pslss", 2, [3, 1], 1, [2]), K.PELSS, [2, 1, 1, 3, 2], []),
    (("psism", 4), K.PEISM, [4], []),
    (("psic", K.PHSV, 3, 0, [0.5, 1, 1]), K.PEIC, [K.PRGB, 3], [0, 1, 1]),
    (("psbic", K.PINDIR, 0, 6, []), K.PEBIC, [K.PINDIR, 6], []),
]


@pytest.mark.parametrize("row", CALLS, ids=lambda row: row[0][0])
def test_an_element_gives_back_what_it_was_given(f, row):
    (name, *inputs), *expected = row
    getattr(f, name)(*inputs)
    assert f.current() == (*expected, [])[:4]


def test_every_element_survives_an_archive_in_either_form(f):
    for (name, *inputs), *_ in CALLS:
        getattr(f, name)(*inputs)
    f.pslwsc(math.nan)
    for name in ("all.phigs", "all.json"):
        phigs.save(name, system.store)
        assert phigs.load(name).store == system.store


@settings(suppress_health_check=list(HealthCheck))
@given(
    st.integers(3, 20), st.lists(st.floats(width=32, allow_nan=False, allow_infinity=False), min_size=60, max_size=60)
)
def test_a_small_element_is_what_its_constructor_would_make(f, count, numbers):
    x, y, z = rows = np.float32(numbers).reshape(3, 20)
    matrix, points = np.float64(numbers[:16]).reshape(4, 4), rows.T[:count]
    f.ppl3(count, x, y, z)
    f.pfa(count, x, y)
    f.pslmt3(matrix, K.PCPOST)
    line, area, transform = made = list(system.store[1])[-3:]
    edges = [False] * count
    assert made == [
        el.Polyline(points),
        el.Polygon(points[:, :2], edge_flags=edges),
        el.SetLocalTransform(matrix, "post"),
    ]
    assert not any(array.flags.writeable for array in (line.points, area.points, transform.matrix))


def test_sound_values_make_the_ordinary_elements(f):
    f.psln(K.PLDASH)
    f.pslmt(SHEAR, K.PCPRE)
    f.ppl(2, X, Y)
    line = el.Polyline(np.float32([(1, 5), (2, 6)]))
    assert system.store[1] == [el.SetLineType("dashed"), el.SetLocalTransform(SHEAR, "pre"), line]


@pytest.mark.parametrize(
    "element",
    [
        el.Mesh([], []),
        el.Label("hub"),
        el.Label(2**40),
        el.SetAspectSource("all", "bundled"),
        el.SetDepthCueMode("linear"),
        el.ExecuteStructure("wheel"),
        el.AddNamesToSet([1, "a"]),
    ],
)
def test_what_only_python_can_make_appears_as_a_generalized_element(f, element):
    system.editor.add(element)
    assert f.current() == (K.PEGSE, [0], [], [type(element).__name__.encode().ljust(80)])
    assert f.pqsid(0)[0] == 1


def test_too_little_room_gives_the_sizes_that_are_needed(f):
    f.ptx(1, 2, "a")
    assert f.attempt("pqceco", 9, 1, 9) == (2001, [0, None, 2, None, 1, None, None])


@pytest.mark.parametrize(
    ("degenerate", "meant"),
    [
        ([("pschup", 1, 0), ("pschup", 0, 0), ("ptx", 0.2, 0.2, "R")], [("ptx", 0.2, 0.2, "R")]),
        ([("ptx3", 0.2, 0.2, 0, [0, 0], [1, 2], [0, 0], "R")], [("ptx", 0.2, 0.2, "R")]),
        ([("ptx", 0.2, 0.2, "\udcb0")], [("ptx", 0.2, 0.2, "°")]),
        ([("pfas", 2, [4, 5], [*SQUARE[1], 0], [*SQUARE[2], 0])], [("pfa", *SQUARE)]),
        ([("psmcli", 1), ("psmcv", 1, 2, [0.5, 0, 1, 0, 0, 0, 0, 0]), ("pfa", *SQUARE)], [("pfa", *SQUARE)]),
        ([("ppl", 1, [0.5], [0.5]), ("pfa", *SQUARE)], [("pfa", *SQUARE)]),
    ],
)
def test_a_degenerate_element_draws_as_the_standard_says(f, degenerate, meant):
    pictures = []
    for calls in (degenerate, meant):
        f.pemst(1)
        for name, *inputs in [("pschh", 0.5), *calls]:
            getattr(f, name)(*inputs)
        pictures.append(f.picture())
    assert pictures[0].any()
    assert (pictures[0] == pictures[1]).all()


def test_a_structure_that_executes_itself_keeps_the_element_and_warns(f):
    f.pexst(1)
    assert f.current() == (K.PEEXST, [1], [], [])
    assert f.pels(1, 0, K.PFWD, 1, [K.PEEXST], 0, []) == [K.PSUCC, 1]
    assert len(list(phigs.trace(system.store, 1))) == 1
    assert "no effect" in f.lines[0][1]


def test_only_a_fill_area_set_has_edges_and_both_start_hollow(f):
    f.psedfg(K.PON)
    f.psedci(2)
    f.pfa(*SQUARE)
    assert {tuple(color) for color in f.picture().reshape(-1, 3)} == {(0, 0, 0), (255, 255, 255)}
    assert not f.picture()[16, 16].any()
    f.pfas(1, [4], *SQUARE[1:])
    assert (f.picture() == (255, 0, 0)).all(axis=2).any()


def test_a_cell_array_runs_from_p_in_rows(f):
    f.pca(0, 0, 1, 1, 2, 2, 1, 1, 2, 2, [2, 3, 4, 1])
    assert f.picture()[[24, 24, 8], [8, 24, 8]].tolist() == [[255, 0, 0], [0, 255, 0], [0, 0, 255]]


@settings(suppress_health_check=list(HealthCheck))
@given(
    st.lists(st.integers(-(2**31), 2**31 - 1), max_size=30),
    st.lists(st.floats(width=32, allow_nan=False), max_size=30),
    st.lists(st.binary(max_size=100), max_size=4),
)
def test_a_data_record_unpacks_to_what_was_packed(closed, integers, reals, strings):
    lengths = [len(string) for string in strings]
    given = [len(integers), integers, len(reals), reals, len(strings), lengths]
    ldr, record = closed.pprec(*given, [string.ljust(100) for string in strings], 99)
    assert {len(line) for line in record} == {80}
    assert closed.purec(ldr, record, 30, 30, 4) == [*given, strings]
    assert closed.attempt("pprec", *given, strings, ldr - 1) == (2001, [ldr, None])
    assert closed.error("purec", ldr - 1, record, 30, 30, 4) == 2003


def test_what_was_never_packed_is_no_data_record(closed):
    assert [closed.error("purec", 1, [fill * 80], 9, 9, 9) for fill in (b"\0", b" ", b"\xff")] == [2003] * 3


def test_a_fill_area_set_with_data_takes_the_vertices_data_before_the_facets(f):
    def add(fflag, eflag, vflag):
        facet, vertices = (0, [0, 0, 1], 0, 1, 0, 0, []), ([], [1, 0, 0] * 4, [0] * 4, [0] * 4, [1] * 4, 0, [])
        f.pfas3d(fflag, eflag, vflag, K.PRGB, 3, *facet, 1, [4], [1, 0, 1, 0], *SQUARE[1:], Z, *vertices)
        return system.editor.element

    flat, smooth = add(K.PFCN, K.PEVF, K.PCD), add(K.PFCN, K.PENO, K.PCDCN)
    assert [flat.normals.tolist(), flat.colors.tolist()] == [[[0, 1, 0]], [[0, 0, 1]]]
    assert [smooth.normals.tolist(), smooth.colors.tolist()] == [[[0, 0, 1]] * 4, [[1, 0, 0]] * 4]
    assert (flat.edge_flags.tolist(), smooth.edge_flags) == ([True, False, True, False], None)
