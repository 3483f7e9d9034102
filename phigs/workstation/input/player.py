"""A script as an operator: it gives the console a step whenever the program looks."""

from collections.abc import Callable
from typing import Any, NamedTuple

from phigs.workstation.input import script
from phigs.workstation.input.devices import Device
from phigs.workstation.input.script import Action, Script, Step
from raster.errors import InvalidValueError
from traversal.values.fields import checked

_PATIENCE = 10_000  # looks for which a step is held back, until its device takes input


class Cue(NamedTuple):
    """An action, once its device has been found and its value checked."""

    device: Device
    value: Any
    fate: str | None = None


class Player:
    """It never reads the clock, so it gives the same run every time. `find` gives the device of an action."""

    def __init__(self, steps: Script, find: Callable[[Action], Device | None]) -> None:
        self.ended = False
        self._steps, self._find = script.read(steps), find
        self._kept: Step | None = None  # the rest of a pause, or a step that is held back
        self._held = 0

    def advance(self, wanted: Device | None, timed: bool) -> list[Cue] | None:
        """What happens when the program looks at a device or the queue: some actions or none, or with None a break.

        A step may be meant for a later look, if its device is not listening or another is being sampled. It then
        lets a `timed` look go by. A look that would wait for ever makes it an error.
        """
        step, self._kept = self._kept or next(self._steps, None), None
        if step is None:
            self.ended = True
        elif step.pause > 1 and timed:
            self._kept = step._replace(pause=step.pause - 1)
        elif early := self._early(step, wanted if timed else None):
            self._held += 1
            if not timed or self._held > _PATIENCE:
                self._held = 0
                raise step.error(
                    f"{early.kind} {early.name!r} is not being read; the program wants {wanted or 'an event'}"
                )
            self._kept = step
        elif not step.pause:
            self._held = 0
            return [_cue(step, action, device) for action in step.actions if (device := self._find(action))] or None
        return []

    def _early(self, step: Step, sampled: Device | None) -> Action | None:
        """The action that the program is not ready for, if any."""
        devices = [self._find(action) for action in step.actions]
        for action, device in zip(step.actions, devices, strict=True):
            if device is None or not (device.listening or action.fate) or (sampled and sampled not in devices):
                return action
        return None


def _cue(step: Step, action: Action, device: Device) -> Cue:
    try:
        value = device._panel._resolved(device, action.value)
        return Cue(device, value if action.fate else checked("the value", device.setup.measure, value), action.fate)
    except InvalidValueError as error:
        raise step.error(f"{device}: {error}") from None


def as_action(cue: Cue, usual_workstation: int) -> Action:
    """The other way, for a recording."""
    device, number = cue.device, cue.device._panel.number
    return Action(device.kind, device.name, cue.value, None if number == usual_workstation else number, cue.fate)


def replay_of(device: Device, value: Any) -> Cue:
    """The cue that gives a program an event, even if its device has been set up afresh since it was queued."""
    try:
        fits = device.mode == "event" and device.setup.measure(value) == value
    except InvalidValueError:
        fits = False
    return Cue(device, value, None if fits else "queued")
