"""Calls the routines as a Fortran program would, without a compiler."""

import re
from types import SimpleNamespace

import numpy as np
from PIL import Image

from phigs.fortran.arguments import Matrix, Numbers
from phigs.fortran.constants import include_file
from phigs.fortran.errors import FUNCTIONS
from phigs.fortran.library import routines
from phigs.fortran.program import FortranProgram

K = SimpleNamespace(**{name: int(number) for name, number in re.findall(r"\((\w+) = (\d+)\)", include_file())})
SQUARE = (4, [0.25, 0.75, 0.75, 0.25], [0.25, 0.25, 0.75, 0.75])


def plain(value):
    return (
        [plain(item) for item in value]
        if isinstance(value, list | tuple)
        else getattr(value, "tolist", lambda: value)()
    )


def passed(argument, value):
    """An array as it would be read from a program's memory."""
    if type(argument) is Numbers:
        return memoryview(np.array(value, argument.c_type[0]))
    return np.array(value, float) if type(argument) is Matrix else value


class Caller(FortranProgram):
    """`caller.ppl(...)` must succeed, and gives the outputs that follow any error indicator."""

    def __init__(self):
        super().__init__()
        self.signals, self.lines, self.units = [], [], {}

    def handle_error(self, number, function, unit):
        self.signals.append((number, FUNCTIONS[function]))

    def write_line(self, unit, line):
        self.lines.append((unit, line))

    def stop(self, reason, failed):
        raise SystemExit(reason, failed)

    def file_name(self, unit):
        return self.units.get(unit)

    def attempt(self, name, *inputs):
        """The error number, or 0, and the outputs."""
        routine = routines()[name]
        arguments = [*routine.inputs, *routine.outputs[len(routine.outputs) - routine.reread :]]
        inputs = [passed(argument, value) for argument, value in zip(arguments, inputs, strict=True)]
        outputs = plain(routine(*inputs))
        if routine.routine.is_inquiry:
            assert not self.signals
            return outputs[0], outputs[1:]
        number, culprit = self.signals.pop() if self.signals else (0, routine.known_as)
        assert culprit == routine.known_as
        return number, outputs

    def error(self, name, *inputs):
        return self.attempt(name, *inputs)[0]

    def __getattr__(self, name):
        if name not in routines():
            raise AttributeError(name)

        def call(*inputs):
            number, outputs = self.attempt(name, *inputs)
            assert number == 0
            return outputs[0] if len(outputs) == 1 else outputs

        return call

    def current(self):
        """The type, integers, reals and strings of the current element."""
        kind, *sizes = self.pqcets()
        il, integers, rl, reals, sl, lengths, strings = self.pqceco(*sizes)
        assert [il, rl, sl] == sizes == [len(integers), len(reals), len(strings)]
        assert lengths == [len(string) for string in strings]
        return kind, integers, reals, strings

    def record(self, integers, reals):
        return self.pprec(len(integers), integers, len(reals), reals, 0, [], [], 9)

    def picture(self):
        """Structure 1 as workstation 1 shows it."""
        self.ppost(1, 1, 0.5)
        self.puwk(1, K.PPERFO)
        return pixels("phigs-1.png")


def pixels(path):
    with Image.open(path) as image:
        return np.array(image.convert("RGB"))
