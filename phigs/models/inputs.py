"""Keeping what is written away from what is read, which for a model includes the files that it names."""

import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from pathlib import Path

from phigs.errors import InvalidValueError, PhigsError
from phigs.files import decode_text
from phigs.models.readers import mtl, ply
from phigs.models.readers.gltf.document import MAGIC
from phigs.models.readers.ply_tables import header_of
from phigs.models.readers.source import Source

_LIBRARY = re.compile(r"^[ \t]*mtllib[ \t]+(.+)", re.IGNORECASE | re.MULTILINE)
_GLB_JSON = 20  # where the document starts, after the 4 bytes of its length and the 4 of its type


class Inputs:
    """Some files and all that they name, known under any name or link.

    Models are looked through apart from their import, since the picture of one may be written before the next
    is opened, and a bump map is worth keeping though we never read it.
    """

    def __init__(self, paths: Iterable[Path]) -> None:
        self._paths = list(paths)

    def protect_from(self, target: Path) -> None:
        """Raises `InvalidValueError` if `target` is one of them."""
        if (identity := _identity(target)) is not None and identity in self._roles:
            raise InvalidValueError(f"{target} is {self._roles[identity]}; write to another file")

    @cached_property
    def _roles(self) -> dict[tuple[int, int] | None, str]:
        roles = {_identity(file): f"a file that {path} uses" for path in self._paths for file in _named_by(path)}
        return roles | {_identity(path): "the input" for path in self._paths}


def _identity(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino


def _named_by(path: Path) -> list[Path]:
    search = {".obj": _in_obj, ".ply": _in_ply, ".gltf": _in_gltf, ".glb": _in_gltf}.get(path.suffix.lower())
    found: list[Path] = []
    with suppress(PhigsError, OSError, ValueError, RecursionError):  # it is for the import to say what is wrong
        if search and path.is_file():
            found.extend(filter(None, search(Source(path))))
    return found


def _in_obj(source: Source) -> Iterator[Path | None]:
    for name in mtl.library_names(source, _LIBRARY.findall(source.text())):
        if library := source.find(name):
            yield library
            with suppress(PhigsError):
                for image in mtl.image_names(source.read(library)):
                    yield source.find(image, library.parent) or source.find(image)


def _in_ply(source: Source) -> Iterator[Path | None]:
    return map(source.find, ply.image_names(header_of(source.data)))


def _in_gltf(source: Source) -> Iterator[Path | None]:
    data = source.data
    if data.startswith(MAGIC):
        data = data[_GLB_JSON : _GLB_JSON + int.from_bytes(data[_GLB_JSON - 8 : _GLB_JSON - 4], "little")]
    uris: list[object] = []
    json.loads(decode_text(data), object_hook=lambda entry: uris.append(entry.get("uri")))
    return (source.find(uri) for uri in uris if isinstance(uri, str) and not uri.startswith("data:"))
