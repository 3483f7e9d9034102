"""Paths to ancestors and descendants, from the topology alone, so that archives can list them too."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import TypeAlias

from traversal.protocols import Path
from traversal.reachable import reachable
from traversal.values.fields import StructureId, checked, integer_in, one_of

# For each structure, the position of each execute element and the structure executed. It has no cycles.
Topology: TypeAlias = Mapping[StructureId, Sequence[tuple[int, StructureId]]]

_order = one_of("top-first", "bottom-first")
_depth = integer_in(0, error=207)


def paths_to_descendants(
    topology: Topology, structure: StructureId, order: str = "top-first", depth: int = 0
) -> Iterator[Path]:
    """As `Store.paths_to_descendants`. A structure that `topology` lacks executes nothing."""
    below = reachable(lambda parent: [child for _, child in topology.get(parent, ())], [structure])
    return _paths({part: topology.get(part, ()) for part in below}, order, depth)


def paths_to_ancestors(
    topology: Topology, structure: StructureId, order: str = "top-first", depth: int = 0
) -> Iterator[Path]:
    """As `Store.paths_to_ancestors`. A structure that `topology` lacks executes nothing."""
    callers = _reverse(topology)
    above = reachable(lambda child: [parent for _, parent in callers.get(child, ())], [structure])
    return _paths({part: [r for r in topology.get(part, ()) if r[1] in above] for part in above}, order, depth)


def _reverse(topology: Topology) -> Topology:
    callers: dict[StructureId, list[tuple[int, StructureId]]] = {}
    for parent, executes in topology.items():
        for position, child in executes:
            callers.setdefault(child, []).append((position, parent))
    return callers


def _paths(topology: Topology, order: str, depth: int) -> Iterator[Path]:
    """Every path from a top to a bottom. Growing paths from the end that is kept yields each part only once."""
    order, depth = checked("order", _order, order), checked("depth", _depth, depth)
    callers = _reverse(topology)
    if not callers:
        return iter(())
    if order == "top-first" or not depth:
        tops = [part for part in topology if part not in callers]
        return _chains(tops, lambda part: topology[part], depth, downward=True)
    bottoms = [part for part in topology if not topology[part]]
    return _chains(bottoms, lambda part: callers.get(part, ()), depth, downward=False)


def _chains(
    ends: list[StructureId],
    links: Callable[[StructureId], Sequence[tuple[int, StructureId]]],
    depth: int,
    *,
    downward: bool,
) -> Iterator[Path]:
    def steps(part: StructureId | None) -> list[tuple[tuple[StructureId, int], StructureId | None]]:
        """The entries that can come next, each with the structure to go on from, or None if it is the last."""
        if part is None:
            return []
        if downward:
            return [((part, position), child) for position, child in links(part)] or [((part, 0), None)]
        return [((parent, position), parent) for position, parent in links(part)]

    for end in ends:
        chain: list[tuple[StructureId, int]] = []
        stack = [iter(steps(end) if downward else [((end, 0), end)])]
        while stack:
            for entry, onward in stack[-1]:
                chain[len(stack) - 1 :] = [entry]
                if len(chain) != depth and (following := steps(onward)):
                    stack.append(iter(following))
                    break
                yield tuple(chain if downward else reversed(chain))
            else:
                stack.pop()
