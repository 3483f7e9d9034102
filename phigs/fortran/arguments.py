"""The types that a routine's signature may use, and how each lies in a Fortran program's memory."""

import math
import struct
import typing
from collections.abc import Callable, Sequence
from typing import Annotated, Any, NamedTuple, TypeAlias

import numpy as np

from phigs.errors import InvalidValueError
from phigs.fortran.errors import error
from traversal.values.arrays import Array

RECORD_LENGTH = 80  # a data record is an array of CHARACTER*80


class Address(NamedTuple):
    """Where an argument is: `memory(n)` is its first n bytes, and `length` the declared length of a CHARACTER."""

    memory: Callable[[int], Any]
    length: int = 0


class Argument:
    """`read` and `write` move a value across the call; `decode` and `encode` translate it for the core."""

    c_type: str

    def read(self, address: Address) -> Any:
        raise NotImplementedError

    def write(self, address: Address, value: Any) -> None:
        raise NotImplementedError

    def decode(self, value: Any) -> Any:
        return value

    def encode(self, value: Any) -> Any:
        return value


class Scalar(Argument):
    def __init__(self, c_type: str) -> None:
        self.c_type = c_type
        self._format = struct.Struct(c_type[0])

    def read(self, address: Address) -> Any:
        return self._format.unpack(address.memory(4))[0]

    def write(self, address: Address, value: Any) -> None:
        address.memory(4)[:] = _single(value, self.c_type).tobytes()


def _single(values: Any, c_type: str) -> Array:
    with np.errstate(over="ignore"):  # a result too large for a REAL is infinite, as it would be in Fortran
        return np.asarray(values).astype(c_type[0])


class Enumeration(Scalar):
    """An INTEGER that stands for an option, by the standard's name for it. Any other number is error 2000."""

    def __init__(self, first: int = 0, **options: object) -> None:
        super().__init__("int")
        self.constants = {name: number for number, name in enumerate(options, first)}
        self.options = dict(enumerate(options.values(), first))
        self._numbers = {option: number for number, option in self.options.items()}

    def decode(self, value: int) -> Any:
        if value not in self.options:
            raise error(2000, f"{value} is not one of {', '.join(self.constants)}")
        return self.options[value]

    def encode(self, value: Any) -> Any:
        """An option that the standard has no number for stays as it is."""
        return self._numbers.get(value, value)


class Numbered(Enumeration):
    """An enumeration that the standard leaves open, so that an unknown number stands for itself."""

    def decode(self, value: int) -> Any:
        return self.options.get(value, value)


class _Unsized:
    """An array whose length only the routine knows. It takes what it needs with `array[:count]`."""

    def __init__(self, first: Callable[[int], Any]) -> None:
        self._first = first

    def __getitem__(self, part: slice) -> Any:
        return self._first(max(part.stop, 0))[part]


class Numbers(Argument):
    """An array in column order. In a result, the masked cells of a masked array are left as they were."""

    def __init__(self, c_type: str, *shape: int) -> None:
        self.c_type = c_type
        self._shape = shape

    def _view(self, address: Address, count: int) -> Array:
        return np.frombuffer(address.memory(4 * count), self.c_type[0])

    def read(self, address: Address) -> Any:
        if not self._shape:
            return _Unsized(lambda count: self._view(address, count).copy())
        return self._view(address, math.prod(self._shape)).reshape(self._shape, order="F")

    def decode(self, value: Any) -> Any:
        return np.array(value, np.float64, order="C") if self._shape else value

    def write(self, address: Address, value: Any) -> None:
        values = _single(value, self.c_type).ravel(order="F")
        wanted = ~np.ravel(getattr(value, "mask", False), order="F")
        np.copyto(self._view(address, len(values)), values, where=wanted)


class Characters(Argument):
    """A CHARACTER*(*). Bytes that are not UTF-8 become lone surrogates, so that they can be given back."""

    c_type = "char"

    def read(self, address: Address) -> str:
        return bytes(address.memory(address.length)).decode(errors="surrogateescape")

    def write(self, address: Address, value: str) -> None:
        CharacterArray().write(address, [as_bytes(value)])


class CharacterArray(Argument):
    """An array of strings, each `length` long, or else as long as the program declared them."""

    c_type = "char"

    def __init__(self, length: int | None = None) -> None:
        self._length = length

    def read(self, address: Address) -> Any:
        length = self._length or address.length
        return _Unsized(lambda count: split(bytes(address.memory(count * length)), length))

    def write(self, address: Address, value: Sequence[bytes]) -> None:
        length = self._length or address.length
        if any(len(string) > length for string in value):
            raise error(2001)
        address.memory(len(value) * length)[:] = b"".join(string.ljust(length) for string in value)


