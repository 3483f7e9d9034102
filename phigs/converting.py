"""From any file that phigs reads to any that it writes."""

from numpy.typing import ArrayLike

from phigs.archive import load, save
from phigs.archive.forms import read_contents, write_contents
from phigs.errors import InvalidValueError
from phigs.files import GRAPH_SUFFIXES, FilePath, as_path, atomic_write
from phigs.models import export_model, exporting, find_structure, import_model, is_model
from phigs.models.importing import FORMATS
from phigs.opening import open_scene
from phigs.store import Store
from traversal.reachable import reachable
from traversal.values.fields import StructureId

_ARCHIVE_SUFFIXES = (".phigs", ".json")


def convert(
    source: FilePath,
    target: FilePath,
    structure: StructureId | None = None,
    *,
    size: tuple[int, int] | None = None,
    device: str | None = None,
    up: str | ArrayLike | None = None,
    crease_angle: float | None = None,
) -> None:
    """Write an archive or a model as what `target` names: a .phigs, .json, .glb, .obj or .dot file.

    An archive converted to JSON and back has the same bytes. `structure` keeps only that network. `size`,
    `device` and `up` set an archive's workstation as for `open_scene`, and `crease_angle` is as for
    `import_model`. GLB is turned so that `up`, which is z for STL, 3MF and STEP, becomes its y.

    Raises what loading, importing, saving and exporting do, and `InvalidValueError` rather than overwrite the
    source or a file that it names.

    >>> import phigs, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     phigs.save(f"{folder}/a.phigs", phigs.Store.from_structures({"die": [phigs.shapes.box()]}))
    ...     convert(f"{folder}/a.phigs", f"{folder}/a.glb")
    """
    from phigs.models.inputs import Inputs
    from phigs.models.writers.obj import material_file

    source, target = as_path(source, "source"), as_path(target, "target")
    if (kind := target.suffix.lower()) not in _ARCHIVE_SUFFIXES + exporting.SUFFIXES + GRAPH_SUFFIXES:
        raise InvalidValueError(f"cannot write {target}: its name must end in .phigs, .json, .glb, .obj or .dot")
    if crease_angle is not None and not is_model(source):
        raise InvalidValueError(f"a crease angle applies only to models, and {source} is not one")
    inputs = Inputs([source])
    inputs.protect_from(target)
    if kind == ".obj":
        inputs.protect_from(material_file(target))
    restaged = any(option is not None for option in (structure, size, device, up))
    if kind in _ARCHIVE_SUFFIXES and not (restaged or is_model(source)):
        write_contents(target, read_contents(source))  # `load` would add the structures that it executes but lacks
        return

    scene = import_model(source, crease_angle=crease_angle) if is_model(source) else load(source)
    root = None if structure is None else find_structure(scene.store, structure)
    if kind in exporting.SUFFIXES:
        usual = FORMATS[source.suffix.lower()].up if is_model(source) else "y"
        export_model(target, scene.store, root, workstation=scene.workstation, up=usual if up is None else up)
        return
    part = scene.store if root is None else network(scene.store, root)
    if kind in GRAPH_SUFFIXES:
        with atomic_write(target) as stream:
            stream.write(part.to_dot().encode())
    else:
        save(
            target, part, (open_scene(scene, root, size=size, device=device, up=up) if restaged else scene).workstation
        )


def network(store: Store, root: StructureId) -> Store:
    """A new store of one structure and its descendants."""
    store[root]  # raises the store's own error if there is none
    return Store.from_structures({name: store[name] for name in reachable(store._children, [root])})
