"""Textures on the way in and out, judged by the picture of a unit square."""

import base64
import io
import math

import numpy as np
import pytest
import trimesh
from PIL import Image

import phigs
from phigs import elements as el
from tests.phigs.models.helpers import SQUARE, gltf_text, imported, one_primitive, package, quietly, rows, visits

COLORS = {"r": (255, 0, 0), "g": (0, 255, 0), "b": (0, 0, 255), "y": (255, 255, 0), "w": (255, 255, 255)}
COLORS |= {"k": (0, 0, 0), ".": (255, 0, 255)}  # the last is the background
DOWN = np.float32([(0, 1), (1, 1), (1, 0), (0, 0)])  # the square's corners in glTF's coordinates
OBJ = "mtllib a.mtl\nusemtl a\n" + rows(SQUARE, "v ") + rows(SQUARE[:, :2], "vt ") + "f 1/1 2/2 3/3 4/4\n"


def quarters(letters, alphas=(255,) * 4):
    """An image, given its quarters in reading order."""
    cells = np.uint8([(*COLORS[letter], alpha) for letter, alpha in zip(letters, alphas, strict=True)])
    return cells.reshape(2, 2, 4).repeat(8, 0).repeat(8, 1)


def png(pixels):
    Image.fromarray(pixels).save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def picture(scene):
    """The middle of each quarter of the square, under a plain white light."""
    workstation = scene.workstation.copy(size=(32, 32))
    workstation.camera = phigs.Camera((0.5, 0.5, 1), (0.5, 0.5, 0), field_of_view=2 * math.atan(0.5))
    workstation.background, workstation.lights[9] = "magenta", phigs.AmbientLight(1)
    workstation.initial_attributes = [el.SetLightSourceState(on=[9])]
    return workstation.render().rgb[8::16, 8::16].reshape(4, 3).tolist()


def seen(scene):
    names = {color: letter for letter, color in COLORS.items()}
    return "".join(names.get(tuple(color), "?") for color in picture(scene))


def moved(index=0, **transform):
    return {"index": index, "extensions": {"KHR_texture_transform": transform}}


def based(use, *factor, **more):
    return {"pbrMetallicRoughness": {"baseColorTexture": use, "baseColorFactor": factor or (1, 1, 1, 1)}} | more


def gltf(material, sampler=(), **document):
    images = [quarters("rgby", (255, 255, 140, 100)), quarters("bkkk")]
    return one_primitive(
        SQUARE,
        DOWN,
        DOWN[::-1].copy(),
        np.float32([(1, 1, 1, 0), (1, 1, 1, 1), (1, 1, 1, 1), (1, 1, 1, 0)]),
        attributes={"TEXCOORD_0": 1, "TEXCOORD_1": 2} | material.get("extras", {}),
        primitive={"mode": 6, "material": 0},
        materials=[material],
        textures=[{"source": 0, "sampler": 0}, {"source": 1}],
        samplers=[dict(sampler)],
        images=[{"uri": "data:image/png;base64," + base64.b64encode(png(i)).decode().rstrip("=")} for i in images],
        **document,
    )


GLOW = {"emissiveFactor": [1, 1, 1]}
MATERIALS = [
    (based({"index": 0}), {}, "rgby"),
    (based({"index": 0}, 1, 0, 1, 1), {}, "rkbr"),
    (based({"index": 0, "texCoord": 1}), {}, "byrg"),
    (based(moved(offset=[0.5, 0])), {}, "gryb"),
    (based(moved(offset=[0.5, 1])), {"wrapS": 33071, "wrapT": 33648}, "yygg"),
    (based(moved(rotation=math.pi / 2, offset=[0, 1])), {}, "bryg"),  # (u, v) looks up (v, 1 − u)
    (based({"index": 0}, alphaMode="MASK"), {}, "rgb."),
    (based({"index": 0}, 1, 1, 1, 0.8, alphaMode="MASK"), {}, "rg.."),
    (based(None, 0, 0, 0, 1, emissiveTexture={"index": 0, "texCoord": 1}, **GLOW), {}, "byrg"),
    (based(moved(offset=[0.5, 0]), emissiveTexture=moved(1, rotation=math.pi / 2), **GLOW), {}, "g.yb"),
    (based(None, 1, 0, 0, 1, emissiveFactor=[0, 1, 0]), {}, "yyyy"),
    (based(None, alphaMode="MASK", extras={"COLOR_0": 3}), {}, ".w.w"),
]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("material", "sampler", "expected"), MATERIALS, ids=range(len(MATERIALS)))
def test_gltf_materials_in_and_out(tmp_path, material, sampler, expected):
    scene = imported(tmp_path, "a.gltf", gltf(material, sampler))
    assert seen(scene) == expected
    phigs.export_model(tmp_path / "b.glb", scene.store, workstation=scene.workstation)
    assert seen(phigs.import_model(tmp_path / "b.glb")) == expected


