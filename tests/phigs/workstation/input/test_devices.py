"""The three modes, the event queue and the errors, with a person's actions given straight to the console."""

import threading
import time

import pytest

import phigs
from phigs.workstation.input import Console, InputBreak, Location, Picked, Stroke
from phigs.workstation.input.events import QUEUE_SIZE

VALUES = {
    "locator": Location((0.25, 0.5, 1), 2),
    "stroke": Stroke([(0, 0), (1, 2)], 1),
    "valuator": 0.75,
    "choice": 3,
    "pick": Picked([("car", 2), ("wheel", 1)], (0, 7)),
    "string": "<b>é</b>",
}
INITIAL = {"locator": Location((0, 0)), "stroke": Stroke(), "valuator": 0, "choice": None, "pick": None, "string": ""}


def new_controls():
    return phigs.Workstation(phigs.Store(), (100, 50)).input


@pytest.fixture
def controls():
    made = new_controls()
    with made.console.attended():
        yield made


def work(device, value, **how):
    device._panel.console.operate([(device, value)], **how)


def once_listening(device, action):
    def person():
        while not device.listening:
            time.sleep(0.001)
        action()

    threading.Thread(target=person, daemon=True).start()


@pytest.mark.parametrize("kind", VALUES)
def test_each_class_in_each_mode(controls, kind):
    device, value = getattr(controls, kind)(), VALUES[kind]
    work(device, value)  # nobody has asked
    assert device.value == INITIAL[kind]
    once_listening(device, lambda: work(device, value))
    assert (device.request(), device.listening) == (value, False)

    device.mode = "sample"
    assert device.sample() == INITIAL[kind]
    work(device, value, trigger=False)
    assert (device.sample(), controls.wait(0)) == (value, None)

    device.mode = "event"
    work(device, value, trigger=False)
    assert controls.wait(0) is None
    work(device, value)
    assert controls.wait() == (device, value, False)


def test_a_break_ends_one_request_and_follows_the_events_before_it(controls):
    name, menu = controls.string(), controls.choice(mode="event")
    once_listening(name, controls.console.interrupt)
    with pytest.raises(InputBreak, match="gave a break") as caught:
        name.request()
    assert (caught.value.ended, name.listening) == (False, False)
    work(menu, 2)
    controls.console.interrupt()
    assert [event.value for event in controls.events()] == [2]
    assert controls.wait(0.01) is None


def test_with_no_operator_nothing_hangs():
    controls = new_controls()
    dial = controls.valuator(value=0.5, mode="sample")
    assert dial.sample() == 0.5
    for look in (controls.string().request, controls.wait, dial.sample):
        with pytest.raises(InputBreak, match="no live viewer and no script") as caught:
            look()
        assert caught.value.ended


def test_a_request_ends_when_the_last_person_leaves():
    controls = new_controls()
    presence, name = controls.console.attended(), controls.string()
    presence.__enter__()
    once_listening(name, lambda: presence.__exit__(None, None, None))
    with pytest.raises(InputBreak):
        name.request()


def test_simultaneous_events_and_flushing_one_of_them(controls):
    a, b, c = (controls.choice(name, mode="event") for name in "abc")
    for value in (1, 2):
        controls.console.operate([(a, value), (b, value), (c, value)])
    assert [controls.wait() for _ in range(3)] == [(a, 1, True), (b, 1, True), (c, 1, False)]
    c.flush()
    assert [controls.wait(0) for _ in range(3)] == [(a, 2, True), (b, 2, False), None]


def test_an_overflow_loses_a_whole_action_and_lasts_until_the_queue_is_empty(controls):
    a, b = (controls.valuator(name, 0, 1000, mode="event") for name in "ab")
    for value in range(QUEUE_SIZE - 1):
        work(a, value)
    controls.console.operate([(b, 1), (a, 1)])
    with pytest.warns(phigs.PhigsWarning, match="valuator 'b'") as caught:
        assert controls.wait().value == 0
    assert caught[0].message.number == 256
    work(a, 999)  # there is room, but the queue has not been emptied
    assert [event.value for event in iter(lambda: controls.wait(0), None)] == list(range(1, QUEUE_SIZE - 1))
    assert (controls.console.take_overflow(), controls.console.take_overflow()) == (b, None)
    work(a, 999)
    assert controls.wait(0).value == 999


def test_a_slider_in_mid_drag_never_floods_a_slow_program(controls):
    dial, menu = controls.valuator(1, 0, 1000, mode="event"), controls.choice(mode="event")
    work(dial, 1)
    for value in range(1000):
        work(dial, value, trigger=False, passing=True)
    work(menu, 4)
    work(dial, 5, trigger=False, passing=True)
    work(dial, 6)
    assert [event.value for event in iter(lambda: controls.wait(0), None)] == [1, 999, 4, 6]


def test_workstations_share_a_console_and_take_their_events_away():
    console, first, second = Console(), new_controls(), new_controls()
    for number, controls in ((5, first), (2, second)):
        controls._join(console, number)
        controls.choice(mode="event")
    console.play(["choice 1 7 workstation=2 and choice 1 8 and choice 1 9 workstation=2"])
    assert console.wait()[:2] == (second.devices[0], 7)
    second._leave()
    assert list(first.events()) == [(first.devices[0], 8, False)]


def test_choices_are_labels_numbers_or_a_mapping(controls):
    for choices, given, value in [(["a", "b"], "b", "b"), (2, 2, 2), ({10: "Ten"}, "Ten", 10), (["1"], 1, "1")]:
        menu = controls.choice("menu", choices, mode="event")
        work(menu, given)
        assert controls.wait(0).value == value
    assert controls.devices == (menu,)


@pytest.mark.parametrize(
    ("kind", "settings", "number"),
    [
        ("locator", {"echo_type": 7}, 253),
        ("pick", {"echo_area": (5, 5, 0, 1)}, 254),
        ("pick", {"echo_area": (0, 5, 0, 1, 1, 0)}, 254),
        ("pick", {"echo_area": (0, 100, 0, 51)}, 255),
        ("pick", {"echo_area": (-1, 100, 0, 50)}, 255),
        ("valuator", {"low": 1, "high": 1}, 260),
        ("choice", {"choices": []}, 260),
        ("choice", {"choices": ["a", "a"]}, 260),
        ("string", {"buffer_size": 0}, 260),
        ("string", {"value": "ab", "cursor": 4}, 260),
        ("valuator", {"value": 1.5}, 261),
        ("choice", {"value": 10}, 261),
        ("stroke", {"value": [(0, 0)] * 3, "buffer_size": 2}, 262),
        ("string", {"value": "abc", "buffer_size": 2}, 263),
        ("string", {"colour": 1}, None),
    ],
)
def test_a_bad_setup_has_its_iso_number_and_changes_nothing(controls, kind, settings, number):
    device = getattr(controls, kind)("x", prompt="kept", mode="sample")
    with pytest.raises(phigs.InvalidValueError, match=f"^{kind} 'x': ") as caught:
        getattr(controls, kind)("x", **settings)
    assert (caught.value.number, device.setup.prompt, device.mode) == (number, "kept", "sample")


def test_the_wrong_mode_has_its_iso_number(controls):
    device = controls.valuator(mode="event")
    for call, number in ((device.request, 251), (device.initialize, 251), (device.sample, 252)):
        with pytest.raises(phigs.PhigsError, match="is in event mode") as caught:
            call()
        assert caught.value.number == number
