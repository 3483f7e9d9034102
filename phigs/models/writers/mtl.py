"""Writing the material file of OBJ, and the images that it names."""

import functools
import hashlib
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np

from phigs.files import atomic_write
from phigs.models.model_tree import Material
from phigs.models.writers.pieces import png
from traversal.tables.textures import Texture


def write(path: Path, materials: dict[Material, str], note: Callable[[str], None]) -> None:
    """Images go beside it. Each is named for its content, so that none replaces a file that something else uses."""

    @functools.cache
    def image_file(image: Texture, opacity: bool) -> str:
        pixels = image.image[..., 3] if opacity else image.image[..., :3]
        digest = hashlib.sha256(b"%d " % len(pixels) + pixels.tobytes()).hexdigest()
        target = path.with_name(f"{path.stem[:100].lstrip('-')}-{digest[:12]}.png")
        with atomic_write(target) as file:
            file.write(png(pixels))
        return target.name

    def map_statement(texture: Texture, opacity: bool = False) -> str:
        (su, shear_u, ou), (shear_v, sv, ov) = texture.transform
        if texture.wrap not in (("repeat", "repeat"), ("clamp", "clamp")) or shear_u or shear_v:
            note("OBJ's textures can only repeat or clamp both ways, and cannot turn")
        options = "-clamp on " * (texture.wrap == ("clamp", "clamp"))
        if (su, sv, ou, ov) != (1, 1, 0, 0):
            options += f"-s {su:.9g} {sv:.9g} 1 -o {ou:.9g} {ov:.9g} 0 "
        return options + image_file(Texture(texture.image), opacity)

    with atomic_write(path) as library:
        for material, name in materials.items():
            lines = [f"newmtl {name}", *_statements(_cut_out(material), map_statement), "\n"]
            library.write("\n".join(lines).encode(errors="surrogateescape"))


def _cut_out(material: Material) -> Material:
    """MTL has no cutoff, so it is applied to the image."""
    if material.cutoff is None or material.texture is None:
        return material
    image = material.texture.image
    alpha = image[..., 3] if image.shape[2] == 4 else np.full(image.shape[:2], 255, np.uint8)
    kept = np.uint8(255) * (np.arange(256) * material.opacity >= 255 * material.cutoff)[alpha]
    return material._replace(opacity=1.0, texture=material.texture.replace(image=np.dstack([image[..., :3], kept])))


def _statements(material: Material, map_statement: Callable[..., str]) -> Iterator[str]:
    yield "Kd {:.6g} {:.6g} {:.6g}".format(*material.color)
    yield "Ks" + f" {min(2 * material.specular, 1):.6g}" * 3
    yield f"Ns {material.exponent:.6g}\nd {material.opacity:.6g}\nillum 2"
    if material.texture:
        if any(material.color):  # black with a map is read as white
            yield f"map_Kd {map_statement(material.texture)}"
        if (material.texture.image[..., 3:] < 255).any():
            yield f"map_d {map_statement(material.texture, opacity=True)}"
    if any(material.emission):
        yield "Ke {:.6g} {:.6g} {:.6g}".format(*material.emission)
        if material.emission_texture:
            yield f"map_Ke {map_statement(material.emission_texture)}"
