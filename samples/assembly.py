"""A flanged shaft coupling, drawn with hidden lines removed in four views. Lengths are in millimeters.

Every part is turned about the x axis. A modeling clip makes the section, and hatched polygons close the cut.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

import phigs
from phigs import elements as el
from phigs import rotate, scale, translate
from samples.output import write

PAPER, INK, FAINT, ACCENT = "#12305a", "#f0f5fc", "#7fa6d9", "#ffd166"
SHEET_HEIGHT = 0.7  # in NPC; the width is 1
BOLT_CIRCLE = 47


class Part(NamedTuple):
    """A solid of revolution. `profile` is a list of (x, radius), and `sides` is 6 for a hexagon."""

    profile: Sequence[tuple[float, float]]
    sides: int = 48

    def quadrilaterals(self) -> NDArray[np.float32]:
        x, radius = np.array(self.profile, float).T[:, :, None]
        angle = np.linspace(0, math.tau, self.sides + 1)
        grid = np.stack(np.broadcast_arrays(x, radius * np.cos(angle), radius * np.sin(angle)), axis=-1)
        return np.stack([grid[:-1, :-1], grid[:-1, 1:], grid[1:, 1:], grid[1:, :-1]], axis=2).astype(np.float32)

    def seen_from(self, eye: ArrayLike) -> el.IndexedPolygons:
        """The surface, with edges along its rims, its corners and its outline, but not between its facets."""
        corners = self.quadrilaterals()
        normals = np.cross(corners[:, :, 2] - corners[:, :, 0], corners[:, :, 3] - corners[:, :, 1])
        facing = np.dot(normals, eye) > 0
        lengthwise = np.diff(np.array(self.profile)[:, :1], axis=0) != 0
        outline = lengthwise & ((facing != np.roll(facing, 1, axis=1)) | (self.sides == 6))
        rim = np.ones_like(outline)
        flags = np.stack([rim, np.roll(outline, -1, axis=1), rim, outline], axis=-1).reshape(-1, 4)
        vertices, faces = np.unique(corners.reshape(-1, 3).round(3), axis=0, return_inverse=True)
        return el.IndexedPolygons(vertices, faces.reshape(-1, 4).astype(np.int16), edge_flags=flags)


FLANGE = Part([(0, 15), (0, 66), (24, 66), (24, 61), (14, 61), (14, 31), (52, 28), (52, 15), (0, 15)])
SHAFT = Part([(2.5, 0), (2.5, 15), (92, 15), (95, 12), (95, 0)])
HEAD = Part([(-21, 0), (-21, 9), (-14, 9), (-14, 0)], sides=6)
NUT = Part([(14, 0), (14, 9), (22, 9), (22, 0)], sides=6)
SHANK = Part([(-14, 5), (22.2, 5), (27, 5), (28, 4), (28, 0)], sides=24)  # with a rim where it leaves the nut


def add_coupling(store: phigs.Store, view: str, eye: tuple[float, float, float], cut: bool) -> None:
    """Outlines depend on the line of sight, so each view has surfaces of its own."""
    mirrors = scale(-1, 1, 1), scale(1)
    with store.open(f"{view}/bolt") as s:
        s.add(HEAD.seen_from(eye), NUT.seen_from(eye), SHANK.seen_from(eye))
    with store.open(f"{view}/coupling") as s:
        s.add(el.SetHiddenSurfaceIdentifier("hidden-line"), el.SetModelingClipIndicator(cut))
        # By convention shafts and bolts are not cut, so this plane only takes away the nearest bolts.
        s.add(el.SetModelingClipVolume([((0, 0, 20), (0, 0, -1))]))
        for k in range(6):
            s.add(el.SetLocalTransform(translate(*(rotate(k * math.tau / 6, "x") @ (0, BOLT_CIRCLE, 0, 1))[:3])))
            s.add(el.ExecuteStructure(f"{view}/bolt"))
        for mirror in mirrors:
            s.add(el.SetLocalTransform(mirror), SHAFT.seen_from(mirror[:3, :3] @ eye))
        s.add(el.SetModelingClipVolume([((0, 0, 0), (0, 0, -1))]))
        for mirror in mirrors:
            s.add(el.SetLocalTransform(mirror), FLANGE.seen_from(mirror[:3, :3] @ eye))
        if cut:
            s.add(el.SetLocalTransform(np.eye(4)), el.SetModelingClipIndicator(False), el.ExecuteStructure("cut faces"))


def add_cut_faces(store: phigs.Store) -> None:
    outer, inner = BOLT_CIRCLE + 5, BOLT_CIRCLE - 5  # the sides of a bolt's hole
    rim = [(0, outer), *FLANGE.profile[1:5], (14, outer)]
    hub = [(0, inner), (14, inner), *FLANGE.profile[5:]]
    with store.open("cut faces") as s:
        s.add(el.SetEdgeFlag(True), el.SetInteriorStyle("hatch"), el.SetInteriorColor(ACCENT))
        for x, hatch in ((-1, 3), (1, 4)):
            faces = el.PolygonSet([np.multiply(contour, (x, y)) for contour in (rim, hub) for y in (-1, 1)])
            # The first copy hides what is behind it, which would show between the lines of the hatch.
            s.add(el.SetHiddenSurfaceIdentifier("hidden-line"), faces)
            s.add(el.SetHiddenSurfaceIdentifier("z-buffer"), el.SetInteriorStyleIndex(hatch), faces)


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
    add_cut_faces(store)
    add_notes(store)
    for name, (_, eye, _) in views.items():
        add_coupling(store, name, eye, cut=name in ("section", "cutaway"))
    with store.open("sheet") as s:
        s.add(el.SetEdgeColor(INK), el.SetEdgeWidth(1.5), el.SetTextColor(INK), el.SetLineColor(FAINT))
        s.add(el.SetAnnotationHeight(0.01), el.SetCharacterHeight(0.012), el.SetCharacterSpacing(0.1))
        for index, (name, (title, eye, viewport)) in enumerate(views.items(), 1):
            up = (0, 0, -1) if name == "top" else (0, 1, 0)
            workstation.views[index] = phigs.Camera(
                np.multiply(eye, 365), up=up, projection="parallel", near=200, far=530, viewport=viewport
            )
            s.add(el.SetViewIndex(index), el.SetHiddenSurfaceIdentifier("z-buffer"))
            s.add(el.ExecuteStructure(f"{name}/coupling"))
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
    write(__file__, build())
