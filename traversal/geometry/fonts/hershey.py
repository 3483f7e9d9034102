"""Reads the stroke fonts that A. V. Hershey drew. `hershey.txt` holds them, and gives their terms and credit.

After its notice the file has a paragraph for each font: its name, and then a line for each character. A line is the
character, its width in digits, and a word for each stroke. Each pair of letters in a word is a point, measured from
the left end of the base line, in which "P" is 0, "Q" is 1, "O" is -1, and so on.
"""

import functools
from importlib import resources
from typing import NamedTuple

import numpy as np

from traversal.values.arrays import Array

CAP_HEIGHT, X_HEIGHT, TOP, BOTTOM = 21, 14, 25, -7  # above the base line, in the fonts' own units


class Drawing(NamedTuple):
    """A character as strokes in the fonts' units, around the middle of its base line."""

    width: float
    strokes: tuple[Array, ...]

    def moved(self, scale: tuple[float, float] = (1, 1), shift: tuple[float, float] = (0, 0)) -> "Drawing":
        return Drawing(self.width * abs(scale[0]), tuple(stroke * scale + shift for stroke in self.strokes))


@functools.cache
def _fonts() -> dict[str, dict[str, str]]:
    _, *paragraphs = resources.files(__package__).joinpath("hershey.txt").read_text(encoding="utf-8").split("\n\n")
    return {name: {line[0]: line[1:] for line in lines} for name, *lines in map(str.splitlines, paragraphs)}


def read(font: str, character: str) -> Drawing | None:
    """A character of a font. Beyond ASCII there is one drawing of each, which all the fonts share."""
    line = _fonts()[font].get(character) or _fonts()["shared"].get(character)
    if line is None:
        return None
    width, *words = line.split()
    middle = ord("P") + int(width) / 2, ord("P")
    return Drawing(int(width), tuple(np.frombuffer(word.encode(), np.uint8).reshape(-1, 2) - middle for word in words))


@functools.cache
def widest(font: str) -> int:
    return max(int(line.partition(" ")[0]) for line in _fonts()[font].values())
