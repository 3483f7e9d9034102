"""Textures sampled into the colors of vertices."""

import dataclasses

import numpy as np

from phigs.models.model_tree import NONE, Map, Part
from traversal.values.arrays import Array

_SAMPLES = 1_000_000  # for a whole part
_MOST_FOR_A_CORNER = 16
_GOLDEN_RATIO = 0.618034  # its multiples spread any number of samples evenly


def _sample(texture: Map, uv: Array) -> Array:
    matrix = np.eye(2, 3) if texture.transform is None else texture.transform
    places = np.nan_to_num(uv @ matrix[:, :2].T + matrix[:, 2], posinf=0, neginf=0) * (1, -1) + (0, 1)
    cells = []
    for place, wrap, size in zip(places.T, texture.wrap, texture.pixels.shape[1::-1], strict=True):
        inside = {"repeat": place % 1, "mirror": 1 - abs(place % 2 - 1)}.get(wrap, place.clip(0, 1))
        cells.append(np.minimum((inside * size).astype(np.intp), size - 1))
    texels: Array = texture.pixels[cells[1], cells[0]]
    return texels


def painted(part: Part, texture: Map) -> Part:
    """The part with the texture multiplied into its vertex colors. Corners with no coordinates count as white.

    A vertex takes the mean over its share of the faces around it, not the one texel under it, which is often
    on the border of a patch. Vertices are split at the texture's seams, so that patches do not bleed.
    """
    assert part.uv is not None
    starts, (rows, numbers) = part.starts(), part.uv
    pairs, corners = np.unique(part.corners.astype(np.int64) * (len(rows) + 1) + numbers + 1, return_inverse=True)
    sources = pairs // (len(rows) + 1)
    following = np.arange(1, len(corners) + 1)
    following[starts + part.sizes - 1] = starts

    # Each face is cut into wedges from its middle to its edges, and each wedge in two, a half for either end.
    uv = np.nan_to_num(rows[numbers].astype(np.float64))
    middle = np.repeat(np.add.reduceat(uv, starts) / part.sizes[:, None], part.sizes, axis=0)
    spoke, edge = uv - middle, uv[following] - uv
    area = abs(spoke[:, 0] * edge[:, 1] - spoke[:, 1] * edge[:, 0]) + 1e-18
    count = min(max(_SAMPLES // len(uv), 1), _MOST_FOR_A_CORNER)
    sums, weights = np.zeros((texture.pixels.shape[2], len(pairs))), np.zeros(len(pairs))
    for half, owner in enumerate((corners, corners[following])):
        total = np.zeros((len(uv), len(sums)), np.int32)
        for step in range(count):
            outward, along = ((step + 0.5) / count) ** 0.5, (0.5 + step * _GOLDEN_RATIO) % 1
            total += _sample(texture, middle + outward * (spoke + (half + along) / 2 * edge))
        sums += [np.bincount(owner, area * channel, len(pairs)) for channel in total.T]
        weights += np.bincount(owner, area, len(pairs))
    colors = np.ones((len(pairs), 4))
    colors[:, : len(sums)] = (sums / (255 * count * weights)).T
    colors[corners[numbers == NONE]] = 1
    if part.colors is not None:
        colors[:, : part.colors.shape[1]] *= part.colors[sources]
    return dataclasses.replace(part, vertices=part.vertices[sources], corners=corners, colors=colors, loop_colors=None)
