"""The twin of chain.c. `python samples/c/chain.py` writes the same pixels to chain.png."""

import numpy as np

import phigs
from phigs import elements as el

AROUND, THROUGH = 48, 24
METALS = (1, 0.75, 0.25), (0.5, 0.625, 0.875)


def ring():
    u, v = np.meshgrid(2 * np.pi * np.arange(AROUND + 1) / AROUND, 2 * np.pi * np.arange(THROUGH + 1) / THROUGH)
    reach = 1 + np.cos(v) / 4
    points = np.dstack([reach * np.cos(u), reach * np.sin(u), np.sin(v) / 4])
    normals = np.dstack([np.cos(v) * np.cos(u), np.cos(v) * np.sin(u), np.sin(v)])
    return [el.QuadrilateralMesh(points.astype(np.float32), normals.astype(np.float32))]


def chain():
    yield el.SetViewIndex(1)
    yield el.SetFaceCulling("back")
    yield el.SetShading("normal")
    yield el.SetSurfaceProperties(ambient=1, diffuse=0.75, specular=0.5, exponent=32)
    yield el.SetLightSourceState([1, 2], [])
    for link in range(4):
        turned, flat, x = link % 2, 1 - link % 2, 1.5 * link - 2.25
        yield el.SetLocalTransform([(1, 0, 0, x), (0, flat, -turned, 0), (0, turned, flat, 0), (0, 0, 0, 1)], "replace")
        yield el.SetInteriorColor(METALS[link % 2])
        yield el.ExecuteStructure("ring")


def scene():
    store = phigs.Store.from_structures({"ring": ring(), "chain": list(chain())})
    workstation = phigs.Workstation(store, (512, 512), antialias=True)
    orientation = phigs.view_orientation((0, 0, 0), (1, 2, 3), (-1, 2, 0))
    mapping = phigs.view_mapping(
        (-3.5, 3.5, -3.5, 3.5), projection="perspective", reference_point=(0, 0, 12), back_plane=-4, front_plane=4
    )
    # As C has them: in single precision, and with w the distance from the eye.
    workstation.views[1] = phigs.View(orientation.astype(np.float32), (12 * mapping).astype(np.float32))
    workstation.lights[1] = phigs.AmbientLight((0.25, 0.25, 0.25))
    workstation.lights[2] = phigs.DirectionalLight(color=(1, 1, 1), direction=(1, -2, -2))
    workstation.post("chain")
    return workstation


if __name__ == "__main__":
    scene().render().save("chain.png")
