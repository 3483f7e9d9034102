"""XGL's lighting example: an icosahedron lit for each facet and at each vertex, in color ramps and in RGB."""

import itertools
import math

import numpy as np
from numpy.typing import NDArray

import phigs
from phigs import elements as el
from samples.output import write

GOLDEN_RATIO = (1 + math.sqrt(5)) / 2
RAMP_LENGTH = 64
RAMP_STARTS = {"white": 0, "cyan": 64}


def icosahedron() -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """Twelve vertices on the unit sphere, and twenty counter-clockwise faces."""
    corners = [np.roll((0, a, b * GOLDEN_RATIO), k) for a in (-1, 1) for b in (-1, 1) for k in range(3)]
    vertices = np.array(corners) / math.hypot(1, GOLDEN_RATIO)
    faces = [
        (a, b, c) if np.linalg.det(vertices[[a, b, c]]) > 0 else (a, c, b)
        for a, b, c in itertools.combinations(range(12), 3)
        if (vertices[[a, b, c]] @ vertices[[a, b, c]].T > 0).all()  # only neighbors are under 90° apart
    ]
    return vertices, np.array(faces)


def scene(illumination: str, color: str, lights: list[int], device: str) -> phigs.Workstation:
    vertices, faces = icosahedron()
    material = RAMP_STARTS[color] + RAMP_LENGTH - 1 if device == "indexed" else color
    store = phigs.Store()
    with store.open("icosahedron") as s:
        s.add(el.SetLightSourceState(on=lights), el.SetIllumination(illumination), el.SetFaceCulling("back"))
        s.add(el.SetInteriorColor(material), el.SetSurfaceProperties(0.3, 0.7, 0.3, material, exponent=5))
        s.add(
            el.SetLocalTransform(phigs.rotate(-0.25, "z")),
            el.Mesh(vertices, faces, normals=vertices),
        )

    workstation = phigs.Workstation(store, size=(320, 320), device=device)
    if device == "indexed":
        for ramp_color, start in RAMP_STARTS.items():
            workstation.load_color_ramp(ramp_color, start, RAMP_LENGTH)
    workstation.lights = {
        1: phigs.AmbientLight(0.95),
        2: phigs.DirectionalLight(0.85, direction=(-1.5, -1, 0.4)),
        3: phigs.PositionalLight(0.7, position=(-5, 3, 1)),
        4: phigs.SpotLight(0.2, position=(1, 15, 2), direction=(-1, -15, -2), exponent=4, spread=math.pi / 20),
    }
    workstation.camera = phigs.Camera(eye=(0, 11, 3), up=(0, 0, 1), field_of_view=0.2, projection="parallel")
    workstation.post("icosahedron")
    return workstation


def build() -> dict[str, phigs.Workstation]:
    return {
        "facet-indexed": scene("facet", "cyan", [1, 2, 3], "indexed"),
        "facet-rgb": scene("facet", "cyan", [1, 2, 3], "truecolor"),
        "vertex-indexed": scene("vertex", "white", [1, 2, 3, 4], "indexed"),
        "vertex-rgb": scene("vertex", "white", [1, 2, 3, 4], "truecolor"),
    }


if __name__ == "__main__":
    write(__file__, build())
