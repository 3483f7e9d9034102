"""Priority by bit plane: a map drawn in the worst order, labels first and land last.

Each layer writes only its own two planes, and the display table shows the highest layer that a pixel has.
"""

import math

import numpy as np
from numpy.typing import NDArray

import phigs
from phigs import elements as el
from samples.output import write

# For each layer, from the lowest planes up: the colors of its values 1, 2 and 3.
LAYERS = {
    "land": ("#e9dfc0", "#c3d6a0", "#9dbd85"),
    "rivers": ("#5aa4d6",),
    "roads": ("#d9534a", "#8d7b68"),
    "labels": ("#1d2733", "#ffffff"),
}
SEA = "#a9d3ec"
TOWNS = {"Northgate": (0.36, 0.56), "Millford": (0.52, 0.36), "Eastport": (0.78, 0.4), "Southby": (0.27, 0.2)}


def shore(x: float, y: float, radius: float) -> NDArray[np.float64]:
    angle = np.linspace(0, math.tau, 120, endpoint=False)
    reach = radius * (1 + 0.13 * np.sin(3 * angle + 9 * radius) + 0.07 * np.sin(5 * angle) + 0.03 * np.sin(11 * angle))
    return np.column_stack([x + 1.3 * reach * np.cos(angle), y + reach * np.sin(angle)])


def winding(start: tuple[float, float], end: tuple[float, float], bends: int, swing: float) -> NDArray[np.float64]:
    (dx, dy), along = np.subtract(end, start), np.linspace(0, 1, 40)[:, None]
    return np.asarray(start + along * (dx, dy) + swing * np.sin(bends * math.pi * along) * (-dy, dx))


def add_layers(store: phigs.Store) -> None:
    with store.open("labels") as s:
        s.add(el.SetMarkerType("disc"), el.SetMarkerColor(1 << 6), el.SetMarkerSize(1.9))
        s.add(el.Polymarker(list(TOWNS.values())))
        s.add(el.SetMarkerColor(2 << 6), el.SetMarkerSize(1), el.Polymarker(list(TOWNS.values())))
        s.add(el.SetTextColor(1 << 6), el.SetCharacterHeight(0.028), el.SetTextAlignment("center"))
        s.add(*(el.Text((x, y + 0.028), town) for town, (x, y) in TOWNS.items()))
    with store.open("roads") as s:
        north, middle, east, south = TOWNS.values()
        s.add(el.SetLineColor(2 << 4), el.SetLineWidth(2), el.Polyline(winding(north, south, 2, 0.1)))
        s.add(el.SetLineColor(1 << 4), el.SetLineWidth(4))
        s.add(el.PolylineSet([winding(middle, town, 2, 0.07) for town in (north, east, south)]))
    with store.open("rivers") as s:
        s.add(el.SetLineColor(1 << 2), el.SetLineWidth(5))
        s.add(
            el.PolylineSet(
                [winding((0.57, 0.5), (0.71, 0.115), 5, 0.05), winding((0.45, 0.42), (0.125, 0.39), 6, 0.04)]
            )
        )
    with store.open("land") as s:
        for value, outline in enumerate([shore(0.5, 0.36, 0.29), shore(0.49, 0.42, 0.18), shore(0.5, 0.46, 0.08)], 1):
            s.add(el.SetInteriorColor(value), el.Polygon(outline))


def shown(pixel: int) -> str:
    """The color of the highest layer that has marked a pixel."""
    color = SEA
    for number, colors in enumerate(LAYERS.values()):
        if 0 < (value := pixel >> 2 * number & 3) <= len(colors):
            color = colors[value - 1]
    return color


def scene(protected: bool) -> phigs.Workstation:
    store = phigs.Store()
    add_layers(store)
    with store.open("map") as s:
        for number, layer in reversed(list(enumerate(LAYERS))):
            s.add(el.SetFrameBufferMask(0xFF ^ (3 << 2 * number) if protected else 0), el.ExecuteStructure(layer))
    workstation = phigs.Workstation(store, size=(480, 360), device="6090", window=(0, 1, 0, 0.75))
    workstation.display_colors = {pixel: shown(pixel) for pixel in range(256)}
    workstation.post("map")
    return workstation


def build() -> dict[str, phigs.Workstation]:
    return {"unprotected": scene(protected=False), "protected": scene(protected=True)}


if __name__ == "__main__":
    write(__file__, build())
