"""The frame buffer comparison: line on line marks where two gears collide, and underpaint slips a fill beneath."""

import math

import numpy as np
from numpy.typing import NDArray

import phigs
from phigs import elements as el
from phigs import rotate, translate
from samples.output import write

COLORS = ("#10141c", "#3f8cff", "#e2507a", "#fff35c", "#1b2c4d", "#401f31")
BACKGROUND, BLUE, RED, CROSSING, DARK_BLUE, DARK_RED = range(6)
TOOTH_PITCH = 0.1


def gear(teeth: int) -> NDArray[np.float64]:
    angle = (np.arange(teeth)[:, None] + (0, 0.2, 0.45, 0.65)).ravel() * math.tau / teeth
    radius = teeth * TOOTH_PITCH / math.tau + np.tile((-0.025, 0.025, 0.025, -0.025), teeth)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle)])


def build() -> phigs.Workstation:
    gears = [
        (gear(18), translate(0.335, 0.375), BLUE, DARK_BLUE),
        (gear(12), translate(0.765, 0.375) @ rotate(0.2), RED, DARK_RED),
    ]
    store = phigs.Store()
    with store.open("outlines") as s:
        s.add(el.SetLineOnLineColor(CROSSING), el.SetLineWidth(4))
        for outline, place, color, _ in gears:
            # Each outline has a bit plane of its own, and is compared with the other's.
            s.add(el.SetFrameBufferComparison("write_when_not_equal", mask=(BLUE | RED) ^ color, value=0))
            s.add(el.SetLocalTransform(place), el.SetLineColor(color), el.Polyline([*outline, outline[0]]))
    with store.open("fills") as s:
        s.add(el.SetFrameBufferComparison("write_when_equal", mask=0xFF, value=BACKGROUND))
        angle = np.linspace(0, math.tau, 48, endpoint=False)
        bore = 0.05 * np.column_stack([np.cos(angle), np.sin(angle)])
        for outline, place, _, color in gears:
            s.add(el.SetLocalTransform(place), el.SetInteriorColor(color), el.PolygonSet([outline, bore]))

    workstation = phigs.Workstation(store, size=(480, 360), device="6090", window=(0, 1, 0, 0.75))
    workstation.display_colors = dict(enumerate(COLORS))
    workstation.post("outlines", priority=0)
    workstation.post("fills", priority=1)
    return workstation


if __name__ == "__main__":
    write(__file__, build())
