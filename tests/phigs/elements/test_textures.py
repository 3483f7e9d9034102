"""Textures and emission, on their pixels."""

import io
import itertools
import struct
import zlib

import numpy as np
import pytest
from PIL import Image

import phigs
from phigs import elements as el
from tests.scenes import center, covered, draw, pixel_centers, rectangle, workstation
from traversal.tables import devices

CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
NOISE = np.random.default_rng(0).integers(0, 256, (5, 7, 3), np.uint8)
RED, BLUE = (255, 0, 0), (0, 0, 255)
TILE = rectangle(texture_coordinates=CORNERS)


def using(image, *options, **named):
    return el.SetTextureRepresentation(1, phigs.Texture(image, *options, **named)), el.SetTextureIndex(1)


def wrapped(cells, count, wrap):
    if wrap == "mirror":
        cells = np.minimum(cells % (2 * count), (-1 - cells) % (2 * count))
    return cells.astype(int) % count if wrap == "repeat" else cells.astype(int).clip(0, count - 1)


def looked_up(image, u, v, bilinear, wrap):
    """OpenGL's definition, texel by texel."""
    rows, columns, _ = image.shape
    x, y = u * columns - bilinear / 2, v * rows - bilinear / 2
    total = 0
    for dx, dy in itertools.product(range(1 + bilinear), repeat=2):
        weight = abs(1 - dx - x % 1) * abs(1 - dy - y % 1) if bilinear else np.ones_like(x)
        texels = image[::-1][wrapped(np.floor(y) + dy, rows, wrap[1]), wrapped(np.floor(x) + dx, columns, wrap[0])]
        total = total + weight[..., None] * texels
    return total


def test_an_image_drawn_at_its_own_size_is_itself():
    image = np.random.default_rng(1).integers(0, 256, (32, 32, 3), np.uint8)
    for kind in ("nearest", "bilinear", "mipmapped", "nearest-mipmapped"):
        assert np.array_equal(draw(*using(image, kind), TILE).rgb, image)


@pytest.mark.parametrize("kind", ["nearest", "bilinear"])
@pytest.mark.parametrize("wrap", [("repeat", "clamp"), ("clamp", "mirror"), ("mirror", "repeat")])
def test_a_floor_in_perspective_that_runs_behind_the_eye(kind, wrap):
    floor = np.array([(-9, -1, 3), (9, -1, 3), (9, -1, -9), (-9, -1, -9)])
    camera = phigs.Camera((0, 0, 0), (0, 0, -1), field_of_view=np.pi / 2, near=0.1, far=20)
    surface = el.Polygon(floor, texture_coordinates=floor[:, ::2] * 0.31)
    frame = draw(*using(NOISE, kind, wrap, transform=[(1, 0.5, 0.1), (0, 1, 1.2)]), surface, camera=camera)
    x, y = (2 * each[20:] - 1 for each in pixel_centers(32))
    u, v = 0.31 * x / -y, 0.31 / y
    errors = abs(frame.rgb[20:] - looked_up(NOISE, u + 0.5 * v + 0.1, v + 1.2, kind == "bilinear", wrap))
    assert errors.max() <= 1.5


@pytest.mark.parametrize("kind", ["mipmapped", "nearest-mipmapped"])
@pytest.mark.parametrize("halvings", [1, 2])
def test_a_shrunk_image_shows_the_means_of_its_blocks(kind, halvings):
    block = 2**halvings
    image = np.random.default_rng(2).integers(0, 256, (32 * block, 32 * block, 3), np.uint8)
    means = image.reshape(32, block, 32, block, 3).mean(axis=(1, 3))
    assert abs(draw(*using(image, kind), TILE).rgb - means).max() <= 1


