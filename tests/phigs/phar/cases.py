"""For each type of element: its number, how its values are packed, the values, and the element that it means."""

import numpy as np

from phigs import elements as el
from phigs.standard import plus_types as p
from phigs.standard.content import MAKERS
from phigs.standard.routines import ROUTINES  # noqa: F401


def flat(*parts):
    return [number for part in parts for number in np.ravel(np.array(part, object)).tolist()]


def indexes(*rows):
    return np.array(rows, np.int32)


def single(rows):
    return np.array(rows, np.float32)


P3, P2 = single([(1, 2, 3), (4, 5, -6), (7, 8, 10)]), single([(1, 2), (3, 4), (5, 7)])
P4 = single([(0, 0, 0), (1, 0, 0), (0, 1, 0), (1, 1, 1)])
P6 = single([(0, 0, 0), (1, 0, 0), (2, 0, 0), (0, 1, 0), (1, 1, 1), (2, 1, 0)])
M4, M3 = (
    np.array([(1, 0, 0, 7), (0, 1, 0, 8), (0, 0, 1, 9), (0, 0, 0, 1.0)]),
    np.array([(1, 0, 7), (0, 1, 8), (0, 0, 1.0)]),
)
AXES, UP, RGB = ((1, 0, 0), (0, 0, 1)), (0, 0, 1), (0.25, 0.5, 1.0)
RGBS, UPS = single([(0, 0, 1), (0.5, 0, 1), (1, 0, 0)]), single([UP] * 3)
NO_EDGES, FLAGS = [False] * 3, [True, False, True]
PROPERTIES = (0.25, 0.5, 0.75, RGB, 8)
LOOP = single([(0.25, 0.25), (0.75, 0.25), (0.5, 0.75), (0.25, 0.25)])
TRIM = el.NurbsCurve(2, single([0, 0, 1, 2, 3, 3]), LOOP, limits=(0, 3))
SETS = el.IndexedPolygonSets(P4, [0, 1, 2, 1, 3, 2], [3, 3], [1, 1], facet_colors=indexes(5, 6), edge_flags=FLAGS * 2)

# The same value in each, as (its PEX type, its OpenPHIGS type, the class).
_INDEXES = [
    (5, 25, el.SetMarkerIndex),
    (21, 34, el.SetTextIndex),
    (28, 24, el.SetLineIndex),
    (49, 15, el.SetInteriorIndex),
    (55, 29, el.SetEdgeIndex),
    (3, 26, el.SetMarkerColor),
    (10, 43, el.SetTextColor),
    (24, 21, el.SetLineColor),
    (31, 16, el.SetInteriorColor),
    (53, 30, el.SetEdgeColor),
    (30, 19, el.SetInteriorStyleIndex),
    (37, 20, el.SetBackInteriorStyleIndex),
    (65, 47, el.SetViewIndex),
]
_REALS = [
    (2, 27, el.SetMarkerSize),
    (8, 40, el.SetCharacterExpansion),
    (9, 41, el.SetCharacterSpacing),
    (12, 39, el.SetCharacterHeight),
    (16, 69, el.SetAnnotationHeight),
    (23, 22, el.SetLineWidth),
    (52, 31, el.SetEdgeWidth),
]
_COLORS = [
    (4, 55, el.SetMarkerColor),
    (11, 57, el.SetTextColor),
    (25, 54, el.SetLineColor),
    (32, 52, el.SetInteriorColor),
    (39, 53, el.SetBackInteriorColor),
    (54, 56, el.SetEdgeColor),
]
# Options that both number alike, as (the two types, the number, the element).
_OPTIONS = [
    (1, 28, 4, el.SetMarkerType("circle")),
    (6, 35, -1, el.SetTextFont("sans")),
    (7, 36, 2, el.SetTextPrecision("stroke")),
    (14, 37, 2, el.SetTextPath("up")),
    (18, 71, 1, el.SetAnnotationPath("left")),
    (20, 73, 2, el.SetAnnotationStyle("lead-line")),
    (22, 23, 2, el.SetLineType("dashed")),
    (51, 32, 3, el.SetEdgeType("dotted")),
    (34, 61, 3, el.SetReflectanceModel("diffuse")),
    (41, 62, 4, el.SetBackReflectanceModel("specular")),
    (35, 59, 2, el.SetShading("color")),
    (42, 60, 1, el.SetBackShading("flat")),
    (44, 66, 2, el.SetFaceCulling("front")),
]
# Elements that both lay out alike.
_ALIKE = [
    (13, 42, "2f", [0.5, 2], el.SetCharacterUpVector((0.5, 2))),
    (17, 70, "2f", [0.5, 2], el.SetAnnotationUpVector((0.5, 2))),
    (59, 46, "16f", flat(M4), el.SetGlobalTransform(M4)),
    (68, 50, "i", [9], el.SetPickIdentifier(9)),
    (69, 51, "i", [1], el.SetHiddenSurfaceIdentifier("z-buffer")),
    (75, 48, "i", [-9], el.ExecuteStructure(-9)),
    (76, 49, "i", [-4], el.Label(-4)),
]

