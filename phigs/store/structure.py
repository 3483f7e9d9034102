"""One node of the store's graph: a structure's elements, its edges, and the pointers into it."""

import reprlib
from collections.abc import Hashable, Iterable, Iterator, Sequence
from typing import Any, overload
from weakref import ref

from phigs.elements.base import Element
from phigs.elements.structure import Execute, ExecuteStructure, Label
from phigs.errors import InvalidValueError
from phigs.store.landmarks import Landmarks, keys_of
from traversal.values.fields import StructureId

_LONGEST_SHOWN = 10
_LONGEST_SCANNED = 16  # a structure this short is searched without an index, which would take more memory than it does
_NO_CHILDREN: dict[StructureId, int] = {}  # never changed

# Classes that have been seen to be elements, and neither executes nor labels. Looking is quicker than `isinstance`.
PLAIN: set[type] = set()


class Pointer(ref[Any]):
    """An editor's element pointer. The structure holds it too, so that it follows edits made by anyone.

    It is also a weak reference to its editor, which therefore counts as closed once it is dropped. A `__del__`
    would do the same, but would swallow any Ctrl-C that landed in it.
    """

    __slots__ = ("open", "position")

    open: bool
    position: int


class Structure(Sequence[Element]):
    """A read-only, live sequence of a structure's elements. It equals a list or tuple of the same elements.

    Indices count from 0, as for any sequence; slices are tuples, so `[:]` takes a snapshot.
    """

    __slots__ = ("_children", "_elements", "_landmarks", "_parents", "_pointers", "_serial")

    def __init__(self, elements: list[Element], serial: int = 0) -> None:
        self._elements = elements
        self._serial = serial  # its place in creation order
        # Most structures have no child and one parent. A dictionary for each would double the size of a store.
        self._children = _NO_CHILDREN  # how many times it executes each
        self._parents: tuple[StructureId, ...] | dict[StructureId, None] = ()
        self._pointers: tuple[Pointer, ...] = ()
        self._landmarks: Landmarks | None = None

    def __len__(self) -> int:
        return len(self._elements)

    def __iter__(self) -> Iterator[Element]:
        return iter(self._elements)

    @overload
    def __getitem__(self, index: int) -> Element: ...
    @overload
    def __getitem__(self, index: slice) -> tuple[Element, ...]: ...
    def __getitem__(self, index: int | slice) -> Element | tuple[Element, ...]:
        return tuple(self._elements[index]) if type(index) is slice else self._elements[index]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Structure | list | tuple):
            return NotImplemented
        return len(self) == len(other) and self._elements == list(other)

    def __reduce__(self) -> tuple[Any, ...]:
        return Structure, (self._elements.copy(),)

    def __repr__(self) -> str:
        rest = [f"... {len(self) - _LONGEST_SHOWN:,} more"] * (len(self) > _LONGEST_SHOWN)
        return f"[{', '.join([*map(repr, self[:_LONGEST_SHOWN]), *rest])}]"

    def _own_children(self) -> dict[StructureId, int]:
        if self._children is _NO_CHILDREN:
            self._children = {}
        return self._children

    def _add_parent(self, parent: StructureId) -> None:
        if not self._parents:
            self._parents = (parent,)
        elif isinstance(self._parents, dict):
            self._parents[parent] = None
        elif parent not in self._parents:
            self._parents = dict.fromkeys((*self._parents, parent))

    def _drop_parent(self, parent: StructureId) -> None:
        if isinstance(self._parents, dict):
            self._parents.pop(parent, None)
        elif parent in self._parents:
            self._parents = ()

    def _open_pointers(self) -> tuple[Pointer, ...]:
        return tuple([pointer for pointer in self._pointers if pointer.open and pointer() is not None])

    def _find_label(self, label: int | str, after: int = 0) -> int | None:
        """The position of a label's next occurrence."""
        if len(self._elements) > _LONGEST_SCANNED:
            return next(self._positions((label,), after), None)
        position = 0
        for element in self._elements:
            position += 1  # noqa: SIM113 (every step of an animation comes here, and `enumerate` is slow to start)
            if position > after and isinstance(element, Label) and element.label == label:
                return position
        return None

    def _executing(self, child: StructureId) -> list[int]:
        """The positions of the elements that execute a structure."""
        if len(self._elements) > _LONGEST_SCANNED:
            return list(self._positions(child, 0))
        return [position for position, element in enumerate(self._elements, 1) if child in keys_of(element)]

    # The index is taken away while it changes, so an interruption can lose it but cannot leave it wrong.

    def _positions(self, key: Hashable, after: int) -> Iterator[int]:
        landmarks = self._landmarks or Landmarks()
        if len(landmarks) < len(self._elements):
            self._landmarks = None
            landmarks.extend(self._elements)
            self._landmarks = landmarks
        return landmarks.positions(key, after)

    def _splice(self, start: int, stop: int, new: Sequence[Element]) -> None:
        landmarks, self._landmarks = self._landmarks, None
        if landmarks is not None and start < len(landmarks):
            landmarks.splice(self._elements, start, stop, new)
        self._elements[start:stop], self._landmarks = new, landmarks


def callees(structure: StructureId, elements: Iterable[Any], start: int = 0) -> dict[StructureId, int]:
    """How many times some elements execute each structure.

    Anything that is not an element raises an error, which names `structure` and its position after `start`.
    """
    counts: dict[StructureId, int] = {}
    for element in elements:
        start += 1
        kind = type(element)
        if kind in PLAIN or kind is Label:
            continue
        if kind is ExecuteStructure:
            counts[element.structure] = counts.get(element.structure, 0) + 1
        elif isinstance(element, Execute):
            for child, times in element._callees().items():
                counts[child] = counts.get(child, 0) + times
        elif not isinstance(element, Element):
            hint = "; unpack it with *" if isinstance(element, list | tuple | Structure | Iterator) else ""
            culprit = reprlib.repr(element)
            raise InvalidValueError(f"structure {structure!r}, position {start}: {culprit} is not an element{hint}")
        elif not isinstance(element, Label):
            PLAIN.add(kind)
    return counts


def references(elements: Iterable[Element]) -> list[tuple[int, StructureId]]:
    """The position of each execute with each structure that it executes: once, however many instances there are."""
    return [
        (position, child)
        for position, element in enumerate(elements, 1)
        if type(element) not in PLAIN and isinstance(element, Execute)
        for child in element._callees()
    ]
