"""Matches the standard's data types with C's.

A C type is taken apart into *slots*, which are its numbers and pointers in order. A data type takes as many slots as
it needs: a number or an enumeration one, a list a count and a pointer, and a tuple those of its members. So it does
not matter how either side groups them. Every other data type has a *form*, declared with `form`.
"""

import ctypes
import functools
import itertools
import struct
import typing
from collections import deque
from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Annotated, Any, NamedTuple, TypeVar

from phigs.c import constants
from phigs.c.errors import error
from phigs.c.memory import MEMORY, Room, counted, fill, is_pointer, offset
from phigs.c.notation import member
from phigs.c.structures import TYPES
from phigs.standard import datatypes as t
from phigs.standard.enumerations import enumeration_of
from phigs.standard.errors import OTHER_ERROR

Address = Annotated[int, "a pointer that is not followed"]
Plain = Annotated[Any, "a ctypes object on the way in, and on the way out what `fill` takes"]

# The C type of an argument of each data type, unless the function's declaration names another.
C_TYPES: dict[Any, str] = {hint: constants.members(names)[0] for hint, names in constants.ENUMERATIONS.items()}


def usual_c_type(hint: Any) -> str:
    """An open enumeration is a `Pint`."""
    hint = t.without_none(hint) or hint
    return C_TYPES.get(hint) or ("Pint_list" if typing.get_origin(hint) is list else "Pint")


class Slot(NamedTuple):
    offset: int
    c_type: Any

    @property
    def code(self) -> str:
        """For the `struct` module. What is neither a number nor a pointer is read as its bytes."""
        code = "P" if is_pointer(self.c_type) else getattr(self.c_type, "_type_", None)
        return code if isinstance(code, str) else f"{ctypes.sizeof(self.c_type)}s"


class Slots:
    """What is left of a C type, as data types take their slots from its front."""

    def __init__(self, c_type: Any) -> None:
        self.left = deque([Slot(0, c_type)])

    def take(self, count: int = 1) -> list[Slot]:
        """The next numbers or pointers."""
        return [self.take_whole(lambda c_type: not _parts(c_type)) for _ in range(count)]

    def take_whole(self, is_wanted: Callable[[Any], bool] = lambda _: True) -> Slot:
        """The outermost of the next members that is wanted, as one slot."""
        while not is_wanted((slot := self.left.popleft()).c_type):
            self.left.extendleft(Slot(slot.offset + start, part) for start, part in _parts(slot.c_type)[::-1])
        return slot


def _parts(c_type: Any) -> list[tuple[int, Any]]:
    """The offset and type of each member. A union counts as its first member."""
    if issubclass(c_type, ctypes.Array):
        return [(place * ctypes.sizeof(c_type._type_), c_type._type_) for place in range(c_type._length_)]
    members = [(getattr(c_type, name).offset, part) for name, part in getattr(c_type, "_fields_", ())]
    return members[:1] if issubclass(c_type, ctypes.Union) else members


class Layout:
    """How a data type lies in some slots.

    `from_c` makes a value from the contents of the slots. `to_c(value, room)` lists what `fill` is to put in each.
    """

    def __init__(
        self, slots: Sequence[Slot], from_c: Callable[..., Any], to_c: Callable[[Any, Room], Sequence[Any]]
    ) -> None:
        self.slots, self.from_c, self.to_c = slots, from_c, to_c
        codes = ""
        for slot in slots:
            codes += f"{slot.offset - struct.calcsize(codes)}x{slot.code}"
        self._unpack = struct.Struct(codes).unpack_from

    def read(self, address: int) -> Any:
        return self.from_c(*self._unpack(MEMORY, offset(address)))

    def of(self, given: Any) -> Any:
        """The value in a ctypes object."""
        return self.from_c(*self._unpack(given))

    def write(self, value: Any, address: int, room: Room) -> None:
        if value is not None:
            for slot, part in zip(self.slots, self.to_c(value, room), strict=True):
                fill(slot.c_type, address + slot.offset, part, room)


Form = TypeVar("Form", bound=Callable[[Slots], Layout])
_FORMS: dict[Any, Callable[[Slots], Layout]] = {}


def form(c_types: dict[Any, str]) -> Callable[[Form], Form]:
    """Declare the function that lays out these data types, and the C type that each usually has, if any."""

    def decorate(function: Form) -> Form:
        _FORMS.update(dict.fromkeys(c_types, function))
        C_TYPES.update(c_types)
        return function

    return decorate


def layout(hint: Any, slots: Slots) -> Layout:
    """The layout of a data type in the next of some slots."""
    hint = t.without_none(hint) or hint
    if hint in _FORMS:
        return _FORMS[hint](slots)
    if enumeration_of(hint):
        return _enumerated(hint, slots)
    if typing.get_origin(hint) is list:
        return _listed(typing.get_args(hint)[0], slots)
    return joined([layout(each, slots) for each in members_of(hint)], functools.partial(t.assembled, hint))


