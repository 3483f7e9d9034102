"""Our own strokes for what the Hershey fonts lack, in their units.

Strokes are parted by ";". Each is a list of x,y points from the middle of the base line, or a ring: "o" and then
the x, y and radius.
"""

# ruff: noqa: RUF001

import math

import numpy as np

from traversal.geometry.fonts.hershey import Drawing
from traversal.values.arrays import Array

# A width and its strokes.
SIGNS = {
    "°": (12.6, "o 0,17.43,3.57"),
    "±": (21, "0,4.2 0,18.9; -7.35,11.55 7.35,11.55; -7.35,0 7.35,0"),
    "Ø": (23.1, "o 0,10.5,8.82; -8.82,0 8.82,21"),
    "≤": (24, "8,20 -8,13 8,6; -8,1 8,1"),
    "≥": (24, "-8,20 8,13 -8,6; -8,1 8,1"),
    "≈": (24, "-9,11 -7,13 -4,14 -2,13 2,11 4,10 7,11 9,13; -9,5 -7,7 -4,8 -2,7 2,5 4,4 7,5 9,7"),
    "¬": (22, "-8,12 8,12 8,6"),
    "↔": (28, "-11,9 11,9; -7,12 -11,9 -7,6; 7,12 11,9 7,6"),
    "•": (14, "o 0,9,3; o 0,9,2; o 0,9,1"),
    "′": (8, "2,21 -1,14"),
    "‘": (8, "1,21 -1,18 -1,15 0,14 1,15 0,16 -1,15"),
    "’": (8, "-1,14 1,17 1,20 0,21 -1,20 0,19 1,20"),
    "‹": (11, "3,12 -3,7 3,2"),
    "›": (11, "-3,12 3,7 -3,2"),
    "«": (17, "0,12 -6,7 0,2; 6,12 0,7 6,2"),
    "»": (17, "0,12 6,7 0,2; -6,12 0,7 -6,2"),
    "⟨": (14, "3,25 -4,9 3,-7"),
    "⟩": (14, "-3,25 4,9 -3,-7"),
    "⁄": (6, "-7,0 7,21"),
    "¦": (8, "0,25 0,12; 0,6 0,-7"),
    "¶": (20, "6,-4 6,21 -2,21 -5,20 -7,17 -7,14 -5,11 -2,10 1,10; 1,21 1,-4"),
    "¤": (20, "o 0,10,5; -7,3 -3.5,6.5; 7,3 3.5,6.5; -7,17 -3.5,13.5; 7,17 3.5,13.5"),
    "£": (20, "7,18 5,20 2,21 -1,20 -3,17 -3,6 -4,2 -7,0 7,0; -7,11 3,11"),
    "€": (22, "8,19 5,21 1,21 -2,19 -4,16 -5,13 -5,8 -4,5 -2,2 1,0 5,0 8,2; -9,13 4,13; -9,8 3,8"),
    "‰": (30, "-12,0 2,21; o -9,17,3.5; o 0,4,3.5; o 9,4,3.5"),
    "ß": (20, "-6,0 -6,16 -5,19 -2,21 1,21 4,19 4,15 2,13 -1,12 3,11 6,9 7,6 6,2 3,0 -1,0"),
    "ð": (19, "o 0,6.5,6.5; 6.5,6.5 5,13 2,18 -3,21; -3,16 6,20"),
    "þ": (19, "-6,21 -6,-7; o 0.5,7,6.5"),
    "Þ": (20, "-6,21 -6,0; -6,16 2,16 5,15 7,12 7,9 5,6 2,5 -6,5"),
    "ℓ": (14, "-5,5 0,11 3,17 3,20 1,21 -1,19 -2,14 -2,3 -1,1 1,0 3,1 5,3"),
    "э": (18, "-6,11 -4,13 -1,14 2,13 5,11 6,7 5,3 2,1 -1,0 -4,1 -6,3; -2,7 6,7"),
}
BOX = (16.8, "-5.25,0 5.25,0 5.25,21 -5.25,21 -5.25,0")

