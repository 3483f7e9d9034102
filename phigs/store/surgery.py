"""Edits to whole structures: deletion, renaming and merging. The caller makes each one atomic."""

from collections.abc import Callable, Collection, Iterable, Mapping
from itertools import count, islice
from typing import TypeAlias
from weakref import ref

from phigs.elements.base import Element
from phigs.elements.structure import ExecuteStructure
from phigs.errors import ConflictError, InvalidValueError
from phigs.store.cycles import refuse_cycles
from phigs.store.network import Network, structure_id
from phigs.store.structure import references
from traversal.reachable import reachable
from traversal.values.fields import StructureId, refuse

Renaming: TypeAlias = Mapping[StructureId, StructureId] | Callable[[StructureId], StructureId]

_CONFLICTS_NAMED = 5


def members(network: Network, root: StructureId, *, keep_shared: bool) -> Collection[StructureId]:
    """The structures of a network; with `keep_shared`, only those that cannot be reached except through `root`."""
    graph = network.graph
    inside = reachable(graph.successors, [root])
    if not keep_shared:
        return inside
    entered = [part for part in inside if part != root and any(p not in inside for p in graph.predecessors(part))]
    shared = reachable(graph.successors, entered)
    return {part: None for part in inside if part not in shared}


def delete(network: Network, doomed: Collection[StructureId]) -> None:
    """Delete structures and the references to them. An open one is emptied instead."""
    graph = network.graph
    for parent in {parent: None for part in doomed for parent in graph.predecessors(part) if parent not in doomed}:
        for start, stop in reversed(_runs(p for p, child in references(network[parent]) if child in doomed)):
            network.splice(parent, start, stop, ())
    # Parents go first, so that undoing brings each structure back after those it executes.
    free = [part for part in doomed if not graph.pred[part]]
    for part in free:
        children = list(graph.successors(part))
        if network[part]._is_open():
            network.unpost(part)
            network.assign(part, ())
        else:
            network.remove(part)
        free += [child for child in children if child in doomed and not graph.pred[child]]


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
    elif old not in network.nodes:
        network.assign(new, ())
    else:
        elements = network[old][:]
        network.assign(old, ())
        network.assign(new, ())
        network.edit(new, 0, 0, elements)
        for pointer in network[new]._pointers:
            pointer.position = len(elements)
        _remove_if_unused(network, old)


def change_references(network: Network, old: StructureId, new: StructureId) -> None:
    if old == new or old not in network.nodes:
        return
    execute = (ExecuteStructure(new),)
    for parent, edge in list(network.graph.pred[old].items()):
        found = (position for position, child in references(network[parent]) if child == old)
        for position in list(islice(found, edge["count"])):
            network.edit(parent, position - 1, position, execute)
    for posted in network.posted(old):
        if new not in posted:
            network.create(new)
            network.post(ref(posted), new, posted[old])
    network.unpost(old)


def change_identifier_and_references(network: Network, old: StructureId, new: StructureId) -> None:
    change_identifier(network, old, new)
    change_references(network, old, new)
    if old != new and old in network.nodes:
        _remove_if_unused(network, old)


def _remove_if_unused(network: Network, structure: StructureId) -> None:
    if not (network.graph.pred[structure] or network.posted(structure) or network[structure]._is_open()):
        network.remove(structure)


def merge(
    network: Network, incoming: Mapping[StructureId, list[Element]], rename: Renaming | None, conflict: str
) -> dict[StructureId, StructureId]:
    names = _new_names(incoming, rename)
    clashes = [old for old, new in names.items() if new in network.nodes]
    if clashes and conflict == "abandon":
        shown = ", ".join(repr(names[old]) for old in clashes[:_CONFLICTS_NAMED])
        more = f" and {len(clashes) - _CONFLICTS_NAMED:,} more" * (len(clashes) > _CONFLICTS_NAMED)
        raise ConflictError(
            f"the store already has {shown}{more}; merge with conflict='rename', 'maintain' or 'update'", 405
        )
    if conflict == "rename":
        taken = {*network.nodes, *names.values(), *(c for part in incoming.values() for _, c in references(part))}
        numbers = count(1)
        for old in clashes:
            name = names[old]
            candidates = (f"{name}.{copy}" for copy in count(2)) if isinstance(name, str) else numbers
            names[old] = next(candidate for candidate in candidates if candidate not in taken)
            taken.add(names[old])
    kept = set(clashes) if conflict == "maintain" else set()
    for new in names.values():
        network.create(new)
    for old, elements in incoming.items():
        if old not in kept:
            for position, child in references(elements):
                if names.get(child, child) != child:
                    elements[position - 1] = ExecuteStructure(names[child])
            network.assign(names[old], elements)
    refuse_cycles(network.graph.successors, names.values())
    return names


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
