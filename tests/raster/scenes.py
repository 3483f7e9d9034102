"""Small scenes and cameras for the rasterizer's tests."""

import hashlib
import math

import numpy as np

from raster.geometry import Geometry
from raster.group import Call, Draw, Group
from raster.render import render
from raster.style import (
    ColorMap,
    ColorSource,
    Comparison,
    DepthCue,
    Light,
    Marker,
    Material,
    Shading,
    Side,
    Style,
    Texture,
    Wrap,
)
from raster.target import Target, View

IDENTITY = View(np.eye(4), np.eye(4))
RED, GREEN, BLUE = (1.0, 0.0, 0.0), (0.0, 1.0, 0.0), (0.0, 0.0, 1.0)
PLAIN = Style()
CUBE_CORNERS = np.array([(x, y, z) for x in (-0.5, 0.5) for y in (-0.5, 0.5) for z in (-0.5, 0.5)])
CUBE_QUADS = np.array([(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)])


def draw(entries, view=IDENTITY, size=(32, 32), threads=None, **target):
    return render(Group(entries), [view], Target(size, **target), threads)


def unit(vectors):
    vectors = np.asarray(vectors, float)
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def move(x, y, z, scale=1.0):
    matrix = np.diag([*np.broadcast_to(scale, 3), 1.0])
    matrix[:3, 3] = x, y, z
    return matrix


def look(eye, at=(0, 0, 0)):
    back = unit(np.subtract(eye, at))
    right = unit(np.cross((0, 1, 0), back))
    matrix = np.eye(4)
    matrix[:3, :3] = right, np.cross(back, right), back
    matrix[:3, 3] = -matrix[:3, :3] @ eye
    return matrix


def perspective(degrees=50, near=0.1, far=100.0):
    focal, a = 0.5 / math.tan(math.radians(degrees) / 2), near / (far - near)
    return np.array([[focal, 0, -0.5, 0], [0, focal, -0.5, 0], [0, 0, a, a * far], [0, 0, -1, 0]])


def parallel(half_width, far=20.0):
    return move(0.5, 0.5, 1, (0.5 / half_width, 0.5 / half_width, 1 / far))


def rays(view, size):
    """Where each pixel's line of sight meets the front and back planes, in the world."""
    x, y = np.meshgrid((np.arange(size) + 0.5) / size, 1 - (np.arange(size) + 0.5) / size)
    inverse = np.linalg.inv(view.mapping @ view.orientation)
    ends = [np.stack([x, y, x * 0 + z, x * 0 + 1], axis=-1) @ inverse.T for z in (1, 0)]
    return [end[..., :3] / end[..., 3:] for end in ends]


def split(quads):
    return np.asarray(quads)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def quad(corners, **arrays):
    return Geometry(np.array(corners, float), split([range(4)]), **arrays)


def rectangle(left=0.0, right=1.0, bottom=0.0, top=1.0, z=0.5, **arrays):
    return quad([(left, bottom, z), (right, bottom, z), (right, top, z), (left, top, z)], **arrays)


def cube():
    return Geometry(CUBE_CORNERS, split(CUBE_QUADS), facets=np.arange(6).repeat(2))


def outline(vertices, quads):
    normals = unit(np.cross(*(vertices[quads[:, k + 2]] - vertices[quads[:, k]] for k in (0, 1))))
    segments = quads[:, [0, 1, 1, 2, 2, 3, 3, 0]].reshape(-1, 2)
    return Geometry(vertices, segments, facets=np.arange(len(quads)).repeat(4), facet_normals=normals)


def from_pixels(points, size=32, z=0.5):
    """NPC for points measured in pixels from the top left corner."""
    return np.array([(x / size, 1 - y / size, z) for x, y in points])


def polyline(vertices, **arrays):
    first = np.arange(len(vertices) - 1)
    return Geometry(np.asarray(vertices, float), np.stack([first, first + 1], axis=1), **arrays)


def points(vertices, **arrays):
    return Geometry(np.asarray(vertices, float), np.arange(len(vertices))[:, None], **arrays)