@pytest.mark.parametrize("case", [0, 1, 3, 6, 7, 8, 10])
def test_obj_export_keeps_them(tmp_path, case):
    material, sampler, expected = MATERIALS[case]
    (tmp_path / "a.gltf").write_text(gltf(material, sampler))
    phigs.convert(tmp_path / "a.gltf", tmp_path / "b c.obj")
    assert seen(phigs.import_model(tmp_path / "b c.obj")) == expected


@pytest.mark.parametrize("kind", ["glb", "obj"])
def test_trimesh_finds_the_texel_that_we_draw(tmp_path, kind):
    texture = phigs.Texture(quarters("rgby")[..., :3], transform=[(0.5, 0, 0.25), (0, 0.5, 0.25)])
    square = el.Polygon(SQUARE, texture_coordinates=SQUARE[:, :2])
    store = phigs.Store.from_structures({1: [el.SetTextureRepresentation(3, texture), el.SetTextureIndex(3), square]})
    phigs.export_model(tmp_path / f"a.{kind}", store)
    peer = trimesh.load_mesh(tmp_path / f"a.{kind}", process=False)
    colors = dict(zip(map(tuple, peer.vertices), peer.visual.to_color().vertex_colors[:, :3].tolist(), strict=True))
    assert [tuple(colors[tuple(corner)]) for corner in SQUARE] == [COLORS[letter] for letter in "bygr"]
    assert seen(phigs.import_model(peer)) == "rgby"


@pytest.mark.parametrize(
    ("sampler", "expected"),
    [({}, "mipmapped"), ({"minFilter": 9729}, "bilinear"), ({"magFilter": 9728}, "nearest-mipmapped")],
)
def test_filters(tmp_path, sampler, expected):
    (tmp_path / "a.gltf").write_text(gltf(based({"index": 0}), sampler))
    phigs.convert(tmp_path / "a.gltf", tmp_path / "b.glb")
    (definition,) = visits(phigs.import_model(tmp_path / "b.glb"), el.SetTextureRepresentation)
    assert definition.element.texture.filter == expected


@pytest.mark.parametrize("kind", ["glb", "obj"])
@pytest.mark.parametrize(
    ("data", "expected"),
    [({"data": [0, 4, 4, 0]}, "gbgb"), ({"data": [-16, 16, 16, -16]}, "kwkw"), ({"facet_data": [1]}, "gggg")],
)
def test_data_colors_are_looked_up_and_not_blended(tmp_path, kind, data, expected):
    mapping = phigs.DataMapping(
        ["red", "lime", "blue", "yellow"], (-0.5, 3.9), bands=[0.5, 2, 3.5], below="black", above="white"
    )
    elements = [
        el.SetDataMappingRepresentation(1, mapping),
        el.SetDataMappingIndex(1),
        el.Mesh(SQUARE, [range(4)], **data),
    ]
    phigs.export_model(tmp_path / f"a.{kind}", phigs.Store.from_structures({1: elements}))
    assert seen(phigs.import_model(tmp_path / f"a.{kind}")) == expected


def test_an_atlas_is_stored_once_and_a_part_shown_alone_keeps_it(tmp_path):
    noise = np.random.default_rng(1).integers(0, 256, (128, 128, 3), np.uint8)
    (tmp_path / "atlas.png").write_bytes(png(noise))
    text = gltf_text(
        [SQUARE, DOWN],
        meshes=[{"primitives": [{"attributes": {"POSITION": 0, "TEXCOORD_0": 1}, "material": n}]} for n in range(9)],
        nodes=[{"children": [*range(1, 10)]}, *({"mesh": n} for n in range(9))],
        materials=[based(moved(offset=[n / 9, 0])) for n in range(9)],
        textures=[{"source": 0}],
        images=[{"uri": "atlas.png"}],
    )
    (tmp_path / "a.gltf").write_text(text)
    for name, structure in (("b.phigs", None), ("b.glb", None), ("c.phigs", "mesh 3"), ("c.glb", "mesh 3")):
        phigs.convert(tmp_path / "a.gltf", tmp_path / name, structure)
        assert noise.nbytes < (tmp_path / name).stat().st_size < 1.5 * noise.nbytes


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("statements", "expected"),
    [
        ("Kd 0 0 0\nmap_Kd maps\\the map.png", "rgby"),
        ("Kd 1 0 1\nmap_Kd maps/the%20map.png", "rkbr"),
        ("map_Kd -colorspace sRGB -type sphere -blendu off -future 1 2 maps/the map.png -bm 0.5 # why", "rgby"),
        ("map_Kd -o 0.5 maps/the map.png", "gryb"),
        ("map_Kd -s 1 -1 -o 0.5 1 -clamp on maps/the map.png", "yygg"),
        ("map_Kd -mm 1 -1 maps/the map.png", "?.yb"),
        ("map_Kd maps/the map.png\nmap_d maps/the map.png", "rgb."),
        ("Kd 0 0 1\nmap_d -imfchan g maps/the map.png", ".b.b"),
        ("map_Kd maps/the map.png\nmap_d gray.png", ".gby"),
        ("Kd 0 0 0\nKe 1 0 1\nmap_Ke maps/the map.png", "rkbr"),
    ],
    ids=range(10),
)
def test_mtl_maps(tmp_path, statements, expected):
    (tmp_path / "maps").mkdir()
    (tmp_path / "maps" / "the map.png").write_bytes(png(quarters("rgby", (255, 255, 255, 0))))
    (tmp_path / "gray.png").write_bytes(png(quarters("kwww")[::2, ::2, 0]))
    (tmp_path / "a.mtl").write_text(f"newmtl a\n{statements}")
    assert seen(imported(tmp_path, "a.obj", OBJ)) == expected


