"""`convert`, `diff` and `check`."""

import math
from pathlib import Path
from typing import Annotated

import networkx as nx
import typer

import phigs
from phigs.cli import options
from phigs.cli.options import is_model, read
from phigs.cli.terminal import FINDING, counted, emit
from phigs.files import atomic_write
from phigs.models import find_structure

_ARCHIVES, _MODELS, _GRAPHS = (".phigs", ".json"), (".glb", ".obj"), (".dot", ".gv")


def network(store: phigs.Store, root: int | str) -> phigs.Store:
    return phigs.Store.from_structures({name: store[name] for name in nx.dfs_preorder_nodes(store.graph, root)})


def convert(
    file: options.File,
    target: Annotated[Path, typer.Argument(metavar="OUT", help="A .phigs, .json, .glb, .obj or .dot file.")],
    structure: options.Structure = None,
    size: options.Size = None,
    device: options.Device = None,
    up: options.Up = None,
    crease_angle: Annotated[
        float | None,
        typer.Option(min=0, max=180, metavar="DEGREES", help="Where a model has no normals, sharper edges stay hard."),
    ] = None,
) -> None:
    """Write a scene as an archive, JSON, GLB, OBJ or a Graphviz graph."""
    kind = target.suffix.lower()
    if kind not in _ARCHIVES + _MODELS + _GRAPHS:
        raise phigs.InvalidValueError(f"cannot write {target}: its name must end in .phigs, .json, .glb, .obj or .dot")
    options.Inputs([file]).protect_from(target)
    if crease_angle is not None and not is_model(file):
        raise typer.BadParameter("it applies only to models", param_hint="--crease-angle")
    restaged = any(option is not None for option in (structure, size, device, up))
    if kind in _ARCHIVES and not (restaged or is_model(file)):
        phigs.convert(file, target)
        return

    crease = None if crease_angle is None else math.radians(crease_angle)
    store, workstation = scene = phigs.import_model(file, crease_angle=crease) if is_model(file) else read(file)
    root = None if structure is None else find_structure(store, structure)
    if kind in _MODELS:
        phigs.export_model(target, store, root, workstation)
        return
    part = store if root is None else network(store, root)
    if kind in _GRAPHS:
        with atomic_write(target) as stream:
            stream.write(part.to_dot().encode())
        return
    if restaged:
        workstation = phigs.open_scene(scene, root, size=size, device=device, up=up).workstation
    phigs.save(target, part, workstation)


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD")], new: Annotated[Path, typer.Argument(metavar="NEW")]
) -> None:
    """List what differs, by structure and element. Exits with 0 for nothing, 1 for something, 2 for trouble."""
    differences = phigs.diff(*(read(path) if is_model(path) else path for path in (old, new)))
    emit(map(str, differences))
    raise typer.Exit(FINDING if differences else 0)


def check(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An archive, or its JSON form.")],
    salvage: Annotated[Path | None, typer.Option(metavar="OUT", help="Write every intact structure here.")] = None,
) -> None:
    """Verify an archive, and list what is lost. Exits with 0 if it is sound, 1 if damaged, 2 for trouble."""
    report = phigs.check(file) if salvage is None else phigs.salvage(file, salvage)
    intact = counted(len(report.intact), "structure")
    lines = [
        f"{file} is sound: {intact}" if report.ok else f"{file} is damaged: {intact} intact, {len(report.lost):,} lost"
    ]
    lines += [f"problem: {problem}" for problem in report.problems]
    lines += [f"lost: structure {structure!r}" for structure in report.lost]
    if salvage is not None:
        lines.append(f"wrote {intact} to {salvage}")
    elif report.intact and not report.ok:
        lines.append("--salvage OUT recovers what is intact")
    emit(lines)
    raise typer.Exit(0 if report.ok else FINDING)
