"""Model files as scenes."""

import importlib
import math
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from phigs import elements as el
from phigs.errors import FileError, InvalidValueError, LimitError, ModelError, warn
from phigs.files import FilePath, as_path
from phigs.models import studio
from phigs.models.model import Model
from phigs.store import Store
from phigs.workstation import Workstation
from traversal.tables.filters import Filter
from traversal.values import fields
from traversal.values.fields import StructureId, checked


class _Format(NamedTuple):
    reader: str  # a module of `readers`, imported when it is needed
    up: str = "y"
    crease_degrees: float = 44  # just under the commonest chamfer


_MACHINED = 29  # degrees: such parts have shallow edges and finely divided curves
FORMATS = {
    ".obj": _Format("obj"),
    ".stl": _Format("stl", "z", _MACHINED),
    ".ply": _Format("ply"),
    ".off": _Format("off"),
    ".gltf": _Format("gltf.nodes", crease_degrees=0),  # its specification says that no normals means flat
    ".glb": _Format("gltf.nodes", crease_degrees=0),
    ".3mf": _Format("threemf", "z", _MACHINED),
    ".step": _Format("step", "z", _MACHINED),
    ".stp": _Format("step", "z", _MACHINED),
}
_TRIMESH = _Format("trimesh_objects")


def is_model(source: object) -> bool:
    """Whether it is a `Path` with the suffix of a model, or a trimesh object."""
    return source.suffix.lower() in FORMATS if isinstance(source, Path) else _is_trimesh(source)


def _is_trimesh(source: object) -> bool:
    return any(kind.__module__ == "trimesh.parent" for kind in type(source).__mro__)


def import_model(
    path: FilePath | Any,
    *,
    size: tuple[int, int] = studio.SIZE,
    device: str = "truecolor",
    up: str | ArrayLike | None = None,
    crease_angle: float | None = None,
) -> Model:
    """Read a model into a new store, with a workstation that frames and lights it.

    `path` names an OBJ, STL, PLY, OFF, glTF, GLB, 3MF or STEP file, or is a mesh, scene, path or point cloud of
    trimesh. The root structure is named after the file, or else "model", and each object, group, node and mesh has
    a structure below it. Coordinates are kept as they are. `up` only stands the camera upright: "x", "y", "z", "-z"
    and so on, or a vector; it is "z" for STL, 3MF and STEP, and "y" for the rest. Faces with no normals are smooth
    across edges that bend by less than `crease_angle` radians: 29° for those three, 0 for glTF and 44° for the rest.

    Whatever is dropped or approximated is named in a `PhigsWarning`. Raises `ModelError` for a file that is
    malformed, has nothing to draw or needs an extra that is missing, `LimitError` for one that unpacks to more than
    4 GiB, and `FileError` for one that cannot be read.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "rod.obj")
    ...     _ = path.write_text("v 0 0 0\\nv 1 2 3\\nl 1 2")
    ...     import_model(path).store["rod"]
    [Polyline([[0.0, 0.0, 0.0], [1.0, 2.0, 3.0]])]
    """
    from phigs.models.readers.source import Source
    from phigs.models.rig import Rig
    from phigs.models.structures import HIDDEN, build

    given = [path] if _is_trimesh(path) else []
    path = Path("model") if given else as_path(path)
    if (kind := _TRIMESH if given else FORMATS.get(path.suffix.lower())) is None:
        raise ModelError(f"{path}: the name of a model must end in {', '.join(FORMATS)}")
    upward = checked("up", studio.axis, kind.up if up is None else up)
    crease_angle = math.radians(kind.crease_degrees) if crease_angle is None else crease_angle
    source = Source(path, checked("crease_angle", fields.number_in(0, math.pi), crease_angle), b"" if given else None)
    with _naming(path), np.errstate(all="ignore"):
        root = importlib.import_module(f"phigs.models.readers.{kind.reader}").read(source, *given)
        workstation = Workstation(Store.from_structures(build(root, source)), studio.SIZE)
        for note in source.notes():
            warn(f"{path}: {note}")
        workstation.post(str(root.structure))
        _stage(workstation, upward, Filter([HIDDEN]))
    if size is not studio.SIZE:
        workstation = studio.resized(workstation, size)
    if device != workstation.device:
        workstation = studio.on_device(workstation, device)
    rig = root if isinstance(root, Rig) and (root.clips or root.lenses) else Rig(root.name)
    return Model(workstation.store, workstation, _rig=rig, _crease_angle=source.crease_angle)


def _stage(workstation: Workstation, up: ArrayLike, hiding: Filter) -> None:
    studio.dress(workstation)
    studio.light(workstation)
    studio.frame(workstation, up)
    if studio.uses(workstation, el.AddNamesToSet):
        workstation.invisibility_filter = hiding
        with suppress(ModelError):  # if everything is hidden, the camera stays on that
            studio.frame(workstation, up)


def find_structure(store: Store, structure: StructureId) -> StructureId:
    """The structure that a user's word names: digits mean a number, unless a structure has them for its name."""
    if isinstance(structure, str) and structure not in store and re.fullmatch("-?[0-9]{1,19}", structure):
        structure = int(structure)
    store[structure]  # raises the store's own error if there is none
    return structure


@contextmanager
def _naming(path: Path | str) -> Iterator[None]:
    try:
        yield
    except (FileError, InvalidValueError) as error:
        raise ModelError(f"{path}: {error}", error.number) from error
    except LimitError as error:
        raise LimitError(f"{path}: {error}", error.number) from error
