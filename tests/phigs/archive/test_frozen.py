"""Files of format version 1 must open for ever, and mean the same.

The files in tests/data stay as they are. What later releases add goes in further files.
"""

import json
from pathlib import Path

import numpy as np
import pytest

import phigs
from phigs import elements as el
from phigs.archive.json_values import to_json
from phigs.archive.sharing import SHARED_TYPES
from phigs.archive.values import TYPES, defaults, given_fields, identical
from tests.phigs.archive import frozen_additions as additions
from tests.phigs.archive.tools import unpacked
from traversal.settings import Settings
from traversal.values.value import REQUIRED, Value

DATA = Path(__file__).parents[2] / "data"

TRIANGLE = [(0.1, 0.1, 0.5), (0.9, 0.1, 0.5), (0.5, 0.9, 0.5)]
SQUARE = [(0.0, 0.0), (1.0, 0.0), (1.0, 1.0), (-0.0, 1.0)]
SHEAR = [(1, 0.25, 0, 0.5), (0, 1, 0, 0), (0, 0, 2, 0), (0, 0, 0, 1)]
UP = [(0, 0, 1)]

CAMERA = phigs.Camera((1, 2, 3), (0.5, 0.5, 0.5), (0, 0, 1), 0.75, "parallel", 0.5, 9, (0, 0.5, 0.25, 1))
VIEW = phigs.View(SHEAR, np.diag([0.5, 0.5, 0.5, 1]), (0.1, 0.9, 0.2, 0.8, 0.3, 0.7), False, True, False, 12)
DEPTH_CUE = phigs.DepthCue(0.9, 0.1, 0.8, 0.2, "navy", False)
LIGHTS = [
    phigs.AmbientLight(0.25),
    phigs.DirectionalLight((1, 0.5, 2), (0, 0, -1)),
    phigs.Headlight("white", (0, -1, -1)),
    phigs.PositionalLight(3, (1, 2, 3), (1, 0.5)),
    phigs.SpotLight("#ff8000", (0, 0, 4), (0, 0, -1), 8, 0.5, (0.5, 0.25)),
]


def primitives():
    steps = np.arange(400 * 3, dtype=np.float32).reshape(400, 3) / np.float32(7)  # large enough to be a blob
    return [
        el.Polygon(TRIANGLE),
        el.Polygon(SQUARE, UP, ["red", "lime", "blue", "white"], [1, 0, 1, 1]),
        el.PolygonSet([SQUARE, [(0.2, 0.2), (0.4, 0.2), (0.3, 0.4)]], UP, [2], [True] * 6 + [False]),
        el.Mesh(steps, np.arange(399, dtype=np.uint16).reshape(133, 3), colors=np.full((400, 4), 200, np.uint8)),
        el.Mesh(TRIANGLE, [(0, 1, 2)], UP * 3, [1, 2, 3], UP, [(0.5, 0.25, 1)]),
        el.Mesh([], []),
        el.IndexedPolygons(
            SQUARE, [(0, 1, 2, 3), (0, 1, 2)], UP * 4, [1] * 4, UP * 2, [4, 5], [(1, 0, 1, 0), (0, 1, 1)]
        ),
        el.TriangleStrip(SQUARE, UP * 4, ["gray"] * 4, UP * 2, [1, 2]),
        el.QuadrilateralMesh(np.reshape(SQUARE, (2, 2, 2)), UP * 4, [1, 2, 3, 4], UP, ["teal"]),
        el.CellArray(TRIANGLE, [(1, 2), (3, 4)]),
        el.Polyline(TRIANGLE, [1, 2, 3], UP * 3),
        el.PolylineSet([TRIANGLE, TRIANGLE], ["red", "blue"], UP * 6),
        el.Polymarker(np.array(TRIANGLE, np.float32), [3, 2, 1], UP * 3),
        el.Text((0.1, 0.2, 0.3), 'Größe "1"\n', [(0, 1, 0), (0, 0, 1)]),
        el.AnnotationText((0.5, 0.5), "東京 🙂", (0.1, 0.1)),
    ]


