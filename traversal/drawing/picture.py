"""A drawn image tied back to the traversal that made it: picks, primitive maps and world depth."""

import bisect
import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from raster import target
from raster.collector import collector_paused
from raster.errors import InvalidValueError
from raster.lazy import lazy
from traversal.drawing.locator import Locator, Origin, Place
from traversal.geometry.transforms import inverse, transform_points
from traversal.names import passes
from traversal.paths import instances_of, path_of
from traversal.protocols import Path
from traversal.tables.filters import Filter
from traversal.tables.views import AnyView, Overlay
from traversal.values.arrays import Array
from traversal.values.fields import StructureId

if TYPE_CHECKING:
    from raster.render import Image


@dataclass(frozen=True, repr=False)
class Shown:
    """One execution of a primitive, of which something is in the picture.

    `instances` says which instance the path takes at each `ExecuteInstances`, outermost first.
    """

    path: Path
    element: Any
    pick_identifier: int | str
    names: frozenset[int | str]
    instances: tuple[int, ...] = field(default_factory=tuple, kw_only=True)

    @property
    def instance(self) -> int | None:
        """The last of `instances`, or None if the path passes through no `ExecuteInstances`."""
        return (None, *self.instances)[-1]

    @classmethod
    def _at(cls, place: Place, **more: object) -> Self:
        """A path or a name set may be long, so each is spelled out only when it is first read."""
        shown = object.__new__(cls)
        vars(shown).update(_place=place, element=place.element, pick_identifier=place.pick_identifier, **more)
        return shown

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> Any:
            if name not in _SPELLED_OUT:
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            return vars(self).setdefault(name, _SPELLED_OUT[name](self))

    def __dir__(self) -> set[str]:
        return {*super().__dir__(), *_SPELLED_OUT}

    def __repr__(self) -> str:
        shown = [f"{name}={value!r}" for name, value in self.__getstate__().items() if name != "instances" or value]
        return f"{type(self).__name__}({', '.join(shown)})"

    def __getstate__(self) -> dict[str, Any]:
        return {each.name: getattr(self, each.name) for each in dataclasses.fields(self)}


_SPELLED_OUT: dict[str, Any] = {
    "path": lambda shown: path_of(shown._place.link),
    "names": lambda shown: shown._place.names.members(),
    "instances": lambda shown: instances_of(shown.path),
}


@dataclass(frozen=True, repr=False)
class Pick(Shown):
    """What a picture shows at one pixel: a primitive's `path`, `element`, `pick_identifier`, `names` and `instance`.

    `face` numbers the primitive's faces, line segments, markers or cells from 0. `point` is in world
    coordinates, and `pixel` is the (x, y) that was hit.
    """

    face: int
    point: tuple[float, float, float]
    pixel: tuple[int, int]


