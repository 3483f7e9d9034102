"""Hiding and isolating structures, in a private copy of the store where every element keeps its position."""

from collections.abc import Sequence

import networkx as nx

import phigs
from phigs import elements as el
from phigs.viewer.outline import Name, Path, acting, callee

_BLANK = el.Label("hidden")


class Masked:
    """`store` is the original, with a blank in place of each element that would draw something unwanted."""

    def __init__(self, original: phigs.Store) -> None:
        self._original = original
        self.store = original.copy()
        self._wish: tuple[frozenset[Name], Name | None] = frozenset(), None
        self._leading: frozenset[Name] = frozenset()  # the isolated structure and its ancestors
        self._blanked: dict[Name, frozenset[Name]] = {}  # and the structures that each may still execute

    def show(self, hidden: frozenset[Name], isolated: Name | None) -> None:
        """Edit only the structures that differ, so that the workstation can keep the rest.

        The ancestors of an isolated structure go on setting attributes and transforms for it, and do nothing else.
        """
        if (hidden, isolated) == self._wish:
            return
        graph = self._original.graph
        ancestors = set() if isolated is None else nx.ancestors(graph, isolated)
        leading = frozenset(() if isolated is None else {*ancestors, isolated})
        blanked = {name: leading & set(graph[name]) for name in ancestors} | dict.fromkeys(hidden, frozenset[Name]())
        changed = {structure for structure, _ in blanked.items() ^ self._blanked.items()}
        edits = {structure: self._elements(structure, blanked.get(structure)) for structure in changed}
        self.store.merge(edits, conflict="update")
        self._wish, self._leading, self._blanked = (hidden, isolated), leading, blanked

    def wants(self, root: Name) -> bool:
        """Whether a posted structure is to be drawn. Blanking it would not do: the isolated one may execute it."""
        return not self._leading or root in self._leading

    def reachable(self, path: Path) -> Path:
        """The path, up to the first execution that is blanked."""
        blanks = (depth for depth, (name, position) in enumerate(path, 1) if self.store[name][position - 1] is _BLANK)
        return path[: next(blanks, None)]

    def _elements(self, structure: Name, executed: frozenset[Name] | None) -> Sequence[el.Element]:
        if executed is None:
            return self._original[structure]
        return [
            _BLANK
            if isinstance(acting(element), el.Primitive | el.ExecuteStructure) and callee(element) not in executed
            else element
            for element in self._original[structure]
        ]
