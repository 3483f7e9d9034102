"""The graph of structures, and the few edits from which all others are made."""

import reprlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import count
from typing import TYPE_CHECKING, Any, NoReturn, TypeAlias, TypeVar
from weakref import ref

from phigs.elements.base import Element
from phigs.elements.structure import ExecuteStructure
from phigs.errors import InvalidValueError, StructureNotFoundError
from phigs.store.changes import ChangeLog
from phigs.store.cycles import cycle_error, refuse_cycles, route
from phigs.store.journal import Inverse, Journal
from phigs.store.structure import Pointer, Structure, callees
from traversal.values.fields import StructureId, checked, identifier, items

if TYPE_CHECKING:
    pass

T = TypeVar("T")


class Posted(dict[StructureId, tuple[float, int]]):
    """The priority, and the place in posting order, of each structure posted to one workstation."""


Positions: TypeAlias = Sequence[tuple[Pointer, int]]


class _Attributes(dict[str, Any]):
    """The data of a node or an edge. A networkx view shares these, so they refuse changes once filled."""

    __slots__ = ()

    def update(self, *others: Any, **more: Any) -> None:
        if self:
            self._refuse()
        dict.update(self, *others, **more)

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("the store's graph is read-only; work on store.graph.copy()")

    __setitem__ = __delitem__ = __ior__ = clear = pop = popitem = setdefault = _refuse

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


class Network:
    """Each edit keeps the edges, labels, pointers and watchers in step, and gives the journal its inverse."""

    def __init__(self, undo_limit: int) -> None:
        import networkx as nx  # a third of the time that `import phigs` would take

        self.graph: nx.DiGraph[StructureId] = nx.DiGraph()
        vars(self.graph).update(node_attr_dict_factory=_Attributes, edge_attr_dict_factory=_Attributes)
        self.view: nx.DiGraph[StructureId] = self.graph.copy(as_view=True)
        self.nodes: Mapping[StructureId, dict[str, Any]] = vars(self.graph)["_node"]  # `graph.nodes`, unwrapped
        self.journal = Journal(undo_limit)
        self.serials = count()
        self._logs: list[ref[ChangeLog]] = []
        self._workstations: list[ref[Posted]] = []

    def __getitem__(self, structure: StructureId) -> Structure:
        try:
            return self.nodes[structure]["elements"]  # type: ignore[no-any-return]
        except (KeyError, TypeError):
            pass
        try:
            message = f"structure {structure_id(structure)!r} does not exist"
        except InvalidValueError as error:
            message = str(error)
        raise StructureNotFoundError(message, 201)

    def watch(self) -> ChangeLog:
        return _enroll(self._logs, ChangeLog())

    def add_workstation(self) -> Posted:
        return _enroll(self._workstations, Posted())

    def posted(self, structure: StructureId) -> list[Posted]:
        """The workstations to which a structure is posted."""
        return [posted for weak in self._workstations if (posted := weak()) and structure in posted]

    @contextmanager
    def atomic(self, *, step: bool = False) -> Iterator[None]:
        """Undo the block's edits if it raises. With `step`, keep them for undo if it does not."""
        mark = self.journal.begin()
        try:
            yield
        except BaseException:
            self.journal.roll_back(mark, self)
            raise
        self.journal.commit(mark, step=step)

    def load(self, structures: Mapping[StructureId, list[Element]]) -> None:
        """Fill a new network, which has nobody to tell and nothing to undo."""
        parents = []
        for structure, elements in structures.items():
            self.graph.add_node(structure, elements=Structure(elements, next(self.serials)))
            if any(issubclass(kind, ExecuteStructure) for kind in set(map(type, elements))):
                parents.append(structure)
        for parent in parents:
            children = callees(structures[parent])
            for child in children:
                self.create(child)
            self._link(parent, children, +1)
        refuse_cycles(self.graph.successors, parents)

    def create(self, structure: StructureId) -> None:
        """Make sure that a structure exists."""
        if structure not in self.nodes:
            self.create_provisionally(structure)
            self.journal.settle()

    def create_provisionally(self, structure: StructureId) -> Inverse:
        """Create a structure, leaving the inverse in the log for a block that is about to begin."""
        if self.journal.log:
            self.journal.settle()
        return self._attach(structure, Structure([], next(self.serials)))

    def _attach(self, structure: StructureId, elements: Structure) -> Inverse:
        self.graph.add_node(structure, elements=elements)
        if elements._elements:
            self._link(structure, callees(elements), +1)
        self._note(structure, 0, 0)
        inverse = (Network.remove, (structure,), True)
        self.journal.record_provisionally(inverse)
        return inverse

    def remove(self, structure: StructureId) -> None:
        """Take out a structure that nothing executes, unposting it and closing its editors."""
        self.unpost(structure)
        elements = self[structure]
        for pointer in elements._pointers:
            pointer.open = False
        elements._pointers = ()
        self.graph.remove_node(structure)
        self._note(structure, 0, 0)
        self.journal.record((Network._attach, (structure, elements), True))

    def edit(self, structure: StructureId, start: int, stop: int, new: Sequence[Element]) -> None:
        """`splice`, but refuse what is not an element and what would close a cycle."""
        children = []
        for element in new:
            if not isinstance(element, Element):
                check_elements(structure, new, start)
            if isinstance(element, ExecuteStructure):
                children.append(element.structure)
        for child in children:
            if child in self.nodes and not self.graph.has_edge(structure, child):
                chain = route(self.graph.successors, self.graph.predecessors, child, structure)
                if chain is not None:
                    raise cycle_error([structure, *chain])
        self._splice(structure, start, stop, new, children)

    def splice(self, structure: StructureId, start: int, stop: int, new: Sequence[Element]) -> None:
        """Assign to a slice of a structure's elements, creating the structures that they execute."""
        self._splice(structure, start, stop, new, callees(new))

    def _splice(
        self, structure: StructureId, start: int, stop: int, new: Sequence[Element], children: list[StructureId]
    ) -> None:
        if start == stop and not new:
            return
        elements = self[structure]
        positions = [(pointer, pointer.position) for pointer in elements._pointers]
        self._note(structure, start, len(elements._elements) - stop)
        for child in children:
            self.create(child)
        old = elements._splice(start, stop, new)
        orphans = callees(old) if old else None
        if children:
            self._link(structure, children, +1)
        if orphans:
            self._link(structure, orphans, -1)
        arguments = (structure, start, start + len(new), old, positions)
        if children or orphans or len(old) != len(new):
            self.journal.record((Network._unsplice, arguments, True))
        else:
            self.journal.record_overwrite((structure, start, stop), (Network._unsplice, arguments, False))

    def _unsplice(self, structure: StructureId, start: int, stop: int, old: list[Element], at: Positions) -> None:
        self.splice(structure, start, stop, old)
        for pointer, position in at:
            pointer.position = position

    def assign(self, structure: StructureId, new: Sequence[Element]) -> None:
        """Replace all of a structure's elements, unchecked. Its editors come to point at the last."""
        self.create(structure)
        elements = self[structure]
        self.splice(structure, 0, len(elements), new)
        for pointer in elements._pointers:
            pointer.position = len(new)

    def _link(self, parent: StructureId, children: list[StructureId], change: int) -> None:
        for child in children:
            edge = self.graph.get_edge_data(parent, child)
            if edge is None:
                self.graph.add_edge(parent, child, count=change)
            elif edge["count"] + change:
                dict.__setitem__(edge, "count", edge["count"] + change)
            else:
                self.graph.remove_edge(parent, child)

    def post(self, workstation: ref[Posted], structure: StructureId, entry: tuple[float, int] | None) -> None:
        """Set a posting, or with None remove it."""
        posted = workstation()
        if posted is not None and (old := posted.get(structure)) != entry:
            if entry is None:
                del posted[structure]
            else:
                posted[structure] = entry
            self.journal.record((Network.post, (workstation, structure, old), False))

    def unpost(self, structure: StructureId) -> None:
        """Unpost a structure from every workstation."""
        for posted in self.posted(structure):
            self.post(ref(posted), structure, None)

    def _note(self, structure: StructureId, head: int, tail: int) -> None:
        for weak in self._logs:
            if (log := weak()) is not None:
                log.note(structure, head, tail)


