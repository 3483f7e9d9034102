"""Declares a typed function to be a routine of the standard, and performs one for a binding."""

import inspect
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple, TypeVar, cast

from phigs.errors import PhigsError, PhigsWarning
from phigs.standard.errors import OTHER_ERROR, error
from phigs.standard.state import Needs, system

Function = TypeVar("Function", bound=Callable[..., Any])


class Routine(NamedTuple):
    """`function` takes values of the types `parameters`, gives one of the type `result`, and raises its errors.

    An inquiry reports an error in its error indicator. Any other routine signals it to the error handler.
    """

    name: str
    function: Callable[..., Any]
    parameters: tuple[Any, ...]
    result: Any
    needs: Needs
    is_inquiry: bool


ROUTINES: dict[str, Routine] = {}


def signature(function: Callable[..., Any]) -> tuple[tuple[Any, ...], Any]:
    """The types of a function's parameters, and the type of its result."""
    hints = inspect.get_annotations(function)
    result = hints.pop("return")
    return tuple(hints.values()), result


def declare(
    name: str, function: Callable[..., Any], parameters: Sequence[Any], result: Any, needs: Needs, inquiry: bool = False
) -> None:
    """Declare one of a family of routines, whose shared function cannot have its name or its types."""
    ROUTINES[name] = Routine(name, function, tuple(parameters), result, needs, inquiry)


def routine(needs: Needs, *, inquiry: bool = False) -> Callable[[Function], Function]:
    """Declare a routine that `needs` an operating state."""

    def decorate(function: Function) -> Function:
        declare(function.__name__, function, *signature(function), needs, inquiry)
        return function

    return decorate


def inquiry(needs: Needs) -> Callable[[Function], Function]:
    """Declare a routine that has an error indicator."""
    return routine(needs, inquiry=True)


def perform(routine: Routine, identifier: int, action: Callable[..., Any], arguments: Sequence[Any]) -> Any:
    """Make a program's call, and return what `action(*arguments)` returns, or else the `PhigsError` that it met.

    The binding's `action` converts the arguments, calls the routine's function and converts the result. It runs
    only in the right operating state, since the standard ranks an error of state above every other. An error is
    signaled with the binding's function `identifier`, unless the routine is an inquiry.
    """
    with system.lock:
        system.calls += 1
        system.function = identifier
        try:
            if not routine.needs.met():
                raise error(routine.needs.error)
            return action(*arguments)
        except PhigsError as raised:
            failure = raised
        except MemoryError:
            failure = error(900)
        failure.number = failure.number or OTHER_ERROR
        if not routine.is_inquiry:
            system.signal(failure.number, str(failure))
        return failure


@contextmanager
def signaling_warnings() -> Iterator[None]:
    """The standard signals a warning as it does an error, but the routine does its work and gives its results."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", PhigsWarning)
        yield
    numbered = [each.message for each in caught if getattr(each.message, "number", None)]
    for each in caught:
        if each.message not in numbered:
            warnings.showwarning(each.message, each.category, each.filename, each.lineno)
    if numbered:
        system.signal(cast(Any, numbered[0]).number, str(numbered[0]))
