"""The protect mask, the frame buffer comparison, and reading the frame buffer."""

import numpy as np
import pytest

import phigs
from phigs import elements as el
from tests.phigs.manuals.replay import assert_shows, draw, stored
from tests.scenes import rectangle


def paint(color, *limits, **place):
    return el.SetInteriorColor(color), rectangle(*limits, **place)


@pytest.mark.parametrize("device", ["indexed", "6090", "rs6000"])
@pytest.mark.parametrize("mask", [0, 0xFFFFFFFF, 0x0F, 0xA5, 0xFFFFFF00])
def test_protected_planes_keep_their_bits(mask, device):
    old, new = 0b1100_1010, 0b0101_0110
    frame = draw(*paint(old), el.SetFrameBufferMask(mask), *paint(new), device=device)
    assert stored(frame) == (old & mask) | (new & ~mask)


@pytest.mark.parametrize("device", ["truecolor", "6090-epm"])
def test_on_a_component_buffer_red_has_the_lowest_bits(device):
    frame = draw(*paint("#123456"), el.SetFrameBufferMask(0xFF_00_F0_FF), *paint("#abcdef"), device=device)
    assert stored(frame) == [0x12, 0x3D, 0xEF]


def test_the_mask_applies_to_lines_and_markers():
    scene = el.SetFrameBufferMask(0x0F), el.SetLineColor(0xFF), el.SetMarkerColor(0xFF)
    for primitive in (el.Polyline([(0, 0.49), (1, 0.49)]), el.Polymarker([(0.51, 0.49)])):
        assert stored(draw(*scene, primitive, device="6090", background=3)) == 0xF3


def test_a_view_gives_the_initial_mask_and_leaves_the_background_alone():
    scene = {"device": "6090", "background": 0x55, "views": {1: phigs.View(protect_mask=0xF0)}}
    assert stored(draw(el.SetViewIndex(1), *paint(0xAA), **scene)) == 0x5A
    assert stored(draw(el.SetViewIndex(1), el.SetFrameBufferMask(0), *paint(0xAA), **scene)) == 0xAA
    assert stored(draw(*paint(0xAA), **scene)) == 0xAA
    assert stored(draw(el.SetViewIndex(1), **scene)) == 0x55


def test_a_camera_gives_an_initial_mask_too():
    view = el.SetViewRepresentation(1, phigs.Camera((0.5, 0.5, 2), (0.5, 0.5, 0), protect_mask=0xF0))
    assert stored(draw(view, el.SetViewIndex(1), *paint(0xAA), device="6090", background=0x55)) == 0x5A


def test_bit_planes_give_a_priority_that_does_not_depend_on_order():
    high, low = (el.SetFrameBufferMask(0x0F), *paint(0x10, 0, 0.6)), (el.SetFrameBufferMask(0xF0), *paint(0x01, 0.4, 1))
    table = {0x01: "blue", 0x10: "red", 0x11: "red"}
    one, other = (draw(*order, device="6090", display_colors=table) for order in (high + low, low + high))
    np.testing.assert_array_equal(one.pixels, other.pixels)
    assert one.pixels[16, [4, 16, 28]].tolist() == [0x10, 0x11, 0x01]
    assert_shows(one, (1, 0, 0))


@pytest.mark.parametrize(
    ("test", "where_equal", "where_not"),
    [("no_operation", 9, 9), ("write_when_equal", 9, 0x34), ("write_when_not_equal", 9, 1)],
)
@pytest.mark.parametrize("device", ["indexed", "5080", "6090", "rs6000"])
def test_the_comparison_options(test, where_equal, where_not, device):
    """Only the low four planes are compared, in both the pixel and the value."""
    before = *paint(0x35, 0, 0.5), *paint(0x34, 0.5, 1)
    frame = draw(*before, el.SetFrameBufferComparison(test, 0x0F, 0x75), *paint(9), device=device)
    assert frame.pixels[16, [8, 24]].tolist() == [where_equal, where_not]


