"""The material files of OBJ."""

import functools
import math
import re
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from phigs.errors import FileError
from phigs.files import decode_text
from phigs.models.colors import rgb
from phigs.models.model_tree import Material
from phigs.models.readers.images import read_texture
from phigs.models.readers.rows import COMMENT, parse
from phigs.models.readers.source import Source
from traversal.tables.textures import Texture
from traversal.values.arrays import Array

_DEFAULT_GRAY = 0.8
_MAPS = ("map_", "bump", "disp", "decal", "refl", "norm")
_USED_MAPS = ("map_kd", "map_d", "map_ke")
# Three options take a word. The others, known or not, take switches or numbers.
_VALUE = r"\s+(?:on|off|[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)"
_OPTION = re.compile(rf"(?<!\S)-(?:(?:imfchan|type|colorspace)\s+\S+|[a-z_]+(?:{_VALUE})+)(?!\S)\s*", re.IGNORECASE)
_OPTIONS = re.compile(f"(?:{_OPTION.pattern})+", re.IGNORECASE)
_CHANNELS = {"r": "R", "g": "G", "b": "B", "m": "A"}  # as -imfchan and Pillow name them

_Loader = Callable[[str, bool], Texture | None]  # given an image's name, and whether its alpha counts


def read_materials(source: Source, libraries: list[str], used: list[str]) -> dict[str, Material]:
    """The materials that are `used`, by name. One that cannot be had is noted and left out."""
    definitions: dict[str, tuple[dict[str, str], Path]] = {}
    complete = True
    for name in library_names(source, libraries):
        try:
            if (path := source.find(name)) is None:
                raise FileError("it was not found")
            found = {key: (value, path.parent) for key, value in _parse(source.read(path)).items()}
            definitions = found | definitions  # libraries are searched in order
        except FileError as error:
            source.note(f"the material file {name!r} was skipped: {error}")
            complete = False

    @functools.cache
    def image(name: str, uses_alpha: bool, folder: Path) -> Texture | None:
        return read_texture(source, name, source.find(name, folder) or source.find(name), uses_alpha)

    materials = {}
    any_case = {name.casefold(): definition for name, definition in definitions.items()}
    for name in dict.fromkeys(used):
        if definition := definitions.get(name) or any_case.get(name.casefold()):
            settings, folder = definition
            materials[name] = _Definition(source, name, settings, functools.partial(image, folder=folder)).material()
        elif complete and name not in ("", "(null)", "None"):
            source.note("no material file defines {}", [name])
    return materials


def library_names(source: Source, statements: list[str]) -> Iterator[str]:
    for library in dict.fromkeys(map(str.strip, statements)):
        # A space may be part of one name, or stand between two.
        names = re.findall(r'"[^"]*"|\S+', library)
        yield from names if source.find(library) is None and any(map(source.find, names)) else [library]


def image_names(data: bytes) -> Iterator[str]:
    """Of every map in a material file, whether or not we use it."""
    for settings in _parse(data).values():
        yield from (_map(text)[0] for keyword, text in settings.items() if keyword.startswith(_MAPS))


def _map(statement: str) -> tuple[str, dict[str, str]]:
    """The name of the image, and the options before or after it."""
    statement = re.sub(r"\s#\s.*", "", statement)
    runs = [run for run in _OPTIONS.finditer(statement) if run.start() == 0 or run.end() == len(statement)]
    for run in reversed(runs):
        statement = statement[: run.start()] + statement[run.end() :]
    options = (option.lower()[1:].split(maxsplit=1) for run in runs for option in _OPTION.findall(run[0]))
    return statement.strip(), {name: value.strip() for name, value in options}


def _parse(data: bytes) -> dict[str, dict[str, str]]:
    definitions: dict[str, dict[str, str]] = {}
    settings: dict[str, str] = {}
    for line in decode_text(data).replace("\t", " ").split("\n"):
        keyword, _, rest = line.strip().partition(" ")
        if keyword.lower() == "newmtl":
            settings = definitions[rest.strip()] = {}
        elif rest.strip():
            settings[keyword.lower()] = rest.strip()
    return definitions


