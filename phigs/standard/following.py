"""Keeps pictures up to date with no call from the program, as the deferral mode ASAP promises.

To draw after every element would be far too slow. So a thread draws when the program pauses, and now and then if it
never does; and the last picture is drawn when the program ends.
"""

import atexit
import signal
import sys
import threading
import time
import warnings

from phigs.errors import PhigsError
from phigs.standard.program import Program
from phigs.standard.state import system

_PAUSE = 0.1  # seconds without a call, after which the program counts as idle
_LONGEST_LAG = 2.0  # seconds
_BUSY_SHARE = 0.1  # the most of its time that a program which never pauses may lose to drawing


def start(program: Program) -> None:
    """Serve a program that has just loaded a binding's library."""
    system.program = program
    warnings.formatwarning = lambda message, *_, **__: f"PHIGS warning: {message}\n"  # a place in Python would mislead
    ending = threading.Event()
    threading.Thread(target=_follow, args=(ending,), name="phigs", daemon=True).start()
    atexit.register(_finish, ending)


def _catch_up() -> list[str]:
    """Bring up to date every workstation that does not defer, and say what went wrong, if anything did."""
    failures = []
    for each in system.workstations.values():
        try:
            each.follow()
        except (PhigsError, MemoryError) as failure:
            failures.append(str(failure))
    return failures


def _follow(ending: threading.Event) -> None:
    """A picture that fails is passed over. The next update, or the program's end, reports it."""
    signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())  # the program's signals are for its own thread
    seen = drawn = system.calls
    due = time.monotonic() + _LONGEST_LAG
    while not ending.wait(_PAUSE):
        is_idle, seen = seen == system.calls, system.calls
        if seen == drawn:
            due = time.monotonic() + _LONGEST_LAG
        elif is_idle or time.monotonic() > due:
            with system.lock:
                drawn, began = system.calls, time.monotonic()
                if not ending.is_set():
                    _catch_up()
            due = time.monotonic() + max(_LONGEST_LAG, (time.monotonic() - began) / _BUSY_SHARE)


def _finish(ending: threading.Event) -> None:
    """The program's own files may be closing, so a failure goes straight to standard error."""
    with system.lock:
        ending.set()
        for failure in _catch_up():
            print(f"PHIGS could not show its last picture: {failure}", file=sys.stderr)
        for each in system.workstations.values():
            each.screen.close()
