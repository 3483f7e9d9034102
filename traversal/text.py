"""Stroke text, set in the Hershey fonts by the PHIGS rules for path, alignment and spacing."""

import functools
import unicodedata
from typing import Annotated, NamedTuple

import numpy as np

from traversal import fields
from traversal.arrays import Array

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
_MONO_WIDTH = 20 / 21
_NORMAL = {
    "right": ("left", "base"),
    "left": ("right", "base"),
    "up": ("center", "base"),
    "down": ("center", "top"),
}

# Hershey's Greek font keeps each letter under a Latin one.
_GREEK = dict(zip("αβχδεφγηικλμνοπθρστυωξψζ", "abcdefghiklmnopqrstuwxyz", strict=True))
_GREEK |= {greek.upper(): latin.upper() for greek, latin in _GREEK.items()}
_PLAIN = str.maketrans("‐–—−‘’′“”×⁄\t", "----'''\"\"x/ ") | {ord("ß"): "ss"}  # noqa: RUF001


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
    return glyphs


def _glyphs(text: str, font: str) -> list[Glyph]:
    """Accents are dropped, and a character that no font has is drawn as a box."""
    latin = _hershey(_HERSHEY_NAMES[font])
    glyphs = [
        _hershey("greek")[_GREEK[letter]] if letter in _GREEK else latin.get(letter) or _SIGNS.get(letter, _MISSING)
        for letter in unicodedata.normalize("NFKD", text).translate(_PLAIN)
        if not unicodedata.combining(letter)
    ]
    if font != "mono":
        return glyphs
    squeezes = [(min(1, _MONO_WIDTH / glyph.width), 1) for glyph in glyphs]
    return [Glyph(_MONO_WIDTH, tuple(s * k for s in glyph.strokes)) for glyph, k in zip(glyphs, squeezes, strict=True)]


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
    places[:, along] = (np.cumsum(steps) - steps + sizes / 2) * (1 if lettering.path in ("right", "up") else -1)

    if not glyphs:
        left = right = lowest = highest = 0.0
    elif along:
        widest = (
            _MONO_WIDTH if font == "mono" else max(glyph.width for glyph in _hershey(_HERSHEY_NAMES[font]).values())
        )
        left, right = -widest * expansion / 2, widest * expansion / 2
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
    advance = np.zeros(2)
    onward = {"left": 1, "base": 1, "bottom": 1, "center": 0, "half": 0}.get(vertical if along else horizontal, -1)
    advance[along] = onward * steps.sum()

    strokes = [s * (expansion, 1) + place for glyph, place in zip(glyphs, places, strict=True) for s in glyph.strokes]
    x, y, _ = fields.unit((*lettering.up, 0))
    axes = abs(lettering.height) * np.array([(y, -x), (x, y)])
    return Strokes(
        (np.concatenate([np.empty((0, 2)), *strokes]) - origin) @ axes,
        tuple(map(len, strokes)),
        (np.array([(left, bottom), (right, bottom), (right, top), (left, top)]) - origin) @ axes,
        advance @ axes,
    )
