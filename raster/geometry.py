"""Triangles, line segments and points as flat arrays."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating[Any]]
Integers: TypeAlias = NDArray[np.integer[Any]]


@dataclass(frozen=True, eq=False)
class Geometry:
    """Arrays in modelling coordinates, shared by every draw that uses them. They must not change.

    The width of `indices` says what is drawn: three for triangles (counter-clockwise is the front),
    two for line segments, one for points. Each row is a part of one facet.

    Line segments with `facet_normals` are the outlines of those facets: they are culled and sided
    as their facet is, and are never hidden by it.
    """

    vertices: Floats  # (n, 3)
    indices: Integers  # (m, 3), (m, 2) or (m, 1)
    normals: Floats | None = None  # (n, 3) unit vectors; without them the facet's normal is used
    colors: Floats | None = None  # (n, 3), or (n, 4) with alpha
    facets: Integers | None = None  # (m,) the facet of each row; by default each row is its own
    facet_normals: Floats | None = None  # (f, 3) unit vectors; by default that of each triangle
    facet_colors: Floats | None = None  # (f, 3), or (f, 4) with alpha
    anchors: Integers | None = None  # (f,) each facet's first vertex; by default that of each row
    pattern_coordinates: Floats | None = None  # (n, 2) column and row in the style's pattern, which repeats
    offsets: Floats | None = None  # (n, 2) lines only: added to x and y in NPC, if the vertex is in view
