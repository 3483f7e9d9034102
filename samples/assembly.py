"""A flanged shaft coupling, as a technical drawing in four views. Lengths are in millimeters.

Each part is one closed solid, turned about the x axis. Every view executes the same structures, and finds its own
silhouettes, hidden lines and section.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

import phigs
from phigs import elements as el
from phigs import rotate, scale, translate
from samples.output import write

PAPER, INK, FAINT, ACCENT, SECOND_ACCENT = "#12305a", "#f0f5fc", "#7fa6d9", "#ffd166", "#7fe0c3"
SHEET_HEIGHT = 0.7  # in NPC; the width is 1
BOLTS, BOLT_CIRCLE, BOLT_HOLE = 6, 47, 5.5
FIRST_BOLT = np.array([0, BOLT_CIRCLE, 0])
SIDES = 48

Face = NDArray[np.float64]
Profile = Sequence[tuple[float, float]]  # of (x, radius), with the solid on its right


def ring(x: float, radius: float, sides: int = SIDES) -> Face:
    angle = np.linspace(0, math.tau, sides + 1)
    return np.column_stack([np.full(sides + 1, x), radius * np.cos(angle), radius * np.sin(angle)])


def turned(profile: Profile, sides: int = SIDES) -> Iterator[Face]:
    for near, far in pairwise(ring(x, radius, sides) for x, radius in profile):
        yield from np.stack([near[:-1], near[1:], far[1:], far[:-1]], axis=1)


def drilled(x: float, start: float, end: float) -> Iterator[Face]:
    """A flat step of a profile from one radius to another, as a face from each bolt's hole to the next."""
    hole, next_bolt, arc = ring(x, BOLT_HOLE, 24) + FIRST_BOLT, around(1), slice(SIDES // BOLTS + 1)
    inner, outer = (ring(x, radius)[arc] for radius in sorted((start, end)))
    face = np.concatenate([inner, hole[12:] @ next_bolt.T, outer[::-1], hole[:13]])
    return (face[:: 1 if start < end else -1] @ around(k).T for k in range(BOLTS))


def around(bolt: int) -> Face:
    return rotate(bolt * math.tau / BOLTS, "x")[:3, :3]


def flange() -> Iterator[Face]:
    yield from drilled(0, 15, 66)
    yield from turned([(0, 66), (24, 66), (24, 61), (14, 61)])
    yield from drilled(14, 61, 31)
    yield from turned([(14, 31), (52, 28), (52, 15), (0, 15)])
    for face in turned([(14, BOLT_HOLE), (0, BOLT_HOLE)], 24):
        yield from ((face + FIRST_BOLT) @ around(k).T for k in range(BOLTS))


def solid(faces: Iterator[Face]) -> el.IndexedPolygons:
    outlines = list(faces)
    vertices, corners = np.unique(np.concatenate(outlines).round(3).astype(np.float32), axis=0, return_inverse=True)
    return el.IndexedPolygons(vertices, np.split(corners.ravel(), np.cumsum([*map(len, outlines[:-1])])))


def add_parts(store: phigs.Store) -> None:
    with store.open("flange") as s:
        s.add(solid(flange()))
    with store.open("shaft") as s:
        s.add(solid(turned([(2.5, 0), (2.5, 15), (92, 15), (95, 12), (95, 0)])))
    with store.open("bolt") as s:
        s.add(solid(turned([(-21, 0), (-21, 9), (-14, 9), (-14, 0)], sides=6)))
        s.add(solid(turned([(14, 0), (14, 9), (22, 9), (22, 0)], sides=6)))
        s.add(solid(turned([(-14, 0), (-14, 5), (22.2, 5), (22.2, 4.7), (27, 4.7), (28, 3.7), (28, 0)], sides=24)))
    with store.open("coupling") as s:
        # By convention shafts and bolts are not cut, so this plane only takes away the nearest bolts.
        s.add(el.SetModelingClipVolume([((0, 0, 20), (0, 0, -1))]))
        s.add(el.ExecuteInstances("bolt", [translate(*around(k) @ FIRST_BOLT) for k in range(BOLTS)]))
        s.add(el.ExecuteInstances("shaft", [scale(-1, 1, 1), scale(1)]))
        s.add(el.SetModelingClipVolume([((0, 0, 0), (0, 0, -1))]))
        for side, color, hatch in ((-1, ACCENT, 3), (1, SECOND_ACCENT, 4)):
            s.add(el.SetLocalTransform(scale(side, 1, 1)), el.SetInteriorColor(color))
            s.add(el.SetSectionStyle("hatch", hatch), el.ExecuteStructure("flange"))


def add_notes(store: phigs.Store) -> None:
    """Center lines and labels, in the coordinates of the parts."""
    center_line = el.SetLineColor(FAINT), el.SetLineType("dash-dotted")
    with store.open("top/notes") as s:
        s.add(*center_line, el.Polyline([(-105, 0, 0), (105, 0, 0)]))
    with store.open("section/notes") as s:
        s.add(*center_line, el.Polyline([(-105, 0, 0), (105, 0, 0)]))
        s.add(el.PolylineSet([[(-34, y, 0), (38, y, 0)] for y in (-BOLT_CIRCLE, BOLT_CIRCLE)]))
    with store.open("end/notes") as s:
        angle = np.linspace(0, math.tau, 97)
        s.add(*center_line, el.Polyline([(0, 0, -73), (0, 0, 73)]))
        s.add(el.Polyline(BOLT_CIRCLE * np.column_stack([0 * angle, np.cos(angle), np.sin(angle)])))
        s.add(el.SetLineColor(ACCENT), el.SetTextColor(ACCENT), el.Polyline([(0, -73, 0), (0, 73, 0)]))
        s.add(el.SetLineType("solid"), el.SetAnnotationAlignment("left", "half"))
        for y in (-73, 73):
            s.add(el.PolylineSet([[(0, y, 0), (0, y, -16)], [(0, y - 2, -11), (0, y, -16), (0, y + 2, -11)]]))
            s.add(el.AnnotationText((0, y, -20), "A"))
    with store.open("cutaway/notes") as s:
        s.add(el.SetLineColor(FAINT), el.SetAnnotationStyle("lead-line"), el.SetAnnotationAlignment("left", "half"))
        s.add(el.AnnotationText((15, 60, -27.5), " FLANGE, 2 OFF", (0.045, 0.03)))
        s.add(el.AnnotationText((25, 50, 3), " M10 BOLT, 6 OFF", (0.08, 0.025)))
        s.add(el.AnnotationText((80, 11, 11), " SHAFT 30 DIA", (0.04, 0.05)))


def build() -> phigs.Workstation:
    views = {
        "top": ("TOP", (0, 1, 0), (0, 0.5, 0.52, 1)),
        "cutaway": ("ISOMETRIC, CUT AT A-A", (0.577, 0.577, 0.577), (0.42, 0.98, 0.52, 1)),
        "section": ("SECTION A-A", (0, 0, 1), (0, 0.5, 0.07, 0.55)),
        "end": ("END", (1, 0, 0), (0.42, 0.98, 0.07, 0.55)),
    }
    store = phigs.Store()
    workstation = phigs.Workstation(
        store, (1200, 840), window=(0, 1, 0, SHEET_HEIGHT), background=PAPER, antialias=True
    )
    add_parts(store)
    add_notes(store)
    with store.open("sheet") as s:
        s.add(el.SetEdgeColor(INK), el.SetEdgeWidth(1.5), el.SetTextColor(INK), el.SetLineColor(FAINT))
        s.add(el.SetEdgeSelection("silhouettes"))
        s.add(el.SetAnnotationHeight(0.01), el.SetCharacterHeight(0.012), el.SetCharacterSpacing(0.1))
        for index, (name, (title, eye, viewport)) in enumerate(views.items(), 1):
            up = (0, 0, -1) if name == "top" else (0, 1, 0)
            workstation.views[index] = phigs.Camera(
                np.multiply(eye, 365), up=up, projection="parallel", near=200, far=530, viewport=viewport
            )
            s.add(el.SetViewIndex(index), el.SetHiddenSurfaceIdentifier("hidden-line"))
            s.add(el.SetModelingClipIndicator(name in ("section", "cutaway")))
            s.add(el.SetHiddenLineType("dashed" if name == "top" else "none"), el.ExecuteStructure("coupling"))
            s.add(el.SetModelingClipIndicator(False))
            s.add(el.SetHiddenSurfaceIdentifier("none"), el.ExecuteStructure(f"{name}/notes"))
            s.add(el.SetViewIndex(0), el.SetTextAlignment("center"))
            s.add(el.Text(((viewport[0] + viewport[1]) / 2, viewport[2] * SHEET_HEIGHT + 0.012), title))
        border = [(0.012, 0.012), (0.988, 0.012), (0.988, 0.688), (0.012, 0.688), (0.012, 0.012)]
        s.add(el.PolylineSet([border, [(0.012, 0.048), (0.988, 0.048)]]), el.SetTextAlignment("left", "half"))
        s.add(el.Text((0.025, 0.03), "PROTECTED FLANGE COUPLING"), el.SetTextColor(FAINT))
        s.add(el.SetTextAlignment("right", "half"), el.Text((0.975, 0.03), "THIRD ANGLE PROJECTION"))
    workstation.post("sheet")
    return workstation


if __name__ == "__main__":
    write(__file__, sheet := build())
    sheet.render().save("out/assembly.pdf")