@functools.cache
def layout_in(hint: Any, c_type: Any) -> Layout:
    """The layout of a data type that is the whole of a C type, or of the type of that name."""
    return layout(hint, Slots(TYPES.get(c_type, c_type)))


def filler(hint: Any, c_type: Any, value: Any) -> Callable[[int, Room], None]:
    """A value of a data type, as `fill` takes it."""
    return functools.partial(layout_in(hint, c_type).write, value)


def items_at(hint: Any, c_type: Any, address: int, count: int) -> list[Any]:
    """The values of a data type in an array of a C type."""
    read, size = layout_in(hint, c_type).read, ctypes.sizeof(TYPES.get(c_type, c_type))
    return [read(address + place * size) for place in range(counted(count))]


class Variants(NamedTuple):
    """A union whose member depends on an option.

    For each option that has data, `cases` has the member's name, and the names and data types of the fields in it.
    """

    union: str
    cases: Mapping[Any, tuple[Any, Mapping[str, Any]]]

    def _layout(self, option: Any) -> tuple[Layout, Iterable[str]]:
        name, fields = self.cases[option]
        return layout_in(t.tuple_of(*fields.values()), member(TYPES[self.union], name)), fields

    def read(self, option: Any, address: int) -> dict[str, Any]:
        if option not in self.cases:
            return {}
        found, fields = self._layout(option)
        return dict(zip(fields, found.read(address), strict=True))

    def filler(self, option: Any, value: Any) -> Any:
        """The fields of a named tuple, as `fill` takes them."""
        if option not in self.cases:
            return {}
        found, fields = self._layout(option)
        return functools.partial(found.write, [getattr(value, name) for name in fields])


def members_of(hint: Any) -> tuple[Any, ...]:
    if (members := t.members(hint)) is None:
        raise TypeError(f"C has no layout for {hint}")
    return members


def joined(parts: Sequence[Layout], assemble: Callable[..., Any] = lambda *values: values) -> Layout:
    """The layout of a tuple, from those of its members."""
    ends = itertools.accumulate((len(part.slots) for part in parts), initial=0)
    spans = [(part.from_c, slice(*span)) for part, span in zip(parts, itertools.pairwise(ends), strict=True)]

    def to_c(values: Sequence[Any], room: Room) -> list[Any]:
        return [each for part, value in zip(parts, values, strict=True) for each in _contents(part, value, room)]

    slots = [slot for part in parts for slot in part.slots]
    return Layout(slots, lambda *raw: assemble(*[from_c(*raw[span]) for from_c, span in spans]), to_c)


def _contents(part: Layout, value: Any, room: Room) -> Sequence[Any]:
    return [None] * len(part.slots) if value is None else part.to_c(value, room)


def _enumerated(hint: Any, slots: Slots) -> Layout:
    options: Any = constants.RENUMBERED.get(hint) or enumeration_of(hint)

    def option(number: int) -> Any:
        try:
            return options.options[number]
        except KeyError:
            if options.is_open:
                return number
            raise error(2202, f"{number} is not a {C_TYPES[hint]}") from None

    def number(option: Any, _: Room) -> list[int]:
        if not isinstance(found := options.number(option), int):
            raise error(OTHER_ERROR, f"C has no number for {option!r}")
        return [found]

    return Layout(slots.take(), option, number)


def _listed(item: Any, slots: Slots) -> Layout:
    """A count, and either a pointer or an array of fixed length, which is never cut to a window."""
    (count,), items = slots.take(), slots.take_whole(lambda c_type: not hasattr(c_type, "_fields_"))
    c_type = items.c_type._type_

    def to_c(values: Sequence[Any], room: Room) -> tuple[int, list[Any]]:
        values = room.part(values) if is_pointer(items.c_type) else values
        return len(values), [filler(item, c_type, value) for value in values]

    return Layout([count, items], lambda length, address: items_at(item, c_type, address, length), to_c)


def alias(hint: Any, c_type: str, same_as: Any) -> None:
    """Declare a data type that is laid out as another is."""
    form({hint: c_type})(functools.partial(layout, same_as))


def whole(hint: Any, c_type: str, from_c: Callable[[Any], Any], to_c: Callable[[Any], Any]) -> None:
    """Declare a data type that is read from a ctypes object, and written as what `fill` takes.

    Without a `c_type` it is the whole of an argument, whatever that is.
    """

    def lay_out(slots: Slots) -> Layout:
        slot = slots.take_whole(lambda found: not c_type or found is TYPES[c_type])
        return Layout([slot], lambda data: from_c(slot.c_type.from_buffer_copy(data)), lambda value, _: [to_c(value)])

    form({hint: c_type})(lay_out)


form({int: "Pint", Address: ""})(lambda slots: Layout(slots.take(), int, lambda value, _: [value]))
form({float: "Pfloat"})(lambda slots: Layout(slots.take(), float, lambda value, _: [value]))
whole(Plain, "", lambda given: given, lambda plain: plain)