def both(side, **style):
    return Style(front=side, back=side, **style)


def coverage(geometry, view=IDENTITY, size=(32, 32), **style):
    """How many times each pixel is drawn, up to 3, read from the blending of half-transparent white."""
    image = draw([Draw(geometry, both(Side(alpha=0.5), depth_test=False, **style))], view, size)
    return np.searchsorted([64, 160, 208], image.rgb[..., 0])


def medley(seed):
    """Draws of every kind and style, which overlap and cross the eye plane, and their view."""
    rng = np.random.default_rng(seed)
    lights = (
        Light(ambient=(0.2, 0.2, 0.2)),
        Light(color=(0.7, 0.6, 0.5), position=(0.6, 0.0, 0.8, 0.0)),
        Light(color=(0.3, 0.4, 0.9), position=(1, 2, 3, 1), spot_direction=(0, -0.6, -0.8), spot_exponent=2.5),
    )
    shiny = Material(specular=(0.5, 0.5, 0.5), exponent=7.3)
    styles = [both(Side(shiny, shading), lights=lights, depth_cue=DepthCue(0.1, 0.0)) for shading in Shading]
    styles += [
        both(Side(shiny, alpha=0.4), lights=lights),
        Style(back=Side(color=GREEN), clip_planes=((1, 0.5, 0, 0.2),), width=3.5, marker=Marker.DISC),
        Style(hatch=np.eye(3, dtype=bool), dash=(4, 2), marker=Marker.ASTERISK, width=1.2),
        Style(protect_mask=0xFF, comparison=Comparison(0x8000, 0, otherwise=BLUE)),
    ]
    image = rng.integers(0, 256, (21, 32, 4), np.uint8)
    mirrored = Texture(image, bilinear=False, wrap=(Wrap.MIRROR, Wrap.CLAMP), transform=((1, 0.3, 0), (0, 2, 0.1)))
    color_map = ColorMap(rng.random((5, 4)), (-1, 1), *rng.random((3, 4)))
    styles += [
        both(Side(shiny), lights=lights, texture=Texture(image), emission=(0.2, 0.3, 0), emission_texture=mirrored),
        both(Side(shiny, Shading.NORMAL), lights=lights, texture=mirrored, cutoff=0.4),
        both(Side(source=ColorSource.DATA), color_map=color_map, width=4, marker=Marker.SQUARE),
    ]
    draws = []
    for number in range(60):
        corners, spread = 1 + number % 3, rng.choice([0.02, 0.2, 1.5], (37, 1, 1), p=[0.5, 0.45, 0.05])
        vertices = (rng.uniform(-2, 2, (37, 1, 3)) + rng.normal(size=(37, corners, 3)) * spread).reshape(-1, 3)
        normals, colors = unit(rng.normal(size=vertices.shape)), rng.random(vertices.shape)
        indices = np.arange(len(vertices)).reshape(-1, corners)
        looked_up = {"texture_coordinates": vertices[:, :2] * 3, "data": normals * 1.2, "sizes": colors[:, :1] * 2}
        geometry = Geometry(vertices, indices, normals, colors if number // 30 else None, **looked_up)
        draws.append(Draw(geometry, styles[number % 10], tuple(rng.random(3)), move(*rng.uniform(-0.3, 0.3, 3))))
    return draws, View(look((0.5, 1, 2.5)), perspective(70))


def digest(seed=0, threads=2):
    """A checksum of all that is known about the medley's pixels, with and without anti-aliasing."""
    draws, view = medley(seed)
    images = [draw(draws, view, (200, 150), threads, antialias=antialias) for antialias in (False, True)]
    return hashlib.sha256(b"".join(a.tobytes() for i in images for a in (i.rgb, i.depth, i.draws))).hexdigest()


def nested(draws):
    """The same draws, each in a group of its own that carries its transform."""
    calls = [Call(Group([entry._replace(transform=None)]), entry.transform) for entry in draws]
    return Group.join([Group(calls[first : first + 5]) for first in range(0, len(calls), 5)])
