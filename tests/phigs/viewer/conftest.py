import os
import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

import phigs
from tests.phigs.viewer.browser import Page
from tests.phigs.viewer.examples import tiles

QUIET = ["gpu", "quic", "background-networking", "component-update", "sync"]
PATIENCE = 60_000  # milliseconds, for a busy machine

expect.set_options(timeout=PATIENCE)


@pytest.fixture
def serve():
    """Starts viewers, and closes them after the test."""
    with ExitStack() as stack:
        yield lambda source, **how: stack.enter_context(phigs.view(source, browser=False, block=False, **how))


@pytest.fixture(scope="module")
def context():
    """Headless Chromium. Set CHROMIUM to its path if it is not on PATH."""
    path = os.environ.get("CHROMIUM") or shutil.which("chromium") or shutil.which("chromium-browser")
    if path is None:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("there is no chromium on PATH or in CHROMIUM")
    tiles().render()  # any compiling is done before a page waits for it
    with sync_playwright() as playwright:
        flags = ["--no-first-run", *(f"--disable-{feature}" for feature in QUIET)]
        browser = playwright.chromium.launch(executable_path=path, args=flags)
        shared = browser.new_context(viewport={"width": 1100, "height": 600})
        shared.set_default_timeout(PATIENCE)
        yield shared
        browser.close()


@pytest.fixture
def page(context, serve):
    with context.new_page() as opened:
        driven = Page(opened, serve)
        yield driven
    assert driven.faults == []
