"""Other programs' pictures of our vector files, and how far those are from our own pixels."""

import contextlib
import io
import os
import shutil
import subprocess

import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view
from PIL import Image
from playwright.sync_api import sync_playwright

from tests.phigs.viewer.conftest import QUIET

PAPER = (255, 255, 255)


def _found(program):
    if (path := shutil.which(program)) is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"there is no {program} on PATH")
    return path


def _run(program, *arguments, data):
    done = subprocess.run([_found(program), *arguments], input=data, capture_output=True, check=True)
    assert done.stderr == b""
    return done.stdout


def _pixels(data):
    return np.asarray(Image.open(io.BytesIO(data)).convert("RGB"))


def poppler(data, zoom):
    return _pixels(_run("pdftoppm", "-r", str(96 * zoom), "-", data=data))


def ghostscript(data, zoom):
    options = "-q -dSAFER -dBATCH -dNOPAUSE -dEPSCrop -sDEVICE=ppmraw -dGraphicsAlphaBits=4 -sOutputFile=-"
    return _pixels(_run("gs", *options.split(), f"-r{96 * zoom}", "-", data=data))


@contextlib.contextmanager
def chromium():
    """Yields a function like the other two."""
    program = os.environ.get("CHROMIUM") or _found("chromium")
    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=program, args=[f"--disable-{each}" for each in QUIET])
        page = browser.new_page()

        def view(data, zoom):
            return _pixels(bytes.fromhex(page.evaluate(_PAINT, [data.decode(), zoom])))

        yield view
        browser.close()


_PAINT = """async ([text, zoom]) => {
    const image = new Image();
    image.src = URL.createObjectURL(new Blob([text], {type: "image/svg+xml"}));
    await image.decode();
    const canvas = new OffscreenCanvas(image.width * zoom, image.height * zoom), context = canvas.getContext("2d");
    context.fillStyle = "white";
    context.fillRect(0, 0, canvas.width, canvas.height);
    context.drawImage(image, 0, 0, canvas.width, canvas.height);
    const bytes = new Uint8Array(await (await canvas.convertToBlob()).arrayBuffer());
    return Array.from(bytes, byte => byte.toString(16).padStart(2, "0")).join("");
}"""


def saved(frame, kind, **options):
    frame.save(stream := io.BytesIO(), kind, **options)
    return stream.getvalue()


def on_paper(frame):
    alpha = 1.0 if frame.alpha is None else frame.alpha[..., None] / 255
    return np.rint(frame.rgb * alpha + np.multiply(PAPER, 1 - alpha)).astype(np.uint8)


def _ranges(picture, zoom):
    """The least and greatest of each component, in each pixel of the frame and in the 3 × 3 pixels around it."""
    blocks = picture.reshape(len(picture) // zoom, zoom, -1, zoom, 3).astype(np.int16)
    own = blocks.min(axis=1).min(axis=2), blocks.max(axis=1).max(axis=2)
    windows = [sliding_window_view(np.pad(each, [(1, 1), (1, 1), (0, 0)], "edge"), (3, 3), (0, 1)) for each in own]
    return own, (windows[0].min(axis=(3, 4)), windows[1].max(axis=(3, 4)))


def plain(frame):
    """The pixels that are not at an edge."""
    low, high = _ranges(on_paper(frame), 1)[1]
    return (high - low).max(axis=2) <= 2


def disagreement(frame, picture, zoom, levels=12):
    """Where either picture has a color that the other has nothing like within a pixel. So edges may move a little."""
    ours = on_paper(frame)
    theirs = picture[: len(ours) * zoom, : ours.shape[1] * zoom]
    assert theirs.shape[:2] == (len(ours) * zoom, ours.shape[1] * zoom)
    (our_own, our_near), (their_own, their_near) = _ranges(ours, 1), _ranges(theirs, zoom)
    strays = [
        (own[0] < near[0] - levels) | (own[1] > near[1] + levels)
        for own, near in ((our_own, their_near), (their_own, our_near))
    ]
    return (strays[0] | strays[1]).any(axis=2)
