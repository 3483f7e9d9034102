"""Showing a scene that has no say in how it is shown: lights, a camera, and a device's colors."""

import math
from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from phigs import elements as el
from phigs.errors import ModelError
from phigs.workstation import Workstation
from raster.style import BLACK, WHITE
from traversal.geometry.transforms import axis_vector, dot
from traversal.reachable import reachable
from traversal.sinks.bounds import world_bounds
from traversal.tables.color_processing import ColorProcessing
from traversal.tables.lights import AmbientLight, Headlight
from traversal.tables.views import Camera
from traversal.values.arrays import Array
from traversal.values.fields import unit

SIZE = (1024, 768)
BACKGROUND = (0.2, 0.22, 0.26)
_CLAY = (0.87, 0.8, 0.69)
# A key from over the left shoulder, a cool fill from low on the right, and a rim from behind.
_LIGHTS = (
    AmbientLight(0.24),
    Headlight((0.72, 0.71, 0.68), (0.6, -0.65, -0.7)),
    Headlight((0.18, 0.2, 0.24), (-0.8, 0.15, -0.55)),
    Headlight(0.16, (-0.4, -0.7, 0.6)),
)
_AZIMUTH, _ELEVATION = math.radians(35), math.radians(22)
_BASIC_COLORS = 8
_ON_LIGHT = {
    "line_color": el.SetLineColor(BLACK),
    "marker_color": el.SetMarkerColor(BLACK),
    "text_color": el.SetTextColor(BLACK),
    "edge_color": el.SetEdgeColor(BLACK),
    "interior_color": el.SetInteriorColor(_CLAY),
}

axis = axis_vector


def light(workstation: Workstation) -> None:
    """Light whatever is posted, from any camera and on both sides.

    The lights are the workstation's, so any one structure can be shown alone and none carries them elsewhere.
    """
    indexes = range(first := max(workstation.lights, default=0) + 1, first + len(_LIGHTS))
    workstation.lights.update(zip(indexes, _LIGHTS, strict=True))
    workstation.initial_attributes = (
        el.SetLightSourceState(on=indexes),
        el.SetFaceDistinguishing(True),
        el.SetShading("normal"),
        el.SetSurfaceProperties(specular=0.2, exponent=30),
        *workstation.initial_attributes,
    )


def dress(workstation: Workstation) -> None:
    """Set the looks of a model that has no colors of its own."""
    workstation.background, workstation.antialias = BACKGROUND, True
    workstation.initial_attributes = (
        el.SetInteriorColor(_CLAY),
        el.SetMarkerColor(_CLAY),
        el.SetMarkerType("square"),
        el.SetMarkerSize(0.3),
    )


def contrast(workstation: Workstation) -> None:
    """Replace the pale default colors if the background is light."""
    settings = workstation._snapshot()
    if settings.has_light_background():
        start = settings.start()
        darker = [element for name, element in _ON_LIGHT.items() if getattr(start, name) in (WHITE, _CLAY)]
        workstation.initial_attributes = (*workstation.initial_attributes, *darker)


def uses(workstation: Workstation, *kinds: type) -> bool:
    """Whether an element of one of these kinds is posted, or is among the initial attributes."""
    store = workstation.store
    reached = reachable(store._children, [root for root, _ in workstation.postings])
    lists = (workstation.initial_attributes, *(store[structure] for structure in reached))
    return any(issubclass(kind, kinds) for elements in lists for kind in set(map(type, elements)))


def bounds(workstation: Workstation) -> Array | None:
    """The low and high corners of all that is posted and shown, or None if that is nothing."""
    return world_bounds(workstation.store, [root for root, _ in workstation.postings], workstation._settings)


def box(workstation: Workstation) -> Array:
    """As `bounds`, but raises `ModelError` if there is nothing."""
    if (corners := bounds(workstation)) is None:
        flat = ", but for what follows an overlay" if uses(workstation, el.SetOverlay) else ""
        raise ModelError("there is nothing to draw: it has no faces, lines or points" + flat)
    return corners


def upright(up: ArrayLike) -> Array:
    """The right, the top and the front of a scene, as rows. The front is +z, or −y if z is up."""
    top = np.array(unit(np.asarray(up, float).tolist()))
    front = np.array([0, -math.copysign(1, top[2]), 0] if abs(top[2]) > 0.7 else [0, 0, 1.0])
    front = np.array(unit(front - top * (dot(front, top))))
    return np.array([np.cross(top, front), top, front])


