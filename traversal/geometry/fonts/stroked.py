"""Strokes for each character of a string. None is ever drawn as another: what cannot be shown becomes a box.

Unicode says how many characters are built, as "é" is from "e" and an accent, and "³" from a raised "3". We build
their strokes in the same way.
"""

# ruff: noqa: RUF001, RUF002

import functools
import unicodedata
from collections.abc import Sequence

import numpy as np

from traversal.geometry.fonts import hershey, signs
from traversal.geometry.fonts.glyphs import Glyph, Lines, split_lines
from traversal.geometry.fonts.hershey import BOTTOM, CAP_HEIGHT, TOP, X_HEIGHT, Drawing
from traversal.values.arrays import Array

_MONO_WIDTH, _MONO_SQUEEZE = 15, 3 / 4  # "mono" is "sans" made narrow, so that a digit just fills the cell
_SMALL, _RAISED, _LOWERED = 0.6, 11, -5  # the size of a superscript or subscript, and the base line of each
_MOST_KEPT = 4096  # glyphs of one font
_SOFT_HYPHEN = "\N{SOFT HYPHEN}"

# Characters whose usual shape is that of others.
_ALIKE = dict(zip("‐‒–∆∑∏⌀∅Ðℏ⋅∙∗∣∕∖∼∶⩽⩾‚ʼ" + _SOFT_HYPHEN, "-−−ΔΣΠØØĐħ··*|/\\~:≤≥,’-", strict=True))
_ALIKE |= {"“": "‘‘", "”": "’’", "„": ",,", "≪": "<<", "≫": ">>"}
_JOINED = {"æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE"}
_TURNED = {"¡": "!", "¿": "?"}
_CIRCLED = {"©": "C", "®": "R"}
_DOTLESS = {"ı": "i", "ȷ": "j"}
# Fonts have one dash, as long as a minus sign.
_DASHES = {"-": 0.5, "−": 1.0, "—": 1.2, "―": 1.2}
# Unicode spells these with a letter that they do not look like, or that means something else beside them.
_UNLIKE = "ſϖϱϰϲϹϐ"
_SPELLED = ("<compat>", "<noBreak>", "<wide>", "<narrow>", "<small>", "<square>")


def lines(text: str, font: str) -> Lines:
    glyphs, body = _font(font), (BOTTOM / CAP_HEIGHT, TOP / CAP_HEIGHT)
    if text.isascii() and text.isprintable():  # as most labels are
        return Lines([[glyphs[character] for character in text]], *body, glyphs.column, ())
    rows = [_clusters(line) for line in split_lines(text)]
    missing = [cluster for row in rows for cluster in row if glyphs[cluster] is glyphs.box]
    return Lines([[glyphs[cluster] for cluster in row] for row in rows], *body, glyphs.column, missing)


def _clusters(line: str) -> list[str]:
    """Each character together with the marks that follow it. Joiners and their like have no shape, and are left out."""
    clusters: list[str] = []
    for character in line:
        category = unicodedata.category(character)
        if (category == "Cf" and character != _SOFT_HYPHEN) or "\ufe00" <= character <= "\ufe0f":
            continue
        if category.startswith("M"):
            clusters.append((clusters.pop() if clusters else " ") + character)
        else:
            clusters.append(character)
    return clusters


class _MissingError(Exception):
    """There are no strokes for a character, or for some part of it."""


class _Font(dict[str, Glyph]):
    """The glyph of each cluster, made when it is first asked for."""

    def __init__(self, name: str) -> None:
        self.mono = name == "mono"
        self.name = "sans" if self.mono else name
        self.widest = _MONO_WIDTH if self.mono else hershey.widest(name)
        self.column = self.widest / CAP_HEIGHT
        self.box = self._packed(signs.drawn(*signs.BOX))

    def __missing__(self, cluster: str) -> Glyph:
        try:
            glyph = self._packed(_accented(cluster, self.name))
        except _MissingError:
            glyph = self.box
        if len(self) < _MOST_KEPT:
            self[cluster] = glyph
        return glyph

    def _packed(self, drawing: Drawing) -> Glyph:
        """One that is spelled with several letters, as "½" is, still has one body, no wider than the widest."""
        squeeze = min(_MONO_SQUEEZE if self.mono else 1, self.widest / drawing.width)
        points = np.concatenate([np.empty((0, 2)), *drawing.strokes]) / CAP_HEIGHT * (squeeze, 1)
        width = self.column if self.mono else min(drawing.width, self.widest) / CAP_HEIGHT
        sizes = np.array([len(stroke) for stroke in drawing.strokes], np.int32)
        return Glyph(width, len(points), points.tobytes(), sizes.tobytes())


