"""Stroke text, set in the Hershey fonts by the PHIGS rules for path, alignment and spacing."""

import functools
import unicodedata
from typing import Annotated, NamedTuple

import numpy as np

from traversal.values import fields
from traversal.values.arrays import Array

TextPath = Annotated[str, fields.one_of("right", "left", "up", "down")]
HorizontalAlignment = Annotated[str, fields.one_of("normal", "left", "center", "right")]
VerticalAlignment = Annotated[str, fields.one_of("normal", "top", "cap", "half", "base", "bottom")]

_HERSHEY_NAMES = {
    "mono": "futural",
    "sans": "futural",
    "sans-bold": "futuram",
    "serif": "timesr",
    "serif-bold": "timesrb",
    "italic": "timesi",
    "script": "scripts",
    "gothic": "gothiceng",
}
_BASE, _CAP_HEIGHT = 9, 21  # in the fonts' own units, in which y runs down
_TOP, _BOTTOM = 25 / 21, -7 / 21  # of a character's body, in character heights above the base line
_MONO_WIDTH, _MONO_SQUEEZE = 15 / 21, 3 / 4  # a digit just fills the cell
_NORMAL = {
    "right": ("left", "base"),
    "left": ("right", "base"),
    "up": ("center", "base"),
    "down": ("center", "top"),
}

# Hershey's Greek font keeps each letter under a Latin one.
_GREEK = dict(zip("αβχδεφγηικλμνοπθρστυωξψζ", "abcdefghiklmnopqrstuwxyz", strict=True))
_GREEK |= {greek.upper(): latin.upper() for greek, latin in _GREEK.items()}
_PLAIN = str.maketrans("‐–—‘’′“”×⁄\t", "-−−'''\"\"x/ ") | {ord("ß"): "ss", ord("ς"): "σ"}  # noqa: RUF001


class Glyph(NamedTuple):
    """Strokes in character heights, from the middle of the base line."""

    width: float
    strokes: tuple[Array, ...]


_RING = np.array([(np.cos(angle), np.sin(angle)) for angle in np.linspace(0, 2 * np.pi, 13)])
_SIGNS = {
    "°": Glyph(0.6, (_RING * 0.17 + (0, 0.83),)),
    "±": Glyph(1.0, tuple(np.array([[(0, 0.2), (0, 0.9)], [(-0.35, 0.55), (0.35, 0.55)], [(-0.35, 0), (0.35, 0)]]))),
    **dict.fromkeys("Ø⌀", Glyph(1.1, (_RING * 0.42 + (0, 0.5), np.array([(-0.42, 0), (0.42, 1)])))),
}
_MISSING = Glyph(0.8, (np.array([(-0.25, 0), (0.25, 0), (0.25, 1), (-0.25, 1), (-0.25, 0)]),))


@functools.cache
def _hershey(name: str) -> dict[str, Glyph]:
    from HersheyFonts import HersheyFonts

    font = HersheyFonts()
    font.load_default_font(name)
    glyphs = {}
    for character, glyph in font.all_glyphs.items():
        origin = glyph.left_offset + glyph.char_width / 2, _BASE
        strokes = [
            np.subtract(stroke, origin) / (_CAP_HEIGHT, -_CAP_HEIGHT) for stroke in glyph.strokes if len(stroke) > 1
        ]
        glyphs[character] = Glyph(glyph.char_width / _CAP_HEIGHT, tuple(strokes))
    # The fonts have one dash, as long as a minus sign.
    minus = glyphs["−"] = glyphs["-"]
    glyphs["-"] = Glyph(minus.width / 2, tuple(stroke * (0.5, 1) for stroke in minus.strokes))
    return glyphs


def _widest(font: str) -> float:
    return _MONO_WIDTH if font == "mono" else max(glyph.width for glyph in _hershey(_HERSHEY_NAMES[font]).values())