_RUN = "H2x hBB2xH"  # one run of characters, one byte each

PEX = [
    *[(kind, "H2x", [3], make(3)) for kind, _, make in _INDEXES],
    *[(kind, "f", [1.5], make(1.5)) for kind, _, make in _REALS],
    *[(kind, "h2x3f", [1, *RGB], make(RGB)) for kind, _, make in _COLORS],
    *[(kind, "h2x", [number], made) for kind, _, number, made in _OPTIONS],
    *[(kind, *rest) for kind, _, *rest in _ALIKE],
    (15, "HH", [1, 3], el.SetTextAlignment("right", "top")),
    (19, "HH", [5, 2], el.SetAnnotationAlignment("center", "bottom")),
    (24, "H2x", [40000], el.SetLineColor(40000)),
    (25, "h2xH2x", [0, 4], el.SetLineColor(4)),
    (25, "h2x3f", [3, 0.5, 1, 1], el.SetLineColor((0.0, 1.0, 1.0))),  # HSV
    (26, "h2xf", [2, 5], el.SetCurveApproximation("constant", 5)),
    (27, "h2x", [2], el.SetLineShading("color")),
    (29, "h2x", [1], el.SetInteriorStyle("hollow")),
    (30, "h2x", [-3], el.SetInteriorStyleIndex(-3)),
    (33, "5fh2x3f", [0.25, 0.5, 0.75, 8, 0, 1, *RGB], el.SetSurfaceProperties(*PROPERTIES)),
    (35, "h2x", [4], el.SetShading("normal")),
    (36, "h2x", [5], el.SetBackInteriorStyle("empty")),
    (40, "5fh2x3f", [0.25, 0.5, 0.75, 8, 0, 1, *RGB], el.SetBackSurfaceProperties(*PROPERTIES)),
    (43, "h2x2f", [3, 0.5, 0.25], el.SetSurfaceApproximation("size", (0.5, 0.25))),
    (45, "B3x", [1], el.SetFaceDistinguishing(True)),
    (46, "2f", [1, 2], el.SetPatternSize((1, 2))),
    (47, "2f", [1, 2], el.SetPatternReferencePoint((1, 2))),
    (48, "9f", flat(UP, AXES), el.SetPatternReferencePoint(UP, AXES)),
    (50, "B3x", [0], el.SetEdgeFlag(False)),
    (56, "IB3x", [1 << 28, 0], el.SetAspectSource("edge_width", "bundled")),
    (56, "IB3x", [1 << 8, 1], el.SetAspectSource("line_type", "individual")),
    (57, "H2x16f", flat(1, M4), el.SetLocalTransform(M4, "post")),
    (58, "H2x9f", flat(2, M3), el.SetLocalTransform(M3, "replace")),
    (60, "9f", flat(M3), el.SetGlobalTransform(M3)),
    (61, "B3x", [0], el.SetModelingClipIndicator(True)),
    (62, "hH6f", flat(2, 1, AXES), el.SetModelingClipVolume([AXES], "intersect")),
    (63, "hH4f", [1, 1, 1, 2, 0, 1], el.SetModelingClipVolume([((1, 2), (0, 1))], "replace")),
    (64, "", [], el.RestoreModelingClipVolume()),
    (66, "HH 3H2x H2x", [3, 1, 1, 2, 3, 5], el.SetLightSourceState([1, 2, 3], [5])),
    (67, "H2x", [2], el.SetDepthCueIndex(2)),
    (70, "H2x", [2], MAKERS["set_color_mapping_index"](2)),
    (71, "h2x", [1], MAKERS["set_rendering_color_model"]("rgb")),
    (72, "hH H2xHH", [3, 8, 1, 3, 4], el.SetIsoparametricLines((3, 4), "between-knots")),
    (72, "hH", [1, 0], MAKERS["set_parametric_surface_characteristics"](p.SurfaceCharacteristics("none"))),
    (
        72,
        "hH 6fH2x2f",
        flat(5, 36, AXES, 2, 0.25, 0.5),
        MAKERS["set_parametric_surface_characteristics"](
            p.SurfaceCharacteristics("world-levels", origin=AXES[0], direction=AXES[1], levels=single([0.25, 0.5]))
        ),
    ),
    (73, "2I", [1, 2], el.AddNamesToSet([1, 2])),
    (74, "I", [5], el.RemoveNamesFromSet([5])),
    (75, "4xq", [-9], el.ExecuteStructure(-9)),  # from a 64-bit build
    (77, "H2x3s", [3, b"x\0z"], el.ApplicationData(b"x\0z")),
    (78, "iH2x3s", [-7, 3, b"xyz"], el.GeneralizedStructureElement(-7, b"xyz")),
    (79, "9f", flat(P3), el.Polymarker(P3)),
    (80, "6f", flat(P2), el.Polymarker(P2)),
    (81, f"9f {_RUN} 5s", [*flat(UP, AXES), 1, 0, 0, 0, 5, b"hello"], el.Text(UP, "hello", AXES)),
    (82, f"2f {_RUN} 1s", [1, 2, 1, 0, 0, 0, 1, b"\0"], el.Text((1, 2), "")),
    (83, f"6f {_RUN} 4s", [*flat(AXES), 1, 0, 0, 0, 4, b"abcd"], el.AnnotationText(AXES[0], "abcd", AXES[1])),
    (84, f"4f {_RUN} 1s", [1, 2, 3, 4, 1, 0, 0, 0, 1, b"a"], el.AnnotationText((1, 2), "a", (3, 4))),
    (85, "9f", flat(P3), el.Polyline(P3)),
    (86, "6f", flat(P2), el.Polyline(P2)),
    (87, "hHI I 3fH2x 3fH2x", flat(0, 1, 1, 2, P3[0], 4, P3[1], 5), el.PolylineSet([P3[:2]], indexes(4, 5))),
    (
        88,
        "HH2fII 4f 8f",
        [2, 0, 0.25, 0.75, 4, 2, 0, 0, 1, 1, 1, 2, 3, 1, 4, 4, 4, 2],
        el.NurbsCurve(
            2, single([0, 0, 1, 1]), np.array([(1, 2, 3), (2, 2, 2)], float), np.array([1.0, 2.0]), (0.25, 0.75)
        ),
    ),
    (89, "HBx9f", flat(3, 1, P3), el.Polygon(P3, edge_flags=NO_EDGES)),
    (90, "HBx6f", flat(3, 1, P2), el.Polygon(P2, edge_flags=NO_EDGES)),
    (92, "HBBI I9f I9f", flat(3, 0, 3, 2, 3, P3, 3, P4[1:]), el.PolygonSet([P3, P4[1:]])),
    (93, "HBBI I6f", flat(3, 0, 3, 1, 3, P2), el.PolygonSet([P2])),
    (
        94,
        "HBBhHH2xI I" + "9fI" * 3,
        flat(3, 0, 3, 1, 0, 7, 1, 3, *[flat(*row) for row in zip(P3, RGBS, UPS, FLAGS, strict=True)]),
        el.PolygonSet([P3], UPS, RGBS, FLAGS),
    ),
    (
        95,
        "hHH2xI H2x3f H2x3f 12f",
        flat(0, 3, 0, 4, 5, UP, 6, UP, P4),
        el.TriangleStrip(P4, facet_colors=indexes(5, 6), facet_normals=UPS[:2]),
    ),
    (
        96,
        "hHHHHH 18f",
        flat(666, 3, 2, 0, 0, 3, P6),
        el.QuadrilateralMesh(P6.reshape(2, 3, 3).swapaxes(0, 1)),
    ),
    (
        97,
        "HhHHHBB4H H2xH2x 12f 6B2x 10H",
        flat(3, 0, 1, 0, 1, 3, 0, 2, 4, 6, 2, 5, 6, P4, FLAGS * 2, [1, 3, 0, 1, 2, 1, 3, 1, 3, 2]),
        SETS,
    ),
    (
        98,
        "HHH2xIIHHI 6f4f 18f I BxHHh3fII 6f8f",
        flat([1, 3, 2, 6, 4, 3, 2, 1], [0, 0, 0, 1, 1, 1], [0, 0, 1, 1], P6, 1)
        + flat([0, 2, 1, 1, 0, 0, 3, 6, 4], TRIM.knots, LOOP),
        el.NurbsSurface(
            (3, 2),
            (single([0, 0, 0, 1, 1, 1]), single([0, 0, 1, 1])),
            P6[[[0, 3], [1, 4], [2, 5]]],
            None,
            [[TRIM]],
            [False],
        ),
    ),
    (99, "9fII3H", flat(P3, 3, 1, 1, 2, 3), el.CellArray(P3, indexes([1, 2, 3]))),
    (100, "4fII6H", flat(P2[:2], 3, 2, 1, 2, 3, 4, 5, 6), el.CellArray(P2[:2], indexes([1, 2, 3], [4, 5, 6]))),
    (101, "h2x9fII9f", flat(1, P3, 1, 3, RGBS), el.CellArray(P3, RGBS[:, None])),
    (102, "iII9f3s", [*flat(-5, 3, 3, P3), b"xyz"], el.GeneralizedDrawingPrimitive(P3, -5, b"xyz")),
    (103, "iII6f", flat(-6, 3, 0, P2), el.GeneralizedDrawingPrimitive(P2, -6)),
]


