"""Records and pointers in compiled code: fields, indexing, and moving lanes to and from memory."""

import ctypes
import functools
import inspect
import operator
from collections.abc import Callable, Sequence
from typing import Annotated, Any, TypeVar, cast, get_args, get_origin

from llvmlite import ir
from numba.core import cgutils, imputils, types
from numba.core.typing import templates
from numba.extending import typeof_impl

from raster.compiler.lanes import bits_of, broadcast, call_intrinsic, convert, element, shuffle, triple
from raster.compiler.translation import (
    ADDRESS,
    BIT,
    BYTE,
    DOUBLE,
    FLOAT,
    INT,
    LONG,
    Address,
    NativeType,
    define_operator,
    lower,
    primitive,
    result_type,
)
from raster.records.layout import F32, I32, LANES, Lanes, Pointer, RecordType, Triple, c_type

T = TypeVar("T")

_REALS = {ctypes.c_float: FLOAT, ctypes.c_double: DOUBLE}


def _stored_type(stored: Any) -> Any:
    if issubclass(stored, ctypes.Array):
        return ir.VectorType(_stored_type(stored._type_), stored._length_)
    return ADDRESS if stored is ctypes.c_void_p else _REALS.get(stored) or ir.IntType(8 * ctypes.sizeof(stored))


def _read(builder: Any, place: Any, kind: Any) -> Any:
    return builder.load(builder.bitcast(place, kind.as_pointer()), align=1)


def _write(builder: Any, place: Any, value: Any) -> None:
    builder.store(value, builder.bitcast(place, value.type.as_pointer()), align=1)


def _offset(builder: Any, place: Any, count: int) -> Any:
    return builder.gep(place, [LONG(count)])


def _widened(builder: Any, value: Any) -> Any:
    return (
        value
        if value.type == BIT
        else convert(builder, value, LONG if isinstance(element(value), ir.IntType) else DOUBLE)
    )


def _load(builder: Any, place: Address) -> Any:
    """What a kernel sees of a field or an item. An embedded record or array is seen as its address."""
    stored = c_type(place.target)
    if isinstance(stored, RecordType):
        return Address(place.value, stored)
    seen = get_args(place.target)[0] if get_origin(place.target) is Annotated else place.target
    if get_origin(seen) is Pointer or isinstance(seen, RecordType):
        start = _read(builder, place.value, ADDRESS) if stored is ctypes.c_void_p else place.value
        return Address(start, seen if isinstance(seen, RecordType) else get_args(seen)[0])
    if seen is Triple:
        return triple(builder, *(_read(builder, _offset(builder, place.value, 4 * i), FLOAT) for i in range(3)))
    value = _read(builder, place.value, _stored_type(stored))
    if seen is bool:
        return builder.icmp_unsigned("!=", value, BYTE(0))
    return value if seen is Lanes else _widened(builder, value)


def _store(builder: Any, place: Address, value: Any) -> None:
    stored = c_type(place.target)
    if issubclass(stored, ctypes.Structure):
        cgutils.raw_memcpy(builder, place.value, value.value, LONG(1), ctypes.sizeof(stored))
    elif isinstance(value, Address):
        _write(builder, place.value, value.value)
    else:
        kind = _stored_type(stored)
        if isinstance(kind, ir.VectorType):
            value, kind = broadcast(builder, value, kind), kind.element
        _write(builder, place.value, convert(builder, value, kind))


def _field(builder: Any, record: Address, name: str) -> Address:
    annotation = inspect.get_annotations(record.target)[name]
    return Address(_offset(builder, record.value, getattr(record.target, name).offset), annotation)


def _get_item(builder: Any, owner: Any, index: Any) -> Any:
    if isinstance(owner, Address):
        return _load(builder, owner.step(builder, index))
    return _widened(builder, builder.extract_element(owner, index))


