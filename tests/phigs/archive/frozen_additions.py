"""The scene in tests/data/version1-0.2.*: each type, field and setting that release 0.2 adds to format version 1."""

import numpy as np

import phigs
from phigs import elements as el
from traversal.geometry.fonts.outlined import Typeset

SQUARE = np.array([(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (0.0, 1.0)])
GRID = SQUARE[[0, 3, 1, 2]].reshape(2, 2, 2)
UP, VALUES = [(0, 0, 1)], [0.25, np.nan, -1, 8]

PIXELS = np.arange(24 * 16 * 4).reshape(24, 16, 4).astype(np.uint8)
TEXTURE = phigs.Texture(PIXELS, "nearest", ("clamp", "mirror"), 0.5, [(2, 0, 0.5), (0, -1, 1)])
MAPPING = phigs.DataMapping(["navy", "gold"], (-1, 8), [-1, 0, 8], "transparent", "black", "white", 1)
BOX = np.array([(0, 0, 0), (500, 0, 1), (500, 700, 1), (0, 700, 1)], np.int16)
LETTER = Typeset("A font", "東", (-200, 800), [BOX], np.array([(0, 0, 0, 0, 0, 600)], np.int16), ["東"])


def primitives():
    along = {"data": VALUES, "nan_is_missing": True}
    over = {"texture_coordinates": SQUARE, **along}
    lit = {"normals": UP * 4, "colors": [1, 2, 3, 4], "facet_normals": UP, "facet_colors": ["teal"]}
    rim = el.NurbsCurve(2, [0, 0, 1, 2, 3, 3], SQUARE[[0, 1, 2, 0]])
    return [
        el.Polygon(SQUARE, **over),
        el.PolygonSet([SQUARE], facet_normals=UP, facet_colors=[2], facet_data=[1], **over),
        el.Mesh(SQUARE, [(0, 1, 2)], facet_data=[1], **over),
        el.IndexedPolygons(SQUARE, [(0, 1, 2, 3)], facet_data=[1], **over),
        el.IndexedPolygonSets(SQUARE, range(4), [4], [1], edge_flags=[1, 0, 1, 1], facet_data=[1], **lit, **over),
        el.TriangleStrip(SQUARE, facet_data=[1, 2], edge_flags=[1, 0, 1, 1, 0], **over),
        el.QuadrilateralMesh(GRID, facet_data=[1], edge_flags=GRID > 0, **over),
        el.Polyline(SQUARE, **along),
        el.PolylineSet([SQUARE], **along),
        el.Polymarker(SQUARE, sizes=[1, 2, 3, 4], **along),
        el.Text((0, 0), "東", font=LETTER),
        el.AnnotationText((0, 0), "東", on_top=True, font=LETTER),
        el.NurbsCurve(3, [0, 0, 0, 1, 2, 2, 2], SQUARE, [1, 0.5, 2, 1], (0.5, 1.5), ["red"] * 4, VALUES),
        el.NurbsSurface(
            (2, 2), ([0, 0, 1, 1], [0, 0, 2, 2]), GRID, [(1, 2), (3, 4)], [rim], [False], ["red"] * 4, SQUARE, VALUES
        ),
    ]


def attributes():
    return [
        el.SetTextureRepresentation(1, TEXTURE),
        el.SetTextureIndex(1),
        el.SetEmission("orange", 1),
        el.SetDataMappingRepresentation(2, MAPPING),
        el.SetDataMappingIndex(2),
        el.SetDataMapping(MAPPING),
        el.SetColorMappingIndex(3),
        el.SetBackInteriorIndex(4),
        el.SetBackInteriorStyle("hatch"),
        el.SetBackInteriorStyleIndex(-2),
        el.SetReflectanceIndex(5),
        el.SetBackReflectanceIndex(6),
        el.SetSurfaceIndex(7),
        el.SetCurveApproximation("deviation", 0.01),
        el.SetSurfaceApproximation("constant", (7, 0)),
        el.SetIsoparametricLines((3, 1), "between-knots"),
        el.SetEdgeSelection("silhouettes", 1.0),
        el.SetHiddenLineType("dashed"),
        el.SetSectionStyle("hatch", 2),
        el.SetTextWeight(2),
        el.SetOverlay("upper-right"),
    ]


def frozen_scene():
    copies = el.ExecuteInstances("primitives", [np.eye(4), np.diag([2, 3, 4, 1])], [(1, 0, 0), (0, 0.5, 1)])
    store = phigs.Store.from_structures({"top": [copies, *attributes()], "primitives": primitives()})
    workstation = phigs.Workstation(
        store,
        (64, 48),
        camera=phigs.Camera((1, 2, 3), clip_front=False, clip_back=False, shift=(0.25, -0.5), stretch=2, skew=0.125),
        textures={1: TEXTURE},
        data_mappings={2: MAPPING},
        color_mappings={3: phigs.ColorMapping([0, 1], [0, 0.5], [1, 0], (0.25, 0.5, 0.25))},
        line_bundles={1: phigs.LineBundle(attributes=[el.SetLineShading("flat")])},
        interior_bundles={4: phigs.InteriorBundle(attributes=[el.SetShading("normal")])},
        reflectance_bundles={5: phigs.AttributeBundle([el.SetReflectanceModel("diffuse")])},
        surface_bundles={7: phigs.AttributeBundle([el.SetIsoparametricLines((2, 2))])},
        line_scale=1.5,
    )
    workstation.post("top")
    return phigs.Scene(store, workstation)
