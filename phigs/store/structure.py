"""The elements of one structure, its labels and the pointers into it."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, overload

from phigs.elements.base import Element
from phigs.elements.structure import ExecuteStructure, Label
from traversal.values.fields import StructureId

_LONGEST_SHOWN = 10


class Pointer:
    """An editor's element pointer. The structure holds it too, so that it follows edits made by anyone."""

    __slots__ = ("open", "position")

    def __init__(self, position: int) -> None:
        self.position = position
        self.open = True


class Structure(Sequence[Element]):
    """A read-only, live sequence of a structure's elements. It equals a list or tuple of the same elements.

    Indices count from 0, as for any sequence; slices are tuples, so `[:]` takes a snapshot.
    """

    __slots__ = ("_elements", "_labels", "_pointers", "_scanned", "_serial")

    def __init__(self, elements: list[Element], serial: int = 0) -> None:
        self._elements = elements
        self._serial = serial  # its place in creation order
        self._pointers: tuple[Pointer, ...] = ()
        self._labels: dict[int | str, list[int]] | None = None  # positions of the labels up to `_scanned`
        self._scanned = 0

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

    def _is_open(self) -> bool:
        return any(pointer.open for pointer in self._pointers)

    def _find_label(self, label: int | str, after: int = 0) -> int | None:
        """The position of a label's next occurrence. The index grows only as far as searches have gone."""
        if self._labels is None:
            self._labels, self._scanned = {}, 0
        known = self._labels.get(label)
        if known and known[-1] > after:
            return known[bisect_right(known, after)]
        for position in range(self._scanned + 1, len(self._elements) + 1):
            element = self._elements[position - 1]
            self._scanned = position
            if isinstance(element, Label):
                self._labels.setdefault(element.label, []).append(position)
                if element.label == label and position > after:
                    return position
        return None

    def _splice(self, start: int, stop: int, new: Sequence[Element]) -> list[Element]:
        """Assign to a slice, and return what it held. A pointer stays with its element, or else steps back."""
        old = self._elements[start:stop]
        self._elements[start:stop] = new
        growth = len(new) - len(old)
        if start < self._scanned and (growth or any(isinstance(element, Label) for element in (*old, *new))):
            self._labels, self._scanned = None, 0
        if growth:
            for pointer in self._pointers:
                if pointer.position > stop:
                    pointer.position += growth
                elif pointer.position > stop + growth:
                    pointer.position = stop + growth
        return old


def callees(elements: Iterable[Element]) -> list[StructureId]:
    """The structures that these elements execute, with repeats."""
    return [element.structure for element in elements if isinstance(element, ExecuteStructure)]


def references(elements: Iterable[Element]) -> Iterator[tuple[int, StructureId]]:
    """The position of each execute element, and the structure that it executes."""
    for position, element in enumerate(elements, 1):
        if isinstance(element, ExecuteStructure):
            yield position, element.structure
