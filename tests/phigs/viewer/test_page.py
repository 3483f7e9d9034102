"""The page, driven in headless Chromium."""

import math
import re
import time
from urllib.parse import urljoin

import numpy as np
import pytest
from PIL import Image
from playwright.sync_api import expect

import phigs
from phigs import elements as el
from tests.phigs.viewer.examples import BLACK, BLUE, GREEN, RED, TILE, chain, doubling, posted, sheet, tiles
from tests.scenes import extent


def where(pixels, color):
    return (pixels == color).all(axis=2)


def test_orbit_pan_zoom_and_fit_by_mouse(page):
    workstation = tiles()
    page.open(workstation)
    first = page.pixels()
    page.drag(page.at(0), page.at(1))  # a quarter of the picture is an eighth of a turn
    pixels, camera = page.pixels(), page.camera()
    assert camera.eye == pytest.approx((-5 * math.sqrt(0.5), 0, 5 * math.sqrt(0.5)), abs=0.05)
    assert np.array_equal(pixels, workstation.copy(size=pixels.shape[1::-1], camera=camera).render().rgb)

    page.click("#reset")
    assert np.array_equal(page.pixels(), first)
    page.drag(page.at(0), page.at(1), "right")
    assert page.colors() == [BLACK, RED, BLUE]
    page.mouse.move(*page.at(0))
    page.mouse.wheel(0, -math.log(2) / 0.0015)
    assert where(page.pixels(), RED).sum() == pytest.approx(4 * where(first, RED).sum(), rel=0.05)
    page.mouse.dblclick(*page.at(0, 1.5))
    assert page.camera().target == pytest.approx((0, 0, 0), abs=1e-6)
    assert workstation.camera == tiles().camera


def test_a_drag_and_then_the_keys_move_only_the_view_under_the_pointer(page):
    page.open(sheet("elements", clipped=True))
    before = page.pixels()
    page.drag(page.at(0.5), page.at(-0.5))  # it ends over the other view
    dragged = page.pixels()
    page.keys(*["ArrowRight"] * 6)
    assert where(dragged, GREEN).sum() == pytest.approx(where(before, GREEN).sum() * math.sqrt(2), rel=0.03)
    assert np.array_equal((dragged != before).any(axis=2), where(dragged, GREEN) != where(before, GREEN))
    assert where(page.pixels(), GREEN).sum() == pytest.approx(where(before, GREEN).sum(), rel=0.03)


def test_the_same_by_keyboard(page):
    page.open(tiles())
    page.keys(*["Shift+ArrowLeft"] * 5)
    assert page.colors() == [BLUE, GREEN, BLACK]
    page.keys("r", *["ArrowRight"] * 12, "+")
    assert page.camera().eye == pytest.approx((-5 / 1.2, 0, 0), abs=1e-6)
    page.keys("r", "f")
    pixels = page.pixels()
    assert 0 < extent(where(pixels, RED))[0] < 0.05 * pixels.shape[1]


def test_two_fingers_zoom_and_pan(page):
    page.open(tiles())
    screen = page.context.new_cdp_session(page.page)
    for kind, places in [("touchStart", (-1, 0)), ("touchMove", (-1, 1)), ("touchEnd", ())]:
        points = [dict(zip("xy", page.at(x), strict=True), id=k) for k, x in enumerate(places)]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": points})
    assert page.colors() == [RED, BLACK, BLUE]  # each tile has stayed under its finger


def test_a_drag_never_queues_frames(page):
    page.open(tiles())
    page.settle()
    held, moves = [], []
    page.route("**/api/frame", lambda route: route.continue_() if held else held.append(route))
    page.on("request", lambda request: request.url.endswith("/frame") and moves.append(request.post_data_json["moves"]))
    page.drag(page.at(-1), page.at(1), steps=30)
    assert len(moves) == 1
    held[0].continue_()
    page.settle()
    assert [len(each) for each in moves] in ([2, 1], [2, 1, 0])  # the last finishes a draft
    assert page.camera().eye == pytest.approx((-5, 0, 0), abs=0.05)


def test_a_slow_picture_moves_as_a_draft_and_comes_to_rest_exact(page):
    def slowly(route):
        asked.append(route.request.post_data_json)
        time.sleep(0.08)
        route.continue_()

    workstation, asked = tiles(antialias=True), []
    page.route("**/api/frame", slowly)
    page.open(workstation)
    page.mouse.move(*page.at(0))
    page.mouse.down()
    for x in np.linspace(0.1, 1, 200):
        page.mouse.move(*page.at(x))
        if asked[-1]["room"] < asked[0]["room"]:
            break
    page.mouse.up()
    pixels, coarsest = page.pixels(), min(asked, key=lambda question: question["room"])
    assert (coarsest["room"] < asked[0]["room"], coarsest["draft"]) == (True, True)
    assert (asked[-1]["room"], asked[-1]["draft"]) == (asked[0]["room"], False)
    assert np.array_equal(pixels, workstation.copy(size=pixels.shape[1::-1], camera=page.camera()).render().rgb)


