"""Frames a second that reach the page while the picture is dragged, in Chromium beside the server.

The peer is the rasterizer alone, drawing exact pictures of the same orbit at the page's size.
"""

import argparse
import contextlib
import io
import os
import shutil
import time
from collections.abc import Callable

import numpy as np
from playwright.sync_api import Page, expect, sync_playwright

import phigs
from phigs import elements as el
from samples import molecule

WINDOW = {"width": 1440, "height": 900}
SECONDS = 2
QUIET = [f"--disable-{feature}" for feature in ("gpu", "quic", "background-networking", "component-update", "sync")]

# Moves the pressed pointer as fast as a mouse reports, and counts the pictures that are put on the screen.
DRAG = """async (seconds) => {
    const [room, context] = [document.getElementById("room"), ImageBitmapRenderingContext.prototype];
    const paint = context.transferFromImageBitmap;
    let [frames, clientX, size] = [0, 700, null];
    context.transferFromImageBitmap = function (bitmap) {
        if (this.canvas.id === "picture") [frames, size] = [frames + 1, `${bitmap.width}×${bitmap.height}`];
        paint.call(this, bitmap);
    };
    const move = () => ({ pointerId: window.pressed, buttons: 1, clientX: (clientX += 2), clientY: 400 });
    const mouse = setInterval(() => room.dispatchEvent(new PointerEvent("pointermove", move())), 8);
    const nap = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
    await nap(1000);
    const [start, before] = [performance.now(), frames];
    await nap(1000 * seconds);
    clearInterval(mouse);
    context.transferFromImageBitmap = paint;
    return [(1000 * (frames - before)) / (performance.now() - start), size];
}"""


def parts(count: int = 100_000) -> phigs.Workstation:
    """Boxes in a cube, each a structure with a transform and a color."""
    random, box = np.random.default_rng(1), phigs.shapes.box((0.012, 0.012, 0.012))
    places, colors = random.uniform(-1, 1, (count, 3)).tolist(), random.uniform(0.2, 1, (count, 3)).tolist()
    structures: dict[int | str, list[el.Element]] = {
        k: [el.SetLocalTransform(phigs.translate(*places[k])), el.SetInteriorColor(colors[k]), box]
        for k in range(count)
    }
    structures["root"] = [el.SetLightSourceState(on=[1]), *map(el.ExecuteStructure, range(count))]
    workstation = phigs.Workstation(phigs.Store.from_structures(structures), lights={1: phigs.Headlight(1)})
    workstation.camera = phigs.Camera((3, 2.5, 5), near=4, far=9)
    workstation.post("root")
    return workstation


def alone(workstation: phigs.Workstation, size: tuple[int, int]) -> float:
    workstation.size = size
    workstation.render()
    start = time.perf_counter()
    for _ in range(20):
        workstation.camera = workstation.camera.orbit(0.05)
        workstation.render()
    return 20 / (time.perf_counter() - start)


def dragged(page: Page) -> tuple[float, str]:
    """Frames a second, and the size that they were drawn at."""
    page.evaluate("addEventListener('pointerdown', (event) => (window.pressed = event.pointerId))")
    page.mouse.move(700, 400)
    page.mouse.down()
    rate, size = page.evaluate(DRAG, SECONDS)
    page.mouse.up()
    expect(page.locator("body")).to_have_attribute("aria-busy", "false", timeout=120_000)
    return rate, size


def measure(page: Page, name: str, build: Callable[[], phigs.Workstation]) -> None:
    workstation = build()
    with contextlib.redirect_stdout(io.StringIO()), phigs.view(workstation, browser=False, block=False) as viewer:
        page.goto(viewer.url)
        expect(page.locator("#waiting")).to_be_hidden(timeout=120_000)
        rates = {name: dragged(page)}
        page.locator("#rows .row").first.click()  # the root, whose outline is the most work
        expect(page.locator("#element small")).to_contain_text("pixels", timeout=120_000)
        rates[f"{name}, selected"] = dragged(page)
        size = tuple(page.evaluate("[picture.width, picture.height]"))
        page.goto("about:blank")
    peer = alone(workstation, size)
    for case, (rate, drawn) in rates.items():
        print(f"{case:<26}{rate:5.1f} frames/s at {drawn}, {rate / peer:4.2f}× the peer at {size[0]}×{size[1]}")


def main() -> None:
    scenes = {"molecule": molecule.build, "100,000 parts": parts}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=scenes)
    options = parser.parse_args()
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=os.environ.get("CHROMIUM") or shutil.which("chromium"), args=QUIET
        )
        page = browser.new_page(viewport=WINDOW)
        for name, build in scenes.items():
            if options.only in (None, name):
                measure(page, name, build)
        browser.close()


if __name__ == "__main__":
    main()
