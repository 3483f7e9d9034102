"""Hiding structures and replacing views, in a private copy of the store where every element keeps its position."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

import phigs
from phigs import elements as el
from phigs.viewer.outline import Name, Path, Place, acting, callee
from phigs.viewer.patching import Stretch, patch
from traversal.reachable import reachable

_BLANK = el.Label("hidden")
_NOTHING = "\0nothing"  # the structure that an unwanted instance executes


class _Alteration(NamedTuple):
    executed: frozenset[Name] | None = None  # all that the structure may still do is execute these; None is anything
    cameras: frozenset[tuple[int, phigs.Camera]] = frozenset()  # for the views that are defined at these positions


class Masked:
    """`store` is the original, with a blank in place of each element that would draw something unwanted."""

    def __init__(self, original: phigs.Store) -> None:
        self._original = original
        self.store = original.copy()
        self.store.merge({_NOTHING: [_BLANK]}, conflict="update")
        self._wish: object = None
        self._leading: frozenset[Name] = frozenset()  # the isolated structure and its ancestors
        self._altered: dict[Name, _Alteration] = {}
        self._outdated: set[Name] = set()

    def follow(self, edited: Iterable[Name]) -> None:
        """These structures of the original have changed."""
        self._outdated.update(edited)

    def show(self, hidden: frozenset[Name], isolated: Name | None, cameras: Mapping[Place, phigs.Camera]) -> None:
        """Edit only the elements that differ, so that the workstation can keep the rest.

        The ancestors of an isolated structure go on setting attributes and transforms for it, and do nothing else.
        """
        if (hidden, isolated, cameras) == self._wish and not self._outdated:
            return
        graph = self._original.graph
        leading = frozenset(() if isolated is None else reachable(graph.predecessors, [isolated]))
        altered = {name: _Alteration(leading.intersection(graph[name])) for name in leading - {isolated}}
        altered |= dict.fromkeys(hidden, _Alteration(frozenset()))
        for (name, position), camera in cameras.items():
            executed, others = altered.get(name, _Alteration())
            altered[name] = _Alteration(executed, others | {(position, camera)})
        changed = self._outdated.union(name for name, _ in altered.items() ^ self._altered.items())
        patch(self.store, {name: self._stretch(name, altered.get(name, _Alteration())) for name in changed})
        self._wish, self._leading, self._altered, self._outdated = (hidden, isolated, cameras), leading, altered, set()

    def wants(self, root: Name) -> bool:
        """Whether a posted structure is to be drawn. Blanking it would not do: the isolated one may execute it."""
        return not self._leading or root in self._leading

    def reachable(self, path: Path) -> Path:
        """The path, up to the first execution that is blanked."""
        for depth, (name, position, *instance) in enumerate(path):
            element = self.store[name][position - 1]
            if element is _BLANK:
                return (*path[:depth], (name, position))
            if instance and isinstance(element, el.ExecuteInstances) and element._structures()[instance[0]] == _NOTHING:
                return (*path[: depth + 1], (_NOTHING, 1))
        return path

    def _stretch(self, structure: Name, alteration: _Alteration) -> Stretch | None:
        if structure not in self._original:
            return None
        elements, executed = with_cameras(self._original[structure], alteration.cameras), alteration.executed
        return Stretch(elements if executed is None else [_only_executing(each, executed) for each in elements])


def with_cameras(elements: Sequence[el.Element], cameras: Iterable[tuple[int, phigs.Camera]]) -> list[el.Element]:
    """With other views at some positions, where an element still defines one."""
    changed = list(elements)
    for position, camera in cameras:
        if position <= len(changed) and isinstance(element := changed[position - 1], el.SetViewRepresentation):
            changed[position - 1] = element.replace(view=camera)
    return changed


def _only_executing(element: el.Element, wanted: frozenset[Name]) -> el.Element:
    if isinstance(element, el.ExecuteInstances):
        unwanted = element._callees().keys() - wanted
        return element._renamed(dict.fromkeys(unwanted, _NOTHING)) if unwanted else element
    draws = isinstance(acting(element), el.Primitive | el.ExecuteStructure)
    return _BLANK if draws and callee(element) not in wanted else element