def attributes():
    return [
        el.SetLineColor("red"),
        el.SetLineType("dashed"),
        el.SetLineWidth(2.5),
        el.SetLineShading("flat"),
        el.SetLineIndex(2),
        el.SetMarkerColor(3),
        el.SetMarkerType(99),
        el.SetMarkerSize(1.5),
        el.SetMarkerIndex(3),
        el.SetInteriorColor((0, 0.5, 1)),
        el.SetInteriorStyle("hatch"),
        el.SetInteriorStyleIndex(-3),
        el.SetInteriorIndex(4),
        el.SetPatternSize((0.25, 0.5)),
        el.SetPatternReferencePoint((0.1, 0.2, 0.3), [(0, 1, 0), (1, 0, 0)]),
        el.SetEdgeFlag(True),
        el.SetEdgeColor("#123456"),
        el.SetEdgeType("dotted"),
        el.SetEdgeWidth(3),
        el.SetEdgeIndex(5),
        el.SetAspectSource("line_width", "bundled"),
        el.SetTextColor(2),
        el.SetTextFont("serif"),
        el.SetTextPrecision("character"),
        el.SetCharacterExpansion(1.25),
        el.SetCharacterSpacing(-0.0),
        el.SetCharacterHeight(0.05),
        el.SetCharacterUpVector((1, 1)),
        el.SetTextPath("down"),
        el.SetTextAlignment("center", "cap"),
        el.SetTextIndex(6),
        el.SetAnnotationHeight(0.03),
        el.SetAnnotationUpVector((-1, 2)),
        el.SetAnnotationPath("left"),
        el.SetAnnotationAlignment(vertical="top"),
        el.SetAnnotationStyle("lead-line"),
        el.AddNamesToSet([1, "1", "bolt"]),
        el.RemoveNamesFromSet([1]),
        el.SetPickIdentifier("seat"),
    ]


def lighting():
    return [
        *(el.SetLightSourceRepresentation(index, light) for index, light in enumerate(LIGHTS)),
        el.SetLightSourceState([1, 2], [3]),
        el.SetSurfaceProperties(0.1, 0.2, 0.3, "gold", 5, 0.4),
        el.SetBackSurfaceProperties(diffuse=0.5),
        el.SetBackInteriorColor("green"),
        el.SetShading("normal"),
        el.SetBackShading("flat"),
        el.SetIllumination("vertex"),
        el.SetBackIllumination("none"),
        el.SetReflectionComponents(False, True, False),
        el.SetBackReflectionComponents(diffuse=False),
        el.SetReflectanceModel("diffuse"),
        el.SetBackReflectanceModel("none"),
        el.SetColorSelector("facet"),
        el.SetBackColorSelector("attribute"),
        el.SetFaceDistinguishing(True),
        el.SetFaceCulling("back"),
        el.SetNormalFlip(False),
        el.SetLightingNormalFlip("never"),
        el.SetGeometricNormal("first-points"),
        el.LmDef(
            "material", 1, ["DIFFUSE", 1, 0, 0, "LMNULL"], True, "red", "lime", "blue", "white", 20, 0.5, (1, 2, 3)
        ),
        el.LmDef("light", 2, lcolor="yellow", position=(0, 0, 1, 1), spotdirection=(0, 1, -1), spotlight=(2, 45)),
        el.LmDef("lmodel", 3, localviewer=True, attenuation=(1, 2), twoside=False, half_angle=True),
        el.LmBind("light0", 2),
        el.DoDepthCue(0.9, 0.1, 0.8, 0.2, "hsv", (0.5, 1, 1)),
        el.DoDepthCueSwitch(True),
        el.SetDepthCueMode("linear"),
        el.SetDepthCueReferencePlanes(0.25, 0.75),
        el.SetDepthCueScaleFactors(0.9, 0.3),
        el.SetDepthCueColor("gray"),
        el.SetDepthCueInterpolation(False),
        el.SetDepthCueRepresentation(1, DEPTH_CUE),
        el.SetDepthCueIndex(1),
        el.SetDirectColorModel("hls"),
        el.SetColorRepresentation(7, (0.1, 0.2, 0.3)),
        el.SetColorProcessingRepresentation(1, phigs.ColorProcessing("rgb_b_only", (2, 2, 2), 3, True)),
        el.SetColorProcessingIndex(0),
        el.SetFrameBufferMask(0xFFFF0000),
        el.SetFrameBufferComparison("write_when_equal", 15, 3),
        el.SetLineOnLineColor(4),
    ]


