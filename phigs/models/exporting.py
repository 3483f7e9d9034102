"""Structure networks as model files."""

import numpy as np
from numpy.typing import ArrayLike

from phigs.errors import InvalidValueError, ModelError, warn
from phigs.files import FilePath, as_path
from phigs.models import studio
from phigs.scene import Scene
from phigs.store import Store
from phigs.workstation import Workstation
from traversal.values.fields import StructureId, checked

SUFFIXES = (".glb", ".obj")


def export_model(
    path: FilePath,
    store: Store,
    structure: StructureId | None = None,
    *,
    workstation: Workstation | None = None,
    up: str | ArrayLike = "y",
) -> None:
    """Write what a traversal draws as a GLB or OBJ file, according to the extension of `path`.

    Without `structure`, that is the structures posted to `workstation` or, failing those, the store's roots.
    `workstation` supplies tables, initial attributes and the invisibility filter. GLB keeps the hierarchy, and
    instances share their mesh. OBJ is flat, with a material file and the textures' images beside it. What the format
    has no place for is named in a `PhigsWarning`. `up` says which way is up in the store, as for `import_model`:
    GLB is turned so that this becomes its y, and OBJ, which has no up, keeps the coordinates.

    Raises `ModelError` if nothing is drawn, `LimitError` for a network that expands too far, and `FileError`.

    >>> import phigs, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     export_model(f"{folder}/ball.glb", phigs.Store.from_structures({"ball": [phigs.shapes.sphere()]}))
    """
    from phigs.models.writers import glb, obj
    from phigs.models.writers.sink import collect

    path = as_path(path)
    scene, upward = Scene(store, workstation), checked("up", studio.axis, up)
    if (kind := path.suffix.lower()) not in SUFFIXES:
        raise InvalidValueError(f"cannot export {path}: its name must end in .glb or .obj")
    settings = (scene.workstation or Workstation(store))._snapshot()
    roots = [structure] if structure is not None else [posted for posted, _ in settings.postings] or store.roots
    notes: dict[str, None] = {}
    with np.errstate(all="ignore"):
        executions = collect(store, roots, settings, notes.setdefault)
        if not any(execution.pieces for execution in executions):
            raise ModelError(f"cannot export {path}: there is nothing to draw")
        if kind == ".glb":
            glb.write(path, executions, notes.setdefault, studio.upright(upward))
        else:
            obj.write(path, executions, notes.setdefault)
    for note in notes:
        warn(f"{path}: {note}")
