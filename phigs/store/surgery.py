"""Edits to whole structures: deletion, renaming and merging. The caller makes each one atomic."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import count
from typing import TypeAlias, cast
from weakref import ref

from phigs.elements.base import Element
from phigs.elements.structure import Execute
from phigs.errors import ConflictError, InvalidValueError
from phigs.store.cycles import refuse_new_cycles
from phigs.store.network import Network, structure_id
from phigs.store.structure import Structure, callees
from traversal.reachable import reachable
from traversal.values.fields import StructureId, refuse

Renaming: TypeAlias = Mapping[StructureId, StructureId] | Callable[[StructureId], StructureId]

_CONFLICTS_NAMED = 5


def members(network: Network, root: StructureId, *, keep_shared: bool) -> Collection[StructureId]:
    """The structures of a network; with `keep_shared`, only those that cannot be reached except through `root`."""
    if not keep_shared:
        return reachable(network.children, [root])
    parents_inside = Counter[StructureId]()

    def only_children(parent: StructureId) -> list[StructureId]:
        parents_inside.update(children := network.children(parent).keys())
        return [child for child in children if parents_inside[child] == len(network.parents(child))]

    return reachable(only_children, [root])


def delete(network: Network, doomed: Collection[StructureId]) -> None:
    """Delete structures and the references to them. An open one is emptied instead."""
    references: dict[StructureId, set[int]] = {}
    for part in doomed:
        for parent in network.parents(part):
            if parent not in doomed:
                references.setdefault(parent, set()).update(network[parent]._executing(part))
    for parent, positions in references.items():
        rests = {position: _execute_at(network[parent], position)._without(doomed) for position in sorted(positions)}
        for position, rest in rests.items():
            if rest is not None:
                network.splice(parent, position - 1, position, (rest,))
        for start, stop in reversed(_runs(position for position, rest in rests.items() if rest is None)):
            network.splice(parent, start, stop, ())
    # Parents go first, so that undoing brings each structure back after those it executes.
    free = [part for part in doomed if not network.parents(part)]
    for part in free:
        children = list(network.children(part))
        if network[part]._open_pointers():
            network.unpost(part)
            network.assign(part, ())
        else:
            network.remove(part)
        free += [child for child in children if child in doomed and not network.parents(child)]


def _execute_at(held: Structure, position: int) -> Execute:
    return cast(Execute, held[position - 1])


def _runs(positions: Iterable[int]) -> list[list[int]]:
    """Ascending positions as slices [start, stop], neighbors joined."""
    runs: list[list[int]] = []
    for position in positions:
        if runs and runs[-1][1] == position - 1:
            runs[-1][1] = position
        else:
            runs.append([position - 1, position])
    return runs


def change_identifier(network: Network, old: StructureId, new: StructureId) -> None:
    if old == new:
        network.create(new)
    elif old not in network.structures:
        network.assign(new, ())
    else:
        elements = network[old][:]
        network.assign(old, ())
        network.assign(new, ())
        network.edit(new, 0, 0, elements)
        for pointer in network[new]._pointers:
            pointer.position = len(elements)
        _remove_if_unused(network, old)


def change_references(network: Network, old: StructureId, new: StructureId, may_close_cycle: bool = True) -> None:
    if old == new or old not in network.structures:
        return
    edit = network.edit if may_close_cycle else network.splice
    for parent in list(network.parents(old)):
        for position in network[parent]._executing(old):
            edit(parent, position - 1, position, (_execute_at(network[parent], position)._renamed({old: new}),))
    for posted in network.posted(old):
        if new not in posted:
            network.create(new)
            network.post(ref(posted), new, posted[old])
    network.unpost(old)


def change_identifier_and_references(network: Network, old: StructureId, new: StructureId) -> None:
    joins_two = new in network.structures and bool(network.parents(new))  # or else the graph keeps its shape
    change_identifier(network, old, new)
    change_references(network, old, new, may_close_cycle=joins_two)
    if old != new and old in network.structures:
        _remove_if_unused(network, old)


def _remove_if_unused(network: Network, structure: StructureId) -> None:
    if not (network.parents(structure) or network.posted(structure) or network[structure]._open_pointers()):
        network.remove(structure)


def merge(
    network: Network, incoming: Mapping[StructureId, list[Element]], rename: Renaming | None, conflict: str
) -> dict[StructureId, StructureId]:
    executed = {old: callees(old, elements) for old, elements in incoming.items()}
    names = _new_names(incoming, rename)
    clashes = [old for old, new in names.items() if new in network.structures]
    if clashes and conflict == "abandon":
        shown = ", ".join(repr(names[old]) for old in clashes[:_CONFLICTS_NAMED])
        more = f" and {len(clashes) - _CONFLICTS_NAMED:,} more" * (len(clashes) > _CONFLICTS_NAMED)
        raise ConflictError(
            f"the store already has {shown}{more}; merge with conflict='rename', 'maintain' or 'update'", 405
        )
    if conflict == "rename":
        taken = {*names.values(), *(child for children in executed.values() for child in children)}
        for old in clashes:
            names[old] = _free_name(network, names[old], taken)
            taken.add(names[old])
    kept = set(clashes) if conflict == "maintain" else set()
    for new in names.values():
        network.create(new)
    renamed = {old: new for old, new in names.items() if old != new}
    for old, elements in incoming.items():
        if old not in kept:
            if renamed and executed[old]:
                elements = [part._renamed(renamed) if isinstance(part, Execute) else part for part in elements]
            network.assign(names[old], elements)
    refuse_new_cycles(network.children, network.parents, [names[old] for old in incoming if executed[old]])
    return names


def _free_name(network: Network, name: StructureId, taken: Collection[StructureId]) -> StructureId:
    """The first of "wheel.2", "wheel.3" and so on that is not in use; for an integer, the first from 1."""
    stem = name if isinstance(name, str) else None
    for number in count(network.last_copies.get(stem, 1 if stem is None else 2)):
        candidate = number if stem is None else f"{stem}.{number}"
        if candidate not in network.structures and candidate not in taken:
            break
    network.last_copies[stem] = number
    return candidate


def _new_names(structures: Iterable[StructureId], rename: Renaming | None) -> dict[StructureId, StructureId]:
    if rename is None:
        return {old: old for old in structures}
    if not (isinstance(rename, Mapping) or callable(rename)):
        raise InvalidValueError(f"rename {refuse('a mapping or a function', rename)}")
    sources: dict[StructureId, StructureId] = {}
    for old in structures:
        new = structure_id(rename.get(old, old) if isinstance(rename, Mapping) else rename(old))
        if sources.setdefault(new, old) != old:
            raise InvalidValueError(f"rename gives both {sources[new]!r} and {old!r} the identifier {new!r}")
    return {old: new for new, old in sources.items()}
