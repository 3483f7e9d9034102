"""Run a kernel on several threads at once."""

import contextlib
import functools
import os
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait

MAX_THREADS = 256
_SPARE_THREADS = 4  # beyond the cores, so that one long render does not leave others without help


def usable_cores() -> int:
    """How many cores this process may run on."""
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@functools.cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(thread_name_prefix="raster", max_workers=(os.cpu_count() or 1) + _SPARE_THREADS)


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)


def run_together(tasks: Sequence[Callable[[], object]], stop: Callable[[], object], brief: bool) -> None:
    """Run tasks that draw on one supply of work, until the work is done. After an exception, `stop` must end them.

    Any one of them can finish it all, so a task that finds no thread in time is simply dropped. This thread takes
    the first task only if the work is `brief`: Python cannot answer Ctrl-C from inside a kernel.
    """
    others: list[Future[object]] = []
    try:
        with contextlib.suppress(RuntimeError):  # no thread can be started, as when the interpreter is exiting
            others.extend(_pool().submit(task) for task in tasks[brief:])
        if brief or not others:
            tasks[0]()
        else:
            _wait(others[0])
        for other in others:
            if not other.cancel():
                _wait(other)
    except BaseException:
        stop()
        raise


def _wait(task: Future[object]) -> None:
    """In short spells, since on Windows a signal does not end a wait."""
    while not wait([task], 0.1).done:
        pass
    task.result()
