import inspect
import math
import pickle

import numpy as np
import pytest

import phigs
from phigs import elements as el

TRIANGLE = [(0, 0, 0), (1, 0, 0), (0, 1, 0)]


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: el.Polygon([(0, 0), (1, math.nan), (0, 1)]), r"Polygon: points must be finite, not nan at \[1, 1\]"),
        (lambda: el.Polygon(TRIANGLE[:2]), "at least 3 points, not 2"),
        (lambda: el.Polygon([(0, 0, 0, 1)] * 3), r"shape \(n, 3\) or \(n, 2\), not \(3, 4\)"),
        (lambda: el.Polygon([(0, 0), (1, 0, 0), (1,)]), "rectangular array"),
        (lambda: el.Polygon("abc"), "array of numbers, not 'abc'"),
        (lambda: el.Polygon(TRIANGLE, normals=[(0, 0, 1)] * 2), r"each vertex \(3\) or each face \(1\), not 2"),
        (lambda: el.Polygon(TRIANGLE, normals=(0, 0, 0)), "normals must not be zero"),
        (lambda: el.Polygon(TRIANGLE, colors=[(255, 0, 0)] * 3), "from 0 to 1 .* not 255"),
        (lambda: el.Polygon(TRIANGLE, edge_flags=[True]), "one for each edge"),
        (lambda: el.Mesh(TRIANGLE, [(0, 1, 3)]), r"indexes of the 3 vertices, not 3 at \[0, 2\]"),
        (lambda: el.Mesh(TRIANGLE, [(0, -1, 2)]), "not -1"),
        (lambda: el.Mesh(TRIANGLE, [(0, 1, 1.5)]), "must be integers"),
        (lambda: el.IndexedPolygons(TRIANGLE, [(0, 1, 2), (0, 1)]), "not -1"),
        (lambda: el.IndexedPolygons(TRIANGLE, [(0, 1, 2, -1, 1)]), "not -1"),
        (lambda: el.PolylineSet([[(0, 0), (1, 1)], [(0, 0, 0), (1, 1, 1)]]), "mix 2D and 3D"),
        (lambda: el.Polyline([(0, 0), (1, math.inf)]), "not inf"),
        (lambda: el.QuadrilateralMesh([TRIANGLE]), "at least two"),
        (lambda: el.CellArray(TRIANGLE[:2], [[1]]), "three points, or two in 2D"),
        (lambda: el.Text((0, 0), "a", [(1, 0, 0), (2, 0, 0)]), "parallel"),
        (lambda: el.Text((0, 0), "\ud800"), "valid Unicode"),
        (lambda: el.SetLocalTransform(np.eye(2)), r"matrix must have the shape \(4, 4\)"),
        (lambda: el.SetLocalTransform(np.eye(4), "before"), "compose must be one of 'replace', 'pre', 'post'"),
        (lambda: el.SetInteriorColor("reddish"), "CSS color name"),
        (lambda: el.SetInteriorColor((2, 0, 0)), "from 0 to 1, not 2"),
        (lambda: el.SetInteriorColor(-1), "at least 0"),
        (lambda: el.SetInteriorColor(None), "a sequence, not None"),
        (lambda: el.SetLineWidth(10**400), "finite number"),
        (lambda: el.SetCharacterUpVector((0, 0)), "must not be zero"),
        (lambda: el.SetModelingClipVolume([((0, 0, 0), (0, 0, 0))]), "normal of half-space 0 is zero"),
        (lambda: el.SetViewRepresentation(0, phigs.View()), "entry 0 cannot be changed"),
        (lambda: el.ExecuteStructure(1.5), "an integer or a string, not 1.5"),
        (lambda: el.Label(2**64), "at most"),
        (lambda: el.DoDepthCue(0.2, 0.8), "zfront 0.2 is behind zback 0.8"),
        (lambda: phigs.DirectionalLight("white", (0, 0, 0)), "direction must be a vector that is not zero"),
        (lambda: phigs.PositionalLight("white", (0, 0, 0), (0, 0)), "not both zero"),
        (lambda: phigs.SpotLight("white", (0, 0, 0), (0, 0, 1), 1, spread=30), "spread must be from 0 to 3.14"),
        (lambda: el.SetLocalTransform(phigs.rotate(0.5, "x")[:3, :3]), "looks like a 3D rotation"),
        (lambda: el.Mesh(TRIANGLE, [(0, 1, 2), (0, 1, 2, 0)]), "IndexedPolygons takes"),
        (el.Primitive, "Primitive is a base class"),
        (el.Attribute, "Attribute is a base class"),
        (lambda: phigs.Camera((0, 0, 1), field_of_view=45), "radians, not 45"),
        (lambda: phigs.Camera((0, 0, 0)), "eye and the target are both at"),
        (lambda: phigs.Camera((0, 5, 0)), "parallel to the line of sight"),
    ],
)
def test_a_bad_value_is_refused_with_its_name(make, message):
    with pytest.raises(phigs.InvalidValueError, match=message):
        make()


