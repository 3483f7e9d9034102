"""A sort that needs no memory, and is quick on the few keys that it is usually given."""

from raster.compiler.translation import subroutine
from raster.records.frame import SortKey
from raster.records.layout import Pointer


@subroutine
def sort(keys: Pointer[SortKey], count: int) -> None:
    """Shell's sort, by value and then by item."""
    gap = 1
    while 3 * gap + 1 < count:
        gap = 3 * gap + 1
    while gap:
        for end in range(gap, count):
            value, item, place = keys[end].value, keys[end].item, end
            while place >= gap:
                other = keys[place - gap]
                if other.value < value or (other.value == value and other.item < item):
                    break
                keys[place] = other
                place -= gap
            keys[place].value, keys[place].item = value, item
        gap //= 3
