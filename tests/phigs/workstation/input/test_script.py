"""Scripts: their form, their errors, and that a recording replays exactly."""

import warnings

import pytest
from hypothesis import given
from hypothesis import strategies as st

import phigs
from phigs.workstation.input import InputBreak, Location, Picked, Stroke, events, script


def new_controls():
    return phigs.Workstation(phigs.Store.from_structures({"a": []})).input


TEXT = """\
# every class
valuator Größe -2.5e-1   # a comment
CHOICE "two words" Quit and choice "two words" none
string 1 "say \\"#1\\", then=go"
string 1 42
locator 1 1,2 view=3
stroke 1 0,0 1,1,1
pick 1 "upper arm":3:9 7:2 identifiers=0,tip face=5
"""


@pytest.mark.parametrize(("encoding", "ending"), [("utf-8", "\n"), ("utf-16", "\r\n"), ("cp1252", "\r")])
def test_a_file_of_every_class(tmp_path, encoding, ending):
    (tmp_path / "s.txt").write_bytes(TEXT.replace("\n", ending).encode(encoding))
    controls = new_controls()
    controls.valuator("Größe", -1, 1, mode="event")
    controls.choice("two words", {1: "Go", 2: "Quit"}, mode="event")
    for make in (controls.string, controls.locator, controls.stroke, controls.pick):
        make(mode="event")
    controls.play(tmp_path / "s.txt")
    *values, picked = [event.value for event in controls.events()]
    assert values == [-0.25, 2, None, 'say "#1", then=go', "42", Location((1, 2), 3), Stroke([(0, 0), (1, 1, 1)])]
    assert (picked, picked.instances) == (Picked([("upper arm", 3), (7, 2)], (0, "tip"), 5), (9,))


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("slider 1 2", "class of device"),
        ("valuator", "name or number"),
        ("valuator 1", "expected one number"),
        ("valuator 1 0,5", "a number such as 0.5"),
        ("valuator 1 nan", "a number such as 0.5"),
        ("valuator 1 2 view=1", "view= has no meaning"),
        ("locator 1 0.5 0.5", "expected one point"),
        ("locator 1 0.5, 0.5", "a point is x,y"),
        ("string 1 two words", "quotes"),
        ("string 1 “curly”", "straight quotes"),
        ('string 1 "open', "cannot read"),
        ("string 1 a,b", "quotes"),
        (r'string 1 "C:\dir"', "backslash"),
        ("pick 1 a", "2 or 3 values"),
        ("pause 0", "at least 1"),
        ("choice 1 2 and", "class of device"),
        (("choice", 1), "3 values"),
    ],
)
def test_a_malformed_line_is_named_before_anything_runs(line, reason):
    with pytest.raises(phigs.InvalidValueError, match=f"line 3: .*{reason}"):
        new_controls().play(["break", "", line])


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("valuator 1 2", "valuator 1: the value must be from 0 to 1"),
        ("valuator 2 0", "valuator 2 is not being read; the program wants an event"),
        ("string 1 idle", "string 1 is not being read"),
        ("pick 1 a:1", "element 1 of 'a', and there is none"),
        ("pick 1 at 512,0", "outside"),
        (("valuator", 1, "much"), "a finite number"),
    ],
)
def test_a_line_that_does_not_suit_the_program_is_named_when_it_comes(line, reason):
    controls = new_controls()
    controls.valuator(mode="event"), controls.pick(mode="event"), controls.string()
    controls.play([("valuator", 1, 0.5), line])
    assert controls.wait().value == 0.5
    with pytest.raises(phigs.InvalidValueError, match=f"line 2: .*{reason}"):
        controls.wait()


def test_a_sampling_loop_sees_the_last_values_and_then_stops():
    controls = new_controls()
    a, b = (controls.valuator(name, 0, 9, mode="sample") for name in "ab")
    controls.play(["valuator b 1", "pause 2", "valuator a 2"])
    seen = []
    with pytest.raises(InputBreak, match="the script had run out"):
        for _ in range(10):
            seen.append((a.sample(), b.sample()))
    assert seen == [(0, 1), (0, 1), (2, 1)]


