"""The values that locators, strokes and picks give. The other classes give a plain number, choice or string."""

from typing import Annotated, Any

from raster.errors import InvalidValueError
from traversal.paths import InstanceStep, instance_of, instances_of
from traversal.protocols import Path
from traversal.values import fields
from traversal.values.fields import StructureId, optional, tuple_of
from traversal.values.value import Value

ViewIndex = Annotated[int, fields.integer_in(0, error=114)]


def _point(value: Any) -> tuple[float, ...]:
    return (*fields.point(value), 0.0)[:3]


def _step(value: Any) -> tuple[StructureId, int]:
    structure, position, *given = tuple_of(lambda item: item, 2, 3)(value)
    step = fields.identifier(structure), fields.integer_in(1)(position)
    instance = given[0] if given else instance_of(value)
    return step if instance is None else InstanceStep(*step, fields.integer_in(0)(instance))


class Location(Value):
    """A locator's value: a `point` in world coordinates, and the index of the `view` that it was seen through.

    >>> Location((0.5, 2))
    Location((0.5, 2.0, 0.0))
    """

    point: Annotated[tuple[float, ...], _point]
    view: ViewIndex = 0


class Stroke(Value):
    """A stroke's value: `points` in world coordinates, and the index of the one `view` that holds them all."""

    points: Annotated[tuple[tuple[float, ...], ...], tuple_of(_point)] = ()
    view: ViewIndex = 0


class Picked(Value):
    """A pick's value: the `path` from a posted structure to the primitive that was picked.

    `pick_identifiers` has the identifier in force at each step of the path. `face` and `point` are as in a `Pick`,
    and None where a script gave only the path. It holds no element, since the store may have changed by the time
    that an event is read.

    >>> Picked([("car", 4), ("wheel", 2)], pick_identifiers=(0, 7)).structure
    'wheel'
    """

    path: Annotated[Path, tuple_of(_step)]
    pick_identifiers: Annotated[tuple[int | str, ...], tuple_of(fields.identifier)] = ()
    face: Annotated[int | None, optional(fields.integer_in(0))] = None
    point: Annotated[tuple[float, ...] | None, optional(_point)] = None

    def _check(self) -> None:
        if not self.path:
            raise InvalidValueError("the path needs at least one (structure, position) pair")
        if len(self.pick_identifiers) not in (0, len(self.path)):
            raise InvalidValueError(f"there must be a pick identifier for each of the path's {len(self.path)} steps")

    @property
    def structure(self) -> StructureId:
        """The structure that holds the primitive."""
        return self.path[-1][0]

    @property
    def pick_identifier(self) -> int | str:
        """The primitive's own pick identifier."""
        return self.pick_identifiers[-1] if self.pick_identifiers else 0

    @property
    def instances(self) -> tuple[int, ...]:
        """Which instance, from 0, the path takes at each `ExecuteInstances`, outermost first."""
        return instances_of(self.path)


class Pixels(Value):
    """Places in the picture as (column, row) from the top left, which a device has yet to turn into its value."""

    places: Annotated[tuple[tuple[float, ...], ...], tuple_of(fields.pair)]
