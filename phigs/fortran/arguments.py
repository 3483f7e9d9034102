"""The kinds of Fortran argument, and how each lies in a program's memory.

Fortran passes only where an argument begins. So `memory` is a buffer that begins there and has no known end, and
`length` is the declared length of a CHARACTER.
"""

import math
import struct
from collections.abc import Sequence
from typing import Annotated, Any, TypeAlias

import numpy as np

from phigs.fortran.errors import error
from phigs.standard.datatypes import as_bytes, as_text
from phigs.standard.records import LINE_LENGTH, lines
from traversal.values.arrays import Array


class Argument:
    c_type: str

    def read(self, memory: Any, length: int) -> Any:
        raise NotImplementedError

    def write(self, memory: Any, length: int, value: Any) -> None:
        raise NotImplementedError


class Numbers(Argument):
    """An array whose length only the routine knows, which takes what it needs with `first`.

    In a result, the masked cells of a masked array are left as they were.
    """

    def __init__(self, c_type: str) -> None:
        self.c_type = c_type
        self._code: Any = c_type[0]

    def read(self, memory: Any, length: int) -> Any:
        return memoryview(memory).cast(self._code)

    def write(self, memory: Any, length: int, value: Any) -> None:
        with np.errstate(over="ignore"):  # a result too large for a REAL is infinite, as it would be in Fortran
            values = np.asarray(value).astype(self._code).ravel(order="F")
        wanted = ~np.ravel(getattr(value, "mask", False), order="F")
        np.copyto(np.frombuffer(memory, self._code, len(values)), values, where=wanted)


class Scalar(Numbers):
    def __init__(self, c_type: str) -> None:
        super().__init__(c_type)
        self._unpack = struct.Struct(self._code).unpack_from

    def read(self, memory: Any, length: int) -> Any:
        return self._unpack(memory)[0]


class Matrix(Numbers):
    """A square array, which Fortran stores by columns."""

    def __init__(self, size: int) -> None:
        super().__init__("float")
        self._shape = size, size

    def read(self, memory: Any, length: int) -> Any:
        return np.frombuffer(memory, np.float32, math.prod(self._shape)).reshape(self._shape).T.astype(float, "C")


class Characters(Argument):
    """A CHARACTER*(*)."""

    c_type = "char"

    def read(self, memory: Any, length: int) -> str:
        return as_text(bytes(memory[:length]))

    def write(self, memory: Any, length: int, value: str) -> None:
        CharacterArray().write(memory, length, [as_bytes(value)])


class _Strings:
    """An array of strings, from which a slice can be taken."""

    def __init__(self, memory: Any, length: int) -> None:
        self._memory, self._length = memory, length

    def __getitem__(self, part: slice) -> list[bytes]:
        return lines(bytes(self._memory[: part.stop * self._length]), self._length)[part]


class CharacterArray(Argument):
    """An array of strings, each `length` long, or else as long as the program declared them."""

    c_type = "char"

    def __init__(self, length: int | None = None) -> None:
        self._length = length

    def read(self, memory: Any, length: int) -> Any:
        return _Strings(memory, self._length or length)

    def write(self, memory: Any, length: int, value: Sequence[bytes]) -> None:
        length = self._length or length
        if any(len(string) > length for string in value):
            raise error(2001)
        memory[: len(value) * length] = b"".join(string.ljust(length) for string in value)


INTEGER, REAL, CHARACTERS = Scalar("int"), Scalar("float"), Characters()

Integers: TypeAlias = Annotated[Sequence[int] | Array, Numbers("int")]
Reals: TypeAlias = Annotated[Sequence[float] | Array, Numbers("float")]
Strings: TypeAlias = Annotated[Sequence[bytes], CharacterArray()]
DataRecord: TypeAlias = Annotated[Sequence[bytes], CharacterArray(LINE_LENGTH)]


def first(count: int, values: Sequence[Any] | Array) -> Any:
    """The part of an array argument that is in use. It is still the program's memory, so copy what is to be kept."""
    if count < 0:
        raise error(2004, f"a count is {count}")
    return values[:count]
