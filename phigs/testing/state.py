"""Asserting the state at one place in a traversal."""

import math
from numbers import Real
from typing import Any

import numpy as np

from phigs import elements as el
from phigs.elements.structure import Execute
from phigs.errors import InvalidValueError
from phigs.queries import _settings
from phigs.store import Store
from phigs.testing.reports import attribute, clipped, line, route, show
from phigs.workstation import Workstation
from traversal.paths import checked_path
from traversal.protocols import Path
from traversal.sinks.trace import Visit, visits
from traversal.values import fields
from traversal.values.color import resolve
from traversal.values.fields import checked

__tracebackhide__ = True  # pytest then shows a failure at the caller's line


def visit_at(store: Store, path: Path, workstation: Workstation | None = None) -> Visit:
    """The visit that a traversal makes at a path, found without entering any structure off that path.

    A step through `ExecuteInstances` may give the instance as a third number. Raises a `PhigsError` for a
    path that no traversal takes.

    >>> store = Store.from_structures({1: [el.SetLineWidth(3), el.ExecuteStructure(2)], 2: [el.Label(0)]})
    >>> visit_at(store, [(1, 2), (2, 1)]).origin("line_width")
    ((1, 1),)
    """
    start = _settings(store, workstation).start()
    path = checked_path(store, path, first=1)
    # Nothing leaks back from an executed structure, so any element without effect can stand in for it.
    blank = el.Label(0)
    pruned = {}
    for structure, position in path:
        *before, last = store[structure][:position]
        pruned[structure] = [*(blank if isinstance(e, Execute) else e for e in before), last]
    just_before = (*path[:-1], (structure, position - 1))
    return next(visits(Store.from_structures(pruned), path[0][0], start, just_before))


def assert_state(
    store: Store, path: Path, workstation: Workstation | None = None, *, tolerance: float = 1e-9, **attributes: object
) -> None:
    """Assert the values of state attributes, and of `transform`, once the element at a path has taken effect.

    Numbers may be off by `tolerance`, colors may be given by name, and sets as any collection. A failure
    names the element that set each wrong attribute.

    >>> store = Store.from_structures({1: [el.SetLineWidth(3), el.Label(0)]})
    >>> assert_state(store, [(1, 2)], line_width=2, interior_color="white")
    Traceback (most recent call last):
    AssertionError: the state differs at 1:2  Label(0)
      line_width is 3.0, not 2
        set at 1:1  SetLineWidth(3.0)
    """
    if not attributes:
        raise InvalidValueError("assert_state needs at least one attribute to check")
    tolerance = checked("tolerance", fields.non_negative, tolerance)
    visit = visit_at(store, path, workstation)
    faults = []
    for name, given in attributes.items():
        actual = attribute(visit, name)
        wanted = checked(name, resolve, given) if name.endswith("_color") and isinstance(given, str) else given
        if not _close(actual, wanted, tolerance):
            origin = visit.origin(name)
            source = f"set at {route(origin)}  {store.element(*origin[-1])!r}" if origin else "as it was initially"
            faults.append(f"  {name} is {clipped(show(actual))}, not {clipped(show(given))}\n    {clipped(source)}")
    if faults:
        raise AssertionError("\n".join([f"the state differs at {clipped(line(visit))}", *faults]))


def _close(actual: Any, wanted: Any, tolerance: float) -> bool:
    actual, wanted = (value.tolist() if isinstance(value, np.ndarray) else value for value in (actual, wanted))
    match actual, wanted:
        case float(), Real():
            return math.isclose(actual, wanted, rel_tol=0, abs_tol=tolerance)
        case frozenset(), [*_] | set():
            return bool(actual == set(wanted))
        case [*_], [*_]:
            return len(actual) == len(wanted) and all(map(_close, actual, wanted, [tolerance] * len(actual)))
    return bool(actual == wanted)
