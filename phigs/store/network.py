"""The graph of structures, and the few edits from which all others are made."""

import reprlib
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from itertools import count
from operator import attrgetter
from typing import Any, TypeVar
from weakref import ref

from phigs.elements.base import Element
from phigs.elements.structure import Execute, ExecuteInstances
from phigs.errors import InvalidValueError
from phigs.store import cycles
from phigs.store.changes import ChangeLog
from phigs.store.journal import Journal
from phigs.store.structure import PLAIN, Pointer, Structure, callees
from raster.collector import collector_paused
from traversal.values.fields import StructureId, checked, identifier, items

T = TypeVar("T")
_SEQUENCES = (list, tuple, Structure)
_at = attrgetter("position")


class Posted(dict[StructureId, tuple[float, int]]):
    """The priority, and the place in posting order, of each structure posted to one workstation."""

    in_order: tuple[tuple[StructureId, float], ...] | None = None  # kept from one change to the next


class Network:
    """The structures, which hold the graph's edges between them, and all that must follow their edits.

    Each edit gives the journal its inverse and tells the watchers, and only then makes its change. All but `put` and
    `overwrite` must be called through `Journal.atomically`.
    """

    def __init__(self, undo_limit: int) -> None:
        self.structures: dict[StructureId, Structure] = {}
        self.journal = Journal(undo_limit)
        self.serials = count()
        self.shuffled = False  # whether `structures` may be out of creation order, as after an undone deletion
        self.last_copies: dict[str | None, int] = {}  # where a merge's search for a free name may start
        self._logs: list[ref[ChangeLog]] = []
        self._workstations: list[ref[Posted]] = []
        self._torn = False  # whether a splice was interrupted, and left its structure's edges half changed

    def __getitem__(self, structure: StructureId) -> Structure:
        return self.structures[structure]

    def children(self, structure: StructureId) -> Mapping[StructureId, int]:
        return self.structures[structure]._children

    def parents(self, structure: StructureId) -> Collection[StructureId]:
        return self.structures[structure]._parents

    def watch(self, on_rest: Callable[[], object] | None) -> ChangeLog:
        log = _enroll(self._logs, ChangeLog(on_rest))
        return log if on_rest is None else _enroll(self.journal.listeners, log)

    def add_workstation(self) -> Posted:
        return _enroll(self._workstations, Posted())

    def posted(self, structure: StructureId) -> list[Posted]:
        """The workstations to which a structure is posted."""
        return [posted for weak in self._workstations if (posted := weak()) and structure in posted]

    def load(self, incoming: Mapping[Any, Iterable[Element]]) -> None:
        """Fill a new network, which has nobody to tell and nothing to undo."""
        structures, parents = self.structures, []
        with collector_paused():
            for structure, elements in as_lists(incoming).items():
                held = structures[structure] = Structure(elements, next(self.serials))
                if children := callees(structure, elements):
                    held._children = children
                    parents.append(structure)
            for parent in parents:
                for child in structures[parent]._children:
                    if child not in structures:
                        structures[child] = Structure([], next(self.serials))
                    structures[child]._add_parent(parent)
        cycles.refuse_cycles(self.children, parents)

    # Structures

    def create(self, structure: StructureId) -> Structure:
        """A structure, which is made if it does not exist."""
        held = self.structures.get(structure)
        if held is None:
            self._attach(structure, held := Structure([], next(self.serials)))
        return held

    def _attach(self, structure: StructureId, held: Structure) -> None:
        self.journal.record((True, Network.remove, structure))
        if self._logs:
            self._note(structure, 0, 0)
        self.structures[structure] = held

    def remove(self, structure: StructureId) -> None:
        """Take out a structure that nothing executes, unposting it and closing its editors."""
        held = self.structures.get(structure)
        if held is None:
            return
        self.unpost(structure)
        self.journal.record((True, Network._restore, structure, held, held._open_pointers()))
        self._note(structure, 0, 0)
        self.last_copies.clear()
        for pointer in held._pointers:
            pointer.open = False
        for child in held._children:
            self.structures[child]._drop_parent(structure)
        del self.structures[structure]

    def _restore(self, structure: StructureId, held: Structure, pointers: tuple[Pointer, ...]) -> None:
        self.shuffled = True
        self._attach(structure, held)
        for child in held._children:
            self.structures[child]._add_parent(structure)
        if self.journal.reverting:  # then it was never removed, and its editors were never closed
            for pointer in pointers:
                pointer.open = True

    # Elements

    def put(
        self, structure: StructureId, start: int, stop: int, new: Sequence[Element], pointer: Pointer | None = None
    ) -> None:
        """`edit`, as one whole change."""
        if stop - start == 1 == len(new) and _same_edges(self.structures[structure]._elements[start], new[0]):
            self.overwrite(structure, self.structures[structure], start, new[0])
        else:
            self.journal.atomically(self, Network.edit, structure, start, stop, new, pointer)

    def overwrite(self, structure: StructureId, held: Structure, index: int, element: Element) -> None:
        """Replace one element by another that executes the same, if anything: the step of an animation.

        It is a single assignment, so there is nothing to take back unless a block is under way. Even then only the
        first value of a place is worth keeping, so animating inside a block takes no memory.
        """
        journal, elements = self.journal, held._elements
        old, tail = elements[index], len(elements) - index - 1
        if journal.blocks and (structure, index) not in journal.overwritten:
            journal.record((False, Network._unsplice, structure, index, tail, (old,), ()))
            journal.overwritten.add((structure, index))
        self._note(structure, index, tail)
        if held._landmarks is None or isinstance(old, Execute) or (type(old) in PLAIN and type(element) in PLAIN):
            elements[index] = element
        else:
            held._splice(index, index + 1, (element,))
        if journal.listeners:
            journal.settle()

    def edit(
        self, structure: StructureId, start: int, stop: int, new: Sequence[Element], pointer: Pointer | None = None
    ) -> None:
        """`splice`, but refuse what would close a cycle, and move a pointer to the last new element."""
        held, gained = self.structures[structure], callees(structure, new, start)
        if gained and (held._parents or structure in gained):
            tops = [child for child in gained if child in self.structures and child not in held._children]
            if tops and (chain := cycles.route(self.children, self.parents, tops, structure)):
                raise cycles.cycle_error([structure, *chain])
        self._splice(structure, held, start, stop, new, gained)
        if pointer is not None:
            pointer.position = start + len(new)

    def splice(self, structure: StructureId, start: int, stop: int, new: Sequence[Element]) -> None:
        """Assign to a slice of a structure's elements, creating the structures that they execute."""
        self._splice(structure, self.structures[structure], start, stop, new, callees(structure, new, start))

    def assign(self, structure: StructureId, new: Sequence[Element]) -> None:
        """Replace all of a structure's elements, with no check for cycles. Its editors come to point at the last."""
        held = self.create(structure)
        self.splice(structure, 0, len(held), new)
        for pointer in held._pointers:
            pointer.position = len(new)

    def _splice(
        self,
        structure: StructureId,
        held: Structure,
        start: int,
        stop: int,
        new: Sequence[Element],
        gained: Mapping[StructureId, int],
    ) -> None:
        if start == stop and not new:
            return
        for child in gained:
            if child not in self.structures:
                self.create(child)
        old = held._elements[start:stop] if start < stop else ()
        lost = callees(structure, old) if old else None
        tail, growth, pointers = len(held._elements) - stop, len(new) - len(old), held._pointers
        reshapes = bool(growth or gained or lost)
        self.journal.record((reshapes, Network._unsplice, structure, start, tail, old, pointers, *map(_at, pointers)))
        if self._logs:
            self._note(structure, start, tail)
        self._torn = True
        if held._landmarks is None:
            held._elements[start:stop] = new
        else:
            held._splice(start, stop, new)
        if gained:
            self._link(structure, held, gained, +1)
        if lost:
            self._link(structure, held, lost, -1)
        for pointer in pointers:  # each stays with its element, or else steps back
            if pointer.position > stop:
                pointer.position += growth
            elif pointer.position > stop + growth:
                pointer.position = stop + growth
        self._torn = False

    def _unsplice(
        self,
        structure: StructureId,
        head: int,
        tail: int,
        old: Sequence[Element],
        pointers: Sequence[Pointer],
        *positions: int,
    ) -> None:
        """Make `old` all that lies between a structure's first `head` elements and its last `tail`."""
        if self._torn:
            self._mend(structure)
        self.splice(structure, head, len(self.structures[structure]) - tail, old)
        for pointer, position in zip(pointers, positions, strict=True):
            pointer.position = position

    def _link(self, parent: StructureId, held: Structure, changes: Mapping[StructureId, int], sign: int) -> None:
        """A structure lists a child for as long as the child may list it as a parent, so `_mend` can find both."""
        children = held._own_children()
        for child in changes:
            if times := children.get(child, 0) + sign * changes[child]:
                children[child] = times
                self.structures[child]._add_parent(parent)
            else:
                self.structures[child]._drop_parent(parent)
                del children[child]

    def _mend(self, structure: StructureId) -> None:
        """Work out a structure's edges afresh from its elements."""
        held = self.structures[structure]
        right, listed = callees(structure, held._elements), held._children
        self._link(structure, held, {child: right.get(child, 0) - listed.get(child, 0) for child in listed | right}, +1)
        for pointer in held._pointers:
            pointer.position = min(pointer.position, len(held))
        self._torn = False

    # Postings and watchers

    def post(self, workstation: ref[Posted], structure: StructureId, entry: tuple[float, int] | None) -> None:
        """Set a posting, or with None remove it."""
        posted = workstation()
        if posted is not None and (old := posted.get(structure)) != entry:
            self.journal.record((False, Network.post, workstation, structure, old))
            posted.in_order = None
            if entry is None:
                del posted[structure]
            else:
                posted[structure] = entry

    def unpost(self, structure: StructureId) -> None:
        """Unpost a structure from every workstation."""
        for posted in self.posted(structure):
            self.post(ref(posted), structure, None)

    def _note(self, structure: StructureId, head: int, tail: int) -> None:
        for weak in self._logs:
            if (log := weak()) is not None:
                log.note(structure, head, tail)


