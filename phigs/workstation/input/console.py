"""Where a program waits for its operator: a person at a page, who acts on another thread, or a script."""

import math
import threading
import time
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from phigs.errors import PhigsError, PhigsWarning
from phigs.files import FilePath
from phigs.workstation.input import script
from phigs.workstation.input.devices import Device
from phigs.workstation.input.events import Event, EventQueue
from phigs.workstation.input.player import Cue, Player, as_action, replay_of
from phigs.workstation.input.recording import Recording
from phigs.workstation.input.script import Action, Script
from traversal.values import fields
from traversal.values.fields import checked

_NAP = 0.25  # seconds; on Windows, Ctrl-C cannot interrupt a wait


class InputBreak(PhigsError, EOFError):
    """The operator gave a break in place of input. `ended` says that no input can come any more.

    That is so when a script has run out, and when there is neither a script nor a live viewer.
    """

    __module__ = "phigs"

    def __init__(self, message: str, ended: bool = False) -> None:
        super().__init__(message)
        self.ended = ended


class Console:
    """The operator and the event queue of one workstation, or of all the workstations of a Fortran or C program.

    Each request, sample and wait is a *look*. A script takes one step for each look, or as many as it needs to end
    one that has no time limit. `Device` and `Input` say what each method does.
    """

    def __init__(self) -> None:
        self.queue = EventQueue()
        self.panels: dict[int, Mapping[tuple[str, int | str], Device]] = {}  # the devices, by workstation number
        self.version = 0  # counts the changes that a page should show
        self._lock = threading.Condition()
        self._people = 0
        self._player: Player | None = None
        self._recording: Recording | None = None
        self._broken = False  # the operator has given a break, which the next look will meet
        self._lost: Device | None = None  # an overflow that the program has not been warned of
        self._recorded: list[Device] = []  # the devices of queued events that are in the recording already
        self._last_sampled: set[Device] = set()  # since the input ended

    # What the program does.

    def request(self, device: Device) -> Any:
        with self.changing():
            device._restart()
            device._requested = True
        try:
            with self._lock:
                self._look(lambda: not device._requested, None, device)
                self._note(Cue(device, device.value))
                return device.value
        finally:
            with self.changing():
                device._requested = False

    def sample(self, device: Device) -> Any:
        with self._lock:
            self._look(lambda: device._moved, 0, device)
            self._note(*[Cue(device, device.value)] * device._moved)
            device._moved = False
            if self.ended:
                self._last_sampled.add(device)
            return device.value

    def wait(self, timeout: float | None = None) -> Event | None:
        timeout = checked("the timeout", fields.optional(fields.non_negative), timeout)
        with self._lock:
            self._look(lambda: len(self.queue) > 0, timeout, None)
            if not self._recorded:
                events = self.queue.simultaneous()
                lost = [Cue(self._lost, None, "lost")] if self._lost else []
                self._note(*[replay_of(event.device, event.value) for event in events], *lost)
                self._recorded = [event.device for event in events]
            self._warn_of_overflow()
            del self._recorded[:1]
            return self.queue.take() if self.queue else None

    def flush(self, *devices: Device) -> None:
        with self._lock:
            self._warn_of_overflow()
            self.queue.discard(devices.__contains__)
            self._recorded = [device for device in self._recorded if device not in devices]

    def take_overflow(self) -> Device | None:
        """The device whose event overflowed the queue, if that has happened since the last call."""
        with self._lock:
            device, self.queue.overflow = self.queue.overflow, None
            return device

    def play(self, steps: Script) -> None:
        with self.changing():
            self._player = Player(steps, self._device)
            self._last_sampled.clear()

    def record(self, path: FilePath) -> Recording:
        recording = Recording(path)
        with self._lock:
            if self._recording is not None:
                self._recording.close()
            self._recording = recording
        return recording

    @contextmanager
    def changing(self) -> Iterator[None]:
        """A block that changes a device, or anything else that a look or a page may be waiting for."""
        with self._lock:
            yield
            self.version += 1
            self._lock.notify_all()

    # What a person does.

    @property
    def scripted(self) -> bool:
        return self._player is not None

    @property
    def ended(self) -> bool:
        """Whether no more input can come."""
        return self._player.ended if self._player else not self._people

    @contextmanager
    def attended(self) -> Iterator[None]:
        """A block during which a person may act, so that looks wait."""
        with self.changing():
            self._people += 1
            self._last_sampled.clear()
        try:
            yield
        finally:
            with self.changing():
                self._people -= 1

    def operate(self, values: Sequence[tuple[Device, Any]], trigger: bool = True, passing: bool = False) -> None:
        """Give devices new values in one action. Those that are not listening take no notice.

        A `trigger` answers a request and makes events. A `passing` action makes events that the next may replace.
        """
        with self.changing():
            cues = [Cue(device, device.setup.measure(value)) for device, value in values if device.listening]
            self._act(cues, trigger, passing)

    def interrupt(self) -> None:
        """Give a break."""
        with self.changing():
            self._broken = True

    def _act(self, cues: Sequence[Cue], trigger: bool = True, passing: bool = False) -> None:
        events = []
        for device, value, fate in cues:
            if fate is None:
                device._value, device._moved = value, True
                device._requested &= not trigger
            if fate == "lost":
                self._lost = self.queue.overflow = device
            elif fate == "queued" or (device.mode == "event" and (trigger or passing)):
                events.append(Event(device, value))
        if events and self.queue.put(events, passing):
            self._lost = self.queue.overflow

    def _warn_of_overflow(self) -> None:
        if (device := self._lost) is not None:
            self._lost = None
            warnings.warn(PhigsWarning(f"the input queue has overflowed: events of {device} were lost", 256), None, 4)

    # Looking.

    def _look(self, ready: Callable[[], bool], timeout: float | None, wanted: Device | None) -> None:
        """Let the operator act until the program has what it wants from a device or the queue, or the time is up."""
        may_end = wanted is None or wanted.mode != "sample" or wanted in self._last_sampled
        deadline = math.inf if timeout is None else time.monotonic() + timeout
        in_time = True
        while not ready():
            if self._broken or (may_end and self.ended):
                ended, self._broken = not self._broken, False
                if self._recording is not None:
                    self._recording.note("break")
                raise InputBreak(f"{self._why(ended)} when the program wanted {wanted or 'an event'}", ended)
            if not in_time:
                return
            if self._player is not None:
                cues = self._player.advance(wanted, timed=timeout is not None)
                self._act(cues or ())
                self._broken, in_time = cues is None, timeout is None
            elif in_time := (left := deadline - time.monotonic()) > 0:
                self._lock.wait(min(left, _NAP))

    def _why(self, ended: bool) -> str:
        if not ended:
            return "the operator gave a break"
        return "the script had run out" if self.scripted else "there was no live viewer and no script"

    @property
    def _usual_workstation(self) -> int:
        """The one that a script need not name."""
        return next(iter(self.panels), 0)

    def _device(self, action: Action) -> Device | None:
        number = self._usual_workstation if action.workstation is None else action.workstation
        return self.panels.get(number, {}).get((action.kind, action.name))

    def _note(self, *cues: Cue) -> None:
        if self._recording is not None:
            self._recording.note(script.line(as_action(cue, self._usual_workstation) for cue in cues) or None)
