"""Buckminsterfullerene, C60, in balls and sticks that fade with depth.

Its atoms lie on the edges of an icosahedron, two on each: a double bond joins that pair, and single bonds
make a pentagon about each corner. Lengths are in ångströms.
"""

import itertools
import math

import numpy as np
from numpy.typing import NDArray

import phigs
from phigs import elements as el
from phigs import rotate, scale, shapes, translate
from samples.icosahedron import icosahedron
from samples.output import write

SINGLE_BOND, DOUBLE_BOND = 1.45, 1.40
BACKGROUND = "#0b1220"


def atoms() -> NDArray[np.float64]:
    corners, faces = icosahedron()
    edge = 2 * SINGLE_BOND + DOUBLE_BOND
    corners *= edge / math.dist(*corners[faces[0, :2]])
    starts, ends = corners[faces.ravel()], corners[np.roll(faces, 1, axis=1).ravel()]
    return starts + (ends - starts) * SINGLE_BOND / edge


def stick(start: NDArray[np.float64], end: NDArray[np.float64]) -> NDArray[np.float64]:
    """The transform of a bond: y runs along it, and z away from the middle of the molecule."""
    middle = (start + end) / 2
    outward = middle / np.linalg.norm(middle)
    matrix = np.eye(4)
    matrix[:3] = np.column_stack([np.cross(end - start, outward) / math.dist(start, end), end - start, outward, middle])
    return matrix


def build() -> phigs.Workstation:
    store = phigs.Store()
    with store.open("carbon") as s:
        s.add(el.SetInteriorColor("#dfe7f2"), shapes.sphere(0.3))
    with store.open("rod") as s:
        s.add(shapes.cylinder(0.085, segments=16))
    with store.open("single bond") as s:
        s.add(el.SetInteriorColor("#35a7ff"), el.ExecuteStructure("rod"))
    with store.open("double bond") as s:
        s.add(el.SetInteriorColor("#ffab2e"))
        for side in (-0.1, 0.1):
            s.add(el.SetLocalTransform(translate(side, 0) @ scale(0.75, 1, 0.75)), el.ExecuteStructure("rod"))

    with store.open("C60") as s:
        for position in atoms():
            s.add(el.SetLocalTransform(translate(*position)), el.ExecuteStructure("carbon"))
        for start, end in itertools.combinations(atoms(), 2):
            for bond, length in (("single bond", SINGLE_BOND), ("double bond", DOUBLE_BOND)):
                if math.isclose(math.dist(start, end), length):
                    s.add(el.SetLocalTransform(stick(start, end)), el.ExecuteStructure(bond))
    with store.open("scene") as s:
        s.add(el.DoDepthCue(0.8, 0.15, 1.0, 0.17, "rgb", BACKGROUND), el.DoDepthCueSwitch(True))
        s.add(el.SetLightSourceState(on=[1, 2, 3]), el.SetShading("normal"))
        s.add(el.SetSurfaceProperties(diffuse=0.8, specular=0.6, exponent=45))
        s.add(el.SetLocalTransform(rotate(0.35, "x") @ rotate(0.4, "y") @ rotate(0.2, "z")), el.ExecuteStructure("C60"))

    workstation = phigs.Workstation(store, size=(600, 600), background=BACKGROUND, antialias=True)
    workstation.lights = {
        1: phigs.AmbientLight((0.2, 0.22, 0.28)),
        2: phigs.DirectionalLight((1.0, 0.96, 0.9), direction=(0.5, -0.6, -0.7)),
        3: phigs.DirectionalLight((0.2, 0.28, 0.42), direction=(-0.8, 0.5, 0)),
    }
    workstation.camera = phigs.Camera(eye=(0, 0, 16.5), near=12.5, far=20.5)
    workstation.post("scene")
    return workstation


if __name__ == "__main__":
    write(__file__, build())
