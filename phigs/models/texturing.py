"""Fitting textured materials to the pipeline, which has one set of coordinates and a cutoff only in a texture."""

import dataclasses

import numpy as np

from phigs.models.model_tree import NONE, Indexed, Material, Part
from raster.style import BLACK
from traversal.geometry.shape import Kind
from traversal.tables.textures import Texture
from traversal.values.arrays import Array

_UNMOVED = np.eye(2, 3)
_WHITE = Texture([[1.0]], "nearest")


def mapped(part: Part) -> list[Part]:
    """The faces with texture coordinates and those without, each with a material that the pipeline can draw."""
    if part.material is None or part.kind is not Kind.SURFACE:
        return [dataclasses.replace(part, uv=None)]
    if part.uv is None or not (part.material.texture or part.material.emission_texture):
        return [_untextured(part, part.material)]
    complete = np.logical_and.reduceat(part.uv.numbers != NONE, part.starts())
    return [(_textured if has else _untextured)(faces, part.material) for has, faces in part.split(complete)]


def without_textures(material: Material) -> Material:
    """For what has no coordinates. An emission that its texture would have kept to a few spots goes too."""
    emission = BLACK if material.emission_texture else material.emission
    return material._replace(texture=None, emission=emission, emission_texture=None)


def _untextured(part: Part, material: Material) -> Part:
    material = without_textures(material)
    if material.cutoff is None:
        return dataclasses.replace(part, material=material, uv=None)
    if part.colors is not None and (part.colors[:, 3:] < 1).any():  # only a texture has a cutoff
        nowhere = Indexed(np.zeros((1, 2)), np.zeros(len(part.corners), np.int64))
        return _textured(dataclasses.replace(part, uv=nowhere), material)
    return dataclasses.replace(
        part, material=material._replace(opacity=float(material.opacity >= material.cutoff)), uv=None
    )


def _textured(part: Part, material: Material) -> Part:
    assert part.uv is not None
    rows, numbers = part.uv
    if len(rows) > len(numbers):  # a small part of a large file
        used, numbers = np.unique(numbers, return_inverse=True)
        rows = rows[used]
    material, rows = with_transform_applied(material, rows)
    if material.cutoff is not None:
        material = material._replace(
            texture=(material.texture or _WHITE).replace(cutoff=min(max(material.cutoff, 0), 1))
        )
    return dataclasses.replace(part, material=material, uv=Indexed(rows, numbers))


def with_transform_applied(material: Material, uv: Array) -> tuple[Material, Array]:
    """Move the texture's transform into the coordinates, so that all who share an atlas have equal textures.

    The emission's texture takes the same coordinates, and keeps what its own transform differs by.
    """
    texture, glow = material.texture, material.emission_texture
    matrix = np.array((texture or glow or _WHITE).transform)
    remainder = _UNMOVED
    if glow and not np.array_equal(glow.transform, matrix):
        remainder = np.array(glow.transform) @ np.linalg.pinv(np.vstack([matrix, (0, 0, 1)]))
    material = material._replace(
        texture=texture and texture.replace(transform=_UNMOVED),
        emission_texture=glow and glow.replace(transform=remainder.round(12)),
    )
    uv = uv[:, :1] * matrix[:, 0] + uv[:, 1:] * matrix[:, 1] + matrix[:, 2]
    return material, np.nan_to_num(uv.astype(np.float32), posinf=0, neginf=0)
