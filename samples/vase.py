"""A pierced vase: one rational surface of revolution, with trimming loops for its rim and its windows."""

import math

import numpy as np

import phigs
from phigs import elements as el
from samples.output import write

# A circle, whose parameter goes up by 1 in each quarter.
RING = np.array([(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1), (1, 0)])
RING_KNOTS = [0, 0, 0, 1, 1, 2, 2, 3, 3, 4, 4, 4]
RING_WEIGHTS = [1, math.sqrt(0.5)] * 4 + [1]

PROFILE = [(0, 0), (0.75, 0), (0.35, 0.2), (1.35, 0.9), (1.05, 1.7), (0.25, 2.0), (0.85, 2.7)]  # radius and height
PROFILE_KNOTS = [0, 0, 0, 0, 1, 2, 3, 4, 4, 4, 4]


def window(u: float, v: float, width: float, height: float) -> el.NurbsCurve:
    return el.NurbsCurve(3, RING_KNOTS, RING * (width, height) + (u, v), RING_WEIGHTS)


def scalloped_border() -> list[el.NurbsCurve]:
    """Along the foot, up the seam, back along the rim in eight arches, and down the seam again."""
    sides = el.NurbsCurve(2, [0, 0, 1, 2, 3, 3], [(0, 3.85), (0, 0), (4, 0), (4, 3.85)])
    arches = [[(u, 3.85), (u - 0.25, 4.13), (u - 0.5, 3.85)] for u in np.arange(4, 0, -0.5)]
    return [sides, *(el.NurbsCurve(3, [0, 0, 0, 1, 1, 1], arch) for arch in arches)]


def vase() -> el.NurbsSurface:
    points = [[(x * radius, height, -z * radius) for radius, height in PROFILE] for x, z in RING]
    loops = [scalloped_border(), *(window(u, 2.1, 0.16, 0.45) for u in np.arange(0.25, 4, 0.5))]
    drawn = [False] + [True] * 16  # all but the foot and the seam
    weights = np.outer(RING_WEIGHTS, np.ones(len(PROFILE)))
    return el.NurbsSurface((3, 4), (RING_KNOTS, PROFILE_KNOTS), points, weights, trims=loops, edge_flags=drawn)


def build() -> phigs.Workstation:
    store = phigs.Store()
    with store.open("vase") as s:
        s.add(el.SetSurfaceApproximation("deviation", 0.002), vase())
    with store.open("pair") as s:
        s.add(el.SetLightSourceState([1, 2, 3]), el.SetShading("normal"), el.SetFaceDistinguishing(True))
        s.add(el.SetSurfaceProperties(ambient=0.35, diffuse=0.75, specular=0.45, exponent=40))
        s.add(el.SetEdgeFlag(True), el.SetEdgeColor("#3a2a12"), el.SetEdgeWidth(1.5))
        s.add(el.SetInteriorColor("#2a8c9a"), el.SetBackInteriorColor("#f0b44c"))
        s.add(el.SetLocalTransform(phigs.translate(-1.3, 0, 0)), el.ExecuteStructure("vase"))
        s.add(el.SetInteriorColor("#f4f1ea"), el.SetBackInteriorColor("#d9d2c2"))
        s.add(el.SetLineColor("#2a6a78"), el.SetIsoparametricLines((3, 4), "between-knots"))
        s.add(el.SetLocalTransform(phigs.translate(1.3, 0, 0)), el.ExecuteStructure("vase"))

    workstation = phigs.Workstation(store, size=(720, 480), background="white", antialias=True)
    workstation.lights[1] = phigs.AmbientLight("white")
    workstation.lights[2] = phigs.DirectionalLight((0.8, 0.8, 0.8), (0.5, -0.6, -0.7))
    workstation.lights[3] = phigs.DirectionalLight((0.3, 0.3, 0.3), (-0.7, 0.1, -0.6))
    workstation.camera = phigs.Camera((0, 4.2, 8), (0, 1.38, 0), field_of_view=math.radians(23))
    workstation.post("pair")
    return workstation


if __name__ == "__main__":
    write(__file__, build())