def test_an_instance_is_picked_outlined_and_hidden(page):
    row = el.ExecuteInstances(["a", "b", "a"], [phigs.translate(x, 0) for x in (-1, 0, 1)], ["red", "blue", "lime"])
    page.open(posted({"root": [row], "a": [TILE], "b": [TILE]}, camera=tiles().camera))
    page.mouse.click(*page.at(1))
    page.expect_path("root:1", "instance 2", "a:1")
    page.row("instance 0").click()
    page.expect_path("root:1", "instance 0")
    assert extent(page.pixels("outline")) == tuple(np.add(extent(where(page.pixels(), RED)), (-4, 4, -4, 4)))
    page.keys("l")
    assert page.colors() == [RED, BLACK, GREEN]
    page.keys("i", "i")
    page.expect_path("root:1", "instance 1", "b:1")
    assert page.colors() == [RED, BLACK, BLACK]


def test_picking_opens_the_path_and_selecting_outlines(page):
    page.open(tiles())
    before = page.pixels()
    page.mouse.click(*page.at(1))
    page.expect_path("scene:2", "pair:5", "tile:1")
    expect(page.locator("#rows [aria-selected=true]")).to_have_attribute("aria-level", "4")
    assert np.array_equal(page.pixels(), before)
    assert extent(page.pixels("outline")) == tuple(np.add(extent(where(before, GREEN)), (-4, 4, -4, 4)))

    page.row("pair").click()
    both = where(before, RED) | where(before, GREEN)
    expect(page.locator("#element small")).to_have_text(f"{both.sum():,} pixels")
    assert extent(page.pixels("outline")) == tuple(np.add(extent(both), (-4, 4, -4, 4)))
    page.keys("ArrowLeft", "ArrowDown")  # close it, and go to the next row
    page.expect_path("scene:3")
    page.mouse.click(*page.at(0, 1.5))
    expect(page.locator("#nothing")).to_be_visible()


def test_stepping_draws_up_to_an_element_and_links_each_value_to_its_setter(page):
    page.open(tiles())
    for button, path, colors in [
        ("into", ["scene:1"], [BLACK, BLACK, BLACK]),
        ("over", ["scene:2"], [BLACK, BLACK, BLACK]),
        ("over", ["scene:3"], [RED, BLACK, GREEN]),
        ("back", ["scene:2", "pair:5", "tile:1"], [RED, BLACK, GREEN]),
        ("back", ["scene:2", "pair:5"], [RED, BLACK, BLACK]),
        ("out", ["scene:3"], [RED, BLACK, GREEN]),
        ("into", ["scene:4"], [RED, BLUE, GREEN]),
    ]:
        page.click(f"#step-{button}")
        page.expect_path(*path)
        assert page.colors() == colors

    page.locator("#slider").fill("4")
    page.expect_path("scene:2", "pair:2", "tile:1")
    color = page.locator(".attribute-row", has_text="interior color")
    expect(color.locator(".value")).to_have_text("(1, 0, 0)")
    color.get_by_role("button").click()
    expect(page.locator("#rows [aria-selected=true]")).to_contain_text("SetInteriorColorred")
    assert (page.inner_text("#progress"), page.colors()) == ("5 of 11", [RED, BLACK, BLACK])
    page.keys("e")
    assert page.colors() == [RED, BLUE, GREEN]


def test_hide_isolate_and_save(page):
    workstation = tiles()
    page.open(workstation)
    page.row("pair").hover()
    page.row("pair").get_by_title("Hide").click()
    assert page.colors() == [BLACK, BLUE, BLACK]
    page.click("#show-all")
    page.row("pair").hover()
    page.row("pair").get_by_title("Isolate").click()
    assert page.colors() == [RED, BLACK, GREEN]

    picture, archive = page.saved("#save-picture"), page.saved("#save-archive")
    assert (picture.suggested_filename, archive.suggested_filename) == ("scene.png", "scene.phigs")
    assert np.array_equal(Image.open(picture.path()), page.pixels())
    saved = phigs.load(archive.path())
    assert saved.store == workstation.store == tiles().store
    assert np.array_equal(saved.workstation.render().rgb, workstation.render().rgb)


def test_an_indexed_device_shows_its_own_pixels_values_and_table(page):
    workstation = tiles("#9050c0", device="indexed")
    page.open(workstation)
    page.click("#own-size")
    frame = workstation.render()
    assert np.array_equal(page.pixels(), frame.rgb)
    assert Image.open(page.saved("#save-picture").path()).mode == "P"

    page.mouse.move(*np.add(page.at(0), 0.25))
    index = frame.pixels[60, 60]
    # Halfway between planes at 3 and 7, perspective depth is (1/5 - 1/7) / (1/3 - 1/7).
    expect(page.locator("#readout b")).to_have_text(["60,60", str(index), "#0000ff", "0.3000", "5"])
    expect(page.locator("#palette span")).to_have_count(256)
    expect(page.locator("#palette span").nth(int(index))).to_have_class("used pointed")
    expect(page.locator("#palette .pointed")).to_have_css("background-color", "rgb(0, 0, 255)")


