"""Workstation type 20: every class of device in every mode, driven by a script."""

import threading
import time
import urllib.request
from pathlib import Path

import numpy as np
import pytest

import phigs.open_viewer
from phigs.standard.operator import MOST_BREAKS
from phigs.standard.state import system
from tests.phigs.fortran.caller import SQUARE, K, pixels

AREA, VOLUME = (1, 2, 3, 4), [1, 2, 3, 4, 0, 0.5]
NO_RECORD = (0, [])


@pytest.fixture
def scripted(closed, monkeypatch):
    """Opens a workstation whose operator is the given script. Structure 1 shows a square with pick identifier 7."""

    def scripted(*lines):
        Path("script").write_text("\n".join(lines))
        monkeypatch.setenv("PHIGS_INPUT", "script")
        f = closed
        f.popph(9, 0)
        f.popwk(1, 0, 20)
        for structure, calls in {
            2: [("pspkid", 7), ("psis", K.PSOLID), ("pfa", *SQUARE)],
            1: [("pads", 1, [5]), ("pspkid", 3), ("pexst", 2)],
        }.items():
            f.popst(structure)
            for name, *inputs in calls:
                getattr(f, name)(*inputs)
            f.pclst()
        f.ppost(1, 1, 0)
        return f

    return scripted


def record(f, integers=(), reals=(), strings=()):
    lengths = [len(string) for string in strings]
    return f.pprec(len(integers), integers, len(reals), reals, len(strings), lengths, strings, 9)


# The letters of a class, its number, a line of a script, the further inputs of its routines, and its measure.
CLASSES = [
    ("lc", K.PLOCAT, "locator 2 0.25,0.5", (), [0, 0.25, 0.5]),
    ("lc3", K.PLOCAT, "locator 2 0.25,0.5,0.75", (), [0, 0.25, 0.5, 0.75]),
    ("sk", K.PSTROK, "stroke 2 0,0.5 1,0.25", (9,), [0, 2, [0, 1], [0.5, 0.25]]),
    ("sk3", K.PSTROK, "stroke 2 0,0.5,1", (9,), [0, 1, [0], [0.5], [1]]),
    ("vl", K.PVALUA, "valuator 2 0.5", (), [0.5]),
    ("ch", K.PCHOIC, "choice 2 4", (), [K.POK, 4]),
    ("pk", K.PPICK, "pick 2 at 16,16", (9,), [K.POK, 2, [1, 3, 3, 2, 7, 3]]),
    ("st", K.PSTRIN, 'string 2 "é"', (), [2, "é"]),
]


@pytest.mark.parametrize(("letters", "number", "line", "more", "measure"), CLASSES, ids=[row[0] for row in CLASSES])
def test_a_class_gives_its_measure_in_each_mode(scripted, letters, number, line, more, measure):
    f = scripted(line, line, line)
    f.pspkft(1, 2, 1, [5], 0, [])
    set_mode = getattr(f, f"ps{letters[:2]}m")
    status = [] if letters in ("ch", "pk") else [K.POK]
    assert f.error(f"psm{letters}", 1, 2, *more) == 252
    assert f.attempt(f"prq{letters}", 1, 2, *more) == (0, status + measure)
    set_mode(1, 2, K.PSAMPL, K.PECHO)
    assert f.error(f"prq{letters}", 1, 2, *more) == 251
    assert f.attempt(f"psm{letters}", 1, 2, *more) == (0, measure)
    set_mode(1, 2, K.PEVENT, K.PNECHO)
    assert f.error(f"pgt{letters}", *more) == 259
    assert f.pwait(60) == [1, number, 2]
    assert f.attempt(f"pgt{letters}", *more) == (0, measure)
    assert f.pwait(60)[1] == K.PNCLAS
    set_mode(1, 2, K.PREQU, K.PECHO)
    assert f.attempt(f"prq{letters}", 1, 2, *more)[1][0] == K.PNONE


def test_nothing_can_be_picked_until_a_filter_is_set_and_a_path_follows_its_order(scripted):
    f = scripted(*["pick 1 at 16,16"] * 2)
    assert f.prqpk(1, 1, 9) == [K.PNPICK, 0, []]
    f.pspkft(1, 1, 1, [5], 0, [])
    f.pinpk(1, 1, K.POK, 2, [2, 7, 3, 1, 3, 3], 2, *AREA, *NO_RECORD, K.PPOBOT)
    assert f.prqpk(1, 1, 1) == [K.POK, 1, [2, 7, 3]]
    state = [K.PREQU, K.PECHO, 1, [5], 0, [], K.POK, 2, [2, 7, 3, 1, 3, 3], 2, [*AREA], 0, [], K.PPOBOT]
    assert f.pqpks(1, 1, K.PSET, 9, 9, 9, 9) == state
    assert f.error("pqpks", 1, 1, K.PSET, 9, 9, 1, 9) == 2001


