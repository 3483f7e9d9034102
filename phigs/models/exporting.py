"""Structure networks as model files."""

import warnings

import numpy as np

from phigs.errors import InvalidValueError, ModelError, PhigsWarning
from phigs.files import FilePath, as_path
from phigs.store import Store
from phigs.workstation import Workstation
from traversal.fields import StructureId


def export_model(
    path: FilePath, store: Store, structure: StructureId | None = None, workstation: Workstation | None = None
) -> None:
    """Write what a traversal draws as a GLB or OBJ file, according to the extension of `path`.

    Without `structure`, that is the structures posted to `workstation` or, failing those, the store's roots.
    `workstation` supplies color tables, bundles, initial attributes and the invisibility filter. GLB keeps the
    hierarchy, and instances share their mesh. OBJ is flat, with a material file beside it. What the format has
    no place for is named in a `PhigsWarning`.

    Raises `ModelError` if nothing is drawn, `LimitError` for a network that expands too far, and `FileError`.

    >>> import phigs, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     export_model(f"{folder}/ball.glb", phigs.Store.from_structures({"ball": [phigs.shapes.sphere()]}))
    """
    from phigs.models import glb_writer, obj_writer
    from phigs.models.pieces import collect

    path = as_path(path)
    write = {".glb": glb_writer.write, ".obj": obj_writer.write}.get(path.suffix.lower())
    if write is None:
        raise InvalidValueError(f"cannot export {path}: its name must end in .glb or .obj")
    settings = (workstation or Workstation(store))._snapshot()
    roots = [structure] if structure is not None else [posted for posted, _ in settings.postings] or store.roots
    notes: dict[str, None] = {}
    with np.errstate(all="ignore"):
        executions = collect(store, roots, settings, notes.setdefault)
        if not any(execution.pieces for execution in executions):
            raise ModelError(f"cannot export {path}: there is nothing to draw")
        write(path, executions, notes.setdefault)
    for note in notes:
        warnings.warn(f"{path}: {note}", PhigsWarning, stacklevel=2)
