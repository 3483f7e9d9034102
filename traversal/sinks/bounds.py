"""The bounds sink: the box in world coordinates around everything that a network draws."""

from collections.abc import Hashable, Iterable, Iterator
from typing import Any, Self

import numpy as np

from traversal.geometry.transforms import IDENTITY, products, transform_points
from traversal.limits import check_expansion
from traversal.names import passes
from traversal.protocols import Instances, Primitive, Structures
from traversal.settings import Settings
from traversal.state import State, is_overlay
from traversal.values.arrays import Array, Matrix
from traversal.values.fields import StructureId
from traversal.walker import Cursor, walk

_AT_ONCE = 1 << 16  # placements held back, and points transformed, at a time


class _Stacked(Cursor):
    """Stands for many instances at once: its global transform may be a stack of matrices."""

    __slots__ = ()

    def placement(self) -> Matrix:
        return IDENTITY  # clipping and lights do not count

    def executions(self, instances: Instances) -> Iterator[Self]:
        groups: dict[Any, Any] = {instances.structure: slice(None)}
        if isinstance(instances.structure, tuple):
            names = {name: number for number, name in enumerate(dict.fromkeys(instances.structure))}
            which = np.fromiter(map(names.__getitem__, instances.structure), int)
            groups = dict(zip(names, np.split(which.argsort(), np.bincount(which).cumsum()), strict=False))
        above = self.transform.reshape(-1, 1, 4, 4)
        step = max(_AT_ONCE // len(above), 1)
        for structure, numbers in groups.items():
            matrices = instances.matrices[numbers]
            for first in range(0, len(matrices), step):
                child = type(self)(structure, self.state, self)
                child.global_ = products(above, matrices[first : first + step]).reshape(-1, 4, 4)
                yield child


def world_bounds(
    structures: Structures, roots: Iterable[StructureId], settings: Settings, orientation: Matrix | None = None
) -> Array | None:
    """The low and high corners, or None if there is nothing to draw. Overlays and hidden parts are left out.

    With a view's `orientation`, they are in that view's coordinates.
    """
    box, is_hidden = _Box(), passes(settings.invisibility_filter)
    for root in roots:
        check_expansion(structures, root)
        first = _Stacked(root, settings.start())
        with np.errstate(all="ignore"):
            for cursor, _ in walk(first, lambda cursor: iter(structures._elements(cursor.structure))):
                if cursor.primitive is not None and not is_hidden(cursor.names) and not is_overlay(cursor.state):
                    placed = cursor.transform if orientation is None else products(orientation, cursor.transform)
                    box.add(cursor.primitive, settings.unbundled(cursor.state), placed)
            box.settle()
    return box.corners if np.isfinite(box.corners).all() else None


class _Box:
    """Gathers the placements of each primitive, so that its instances are transformed together."""

    def __init__(self) -> None:
        self.corners = np.array([[np.inf] * 3, [-np.inf] * 3])
        self._placements: dict[Hashable, tuple[Array, list[Matrix]]] = {}
        self._count = 0

    def add(self, primitive: Primitive, state: State, matrix: Matrix) -> None:
        key = id(primitive), primitive._variant(state)
        if key not in self._placements:
            shape = primitive._shape(state)
            points = shape.vertices if shape.outline is None else shape.outline
            if shape.corners is not None and shape.outline is None:
                used = np.zeros(len(points), bool)
                used[shape.corners] = True
                points = points if used.all() else points[used]
            self._placements[key] = points, []
        self._placements[key][1].append(matrix)
        self._count += matrix.size // 16
        if self._count >= _AT_ONCE:
            self.settle()

    def settle(self) -> None:
        moved, count = [], 0
        for points, stacks in self._placements.values():
            matrices = np.frombuffer(b"".join(map(np.ndarray.tobytes, stacks))).reshape(-1, 4, 4)
            step = max(_AT_ONCE // max(len(points), 1), 1)
            for first in range(0, len(matrices), step):
                stack = matrices[first : first + step]
                for start in range(0, len(points), _AT_ONCE):
                    moved.append(transform_points(stack, points[start : start + _AT_ONCE]).reshape(-1, 3))
                    count += len(moved[-1])
                    if count >= _AT_ONCE:
                        self._include(moved)
                        moved, count = [], 0
        self._include(moved)
        self._placements, self._count = {}, 0

    def _include(self, moved: list[Array]) -> None:
        axes = np.concatenate([np.empty((0, 3)), *moved]).T.copy()
        drawn = np.isfinite(axes).all(axis=0)
        self.corners[0] = np.minimum(self.corners[0], axes.min(axis=1, initial=np.inf, where=drawn))
        self.corners[1] = np.maximum(self.corners[1], axes.max(axis=1, initial=-np.inf, where=drawn))