def _enroll(watchers: list[ref[T]], watcher: T) -> T:
    """A list of weak references is several times quicker to go through than a `WeakSet`."""
    watchers[:] = [*(weak for weak in watchers if weak() is not None), ref(watcher)]
    return watcher


def structure_id(value: object) -> StructureId:
    if (type(value) is str and value.isascii()) or (type(value) is int and value.bit_length() < 64):
        return value
    return checked("a structure identifier", identifier, value)


def check_elements(structure: StructureId, elements: Iterable[Element], start: int = 0) -> list[Element]:
    """The elements as a new list. Anything else raises an error that names its position after `start`."""
    if type(elements) not in (list, tuple, Structure):
        elements = checked(f"the elements of structure {structure!r}", items, elements)
    result = list(elements)
    if not all(issubclass(kind, Element) for kind in set(map(type, result))):
        position, culprit = next(pair for pair in enumerate(result, start + 1) if not isinstance(pair[1], Element))
        hint = "; unpack it with *" if isinstance(culprit, list | tuple | Structure | Iterator) else ""
        raise InvalidValueError(
            f"structure {structure!r}, position {position}: {reprlib.repr(culprit)} is not an element{hint}"
        )
    return result


def check_structures(structures: Mapping[Any, Iterable[Element]]) -> dict[StructureId, list[Element]]:
    if not isinstance(structures, Mapping):
        raise InvalidValueError(
            f"structures must be a store or a mapping of identifiers to elements, not {reprlib.repr(structures)}"
        )
    return {structure_id(name): check_elements(name, elements) for name, elements in structures.items()}
