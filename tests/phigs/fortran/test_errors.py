"""The standard's error numbers, their precedence, and the handler."""

import numpy as np
import pytest

from phigs.fortran.errors import FUNCTIONS
from phigs.fortran.library import routines
from phigs.fortran.program import FortranProgram
from phigs.standard import description
from phigs.standard.state import system
from tests.phigs.fortran.caller import K

EYE, UNIT = np.eye(3), [0, 1, 0, 1]
NO_FILTERS = (0, [], [], [], []) * 2


@pytest.mark.parametrize(
    ("number", "call"),
    [
        (1, ("popph", 0, 0)),
        (4, ("pclph",)),
        (6, ("popst", 2)),
        (7, ("parast", 1)),
        (52, ("popwk", 2, 0, 2)),
        (52, ("pqwkca", 2)),
        (53, ("popwk", 1, 0, 1)),
        (54, ("pclwk", 2)),
        (54, ("pqplr", 2, 0, 0)),
        (54, ("prqst", 2, 1)),
        (56, ("pwitm", 1, 101, 0, 0, [])),
        (60, ("prqpk", 1, 1, 9)),
        (61, ("pslcm", 1, 1, 0, 0)),
        (61, ("pqli", 1)),
        (100, ("pspli", 0)),
        (100, ("psedr", 1, -1, 1, 1, 1, 1)),
        (100, ("pqptxr", 1, 0)),
        (101, ("pqplr", 1, 9, K.PSET)),
        (101, ("psvtip", 1, 1, 256, 0)),
        (102, ("pqpcr", 1, 8, 3)),
        (102, ("pqpvwr", 1, 6)),
        (104, ("psplr", 1, 1, 5, 1, 1)),
        (105, ("pspmr", 1, 1, 0, 1, 1)),
        (106, ("pstxr", 1, 1, 3, 0, 1, 0, 1)),
        (106, ("pqtxx", 1, 3, 1, 0, 1, 0, 0, 0, "a")),
        (107, ("psedr", 1, 1, 1, 5, 1, 1)),
        (110, ("pscmd", 1, 5)),
        (111, ("pshrm", 1, 3)),
        (112, ("psir", 1, 1, K.PPATTR, 0, 1)),
        (113, ("psici", -1)),
        (113, ("pspar", 1, 1, 1, 1, 1, 1, 1, 1, [-1])),
        (114, ("psvwi", -1)),
        (115, ("psvwr", 1, 0, EYE, EYE, UNIT, 1)),
        (116, ("pspar", 1, 1, 0, 2, 1, 1, 1, 1, [1])),
        (117, ("pca", 0, 0, 1, 1, 1, 1, 1, 1, 0, 1, [1])),
        (118, ("pscr", 1, 1, 3, [0, 0, 1.5])),
        (119, ("psdci", -1)),
        (130, ("psdcr", 1, 1, 1, 0.75, 0.25, 0, 1, 0, 0, 0, [])),
        (131, ("pslsr", 1, 1, 5, 0, [])),
        (133, ("pslss", 1, [0], 0, [])),
        (135, ("pslss", 1, [2], 1, [2])),
        (150, ("psvwr", 1, 256, EYE, EYE, UNIT, 1)),
        (151, ("pswkw", 1, 0.5, 0.5, 0, 1)),
        (152, ("pswkv3", 1, [0, 1, 0, 1, 1, 0])),
        (153, ("psvwr", 1, 1, EYE, EYE, [1, 0, 0, 1], 1)),
        (156, ("pswkw", 1, 0, 2, 0, 1)),
        (157, ("pswkv", 1, 0, 33, 0, 1)),
        (157, ("pswkv3", 1, [0, 1, 0, 1, 0, 2])),
        (160, ("pevom", 0, 0, 0, 0)),
        (163, ("pevmm3", UNIT, [0, 1] * 3, K.PPARL, 0, 0, 0.5, 0.5, 0, 1)),
        (201, ("pqets", 2, 0)),
        (202, ("pqets", 1, 1)),
        (203, ("piss", 0, 0, 1, 1, [1, 1], 0, 1, *NO_FILTERS, 9)),
        (205, ("pseplb", 1)),
        (208, ("ppost", 1, 1, 1.5)),
        (350, ("pesc", 1, 0, [], 0)),
        (2000, ("psis", 5)),
        (2000, ("pels", 1, 0, 1, 1, [-1], 0, [])),
        (2001, ("pqcr", 1, 1, 2, 0)),
        (2002, ("pqopwk", 2)),
        (2003, ("psrfp", 1, 1, [b" " * 80])),
        (2004, ("ppl", -1, [], [])),
        (2004, ("pca", 0, 0, 1, 1, 0, 1, 1, 1, 1, 1, [1])),
        (2004, ("pca", 0, 0, 1, 1, 2, 2, 2, 1, 2, 1, [1] * 4)),
        (2005, ("pfas", 2, [3, 2], [0] * 3, [0] * 3)),
        (2006, ("piss", 0, 0, 1, 1, [1, 0], 0, 1, -1, *NO_FILTERS[1:], 9)),
        (-1, ("pswkw", 1, 0, np.nan, 0, 1)),
    ],
    ids=lambda value: value[0] if isinstance(value, tuple) else None,
)
def test_a_bad_call_has_its_number_and_changes_nothing(f, number, call):
    before = system.workstation(1).workstation._snapshot()
    assert f.error(*call) == number
    assert system.workstation(1).workstation._snapshot() == before
    assert dict(system.store) == {1: []}


