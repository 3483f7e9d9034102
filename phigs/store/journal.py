"""Rollback, undo and redo, from a log of inverse edits.

An exception can come at any moment, since Ctrl-C is one. Three rules keep the store whole:

1. An edit logs its inverse *before* it changes anything.
2. An inverse says what the state must be, not how to change it. It is right whether its edit was made in full, in part
   or not at all, and it can be run again. So a rollback that is interrupted just carries on.
3. What must change together changes in one assignment statement. Python delivers a signal only at a call or at the end
   of a loop, so nothing comes between the parts.
"""

from collections.abc import Callable, Hashable
from operator import itemgetter
from typing import Any, TypeAlias, TypeVar
from weakref import ref

from phigs.errors import PhigsError
from phigs.store.changes import ChangeLog

T = TypeVar("T")

# Whether an edit moves elements or changes the graph, then a method of the network and its arguments. Older inverses
# name positions and structures, so they still apply after an edit only if it did neither. The tuple is flat because a
# long block keeps many, and Python's cycle collector visits each again and again.
Inverse: TypeAlias = tuple[Any, ...]
Step: TypeAlias = list[Inverse]

_MOST_ATTEMPTS = 100  # at one rollback, in case what stops it is not an interruption but a lack of memory


class Journal:
    """A network's edits log their inverses here. Running an inverse is an edit too, which is how redo comes about.

    A *mark* is a length of the log, to which it can be rolled back. The network is passed to the methods that need
    it, since a cycle of references would keep a dropped store's arrays in memory.
    """

    def __init__(self, limit: int) -> None:
        self.limit = limit
        self.log: Step = []
        self.blocks: list[tuple[object, int]] = []  # the `with` blocks under way, each with its mark
        self.overwritten: set[Hashable] = set()  # places whose first value is logged, so later ones need not be
        self.reverting = False
        self.at_rest = True  # no block is under way, and the listeners have heard of the last
        self.listeners: list[ref[ChangeLog]] = []
        self._steps: list[Step] = []  # those to undo, and then those to redo
        self._undone = 0  # how many are to redo
        self._step_at: int | None = None  # where the log's first finished transaction begins
        self._last_mark = 0  # a new block cannot reach back past where another began

    def record(self, inverse: Inverse) -> None:
        if not self.reverting:
            if self.overwritten and inverse[0]:
                self.overwritten.clear()
            self.log.append(inverse)

    def atomically(self, network: object, edit: Callable[..., T], *arguments: object, settle: bool = True) -> T:
        """Call `edit(network, *arguments)`, and take back what it did if it raises.

        Without `settle` its inverses stay in the log until the journal is next used, so that `begin` can adopt them.
        """
        if self.log and not self.blocks:
            self.settle()
        mark = len(self.log)
        try:
            try:
                result = edit(network, *arguments)
            except BaseException:
                self._revert(network, mark)
                raise
        except BaseException:  # this may be a second exception, which came before the rollback could start
            self._revert(network, mark)
            raise
        if settle and not self.blocks:
            self.settle()
        return result

    def _revert(self, network: object, mark: int) -> None:
        """Run the inverses back to a mark. An exception meanwhile is held until that is done."""
        log, interruption = self.log, None
        for _ in range(_MOST_ATTEMPTS):
            try:
                self.reverting = True
                self.overwritten.clear()
                while len(log) > mark:
                    _reshapes, method, *arguments = log[-1]
                    method(network, *arguments)
                    del log[-1]
                if self._step_at is not None and self._step_at >= mark:
                    self._step_at = None
                self.reverting, self._last_mark = False, mark
                break
            except BaseException as error:
                interruption = error
        if interruption is not None:
            self.reverting = False
            raise interruption

    def begin(self, block: object, since: Inverse | None = None) -> None:
        """Open a block. It takes in the edit whose inverse is `since`, if nothing has followed that."""
        adopted = len(self.log) > self._last_mark and self.log[-1] is since
        if self.log and not (adopted or self.blocks):
            self.settle()
        if self.overwritten:
            self.overwritten.clear()
        mark = len(self.log)
        self.at_rest, self._last_mark, self.blocks = False, mark, [*self.blocks, (block, mark - adopted)]

    def depth_of(self, block: object) -> int:
        """How many blocks were under way when this one began, or -1 if it is not under way."""
        depth = len(self.blocks) - 1
        while depth >= 0 and self.blocks[depth][0] is not block:
            depth -= 1
        return depth

    def end(self, network: object, block: object, keep: bool, step: bool) -> None:
        """Close a block, and `keep` its edits or take them back. Edits that are kept may be a `step` for undo."""
        blocks = self.blocks
        depth = len(blocks) - 1 if blocks and blocks[-1][0] is block else self.depth_of(block)
        if depth < 0:
            return
        mark = blocks[depth][1]
        if not keep:
            self._revert(network, mark)
            del blocks[depth:]
        elif step and len(self.log) > mark and self._step_at is None:
            self._step_at, blocks[depth : depth + 1] = mark, ()
        else:
            del blocks[depth]
        if not blocks:
            self.settle()

    def settle(self) -> None:
        """Outside any block, make the log an undo step or drop it, and tell the listeners.

        If this is interrupted, the next use of the journal does it again.
        """
        if self.blocks:
            return
        steps = self._steps
        if self._step_at is not None:
            steps[len(steps) - self._undone :], self._undone, self.log, self._step_at = [self.log], 0, [], None
            del steps[: max(len(steps) - self.limit, 0)]
        elif steps and any(map(itemgetter(0), self.log)):
            self._steps, self._undone = [], 0
        self.log, self._last_mark = [], 0
        for weak in self.listeners:
            if (watcher := weak()) is not None and watcher.on_rest is not None:
                watcher.on_rest()
        self.at_rest = True

    def forget(self) -> None:
        self.settle()
        self._steps, self._undone = [], 0

    def can_travel(self, verb: str) -> bool:
        """Whether there is a step to "undo", or one to "redo"."""
        if self.log:
            self.settle()
        return not self.blocks and (self._undone > 0 if verb == "redo" else self._undone < len(self._steps))

    def travel(self, network: object, verb: str) -> None:
        if self.blocks:
            raise PhigsError(f"cannot {verb} inside a transaction or an editor's with block")
        if not self.can_travel(verb):
            raise PhigsError(f"there is no transaction to {verb}")
        self.atomically(network, self._replay, verb == "undo")

    def _replay(self, network: object, undoing: bool) -> None:
        """Run a step's inverses. What they log in turn takes its place, and leads back again."""
        at = len(self._steps) - self._undone - undoing
        for _, method, *arguments in reversed(self._steps[at]):
            method(network, *arguments)
        self._steps[at], self._undone, self.log = self.log, self._undone + (1 if undoing else -1), []
