"""What the browser tests do to a page."""

import base64
import io

import numpy as np
from PIL import Image
from playwright.sync_api import expect

import phigs


class Page:
    """Playwright's page, with what these tests do to it. Any script error or breach of the policy is a fault."""

    def __init__(self, page, serve):
        self.page, self.serve, self.faults = page, serve, []
        page.on("pageerror", self._note)
        page.on("console", lambda message: "Failed to load" in message.text or self._note(message.text))

    def _note(self, fault):
        self.faults.append(fault)

    def __getattr__(self, name):
        return getattr(self.page, name)

    def open(self, source, **how):
        self.viewer = self.serve(source, **how)
        self.goto(self.viewer.url)
        expect(self.locator("#waiting")).to_be_hidden()

    def settle(self):
        # The second look is after a paint, by which time wheel and resize events have arrived.
        self.evaluate("""async () => {
            const painted = () => new Promise(requestAnimationFrame);
            do await painted().then(painted); while (document.body.ariaBusy === "true");
        }""")

    def pixels(self, canvas="picture"):
        self.settle()
        address = self.evaluate("id => document.getElementById(id).toDataURL()", canvas)
        rgba = np.array(Image.open(io.BytesIO(base64.b64decode(address.partition(",")[2]))))
        return rgba[..., :3] if canvas == "picture" else rgba[..., 3] > 0

    def colors(self):
        """Of the left, middle and right tiles."""
        pixels = self.pixels()
        height, width, _ = pixels.shape
        return [tuple(pixels[height // 2, width // 2 + x * min(width, height) // 4].tolist()) for x in (-1, 0, 1)]

    def at(self, x, y=0):
        """The place on the screen of a point in the plane of the tiles."""
        box = self.locator("#picture").bounding_box()
        unit = min(box["width"], box["height"]) / 4
        return box["x"] + box["width"] / 2 + x * unit, box["y"] + box["height"] / 2 - y * unit

    def drag(self, start, end, button="left", steps=3):
        self.mouse.move(*start)
        self.mouse.down(button=button)
        self.mouse.move(*end, steps=steps)
        self.mouse.up(button=button)

    def keys(self, *keys):
        for key in keys:
            self.keyboard.press(key)

    def row(self, title):
        return self.locator("#rows .row", has=self.get_by_text(title, exact=True))

    def expect_path(self, *steps):
        expect(self.locator("#element nav button")).to_have_text(list(steps))

    def saved(self, button):
        self.settle()
        with self.expect_download() as download:
            self.click(button)
        return download.value

    def camera(self):
        return phigs.load(self.saved("#save-archive").path()).workstation.camera