@functools.cache
def _getter(name: str) -> Callable[..., Any]:
    def emit(builder: Any, owner: Any) -> Any:
        if isinstance(owner, Address):
            return _load(builder, _field(builder, owner, name))
        if isinstance(owner.type, ir.ArrayType):
            return builder.extract_value(owner, "xyz".index(name))
        return builder.extract_element(owner, INT("xyzw".index(name)))

    return emit


@templates.infer_getattr
class _Attributes(templates.AttributeTemplate):  # type: ignore[misc]
    key = NativeType

    def generic_resolve(self, owner: NativeType, name: str) -> Any:
        return result_type(_getter(name), owner)


def _get_attribute(context: Any, builder: Any, kind: Any, owner: Any, name: str) -> Any:
    return lower(_getter(name), context, builder, [kind], [owner])


def _set_attribute(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
    def emit(builder: Any, record: Address, value: Any) -> None:
        _store(builder, _field(builder, record, name), value)

    lower(emit, context, builder, signature.args, values)


imputils.lower_getattr_generic(NativeType)(_get_attribute)
imputils.lower_setattr_generic(NativeType)(_set_attribute)
typeof_impl.register(RecordType)(lambda record, _: types.TypeRef(NativeType(ADDRESS, record)))
define_operator(operator.getitem, _get_item, (NativeType, types.Integer))
define_operator(
    operator.setitem,
    lambda builder, array, index, value: _store(builder, array.step(builder, index), value),
    (NativeType, types.Integer, types.Type),
)
define_operator(bool, lambda builder, pointer: cgutils.is_not_null(builder, pointer.value), (NativeType,))


def _at(builder: Any, record: Any, address: Any) -> Address:
    """The record of this class at an address. Whoever handed the address over keeps the record alive."""
    return Address(builder.inttoptr(address, ADDRESS), record)


at: Callable[[type[T], int], T] = primitive(None)(_at)


@primitive(int)
def address_of(builder: Any, pointer: Address) -> Any:
    return builder.ptrtoint(pointer.value, LONG)


@primitive(Pointer)
def as_doubles(builder: Any, array: Address) -> Address:
    return Address(array.value, float)


@primitive(Pointer)
def scalars(builder: Any, array: Address) -> Address:
    """An array of lanes, seen as an array of their elements."""
    kinds = {ctypes.c_float: F32, ctypes.c_int32: I32, ctypes.c_int64: int}
    return Address(array.value, kinds[c_type(array.target)._type_])


@primitive(int)
def item_size(builder: Any, array: Address) -> Any:
    return LONG(ctypes.sizeof(c_type(array.target)))


@primitive(int)
def reallocate(builder: Any, address: Any, size: Any) -> Any:
    """C's realloc, on plain addresses. 0 if there is no memory."""
    return builder.ptrtoint(call_intrinsic(builder, "realloc", ADDRESS, builder.inttoptr(address, ADDRESS), size), LONG)


@primitive(None)
def move_bytes(builder: Any, target: Any, source: Any, size: Any) -> None:
    cgutils.raw_memmove(builder, builder.inttoptr(target, ADDRESS), builder.inttoptr(source, ADDRESS), size, 1)


@primitive(None)
def free(builder: Any, address: Any) -> None:
    call_intrinsic(builder, "free", ir.VoidType(), builder.inttoptr(address, ADDRESS))


@primitive(None)
def zero(builder: Any, record: Address) -> None:
    cgutils.memset(builder, record.value, LONG(ctypes.sizeof(record.target)), 0)


@primitive(None)
def prefetch(builder: Any, pointer: Address) -> None:
    call_intrinsic(builder, "llvm.prefetch.p0", ir.VoidType(), pointer.value, INT(0), INT(3), INT(1))


@primitive(int)
def take_ticket(builder: Any, counter: Address) -> Any:
    """Add one to a counter that threads share, and return what it was."""
    return builder.atomic_rmw("add", builder.bitcast(counter.value, LONG.as_pointer()), LONG(1), "monotonic")


def _places(builder: Any, array: Address, indexes: Any) -> list[Any]:
    each = (builder.zext(builder.extract_element(indexes, INT(lane)), LONG) for lane in range(LANES))
    return [array.step(builder, index).value for index in each]


def _join(builder: Any, vectors: Sequence[Any]) -> Any:
    if len(vectors) == 1:
        return vectors[0]
    first, second = _join(builder, vectors[: len(vectors) // 2]), _join(builder, vectors[len(vectors) // 2 :])
    return shuffle(builder, first, second, range(2 * first.type.count))


def _transpose(builder: Any, rows: Sequence[Any]) -> list[Any]:
    """Transpose each 4 × 4 square of four vectors, with the shuffles that every SIMD unit has."""

    def mix(first: Any, second: Any, order: Sequence[int]) -> Any:
        return shuffle(builder, first, second, (start + i for start in range(0, LANES, 4) for i in order))

    low, high, front, back = (0, 16, 1, 17), (2, 18, 3, 19), (0, 1, 16, 17), (2, 3, 18, 19)
    pairs = [(mix(rows[0], rows[1], half), mix(rows[2], rows[3], half)) for half in (low, high)]
    return [mix(first, second, half) for first, second in pairs for half in (front, back)]


def _gather_rows(builder: Any, array: Address, indexes: Any, kind: Any, width: int) -> list[Any]:
    """Short loads and a transpose are several times faster than a gather instruction for each column."""
    rows = [_read(builder, place, ir.VectorType(kind, width)) for place in _places(builder, array, indexes)]
    rows = [shuffle(builder, row, row, (0, 1, 2, width - 1)) for row in rows]
    return _transpose(builder, [_join(builder, rows[first::4]) for first in range(4)])


@primitive(Lanes)
def load_lanes(builder: Any, array: Address) -> Any:
    """The first 16 items of an array."""
    return _read(builder, array.value, ir.VectorType(_stored_type(c_type(array.target)), LANES))


@primitive(None)
def store_lanes(builder: Any, array: Address, values: Any) -> None:
    _write(builder, array.value, values)


@primitive(None)
def store_where(builder: Any, item: Address, mask: Any, values: Any) -> None:
    """Change the masked lanes of `item[0]`, by writing all of it.

    Left to itself LLVM makes that a masked store, which is very slow on AMD's processors. The fence prevents it.
    """
    old = _read(builder, item.value, values.type)
    name, reals = ("f64", DOUBLE) if element(values) == LONG else ("f32", FLOAT)
    mixed = builder.bitcast(builder.select(mask, values, old), ir.VectorType(reals, LANES))
    _write(builder, item.value, call_intrinsic(builder, f"llvm.arithmetic.fence.v{LANES}{name}", mixed.type, mixed))


@primitive(Lanes)
def gather(builder: Any, array: Address, indexes: Any) -> Any:
    """`array[index]` for the index in each lane."""
    kind = _stored_type(c_type(array.target))
    result = ir.VectorType(kind, LANES)(ir.Undefined)
    for lane, place in enumerate(_places(builder, array, indexes)):
        result = builder.insert_element(result, _read(builder, place, kind), INT(lane))
    return result


@primitive(None)
def scatter(builder: Any, array: Address, indexes: Any, value: Any) -> None:
    """`array[index] = value` for the index in each lane."""
    for place in _places(builder, array, indexes):
        _store(builder, Address(place, array.target), value)


@primitive(Triple)
def gather_triples(builder: Any, array: Address, indexes: Any) -> Any:
    """The three numbers that start at each lane's index."""
    return triple(builder, *_gather_rows(builder, array, indexes, _stored_type(c_type(array.target)), 3)[:3])


@primitive(cast(type[tuple[Triple, Lanes]], tuple))
def gather_vectors(builder: Any, array: Address, indexes: Any) -> Any:
    """The xyz and the w of the `Float4` at each lane's index."""
    x, y, z, w = _gather_rows(builder, array, indexes, FLOAT, 4)
    return triple(builder, x, y, z), w


def _quarter(builder: Any, vector: Any, number: int) -> Any:
    return shuffle(builder, vector, vector, range(4 * number, 4 * number + 4))


@primitive(None)
def scatter_vectors(builder: Any, array: Address, indexes: Any, xyz: Any, w: Any) -> None:
    """The inverse of `gather_vectors`."""
    rows = _transpose(builder, [*(builder.extract_value(xyz, i) for i in range(3)), w])
    for lane, place in enumerate(_places(builder, array, indexes)):
        _write(builder, place, _quarter(builder, rows[lane % 4], lane // 4))


@primitive(int)
def append_records(builder: Any, array: Address, mask: Any, words: Sequence[Any]) -> Any:
    """Write a record of 16 words for each lane of the mask, and return how many. One more is overwritten."""
    words = [builder.bitcast(word, ir.VectorType(FLOAT, LANES)) for word in words]
    squares = [_transpose(builder, words[first : first + 4]) for first in range(0, LANES, 4)]
    bits = bits_of(builder, mask)
    for lane in range(LANES):
        record = _join(builder, [_quarter(builder, square[lane % 4], lane // 4) for square in squares])
        _write(builder, array.step(builder, builder.ctpop(builder.and_(bits, LONG(2**lane - 1)))).value, record)
    return builder.ctpop(bits)


@primitive(cast(type[tuple[Lanes, ...]], tuple))
def gather_records(builder: Any, addresses: Address) -> Any:
    """The inverse of `append_records`: the words, as ints, of the records at the first 16 addresses."""
    places = [_read(builder, addresses.step(builder, LONG(lane)).value, ADDRESS) for lane in range(LANES)]
    records = [_read(builder, place, ir.VectorType(INT, LANES)) for place in places]
    squares = [_transpose(builder, records[first : first + 4]) for first in range(0, LANES, 4)]
    return tuple(
        _join(builder, [_quarter(builder, square[word % 4], word // 4) for square in squares]) for word in range(LANES)
    )


def _packing_orders(builder: Any) -> Any:
    """For each mask of eight lanes, the lanes that are set, as eight bytes."""
    orders = [[lane for lane in range(8) if mask >> lane & 1] for mask in range(256)]
    words = [sum(lane << 8 * place for place, lane in enumerate(order)) for order in orders]
    return cgutils.global_constant(builder.module, "packing_orders", ir.ArrayType(LONG, 256)(words))


@primitive(int)
def append_lanes(builder: Any, array: Address, mask: Any, values: Any) -> Any:
    """Write the masked lanes of some ints, and return how many. Any of 16 places may be overwritten.

    Each half is one permutation. LLVM's own compression takes a lane at a time on all but AVX-512.
    """
    bits, count, orders = bits_of(builder, mask), LONG(0), _packing_orders(builder)
    for first in (0, 8):
        half, half_bits = shuffle(builder, values, values, range(first, first + 8)), builder.lshr(bits, LONG(first))
        half_bits = builder.and_(half_bits, LONG(0xFF))
        order = convert(builder, _read(builder, builder.gep(orders, [LONG(0), half_bits]), ir.VectorType(BYTE, 8)), INT)
        packed = half.type(ir.Undefined)
        for lane in map(INT, range(8)):
            packed = builder.insert_element(
                packed, builder.extract_element(half, builder.extract_element(order, lane)), lane
            )
        _write(builder, array.step(builder, count).value, packed)
        count = builder.add(count, builder.ctpop(half_bits))
    return count


def _block_writer(size: int) -> Callable[..., None]:
    @primitive(None)
    def store(builder: Any, image: Address, stride: Any, values: Any) -> None:
        data = builder.bitcast(values, ir.VectorType(BYTE, 4 * LANES))
        for row in range(4):
            kept = [16 * row + 4 * column + byte for column in range(4) for byte in range(size)]
            place = image.step(builder, builder.mul(stride, LONG(row))).value
            _write(builder, place, shuffle(builder, data, data, kept))

    return store


# Each writes the low bytes of a block's 4 × 4 values into an image of bytes with `stride` bytes in a row.
store_block_1, store_block_3, store_block_4 = map(_block_writer, (1, 3, 4))
