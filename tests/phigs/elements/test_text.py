"""Text of height 21 pixels, so that one unit of the Hershey fonts is one pixel."""

import numpy as np
import pytest

import phigs
from phigs import elements as el
from tests.scenes import covered, draw, extent

SIZE = 128
AT = 64.5 / SIZE, 63.5 / SIZE, 0.5  # the center of column 64 and row 64
HEIGHT = 21 / SIZE


def ink(*attributes, text="H", primitive=el.Text, **settings):
    """The extent of the drawn pixels from the text position: left, right, top and bottom, with y down."""
    heights = el.SetCharacterHeight(HEIGHT), el.SetAnnotationHeight(HEIGHT)
    frame = draw(*heights, *attributes, primitive(AT, text), size=(SIZE, SIZE), **settings)
    return pytest.approx(tuple(int(edge) - 64 for edge in extent(covered(frame))), abs=1)


# Hershey's sans H is 14 wide, in a body 22 wide that runs from 7 below the base line to 25 above.
@pytest.mark.parametrize(
    ("attributes", "text", "expected"),
    [
        ([], "H", (4, 18, -21, 0)),
        ([], "HH", (4, 40, -21, 0)),
        ([el.SetCharacterSpacing(10 / 21)], "HH", (4, 50, -21, 0)),
        ([el.SetCharacterExpansion(2)], "H", (8, 36, -21, 0)),
        ([el.SetCharacterHeight(2 * HEIGHT)], "H", (8, 36, -42, 0)),
        ([el.SetCharacterUpVector((-3, 0))], "HH", (-21, 0, -40, -4)),
        ([el.SetTextPath("left")], "H ", (-18, -4, -21, 0)),
        ([el.SetTextPath("up")], "HH", (-7, 7, -53, 0)),
        ([el.SetTextPath("down")], "HH", (-7, 7, 4, 57)),
        ([el.SetTextAlignment("center", "half")], "HH", (-18, 18, -10.5, 10.5)),
        ([el.SetTextAlignment("right", "top")], "H", (-18, -4, 4, 25)),
        ([el.SetTextAlignment("left", "cap")], "H", (4, 18, 0, 21)),
        ([el.SetTextAlignment("left", "bottom")], "H", (4, 18, -28, -7)),
        ([], "H\nHH", (4, 40, -21, 32)),
        ([], "H\r\nHH", (4, 40, -21, 32)),
        ([], "\nH", (4, 18, 11, 32)),
        ([el.SetTextAlignment("center", "half")], "H\nHHH", (-29, 29, -26.5, 26.5)),
        ([el.SetTextAlignment("right", "base")], "HH\n ", (-40, -4, -53, -32)),
        ([el.SetTextPath("down")], "H\nHH", (-22, 22, 4, 57)),
    ],
)
def test_text_attributes(attributes, text, expected):
    assert ink(*attributes, text=text) == expected


@pytest.mark.parametrize(
    ("attribute", "expected"),
    [
        (el.SetAnnotationHeight(2 * HEIGHT), (8, 36, -42, 0)),
        (el.SetAnnotationUpVector((0, -1)), (-18, -4, 0, 21)),
        (el.SetAnnotationPath("down"), (-7, 7, 4, 25)),
        (el.SetAnnotationAlignment("right", "cap"), (-18, -4, 0, 21)),
        (el.SetCharacterHeight(1), (4, 18, -21, 0)),
    ],
)
def test_annotation_attributes(attribute, expected):
    assert ink(attribute, primitive=el.AnnotationText) == expected


def test_text_turns_with_the_model_and_annotation_does_not():
    about = phigs.translate(*AT)
    turned = el.SetLocalTransform(about @ phigs.rotate(np.pi, "y") @ phigs.scale(2) @ np.linalg.inv(about))
    assert ink(turned) == (-36, -8, -42, 0)
    assert ink(turned, primitive=el.AnnotationText) == (4, 18, -21, 0)
    assert ink(primitive=lambda *given: el.Text(*given, [(0, 1, 0), (1, 1, 0)])) == (0, 21, -18, -4)


def test_a_lead_line_joins_annotation_to_its_point_in_the_line_color():
    style = (
        el.SetAnnotationStyle("lead-line"),
        el.SetLineColor("red"),
        el.SetTextColor("blue"),
        el.SetAnnotationHeight(HEIGHT),
    )
    frame = draw(*style, el.AnnotationText(AT, "H", (20 / SIZE, 30 / SIZE)), size=(SIZE, SIZE))
    assert extent(frame.rgb[..., 0]) == pytest.approx((64, 84, 34, 64), abs=1)
    assert extent(frame.rgb[..., 2]) == pytest.approx((88, 102, 13, 34), abs=1)


@pytest.mark.filterwarnings("ignore:the picture is empty")
def test_annotation_of_a_point_out_of_view_is_not_drawn():
    assert not covered(draw(el.SetAnnotationHeight(0.3), el.AnnotationText((-0.01, 0.5), "H", (0.5, 0)))).any()


