"""The benchmark scenes as plain arrays, so that every renderer is given the same thing."""

import math
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import phigs

SIZE = (1280, 720)
FIELD_OF_VIEW, NEAR, FAR = math.radians(35), 1.0, 7.0

# Three directional lights, as (gray level, the way that the light travels), and one material.
LIGHTS = ((0.7, (-0.4, -0.6, -0.7)), (0.35, (0.8, -0.1, -0.5)), (0.25, (0.1, 0.9, 0.3)))
DIFFUSE, SPECULAR, EXPONENT = 0.9, 0.35, 24.0
CUE = (0.45, 0.0, 1.0, 0.1)  # zfront, zback, sfront, sback


class Scene(NamedTuple):
    """Triangles, or line segments if `indices` has two columns, within about a unit of the origin."""

    vertices: NDArray[np.float32]
    indices: NDArray[np.int32]
    normals: NDArray[np.float32] | None = None
    colors: NDArray[np.float32] | None = None  # of the vertices, or with `offsets`, of the instances
    offsets: NDArray[np.float32] | None = None  # where each instance stands
    shading: str = "color"
    cull: bool = False
    specular: float = SPECULAR
    image: NDArray[np.uint8] | None = None  # a texture, which is mipmapped and repeats
    coordinates: NDArray[np.float32] | None = None


def each_part(scene: Scene) -> Iterator[tuple[NDArray[np.float32], list[float], list[float]]]:
    """For each instance: vertices of its own, which differ a little in size, and its offset and color."""
    assert scene.offsets is not None and scene.colors is not None
    sizes = np.linspace(0.999, 1, len(scene.offsets), dtype=np.float32)
    for first in range(0, len(sizes), 1000):  # a little at a time, so that these do not count as a renderer's memory
        span = slice(first, first + 1000)
        vertices = sizes[span, None, None] * scene.vertices
        yield from zip(vertices, scene.offsets[span].tolist(), scene.colors[span].tolist(), strict=True)


def camera(step: int) -> phigs.Camera:
    """The camera circles the scene, a little further at every step."""
    start = phigs.Camera((0, 1.2, 3.2), field_of_view=FIELD_OF_VIEW, near=NEAR, far=FAR)
    return start.orbit(0.4 + 0.02 * step)


def _unit(vectors: NDArray[np.floating]) -> NDArray[np.float32]:
    return (vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)).reshape(-1, 3).astype(np.float32)


def torus(triangles: int) -> Scene:
    """A rippled torus that fills about a third of the picture."""
    sides = round(math.sqrt(triangles / 8))
    around = round(triangles / 2 / sides)
    u, v = np.meshgrid(np.arange(around) * 2 * np.pi / around, np.arange(sides) * 2 * np.pi / sides, indexing="ij")
    tube = 0.38 + 0.03 * np.sin(24 * u) * np.sin(8 * v)
    ring = 1 + tube * np.cos(v)
    points = np.stack([ring * np.cos(u), tube * np.sin(v), ring * np.sin(u)], axis=-1)
    along, across = (np.roll(points, -1, axis) - np.roll(points, 1, axis) for axis in (0, 1))
    a = np.arange(around * sides, dtype=np.int32).reshape(around, sides)
    b, d = np.roll(a, -1, 1), np.roll(a, -1, 0)
    c = np.roll(b, -1, 0)
    indices = np.stack([a, b, c, a, c, d], axis=-1).reshape(-1, 3)
    return Scene(points.reshape(-1, 3).astype(np.float32), indices, _unit(np.cross(across, along)))


def textured(shading: str) -> Scene:
    """A torus of 20,000 triangles on a floor, which fill most of the picture, under an image of 1024 × 1024."""
    ring, square = torus(20_000), np.array([(-1, 0, 1), (1, 0, 1), (1, 0, -1), (-1, 0, -1)], np.float32)
    assert ring.normals is not None
    vertices = np.vstack([ring.vertices, 2.4 * square - np.float32((0, 0.45, 0))])
    normals = np.vstack([ring.normals, np.tile(np.float32((0, 1, 0)), (4, 1))])
    indices = np.vstack([ring.indices, np.int32([(0, 1, 2), (0, 2, 3)]) + len(ring.vertices)])
    y, x = np.indices((1024, 1024))[..., None] * 2 * np.pi / 1024
    waves = np.sin(x * (3, 5, 8)) * np.sin(y * (7, 4, 2)) + 0.5 * np.sin(40 * x) * np.sin(40 * y)
    image = (160 + 55 * waves + np.random.default_rng(1).uniform(-10, 10, waves.shape)).astype(np.uint8)
    coordinates = (vertices[:, ::2] + vertices[:, 1:2]) * np.float32(0.6)
    return Scene(vertices, indices, normals, shading=shading, image=image, coordinates=coordinates)


def model(path: Path, shading: str) -> Scene:
    import trimesh

    mesh = trimesh.load_mesh(path)
    vertices = (mesh.vertices - mesh.bounds.mean(axis=0)) * 1.8 / mesh.extents.max()
    sums = np.zeros_like(vertices)
    np.add.at(sums, mesh.faces, mesh.triangles_cross[:, None])
    return Scene(vertices.astype(np.float32), mesh.faces.astype(np.int32), _unit(sums + 1e-30), shading=shading)


def large_triangles(count: int) -> Scene:
    """Triangles some hundreds of pixels across, in no order, with a color at each corner."""
    random = np.random.default_rng(1)
    corners = random.uniform(-1, 1, (count, 1, 3)) * (1, 0.5, 0.6) + random.uniform(-0.8, 0.8, (count, 3, 3))
    normals = _unit(random.normal((0, 0.3, 1), 0.3, (count * 3, 3)))
    indices = np.arange(count * 3, dtype=np.int32).reshape(-1, 3)
    colors = random.uniform(0.2, 1, (count * 3, 3)).astype(np.float32)
    return Scene(corners.reshape(-1, 3).astype(np.float32), indices, normals, colors)


def tracks(segments: int) -> Scene:
    """Helices from the origin, as in a particle detector: a hundred segments of a few pixels each."""
    random, count = np.random.default_rng(1), segments // 100
    time = np.linspace(0, 1, 101)
    turn, heading = random.normal(0, 2.5, (count, 1)), random.uniform(0, 2 * np.pi, (count, 1))
    angle, climb = heading + turn * time, random.uniform(-0.9, 0.9, (count, 1))
    points = np.stack([np.cos(angle).cumsum(1) / 70, climb * time, np.sin(angle).cumsum(1) / 70], axis=-1)
    first = np.arange(count * 101, dtype=np.int32).reshape(count, 101)[:, :-1].ravel()
    return Scene(points.reshape(-1, 3).astype(np.float32), np.stack([first, first + 1], axis=1))


def cubes(count: int) -> Scene:
    """A block of separately colored cubes, with gaps between them."""
    side = math.ceil(count ** (1 / 3) - 1e-9)
    box = phigs.shapes.box(1.0 / side)
    assert box.normals is not None
    offsets = (np.indices((side,) * 3).reshape(3, -1).T[:count] + 0.5) / side * 1.5 - 0.75
    colors = np.random.default_rng(1).uniform(0.2, 1, (count, 3))
    vertices, normals, colors, offsets = (a.astype(np.float32) for a in (box.vertices, box.normals, colors, offsets))
    return Scene(vertices, box.faces[:, (0, 1, 2, 0, 2, 3)].reshape(-1, 3), normals, colors, offsets, cull=True)
