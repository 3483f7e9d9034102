"""Closure over any graph: of structures, of an archive's index, or of fragments."""

from collections.abc import Callable, Hashable, Iterable
from typing import TypeVar

Node = TypeVar("Node", bound=Hashable)


def reachable(neighbors: Callable[[Node], Iterable[Node]], starts: Iterable[Node]) -> dict[Node, None]:
    """`starts` and all that they lead to, as an ordered set."""
    found = dict.fromkeys(starts)
    queue = list(found)
    for node in queue:
        for neighbor in neighbors(node):
            if neighbor not in found:
                found[neighbor] = None
                queue.append(neighbor)
    return found
