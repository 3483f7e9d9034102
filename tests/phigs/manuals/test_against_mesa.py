"""IRIS GL lighting in half-angle form, and textures, against OpenGL's fixed function as Mesa draws it."""

import os

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

import phigs
from phigs import elements as el
from tests.phigs.manuals import chance
from tests.phigs.manuals.mesa import FixedFunction
from tests.phigs.manuals.replay import draw

SIZE = 128


@pytest.fixture(scope="module")
def mesa():
    try:
        context = FixedFunction(SIZE)
    except OSError as error:
        give_up = pytest.fail if os.environ.get("CI") == "true" else pytest.skip
        give_up(f"Mesa is absent ({error}); on Debian, install libegl1, libegl-mesa0 and libgl1-mesa-dri")
    yield context
    context.close()


def ball(inside_out):
    """The corners of a sphere's triangles, and their normals. Inside out, it shows only back faces."""
    around, down = np.meshgrid(np.linspace(0, 2 * np.pi, 25), np.linspace(0, np.pi, 13))
    grid = np.stack([np.sin(down) * np.cos(around), np.sin(down) * np.sin(around), np.cos(down)], axis=-1)
    a, b, c, d = grid[:-1, :-1], grid[1:, :-1], grid[1:, 1:], grid[:-1, 1:]
    triangles = np.concatenate([np.stack(corners, axis=2).reshape(-1, 3, 3) for corners in ((a, b, c), (a, c, d))])
    vertices = (triangles[:, ::-1] if inside_out else triangles).reshape(-1, 3)
    return vertices, -vertices if inside_out else vertices


@pytest.mark.parametrize("transform", chance.TRANSFORMS)
@pytest.mark.parametrize("projection", ["parallel", "perspective"])
@pytest.mark.parametrize("localviewer", [False, True], ids=["distant", "local"])
@pytest.mark.parametrize("side", ["front", "back", "two-sided back"])
def test_interior_pixels_are_within_two_levels_of_mesa(mesa, side, localviewer, projection, transform):
    rng = np.random.default_rng(list(f"{side}{localviewer}{projection}{transform}".encode()))
    camera, matrix, placement = chance.camera(rng, projection), *(chance.transform(rng, transform) for _ in range(2))
    lights = [chance.carried(light, np.linalg.inv(placement)) for light in chance.iris_lights(rng, camera.eye)]
    # OpenGL lets attenuation brighten a light, so the offset stays at 1 or more.
    attenuation = rng.uniform(1, 1.3), rng.uniform(0, 0.2)
    model = chance.lighting_model(
        rng, half_angle=True, localviewer=localviewer, twoside=side != "back", attenuation=attenuation
    )
    definitions = chance.material(rng), chance.material(rng), lights, model
    vertices, normals = ball(inside_out=side != "front")

    view = mesa.look(camera)
    mesa.place(view @ placement)
    mesa.bind(*definitions)
    mesa.place(view @ matrix)
    theirs = mesa.draw(vertices, normals)

    lighting = el.SetLocalTransform(placement), *chance.bindings(*definitions)
    mesh = el.Mesh(vertices, np.arange(len(vertices)).reshape(-1, 3), normals)
    ours = draw(*lighting, el.SetLocalTransform(matrix), mesh, size=(SIZE, SIZE), camera=camera).rgb

    interior = sliding_window_view(np.pad(theirs[..., 3] > 0, 1), (3, 3)).all(axis=(2, 3))
    assert interior.sum() > 2000
    assert abs(ours.astype(int) - theirs[..., :3])[interior].max() <= 2


@pytest.mark.parametrize("projection", ["parallel", "perspective"])
@pytest.mark.parametrize("wrap", [("repeat", "clamp"), ("clamp", "mirror"), ("mirror", "repeat")])
@pytest.mark.parametrize("lit", [False, True])
@pytest.mark.parametrize("kind", ["nearest", "bilinear"])
def test_textured_interior_pixels_are_within_two_levels_of_mesa(mesa, kind, wrap, projection, lit):
    rng = np.random.default_rng(list(f"{kind}{wrap}{projection}".encode()))
    camera, (vertices, normals) = chance.camera(rng, projection), ball(inside_out=False)
    texture = phigs.Texture(np.dstack([rng.random((5, 6, 3)), np.ones((5, 6))]), kind, wrap)
    coordinates = vertices @ rng.normal(0, 0.7, (3, 2)) + 0.5
    # OpenGL multiplies the highlight too, and clamps first; so this material has none, and stays within 1.
    glow, diffuse = (0.4, 0.2) if lit else (1, 0)
    material = {
        "emission": [glow] * 3,
        "ambient": [0] * 3,
        "diffuse": [diffuse] * 3,
        "specular": [0] * 3,
        "shininess": 1,
    }
    model = chance.lighting_model(rng, half_angle=True, localviewer=False, twoside=False, attenuation=(1, 0))
    definitions = material, material, chance.iris_lights(rng, camera.eye), model

    mesa.place(mesa.look(camera))
    mesa.bind(*definitions)
    with mesa.textured(texture, coordinates):
        theirs = mesa.draw(vertices, normals)

    def ours(shift):
        faces = np.arange(len(vertices)).reshape(-1, 3)
        mesh = el.Mesh(vertices, faces, normals, texture_coordinates=coordinates + shift)
        scene = *chance.bindings(*definitions), el.SetTextureRepresentation(1, texture), el.SetTextureIndex(1), mesh
        return draw(*scene, size=(SIZE, SIZE), camera=camera).rgb.astype(int)

    interior = sliding_window_view(np.pad(theirs[..., 3] > 0, 1), (3, 3)).all(axis=(2, 3))
    if kind == "nearest":  # rounding may put a pixel on the very border of a texel to either side
        interior &= (ours(-5e-4) == ours(5e-4)).all(axis=2)
    assert interior.sum() > 2000
    assert theirs[interior].std() > 10
    assert abs(ours(0) - theirs[..., :3])[interior].max() <= 2
