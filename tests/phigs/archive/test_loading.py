"""What recurs loads as one object, and checking many elements together misses nothing."""

import numpy as np
import pytest

import phigs
from phigs import elements as el
from phigs.archive.values import identical
from tests.phigs.archive import tools


@pytest.mark.parametrize("mesh", [phigs.shapes.box(), phigs.shapes.sphere()], ids=["small", "large"])
def test_a_mesh_in_many_structures_loads_as_one_object(tmp_path, mesh):
    nudged = mesh.vertices.copy()
    nudged[7, 1] += 1e-9
    store = phigs.Store.from_structures({0: [mesh], 1: [mesh], 2: [mesh], 3: [mesh.replace(vertices=nudged)]})
    phigs.save(tmp_path / "a.phigs", store)
    found = phigs.load(tmp_path / "a.phigs").store
    assert found == store and found[0][0] is found[1][0] is found[2][0]
    assert b"shared" not in (tmp_path / "a.phigs").read_bytes()  # the first release can read it


GOOD = {
    "Mesh": [np.eye(4, 3), np.array([(0, 1, 2), (1, 2, 3)]), np.ones((4, 3)), np.full((2, 3), 0.5)],
    "IndexedPolygons": [np.eye(4, 3), np.array([(0, 1, 2, 3), (1, 2, 3, -1)]), None, np.array([1, 2])],
    "Polygon": [np.eye(3), np.ones((1, 3)), np.full((3, 4), 0.5)],
    "Polyline": [np.eye(2), np.array([1, 2])],
    "SetLocalTransform": [np.eye(4), "pre"],
}


@pytest.mark.parametrize("kind", GOOD)
def test_an_element_among_many_is_accepted_exactly_when_its_constructor_accepts_it(tmp_path, kind):
    def stored(values):
        return {kind: [tools.array(v, v.dtype.name) if type(v) is np.ndarray else v for v in values]}

    path, good = tmp_path / "a.phigs", GOOD[kind]
    for at, field in enumerate(good):
        if type(field) is not np.ndarray:
            continue
        for number in (-1, 0, 4, *[np.nan, np.inf] * (field.dtype.kind == "f")):
            for place in (0, np.unravel_index(field.size - 1, field.shape)):
                values = [*good[:at], changed := field.copy(), *good[at + 1 :]]
                changed[place] = number
                path.write_bytes(tools.write({1: [stored(good)], 2: [stored(good), stored(values)]}))
                try:
                    expected = getattr(el, kind)(*values)
                except phigs.InvalidValueError:
                    with pytest.raises(phigs.ArchiveError, match=f"structure 2, element 2: {kind}"):
                        phigs.load(path)
                else:
                    assert identical(phigs.load(path).store[2][1], expected)