def test_a_pixel_that_underpaint_leaves_keeps_its_depth():
    frame = draw(*paint(3, z=0.25), el.SetFrameBufferComparison("write_when_equal"), *paint(4, z=0.75), device="6090")
    assert (stored(frame), frame.depth[16, 16]) == (3, pytest.approx(0.25))


def test_the_comparison_on_a_component_buffer():
    before = *paint("#ff0010", 0, 0.5), *paint("#1000ff", 0.5, 1)
    frame = draw(*before, el.SetFrameBufferComparison("write_when_equal", 0x0000FF, 0x0000FF), *paint("lime"))
    assert frame.pixels[16, [8, 24]].tolist() == [[0, 255, 0], [0x10, 0, 255]]


def test_the_comparison_and_the_protect_mask_are_independent():
    controls = el.SetFrameBufferMask(0x0F), el.SetFrameBufferComparison("write_when_not_equal", 0x01, 0)
    frame = draw(*paint(0x03, 0, 0.5), *controls, el.SetLineOnLineColor(0x7C), *paint(0x2C), device="6090")
    assert frame.pixels[16, [8, 24]].tolist() == [0x73, 0x20]


@pytest.mark.parametrize(("color", "shown"), [(5, (1, 1, 0)), ((0.2, 0.4, 0.6), (0.2, 0.4, 0.6)), (None, (1, 1, 1))])
def test_line_on_line_marks_the_crossing_over_any_color_of_the_lines(color, shown):
    across, up = [(0, 0.49), (1, 0.49)], [(0.51, 0), (0.51, 1)]
    scene = [el.SetFrameBufferComparison("write_when_not_equal"), el.SetLineColor("red")]
    scene += [] if color is None else [el.SetLineOnLineColor(color)]
    frame = draw(*scene, el.Polyline(across), el.Polyline(up, colors=["blue", "blue"]))
    assert_shows(frame, shown)
    assert (frame.rgb[16, 4].tolist(), frame.rgb[4, 16].tolist()) == ([255, 0, 0], [0, 0, 255])


@pytest.mark.parametrize("width", [1, 4])
def test_a_polyline_does_not_count_as_crossing_itself_at_its_joints(width):
    bends = el.Polyline([(0.1, 0.1), (0.3, 0.52), (0.52, 0.6), (0.9, 0.6), (0.9, 0.9)])
    scene = el.SetFrameBufferComparison("write_when_not_equal"), el.SetLineColor(2), el.SetLineWidth(width), bends
    assert np.unique(draw(*scene, size=(64, 64), device="6090").pixels).tolist() == [0, 2]


def test_a_rectangle_is_read_from_the_lower_left():
    cells = np.arange(16).reshape(4, 4)
    frame = draw(el.CellArray([(0, 0), (1, 1)], cells), size=(4, 4), device="6090")
    np.testing.assert_array_equal(frame.read_pixels((0, 0), (4, 4)), cells)
    assert frame.read_pixels((1, 2), (3, 1)).tolist() == [[9, 10, 11]]
    assert frame.pixels[0].tolist() == [12, 13, 14, 15]


def test_each_component_is_read_on_its_own():
    frame = draw(*paint("#0a141e"), device="6090-epm")
    assert [frame.read_pixels((3, 3), (1, 1), name).item() for name in ("red", "green", "blue")] == [10, 20, 30]


@pytest.mark.parametrize(
    "arguments", [((-1, 0), (1, 1)), ((0, 0), (0, 1)), ((31, 0), (2, 1)), ((0, 32), (1, 1)), ((0, 0), (1, 1), "red")]
)
def test_a_rectangle_that_the_buffer_does_not_have_is_refused(arguments):
    with pytest.raises(phigs.InvalidValueError):
        draw(device="6090").read_pixels(*arguments)