# Where a font has another sign in the place of an ASCII one: an arrow, a quotation mark, angle brackets.
MENDED = {
    ("sans", "`"): (8, "-2,21 2,16"),
    ("script", "`"): (10, "-1,21 3,16"),
    ("script", "^"): (16, "-5,13 2,21 6,13"),
    ("sans-bold", "{"): (
        14,
        "4,25 1,24 0,22 0,12 -1,10 -4,9 -1,8 0,6 0,-4 1,-6 4,-7; 2,24 1,22 1,12 -1,9 1,6 1,-4 2,-6",
    ),
    ("sans-bold", "}"): (
        14,
        "-4,25 -1,24 0,22 0,12 1,10 4,9 1,8 0,6 0,-4 -1,-6 -4,-7; -2,24 -1,22 -1,12 1,9 -1,6 -1,-4 -2,-6",
    ),
}

# Combining marks, from the point where they meet their letter: the middle of its top, or of its foot.
ABOVE = {
    "\N{COMBINING GRAVE ACCENT}": "-3,6 2,2",
    "\N{COMBINING ACUTE ACCENT}": "-2,2 3,6",
    "\N{COMBINING CIRCUMFLEX ACCENT}": "-4,2 0,6 4,2",
    "\N{COMBINING TILDE}": "-5,3 -3,5 -1,5 1,3 3,3 5,5",
    "\N{COMBINING MACRON}": "-5,4 5,4",
    "\N{COMBINING OVERLINE}": "-8,4 8,4",
    "\N{COMBINING BREVE}": "-4,6 -3,4 -1,3 1,3 3,4 4,6",
    "\N{COMBINING DOT ABOVE}": "o 0,4,1",
    "\N{COMBINING DIAERESIS}": "o -3.5,4,1; o 3.5,4,1",
    "\N{COMBINING HOOK ABOVE}": "-2,6 0,7 2,6 2,4.5 0,3.5 0,2",
    "\N{COMBINING RING ABOVE}": "o 0,4,2.5",
    "\N{COMBINING DOUBLE ACUTE ACCENT}": "-4,2 -1,6; 1,2 4,6",
    "\N{COMBINING CARON}": "-4,6 0,2 4,6",
    "\N{COMBINING RIGHT ARROW ABOVE}": "-6,5 6,5; 3,7 6,5 3,3",
}
BELOW = {
    "\N{COMBINING DOT BELOW}": "o 0,-4,1",
    "\N{COMBINING COMMA BELOW}": "1,-2 1,-4 -1,-7",
    "\N{COMBINING CEDILLA}": "0,0 -1,-3 2,-4 2,-6 0,-7 -3,-6",
    "\N{COMBINING OGONEK}": "5,0 2,-3 2,-5 4,-6 7,-5",
    "\N{COMBINING MACRON BELOW}": "-5,-4 5,-4",
    "\N{COMBINING LOW LINE}": "-8,-4 8,-4",
}
THROUGH = {"\N{COMBINING LONG SOLIDUS OVERLAY}": "-6,-2 6,20"}  # from the middle of the base line

# A character of the font itself, with more strokes over it.
STRUCK = {
    "ø": ("o", "-7,-1 7,15"),
    "ł": ("l", "-4,9 4,14"),
    "Ł": ("L", "-9,8 0,14"),
    "đ": ("d", "1,18 9,18"),
    "Đ": ("D", "-10,11 -1,11"),
    "ħ": ("h", "-9,18 0,18"),
    "¢": ("c", "0,18 0,-4"),
    "¥": ("Y", "-6,9 6,9; -6,5 6,5"),
}

_HALF_ROOT = math.sqrt(3) / 2  # spelled out, since the last digit of a cosine differs between processors
_COSINES = np.array([1, _HALF_ROOT, 0.5, 0, -0.5, -_HALF_ROOT, -1, -_HALF_ROOT, -0.5, 0, 0.5, _HALF_ROOT])
_RING = np.stack([_COSINES, np.roll(_COSINES, 3)], axis=1)[[*range(12), 0]]


def drawn(width: float, strokes: str) -> Drawing:
    return Drawing(width, tuple(map(_stroke, strokes.split("; "))))


def _stroke(words: str) -> Array:
    points = np.array([word.split(",") for word in words.removeprefix("o ").split()], float)
    return _RING * points[0, 2] + points[0, :2] if words.startswith("o") else points
