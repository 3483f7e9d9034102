"""Raising `KeyboardInterrupt` at each call and line of the product's code in turn, as Ctrl-C might."""

import inspect
import itertools
import sys

PACKAGES = ("phigs", "traversal", "raster")
KINDS = ("call", "line")


def interrupted(action, point, packages=PACKAGES, kinds=KINDS):
    """Run `action`, and interrupt it at its `point`th call or line.

    Returns where that was and the exception, which holds on to its frames as a notebook would. Returns None if the
    action finished first.
    """
    events, frames = itertools.count(), []

    def trace(frame, event, _):
        if not frame.f_globals.get("__name__", "").startswith(packages):
            return None
        if event in kinds and next(events) == point:
            frames.append((frame.f_code, f"{event} {frame.f_code.co_qualname}:{frame.f_lineno}"))
            raise KeyboardInterrupt
        return trace

    previous = sys.gettrace()
    sys.settrace(trace)
    try:
        action()
    except KeyboardInterrupt as error:
        return frames[0][1], error
    finally:
        sys.settrace(previous)
    if not frames:
        return None
    code, where = frames[0]
    # Python ignores an exception in a generator that is being discarded. No signal is delivered there.
    assert code.co_flags & inspect.CO_GENERATOR, f"the interrupt at {where} was swallowed"
    return where, None


def at_every_point(prepare, act, packages=PACKAGES, kinds=KINDS):
    """Yield (subject, where) after interrupting `act(prepare())` at each point, on a fresh subject each time."""
    for point in itertools.count():
        subject = prepare()
        outcome = interrupted(lambda: act(subject), point, packages, kinds)  # noqa: B023
        if outcome is None:
            assert point, "nothing was traced"
            return
        if outcome[1] is not None:
            yield subject, outcome[0]