def test_a_changed_file_is_shown_and_a_broken_one_is_not(page, tmp_path):
    def save(workstation):
        phigs.save(path, workstation.store, workstation)

    path = tmp_path / "tiles.phigs"
    save(tiles())
    page.open(path)
    page.mouse.click(*page.at(-1))
    page.keys(*["Shift+ArrowRight"] * 5)
    assert page.colors() == [BLACK, RED, BLUE]

    save(tiles("lime"))
    expect(page.locator(".attribute-row", has_text="interior color")).to_contain_text("(0, 1, 0)")
    page.expect_path("scene:2", "pair:2", "tile:1")
    assert page.colors() == [BLACK, GREEN, BLUE]

    path.write_bytes(path.read_bytes()[:-20])
    expect(page.locator(".message")).to_contain_text("tiles.phigs is damaged")
    page.keys("r")
    assert page.colors() == [GREEN, BLUE, GREEN]

    save(posted({"other": [el.SetInteriorColor("red"), TILE]}, camera=tiles().camera))
    expect(page.row("other")).to_be_visible()
    assert page.colors() == [BLACK, RED, BLACK]
    expect(page.locator(".message")).to_have_count(0)
    page.viewer.close()
    expect(page.locator(".message")).to_contain_text("The viewer has stopped")


def test_markup_is_text_and_numbers_are_not_strings(page, tmp_path):
    markup = "<img src=x onerror=alert(1)></div><script>alert(2)</script>&amp;\"'"
    names = [markup, 7, "7", 2**63 - 1, 2**63 - 2]
    structures = {"root": [el.ExecuteStructure(name) for name in names]} | {name: [] for name in names}
    structures[markup] = [el.Label(markup), el.AddNamesToSet([markup]), TILE]
    structures[2**63 - 2] = [el.SetInteriorColor("red"), el.SetLocalTransform(phigs.translate(-1, 0)), TILE]
    workstation, path = posted(structures, camera=tiles().camera), tmp_path / "a&amp;b.phigs"
    phigs.save(path, workstation.store, workstation)
    page.open(path)
    titles = ["root", markup, "#7", '"7"', "#9223372036854775807", "#9223372036854775806"]
    expect(page.locator("#rows .title")).to_have_text(titles)

    page.row(titles[-2]).click()
    page.keys("h")
    assert page.colors()[0] == RED
    page.keys("ArrowDown")
    page.expect_path("root:5")
    page.keys("h")
    assert page.colors()[0] == BLACK

    page.mouse.click(*page.at(0))
    page.expect_path("root:1", f"{markup}:3")
    expect(page.locator(".attribute-row .value", has_text="onerror")).to_have_text(markup)
    page.keys("l")
    page.fill("#query", "<script>")
    expect(page.locator("#found")).to_have_text("3 matches")
    assert markup in page.inner_text("#masked")
    assert (page.inner_text("#title"), page.locator("img, script").count()) == (path.name, 2)


def test_a_page_without_the_token_gets_nothing(page):
    response = page.goto(urljoin(page.serve(tiles()).url, "/"))
    assert (response.status, page.locator("canvas").count()) == (403, 0)
    assert "token" in page.inner_text("body")


def test_more_rows_than_a_browser_can_scroll(page):
    elements = [el.Label("filler")] * 350_000
    elements[300_000], elements[-1] = el.Label("needle"), TILE
    page.open(posted({"root": elements}, camera=tiles().camera))
    page.locator("#tree").evaluate("tree => tree.scrollTop = tree.scrollHeight")
    expect(page.row("Polygon")).to_be_in_viewport(ratio=0.9)
    page.fill("#query", "needle")
    page.click("#hits button")
    page.expect_path("root:300001")
    expect(page.row("needle")).to_be_in_viewport()
    assert page.locator("#rows .row").count() < 40


def test_a_chain_thousands_deep(page):
    page.open(chain(3000))
    page.mouse.click(*page.at(0))
    expect(page.row("Polygon").locator(".title")).to_be_in_viewport()
    page.keys("i", "b")
    expect(page.locator("#progress")).to_have_text("3,001 of 3,002")
    assert page.colors()[1] == BLACK
    page.locator(".attribute-row", has_text="interior color").get_by_role("button").click()
    expect(page.row("SetInteriorColor")).to_be_in_viewport()


def test_a_network_too_large_to_draw_says_so_and_can_be_browsed(page):
    page.open(doubling(40))
    expect(page.locator(".message")).to_contain_text(re.compile("cannot be drawn.*the limit"))
    page.keys("s", "o")
    expect(page.locator("#progress")).to_have_text(f"{3 * 2**39:,} of {3 * 2**40 - 2:,}")


def test_a_narrow_window_has_tabs_and_nothing_runs_off_it(page):
    page.set_viewport_size({"width": 360, "height": 700})
    page.open(tiles())
    page.mouse.click(*page.at(1))
    page.get_by_role("button", name="State").click()
    for part in ("#picture", "#show-help", "#step-end", "#slider", "#progress", "#element h2"):
        expect(page.locator(part)).to_be_in_viewport(ratio=0.99)
    expect(page.locator("#tree")).to_be_hidden()
