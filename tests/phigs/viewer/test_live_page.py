"""A person at the page, in headless Chromium, and a program that runs meanwhile on another thread."""

import queue
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from playwright.sync_api import expect

from phigs import elements as el
from phigs.workstation.input import InputBreak
from samples import robot, robot_live
from tests.phigs.viewer.examples import BLACK, BLUE, GREEN, RED, tiles
from tests.scenes import extent

MARKUP = "<img src=x onerror=alert(1)>"


@pytest.fixture
def run(page):
    """Starts a program, and gives its future. If the test fails, closing the viewer gives the program a break."""
    with ThreadPoolExecutor(1) as pool:
        yield pool.submit
        page.viewer.close()


def six_devices(controls, mode):
    return {
        "locator": controls.locator(mode=mode),
        "stroke": controls.stroke(mode=mode),
        "valuator": controls.valuator("Size", 0, 8, mode=mode),
        "choice": controls.choice("Menu", ["first", MARKUP], mode=mode),
        "pick": controls.pick(mode=mode),
        "string": controls.string("Name", "al", prompt=MARKUP, mode=mode),
    }


def work(page, kind, mode):
    """Each class gives what `EXPECTED` says. A sampled one needs no trigger."""
    control = page.locator(f".device.{kind}:not([inert])")
    expect(control).to_be_visible()
    if kind in ("locator", "pick"):
        (page.mouse.move if mode == "sample" else page.mouse.click)(*page.at(1, 0.25 if kind == "locator" else 0))
    elif kind == "stroke":
        page.drag(page.at(-1), page.at(1), steps=2)
    elif kind == "valuator":
        control.get_by_role("slider").fill("6")
    elif kind == "choice":
        control.get_by_role("button", name=MARKUP).click()
    else:
        expect(control.locator("legend")).to_have_text(MARKUP)
        control.get_by_role("textbox").press("End")
        page.keys("f", "e", *["Enter"] * (mode != "sample"))  # letters that are also the viewer's keys


EXPECTED = {
    "locator": lambda value: np.allclose(value.point, (1, 0.25, 0), atol=0.02),
    "stroke": lambda value: len(value.points) == 3 and np.allclose(value.points[::2], [(-1, 0, 0), (1, 0, 0)], 0, 0.02),
    "valuator": lambda value: value == 6,
    "choice": lambda value: value == MARKUP,
    "pick": lambda value: value is not None and value.path == (("scene", 2), ("pair", 5), ("tile", 1)),
    "string": lambda value: value == "alfe",
}


def read(controls, device, mode):
    if mode == "request":
        return device.request()
    device.mode = mode
    if mode == "event":
        value = controls.wait().value
    else:
        while not EXPECTED[device.kind](value := device.sample()):
            time.sleep(0.01)
    device.mode = "request"
    return value


def test_all_six_classes_in_all_three_modes_and_their_replay(page, run, tmp_path):
    modes, answers = ("request", "sample", "event"), queue.SimpleQueue()

    def program(workstation):
        devices = six_devices(workstation.input, "request")
        for mode in modes:
            for device in devices.values():
                answers.put(read(workstation.input, device, mode))
        with pytest.raises(InputBreak):
            devices["string"].request()

    workstation = tiles()
    page.open(workstation, live=True)
    with workstation.input.record(tmp_path / "run.txt"):
        running, given = run(program, workstation), []
        for mode in modes:
            for kind in EXPECTED:
                work(page, kind, mode)
                given.append(answers.get(timeout=60))
                assert EXPECTED[kind](given[-1]), (kind, mode, given[-1])
        expect(page.locator(".device.string.requested:not([inert])")).to_be_visible()
        page.click("#break")
        running.result(60)
    assert page.locator("img").count() == 1  # the icon
    assert page.colors() == [RED, BLUE, GREEN]  # no drag or key moved the camera

    again = tiles()
    again.input.play(tmp_path / "run.txt")
    program(again)
    assert [answers.get_nowait() for _ in given] == given


def test_a_recorded_run_of_the_sample_replays_to_the_same_pixels(page, run, tmp_path):
    def small_robot():
        return robot.build().copy(size=(240, 135), antialias=False)

    workstation, before = small_robot(), small_robot().render().rgb
    page.open(workstation, live=True)
    with workstation.input.record(tmp_path / "run.txt"):
        running = run(robot_live.operate, workstation)
        box = page.get_by_role("slider", name="Elbow", exact=True).bounding_box()
        middle = box["y"] + box["height"] / 2
        page.drag((box["x"] + 0.2 * box["width"], middle), (box["x"] + 0.4 * box["width"], middle), steps=5)
        page.get_by_role("button", name="Green").click()
        page.drag(page.at(0), page.at(0.5))  # a replay does not depend on where the user looked from
        page.settle()
        page.mouse.click(*page.at(0, -1.9))
        page.click("#break")
        running.result(60)
    after = workstation.render().rgb
    assert workstation.store["elbow"] != small_robot().store["elbow"]
    assert el.SetInteriorColor(robot_live.PAINTS["Green"]) in workstation.store["floor"]

    again = small_robot()
    again.input.play(tmp_path / "run.txt")
    robot_live.operate(again)
    assert np.array_equal(again.render().rgb, after)
    assert not np.array_equal(before, after)


def test_the_page_follows_edits_while_it_keeps_its_selection_and_step(page):
    workstation = tiles()
    page.open(workstation, live=True)
    page.mouse.click(*page.at(-1))
    page.expect_path("scene:2", "pair:2", "tile:1")
    page.keys("i")
    expect(page.locator("#progress")).to_have_text("5 of 11")
    with workstation.store.open("scene") as editor:
        editor.add(el.Label("new"))
        editor.pointer = 1
        editor.replace(el.SetInteriorColor("blue"))
    expect(page.locator("#progress")).to_have_text("5 of 12")
    expect(page.row("Label")).to_be_visible()
    expect(page.locator(".attribute-row", has_text="interior color")).to_contain_text("(0, 0, 1)")
    assert page.colors() == [BLUE, BLACK, BLACK]
    workstation.store.delete("pair")
    expect(page.locator("#nothing")).to_be_visible()
    assert page.colors() == [BLACK, BLUE, BLACK]


def test_a_rubber_box_starts_at_the_initial_point_and_a_control_goes_to_its_echo_area(page):
    workstation = tiles()
    workstation.input.locator(1, (-1, 1), echo_type=5, mode="event")
    workstation.input.choice(1, 2, echo_area=(60, 120, 0, 20), mode="event")
    page.open(workstation, live=True)
    page.locator("#placed").get_by_role("button", name="2").click()
    assert workstation.input.wait(60).value == 2
    picture, control = (page.locator(part).bounding_box() for part in ("#picture", "#placed .device"))
    for start, length in (("x", "width"), ("y", "height")):
        assert control[start] + control[length] == pytest.approx(picture[start] + picture[length], abs=1)

    page.mouse.move(*page.at(0.5, 0))
    (left, top), (right, bottom) = np.subtract([page.at(-1, 1), page.at(0.5, 0)], (picture["x"], picture["y"]))
    assert extent(page.pixels("echoes")) == pytest.approx((left - 1, right + 1, top - 1, bottom + 1), abs=2)
    assert workstation.input.wait(0) is None
