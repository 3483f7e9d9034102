"""The kinds of Fortran argument, and how each lies in a program's memory.

Fortran passes only where an argument begins. So `memory` is a buffer that begins there and has no known end. For a
CHARACTER it is a pair of that and the declared length.
"""

from collections.abc import Sequence
from typing import Annotated, Any, TypeAlias

import numpy as np

from phigs.fortran.errors import error
from phigs.standard.datatypes import as_bytes, as_text
from phigs.standard.records import LINE_LENGTH, lines
from traversal.values.arrays import Array


class Argument:
    c_type: str

    def read(self, memory: Any) -> Any:
        raise NotImplementedError

    def write(self, memory: Any, value: Any) -> None:
        raise NotImplementedError


class Numbers(Argument):
    """An array whose length only the routine knows, which takes what it needs with `first`.

    In a result, the masked cells of a masked array are left as they were.
    """

    def __init__(self, c_type: str) -> None:
        self.c_type = c_type
        self._code: Any = c_type[0]

    def read(self, memory: Any) -> Any:
        return memory.cast(self._code)

    def write(self, memory: Any, value: Any) -> None:
        with np.errstate(over="ignore"):  # a result too large for a REAL is infinite, as it would be in Fortran
            values = np.asarray(value).astype(self._code).ravel(order="F")
        wanted = ~np.ravel(getattr(value, "mask", False), order="F")
        np.copyto(np.frombuffer(memory, self._code, len(values)), values, where=wanted)


class Scalar(Numbers):
    def read(self, memory: Any) -> Any:
        return super().read(memory)[0]


class Matrix(Numbers):
    """A square array, which Fortran stores by columns."""

    def __init__(self, size: int) -> None:
        super().__init__("float")
        self._shape = size, size

    def read(self, memory: Any) -> Any:
        return np.ndarray(self._shape, np.float32, memory, order="F").astype(float, "C")


class Characters(Argument):
    """A CHARACTER*(*)."""

    c_type = "char"

    def read(self, memory: Any) -> str:
        start, length = memory
        return as_text(bytes(start[:length]))

    def write(self, memory: Any, value: str) -> None:
        CharacterArray().write(memory, [as_bytes(value)])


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

    def read(self, memory: Any) -> Any:
        return _Strings(memory[0], self._length or memory[1])

    def write(self, memory: Any, value: Sequence[bytes]) -> None:
        start, length = memory[0], self._length or memory[1]
        if any(len(string) > length for string in value):
            raise error(2001)
        start[: len(value) * length] = b"".join(string.ljust(length) for string in value)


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