def test_the_level_follows_the_distance_in_perspective():
    """Stripes four texels wide keep their full contrast down to level 2, and have none from level 3."""
    stripes = np.repeat([[0.0, 1.0] * 8], 4, axis=1).repeat(64, axis=0)
    floor = np.array([(-99, -1, 0), (99, -1, 0), (99, -1, -99), (-99, -1, -99)])
    camera = phigs.Camera((0, 0, 0), (0, 0, -1), field_of_view=np.pi / 2, near=0.1, far=200)
    surface = el.Polygon(floor, texture_coordinates=floor[:, ::2] / 2)
    middle = draw(*using(stripes), surface, camera=camera, size=(128, 128)).rgb[66:, 48:80, 0].astype(int)
    # A row k pixels below the horizon is 64 / k away, and so 32 · 64 / k² texels deep.
    level = np.log2(32 * 64 / (np.arange(66, 128) - 63.5) ** 2)
    assert np.ptp(middle[level > 3.05], axis=1).max() <= 1
    assert np.ptp(middle[level < 2], axis=1).min() > 180
    assert 50 < np.ptp(middle[abs(level - 2.5).argmin()]) < 160


@pytest.mark.parametrize("shape", [(7, 13), (1, 9), (300, 301)])
def test_far_away_an_image_of_any_size_is_its_mean(shape):
    image = np.random.default_rng(3).integers(0, 256, (*shape, 3), np.uint8)
    image[-1, :] = image[:, -1] = 255
    frame = draw(*using(image), rectangle(texture_coordinates=CORNERS * 999))
    assert abs(frame.rgb - image.mean(axis=(0, 1))).max() <= 1.5


def test_hidden_colors_do_not_bleed_into_a_shrunk_image():
    image = np.uint8([[(255, 0, 0, 255), (0, 255, 0, 0)]])
    frame = draw(*using(image), rectangle(texture_coordinates=CORNERS * 99))
    assert center(frame) == pytest.approx((127.5, 0, 0), abs=1)


@pytest.mark.parametrize("shading", ["flat", "color", "normal"])
def test_a_texture_multiplies_the_color_and_spares_the_highlight(shading):
    lit = el.SetLightSourceState([1]), el.SetShading(shading), el.SetSurfaceProperties(0, 2.0, 0.25, exponent=1)
    lights = {1: phigs.DirectionalLight(0.8, (0, 0, -1))}
    frame = draw(*lit, el.SetInteriorColor((1, 1, 0.5)), *using([[(0.2, 0, 0.4)]]), TILE, lights=lights)
    assert center(frame) == pytest.approx(255 * (1.6 * np.array([0.2, 0, 0.2]) + 0.2), abs=0.6)


def test_a_white_texture_changes_nothing_even_when_clipped():
    ball = phigs.shapes.sphere(0.45)
    ball = ball.replace(texture_coordinates=ball.vertices[:, :2], colors=abs(ball.normals) / 2)
    scene = [
        el.SetLightSourceState([1]),
        el.SetSurfaceProperties(0, 1, 0.4),
        el.SetLocalTransform(phigs.translate(0.5, 0.5, 0.5)),
    ]
    scene += [el.SetModelingClipVolume([((0.07, 0, 0), (-1, -0.3, 0))]), el.SetModelingClipIndicator(True)]
    lights = {1: phigs.PositionalLight("white", (0.4, 0.6, 2))}
    plain, textured = (draw(*scene, *extra, ball, lights=lights).rgb for extra in ((), using([[1.0]])))
    assert plain.max() > 150
    assert abs(plain.astype(int) - textured).max() <= 1


def test_alpha_is_blended_and_a_clear_texel_is_not_picked():
    image = np.uint8([[(255, 0, 0, 102), (255, 0, 0, 0)]])
    behind = el.SetInteriorColor("blue"), rectangle(z=0.2)
    frame = draw(
        *using(image, "nearest"), el.SetSurfaceProperties(transparency=0.5), TILE, el.SetSurfaceProperties(), *behind
    )
    assert frame.rgb[9, [3, 28]].tolist() == [[51, 0, 204], list(BLUE)]
    assert frame.depth[9, [3, 28]] == pytest.approx([0.5, 0.2])


