"""Paths: the place of one visit in a traversal, as (structure, position) pairs from the root down."""

from typing import Any, Self, TypeAlias

from raster.errors import InvalidValueError, PhigsError
from traversal.protocols import Path, Structures
from traversal.state import State
from traversal.values.fields import StructureId, checked, identifier, integer, tuple_of
from traversal.walker import Cursor

# A path as a linked list, so that making one costs the same at any depth: the execution that holds an element, and
# its position there. An execution is the link above it, its structure, and which instance it is, if it is one.
Link: TypeAlias = tuple[tuple["Link | None", StructureId, int | None], int]


class InstanceStep(tuple[StructureId, int]):
    """A step through `ExecuteInstances`. It is the usual pair, and also remembers which `instance` was taken."""

    instance: int

    def __new__(cls, structure: StructureId, position: int, instance: int) -> Self:
        step = super().__new__(cls, (structure, position))
        step.instance = instance
        return step

    def __getnewargs__(self) -> tuple[Any, ...]:
        return *self, self.instance


def instance_of(step: tuple[StructureId, int]) -> int | None:
    return step.instance if isinstance(step, InstanceStep) else None


def instances_of(path: Path) -> tuple[int, ...]:
    """The instance that a path takes at each `ExecuteInstances`, outermost first."""
    return tuple([step.instance for step in path if isinstance(step, InstanceStep)])


def path_of(link: Link | None) -> Path:
    steps: list[tuple[StructureId, int]] = []
    taken = None
    while link is not None:
        (link, structure, instance), position = link
        steps.append((structure, position) if taken is None else InstanceStep(structure, position, taken))
        taken = instance
    return tuple(reversed(steps))


def located(error: PhigsError, structure: StructureId, position: int) -> PhigsError:
    """The same error, naming the element that caused it."""
    return type(error)(f"structure {structure!r}, element {position}: {error}", error.number)


def _step(value: Any) -> tuple[Any, ...]:
    return (*value, value.instance) if isinstance(value, InstanceStep) else tuple_of(lambda item: item, 2, 3)(value)


def checked_path(structures: Structures, path: object, first: int = 1) -> Path:
    """A path that a traversal really takes, whose last position is at least `first`.

    A step through `ExecuteInstances` may give the instance as a third number, and otherwise takes the first that fits.
    """
    given = checked("a path", tuple_of(_step), path)
    steps = [(checked("a structure", identifier, name), checked("a position", integer, at)) for name, at, *_ in given]
    if not steps:
        raise InvalidValueError("a path needs at least one (structure, position) pair", 203)
    for depth, (structure, position) in enumerate(steps):
        is_last = depth == len(steps) - 1
        if structure not in structures or not (first if is_last else 1) <= position <= len(structures[structure]):
            raise InvalidValueError(f"the path names element {position} of {structure!r}, and there is none", 203)
        if not is_last:
            cursor = Cursor(structure, State())
            cursor.position = position
            structures[structure][position - 1]._apply(cursor)
            steps[depth] = _step_into(cursor, steps[depth + 1][0], *given[depth][2:])
    return tuple(steps)


def _step_into(cursor: Cursor, callee: StructureId, instance: object = None) -> tuple[StructureId, int]:
    if cursor.instances is None:
        if cursor.callee == callee and instance is None:
            return cursor.structure, cursor.position
    else:
        executed = cursor.instances._structures()
        if instance is None:
            number = executed.index(callee) if callee in executed else -1
        else:
            number = checked("an instance", integer, instance)
        if 0 <= number < len(executed) and executed[number] == callee:
            return InstanceStep(cursor.structure, cursor.position, number)
    which = "" if instance is None else f" as instance {instance}"
    raise InvalidValueError(
        f"element {cursor.position} of {cursor.structure!r} does not execute {callee!r}{which}", 203
    )
