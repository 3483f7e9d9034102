"""The material files of OBJ."""

import functools
import math
import re
from collections.abc import Callable, Iterator
from pathlib import Path

from phigs.errors import FileError
from phigs.files import decode_text
from phigs.models.model_tree import Material
from phigs.models.readers.images import Texture, read_image
from phigs.models.readers.source import Source

_DEFAULT_GRAY = 0.8
_OPTION = re.compile(r"-(\w+)((?:\s+(?:on|off|[rgbmlz]|[-+]?[\d.]+(?:e[-+]?\d+)?)(?=\s))+)\s+", re.IGNORECASE)
_MAPS = ("map_", "bump", "disp", "decal", "refl", "norm")


def read_materials(source: Source, libraries: list[str], used: list[str]) -> dict[str, Material]:
    """The materials that are `used`, by name. One that cannot be had is noted and left out."""
    definitions: dict[str, tuple[dict[str, str], Path]] = {}
    complete = True
    for name in library_names(source, libraries):
        try:
            if (path := source.find(name)) is None:
                raise FileError("it was not found")
            definitions |= {key: (value, path.parent) for key, value in _parse(source.read(path)).items()}
        except FileError as error:
            source.note(f"the material file {name!r} was skipped: {error}")
            complete = False

    @functools.cache
    def texture(name: str, folder: Path) -> Texture | None:
        path = source.find(name, folder) or source.find(name)
        return read_image(source, name, path)

    names = [name for name in dict.fromkeys(map(str.strip, used)) if name not in ("", "(null)", "None")]
    if complete and (unknown := [name for name in names if name not in definitions]):
        source.note(f"no material file defines {unknown[0]!r}" + f" or {len(unknown) - 1} more" * (len(unknown) > 1))
    return {name: _material(source, name, *definitions[name], texture) for name in names if name in definitions}


def library_names(source: Source, statements: list[str]) -> Iterator[str]:
    for library in dict.fromkeys(map(str.strip, statements)):
        # A space may be part of one name, or stand between two.
        several = source.find(library) is None and any(map(source.find, library.split()))
        yield from library.split() if several else [library]


def image_names(data: bytes) -> Iterator[str]:
    """Of every map in a material file, whether or not we use it."""
    for settings in _parse(data).values():
        yield from (_map(text)[0] for keyword, text in settings.items() if keyword.startswith(_MAPS))


def _map(statement: str) -> tuple[str, dict[str, str]]:
    """The name of the image, and the options before it."""
    options = {}
    while option := _OPTION.match(statement):
        options[option[1].lower()], statement = option[2].strip(), statement[option.end() :]
    return statement, options


def _parse(data: bytes) -> dict[str, dict[str, str]]:
    definitions: dict[str, dict[str, str]] = {}
    settings: dict[str, str] = {}
    for line in decode_text(data).replace("\t", " ").split("\n"):
        keyword, _, rest = line.strip().partition(" ")
        if keyword.lower() == "newmtl":
            settings = definitions[rest.strip()] = {}
        else:
            settings[keyword.lower()] = rest.strip()
    return definitions


def _material(
    source: Source, name: str, settings: dict[str, str], folder: Path, load: Callable[[str, Path], Texture | None]
) -> Material:
    def numbers(text: str | None, default: float, low: float = 0.0, high: float = 1.0) -> list[float]:
        """Three of them: a single one stands for all."""
        if text is None:
            return [default] * 3
        try:
            values = [float(word) for word in text.partition("#")[0].split()]
            if values and all(map(math.isfinite, values)):
                return [min(max(value, low), high) for value in (values * 3)[:3]]
        except ValueError:
            pass
        source.note(f"{text!r} in the material {name!r} was not understood")
        return [default] * 3

    texture = None
    if statement := settings.get("map_kd"):
        image, options = _map(statement)
        if texture := load(image, folder):
            (su, sv, _), (ou, ov, _) = (numbers(options.get(key), at, -1e9, 1e9) for key, at in (("s", 1), ("o", 0)))
            wrap = "clamp" if options.get("clamp") == "on" else "repeat"
            texture = texture._replace(wrap=(wrap, wrap), transform=((su, 0, ou), (0, sv, 1 - sv - ov)))
    if any(keyword.startswith(_MAPS) and keyword != "map_kd" for keyword in settings):
        source.note("textures other than the diffuse color were dropped")

    # Modeling programs show the texture in place of Kd, and leave there a gray or even black.
    diffuse = [1.0] * 3 if texture else numbers(settings.get("kd"), _DEFAULT_GRAY)
    emission = numbers(settings.get("ke"), 0)
    if any(emission):
        source.note("emission was added to the surface's color")
    red, green, blue = (min(own + glow, 1.0) for own, glow in zip(diffuse, emission, strict=True))
    opacity = numbers(settings["d"], 1)[0] if "d" in settings else 1 - numbers(settings.get("tr"), 0)[0]
    if opacity == 0 and "d" in settings:  # writers count these both ways, and MeshLab's opaque is "Tr 1"
        source.note("wholly transparent materials were made opaque")
    exponent = numbers(settings.get("ns"), 30, high=1000)[0]
    shiny = exponent >= 2 and settings.get("illum") not in ("0", "1")
    specular = 0.5 * max(numbers(settings.get("ks"), 0.4)) * shiny
    return Material((red, green, blue), opacity or 1.0, specular, max(exponent, 1), texture=texture)
