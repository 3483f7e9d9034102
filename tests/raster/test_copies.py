"""Copies of a small mesh are set up and lit side by side, with the same result as one by one."""

from dataclasses import replace

import numpy as np
import pytest

from raster.geometry import Geometry
from raster.group import Draw
from raster.style import Light, Material, Shading, Side, Style
from raster.target import View
from tests.raster.scenes import both, cube, draw, look, move, perspective, unit

LIGHTS = (Light(color=(0.8, 0.7, 0.6), position=(1, 2, 3, 1)), Light(ambient=(0.2, 0.2, 0.2)))
SHINY = Material(specular=(0.5, 0.5, 0.5), exponent=9)


def soup(triangles):
    rng = np.random.default_rng(0)
    vertices, normals = rng.uniform(-0.6, 0.6, (2, 3 * triangles, 3))
    indices = np.arange(3 * triangles).reshape(-1, 3)
    return Geometry(vertices.astype(np.float32), indices, unit(normals), facet_colors=rng.random((triangles, 3)))


def placements(count):
    """Many coincide, so that their order shows. A few mirror, are projective, or reach behind the eye."""
    rng = np.random.default_rng(1)
    matrices = [look(rng.normal(size=3)) @ move(0, 0, 0, rng.uniform(0.1, 0.6, 3)) for _ in range(count // 2)]
    for matrix in matrices:
        matrix[:3, 3] = rng.uniform(-1.5, 1.5, 3)
    matrices[20][:, 0] *= -1
    matrices[30][3, 0] = 0.3
    matrices[45] = move(0.8, 0, 3.8, (0.5, 0.5, 3))
    return np.repeat(matrices, 2, axis=0)


@pytest.mark.parametrize("mesh", [cube(), soup(21), soup(22)], ids=["cube", "63 points", "66 points"])
@pytest.mark.parametrize(
    "style",
    [
        Style(front=Side(SHINY), back=None, lights=LIGHTS),
        Style(front=Side(SHINY, Shading.NORMAL), back=Side(SHINY, Shading.FLAT), lights=LIGHTS),
        both(Side(alpha=0.5), depth_test=False),
    ],
    ids=["culled", "two-sided", "in order"],
)
def test_copies_draw_as_separate_meshes_do(mesh, style):
    colors, view = np.random.default_rng(2).random((134, 3)), View(look((0, 0.5, 4)), perspective(60))
    draws = [Draw(mesh, style, tuple(color), matrix) for color, matrix in zip(colors, placements(134), strict=True)]
    shared = draw(draws, view, (150, 100))
    apart = draw([entry._replace(geometry=replace(mesh)) for entry in draws], view, (150, 100))
    assert len(np.unique(shared.draws)) > 30
    for name in ("rgb", "depth", "draws", "facets"):
        assert np.array_equal(getattr(shared, name), getattr(apart, name))