def test_an_error_of_state_outranks_the_others(closed):
    calls = [("psedm", 9), ("prst", 1, 9), ("psis", 9), ("pclph",), ("popst", 1), ("parst", 1, -1, [])]
    assert [closed.error(*call) for call in calls] == [2, 3, 5, 4, 6, 7]


def test_every_routine_that_can_signal_has_a_function_identifier():
    silent = {"peclph", "perhnd", "perlog", "pqsys", "pqwkst", "pqstrs", "pqars", "pxqhcsf"}
    signaling = {each.known_as for each in routines().values() if not each.routine.is_inquiry} - silent
    assert signaling | {"pprec", "purec"} == set(FUNCTIONS)
    assert [FUNCTIONS.index(name) for name in ("ppl", "pexst", "pinst", "purec")] == [9, 92, 142, 182]


def test_no_constant_has_the_name_of_a_routine():
    assert {name.lower() for name in vars(K)}.isdisjoint(routines())


def test_a_list_gives_its_length_even_when_the_member_is_missing(f):
    assert f.attempt("pqmclf", 3) == (2002, [None, 2, None])
    assert f.pqarf(5) == [0, None, None]


def test_a_program_can_add_to_any_limit_without_overflow(f):
    assert max(f.pqmclf(1)[0], *f.pqphf(1)) <= 2**30


def test_the_limits_that_are_reported_are_the_ones_that_hold(f, monkeypatch):
    workstations, archives, *_ = f.pqphf(0)
    assert [f.error("popwk", n, 0, 1) for n in range(2, workstations + 2)] == [0] * (workstations - 1) + [63]
    assert [f.error("poparf", n, 20) for n in range(archives + 1)] == [0] * archives + [401]
    monkeypatch.setattr(description, "TABLE_SIZE", 6)
    assert [f.error("psplr", 1, index, 1, 1, 1) for index in (99, 98, 1)] == [0, 103, 0]


def test_handling_can_be_turned_off(f):
    f.pserhm(K.POFF)
    assert f.error("pspli", 0) == 0
    assert f.pqep() == 0


def test_the_default_handler_logs_the_cause_and_is_not_called_from_itself(f):
    def handle(number, function, unit):
        routines()["pspli"](0)
        FortranProgram.handle_error(f, number, function, unit)

    f.handle_error = handle
    f.pclwk(7)
    f.perlog(5, 9, 6)
    assert f.lines == [
        (9, "PHIGS error 54 in PCLWK: the workstation is not open: 7"),
        (6, "PHIGS error 5 in PPL: no structure is open"),
    ]


def test_an_error_that_repeats_is_logged_ever_more_rarely(f):
    f.handle_error = f.log
    for _ in range(1500):
        f.pclwk(7)
    f.pspli(0)
    lines = [line for _, line in f.lines]
    assert lines[:9] == ["PHIGS error 54 in PCLWK: the workstation is not open: 7"] * 9
    assert [line.split("(")[1].split()[0] for line in lines[9:12]] == ["10", "100", "1,000"]
    assert len(lines) == 13
    assert "100 in PSPLI" in lines[12]


def test_an_emergency_close_saves_the_picture_and_closes_everything(f, tmp_path):
    f.ppost(1, 1, 0)
    f.poparf(1, 20)
    f.peclph()
    assert [f.pqsys(), f.pqwkst(), f.pqstrs(), f.pqars()] == [0, 0, 0, 0]
    assert (tmp_path / "phigs-1.png").exists()
