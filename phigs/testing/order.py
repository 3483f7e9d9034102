"""Asserting the order of a traversal."""

import difflib
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

from phigs import elements as el
from phigs.archive.differences import describe_change
from phigs.elements.structure import Execute
from phigs.errors import InvalidValueError
from phigs.store.store import element_classes
from phigs.testing.reports import (
    CONTEXT,
    checked_visits,
    divergence,
    line,
    route,
)
from traversal.paths import instance_of
from traversal.protocols import Path
from traversal.sinks.trace import Visit
from traversal.values import fields
from traversal.values.fields import checked, refuse

__tracebackhide__ = True  # pytest then shows a failure at the caller's line

_MOST_SEARCHED = 20_000  # visits, on each side of a failure, for what was expected there


class _Expected(NamedTuple):
    """One item of an expected order."""

    item: Any
    wording: str
    matches: Callable[[Visit], bool]
    structures: tuple[object, ...] = ()  # those that it names


def assert_order(
    visits: Iterable[Visit], expected: Iterable[object], *, only: type | Iterable[type] = el.Element
) -> None:
    """Assert that the visits to elements of the classes `only` are those expected, in order.

    A visit is expected by its path, its element, its element's class or the identifier of its structure.
    `...` stands for any number of visits, as `*` does in a file name. `visits` is what `phigs.trace` yields,
    and is read no further than need be. Raises `InvalidValueError` for an item that is none of these.

    >>> from phigs import Store, trace
    >>> store = Store.from_structures({"car": [el.ExecuteStructure("wheel")] * 2, "wheel": [el.Label("hub")]})
    >>> assert_order(trace(store, "car"), [el.ExecuteStructure, el.Label("hub"), "car", ...])
    >>> assert_order(trace(store, "car"), ["wheel"], only=el.Label)
    Traceback (most recent call last):
    AssertionError: the order differs at visit 2
      after     'car':1 > 'wheel':1  Label('hub')
      expected  the end of the traversal
      found     'car':2 > 'wheel':1  Label('hub')
    """
    reader = _Reader(checked_visits(visits), checked("only", element_classes, only))
    runs: list[list[_Expected | None]] = [[]]  # the items between one `...` and the next; None is the end
    for item in checked("expected", fields.items, expected):
        if item is ...:
            runs.append([])
        else:
            runs[-1].append(_expected(item))
    if runs[-1] or len(runs) == 1:
        runs[-1].append(None)
    for number, run in enumerate(runs):
        if run:
            _find(run, reader, anywhere=number > 0)


class _Reader:
    """The visits that count, with a memory of the last few thousand, and of every structure met."""

    def __init__(self, visits: Iterator[Visit], kinds: tuple[type, ...]) -> None:
        self._visits, self.kinds = visits, kinds
        self.number = 0  # of the last visit read
        self.recent: deque[Visit] = deque(maxlen=2 * _MOST_SEARCHED)
        self.structures: set[object] = set()
        self.finished = False

    def read(self, most: int | None = None) -> Visit | None:
        """The next visit, or None at the end, or when `most` that do not count have gone by."""
        for visit in islice(self._visits, most):
            self.structures.add(visit.structure)
            if isinstance(visit.element, Execute):  # an empty structure has no visits of its own
                self.structures.update(visit.element._callees())
            if isinstance(visit.element, self.kinds):
                self.number += 1
                self.recent.append(visit)
                return visit
            most = most and most - 1
        self.finished = most != 0
        return None

    def numbered(self) -> Iterator[tuple[int, Visit]]:
        return enumerate(self.recent, self.number - len(self.recent) + 1)