@pytest.mark.parametrize(("transparency", "kept"), [(0, 24), (0.4, 8)])
@pytest.mark.parametrize("mode", ["z-buffer", "hidden-line"])
def test_a_cut_out_pixel_has_no_depth_and_the_rest_is_opaque(mode, transparency, kept):
    image = np.uint8([[(255, 0, 0, alpha) for alpha in (255, 153, 128, 127)]])
    cut = *using(image, "nearest", cutoff=0.5), el.SetSurfaceProperties(transparency=transparency), TILE
    behind = el.SetSurfaceProperties(), el.SetInteriorColor("blue"), rectangle(z=0.2)
    frame = draw(*cut, *behind, hidden_surface_mode=mode, hints=False)
    assert frame.depth[9, 1:-1] == pytest.approx([0.5] * (kept - 1) + [0.2] * (31 - kept))
    assert frame.pick(29, 9).element is behind[-1]
    if mode == "z-buffer":
        assert frame.rgb[9].tolist() == [list(RED)] * kept + [list(BLUE)] * (32 - kept)


def test_a_cutoff_of_one_keeps_opaque_texels_under_any_filter():
    image = np.full((9, 9, 4), 255, np.uint8)
    image[0, 0, 3] = 0
    assert covered(draw(*using(image, wrap="clamp", cutoff=1), TILE))[8:, 8:].all()


def test_a_highlighted_surface_is_plain_and_keeps_its_holes():
    cut = using(np.uint8([[(0, 0, 0, 255), (0, 0, 0, 0)]]), "nearest", cutoff=0.5)
    frame = draw(*cut, el.SetEmission("lime"), TILE, highlighting_filter=phigs.Filter(None), highlight_color="red")
    assert frame.rgb[9, [3, 28]].tolist() == [list(RED), [0, 0, 0]]


def test_emission_is_added_after_lighting_with_a_texture_of_its_own():
    dim = el.SetLightSourceState([1]), el.SetInteriorColor((0, 0, 1)), *using([[0.8]])
    settings = {"lights": {1: phigs.AmbientLight(0.5)}, "textures": {2: phigs.Texture([[1.0, 0.2]], "nearest")}}
    frame = draw(*dim, el.SetEmission((1, 0.4, 0), 2), TILE, **settings)
    assert frame.rgb[9, [3, 28]].tolist() == [[255, 102, 102], [51, 20, 102]]
    assert center(draw(*dim, el.SetEmission((0.2, 0, 0), 2), rectangle(), **settings)) == (51, 0, 128)
    assert center(draw(el.SetEmission("red"), el.SetLineColor("blue"), el.Polyline([(0, 0.49), (1, 0.49)]))) == BLUE


@pytest.mark.parametrize(
    "surface",
    [
        el.Polygon(CORNERS[[0, 1, 3, 2]], texture_coordinates=CORNERS[[0, 1, 3, 2]]),
        el.PolygonSet([CORNERS, CORNERS / 4 + 0.1], texture_coordinates=[*CORNERS, *CORNERS / 4 + 0.1]),
        el.Mesh(CORNERS, [(0, 1, 2), (0, 2, 3)], texture_coordinates=CORNERS),
        el.IndexedPolygons(CORNERS, [(0, 1, 2, 3)], texture_coordinates=CORNERS),
        el.TriangleStrip(CORNERS[[0, 1, 3, 2]], texture_coordinates=CORNERS[[0, 1, 3, 2]]),
        el.QuadrilateralMesh(CORNERS[[[0, 1], [3, 2]]], texture_coordinates=CORNERS[[[0, 1], [3, 2]]]),
    ],
    ids=lambda surface: type(surface).__name__,
)
def test_every_surface_is_textured_and_replayed(surface, tmp_path):
    lit = el.SetLightSourceRepresentation(1, phigs.AmbientLight(1.0)), el.SetLightSourceState([1])
    scene = workstation(*lit, *using(NOISE, "nearest"), surface)
    frame = scene.render()
    shown, expected = frame.primitive_map >= 0, looked_up(NOISE, *pixel_centers(32), False, ("clamp", "clamp"))
    assert shown.mean() > 0.4
    assert np.array_equal(frame.rgb[shown], expected[shown])
    for name in ("a.phigs", "a.json"):
        phigs.save(tmp_path / name, scene.store, scene)
        assert np.array_equal(phigs.load(tmp_path / name).workstation.render().rgb, frame.rgb)


@pytest.mark.parametrize("device", devices._DEVICES)
def test_a_texel_is_quantized_like_a_direct_color(device):
    expected = draw(el.SetInteriorColor((0.2, 0.6, 1.0)), rectangle(), device=device).pixels
    frame = draw(el.SetInteriorColor("white"), *using([[(0.2, 0.6, 1.0)]]), TILE, device=device)
    assert np.array_equal(frame.pixels, expected)


