"""`open_scene`: from a file, or anything in memory that can be drawn, to a scene that is ready to render."""

import dataclasses
import math
import os
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from phigs import elements as el
from phigs.archive.scenes import read_scene
from phigs.errors import InvalidValueError, LimitError, ModelError, warn
from phigs.files import FilePath, as_path
from phigs.models import find_structure, import_model, is_model, studio
from phigs.scene import Scene, as_scene
from phigs.store import Store
from phigs.workstation import Workstation
from traversal.values import fields
from traversal.values.color import ColorLike
from traversal.values.fields import StructureId, checked

Source: TypeAlias = FilePath | Scene | Store | Workstation | el.Element | Iterable[el.Element] | Any

_ROOT = "scene"
_SOURCES = "the name of a file, a Scene, a Store, a Workstation, elements or a trimesh object"


def open_scene(
    source: Source,
    structure: StructureId | None = None,
    *,
    size: tuple[int, int] | None = None,
    device: str | None = None,
    background: ColorLike | None = None,
    up: str | ArrayLike | None = None,
    azimuth: float | None = None,
    elevation: float | None = None,
    antialias: bool | None = None,
    **settings: Any,
) -> Scene:
    """Make a scene that is ready to render: framed and lit, unless it says for itself how it is to be seen.

    `source` is an element such as a shape, a list of elements (which become the structure "scene" of a new store;
    a list within it, such as a `color_bar`, becomes a structure of its own), a trimesh object, a `Store`,
    `Scene` or `Workstation`, or the name of a model, an archive or its JSON form.

    An archive is shown as it was saved. If nothing in it or in a store is posted its roots are, and with `structure`
    that one alone; these are framed unless they define views, and lit unless they turn lights on or are flat. A string
    of digits also finds the structure of that number. A camera that framed the scene frames it at a new `size`
    too. Another `device` is given the color tables and dithering that keep direct colors right. Against a light
    `background`, the default colors of a model, or of a scene with no workstation, become ones that show. It may
    also be "transparent". `antialias` is on for elements and models, and off for a bare store. Any other
    keyword is a setting of the `Workstation`.

    Any of `up`, `azimuth` and `elevation` frames the scene anew. `up` is "y", "z", "-z" and so on, or a vector. The
    camera stands `azimuth` radians to the right of the front, which is +z, or −y if z is up, and `elevation` above it.

    Raises what `load` and `import_model` do, and `ModelError` if there is nothing to frame. A
    `PhigsWarning` names the structures that an archive executes but lacks, or says that it draws nothing.

    >>> import phigs
    >>> open_scene(phigs.shapes.torus(), size=(64, 48)).render()
    <Frame 64×48>
    """
    upward = checked("up", fields.optional(studio.axis), up)
    azimuth = checked("azimuth", fields.optional(fields.number), azimuth)
    elevation = checked("elevation", fields.optional(fields.number_in(-math.pi / 2, math.pi / 2)), elevation)
    name = os.fsdecode(source) if isinstance(source, str | bytes | os.PathLike) else "the scene"
    scene, is_elements = _read(source)
    saved = scene.workstation
    workstation = saved.copy() if saved else Workstation(scene.store)
    if is_elements:
        workstation.size, workstation.antialias = studio.SIZE, True
    posted = [root for root, _ in workstation.postings]
    chosen = posted or list(scene.store.roots) if structure is None else [find_structure(scene.store, structure)]
    try:
        if chosen != posted or not chosen:
            workstation.unpost_all()
            for root in chosen:
                workstation.post(root)
            if not set(chosen) <= set(posted) or not chosen:
                _stage(workstation, saved is None)
        if any(given is not None for given in (upward, azimuth, elevation)):
            studio.frame(workstation, upward, azimuth, elevation)
        workstation = workstation if size is None else studio.resized(workstation, size)
    except (ModelError, InvalidValueError, LimitError) as error:
        kind = LimitError if isinstance(error, LimitError) else ModelError
        raise kind(f"{name}: {error}", error.number) from error
    if not studio.uses(workstation, el.Primitive, el.DegenerateElement):  # whose substitute may draw
        warn(f"{name}: there is nothing to draw: what is posted has no primitives")
        workstation.hints = False  # they would only say so again
    if antialias is not None:
        workstation.antialias = antialias
    if settings:
        workstation = workstation.copy(**settings)
    if background is not None:
        workstation.background = background
        if saved is None or saved.background == studio.BACKGROUND:
            studio.contrast(workstation)
    workstation = workstation if device is None else studio.on_device(workstation, device)
    return dataclasses.replace(scene, workstation=workstation)


def _read(source: Source) -> tuple[Scene, bool]:
    """The scene as the source has it, and whether that was only elements."""
    if (scene := as_scene(source)) is not None:
        return scene, False
    if is_model(source):
        return import_model(source), False
    if isinstance(source, el.Element):
        source = [source]
    if isinstance(source, Iterable) and not isinstance(source, str | bytes | Mapping | np.ndarray):
        return Scene(Store.from_structures(_structures(_ROOT, source))), True
    path = as_path(source, "a source", _SOURCES)
    return import_model(path) if is_model(path) else read_scene(path, to_draw=True), False


def _structures(name: str, elements: Iterable[Any]) -> dict[str, list[Any]]:
    own: list[Any] = []
    structures = {name: own}
    for position, element in enumerate(elements, 1):
        if isinstance(element, list) and element and isinstance(element[0], el.Element):
            structures |= _structures(inner := f"{name} {position}", element)
            element = el.ExecuteStructure(inner)
        own.append(element)
    return structures


def _stage(workstation: Workstation, is_new: bool) -> None:
    """Supply the view and the lights that structures would have had from a parent."""
    if studio.uses(workstation, el.SetOverlay) and studio.bounds(workstation) is None:
        return
    if workstation.camera is not None or not studio.uses(workstation, el.SetViewRepresentation):
        studio.frame(workstation)
    flat = not np.ptp(studio.box(workstation)[:, 2] / 2)
    if not (flat or workstation.facilities.ramps or studio.uses(workstation, el.SetLightSourceState, el.LmBind)):
        studio.light(workstation)
        if is_new:
            workstation.background = studio.BACKGROUND
