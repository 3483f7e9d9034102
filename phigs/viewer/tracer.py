"""The visit at any path, without tracing from the start for each step."""

import threading
from collections import deque
from collections.abc import Iterator

import numpy as np

import phigs
from phigs.viewer.outline import Name, Outline, Path

_KEPT = 256  # visits, so that stepping backward seldom starts a new trace


class Tracer:
    """Keeps one trace going. A jump starts another close by, which skips all that the path does not execute."""

    def __init__(self, outline: Outline, workstation: phigs.Workstation) -> None:
        self._outline, self._workstation = outline, workstation
        self._lock = threading.Lock()
        self._root: Name | None = None
        self._visits: Iterator[phigs.Visit] = iter(())
        self._next = 0  # the rank of the visit that the trace yields next
        self._recent: deque[phigs.Visit] = deque(maxlen=_KEPT)

    def visit(self, path: Path) -> phigs.Visit:
        root, rank = path[0][0], self._outline.rank(path)
        cost_of_a_jump = _KEPT + sum(step[1] for step in path)
        with self._lock, np.errstate(all="ignore"):
            if root != self._root or not -len(self._recent) <= rank - self._next <= cost_of_a_jump:
                self._start(root, max(rank + 1 - _KEPT, 0))
            while self._next <= rank:
                self._recent.append(next(self._visits))
                self._next += 1
            return self._recent[rank - self._next]

    def _start(self, root: Name, rank: int) -> None:
        after = self._outline.path_at(root, rank - 1) if rank else None
        self._visits = phigs.trace(self._outline.store, root, self._workstation, after=after)
        self._root, self._next = root, rank
        self._recent.clear()