def test_the_texture_in_force_is_inherited_and_an_element_hides_the_workstations():
    def strip(k):
        return rectangle(k / 4, (k + 1) / 4, texture_coordinates=CORNERS)

    child = [strip(0), *using([[(0.0, 0.0, 1.0)]]), strip(1)]
    root = el.SetTextureIndex(1), el.ExecuteStructure(1), strip(2), el.SetTextureIndex(7), strip(3)
    scene = workstation(*root, structures={1: child}, textures={1: phigs.Texture([[(1.0, 0.0, 0.0)]])})
    assert list(map(tuple, scene.render().rgb[0, ::8])) == [RED, BLUE, RED, (255, 255, 255)]
    scene.textures[1] = phigs.Texture([[0.0]])
    assert list(map(tuple, scene.render().rgb[0, ::8])) == [(0, 0, 0), BLUE, (0, 0, 0), (255, 255, 255)]


def test_an_image_used_a_thousand_times_is_stored_once(tmp_path):
    image = np.random.default_rng(4).integers(0, 256, (256, 256, 3), np.uint8)
    definition = using(image)
    phigs.save(tmp_path / "a.phigs", phigs.Store.from_structures({k: [*definition, TILE] for k in range(1000)}))
    assert (tmp_path / "a.phigs").stat().st_size < 4 * image.nbytes


def test_textures_that_differ_in_one_texel_are_not_equal():
    image = np.zeros((64, 64), np.uint8)
    other = image.copy()
    other[0, 1] = 1
    assert phigs.Texture(image) == phigs.Texture(image.copy()) != phigs.Texture(other)
    assert len({phigs.Texture(image), phigs.Texture(image.copy()), phigs.Texture(image, "nearest")}) == 2


@pytest.mark.parametrize(
    ("image", "texel"),
    [
        (Image.new("I;16", (2, 2), 16384), [64] * 3),
        (Image.new("LA", (2, 2), (9, 70)), [9, 9, 9, 70]),
        (Image.new("1", (2, 2), 1), [255] * 3),
        (Image.new("RGB", (2, 2), (0, 51, 102)).convert("P"), [0, 51, 102]),
    ],
)
def test_images_of_every_mode_are_read(image, texel, tmp_path):
    image.save(tmp_path / "a.png")
    assert phigs.Texture(image).image[0, 0].tolist() == texel
    assert phigs.Texture.open(tmp_path / "a.png") == phigs.Texture.open((tmp_path / "a.png").read_bytes())
    assert phigs.Texture.open(str(tmp_path / "a.png"), wrap="clamp") == phigs.Texture(image, wrap="clamp")


@pytest.mark.parametrize("size", [(16385, 1), (9000, 9000), (60000, 60000)])
def test_a_huge_image_is_refused_from_its_header(size):
    """The file has the pixels of a tiny image, so decoding it would give another error."""
    Image.new("L", (1, 1)).save(file := io.BytesIO(), "PNG")
    data = bytearray(file.getvalue())
    data[16:24] = struct.pack(">II", *size)
    data[29:33] = struct.pack(">I", zlib.crc32(data[12:29]))
    with pytest.raises(phigs.LimitError, match="texture's limit"):
        phigs.Texture.open(bytes(data))


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: phigs.Texture("wood.png"), r"use Texture.open\('wood.png'\)"),
        (lambda: phigs.Texture.open("no such file.png"), "cannot read no such file.png"),
        (lambda: phigs.Texture.open(b"text"), "none of PNG"),
        (lambda: phigs.Texture(np.zeros((2, 2, 5))), "must have the shape"),
        (lambda: phigs.Texture([[200, 3]]), "0 to 255 in a uint8 array"),
        (lambda: phigs.Texture(NOISE, wrap="tile"), "'repeat', 'clamp', 'mirror'"),
        (lambda: rectangle(texture_coordinates=CORNERS[:3]), r"texture_coordinates .* each vertex \(4\), not 3"),
    ],
)
def test_bad_textures_are_refused(make, message):
    with pytest.raises(phigs.InvalidValueError, match=message):
        make()
