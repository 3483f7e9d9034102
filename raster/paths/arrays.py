"""Idioms for arrays that hold many short lists end to end."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]

_MOST_SPREAD = 20_000_000


class TooIntricateError(Exception):
    """There would be more pieces than a file has use for, or than memory holds."""


def spread(counts: Array) -> tuple[Array, Array]:
    """For lists of these lengths, the list of each item and its place there.

    >>> [each.tolist() for each in spread(np.array([2, 0, 3]))]
    [[0, 0, 2, 2, 2], [0, 1, 0, 1, 2]]
    """
    if counts.sum() > _MOST_SPREAD:
        raise TooIntricateError
    owners = np.arange(len(counts)).repeat(counts)
    return owners, np.arange(len(owners)) - (counts.cumsum() - counts)[owners]


def rows(table: Array, which: Array) -> Array:
    """`table[which]`, for numbers or a mask. It is several times as fast for records and short rows."""
    return table.compress(which, axis=0) if which.dtype == bool else table.take(which, axis=0)


def changes(*columns: Array) -> Array:
    """Which rows differ from the one before. The first does."""
    changed = np.zeros(len(columns[0]), bool)
    changed[:1] = True
    for column in columns:
        changed[1:] |= column[1:] != column[:-1]
    return changed


def grouped(*columns: Array) -> tuple[Array, Array]:
    """The stable order that sorts rows, by the first column first; and in that order, which start a run of equals."""
    order = np.lexsort([column for column in reversed(columns) if (column != column[:1]).any()] or columns[:1])
    return order, changes(*(column[order] for column in columns))


def following(starts: Array) -> Array:
    """The next item in each item's list, the last being followed by the first. `starts` marks the firsts."""
    after = np.arange(1, len(starts) + 1)
    after[np.roll(starts, -1)] = starts.nonzero()[0]
    return after


def cross(u: Array, v: Array) -> Array:
    """Of plane vectors."""
    product: Array = u[..., 0] * v[..., 1] - u[..., 1] * v[..., 0]
    return product


def lengths(vectors: Array) -> Array:
    """Rounded alike on every machine, as `hypot` is not."""
    squares: Array = vectors[..., 0] * vectors[..., 0] + vectors[..., 1] * vectors[..., 1]
    return np.sqrt(squares)