def hierarchy():
    return [
        el.Label(-(2**63)),
        el.Label("start"),
        el.ApplicationData(b"\x00\xff\r\n"),
        el.ApplicationData("text"),
        el.GeneralizedStructureElement(-7, b"\x01\xfe"),
        el.GeneralizedDrawingPrimitive(SQUARE, 33, b"arc"),
        el.DegenerateElement(3, [1], [0.5, np.nan]),
        el.DegenerateElement(7, (), [0.5, 0.5], [b"caf\xe9"], el.Text((0.5, 0.5), "café")),
        el.SetViewRepresentation(1, VIEW),
        el.SetViewRepresentation(2, CAMERA),
        el.SetViewIndex(1),
        el.SetHiddenSurfaceIdentifier("hidden-line"),
        el.SetGlobalTransform(np.eye(3)),
        el.SetLocalTransform(SHEAR, "post"),
        el.SetModelingClipVolume([((0, 0, 0), (1, 0, 0)), ((1, 1), (0, -1))], "intersect"),
        el.SetModelingClipIndicator(True),
        el.RestoreModelingClipVolume(),
        el.ExecuteStructure(1),
        el.ExecuteStructure("1"),
        el.ExecuteStructure("primitives"),
        el.ExecuteStructure(1),
        el.ExecuteStructure("empty é"),
    ]


def frozen_scene():
    """Every type, and a workstation with every setting that its device allows."""
    store = phigs.Store.from_structures(
        {"top": hierarchy(), "primitives": primitives(), 1: attributes(), "1": lighting()}
    )
    workstation = phigs.Workstation(
        store,
        (64, 48),
        "indexed",
        background=None,
        antialias=True,
        camera=CAMERA,
        window=(0, 0.5, 0.25, 1),
        viewport=(4, 60, 2, 40),
        hidden_surface_mode="none",
        initial_state="iso",
        initial_attributes=[el.SetInteriorStyle("solid"), el.SetLineColor(2)],
        invisibility_filter=phigs.Filter(["bolt"], [2]),
        highlighting_filter=phigs.Filter([1]),
        pick_filter=phigs.Filter(),
        highlight_color="pink",
        views={2: CAMERA, 1: VIEW},
        lights=dict(enumerate(LIGHTS)),
        depth_cues={3: DEPTH_CUE},
        color_processing={1: phigs.ColorProcessing(bits=None)},
        display_colors={2: (0.25, 0.5, 0.75)},
        patterns={1: [(0, 1), (1, 0)], 2: [[(1.0, 0.5, 0.0)]]},
        line_bundles={1: phigs.LineBundle("dotted", 2, 3)},
        marker_bundles={2: phigs.MarkerBundle("plus", 3, "red")},
        text_bundles={3: phigs.TextBundle("mono", "string", 2, 0.5, 4)},
        interior_bundles={4: phigs.InteriorBundle("pattern", 2, 5)},
        edge_bundles={5: phigs.EdgeBundle(True, "dashed", 4, 6)},
    )
    workstation.load_color_cube(start=16, levels=(2, 3, 2))
    workstation.load_color_ramp((1, 0, 0), 8, 4)
    workstation.color_model = "cmy"
    workstation.post("top", 0.25)
    workstation.post("primitives", 0.25)
    workstation.post(1, 0)
    return phigs.Scene(store, workstation)


