"""Makes a typed function into a routine of the binding: its parameters are the inputs, and it returns the outputs."""

import inspect
import typing
from collections.abc import Callable, Iterable
from typing import Any, Generic, TypeVar

from phigs.errors import PhigsError
from phigs.fortran.arguments import INTEGER, Argument, argument_for
from phigs.fortran.errors import FUNCTIONS, OTHER_ERROR, error
from phigs.fortran.state import Needs, system

Function = TypeVar("Function", bound=Callable[..., Any])

ROUTINES: dict[str, "Routine[Any]"] = {}


class Routine(Generic[Function]):
    """Called with a program's inputs, it returns the outputs, or None for those that are left unwritten.

    An inquiry's first output is its error indicator. Any other routine signals its errors to the handler.
    """

    def __init__(
        self,
        name: str,
        function: Function,
        inputs: Iterable[Any],
        outputs: Iterable[Any],
        needs: Needs,
        *,
        inquiry: bool = False,
        known_as: str | None = None,
    ) -> None:
        self.name = name
        self.function = function
        self.inputs = [argument_for(hint) for hint in inputs]
        self.results = [argument_for(hint) for hint in outputs]
        self.outputs: list[Argument] = [INTEGER, *self.results] if inquiry else self.results
        self.needs = needs
        self.inquiry = inquiry
        self.known_as = known_as or name
        ROUTINES[name] = self

    def __call__(self, *values: Any) -> list[Any]:
        number = 0
        try:
            # The standard ranks an error of state above every other.
            if not self.needs.met():
                raise error(self.needs.error)
            results = self.function(*[kind.decode(value) for kind, value in zip(self.inputs, values, strict=True)])
            if len(self.results) < 2:
                results = (results,)
        except (PhigsError, MemoryError) as failure:
            cause = failure if isinstance(failure, PhigsError) else error(900)
            number, results = cause.number or OTHER_ERROR, getattr(cause, "results", ())
            if not self.inquiry:
                system.signal(number, FUNCTIONS.index(self.known_as), str(cause))
        outputs = [
            None if value is None else kind.encode(value) for kind, value in zip(self.results, results, strict=False)
        ]
        outputs += [None] * (len(self.results) - len(outputs))
        return [number, *outputs] if self.inquiry else outputs


def routine(
    needs: Needs, *, inquiry: bool = False, known_as: str | None = None
) -> Callable[[Function], Routine[Function]]:
    """Declare a routine that `needs` an operating state. One that is `known_as` another signals in that one's name."""

    def declare(function: Function) -> Routine[Function]:
        hints = inspect.get_annotations(function)
        result = hints.pop("return")
        several: object = typing.get_origin(result)
        outputs = typing.get_args(result) if several is tuple else [] if result is None else [result]
        return Routine(function.__name__, function, hints.values(), outputs, needs, inquiry=inquiry, known_as=known_as)

    return declare


def inquiry(needs: Needs) -> Callable[[Function], Routine[Function]]:
    """Declare a routine that has an error indicator between its inputs and its outputs."""
    return routine(needs, inquiry=True)
