"""Shading on an 8-bit 6090: one, two or four color ramps, with a few entries of each kept for a menu.

The display table is shown along the bottom of the picture.
"""

import math

import phigs
from phigs import elements as el
from phigs import rotate, shapes, translate
from samples.output import write

RAMP_COLORS = ("#ffc46b", "#6bd5ff", "#ff7d9c", "#a4f27e")
MENU_COLORS = ("#10141c", "#f2f4f8", "#2b3648", "#2f6fde", "#8793a6")
BACKGROUND, LETTERING, BUTTON, CHOSEN, CAPTION = range(5)


def add_menu(store: phigs.Store, caption: str) -> None:
    with store.open("menu") as s:
        s.add(el.SetCharacterHeight(0.024), el.SetTextAlignment("center", "half"), el.SetTextColor(LETTERING))
        for row, word in enumerate(("SHADE", "ROTATE", "ZOOM", "PLOT", "EXIT")):
            top = 0.71 - 0.09 * row
            s.add(el.SetInteriorColor(BUTTON if row else CHOSEN))
            s.add(el.Polygon([(0.03, top - 0.07), (0.22, top - 0.07), (0.22, top), (0.03, top)]))
            s.add(el.Text((0.125, top - 0.035), word))
        s.add(el.SetTextAlignment("left"), el.SetTextColor(CAPTION), el.Text((0.03, 0.085), caption))
        s.add(el.CellArray([(0.03, 0.025), (0.97, 0.06)], [list(range(256))]))


def scene(processing: phigs.ColorProcessing, selectors: list[tuple[int, int, int]], kept: int) -> phigs.Workstation:
    """Each of `selectors` is the direct color that leads into one ramp, whose first `kept` entries are spared."""
    store = phigs.Store()
    add_menu(store, "{} {}-{}-{}".format(processing.model.upper(), *processing.bits or ()))
    with store.open("ring") as s:
        s.add(shapes.torus(1, 0.27, segments=40, sides=20))
    with store.open("chain") as s:
        s.add(el.SetViewIndex(1), el.SetColorProcessingIndex(1), el.SetShading("normal"))
        # The ambient term keeps even the darkest pixel above the menu's entries.
        s.add(el.SetLightSourceState(on=[1, 2]), el.SetSurfaceProperties(0.26, 0.6, 0.35, exponent=24))
        for link in range(4):
            place = rotate(0.55, "z") @ translate(1.4 * link - 2.1, 0) @ rotate(0.95 + link * math.pi / 2, "x")
            s.add(el.SetInteriorColor(selectors[link % len(selectors)]))
            s.add(el.SetLocalTransform(place), el.ExecuteStructure("ring"))

    workstation = phigs.Workstation(store, size=(480, 360), device="6090", window=(0, 1, 0, 0.75))
    workstation.color_processing[1] = processing
    length = 256 // len(selectors)
    for start, color in zip(range(0, 256, length), RAMP_COLORS, strict=False):
        workstation.load_color_ramp(color, start + kept, length - kept)
        workstation.display_colors.update({start + k: MENU_COLORS[k % len(MENU_COLORS)] for k in range(kept)})
    workstation.lights = {1: phigs.AmbientLight(1.0), 2: phigs.DirectionalLight(1.0, direction=(0.4, -0.6, -0.8))}
    workstation.views[1] = phigs.Camera(eye=(0, 0, 10.5), viewport=(0.24, 1, 0.14, 1))
    workstation.post("menu")
    workstation.post("chain")
    return workstation


def build() -> dict[str, phigs.Workstation]:
    return {
        "one": scene(phigs.ColorProcessing("rgb_normal", (8, 0, 0)), [(1, 1, 1)], kept=20),
        "two": scene(phigs.ColorProcessing("rgb_b_only", (1, 0, 7)), [(0, 1, 1), (1, 1, 1)], kept=10),
        "four": scene(
            phigs.ColorProcessing("rgb_b_only", (1, 1, 6)), [(0, 0, 1), (0, 1, 1), (1, 0, 1), (1, 1, 1)], kept=5
        ),
    }


if __name__ == "__main__":
    write(__file__, build())
