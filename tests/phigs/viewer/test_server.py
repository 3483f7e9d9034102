"""`phigs.view` as a caller and an HTTP client meet it."""

import asyncio
import io
import json
import re
import signal
import subprocess
import sys
import webbrowser
from importlib import resources
from urllib.parse import urlsplit

import numpy as np
import pytest
from PIL import Image

import phigs
from phigs import elements as el
from phigs.viewer.app import MAX_REQUEST
from phigs.viewer.source import Source
from tests.phigs.viewer.examples import BLUE, RED, ask, doubling, fetch, tiles


@pytest.fixture(scope="module")
def viewer():
    with phigs.view(tiles(), browser=False, block=False) as running:
        yield running


@pytest.mark.parametrize("path", ["", "main.js", "api/status", "wrong/", "wrong/api/status", "%C3%A9/"])
def test_nothing_is_served_without_the_token(viewer, path):
    status, _, body = fetch(viewer, path, token=False)
    assert (status, b"token" in body) == (403, True)


def test_each_viewer_has_a_token_of_its_own(viewer, serve):
    other = urlsplit(serve(tiles()).url)
    assert (other.hostname, len(other.path) > 32) == ("127.0.0.1", True)
    assert fetch(viewer, other.path[1:], token=False)[0] == 403


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:9000", "Origin": "http://localhost:9000"}, 200),  # through `ssh -L`
        ({"Host": "[::1]:9000"}, 200),
        ({"Host": "elsewhere.invalid"}, 403),
        ({"Host": "localhost.elsewhere.invalid:9000"}, 403),
        ({"Origin": "http://elsewhere.invalid"}, 403),
        ({"Host": "localhost:9000", "Origin": "http://localhost:9001"}, 403),
        ({"Origin": "null"}, 403),
    ],
)
def test_host_and_origin(viewer, headers, status):
    assert fetch(viewer, "api/status", headers=headers)[0] == status


@pytest.mark.parametrize("path", ["../app.py", "..%2Fapp.py", "app.py", "static/main.js", "%2e%2e", "api/nothing"])
def test_only_its_own_assets_are_served(viewer, path):
    assert fetch(viewer, path)[0] in (404, 405)


def test_assets_are_served_under_a_strict_policy_and_name_no_other_host(viewer):
    for file in (resources.files("phigs.viewer") / "static").iterdir():
        status, headers, body = fetch(viewer, file.name)
        assert (status, body) == (200, file.read_bytes())
        assert "default-src 'none'" in headers["Content-Security-Policy"]
        assert "unsafe" not in headers["Content-Security-Policy"]
        assert set(re.findall(rb"https?://[^/]*", body)) <= {b"http://www.w3.org"}  # the name of SVG's namespace


def test_the_size_of_a_request_is_limited(viewer):
    assert fetch(viewer, "api/search", b" " * (MAX_REQUEST + 1))[0] == 413
    assert fetch(viewer, "api/search", iter([b" " * MAX_REQUEST, b" "]))[0] == 413  # with no length given


@pytest.mark.parametrize("body", [b"", b"[]", b"\xff", b"[" * 50_000], ids=["empty", "list", "binary", "deep"])
def test_what_is_not_a_json_object_is_refused(viewer, body):
    assert fetch(viewer, "api/frame", body)[0] == 400


@pytest.mark.parametrize(
    ("name", "question"),
    [
        *[("frame", {"room": room}) for room in ([4097, 1], [0, 1], [1], [1.5, 1], "big")],
        *[("frame", {"moves": [move]}) for move in (["spin"], ["orbit", 1], ["zoom", 0, 0, 0], ["pan", 0, np.nan], 3)],
        *[("frame", {"camera": camera}) for camera in ({}, 3, dict.fromkeys(phigs.Camera.__match_args__))],
        *[("frame", {field: value}) for field, value in [("until", 11), ("hidden", [[]]), ("selection", [1, 9])]],
        *[("visit", {"route": route}) for route in ([], [0], [1, -1], [1, 1, 1], [True], None)],
        ("visit", {"structure": "none", "position": 1}),
        ("rows", {"pages": [["top", 1]]}),
        ("search", {"query": 3}),
        ("pixel", {"x": 120, "y": 0}),
        ("pick", {"x": 0}),
    ],
)
def test_a_bad_question_is_refused(viewer, name, question):
    assert ask(viewer, name, **question)[0] == 400


def test_a_workstation_is_shown_as_it_was_until_refresh(serve):
    workstation = tiles()
    viewer = serve(workstation)
    with workstation.store.open("scene", "replace") as editor:
        editor.pointer = 1
        editor.add(el.SetInteriorColor("blue"))
    assert tuple(json.loads(ask(viewer, "pixel", x=30, y=60)[1])["rgb"]) == RED
    viewer.refresh()
    assert ask(viewer, "pixel", x=30, y=60)[0] == 409
    assert tuple(json.loads(ask(viewer, "pixel", x=30, y=60, revision=2)[1])["rgb"]) == BLUE


def test_an_empty_workstation_can_be_viewed(serve):
    viewer = serve(phigs.Workstation(phigs.Store(), (8, 8)))
    assert ask(viewer, "frame", moves=[["orbit", 1, 0], ["fit"]])[0] == 200
    assert json.loads(ask(viewer, "pick", x=1, y=1)[1]) == {"visit": None}