def as_bytes(text: str | bytes) -> bytes:
    return text if isinstance(text, bytes) else text.encode(errors="surrogateescape")


def legible(text: str) -> str:
    """What a program's string says: it is UTF-8 if it can be, and otherwise Latin-1."""
    try:
        return as_bytes(text).decode()
    except UnicodeDecodeError:
        return as_bytes(text).decode("latin-1")


def split(data: bytes, length: int = RECORD_LENGTH) -> list[bytes]:
    return [data[start : start + length].ljust(length) for start in range(0, len(data), length or 1)]


INTEGER, REAL = Scalar("int"), Scalar("float")
_PLAIN: dict[object, Argument] = {int: INTEGER, float: REAL, str: Characters()}

Integers: TypeAlias = Annotated[Sequence[int] | Array, Numbers("int")]
Reals: TypeAlias = Annotated[Sequence[float] | Array, Numbers("float")]
Strings: TypeAlias = Annotated[Sequence[bytes], CharacterArray()]
DataRecord: TypeAlias = Annotated[Sequence[bytes], CharacterArray(RECORD_LENGTH)]
Pair: TypeAlias = Annotated[Array, Numbers("float", 2)]
Triple: TypeAlias = Annotated[Array, Numbers("float", 3)]
Rectangle: TypeAlias = Annotated[Array, Numbers("float", 4)]
Box: TypeAlias = Annotated[Array, Numbers("float", 6)]
Matrix3: TypeAlias = Annotated[Array, Numbers("float", 3, 3)]
Matrix4: TypeAlias = Annotated[Array, Numbers("float", 4, 4)]


def argument_for(hint: Any) -> Argument:
    """The argument that a type hint stands for. A result that is None is not written."""
    if hasattr(hint, "__metadata__"):
        return typing.cast(Argument, hint.__metadata__[0])
    return _PLAIN[hint] if hint in _PLAIN else argument_for(typing.get_args(hint)[0])


def first(count: int, values: Sequence[Any] | Array) -> Any:
    """The part of an array argument that is in use."""
    if count < 0:
        raise error(2004, f"a count is {count}")
    return values[:count]


def integers(count: int, values: Integers) -> list[int]:
    return [int(value) for value in first(count, values)]


def points(count: int, *coordinates: Reals) -> Array:
    """(count, 2 or 3) points, from an array for each coordinate."""
    return np.array([first(count, values) for values in coordinates], np.float32).T


def sublists(count: int, ends: Integers, items: Callable[[int], Any], number: int) -> list[Any]:
    """The lists that lie end to end in `items(total)`. Ends that run backward are error `number`."""
    bounds = [0, *ends[: max(count, 0)]]
    if count < 0 or bounds != sorted(bounds):
        raise error(number)
    joined = items(bounds[-1])
    return [joined[bounds[index] : bounds[index + 1]] for index in range(count)]


def subarray(dimx: int, dimy: int, isc: int, isr: int, dx: int, dy: int, colia: Integers, empty: int) -> Array:
    """The (dy, dx) color indexes of COLIA(DIMX, DIMY) from column ISC and row ISR. None at all is error `empty`."""
    if dx < 1 or dy < 1:
        raise error(empty)
    if isc < 1 or isr < 1 or isc + dx - 1 > dimx or isr + dy - 1 > dimy:
        raise error(2004, "the cells do not lie inside the array")
    rows = np.asarray(colia[: dimx * (isr + dy - 1)], np.int32).reshape(-1, dimx)
    return rows[isr - 1 :, isc - 1 : isc - 1 + dx]


class Incomplete(InvalidValueError):
    """An inquiry failed, but some of its results say what would have worked. The others are None."""

    def __init__(self, number: int, *results: object) -> None:
        super().__init__(str(error(number)), number)
        self.results = results


def member(n: int, items: Sequence[Any], before: int = 0) -> tuple[int, Any]:
    """The length of a list and its nth member, or no member for n = 0. The length follows `before` results."""
    if items and not 0 <= n <= len(items):
        raise Incomplete(2002, *[None] * before, len(items))
    return len(items), items[n - 1] if items and n else None


def paired_member(n: int, pairs: Sequence[tuple[Any, Any]]) -> tuple[int, Any, Any]:
    """As `member`, for a list whose members are two results each."""
    count, pair = member(n, pairs)
    return (count, None, None) if pair is None else (count, pair[0], pair[1])


def fitting(room: int, values: Any, *before: object) -> tuple[int, Any]:
    """The length of a result and the result, if the program has room for it."""
    if room < 0:
        raise error(2004, f"a size is {room}")
    if len(values) > room:
        raise Incomplete(2001, *before, len(values))
    return len(values), values
