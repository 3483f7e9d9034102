"""Lines of numbers in a text file, parsed all at once."""

import re
import reprlib
import warnings
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple, Self

import numpy as np

from phigs.errors import ModelError
from traversal.values.arrays import Array

# "#" starts a comment, except in the 1.#INF and -1.#IND that Microsoft's C library writes.
COMMENT = re.compile(r"#(?!(?<=1\.#)(?i:inf|ind|[qs]nan)).*")
_DIALECTS = (
    (re.compile(r"(?i)1\.#(?:ind|[qs]nan)\S*|nan\(\w*\)"), "nan"),
    (re.compile(r"(?i)1\.#inf\S*"), "inf"),
    (re.compile(r"(?<=[\d.])[dD](?=[-+]?\d)"), "e"),  # Fortran's double precision
    (re.compile(r"(?<=[\d.])[fF](?!\S)"), ""),  # C's single precision
    (re.compile(r"(?<=\d)\.0*(?!\S)"), ""),  # an index written as 3.0
)
_EXACT_DIGITS = 15  # that a double holds
_POWERS_OF_TEN = np.array([10**power for power in range(_EXACT_DIGITS + 1)], np.float64)


class Rows(NamedTuple):
    """Some lines of a file, each ending in a newline, and their line numbers for errors."""

    text: str
    lines: Array

    @classmethod
    def of(cls, numbered: Iterable[tuple[int, str]]) -> Self:
        """From pairs of a line's number and its text."""
        pairs = list(numbered)
        return cls("".join([f"{text}\n" for _, text in pairs]), np.array([line for line, _ in pairs], np.int64))

    def texts(self) -> list[str]:
        return [text.strip() for text in self.text.split("\n")[:-1]]

    def numbered(self) -> Iterator[tuple[int, str]]:
        return zip(self.lines.tolist(), self.texts(), strict=True)

    def numbers(self, dtype: type[Any] = np.float64) -> tuple[Array, Array]:
        """All the numbers end to end, and how many each row holds."""
        codes = characters(self.text)
        starts = word_starts(codes)
        values = _plain_decimals(codes, starts) if dtype is np.float64 else None
        if values is None and (values := parse(self.text, len(starts), dtype)) is None:
            raise self.culprit(lambda word: parse(word, 1, dtype) is None, "a number")
        return values, words_by_line(codes, starts)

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
            raise ModelError(f"line {self.lines[row]}: {problem}: {reprlib.repr(self.texts()[row])}")

    def culprit(self, wrong: Callable[[str], bool], expected: str) -> ModelError:
        """An error that names the first word that is `wrong`."""
        for line, text in self.numbered():
            for word in filter(wrong, text.split()):
                return ModelError(f"line {line}: {reprlib.repr(word)} is not {expected}")
        return ModelError(f"lines {self.lines[0]} to {self.lines[-1]} hold something that is not {expected}")


def parse(text: str, count: int, dtype: type[Any] = np.float64) -> Array | None:
    """None unless the text is exactly `count` numbers, as some language or other writes them.

    >>> parse("1.5D+01 2.0f -1.#INF00", 3).tolist()
    [15.0, 2.0, -inf]
    """
    if (values := _parse_c(text.encode("ascii", "replace"), count, dtype)) is not None:
        return values
    for dialect, plain in _DIALECTS:
        text = dialect.sub(plain, text)
    return _parse_c(text.encode("ascii", "replace"), count, dtype)


def _parse_c(text: bytes, count: int, dtype: type[Any]) -> Array | None:
    if count == 0:
        return np.empty(0, dtype)
    try:
        # Older NumPy stops at a fault, even inside the last word, and only warns. One more number shows that it did.
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):
            values: Array = np.fromstring(text + b" 0", dtype, sep=" ")
    except ValueError:
        return None
    return values[:-1] if len(values) == count + 1 else None


def _plain_decimals(codes: Array, starts: Array) -> Array | None:
    """The numbers, if all are like -12.345. As integers they parse three times as fast, and one division is exact."""
    points = np.flatnonzero(codes == ord("."))
    if len(points) != len(starts) or not len(points) or codes.max() > ord("9"):
        return None
    ends = np.flatnonzero((codes[:-1] > ord(" ")) & (codes[1:] <= ord(" ")))
    if not ((starts < points) & (points < ends) & (ends - starts <= _EXACT_DIGITS)).all():
        return None
    digits = _parse_c(codes.tobytes().translate(None, b"."), len(starts), np.int64)
    return None if digits is None else np.asarray(digits / _POWERS_OF_TEN[ends - points])


def characters(text: str) -> Array:
    return np.frombuffer(text.encode("ascii", "replace"), np.uint8)


def word_starts(codes: Array) -> Array:
    solid = codes > ord(" ")
    solid[1:] &= ~solid[:-1]
    return np.flatnonzero(solid)


def words_by_line(codes: Array, starts: Array) -> Array:
    """How many of the words that begin at `starts` each line holds."""
    return np.diff(np.searchsorted(starts, np.flatnonzero(codes == ord("\n"))), prepend=0)