def _same_edges(old: Element, new: object) -> bool:
    """Whether both are elements that execute nothing, or `new` only moves or recolors the instances of `old`."""
    if type(old) is ExecuteInstances and type(new) is ExecuteInstances:
        return len(old.matrices) == len(new.matrices) and old.structure == new.structure
    return isinstance(new, Element) and not isinstance(new, Execute) and not isinstance(old, Execute)


def _enroll(watchers: list[ref[T]], watcher: T) -> T:
    """A list of weak references is several times quicker to go through than a `WeakSet`."""
    watchers[:] = [*(weak for weak in watchers if weak() is not None), ref(watcher)]
    return watcher


def structure_id(value: object) -> StructureId:
    if (type(value) is int and value.bit_length() < 64) or (type(value) is str and value.isascii()):
        return value
    return checked("a structure identifier", identifier, value)


def as_lists(structures: Mapping[Any, Iterable[Element]]) -> dict[StructureId, list[Element]]:
    """Each structure's elements as a new list, under its checked identifier. `callees` checks the elements."""
    if not isinstance(structures, Mapping):
        raise InvalidValueError(
            f"structures must be a store or a mapping of identifiers to elements, not {reprlib.repr(structures)}"
        )
    return {
        structure_id(name): list(
            held if type(held) in _SEQUENCES else checked(f"the elements of structure {name!r}", items, held)
        )
        for name, held in structures.items()
    }
