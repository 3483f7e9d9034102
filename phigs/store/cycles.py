"""Finding the cycle that an edit would close.

networkx's own searches expand a whole level, or a whole graph, at a time. These stop early enough to run
on every edit.
"""

from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import suppress
from typing import TypeAlias

from phigs.errors import CycleError
from traversal.values.fields import StructureId

Neighbors: TypeAlias = Callable[[StructureId], Collection[StructureId]]
Trail: TypeAlias = dict[StructureId, StructureId | None]  # how a search came to each structure

_LONGEST_NAMED = 12


def route(
    children: Neighbors, parents: Neighbors, tops: Iterable[StructureId], bottom: StructureId
) -> list[StructureId] | None:
    """A chain of executes from one of `tops` down to `bottom`, if there is one.

    The search takes one edge from each end in turn, so it costs no more than the smaller side.
    """
    down: Trail = dict.fromkeys(tops)
    up: Trail = {bottom: None}
    if bottom in down:
        return [bottom]
    if not any(map(children, down)):
        return None
    for below, above in zip(_explore(children, down), _explore(parents, up), strict=False):
        for meeting in (below, above):
            if meeting in down and meeting in up:
                return _retrace(down, meeting)[::-1] + _retrace(up, meeting)[1:]
    return None


def _explore(neighbors: Neighbors, trail: Trail) -> Iterator[StructureId]:
    """Go on from the structures in a trail, an edge at a time."""
    queue = list(trail)
    for structure in queue:
        for neighbor in neighbors(structure):
            if neighbor not in trail:
                trail[neighbor] = structure
                queue.append(neighbor)
            yield neighbor


def _retrace(trail: Trail, end: StructureId) -> list[StructureId]:
    chain = [end]
    while (previous := trail[chain[-1]]) is not None:
        chain.append(previous)
    return chain


def refuse_cycles(children: Neighbors, tops: Iterable[StructureId]) -> None:
    """Raise `CycleError` if there is a cycle below any of `tops`, in one pass over their networks."""
    cleared: set[StructureId] = set()
    chain: dict[StructureId, None] = {}
    stack = [iter(tops)]
    while stack:
        for structure in stack[-1]:
            if structure in chain:
                names = list(chain)
                raise cycle_error([*names[names.index(structure) :], structure])
            if structure not in cleared and (below := children(structure)):
                chain[structure] = None
                stack.append(iter(below))
                break
        else:
            stack.pop()
            if chain:
                cleared.add(chain.popitem()[0])


def refuse_new_cycles(children: Neighbors, parents: Neighbors, changed: Collection[StructureId]) -> None:
    """As `refuse_cycles`, when any cycle must pass through a `changed` structure.

    Such a cycle lies both above and below them, so it is enough to search whichever side is smaller.
    """
    upward = _explore(parents, dict.fromkeys(changed))
    if any(next(upward, None) is None for _ in _explore(children, dict.fromkeys(changed))):
        with suppress(CycleError):  # it would name the cycle backward
            return refuse_cycles(parents, changed)
    return refuse_cycles(children, changed)


def cycle_error(cycle: list[StructureId]) -> CycleError:
    names = list(map(repr, cycle))
    if len(names) > _LONGEST_NAMED:
        half = _LONGEST_NAMED // 2
        names[half:-half] = [f"({len(names) - 2 * half:,} more)"]
    error = CycleError(f"structure {cycle[0]!r} would execute itself, in the cycle {' -> '.join(names)}")
    error.cycle = tuple(cycle)
    return error
