"""The kinds of value that kernels work with, and how each is laid out in memory.

A `Record` is a C struct that Python fills in through ctypes and that kernels reach by address. The other
classes have no instances in Python: they annotate fields and kernels, and `lanes` and `memory` give them
their meaning in compiled code. However narrow a field is, a kernel reads it as a 64-bit `int` or `float`.
"""

import ctypes
import functools
import inspect
from typing import TYPE_CHECKING, Annotated, Any, Generic, Self, TypeAlias, TypeVar, get_args, get_origin

T = TypeVar("T")

LANES = 16
CACHE_LINE = 64


class _Arithmetic:
    """Operators work element by element, and a scalar operand is repeated."""

    if TYPE_CHECKING:

        def __add__(self, other: "Self | Lanes | float") -> Self: ...
        def __sub__(self, other: "Self | Lanes | float") -> Self: ...
        def __mul__(self, other: "Self | Lanes | float") -> Self: ...
        def __truediv__(self, other: "Self | Lanes | float") -> Self: ...
        def __radd__(self, other: float) -> Self: ...
        def __rsub__(self, other: float) -> Self: ...
        def __rmul__(self, other: float) -> Self: ...
        def __rtruediv__(self, other: float) -> Self: ...
        def __neg__(self) -> Self: ...


class Lanes(_Arithmetic):
    """Sixteen numbers or truth values, worked on at once: 16 triangles, or a block of 4 × 4 pixels."""

    if TYPE_CHECKING:

        def __getitem__(self, lane: int) -> Any: ...
        def __lt__(self, other: "Lanes | float") -> "Lanes": ...
        def __le__(self, other: "Lanes | float") -> "Lanes": ...
        def __gt__(self, other: "Lanes | float") -> "Lanes": ...
        def __ge__(self, other: "Lanes | float") -> "Lanes": ...
        def __eq__(self, other: "Lanes | float") -> "Lanes": ...  # type: ignore[override]
        def __ne__(self, other: "Lanes | float") -> "Lanes": ...  # type: ignore[override]
        def __and__(self, other: "Lanes | int") -> "Lanes": ...
        def __or__(self, other: "Lanes | int") -> "Lanes": ...
        def __xor__(self, other: "Lanes | int") -> "Lanes": ...
        def __lshift__(self, other: "Lanes | int") -> "Lanes": ...
        def __rshift__(self, other: "Lanes | int") -> "Lanes": ...
        def __invert__(self) -> "Lanes": ...


class Triple(_Arithmetic):
    """A point, direction or color in each lane. In memory it is three floats, which every lane gets."""

    x: Lanes
    y: Lanes
    z: Lanes


class Vec4(_Arithmetic):
    """One homogeneous point, plane or RGBA color, in double precision."""

    x: float
    y: float
    z: float
    w: float

    if TYPE_CHECKING:

        def __lt__(self, other: "Vec4 | float") -> Lanes: ...
        def __gt__(self, other: "Vec4 | float") -> Lanes: ...


class Pointer(Generic[T]):
    """The address of an array, false if null. Indexes are not checked."""

    if TYPE_CHECKING:

        def __getitem__(self, index: int) -> T: ...
        def __setitem__(self, index: int, value: T) -> None: ...
        def __add__(self, offset: int) -> Self: ...


class Buffer(Generic[T]):
    """An array on the C heap that kernels grow as they need, and keep from frame to frame."""

    items: Pointer[T]  # at the first cache line of `memory`
    count: int
    capacity: int
    memory: int


U8: TypeAlias = Annotated[int, ctypes.c_uint8]
I16: TypeAlias = Annotated[int, ctypes.c_int16]
I32: TypeAlias = Annotated[int, ctypes.c_int32]
F32: TypeAlias = Annotated[float, ctypes.c_float]
Float4: TypeAlias = Annotated[Vec4, ctypes.c_float * 4]
Floats: TypeAlias = Annotated[Lanes, ctypes.c_float * LANES]
Ints: TypeAlias = Annotated[Lanes, ctypes.c_int32 * LANES]
Longs: TypeAlias = Annotated[Lanes, ctypes.c_int64 * LANES]
Mask: TypeAlias = Lanes
Ref: TypeAlias = Annotated[T, ctypes.c_void_p]  # a record kept elsewhere, not embedded in this one

_PLAIN: dict[Any, Any] = {
    bool: ctypes.c_bool,
    int: ctypes.c_int64,
    float: ctypes.c_double,
    Vec4: ctypes.c_double * 4,
    Triple: ctypes.c_float * 3,
}


@functools.cache
def c_type(annotation: Any) -> Any:
    """The ctypes type that stores a field. `Annotated[Pointer[T], n]` embeds an array of n items."""
    origin, arguments = get_origin(annotation), get_args(annotation)
    if origin is Annotated:
        inner, detail = arguments
        return c_type(get_args(inner)[0]) * detail if isinstance(detail, int) else detail
    if origin is Pointer:
        return ctypes.c_void_p
    if origin is Buffer:
        fields = inspect.get_annotations(Buffer) | {"items": Pointer[arguments]}  # type: ignore[valid-type]
        return RecordType(str(annotation), (Record,), {"__annotations__": fields})
    return _PLAIN.get(annotation, annotation)


if TYPE_CHECKING:
    from _ctypes import _PyCStructType as StructureType
else:
    StructureType = type(ctypes.Structure)


class RecordType(StructureType):
    """Lays a record out from its annotations."""

    def __init__(cls, *arguments: Any) -> None:
        super().__init__(*arguments)
        if annotations := inspect.get_annotations(cls):
            cls._fields_ = [(name, c_type(annotation)) for name, annotation in annotations.items()]


class Record(ctypes.Structure, metaclass=RecordType):
    """A C struct, declared like a dataclass. Python sets a pointer field to an address."""


class AnyBuffer(Record):
    """A `Buffer` whose type of item does not matter."""

    items: int
    count: int
    capacity: int
    memory: int
