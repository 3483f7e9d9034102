"""A routine of the standard as a Fortran program calls it."""

from collections.abc import Callable
from typing import Any, cast

from phigs.errors import PhigsError
from phigs.fortran.arguments import INTEGER
from phigs.fortran.errors import FUNCTIONS
from phigs.fortran.passing import calling, outbound
from phigs.standard.routine import Routine, perform

SUBROUTINES: dict[str, "Subroutine"] = {}


class Subroutine:
    """Called with the values of its `inputs`, it returns those of its `outputs`: None for any that is left unwritten.

    The inputs are the routine's parameters and then the requests of its result, of which `requests_first` come
    before the last parameter. An inquiry's first output is its error indicator. A subroutine that is `known_as`
    another signals its errors in that one's name.
    """

    def __init__(self, name: str, routine: Routine, *, known_as: str | None = None, requests_first: int = 0) -> None:
        self.name, self.known_as, self.routine = name, known_as or name, routine
        self.identifier = FUNCTIONS.index(self.known_as) if self.known_as in FUNCTIONS else -1
        parameters, self._result = calling(routine.function, routine.parameters), outbound(routine.result)
        self.function, self._count = cast(Callable[..., Any], parameters.convert), len(parameters.arguments)
        self._moved = requests_first
        before, requests = parameters.arguments, self._result.requests
        last = len(before) - bool(requests_first)
        self.inputs = (*before[:last], *requests[:requests_first], *before[last:], *requests[requests_first:])
        self.outputs = (INTEGER,) * routine.is_inquiry + self._result.arguments
        SUBROUTINES[name] = self

    def __call__(self, *values: Any) -> list[Any]:
        results = perform(self.routine, self.identifier, self._answer, values)
        number = 0
        if isinstance(results, PhigsError):
            number, results = results.number or 0, getattr(results, "results", ())
        outputs = [number, *results] if self.routine.is_inquiry else [*results]
        return outputs + [None] * (len(self.outputs) - len(outputs))

    def _answer(self, *values: Any) -> list[Any]:
        parameters, requests = list(values[: self._count + self._moved]), values[self._count + self._moved :]
        moved = [parameters.pop(self._count - 1) for _ in range(self._moved)]
        return self._result.convert(self.function(*parameters), *moved, *requests)
