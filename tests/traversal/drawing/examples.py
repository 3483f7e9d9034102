"""Strategies for small scenes that use every kind of element."""

import numpy as np
from hypothesis import strategies as st

import phigs
from phigs import elements as el
from tests.scenes import rectangle


def some(strategy, least, most=None):
    return st.lists(strategy, min_size=least, max_size=most or least)


share = st.integers(0, 8).map(lambda k: k / 8)
points = st.tuples(share, share, share)
direct = st.sampled_from(["red", "lime", (0.3, 0.6, 0.9), (0.9, 0.8, 0.1)])
colors = direct | st.integers(2, 4) | st.just((1.0, 0.0, 1.0, 0.5))
names = st.lists(st.sampled_from("abc"), max_size=2)
filters = st.none() | st.builds(phigs.Filter, st.none() | names, names)
indexes, switches = st.integers(1, 2), st.booleans()
matrices = st.builds(
    lambda x, y, a: phigs.translate(x / 4, y / 4) @ phigs.rotate(a) @ phigs.scale(0.8), share, share, share
)
lights = st.builds(phigs.PositionalLight, direct, st.tuples(share, share, st.just(2))) | st.builds(
    phigs.AmbientLight, direct
)
cues = st.builds(phigs.DepthCue, sback=share, color=direct)
textures = st.builds(
    lambda alpha: phigs.Texture(np.uint8([[(255, 0, 0, alpha), (0, 255, 99, 255)]])), st.sampled_from([99, 255])
)
mappings = st.builds(phigs.DataMapping, some(direct, 2), st.just((0, 1)))
views = st.builds(phigs.View, matrices)


def one_of(*strategies):
    """Each is as likely as the others, however many branches it has."""
    return st.sampled_from(strategies).flatmap(lambda strategy: strategy)


BOX = phigs.shapes.box(0.4)
small = st.one_of(
    st.builds(el.Polygon, some(points, 3)),
    st.builds(rectangle, share, share, share, share, share),
    st.builds(el.Polyline, some(points, 2, 3)),
    st.builds(el.Polymarker, some(points, 0, 2)),
)
primitives = one_of(
    small,
    st.builds(el.Polygon, some(points, 5)),
    st.builds(el.Polygon, some(points, 3), colors=some(direct, 3) | some(st.integers(2, 4), 3)),
    st.builds(el.PolygonSet, some(some(points, 3), 1, 2)),
    st.builds(el.TriangleStrip, some(points, 4, 5)),
    st.builds(el.QuadrilateralMesh, some(some(points, 2), 2, 3)),
    st.builds(el.IndexedPolygons, some(points, 5), st.just([(0, 1, 2), (1, 2, 3, 4)])),
    st.builds(lambda at: el.Mesh(BOX.vertices + at, BOX.faces), points),
    st.builds(el.PolylineSet, some(some(points, 2), 1, 2)),
    st.builds(el.CellArray, some(points, 3), st.just([[2, 3], [4, 5]])),
    st.builds(el.Text, points, st.sampled_from(["", "Ab"])),
    st.builds(el.AnnotationText, points, st.just("x"), st.just((0.1, 0.1))),
    st.builds(el.NurbsCurve, st.just(3), st.just([0, 0, 0, 1, 1, 1]), some(points, 3)),
    st.builds(el.Polygon, some(points, 3), texture_coordinates=some(st.tuples(share, share), 3), data=some(share, 3)),
    st.builds(el.Polymarker, some(points, 2), data=some(share, 2), sizes=st.just([1, 2])),
    st.builds(lambda at: el.Polyline([*at[:2], (np.nan,) * 3, *at[2:]], nan_is_missing=True), some(points, 4)),
    st.just(BOX),
)
transforms = st.one_of(
    st.builds(el.SetLocalTransform, matrices, st.sampled_from(["replace", "pre", "post"])),
    st.builds(el.SetGlobalTransform, matrices),
)
color_elements = st.builds(
    lambda kind, color: kind(color),
    st.sampled_from([el.SetInteriorColor, el.SetLineColor, el.SetMarkerColor, el.SetTextColor, el.SetEdgeColor]),
    colors,
)
definitions = st.one_of(
    st.builds(el.SetLightSourceRepresentation, indexes, lights),
    st.builds(el.SetLightSourceState, st.sets(indexes)),
    st.builds(el.SetLightSourceState, off=st.sets(indexes)),
    st.builds(el.SetViewRepresentation, indexes, views),
    st.builds(el.SetDepthCueRepresentation, indexes, cues),
    st.builds(el.SetTextureRepresentation, indexes, textures),
    st.builds(el.SetDataMappingRepresentation, indexes, mappings),
    st.builds(el.SetColorRepresentation, st.integers(2, 4), direct),
)
naming = st.one_of(
    st.builds(el.AddNamesToSet, names),
    st.builds(el.RemoveNamesFromSet, names),
    st.builds(el.SetPickIdentifier, indexes),
    st.builds(el.Label, indexes),
)
attributes = st.one_of(
    *(
        st.builds(kind, indexes)
        for kind in (el.SetViewIndex, el.SetDepthCueIndex, el.SetInteriorIndex, el.SetLineWidth)
    ),
    *(st.builds(kind, switches) for kind in (el.SetEdgeFlag, el.SetFaceDistinguishing, el.SetModelingClipIndicator)),
    *(st.builds(kind, indexes) for kind in (el.SetTextureIndex, el.SetDataMappingIndex)),
    st.builds(el.SetSurfaceProperties, transparency=st.sampled_from([0, 0.5])),
    st.builds(el.SetShading, st.sampled_from(["flat", "color", "normal"])),
    st.builds(el.SetInteriorStyle, st.sampled_from(["solid", "hollow", "hatch", "pattern"])),
    st.builds(el.SetBackInteriorColor, direct),
    st.builds(el.SetColorSelector, st.sampled_from(["attribute", "vertex"])),
    st.builds(el.SetDirectColorModel, st.sampled_from(["rgb", "hsv"])),
    st.builds(el.SetHiddenSurfaceIdentifier, st.sampled_from(["none", "z-buffer", "hidden-line"])),
    st.builds(el.SetAspectSource, st.just("interior_color"), st.sampled_from(["bundled", "individual"])),
    st.builds(lambda x: el.SetModelingClipVolume([((x, 0), (-1, 0))]), share),
    st.sampled_from(
        [
            el.RestoreModelingClipVolume(),
            el.SetLineType("dashed"),
            el.SetAnnotationStyle("lead-line"),
            el.SetCharacterHeight(0.3),
            el.SetOverlay(),
            el.SetEdgeSelection("silhouettes"),
            el.SetHiddenLineType("dashed"),
            el.SetSectionStyle("solid"),
            el.SetSectionStyle("hatch"),
        ]
    ),
)


def instances(structures):
    def of(count):
        rows = st.none() | some(st.sampled_from([(1, 0, 0, 1), (0, 1, 1, 1), (1, 1, 0, 0.5)]), count).map(np.array)
        tints = rows | some(st.integers(2, 4), count) | some(st.sampled_from(["gold", "teal"]), count)
        return st.builds(el.ExecuteInstances, structures | some(structures, count), some(matrices, count), tints)

    return st.integers(1, 3).flatmap(of)


def elements(callees):
    """Any element, executing only these structures."""
    calls = [st.builds(el.ExecuteStructure, st.sampled_from(callees))] * 2 if callees else []
    calls += [instances(st.sampled_from(callees))] if callees else []
    return one_of(primitives, primitives, transforms, color_elements, definitions, naming, attributes, *calls)
