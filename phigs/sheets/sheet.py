"""`drawing_sheet`: from a model to a page of its views."""

import itertools
from collections.abc import Container, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from phigs import elements as el
from phigs.elements.drafting import CREASE_ANGLE
from phigs.errors import ModelError
from phigs.models import studio
from phigs.opening import Source, open_scene
from phigs.scene import Scene
from phigs.sheets import layout, lettering
from phigs.sheets.layout import Projection
from phigs.sheets.sections import Plane, Sections, cutting, planes_of
from phigs.store import Store
from phigs.workstation import Workstation
from phigs.workstation.hardcopy.page import PAPERS, PIXEL, Layout
from traversal.geometry import transforms
from traversal.reachable import reachable
from traversal.sinks.bounds import world_bounds
from traversal.tables.views import Camera
from traversal.values import fields
from traversal.values.arrays import Array
from traversal.values.color import resolve
from traversal.values.fields import StructureId, checked

_OVERRULED = (  # the sheet decides these
    *(el.SetViewIndex, el.SetViewRepresentation, el.SetHiddenSurfaceIdentifier),
    *(el.SetEdgeColor, el.SetEdgeWidth, el.SetEdgeSelection, el.SetHiddenLineType),
)
_INKS = (el.SetEdgeColor, el.SetLineColor, el.SetMarkerColor, el.SetTextColor, el.SetInteriorColor)
_PALE = 0.85
_SQUARELY = 1e-6  # radians by which a plane may be off facing a view, or off being edge on to it


def drawing_sheet(
    source: Source,
    structure: StructureId | None = None,
    *,
    page: str | tuple[float, float] = "a4",
    scale: float | None = None,
    convention: str = "third-angle",
    up: str | ArrayLike | None = None,
    dashed: bool = False,
    crease_angle: float = CREASE_ANGLE,
    sections: Sections | None = None,
    title: str | None = None,
) -> Scene:
    """Make a technical drawing: front, top and side views that line up, an isometric view, and a title block.

    `source`, `structure` and `up` are as for `open_scene`. The result has a store of its own, with the source's
    structures in it. `page` is a name such as "a3", which lies on its long side, or (width, height) in millimeters.
    Give the same `page` to `Frame.save`; the picture has 96 pixels to its inch. `scale` is in millimeters for each
    unit, by default the largest of 1, 2 or 5 times a power of ten that fits. `convention` is "third-angle" or
    "first-angle".

    With `dashed`, hidden lines are drawn in the three views, unless those are cut. `crease_angle` is as for
    `SetEdgeSelection`. `sections` maps "x", "y" or "z" to where a plane cuts that axis, or to None for the middle;
    each cuts the view that faces it, and the isometric view. `title` is by default the name of the root structure.

    Raises what `open_scene` does, and `InvalidValueError` for a scale that does not fit or a plane that misses.

    >>> import phigs
    >>> drawing_sheet(phigs.shapes.torus(), dashed=True, sections={"z": None}).render()
    <Frame 1122×794>
    """
    paper, scale, _ = Layout(page or "a4", scale).checked()
    sides = np.array(PAPERS[paper][::-1] if isinstance(paper, str) else paper, float)
    first_angle = checked("convention", fields.one_of("third-angle", "first-angle"), convention) == "first-angle"
    drawing = [el.SetEdgeSelection("silhouettes", crease_angle), el.SetEdgeWidth(lettering.THICK)]
    hidden = el.SetHiddenLineType("dashed" if checked("dashed", fields.switch, dashed) else "none")
    title = checked("title", fields.optional(fields.text), title)

    opened = open_scene(source, structure, up=up).workstation
    assert opened is not None
    roots, planes = [root for root, _ in opened.postings], planes_of(sections or {}, studio.box(opened))
    views = _projections(opened, first_angle)
    scale, centers = layout.arrange(views, sides, scale)

    structures, names = _without_views(opened.store, roots), []
    notes: list[el.Element] = [el.SetOverlay("center"), el.SetLocalTransform(transforms.scale(1 / sides.min()))]
    name = ", ".join(map(str, roots)) if title is None else title
    notes += lettering.border(sides, name, (*views[1].size, views[0].size[1]), scale, first_angle)
    for view, center in zip(views, centers, strict=True):
        cuts = planes if view is views[-1] else [plane for plane in planes if _faces(view, plane)]
        elements = [
            el.SetViewRepresentation(1, layout.camera(view, center, scale, sides)),
            el.SetViewIndex(1),
            el.SetHiddenSurfaceIdentifier("hidden-line"),
            *drawing,
            *(cutting(cuts, -view.axes[2], "hatch") if cuts or view is views[-1] else [hidden]),
            *map(el.ExecuteStructure, roots),
        ]
        names.append(_add(structures, view.name.lower(), elements))
        notes += _notes(view, views, planes, center, scale)
    names.append(_add(structures, "notes", notes))
    sheet = _add(structures, "sheet", [*(ink("black") for ink in _INKS), *map(el.ExecuteStructure, names)])

    workstation = Workstation(Store.from_structures(structures), _pixels(sides), background="white", antialias=True)
    workstation.colors.update({0: "white", 1: "black"})
    workstation.invisibility_filter = opened.invisibility_filter
    workstation.post(sheet)
    return Scene(workstation.store, workstation)


