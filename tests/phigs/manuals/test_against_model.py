"""Random lights and materials on a random triangle, pixel by pixel against the scalar model."""

import itertools
import zlib

import numpy as np
import pytest

from phigs import elements as el
from tests.phigs.manuals import chance, model
from tests.phigs.manuals.model import unit
from tests.phigs.manuals.replay import draw, lights

SIZE = 96
SCENES = 4  # for each case: the triangle's front and back, whole and cut by the sides of the view
CLEAR_OF_STEPS = 1e-3  # a point nearer than this to a shadow line or the rim of a spot may fall on either side

every_case = pytest.mark.parametrize(
    ("shading", "projection", "transform"),
    list(itertools.product(("flat", "color", "normal"), ("parallel", "perspective"), chance.TRANSFORMS)),
)


class Triangle:
    """A triangle that is large in a camera's view, in world and in modeling coordinates."""

    def __init__(self, rng, projection, transform, from_behind, radius):
        self.camera, self.matrix = chance.camera(rng, projection), chance.transform(rng, transform)
        self.from_behind = from_behind
        self.view_z = unit(self.camera.eye)
        across = unit(np.cross(self.view_z, chance.direction(rng)))
        angles = np.radians([0, 120, 240]) + rng.uniform(-0.3, 0.3, 3)
        self.world = (
            radius * np.column_stack([np.cos(angles), np.sin(angles)]) @ (across, np.cross(self.view_z, across))
        )
        self.world += np.outer(rng.uniform(-0.6, 0.6, 3), self.view_z)
        if self._front_normal() @ self.view_z * (-1 if from_behind else 1) < 0:
            self.world = self.world[::-1]
        self.facet_normal = self._front_normal()
        self.normals = np.array([unit(self.facet_normal + 0.5 * chance.direction(rng)) for _ in range(3)])

    def _points(self):
        return np.linalg.solve(self.matrix[:3, :3], (self.world - self.matrix[:3, 3]).T).T

    def _front_normal(self):
        a, b, c = self._points()
        return unit(np.linalg.inv(self.matrix[:3, :3]).T @ np.cross(b - a, c - a))

    def elements(self, **data):
        return el.SetLocalTransform(self.matrix), el.Polygon(self._points(), self.normals @ self.matrix[:3, :3], **data)

    def toward_eye(self, point):
        return unit(self.camera.eye - point)

    def check(self, frame, shading, light):
        """Compare a grid of interior pixels with `light(point, normal, shares)`, and count them."""
        corners = [light(*vertex) for vertex in zip(self.world, self.normals, np.eye(3), strict=True)]
        compared = 0
        for column, row in itertools.product(range(2, SIZE, 9), repeat=2):
            shares = model.shares(self.world, *model.ray(self.camera, column, row, SIZE))
            if shares.min() < 0.02:
                continue
            if shading == "flat":
                expected = light(self.world[0], self.facet_normal, np.eye(3)[0])
            elif shading == "color":
                expected = model.Lit(shares @ [lit.color for lit in corners], min(lit.margin for lit in corners))
            else:
                expected = light(shares @ self.world, unit(shares @ self.normals), shares)
            if expected.margin > CLEAR_OF_STEPS:
                np.testing.assert_allclose(frame.rgb[row, column], 255 * expected.color, rtol=0, atol=1)
                compared += 1
        return compared


def scenes(*case):
    rng = np.random.default_rng(zlib.crc32(repr(case).encode()))
    return [(rng, Triangle(rng, *case[-2:], behind, radius)) for behind in (False, True) for radius in (1.2, 2.2)]


def check_phigs_plus(rng, triangle, shading):
    sources = chance.phigs_plus_lights(rng, triangle.camera.eye)
    front, back = chance.surface_properties(rng), chance.surface_properties(rng, el.SetBackSurfaceProperties)
    colors = rng.uniform(0, 1, (3, 3))
    attributes = *lights(*sources), front, back, el.SetFaceDistinguishing(True), el.SetShading(shading)
    frame = draw(*attributes, *triangle.elements(colors=colors), size=(SIZE, SIZE), camera=triangle.camera)

    def light(point, normal, shares):
        to_eye = triangle.toward_eye(point) if triangle.camera.projection == "perspective" else triangle.view_z
        normal, properties = (-normal, back) if triangle.from_behind else (normal, front)
        return model.phigs_plus(point, normal, to_eye, shares @ colors, properties, sources)

    return triangle.check(frame, shading, light)


def check_iris(rng, triangle, shading):
    front, back, lmodel = chance.material(rng), chance.material(rng), chance.lighting_model(rng)
    sources, placement = chance.iris_lights(rng, triangle.camera.eye), chance.transform(rng, "stretched")
    defined = [chance.carried(source, np.linalg.inv(placement)) for source in sources]
    attributes = el.SetLocalTransform(placement), *chance.bindings(front, back, defined, lmodel), el.SetShading(shading)
    frame = draw(*attributes, *triangle.elements(), size=(SIZE, SIZE), camera=triangle.camera)

    def light(point, normal, shares):
        to_eye = triangle.toward_eye(point) if lmodel["localviewer"] else triangle.view_z
        normal, material = (-normal, back) if triangle.from_behind and lmodel["twoside"] else (normal, front)
        return model.iris(point, normal, to_eye, material, sources, lmodel)

    return triangle.check(frame, shading, light)


@every_case
@pytest.mark.parametrize("check", [check_phigs_plus, check_iris], ids=["phigs_plus", "iris"])
def test_pixels_are_within_one_level_of_the_model(check, shading, projection, transform):
    compared = [check(*scene, shading) for scene in scenes(check.__name__, shading, projection, transform)]
    assert sum(compared) > 15 * SCENES