def openphigs(room):
    """With colors that have room for so many components."""
    rgb, index = f"3f{4 * room - 12}x", f"i{4 * room - 4}x"
    return [
        *[(kind, "i", [3], make(3)) for _, kind, make in _INDEXES],
        *[(kind, "f", [1.5], make(1.5)) for _, kind, make in _REALS],
        *[(kind, f"i{rgb}", [1, *RGB], make(RGB)) for _, kind, make in _COLORS],
        *[(kind, "i", [number], made) for _, kind, number, made in _OPTIONS],
        *[(kind, *rest) for _, kind, *rest in _ALIKE],
        (2, "3i", [2, 1, 2], el.AddNamesToSet([1, 2])),
        (3, "2i", [1, 5], el.RemoveNamesFromSet([5])),
        (4, "i6f", flat(3, P2), el.Polygon(P2, edge_flags=NO_EDGES)),
        (5, "i9f", flat(3, P3), el.Polygon(P3, edge_flags=NO_EDGES)),
        (6, "i i6f", flat(1, 3, P2), el.PolygonSet([P2])),
        (7, "i i9f i9f", flat(2, 3, P3, 3, P4[1:]), el.PolygonSet([P3, P4[1:]])),
        (
            8,
            "4i i 4i i" + f"3f{rgb}3f" * 3,
            flat(0, 1, 3, 1, 1, 3, FLAGS, 3, np.hstack([P3, RGBS, UPS])),
            el.PolygonSet([P3], UPS, RGBS, FLAGS),
        ),
        (8, "4i i 2i i9f", flat(0, 1, 0, 666, 1, 1, 1, 3, P3), el.PolygonSet([P3], edge_flags=[True, False, False])),
        (
            9,
            f"5i {index}{index} 10i 10i i12f",
            flat([1, 1, 0, 0, 2], 5, 6, [1, 3, *FLAGS] * 2, [1, 3, 0, 1, 2, 1, 3, 1, 3, 2], 4, P4),
            SETS,
        ),
        (10, "i6f", flat(3, P2), el.Polyline(P2)),
        (11, "i9f", flat(3, P3), el.Polyline(P3)),
        (12, "i6f", flat(3, P2), el.Polymarker(P2)),
        (13, "i9f", flat(3, P3), el.Polymarker(P3)),
        (14, "2f6s", [1, 2, "café\0".encode()], el.Text((1, 2), "café")),
        (17, "i", [0], el.SetInteriorStyle("empty")),
        (18, "i", [3], el.SetBackInteriorStyle("hatch")),
        (28, "i", [7], el.SetMarkerType("square")),
        (33, "i", [1], el.SetEdgeFlag(True)),
        (38, "2i", [3, 1], el.SetTextAlignment("right", "top")),
        (44, "2i", [16, 0], el.SetAspectSource("edge_width", "bundled")),
        (44, "2i", [26, 1], el.SetAspectSource("back_surface_properties", "individual")),
        (45, "i16f", flat(1, M4), el.SetLocalTransform(M4, "post")),
        (51, "i", [2], el.SetHiddenSurfaceIdentifier("none")),
        (52, "i4f", [2, *RGB, 0.5], el.SetInteriorColor((*RGB, 0.5))),
        (54, f"i{index}", [0, 4], el.SetLineColor(4)),
        (58, "5i", [2, 0, 1, 1, 5], el.SetLightSourceState([0, 1], [5])),
        (63, f"3fi{rgb}f", [0.25, 0.5, 0.75, 1, *RGB, 8], el.SetSurfaceProperties(*PROPERTIES)),
        (64, "3fi4ff", [0.25, 0.5, 0.75, 2, *RGB, 0.5, 8], el.SetBackSurfaceProperties(*PROPERTIES)),
        (65, "i", [1], el.SetFaceDistinguishing(True)),
        (67, "6f5s", [*flat(AXES), b"abcd\0"], el.AnnotationText(AXES[0], "abcd", AXES[1])),
        (68, "4f2s", [1, 2, 3, 4, b"a\0"], el.AnnotationText((1, 2), "a", (3, 4))),
        (72, "2i", [2, 5], el.SetAnnotationAlignment("center", "bottom")),
        (74, "2i6f", flat(2, 1, AXES), el.SetModelingClipVolume([AXES], "intersect")),
        (75, "i", [1], el.SetModelingClipIndicator(True)),
        (76, f"4i {index} i i6f", flat(1, 0, 0, 0, 3, 1, 3, P2), el.PolygonSet([P2], colors=indexes(3))),
        (77, "2i4s", [0, 4, b"noop"], el.GeneralizedStructureElement(0, b"noop")),
        (79, "9f6s", [*flat(UP, AXES), b"hello\0"], el.Text(UP, "hello", AXES)),
        (80, "i", [2], el.SetReflectanceModel("ambient")),
        (81, "i", [3], el.SetBackInteriorColor(3)),
    ]


DIALECTS = {
    "PEX": ("pex", PEX),
    "OpenPHIGS": ("openphigs", openphigs(4)),
    "early OpenPHIGS": ("openphigs", openphigs(3)),
}


def written(machine, dialect):
    """The bytes of each of a dialect's cases."""
    method, cases = DIALECTS[dialect]
    return [getattr(machine, method)(kind, codes, *values) for kind, codes, values, _ in cases]
