"""A routine of the standard as a C program calls it."""

import contextlib
import ctypes
import functools
import typing
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

from phigs.c.memory import STORES, NoStore, Room, fill, is_pointer
from phigs.c.passing import C_TYPES, Address, Layout, Slots, joined, layout, members_of, usual_c_type
from phigs.c.structures import TYPES
from phigs.errors import PhigsError
from phigs.standard import datatypes as t
from phigs.standard.routine import Routine, perform, signature
from phigs.standard.routines import ROUTINES
from phigs.standard.state import Needs

Adapter = TypeVar("Adapter", bound=Callable[..., Any])

# The routines whose arguments C has otherwise than the standard layer, and those that only C has.
ADAPTED: dict[str, Routine] = {}

# The names, or the endings, of the parameters that mean the same in every function.
_ROLES = {
    "err_ind": "Pint *",
    "store": "Pstore ",
    "num_elems_appl_list": "Pint ",
    "num_elems_appl_length": "Pint ",
    "start_ind": "Pint ",
    "num_elems_impl_list": "Pint *",
}
_CODES = {ctypes.c_int: "i", ctypes.c_float: "f"}


def adapts(name: str = "", *, needs: Needs | None = None, inquiry: bool = False) -> Callable[[Adapter], Adapter]:
    """Declare a function that C calls in place of a routine: by default, the one that has the function's name.

    One that stands for no routine says what operating state it `needs`, and whether it is an `inquiry`.
    """

    def decorate(function: Adapter) -> Adapter:
        own = function.__name__
        state = (needs, inquiry) if needs else (ROUTINES[name or own].needs, ROUTINES[name or own].is_inquiry)
        ADAPTED[own] = Routine(own, function, *signature(function), *state)
        return function

    return decorate


def call(name: str, *arguments: Any) -> Any:
    """Call a routine of the standard layer from one that adapts it."""
    return ROUTINES[name].function(*arguments)


class Parameter(NamedTuple):
    """`code` is "i" for an `int`, "f" for a `float`, and "k" for an address or a size."""

    name: str
    declaration: str
    code: str


class _Output(NamedTuple):
    """An argument that takes `share` of the results. Where it `is_stored`, it is given their address."""

    place: int
    c_type: Any
    layout: Layout
    share: int
    is_stored: bool


