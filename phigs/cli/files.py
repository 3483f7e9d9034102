"""`convert`, `diff` and `check`."""

import math
from pathlib import Path
from typing import Annotated

import typer

import phigs
from phigs.cli import options
from phigs.cli.options import read
from phigs.cli.terminal import FINDING, counted, emit
from phigs.models import is_model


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
    crease = None if crease_angle is None else math.radians(crease_angle)
    phigs.convert(file, target, structure, size=size, device=device, up=up, crease_angle=crease)


def diff(
    old: Annotated[Path, typer.Argument(metavar="OLD")], new: Annotated[Path, typer.Argument(metavar="NEW")]
) -> None:
    """List what differs between archives or models. Exits with 0 for nothing, 1 for something, 2 for trouble."""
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
    lines += [
        f"note: structure {structure!r} is executed or posted, but is not in the file" for structure in report.absent
    ]
    if salvage is not None:
        lines.append(
            f"wrote {intact} to {salvage}" if report.intact else f"nothing was recovered, so {salvage} was not written"
        )
    elif report.intact and not report.ok:
        lines.append("--salvage OUT recovers what is intact")
    emit(lines)
    raise typer.Exit(0 if report.ok else FINDING)
