"""Elements as the standard sees them. An element's content is the call that makes it: a routine, and its arguments.

So a binding that can pass a routine's arguments in can give them out again, and needs to know nothing else.
"""

import contextlib
import functools
import math
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from phigs import elements as el
from phigs.errors import InvalidValueError
from phigs.standard.datatypes import as_bytes
from phigs.standard.enumerations import ELEMENT_TYPES
from phigs.standard.records import Record, flattened, restored
from phigs.standard.routine import ROUTINES, declare, signature
from phigs.standard.state import STRUCTURE, system
from traversal.values.arrays import Array


class Content(NamedTuple):
    """`type` names the routine, or is "nil" where there is no element."""

    type: str
    arguments: tuple[Any, ...] = ()

    def record(self) -> Record:
        return flattened(() if self.type == "nil" else ROUTINES[self.type].parameters, self.arguments)


Maker = TypeVar("Maker", bound=Callable[..., el.Element])
Describer = TypeVar("Describer", bound=Callable[[Any], Content | None])
Substitute = Callable[..., el.Element | None] | None

_SMALL = 48  # numbers, above which an element's checks take little of its time

# For each element type, the function that makes the core's element from the routine's arguments.
MAKERS: dict[str, Callable[..., el.Element]] = {}
_DESCRIBERS: dict[type[el.Element], Callable[[Any], Content | None]] = {}


def declare_element(
    name: str, make: Callable[..., el.Element], parameters: Sequence[Any], otherwise: Substitute = None
) -> None:
    """Declare the routine that puts `make(*arguments)` in the open structure.

    What the core refuses, but the standard has no error for, is kept as it was given. A traversal then meets
    `otherwise(*arguments)`, if the core accepts that.
    """

    def made(*arguments: Any) -> el.Element:
        try:
            return make(*arguments)
        except InvalidValueError as refusal:
            if refusal.number is not None:
                raise
            return as_given(Content(name, arguments), otherwise)

    MAKERS[name] = made
    declare(name, lambda *arguments: system.editor.add(made(*arguments)), parameters, None, STRUCTURE)


def kept_as_given(name: str, parameters: Sequence[Any], effect: Substitute = None) -> None:
    """Declare an element whose arguments no element of the core could give back. A traversal meets its `effect`."""
    declare_element(name, lambda *arguments: as_given(Content(name, arguments), effect), parameters)


def element(otherwise: Substitute = None) -> Callable[[Maker], Maker]:
    """`declare_element`, for a function that has the routine's name and parameters."""

    def decorate(make: Maker) -> Maker:
        declare_element(make.__name__, make, signature(make)[0], otherwise)
        return make

    return decorate


def simple(name: str, kind: type[el.Element], *parameters: Any, otherwise: Callable[..., object] | None = None) -> None:
    """Declare the routine and the content of an element whose fields are the routine's arguments.

    A traversal takes a value that the core refuses as `otherwise(value)`.
    """
    make: Callable[..., el.Element] = kind
    declare_element(name, make, parameters, otherwise and (lambda value: make(otherwise(value))))
    describes(kind)(lambda made: Content(name, fields_of(made)))


def checked_once(make: Callable[..., el.Element]) -> Callable[..., el.Element]:
    """A quicker `make`, whose first argument is the element's first field: an array that need only be finite.

    Old programs make elements of a few points by the million, and checking one takes longer than storing it. So the
    checks run once for each shape of array, and the next such element is a copy of that one with its own numbers.
    """

    @functools.lru_cache(maxsize=256)
    def pattern(shape: tuple[int, ...], dtype: Any, *others: Any) -> Any:
        made: Any = make(np.zeros(shape, dtype), *others)
        (set_array, zeros), *rest = [
            (getattr(type(made), name).__set__, getattr(made, name)) for name in made.__match_args__
        ]
        return type(made), set_array, zeros.dtype, rest

    def quick(numbers: Array, *others: Any) -> el.Element:
        if not 0 < numbers.size <= _SMALL or not math.isfinite(sum(numbers.ravel("K").tolist())):
            return make(numbers, *others)
        kind, set_array, dtype, rest = pattern(numbers.shape, numbers.dtype, *others)
        made: el.Element = object.__new__(kind)
        set_array(made, np.ndarray(numbers.shape, dtype, numbers.astype(dtype, copy=False).tobytes()))
        for set_field, value in rest:
            set_field(made, value)
        return made

    return quick


def as_given(call: Content, otherwise: Substitute = None) -> el.DegenerateElement:
    substitute = None
    with contextlib.suppress(InvalidValueError):
        substitute = otherwise(*call.arguments) if otherwise else None
    return el.DegenerateElement(ELEMENT_TYPES.number(call.type), *call.record(), substitute)


def describes(*kinds: type[el.Element]) -> Callable[[Describer], Describer]:
    """Declare the function that gives the content of a class of element, or None where no call would make it."""

    def decorate(function: Describer) -> Describer:
        _DESCRIBERS.update(dict.fromkeys(kinds, function))
        return function

    return decorate


def content(made: el.Element | None) -> Content:
    """An element that only Python can make appears as generalized structure element 0, with its class's name."""
    if made is None:
        return Content("nil")
    found = _DESCRIBERS[type(made)](made) if type(made) in _DESCRIBERS else None
    if found is not None and all(map(is_integer, found.record().integers)):
        return found
    return Content("generalized_structure_element", (0, type(made).__name__.encode()))


def is_integer(value: object) -> bool:
    """Whether a program's integer can hold a value. Python also has strings for names, labels and identifiers."""
    return isinstance(value, int) and -(2**31) <= value < 2**31


@describes(el.DegenerateElement)
def _degenerate(kept: el.DegenerateElement) -> Content | None:
    record = Record([*kept.integers], np.frombuffer(kept.reals, "<f4").tolist(), [*map(as_bytes, kept.strings)])
    try:
        name = ELEMENT_TYPES.option(kept.type)
        return Content(name, restored(ROUTINES[name].parameters, record))
    except (KeyError, ValueError, OverflowError):  # no binding wrote it
        return None


def fields_of(value: Any) -> tuple[Any, ...]:
    """The arguments that made an element or a table entry."""
    return tuple([getattr(value, name) for name in value.__match_args__])


def in_dimension(name: str, size: int) -> str:
    """The name of a routine, or of its form in 3D."""
    return f"{name}_3" if size == 3 else name