_font = functools.cache(_Font)


def _accented(cluster: str, font: str) -> Drawing:
    """A character with the marks that follow it, or that are part of it."""
    if len(whole := unicodedata.normalize("NFC", cluster)) == 1 and (drawing := _known(whole, font)):
        return drawing
    letter, *marks = list(unicodedata.normalize("NFD", cluster))
    if letter in "ij" and any(mark in signs.ABOVE for mark in marks):
        drawing = _dotless(letter, font)
    else:
        drawing = _known(letter, font) or _decomposed(letter, font)
    return functools.reduce(_marked, marks, drawing)


def _known(character: str, font: str) -> Drawing | None:
    """A character that we have strokes for, or a recipe of our own."""
    if sign := signs.MENDED.get((font, character)) or signs.SIGNS.get(character):
        return signs.drawn(*sign)
    if character in _DASHES and (minus := hershey.read(font, "-")):
        return minus.moved((_DASHES[character], 1))
    if character in _ALIKE:
        return _spelled(_ALIKE[character], font)
    if character in _JOINED:
        return _in_a_row([_accented(letter, font) for letter in _JOINED[character]], overlap=6)
    if character in _TURNED:
        return _accented(_TURNED[character], font).moved((-1, -1), (0, X_HEIGHT))
    if character in _CIRCLED:
        return _circled(_accented(_CIRCLED[character], font))
    if character in _DOTLESS:
        return _dotless(_DOTLESS[character], font)
    if character in signs.STRUCK:
        letter, strokes = signs.STRUCK[character]
        return _over(_accented(letter, font), signs.drawn(0, strokes))
    return hershey.read(font, character)


def _decomposed(character: str, font: str) -> Drawing:
    """A character that Unicode spells with others. Not "ℝ" and its like, whose meaning lies in their font."""
    form = unicodedata.decomposition(character).split()
    if not form or character in _UNLIKE:
        raise _MissingError
    spelling = "".join(chr(int(code, 16)) for code in form[1:])
    if form[0] in _SPELLED:
        return _spelled(spelling, font)
    if form[0] == "<super>":
        return _small(spelling, font, _RAISED)
    if form[0] == "<sub>":
        return _small(spelling, font, _LOWERED)
    if form[0] == "<circle>":
        return _circled(_spelled(spelling, font))
    if form[0] == "<fraction>":
        above, slash, below = spelling.partition("⁄")
        return _in_a_row([_small(above, font, _RAISED), _accented(slash, font), _small(below, font, 0)])
    raise _MissingError


def _marked(letter: Drawing, mark: str) -> Drawing:
    points = np.concatenate(letter.strokes or [np.array([(0, X_HEIGHT)])])  # over a space, as over a small letter
    if mark in signs.ABOVE:
        upper = points[points[:, 1] >= points[:, 1].max() / 2, 0]  # an italic letter's top is not over its foot
        strokes, place = signs.ABOVE[mark], ((upper.min() + upper.max()) / 2, points[:, 1].max())
    elif mark in signs.BELOW:
        strokes, place = signs.BELOW[mark], (0, min(points[:, 1].min(), 0))
    elif mark in signs.THROUGH:
        strokes, place = signs.THROUGH[mark], (0, 0)
    else:
        raise _MissingError
    return _over(letter, signs.drawn(0, strokes).moved(shift=place))


def _dotless(letter: str, font: str) -> Drawing:
    width, strokes = _accented(letter, font)
    stem = 9 if font == "script" else X_HEIGHT
    return Drawing(width, tuple(stroke for stroke in strokes if stroke[:, 1].min() <= stem))


def _spelled(text: str, font: str) -> Drawing:
    return _in_a_row([_accented(cluster, font) for cluster in _clusters(text)])


def _small(text: str, font: str, rise: float) -> Drawing:
    return _spelled(text, font).moved((_SMALL, _SMALL), (0, rise))


def _circled(inner: Drawing) -> Drawing:
    narrowed = min(_SMALL, 16 / inner.width)
    return _over(signs.drawn(28, "o 0,10.5,12"), inner.moved((narrowed, _SMALL), (0, CAP_HEIGHT * (1 - _SMALL) / 2)))


def _over(under: Drawing, over: Drawing) -> Drawing:
    return Drawing(under.width, under.strokes + over.strokes)


def _in_a_row(parts: Sequence[Drawing], overlap: float = 0) -> Drawing:
    width = sum(part.width - overlap for part in parts) + overlap
    strokes: list[Array] = []
    left = -width / 2
    for part in parts:
        strokes += part.moved(shift=(left + part.width / 2, 0)).strokes
        left += part.width - overlap
    return Drawing(width, tuple(strokes))