def frozen_planes():
    """The settings that the other scene's device does not have."""
    store = phigs.Store()
    return phigs.Scene(
        store, phigs.Workstation(store, device="5080", depth=3, direct_color=True, colors={2: (0.25, 0.5, 0.75)})
    )


FILES = {"version1.phigs": frozen_scene, "version1.json": frozen_scene, "version1-planes.phigs": frozen_planes}
FILES |= {"version1-0.2.phigs": additions.frozen_scene, "version1-0.2.json": additions.frozen_scene}


def layouts():
    """Each type's fields in order: the name, and the default if there is one."""
    return {
        name: [
            [field.name] if usual is REQUIRED else [field.name, to_json(usual)]
            for field, usual in zip(kind._fields, defaults(kind), strict=True)
        ]
        for name, kind in sorted({**TYPES, "Settings": Settings}.items())
    }


def assert_same_scene(found, expected):
    assert set(found.store) == set(expected.store)
    for structure, elements in expected.store.items():
        assert found.store[structure] == elements
        assert identical(found.store[structure][:], elements[:])
    assert found.workstation._snapshot() == expected.workstation._snapshot()


@pytest.mark.parametrize("name", FILES)
def test_a_frozen_file_holds_the_scene_written_out_here(name):
    assert_same_scene(phigs.load(DATA / name), FILES[name]())


@pytest.mark.parametrize("name", FILES)
def test_the_scene_still_saves_as_the_frozen_bytes(name, tmp_path):
    phigs.save(tmp_path / name, *unpacked(FILES[name]()))
    found, expected = (folder.joinpath(name).read_bytes().replace(b"\r\n", b"\n") for folder in (tmp_path, DATA))
    assert found == expected


@pytest.mark.parametrize("release", ["version1-fields.json", "version1-0.2-fields.json"])
def test_fields_are_only_ever_appended_and_their_defaults_never_change(release):
    now = layouts()
    for name, fields in json.loads((DATA / release).read_text()).items():
        assert name in now, f"archives hold the type {name}"
        if name == "Settings":  # stored by name, so their order is free
            assert [field for field in fields if field not in now[name]] == []
        else:
            assert now[name][: len(fields)] == fields, name
        assert all(len(field) == 2 for field in now[name][len(fields) :]), f"a new field of {name} needs a default"


def values_within(value):
    if isinstance(value, Value):
        yield value
        value = value._values()
    if isinstance(value, tuple) or hasattr(value, "values"):
        for part in value if isinstance(value, tuple) else value.values():
            yield from values_within(part)


def test_the_frozen_files_cover_every_released_type_and_setting():
    store, workstation = unpacked(frozen_scene())
    values = values_within((*(elements[:] for elements in store.values()), workstation._snapshot()))
    found = {type(value).__name__ for value in values}
    released = json.loads((DATA / "version1-fields.json").read_text())
    assert found == set(released)
    given = {*given_fields(workstation._snapshot()), *given_fields(frozen_planes().workstation._snapshot())}
    assert given == {name for name, *_ in released["Settings"]} - {"newer"}


def test_the_further_files_give_every_added_field_a_value():
    first, second = (json.loads((DATA / f"version1{part}-fields.json").read_text()) for part in ("", "-0.2"))
    added = {
        (kind, field[0]) for kind, fields in second.items() for field in fields if field not in first.get(kind, [])
    }
    store, workstation = unpacked(additions.frozen_scene())
    values = values_within((*(elements[:] for elements in store.values()), workstation._snapshot()))
    given = {(type(value).__name__, name) for value in values for name in given_fields(value)}
    assert added - given == {("Overlay", "anchor")}  # only a traversal makes one


def test_no_type_that_was_released_is_stored_as_a_shared_value():
    released = json.loads((DATA / "version1-fields.json").read_text())
    assert {kind.__name__ for kind in SHARED_TYPES}.isdisjoint(released)


def test_every_public_element_can_be_archived():
    classes = {name for name in el.__all__ if isinstance(getattr(el, name), type)}
    assert classes - set(TYPES) <= {"Element", "Attribute", "Primitive", "Unknown"}
