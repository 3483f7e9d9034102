"""The centralized structure store."""

from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from types import NoneType
from typing import TYPE_CHECKING, Any, Self, TypeAlias, TypeVar

from phigs.elements.base import Element
from phigs.errors import InvalidValueError, PhigsError, StructureNotFoundError
from phigs.store import diagrams, paths, surgery
from phigs.store.blocks import Transaction
from phigs.store.changes import ChangeLog
from phigs.store.editor import Editor, clamped
from phigs.store.graph_view import graph_view
from phigs.store.network import Network, as_lists, structure_id
from phigs.store.structure import PLAIN, Structure, references
from raster.lazy import lazy
from traversal.protocols import Path
from traversal.values.fields import StructureId, checked, identifier, integer, integer_in, one_of, refuse

if TYPE_CHECKING:
    import networkx as nx

T = TypeVar("T")
Kinds: TypeAlias = type[Element] | Iterable[type[Element] | None] | None

_USUAL = (int, str)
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
        self._structures = self._network.structures

    @classmethod
    def from_structures(cls, structures: Mapping[Any, Iterable[Element]], *, undo_limit: int = 100) -> Self:
        """A store of these structures, and of empty ones for any others that they execute.

        Takes linear time. Raises `CycleError` or `InvalidValueError` as an editor would.
        """
        store = cls(undo_limit=undo_limit)
        store._network.load(structures)
        return store

    def __getitem__(self, structure: StructureId) -> Structure:
        try:
            return self._structures[structure]
        except (KeyError, TypeError):
            raise _not_found(structure) from None

    def __contains__(self, structure: object) -> bool:
        try:
            return structure in self._structures
        except TypeError:
            return False

    def __len__(self) -> int:
        return len(self._structures)

    def __iter__(self) -> Iterator[StructureId]:
        structures = self._structures
        if self._network.shuffled:
            return iter(sorted(structures, key=lambda structure: structures[structure]._serial))
        return iter(list(structures))

    @property
    def graph(self) -> "nx.DiGraph[StructureId]":
        """A live, read-only networkx view. A node has `elements`; an edge has the `count` of its executions."""
        return self._graph

    @lazy
    def _graph(self) -> "nx.DiGraph[StructureId]":
        return graph_view(self._structures)

    @property
    def roots(self) -> tuple[StructureId, ...]:
        """The structures that no other executes."""
        return tuple(structure for structure in self if not self._structures[structure]._parents)

    # What traversal reads. None of it is a copy.

    def _elements(self, structure: StructureId) -> list[Element]:
        try:
            return self._structures[structure]._elements
        except (KeyError, TypeError):
            raise _not_found(structure) from None

    def _children(self, structure: StructureId) -> Mapping[StructureId, int]:
        return self._structures[structure]._children

    def _parents(self, structure: StructureId) -> Collection[StructureId]:
        return self._structures[structure]._parents

    def open(self, structure: StructureId, mode: str = "insert") -> Editor:
        """An `Editor` that points at the last element. A missing structure is created. Several may be open."""
        return self._network.journal.atomically(self._network, Editor, structure, mode, settle=False)

    def replace_after(self, structure: StructureId, label: int | str, element: Element) -> None:
        """Replace the element that follows a label's first occurrence: a step of an animation.

        Raises `PhigsError` if the structure (201), the label (205) or an element after it (202) is missing.

        >>> from phigs import elements as el
        >>> store = Store.from_structures({"lamp": [el.Label("paint"), el.SetInteriorColor(1)]})
        >>> store.replace_after("lamp", "paint", el.SetInteriorColor(2))
        >>> store["lamp"]
        [Label('paint'), SetInteriorColor(2)]
        """
        held = self._structures.get(structure) if type(structure) in _USUAL else None
        position = None if held is None or type(label) not in _USUAL else held._find_label(label)
        if held is None or position is None:  # what is found was checked when it was stored
            held = self[structure := structure_id(structure)]
            position = held._find_label(checked("label", identifier, label))
            if position is None:
                raise PhigsError(f"structure {structure!r} has no label {label!r}", 205)
        if position == len(held._elements):
            raise PhigsError(f"structure {structure!r} has no element after label {label!r}", 202)
        if type(element) in PLAIN and type(held._elements[position]) in PLAIN:
            self._network.overwrite(structure, held, position, element)
        else:
            self._network.put(structure, position, position + 1, (element,))

    def empty(self, structure: StructureId) -> None:
        """Delete a structure's elements. References and postings stay, and a missing structure is created."""
        self._atomically(Network.assign, structure_id(structure), ())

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
        return self._atomically(surgery.merge, as_lists(other), rename, conflict)

    def _atomically(self, edit: Callable[..., T], *arguments: object) -> T:
        return self._network.journal.atomically(self._network, edit, *arguments)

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
        return Transaction(self._network)

    def undo(self) -> None:
        """Take back the last transaction. Raises `PhigsError` unless `can_undo`."""
        self._network.journal.travel(self._network, "undo")

    def redo(self) -> None:
        """Repeat the last transaction that was undone. Raises `PhigsError` unless `can_redo`."""
        self._network.journal.travel(self._network, "redo")

    @property
    def can_undo(self) -> bool:
        """Whether there is a transaction to undo, and no `with` block is under way."""
        return self._network.journal.can_travel("undo")

    @property
    def can_redo(self) -> bool:
        """Whether there is a transaction to redo, and no `with` block is under way."""
        return self._network.journal.can_travel("redo")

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
        return paths.paths(self._links_down, structure_id(structure), order, depth, downward=True)

    def paths_to_ancestors(self, structure: StructureId, order: str = "top-first", depth: int = 0) -> Iterator[Path]:
        """Each path from a root down to a structure. Otherwise as `paths_to_descendants`."""
        return paths.paths(self._links_up, structure_id(structure), order, depth, downward=False)

    def _links_down(self, structure: StructureId) -> list[tuple[int, StructureId]]:
        return references(self[structure]) if self[structure]._children else []

    def _links_up(self, structure: StructureId) -> list[tuple[int, StructureId]]:
        return [(at, parent) for parent in self[structure]._parents for at in self[parent]._executing(structure)]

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
        Store.__init__(self, undo_limit=state[1])
        self._network.load(state[0])

    def _watch(self, on_rest: Callable[[], object] | None = None) -> ChangeLog:
        """A log of the changes from now on, kept up for as long as the caller holds it.

        `on_rest` is called, on the editing thread, after each whole edit outside a block and each outermost block.
        """
        return self._network.watch(on_rest)

    @property
    def _at_rest(self) -> bool:
        """False from the start of an outermost block until the `on_rest` calls that follow it have returned."""
        return self._network.journal.at_rest

    def __repr__(self) -> str:
        elements = sum(map(len, self._structures.values()))
        return f"<Store: {diagrams.counted(len(self), 'structure')}, {diagrams.counted(elements, 'element')}>"

    def _repr_html_(self) -> str:
        return diagrams.to_html(self)


def _not_found(structure: object) -> StructureNotFoundError:
    try:
        message = f"structure {structure_id(structure)!r} does not exist"
    except InvalidValueError as error:
        message = str(error)
    return StructureNotFoundError(message, 201)


def element_classes(value: Any) -> tuple[type, ...]:
    kinds = list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]
    if not all(kind is None or (isinstance(kind, type) and issubclass(kind, Element)) for kind in kinds):
        raise refuse("an element class such as el.Label, or several", value)
    return tuple(kind or NoneType for kind in kinds)
