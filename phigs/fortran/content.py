"""Elements as the standard sees them: a type, and a record of integers, reals and strings."""

from collections.abc import Callable, Iterable
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from phigs import elements as el
from phigs.errors import InvalidValueError
from phigs.fortran import constants as c
from phigs.fortran.arguments import argument_for, as_bytes, split
from phigs.fortran.records import Record
from phigs.fortran.routine import Routine
from phigs.fortran.state import STRUCTURE, system

ELEMENT_TYPES = argument_for(c.ElementType)


class Content(NamedTuple):
    """The numbers may be in any shape, and are read row by row."""

    type: str
    integers: ArrayLike = ()
    reals: ArrayLike = ()
    strings: Iterable[bytes] = ()

    def record(self) -> Record:
        return Record(np.ravel(self.integers).tolist(), np.ravel(self.reals), list(self.strings))


Describer = TypeVar("Describer", bound=Callable[..., Content])

_DESCRIBERS: dict[type[el.Element], Callable[..., Content]] = {}


def describes(*kinds: type[el.Element]) -> Callable[[Describer], Describer]:
    """Declare the function that gives the content of a class of element from its fields."""

    def declare(function: Describer) -> Describer:
        _DESCRIBERS.update(dict.fromkeys(kinds, function))
        return function

    return declare


def content(element: el.Element | None) -> Content:
    """An element that only Python can make appears as generalized structure element 0, with its class's name."""
    if element is None:
        return Content("PENIL")
    if type(element) in _DESCRIBERS:
        found = _DESCRIBERS[type(element)](*fields_of(element))
        integers = np.asarray(found.integers)
        if not integers.size or (integers.dtype.kind in "iu" and (integers == integers.astype(np.int32)).all()):
            return found
    return Content("PEGSE", [0], (), split(type(element).__name__.encode()))


def fields_of(value: Any) -> list[Any]:
    """The arguments that made an element or a table entry."""
    return [getattr(value, name) for name in value.__match_args__]


def insert(kind: type[el.Element], *fields: Any, substitute: Callable[[], el.Element] | None = None) -> None:
    """Put an element in the open structure.

    What the core refuses but the standard has no error for is stored as it was given, and a traversal
    meets its `substitute`, if it has one.
    """
    try:
        element = kind(*fields)
    except InvalidValueError as refusal:
        if refusal.number is not None:
            raise
        insert_as_given(_DESCRIBERS[kind](*fields), _made(substitute))
    else:
        system.editor.add(element)


def insert_as_given(given: Content, substitute: el.Element | None) -> None:
    system.editor.add(el.DegenerateElement(ELEMENT_TYPES.encode(given.type), *given.record(), substitute))


def _made(substitute: Callable[[], el.Element] | None) -> el.Element | None:
    try:
        return None if substitute is None else substitute()
    except InvalidValueError:
        return None


@describes(el.DegenerateElement)
def _degenerate(type: int, integers: ArrayLike, reals: bytes, strings: Iterable[bytes], _: object) -> Content:
    return Content(ELEMENT_TYPES.decode(type), integers, np.frombuffer(reals, "<f4"), [*map(as_bytes, strings)])


def simple(name: str, element_type: str, kind: type[el.Element], *hints: Any, otherwise: Any = None) -> None:
    """Declare the routine, and the content, of an element whose fields are the routine's arguments.

    A traversal takes a value that the core refuses as `otherwise(value)`.
    """
    arguments = [argument_for(hint) for hint in hints]

    @describes(kind)
    def describe(*fields: Any) -> Content:
        encoded = [(each.c_type, each.encode(field)) for each, field in zip(arguments, fields, strict=True)]
        integers, reals = ([value for c_type, value in encoded if c_type == wanted] for wanted in ("int", "float"))
        return Content(element_type, integers, reals)

    def create(*fields: Any) -> None:
        insert(kind, *fields, substitute=otherwise and (lambda: kind(*[otherwise(*fields)])))

    Routine(name, create, hints, (), STRUCTURE)


def in_dimension(element_type: str, size: int) -> str:
    """The type of an element, or of its form in 3D."""
    return f"{element_type}3" if size == 3 else element_type
