"""Reads and writes the calling program's memory. An address is an `int`, and a C type is a ctypes class."""

import ctypes
import sys
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from phigs.c.errors import error
from phigs.standard.datatypes import as_bytes, as_text
from phigs.standard.errors import OTHER_ERROR
from traversal.values.arrays import Array

FIRST_ADDRESS = 4096  # a pointer below this is NULL, or a small number in disguise

# The rest of the address space, as one buffer.
MEMORY = memoryview((ctypes.c_char * (sys.maxsize - FIRST_ADDRESS)).from_address(FIRST_ADDRESS)).cast("B")


def offset(address: int) -> int:
    """Where an address is in `MEMORY`."""
    if address < FIRST_ADDRESS:
        raise error(OTHER_ERROR, "a pointer is NULL")
    return address - FIRST_ADDRESS


def _checked(address: int) -> int:
    return FIRST_ADDRESS + offset(address)


def counted(count: int) -> int:
    if count < 0:
        raise error(2201, count)
    return count


def bytes_at(address: int, size: int) -> bytes:
    return MEMORY[offset(address) :][:size].tobytes() if counted(size) else b""


def text_at(address: int) -> str:
    return as_text(ctypes.c_char_p(_checked(address)).value or b"")


def array_at(address: int, code: str, *shape: int) -> Array:
    """An array of `Pint` ("i") or `Pfloat` ("f") that is still the program's memory, so copy what is to be kept."""
    return np.ndarray(shape, code, MEMORY, offset(address)) if counted(min(shape)) else np.empty(shape, code)


def copy_at(address: int, code: str, *shape: int) -> Array:
    return array_at(address, code, *shape).copy()


def is_pointer(c_type: Any) -> bool:
    return issubclass(c_type, ctypes._Pointer)


def address_of(pointer: Any) -> int:
    """The address in a ctypes pointer."""
    return ctypes.cast(pointer, ctypes.c_void_p).value or 0


class Room:
    """Where the things go that a result points to: here, into arrays that the program has provided.

    With `windows`, each list in turn is cut to the (length, start) that the program asked for, and `totals` gets its
    whole length.
    """

    def __init__(self, windows: Iterable[tuple[int, int]] = ()) -> None:
        self._windows = iter(windows)
        self.totals: list[int] = []

    def part(self, items: Sequence[Any]) -> Sequence[Any]:
        if (window := next(self._windows, None)) is None:
            return items
        length, start = window
        self.totals.append(len(items))
        if counted(length) and items and not 0 <= start < len(items):
            raise error(2200, start)
        return items[start : start + length]

    def space(self, pointer: int, size: int) -> int:
        """The address of `size` bytes for the pointer at an address to point to."""
        return ctypes.c_size_t.from_address(pointer).value


class Store(Room):
    """A `Pstore`: memory of our own, which lasts until the program next uses the store, or deletes it."""

    def __init__(self) -> None:
        super().__init__()
        self.blocks: list[Any] = []

    def space(self, pointer: int, size: int) -> int:
        self.blocks.append(ctypes.create_string_buffer(size))
        address = ctypes.c_size_t.from_address(pointer).value = ctypes.addressof(self.blocks[-1])
        return address


STORES: dict[int, Store] = {}  # by the handle that the program holds


class NoStore(Room):
    """Stands for a handle that is not a store's. That is no error until a result needs one."""

    def space(self, pointer: int, size: int) -> int:
        raise error(2204)


def fill(c_type: Any, address: int, value: Any, room: Room) -> None:
    """Write a plain value as a C type. None leaves the memory as it is.

    A structure or union is a dict or a tuple of its members, and an array or what a pointer points to is a list. Any
    of them may instead be its bytes, as `bytes`, `str` or an array; or a function of an address and a room, which
    writes it. A number for a pointer is an address.
    """
    if value is None:
        return
    if isinstance(value, str | np.ndarray):
        value = as_bytes(value) + b"\0" if isinstance(value, str) else value.tobytes()
    if is_pointer(c_type) and not callable(value):
        if isinstance(value, int):
            c_type = ctypes.c_size_t
        else:
            c_type = c_type._type_ * len(value) if isinstance(value, list) else ctypes.c_char * len(value)
            address = room.space(address, ctypes.sizeof(c_type))
    if callable(value):
        value(address, room)
    elif isinstance(value, bytes):
        ctypes.memmove(_checked(address) if value else 0, value, len(value))
    elif issubclass(c_type, ctypes.Array):
        for place, item in enumerate(value):
            fill(c_type._type_, address + place * ctypes.sizeof(c_type._type_), item, room)
    elif hasattr(c_type, "_fields_"):
        members = dict(c_type._fields_)
        for name, item in value.items() if isinstance(value, dict) else zip(members, value, strict=True):
            fill(members[name], address + getattr(c_type, name).offset, item, room)
    else:
        c_type.from_address(_checked(address)).value = value
