"""The images that models name or hold."""

from pathlib import Path
from typing import Any

from phigs.errors import InvalidValueError, LimitError
from phigs.models.readers.source import Source
from traversal.tables.textures import Texture

# Pixels a side. So small an image is a palette or a pattern, and stays sharp unless its file says otherwise.
_SWATCH = 32


def read_texture(source: Source, name: str, image: Path | bytes | Any, uses_alpha: bool = False) -> Texture | None:
    """From a file, its bytes or an image of Pillow's. None, with a note, if it is missing, unreadable or too large."""
    if image is None:
        source.note("the texture {} was not found", [name])
        return None
    try:
        texture = Texture.open(image) if isinstance(image, Path | bytes) else Texture(image)
        if texture.image.shape[2] == 4 and not (uses_alpha and texture.image[..., 3].min() < 255):
            texture = Texture(texture.image[..., :3])
        source.reserve(texture.image.nbytes, "its textures")
    except LimitError as error:
        source.note(f"the texture {{}} was dropped: {error}", [name])
    except InvalidValueError:
        source.note("the texture {} is not an image that can be read", [name])
    else:
        return texture.replace(filter="nearest-mipmapped") if max(texture.image.shape) <= _SWATCH else texture
    return None
