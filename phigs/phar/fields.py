"""Reading numbers from the front of some bytes. No count is believed until its bytes are seen to be there."""

import math
import struct
from typing import Any, Self

import numpy as np

from phigs.errors import ArchiveError
from traversal.values.arrays import Array


class Fields:
    """Bytes to be read in order. `order` is "<" or ">". Reading past the end raises `ArchiveError`."""

    def __init__(self, data: bytes | memoryview, order: str = "<", is_vax: bool = False) -> None:
        self.data, self.order, self.is_vax = memoryview(data), order, is_vax
        self.position = 0

    @property
    def left(self) -> int:
        return len(self.data) - self.position

    def of(self, data: bytes | memoryview) -> Self:
        """Other bytes from the same machine."""
        return type(self)(data, self.order, self.is_vax)

    def take(self, size: int) -> memoryview:
        if not 0 <= size <= self.left:
            raise ArchiveError(f"it needs {size:,} bytes where there are {self.left:,}")
        self.position += size
        return self.data[self.position - size : self.position]

    def align(self) -> None:
        """Go on to a multiple of four bytes."""
        self.take(-self.position % 4)

    def unpack(self, codes: str) -> tuple[Any, ...]:
        """Integers, by the codes of `struct`."""
        return struct.unpack(self.order + codes, self.take(struct.calcsize(self.order + codes)))

    def integer(self, code: str = "i") -> int:
        return int(self.unpack(code)[0])

    def count(self, code: str = "I") -> range:
        """A range over a number of things, each of which takes at least a byte."""
        if (number := self.integer(code)) > self.left:
            raise ArchiveError(f"it counts {number:,} items in {self.left:,} bytes")
        return range(number)

    def integers(self, count: int, code: str = "i") -> Array:
        return self._array(code, count).astype(np.int32)

    def real(self) -> float:
        return float(self.reals())

    def reals(self, *shape: int) -> Array:
        count = math.prod(shape)
        numbers = _from_vax(self._array("I", count)) if self.is_vax else self._array("f", count)
        return numbers.astype(np.float32).reshape(shape)

    def columns(self, rows: int, *widths: int) -> list[Self]:
        """Take a table whose columns are so many bytes wide, and give each column by itself."""
        table = np.frombuffer(self.take(rows * sum(widths)), np.uint8).reshape(rows, sum(widths))
        return [self.of(column.tobytes()) for column in np.hsplit(table, np.cumsum(widths)[:-1])]

    def _array(self, code: str, count: int) -> Array:
        dtype = np.dtype(self.order + code)
        return np.frombuffer(self.take(count * dtype.itemsize), dtype)


def _from_vax(words: Array) -> Array:
    """F-floating is 0.1f × 2^(e − 128), with the sign, e and the top of f in the low half. With e = 0 it is zero."""
    words = words.astype(np.int64)
    sign, exponent, fraction = words >> 15 & 1, words >> 7 & 0xFF, (words & 0x7F) << 16 | words >> 16
    magnitude = np.ldexp((fraction | 1 << 23).astype(np.float64), (exponent - 128 - 24).astype(np.int32))
    return np.where(exponent == 0, 0.0, (1 - 2 * sign) * magnitude)
