"""Finding the labels and executes of a long structure, however it has been edited."""

from array import array
from bisect import bisect_left, bisect_right, insort
from collections.abc import Hashable, Iterable, Iterator, Sequence

from phigs.elements.base import Element
from phigs.elements.structure import Execute, Label

_SPACING = 2**24


def keys_of(element: Element) -> Iterable[Hashable]:
    """What an element can be found by: `(label,)` for a label, and each structure that an execute executes."""
    if isinstance(element, Execute):
        return element._callees()
    return [(element.label,)] if isinstance(element, Label) else ()


class Landmarks:
    """An index of a structure's first so many elements. The structure makes it when it is first searched.

    Positions would all shift at each insertion, so the index holds *ranks*: numbers that rise along the structure,
    with gaps between them for elements yet to come. A binary search turns a rank into a position.
    """

    __slots__ = ("_found", "_ranks")

    def __init__(self) -> None:
        self._ranks = array("q")  # of each element
        self._found: dict[Hashable, list[int]] = {}  # the ranks of the elements that have each key, rising

    def __len__(self) -> int:
        return len(self._ranks)

    def positions(self, key: Hashable, after: int) -> Iterator[int]:
        """The positions, beyond `after`, of the elements that have a key."""
        ranks, found = self._ranks, self._found.get(key, ())
        for at in range(bisect_right(found, ranks[after - 1]) if after else 0, len(found)):
            yield bisect_right(ranks, found[at])

    def extend(self, elements: Sequence[Element]) -> None:
        """Take in the structure's elements that are not indexed yet."""
        ranks = self._ranks
        self._insert(len(ranks), elements[len(ranks) :], ranks[-1] if ranks else 0, _SPACING)

    def splice(self, elements: Sequence[Element], start: int, stop: int, new: Sequence[Element]) -> None:
        """Prepare for `elements[start:stop] = new`.

        If there is no room for new ranks, the neighbors are spread out as well. A stretch of n must leave gaps of
        n, so a long one is seldom renumbered: about log n ranks change for each insertion, in the worst order.
        """
        ranks = self._ranks
        low, high = start, stop
        while high < len(ranks):
            floor = ranks[low - 1] if low else 0
            count = (high - low) - (stop - start) + len(new)
            gap = (ranks[high] - floor) // (count + 1)
            if gap > count:
                self._remove(elements, low, high)
                self._insert(low, [*elements[low:start], *new, *elements[stop:high]], floor, gap)
                return
            low, high = max(low - count, 0), high + count
        self._remove(elements, low, len(ranks))  # the end is left for the next search to index

    def _remove(self, elements: Sequence[Element], start: int, stop: int) -> None:
        if start < stop:
            first, last = self._ranks[start], self._ranks[stop - 1]
            for key in {key for element in elements[start:stop] for key in keys_of(element)}:
                found = self._found[key]
                del found[bisect_left(found, first) : bisect_right(found, last)]
                if not found:
                    del self._found[key]
            del self._ranks[start:stop]

    def _insert(self, start: int, elements: Sequence[Element], floor: int, gap: int) -> None:
        ranks = range(floor + gap, floor + gap * (len(elements) + 1), gap)
        self._ranks[start:start] = array("q", ranks)
        for rank, element in zip(ranks, elements, strict=True):
            for key in keys_of(element):
                insort(self._found.setdefault(key, []), rank)
