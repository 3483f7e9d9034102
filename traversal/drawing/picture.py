"""A drawn image tied back to the traversal that made it: picks, primitive maps and world depth."""

import bisect
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from raster import target
from traversal.drawing.fragments import Fragment, Locator, Origin
from traversal.geometry.transforms import transform_points
from traversal.protocols import Path
from traversal.tables.filters import Filter
from traversal.tables.views import AnyView
from traversal.values.arrays import Array

if TYPE_CHECKING:
    from raster.render import Image


@dataclass(frozen=True)
class Shown:
    """One execution of a primitive, of which something is in the picture."""

    path: Path
    element: Any
    pick_identifier: int | str
    names: frozenset[int | str]


@dataclass(frozen=True)
class Pick(Shown):
    """What a picture shows at one pixel.

    `face` numbers the primitive's faces, line segments, markers or cells from 0. `point` is in world
    coordinates, and `pixel` is the (x, y) that was hit.
    """

    face: int
    point: tuple[float, float, float]
    pixel: tuple[int, int]


def _shown(origin: Origin, member: int) -> tuple[Path, Any, int | str, frozenset[int | str]]:
    batch, _, state, _ = origin.drawn
    return origin.path(member), batch.primitives[member], state.pick_identifier, state.names


class Picture:
    """It holds the fragments that were drawn, which never change, so later edits do not disturb it."""

    def __init__(
        self,
        image: "Image",
        surface: target.Target,
        views: Sequence[AnyView],
        raster_views: Sequence[target.View],
        fragments: Sequence[Fragment],
        pick_filter: Filter | None,
    ) -> None:
        self.image, self.target, self.views = image, surface, views
        self._raster_views, self._pick_filter = raster_views, pick_filter
        self._locator = Locator(fragments)

    def pick(self, x: int, y: int, aperture: float) -> Pick | None:
        """The pickable pixel nearest to (x, y), and among equals the one in front."""
        reach = int(min(aperture, max(self.target.size)))
        top, left = max(y - reach, 0), max(x - reach, 0)
        rows, columns = np.nonzero(self.image.draws[top : y + reach + 1, left : x + reach + 1] >= 0)
        rows, columns = rows + top, columns + left
        distances = np.hypot(rows - y, columns - x)
        order = np.lexsort((-self.image.depth[rows, columns], distances))
        order = order[distances[order] <= aperture]
        _, firsts = np.unique(self.image.draws[rows[order], columns[order]], return_index=True)
        for hit in order[np.sort(firsts)]:
            row, column = int(rows[hit]), int(columns[hit])
            origin = self._locator.origin(int(self.image.draws[row, column]))
            if self._pick_filter is None or self._pick_filter.accepts(origin.drawn.state.names):
                return self._pick_at(row, column, origin)
        return None

    def _pick_at(self, row: int, column: int, origin: Origin) -> Pick:
        ends, facet = origin.drawn.batch.ends, int(self.image.facets[row, column])
        member = bisect.bisect_right(ends, facet, hi=len(ends) - 1)
        view = self._raster_views[origin.drawn.view_slot]
        in_view = self._unproject(view, np.array([row]), np.array([column]))
        x, y, z = transform_points(_inverse(view.orientation), in_view)[0].tolist()
        return Pick(*_shown(origin, member), facet - (ends[member - 1] if member else 0), (x, y, z), (column, row))

    def _unproject(self, view: target.View, rows: Array, columns: Array) -> Any:
        """Pixel centers, at the depth that they show, in view reference coordinates."""
        (left, right, bottom, top), (width, height) = self.target.window, self.target.size
        x, y = left + (columns + 0.5) * (right - left) / width, top - (rows + 0.5) * (top - bottom) / height
        return transform_points(_inverse(view.mapping), np.stack([x, y, self.image.depth[rows, columns]], axis=1))

    @cached_property
    def _covered(self) -> tuple[Array, Array, list[Origin], Array]:
        """The rows and columns that show something, the draws they show, and which of those each shows."""
        rows, columns = np.nonzero(self.image.draws >= 0)
        draws, which = np.unique(self.image.draws[rows, columns], return_inverse=True)
        return rows, columns, [self._locator.origin(draw) for draw in draws.tolist()], which

    @cached_property
    def primitives(self) -> tuple[Array, tuple[Shown, ...]]:
        """For each pixel, its place in the list of primitives shown, or -1."""
        rows, columns, origins, which = self._covered
        # Number the facets of all the draws in one run, so that one search finds every pixel's primitive.
        starts = np.cumsum([0, *(origin.drawn.batch.ends[-1] + 1 for origin in origins)])
        members = [(origin, member) for origin in origins for member in range(len(origin.drawn.offsets))]
        firsts = [
            start + end
            for start, origin in zip(starts, origins, strict=False)
            for end in (0, *origin.drawn.batch.ends[:-1])
        ]
        found = np.searchsorted(firsts, starts[which] + self.image.facets[rows, columns], side="right") - 1
        seen, found = np.unique(found, return_inverse=True)
        numbers: dict[Path, int] = {}  # an interior and its edges are two draws of one primitive
        shown: list[Shown] = []
        renumbered = []
        for member in seen.tolist():
            primitive = Shown(*_shown(*members[member]))
            renumbered.append(numbers.setdefault(primitive.path, len(shown)))
            if renumbered[-1] == len(shown):
                shown.append(primitive)
        image = np.full(self.image.draws.shape, -1, np.int32)
        image[rows, columns] = np.array(renumbered, np.int32)[found]
        return image, tuple(shown)

    @cached_property
    def world_depth(self) -> Array:
        rows, columns, origins, which = self._covered
        slots = np.array([origin.drawn.view_slot for origin in origins], np.intp)[which]
        depth = np.full(self.image.draws.shape, np.inf, np.float32)
        for slot in np.unique(slots):
            view, pixels = self._raster_views[slot], (rows[slots == slot], columns[slots == slot])
            unit = np.linalg.norm(view.orientation[2, :3]) or 1.0
            depth[pixels] = np.abs(_viewer_z(view.mapping) - self._unproject(view, *pixels)[:, 2]) / unit
        return depth


def _inverse(matrix: Array) -> Array:
    try:
        return np.linalg.inv(matrix)
    except np.linalg.LinAlgError:  # a view may flatten depth
        return np.linalg.pinv(matrix)


def _viewer_z(mapping: Array) -> float:
    """The eye. A parallel view has none, so its reference point serves, or the front plane if that is before it."""
    if mapping[3, 2]:
        return float(-mapping[3, 3] / mapping[3, 2])
    return max(0.0, float(transform_points(_inverse(mapping), np.array([(0.5, 0.5, 1.0)]))[0, 2]))