class _Definition:
    """The statements of one material, by keyword in lower case."""

    def __init__(self, source: Source, name: str, settings: dict[str, str], load: _Loader) -> None:
        self.source, self.name, self.settings, self.load = source, name, settings, load

    def material(self) -> Material:
        settings = self.settings
        unused = [keyword for keyword in settings if keyword.startswith(_MAPS) and keyword not in _USED_MAPS]
        self.source.note("the map {} was dropped", unused)
        texture, glow = self._map("map_kd"), self._map("map_ke")
        # A color multiplies its map, but modeling programs write black for "see the map".
        diffuse, emission = self._numbers(settings.get("kd"), np.nan), self._numbers(settings.get("ke"), 0)
        if np.isnan(diffuse).any() or ("map_kd" in settings and not diffuse.any()):
            diffuse = np.full(3, 1 if texture else _DEFAULT_GRAY)
        if glow and not emission.any():
            emission = np.ones(3)
        exponent = self._numbers(settings.get("ns"), 30, high=1000)[0].item()
        shiny = exponent >= 2 and settings.get("illum") not in ("0", "1")
        return Material(
            rgb(diffuse),
            self._opacity(),
            0.5 * self._numbers(settings.get("ks"), 0.4).max().item() * shiny,
            max(exponent, 1),
            texture=self._with_opacity(texture),
            emission=rgb(emission),
            emission_texture=glow,
        )

    def _numbers(self, text: str | None, default: float, low: float = 0.0, high: float = 1.0) -> Array:
        """Three of them: a single one stands for all."""
        if text is not None:
            text = COMMENT.sub("", text)
            values = parse(text, len(text.split()))
            if values is not None and len(values) and np.isfinite(values).all():
                return np.resize(values, 3).clip(low, high)
            self.source.note(f"{text!r:.80} in the material {self.name!r:.80} was not understood")
        return np.full(3, float(default))

    def _opacity(self) -> float:
        if "d" not in self.settings:  # writers count this both ways, and MeshLab's opaque is "Tr 1"
            return 1 - self._numbers(self.settings.get("tr"), 0)[0].item() or 1.0
        opacity: float = self._numbers(self.settings["d"].removeprefix("-halo"), 1)[0].item()
        if opacity == 0:
            self.source.note("wholly transparent materials were made opaque")
        return opacity or 1.0

    def _map(self, keyword: str) -> Texture | None:
        if keyword not in self.settings:
            return None
        name, options = _map(self.settings[keyword])
        if (texture := self.load(name, keyword == "map_d")) is None:
            return None

        def option(key: str, *defaults: float) -> Array:
            given = options.get(key, "").split()
            return self._numbers(" ".join([*given, *map(str, defaults[len(given) :])]), defaults[0], -1e9, 1e9)

        (su, sv, _), (ou, ov, _), (base, gain, _) = option("s", 1, 1), option("o", 0, 0), option("mm", 0, 1)
        if (base, gain) != (0, 1):
            self.source.reserve(texture.image.nbytes, "its textures")
            levels = np.rint(255 * base + gain * np.arange(256)).clip(0, 255).astype(np.uint8)
            texture = texture.replace(image=levels[texture.image])
        wrap = "clamp" if options.get("clamp") == "on" else "repeat"
        return texture.replace(wrap=wrap, transform=[(su, 0, ou), (0, sv, ov)])

    def _with_opacity(self, texture: Texture | None) -> Texture | None:
        """The color map, with the opacity map as its alpha: by default its own alpha, or failing that its luminance."""
        if (opacity := self._map("map_d")) is None:
            return texture
        from PIL import Image

        texture = texture or opacity.replace(image=[[1.0]])
        if texture.transform != opacity.transform:
            self.source.note("the opacity map of {} was given the scale and offset of its color map", [self.name])
        colors, alpha = Image.fromarray(texture.image), Image.fromarray(opacity.image)
        channel = _CHANNELS.get(_map(self.settings["map_d"])[1].get("imfchan", "m"), "L")
        alpha = alpha.getchannel(channel) if channel in alpha.mode else alpha.convert("L")
        width, height = max(colors.size, alpha.size, key=math.prod)
        self.source.reserve(4 * width * height, "its textures")
        return texture.replace(
            image=np.dstack([np.asarray(layer.resize((width, height))) for layer in (colors, alpha)])
        )
