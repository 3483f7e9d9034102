"""A running program's input devices: what the page shows of them, and what the user does to them."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import phigs
from phigs.viewer import questions, wording
from phigs.viewer.answers import Answerer, Json
from phigs.viewer.source import Revision
from phigs.workstation.input import Device, Input, Location, Picked, Stroke
from phigs.workstation.input.pointing import Pointing
from phigs.workstation.input.setups import LARGEST_BUFFER

_POINTING = ("locator", "stroke", "pick")
_SHOWN = ("echo_type", "echo_area", "low", "high", "buffer_size", "cursor")


class Controls:
    """The page knows a device by its place among the workstation's, and a choice by its place among the device's."""

    def __init__(self, devices: Input) -> None:
        self._input = devices
        self.answers: dict[str, Answerer] = {"operate": self.operate, "anchors": self.anchors, "break": self.interrupt}

    @property
    def version(self) -> int:
        return self._input.console.version

    def shown(self) -> Json:
        """The devices that are listening. While a script has them they can be watched, but not worked."""
        version = self.version
        devices = [_described(number, device) for number, device in enumerate(self._input.devices) if device.listening]
        return {"version": version, "devices": devices, "scripted": self._input.console.scripted}

    def operate(self, scene: Revision, question: Json) -> Json:
        """One action, on the `devices` named: a `value` from a control, or the `places` where the pointer went."""
        trigger, passing = (questions.expect(bool, question.get(how, False), how) for how in ("trigger", "passing"))
        devices = [self._device(number) for number in questions.items(question.get("devices"), "devices", 1, 256)]
        if all(device.kind in _POINTING for device in devices):
            places = questions.items(question.get("places"), "places", 0, LARGEST_BUFFER)
            places = [[*map(questions.number, questions.items(place, "a place", 2, 2))] for place in places]
            with self._pointing(scene, question) as pointing:
                values = [pair for device in devices for pair in _pointed(scene, pointing, device, places)]
        else:
            values = [(device, _entered(device, question.get("value"))) for device in devices]
        if not self._input.console.scripted:
            self._input.console.operate(values, trigger, passing)
        return _echoes(scene, [(device, value) for device, value in values if device.echo])

    def anchors(self, scene: Revision, question: Json) -> Json:
        """Where the picture has the initial points of the locators and strokes, from which their echoes start."""
        found = {}
        with self._pointing(scene, question) as pointing:
            for number, device in enumerate(self._input.devices):
                if device.listening and isinstance(initial := device.setup.value, Location | Stroke):
                    points = [initial.point] if isinstance(initial, Location) else device.setup.kept
                    found[str(number)] = pointing.places(points, initial.view)
        return found

    def interrupt(self, scene: Revision, question: Json) -> Json:
        self._input.console.interrupt()
        return {}

    def _device(self, number: object) -> Device:
        devices = self._input.devices
        return devices[questions.integer(number, "a device", 0, len(devices) - 1)]

    @contextmanager
    def _pointing(self, scene: Revision, question: Json) -> Iterator[Pointing]:
        """Through the page's own cameras, so that a click means what is under it however the user has moved."""
        shot = questions.shot(scene.outline, question)
        with scene.stage.arranged(shot._replace(until=None)) as working:
            yield Pointing(working, self._input.view_priority, scene.stage.frame(shot._replace(until=None)))


def _described(number: int, device: Device) -> Json:
    setup, value = device.setup, device.value
    unnamed = f"{device.kind.capitalize()} {device.name}" if isinstance(device.name, int) else device.name
    found = {field: getattr(setup, field) for field in _SHOWN if hasattr(setup, field)}
    found |= {"id": number, "kind": device.kind, "mode": device.mode, "echo": device.echo, "start": device._starts}
    found["prompt"] = wording.printable(setup.prompt or unnamed)
    if device.kind == "choice":
        found["labels"] = [wording.printable(label) for _, label in setup.choices]
        value = next((place for place, (choice, _) in enumerate(setup.choices) if choice == value), None)
    elif device.kind == "string" and not device.echo:
        value = setup.value  # what has been typed unseen goes to no page
    return found | {"value": None if device.kind in _POINTING else value}


def _entered(device: Device, value: object) -> object:
    if device.kind == "choice" and value is not None:
        choices = device.setup.choices
        return choices[questions.integer(value, "a choice", 0, len(choices) - 1)][0]
    if device.kind in _POINTING:
        raise phigs.InvalidValueError(f"{device} cannot be worked together with a control")
    return value


def _pointed(scene: Revision, pointing: Pointing, device: Device, places: list[Any]) -> Iterator[tuple[Device, Any]]:
    setup = device.setup
    if device.kind == "pick":
        setup = setup.replace(filter=setup.filter or scene.workstation.pick_filter)
    if places or device.kind == "stroke":
        value = pointing.measure(setup, places)
        if value is not None or device.kind == "pick":
            yield device, value


def _echoes(scene: Revision, values: list[tuple[Device, Any]]) -> Json:
    """The point that a digital echo reads, and the route that a pick outlines."""
    found: Json = {}
    for device, value in values:
        if isinstance(value, Location | Stroke):
            points = [value.point] if isinstance(value, Location) else value.points
            found["point"] = wording.brief(points[-1]) if points else None
        elif isinstance(value, Picked):
            route = scene.outline.route(value.path)
            found["route"] = route[: (None, -1, 1)[device.setup.echo_type - 1]]
        elif device.kind == "pick":
            found["route"] = None
    return found
