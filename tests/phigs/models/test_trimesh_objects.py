import numpy as np
import pytest
import trimesh

import phigs
from phigs import elements as el
from tests.phigs.models.helpers import SQUARE, faces, visits, volume

pytestmark = pytest.mark.filterwarnings("error")


@pytest.mark.parametrize("kind", ["face_colors", "vertex_colors"])
def test_a_mesh_keeps_its_colors_and_is_left_alone(kind):
    mesh = trimesh.creation.box((1, 2, 3))
    setattr(mesh.visual, kind, (255, 0, 51, 255))
    scene = phigs.import_model(mesh)
    mesh.vertices *= 2
    assert (scene.store.roots, volume(scene)) == (("model",), pytest.approx(6))
    assert np.allclose([face.colors for face in faces(scene)], (1, 0, 0.2))


def test_a_scene_keeps_its_hierarchy_and_instances():
    theirs = trimesh.Scene()
    theirs.add_geometry(trimesh.creation.box(), "arm", "block", transform=phigs.rotate(1, (1, 2, 3)))
    theirs.graph.update("hand", "arm", matrix=phigs.translate(5, 0, 0), geometry="block")
    store = phigs.import_model(theirs).store
    assert set(store.graph.edges) == {("model", "arm"), ("arm", "block"), ("arm", "hand"), ("hand", "block")}
    assert np.allclose(phigs.bounds(store, "model"), theirs.bounds)


def test_clouds_and_paths():
    (cloud,) = phigs.import_model(trimesh.PointCloud(SQUARE, colors=[(0, 9, 0)] * 4)).store["model"]
    assert cloud == el.Polymarker(SQUARE, np.uint8([(0, 9, 0)] * 4))
    arc = trimesh.path.Path2D([trimesh.path.entities.Arc([0, 1, 2])], [(1, 0), (0, 1), (-1, 0)], process=False)
    (line,) = visits(phigs.import_model(arc), el.Polyline)
    assert len(line.element.points) > 8
    assert np.allclose(np.linalg.norm(line.element.points, axis=1), 1)
    with pytest.raises(phigs.ModelError, match="nothing to draw"):
        phigs.import_model(trimesh.Trimesh())