def toward(up: ArrayLike, azimuth: float = _AZIMUTH, elevation: float = _ELEVATION) -> Array:
    """The direction of a look from so far round to the right of the front, and so far above it.

    At a pole, the look leans a little from the side that it came by.
    """
    right, top, front = upright(up)
    around = math.cos(azimuth) * front + math.sin(azimuth) * right
    direction: Array = -(max(math.cos(elevation), 1e-6) * around + math.sin(elevation) * top)
    return direction


def frame(
    workstation: Workstation, up: ArrayLike | None = None, azimuth: float | None = None, elevation: float | None = None
) -> None:
    """Look at all that is posted: by default from a corner, or squarely at a drawing in the xy plane."""
    if up is None:
        up = workstation.camera.up if isinstance(workstation.camera, Camera) else (0, 1, 0)
    corners = box(workstation)
    size = np.ptp(corners / 2, axis=0)
    direction = toward(up, _AZIMUTH if azimuth is None else azimuth, _ELEVATION if elevation is None else elevation)
    projection = "perspective"
    if size[2] == 0 and size.any() and azimuth is None and elevation is None:
        direction, up, projection = np.array([0, 0, -1.0]), (0, 1, 0), "parallel"
    workstation.camera = Camera.framing(corners, direction, up, aspect=_aspect(workstation), projection=projection)


def _aspect(workstation: Workstation) -> float:
    left, right, bottom, top = workstation.viewport or (0, workstation.size[0], 0, workstation.size[1])
    return (right - left) / (top - bottom)


def fitted(camera: Camera, workstation: Workstation, corners: Array) -> Camera:
    """The camera moved, without turning, to where a box fills the picture."""
    return Camera.framing(
        corners,
        np.subtract(camera.target, camera.eye),
        camera.up,
        aspect=_aspect(workstation),
        field_of_view=camera.field_of_view,
        projection=camera.projection,
    )


def fitted_box(workstation: Workstation, corners: Array | None = None) -> Array | None:
    """`corners` or the scene's bounds, if the camera was fitted to them and so may be again; None if it was placed."""
    camera = workstation.camera
    if not isinstance(camera, Camera) or camera.viewport != (0, 1, 0, 1):
        return None
    if corners is None and (corners := bounds(workstation)) is None:
        return None
    again = fitted(camera, workstation, corners)
    error = math.dist(again.eye, camera.eye) + math.dist(again.target, camera.target)
    return corners if error <= 1e-6 * math.dist(camera.eye, camera.target) else None


def resized(workstation: Workstation, size: tuple[int, int]) -> Workstation:
    twin = workstation.copy(size=size)
    if twin.size != workstation.size and (corners := fitted_box(workstation)) is not None:
        assert isinstance(workstation.camera, Camera)
        twin.camera = fitted(workstation.camera, twin, corners)
    return twin


def turntable(workstation: Workstation, count: int, corners: Array | None = None) -> Iterable[Camera]:
    """Cameras evenly spaced around the up vector. One that was fitted stands back until every turn fits."""
    camera, corners = workstation.camera, fitted_box(workstation, corners)
    if not isinstance(camera, Camera):
        corners = box(workstation)
        camera = Camera.framing(corners, toward((0, 1, 0)))
    if corners is not None:
        trials = (fitted(camera.orbit(math.radians(angle)), workstation, corners) for angle in range(0, 180, 5))
        angle, farthest = max(enumerate(trials), key=lambda trial: math.dist(trial[1].eye, trial[1].target))
        camera = farthest.orbit(-math.radians(5 * angle))
    return (camera.orbit(-math.tau * step / count) for step in range(count))


def on_device(workstation: Workstation, device: str) -> Workstation:
    """The scene on another device, with tables and dithering that keep its colors as well as the device can."""
    twin = workstation.copy(device=device)
    facilities = twin.facilities
    if twin.device == workstation.device or facilities.default_bits is None:
        return twin
    twin = twin.copy(direct_color=True)
    # The new display table is a cube, so the basic color indexes must be told what they used to show.
    shown = workstation.display_colors if workstation.facilities.default_bits else workstation.colors
    own = workstation._snapshot().colors
    twin.colors.update({index: shown[index] for index in range(_BASIC_COLORS) if index in shown and index not in own})
    if facilities.frame_buffer == "indexed":
        index = max(twin.color_processing, default=0) + 1
        twin.color_processing[index] = ColorProcessing(bits=facilities.default_bits, dither=True)
        twin.initial_attributes = (el.SetColorProcessingIndex(index), *twin.initial_attributes)
        if twin.background == BACKGROUND:  # a background is not dithered, and so few bits hold no gray
            twin.background = "black"
    return twin
