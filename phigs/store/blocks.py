"""`with` blocks that group edits, and that end properly wherever they are interrupted."""

import functools
from collections.abc import Callable
from types import TracebackType
from typing import TYPE_CHECKING, Any, ClassVar, ParamSpec, TypeVar
from weakref import ref

from phigs.store.network import Network

P = ParamSpec("P")
T = TypeVar("T")


class _GuardedExit:
    """An `__exit__` method that notices if it never gets to finish.

    Ctrl-C can land as `__enter__` ends or as `__exit__` starts, where no `try` can reach, and the block would stay
    open for good. But a `with` statement fetches `__exit__` before it enters, and lets go of it as it is left, in
    whatever way. So each statement gets a callable of its own, and a weak reference tells when that has gone.
    """

    def __get__(self, block: "Block | None", owner: type["Block"]) -> Callable[..., None]:
        if block is None:
            return owner._exit
        try:
            method, journal = functools.partial(owner._exit, block), block._network.journal
            if not journal.blocks or journal.depth_of(block) < 0:
                block._guard = ref(method, block._abandoned)
            return method
        except BaseException:
            block._not_entered()
            raise


class Block:
    """The base of editors and transactions. An exception in the block undoes all its edits to the store."""

    __slots__ = ("_guard", "_network")

    _makes_step: ClassVar[bool] = False
    _guard: ref[Any] | None
    _network: Network

    if TYPE_CHECKING:

        def __exit__(
            self, kind: type[BaseException] | None, error: BaseException | None, traceback: TracebackType | None
        ) -> None: ...

    else:
        __exit__ = _GuardedExit()

    def _exit(self, kind: type[BaseException] | None, error: object = None, traceback: object = None) -> None:
        self._network.journal.end(self._network, self, kind is None, self._makes_step)
        self._guard = None

    def _not_entered(self) -> None:
        """Take back whatever was done in readiness for the block."""

    def _abandoned(self, _: object) -> None:
        journal, self._guard = self._network.journal, None
        if journal.depth_of(self) >= 0:
            self._exit(BaseException)
        elif not journal.at_rest:
            journal.settle()


class Transaction(Block):
    """What `Store.transaction` returns. As a decorator, it makes a transaction of each call."""

    __slots__ = ()

    _makes_step = True

    def __init__(self, network: Network) -> None:
        self._network = network

    def __enter__(self) -> None:
        self._network.journal.begin(self)

    def __call__(self, function: Callable[P, T]) -> Callable[P, T]:
        @functools.wraps(function)
        def in_transaction(*arguments: P.args, **keywords: P.kwargs) -> T:
            with Transaction(self._network):
                return function(*arguments, **keywords)

        return in_transaction