def test_a_tiny_image_stays_sharp(tmp_path):
    (tmp_path / "a.png").write_bytes(png(quarters("rgby")[::8, ::8]))
    (tmp_path / "a.mtl").write_text("newmtl a\nmap_Kd a.png")
    assert seen(imported(tmp_path, "a.obj", OBJ)) == "rgby"


def test_sixteen_bits_of_gray(tmp_path):
    (tmp_path / "a.png").write_bytes(png(np.full((2, 2), 257 * 70, np.uint16)))
    (tmp_path / "a.mtl").write_text("newmtl a\nmap_Kd a.png")
    assert picture(imported(tmp_path, "a.obj", OBJ)) == [[70] * 3] * 4


@pytest.mark.parametrize(("name", "warning"), [("gone.png", "not found"), ("wide.ppm", "16,384 on a side")])
def test_black_under_a_map_that_cannot_be_had_is_the_default_color(tmp_path, name, warning):
    (tmp_path / "wide.ppm").write_bytes(b"P6 20000 1 255 ")  # with no pixels, so it cannot have been decoded
    (tmp_path / "a.mtl").write_text(f"newmtl a\nKd 0 0 0\nmap_Kd {name}")
    with pytest.warns(phigs.PhigsWarning, match=warning):
        assert picture(imported(tmp_path, "a.obj", OBJ)) == [[204] * 3] * 4


def test_faces_without_coordinates_are_plain(tmp_path):
    (tmp_path / "a.png").write_bytes(png(quarters("rrrr")))
    (tmp_path / "a.mtl").write_text("newmtl a\nmap_Kd a.png")
    assert seen(imported(tmp_path, "a.obj", OBJ.replace("3/3 4/4", "3/3\nf 1 3 4")))[::3] == "wr"


def test_ply_faces_choose_among_textures(tmp_path):
    for name in ("rgby", "wkkk"):
        (tmp_path / f"{name}.png").write_bytes(png(quarters(name)))
    text = "ply\nformat ascii 1.0\ncomment TextureFile rgby.png\ncomment TextureFile wkkk.png\nelement vertex 4\n"
    text += rows("xyz", "property float ") + "element face 2\nproperty list uchar int vertex_indices\n"
    text += "property list uchar float texcoord\nproperty int texnumber\nend_header\n" + rows(SQUARE)
    assert seen(imported(tmp_path, "a.ply", text + "3 0 1 2 6 0 0 1 0 1 1 0\n3 0 2 3 6 0 0 1 1 0 1 1\n"))[::3] == "wy"


def test_a_3mf_texture(tmp_path):
    vertices = "".join(f'<vertex x="{x}" y="{y}" z="0"/>' for x, y, _ in SQUARE)
    uv = "".join(f'<m:tex2coord u="{x}" v="{y}"/>' for x, y, _ in SQUARE)
    triangles = "".join(f'<triangle v1="0" v2="{n}" v3="{n + 1}" p1="0" p2="{n}" p3="{n + 1}"/>' for n in (1, 2))
    model = f"""<model><resources><m:texture2d id="1" path="/3D/a.png"/>
        <m:texture2dgroup id="2" texid="1">{uv}</m:texture2dgroup>
        <object id="3" pid="2"><mesh><vertices>{vertices}</vertices><triangles>{triangles}</triangles></mesh></object>
        </resources><build><item objectid="3"/></build></model>"""
    data = package({"3D/3dmodel.model": model, "3D/a.png": png(quarters("rgby"))})
    assert seen(quietly(imported, tmp_path, "a.3mf", data)) == "rgby"
