"""Finding the cycle that an edit would close.

networkx's own searches expand a whole level, or a whole graph, at a time. These stop early enough to run
on every edit.
"""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeAlias

from phigs.errors import CycleError
from traversal.values.fields import StructureId

Neighbors: TypeAlias = Callable[[StructureId], Iterator[StructureId]]
Trail: TypeAlias = dict[StructureId, StructureId | None]  # how a search came to each structure

_LONGEST_NAMED = 12


def route(children: Neighbors, parents: Neighbors, top: StructureId, bottom: StructureId) -> list[StructureId] | None:
    """A chain of executes from `top` down to `bottom`, if there is one.

    The search takes one edge from each end in turn, so it costs no more than the smaller side.
    """
    if top == bottom:
        return [top]
    down: Trail = {top: None}
    up: Trail = {bottom: None}
    for below, above in zip(_explore(children, top, down), _explore(parents, bottom, up), strict=False):
        for meeting in (below, above):
            if meeting in down and meeting in up:
                return _retrace(down, meeting)[::-1] + _retrace(up, meeting)[1:]
    return None


def _explore(neighbors: Neighbors, start: StructureId, trail: Trail) -> Iterator[StructureId]:
    queue = [start]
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
            if structure not in cleared:
                chain[structure] = None
                stack.append(children(structure))
                break
        else:
            stack.pop()
            if chain:
                cleared.add(chain.popitem()[0])


def cycle_error(cycle: list[StructureId]) -> CycleError:
    names = list(map(repr, cycle))
    if len(names) > _LONGEST_NAMED:
        half = _LONGEST_NAMED // 2
        names[half:-half] = [f"({len(names) - 2 * half:,} more)"]
    error = CycleError(f"structure {cycle[0]!r} would execute itself, in the cycle {' -> '.join(names)}")
    error.cycle = tuple(cycle)
    return error
