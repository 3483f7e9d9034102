"""Interior patterns: their cells, and where each facet lies among them."""

from typing import NamedTuple

import numpy as np

from raster.style import Vector
from traversal.geometry.normals import cross, dot, normalized
from traversal.settings import Pattern, Settings
from traversal.state import State
from traversal.values.arrays import Array

_DEFAULT_PATTERN = Pattern([[1, 0], [0, 1]])


class Placement(NamedTuple):
    """Where a pattern lies, in modeling coordinates."""

    origin: Vector
    across: Vector
    up: Vector
    cell: tuple[float, float]  # the width and height of one


def cells_of(index: int, settings: Settings) -> Array:
    pattern: Pattern = settings.patterns.get(index) or settings.patterns.get(1, _DEFAULT_PATTERN)
    return pattern.colors


def placement(state: State, cells: Array) -> Placement:
    width, height = map(abs, state.pattern_size)
    return Placement(*state.pattern_frame, (width / cells.shape[1], height / cells.shape[0]))


def coordinates(corners: Array, pattern: Placement) -> Array:
    """The column and row at each corner of some (n, 3, 3) triangles.

    The origin and the directions of the two vectors are projected onto each triangle, where cells keep their size.
    """
    normal = normalized(cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0]))[:, None]
    across, up = normalized(np.array([pattern.across, pattern.up]))
    axes = np.array([across, up, normalized(cross(across, up))])
    # A facet that sees the pattern edge on takes the pattern's normal for whichever axis points out of it.
    out_across, out_up, facing = np.abs(dot(axes[:, None, None], normal))[..., None]
    across = np.where((facing < 1e-6) & (out_across > out_up), axes[2], across)
    up = np.where((facing < 1e-6) & (out_across <= out_up), axes[2], up)
    across, up = (normalized(axis - normal * dot(axis, normal)[..., None]) for axis in (across, up))
    # Solve `corner = origin + x · across + y · up + distance · normal` by Cramer's rule.
    volume, offsets = dot(cross(across, up), normal), corners - pattern.origin
    volume[volume == 0] = np.inf  # the facet has no area
    lengths = np.stack([dot(cross(offsets, up), normal) / volume, dot(cross(across, offsets), normal) / volume], -1)
    places: Array = lengths / pattern.cell
    return places
