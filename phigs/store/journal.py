"""Rollback, undo and redo, from a log of inverse edits."""

from collections import deque
from collections.abc import Callable, Hashable
from typing import Any, TypeAlias

from phigs.errors import PhigsError

# A method of the network, its arguments, and whether it moves elements or changes the graph. Older inverses
# name positions and structures, so they still apply after an edit only if it did neither.
Inverse: TypeAlias = tuple[Callable[..., object], tuple[Any, ...], bool]
Step: TypeAlias = list[Inverse]


class Journal:
    """Every edit records its inverse here. Running an inverse is an edit too, which is how redo comes about."""

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.log: Step = []
        self.depth = 0  # how many blocks are open
        self.undos: deque[Step] = deque(maxlen=limit)
        self.redos: deque[Step] = deque(maxlen=limit)
        self._last_mark = 0  # a new block cannot reach back past where another began
        self._step_at: int | None = None  # where the log's first finished transaction begins
        self._overwritten: set[Hashable] = set()

    def record(self, inverse: Inverse) -> None:
        self.record_provisionally(inverse)
        if not self.depth:
            self.settle()

    def record_provisionally(self, inverse: Inverse) -> None:
        """Outside a block, this stays in the log until the journal is next used, so that `begin` can adopt it."""
        if inverse[2]:
            self._overwritten.clear()
        self.log.append(inverse)

    def record_overwrite(self, place: Hashable, inverse: Inverse) -> None:
        """Only the first value of a place is worth keeping, so animating inside a block takes no memory."""
        if not self.depth:
            self.settle()
        elif place not in self._overwritten:
            self._overwritten.add(place)
            self.log.append(inverse)

    def begin(self, since: Inverse | None = None) -> int:
        """Open a block, and return its mark. It takes in the edit `since` if nothing has followed that."""
        adopted = len(self.log) > self._last_mark and self.log[-1] is since
        if self.log and not self.depth and not adopted:
            self.settle()
        self.depth += 1
        self._overwritten.clear()
        self._last_mark = len(self.log)
        return len(self.log) - adopted

    def commit(self, mark: int, *, step: bool = False) -> None:
        if step and len(self.log) > mark and self._step_at is None:
            self._step_at = mark
        self.depth -= 1
        if not self.depth:
            self.settle()

    def roll_back(self, mark: int, network: object) -> None:
        self._run(self.log[mark:], network)
        del self.log[mark:]
        self._last_mark = mark
        if self._step_at is not None and self._step_at >= mark:
            self._step_at = None
        self.commit(mark)

    def settle(self) -> None:
        """Outside any block, make the log an undo step or drop it."""
        if self.depth:
            return
        if self._step_at is not None:
            self.undos.append(self.log)
            self.redos.clear()
            self._step_at = None
        elif (self.undos or self.redos) and any(reshapes for _, _, reshapes in self.log):
            self.forget()
        self.log, self._last_mark = [], 0

    def forget(self) -> None:
        self.undos.clear()
        self.redos.clear()

    def undo(self, network: object) -> None:
        self._travel("undo", self.undos, self.redos, network)

    def redo(self, network: object) -> None:
        self._travel("redo", self.redos, self.undos, network)

    def _travel(self, verb: str, source: deque[Step], target: deque[Step], network: object) -> None:
        if self.depth:
            raise PhigsError(f"cannot {verb} inside a transaction or an editor's with block")
        self.settle()
        if not source:
            raise PhigsError(f"there is no transaction to {verb}")
        self.depth = 1
        try:
            self._run(source.pop(), network)
            target.append(self.log)
        finally:
            self.depth, self.log = 0, []

    def _run(self, inverses: Step, network: object) -> None:
        self._overwritten.clear()
        for method, arguments, _ in reversed(inverses):
            method(network, *arguments)
        self._overwritten.clear()
