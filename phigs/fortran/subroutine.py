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

    The inputs are the routine's parameters and then the requests of its result, except that the first request comes
    before the `late` last of the parameters' arguments. If it `rereads`, those are its last outputs as they were
    before the call, and follow the inputs. An inquiry's first output is its error indicator. A subroutine that is
    `known_as` another signals its errors in that one's name.
    """

    def __init__(
        self, name: str, routine: Routine, *, known_as: str | None = None, late: int = 0, rereads: bool = False
    ) -> None:
        self.name, self.known_as, self.routine = name, known_as or name, routine
        self.identifier = FUNCTIONS.index(self.known_as) if self.known_as in FUNCTIONS else -1
        parameters, self._result = calling(routine.function, routine.parameters), outbound(routine.result)
        self.function, self._count = cast(Callable[..., Any], parameters.convert), len(parameters.arguments)
        self._late, self.reread = late, late * rereads
        inputs = [*parameters.arguments, *self._result.requests]
        if late:
            inputs.insert(self._count - late, inputs.pop(self._count))
        self.inputs = tuple(inputs[: len(inputs) - self.reread])
        self.outputs = (INTEGER,) * routine.is_inquiry + self._result.arguments
        SUBROUTINES[name] = self

    def __call__(self, *values: Any) -> list[Any]:
        results = perform(self.routine, self.identifier, self._answer, values)
        number = 0
        if isinstance(results, PhigsError):
            number, results = results.number or 0, getattr(results, "results", ())
        outputs = [number, *results] if self.routine.is_inquiry else [*results]
        return outputs + [None] * (len(self.outputs) - len(outputs))

    def _answer(self, *given: Any) -> list[Any]:
        values = [*given]
        if self._late:
            values.insert(self._count, values.pop(self._count - self._late))
        return self._result.convert(self.function(*values[: self._count]), *values[self._count :])
