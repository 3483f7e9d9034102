"""Computed textures: a mipmapped floor, a globe, a lattice that is cut out, and a lantern that glows."""

import numpy as np
from numpy.typing import NDArray

import phigs
from phigs import elements as el
from phigs import rotate, translate
from samples.output import write

NIGHT = (0.07, 0.08, 0.14)
CORNERS = np.array([(0, 0), (1, 0), (1, 1), (0, 1)])
TILES, LATTICE, GLOBE, PAPER = range(1, 5)


def texels(width: int, height: int) -> tuple[NDArray[np.float64], NDArray[np.float64]]:
    """The u and v of each texel, with a last axis of 1 so that they can choose between colors."""
    u, v = np.meshgrid((np.arange(width) + 0.5) / width, 1 - (np.arange(height) + 0.5) / height)
    return u[..., None], v[..., None]


def tiles() -> phigs.Texture:
    x, y = (abs(each - 0.5) for each in texels(256, 256))
    star = np.minimum(np.maximum(x, y), (x + y) / 2**0.5)
    glaze = np.where((star < 0.24) & (star > 0.1), (0.1, 0.32, 0.55), (0.9, 0.84, 0.72))
    glaze = np.where(x + y > 0.8, (0.72, 0.33, 0.18), glaze)
    return phigs.Texture(np.where(np.maximum(x, y) > 0.485, 0.35, glaze))


def lattice() -> phigs.Texture:
    u, v = texels(128, 128)
    off_center = np.minimum(abs((u + v) % 1 - 0.5), abs((u - v) % 1 - 0.5))
    wood = (0.62, 0.42, 0.24) * (1 - 3 * np.minimum(off_center, 0.12))
    return phigs.Texture(np.dstack([wood, off_center < 0.09]), cutoff=0.5)


def ball(radius: float) -> el.QuadrilateralMesh:
    """A sphere whose coordinates are its longitude and latitude."""
    u, v = np.meshgrid(np.linspace(0, 1, 49), np.linspace(0, 1, 25))
    normals = directions(u[..., None], v[..., None])
    return el.QuadrilateralMesh(radius * normals, normals, texture_coordinates=np.dstack([u, v]))


def directions(u: NDArray[np.float64], v: NDArray[np.float64]) -> NDArray[np.float64]:
    ring = np.sin(np.pi * v)
    return np.dstack([ring * np.sin(2 * np.pi * u), -np.cos(np.pi * v), ring * np.cos(2 * np.pi * u)])


def globe() -> phigs.Texture:
    """An imaginary world, whose heights are a sum of waves."""
    u, v = texels(512, 256)
    count = np.arange(1, 90)
    waves = np.cos(np.outer((2.1, 5.3, 9.7), count**2)) * (1.5 + count**1.5 / 30)
    heights = (np.sin(directions(u, v) @ waves + count) / (count + 6)).sum(axis=2) * 3.5
    shore = ["#0b2a5c", "#17508f", "#2f86b8", "#d8c690", "#4c8a3c", "#35662f", "#8a7a5c", "white"]
    relief = phigs.DataMapping(shore, (-3, 3), bands=[-0.7, -0.1, 0.2, 0.3, 0.8, 1.3, 1.9])
    return phigs.Texture(relief.colors_at(heights), wrap=("repeat", "clamp"))


def paper() -> phigs.Texture:
    _, v = texels(1, 256)
    ribs = abs(v * 14 % 1 - 0.5) < 0.4
    return phigs.Texture((0.3 + 0.7 * ribs) * np.sin(np.pi * v) ** np.array([0.3, 1.2, 4]))


def build() -> phigs.Workstation:
    store = phigs.Store()
    with store.open("floor") as s:
        ground = [(-30, 0, 10), (30, 0, 10), (30, 0, -40), (-30, 0, -40)]
        s.add(el.SetTextureIndex(TILES), el.Polygon(ground, texture_coordinates=CORNERS * (60, 50)))
    with store.open("lattice") as s:
        screen = [(-3.4, 0, -0.8), (0.6, 0, -2.4), (0.6, 2.1, -2.4), (-3.4, 2.1, -0.8)]
        s.add(el.SetTextureIndex(LATTICE), el.Polygon(screen, texture_coordinates=CORNERS * (10, 5)))
    with store.open("globe") as s:
        s.add(el.SetLocalTransform(translate(-0.7, 0.9, 0) @ rotate(-0.4, "z")))
        s.add(el.SetSurfaceProperties(specular=0.35, exponent=40), el.SetTextureIndex(GLOBE), ball(0.9))
    with store.open("lantern") as s:
        s.add(el.SetLocalTransform(translate(1.35, 0.45, 0.6)), el.SetInteriorColor((0.2, 0.1, 0.05)))
        s.add(el.SetEmission((1, 0.8, 0.45), PAPER), ball(0.45))
    with store.open("courtyard") as s:
        s.add(el.SetLightSourceState([1, 2, 3]), el.SetShading("normal"))
        s.add(el.DoDepthCue(0.4, 0.03, 1, 0, "rgb", NIGHT), el.DoDepthCueSwitch(True))
        s.add(*map(el.ExecuteStructure, ("floor", "lattice", "globe", "lantern")))

    workstation = phigs.Workstation(store, size=(720, 450), background=NIGHT, antialias=True)
    workstation.textures = {TILES: tiles(), LATTICE: lattice(), GLOBE: globe(), PAPER: paper()}
    workstation.lights = {
        1: phigs.AmbientLight((0.22, 0.23, 0.3)),
        2: phigs.DirectionalLight((0.6, 0.65, 0.75), direction=(0.3, -0.5, -0.8)),
        3: phigs.PositionalLight((1.0, 0.65, 0.3), (1.35, 0.45, 0.6), attenuation=(0.5, 0.7)),
    }
    workstation.camera = phigs.Camera((0.5, 2.1, 5.8), (0, 0.75, 0), near=3, far=40)
    workstation.post("courtyard")
    return workstation


if __name__ == "__main__":
    write(__file__, build())
