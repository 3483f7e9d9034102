"""The executions of structures that a drawing's paths belong to, which SVG shows as nested groups."""

from typing import NamedTuple

import numpy as np

from raster.collector import collector_paused
from traversal.drawing.locator import Locator
from traversal.paths import Link
from traversal.values.arrays import Array
from traversal.values.fields import StructureId

_DEEPEST = 100  # XML parsers refuse much more than twice this; what lies deeper joins its ancestor's group

_Execution = tuple[Link | None, StructureId, int | None]


class Group(NamedTuple):
    """One execution of a structure."""

    number: int
    structure: StructureId
    instance: int | None


class Groups:
    """`nests` has, for each stretch of draws that one execution made, the groups that it is in, outermost first."""

    def __init__(self, locator: Locator) -> None:
        self._locator = locator
        self._known: dict[int, tuple[Group, ...]] = {}  # by the identity of an execution
        self.nests: list[tuple[Group, ...]] = []

    def __call__(self, draws: Array) -> Array:
        """The place in `nests` of each of some draws, given in order."""
        numbers, self.nests, self._known = [], [], {}
        with collector_paused():
            for origin in self._locator.origins(draws.tolist()):
                nest = self._nest(origin.places[0].link[0])
                if not self.nests or self.nests[-1] is not nest:
                    self.nests.append(nest)
                numbers.append(len(self.nests) - 1)
        return np.array(numbers, np.intp)

    def _nest(self, execution: _Execution | None) -> tuple[Group, ...]:
        new = []
        while execution is not None and id(execution) not in self._known:
            new.append(execution)
            execution = None if execution[0] is None else execution[0][0]
        nest = () if execution is None else self._known[id(execution)]
        for execution in reversed(new):
            if len(nest) < _DEEPEST:
                nest = (*nest, Group(len(self._known), *execution[1:]))
            self._known[id(execution)] = nest
        return nest