def test_every_font_looks_different():
    fonts = ["mono", "serif", "sans", "sans-bold", "serif-bold", "italic", "script", "gothic"]
    text = el.SetCharacterHeight(HEIGHT), el.Text((0.1, 0.4), "Wig")
    assert len({draw(el.SetTextFont(font), *text, size=(SIZE, SIZE)).rgb.tobytes() for font in fonts}) == len(fonts)


def test_the_extent_and_where_text_runs_on():
    assert phigs.text_extent("HH", 21, spacing=1)[:4] == pytest.approx((0, 65, -7, 25))
    assert phigs.text_extent("HH", 21, spacing=1).concatenation == pytest.approx((86, 0))
    assert phigs.text_extent("ab", 21, font="mono", path="down")[:4] == pytest.approx((-7.5, 7.5, -64, 0))
    assert phigs.text_extent("iii", font="mono") == phigs.text_extent("WWW", font="mono")


@pytest.mark.parametrize(
    ("path", "alignment", "expected"),
    [
        ("right", ("center", "top"), (43 * 2 - 65 / 2, 0)),
        ("left", ("normal", "normal"), (-43 * 2, 0)),
        ("left", ("left", "base"), (-21, 0)),
        ("up", ("normal", "normal"), (0, 53 * 2)),
        ("up", ("left", "bottom"), (0, 53 * 2 + 7)),
        ("down", ("normal", "normal"), (0, -53 * 2)),
        ("down", ("right", "bottom"), (0, -21)),
    ],
)
def test_the_concatenation_point_moves_with_the_extent(path, alignment, expected):
    """An H is 22 wide, and a body runs from -7 to 25; the spacing adds 21 to each."""
    assert phigs.text_extent("HH", 21, spacing=1, path=path, alignment=alignment).concatenation == pytest.approx(
        expected
    )


@pytest.mark.parametrize("font", ["mono", "sans", "italic"])
def test_no_character_is_wider_than_a_column_of_text(font):
    column = phigs.text_extent(".", font=font, path="down")
    widths = [phigs.text_extent(chr(code), font=font).right for code in range(256) if chr(code) not in "\r\n"]
    assert max(widths) == pytest.approx(column.right - column.left)
    assert font != "mono" or len(set(widths)) == 1


def test_a_hyphen_is_half_as_long_as_a_minus_sign():
    assert phigs.text_extent("--").right == pytest.approx(phigs.text_extent("−").right)


def test_each_line_is_aligned_on_its_own():
    frame = draw(el.SetCharacterHeight(HEIGHT), el.SetTextAlignment("right"), el.Text(AT, "H\nHH"), size=(SIZE, SIZE))
    assert extent(covered(frame)[:70])[:2] == pytest.approx((64 - 18, 64 - 4), abs=1)
    assert extent(covered(frame)[70:])[:2] == pytest.approx((64 - 40, 64 - 4), abs=1)


def test_the_extent_of_several_lines_and_where_the_last_runs_on():
    *box, concatenation = phigs.text_extent("HH\n\nH", 21)
    assert box == pytest.approx((0, 44, -7 - 64, 25))
    assert concatenation == pytest.approx((22, -64))


@pytest.mark.parametrize("primitive", [el.Text, el.AnnotationText])
def test_a_missing_character_is_a_box_and_a_warning_that_names_it(primitive):
    with pytest.warns(phigs.PhigsWarning, match=r"no '語' \(U\+8A9E\)"):
        assert ink(text="語", primitive=primitive) == (3, 14, -21, 0)


@pytest.mark.parametrize("primitive", [el.Text, el.AnnotationText])
def test_strokes_have_the_text_weight_and_not_the_line_width(primitive):
    heights = el.SetCharacterHeight(HEIGHT), el.SetAnnotationHeight(HEIGHT)
    frame = draw(*heights, el.SetLineWidth(9), el.SetTextWeight(3), primitive(AT, "H"), size=(SIZE, SIZE))
    assert np.flatnonzero(covered(frame)[60]).tolist() == [67, 68, 69, 81, 82, 83]


@pytest.mark.parametrize(
    "elements",
    [
        [el.SetCharacterHeight(0.2), el.Text((0.1, 0.4), "Figure")],
        [el.SetLineType("dashed"), el.Polyline([(0.1, 0.1), (0.9, 0.7)])],
        [el.SetMarkerType("circle"), el.SetMarkerSize(3), el.Polymarker([(0.5, 0.5)])],
        [el.SetInteriorStyle("hatch"), el.Polygon([(0, 0), (1, 0), (1, 1), (0, 1)])],
        [el.SetInteriorStyle("hollow"), el.Polygon([(0.1, 0.1), (0.9, 0.2), (0.5, 0.9)])],
    ],
)
def test_a_larger_copy_with_a_line_scale_has_the_same_share_of_ink(elements):
    small, large = (draw(*elements, size=(96 * k, 96 * k), antialias=True, line_scale=k).rgb.mean() for k in (1, 4))
    assert large == pytest.approx(small, rel=0.15)