def test_a_locator_is_in_the_view_of_highest_priority(scripted):
    f = scripted(*["locator 1 at 8,24"] * 2)
    f.psvwr(1, 3, np.eye(3), np.diag([0.5, 0.5, 1]), [0, 1, 0, 1], K.PCLIP)
    _, view, x, y = f.prqlc(1, 1)
    assert (view, x, y) == (0, pytest.approx(8.5 / 32), pytest.approx(7.5 / 32))
    f.psvtip(1, 3, 0, K.PHIGHR)
    assert f.prqlc(1, 1)[1:] == [3, pytest.approx(2 * x), pytest.approx(2 * y)]


def test_a_device_gives_back_what_it_was_initialized_with(scripted):
    f = scripted()
    start = [K.PREQU, K.PECHO]
    f.pinlc3(1, 1, 2, 0.5, 0.25, 1, 4, VOLUME, *NO_RECORD)
    assert f.pqlcs3(1, 1, K.PSET, 9) == [*start, 2, 0.5, 0.25, 1, 4, VOLUME, 0, []]
    data = record(f, [5, 2], [0.5, 0.25, 1])
    f.pinsk(1, 1, 0, 2, [1, 2], [3, 4], 3, *AREA, *data)
    assert f.pqsks(1, 1, K.PSET, 9, 9) == [*start, 0, 2, [1, 2], [3, 4], 3, [*AREA], *data]
    assert system.workstation(1).workstation.input._device("stroke", 1).setup.interval == (0.5, 0.25, 0)
    data = record(f, reals=[-5, 5])
    f.pinvl(1, 1, -2, 1, *AREA, *data)
    assert f.pqvls3(1, 1, 9) == [*start, -2, 1, [*AREA, 0, 1], *data]
    data = record(f, [8, 3])
    f.pinst(1, 1, 2, "abc", 1, *AREA, *data)
    assert f.pqsts(1, 1, 9) == [*start, 2, "ab", 1, [*AREA], *data]


@pytest.mark.parametrize(
    ("echo_type", "integers", "choices", "prompt"),
    [
        (2, [1, 0, 1], ((1, "1"), (3, "3")), ""),
        (3, [], ((1, "Go"), (2, "Stop"), (3, "Which?")), ""),
        (-4, [], ((1, "Go"), (2, "Stop")), "Which?"),
    ],
)
def test_the_echo_type_says_what_the_choices_are(scripted, echo_type, integers, choices, prompt):
    f = scripted()
    f.pinch(1, 1, K.PNCHOI, 0, echo_type, *AREA, *record(f, integers, (), [b"Go  ", b"Stop", b"Which?"]))
    setup = system.workstation(1).workstation.input._device("choice", 1).setup
    assert (setup.choices, setup.prompt) == (choices, prompt)
    assert f.pqchs(1, 1, 9)[2:5] == [K.PNCHOI, 0, echo_type]


@pytest.mark.parametrize("letters", ["lc", "sk", "vl", "ch", "pk", "st"])
def test_the_default_data_are_what_a_device_starts_with(scripted, letters):
    f = scripted()
    *_, echo_type, area, ldr, data = getattr(f, f"pqd{letters}3")(20, f.pqli(20)[0], 1, 9)
    more = {"lc": [K.PSET], "sk": [K.PSET, 9], "pk": [K.PSET, 9, 9, 9]}.get(letters, [])
    state = getattr(f, f"pq{letters}s3")(1, 1, *more, 9)[: -1 if letters == "pk" else None]
    assert state[-4:] == [echo_type, area, ldr, data] == [1, [0, 32, 0, 32, 0, 1], ldr, data]
    assert f.error("purec", ldr, data, 9, 9, 9) == 0


def test_a_bad_initialization_has_its_number(scripted):
    f = scripted()
    limits, buffer = record(f, reals=[0, 1]), record(f, [2, 1])
    calls = {
        250: ("pinvl", 1, 0, 0, 1, *AREA, *limits),
        254: ("pinvl", 1, 1, 0, 1, 2, 1, 3, 4, *limits),
        255: ("pinvl", 1, 1, 0, 1, 1, 33, 3, 4, *limits),
        260: ("pinvl", 1, 1, 0, 1, *AREA, *buffer),
        261: ("pinvl", 1, 1, 2, 1, *AREA, *limits),
        262: ("pinsk", 1, 1, 0, 3, [0] * 3, [0] * 3, 1, *AREA, *buffer),
        263: ("pinst", 1, 1, 3, "abc", 1, *AREA, *buffer),
        114: ("pinlc", 1, 1, -1, 0, 0, 1, *AREA, *NO_RECORD),
    }
    assert [f.error(*call) for call in calls.values()] == list(calls)
    assert f.pqvls(1, 1, 9)[4] == [0, 32, 0, 32]
    assert f.error("pinvl", 1, 1, 0.5, 99, *AREA, *limits) == 253  # only a warning
    assert f.pqvls(1, 1, 9)[2:4] == [0.5, 1]


