"""Vector files, as other programs show them, agree with our own pixels."""

import importlib

import numpy as np
import pytest

from phigs import elements as el
from raster.paths import division
from samples.output import named
from tests.phigs.workstation.hardcopy import cases, viewers
from tests.phigs.workstation.hardcopy.viewers import disagreement, on_paper, plain, saved
from tests.scenes import draw, rectangle

ZOOM = 3
CASES = cases.PATHS_ONLY + cases.BLENDED + cases.WITH_IMAGE


@pytest.fixture(scope="module", params=["svg", "pdf", "eps"])
def show(request):
    """From a frame to its file and a viewer's picture of that."""

    def showing(viewer):
        def show(frame, zoom=ZOOM):
            data = saved(frame, request.param)
            return data, viewer(data, zoom)

        show.kind = request.param
        return show

    if request.param == "svg":
        with viewers.chromium() as chromium:
            yield showing(chromium)
    else:
        yield showing(viewers.poppler if request.param == "pdf" else viewers.ghostscript)


def has_image(data):
    return b"<image" in data or b"/Image" in data


def check(frame, picture, zoom=ZOOM, strays=0.008):
    """Slivers and tips that miss our pixels' centers account for a few strays."""
    ours, middles = on_paper(frame).astype(int), picture[zoom // 2 :: zoom, zoom // 2 :: zoom]
    wrong = np.abs(middles[: len(ours), : ours.shape[1]] - ours).max(axis=2) > 3
    assert (wrong & plain(frame)).mean() < strays / 8
    assert disagreement(frame, picture, zoom).mean() < strays


@pytest.mark.parametrize("case", CASES, ids=lambda case: case.__name__)
def test_a_hard_scene(show, case):
    frame = case(np.random.default_rng(1)).render()
    data, picture = show(frame)
    check(frame, picture)
    assert has_image(data) == (case in cases.WITH_IMAGE or (case in cases.BLENDED and show.kind == "eps"))


@pytest.mark.parametrize("sample", ["style_sheet", "cued_cube"])
def test_a_gallery_scene(sample):
    workstation, *_ = named(sample, importlib.import_module(f"samples.{sample}").build()).values()
    frame = workstation.copy(antialias=False).render()
    check(frame, viewers.poppler(saved(frame, "pdf"), 2), 2)


def test_the_comparison_notices_one_line_and_one_face():
    scene = [el.SetInteriorColor("red"), rectangle(0.1, 0.6, 0.1, 0.6)]
    frame = draw(*scene)
    for more in (el.Polyline([(0, 0.8, 0.6), (1, 0.9, 0.6)]), rectangle(0.7, 0.9, 0.1, 0.3)):
        for one, other in ((frame, draw(*scene, more)), (draw(*scene, more), frame)):
            with pytest.raises(AssertionError):
                check(one, other.rgb, 1)


@pytest.mark.parametrize("zoom", [1, 5])
def test_no_background_shows_where_faces_meet(show, zoom):
    random = np.random.default_rng(2)
    points = np.stack(np.meshgrid(*[np.linspace(-0.1, 1.1, 7)] * 2, [0.5]), axis=-1)[:, :, 0]
    points[..., :2] += random.uniform(-0.06, 0.06, (7, 7, 2))
    mesh = el.QuadrilateralMesh(points, facet_colors=random.uniform(0, 1, (36, 3)) * (0, 1, 1))
    _, picture = show(draw(mesh, size=(96, 96), background="red"), zoom)
    assert picture[..., 0].max() <= 8


def test_what_is_too_dense_is_an_image_under_the_rest(show, monkeypatch):
    monkeypatch.setattr(division, "MOST_FACES", 100)
    frame = cases.dense(np.random.default_rng(1)).render()
    data, picture = show(frame)
    check(frame, picture)
    assert has_image(data)
