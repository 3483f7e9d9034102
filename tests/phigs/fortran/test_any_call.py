"""Whatever a program passes, a routine does its work or gives an error number; and what it stores can be drawn."""

import numpy as np

from phigs.fortran.arguments import CharacterArray, Characters, Matrix, Scalar
from phigs.fortran.library import routines
from phigs.fortran.records import pack
from phigs.standard.records import Record, lines
from phigs.standard.state import system
from tests.phigs.fortran.caller import passed

TRIES = 24
CLOSING = {"peclph", "pclwk", "pclst", "pclarf", "pdas", "pdst", "pdsn", "psfname", "pxshcsf", "popwk"}


def any_value(argument, random):
    """Mostly small and plausible, since a call must get past its first checks to meet the later ones."""
    integers = random.choice([-1, 0, 1, 2, 3, 4], 400, p=[0.02, 0.2, 0.4, 0.18, 0.1, 0.1])
    reals = random.choice([0, 0.25, 1, -2, 3e38, np.nan], 400, p=[0.3, 0.3, 0.3, 0.08, 0.01, 0.01])
    if isinstance(argument, Characters):
        return "a\udcff"
    if isinstance(argument, CharacterArray):
        record = Record(integers[: random.integers(12)].tolist(), reals[: random.integers(12)].tolist(), [b"a"])
        return lines(pack(record).ljust(400))
    if isinstance(argument, Matrix):
        return reals[: np.prod(argument._shape)].reshape(argument._shape)
    numbers = integers if argument.c_type == "int" else reals
    if isinstance(argument, Scalar):
        return numbers[0].item()
    return np.sort(numbers[:8]).tolist() + numbers.tolist() if random.integers(2) else numbers


def test_no_call_raises_and_what_is_stored_reads_back_and_draws(closed, monkeypatch, tmp_path):
    f, random = closed, np.random.default_rng(0)
    (tmp_path / "script").touch()
    monkeypatch.setenv("PHIGS_INPUT", "script")
    monkeypatch.setattr(f, "stop", lambda *_, **__: None)
    for name in sorted(routines().keys() - CLOSING):
        subroutine = routines()[name]
        system.reset()
        f.popph(9, 0), f.popwk(1, 0, 20), f.popst(1)
        arguments = [*subroutine.inputs, *subroutine.outputs[len(subroutine.outputs) - subroutine.reread :]]
        for _ in range(TRIES if len(arguments) > 4 else TRIES // 8):
            subroutine(*[passed(argument, any_value(argument, random)) for argument in arguments])
        f.signals.clear()
        if system.open_editor and system.store[1]:
            assert [f.error("pqets", 1, position + 1) for position in range(len(system.store[1]))] == [0] * len(
                system.store[1]
            )
            f.picture()
