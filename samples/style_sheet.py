"""A sheet of line, marker, interior and text styles. Its coordinates are pixels, from the lower left."""

import math

import numpy as np

import phigs
from phigs import elements as el
from samples.output import write

WIDTH, HEIGHT = 1000, 700
PAPER, INK, GRAY, BLUE, RED = "#fbf8f1", "#20262e", "#8a8f98", "#1f6fd0", "#d6452f"


def caption(x: float, y: float, text: str, alignment: str = "center") -> list[el.Element]:
    attributes = el.SetTextFont("sans"), el.SetCharacterHeight(9), el.SetTextAlignment(alignment), el.SetTextColor(INK)
    return [*attributes, el.Text((x, y), text)]


def lines() -> list[el.Element]:
    elements: list[el.Element] = [el.SetLineColor(BLUE)]
    x = np.linspace(0, 105, 40)
    for row, line_type in enumerate(("solid", "dashed", "dotted", "dash-dotted")):
        y = -30 - 35 * row
        elements += el.SetLineType(line_type), *caption(0, y - 4, line_type, "left")
        for column, width in enumerate((1, 2, 4)):
            wave = np.column_stack([x + 100 + 120 * column, y + 8 * np.sin(x * math.tau / 105)])
            elements += el.SetLineWidth(width), el.Polyline(wave)
    return elements


def markers() -> list[el.Element]:
    elements: list[el.Element] = [el.SetMarkerColor(RED)]
    for column, marker in enumerate(("dot", "plus", "asterisk", "circle", "cross", "disc", "square")):
        x = 30 + 64 * column
        elements += el.SetMarkerType(marker), *caption(x, -147, marker)
        for size, y in ((1, -32), (2, -62), (4, -104)):
            elements += el.SetMarkerSize(size), el.Polymarker([(x, y)])
    return elements


def interiors() -> list[el.Element]:
    angles = np.arange(6) * math.tau / 6
    hexagon = np.column_stack([np.cos(angles), np.sin(angles)])
    styles = [("solid", 1), ("hollow", 1), ("pattern", 1), *(("hatch", k) for k in (1, 2, 3, 4, 5, 6, -3, -6))]
    elements: list[el.Element] = [el.SetInteriorColor(BLUE), el.SetEdgeColor(INK), el.SetEdgeWidth(1.5)]
    elements.append(el.SetPatternSize((16, 16)))
    for column, (style, index) in enumerate(styles):
        x = 40 + 86 * column
        elements += el.SetInteriorStyle(style), el.SetInteriorStyleIndex(index), el.SetEdgeFlag(style != "hollow")
        elements.append(el.PolygonSet([37 * hexagon + (x, -58), 11 * hexagon + (x, -58)]))
        elements += caption(x, -116, f"hatch {index}" if style == "hatch" else style)
    return elements


def fonts() -> list[el.Element]:
    elements: list[el.Element] = []
    for row, font in enumerate(("sans", "sans-bold", "mono", "serif", "serif-bold", "italic", "script", "gothic")):
        y = -40 - 31 * row
        elements += *caption(0, y, font, "left"), el.SetTextFont(font), el.SetCharacterHeight(17), el.SetTextAlignment()
        elements.append(el.Text((100, y), "Quick zebras vex, 1989"))
    return elements


def lettering() -> list[el.Element]:
    elements: list[el.Element] = [el.SetCharacterHeight(13), el.SetMarkerType("plus"), el.SetMarkerColor(RED)]
    for row, (horizontal, vertical) in enumerate((("left", "base"), ("center", "half"), ("right", "cap"))):
        place = 92, -40 - 31 * row
        elements += el.SetTextAlignment(horizontal, vertical), el.Text(place, f"{horizontal}, {vertical}")
        elements.append(el.Polymarker([place]))
    elements.append(el.SetTextAlignment())
    for row, (expansion, spacing, text) in enumerate(
        ((0.7, 0, "expansion 0.7"), (1.3, 0, "expansion 1.3"), (1, 0.4, "spacing 0.4"))
    ):
        elements += el.SetCharacterExpansion(expansion), el.SetCharacterSpacing(spacing)
        elements.append(el.Text((0, -195 - 31 * row), text))
    elements.append(el.SetCharacterSpacing(0))
    for path, (dx, dy) in {"right": (1, 0), "left": (-1, 0), "up": (0, 1), "down": (0, -1)}.items():
        elements += el.SetTextPath(path), el.SetTextAlignment(vertical="normal" if dy else "half")
        elements.append(el.Text((275 + 14 * dx, -172 + 14 * dy), path.upper()))
    elements += el.SetTextPath("right"), el.SetTextAlignment("left", "half"), el.SetTextColor(BLUE)
    for angle in np.radians(range(-45, 91, 45)):
        elements.append(el.SetCharacterUpVector((-math.sin(angle), math.cos(angle))))
        elements.append(el.Text((365 + 22 * math.cos(angle), -105 + 22 * math.sin(angle)), "turned"))
    return elements


def build() -> phigs.Workstation:
    panels = {
        "Lines": (lines(), 30, 660, 450),
        "Markers": (markers(), 520, 660, 450),
        "Interiors": (interiors(), 30, 460, 940),
        "Fonts": (fonts(), 30, 290, 450),
        "Text": (lettering(), 520, 290, 450),
    }
    store = phigs.Store.from_structures({title: elements for title, (elements, *_) in panels.items()})
    with store.open("sheet") as s:
        s.add(el.SetTextColor(INK), el.SetLineColor(GRAY), el.SetCharacterHeight(15))
        for title, (_, x, y, width) in panels.items():
            s.add(el.SetLocalTransform(phigs.scale(1 / WIDTH) @ phigs.translate(x, y)))
            s.add(el.SetTextFont("sans-bold"), el.Text((0, 8), title), el.Polyline([(0, -0.5), (width, -0.5)]))
            s.add(el.SetTextFont("sans"), el.ExecuteStructure(title))

    window = 0, 1, 0, HEIGHT / WIDTH
    workstation = phigs.Workstation(store, (WIDTH, HEIGHT), window=window, background=PAPER, antialias=True)
    workstation.colors.update({8: BLUE, 9: "#ffd166"})
    workstation.patterns[1] = [[8, 9], [9, 8]]
    workstation.post("sheet")
    return workstation


if __name__ == "__main__":
    write(__file__, build())
