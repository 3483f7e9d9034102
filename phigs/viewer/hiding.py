"""Hiding and isolating structures, in a private copy of the store where every element keeps its position."""

from collections.abc import Sequence

import networkx as nx

import phigs
from phigs import elements as el
from phigs.viewer.outline import Name, Path, callee

_BLANK = el.Label("hidden")


class Masked:
    """`store` is the original, with a blank in place of each element that would draw something unwanted."""

    def __init__(self, original: phigs.Store, posted: Sequence[Name]) -> None:
        self._original, self._posted = original, posted
        self.store = original.copy()
        self._wish: tuple[frozenset[Name], Name | None] = frozenset(), None
        self._blanked: dict[Name, frozenset[Name]] = {}  # and the structures that each may still execute

    def show(self, hidden: frozenset[Name], isolated: Name | None) -> None:
        """Edit only the structures that differ, so that the workstation can keep the rest."""
        if (hidden, isolated) == self._wish:
            return
        blanked = self._around(isolated) | dict.fromkeys(hidden, frozenset[Name]())
        changed = {structure for structure, _ in blanked.items() ^ self._blanked.items()}
        edits = {structure: self._elements(structure, blanked.get(structure)) for structure in changed}
        self.store.merge(edits, conflict="update")
        self._wish, self._blanked = (hidden, isolated), blanked

    def reachable(self, path: Path) -> Path:
        """The path, up to the first execution that is blanked."""
        blanks = (depth for depth, (name, position) in enumerate(path, 1) if self.store[name][position - 1] is _BLANK)
        return path[: next(blanks, None)]

    def _around(self, isolated: Name | None) -> dict[Name, frozenset[Name]]:
        """Its ancestors go on setting attributes and transforms for it, and do nothing else."""
        if isolated is None:
            return {}
        graph = self._original.graph
        ancestors = nx.ancestors(graph, isolated)
        leading = frozenset({*ancestors, isolated})
        strangers = set(self._posted) - leading - nx.descendants(graph, isolated)
        return dict.fromkeys(strangers, frozenset[Name]()) | {name: leading & set(graph[name]) for name in ancestors}

    def _elements(self, structure: Name, executed: frozenset[Name] | None) -> Sequence[el.Element]:
        if executed is None:
            return self._original[structure]
        return [
            _BLANK
            if isinstance(element, el.Primitive | el.ExecuteStructure) and callee(element) not in executed
            else element
            for element in self._original[structure]
        ]
