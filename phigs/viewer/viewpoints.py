"""The views of a scene that a user can move, and which of them is under the pointer."""

import itertools
import math
from collections.abc import Sequence
from typing import Any, NamedTuple, TypeAlias

import numpy as np

import phigs
from phigs import Camera, View
from phigs import elements as el
from phigs.viewer.cameras import Area, Box, holds, sides
from phigs.viewer.outline import Place
from traversal.drawing.renderer import windows
from traversal.geometry.transforms import as_4x4, transform_points

# What a page's camera takes the place of: an entry of the view table, the view of an element, or with None all views.
Slot: TypeAlias = int | Place | None

_WHOLE = (0.0, 1.0, 0.0, 1.0)


class Viewpoint(NamedTuple):
    """`box` bounds what is seen through the view, if the scene has others."""

    slot: Slot
    view: View | Camera
    box: Box | None = None


class Layout:
    """How NPC lies on a workstation's picture. A page measures from the center, with the shorter side 1 long."""

    def __init__(self, workstation: phigs.Workstation) -> None:
        self._edges, self.shown = windows(workstation._settings)

    def npc(self, x: float, y: float) -> tuple[float, float]:
        left, right, bottom, top = self._edges
        return (left + right) / 2 + x * self.unit, (bottom + top) / 2 + y * self.unit

    @property
    def unit(self) -> float:
        return min(sides(self._edges))

    def area(self, view: View | Camera) -> Area:
        """The part of NPC that a view can draw in."""
        with np.errstate(all="ignore"):  # the matrices are not wanted
            limits = view._matrices(self.shown)[2]
        return tuple((min if k % 2 else max)(limits[k], self.shown[k]) for k in range(4))

    def inset(self, view: View) -> Area | None:
        """A view's clip limits, if they keep it from some of the picture."""
        area = self.area(view)
        return None if area == self.area(View()) or min(sides(area)) <= 0 else area

    def placed(self, camera: Camera, own: View | Camera | None) -> Camera:
        """A camera that stands in for a `View` has its viewport in NPC, where it stays when the page changes shape."""
        if not isinstance(own, View) or camera.viewport == _WHOLE:
            return camera
        low, size = self.shown[0:4:2], sides(self.shown)
        shares = [min(max((edge - low[k // 2]) / size[k // 2], 0), 1) for k, edge in enumerate(camera.viewport)]
        return camera.replace(viewport=shares)


def survey(workstation: phigs.Workstation, drawn: Sequence[View | Camera]) -> list[Viewpoint]:
    """`drawn` are the views of its frame. View 0 beside others is for captions, and so is a view with only text."""
    views = set(drawn) - {View()}
    if not views:
        return [Viewpoint(None, View())]
    if len(views) == 1:  # it takes no walk to say where that one comes from
        entries = [index for index, view in workstation.views.items() if view in views]
        if len(entries) == 1 or View() not in drawn:
            return [Viewpoint(entries[0] if len(entries) == 1 else None, views.pop())]
    found: dict[Slot, tuple[View | Camera, list[Any]]] = {}
    for visit in phigs.trace(workstation, only=el.Primitive):
        index = visit.state.view_index
        view = visit.state.views.get(index) or workstation.views.get(index)
        if isinstance(view, View | Camera) and not isinstance(visit.element, el.Text | el.AnnotationText):
            origin = visit.origin("views", index)
            found.setdefault(Place(*origin[-1]) if origin else index, (view, []))[1].append(visit)
    measured = [Viewpoint(slot, view, _around(visits)) for slot, (view, visits) in found.items() if view != View()]
    return [viewpoint for viewpoint in measured if viewpoint.box is not None]


def _around(visits: Sequence[phigs.Visit]) -> Box | None:
    """A box that holds some primitives. One that is drawn many times is measured once."""
    transforms: dict[int, tuple[el.Element, list[Any]]] = {}
    for visit in visits:
        transforms.setdefault(id(visit.element), (visit.element, []))[1].append(visit.transform)
    corners = []
    for element, matrices in transforms.values():
        own = phigs.bounds(phigs.Store.from_structures({0: [element]}), 0)
        corners.append(transform_points(np.array(matrices), _corners(own)).reshape(-1, 3))
    points = np.concatenate(corners)
    return np.array([points.min(axis=0), points.max(axis=0)]) if len(points) else None


def under(place: Sequence[float], viewpoints: Sequence[Viewpoint], layout: Layout) -> Slot:
    """Of the views that reach a place, the one whose picture is nearest to it, and then the smallest.

    If none does, it is view 0, which never moves. A scene's only view can be grabbed anywhere.
    """
    if len(viewpoints) == 1:
        return viewpoints[0].slot
    point = layout.npc(*place)
    reaching = [each for each in viewpoints if holds(layout.area(each.view), point)]

    def nearness(viewpoint: Viewpoint) -> tuple[float, float]:
        extent = _extent(viewpoint, layout)
        gaps = (max(extent[2 * k] - point[k], point[k] - extent[2 * k + 1], 0) for k in range(2))
        return math.hypot(*gaps), math.prod(sides(extent))

    return min(reaching, key=nearness).slot if reaching else 0


def largest(viewpoints: Sequence[Viewpoint], layout: Layout) -> Slot:
    return max(viewpoints, key=lambda each: math.prod(sides(layout.area(each.view)))).slot if viewpoints else 0


def _extent(viewpoint: Viewpoint, layout: Layout) -> Area:
    """Where a view's picture lies: a part of the picture that is its own, or else around what it shows."""
    area = layout.area(viewpoint.view)
    if viewpoint.box is None or math.prod(sides(area)) < math.prod(sides(layout.area(View()))):
        return area
    orientation, mapping, _ = viewpoint.view._matrices(layout.shown)
    with np.errstate(all="ignore"):
        x, y, _ = np.nan_to_num(transform_points(as_4x4(mapping) @ as_4x4(orientation), _corners(viewpoint.box))).T
    return x.min(), x.max(), y.min(), y.max()


def _corners(box: Box | None) -> Any:
    return np.reshape([] if box is None else list(itertools.product(*box.T)), (-1, 3))
