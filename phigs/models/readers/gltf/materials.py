"""glTF's materials and textures, as near as the lighting equations come to them."""

import functools
import math
from typing import NamedTuple

import numpy as np

from phigs.models.colors import rgb, to_display
from phigs.models.model_tree import Material
from phigs.models.readers.gltf.document import Document, Json, embedded, extension
from phigs.models.readers.images import read_texture
from traversal.tables.textures import Texture
from traversal.values.arrays import Array

UNLIT, TRANSFORM = "KHR_materials_unlit", "KHR_texture_transform"
_GLOSSY, _WEBP = "KHR_materials_pbrSpecularGlossiness", "EXT_texture_webp"
_STRENGTH, _TRANSMISSION = "KHR_materials_emissive_strength", "KHR_materials_transmission"
EXTENSIONS = {UNLIT, TRANSFORM, _GLOSSY, _WEBP, _STRENGTH, _TRANSMISSION}

WRAPS = {10497: "repeat", 33071: "clamp", 33648: "mirror"}
_NEAREST, _LINEAR, _MIPMAPS = 9728, 9729, 9987
FILTERS = {  # a sampler's magFilter and minFilter
    "nearest": (_NEAREST, _NEAREST),
    "bilinear": (_LINEAR, _LINEAR),
    "mipmapped": (_LINEAR, _MIPMAPS),
    "nearest-mipmapped": (_NEAREST, _MIPMAPS),
}
_CLEAR_GLASS = 0.2  # the opacity at which it is still seen


class Finish(NamedTuple):
    """A material, and what it asks of a primitive."""

    material: Material
    uses_alpha: bool
    uv_set: int
    emission_uv_set: int


class Materials:
    def __init__(self, document: Document) -> None:
        self.document, self.note = document, document.source.note
        self.finish, self._image = functools.cache(self._finish), functools.cache(self._read_image)

    def _finish(self, index: int) -> Finish:
        entry = self.document.entry("materials", index)
        metallic, lit = entry.get("pbrMetallicRoughness", {}), extension(entry, UNLIT) is None
        if (glossy := extension(entry, _GLOSSY)) is not None:
            factor, use = glossy.get("diffuseFactor"), glossy.get("diffuseTexture")
            roughness = 1 - glossy.get("glossinessFactor", 1)
        else:
            factor, use = metallic.get("baseColorFactor"), metallic.get("baseColorTexture")
            roughness = metallic.get("roughnessFactor", 1)
        maps = (key for key in entry | (metallic if glossy is None else glossy) if key.endswith("Texture"))
        unused = [key for key in maps if key not in ("baseColorTexture", "diffuseTexture", "emissiveTexture")]
        self.note("its {} was dropped", unused)

        *base, alpha = factor or (1, 1, 1, 1)
        mode = entry.get("alphaMode", "OPAQUE")
        uses_alpha = mode in ("BLEND", "MASK")
        texture, uv_set = self._texture(use, uses_alpha)
        strength = (extension(entry, _STRENGTH) or {}).get("emissiveStrength", 1)
        emission = np.multiply(entry.get("emissiveFactor", (0, 0, 0)), strength * lit)
        glow, glow_uv_set = self._texture(entry.get("emissiveTexture") if emission.any() else None, False)
        material = Material(
            rgb(to_display(base)),
            (_fraction(alpha) if uses_alpha else 1.0) * (1.0 if mode == "MASK" else self._untransmitted(entry)),
            *highlight(_fraction(roughness)),
            lit=lit,
            texture=texture,
            cutoff=float(entry.get("alphaCutoff", 0.5)) if mode == "MASK" else None,
            two_sided=bool(entry.get("doubleSided")),
            emission=rgb(to_display(emission * (glow is not None or "emissiveTexture" not in entry))),
            emission_texture=glow,
        )
        return Finish(material, uses_alpha, uv_set, glow_uv_set)

    def _untransmitted(self, entry: Json) -> float:
        """The share of light that does not pass through. Metal passes none."""
        metallic = entry.get("pbrMetallicRoughness", {})
        metal = 0 if "metallicRoughnessTexture" in metallic else _fraction(metallic.get("metallicFactor", 1))
        passed = _fraction((extension(entry, _TRANSMISSION) or {}).get("transmissionFactor", 0)) * (1 - metal)
        if passed:
            self.note("transmission was approximated by transparency")
        return 1 - passed * (1 - _CLEAR_GLASS)

    def _texture(self, use: Json | None, uses_alpha: bool) -> tuple[Texture | None, int]:
        """The texture, and the set of coordinates that it takes."""
        if use is None:
            return None, 0
        entry = self.document.entry("textures", use["index"])
        if (image := (extension(entry, _WEBP) or entry).get("source")) is None:
            self.note("textures with no PNG, JPEG or WebP image were dropped")
        if image is None or (texture := self._image(image, uses_alpha)) is None:
            return None, 0
        sampler = self.document.entry("samplers", entry["sampler"]) if "sampler" in entry else {}
        wrap = tuple(WRAPS.get(sampler.get(key, 0), "repeat") for key in ("wrapS", "wrapT"))
        moved = extension(use, TRANSFORM) or {}
        texture = texture.replace(filter=_filter(sampler), wrap=wrap, transform=_placing(moved))
        return texture, int((use | moved).get("texCoord", 0))

    def _read_image(self, index: int, uses_alpha: bool) -> Texture | None:
        entry, source = self.document.entry("images", index), self.document.source
        data = bytes(self.document.view(entry["bufferView"])) if "bufferView" in entry else embedded(entry["uri"])
        if data is None:
            return read_texture(source, entry["uri"], source.find(entry["uri"]), uses_alpha)
        return read_texture(source, str(entry.get("name", f"image {index}")), data, uses_alpha)


def _filter(sampler: Json) -> str:
    sharp = sampler.get("magFilter") == _NEAREST
    if sampler.get("minFilter") in (_NEAREST, _LINEAR):
        return "nearest" if sharp else "bilinear"
    return "nearest-mipmapped" if sharp else "mipmapped"


def _placing(moved: Json) -> Array:
    """A texture transform, followed by the turn from glTF's v, which runs down the image, to ours."""
    (su, sv), (ou, ov), angle = moved.get("scale", (1, 1)), moved.get("offset", (0, 0)), moved.get("rotation", 0)
    cosine, sine = math.cos(angle), math.sin(angle)
    return np.array([(su * cosine, sv * sine, ou), (su * sine, -sv * cosine, 1 - ov)], np.float64)


def _fraction(value: float) -> float:
    return min(max(float(value), 0.0), 1.0)


def highlight(roughness: float) -> tuple[float, float]:
    """The specular coefficient and exponent that look most like a roughness."""
    return 0.05 + 0.45 * (1 - roughness), 2.0 ** (8 - 6 * roughness)


def roughness_of(exponent: float) -> float:
    """The inverse of `highlight`."""
    return (8 - math.log2(min(max(exponent, 4), 256))) / 6
