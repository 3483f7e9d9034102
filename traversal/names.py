"""Name sets, kept so that adding a name costs the same however many there are."""

from collections.abc import Callable, Iterable
from typing import TypeAlias

from traversal.tables.filters import Filter

Name: TypeAlias = int | str


class NameSet:
    """An immutable set, held as a change to an earlier one until somebody asks for its members."""

    __slots__ = ("_adding", "_before", "_changed", "_members", "_universe")

    def __init__(self, names: Iterable[Name], adding: bool = True, before: "NameSet | None" = None) -> None:
        self._changed, self._adding, self._before = names, adding, before
        self._members = None if before else frozenset(names)
        self._universe: frozenset[Name] | None = None  # `_members` holds only those among these

    def members(self, among: frozenset[Name] | None = None) -> frozenset[Name]:
        """All its members, or those among some names. The work goes on from the last set that was asked the same."""
        changes, known = [], self
        while known._before and (known._members is None or known._universe is not among):
            changes.append(known)
            known = known._before
        found = known._members or frozenset()
        if among is not None and known._universe is not among:
            found &= among
        if changes:
            members = set(found)
            for change in reversed(changes):
                names = change._changed if among is None else among.intersection(change._changed)
                (members.update if change._adding else members.difference_update)(names)
            found = self._members = frozenset(members)
            self._universe = among
            if among is None:
                self._before = None
        return found


def passes(chosen: Filter | None) -> Callable[[NameSet], bool]:
    """A quick test of many name sets against one filter. No set passes a filter that is None."""
    if chosen is None:
        return lambda names: False
    include, exclude = frozenset(chosen.include or ()), frozenset(chosen.exclude)
    mentioned = include | exclude

    def test(names: NameSet) -> bool:
        found = names.members(mentioned)
        return (chosen.include is None or not include.isdisjoint(found)) and exclude.isdisjoint(found)

    return test
