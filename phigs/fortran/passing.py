"""Turns the standard's data types into Fortran arguments.

A tuple is its members, one after the other, and an enumeration is an INTEGER. A list that is passed in is a count and
an array. One that is a result is given out a member at a time: the program asks for number N, and gets the length
and that member. Every other type has a function, declared `given` or `returned`, whose own annotations say what it
is made from.
"""

import functools
import itertools
import typing
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

from phigs.errors import InvalidValueError
from phigs.fortran.arguments import CHARACTERS, INTEGER, REAL, Argument, Integers, Matrix, first
from phigs.fortran.constants import NAMES
from phigs.fortran.errors import error
from phigs.standard import datatypes as t
from phigs.standard.enumerations import enumeration_of
from phigs.standard.routine import signature

Function = TypeVar("Function", bound=Callable[..., Any])


class Inbound(NamedTuple):
    """`convert` makes a value from the values of `arguments`. Without it, the one argument is the value."""

    arguments: tuple[Argument, ...]
    convert: Callable[..., Any] | None = None


class Outbound(NamedTuple):
    """`convert(value, *requests)` lists the values of `arguments`, with None for one that is not to be written.

    `requests` are inputs with which the program says which part it wants, or how much room it has.
    """

    requests: tuple[Argument, ...]
    arguments: tuple[Argument, ...]
    convert: Callable[..., list[Any]]


class Incomplete(InvalidValueError):
    """A result cannot be given, but some of its arguments say what would have worked. The others are None."""

    def __init__(self, number: int, *results: object) -> None:
        super().__init__(str(error(number)), number)
        self.results = results


_GIVEN: dict[Any, Callable[..., Any]] = {}
_RETURNED: dict[Any, Callable[..., Any]] = {}
_SINGLE: dict[Any, Argument] = {
    **dict.fromkeys([int, t.ErrorFile, t.Connection, t.ArchiveName], INTEGER),
    float: REAL,
    str: CHARACTERS,
    t.Matrix3: Matrix(3),
    t.Matrix4: Matrix(4),
}


def _declarer(table: dict[Any, Callable[..., Any]], *hints: Any) -> Callable[[Function], Function]:
    def decorate(function: Function) -> Function:
        table.update(dict.fromkeys(hints, function))
        return function

    return decorate


def given(*hints: Any) -> Callable[[Function], Function]:
    """Declare the function that makes a value of these types from its parameters."""
    return _declarer(_GIVEN, *hints)


def returned(*hints: Any) -> Callable[[Function], Function]:
    """Declare the function that takes a value of these types, and any requests, and returns what stands for it."""
    return _declarer(_RETURNED, *hints)


def _single(hint: Any) -> Argument | None:
    marker = getattr(hint, "__metadata__", [None])[0]
    return marker if isinstance(marker, Argument) else _SINGLE.get(hint)


def _spans(sizes: Iterable[int]) -> Iterator[slice]:
    return itertools.starmap(slice, itertools.pairwise(itertools.accumulate(sizes, initial=0)))


def calling(function: Callable[..., Any], hints: Iterable[Any]) -> Inbound:
    """The arguments for a function's parameters, and the function as one of those arguments."""
    parts = [inbound(hint) for hint in hints]
    arguments = tuple(argument for part in parts for argument in part.arguments)
    if not any(part.convert for part in parts):
        return Inbound(arguments, function)
    # Written as source, the function has no loop to run, which halves the time that a small element takes.
    names = [f"value{place}" for place in range(len(arguments))]
    spans = _spans(len(part.arguments) for part in parts)
    values = [
        f"{f'convert{place}' if part.convert else ''}({', '.join(names[span])})"
        for place, (part, span) in enumerate(zip(parts, spans, strict=True))
    ]
    scope = {"function": function} | {f"convert{place}": part.convert for place, part in enumerate(parts)}
    return Inbound(arguments, eval(f"lambda {', '.join(names)}: function({', '.join(values)})", scope))


@functools.cache
def inbound(hint: Any) -> Inbound:
    if argument := _single(hint):
        return Inbound((argument,))
    if hint in _GIVEN:
        return calling(_GIVEN[hint], signature(_GIVEN[hint])[0])
    if options := enumeration_of(hint):

        def option(number: int) -> Any:
            try:
                return options.option(number)
            except KeyError:
                raise error(2000, f"{number} is not one of {', '.join(NAMES[hint].replace('-', '').split())}") from None

        return Inbound((INTEGER,), option)
    if typing.get_origin(hint) is list:
        member = inbound(typing.get_args(hint)[0]).convert or int
        return calling(lambda count, values: list(map(member, first(count, values))), (int, Integers))
    return calling(functools.partial(t.assembled, hint), _members(hint))


@functools.cache
def outbound(hint: Any) -> Outbound:
    if hint is None:
        return Outbound((), (), lambda _: [])
    if argument := _single(hint):
        return Outbound((), (argument,), lambda value: [value])
    if hint in _RETURNED:
        return _through(_RETURNED[hint])
    if options := enumeration_of(hint):
        return Outbound((), (INTEGER,), lambda option: [options.number(option)])
    if present := t.without_none(hint):
        return outbound(present)
    origin = typing.get_origin(hint)
    return _listed(outbound(typing.get_args(hint)[0])) if origin is list else _joined([*map(outbound, _members(hint))])


def _members(hint: Any) -> tuple[Any, ...]:
    if (members := t.members(hint)) is None:
        raise TypeError(f"Fortran has no layout for {hint}")
    return members


def _through(function: Callable[..., Any]) -> Outbound:
    (_, *hints), result = signature(function)
    requests, inner = calling(lambda *values: values, hints), outbound(result)
    count, taken = len(requests.arguments), typing.cast(Callable[..., Any], requests.convert)

    def convert(value: Any, *asked: Any) -> list[Any]:
        return inner.convert(function(value, *taken(*asked[:count])), *asked[count:])

    return Outbound(requests.arguments + inner.requests, inner.arguments, convert)


def _after(before: Sequence[Any], part: Outbound, value: Any, asked: Sequence[Any]) -> list[Any]:
    """The values of a part's arguments. If it is incomplete, its results follow `before`."""
    try:
        return [None] * len(part.arguments) if value is None else part.convert(value, *asked)
    except Incomplete as failure:
        failure.results = (*before, *failure.results)
        raise


def _joined(parts: list[Outbound]) -> Outbound:
    spans = list(_spans(len(part.requests) for part in parts))

    def convert(members: Sequence[Any], *asked: Any) -> list[Any]:
        values: list[Any] = []
        for part, span, member in zip(parts, spans, members, strict=True):
            values += _after([None] * len(values), part, member, asked[span])
        return values

    return Outbound(sum((part.requests for part in parts), ()), sum((part.arguments for part in parts), ()), convert)


def _listed(member: Outbound) -> Outbound:
    def convert(items: Sequence[Any], *asked: Any) -> list[Any]:
        *others, n = asked
        if items and not 0 <= n <= len(items):
            raise Incomplete(2002, len(items))
        return [len(items), *_after([len(items)], member, items[n - 1] if items and n else None, others)]

    return Outbound((*member.requests, INTEGER), (INTEGER, *member.arguments), convert)


def fitting(room: int, values: Any, *before: object) -> tuple[int, Any]:
    """The length of a result and the result, if the program has room for it."""
    if room < 0:
        raise error(2004, f"a size is {room}")
    if len(values) > room:
        raise Incomplete(2001, *before, len(values))
    return len(values), values
