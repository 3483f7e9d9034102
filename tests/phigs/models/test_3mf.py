import io
import zipfile

import numpy as np
import pytest

import phigs
from tests.phigs.models.helpers import CORNERS, TRIANGLES, faces, imported, package, volume

pytestmark = pytest.mark.filterwarnings("error")
PAINTS = '<m:colorgroup id="9"><m:color color="#FF0000"/><m:color color="#0000ffFF"/></m:colorgroup>'
ITEM = '<item objectid="1"/>'


def cube(attributes="", first=""):
    vertices = "".join('<vertex x="{}" y="{}" z="{}"/>'.format(*corner) for corner in CORNERS)
    triangles = "".join('<triangle v1="{}" v2="{}" v3="{}" />'.format(*triangle) for triangle in TRIANGLES)
    mesh = f"<vertices>{vertices}</vertices><triangles>{triangles.replace('/>', first + '/>', 1)}</triangles>"
    return f'<object id="1" name="dé" {attributes}><mesh>{mesh}</mesh></object>'


def model(resources, items=ITEM):
    spaces = 'xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02" xmlns:m="m" xmlns:p="p"'
    return f"<model {spaces}><resources>{resources}</resources><build>{items}</build></model>"


def test_components_are_instances_even_in_another_file(tmp_path):
    use = '<component objectid="1" p:path="/3D/Parts/a%20b.model" transform="0 1 0 -1 0 0 0 0 1 {} 0 0"/>'
    pair = f'<object id="1" name="pair"><components>{use.format(5)}{use.format(8)}</components></object>'
    link = '<Relationship Target="/3D/Main.model" Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>'
    files = {
        "_rels/.rels": f"<Relationships>{link}</Relationships>",
        "3D/main.model": model(pair, '<item objectid="1" transform="2 0 0 0 1 0 0 0 1 0 0 0"/>'),
        "3D/Parts/a b.model": model(cube(), "").encode("utf-16"),
    }
    scene = imported(tmp_path, "a.3MF", package(files))
    assert set(scene.store.graph.edges) == {("a", "pair"), ("pair", "dé")}
    assert np.array_equal(phigs.bounds(scene.store, "a"), [(8, 0, 0), (16, 1, 1)])
    assert (volume(scene), scene.workstation.camera.up) == (pytest.approx(4), (0, 0, 1))


@pytest.mark.parametrize(
    ("first", "colors"),
    [("", "bbb"), ('p1="0"', "rrr"), ('pid="9" p1="0" p2="1" p3="0"', "rbr"), ('pid="8" p1="0"', "ggg")],
)
def test_a_triangles_colors_outrank_its_objects(tmp_path, first, colors):
    base = '<basematerials id="8"><base name="grass" displaycolor="#00FF00"/></basematerials>'
    data = package({"3D/3dmodel.model": model(base + PAINTS + cube('pid="9" pindex="1"', first))})
    own, *others = faces(imported(tmp_path, "a.3mf", data))
    assert own.colors.tolist() == [np.eye(3)["rgb".index(letter)].tolist() for letter in colors]
    assert all((face.colors == (0, 0, 1)).all() for face in others)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('<!DOCTYPE model [<!ENTITY a "b">]>' + model(cube()), "DOCTYPE"),
        (model('<object id="1"><components><component objectid="1"/></components></object>'), "of itself"),
        (model(cube().replace('v1="0"', 'v1="8"')), "vertex 8 is used"),
        (model(cube())[:-9], "malformed"),
        (model(cube(), ""), "nothing to draw"),
    ],
    ids=range(5),
)
def test_what_cannot_be_read_says_why(tmp_path, content, message):
    with pytest.raises(phigs.ModelError, match=message):
        imported(tmp_path, "a.3mf", package({"3D/3dmodel.model": content}))


def test_a_package_is_measured_before_it_is_unpacked(tmp_path):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr("3D/3dmodel.model", model(cube()))
        archive.infolist()[0].file_size = 2**33
    with pytest.raises(phigs.LimitError, match="limit for a model"):
        imported(tmp_path, "a.3mf", data.getvalue())
