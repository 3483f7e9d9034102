"""All the input devices of one workstation."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from numpy.typing import ArrayLike

from phigs.files import FilePath
from phigs.workstation.input.console import Console, InputBreak
from phigs.workstation.input.devices import Device
from phigs.workstation.input.events import Event
from phigs.workstation.input.measures import Location, Picked, Pixels, Stroke
from phigs.workstation.input.pointing import Drawn, Pointing
from phigs.workstation.input.recording import Recording
from phigs.workstation.input.script import Script
from phigs.workstation.input.setups import SETUPS, Setup
from raster.errors import InvalidValueError
from traversal.paths import checked_path
from traversal.tables.filters import Filter
from traversal.values import fields
from traversal.values.fields import checked, refuse

_priority = fields.tuple_of(fields.integer_in(0, error=114))


class Input:
    """A workstation's input devices, as `Workstation.input`. A live viewer shows them, and a script can work them.

    The method for each class sets up the device of a `name`, which is a string or a number, and returns it. All take
    `mode` ("request", "sample" or "event"), `echo`, `prompt`, `echo_type` and `echo_area` as keywords, and raise
    `InvalidValueError` for a bad setting.

    >>> import phigs
    >>> controls = phigs.Workstation(phigs.Store()).input
    >>> elbow = controls.valuator("Elbow", -90, 90, mode="event")
    >>> controls.play(["valuator Elbow 30", "valuator Elbow 45"])
    >>> [event.value for event in controls.events()]
    [30.0, 45.0]
    """

    def __init__(self, workstation: Drawn) -> None:
        self._workstation = workstation
        self._devices: dict[tuple[str, int | str], Device] = {}
        self._view_priority: tuple[int, ...] = ()
        self._join(Console(), 1)

    def locator(self, name: int | str = 1, value: Location | ArrayLike = (0, 0), **options: Any) -> Device:
        """A click in the picture. It gives a `Location`, and starts at `value`."""
        return self._make("locator", name, value=value, **options)

    def stroke(self, name: int | str = 1, value: Stroke | ArrayLike = (), **options: Any) -> Device:
        """A drag, or a run of clicks, in the picture. It gives a `Stroke`. It also takes `buffer_size`, `cursor`, and
        the least `interval` (x, y, z) between points.
        """
        return self._make("stroke", name, value=value, **options)

    def valuator(
        self, name: int | str = 1, low: float = 0, high: float = 1, value: float | None = None, **options: Any
    ) -> Device:
        """A slider. It gives a number from `low` to `high`, and starts at `value`, or as near to 0 as it can."""
        if value is None:
            value = min(max(0.0, checked("low", fields.number, low)), checked("high", fields.number, high))
        return self._make("valuator", name, low=low, high=high, value=value, **options)

    def choice(
        self,
        name: int | str = 1,
        choices: int | Iterable[int | str] | Mapping[Any, str] = 9,
        value: int | str | None = None,
        **options: Any,
    ) -> Device:
        """A row of buttons. It gives one of `choices`, or None.

        `choices` lists strings or numbers, maps them to their labels, or counts buttons that are numbered from 1.
        """
        return self._make("choice", name, choices=choices, value=value, **options)

    def pick(self, name: int | str = 1, filter: Filter | None = None, **options: Any) -> Device:
        """A click on a primitive that passes `filter`, or by default the workstation's pick filter.

        It gives a `Picked`, or None for a click on nothing.
        """
        return self._make("pick", name, filter=filter, **options)

    def string(self, name: int | str = 1, value: str = "", **options: Any) -> Device:
        """A field of text, which starts as `value`. It also takes `buffer_size` and `cursor`."""
        return self._make("string", name, value=value, **options)

    @property
    def devices(self) -> tuple[Device, ...]:
        """Every device that has been set up, in that order."""
        return tuple(self._devices.values())

    @property
    def view_priority(self) -> tuple[int, ...]:
        """View indexes, which say what view a locator or a stroke is in where several overlap: the first that fits.

        Views that are not listed follow in the order of their indexes, with view 0 last.
        """
        return self._view_priority

    @view_priority.setter
    def view_priority(self, views: Iterable[int]) -> None:
        self._view_priority = checked("the view priority", _priority, views)

    def wait(self, timeout: float | None = None) -> Event | None:
        """Take the next event, waiting for it for at most `timeout` seconds. Returns None if none came.

        Raises `InputBreak` if the queue is empty and the operator has given a break, or the input has ended.
        Warns (256) if the queue has overflowed.
        """
        return self.console.wait(timeout)

    def events(self) -> Iterator[Event]:
        """Yield each event as it comes, until a break."""
        try:
            while event := self.console.wait():
                yield event
        except InputBreak:
            return

    def flush(self) -> None:
        """Take the events of all these devices out of the queue."""
        self.console.flush(*self.devices)

    def play(self, script: Script) -> None:
        """From now on take input from a script, in place of a person. When it runs out the program gets a break.

        `script` is the name of a file, or an iterable of its lines and of (class, name, value) steps. Raises
        `FileError`, or `InvalidValueError` naming a bad line. A line that does not suit its device raises when the
        program comes to it.
        """
        self.console.play(script)

    def record(self, path: FilePath) -> Recording:
        """Write all that the program reads from now on as a script. Raises `FileError` if it cannot be written.

        The result has `close()`, and is a context manager.
        """
        return self.console.record(path)

    def _join(self, console: Console, number: int) -> None:
        """Share an operator and an event queue with other workstations. Scripts tell them apart by `number`."""
        self.console, self.number = console, number
        console.panels[number] = self._devices

    def _leave(self) -> None:
        """For a workstation that is being closed. Its events go with it."""
        self.flush()
        del self.console.panels[self.number]

    def _device(self, kind: str, name: int | str) -> Device:
        """A device as it is, or a new one with the default setup."""
        return self._devices.get((kind, name)) or self._make(kind, name)

    def _make(self, kind: str, name: int | str, mode: str = "request", echo: bool = True, **settings: Any) -> Device:
        fresh = Device(self, checked(f"the name of a {kind}", fields.identifier, name), SETUPS[kind]())
        fresh.initialize(**settings)
        fresh.mode, fresh.echo = mode, echo  # so that one that exists is changed only if all is well
        with self.console.changing():
            device = self._devices.setdefault((kind, fresh.name), fresh)
            device._setup, device.mode, device.echo = fresh.setup, fresh.mode, fresh.echo
        return device

    def _fitted(self, setup: Setup) -> Setup:
        size, area = self._workstation._settings.size, setup.echo_area
        if area and any(high > most for high, most in zip(area[1::2], (*size, 1), strict=False)):
            raise InvalidValueError(f"echo_area {refuse(f'within the picture of {size[0]}×{size[1]}', area)}", 255)
        return setup

    def _resolved(self, device: Device, value: Any) -> Any:
        """A script's value, completed from the picture and the store as they now are."""
        if isinstance(value, Pixels):
            size = self._workstation._settings.size
            inside = all(0 <= round(x) < size[0] and 0 <= round(y) < size[1] for x, y in value.places)
            found = Pointing(self._workstation, self._view_priority).measure(device.setup, value.places)
            if not inside or (found is None and device.kind != "pick"):
                raise InvalidValueError(f"that is outside what the picture of {size[0]}×{size[1]} pixels shows")
            return found
        if device.kind == "pick" and (value := device.setup.measure(value)) and not value.pick_identifiers:
            path = checked_path(self._workstation.store, value.path)
            return Picked(path, Pointing(self._workstation).pick_identifiers(path), value.face, value.point)
        return value
