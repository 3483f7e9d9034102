"""Editing one structure at its element pointer."""

from collections.abc import Sequence
from typing import Self

from phigs.elements.base import Element
from phigs.errors import InvalidValueError, PhigsError
from phigs.store.blocks import Block
from phigs.store.network import Network, structure_id
from phigs.store.structure import Pointer, Structure
from traversal.values.fields import StructureId, checked, identifier, is_integer, one_of, refuse

_mode = one_of("insert", "replace")


def clamped(name: str, position: int, elements: Structure) -> int:
    """A position, brought within 0 and the last element."""
    if not is_integer(position):
        raise InvalidValueError(f"{name} {refuse('an integer', position)}")
    return max(0, min(int(position), len(elements)))


class Editor(Block):
    """An open structure, from `Store.open`. Positions count from 1; position 0 is before the first element.

    Edits take effect at once. As a context manager it closes itself, and an exception undoes every edit that
    was made to the store during the block. Using a closed editor raises `PhigsError` (5).

    >>> from phigs import Store, elements as el
    >>> store = Store()
    >>> with store.open("part") as s:
    ...     s.add(el.Label("paint"), el.SetInteriorColor(1), el.Label("end"))
    ...     s.pointer = 0
    ...     s.delete_between_labels("paint", "end")
    >>> store["part"]
    [Label('paint'), Label('end')]
    """

    __slots__ = ("__weakref__", "_creation", "_elements", "_mode", "_pointer", "_structure")

    def __init__(self, network: Network, structure: StructureId, mode: str) -> None:
        self._network = network
        self._structure = structure = structure_id(structure)
        self._mode = mode if mode == "insert" else checked("mode", _mode, mode)
        missing = structure not in network.structures
        self._elements = held = network.create(structure)
        self._creation = network.journal.log[-1] if missing else None  # for a `with` block that follows at once
        self._pointer = pointer = Pointer(self)
        pointer.open, pointer.position = True, len(held._elements)
        held._pointers = (*held._open_pointers(), pointer) if held._pointers else (pointer,)

    @property
    def structure(self) -> StructureId:
        """The identifier of the open structure."""
        return self._structure

    @property
    def closed(self) -> bool:
        return not self._pointer.open

    @property
    def mode(self) -> str:
        """What `add` does: "insert" or "replace"."""
        return self._mode

    @mode.setter
    def mode(self, mode: str) -> None:
        self._mode = checked("mode", _mode, mode)

    @property
    def pointer(self) -> int:
        """The position of the current element. Assign to it, or use `+=`; it stops at 0 and at the last element."""
        if not self._pointer.open:
            raise self._closed()
        return self._pointer.position

    @pointer.setter
    def pointer(self, position: int) -> None:
        if not self._pointer.open:
            raise self._closed()
        self._pointer.position = clamped("pointer", position, self._elements)

    @property
    def element(self) -> Element | None:
        """The current element, or None at position 0."""
        return self._elements[self.pointer - 1] if self.pointer else None

    def move_to_label(self, label: int | str) -> None:
        """Point at the next occurrence of a label after the pointer. Raises `PhigsError` (205) if there is none."""
        self.pointer = self._label(label, self.pointer, 205)

    def add(self, *elements: Element) -> None:
        """`insert` or `replace`, as the mode says."""
        self._put(elements, self._mode == "replace")

    def insert(self, *elements: Element) -> None:
        """Put elements after the current one, and point at the last of them.

        Executing a missing structure creates it empty. Raises `CycleError` if a structure would come to
        execute itself, and `InvalidValueError` for what is not an element.
        """
        self._put(elements, False)

    def replace(self, *elements: Element) -> None:
        """As `insert`, but the elements together take the place of the current one, if there is one."""
        self._put(elements, True)

    def copy_from(self, structure: StructureId) -> None:
        """Insert all the elements of a structure, which may be this one. A missing structure has none."""
        structure = structure_id(structure)
        self._put(self._network[structure][:] if structure in self._network.structures else (), False)

    def delete(self) -> None:
        """Delete the current element, and point at the one before. At position 0, do nothing."""
        self._cut(max(self.pointer - 1, 0), self.pointer)

    def delete_range(self, first: int, last: int) -> None:
        """Delete from one position to another, inclusive, and point at the element before them.

        The positions may come in either order, and each stops at 0 and at the last element.
        """
        low, high = sorted((clamped("first", first, self._elements), clamped("last", last, self._elements)))
        self._cut(max(low - 1, 0), high)

    def delete_between_labels(self, first: int | str, last: int | str) -> None:
        """Delete what lies between the next `first` after the pointer and the next `last` after that.

        The labels stay, and the pointer moves to `first`. Raises `PhigsError` (206) if either is not found.
        """
        start = self._label(first, self.pointer, 206)
        self._network.put(self._structure, start, self._label(last, start, 206) - 1, (), self._pointer)

    def empty(self) -> None:
        """Delete every element."""
        self._cut(0, len(self._elements))

    def close(self) -> None:
        """Finish editing. Closing twice is harmless, and an editor that is dropped closes itself."""
        self._pointer.open = False
        if len(self._elements._pointers) == 1 and self._elements._pointers[0] is self._pointer:
            self._elements._pointers = ()

    def _put(self, elements: Sequence[Element], replacing: bool) -> None:
        pointer = self._pointer
        if not pointer.open:
            raise self._closed()
        if elements:
            stop = pointer.position
            self._network.put(self._structure, stop - 1 if replacing and stop else stop, stop, elements, pointer)

    def _cut(self, start: int, stop: int) -> None:
        if not self._pointer.open:
            raise self._closed()
        if start < stop:
            self._network.put(self._structure, start, stop, (), self._pointer)

    def _label(self, label: int | str, after: int, error: int) -> int:
        position = self._elements._find_label(checked("label", identifier, label), after)
        if position is None:
            raise PhigsError(f"structure {self._structure!r} has no label {label!r} after position {after}", error)
        return position

    def _closed(self) -> PhigsError:
        return PhigsError(f"the editor of structure {self._structure!r} is closed", 5)

    def __enter__(self) -> Self:
        if not self._pointer.open:
            raise self._closed()
        try:
            self._network.journal.begin(self, self._creation)
            return self
        except BaseException:
            self._not_entered()
            raise

    def _not_entered(self) -> None:
        journal = self._network.journal
        if journal.depth_of(self) < 0:
            journal.begin(self, self._creation)
        self._exit(BaseException)

    def _exit(self, kind: type[BaseException] | None, error: object = None, traceback: object = None) -> None:
        self.close()
        Block._exit(self, kind)

    def __repr__(self) -> str:
        where = "closed" if self.closed else f"at {self.pointer} of {len(self._elements)}, {self._mode} mode"
        return f"<Editor of {self._structure!r}: {where}>"
