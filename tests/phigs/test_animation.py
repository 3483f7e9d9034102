import sys

import numpy as np
import pytest
from PIL import Image, ImageSequence

import phigs
from phigs import elements as el
from phigs import save_animation


def turning(size=(40, 30), **options):
    scene = phigs.open_scene([el.SetInteriorColor("orange"), phigs.shapes.box((3, 1, 1))], size=size, **options)
    return list(phigs.render_many(scene, turntable=3))


def played(path):
    """Each frame as RGBA, and how long each lasts."""
    with Image.open(path) as animation:
        assert animation.info["loop"] == 0
        frames = [(np.array(each.convert("RGBA")), each.info["duration"]) for each in ImageSequence.Iterator(animation)]
    return tuple(zip(*frames, strict=True))


@pytest.mark.parametrize("name", ["a.webp", "a.PNG", "a.apng"])
@pytest.mark.parametrize("options", [{}, {"background": "transparent"}, {"device": "6090"}])
def test_webp_and_png_keep_every_pixel_and_the_rate(tmp_path, name, options):
    results = turning(**options)
    save_animation(tmp_path / name, iter(results), fps=30)
    frames, durations = played(tmp_path / name)
    assert durations == pytest.approx((33, 34, 33))
    for frame, result in zip(frames, results, strict=True):
        expected = np.array(result.image().convert("RGBA"))
        assert np.array_equal(frame[..., 3], expected[..., 3])
        assert np.array_equal(frame[frame[..., 3] > 0], expected[frame[..., 3] > 0])


def test_frames_arrays_and_images_may_be_mixed_and_reused(tmp_path):
    def frames():
        yield phigs.Workstation(phigs.Store(), (4, 2), background="red").render()
        canvas = np.zeros((2, 4), np.uint8)
        for canvas[:] in (10, 20):
            yield canvas
        yield Image.new("RGB", (4, 2), "blue")

    save_animation(tmp_path / "a.webp", frames())
    colors = [frame[0, 0, :3].tolist() for frame in played(tmp_path / "a.webp")[0]]
    assert colors == [[255, 0, 0], [10] * 3, [20] * 3, [0, 0, 255]]


def test_mp4_plays_at_its_rate_with_its_colors_even_at_an_odd_size(tmp_path):
    av = pytest.importorskip("av")
    results = turning(size=(81, 61))
    save_animation(tmp_path / "a.mp4", results, fps=12.5)
    with av.open(tmp_path / "a.mp4") as container:
        assert container.streams.video[0].codec_context.name == "h264"
        frames = list(container.decode(video=0))
    assert [frame.time for frame in frames] == pytest.approx([0, 0.08, 0.16])
    for frame, result in zip(frames, results, strict=True):
        rgb = frame.to_ndarray(format="rgb24")
        assert rgb.shape == (62, 82, 3)
        assert abs(rgb[:61, :81].astype(int) - np.array(result.image())).mean() < 4
    with pytest.raises(phigs.InvalidValueError, match="transparent"):
        save_animation(tmp_path / "b.mp4", turning(background="transparent"))


GRAY = np.zeros((2, 2), np.uint8)


@pytest.mark.parametrize(
    ("name", "frames", "fps", "message"),
    [
        ("a.jpg", [GRAY], 20, "must end in .webp"),
        ("a.mp4", [GRAY], 20, r"\.\[video\]"),
        ("a.gif", [GRAY], 60, "fps for GIF must be from 0.02 to 50"),
        ("a.png", [], 20, "at least one frame"),
        ("a.png", [GRAY, GRAY[:1]], 20, "frame 1 is 2×1, but the first is 2×2"),
        ("a.webp", [GRAY / 2], 20, "frame 0 must be a Frame"),
        ("a.webp", phigs.render_many(["absent.obj"]), 20, "absent.obj"),
    ],
)
def test_an_animation_that_cannot_be_written_says_why_and_keeps_the_old_file(
    tmp_path, monkeypatch, name, frames, fps, message
):
    monkeypatch.setitem(sys.modules, "av", None)
    (tmp_path / name).write_text("old")
    with pytest.raises(phigs.PhigsError, match=message):
        save_animation(tmp_path / name, frames, fps)
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]