def _find(run: list[_Expected | None], reader: _Reader, anywhere: bool) -> None:
    """Read up to the end of a run's first occurrence. Taking the first leaves the most for the runs that follow."""
    attempts = [0]  # how many items each attempt that is still alive has matched
    best: tuple[int, int, list[Visit], Visit | None] = (-1, 0, [], None)  # the attempt that got furthest, as it failed
    before = list(islice(reversed(reader.recent), CONTEXT))[::-1]
    while attempts:
        visit, alive = reader.read(), []
        for count in attempts:
            wanted = run[count]
            if visit is None if wanted is None else visit is not None and wanted.matches(visit):
                alive.append(count + 1)
            elif count >= best[0]:
                best = count, reader.number + (visit is None), before, visit
        if len(run) in alive:
            return
        if visit is None:
            break
        attempts, before = alive + [0] * anywhere, [*before, visit][-CONTEXT:]
    count, number, before, visit = best
    wanted = run[count]
    wording, notes = (None, []) if wanted is None else (wanted.wording, _notes(wanted, visit, number, reader))
    found = None if visit is None else line(visit)
    raise AssertionError(divergence("the order", number, map(line, before), wording, found, *notes))


def _notes(wanted: _Expected, found: Visit | None, number: int, reader: _Reader) -> list[str]:
    """Why an expected visit is not at its `number`: it is elsewhere, differs in a field, or is misspelled."""
    for _ in range(_MOST_SEARCHED):
        if reader.finished or reader.read(_MOST_SEARCHED) is None:
            break
    notes = []
    if found is not None and type(found.element) is type(wanted.item):
        notes.append(f"expected -> found: {describe_change(wanted.item, found.element)}")
    if places := [at for at, visit in reader.numbered() if wanted.matches(visit)]:
        nearest = min(places, key=lambda at: (at < number, abs(at - number)))
        return [*notes, f"what was expected comes {'later' if nearest > number else 'earlier'}, at visit {nearest}"]
    extent = "" if reader.finished else f" in its first {reader.number:,} visits"
    for structure in wanted.structures:
        if structure not in reader.structures:
            return [
                f"the traversal meets no structure {structure!r}{extent}{_suggestion(structure, reader.structures)}"
            ]
    if wanted.structures == (wanted.item,) and reader.finished and reader.number == len(reader.recent):
        kinds = " or ".join(kind.__name__ for kind in reader.kinds)
        return [f"structure {wanted.item!r} is traversed, but holds no {kinds}"]
    alike = ((at, visit) for at, visit in reader.numbered() if type(visit.element) is type(wanted.item))
    if not notes and (closest := min(alike, key=lambda pair: abs(pair[0] - number), default=None)):
        return [f"expected -> visit {closest[0]}: {describe_change(wanted.item, closest[1].element)}"]
    return notes


def _suggestion(misspelled: object, structures: Iterable[object]) -> str:
    spellings = {str(name).casefold(): name for name in sorted(structures, key=repr)}
    near = difflib.get_close_matches(str(misspelled).casefold(), spellings, 1)
    return f"; did you mean {spellings[near[0]]!r}?" if near else ""


def _expected(item: Any) -> _Expected:
    match item:
        case type():
            return _Expected(item, f"any {item.__name__}", lambda visit: isinstance(visit.element, item))
        case el.Element():
            named = tuple(item._callees()) if isinstance(item, Execute) else ()
            return _Expected(item, repr(item), lambda visit: bool(visit.element == item), named)
        case [_, *_] if all(isinstance(step, list | tuple) and len(step) in (2, 3) for step in item):
            named = tuple(step[0] for step in item)
            return _Expected(item, route(item), lambda visit: _is_path(item, visit.path), named)
        case _ if isinstance(item, str) or fields.is_integer(item):
            return _Expected(item, f"an element of {item!r}", lambda visit: visit.structure == item, (item,))
    raise InvalidValueError(f"an expected visit {refuse('a path, an element, a class or an identifier', item)}")


def _is_path(wanted: Sequence[Any], path: Path) -> bool:
    """A step that names no instance matches them all."""
    return len(wanted) == len(path) and all(
        tuple(step[:2]) == taken and (*step[2:], instance_of(step))[0] in (None, instance_of(taken))
        for step, taken in zip(wanted, path, strict=True)
    )
