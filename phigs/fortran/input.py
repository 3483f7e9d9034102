"""Input. Every workstation is of category OUTPUT, so each routine gives the standard's error for that."""

from collections.abc import Callable
from typing import Any, NoReturn

from phigs.fortran.arguments import DataRecord, Integers, Reals
from phigs.fortran.errors import error
from phigs.fortran.subroutine import Subroutine
from phigs.standard.routine import Routine
from phigs.standard.state import OPEN, WORKSTATION, Needs, system

# A signature is spelled with a letter for each argument, and a bar between the inputs and the outputs.
_HINTS = {"i": int, "r": float, "c": str, "I": Integers, "R": Reals, "D": DataRecord}


def _refusals(number: int, check: Callable[[int], object] | None, needs: Needs = WORKSTATION, **spelled: str) -> None:
    """Declare routines that `check` their first argument, and then fail with error `number`."""

    def refuse(*arguments: Any) -> NoReturn:
        if check is not None:
            check(arguments[0])
        raise error(number)

    for name, signature in spelled.items():
        inputs, outputs = ([_HINTS[letter] for letter in part] for part in signature.split("|"))
        result = tuple.__class_getitem__(tuple(outputs)) if outputs else None
        Subroutine(name, Routine(name, refuse, tuple(inputs), result, needs, name.startswith("pq")))


# fmt: off
_refusals(
    61, system.workstation,
    pinlc3="iiirrriRiD|", pinlc="iiirrirrrriD|", pinsk3="iiiiRRRiRiD|", pinsk="iiiiRRirrrriD|",
    pinvl3="iiriRiD|", pinvl="iirirrrriD|", pinch3="iiiiiRiD|", pinch="iiiiirrrriD|",
    pinst3="iiiciRiD|", pinst="iiicirrrriD|",
    pslcm="iiii|", psskm="iiii|", psvlm="iiii|", pschm="iiii|", psstm="iiii|",
    prqlc3="ii|iirrr", prqlc="ii|iirr", prqsk3="iii|iiiRRR", prqsk="iii|iiiRR",
    prqvl="ii|ir", prqch="ii|ii", prqst="ii|iic",
    psmlc3="ii|irrr", psmlc="ii|irr", psmsk3="iii|iiRRR", psmsk="iii|iiRR", psmvl="ii|r", psmch="ii|ii", psmst="ii|ic",
    pflush="iii|",
    pqlcs3="iiii|iiirrriRiD", pqlcs="iiii|iiirriRiD", pqsks3="iiiii|iiiiRRRiRiD", pqsks="iiiii|iiiiRRiRiD",
    pqvls3="iii|iiriRiD", pqvls="iii|iiriRiD", pqchs3="iii|iiiiiRiD", pqchs="iii|iiiiiRiD",
    pqsts3="iii|iiiciRiD", pqsts="iii|iiiciRiD",
)
_refusals(
    60, system.workstation,  # picking needs a workstation that also draws
    pspkft="iiiIiI|", pinpk3="iiiiIiRiDi|", pinpk="iiiiIirrrriDi|", pspkm="iiii|", prqpk="iii|iiI", psmpk="iii|iiI",
    pqpks3="iiiiiii|iiiIiIiiIiRiDi", pqpks="iiiiiii|iiiIiIiiIiRiDi",
)
_refusals(
    61, system.workstation_type, OPEN,
    pqli="i|iiiiii", pqdlc3="iiii|rrriiRiD", pqdlc="iiii|rriiRiD", pqdsk3="iiii|iiiRiD", pqdsk="iiii|iiiRiD",
    pqdvl3="iiii|riiRiD", pqdvl="iiii|riiRiD", pqdch3="iiii|iiiRiD", pqdch="iiii|iiiRiD",
    pqdst3="iiii|iiiRiD", pqdst="iiii|iiiRiD",
)
_refusals(60, system.workstation_type, OPEN, pqdpk3="iiii|iiRiD", pqdpk="iiii|iiRiD")
_refusals(
    259, None,
    pgtlc3="|irrr", pgtlc="|irr", pgtsk3="i|iiRRR", pgtsk="i|iiRR", pgtvl="|r", pgtch="|ii", pgtpk="i|iiI", pgtst="|ic",
)
_refusals(257, None, pqiqov="|iii")
# fmt: on

Subroutine("pwait", Routine("pwait", lambda _: (None, 0, None), (float,), tuple[int, int, int], WORKSTATION, False))
Subroutine("pqsim", Routine("pqsim", lambda: 0, (), int, OPEN, True))