def test_simultaneous_events_flushing_and_overflow(scripted):
    f = scripted("choice 1 1 and choice 2 2 and choice 3 3", "lost choice 2")
    for number in (1, 2, 3):
        f.pschm(1, number, K.PEVENT, K.PECHO)
    assert [f.pwait(1), f.pqsim()] == [[1, K.PCHOIC, 1], K.PMORE]
    f.pflush(1, K.PCHOIC, 2)
    assert [f.pwait(1), f.pqsim(), f.error("pqiqov")] == [[1, K.PCHOIC, 3], K.PNMORE, 257]
    assert f.attempt("pwait", 1) == (256, [None, K.PNCLAS, None])
    assert f.pqiqov() == [1, K.PCHOIC, 2]


def test_the_operator_is_shown_the_picture_before_each_look(scripted):
    f = scripted("choice 1 1")
    f.prqch(1, 1)
    assert pixels("phigs-1.png")[16, 16].tolist() == [255] * 3


def test_a_run_can_be_recorded(scripted, monkeypatch):
    monkeypatch.setenv("PHIGS_RECORD", "again")
    f = scripted("valuator 1 0.25")
    f.prqvl(1, 1)
    system.operator.console._recording.close()
    assert "valuator 1 0.25" in Path("again").read_text()


def test_a_program_is_stopped_if_it_goes_on_asking_or_the_script_is_wrong(scripted):
    f = scripted("choice 1 99")
    with pytest.raises(SystemExit, match="line 1"):
        f.prqch(1, 1)
    Path("script").write_text("break")
    system.operator.console.play("script")
    for _ in range(MOST_BREAKS):  # the operator's own break does not count
        assert f.prqch(1, 1)[0] == K.PNONE
    with pytest.raises(SystemExit, match="run out"):
        f.prqch(1, 1)


def test_a_script_that_cannot_be_read_stops_the_workstation_from_opening(f, monkeypatch):
    monkeypatch.setenv("PHIGS_INPUT", "missing")
    assert f.error("popwk", 2, 0, 20) == 55
    assert f.pqopwk(0)[0] == 1


def test_with_no_workstation_that_takes_input_there_is_no_waiting(f):
    assert [f.pwait(1e9)[1] for _ in range(2 * MOST_BREAKS)] == [K.PNCLAS] * 2 * MOST_BREAKS


def test_with_no_script_a_person_answers_at_a_live_page(f, capsys):
    pytest.importorskip("starlette")
    f.popwk(2, 0, 20)
    address = capsys.readouterr().err.split()[-1]
    with urllib.request.urlopen(address) as page:
        assert page.status == 200
    device = system.workstation(2).workstation.input._device("choice", 1)

    def answer():
        while not device.listening:
            time.sleep(0.001)
        system.operator.console.operate([(device, 3)])

    threading.Thread(target=answer, daemon=True).start()
    assert f.prqch(2, 1) == [K.POK, 3]
    f.pclwk(2)
    assert system.operator.console.ended


def test_without_the_viewer_the_workstation_opens_and_says_that_nobody_is_there(f, monkeypatch):
    monkeypatch.setattr(phigs.open_viewer, "find_spec", lambda _: None)
    f.popwk(2, 0, 3)  # as OpenPHIGS numbers it
    assert "no operator" in f.lines[0][1]
    assert f.prqch(2, 1)[0] == K.PNONE


def test_an_input_workstation_has_views_and_devices_but_does_not_draw_or_pick(scripted):
    f = scripted("locator 1 0.25,0.5 workstation=2")
    f.popwk(2, 0, 21)
    assert (f.pqwkca(21), f.pqli(21)) == (K.PINPUT, [32, 32, 32, 32, 0, 32])
    assert f.pqewk(3) == [3, 20]  # a program may ask every type in this list what it can draw
    f.pswkw(2, 0, 0.5, 0, 0.5)
    assert f.pqwkt(2)[:3] == [K.PNPEND, [0, 0.5, 0, 0.5], [0, 0.5, 0, 0.5]]
    assert f.prqlc(2, 1) == [K.POK, 0, 0.25, 0.5]
    refused = [("ppost", 2, 1, 0), ("puwk", 2, K.PPERFO), ("psplr", 2, 1, 1, 1, 1), ("pqcmd", 2), ("pqcf", 21)]
    assert [f.error(*call) for call in [*refused, ("prqpk", 2, 1, 9)]] == [59] * 5 + [60]
    f.pclwk(2)
    assert not Path("phigs-2.png").exists()
