"""Paths to ancestors and descendants, from the topology alone, so that archives can list them too."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import itemgetter
from typing import TypeAlias

from traversal.protocols import Path
from traversal.values.fields import StructureId, checked, integer_in, one_of

# A structure's links downward are the position of each of its executes, with what that executes. Its links upward are
# the position of each element that executes it, with the structure which holds that.
Links: TypeAlias = Callable[[StructureId], Sequence[tuple[int, StructureId]]]
Topology: TypeAlias = Mapping[StructureId, Sequence[tuple[int, StructureId]]]

_order = one_of("top-first", "bottom-first")
_depth = integer_in(0, error=207)


def paths(links: Links, structure: StructureId, order: str, depth: int, *, downward: bool) -> Iterator[Path]:
    """As `Store.paths_to_descendants` if the links lead `downward`, and otherwise as `Store.paths_to_ancestors`.

    The links that are needed are read at once, so the store may be edited while the paths are listed.
    """
    order, depth = checked("order", _order, order), checked("depth", _depth, depth)
    from_here = depth > 0 and downward == (order == "top-first")  # then nothing beyond the depth matters
    near = _near(links, structure, depth if from_here else None)
    if not near[structure]:
        return iter(())
    if from_here or (downward and not depth):
        return _chains([structure], lambda part: near.get(part, ()), depth, downward=downward)
    # Growing paths from the end that is kept yields each part only once.
    back = reverse(near)
    if not downward:
        back = {parent: sorted(executes, key=itemgetter(0)) for parent, executes in back.items()}
    far_ends = [part for part in near if not near[part]]
    return _chains(far_ends, lambda part: back.get(part, ()), depth, downward=not downward)


def _near(links: Links, structure: StructureId, levels: int | None) -> Topology:
    """The links of a structure and of those they lead to, for so many levels."""
    near: dict[StructureId, Sequence[tuple[int, StructureId]]] = {}
    level = [structure]
    while level and levels != 0:
        near |= {part: links(part) for part in level}
        level = list({other: None for part in level for _, other in near[part] if other not in near})
        levels = levels and levels - 1
    return near


def reverse(topology: Topology) -> Topology:
    """Links upward from links downward, or the other way about."""
    back: dict[StructureId, list[tuple[int, StructureId]]] = {}
    for structure, links in topology.items():
        for position, other in links:
            back.setdefault(other, []).append((position, structure))
    return back


def _chains(
    ends: list[StructureId],
    links: Links,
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
                if len(stack) == depth and chain[depth - 1 :] == [entry]:
                    continue  # one element's instances lead to several structures, but beyond the depth
                chain[len(stack) - 1 :] = [entry]
                if len(chain) != depth and (following := steps(onward)):
                    stack.append(iter(following))
                    break
                yield tuple(chain if downward else reversed(chain))
            else:
                stack.pop()