def test_a_changed_file_is_loaded_once_it_is_still_and_only_if_it_is_good(tmp_path):
    def save(workstation):
        phigs.save(path, workstation.store, workstation)

    def settled():
        source.poll()
        source.poll()
        return source.current.number, source.problem

    path = tmp_path / "tiles.phigs"
    save(tiles())
    source = Source(path)
    assert settled() == (1, None)
    save(tiles("navy"))
    source.poll()
    assert source.current.number == 1
    assert settled() == (2, None)
    for spoil, word in ((path.unlink, "cannot read"), (lambda: save(doubling(40)), "limit")):
        spoil()
        number, problem = settled()
        assert (number, word in problem) == (2, True)
    save(tiles())
    assert settled() == (3, None)


def test_the_warnings_of_a_model_reach_both_the_caller_and_the_page(tmp_path, serve):
    path = tmp_path / "wedge.obj"
    path.write_text("mtllib lost.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 1\nusemtl a\nf 1 2 3\n")
    with pytest.warns(phigs.PhigsWarning, match="lost.mtl"):
        viewer = serve(path)
    assert "lost.mtl" in json.loads(fetch(viewer, "api/status")[2])["notes"][0]


def test_a_missing_file_and_a_taken_port_are_errors(viewer, tmp_path):
    with pytest.raises(phigs.FileError, match=r"none\.phigs"):
        phigs.view(tmp_path / "none.phigs", browser=False)
    with pytest.raises(phigs.PhigsError, match="cannot listen on port"):
        phigs.view(tiles(), port=urlsplit(viewer.url).port, browser=False)


def test_closing_frees_the_port(serve):
    first = serve(tiles())
    assert fetch(first)[0] == 200
    first.close()
    with phigs.view(tiles(), port=urlsplit(first.url).port, browser=False, block=False) as second:
        assert (urlsplit(second.url).netloc, fetch(second)[0]) == (urlsplit(first.url).netloc, 200)


@pytest.mark.parametrize("package", ["starlette", "uvicorn"])
def test_a_missing_extra_gives_the_command_that_installs_it(monkeypatch, package):
    monkeypatch.setitem(sys.modules, package, None)
    with pytest.raises(phigs.PhigsError, match=re.escape('pip install ".[viewer]"')):
        phigs.view(tiles())


def test_under_an_event_loop_it_opens_the_browser_and_returns(monkeypatch):
    async def cell():
        return phigs.view(tiles())

    opened = []
    monkeypatch.setattr(webbrowser, "open", opened.append)
    with asyncio.run(cell()) as viewer:
        assert (opened, fetch(viewer)[0]) == ([viewer.url], 200)
        assert f'href="{viewer.url}"' in viewer._repr_html_()


@pytest.mark.skipif(sys.platform == "win32", reason="there is no SIGINT to send")
def test_a_script_imports_nothing_of_it_early_and_blocks_until_ctrl_c():
    script = """if True:
        import signal, sys, phigs
        signal.signal(signal.SIGINT, signal.default_int_handler)
        print([name for name in ("starlette", "uvicorn", "phigs.viewer") if name in sys.modules])
        phigs.view(phigs.Workstation(phigs.Store()), browser=False)
        print("went on")
    """
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE, text=True) as process:
        try:
            imported, address, _ = (process.stdout.readline() for _ in range(3))
            assert imported == "[]\n"
            assert fetch(type("Printed", (), {"url": address.split()[-1]}))[0] == 200
            assert process.poll() is None
            process.send_signal(signal.SIGINT)
            assert (process.stdout.read(), process.wait()) == ("went on\n", 0)
        finally:
            process.kill()


def test_in_a_notebook_frames_and_workstations_are_pictures_and_a_store_is_its_tree():
    workstation = tiles()
    frame = workstation.render()
    for shown in (frame, workstation):
        assert np.array_equal(Image.open(io.BytesIO(shown._repr_png_())), frame.rgb)
    workstation.store.change_identifier_and_references("tile", "<tile>")
    tree = re.findall(r"^( *)<b>(.*?)</b>", workstation.store._repr_html_(), re.MULTILINE)
    assert tree == [("", "scene"), ("  ", "pair"), ("    ", "&lt;tile&gt;")]


def test_a_store_and_a_scene_are_viewed_as_copies(serve):
    workstation = tiles()
    for origin in (workstation.store, phigs.Scene(workstation.store), phigs.Scene(workstation.store, workstation)):
        shown = Source(origin).current.workstation
        assert (shown.store == workstation.store, shown.store is workstation.store) == (True, False)
        assert shown.postings
        assert fetch(serve(origin), "api/status")[0] == 200


def test_a_network_too_large_to_frame_opens_without_a_workstation(tmp_path, serve):
    store = doubling(40).store
    phigs.save(tmp_path / "a.phigs", store)
    for origin in (tmp_path / "a.phigs", store):
        assert Source(origin).current.outline.visits == 3 * 2**40 - 2
        assert b"the limit" in ask(serve(origin), "frame")[1]
