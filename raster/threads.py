"""Run a kernel on several threads at once."""

import contextlib
import functools
import os
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor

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


def run_together(tasks: Sequence[Callable[[], object]]) -> None:
    """Run tasks that draw on one supply of work, the first on this thread, until the work is done.

    Any one of them can finish it all, so a task that finds no thread in time is simply dropped.
    """
    others: list[Future[object]] = []
    with contextlib.suppress(RuntimeError):  # no thread can be started, as when the interpreter is exiting
        others.extend(_pool().submit(task) for task in tasks[1:])
    try:
        tasks[0]()
    finally:
        for other in others:
            if not other.cancel():
                other.result()