class Function:
    """Called with what C passes, it performs the routine and writes the results.

    `names` are the parameters', each with its C type after a colon if that is not the usual one for its data type. A
    structure may stand for several of the routine's parameters or results.
    """

    def __init__(self, name: str, routine: Routine, names: Sequence[str], identifier: int) -> None:
        self.name, self.routine, self.identifier = name, routine, identifier
        self.parameters: list[Parameter] = []
        self._readers: list[tuple[int, Callable[[Any], Any]]] = []
        self._outputs: list[_Output] = []
        self._roles: dict[str, list[int]] = {role: [] for role in _ROLES}
        inputs, results = deque(routine.parameters), deque(() if routine.result is None else _spread(routine.result))
        for place, each in enumerate(names):
            name, _, c_type = each.partition(":")
            if role := next((role for role in _ROLES if name.endswith(role) and not c_type), None):
                self._roles[role].append(place)
                parameter = Parameter(name, _ROLES[role] + name, "i" if _ROLES[role] == "Pint " else "k")
            elif inputs:
                parameter = self._input(place, name, c_type or usual_c_type(inputs[0]), inputs)
            else:
                parameter = self._output(place, name, c_type or usual_c_type(results[0]), results)
            self.parameters.append(parameter)
        if inputs or results:
            raise TypeError(f"{self.name} has no parameter for {[*inputs, *results]}")

    @property
    def prototype(self) -> str:
        return f"void {self.name}({', '.join(each.declaration for each in self.parameters) or 'void'})"

    def _input(self, place: int, name: str, type_name: str, hints: deque[Any]) -> Parameter:
        """Numbers and strings are passed by value, and everything else by address."""
        element, bracket, length = type_name.partition("[")
        c_type = TYPES[element] * int(length[:-1]) if bracket else TYPES[element]
        is_text, is_raw = type_name in ("char", "void"), hints[0] == Address and not is_pointer(c_type)
        by_value = is_text or is_raw or not (hasattr(c_type, "_fields_") or issubclass(c_type, ctypes.Array))
        for part in _layouts(ctypes.POINTER(c_type) if is_text or is_raw else c_type, hints):
            self._readers.append((place, part.from_c if by_value else part.read))
        if issubclass(c_type, ctypes.Array):
            return Parameter(name, f"const {element} {name}[{length}" if bracket else f"{element} {name}", "k")
        if is_text or is_raw or not by_value:
            return Parameter(name, f"const {element} *{name}", "k")
        return Parameter(name, f"{element} {name}", _CODES.get(c_type, "k"))

    def _output(self, place: int, name: str, type_name: str, hints: deque[Any]) -> Parameter:
        """With a store, a result that is not of a fixed size goes there."""
        element, bracket, length = type_name.partition("[")
        c_type, has_store = TYPES[element], bool(self._roles["store"])
        if is_text := type_name in ("char", "void"):
            c_type = ctypes.POINTER(c_type)
        elif bracket:
            c_type *= int(length[:-1])
        parts, is_stored = _layouts(c_type, hints), has_store and not is_text and _varies(c_type)
        self._outputs.append(_Output(place, c_type, joined(parts), len(parts), is_stored))
        stars = "" if issubclass(c_type, ctypes.Array) else "**" if is_stored or (is_text and has_store) else "*"
        return Parameter(name, f"{element} {stars}{name}{bracket}{length}", "k")

    def entry(self) -> Callable[[Sequence[Any]], object]:
        """The function that C calls with a tuple of its arguments. If it fails, a result that is a list is empty."""
        routine, identifier, act = self.routine, self.identifier, self._converting()
        is_list = routine.result == t.Path or typing.get_origin(routine.result) is list

        def answer(*passed: Any) -> None:
            self._write(act(*passed), passed)

        def inquire(passed: Sequence[Any]) -> None:
            failure = perform(routine, identifier, answer, passed)
            number = failure.number if isinstance(failure, PhigsError) else 0
            if number and number != 2200 and is_list:  # some functions have no error indicator to say so
                with contextlib.suppress(PhigsError):
                    self._write([], passed)
            for place in self._roles["err_ind"]:
                _write_integer(passed[place], number)

        has_results = self._outputs or self._roles["err_ind"]
        return inquire if has_results else functools.partial(perform, routine, identifier, act)

    def _converting(self) -> Callable[..., Any]:
        """The routine as a function of C's arguments. Written as source, it has no loop to run, and is much quicker."""
        scope = {f"read{k}": read for k, (_, read) in enumerate(self._readers)} | {"function": self.routine.function}
        passed = ", ".join(f"value{place}" for place in range(len(self.parameters)))
        values = ", ".join(
            f"value{place}" if read in (int, float) else f"read{k}(value{place})"
            for k, (place, read) in enumerate(self._readers)
        )
        return self.routine.function if values == passed else eval(f"lambda {passed}: function({values})", scope)

    def _write(self, result: Any, passed: Sequence[Any]) -> None:
        """A result for which the program gives NULL is passed over."""
        given = {role: [passed[place] for place in places] for role, places in self._roles.items()}
        room = Room(zip(given["num_elems_appl_list"] + given["num_elems_appl_length"], given["start_ind"], strict=True))
        for handle in given["store"]:
            room = STORES.get(handle) or NoStore()
            getattr(room, "blocks", []).clear()
        values = iter(_spread(self.routine.result, result))
        try:
            for output in self._outputs:
                mine = [next(values) for _ in range(output.share)]
                if passed[output.place] and any(value is not None for value in mine):
                    self._write_one(output, mine, passed[output.place], room)
        finally:
            for address, total in zip(given["num_elems_impl_list"], room.totals, strict=False):
                _write_integer(address, total)

    def _write_one(self, output: _Output, values: list[Any], address: int, room: Room) -> None:
        write = functools.partial(output.layout.write, values)
        if output.is_stored:
            fill(ctypes.POINTER(output.c_type), address, [write], room)
        elif output.c_type == ctypes.POINTER(ctypes.c_char) and isinstance(values[0], str) and not self._roles["store"]:
            fill(ctypes.c_char, address, values[0], room)  # the argument is the program's buffer
        else:
            write(address, room)


def _write_integer(address: int, value: int | None) -> None:
    if address:
        fill(ctypes.c_int, address, value, Room())


def _layouts(c_type: Any, hints: deque[Any]) -> list[Layout]:
    """The layouts of as many of the data types as fill a C type."""
    slots, found = Slots(c_type), []
    while slots.left:
        found.append(layout(hints.popleft(), slots))
    return found


def _spread(hint: Any, *value: Any) -> Iterator[Any]:
    """The data types in a result, or with a `value` their values. A tuple that C has no type for is its members."""
    if hint in C_TYPES or t.members(hint) is None:
        yield value[0] if value else hint
    else:
        for place, member in enumerate(members_of(hint)):
            yield from _spread(member, *[each[place] for each in value])


def _varies(c_type: Any) -> bool:
    members = getattr(c_type, "_fields_", ())
    return is_pointer(c_type) or issubclass(c_type, ctypes.Union) or any(_varies(part) for _, part in members)