def test_arrays_are_copied_in_and_read_only():
    points = np.array(TRIANGLE, np.float32)
    polygon = el.Polygon(points)
    points[0] = 9
    assert polygon.points.tolist() == [list(point) for point in TRIANGLE]
    assert polygon.points.dtype == np.float32
    for array in (polygon.points, pickle.loads(pickle.dumps(polygon)).points):
        with pytest.raises(ValueError, match="WRITEABLE"):
            array.flags.writeable = True
    with pytest.raises(AttributeError, match="immutable"):
        polygon.points = points


def test_equality_hash_and_repr_come_from_the_fields():
    assert el.Polygon(TRIANGLE) == el.Polygon(np.array(TRIANGLE, float)) != el.Polygon(TRIANGLE[::-1])
    assert len({el.Polygon(TRIANGLE), el.Polygon(TRIANGLE), el.Polyline(TRIANGLE)}) == 2
    assert el.SetLineColor(1) != el.SetEdgeColor(1)
    assert el.SetLineType(2) == el.SetLineType("DASHED")
    assert repr(el.SetSurfaceProperties(diffuse=0.5)) == "SetSurfaceProperties(diffuse=0.5)"
    assert repr(el.Polyline(np.zeros((100, 3)))) == "Polyline(<100×3 float64>)"


def test_arguments_in_other_natural_forms():
    assert el.Polyline(zip((0, 1), (2, 3), strict=True)) == el.Polyline([(0, 2), (1, 3)])
    assert el.SetLineWidth(np.array(2.0)).width == 2
    assert phigs.translate(np.array([1, 2, 3]))[:3, 3].tolist() == [1, 2, 3]
    assert phigs.scale((2, 3)).diagonal().tolist() == phigs.scale(2, 3).diagonal().tolist() == [2, 3, 1, 1]


def test_replace_checks_as_the_constructor_does():
    mesh = el.Mesh(TRIANGLE, [(0, 1, 2)])
    assert mesh.replace(faces=[(2, 1, 0)]) == el.Mesh(TRIANGLE, [(2, 1, 0)])
    with pytest.raises(phigs.InvalidValueError, match="indexes of the 2 vertices"):
        mesh.replace(vertices=TRIANGLE[:2])
    with pytest.raises(phigs.InvalidValueError, match="no field 'points'"):
        mesh.replace(points=TRIANGLE)


def test_the_arguments_of_an_element_are_its_fields():
    assert str(inspect.signature(el.Polygon)).startswith("(points, normals=None, colors=None")
    assert str(inspect.signature(el.SetLocalTransform)) == "(matrix, compose='replace')"
    match el.ExecuteStructure("wheel"):
        case el.ExecuteStructure(name):
            assert name == "wheel"
        case _:
            pytest.fail("the pattern did not match")


def test_every_simple_attribute_names_a_field_of_the_state():
    named = {getattr(el, name)._sets for name in el.__all__ if hasattr(getattr(el, name), "_sets")}
    assert len(named) > 50
    assert named <= set(phigs.State._fields)