def test_a_dial_that_is_sampled_after_each_button_is_as_it_was_set_before_that_button():
    controls = new_controls()
    controls.choice(mode="event")
    dials = [controls.valuator(name, 0, 9, mode="sample") for name in "ab"]
    controls.play(["valuator a 1", "choice 1 1", "valuator a 2", "valuator b 3", "choice 1 2"])
    assert [[dial.sample() for dial in dials] for _ in controls.events()] == [[1, 0], [2, 3]]


def test_a_step_for_a_later_request_is_kept_but_not_for_ever():
    controls = new_controls()
    controls.play(["string 1 late", "string 1 never"])
    assert (controls.wait(1000), controls.string().request()) == (None, "late")
    with pytest.raises(phigs.InvalidValueError, match="line 2: string 1 is not being read"):
        for _ in range(100_000):
            controls.wait(0)


def test_a_generator_runs_in_step_with_the_program():
    def operator():
        yield "choice 1 3"
        yield ("choice", 1, len(seen) + seen[-1])

    controls, seen = new_controls(), []
    controls.choice(mode="event")
    controls.play(operator())
    for event in controls.events():
        seen.append(event.value)
    assert seen == [3, 4]


names = st.integers(-(2**63), 2**63 - 1) | st.text(max_size=4) | st.sampled_from(["and", "None", "at", "12", "lost"])
numbers = st.floats(allow_nan=False, allow_infinity=False)
points, counts = st.tuples(numbers, numbers, numbers), st.integers(1, 99)
paths = st.lists(st.tuples(names, counts) | st.tuples(names, counts, counts), min_size=2, max_size=2)
VALUES = {
    "locator": st.builds(Location, points, counts),
    "stroke": st.builds(Stroke, st.lists(points, max_size=2)),
    "valuator": numbers,
    "choice": st.none() | names,
    "pick": st.none() | st.builds(Picked, paths, st.tuples(names, names), st.none() | counts, st.none() | points),
    "string": st.text(max_size=6),
}
actions = st.one_of(
    st.builds(script.Action, st.just(kind), names, value, st.none() | counts, st.none())
    for kind, value in VALUES.items()
)


@given(st.lists(actions, min_size=1, max_size=2))
def test_what_is_written_reads_back(written):
    line = script.line(written)
    (step,) = script.read(line.splitlines())
    assert (list(step.actions), script.line(step.actions)) == (written, line)


which, level = st.sampled_from("ab"), st.integers(0, 9)
DOINGS = st.one_of(
    st.tuples(st.just("person"), st.sets(which, min_size=1), level, st.booleans()),
    st.tuples(st.just("mode"), which, st.sampled_from(["request", "sample", "event"])),
    st.tuples(st.sampled_from(["sample", "flush", "wait", "wait", "break"]), which),
)


def run(controls, doings, with_person):
    """All that a program reads."""
    dials = {name: controls.valuator(name, 0, 9, mode="event") for name in "ab"}
    for doing, name, *more in doings:
        try:
            if doing == "person" and with_person:
                controls.console.operate([(dials[each], more[0]) for each in sorted(name)], more[1], not more[1])
            elif doing == "break" and with_person:
                controls.console.interrupt()
            elif doing == "mode":
                dials[name].mode = more[0]
            elif doing == "flush":
                dials[name].flush()
            elif doing == "sample" and dials[name].mode == "sample":
                yield dials[name].sample()
            elif doing == "wait":
                yield (event := controls.wait(0)) and (event.device.name, event.value, event.more)
        except InputBreak:
            yield "break"


@given(st.lists(DOINGS, min_size=10, max_size=40))
def test_a_recording_replays_exactly_whenever_the_person_acted(tmp_path_factory, doings):
    path, live, again = tmp_path_factory.getbasetemp() / "run.txt", new_controls(), new_controls()
    with pytest.MonkeyPatch.context() as patch, warnings.catch_warnings(action="ignore"):
        patch.setattr(events, "QUEUE_SIZE", 3)
        with live.console.attended(), live.record(path):
            seen = list(run(live, doings, with_person=True))
        again.play(path)
        assert list(run(again, doings, with_person=False)) == seen