@functools.lru_cache(maxsize=4096)
def _glyph(character: str, font: str) -> Glyph:
    """Accents are dropped, and a character that no font has is drawn as a box.

    One that is spelled with several letters, as ½ is, still has one body, no wider than the font's widest.
    """
    latin = _hershey(_HERSHEY_NAMES[font])
    parts = [
        _hershey("greek")[_GREEK[letter]] if letter in _GREEK else latin.get(letter) or _SIGNS.get(letter, _MISSING)
        for letter in unicodedata.normalize("NFKD", character).translate(_PLAIN)
        if not unicodedata.combining(letter)
    ] or [_MISSING]
    widths = np.array([part.width for part in parts])
    width = float(widths.sum())
    middles = np.cumsum(widths) - widths / 2 - width / 2
    squeeze = min(_MONO_SQUEEZE if font == "mono" else 1, _widest(font) / width)
    strokes = [np.add(s, (x, 0)) * (squeeze, 1) for part, x in zip(parts, middles, strict=True) for s in part.strokes]
    return Glyph(_MONO_WIDTH if font == "mono" else width * squeeze, tuple(strokes))


def _glyphs(text: str, font: str) -> list[Glyph]:
    return [_glyph(character, font) for character in text if not unicodedata.combining(character)]


class Lettering(NamedTuple):
    font: str | int
    expansion: float
    spacing: float
    height: float
    up: tuple[float, float]
    path: str
    alignment: tuple[str, str]


class Strokes(NamedTuple):
    """Set text, in its own plane with the text position at the origin."""

    points: Array
    loops: tuple[int, ...]
    corners: Array  # of the extent, counter-clockwise from the lower left
    advance: Array  # where more text would go, to run on from this


def set_text(text: str, lettering: Lettering) -> Strokes:
    """Lay out one line of text."""
    font = lettering.font if isinstance(lettering.font, str) else "mono"
    glyphs, expansion = _glyphs(text, font), abs(lettering.expansion)
    along = int(lettering.path in ("up", "down"))  # the axis that the text runs on
    sizes = np.array([_TOP - _BOTTOM if along else glyph.width * expansion for glyph in glyphs])
    steps = sizes + lettering.spacing
    places = np.zeros((len(glyphs), 2))
    onward = 1 if lettering.path in ("right", "up") else -1
    places[:, along] = (np.cumsum(steps) - steps + sizes / 2) * onward

    if not glyphs:
        left = right = lowest = highest = 0.0
    elif along:
        left, right = -_widest(font) * expansion / 2, _widest(font) * expansion / 2
        lowest, highest = places[:, 1].min(), places[:, 1].max()
    else:
        left, right = (places[:, 0] - sizes / 2).min(), (places[:, 0] + sizes / 2).max()
        lowest = highest = 0.0
    bottom, top = lowest + _BOTTOM, highest + _TOP

    horizontal, vertical = (
        normal if given == "normal" else given
        for given, normal in zip(lettering.alignment, _NORMAL[lettering.path], strict=True)
    )
    origin = (
        {"left": left, "center": (left + right) / 2, "right": right}[horizontal],
        {
            "top": top,
            "cap": highest + 1,
            "half": (lowest + highest + 1) / 2,
            "base": lowest,
            "bottom": bottom,
        }[vertical],
    )
    # The place of one more character's leading edge; going up, of its base line, on which such text is aligned.
    advance = np.zeros(2)
    if glyphs:
        lead = {"up": sizes[0] / 2, "down": _TOP - sizes[0] / 2}.get(lettering.path, 0)
        advance[along] = onward * steps.sum() + lead - origin[along]

    strokes = [s * (expansion, 1) + place for glyph, place in zip(glyphs, places, strict=True) for s in glyph.strokes]
    x, y, _ = fields.unit((*lettering.up, 0))
    axes = abs(lettering.height) * np.array([(y, -x), (x, y)])
    return Strokes(
        (np.concatenate([np.empty((0, 2)), *strokes]) - origin) @ axes,
        tuple(map(len, strokes)),
        (np.array([(left, bottom), (right, bottom), (right, top), (left, top)]) - origin) @ axes,
        advance @ axes,
    )
