"""The centralized structure store."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from types import NoneType
from typing import TYPE_CHECKING, Any, Self, TypeAlias

from phigs.elements.base import Element
from phigs.errors import InvalidValueError, PhigsError
from phigs.store import diagrams, paths, surgery
from phigs.store.changes import ChangeLog
from phigs.store.editor import Editor, clamped
from phigs.store.network import Network, check_structures, structure_id
from phigs.store.structure import Structure, references
from traversal.protocols import Path
from traversal.reachable import reachable
from traversal.values.fields import StructureId, checked, identifier, integer, integer_in, one_of, refuse

if TYPE_CHECKING:
    import networkx as nx

Kinds: TypeAlias = type[Element] | Iterable[type[Element] | None] | None

_shared = one_of("keep", "delete")
_conflict = one_of("abandon", "maintain", "update", "rename")
_direction = one_of("forward", "backward")


class Store(Mapping[StructureId, Structure]):
    """Structures by identifier (an integer or a string), in the order of their creation.

    `store[id]` is a read-only sequence of elements, and raises `StructureNotFoundError` (201) for a missing
    structure. Stores are equal if they hold the same elements under the same identifiers. `undo_limit` is
    the number of transactions that can be undone.

    >>> from phigs import elements as el
    >>> store = Store()
    >>> with store.open("car") as s:
    ...     s.add(el.ExecuteStructure("wheel"), el.ExecuteStructure("wheel"))
    >>> list(store), store.graph["car"]["wheel"]["count"]
    (['car', 'wheel'], 2)
    """

    def __init__(self, *, undo_limit: int = 100) -> None:
        self._network = Network(checked("undo_limit", integer_in(0), undo_limit))

    @classmethod
    def from_structures(cls, structures: Mapping[Any, Iterable[Element]], *, undo_limit: int = 100) -> Self:
        """A store of these structures, and of empty ones for any others that they execute.

        Takes linear time. Raises `CycleError` or `InvalidValueError` as an editor would.
        """
        store = cls(undo_limit=undo_limit)
        store._network.load(check_structures(structures))
        return store

    def __getitem__(self, structure: StructureId) -> Structure:
        return self._network[structure]

    def __contains__(self, structure: object) -> bool:
        return structure in self._network.graph

    def __len__(self) -> int:
        return len(self._network.nodes)

    def __iter__(self) -> Iterator[StructureId]:
        nodes = self._network.nodes  # nearly in order: only a deletion that was undone is out of place
        return iter(sorted(nodes, key=lambda structure: nodes[structure]["elements"]._serial))

    @property
    def graph(self) -> "nx.DiGraph[StructureId]":
        """A live, read-only networkx view. A node has `elements`; an edge has the `count` of its executes."""
        return self._network.view

    @property
    def roots(self) -> tuple[StructureId, ...]:
        """The structures that no other executes."""
        callers = self._network.graph.pred
        return tuple(structure for structure in self if not callers[structure])

    def open(self, structure: StructureId, mode: str = "insert") -> Editor:
        """An `Editor` that points at the last element. A missing structure is created. Several may be open."""
        return Editor(self._network, structure, mode)

    def replace_after(self, structure: StructureId, label: int | str, element: Element) -> None:
        """Replace the element that follows a label's first occurrence, in constant time: a step of an animation.

        Raises `PhigsError` if the structure (201), the label (205) or an element after it (202) is missing.

        >>> from phigs import elements as el
        >>> store = Store.from_structures({"lamp": [el.Label("paint"), el.SetInteriorColor(1)]})
        >>> store.replace_after("lamp", "paint", el.SetInteriorColor(2))
        >>> store["lamp"]
        [Label('paint'), SetInteriorColor(2)]
        """
        structure = structure_id(structure)
        elements = self[structure]
        position = elements._find_label(checked("label", identifier, label))
        if position is None:
            raise PhigsError(f"structure {structure!r} has no label {label!r}", 205)
        if position == len(elements):
            raise PhigsError(f"structure {structure!r} has no element after label {label!r}", 202)
        self._network.edit(structure, position, position + 1, (element,))

    def empty(self, structure: StructureId) -> None:
        """Delete a structure's elements. References and postings stay, and a missing structure is created."""
        self._network.assign(structure_id(structure), ())

    def delete(self, structure: StructureId) -> None:
        """Delete a structure, if it exists, with its postings and the elements that execute it.

        A structure that is open stays open, and empty. The same goes for `delete_network` and `delete_all`.
        """
        if (structure := structure_id(structure)) in self:
            self._atomically(surgery.delete, {structure})

    def delete_network(self, structure: StructureId, shared: str = "keep") -> None:
        """Delete a structure and its descendants.

        `shared` says whether to "keep" or "delete" those that are also executed from outside the network.
        """
        keep = checked("shared", _shared, shared) == "keep"
        if (structure := structure_id(structure)) in self:
            self._atomically(surgery.delete, surgery.members(self._network, structure, keep_shared=keep))

    def delete_all(self) -> None:
        """Delete every structure."""
        self._atomically(surgery.delete, dict.fromkeys(self))

    def change_identifier(self, old: StructureId, new: StructureId) -> None:
        """Move the elements of `old` (none, if it is missing) to `new`, in place of any that `new` had.

        References and postings do not move: `old` remains, empty, if it is executed, posted or open.
        Raises `CycleError` if `new` would execute itself, as do the two methods that follow.
        """
        self._atomically(surgery.change_identifier, structure_id(old), structure_id(new))

    def change_references(self, old: StructureId, new: StructureId) -> None:
        """Execute and post `new` wherever `old` was. Where both are posted, `new` keeps its own priority."""
        self._atomically(surgery.change_references, structure_id(old), structure_id(new))

    def change_identifier_and_references(self, old: StructureId, new: StructureId) -> None:
        """Rename a structure everywhere. `old` remains, empty, only if it is open."""
        self._atomically(surgery.change_identifier_and_references, structure_id(old), structure_id(new))

    def merge(
        self, other: Mapping[Any, Iterable[Element]], rename: surgery.Renaming | None = None, conflict: str = "abandon"
    ) -> dict[StructureId, StructureId]:
        """Copy in the structures of another store or mapping, and return the identifier that each has here.

        `rename`, a mapping or a function, changes their identifiers and their references to each other. If an
        identifier is then in use, `conflict` decides: "abandon" raises `ConflictError` (405), "maintain" keeps
        this store's structure, "update" takes the other's, and "rename" finds a free identifier.

        >>> store = Store.from_structures({"wheel": []})
        >>> store.merge({"wheel": [], "axle": []}, conflict="rename")
        {'wheel': 'wheel.2', 'axle': 'axle'}
        """
        conflict = checked("conflict", _conflict, conflict)
        with self._network.atomic():
            return surgery.merge(self._network, check_structures(other), rename, conflict)

    def _atomically(self, operation: Callable[..., None], *arguments: object) -> None:
        with self._network.atomic():
            operation(self._network, *arguments)

    def transaction(self) -> AbstractContextManager[None]:
        """A block whose edits and postings are undone if it raises, and otherwise make one step for `undo`.

        Blocks nest, and the outermost makes the step. Outside a transaction, posting and replacing an element
        in place leave the steps as they are; any other edit clears them.

        >>> store = Store()
        >>> with store.transaction():
        ...     store.empty("draft")
        >>> store.undo()
        >>> "draft" in store
        False
        """
        return self._network.atomic(step=True)

    def undo(self) -> None:
        """Take back the last transaction. Raises `PhigsError` unless `can_undo`."""
        self._network.journal.undo(self._network)

    def redo(self) -> None:
        """Repeat the last transaction that was undone. Raises `PhigsError` unless `can_redo`."""
        self._network.journal.redo(self._network)

    @property
    def can_undo(self) -> bool:
        """Whether there is a transaction to undo, and no `with` block is under way."""
        journal = self._network.journal
        journal.settle()
        return bool(journal.undos) and not journal.depth

    @property
    def can_redo(self) -> bool:
        """Whether there is a transaction to redo, and no `with` block is under way."""
        journal = self._network.journal
        journal.settle()
        return bool(journal.redos) and not journal.depth

    def clear_history(self) -> None:
        """Forget the steps for undo and redo, and so free the elements that they hold."""
        self._network.journal.forget()

    def element(self, structure: StructureId, position: int) -> Element | None:
        """The element at a position, counted from 1 as in a path; None at 0. Raises `PhigsError` (202) beyond."""
        elements = self[structure]
        if not 0 <= checked("position", integer, position) <= len(elements):
            held = diagrams.counted(len(elements), "element")
            raise PhigsError(f"structure {structure!r} has {held}, and none at position {position}", 202)
        return elements[position - 1] if position else None

    def search(
        self,
        structure: StructureId,
        include: Kinds = Element,
        exclude: Kinds = (),
        *,
        start: int | None = None,
        direction: str = "forward",
        where: Callable[[Any], object] | None = None,
    ) -> int | None:
        """The position of the first element that is of an included class and of no excluded one, or None.

        The search goes "forward" or "backward" from `start`, inclusive; by default, from that direction's
        beginning. `where` is a further test of the element. Among the classes, None stands for position 0.

        >>> from phigs import elements as el
        >>> store = Store.from_structures({1: [el.Label(7), el.SetInteriorColor(2), el.Label(8)]})
        >>> store.search(1, el.Label, start=2), store.search(1, exclude=el.Label)
        (3, 2)
        """
        elements = self[structure]
        included, excluded = checked("include", element_classes, include), checked("exclude", element_classes, exclude)
        if where is not None and not callable(where):
            raise InvalidValueError(f"where {refuse('a function', where)}")
        positions = range(len(elements) + 1)
        first = None if start is None else clamped("start", start, elements)
        for position in positions[first :: 1 if checked("direction", _direction, direction) == "forward" else -1]:
            element = elements[position - 1] if position else None
            if isinstance(element, included) and not isinstance(element, excluded) and (not where or where(element)):
                return position
        return None

    def paths_to_descendants(self, structure: StructureId, order: str = "top-first", depth: int = 0) -> Iterator[Path]:
        """Each path from a structure down to one that executes nothing, lazily.

        A path is (structure, position of the execute element) pairs, top down, ending at position 0. A `depth`
        above 0 keeps only that many pairs, at the top ("top-first") or the bottom ("bottom-first"), and gives
        each such part once. Raises `PhigsError` for a missing structure (201) or a negative depth (207).

        >>> from phigs import elements as el
        >>> store = Store.from_structures({"car": [el.ExecuteStructure("wheel")] * 2})
        >>> list(store.paths_to_descendants("car"))
        [(('car', 1), ('wheel', 0)), (('car', 2), ('wheel', 0))]
        """
        structure = structure_id(structure)
        return paths.paths_to_descendants(self._topology(structure, self.graph.successors), structure, order, depth)

    def paths_to_ancestors(self, structure: StructureId, order: str = "top-first", depth: int = 0) -> Iterator[Path]:
        """Each path from a root down to a structure. Otherwise as `paths_to_descendants`."""
        structure = structure_id(structure)
        return paths.paths_to_ancestors(self._topology(structure, self.graph.predecessors), structure, order, depth)

    def _topology(
        self, structure: StructureId, neighbors: Callable[[StructureId], Iterable[StructureId]]
    ) -> paths.Topology:
        self[structure]  # raises if it is missing
        return {part: list(references(self[part])) for part in reachable(neighbors, [structure])}

    def to_dot(self) -> str:
        """The structure graph as Graphviz source. An edge that stands for several executes shows their number."""
        return diagrams.to_dot(self)

    def copy(self) -> Self:
        """An independent store with the same elements, and no editors, postings or history."""
        return self.from_structures(self, undo_limit=self._network.journal.limit)

    __copy__ = copy

    def __getstate__(self) -> tuple[dict[StructureId, tuple[Element, ...]], int]:
        return {structure: elements[:] for structure, elements in self.items()}, self._network.journal.limit

    def __setstate__(self, state: tuple[dict[StructureId, tuple[Element, ...]], int]) -> None:
        self._network = Network(state[1])
        self._network.load(check_structures(state[0]))

    def _watch(self) -> ChangeLog:
        """A log of the changes from now on, kept up for as long as the caller holds it."""
        return self._network.watch()

    def __repr__(self) -> str:
        elements = sum(len(node["elements"]) for node in self._network.nodes.values())
        return f"<Store: {diagrams.counted(len(self), 'structure')}, {diagrams.counted(elements, 'element')}>"

    def _repr_html_(self) -> str:
        return diagrams.to_html(self)


def element_classes(value: Any) -> tuple[type, ...]:
    kinds = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    if not all(kind is None or (isinstance(kind, type) and issubclass(kind, Element)) for kind in kinds):
        raise refuse("an element class such as el.Label, or several", value)
    return tuple(kind or NoneType for kind in kinds)
