"""IRIS GL's two-sided lighting on Enneper's minimal surface: gold in front, and blue enamel behind."""

import math

import numpy as np

import phigs
from phigs import elements as el
from samples.output import write


def enneper(order: int = 3, reach: float = 1.13) -> el.QuadrilateralMesh:
    z = np.linspace(0.001, reach, 20) * np.exp(1j * np.linspace(0, math.tau, 193))[:, None]
    gauss = z**order  # the normal, in stereographic projection
    plane = z - np.conj(z * gauss**2) / (2 * order + 1)
    points = np.stack([plane.real, plane.imag, 2 * (z * gauss).real / (order + 1)], axis=-1)
    normals = np.stack([-2 * gauss.real, 2 * gauss.imag, 1 - abs(gauss) ** 2], axis=-1)
    return el.QuadrilateralMesh(points.astype(np.float32), normals.astype(np.float32))


def scene(twoside: bool) -> phigs.Workstation:
    store = phigs.Store()
    with store.open("surface") as s:
        s.add(el.SetShading("normal"), enneper())
    with store.open("scene") as s:
        s.add(
            el.LmDef("material", 1, ambient="#b8741f", diffuse="#e8a838", specular="#fff0c0", shininess=30),
            el.LmDef("material", 2, ambient="#1f4fa8", diffuse="#2f7fe8", specular="#c8d8e8", shininess=60),
            el.LmDef("light", 1, ["LCOLOR", 0.85, 0.82, 0.78, "POSITION", 1, -2, 3, 0, "LMNULL"]),
            el.LmDef("light", 2, ["LCOLOR", 0.4, 0.42, 0.5, "POSITION", -2, -3, -1, 0, "LMNULL"]),
            el.LmDef("lmodel", 1, ambient=(0.3, 0.3, 0.3), localviewer=True, twoside=twoside),
            el.LmBind("material", 1),
            el.LmBind("backmaterial", 2),
            el.LmBind("light0", 1),
            el.LmBind("light1", 2),
            el.LmBind("lmodel", 1),
            el.ExecuteStructure("surface"),
        )
    workstation = phigs.Workstation(store, size=(480, 360), background="#14181f", antialias=True)
    workstation.camera = phigs.Camera(eye=(1.1, -4.6, 2.7), target=(0, 0, -0.05), up=(0, 0, 1))
    workstation.post("scene")
    return workstation


def build() -> dict[str, phigs.Workstation]:
    return {"off": scene(twoside=False), "on": scene(twoside=True)}


if __name__ == "__main__":
    write(__file__, build())