def _projections(workstation: Workstation, first_angle: bool) -> list[Projection]:
    def measure(axes: Array) -> Array:
        orientation, roots = np.eye(4), [root for root, _ in workstation.postings]
        orientation[:3, :3] = axes
        box = world_bounds(workstation.store, roots, workstation._settings, orientation)
        if box is None or not 0 < np.ptp(box, axis=0).max() < np.inf:
            raise ModelError("a sheet needs something with a size, which is more than a point and is finite")
        return box

    up = workstation.camera.up if isinstance(workstation.camera, Camera) else (0, 1, 0)
    return layout.projections(studio.upright(up), first_angle, measure)


def _pixels(sides: Array) -> tuple[int, int]:
    """The size of the picture. Its shorter side fills the page's exactly, so that the scale is true."""
    width, height = (sides / sides.min() * round(sides.min() / PIXEL)).astype(int).tolist()
    return width, height


def _without_views(store: Store, roots: list[StructureId]) -> dict[StructureId, list[Any]]:
    """The structures of some networks, without their overlays and their own choice of view and edges."""
    structures = {}
    for name in reachable(store._children, roots):
        in_the_world = itertools.takewhile(lambda element: not isinstance(element, el.SetOverlay), store[name])
        structures[name] = [_darkened(element) for element in in_the_world if not isinstance(element, _OVERRULED)]
    return structures


def _darkened(element: Any) -> Any:
    """Black in place of a color that would not show on paper, such as the white of a textured part."""
    if type(element) in _INKS and not isinstance(color := resolve(element.color, "rgb"), int):
        return type(element)("black") if min(color[:3]) > _PALE else element
    return element


def free_name(name: str, taken: Container[StructureId]) -> str:
    """The name, with as many primes as make it new."""
    while name in taken:
        name += "'"
    return name


def _add(structures: dict[StructureId, list[Any]], wanted: str, elements: list[Any]) -> str:
    structures[name := free_name(wanted, structures)] = elements
    return name


def _faces(view: Projection, plane: Plane) -> bool:
    return bool(np.abs(view.axes[:2] @ plane.axis).max() < _SQUARELY)


def _notes(
    view: Projection, views: list[Projection], planes: list[Plane], center: Array, scale: float
) -> Iterator[el.Element]:
    """A view's caption. Each plane that some view faces is also traced, on the first view that sees it edge on."""
    text, lowered = view.name, False
    for letter, plane in zip("ABC", planes, strict=False):
        facing = next((other for other in views if _faces(other, plane)), None)
        if facing is view:
            text += f", SECTION {letter}-{letter}"
        elif facing and view is next(other for other in views if other is not facing):
            middle = center + view.axes[:2] @ (plane.point - view.middle) * scale
            sight = view.axes[:2] @ -facing.axes[2]
            lowered |= bool(sight[1] < 0.5)  # the line, or its arrows, may reach below the view
            yield from lettering.cutting_line(middle, view.size * scale, sight, letter)
    yield from lettering.caption(center, view.size * scale, text, lowered)
