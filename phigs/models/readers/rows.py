"""Lines of numbers in a text file, parsed all at once."""

import reprlib
import warnings
from typing import Any, NamedTuple

import numpy as np

from phigs.errors import ModelError
from traversal.values.arrays import Array


class Rows(NamedTuple):
    """The text of some lines, and their line numbers for errors."""

    texts: list[str]
    lines: list[int]

    def numbers(self, dtype: type[Any] = np.float64) -> tuple[Array, Array]:
        """All the numbers end to end, and how many each row holds."""
        text = "\n".join(self.texts)
        sizes = np.diff(np.searchsorted(word_starts(text), _line_ends(text)), prepend=0)[: len(self.texts)]
        values = parse(text, sizes.sum(), dtype)
        if values is None:
            raise self.culprit(lambda word: parse(word, 1, dtype) is None, "a number")
        return values, sizes

    def table(self, least: int, what: str) -> tuple[Array, Array]:
        """The rows, padded with NaN to at most 16 columns, and how many numbers each holds."""
        values, sizes = self.numbers()
        self.require(sizes >= least, f"{what} needs {least} numbers")
        width = int(sizes.max(initial=least))
        if len(values) == width * len(sizes):
            return values.reshape(-1, width), sizes
        columns = np.arange(min(width, 16))
        places = np.minimum((np.cumsum(sizes) - sizes)[:, None] + columns, len(values) - 1)
        return np.where(columns < sizes[:, None], values[places], np.nan), sizes

    def require(self, sound: Array, problem: str) -> None:
        """Refuse the first row that is not `sound`."""
        if not sound.all():
            row = int(sound.argmin())
            raise ModelError(f"line {self.lines[row]}: {problem}: {reprlib.repr(self.texts[row].strip())}")

    def culprit(self, wrong: Any, expected: str) -> ModelError:
        for text, line in zip(self.texts, self.lines, strict=True):
            for word in filter(wrong, text.split()):
                return ModelError(f"line {line}: {reprlib.repr(word)} is not {expected}")
        return ModelError(f"lines {self.lines[0]} to {self.lines[-1]} hold something that is not {expected}")


def parse(text: str, count: int, dtype: type[Any]) -> Array | None:
    """None unless the text is exactly `count` numbers."""
    if count == 0:
        return np.empty(0, dtype)
    try:
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # older NumPy stops early instead
            values: Array = np.fromstring(text, dtype, sep=" ")
    except ValueError:
        return None
    return values if len(values) == count else None


def characters(text: str) -> Array:
    return np.frombuffer(text.encode("ascii", "replace"), np.uint8)


def word_starts(text: str) -> Array:
    solid = characters(text) > ord(" ")
    solid[1:] &= ~solid[:-1]
    return np.flatnonzero(solid)


def _line_ends(text: str) -> Array:
    return np.append(np.flatnonzero(characters(text) == ord("\n")), len(text))
