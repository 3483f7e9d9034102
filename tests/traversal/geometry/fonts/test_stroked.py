"""The stroke fonts: that each character has a shape of its own, in the place where a reader looks for it."""

# ruff: noqa: RUF001

import string
import unicodedata

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from traversal.geometry.fonts import hershey, stroked
from traversal.tables.aspects import FONTS

every_font = pytest.mark.parametrize("font", FONTS.values())


def glyph(character, font="sans"):
    [[only]] = stroked.lines(character, font).glyphs
    return only


def points(character, font="sans"):
    """In the fonts' units, in which a capital is 21 high and a small letter 14."""
    return np.frombuffer(glyph(character, font).points).reshape(-1, 2) * 21


def heights(character, font="sans"):
    return points(character, font)[:, 1].min(), points(character, font)[:, 1].max()


def test_the_reader_gives_hersheys_coordinates():
    width, strokes = hershey.read("sans", "A")
    assert width == 18
    assert [stroke.tolist() for stroke in strokes] == [[[0, 21], [-8, 0]], [[0, 21], [8, 0]], [[-5, 7], [5, 7]]]


@every_font
def test_latin_1_greek_and_common_signs_are_there_and_none_looks_like_another(font):
    twins = "l\N{SOFT HYPHEN}"  # of a sans-serif I, and of the hyphen
    latin = [chr(code) for code in (*range(0x21, 0x7F), *range(0xA1, 0x100)) if chr(code) not in twins]
    others = "αβγδεζηθικλνξπρςστυφχψωΓΔΘΛΞΠΣΦΨΩάłőšžğışąęœжйэЯ−—≤≥≠≈∞√∂∇∫∈∉→←′″‘’“”€‰…⁰⁴⁻ⁿ₀₂₋⅓⅛™℃"
    glyphs = [glyph(character, font) for character in (*latin, *others)]
    assert stroked.lines("".join(latin) + others, font).missing == []
    assert len({each.points for each in glyphs}) == len(glyphs)


@every_font
def test_punctuation_that_fonts_often_replace_with_other_signs(font):
    caret, grave, brace = points("^", font), points("`", font), points("{", font)
    assert caret[:, 1].min() > 6, "a caret has no shaft"
    assert grave[:, 1].min() > 13
    assert grave[grave[:, 1].argmax(), 0] < grave[grave[:, 1].argmin(), 0]
    assert len(np.unique(brace[:, 1])) > 6, "a brace curls, and an angle bracket does not"
    assert all(glyph(mark, font).size for mark in string.punctuation)


@every_font
def test_superscripts_are_small_and_high_and_subscripts_small_and_low(font):
    for raised, lowered in zip("⁰¹²³⁴⁵⁶⁷⁸⁹", "₀₁₂₃₄₅₆₇₈₉", strict=True):
        assert 10 < heights(raised, font)[0] < heights(raised, font)[1] <= 25
        assert -7 <= heights(lowered, font)[0] < 0 < heights(lowered, font)[1] < 10


def test_a_fraction_has_its_numerator_above_and_before_its_denominator():
    x, y = points("¾").T
    assert y[x < -7.5].min() > 10
    assert y[x > 7.5].max() < 13


@every_font
def test_an_accent_is_added_over_or_under_its_letter(font):
    for accented, letter in ("ée", "ÜU", "ñn"):
        plain = points(letter, font)
        assert np.array_equal(points(accented, font)[: len(plain)], plain)
        assert points(accented, font)[len(plain) :, 1].min() > plain[:, 1].max()
    assert heights("ç", font)[0] < -5
    assert heights("ı", font)[1] < heights("i", font)[1] - 3


def test_an_accent_takes_the_place_of_the_dot():
    assert glyph("í").size == glyph("ı").size + glyph("é").size - glyph("e").size


@pytest.mark.parametrize(("one", "other"), [("µ", "μ"), ("\N{OHM SIGN}", "Ω"), ("\xa0", " "), ("a\u200d", "a")])
def test_two_codes_for_one_character_look_alike(one, other):
    assert glyph(one) == glyph(other)


@pytest.mark.parametrize("character", ["ℝ", "𝐱", "ſ", "ϖ", "語", "a\N{COMBINING X ABOVE}", "\x07", "㈱"])
def test_what_cannot_be_shown_is_not_passed_off_as_something_else(character):
    assert stroked.lines(f"a{character}b", "sans").missing == [character]
    assert glyph(character).points == glyph("☃").points


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.text(st.characters(max_codepoint=0x33FF), max_size=4), st.sampled_from(list(FONTS.values())))
def test_any_text_has_sound_glyphs_however_its_accents_are_encoded(text, font):
    def shapes(form):
        lines = stroked.lines(unicodedata.normalize(form, text), font)
        for each in (each for line in lines.glyphs for each in line):
            assert 0 < each.width <= lines.column
            assert np.frombuffer(each.parts, np.int32).sum() == each.size == len(each.points) // 16
            yield each.points

    assert list(shapes("NFC")) == list(shapes("NFD"))
