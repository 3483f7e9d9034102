"""Data mapping: the waves from two sources in bands, with probes sized by amplitude, and a color bar."""

import numpy as np
from numpy.typing import NDArray

import phigs
from phigs import elements as el
from phigs import shapes
from samples.output import write

SOURCES = (-0.45 + 0.1j, 0.45 - 0.1j)
WAVELENGTH = 0.42
INK = "#20242c"


def wave(places: NDArray[np.complex128]) -> NDArray[np.complex128]:
    """The complex height in millimeters, at places in the complex plane."""
    distances = abs(places[..., None] - SOURCES)
    return (np.exp(2j * np.pi * distances / WAVELENGTH) / np.sqrt(distances + 0.1)).sum(axis=-1)


def build() -> phigs.Workstation:
    x, y = np.linspace(-1.3, 1.3, 157), np.linspace(-1, 1, 121)
    heights = wave(x + 1j * y[:, None]).real
    unmeasured = (abs(x - 0.85) < 0.2) & (abs(y[:, None] - 0.6) < 0.15)
    probes = np.linspace(-1.25, 1.25, 26) - 1.12j
    mapping = phigs.DataMapping("RdBu_r", (-2.5, 2.5), bands=10, above="gold", below="#101030")

    store = phigs.Store()
    with store.open("water") as s:
        s.add(el.SetDataMappingIndex(1), el.SetLightSourceState([1, 2]))
        s.add(shapes.height_field(heights * 0.022, x, y, up="z", data=np.ma.array(heights, mask=unmeasured)))
        points = np.column_stack([probes.real, probes.imag])
        s.add(el.SetMarkerType("disc"), el.Polymarker(points, data=wave(probes).real, sizes=0.6 + abs(wave(probes))))
    with store.open("legend") as s:
        s.add(*phigs.color_bar(mapping, "Height, mm", color=INK, length=0.7, text_height=0.024))

    workstation = phigs.Workstation(store, size=(720, 450), background="#c9ced6", antialias=True)
    workstation.data_mappings[1] = mapping
    workstation.lights = {1: phigs.AmbientLight(0.55), 2: phigs.DirectionalLight(0.55, direction=(0.5, 0.3, -0.8))}
    workstation.camera = phigs.Camera((0.95, -3.3, 3.1), (0.2, -0.15, 0), up="z")
    workstation.post("water")
    workstation.post("legend")
    return workstation


if __name__ == "__main__":
    write(__file__, build())
