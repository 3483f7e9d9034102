"""The event queue, which every workstation at one console shares."""

from collections import deque
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from phigs.workstation.input.devices import Device

QUEUE_SIZE = 256  # events


class Event(NamedTuple):
    """The `value` that a `device` in event mode had when the operator triggered it.

    `more` says that the next event came from the same action, as when one click works both a locator and a pick.
    """

    device: Device
    value: Any
    more: bool = False


class EventQueue:
    """Events in order of arrival. The console's lock guards it.

    An action whose events do not all fit is lost whole. That is an overflow, and the queue then takes nothing until
    it has been emptied.
    """

    def __init__(self) -> None:
        self.overflow: Device | None = None  # whose event was lost, until a program has asked
        self._events: deque[Event] = deque()
        self._full = False
        self._passing: Event | None = None  # the last event, if its device is still on the move

    def __len__(self) -> int:
        return len(self._events)

    def put(self, events: Sequence[Event], passing: bool = False) -> bool:
        """Add the events of one action, and say whether this is when the queue overflows.

        A `passing` event, from a slider in mid-drag, gives way to its device's next if it has not been read by then.
        """
        if self._events and not self._full and self._events[-1] is self._passing:
            if [event.device for event in events] == [self._passing.device]:
                self._events.pop()
        elif not self._events:
            self._full = False
        if self._full:
            return False
        if len(self._events) + len(events) > QUEUE_SIZE:
            self.overflow, self._full = events[0].device, True
            return True
        self._events.extend(event._replace(more=event is not events[-1]) for event in events)
        self._passing = self._events[-1] if passing and len(events) == 1 else None
        return False

    def take(self) -> Event:
        return self._events.popleft()

    def simultaneous(self) -> list[Event]:
        """The first event, and those that came with it."""
        events = []
        for event in self._events:
            events.append(event)
            if not event.more:
                break
        return events

    def discard(self, unwanted: Callable[[Device], bool]) -> None:
        kept: deque[Event] = deque()
        for event in self._events:
            if not unwanted(event.device):
                kept.append(event)
            elif not event.more and kept:  # what it left of its action now ends there
                kept[-1] = kept[-1]._replace(more=False)
        self._events = kept
