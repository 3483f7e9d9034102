"""Arguments and options that several commands take."""

import math
import re
from pathlib import Path
from typing import Annotated, Any

import typer

import phigs
from phigs.models import is_model


def read(path: Path) -> phigs.Scene:
    """A file as it is, with nothing posted or framed that was not."""
    return phigs.import_model(path) if is_model(path) else phigs.load(path)


def size(text: str) -> tuple[int, int]:
    match = re.fullmatch(r"\s*([0-9]{1,9})(?:\s*[x×,]\s*([0-9]{1,9}))?\s*", text, re.IGNORECASE)
    if match is None or 0 in (pair := (int(match[1]), int(match[2] or match[1]))):
        raise typer.BadParameter(f"{text!r} is not a size such as 1280x720")
    return pair


def number(text: str) -> float:
    try:
        if math.isfinite(value := float(text)):
            return value
    except ValueError:
        pass
    raise typer.BadParameter(f"{text!r} is not a number")


def vector(text: str) -> tuple[float, ...]:
    if len(words := text.replace(",", " ").split()) != 3:
        raise typer.BadParameter(f"{text!r} is not three numbers such as 1,2.5,-3")
    return tuple(map(number, words))


def axis(text: str) -> str | tuple[float, ...]:
    return text.lower() if re.fullmatch("[-+]?[xyzXYZ]", text) else vector(text)


def device(text: str) -> str:
    try:
        return phigs.facilities(text).device
    except phigs.PhigsError as error:
        raise typer.BadParameter(str(error)) from None


File = Annotated[Path, typer.Argument(metavar="FILE", help="An archive, its JSON form, or a model.")]
Json = Annotated[bool, typer.Option("--json", help="Print JSON.")]
Structure = Annotated[
    str | None, typer.Option("--structure", "-s", metavar="ID", help="Only this structure's network.")
]
Size = Annotated[Any, typer.Option(parser=size, metavar="WxH", help="In pixels. A model's is 1024x768.")]
Device = Annotated[
    str | None,
    typer.Option(
        parser=device,
        metavar="NAME",
        help="truecolor, indexed, gddm, 5080, 6090, 6090-epm or rs6000, with tables that keep colors right.",
    ),
]
Up = Annotated[
    Any,
    typer.Option(parser=axis, metavar="AXIS", help="x, y, z, -z and so on, or X,Y,Z. A model's is y, or z for STL."),
]