class Picture:
    """It holds the fragments that were drawn, which never change, so later edits do not disturb it."""

    def __init__(
        self,
        image: "Image",
        surface: target.Target,
        views: Sequence[AnyView],
        raster_views: Sequence[target.View],
        locator: Locator,
        pick_filter: Filter | None,
    ) -> None:
        self.image, self.target, self.views, self.locator = image, surface, views, locator
        self.raster_views, self._pick_filter = raster_views, pick_filter

    def pick(self, x: int, y: int, aperture: float) -> Pick | None:
        """The pickable pixel nearest to (x, y), and among equals the one in front."""
        reach = int(min(aperture, max(self.target.size)))
        top, left = max(y - reach, 0), max(x - reach, 0)
        rows, columns = np.nonzero(self.image.draws[top : y + reach + 1, left : x + reach + 1] >= 0)
        rows, columns = rows + top, columns + left
        distances = np.hypot(rows - y, columns - x)
        order = np.lexsort((-self.image.depth[rows, columns], distances))
        order = order[distances[order] <= aperture][: None if self._pick_filter else 1]
        draws, firsts = np.unique(self.image.draws[rows[order], columns[order]], return_index=True)
        origins, accepts = self.locator.origins(draws.tolist()), passes(self._pick_filter or Filter())
        for which in np.argsort(firsts).tolist():
            if accepts(origins[which].places[0].names):
                return self._pick_at(
                    int(rows[order[firsts[which]]]), int(columns[order[firsts[which]]]), origins[which]
                )
        return None

    def _pick_at(self, row: int, column: int, origin: Origin) -> Pick:
        ends, facet = origin.drawn.batch.ends, int(self.image.facets[row, column]) - origin.first_facet
        member = bisect.bisect_right(ends, facet, hi=len(ends) - 1)
        view = self.raster_views[origin.drawn.slots[0].view]
        with np.errstate(all="ignore"):
            in_view = self._unproject(view, np.array([row]), np.array([column]))
            point = tuple(transform_points(inverse(view.orientation), in_view)[0].tolist())
        face = facet - (ends[member - 1] if member else 0)
        return Pick._at(origin.places[member], face=face, point=point, pixel=(column, row))

    def covered(self, root: StructureId, path: Path = ()) -> Array:
        """Which pixels show a posted network, or the element at the end of a path in it and all that it executes."""
        draws, member = self.locator.span(root, path)
        mask: Array = (self.image.draws >= draws.start) & (self.image.draws < draws.stop)
        if member is not None and draws:
            (origin,) = self.locator.origins(draws[:1])
            first, end = np.add([0, *origin.drawn.batch.ends][member : member + 2], origin.first_facet)
            mask &= (self.image.facets >= first) & (self.image.facets < end)
        return mask

    def _unproject(self, view: target.View, rows: Array, columns: Array) -> Any:
        """Pixel centers, at the depth that they show, in view reference coordinates."""
        (left, right, bottom, top), (width, height) = self.target.window, self.target.size
        x, y = left + (columns + 0.5) * (right - left) / width, top - (rows + 0.5) * (top - bottom) / height
        return transform_points(inverse(view.mapping), np.stack([x, y, self.image.depth[rows, columns]], axis=1))

    @lazy
    def _shown(self) -> tuple[Array, Array, list[Origin], Array]:
        """The rows and columns that show something, the draws they show, and which of those each shows."""
        rows, columns = np.nonzero(self.image.draws >= 0)
        draws, which = np.unique(self.image.draws[rows, columns], return_inverse=True)
        with collector_paused():
            return rows, columns, self.locator.origins(draws.tolist()), which

    @lazy
    def primitives(self) -> tuple[Array, tuple[Shown, ...]]:
        """For each pixel, its place in the list of primitives shown, or -1."""
        rows, columns, origins, which = self._shown
        # Number the facets of all the draws in one run, so that one search finds every pixel's primitive.
        counts = np.array([origin.drawn.batch.ends[-1] for origin in origins], int)
        starts = np.cumsum(counts + 1) - counts - 1
        firsts = [
            start + end
            for start, origin in zip(starts.tolist(), origins, strict=True)
            for end in (0, *origin.drawn.batch.ends[:-1])
        ]
        facets = self.image.facets[rows, columns] - np.array([origin.first_facet for origin in origins], int)[which]
        found = np.searchsorted(firsts, starts[which] + np.minimum(facets, counts[which]), side="right") - 1
        seen, found = np.unique(found, return_inverse=True)
        places = [place for origin in origins for place in origin.places]
        shown = {id(places[k]): places[k] for k in seen.tolist()}  # an interior and its edges are two draws of one
        numbers = {key: number for number, key in enumerate(shown)}
        image = np.full(self.image.draws.shape, -1, np.int32)
        image[rows, columns] = np.array([numbers[id(places[k])] for k in seen.tolist()], np.int32)[found]
        with collector_paused():
            return image, tuple(map(Shown._at, shown.values()))

    def _views_shown(self) -> tuple[Array, Array, Array]:
        """The rows and columns that show something, and the view of each."""
        if len(self.raster_views) == 1:
            rows, columns = np.nonzero(self.image.draws >= 0)
            return rows, columns, np.zeros(len(rows), np.intp)
        rows, columns, origins, which = self._shown
        return rows, columns, np.array([origin.drawn.slots[0].view for origin in origins], np.intp)[which]

    def pixels_per_unit(self) -> float:
        """How wide one world unit is in the view that shows the most pixels, apart from overlays."""
        counts = np.bincount(self._views_shown()[2], minlength=len(self.views))
        slots = [slot for slot, view in enumerate(self.views) if not isinstance(view, Overlay)]
        if not slots:
            raise InvalidValueError("a scale needs something that is drawn through a view")
        view, (left, right, _, _) = self.raster_views[max(slots, key=counts.__getitem__)], self.target.window
        across, _, _, w = (view.mapping[:, :, None] * view.orientation).sum(axis=1).tolist()
        if any(w[:3]) or not any(across[:3]):
            raise InvalidValueError("a scale needs a parallel view, since in perspective sizes change with distance")
        return math.hypot(*across[:3]) / abs(float(w[3]) * (right - left)) * self.target.size[0]

    @lazy
    def world_depth(self) -> Array:
        rows, columns, slots = self._views_shown()
        depth = np.full(self.image.draws.shape, np.inf, np.float32)
        for slot in np.unique(slots):
            view, pixels = self.raster_views[slot], (rows[slots == slot], columns[slots == slot])
            with np.errstate(all="ignore"):
                unit = np.linalg.norm(view.orientation[2, :3]) or 1.0
                distances = np.abs(_viewer_z(view.mapping) - self._unproject(view, *pixels)[:, 2]) / unit
            depth[pixels] = np.fmin(distances, np.finfo(np.float32).max)  # infinity means that nothing is shown
        return depth


def _viewer_z(mapping: Array) -> float:
    """The eye. A parallel view has none, so its reference point serves, or the front plane if that is before it."""
    if mapping[3, 2]:
        return float(-mapping[3, 3] / mapping[3, 2])
    return max(0.0, float(transform_points(inverse(mapping), np.array([(0.5, 0.5, 1.0)]))[0, 2]))
