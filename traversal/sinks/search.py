"""Incremental spatial search: the primitives that come within a distance of a point."""

from collections.abc import Iterator, Sequence

import numpy as np

from raster.style import Homogeneous
from traversal.geometry import facets
from traversal.geometry.normals import cross, dot, normalized
from traversal.geometry.shape import Kind, Shape
from traversal.geometry.transforms import transform_points
from traversal.names import passes
from traversal.protocols import Path, Structures
from traversal.settings import Settings
from traversal.sinks.trace import Visit, visits
from traversal.state import updated
from traversal.tables.filters import Filter
from traversal.values.arrays import Array, Matrix

_TOLERANCE = 1e-6  # of the coordinates' size: at distance 0, a point given in single precision still touches
_PLAIN_TEXT = {"text_font": "mono", "character_expansion": 1.0, "character_spacing": 0.0}


def search(
    structures: Structures,
    settings: Settings,
    after: Path,
    ceiling: int,
    point: Array,
    distance: float,
    modeling_clip: bool,
    accepted: Sequence[Filter],
    rejected: Sequence[Filter],
) -> Iterator[Visit]:
    """The primitives after a path, until the traversal leaves the structure at level `ceiling` of it.

    As the standard has it, the result does not depend on what a workstation may change or switch off: text
    is measured in font 1, unexpanded and unspaced, and the modeling clip indicator is not consulted.
    """
    begun, tests, refusals = False, list(map(passes, accepted)), list(map(passes, rejected))
    for visit in visits(structures, after[0][0], settings.start(), after):
        if visit.depth < ceiling - 1:
            return
        # The search begins after the starting element, and so after all that it executes.
        begun = begun or visit.depth < len(after)
        names, primitive = visit._names, visit._primitive
        if not begun or primitive is None or any(test(names) for test in refusals):
            continue
        if all(test(names) for test in tests):
            planes = visit._state.modeling_clip_volume if modeling_clip else ()
            with np.errstate(all="ignore"):
                shape = primitive._shape(updated(visit._state, _PLAIN_TEXT))
                near = _is_near(_pieces(shape, visit.transform), planes, point, distance)
            if near:
                yield visit


def _pieces(shape: Shape, transform: Matrix) -> Array:
    """A shape as triangles in the world. Segments and points are triangles that repeat a corner."""
    vertices = shape.vertices
    if shape.outline is not None:
        vertices, corners = shape.outline, np.array([(0, 1, 2), (0, 2, 3)]) % len(shape.outline)
    elif shape.kind is Kind.MARKER:
        corners = shape.corner_vertices()[:, None].repeat(3, axis=1)
    elif shape.kind is Kind.LINE:
        corners = facets.segments(shape)[:, (0, 1, 1)]
    else:
        corners, _, _, _, cuts = facets.triangulate(shape)
        vertices = vertices if cuts is None else cuts.appended_to(vertices)
    pieces: Array = transform_points(transform, vertices)[corners]
    return pieces


def _is_near(pieces: Array, planes: Sequence[Homogeneous], point: Array, distance: float) -> bool:
    reach = distance + _TOLERANCE * np.abs(pieces - point).max(axis=(1, 2), initial=0)
    near = _distances(pieces - point) <= reach
    if not planes:
        return bool(near.any())
    for piece, limit in zip(pieces[near], reach[near], strict=True):
        kept = _clipped(list(piece), planes)
        fan = [(kept[0], kept[k - 1], kept[k]) for k in range(len(kept))]
        if fan and _distances(np.array(fan) - point).min() <= limit:
            return True
    return False


def _distances(triangles: Array) -> Array:
    """From the origin to each triangle: to its plane if the foot lies inside, or else to its nearest edge."""
    edges = np.roll(triangles, -1, axis=1) - triangles
    along = np.clip(np.nan_to_num(-dot(triangles, edges) / dot(edges, edges)), 0, 1)
    to_edges = np.linalg.norm(triangles + along[..., None] * edges, axis=2).min(axis=1)
    normals = normalized(cross(edges[:, 0], edges[:, 1]))
    inside = (dot(cross(triangles, edges), normals[:, None]) > 0).all(axis=1)
    return np.where(inside, np.abs(dot(triangles[:, 0], normals)), to_edges)


def _clipped(polygon: list[Array], planes: Sequence[Homogeneous]) -> list[Array]:
    for *normal, offset in planes:
        heights = [corner @ normal + offset for corner in polygon]
        kept = []
        for k, height in enumerate(heights):
            if height * heights[k - 1] < 0:
                kept.append(polygon[k] + (polygon[k - 1] - polygon[k]) * height / (height - heights[k - 1]))
            if height >= 0:
                kept.append(polygon[k])
        polygon = kept
    return polygon
