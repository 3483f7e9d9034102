"""What the assertions share: the wording of failures, and the checks of their arguments."""

import difflib
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import chain, islice
from pathlib import Path as File
from typing import Any

import numpy as np

from phigs.errors import InvalidValueError
from phigs.files import file_errors
from traversal.paths import instance_of
from traversal.sinks.trace import Visit
from traversal.state import State
from traversal.values.fields import refuse

REFRESH = "PHIGS_REFRESH"
CONTEXT = 3  # how many visits are shown before a divergence

_ATTRIBUTES = (*State._fields, "transform")
_LONGEST_SHOWN = 160
_MOST_STEPS = 6
_END = "the end of the traversal"


def checked_visits(visits: object) -> Iterator[Visit]:
    """The first is checked at once, since an assertion may never ask for it."""
    if isinstance(visits, Iterable) and not isinstance(visits, Mapping):
        first = list(islice(rest := iter(visits), 1))
        if all(isinstance(visit, Visit) for visit in first):
            return chain(first, rest)
    raise InvalidValueError(f"visits {refuse('what phigs.trace(store, structure) yields', visits)}")


def attribute(visit: Visit, name: str) -> object:
    if name not in _ATTRIBUTES:
        hint = "".join(f"; did you mean {near!r}?" for near in difflib.get_close_matches(str(name), _ATTRIBUTES, 1))
        raise InvalidValueError(f"the state has no attribute {name!r}{hint}")
    return visit.transform if name == "transform" else getattr(visit.state, name)


def make_folder(file: File) -> None:
    with file_errors("write", file):
        file.parent.mkdir(parents=True, exist_ok=True)


def refreshing(refresh: bool | None) -> bool:
    return os.environ.get(REFRESH, "").lower() in ("1", "true", "yes") if refresh is None else refresh


def divergence(
    what: str, number: int, before: Iterable[str], wanted: str | None, found: str | None, *notes: str
) -> str:
    rows = [*(("after", text) for text in before), ("expected", wanted or _END), ("found", found or _END)]
    lines = [f"  {title:<8}  {clipped(text)}" for title, text in rows] + [
        f"  {'note':<8}  {clipped(note)}" for note in notes
    ]
    return "\n".join([f"{what} differs at visit {number}", *lines])


def clipped(text: str) -> str:
    return text if len(text) <= _LONGEST_SHOWN else f"{text[:_LONGEST_SHOWN]}…"


def route(path: Sequence[Any], *, whole: bool = False) -> str:
    """A path, such as `'car':2 > 'wheel':1[7] > 'bolt':1`, where 7 is the instance taken. A long one has a gap."""
    steps = [
        f"{step[0]!r}:{step[1]}" + "".join(f"[{n}]" for n in (*step[2:], instance_of(step)) if n is not None)
        for step in path
    ]
    if len(steps) > _MOST_STEPS and not whole:
        steps[2:-3] = [f"({len(steps) - 5:,} more)"]
    return " > ".join(steps)


def line(visit: Visit, *, whole: bool = False) -> str:
    return f"{route(visit.path, whole=whole)}  {visit.element!r}"


def show(value: object) -> str:
    """On one line, and the same in every process."""
    match value:
        case np.ndarray():
            return repr(value.tolist())
        case set() | frozenset():
            return f"{{{', '.join(sorted(map(repr, value)))}}}"
        case Mapping():
            return repr(dict(value))
    return repr(value)
