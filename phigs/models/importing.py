"""Model files as scenes."""

import importlib
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from phigs import elements as el
from phigs.archive.contents import warn
from phigs.archive.scenes import read_scene
from phigs.errors import FileError, InvalidValueError, LimitError, ModelError
from phigs.files import FilePath, as_path, file_errors, source_path
from phigs.models import studio
from phigs.scene import Scene, as_scene
from phigs.store import Store
from phigs.workstation import Workstation
from traversal.values import fields
from traversal.values.color import ColorLike
from traversal.values.fields import StructureId, checked

MAX_BYTES = 2**32
_SIZE = (1024, 768)


class _Format(NamedTuple):
    reader: str  # a module of this package, imported when it is needed
    up: str = "y"
    crease_degrees: float = 44  # just under the commonest chamfer


FORMATS = {
    ".obj": _Format("obj"),
    ".stl": _Format("stl", up="z", crease_degrees=29),  # machined parts: shallow edges, finely divided curves
    ".ply": _Format("ply"),
    ".off": _Format("off"),
    ".gltf": _Format("gltf.nodes"),
    ".glb": _Format("gltf.nodes"),
}


def is_model(path: Path) -> bool:
    return path.suffix.lower() in FORMATS


def import_model(
    path: FilePath,
    *,
    size: tuple[int, int] = _SIZE,
    device: str = "truecolor",
    up: str | ArrayLike | None = None,
    crease_angle: float | None = None,
) -> Scene:
    """Read an OBJ, STL, PLY, OFF, glTF or GLB file into a new store, with a workstation that frames and lights it.

    The root structure is named after the file, and each object, group, node and mesh has a structure below it.
    Coordinates are kept as they are. `up` only stands the camera upright: "x", "y", "z", "-z" and so on, or a
    vector; it is "z" for STL and "y" for the rest. Faces with no normals are smooth across edges that bend by
    less than `crease_angle` radians, which is 29° for STL and 44° for the rest.

    Whatever is dropped or approximated is named in a `PhigsWarning`. Raises `ModelError` for a file that is
    malformed or has nothing to draw, and `FileError` for one that cannot be read.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "rod.obj")
    ...     _ = path.write_text("v 0 0 0\\nv 1 2 3\\nl 1 2")
    ...     import_model(path).store["rod"]
    [Polyline([[0.0, 0.0, 0.0], [1.0, 2.0, 3.0]])]
    """
    from phigs.models.readers.source import Source
    from phigs.models.structures import build

    path = as_path(path)
    if (kind := FORMATS.get(path.suffix.lower())) is None:
        raise ModelError(f"{path}: the name of a model must end in {', '.join(FORMATS)}")
    upward = checked("up", studio.axis, kind.up if up is None else up)
    crease_angle = math.radians(kind.crease_degrees) if crease_angle is None else crease_angle
    source = Source(path, read_bytes(path), checked("crease_angle", fields.number_in(0, math.pi), crease_angle))
    with _naming(path), np.errstate(all="ignore"):
        structures = build(importlib.import_module(f"phigs.models.readers.{kind.reader}").read(source), source)
        workstation = Workstation(Store.from_structures(structures), _SIZE)
        for note in source.notes:
            warn(f"{path}: {note}")
        workstation.post(next(iter(structures)))
        studio.dress(workstation)
        studio.light(workstation)
        studio.frame(workstation, upward)
    return Scene(workstation.store, studio.on_device(studio.resized(workstation, size), device))


def open_scene(
    source: FilePath | Scene | Store | Workstation,
    structure: StructureId | None = None,
    *,
    size: tuple[int, int] | None = None,
    device: str | None = None,
    background: ColorLike | None = None,
    up: str | ArrayLike | None = None,
    azimuth: float | None = None,
    elevation: float | None = None,
) -> Scene:
    """Open an archive, its JSON form, a model or a scene in memory, with a workstation that is ready to render.

    An archive is shown as it was saved. If nothing in it is posted its roots are, and with `structure` that one
    alone; these are framed unless they define views, and lit unless they turn lights on or are flat. A string
    of digits also finds the structure of that number. A camera that framed the scene frames it at a new `size`
    too. Another `device` is given the color tables and dithering that keep direct colors right. Against a light
    `background`, the default colors of a model, or of a scene with no workstation, become ones that show.

    Any of the last three frames the scene anew. `up` is as for `import_model`. The camera stands `azimuth`
    radians to the right of the front, which is +z, or −y if z is up, and `elevation` above it.

    Raises what `load` and `import_model` do, and `ModelError` if there is nothing to frame. A
    `PhigsWarning` names the structures that an archive executes but lacks, or says that it draws nothing.
    """
    upward = checked("up", fields.optional(studio.axis), up)
    azimuth = checked("azimuth", fields.optional(fields.number), azimuth)
    elevation = checked("elevation", fields.optional(fields.number_in(-math.pi / 2, math.pi / 2)), elevation)
    name, scene = "the scene", as_scene(source)
    if scene is None:
        name = str(path := source_path(source))
        scene = import_model(path) if is_model(path) else read_scene(path, to_draw=True)
    store, saved = scene.store, scene.workstation
    workstation = saved.copy() if saved else Workstation(store)
    posted = [root for root, _ in workstation.postings]
    chosen = posted or list(store.roots) if structure is None else [find_structure(store, structure)]
    with _naming(name):
        if chosen != posted or not chosen:
            workstation.unpost_all()
            for root in chosen:
                workstation.post(root)
            if not set(chosen) <= set(posted) or not chosen:
                _stage(workstation, saved is None)
        if any(given is not None for given in (upward, azimuth, elevation)):
            studio.frame(workstation, upward, azimuth, elevation)
        workstation = workstation if size is None else studio.resized(workstation, size)
    if not studio.uses(workstation, el.Primitive, el.DegenerateElement):  # whose substitute may draw
        warn(f"{name}: there is nothing to draw: what is posted has no primitives")
    if background is not None:
        workstation.background = background
        if saved is None or saved.background == studio.BACKGROUND:
            studio.contrast(workstation)
    return Scene(store, workstation if device is None else studio.on_device(workstation, device))


def _stage(workstation: Workstation, is_new: bool) -> None:
    """Supply the view and the lights that structures would have had from a parent."""
    if workstation.camera is not None or not studio.uses(workstation, el.SetViewRepresentation):
        studio.frame(workstation)
    flat = not np.ptp(studio.box(workstation)[:, 2] / 2)
    if not (flat or workstation.facilities.ramps or studio.uses(workstation, el.SetLightSourceState, el.LmBind)):
        studio.light(workstation)
        if is_new:
            workstation.background = studio.BACKGROUND


def find_structure(store: Store, structure: StructureId) -> StructureId:
    """The structure that a user's word names: digits mean a number, unless a structure has them for its name."""
    if isinstance(structure, str) and structure not in store and re.fullmatch("-?[0-9]{1,19}", structure):
        structure = int(structure)
    store[structure]  # raises the store's own error if there is none
    return structure


def read_bytes(path: Path) -> bytes:
    with file_errors("read", path):
        if path.stat().st_size > MAX_BYTES:
            raise LimitError(f"{path}: it is larger than {MAX_BYTES:,} bytes, the limit for a model")
        return path.read_bytes()


@contextmanager
def _naming(path: Path | str) -> Iterator[None]:
    try:
        yield
    except (FileError, InvalidValueError) as error:
        raise ModelError(f"{path}: {error}", error.number) from error
    except LimitError as error:
        raise LimitError(f"{path}: {error}", error.number) from error
